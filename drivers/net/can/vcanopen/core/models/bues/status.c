// SPDX-License-Identifier: GPL-2.0
/* A bueS device's status after NAMUR NE 107, and the LED that shows it. */

#include <linux/bitfield.h>

#include "../../base/fixed.h"
#include "bues.h"

/* In 2004h:1. */
#define NAMUR_STATE		GENMASK(3, 0)
#define NAMUR_MODE		GENMASK(5, 4)

/* By rising priority. */
enum namur { NORMAL, DIAGNOSTICS, MAINTENANCE, OUT_OF_SPEC, FUNCTION_CHECK, FAILURE };
enum namur_mode { MODE_AUTO, MODE_HAND, MODE_FLASHING };

/* Up to red, these are the vendor's predefined colours, and from white on NAMUR's in order. */
enum led {
	LED_OFF, LED_WHITE, LED_GREEN, LED_BLUE, LED_YELLOW, LED_ORANGE, LED_RED, LED_RGB,
	LED_FLASHING,
};

#define PREDEFINED(led)		(0x10000000 + (led))
#define RGB_MAX			0x00ffffff

enum led_mode {
	SHOW_NAMUR = 0, SHOW_VALVE = 2, SHOW_VALVE_AND_WARNINGS = 3, SHOW_FIXED = 4,
	SHOW_NOTHING = 6,
};

enum { VALVE_CLOSED = 1, VALVE_BETWEEN, VALVE_OPEN };	/* sub-indices of 2121h */
#define FULLY_OPEN		VCO_FIXED(100)

#define CALL			1	/* the sub-index of 2101h and 210Ah */
#define LOCATING_MS		10000
#define EMCY_GENERIC		0x1000

static const char *const namur_words[] = {
	[NORMAL] = "normal", [DIAGNOSTICS] = "diagnostics", [MAINTENANCE] = "maintenance",
	[OUT_OF_SPEC] = "out-of-spec", [FUNCTION_CHECK] = "function-check", [FAILURE] = "failure",
	NULL
};

static const char *const mode_words[] = {
	[MODE_AUTO] = "auto", [MODE_HAND] = "hand", [MODE_FLASHING] = "flashing", NULL
};

static const char *const led_words[] = {
	[LED_OFF] = "off", [LED_WHITE] = "white", [LED_GREEN] = "green", [LED_BLUE] = "blue",
	[LED_YELLOW] = "yellow", [LED_ORANGE] = "orange", [LED_RED] = "red", [LED_RGB] = "rgb",
	[LED_FLASHING] = "flashing", NULL
};

static bool status_is_led_mode(u64 value)
{
	return value == SHOW_NAMUR || (value >= SHOW_VALVE && value <= SHOW_FIXED) ||
	       value == SHOW_NOTHING;
}

static bool status_is_predefined(u64 colour)
{
	return colour >= PREDEFINED(LED_OFF) && colour <= PREDEFINED(LED_RED);
}

static bool status_is_colour(u64 value)
{
	return value <= RGB_MAX || status_is_predefined(value);
}

#define COLOUR(index, sub, name, led) \
	VCO_SUB(index, sub, name, U32, BUES_SETTING, PREDEFINED(led), .allows = status_is_colour)

static const struct vco_row objects[] = {
	VCO_SUB(BUES_OBJ_STATUS, BUES_NAMUR, "Device status NAMUR NE 107", U8,
		VCO_READABLE | VCO_TPDO, NORMAL),
	{}
};

static const struct vco_row first_objects[] = { {} };

