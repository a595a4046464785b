// SPDX-License-Identifier: GPL-2.0
/* Transmit PDOs. */

#include "../compat.h"
#include "pdo.h"

struct tpdo {
	struct vco_pdo pdo;
	struct list_head in_scanning;
	struct vco_outbox outbox;
	struct vco_inbox requests;
	struct vco_timer event_timer;
	/* Gathers the triggers of one instant, and waits out the inhibit time. */
	struct vco_timer due;
	ktime_t inhibited_until;
	bool running;
	bool triggered;		/* acyclic: goes out with the next SYNC */
	u8 syncs;		/* cyclic: SYNCs since it last went out */
	bool counting;		/* cyclic: the SYNC start value has come */
	bool sampled;		/* on request, synchronous: @sample holds data */
	u64 sample;
};

static struct tpdo *to_tpdo(struct vco_part *part)
{
	return container_of(part, struct tpdo, pdo.part);
}

static bool is_event_driven(const struct tpdo *tpdo)
{
	return tpdo->pdo.type >= VCO_PDO_EVENT_VENDOR;
}

static bool is_scanning(const struct tpdo *tpdo)
{
	return tpdo->pdo.multiplexing == VCO_MPDO_SOURCE;
}

static void restart_event_timer(struct tpdo *tpdo)
{
	vco_timer_after_ms(&tpdo->event_timer,
			   tpdo->running && is_event_driven(tpdo) ? tpdo->pdo.event_time : 0);
}

static void trigger(struct tpdo *tpdo)
{
	if (!is_event_driven(tpdo))
		tpdo->triggered = true;
	else if (!vco_alarm_is_set(&tpdo->due.alarm))
		vco_timer_at(&tpdo->due, tpdo->inhibited_until);
}

/* For an event other than a change. */
static void trigger_whole(struct tpdo *tpdo)
{
	struct vco_device *dev = tpdo->pdo.part.dev;

	if (is_scanning(tpdo) && (dev->quirks & VCO_QUIRK_SCANS_UNCHANGED)) {
		vco_scanner_note_all(dev);
		/* The list may be empty for now, and then no transmission does this. */
		restart_event_timer(tpdo);
	}
	trigger(tpdo);
}

static void frame_taken(struct vco_outbox *outbox)
{
	struct tpdo *tpdo = container_of(outbox, struct tpdo, outbox);

	if (is_scanning(tpdo))
		trigger(tpdo);
}

static void post(struct tpdo *tpdo, u64 data)
{
	struct vco_pdo *pdo = &tpdo->pdo;
	struct can_frame frame = { .len = pdo->length };

	put_unaligned_le64(data, frame.data);
	if (vco_pdo_spoil(pdo, &frame))
		vco_outbox_post_late(&tpdo->outbox, vco_pdo_fault(pdo, VCO_FAULT_PDO_DELAY),
				     vco_cob_can_id(pdo->cob_id), frame.data, frame.len);
	/* A scan goes on past a frame that is lost or held back. */
	if (list_empty(&tpdo->outbox.in_queue))
		frame_taken(&tpdo->outbox);
}

static void transmit(struct tpdo *tpdo)
{
	struct vco_pdo *pdo = &tpdo->pdo;
	struct vco_device *dev = pdo->part.dev;
	struct vco_entry *entry = NULL;
	unsigned int i;

	dev->tpdo_round++;
	if (is_scanning(tpdo)) {
		/* One frame an entry, so none may replace another. */
		entry = list_empty(&tpdo->outbox.in_queue) ? vco_scanner_next(dev) : NULL;
		if (!entry)
			return;
	}

	tpdo->inhibited_until = vco_now(dev) + pdo->inhibit_time * VCO_INHIBIT_UNIT_NS;
	post(tpdo, entry ? vco_mpdo_pack(VCO_MPDO_SOURCE, vco_node_id(dev), entry) :
			   vco_pdo_pack(pdo));
	restart_event_timer(tpdo);

	for (i = 0; i < pdo->field_count; i++) {
		entry = pdo->fields[i].entry;
		if (entry && entry->hook && entry->hook->transmitted)
			entry->hook->transmitted(entry->owner, entry);
	}
}

static void became_due(struct vco_alarm *alarm)
{
	transmit(container_of(alarm, struct tpdo, due.alarm));
}

static void event_timer_elapsed(struct vco_alarm *alarm)
{
	trigger_whole(container_of(alarm, struct tpdo, event_timer.alarm));
}

/*
 * An event for the TPDOs that hold @entry, which may be NULL.
 *
 * One frame can change an entry thousands of times, and thousands of fields can
 * hold it. So each entry triggers once a round, which ends as soon as any TPDO
 * could need its trigger again.
 */
void vco_tpdo_trigger(struct vco_device *dev, struct vco_entry *entry)
{
	struct vco_pdo_field *field;

	if (!entry)
		return;
	if (!list_empty(&dev->scanning_tpdos) && vco_scanner_note(dev, entry))
		trigger(list_first_entry(&dev->scanning_tpdos, struct tpdo, in_scanning));

	if (entry->triggered_in == dev->tpdo_round)
		return;
	entry->triggered_in = dev->tpdo_round;
	hlist_for_each_entry(field, &entry->tpdo_fields, in_entry)
		if (to_tpdo(&field->pdo->part)->running)
			trigger(to_tpdo(&field->pdo->part));
}

