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

#define VCO_FAULTS_MAX	40	/* in one table */

/* How long after= waits for vco_faults_start_clocks(), whose caller may have been killed. */
#define VCO_START_WAIT_NS	(15LL * NSEC_PER_SEC)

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

/**
 * vco_fault_find() - find a fault by its name
 * @table: The faults of a node or a bus.
 * @name: The name.
 * @errtext: Gets the cause of an error.
 *
 * Return: Its place in the table, or -ENOENT.
 */
int vco_fault_find(const struct vco_fault_table *table, const char *name,
		   struct vco_errtext *errtext);

/**
 * vco_rule_parse() - make a rule from a user's text
 * @table: The faults of a node or a bus.
 * @id: The fault's place in the table.
 * @text: "off", "on" or key=value words. It is cut up.
 * @errtext: Gets the cause of an error.
 *
 * Context: It may sleep.
 *
 * Return: A rule for vco_faults_swap() or kfree(), or an ERR_PTR().
 */
struct vco_rule *vco_rule_parse(const struct vco_fault_table *table, unsigned int id, char *text,
				struct vco_errtext *errtext);

/**
 * vco_rule_format() - print a rule and its hits as one line
 * @rule: The rule, or NULL for "off".
 * @buf: Gets the line.
 * @size: The room in @buf.
 *
 * Return: The length of the line.
 */
int vco_rule_format(const struct vco_rule *rule, char *buf, size_t size);

/**
 * vco_faults_init() - start with no rules
 * @faults: The rules of a node or a bus.
 * @table: The faults of a node or a bus.
 * @actions: An action for each fault of the table.
 * @owner_name: The name of the node or bus, which must last.
 */
void vco_faults_init(struct vco_faults *faults, const struct vco_fault_table *table,
		     const struct vco_fault_action *actions, const char *owner_name);

/**
 * vco_faults_free() - free all rules
 * @faults: The rules, which must not be connected.
 */
void vco_faults_free(struct vco_faults *faults);

/**
 * vco_faults_swap() - end a fault's rule, and put another in its place
 * @faults: The rules of a node or a bus.
 * @id: The fault's place in the table.
 * @rule: The new rule, or NULL. It starts at once if @faults is connected.
 *
 * Return: The old rule for kfree(), or NULL.
 */
struct vco_rule *vco_faults_swap(struct vco_faults *faults, unsigned int id, struct vco_rule *rule);

/**
 * vco_faults_connect() - start the rules that have been set so far
 * @faults: The rules of a node or a bus.
 * @context: Where they are to run.
 *
 * A rule with after= waits for vco_faults_start_clocks(), but not for ever.
 */
void vco_faults_connect(struct vco_faults *faults, struct vco_fault_context *context);

/**
 * vco_faults_start_clocks() - let the after= of waiting rules count from now
 * @faults: The rules of a node or a bus.
 */
void vco_faults_start_clocks(struct vco_faults *faults);

/**
 * vco_faults_disconnect() - end all rules, so that none has a timer
 * @faults: The rules of a node or a bus.
 */
void vco_faults_disconnect(struct vco_faults *faults);

/**
 * vco_rule_strike() - count an event, and apply skip=, chance= and count= to it
 * @rule: A rule in force, which is about this event.
 *
 * Return: @rule if it strikes this event, or else NULL.
 */
const struct vco_rule *vco_rule_strike(struct vco_rule *rule);

/**
 * vco_rule_takes() - check whether a rule's fault has an optional key
 * @rule: The rule.
 * @key: The key's place in the table's keys.
 *
 * Return: True if it has, whether the rule gives it or not.
 */
static inline bool vco_rule_takes(const struct vco_rule *rule, unsigned int key)
{
	return rule->fault->syntax.optional & BIT(key);
}

/**
 * vco_fault_in_force() - check whether a fault is on, without counting an event
 * @faults: The rules of a node or a bus.
 * @id: The fault's place in the table.
 *
 * Return: True from the rule's start until its time or its count runs out.
 */
static inline bool vco_fault_in_force(const struct vco_faults *faults, unsigned int id)
{
	return unlikely(faults->in_force & BIT_ULL(id));
}

/**
 * vco_fault_hits() - ask whether a fault strikes an event that happens now
 * @faults: The rules of a node or a bus.
 * @id: The fault's place in the table.
 *
 * A fault that is off costs one bit test.
 *
 * Return: The rule if it strikes, or else NULL.
 */
static inline const struct vco_rule *vco_fault_hits(struct vco_faults *faults, unsigned int id)
{
	return vco_fault_in_force(faults, id) ? vco_rule_strike(faults->rules[id]) : NULL;
}

#endif
