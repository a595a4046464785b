// SPDX-License-Identifier: GPL-2.0
/* Multiplexed PDOs: their frames, the scanner list and the dispatcher list. */

#include <linux/bitfield.h>
#include <linux/kfifo.h>

#include "pdo.h"

#define FRAME_NODE_ID		GENMASK_ULL(6, 0)
#define FRAME_TO_DESTINATION	BIT_ULL(7)
#define FRAME_INDEX		GENMASK_ULL(23, 8)
#define FRAME_SUB		GENMASK_ULL(31, 24)
#define FRAME_VALUE		GENMASK_ULL(63, 32)

#define ALL_NODES		0

#define SCANNER_COUNT		GENMASK_ULL(31, 24)
#define SCANNER_INDEX		GENMASK_ULL(23, 8)
#define SCANNER_SUB		GENMASK_ULL(7, 0)

#define DISPATCHER_COUNT	GENMASK_ULL(63, 56)
#define DISPATCHER_LOCAL_INDEX	GENMASK_ULL(55, 40)
#define DISPATCHER_LOCAL_SUB	GENMASK_ULL(39, 32)
#define DISPATCHER_INDEX	GENMASK_ULL(31, 16)
#define DISPATCHER_SUB		GENMASK_ULL(15, 8)
#define DISPATCHER_NODE_ID	GENMASK_ULL(7, 0)

/* Changed entries that can wait for the wire. Beyond that a change is not sent. */
#define BACKLOG			256

#define ITEM_EFFORT		256

struct vco_scanner {
	struct vco_part part;
	/* Brings the entries' VCO_SCANNED in line with the list. */
	struct vco_job job;
	struct vco_span unmarked, list;
	struct list_head tpdos;		/* those that scan, while they run */
	DECLARE_KFIFO(backlog, struct vco_entry *, BACKLOG);
};

u64 vco_mpdo_pack(u8 multiplexing, u8 node_id, const struct vco_entry *entry)
{
	return (multiplexing == VCO_MPDO_DESTINATION ? FRAME_TO_DESTINATION : 0) |
	       FIELD_PREP(FRAME_NODE_ID, node_id) | FIELD_PREP(FRAME_INDEX, entry->index) |
	       FIELD_PREP(FRAME_SUB, entry->sub) | FIELD_PREP(FRAME_VALUE, vco_pdo_bits_of(entry));
}

/* A list item covers @count sub-indices from @first. Masters also write 0 for one. */
static bool mpdo_covers(u8 first, u8 count, u8 sub)
{
	return sub >= first && sub - first < (count ?: 1);
}

static u64 mpdo_item_of(const struct vco_entry *entry)
{
	return entry->sub && vco_entry_is_number(entry) ? entry->present.number : 0;
}

static struct vco_entry *mpdo_dispatch(struct vco_device *dev, u8 node_id, u16 index, u8 sub)
{
	struct vco_od *od = &dev->od;
	struct vco_entry *entry;

	vco_od_for_each(entry, od, VCO_OBJ_DISPATCHER, VCO_AREA_MANUFACTURER) {
		u64 item = mpdo_item_of(entry);
		u8 first = FIELD_GET(DISPATCHER_SUB, item);

		vco_spend(dev->timer_queue, 1);
		if (item && FIELD_GET(DISPATCHER_NODE_ID, item) == node_id &&
		    FIELD_GET(DISPATCHER_INDEX, item) == index &&
		    mpdo_covers(first, FIELD_GET(DISPATCHER_COUNT, item), sub))
			return vco_od_find(od, FIELD_GET(DISPATCHER_LOCAL_INDEX, item),
					   FIELD_GET(DISPATCHER_LOCAL_SUB, item) + sub - first);
	}
	return NULL;
}

/* Returns false if the frame is addressed to an entry that cannot take it. */
bool vco_mpdo_receive(const struct vco_pdo *pdo, u64 data)
{
	__le32 value = cpu_to_le32(FIELD_GET(FRAME_VALUE, data));
	bool to_destination = data & FRAME_TO_DESTINATION;
	u8 node_id = FIELD_GET(FRAME_NODE_ID, data);
	u16 index = FIELD_GET(FRAME_INDEX, data);
	u8 sub = FIELD_GET(FRAME_SUB, data);
	struct vco_device *dev = pdo->part.dev;
	struct vco_entry *entry;

	if (pdo->multiplexing != (to_destination ? VCO_MPDO_DESTINATION : VCO_MPDO_SOURCE) ||
	    (to_destination && node_id != ALL_NODES && node_id != vco_node_id(dev)))
		return true;

	entry = to_destination ? vco_od_find(&dev->od, index, sub) :
				 mpdo_dispatch(dev, node_id, index, sub);
	if (!entry || !(entry->flags & VCO_RPDO) || !vco_pdo_may_write(entry) ||
	    entry->size > sizeof(value))
		return !to_destination;
	vco_access_write(dev, entry, VCO_BY_PDO, (u8 *)&value, entry->size);
	return true;
}