/* The SYNC whose counter is the start value counts as the first. */
static bool completes_cycle(struct tpdo *tpdo)
{
	u8 start = tpdo->pdo.sync_start, counter = tpdo->pdo.part.dev->sync_counter;

	tpdo->counting |= !start || !counter || counter == start;
	return tpdo->counting && ++tpdo->syncs >= tpdo->pdo.type;
}

static void tpdo_sync_window_closed(struct vco_part *part)
{
	if (to_tpdo(part)->pdo.type <= VCO_PDO_CYCLIC_MAX)
		vco_outbox_cancel(&to_tpdo(part)->outbox);
}

static void tpdo_sync(struct vco_part *part)
{
	struct tpdo *tpdo = to_tpdo(part);
	u8 type = tpdo->pdo.type;

	if (!tpdo->running)
		return;

	if (type == VCO_PDO_RTR_SYNC) {
		tpdo->sample = vco_pdo_pack(&tpdo->pdo);
		tpdo->sampled = true;
	} else if (type == VCO_PDO_ACYCLIC ? tpdo->triggered :
		   type <= VCO_PDO_CYCLIC_MAX && completes_cycle(tpdo)) {
		tpdo->triggered = false;
		tpdo->syncs = 0;
		transmit(tpdo);
	}
}

static void receive_request(struct vco_inbox *inbox, const struct can_frame *frame)
{
	struct tpdo *tpdo = container_of(inbox, struct tpdo, requests);

	if (is_event_driven(tpdo))
		trigger_whole(tpdo);
	else if (tpdo->pdo.type != VCO_PDO_RTR_SYNC)
		transmit(tpdo);
	else if (tpdo->sampled)
		post(tpdo, tpdo->sample);
}

static void forget_triggers(struct tpdo *tpdo)
{
	vco_timer_stop(&tpdo->due);
	tpdo->triggered = false;
	tpdo->sampled = false;
	tpdo->counting = false;
	tpdo->syncs = 0;
	while (is_scanning(tpdo) && vco_scanner_next(tpdo->pdo.part.dev))
		;
}

static void start_or_stop(struct tpdo *tpdo)
{
	struct vco_device *dev = tpdo->pdo.part.dev;
	bool runs = vco_pdo_runs(&tpdo->pdo);

	dev->tpdo_round++;
	list_del_init(&tpdo->in_scanning);
	if (runs && is_scanning(tpdo))
		list_add_tail(&tpdo->in_scanning, &dev->scanning_tpdos);

	if (runs != tpdo->running) {
		tpdo->running = runs;
		forget_triggers(tpdo);
		vco_outbox_cancel(&tpdo->outbox);
		restart_event_timer(tpdo);
	}
	if (runs && !(tpdo->pdo.cob_id & VCO_COB_NO_RTR))
		vco_inbox_open(&tpdo->requests, CAN_RTR_FLAG | vco_cob_can_id(tpdo->pdo.cob_id));
	else
		vco_inbox_close(&tpdo->requests);
}

static bool is_quiet(const struct vco_pdo *pdo)
{
	unsigned int i;

	for (i = 0; i < pdo->field_count; i++) {
		const struct vco_entry *entry = pdo->fields[i].entry;

		if (!entry || !entry->hook || !entry->hook->is_quiet ||
		    !entry->hook->is_quiet(entry->owner))
			return false;
	}
	return pdo->field_count;
}

static void tpdo_state_changed(struct vco_part *part)
{
	struct tpdo *tpdo = to_tpdo(part);

	start_or_stop(tpdo);
	if (tpdo->running && !is_quiet(&tpdo->pdo))
		trigger_whole(tpdo);
}

static void parameter_changed(struct vco_pdo *pdo, u8 sub)
{
	struct tpdo *tpdo = to_tpdo(&pdo->part);

	start_or_stop(tpdo);
	if (sub == VCO_PDO_TYPE)
		forget_triggers(tpdo);
	if (sub == VCO_PDO_TYPE || sub == VCO_PDO_EVENT_TIMER)
		restart_event_timer(tpdo);
}

static void tpdo_connect(struct vco_part *part)
{
	struct tpdo *tpdo = to_tpdo(part);

	vco_pdo_load(&tpdo->pdo);
	tpdo->inhibited_until = 0;
}

static int add_one(struct vco_device *dev, u16 index)
{
	static const struct vco_part_ops ops = {
		.connect = tpdo_connect, .state_changed = tpdo_state_changed, .sync = tpdo_sync,
		.sync_window_closed = tpdo_sync_window_closed,
	};
	struct tpdo *tpdo = vco_part_add(dev, sizeof(*tpdo), &ops);

	if (!tpdo)
		return -ENOMEM;
	INIT_LIST_HEAD(&tpdo->in_scanning);
	vco_outbox_init(dev, &tpdo->outbox, frame_taken);
	vco_inbox_init(dev, &tpdo->requests, receive_request);
	vco_timer_init(dev, &tpdo->event_timer, event_timer_elapsed);
	vco_timer_init(dev, &tpdo->due, became_due);
	return vco_pdo_init(&tpdo->pdo, index, VCO_TPDO, parameter_changed);
}

int vco_tpdo_add(struct vco_device *dev)
{
	return vco_pdo_add_each(dev, VCO_OBJ_TPDO_COMMUNICATION, add_one);
}
