// SPDX-License-Identifier: GPL-2.0
/* A bus's record of what happened: a ring of events, and the host's trace of them. */

#include <linux/slab.h>
#include <linux/string.h>

#include "journal.h"

int vco_journal_open(struct vco_journal *journal, struct vco_bus *bus,
		     const struct vco_clock_ops *clock)
{
	journal->bus = bus;
	journal->clock = clock;
	journal->ring = kvmalloc_array(VCANOPEN_EVENTS_KEPT, sizeof(*journal->ring),
				       GFP_KERNEL_ACCOUNT);
	journal->causes = kvcalloc(VCANOPEN_CAUSES_KEPT, sizeof(*journal->causes),
				   GFP_KERNEL_ACCOUNT);
	return journal->ring && journal->causes ? 0 : -ENOMEM;
}

void vco_journal_close(struct vco_journal *journal)
{
	kvfree(journal->causes);
	kvfree(journal->ring);
}

static struct vcanopen_event *journal_event_at(const struct vco_journal *journal, u64 number)
{
	return &journal->ring[number & (VCANOPEN_EVENTS_KEPT - 1)];
}

ktime_t vco_journal_now(const struct vco_journal *journal)
{
	return journal->clock->real_time(journal->bus->host, journal->bus->timer_queue.now);
}

/* Returns the journal's copy, which a later event may take the place of. */
struct vcanopen_event *vco_journal_add(struct vco_journal *journal, const char *node,
				       const struct vcanopen_event *event)
{
	struct vcanopen_event *kept = journal_event_at(journal, ++journal->newest);

	*kept = *event;
	kept->time = vco_journal_now(journal);
	strscpy_pad(kept->node, node, sizeof(kept->node));
	return kept;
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
	struct vco_bus *bus = journal->bus;

	if (bus->trace)
		bus->trace->state(bus->host, bus->timer_queue.now, node, kind == VCANOPEN_EVENT_NMT,
				  state);
	vco_journal_add_value(journal, node, kind, "", state);
}

/* A controller that starts is worth a record only if it had not been error-active. */
void vco_journal_add_can_state(struct vco_journal *journal, const char *node,
			       enum can_state *recorded, enum can_state state)
{
	if (state != *recorded)
		vco_journal_add_state(journal, node, VCANOPEN_EVENT_CAN_STATE,
				      vco_can_state_names[state]);
	*recorded = state;
}

const char *vco_journal_cause(const struct vco_journal *journal, u32 code)
{
	return journal->last_cause - code < VCANOPEN_CAUSES_KEPT ?
	       journal->causes[code % VCANOPEN_CAUSES_KEPT] : NULL;
}

/* A cause that repeats is kept once. */
void vco_journal_add_cause(struct vco_journal *journal, const char *node, const char *handler,
			   const char *cause)
{
	struct vcanopen_event event = { .kind = VCANOPEN_EVENT_SCRIPT };

	if (strcmp(cause, vco_journal_cause(journal, journal->last_cause)))
		strscpy(journal->causes[++journal->last_cause % VCANOPEN_CAUSES_KEPT], cause,
			VCANOPEN_CAUSE_SIZE);
	event.code = journal->last_cause;
	strscpy_pad(event.name, handler, sizeof(event.name));
	strscpy_pad(event.value, cause, sizeof(event.value));
	vco_journal_add(journal, node, &event);
}

void vco_journal_add_hit(struct vco_journal *journal, const struct vco_rule *rule)
{
	const char *owner = rule->faults->owner_name, *name = rule->fault->syntax.name;
	struct vco_bus *bus = journal->bus;
	char hits[VCO_NUMBER_SIZE];

	if (bus->trace)
		bus->trace->fault(bus->host, bus->timer_queue.now, owner, name, rule->hits);
	if (rule->fault->floods && rule->hits > 1)
		return;
	snprintf(hits, sizeof(hits), "%llu", rule->hits);
	vco_journal_add_value(journal, owner, VCANOPEN_EVENT_FAULT, name, hits);
}

unsigned int vco_journal_read(const struct vco_journal *journal, u64 after,
			      struct vcanopen_events *batch, unsigned int room)
{
	u64 lost = journal->newest - min_t(u64, journal->newest, VCANOPEN_EVENTS_KEPT);
	unsigned int count;

	batch->newest = journal->newest;
	batch->first = clamp(after, lost, journal->newest) + 1;
	for (count = 0; count < room && batch->first + count <= journal->newest; count++)
		batch->events[count] = *journal_event_at(journal, batch->first + count);
	return count;
}
