/* SPDX-License-Identifier: GPL-2.0 */
/* One signal, attribute or entry of a node, as the command and a timeline name it. */
#ifndef VCO_VCANOPEN_BENCH_ITEM_H
#define VCO_VCANOPEN_BENCH_ITEM_H

#include "../client/client.h"
#include "../curve/curve.h"

struct item {
	struct target target;
	const char *name;

	/* From item_resolve(). */
	const struct signal *signal;	/* or NULL */
	struct strings words;		/* that its value can be, if those are known */
	bool is_entry;
	enum vcanopen_which which;
	uint16_t index;
	uint8_t sub;
	uint8_t type;			/* an entry's, once it is read */
};

/* What an item is set to. */
struct item_value {
	const char *text;
	const char *path;		/* of the bench file that says so, or NULL */
	unsigned int line;
	const char *comment;		/* that was cut from the text there, or NULL */

	/* From item_set(), for a signal that takes a source. */
	const char *source;		/* the text as the simulator takes it */
	struct curve *curve;		/* what its file held, or NULL */
};

const struct signal *signal_in_any_case(const struct signals *signals, const char *name);
const char *item_resolve(struct item *item, struct signals *signals);
bool item_takes_source(const struct item *item);
const char *item_expand(const struct item *item, struct item_value *value);
const char *item_set(const struct item *item, struct item_value *value);

#endif
