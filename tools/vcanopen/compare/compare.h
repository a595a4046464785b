/* SPDX-License-Identifier: GPL-2.0 */
/* Holds a bench against a log: the device is what the log has, and the bench plays its part. */
#ifndef VCO_VCANOPEN_COMPARE_COMPARE_H
#define VCO_VCANOPEN_COMPARE_COMPARE_H

#include "../../host/host.h"
#include "../bench/bench.h"
#include "../decode/gaps.h"
#include "../decode/print.h"

enum side { DEVICE, BENCH, SIDES };

/* All but the last are of structure. */
enum difference_kind {
	DIFFERENCE_MISSING, DIFFERENCE_EXTRA, DIFFERENCE_ABORT, DIFFERENCE_SIZE, DIFFERENCE_PERIOD,
	DIFFERENCE_STATE, DIFFERENCE_VALUE,
};

/* It stands for all of its kind that concern one entry, or one series of frames. */
struct difference {
	const char *bus;
	unsigned int node;
	enum difference_kind kind;
	enum service service;
	uint32_t subject;		/* index, sub-index and direction; or a series' key */
	const char *what, *of[SIDES];	/* in words, as it first was */
	unsigned long count;
	int64_t time;
};

struct findings {
	struct difference **items;
	size_t count;
	unsigned long exchanges, same, unanswered, not_whole;
	unsigned long frames;		/* that nodes of the bench have sent unasked, in the log */
};

/* The frames that a node sends for one purpose, such as its heartbeats. */
struct series {
	enum service service;
	uint32_t key;			/* the identifier, or an EMCY's code */
	unsigned int number;
	struct {
		unsigned long count;
		struct log_frame last;
		bool has_last_time;
		struct gaps gaps;
	} of[SIDES];
	bool awaits_match;		/* the bench has yet to send what the device last did */
};

struct player_node {
	const struct node_plan *plan;	/* NULL if the bench has none with this ID */
	struct series *series;
	size_t series_count;
	bool is_in_log, has_known_state, is_touched, awaits_boot;
};

/* One bus of the log, and that of the bench which goes with it. */
struct player {
	struct decoder decoders[SIDES];
	struct findings *findings;
	struct target target;
	const struct bus_plan *plan;
	struct vco_host *host;
	struct host_listener listener;
	struct log_frame *heard;	/* from the bench, and yet to be decoded */
	size_t heard_count, heard_room;
	struct player_node nodes[NODE_IDS];
	bool has_used_lss, is_jammed;

	canid_t awaited_id;		/* of an SDO answer */
	bool has_answer;
	struct can_frame answer;
};

/* What the bench has made of a transfer. */
struct answer {
	bool is_given;
	uint32_t abort;
	struct line data;
};

/* player.c */
struct player *player_new(struct findings *findings, const struct bus_plan *plan);
void players_advance(int64_t until);
void player_send(struct player *player, const struct can_frame *frame);
bool player_ask(struct player *player, const struct can_frame *request, canid_t response_id);

/* client.c */
void client_repeat(struct player *player, const struct transfer *transfer, struct answer *answer);

/* exchanges.c */
void exchange_compare(struct player *player, const struct record *record);

/* series.c */
void series_note(struct player *player, enum side side, const struct record *record);
void series_break(struct player_node *node, enum side side);
void series_compare(struct player *player);

/* findings.c */
struct difference *findings_count(struct player *player, struct difference difference);
void findings_show(struct findings *findings, bool json);

#endif
