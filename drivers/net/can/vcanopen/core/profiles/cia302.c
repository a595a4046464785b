// SPDX-License-Identifier: GPL-2.0
/* Program download, for program 1. The flash outlasts resets and the loss of power. */

#include <linux/bitfield.h>

#include "../canopen/od_table.h"
#include "cia302.h"

#define OBJ_DATA	0x1f50
#define OBJ_CONTROL	0x1f51
#define OBJ_IDENTITY	0x1f56
#define OBJ_STATUS	0x1f57
#define PROGRAM		1	/* the sub-index */

enum command { STOP, START, RESET, CLEAR };

#define STATUS_BUSY	BIT(0)
#define STATUS_ERROR	GENMASK(7, 1)

enum { ERROR_NONE, ERROR_NO_PROGRAM, ERROR_NOT_CLEARED = 4 };

enum program_state { RUNNING, STOPPED, CLEARED };

struct loader {
	struct vco_part part;
	struct vco_flash flash;
	struct vco_added_hook data_hook;
	struct vco_entry *control, *identity, *status;
	struct vco_dev_timer erasure;
	u32 erase_ms;

	struct vco_signal state, size, crc;
	bool is_factory_made;		/* the program is the one that 1F56h has named at first */
	bool is_busy;
	ktime_t erased_at;
	u8 error;
};

static struct loader *loader_of(struct vco_part *part)
{
	return container_of(part, struct loader, part);
}

static void loader_show(struct loader *loader)
{
	static const u8 controls[] = { [RUNNING] = START, [STOPPED] = STOP, [CLEARED] = CLEAR };
	struct vco_device *dev = loader->part.dev;

	loader->is_busy &= vco_now(dev) < loader->erased_at;
	vco_firmware_show(dev, loader->control, controls[loader->state.value]);
	vco_firmware_show(dev, loader->identity, loader->crc.value);
	vco_firmware_show(dev, loader->status, FIELD_PREP(STATUS_ERROR, loader->error) |
			  (loader->is_busy ? STATUS_BUSY : 0));
	if (loader->is_busy)
		vco_dev_timer_at(&loader->erasure, loader->erased_at);
}

static void loader_enter(struct loader *loader, enum program_state state)
{
	loader->flash.program_is_halted = state != RUNNING;
	vco_signal_drive(&loader->state, state);
}

static void loader_hold_program(struct loader *loader, enum program_state state, u32 size, u32 crc)
{
	loader->is_factory_made = false;
	vco_signal_drive(&loader->size, size);
	vco_signal_drive(&loader->crc, crc);
	loader_enter(loader, state);
}

static void loader_erased(struct vco_timer *timer)
{
	loader_show(container_of(timer, struct loader, erasure.base));
}

static u32 loader_begin_download(struct vco_flash *flash)
{
	struct loader *loader = container_of(flash, struct loader, flash);

	loader->error = loader->state.value == CLEARED ? ERROR_NONE : ERROR_NOT_CLEARED;
	loader_show(loader);
	return loader->error ? VCO_ABORT_STATE : 0;
}

static u32 loader_end_download(struct vco_flash *flash, u32 length, u32 crc)
{
	struct loader *loader = container_of(flash, struct loader, flash);
	const struct vco_rule *failure;

	/* Another SDO server may have been quicker. */
	if (loader->state.value != CLEARED)
		return loader_begin_download(flash);

	failure = vco_fault_hits(&loader->part.dev->faults, VCO_FAULT_FLASH_FAIL);
	if (failure)
		loader->error = failure->keys.value[VCO_KEY_STATUS];
	else if (!length)
		loader->error = ERROR_NO_PROGRAM;
	else
		loader_hold_program(loader, STOPPED, length, crc);
	loader_show(loader);
	return 0;
}

static u32 loader_refuse_upload(struct vco_added_hook *hook, struct vco_access *access)
{
	return VCO_ABORT_WRITE_ONLY;
}

static u32 loader_check_command(void *owner, const struct vco_entry *entry, u64 command)
{
	const struct loader *loader = owner;
	enum program_state state = loader->state.value;

	if (command > CLEAR)
		return VCO_ABORT_VALUE;
	if (loader->part.dev->state != VCO_PRE_OPERATIONAL ||
	    (command == CLEAR && state == RUNNING) ||
	    ((command == START || command == RESET) && (state == CLEARED || loader->is_busy)))
		return VCO_ABORT_STATE;
	return 0;
}

static void loader_obey(void *owner, struct vco_entry *entry)
{
	enum command command = entry->present.number;
	struct loader *loader = owner;

	if (command == CLEAR) {
		loader_hold_program(loader, CLEARED, 0, 0);
		loader->error = ERROR_NONE;
		loader->is_busy = true;
		loader->erased_at = ktime_add_ms(vco_now(loader->part.dev), loader->erase_ms);
	} else if (command == STOP && loader->state.value == RUNNING) {
		loader_enter(loader, STOPPED);
	} else if (command == RESET || (command == START && loader->state.value == STOPPED)) {
		vco_reboot(loader->part.dev);
	}
	loader_show(loader);
}