static const struct vco_row second_objects[] = {
	VCO_RECORD(BUES_OBJ_LOCATING, "Locating function", CALL),
	VCO_SUB(BUES_OBJ_LOCATING, CALL, "Call or cancel", U8, VCO_RW, 0, .max = 1),
	VCO_RECORD(BUES_OBJ_MAINTENANCE, "Trigger maintenance function", CALL),
	VCO_SUB(BUES_OBJ_MAINTENANCE, CALL, "Call or cancel", U8, VCO_RW, 0, .max = 1),
	VCO_VAR(BUES_OBJ_LED_MODE, "LED mode", U32, BUES_SETTING, SHOW_NAMUR,
		.allows = status_is_led_mode),
	VCO_RECORD(BUES_OBJ_VALVE_COLOURS, "Valve mode configuration", VALVE_OPEN),
	COLOUR(BUES_OBJ_VALVE_COLOURS, VALVE_CLOSED, "Colour position closed", LED_GREEN),
	COLOUR(BUES_OBJ_VALVE_COLOURS, VALVE_BETWEEN, "Colour position between", LED_OFF),
	COLOUR(BUES_OBJ_VALVE_COLOURS, VALVE_OPEN, "Colour position open", LED_YELLOW),
	COLOUR(BUES_OBJ_FIXED_COLOUR, 0, "LED extern colour", LED_WHITE),
	{}
};

struct status {
	struct vco_part part;
	struct vco_signal namur, mode, valve, led, colour;
	struct vco_entry *entry, *sensor_value;
	enum namur state;
	struct vco_error failure;

	bool locating_called;
	ktime_t locating_until;
	struct vco_dev_timer locating_timer;
};

static struct status *status_of(struct vco_part *part)
{
	return container_of(part, struct status, part);
}

/* The first generation has none of these objects, and behaves as if all were 0. */
static u32 status_setting(const struct status *status, u16 index, u8 sub)
{
	return vco_od_get(&status->part.dev->od, index, sub, 0);
}

static u32 status_valve_colour(const struct status *status)
{
	s64 position = status->valve.value;

	return status_setting(status, BUES_OBJ_VALVE_COLOURS,
			      !position ? VALVE_CLOSED :
			      position < FULLY_OPEN ? VALVE_BETWEEN : VALVE_OPEN);
}

static u32 status_colour_in_mode(const struct status *status, enum led_mode mode)
{
	u32 namur_colour = PREDEFINED(LED_WHITE + status->state);

	switch (mode) {
	case SHOW_VALVE:
		return status_valve_colour(status);
	case SHOW_VALVE_AND_WARNINGS:
		return status->state >= MAINTENANCE ? namur_colour : status_valve_colour(status);
	case SHOW_FIXED:
		return status_setting(status, BUES_OBJ_FIXED_COLOUR, 0);
	case SHOW_NOTHING:
		return PREDEFINED(LED_OFF);
	default:
		return namur_colour;
	}
}

static void status_drive_led(struct status *status, enum led_mode mode)
{
	u32 colour = status_colour_in_mode(status, mode);
	enum led led = status_is_predefined(colour) ? colour - PREDEFINED(LED_OFF) : LED_RGB;
	bool flashes = status->mode.value == MODE_FLASHING ||
		       vco_now(status->part.dev) < status->locating_until;

	vco_signal_drive(&status->colour, colour);
	vco_signal_drive(&status->led, flashes && mode != SHOW_NOTHING ? LED_FLASHING : led);
}

/* Only the step from 0 to 1 starts it. */
static void status_follow_locating(struct status *status)
{
	bool called = status_setting(status, BUES_OBJ_LOCATING, CALL);
	ktime_t now = vco_now(status->part.dev);

	if (called != status->locating_called)
		status->locating_until = called ? ktime_add_ms(now, LOCATING_MS) : 0;
	status->locating_called = called;

	if (now < status->locating_until)
		vco_dev_timer_at(&status->locating_timer, status->locating_until);
	else
		vco_dev_timer_stop(&status->locating_timer);
}

