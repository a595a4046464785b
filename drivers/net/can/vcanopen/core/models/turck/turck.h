/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A Turck BL20, BL67 or BLcompact station: a gateway, and a module in each slot.
 * Documentation/devices/turck.rst says which values are assumed.
 *
 * As in the hardware, a module is four strings of bytes, its images. The
 * dictionary shows them through windows, so every object that shows a byte
 * agrees on it. A module's work is done by its units. Whatever happens to a
 * slot, each unit's update() then brings the images and signals up to date.
 */
#ifndef VCO_MODELS_TURCK_TURCK_H
#define VCO_MODELS_TURCK_TURCK_H

#include "../../base/compat.h"
#include "../../base/fixed.h"
#include "../../profiles/cia401.h"
#include "../../signals/group.h"
#include "../models.h"
#include "catalogue.h"

#define TURCK_IMAGE_SIZE	32
#define TURCK_WINDOWS_MAX	72
#define TURCK_WINDOW_SIZE	12

/* How often a module looks at an input that is on the move. */
#define TURCK_CYCLE_NS		NSEC_PER_MSEC

#define TURCK_SUPPLY_NOMINAL	VCO_FIXED(24)

#define TURCK_OBJ_DIGITAL_INPUT		0x6000
#define TURCK_OBJ_DIGITAL_OUTPUT	0x6200
#define TURCK_OBJ_ANALOG_INPUT		0x6401
#define TURCK_OBJ_ANALOG_OUTPUT		0x6411
#define TURCK_OBJ_RECEIVED		0x5601
#define TURCK_OBJ_TO_SEND		0x5602
/* CiA 406 is the station's second profile. */
#define TURCK_ENCODER_SHIFT		0x800

enum turck_image { TURCK_INPUT, TURCK_OUTPUT, TURCK_DIAGNOSIS, TURCK_PARAMETERS, TURCK_IMAGES };

enum turck_emcy {
	TURCK_EMCY_INPUT_CURRENT_HIGH	= 0x2110,
	TURCK_EMCY_INPUT_CURRENT_LOW	= 0x2130,
	TURCK_EMCY_SHORT		= 0x2310,
	TURCK_EMCY_RANGE		= 0x2323,
	TURCK_EMCY_BREAK		= 0x2330,
	TURCK_EMCY_INPUT_VOLTAGE	= 0x3003,
	TURCK_EMCY_SYSTEM_HIGH		= 0x3110,
	TURCK_EMCY_SYSTEM_LOW		= 0x3120,
	TURCK_EMCY_FIELD_LOW		= 0x3320,
	TURCK_EMCY_MODULE		= 0x7000,
	TURCK_EMCY_GENERAL		= 0x7010,
	TURCK_EMCY_DIAGNOSIS		= 0x7011,
	TURCK_EMCY_LIST_ADAPTABLE	= 0x707a,
	TURCK_EMCY_LIST_INCOMPATIBLE	= 0x707d,
	TURCK_EMCY_LIST_EXTENDED	= 0x707e,
	TURCK_EMCY_LIST_SHORTENED	= 0x707f,
	TURCK_EMCY_FORCED		= 0x9009,
};

/* The words of turck_wire_fault. */
enum turck_wire { TURCK_WIRE_OK, TURCK_WIRE_BREAK, TURCK_WIRE_SHORT };

struct turck_family {
	const char *gateway;
	u8 slots_max, pdos, rpdo_entries;
	bool is_modular, measures_supply;
	u32 late_tpdo_flags;		/* in the COB-IDs from TPDO 7 on */
};

/* Bits of an object, and where an image has them. A list of these ends with an empty one. */
struct turck_field {
	u8 in_object, in_image, width;
};

/* @width bits from bit @bit of an object are in the image from bit 0 of @byte. */
#define TURCK_FIELD(bit, width, byte)	{ bit, (byte) * BITS_PER_BYTE, width }