static void loader_boot(struct vco_part *part)
{
	struct loader *loader = loader_of(part);

	/* A program that still waited for the flash to be erased was never written. */
	if (loader->is_busy)
		loader_hold_program(loader, CLEARED, 0, 0);
	loader->is_busy = false;
	if (loader->is_factory_made)
		vco_signal_move(&loader->crc, (u32)vco_entry_get(loader->identity, 0));
	if (loader->state.value == STOPPED)
		loader_enter(loader, RUNNING);
	loader->error = loader->state.value == CLEARED ? ERROR_NO_PROGRAM : ERROR_NONE;
}

static void loader_restart(struct vco_part *part)
{
	loader_show(loader_of(part));
}

int vco_cia302_describe(struct vco_od *od)
{
	static const struct vco_row rows[] = {
		VCO_ARRAY(OBJ_DATA, PROGRAM, "Program data", DOMAIN, VCO_WRITABLE, 0,
			  .room = sizeof(u32)),
		VCO_ARRAY(OBJ_CONTROL, PROGRAM, "Program control", U8, VCO_RW, START),
		VCO_ARRAY(OBJ_IDENTITY, PROGRAM, "Program software identification", U32,
			  VCO_READABLE, 0),
		VCO_ARRAY(OBJ_STATUS, PROGRAM, "Flash status identification", U32, VCO_READABLE, 0),
	};
	unsigned long missing = 0;
	int err = vco_od_seal(od);
	unsigned int i;

	/* First, since a dictionary is out of order while it grows. */
	for (i = 0; i < ARRAY_SIZE(rows); i++)
		if (vco_od_seek(od, rows[i].index, 0) == vco_od_seek(od, rows[i].index + 1, 0))
			missing |= BIT(i);
	for_each_set_bit(i, &missing, ARRAY_SIZE(rows))
		err = err ?: vco_od_add_row(od, &rows[i], 0, 0);
	return err;
}

bool vco_cia302_applies(const struct vco_od *od)
{
	const struct vco_entry *data = vco_od_find(od, OBJ_DATA, PROGRAM);

	return data && !vco_entry_is_number(data) && (data->flags & VCO_WRITABLE) &&
	       vco_od_number(od, OBJ_CONTROL, PROGRAM);
}

static void loader_add_signals(struct loader *loader, struct list_head *signals)
{
	static const char *const states[] = {
		[RUNNING] = "running", [STOPPED] = "stopped", [CLEARED] = "cleared", NULL
	};
	static const struct vco_signal_type state = { .kind = VCO_SIGNAL_WORD, .words = states };
	static const struct vco_signal_type whole = { VCO_SIGNAL_WIDE, 0, U32_MAX };

	vco_signal_add(signals, &loader->state, &state, NULL, loader, "program");
	vco_signal_add(signals, &loader->size, &whole, NULL, loader, "firmware_size");
	vco_signal_add(signals, &loader->crc, &whole, NULL, loader, "firmware_crc");
	loader->state.yields = true;
	loader->size.yields = true;
	loader->crc.yields = true;
}

int vco_cia302_attach(struct vco_build *build, u32 flash_size, u32 erase_ms)
{
	static const struct vco_part_ops ops = {
		.reset_application = loader_boot, .restart = loader_restart,
	};
	static const struct vco_hook hook = {
		.check = loader_check_command, .written = loader_obey,
	};
	struct vco_device *dev = build->dev;
	struct loader *loader = vco_part_new(dev, struct loader, &ops);

	if (!loader)
		return -ENOMEM;

	loader->flash = (struct vco_flash){
		vco_od_find(&dev->od, OBJ_DATA, PROGRAM), flash_size, loader_begin_download,
		loader_end_download,
	};
	dev->flash = &loader->flash;
	loader->data_hook.read = loader_refuse_upload;
	vco_hook_add(loader->flash.entry, &loader->data_hook);

	loader->control = vco_od_number(&dev->od, OBJ_CONTROL, PROGRAM);
	loader->identity = vco_od_number(&dev->od, OBJ_IDENTITY, PROGRAM);
	loader->status = vco_od_number(&dev->od, OBJ_STATUS, PROGRAM);
	loader->control->flags = (loader->control->flags | VCO_VOLATILE) & ~VCO_STORED;
	vco_entry_hook(loader->control, &hook, loader);
	loader->control->flags |= VCO_NO_DOWNLOAD;
	loader->flash.entry->flags |= VCO_NO_DOWNLOAD;

	loader->erase_ms = erase_ms;
	loader->is_factory_made = true;
	vco_dev_timer_init(dev, &loader->erasure, loader_erased);
	loader_add_signals(loader, build->signals);
	return 0;
}
