/* SPDX-License-Identifier: GPL-2.0 */
/* What transmit and receive PDOs share: their parameters and their mapping. */
#ifndef VCO_CANOPEN_PDO_H
#define VCO_CANOPEN_PDO_H

#include "private.h"

struct vco_pdo_field {
	struct vco_entry *entry;	/* NULL for a dummy */
	u8 bits;
	struct vco_pdo *pdo;		/* from here on, a TPDO's */
	struct hlist_node in_entry;
};

/* The parameters in force, which the dictionary's may be ahead of until a reset. */
struct vco_pdo {
	struct vco_part part;
	u16 index;			/* of the communication parameter */
	u16 direction;			/* VCO_TPDO or VCO_RPDO */
	void (*parameter_changed)(struct vco_pdo *pdo, u8 sub);

	u32 cob_id;
	u8 type, sync_start;
	u8 multiplexing;		/* VCO_MPDO_SOURCE, VCO_MPDO_DESTINATION or 0 */
	u16 inhibit_time, event_time;
	u8 length;			/* in bytes */
	u8 field_count, field_room;
	struct vco_pdo_field *fields;

	bool has_last;
	u64 last;			/* the data that pdo_freeze repeats */
};

bool vco_pdo_exists(const struct vco_od *od, u16 index);
int vco_pdo_add_each(struct vco_device *dev, u16 first,
		     int (*add)(struct vco_device *dev, u16 index));
int vco_pdo_init(struct vco_pdo *pdo, u16 index, u16 direction,
		 void (*parameter_changed)(struct vco_pdo *pdo, u8 sub));
void vco_pdo_load(struct vco_pdo *pdo);
u64 vco_pdo_bits_of(const struct vco_entry *entry);
u64 vco_pdo_pack(const struct vco_pdo *pdo);
void vco_pdo_unpack(const struct vco_pdo *pdo, u64 data);
const struct vco_rule *vco_pdo_fault(struct vco_pdo *pdo, enum vco_fault_id id);
bool vco_pdo_inject(struct vco_pdo *pdo, struct can_frame *frame);

static inline bool vco_pdo_runs(const struct vco_pdo *pdo)
{
	return pdo->part.dev->state == VCO_OPERATIONAL && !(pdo->cob_id & VCO_COB_INVALID) &&
	       vco_cob_can_id(pdo->cob_id) != VCO_ID_NMT && pdo->length;
}

/*
 * Whatever a file says, a PDO does not reconfigure a service: its own fields
 * could shift under it, and one SYNC could store everything thousands of times.
 */
static inline bool vco_pdo_may_write(const struct vco_entry *entry)
{
	return (entry->flags & VCO_WRITABLE) &&
	       (entry->index >= VCO_AREA_MANUFACTURER || !entry->hook);
}

/* mpdo.c */
u64 vco_mpdo_pack(u8 multiplexing, u8 node_id, const struct vco_entry *entry);
bool vco_mpdo_receive(const struct vco_pdo *pdo, u64 data);
void vco_scanner_join(struct vco_device *dev, struct list_head *tpdo);
struct list_head *vco_scanner_note(struct vco_device *dev, struct vco_entry *entry);
void vco_scanner_note_all(struct vco_device *dev);
struct vco_entry *vco_scanner_next(struct vco_device *dev);

#endif