static void mpdo_unmark(struct vco_device *dev, struct vco_entry *entry)
{
	entry->flags &= ~VCO_SCANNED;
}

static void mpdo_mark(struct vco_device *dev, struct vco_entry *listed)
{
	u64 item = mpdo_item_of(listed);
	u16 index = FIELD_GET(SCANNER_INDEX, item);
	struct vco_entry *entry;

	if (!item)
		return;
	vco_spend(dev->timer_queue, ITEM_EFFORT);
	vco_od_for_each(entry, &dev->od, index, index + 1)
		if (entry->size <= sizeof(u32) &&
		    mpdo_covers(FIELD_GET(SCANNER_SUB, item), FIELD_GET(SCANNER_COUNT, item),
				entry->sub))
			entry->flags |= VCO_SCANNED;
}

static bool mpdo_scanner_step(struct vco_job *job, u64 limit)
{
	struct vco_scanner *scanner = container_of(job, struct vco_scanner, job);

	return vco_visit_entries(scanner->part.dev, &scanner->unmarked, limit, mpdo_unmark) &&
	       vco_visit_entries(scanner->part.dev, &scanner->list, limit, mpdo_mark);
}

/* For a TPDO that scans, and begins to run. */
void vco_scanner_join(struct vco_device *dev, struct list_head *tpdo)
{
	if (dev->scanner)
		list_add_tail(tpdo, &dev->scanner->tpdos);
}

/* Returns the TPDO that now has the entry to send, or NULL. Needs a scanner. */
struct list_head *vco_scanner_note(struct vco_device *dev, struct vco_entry *entry)
{
	struct vco_scanner *scanner = dev->scanner;

	if (list_empty(&scanner->tpdos) ||
	    (entry->flags & (VCO_SCANNED | VCO_MPDO_WAITING)) != VCO_SCANNED ||
	    !kfifo_put(&scanner->backlog, entry))
		return NULL;
	entry->flags |= VCO_MPDO_WAITING;
	return scanner->tpdos.next;
}

void vco_scanner_note_all(struct vco_device *dev)
{
	struct vco_entry *entry;

	if (!dev->scanner)
		return;
	vco_od_for_each(entry, &dev->od, 0, VCO_AREA_END)
		vco_scanner_note(dev, entry);
}

/* The entry that has waited longest, or NULL. */
struct vco_entry *vco_scanner_next(struct vco_device *dev)
{
	struct vco_entry *entry;

	if (!dev->scanner || !kfifo_get(&dev->scanner->backlog, &entry))
		return NULL;
	entry->flags &= ~VCO_MPDO_WAITING;
	return entry;
}

static void mpdo_scanner_connect(struct vco_part *part)
{
	struct vco_device *dev = part->dev;

	vco_jobs_finish(dev->timer_queue);
	dev->scanner->unmarked = vco_od_span(&dev->od, 0, VCO_AREA_END);
	dev->scanner->list = vco_od_span(&dev->od, VCO_OBJ_SCANNER, VCO_OBJ_DISPATCHER);
	vco_job_start(dev->timer_queue, &dev->scanner->job);
}

static void mpdo_list_written(void *owner, struct vco_entry *entry)
{
	mpdo_scanner_connect(owner);
}

int vco_scanner_add(struct vco_device *dev)
{
	static const struct vco_part_ops ops = { .connect = mpdo_scanner_connect };
	static const struct vco_hook hook = { .written = mpdo_list_written };
	struct vco_span list = vco_od_span(&dev->od, VCO_OBJ_SCANNER, VCO_OBJ_DISPATCHER);

	if (list.next == list.end)
		return 0;
	dev->scanner = vco_part_new(dev, struct vco_scanner, &ops);
	if (!dev->scanner)
		return -ENOMEM;

	dev->scanner->job.step = mpdo_scanner_step;
	INIT_LIST_HEAD(&dev->scanner->tpdos);
	INIT_KFIFO(dev->scanner->backlog);
	vco_od_hook(&dev->od, VCO_OBJ_SCANNER, VCO_OBJ_DISPATCHER, &hook, &dev->scanner->part);
	return 0;
}
