// SPDX-License-Identifier: GPL-2.0
/* What transmit and receive PDOs share: their parameters and their mapping. */

#include <linux/bitfield.h>
#include <linux/math.h>
#include <linux/minmax.h>

#include "../base/compat.h"
#include "pdo.h"

#define MAPPING_INDEX	GENMASK(31, 16)
#define MAPPING_SUB	GENMASK(15, 8)
#define MAPPING_BITS	GENMASK(7, 0)

#define MPDO_BITS	32

/* Of the searches in the dictionary, for each field and for each parameter. */
#define LOAD_EFFORT	64
/* A profile may act on each field. */
#define UNPACK_EFFORT	64

static struct vco_od *pdo_od_of(const struct vco_pdo *pdo)
{
	return &pdo->part.dev->od;
}

static u32 pdo_parameter(const struct vco_pdo *pdo, u8 sub, u32 otherwise)
{
	return vco_od_get(pdo_od_of(pdo), pdo->index, sub, otherwise);
}

static u32 pdo_mapping(const struct vco_pdo *pdo, u8 sub)
{
	return vco_od_get(pdo_od_of(pdo), pdo->index + VCO_MAPPING_OFFSET, sub, 0);
}

static bool pdo_is_writable(const struct vco_pdo *pdo, u16 index, u8 sub)
{
	const struct vco_entry *entry = vco_od_number(pdo_od_of(pdo), index, sub);

	return entry && (entry->flags & VCO_WRITABLE);
}

static bool pdo_changes_live(const struct vco_pdo *pdo)
{
	return pdo->part.dev->quirks & VCO_QUIRK_LIVE_PDOS;
}

static bool pdo_minds_validity(const struct vco_pdo *pdo)
{
	return !pdo_changes_live(pdo) && !pdo->part.dev->has_lax_pdos;
}

/* Whether a master has yet to invalidate it. With a fixed COB-ID it never could. */
static bool pdo_is_locked(const struct vco_pdo *pdo)
{
	return !(pdo_parameter(pdo, VCO_PDO_COB_ID, VCO_COB_INVALID) & VCO_COB_INVALID) &&
	       pdo_is_writable(pdo, pdo->index, VCO_PDO_COB_ID) && pdo_minds_validity(pdo);
}

static bool pdo_is_dummy(u16 index, u8 sub)
{
	return index < VCO_TYPES && vco_type_size(index) && !sub;
}

/* Turns a mapping entry into a field, if it can work at all, or gives the abort code. */
static u32 pdo_resolve(const struct vco_pdo *pdo, u32 value, struct vco_pdo_field *field)
{
	u16 index = FIELD_GET(MAPPING_INDEX, value);
	u8 sub = FIELD_GET(MAPPING_SUB, value);
	u32 size;

	field->bits = FIELD_GET(MAPPING_BITS, value);
	field->entry = NULL;
	if (!pdo_is_dummy(index, sub) && vco_od_lookup(pdo_od_of(pdo), index, sub, &field->entry))
		return VCO_ABORT_NO_OBJECT;
	if (field->entry && !vco_entry_is_number(field->entry) && field->bits % BITS_PER_BYTE)
		return VCO_ABORT_NOT_MAPPABLE;

	size = field->entry ? field->entry->size : vco_type_size(index);
	return field->bits && field->bits <= size * BITS_PER_BYTE ? 0 : VCO_ABORT_NOT_MAPPABLE;
}

/* A master gets less freedom than the device's own defaults. */
static u32 pdo_resolve_for_master(const struct vco_pdo *pdo, u32 value, struct vco_pdo_field *field)
{
	const struct vco_device *dev = pdo->part.dev;
	u32 abort = pdo_resolve(pdo, value, field);
	u8 type;

	if (abort)
		return pdo_changes_live(pdo) ? VCO_ABORT_NOT_MAPPABLE : abort;

	type = field->entry ? field->entry->type : FIELD_GET(MAPPING_INDEX, value);
	if (!field->entry && !(pdo->direction == VCO_RPDO && (dev->dummies & BIT(type))))
		return VCO_ABORT_NO_OBJECT;
	if (field->entry && !(field->entry->flags & pdo->direction))
		return VCO_ABORT_NOT_MAPPABLE;

	if (field->bits == (type == VCO_BOOL ? 1 : vco_type_size(type) * BITS_PER_BYTE))
		return 0;
	return dev->granularity && !(field->bits % dev->granularity) ? 0 : VCO_ABORT_NOT_MAPPABLE;
}

