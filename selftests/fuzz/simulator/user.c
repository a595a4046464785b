// SPDX-License-Identifier: GPL-2.0
/* What a user does to a node between frames: signals, entries, faults and power. */

#include "input.h"

#define PATH_SIZE	128
#define BYTES_MAX	24
#define WRITABLE	" rw"	/* in a line of VCANOPEN_GET_SIGNALS */
#define LEVEL_SIZE	32
/* A number that a signal refuses is divided by this, until it fits. */
#define SHRINK		8

static const char *path_of(const struct node *node, const char *folder, const char *file)
{
	static char path[PATH_SIZE];

	snprintf(path, sizeof(path), "nodes/%s/%s%s", node->name, folder, file);
	return path;
}

/* @words are those that the signal takes, with a space before each. The result is in @text. */
static const char *write_level(struct input *input, const char *path, const char *words,
			       char text[LEVEL_SIZE])
{
	static const char *const formats[] = { "%lld", "-%lld", "%llde-3", "-%llde-9" };
	const char *format = take_one_of(input, formats);
	s64 level = take_any_size(input) & S64_MAX;

	if (*words) {
		words = memrchr(words, ' ', level % strlen(words) + 1) + 1;
		snprintf(text, LEVEL_SIZE, "%.*s", (int)strcspn(words, " "), words);
		rig_write(path, "%s", text);
		return text;
	}
	for (;; level /= SHRINK) {
		snprintf(text, LEVEL_SIZE, level ? format : "%lld", level);
		if (!rig_write(path, "%s", text) || !level)
			return text;
	}
}

static void write_bytes(struct input *input, const char *path)
{
	char text[BYTES_MAX * sizeof("\\xff")] = "", *end = text;
	unsigned int count = take_below(input, BYTES_MAX);

	while (count--)
		end += sprintf(end, "\\x%02x", (u8)take_number(input, sizeof(u8)));
	rig_write(path, "\"%s\"", text);
}

static void start_source(struct input *input, struct node *node, const char *path,
			 const char *first, const char *second)
{
	enum { RAMP, SQUARE, SINE, FOLLOW, SUM, INTEGRATE, SHAPES };
	char *leader = take_line(input, node->signals, ""), *rest = leader;
	const char *name = next_name(&rest);
	unsigned int ms = take_number(input, sizeof(u8));

	switch (take_below(input, SHAPES)) {
	case RAMP:
		rig_write(path, "ramp to=%s time=%ums", first, ms);
		break;
	case SQUARE:
		rig_write(path, "square low=%s high=%s period=%ums", first, second, ms);
		break;
	case SINE:
		rig_write(path, "sine mean=%s amplitude=%s period=%ums noise=%u", first, second, ms,
			  take_below(input, 2));
		break;
	case SUM:
		rig_write(path, "sum signals=%s*%s/%s,-" RIG_BUS "/%s/%s delay=%ums", first,
			  node->name, name, node->name, name, ms);
		break;
	case INTEGRATE:
		rig_write(path, "integrate signal=%s/%s gain=%s start=%s", node->name, name, first,
			  second);
		break;
	default:
		rig_write(path, "follow signal=%s/%s gain=%s %s=%ums", node->name, name, first,
			  take_below(input, 2) ? "delay" : "lag", ms);
	}
	free(leader);
}

static void write_signal(struct input *input, struct node *node)
{
	char *line = take_line(input, node->signals, WRITABLE), *rest = line;
	const char *path = path_of(node, "signals/", strsep(&rest, " ")), *words;
	char first[LEVEL_SIZE], second[LEVEL_SIZE];

	if (rest && *rest == '"') {
		write_bytes(input, path);
	} else if (rest) {
		words = strstr(rest, WRITABLE) + strlen(WRITABLE);
		write_level(input, path, words, first);
		if (!take_below(input, 4))
			start_source(input, node, path, first,
				     write_level(input, path, words, second));
	}
	free(line);
}

