// SPDX-License-Identifier: GPL-2.0
/* What a user does to a node between frames: signals, entries, faults and power. */

#include "input.h"
#include "sim/byte_signal.h"

#define PATH_SIZE	128
#define BYTES_MAX	24

static const char *path_of(const struct vco_node *node, const char *folder, const char *file)
{
	static char path[PATH_SIZE];

	snprintf(path, sizeof(path), "nodes/%s/%s%s", node->name, folder, file);
	return path;
}

/* NULL if there is none. */
static struct vco_signal *take_signal(struct input *input, struct vco_node *node, bool writable)
{
	u16 position = take_number(input, sizeof(position));
	struct vco_signal *signal;
	unsigned int count = 0;

	list_for_each_entry(signal, &node->signals, in_node)
		count += signal->written || !writable;
	position %= count ?: 1;
	list_for_each_entry(signal, &node->signals, in_node)
		if ((signal->written || !writable) && !position--)
			return signal;
	return NULL;
}

static const char *take_level(struct input *input, const struct vco_signal_type *type,
			      char text[VCO_NUMBER_SIZE])
{
	u64 bits = take_any_size(input);
	const s64 levels[] = {
		type->min, type->max, bits, VCO_FIXED((s16)bits), VCO_FIXED_MILLI((s32)bits),
	};
	s64 level = take_one_of(input, levels);
	unsigned int words = 0;

	if (type->kind == VCO_SIGNAL_NUMBER)
		level = clamp(level, type->min, type->max);
	if (type->kind == VCO_SIGNAL_BIT || type->kind == VCO_SIGNAL_MASK)
		level &= type->max;
	if (type->kind == VCO_SIGNAL_WORD) {
		while (type->words[words])
			words++;
		level = bits % words;
	}
	return vco_signal_format(type, level, text);
}

static void write_bytes(struct input *input, const char *path)
{
	char text[BYTES_MAX * sizeof("\\xff")] = "", *end = text;
	unsigned int count = take_below(input, BYTES_MAX);

	while (count--)
		end += sprintf(end, "\\x%02x", (u8)take_number(input, sizeof(u8)));
	rig_write(path, "\"%s\"", text);
}

static void write_signal(struct input *input, struct vco_node *node)
{
	struct vco_signal *signal = take_signal(input, node, true);
	char text[VCO_NUMBER_SIZE];
	const char *path;

	if (!signal)
		return;
	path = path_of(node, "signals/", signal->name);
	if (signal->type->kind == VCO_SIGNAL_BYTES)
		write_bytes(input, path);
	else
		rig_write(path, "%s", take_level(input, signal->type, text));
}

static void start_source(struct input *input, struct vco_node *node)
{
	enum { RAMP, SQUARE, SINE, FOLLOW, SHAPES };
	struct vco_signal *signal = take_signal(input, node, true);
	char first[VCO_NUMBER_SIZE], second[VCO_NUMBER_SIZE];
	unsigned int ms = take_number(input, sizeof(u8));
	const char *path, *level;

	if (!signal || !vco_signal_is_numeric(signal))
		return;
	path = path_of(node, "signals/", signal->name);
	level = take_level(input, signal->type, first);
	switch (take_below(input, SHAPES)) {
	case RAMP:
		rig_write(path, "ramp to=%s time=%ums", level, ms);
		break;
	case SQUARE:
		rig_write(path, "square low=%s high=%s period=%ums", level,
			  take_level(input, signal->type, second), ms);
		break;
	case SINE:
		rig_write(path, "sine mean=%s amplitude=%s period=%ums noise=%u", level,
			  take_level(input, signal->type, second), ms, take_below(input, 2));
		break;
	default:
		rig_write(path, "follow signal=%s/%s gain=%s %s=%ums", node->name,
			  take_signal(input, node, false)->name, level,
			  take_below(input, 2) ? "delay" : "lag", ms);
	}
}

