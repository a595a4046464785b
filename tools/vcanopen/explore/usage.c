// SPDX-License-Identifier: GPL-2.0
/* What the log of a run shows the master to use, and so where a fault can strike. */

#include <sys/param.h>

#include "../lint/lint.h"
#include "explore.h"

#define USES_MAX		10000
#define MOMENTS_MAX		100
#define OBJ_PROGRAM_DATA	0x1f50
/* Those of a block transfer that are no segments, from each side. */
#define BLOCK_CONTROL_FRAMES	3

struct observer {
	struct review review;
	struct usage usage;
	int64_t origin, time;		/* the last "up", and the present frame from there */
	size_t next_up;
	bool spares_buses;
};

/* It makes one if there is none. NULL beyond the limit. */
static struct use *observer_find(struct observer *observer, struct use wanted)
{
	struct usage *usage = &observer->usage;
	struct use *use;

	for (use = usage->uses; use < usage->uses + usage->count; use++)
		if (use->subject == wanted.subject && use->kinds == wanted.kinds &&
		    use->owner.node == wanted.owner.node && use->owner.bus == wanted.owner.bus)
			break;
	if (use == usage->uses + usage->count) {
		if (usage->count == USES_MAX)
			return NULL;
		use = APPEND(usage->uses, usage->count);
		*use = (struct use){ wanted.owner, wanted.kinds, wanted.subject, "" };
	}
	return use;
}

static struct use *observer_count(struct observer *observer, struct use wanted)
{
	struct use *use = observer_find(observer, wanted);

	if (use) {
		use->since_up += wanted.count ?: 1;
		use->count = MAX(use->count, use->since_up);
	}
	return use;
}

static void observer_note(struct observer *observer, struct owner owner, uint32_t kinds,
			  const char *format, uint32_t subject)
{
	struct use *use = observer_count(observer, (struct use){ owner, kinds, subject });

	if (use && format && !*use->keys)
		use->keys = text_of(format, subject);
}

/* The first are those of the master's boot sequence. */
static void observer_note_moment(struct observer *observer, struct owner owner)
{
	struct use *use = observer_count(observer, (struct use){
		owner, owner.node ? USE_NODE : USE_BUS,
	});

	if (use && use->moment_count < MOMENTS_MAX)
		*APPEND(use->moments, use->moment_count) = observer->time;
}

/* A master may only listen to a node, and a reboot matters to it all the same. */
static bool observer_is_first_heard(struct observer *observer, struct owner owner,
				    const struct record *record)
{
	const struct use *use = record_is_boot_up(record) ? NULL :
				observer_find(observer, (struct use){ owner, USE_NODE });

	return use && !use->moment_count;
}

static void observer_note_object(struct observer *observer, struct owner owner, uint32_t kinds,
				 const struct transfer *transfer, unsigned long count)
{
	struct use *use = observer_count(observer, (struct use){
		owner, kinds, MAPPED(transfer->index, transfer->sub, transfer->is_write),
		.count = count,
	});

	if (use && !*use->keys)
		use->keys = text_of("object=%04X.%X access=%s", transfer->index, transfer->sub,
				    transfer->is_write ? "write" : "read");
}

static void observer_note_transfer(struct observer *observer, struct owner owner,
				   const struct record *record)
{
	const struct transfer *transfer = record->transfer;
	const struct log_frame *retry =
		transfer->outcome == TRANSFER_GIVEN_UP ? record->at : transfer->successor;
	uint32_t kinds = USE_SDO | (transfer->is_write ? 0 : USE_UPLOAD) |
			 (transfer->is_block || transfer->frames <= 2 ? 0 : USE_SEGMENTS) |
			 (transfer->is_write && transfer->index == VCO_OBJ_STORE ? USE_STORE : 0) |
			 (transfer->index == OBJ_PROGRAM_DATA ? USE_FLASH : 0);

	if (retry && !observer->usage.sdo_timeout)
		observer->usage.sdo_timeout = retry->elapsed - transfer->request.elapsed;
	observer_note_object(observer, owner, kinds, transfer,
			     transfer->is_block ? BLOCK_CONTROL_FRAMES : transfer->frames / 2);
	if (transfer->is_block)
		observer_note_object(observer, owner, USE_BLOCK, transfer,
				     transfer->length / (CAN_MAX_DLEN - 1));
}

