/* SPDX-License-Identifier: GPL-2.0 */
/* What logs show of each node, and the bench that is made of that. */
#ifndef VCO_VCANOPEN_LEARN_LEARN_H
#define VCO_VCANOPEN_LEARN_LEARN_H

#include "../decode/gaps.h"
#include "../decode/print.h"

#define NEVER		(-1)
#define PROFILE_IO	401

struct point {
	int64_t time;
	uint64_t value;
};

/* Each change of a value. */
struct history {
	struct point *points;
	size_t count;
	bool is_cut;
};

struct range {
	bool has_any;
	int64_t lowest, highest;
};

/* The SDO reads of an entry, or its writes. */
struct accesses {
	unsigned long done, aborted;
	uint32_t abort;			/* the last */
};

struct seen_entry {
	uint16_t index;
	uint8_t sub;
	struct accesses reads, writes;
	bool has_size, sizes_differ, has_other_than_text;
	size_t size, refused_size;	/* the largest that went through, and one that did not */
	unsigned int mapped_bits;
	uint16_t mapped;		/* VCO_TPDO and VCO_RPDO */

	struct value first, first_written;	/* the first only if nothing had been written */
	bool has_first, has_written;
	struct range taken, refused;	/* as signed numbers if the standard has them so */

	/* What the device should have, if it changes nothing by itself. */
	uint64_t expected;
	bool has_expected, is_written;
	unsigned long resets;		/* of its node, when that was last so */
	bool moves;
	int64_t last_seen;
	struct history history;
};

struct seen_pdo {
	enum service service;
	unsigned int number;
	canid_t can_id;
	uint8_t length;
	unsigned long frames, after_sync, after_request;
	bool is_requested, has_changed;
	uint8_t written_subs;		/* a bit for each of its communication parameter */
	int64_t last_time;
	uint64_t last_data;
	unsigned long last_sync;
	struct gaps gaps, repeats, syncs;	/* repeats: before frames with the same data */
	struct history unsplit;		/* the frames whose mapping was not known */
};

struct seen_node {
	unsigned int id;
	struct seen_entry **entries;	/* in order */
	size_t entry_count;
	struct seen_pdo *pdos;
	size_t pdo_count;
	unsigned long exchanges, unanswered, emcys, heartbeats, guard_answers, boots;
	unsigned long reads, sizeless_reads;	/* that were expedited */
	unsigned long resets[2];	/* of communication, and of the application too */
	struct gaps latencies, boot_times, beats;
	int64_t last_beat, reset_at, started_at;
	bool is_addressed, is_watched, has_obeyed, has_ignored_reset, follows_start;
	bool has_booted, is_commanded;	/* the second since the first */
	bool is_started, was_started, starts_by_itself, was_operational;
	bool resets_application;
	uint8_t stored_subs;		/* a bit for each of 1010h that the master has written */
	bool refuses_blocks, has_lax_pdos, has_written_heartbeat, has_too_many_entries;

	/* What is made of it. */
	const char *base;		/* the file of --eds, or NULL */
	struct dictionary dictionary;
	unsigned int profile;
	struct strings guesses;
};

struct seen_bus {
	struct decoder decoder;
	const char *name;
	struct seen_node nodes[NODE_IDS];
	unsigned long syncs, foreign_frames, master_frames;
	int64_t last_sync, sync_gap;
	unsigned long bitrate;
	int64_t window_start;
	unsigned long window_bits, peak_bitrate;
	bool has_lss, has_no_times;
};

/* observe.c */
struct seen_bus *seen_bus_new(const char *name);
void seen_bus_restart(struct seen_bus *bus);
bool seen_node_is_device(const struct seen_bus *bus, const struct seen_node *node);
void seen_node_forget_times(struct seen_node *node);
bool seen_node_has_sent(const struct seen_node *node);

/* entries.c */
struct seen_entry *seen_entry_find(const struct seen_node *node, uint16_t index, uint8_t sub);
struct seen_entry *seen_entry_of(struct seen_node *node, uint16_t index, uint8_t sub);
void history_add(struct history *history, int64_t time, uint64_t value);
void seen_entry_note_value(struct seen_node *node, struct seen_entry *entry, uint64_t value,
			   int64_t time, bool is_exact);
void seen_entry_note_write(struct seen_node *node, struct seen_entry *entry, uint64_t value,
			   int64_t time);
void seen_entry_note_transfer(struct seen_node *node, uint8_t type, const struct transfer *transfer,
			      int64_t time);
struct seen_entry *seen_entry_note_mapping(struct seen_node *node, uint32_t mapping, uint16_t flag);

/* dictionary.c */
__printf(2, 3) void learn_guess(struct seen_node *node, const char *format, ...);
struct entry *learn_put(struct seen_node *node, struct entry entry);
struct entry *learn_assume(struct seen_node *node, uint16_t index, uint8_t sub, uint64_t value,
			   const char *remark);
void learn_dictionary(struct seen_node *node, bool has_lss);

/* profile.c */
void learn_start(struct seen_node *node);
uint32_t learn_usual_mapping(const struct seen_node *node, const struct seen_pdo *pdo,
			     unsigned int bits_before);

/* seen.c */
void learn_seen_entries(struct seen_node *node);

/* pdos.c */
void learn_mappings(struct seen_node *node);
void learn_pdo_parameters(struct seen_node *node);

/* bench.c */
struct output {
	const char *folder;
	struct strings paths, texts;	/* of the files to write */
};

struct writer {
	struct output *output;
	struct line text;
	const char *prefix;		/* of the files of a bus */
	unsigned int sources;		/* on that bus */
};

void writer_add_file(struct writer *writer, const char *name, const char *text);
void learn_bench(struct output *output, struct seen_bus **buses, size_t count);

/* curves.c */
struct node_plan;

void writer_add_curves(struct writer *writer, struct seen_node *node, struct node_plan *plan);

/* analog.c */
bool analog_is_derived(const struct seen_node *node, const struct seen_entry *seen);
struct history analog_curve_of(const struct seen_node *node, const struct seen_entry *seen);
void analog_learn_digits(struct seen_node *node);

#endif
