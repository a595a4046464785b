// SPDX-License-Identifier: GPL-2.0
/* Which modules are there, which the gateway expects, and the resets that change the latter. */

#include "turck.h"

#define OBJ_MODULE_LIST		0x1027
#define OBJ_RESET_MODIFIERS	0x2010
#define OBJ_REFERENCE		0x3080
#define OBJ_CURRENT		0x3090
/* From either of the last two. The sizes are in the order of the images. */
enum { LIST_ID, LIST_TYPE, LIST_SIZES = 4 };

#define ID_POWER_MODULE		0x8000
#define ID_STRANGER		0x7fff
#define HARD_RESET_MS		2000

/* The sub-indices of 2010h. Each takes its own word, or the one for a normal reset. */
enum modifier { HARD_RESET = 1, SAVE_REFERENCE, SAVE_CURRENT, MODIFIERS };
#define WORD_NORMAL		0x74737273	/* "srst" */

static const u32 words[MODIFIERS] = {
	[HARD_RESET] = 0x74737268,	/* "hrst" */
	[SAVE_REFERENCE] = 0x76617372,	/* "rsav" */
	[SAVE_CURRENT] = 0x76617363,	/* "csav" */
};

enum presence { PRESENT, PULLED, REMOVED, WRONG };

struct module_list {
	struct vco_part part;
	struct turck_station *station;
	struct vco_signal extra;
	struct vco_error extra_error;
};

static struct module_list *module_list_of(struct vco_part *part)
{
	return container_of(part, struct module_list, part);
}

static struct vco_entry *module_list_entry_of(const struct turck_slot *slot, u16 index)
{
	return vco_od_number(&slot->station->dev->od, index, slot->number);
}

/* The kind, then the channels in and out as powers of two. */
static u16 module_list_id_of(const struct turck_product *product)
{
	const u8 *channels = product->channels;

	if (product->kind == TURCK_KIND_BR || product->kind == TURCK_KIND_PF)
		return ID_POWER_MODULE;
	return product->kind << 8 | fls(channels[TURCK_DI] + channels[TURCK_AI]) << 4 |
	       fls(channels[TURCK_DO] + channels[TURCK_AO]);
}

static u32 module_list_current_id(const struct turck_slot *slot)
{
	if (slot->presence.value == PRESENT)
		return module_list_id_of(slot->product);
	return slot->presence.value == WRONG ? ID_STRANGER : 0;
}

bool turck_is_in_place(const struct turck_slot *slot)
{
	return slot->presence.value == PRESENT &&
	       slot->reference == module_list_id_of(slot->product);
}

static u16 module_list_error_of(const struct turck_slot *slot)
{
	if (module_list_current_id(slot) == slot->reference)
		return 0;
	if (!slot->reference)
		return TURCK_EMCY_LIST_EXTENDED;
	if (module_list_current_id(slot))
		return TURCK_EMCY_LIST_INCOMPATIBLE;
	return slot->presence.value == PULLED ? TURCK_EMCY_LIST_ADAPTABLE :
						TURCK_EMCY_LIST_SHORTENED;
}

static void module_list_show_sizes(const struct turck_slot *slot, u16 list, u32 id)
{
	enum turck_image image;

	for (image = 0; image < TURCK_IMAGES; image++)
		vco_entry_set(module_list_entry_of(slot, list + LIST_SIZES + image),
			      id == module_list_id_of(slot->product) ? slot->sizes[image] : 0);
}

void turck_check_presence(struct turck_slot *slot)
{
	const u8 module[VCO_EMCY_DATA_SIZE] = { slot->number };

	turck_report(slot->station, &slot->list_error, module_list_error_of(slot), module);
}

static void module_list_show_presence(struct turck_slot *slot)
{
	vco_entry_set(module_list_entry_of(slot, OBJ_MODULE_LIST), module_list_current_id(slot));
	vco_entry_set(module_list_entry_of(slot, OBJ_CURRENT + LIST_ID),
		      module_list_current_id(slot));
	vco_entry_set(module_list_entry_of(slot, OBJ_CURRENT + LIST_TYPE),
		      module_list_current_id(slot));
	module_list_show_sizes(slot, OBJ_CURRENT, module_list_current_id(slot));
	module_list_show_sizes(slot, OBJ_REFERENCE, slot->reference);
}

static void module_list_presence_written(struct vco_signal *signal)
{
	module_list_show_presence(signal->owner);
	turck_update(signal->owner);
}

static void module_list_check_extra(struct module_list *list)
{
	const u8 module[VCO_EMCY_DATA_SIZE] = { list->station->count + 1 };

	turck_report(list->station, &list->extra_error,
		     turck_flag(list->extra.value, TURCK_EMCY_LIST_EXTENDED), module);
}

static void module_list_extra_written(struct vco_signal *signal)
{
	module_list_check_extra(signal->owner);
}

static void module_list_reset(struct vco_part *part)
{
	struct turck_station *station = module_list_of(part)->station;
	struct turck_slot *slot;

	for (slot = station->slots; slot < station->end; slot++)
		slot->reference =
			module_list_entry_of(slot, OBJ_REFERENCE + LIST_TYPE)->present.number;
}