static void observer_note_control(struct observer *observer, struct owner owner,
				  const struct peer *peer, uint16_t index, uint16_t word)
{
	const struct use wanted = { owner, USE_DRIVE };
	struct use *use;

	if (index_on_first_axis(peer->profile, index) != OBJ_CONTROLWORD)
		return;
	use = observer_find(observer, wanted);
	if (!use || word == use->last_word)
		return;
	use->last_word = word;
	observer_note(observer, owner, USE_DRIVE, NULL, 0);
}

static void observer_note_record(struct observer *observer, struct owner owner,
				 const struct peer *peer, const struct record *record)
{
	const struct transfer *transfer = record->transfer;
	unsigned int i;

	if (transfer && !transfer->request.frame.len)
		return;
	if (!record->is_from_node || observer_is_first_heard(observer, owner, record))
		observer_note_moment(observer, owner);
	if (transfer)
		observer_note_transfer(observer, owner, record);
	if (is_short_write(transfer))
		observer_note_control(observer, owner, peer, transfer->index,
				      value_written(transfer));
	for (i = 0; i < record->field_count && !record->is_from_node; i++)
		observer_note_control(observer, owner, peer, record->fields[i].index,
				      record->fields[i].value);

	if (record->service == SERVICE_NMT)
		observer_note(observer, owner, USE_NMT, NULL, 0);
	else if (record->service == SERVICE_RPDO)
		observer_note(observer, owner, USE_RPDO, "rpdo=%u", record->number);
	else if (record->service == SERVICE_LSS && !record->is_from_node)
		observer_note(observer, owner, USE_LSS, NULL, 0);
	else if (record_is_boot_up(record))
		observer_note(observer, owner, USE_BOOT, NULL, 0);
	else if (record->service == SERVICE_TPDO && record->is_from_node)
		observer_note(observer, owner, USE_TPDO, "tpdo=%u", record->number);
	else if (record->service == SERVICE_HEARTBEAT)
		observer_note(observer, owner, USE_HEARTBEAT, NULL, 0);
	else if (record->service == SERVICE_GUARD && record->is_from_node)
		observer_note(observer, owner, USE_GUARD, NULL, 0);
}

static void observer_take_record(struct linter *linter, const struct record *record)
{
	struct observer *observer = container_of(linter->review, struct observer, review);
	bool is_for_all = !record->node && (record->service == SERVICE_NMT ||
					    record->service == SERVICE_LSS);
	const struct node_plan *node;

	if (!linter->plan)
		return;
	for (node = linter->plan->nodes; node < linter->plan->nodes + linter->plan->count; node++)
		if (is_for_all || (record->node && node->id == record->node))
			observer_note_record(observer, (struct owner){ linter->plan, node },
					     &linter->decoder.peers[record->node], record);
}

/* Each "up" starts the rules afresh, as pytest's fixture does for each test. */
static void observer_take_frame(struct linter *linter, const struct log_frame *at)
{
	struct observer *observer = container_of(linter->review, struct observer, review);
	const struct event_file *events = &observer->review.events;
	const struct owner bus = { linter->plan };
	canid_t can_id = at->frame.can_id;
	const struct route *route;
	bool is_from_node;
	size_t i;

	observer->origin = observer->origin ?: at->time;
	while (observer->next_up < events->up_count &&
	       events->ups[observer->next_up].time <= at->time) {
		observer->origin = events->ups[observer->next_up++].time;
		for (i = 0; i < observer->usage.count; i++)
			observer->usage.uses[i].since_up = 0;
	}
	observer->time = at->time - observer->origin;
	observer->usage.duration = MAX(observer->usage.duration, observer->time);

	route = routes_find(&linter->decoder, can_id, &is_from_node);
	if (!linter->plan || !route || observer->spares_buses)
		return;
	if (!is_from_node)
		observer_note_moment(observer, bus);
	else if (linter->decoder.peers[route->node].name && can_id <= CAN_SFF_MASK &&
		 (route->service != SERVICE_HEARTBEAT || at->frame.data[0]))
		observer_note(observer, bus, USE_FRAME, "can_id=%03X", can_id);
}

struct usage usage_of(const struct explorer *explorer, const struct trial *trial)
{
	struct observer observer = {
		.review = {
			observer_take_frame, observer_take_record, UINT32_MAX, explorer->bench,
			event_file_read(trial_path(trial, FILE_EVENTS), ""),
		},
		.spares_buses = explorer->spares_buses,
	};

	review_log(&observer.review, trial_path(trial, FILE_LOG), NULL);
	return observer.usage;
}
