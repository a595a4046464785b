/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Fault rules: their text, and when they strike.
 *
 * What a fault does is up to the layer that has it. That layer gives it a row
 * in its table, and either asks vco_fault_hits() where the thing that it
 * disturbs happens, or gives it an action.
 */
#ifndef VCO_BASE_FAULT_H
#define VCO_BASE_FAULT_H

#include <uapi/linux/vcanopen.h>

#include "keys.h"
#include "timer.h"

#define VCO_FAULTS_MAX	32	/* in one table */

/* The keys that all tables share. A table's own come before them. */
enum vco_common_key {
	VCO_KEY_AFTER = VCO_KEYS_MAX - 5,
	VCO_KEY_FOR,
	VCO_KEY_SKIP,
	VCO_KEY_COUNT,
	VCO_KEY_CHANCE,
};

#define VCO_COMMON_KEYS									\
	[VCO_KEY_AFTER]	 = VCO_TIME_KEY("after"),					\
	[VCO_KEY_FOR]	 = VCO_TIME_KEY_FROM("for", "1us", NSEC_PER_USEC),		\
	[VCO_KEY_SKIP]	 = { "skip", "N", "0 to 4294967295", vco_key_whole, 0, U32_MAX }, \
	[VCO_KEY_COUNT]	 = { "count", "N", "1 to 4294967295", vco_key_whole, 1, U32_MAX }, \
	[VCO_KEY_CHANCE] = { "chance", "PERCENT", "above 0, and up to 100",		\
			     vco_key_percent, 1, VCO_PERCENT_ALL }

/* Which of them a fault takes if it is a state, and if it strikes single events. */
#define VCO_STATE_KEYS	(BIT(VCO_KEY_AFTER) | BIT(VCO_KEY_FOR))
#define VCO_EVENT_KEYS	(VCO_STATE_KEYS | BIT(VCO_KEY_SKIP) | BIT(VCO_KEY_COUNT) | \
			 BIT(VCO_KEY_CHANCE))

struct vco_rule;

struct vco_fault {
	struct vco_syntax syntax;
	bool delays_frames;
	bool floods;		/* so only its first hit is worth a record */
};

/* The faults of a node, or of a bus. A fault's ID is its place in the table. */
struct vco_fault_table {
	const char *owner_kind;
	const struct vco_fault *faults;
	unsigned int count;
	const struct vco_key *keys;
	/* Rejects keys that make no sense together. */
	int (*check)(const struct vco_rule *rule, struct vco_errtext *errtext);
};

/* "off" is a rule that is over from the start. */
enum vco_rule_phase { VCO_RULE_NEW, VCO_RULE_WAITING, VCO_RULE_STARTED, VCO_RULE_OVER };

struct vco_rule {
	struct vco_faults *faults;
	const struct vco_fault *fault;
	unsigned int id;
	struct vco_values keys;
	enum vco_rule_phase phase;
	struct vco_timer edge, tick;
	u64 salt, events, hits;
	char text[VCANOPEN_RULE_MAX + 1];
};

/* For a fault that waits for no frame. Both are optional. */
struct vco_fault_action {
	void (*turn)(struct vco_rule *rule, bool on);
	/* First at the start. Returns the time to the next, or 0. */
	ktime_t (*tick)(struct vco_rule *rule);
};

/* Where the rules of one bus and its nodes run. */
struct vco_fault_context {
	struct vco_timer_queue *timer_queue;
	const u64 *seed;
	void (*hit)(struct vco_fault_context *context, const struct vco_rule *rule);
};

/* The rules of one node or bus. All but parsing and freeing needs the network locked. */
struct vco_faults {
	u64 in_force;			/* a bit for each fault */
	const struct vco_fault_table *table;
	struct vco_rule *rules[VCO_FAULTS_MAX];
	const struct vco_fault_action *actions;
	const char *owner_name;
	struct vco_fault_context *context;	/* NULL while they do not run */
};

/* rule.c */
int vco_fault_find(const struct vco_fault_table *table, const char *name,
		   struct vco_errtext *errtext);
struct vco_rule *vco_rule_parse(const struct vco_fault_table *table, unsigned int id, char *text,
				struct vco_errtext *errtext);
int vco_rule_format(const struct vco_rule *rule, char *buf, size_t size);

/* fault.c */
void vco_faults_init(struct vco_faults *faults, const struct vco_fault_table *table,
		     const struct vco_fault_action *actions, const char *owner_name);
void vco_faults_free(struct vco_faults *faults);
struct vco_rule *vco_faults_swap(struct vco_faults *faults, unsigned int id, struct vco_rule *rule);
void vco_faults_connect(struct vco_faults *faults, struct vco_fault_context *context);
void vco_faults_start_clocks(struct vco_faults *faults);
void vco_faults_disconnect(struct vco_faults *faults);
const struct vco_rule *vco_rule_strike(struct vco_rule *rule);

static inline bool vco_rule_takes(const struct vco_rule *rule, unsigned int key)
{
	return rule->fault->syntax.optional & BIT(key);
}

static inline bool vco_fault_in_force(const struct vco_faults *faults, unsigned int id)
{
	return unlikely(faults->in_force & BIT_ULL(id));
}

/* Gives the rule if it strikes now, or else NULL. A fault that is off costs one bit test. */
static inline const struct vco_rule *vco_fault_hits(struct vco_faults *faults, unsigned int id)
{
	return vco_fault_in_force(faults, id) ? vco_rule_strike(faults->rules[id]) : NULL;
}

#endif