static void add_signal(struct input *input, struct vco_node *node)
{
	const struct vco_entry *entry = take_entry(input, node);

	rig_write(path_of(node, "", "new_signal"), "tap%u %X.%X", rig.work, entry->index,
		  entry->sub);
}

/* As "vcanopen set" and a bench's object. keys do, past the rules that bind a master. */
static void set_entry(struct input *input, struct vco_node *node)
{
	static const u32 values[] = {
		VCANOPEN_PRESENT, VCANOPEN_PRESENT, VCANOPEN_STORED, VCANOPEN_POWER_ON,
	};
	const struct vco_entry *entry = take_entry(input, node);
	__le64 value = cpu_to_le64(take_value(input, node, entry));
	struct vco_call call = {
		.request = {
			.index = entry->index, .sub = entry->sub,
			.argument = take_one_of(input, values),
		},
		.data = &value,
		.size = min_t(u32, entry->size, sizeof(value)),
	};

	narrate("# value %u of %s %04X.%X is set to %#llx\n", call.request.argument, node->name,
		entry->index, entry->sub, (u64)le64_to_cpu(value));
	vco_call_set_entry(&call, rig.bench, node);
}

static void set_fault(struct input *input, struct vco_node *node)
{
	/* Each is given a byte. A key that is missing here is left to the sysfs target. */
	static const char *const words[VCO_RULE_KEYS] = {
		[VCO_KEY_TIME] = " time=%ums",		[VCO_KEY_VALUE] = " value=%u",
		[VCO_KEY_LENGTH] = " length=%u",	[VCO_KEY_ABORT_CODE] = " code=%x",
		[VCO_KEY_ERROR_CODE] = " code=%x10",	[VCO_KEY_LOAD] = " load=%u",
		[VCO_KEY_CAN_ID] = " can_id=%x",	[VCO_KEY_PERIOD] = " period=%u00us",
		[VCO_KEY_LOSE] = " lose=response",	[VCO_KEY_RPDO] = " rpdo=%u",
		[VCO_KEY_AFTER] = " after=%ums",	[VCO_KEY_FOR] = " for=%ums",
		[VCO_KEY_SKIP] = " skip=%u",		[VCO_KEY_COUNT] = " count=%u",
	};
	enum vco_fault_id id = take_below(input, VCO_FAULTS);
	const struct vco_syntax *syntax = &vco_fault_table[id].syntax;
	u32 keys = syntax->required | (take_any_size(input) & syntax->optional);
	char text[VCANOPEN_RULE_MAX] = "", *end = text, path[PATH_SIZE];
	unsigned int key;

	for (key = 0; key < VCO_RULE_KEYS; key++)
		if ((keys & BIT(key)) && words[key])
			end += sprintf(end, words[key], (u8)take_number(input, sizeof(u8)));
	snprintf(path, sizeof(path), "faults/%s", syntax->name);
	rig_write(vco_fault_is_of_bus(id) ? path : path_of(node, "", path), "%s",
		  *text ? text : "on");
}

static void cycle_power(struct input *input, struct vco_node *node)
{
	rig_write(path_of(node, "", "powered"), "0");
	/* Now and then it stays off, and the next moves find it so. */
	if (take_below(input, 4))
		rig_write(path_of(node, "", "powered"), "1");
}

static void reset_to_factory(struct input *input, struct vco_node *node)
{
	rig_write(path_of(node, "", "factory_reset"), "1");
}

static void switch_timing(struct input *input, struct vco_node *node)
{
	rig_write("timing", rig.bench->bus.wire.instant ? "wire" : "instant");
}

void user_move(struct input *input, struct vco_node *node)
{
	static void (*const moves[])(struct input *input, struct vco_node *node) = {
		write_signal, write_signal, write_signal, write_signal, start_source, add_signal,
		set_entry, set_entry, set_entry, set_fault, cycle_power, reset_to_factory,
		switch_timing,
	};

	take_one_of(input, moves)(input, node);
}
