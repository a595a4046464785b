/* SPDX-License-Identifier: GPL-2.0 */
/* Finds what a master does wrong. Where a log leaves any doubt, a rule stays silent. */
#ifndef VCO_VCANOPEN_LINT_LINT_H
#define VCO_VCANOPEN_LINT_LINT_H

#include "../bench/bench.h"
#include "../decode/print.h"
#include "event_file.h"
#include "rules.h"

#define FINDING_FRAMES	3

/* The frames of a finding. All but @at may be NULL, or have no length and no identifier. */
struct evidence {
	const struct log_frame *before, *at, *after;
};

/* It stands for all with its rule, node and subject, and describes the first. */
struct finding {
	enum rule_id rule;
	const char *bus, *node_name, *text;
	unsigned int node;
	uint32_t subject;
	unsigned long count;
	struct log_frame at, frames[FINDING_FRAMES];
	unsigned int frame_count;
};

/* Frames that are a mistake only if there are many, or if nothing puts an end to them. */
struct spell {
	bool is_open;
	unsigned long count;
	struct log_frame cause, first, last;
};

/* What the log has shown of an entry. */
struct known_entry {
	uint32_t address, value;
	uint8_t read_size;		/* that the node has indicated, or 0 */
	bool was_seen, has_value, holds_text;
};

struct lint_axis {
	bool is_held;			/* it is in a state that "switch on" cannot leave */
	bool was_free, is_in_fault, has_reset_fault, has_shut_down;
	uint8_t command;
	int64_t held_since, shutdown_end;
	struct log_frame status;
};

/* The last frame of a PDO, as long as it shows how that is set up. */
struct pdo_in_use {
	uint16_t index;			/* of its communication parameter */
	canid_t can_id;
	bool is_valid, has_entries;
};

/* A node that is to get another's heartbeat. */
struct consumer {
	struct log_frame setting;
	uint16_t time_ms;
	unsigned long gaps, short_gaps;
	unsigned int node;
	uint8_t sub;
	double sum_ms;			/* of the gaps */
};

struct lint_node {
	bool is_operational, is_halted;	/* neither if the log does not show which */
	bool was_operational, awaits_boot, resets_application, follows_sync;
	bool has_sent_heartbeat;	/* since the last guarding request */
	struct log_frame reset, boot_up, state_frame, last_heartbeat, last_rpdo;
	int64_t last_command;
	struct spell reboot, early_start, idle_rpdos, guarding, stores;
	unsigned int unmapped_rpdo;	/* the number of last_rpdo, if its mapping is not known */

	struct known_entry *entries;
	size_t entry_count;
	struct pdo_in_use *pdos;
	size_t pdo_count;
	struct consumer *consumers;
	size_t consumer_count;
	struct lint_axis axes[AXES_MAX];
};

/* For one bus. */
struct linter {
	struct decoder decoder;
	struct review *review;
	const char *bus;
	unsigned int number;		/* its place in the log's list */
	const struct bus_plan *plan;	/* or NULL */
	struct {
		const char *name;
		struct dictionary dictionary;
	} bench_nodes[NODE_IDS];
	struct lint_node nodes[NODE_IDS];
	struct log_frame last_sync;
	size_t next_up;			/* in the event file */
	struct findings_of_node {
		struct finding *items;
		size_t count;
	} findings[NODE_IDS];
};

/* One pass over a log. */
struct review {
	/* For a caller that wants more of the log than its findings. Each may be NULL. */
	void (*take_frame)(struct linter *linter, const struct log_frame *frame);
	void (*take_record)(struct linter *linter, const struct record *record);

	uint32_t allowed;		/* a bit for each rule */
	struct bench bench;
	struct event_file events;
	struct linter *linters[LOG_BUSES_MAX];
	unsigned long frames, bitrate;

	/* At the end, in the order of time. */
	struct finding *findings;
	size_t finding_count;
};

/* review.c */
void review_prepare(struct review *review, const struct args *args);
void review_log(struct review *review, const char *path, const char *only_bus);

/* findings.c */
__printf(6, 7) void linter_find(struct linter *linter, unsigned int node, enum rule_id rule,
				uint32_t subject, struct evidence evidence, const char *format,
				...);
const char *linter_name_entry(const struct linter *linter, unsigned int node, uint16_t index,
			      uint8_t sub);
void review_gather_findings(struct review *review);
void finding_to_json(const struct finding *finding);
void spell_add(struct spell *spell, const struct log_frame *frame);

/* entries.c */
struct known_entry *linter_entry(struct linter *linter, unsigned int node, uint16_t index,
				 uint8_t sub);
bool linter_value(struct linter *linter, unsigned int node, uint16_t index, uint8_t sub,
		  uint32_t *value);
void linter_note_transfer(struct linter *linter, const struct record *record);
void linter_forget_values(struct lint_node *node);

/* The rules of each service. Those that end take a node whose part of the log is over. */
void sdo_lint_frame(struct linter *linter, const struct log_frame *frame);
void sdo_lint(struct linter *linter, const struct record *record);
void pdo_lint(struct linter *linter, const struct record *record);
void nmt_lint_frame(struct linter *linter, const struct log_frame *frame);
void nmt_lint(struct linter *linter, const struct record *record);
void nmt_lint_end(struct linter *linter, unsigned int node);
void error_control_lint(struct linter *linter, const struct record *record);
void error_control_lint_end(struct linter *linter, unsigned int node);
void drive_lint(struct linter *linter, const struct record *record);
void drive_lint_boot(struct linter *linter, unsigned int node, const struct log_frame *boot_up);

/* Whether the log has the request and the value of an expedited write, whatever came of it. */
static inline bool is_short_write(const struct transfer *transfer)
{
	return transfer && transfer->is_write && transfer->request.frame.len &&
	       !transfer->lacks_frames && transfer->length &&
	       transfer->length <= sizeof(uint32_t) &&
	       (transfer->is_expedited || transfer->outcome == TRANSFER_DONE);
}

static inline uint32_t value_written(const struct transfer *transfer)
{
	return number_in(transfer->data, transfer->length);
}

static inline double ms_between(const struct log_frame *first, const struct log_frame *second)
{
	return (double)(second->elapsed - first->elapsed) / NSEC_PER_MSEC;
}

#endif