struct turck_window {
	struct vco_entry *entry;
	u8 image, offset;
	u8 size;			/* the entry's other bytes read 0 */
	const struct turck_field *fields;	/* or NULL; in place of the offset */
	u32 *gathered;			/* what those have in the image, for a unit */
	u8 shown[TURCK_WINDOW_SIZE];	/* what the entry had when last looked at */
};

struct turck_supply {
	struct vco_signal volts;
	struct vco_error error;
};

struct turck_slot {
	struct turck_station *station;
	const struct turck_product *product;
	u8 number;			/* from 1 */
	u16 first[TURCK_GROUPS];	/* the channels before its own */
	struct list_head units;
	const struct turck_supply *field_supply;

	u8 images[TURCK_IMAGES][TURCK_IMAGE_SIZE], initial[TURCK_IMAGES][TURCK_IMAGE_SIZE];
	u8 sizes[TURCK_IMAGES];
	struct turck_window windows[TURCK_WINDOWS_MAX];
	struct turck_window *windows_end;

	struct vco_signal presence;
	struct vco_error list_error;
	u32 reference;			/* the module that the gateway expects */

	bool is_live;			/* it is there, and has power and its gateway */
	bool is_without_master;		/* until that writes the module's outputs again */
	const struct vco_entry *touched;	/* by a master, as the cause of this update */
	struct vco_dev_timer timer;
	ktime_t next_update;
};

struct turck_station {
	struct vco_device *dev;
	const struct turck_family *family;
	u16 channels[TURCK_GROUPS];
	struct vco_digital_io *io;
	struct turck_tags *tags;
	bool is_loaded;			/* no reset is half done */
	bool is_updating;
	DECLARE_BITMAP(waiting, TURCK_BL20_SLOTS);	/* for an update */
	bool is_forced, has_lost_modules;
	unsigned int count;
	struct turck_slot *end, slots[];
};

struct turck_unit;

struct turck_unit_ops {
	void (*update)(struct turck_unit *unit);
	/* Optional. The module starts afresh, and its images are loaded. */
	void (*reset)(struct turck_unit *unit);
	/* Optional. A reset has loaded the objects and the images. */
	void (*loaded)(struct turck_unit *unit);
	/* Optional. A window has changed the output image, which a profile's objects also hold. */
	void (*outputs_written)(struct turck_unit *unit);
};

struct turck_unit {
	struct list_head in_slot;
	const struct turck_unit_ops *ops;
	struct turck_slot *slot;
	u8 channel;			/* of the module, from 0 */
};

static inline struct vco_device *turck_dev(const struct turck_unit *unit)
{
	return unit->slot->station->dev;
}

static inline ktime_t turck_now(const struct turck_unit *unit)
{
	return vco_now(turck_dev(unit));
}

/* A unit's sub-index in the arrays of a group. */
static inline u8 turck_sub(const struct turck_unit *unit, enum turck_group group)
{
	return unit->slot->first[group] + unit->channel + 1;
}

static inline struct vco_entry *turck_entry(const struct turck_unit *unit, enum turck_group group,
					    u16 index)
{
	return vco_od_find(&turck_dev(unit)->od, index, turck_sub(unit, group));
}

/* @mask if @condition holds, for putting a status byte together. */
static inline u32 turck_flag(bool condition, u32 mask)
{
	return condition ? mask : 0;
}

/* slot.c: building */
extern const struct vco_signal_type turck_wire_fault;

void turck_slot_init(struct turck_slot *slot);
void turck_slot_seal(struct turck_slot *slot);
void *turck_unit_add(struct turck_slot *slot, size_t size, const struct turck_unit_ops *ops,
		     u8 channel);
u8 *turck_reserve(struct turck_slot *slot, enum turck_image image, unsigned int size);
void turck_show_again(struct turck_slot *slot, enum turck_image image, const u8 *bytes,
		      unsigned int size, struct vco_entry *entry);