static void module_list_restart(struct vco_part *part)
{
	struct turck_station *station = module_list_of(part)->station;
	struct turck_slot *slot;
	enum modifier modifier;

	for (modifier = HARD_RESET; modifier < MODIFIERS; modifier++)
		vco_entry_set(vco_od_number(&part->dev->od, OBJ_RESET_MODIFIERS, modifier),
			      WORD_NORMAL);
	for (slot = station->slots; slot < station->end; slot++)
		module_list_show_presence(slot);
	module_list_check_extra(module_list_of(part));
}

static bool module_list_is_asked(const struct vco_device *dev, enum modifier modifier)
{
	return vco_od_get(&dev->od, OBJ_RESET_MODIFIERS, modifier, 0) == words[modifier];
}

/* The stored parameters belong to the old list, and go with it. */
static void module_list_save_reference(struct turck_station *station, bool from_current)
{
	struct vco_device *dev = station->dev;
	struct turck_slot *slot;
	unsigned int part;

	for (slot = station->slots; slot < station->end; slot++) {
		for (part = LIST_ID; part <= LIST_TYPE && from_current; part++)
			vco_entry_set(module_list_entry_of(slot, OBJ_REFERENCE + part),
				      module_list_current_id(slot));
		if (module_list_entry_of(slot, OBJ_REFERENCE + LIST_TYPE)->present.number !=
		    slot->reference)
			vco_od_forget(&dev->od, 0, VCO_AREA_END);
	}
	for (slot = station->slots; slot < station->end; slot++)
		for (part = LIST_ID; part <= LIST_TYPE; part++)
			vco_entry_store(module_list_entry_of(slot, OBJ_REFERENCE + part),
					vco_node_id(dev));
}

static void module_list_reset_requested(struct vco_part *part)
{
	struct vco_device *dev = part->dev;
	bool saves = module_list_is_asked(dev, SAVE_REFERENCE) ||
		     module_list_is_asked(dev, SAVE_CURRENT);

	if (saves)
		module_list_save_reference(module_list_of(part)->station,
					   module_list_is_asked(dev, SAVE_CURRENT));
	if (saves || module_list_is_asked(dev, HARD_RESET))
		dev->next_boot_ms = HARD_RESET_MS;
}

static u32 module_list_modifier_check(void *owner, const struct vco_entry *entry, u64 value)
{
	return value == WORD_NORMAL || value == words[entry->sub] ? 0 : VCO_ABORT_VALUE;
}

static void module_list_attach_slot(struct turck_slot *slot, struct vco_build *build)
{
	static const char *const places[] = { "present", "pulled", "removed", "wrong", NULL };
	static const struct vco_signal_type presence = { .kind = VCO_SIGNAL_WORD, .words = places };

	turck_signal_add(build, slot, &slot->presence, &presence, true, "module", 0);
	slot->presence.written = module_list_presence_written;
	vco_error_init(build->dev, &slot->list_error, 0, 0);

	slot->reference = module_list_id_of(slot->product);
	vco_entry_set(module_list_entry_of(slot, OBJ_REFERENCE + LIST_ID), slot->reference);
	vco_entry_set(module_list_entry_of(slot, OBJ_REFERENCE + LIST_TYPE), slot->reference);
	module_list_show_presence(slot);
}

static void module_list_keep_as_power_on(struct vco_od *od, u16 from, u16 to)
{
	struct vco_entry *entry;

	vco_od_for_each(entry, od, from, to)
		entry->power_on = entry->present;
}

int turck_module_list_attach(struct turck_station *station, struct vco_build *build)
{
	static const struct vco_hook modifier_hook = { .check = module_list_modifier_check };
	static const struct vco_part_ops ops = {
		.reset_requested = module_list_reset_requested,
		.reset_application = module_list_reset,
		.restart = module_list_restart,
	};
	struct module_list *list = vco_part_new(build->dev, struct module_list, &ops);
	struct turck_slot *slot;
	enum modifier modifier;

	if (!list)
		return -ENOMEM;
	list->station = station;
	for (slot = station->slots; slot < station->end; slot++)
		module_list_attach_slot(slot, build);
	/* So that an EDS has them. */
	module_list_keep_as_power_on(&build->dev->od, OBJ_MODULE_LIST, OBJ_MODULE_LIST + 1);
	module_list_keep_as_power_on(&build->dev->od, OBJ_REFERENCE,
				     OBJ_CURRENT + LIST_SIZES + TURCK_IMAGES);
	vco_signal_add(build->signals, &list->extra, &vco_bit_type, module_list_extra_written, list,
		       "extra_module");
	vco_error_init(build->dev, &list->extra_error, 0, 0);

	for (modifier = HARD_RESET; modifier < MODIFIERS; modifier++) {
		struct vco_entry *entry = vco_od_number(&build->dev->od, OBJ_RESET_MODIFIERS,
							modifier);

		entry->power_on.number = WORD_NORMAL;
		vco_entry_hook(entry, &modifier_hook, list);
	}
	return 0;
}
