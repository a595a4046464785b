// SPDX-License-Identifier: GPL-2.0
/* Transmit PDOs. */

#include "../base/compat.h"
#include "pdo.h"

#define TRANSMIT_EFFORT	16
#define FIELD_EFFORT	4

struct tpdo {
	struct vco_pdo pdo;
	struct list_head in_scanning;
	struct vco_tx_slot tx_slot;
	struct vco_rx_filter requests;
	struct vco_dev_timer event_timer;
	/* Gathers the triggers of one instant, and waits out the inhibit time. */
	struct vco_dev_timer due;
	ktime_t inhibited_until;
	bool running;
	bool triggered;		/* acyclic: goes out with the next SYNC */
	u8 syncs;		/* cyclic: SYNCs since it last went out */
	bool counting;		/* cyclic: the SYNC start value has come */
	bool sampled;		/* on request, synchronous: @sample holds data */
	u64 sample;
};

static struct tpdo *tpdo_of(struct vco_part *part)
{
	return container_of(part, struct tpdo, pdo.part);
}

static bool tpdo_is_event_driven(const struct tpdo *tpdo)
{
	return tpdo->pdo.type >= VCO_PDO_EVENT_VENDOR;
}

static bool tpdo_is_scanning(const struct tpdo *tpdo)
{
	return tpdo->pdo.multiplexing == VCO_MPDO_SOURCE;
}

static void tpdo_restart_event_timer(struct tpdo *tpdo)
{
	bool runs = tpdo->running && tpdo_is_event_driven(tpdo);

	vco_dev_timer_after_ms(&tpdo->event_timer, runs ? tpdo->pdo.event_time : 0);
}

static void tpdo_trigger(struct tpdo *tpdo)
{
	if (!tpdo_is_event_driven(tpdo))
		tpdo->triggered = true;
	else if (!vco_timer_is_set(&tpdo->due.base))
		vco_dev_timer_at(&tpdo->due, tpdo->inhibited_until);
}

/* For an event other than a change. */
static void tpdo_trigger_whole(struct tpdo *tpdo)
{
	struct vco_device *dev = tpdo->pdo.part.dev;

	if (tpdo_is_scanning(tpdo) && (dev->quirks & VCO_QUIRK_SCANS_UNCHANGED)) {
		vco_scanner_note_all(dev);
		/* The list may be empty for now, and then no transmission does this. */
		tpdo_restart_event_timer(tpdo);
	}
	tpdo_trigger(tpdo);
}

static void tpdo_frame_taken(struct vco_tx_slot *tx_slot)
{
	struct tpdo *tpdo = container_of(tx_slot, struct tpdo, tx_slot);

	if (tpdo_is_scanning(tpdo))
		tpdo_trigger(tpdo);
}

static void tpdo_post(struct tpdo *tpdo, u64 data)
{
	struct vco_pdo *pdo = &tpdo->pdo;
	struct can_frame frame = { .len = pdo->length };

	put_unaligned_le64(data, frame.data);
	if (vco_pdo_inject(pdo, &frame))
		vco_tx_slot_post_late(&tpdo->tx_slot, vco_pdo_fault(pdo, VCO_FAULT_PDO_DELAY),
				      vco_cob_can_id(pdo->cob_id), frame.data, frame.len);
	/* A scan goes on past a frame that is lost or held back. */
	if (list_empty(&tpdo->tx_slot.in_queue))
		tpdo_frame_taken(&tpdo->tx_slot);
}

static void tpdo_transmit(struct tpdo *tpdo)
{
	struct vco_pdo *pdo = &tpdo->pdo;
	struct vco_device *dev = pdo->part.dev;
	struct vco_entry *entry = NULL;
	unsigned int i;

	vco_spend(dev->timer_queue, TRANSMIT_EFFORT + pdo->field_count * FIELD_EFFORT);
	dev->tpdo_round++;
	if (tpdo_is_scanning(tpdo)) {
		/* One frame an entry, so none may replace another. */
		entry = list_empty(&tpdo->tx_slot.in_queue) ? vco_scanner_next(dev) : NULL;
		if (!entry)
			return;
	}

	tpdo->inhibited_until = vco_now(dev) + pdo->inhibit_time * VCO_INHIBIT_UNIT_NS;
	tpdo_post(tpdo, entry ? vco_mpdo_pack(VCO_MPDO_SOURCE, vco_node_id(dev), entry) :
				vco_pdo_pack(pdo));
	tpdo_restart_event_timer(tpdo);

	for (i = 0; i < pdo->field_count; i++) {
		entry = pdo->fields[i].entry;
		if (entry && entry->hook && entry->hook->transmitted)
			entry->hook->transmitted(entry->owner, entry);
	}
}

static void tpdo_became_due(struct vco_timer *timer)
{
	tpdo_transmit(container_of(timer, struct tpdo, due.base));
}

static void tpdo_event_timer_elapsed(struct vco_timer *timer)
{
	tpdo_trigger_whole(container_of(timer, struct tpdo, event_timer.base));
}

/*
 * One frame can change an entry thousands of times, and thousands of fields can
 * hold it. So each entry triggers once a round, which ends as soon as any TPDO
 * could need its trigger again.
 */
void vco_tpdo_trigger(struct vco_device *dev, struct vco_entry *entry)
{
	struct vco_pdo_field *field;
	struct list_head *scanning;

	if (!entry)
		return;
	scanning = dev->scanner ? vco_scanner_note(dev, entry) : NULL;
	if (scanning)
		tpdo_trigger(list_entry(scanning, struct tpdo, in_scanning));

	if (entry->triggered_in == dev->tpdo_round)
		return;
	entry->triggered_in = dev->tpdo_round;
	hlist_for_each_entry(field, &entry->tpdo_fields, in_entry) {
		vco_spend(dev->timer_queue, FIELD_EFFORT);
		if (tpdo_of(&field->pdo->part)->running)
			tpdo_trigger(tpdo_of(&field->pdo->part));
	}
}