void turck_show_fields(struct turck_slot *slot, enum turck_image image,
		       const struct turck_field *fields, struct vco_entry *entry, u32 *value);
u8 *turck_show(struct turck_unit *unit, enum turck_image image, enum turck_group group, u16 index);
void turck_signal_add(struct vco_build *build, struct turck_slot *slot, struct vco_signal *signal,
		      const struct vco_signal_type *type, bool writable, const char *name,
		      unsigned int number);
int turck_signal_group_add(struct vco_build *build, struct turck_slot *slot,
			   struct vco_signal_group *group, const char *name, unsigned int count,
			   void (*written)(struct vco_signal_group *group));
extern const struct vco_hook turck_write_hook, turck_read_hook, turck_byte_hook;

/* Allocates a @type, which begins with a struct turck_unit, and adds it. */
#define turck_unit_new(slot, type, ops, channel) \
	((type *)turck_unit_add(slot, sizeof(type), ops, channel))

/* slot.c: running */
void turck_slot_load(struct turck_slot *slot);
void turck_update(struct turck_slot *slot);
void turck_update_from(struct turck_slot *slot);
void turck_update_at(struct turck_slot *slot, ktime_t due);

/* gateway.c */
int turck_gateway_attach(struct turck_station *station, struct vco_build *build,
			 const struct turck_supply **field_supply);

/* master.c */
int turck_master_attach(struct vco_device *dev);

/* supply.c */
extern const struct vco_signal_type turck_supply_type;

int turck_power_attach(struct turck_slot *slot, struct vco_build *build);
void turck_supply_init(struct turck_slot *slot, struct vco_build *build,
		       struct turck_supply *supply);
bool turck_is_low(const struct turck_supply *supply);
bool turck_has_field_supply(const struct turck_slot *slot);

/* report.c */
u8 turck_error_register(const struct vco_device *dev);
void turck_describe_reset(const struct vco_error *error, u8 data[VCO_EMCY_DATA_SIZE]);
void turck_report(struct turck_station *station, struct vco_error *error, u16 code,
		  const u8 data[VCO_EMCY_DATA_SIZE]);
void turck_unit_report(struct turck_unit *unit, struct vco_error *error, u16 code,
		       unsigned int channel, u8 detail);

/* module_list.c */
int turck_module_list_attach(struct turck_station *station, struct vco_build *build);
bool turck_is_in_place(const struct turck_slot *slot);
void turck_check_presence(struct turck_slot *slot);

/* objects.c, pdos.c */
int turck_add_objects(const struct turck_station *station);
int turck_add_pdos(const struct turck_station *station);

/* Each kind of module has its objects, and adds its units to a slot. */
extern const struct vco_row turck_analog_input_objects[], turck_analog_output_objects[];
extern const struct vco_row turck_serial_objects[], turck_encoder_objects[];
extern const struct vco_row turck_pwm_objects[], turck_rfid_objects[];

int turck_digital_attach(struct turck_slot *slot, struct vco_build *build);
int turck_analog_attach(struct turck_slot *slot, struct vco_build *build);
int turck_serial_attach(struct turck_slot *slot, struct vco_build *build);
int turck_ssi_attach(struct turck_slot *slot, struct vco_build *build);
int turck_1cnt_attach(struct turck_slot *slot, struct vco_build *build);
int turck_2cnt_attach(struct turck_slot *slot, struct vco_build *build);
int turck_enc_attach(struct turck_slot *slot, struct vco_build *build);
int turck_swire_attach(struct turck_slot *slot, struct vco_build *build);
int turck_rfid_attach(struct turck_slot *slot, struct vco_build *build);

/* bits.c */
void turck_bits_init(struct turck_slot *slot);
void turck_bits_outputs_written(struct turck_unit *unit);
u64 turck_bits_get_outputs(struct turck_slot *slot);
void turck_bits_set_inputs(struct turck_slot *slot, u64 inputs);

#endif
