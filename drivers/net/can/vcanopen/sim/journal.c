// SPDX-License-Identifier: GPL-2.0
/* A bus's record of what happened: a ring of events, and the tracepoints for them. */

#include <linux/slab.h>

#include "journal.h"

#define CREATE_TRACE_POINTS
#include "../trace.h"

int vco_journal_open(struct vco_journal *journal, struct vco_bus *bus)
{
	journal->bus = bus;
	journal->ring = kvmalloc_array(VCANOPEN_EVENTS_KEPT, sizeof(*journal->ring),
				       GFP_KERNEL_ACCOUNT);
	return journal->ring ? 0 : -ENOMEM;
}

void vco_journal_close(struct vco_journal *journal)
{
	kvfree(journal->ring);
}

static struct vcanopen_event *event_number(const struct vco_journal *journal, u64 number)
{
	return &journal->ring[number & (VCANOPEN_EVENTS_KEPT - 1)];
}

void vco_journal_add(struct vco_journal *journal, const char *node,
		     const struct vcanopen_event *event)
{
	struct vcanopen_event *kept = event_number(journal, ++journal->newest);

	*kept = *event;
	kept->time = vco_bus_real_time(journal->bus);
	strscpy_pad(kept->node, node, sizeof(kept->node));
}

void vco_journal_add_value(struct vco_journal *journal, const char *node,
			   enum vcanopen_event_kind kind, const char *name, const char *value)
{
	struct vcanopen_event event = { .kind = kind };

	strscpy_pad(event.name, name, sizeof(event.name));
	strscpy_pad(event.value, value, sizeof(event.value));
	vco_journal_add(journal, node, &event);
}

void vco_journal_add_state(struct vco_journal *journal, const char *node,
			   enum vcanopen_event_kind kind, const char *state)
{
	trace_vcanopen_state(journal->bus->netdev, journal->bus->agenda.now, node,
			     kind == VCANOPEN_EVENT_NMT, state);
	vco_journal_add_value(journal, node, kind, "", state);
}

/* A controller that starts is worth a record only if it had been in trouble. */
void vco_journal_add_can_state(struct vco_journal *journal, const char *node,
			       enum can_state *recorded, enum can_state state)
{
	if (state != *recorded)
		vco_journal_add_state(journal, node, VCANOPEN_EVENT_CAN_STATE,
				      vco_can_state_name(state));
	*recorded = state;
}

void vco_journal_add_hit(struct vco_journal *journal, const struct vco_rule *rule)
{
	const char *owner = rule->faults->owner_name, *name = vco_fault_name(rule->id);
	char hits[VCO_NUMBER_SIZE];

	trace_vcanopen_fault(journal->bus->netdev, journal->bus->agenda.now, owner, name,
			     rule->hits);
	if (vco_fault_table[rule->id].floods && rule->hits > 1)
		return;
	snprintf(hits, sizeof(hits), "%llu", rule->hits);
	vco_journal_add_value(journal, owner, VCANOPEN_EVENT_FAULT, name, hits);
}

/* Gives the oldest events that it still has after number @after, and returns how many. */
unsigned int vco_journal_read(const struct vco_journal *journal, u64 after,
			      struct vcanopen_events *batch, unsigned int room)
{
	u64 lost = journal->newest - min_t(u64, journal->newest, VCANOPEN_EVENTS_KEPT);
	unsigned int count;

	batch->newest = journal->newest;
	batch->first = clamp(after, lost, journal->newest) + 1;
	for (count = 0; count < room && batch->first + count <= journal->newest; count++)
		batch->events[count] = *event_number(journal, batch->first + count);
	return count;
}