static u8 pdo_multiplexing_of(const struct vco_pdo *pdo, u64 count)
{
	bool multiplexed = count == VCO_MPDO_SOURCE || count == VCO_MPDO_DESTINATION;

	return multiplexed && (pdo->part.dev->features & VCO_HAS_MPDO) ? count : 0;
}

/* Of multiplexed PDOs, only one that sends to a destination has a mapped entry. */
static u64 pdo_fields_of(const struct vco_pdo *pdo, u64 count)
{
	if (!pdo_multiplexing_of(pdo, count))
		return count;
	return count == VCO_MPDO_DESTINATION && pdo->direction == VCO_TPDO;
}

static u32 pdo_check_count(const struct vco_pdo *pdo, u64 count,
			   u32 (*resolver)(const struct vco_pdo *pdo, u32 value,
					   struct vco_pdo_field *field))
{
	bool multiplexed = pdo_multiplexing_of(pdo, count);
	struct vco_pdo_field field;
	unsigned int sub, bits = 0;

	if (pdo_fields_of(pdo, count) > pdo->field_room)
		return VCO_ABORT_PDO_LENGTH;

	for (sub = 1; sub <= pdo_fields_of(pdo, count); sub++) {
		u32 abort = resolver(pdo, pdo_mapping(pdo, sub), &field);

		if (abort)
			return abort;
		if (multiplexed && !field.entry)
			return VCO_ABORT_NOT_MAPPABLE;
		bits += field.bits;
	}
	return bits > (multiplexed ? MPDO_BITS : VCO_PDO_BITS) ? VCO_ABORT_PDO_LENGTH : 0;
}

static void pdo_link_fields(struct vco_pdo *pdo)
{
	struct vco_pdo_field *field;

	for (field = pdo->fields; field < pdo->fields + pdo->field_count; field++) {
		field->pdo = pdo;
		if (field->entry && pdo->direction == VCO_TPDO)
			hlist_add_head(&field->in_entry, &field->entry->tpdo_fields);
	}
}

static void pdo_load_mapping(struct vco_pdo *pdo)
{
	unsigned int i, bits = 0;
	u32 count = pdo_mapping(pdo, 0);

	for (i = 0; i < pdo->field_count; i++)
		hlist_del_init(&pdo->fields[i].in_entry);

	if (pdo_check_count(pdo, count, pdo_resolve))
		count = 0;
	pdo->multiplexing = pdo_multiplexing_of(pdo, count);
	pdo->field_count = pdo_fields_of(pdo, count);
	for (i = 0; i < pdo->field_count; i++) {
		pdo_resolve(pdo, pdo_mapping(pdo, i + 1), &pdo->fields[i]);
		bits += pdo->fields[i].bits;
	}
	pdo->length = pdo->multiplexing ? CAN_MAX_DLEN : DIV_ROUND_UP(bits, BITS_PER_BYTE);
	pdo_link_fields(pdo);
}

/* Puts the dictionary's parameters in force. */
void vco_pdo_load(struct vco_pdo *pdo)
{
	pdo->has_last = false;
	pdo->cob_id = pdo_parameter(pdo, VCO_PDO_COB_ID, VCO_COB_INVALID);
	pdo->type = pdo_parameter(pdo, VCO_PDO_TYPE, VCO_PDO_EVENT_PROFILE);
	pdo->inhibit_time = pdo_parameter(pdo, VCO_PDO_INHIBIT_TIME, 0);
	pdo->event_time = pdo_parameter(pdo, VCO_PDO_EVENT_TIMER, 0);
	pdo->sync_start = pdo_parameter(pdo, VCO_PDO_SYNC_START, 0);
	pdo_load_mapping(pdo);
	vco_spend(pdo->part.dev->timer_queue, (pdo->field_room + VCO_PDO_SYNC_START) * LOAD_EFFORT);
	/* CiA 301 has multiplexed PDOs as events only. */
	if (pdo->multiplexing)
		pdo->type = VCO_PDO_EVENT_VENDOR;
}

static bool pdo_type_exists(const struct vco_pdo *pdo, u64 type)
{
	return type <= VCO_PDO_CYCLIC_MAX ||
	       type >= (pdo->direction == VCO_TPDO ? VCO_PDO_RTR_SYNC : VCO_PDO_EVENT_VENDOR);
}

/* Counts from 0. */
static unsigned int pdo_number_of(const struct vco_pdo *pdo)
{
	return pdo->index % VCO_PDOS_MAX;
}

