/* SPDX-License-Identifier: GPL-2.0 */
/* A fuzzer's bytes, taken as a series of choices. Past their end, each is 0. */
#ifndef VCO_FUZZ_INPUT_H
#define VCO_FUZZ_INPUT_H

#include "rig.h"

struct input {
	const u8 *next;
	size_t left;
};

/* What requests have told of a node. One that an input makes up may have removed it since. */
struct node {
	const char *name;
	u8 id;
	struct vcanopen_entry *entries, *end;	/* without their texts */
	char *signals;				/* from VCANOPEN_GET_SIGNALS */
};

/* input.c */
void take_bytes(struct input *input, void *to, size_t count);
u64 take_number(struct input *input, size_t size);
u32 take_below(struct input *input, u32 limit);
u64 take_any_size(struct input *input);
char *take_line(struct input *input, const char *list, const char *part);
const struct vcanopen_entry *take_entry_in(struct input *input, struct node *node, u32 from,
					   u32 to);
const struct vcanopen_entry *take_entry(struct input *input, struct node *node);
u32 take_mapping(struct input *input, struct node *node, u32 flag);
u64 take_value(struct input *input, struct node *node, const struct vcanopen_entry *entry);
u64 present_value(struct node *node, u16 index, u8 sub);

#define take_one_of(input, array)	((array)[take_below(input, ARRAY_SIZE(array))])

/* sdo_client.c */
void sdo_write(struct node *node, u16 index, u8 sub, u32 value);

/* Each makes one move on a node, and has a file of its own. */
void sdo_move(struct input *input, struct node *node);
void lss_move(struct input *input, struct node *node);
void master_move(struct input *input, struct node *node);
void user_move(struct input *input, struct node *node);
void script_move(struct input *input, struct node *node);
void request_move(struct input *input, struct node *node);

/* play.c */
void play(struct input *input);

#endif