static void add_signal(struct input *input, struct node *node)
{
	const struct vcanopen_entry *entry = take_entry(input, node);

	rig_write(path_of(node, "", "new_signal"), "new%u %X.%X", rig.work, entry->index,
		  entry->sub);
	free(node->signals);
	node->signals = rig_list(node->name, VCANOPEN_GET_SIGNALS);
}

/* Most changes come at once, and some as a step. */
static struct vcanopen_when take_when(struct input *input)
{
	u8 ms = take_number(input, sizeof(ms));

	return (struct vcanopen_when){ ms * NSEC_PER_MSEC, ms % 4 == 1 ? VCANOPEN_FROM_NOW : 0 };
}

/* As "vcanopen set" and a bench's object. keys do, past the rules that bind a master. */
static void set_entry(struct input *input, struct node *node)
{
	static const u32 values[] = {
		VCANOPEN_PRESENT, VCANOPEN_PRESENT, VCANOPEN_STORED, VCANOPEN_POWER_ON,
	};
	const struct vcanopen_entry *entry = take_entry(input, node);
	__le64 value = cpu_to_le64(take_value(input, node, entry));
	u32 which = take_one_of(input, values);
	struct vcanopen_when when = take_when(input);

	narrate("# value %u of %s %04X.%X is set to %#llx\n", which, node->name, entry->index,
		entry->sub, (u64)le64_to_cpu(value));
	rig_request(node->name, (struct vcanopen_request){
		.operation = VCANOPEN_SET_ENTRY, .argument = which, .when = when,
		.index = entry->index, .sub = entry->sub,
		.data = (uintptr_t)&value, .data_size = min_t(u32, entry->size, sizeof(value)),
	});
}

/* No request tells which keys a fault needs, so it is offered each in turn. */
static void set_fault(struct input *input, struct node *node)
{
	/* Each is given a number. A key that is missing here is left to the sysfs target. */
	static const char *const needed[] = {
		"on", "time=%ums", "value=%u", "length=%u", "code=%x10", "can_id=%x period=%u00us",
		"can_id=%x load=%u",
	}, *const optional[] = {
		"lose=response", "rpdo=%u", "after=%ums", "for=%ums", "skip=%u", "count=%u",
	};
	bool of_bus = !take_below(input, 4);
	char *faults = rig_list(of_bus ? "" : node->name, VCANOPEN_GET_FAULTS);
	char *line = take_line(input, faults, ""), *rest = line;
	char file[PATH_SIZE], text[VCANOPEN_RULE_MAX], *end = text;
	u8 number = take_number(input, sizeof(number)), more = take_number(input, sizeof(more));
	const char *path;
	unsigned int i;

	snprintf(file, sizeof(file), "faults/%s", strsep(&rest, " "));
	path = of_bus ? file : path_of(node, "", file);
	for (i = 0; i < ARRAY_SIZE(needed); i++) {
		end = text + sprintf(text, needed[i], number, number);
		if (!rig_write(path, "%s", text))
			break;
	}
	for (i = 0; i < ARRAY_SIZE(optional); i++) {
		if (!(more & BIT(i)))
			continue;
		*end = ' ';
		sprintf(end + 1, optional[i], (u8)take_number(input, sizeof(u8)));
		if (!rig_write(path, "%s", text))
			end += strlen(end);
	}
	free(line);
	free(faults);
}

static void cycle_power(struct input *input, struct node *node)
{
	rig_write(path_of(node, "", "powered"), "0");
	/* Now and then it stays off, and the next moves find it so. */
	if (take_below(input, 4))
		rig_write(path_of(node, "", "powered"), "1");
}

static void reset_to_factory(struct input *input, struct node *node)
{
	rig_write(path_of(node, "", "factory_reset"), "1");
}

static void switch_timing(struct input *input, struct node *node)
{
	rig_write("timing", take_below(input, 2) ? "wire" : "instant");
}

void user_move(struct input *input, struct node *node)
{
	static void (*const moves[])(struct input *input, struct node *node) = {
		write_signal, write_signal, write_signal, write_signal, write_signal, add_signal,
		set_entry, set_entry, set_entry, set_fault, cycle_power, reset_to_factory,
		switch_timing,
	};

	take_one_of(input, moves)(input, node);
}