/* Turns a COB-ID that asks for the default into that. */
static u32 pdo_meant_cob_id(const struct vco_pdo *pdo, u32 value)
{
	if (value || !pdo_changes_live(pdo) || pdo_number_of(pdo) >= VCO_PREDEFINED_PDOS)
		return value;
	return (pdo->direction == VCO_TPDO ? VCO_ID_TPDO1 : VCO_ID_RPDO1) +
	       pdo_number_of(pdo) * VCO_ID_NEXT_PDO + vco_node_id(pdo->part.dev);
}

static u32 pdo_cob_id_check(const struct vco_pdo *pdo, u32 old, u32 new)
{
	return vco_cob_check(pdo->part.dev, old, !(old & VCO_COB_INVALID) &&
			     pdo_minds_validity(pdo),
			     pdo_meant_cob_id(pdo, new), !(new & VCO_COB_INVALID));
}

static u32 pdo_parameter_check(void *owner, const struct vco_entry *entry, u64 value)
{
	struct vco_pdo *pdo = owner;

	switch (entry->sub) {
	case VCO_PDO_COB_ID:
		return pdo_cob_id_check(pdo, entry->present.number, value);
	case VCO_PDO_TYPE:
		return pdo_type_exists(pdo, value) ? 0 : VCO_ABORT_VALUE;
	case VCO_PDO_SYNC_START:
		if (value > VCO_PDO_CYCLIC_MAX)
			return VCO_ABORT_VALUE;
		fallthrough;
	case VCO_PDO_INHIBIT_TIME:
		return pdo_is_locked(pdo) && value != entry->present.number ? VCO_ABORT_VALUE : 0;
	default:
		return 0;
	}
}

static void pdo_parameter_written(void *owner, struct vco_entry *entry)
{
	struct vco_pdo *pdo = owner;

	if (entry->sub == VCO_PDO_COB_ID)
		vco_entry_set(entry, pdo_meant_cob_id(pdo, entry->present.number));
	vco_pdo_load(pdo);
	pdo->parameter_changed(pdo, entry->sub);
}

/* The order of CiA 301: invalidate, zero the count, write entries, set the count. */
static u32 pdo_mapping_check(void *owner, const struct vco_entry *entry, u64 value)
{
	struct vco_pdo *pdo = owner;
	bool in_use = entry->sub && pdo_mapping(pdo, 0) && pdo_is_writable(pdo, entry->index, 0);
	struct vco_pdo_field field;

	if (pdo_changes_live(pdo) && (in_use || pdo->part.dev->state != VCO_PRE_OPERATIONAL))
		return VCO_ABORT_STATE;
	if (in_use || pdo_is_locked(pdo))
		return VCO_ABORT_UNSUPPORTED;
	if (!entry->sub)
		return pdo_check_count(pdo, value, pdo_resolve_for_master);
	/* Masters clear the entries that they do not use. */
	return value ? pdo_resolve_for_master(pdo, value, &field) : 0;
}

static void pdo_mapping_written(void *owner, struct vco_entry *entry)
{
	struct vco_pdo *pdo = owner;

	vco_pdo_load(pdo);
	pdo->parameter_changed(pdo, VCO_PDO_COB_ID);
}

/* Whether the communication parameter @index is there, with a COB-ID and a mapping. */
bool vco_pdo_exists(const struct vco_od *od, u16 index)
{
	return vco_od_number(od, index, VCO_PDO_COB_ID) &&
	       vco_od_number(od, index + VCO_MAPPING_OFFSET, 0);
}

/* Calls @add for each PDO, with the index of its communication parameter from @first on. */
int vco_pdo_add_each(struct vco_device *dev, u16 first,
		     int (*add)(struct vco_device *dev, u16 index))
{
	struct vco_entry *entry;

	vco_od_for_each(entry, &dev->od, first, first + VCO_PDOS_MAX) {
		int err;

		if (entry->sub != VCO_PDO_COB_ID || !vco_pdo_exists(&dev->od, entry->index))
			continue;
		err = add(dev, entry->index);
		if (err)
			return err;
	}
	return 0;
}

