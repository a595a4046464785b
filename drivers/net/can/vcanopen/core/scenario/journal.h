/* SPDX-License-Identifier: GPL-2.0 */
/* A bus's record of what happened. */
#ifndef VCO_SCENARIO_JOURNAL_H
#define VCO_SCENARIO_JOURNAL_H

#include <uapi/linux/vcanopen_event.h>

#include "../can/bus.h"

struct vco_journal {
	struct vco_bus *bus;
	const struct vco_clock_ops *clock;
	struct vcanopen_event *ring;
	u64 newest;
	char (*causes)[VCANOPEN_CAUSE_SIZE];	/* of script events, in a ring too */
	u32 last_cause;
};

/**
 * vco_journal_read() - copy the oldest events that are still kept after a given one
 * @journal: The journal.
 * @after: The number of the last event that the reader has.
 * @batch: Gets the events, and the numbers of its first and of the newest.
 * @room: The most events that @batch holds.
 *
 * Context: The network is locked.
 *
 * Return: How many events it has copied.
 */
unsigned int vco_journal_read(const struct vco_journal *journal, u64 after,
			      struct vcanopen_events *batch, unsigned int room);

/**
 * vco_journal_cause() - find the whole cause of a script event
 * @journal: The journal.
 * @code: The event's.
 *
 * Context: The network is locked.
 *
 * Return: The text, or NULL if it is no longer kept.
 */
const char *vco_journal_cause(const struct vco_journal *journal, u32 code);

/**
 * vco_journal_now() - give the present model time, as frames and events are stamped
 * @journal: The journal.
 *
 * Context: The network is locked.
 *
 * Return: CLOCK_REALTIME in nanoseconds.
 */
ktime_t vco_journal_now(const struct vco_journal *journal);

/* The rest is private to this layer. */

int vco_journal_open(struct vco_journal *journal, struct vco_bus *bus,
		     const struct vco_clock_ops *clock);
void vco_journal_close(struct vco_journal *journal);

/* These need the network locked. */
struct vcanopen_event *vco_journal_add(struct vco_journal *journal, const char *node,
				       const struct vcanopen_event *event);
void vco_journal_add_value(struct vco_journal *journal, const char *node,
			   enum vcanopen_event_kind kind, const char *name, const char *value);
void vco_journal_add_state(struct vco_journal *journal, const char *node,
			   enum vcanopen_event_kind kind, const char *state);
void vco_journal_add_can_state(struct vco_journal *journal, const char *node,
			       enum can_state *recorded, enum can_state state);
void vco_journal_add_cause(struct vco_journal *journal, const char *node, const char *handler,
			   const char *cause);
void vco_journal_add_hit(struct vco_journal *journal, const struct vco_rule *rule);

#endif