static void status_update(struct status *status)
{
	struct vco_device *dev = status->part.dev;
	enum namur state = status->namur.value;
	u8 code;

	if (dev->state == VCO_OFF)
		return;

	if (state < MAINTENANCE && status_setting(status, BUES_OBJ_MAINTENANCE, CALL))
		state = MAINTENANCE;
	if (state != status->state)
		vco_bues_log(dev, namur_words[state]);
	status->state = state;

	vco_error_set(dev, &status->failure, state == FAILURE);
	code = FIELD_PREP(NAMUR_STATE, state) | FIELD_PREP(NAMUR_MODE, status->mode.value);
	vco_firmware_show(dev, status->entry, code);
	vco_firmware_show(dev, status->sensor_value, code);
	status_follow_locating(status);
	status_drive_led(status, status_setting(status, BUES_OBJ_LED_MODE, 0));
}

static void status_signal_written(struct vco_signal *signal)
{
	status_update(signal->owner);
}

static void status_setting_written(void *owner, struct vco_entry *entry)
{
	status_update(owner);
}

static void status_locating_ended(struct vco_timer *timer)
{
	status_update(container_of(timer, struct status, locating_timer.base));
}

static void status_reset(struct vco_part *part)
{
	struct status *status = status_of(part);

	status->state = NORMAL;
	status->locating_called = false;
	status->locating_until = 0;
	status_update(status);
}

static void status_restart(struct vco_part *part)
{
	status_update(status_of(part));
}

static void status_state_changed(struct vco_part *part)
{
	if (part->dev->state == VCO_OFF)
		status_drive_led(status_of(part), SHOW_NOTHING);
}

int vco_bues_describe_status(struct vco_build *build)
{
	return vco_bues_add_rows(build, objects, first_objects, second_objects);
}

void vco_bues_adopt_status(struct vco_device *dev)
{
	vco_bues_adopt_rows(&dev->od, second_objects);
}

static void status_add_signals(struct vco_build *build, struct status *status)
{
	static const struct vco_signal_type namur = { VCO_SIGNAL_WORD, .words = namur_words };
	static const struct vco_signal_type mode = { VCO_SIGNAL_WORD, .words = mode_words };
	static const struct vco_signal_type led = { VCO_SIGNAL_WORD, .words = led_words };
	static const struct vco_signal_type colour = { VCO_SIGNAL_MASK, .max = U32_MAX };
	static const struct vco_signal_type percent = { VCO_SIGNAL_NUMBER, .max = FULLY_OPEN };
	struct list_head *signals = build->signals;

	vco_signal_add(signals, &status->namur, &namur, status_signal_written, status, "namur");
	vco_signal_add(signals, &status->led, &led, NULL, status, "led");
	if (vco_bues_is_first(build)) {
		vco_signal_add(signals, &status->mode, &mode, status_signal_written, status,
			       "namur_mode");
		return;
	}
	status->colour.value = PREDEFINED(LED_OFF);
	vco_signal_add(signals, &status->colour, &colour, NULL, status, "led_colour");
	vco_signal_add(signals, &status->valve, &percent, status_signal_written, status,
		       "valve_position");
	status->valve.unit = VCO_UNIT_PERCENT;
}

int vco_bues_attach_status(struct vco_build *build)
{
	static const struct vco_part_ops ops = {
		.reset_application = status_reset,
		.restart = status_restart,
		.state_changed = status_state_changed,
	};
	static const struct vco_hook hook = { .written = status_setting_written };
	struct status *status = vco_part_new(build->dev, struct status, &ops);
	struct vco_device *dev = build->dev;

	if (!status)
		return -ENOMEM;

	status->entry = vco_od_number(&dev->od, BUES_OBJ_STATUS, BUES_NAMUR);
	status->sensor_value = vco_bues_status_value(&dev->od);
	vco_od_hook(&dev->od, BUES_OBJ_LOCATING, BUES_OBJ_FIXED_COLOUR + 1, &hook, status);
	vco_error_init(dev, &status->failure, EMCY_GENERIC, VCO_ERROR_GENERIC);
	vco_dev_timer_init(dev, &status->locating_timer, status_locating_ended);
	status_add_signals(build, status);
	return 0;
}