int vco_pdo_init(struct vco_pdo *pdo, u16 index, u16 direction,
		 void (*parameter_changed)(struct vco_pdo *pdo, u8 sub))
{
	static const struct vco_hook parameter_hook = {
		.check = pdo_parameter_check, .written = pdo_parameter_written,
	};
	static const struct vco_hook mapping_hook = {
		.check = pdo_mapping_check, .written = pdo_mapping_written,
	};
	u16 mapping_index = index + VCO_MAPPING_OFFSET;
	struct vco_entry *first;

	pdo->index = index;
	pdo->direction = direction;
	pdo->parameter_changed = parameter_changed;
	vco_od_hook(pdo_od_of(pdo), index, index + 1, &parameter_hook, pdo);
	vco_od_hook(pdo_od_of(pdo), mapping_index, mapping_index + 1, &mapping_hook, pdo);

	pdo->field_room = min_t(unsigned int, VCO_PDO_BITS,
				vco_od_array(pdo_od_of(pdo), mapping_index, &first));
	pdo->fields = vco_device_zalloc(pdo->part.dev, pdo->field_room * sizeof(*pdo->fields));
	return pdo->fields ? 0 : -ENOMEM;
}

static u64 pdo_mask_of(const struct vco_pdo_field *field)
{
	return GENMASK_ULL(field->bits - 1, 0);
}

/* A number, or the first bytes of a string. */
u64 vco_pdo_bits_of(const struct vco_entry *entry)
{
	if (vco_entry_is_number(entry))
		return entry->present.number;
	return vco_number_of(entry->present.bytes->data,
			     min_t(u32, entry->present.bytes->length, sizeof(u64)));
}

/* The data of a TPDO; its first byte is the lowest. */
u64 vco_pdo_pack(const struct vco_pdo *pdo)
{
	unsigned int i, shift = 0;
	u64 data = 0;

	if (pdo->multiplexing)
		return vco_mpdo_pack(pdo->multiplexing, 0, pdo->fields->entry);

	for (i = 0; i < pdo->field_count; shift += pdo->fields[i++].bits) {
		const struct vco_pdo_field *field = &pdo->fields[i];

		if (field->entry)
			data |= (vco_pdo_bits_of(field->entry) & pdo_mask_of(field)) << shift;
	}
	return data;
}

/* All values are in place before any takes effect. One out of range is skipped. */
void vco_pdo_unpack(const struct vco_pdo *pdo, u64 data)
{
	u64 accepted = 0, changed = 0;
	unsigned int i, shift = 0;

	vco_spend(pdo->part.dev->timer_queue, pdo->field_count * UNPACK_EFFORT);
	for (i = 0; i < pdo->field_count; shift += pdo->fields[i++].bits) {
		struct vco_entry *entry = pdo->fields[i].entry;
		u64 value = data >> shift & pdo_mask_of(&pdo->fields[i]);
		u32 length = DIV_ROUND_UP(pdo->fields[i].bits, BITS_PER_BYTE);
		__le64 bytes = cpu_to_le64(value);

		if (!entry || !vco_pdo_may_write(entry) ||
		    (vco_entry_is_number(entry) && vco_access_check(pdo->part.dev, entry, value)) ||
		    vco_hooks_veto(entry, VCO_BY_PDO, (u8 *)&bytes,
				   vco_entry_is_number(entry) ? entry->size : length))
			continue;
		accepted |= BIT_ULL(i);
		if (vco_access_put(entry, (u8 *)&bytes, length))
			changed |= BIT_ULL(i);
	}

	for (i = 0; i < pdo->field_count; i++)
		if (accepted & BIT_ULL(i))
			vco_access_written(pdo->part.dev, pdo->fields[i].entry,
					   changed & BIT_ULL(i));
}

const struct vco_rule *vco_pdo_fault(struct vco_pdo *pdo, enum vco_fault_id id)
{
	struct vco_subject subject = {};

	if (pdo->direction == VCO_TPDO)
		subject.tpdo = pdo_number_of(pdo) + 1;
	else
		subject.rpdo = pdo_number_of(pdo) + 1;
	return vco_fault_hits_on(&pdo->part.dev->faults, id, subject);
}

/* Lets the faults at a frame that is sent or received. Returns false if it is lost. */
bool vco_pdo_inject(struct vco_pdo *pdo, struct can_frame *frame)
{
	const struct vco_rule *length;

	if (vco_pdo_fault(pdo, VCO_FAULT_PDO_DROP))
		return false;

	if (!vco_pdo_fault(pdo, VCO_FAULT_PDO_FREEZE) || !pdo->has_last)
		pdo->last = get_unaligned_le64(frame->data);
	pdo->has_last = true;
	put_unaligned_le64(pdo->last, frame->data);

	length = vco_pdo_fault(pdo, VCO_FAULT_PDO_LENGTH);
	if (length)
		frame->len = length->keys.value[VCO_KEY_LENGTH];
	return true;
}