/* The SYNC whose counter is the start value counts as the first. */
static bool tpdo_completes_cycle(struct tpdo *tpdo)
{
	u8 start = tpdo->pdo.sync_start, counter = tpdo->pdo.part.dev->sync_counter;

	tpdo->counting |= !start || !counter || counter == start;
	return tpdo->counting && ++tpdo->syncs >= tpdo->pdo.type;
}

static void tpdo_sync_window_closed(struct vco_part *part)
{
	if (tpdo_of(part)->pdo.type <= VCO_PDO_CYCLIC_MAX)
		vco_tx_slot_cancel(&tpdo_of(part)->tx_slot);
}

static void tpdo_sync(struct vco_part *part)
{
	struct tpdo *tpdo = tpdo_of(part);
	u8 type = tpdo->pdo.type;

	if (!tpdo->running)
		return;

	if (type == VCO_PDO_RTR_SYNC) {
		vco_spend(part->dev->timer_queue, tpdo->pdo.field_count * FIELD_EFFORT);
		tpdo->sample = vco_pdo_pack(&tpdo->pdo);
		tpdo->sampled = true;
	} else if (type == VCO_PDO_ACYCLIC ? tpdo->triggered :
		   type <= VCO_PDO_CYCLIC_MAX && tpdo_completes_cycle(tpdo)) {
		tpdo->triggered = false;
		tpdo->syncs = 0;
		tpdo_transmit(tpdo);
	}
}

static void tpdo_receive_request(struct vco_rx_filter *rx_filter, const struct can_frame *frame)
{
	struct tpdo *tpdo = container_of(rx_filter, struct tpdo, requests);

	if (tpdo_is_event_driven(tpdo))
		tpdo_trigger_whole(tpdo);
	else if (tpdo->pdo.type != VCO_PDO_RTR_SYNC)
		tpdo_transmit(tpdo);
	else if (tpdo->sampled)
		tpdo_post(tpdo, tpdo->sample);
}

static void tpdo_forget_triggers(struct tpdo *tpdo)
{
	vco_dev_timer_stop(&tpdo->due);
	tpdo->triggered = false;
	tpdo->sampled = false;
	tpdo->counting = false;
	tpdo->syncs = 0;
	while (tpdo_is_scanning(tpdo) && vco_scanner_next(tpdo->pdo.part.dev))
		;
}

static void tpdo_start_or_stop(struct tpdo *tpdo)
{
	struct vco_device *dev = tpdo->pdo.part.dev;
	bool runs = vco_pdo_runs(&tpdo->pdo);

	dev->tpdo_round++;
	list_del_init(&tpdo->in_scanning);
	if (runs && tpdo_is_scanning(tpdo))
		vco_scanner_join(dev, &tpdo->in_scanning);

	if (runs != tpdo->running) {
		tpdo->running = runs;
		tpdo_forget_triggers(tpdo);
		vco_tx_slot_cancel(&tpdo->tx_slot);
		tpdo_restart_event_timer(tpdo);
	}
	if (runs && !(tpdo->pdo.cob_id & VCO_COB_NO_RTR))
		vco_rx_filter_open(&tpdo->requests,
				   CAN_RTR_FLAG | vco_cob_can_id(tpdo->pdo.cob_id));
	else
		vco_rx_filter_close(&tpdo->requests);
}

static bool tpdo_is_quiet(const struct vco_pdo *pdo)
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
	struct tpdo *tpdo = tpdo_of(part);

	tpdo_start_or_stop(tpdo);
	if (tpdo->running && !tpdo_is_quiet(&tpdo->pdo))
		tpdo_trigger_whole(tpdo);
}

static void tpdo_parameter_changed(struct vco_pdo *pdo, u8 sub)
{
	struct tpdo *tpdo = tpdo_of(&pdo->part);

	tpdo_start_or_stop(tpdo);
	if (sub == VCO_PDO_TYPE)
		tpdo_forget_triggers(tpdo);
	if (sub == VCO_PDO_TYPE || sub == VCO_PDO_EVENT_TIMER)
		tpdo_restart_event_timer(tpdo);
}

static void tpdo_connect(struct vco_part *part)
{
	struct tpdo *tpdo = tpdo_of(part);

	vco_pdo_load(&tpdo->pdo);
	tpdo->inhibited_until = 0;
}

static int tpdo_add_one(struct vco_device *dev, u16 index)
{
	static const struct vco_part_ops ops = {
		.connect = tpdo_connect, .state_changed = tpdo_state_changed, .sync = tpdo_sync,
		.sync_window_closed = tpdo_sync_window_closed,
	};
	struct tpdo *tpdo = vco_part_add(dev, sizeof(*tpdo), &ops);

	if (!tpdo)
		return -ENOMEM;
	INIT_LIST_HEAD(&tpdo->in_scanning);
	vco_tx_slot_init(dev, &tpdo->tx_slot, tpdo_frame_taken);
	vco_rx_filter_init(dev, &tpdo->requests, tpdo_receive_request);
	vco_dev_timer_init(dev, &tpdo->event_timer, tpdo_event_timer_elapsed);
	vco_dev_timer_init(dev, &tpdo->due, tpdo_became_due);
	return vco_pdo_init(&tpdo->pdo, index, VCO_TPDO, tpdo_parameter_changed);
}

int vco_tpdo_add(struct vco_device *dev)
{
	return vco_pdo_add_each(dev, VCO_OBJ_TPDO_COMMUNICATION, tpdo_add_one);
}
