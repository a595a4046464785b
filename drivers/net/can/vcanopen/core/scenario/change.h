/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Changes: what a user sets, at once or as a step of the bus's timeline.
 *
 * A change is read and allocated first, and then applied with the network locked. So a
 * timer can apply it as well as a request can.
 */
#ifndef VCO_SCENARIO_CHANGE_H
#define VCO_SCENARIO_CHANGE_H

#include "../base/fault.h"
#include "../signals/source.h"

struct vco_attribute;
struct vco_entry;

struct vco_change {
	/* Returns 0, or a negative errno, and then nothing has changed. */
	int (*apply)(struct vco_network *network, struct vco_change *change,
		     struct vco_errtext *errtext);
	struct vco_node *node;		/* NULL for the bus */
	struct vcanopen_event event;	/* with its item and its value, for a step */

	union {
		struct vco_signal *signal;
		const struct vco_attribute *attribute;
		struct vco_entry *entry;
	};
	s64 value;
	u32 size;			/* of @data */

	/* It owns these. apply() leaves in them what they have taken the place of. */
	struct vco_source *source;
	struct vco_rule *rule;
	void *data;
};

struct vco_timeline {
	struct list_head steps;		/* those to come, in the order of their making */
	struct list_head done;		/* to be freed, which a timer cannot do */
	unsigned int count;
	bool is_started;
	bool is_stepping;		/* what changes now is no input from outside */
	ktime_t started_at;
	ktime_t start_time;		/* the same, as events are stamped */
	struct vco_timer start_timer;
	struct vco_job job;
	struct list_head *next_step;
};

#define VCO_AT_ONCE	(&(const struct vcanopen_when){})

/**
 * vco_change_signal() - give a signal a constant, a source or bytes
 * @network: The network.
 * @node: The node.
 * @signal: One of its signals.
 * @text: What the user has written. Its words are cut up.
 * @when: When it is to take effect. For a step, the caller holds nodes_lock.
 * @errtext: Gets the cause of an error.
 *
 * Context: It may sleep, and locks the network.
 *
 * Return: 0, or a negative errno, and then nothing has changed.
 */
int vco_change_signal(struct vco_network *network, struct vco_node *node,
		      struct vco_signal *signal, struct vco_source_text text,
		      const struct vcanopen_when *when, struct vco_errtext *errtext);

/**
 * vco_change_fault() - give a fault a new rule
 * @network: The network.
 * @node: The node, or NULL for a fault of the bus.
 * @id: The fault's place in its table.
 * @text: As for vco_rule_parse().
 * @when: As for vco_change_signal().
 * @errtext: Gets the cause of an error.
 *
 * Context: It may sleep, and locks the network.
 *
 * Return: 0, or a negative errno, and then nothing has changed.
 */
int vco_change_fault(struct vco_network *network, struct vco_node *node, unsigned int id,
		     char *text, const struct vcanopen_when *when, struct vco_errtext *errtext);

/**
 * struct vco_entry_value - a new value for an entry
 * @which: Its present, stored or power-on value.
 * @data: The bytes, as on the wire. The change takes them over, for kvfree().
 * @size: Their number.
 * @text: The same as the user wrote it, for an event.
 */
struct vco_entry_value {
	enum vcanopen_which which;
	void *data;
	u32 size;
	const char *text;
};

/**
 * vco_change_entry() - set an entry, as the device's firmware would
 * @network: The network.
 * @node: The node.
 * @entry: One of its entries.
 * @value: The new value.
 * @when: As for vco_change_signal().
 * @errtext: Gets the cause of an error.
 *
 * Context: It may sleep, and locks the network.
 *
 * Return: 0, or a negative errno, and then nothing has changed.
 */
int vco_change_entry(struct vco_network *network, struct vco_node *node, struct vco_entry *entry,
		     const struct vco_entry_value *value, const struct vcanopen_when *when,
		     struct vco_errtext *errtext);

/**
 * vco_change_item() - as vco_item_store(), but at any time
 * @network: Its network, or NULL for a global item.
 * @node: Its node, or NULL.
 * @item: A writable item.
 * @text: Printable text, which is cut up.
 * @when: As for vco_change_signal().
 * @errtext: Gets the cause of an error.
 *
 * Context: It may sleep, and locks the network.
 *
 * Return: 0, or a negative errno, and then nothing has changed.
 */
int vco_change_item(struct vco_network *network, struct vco_node *node,
		    const struct vco_item *item, char *text, const struct vcanopen_when *when,
		    struct vco_errtext *errtext);

/* The rest is private to this layer. */

/* change.c */
void vco_change_describe(struct vco_change *change, const char *item, const char *value);
int vco_change_submit(struct vco_network *network, struct vco_change *change,
		      const struct vcanopen_when *when, struct vco_errtext *errtext);
void vco_change_free(struct vco_change *change);

/* timeline.c */
void vco_timeline_init(struct vco_timeline *timeline);
int vco_timeline_add(struct vco_network *network, struct vco_change *change,
		     const struct vcanopen_when *when, struct vco_errtext *errtext);
void vco_timeline_drop(struct vco_network *network, const struct vco_node *node);
void vco_timeline_hand_over(struct vco_network *stage, struct list_head *steps);
void vco_steps_free(struct list_head *steps);
/* These two need the network locked. */
void vco_timeline_begin(struct vco_network *network, struct list_head *steps);
void vco_timeline_start(struct vco_network *network, ktime_t at);

#endif
