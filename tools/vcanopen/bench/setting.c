// SPDX-License-Identifier: GPL-2.0
/* One KEY = VALUE line of a node or a bus: where its value ends, and what it replaces. */

#include <string.h>

#include "bench.h"

const char *const setting_prefixes[] = {
	[SETTING_NEW_OBJECT] = "new_object",
	[SETTING_NEW_SIGNAL] = "new_signal",
	[SETTING_OBJECT] = "object",
	[SETTING_SIGNAL] = "signal",
	[SETTING_FAULT] = "fault",
};

const char *word_of(const struct ini_key *key)
{
	return lower_case(unquoted(key->value, COMMENT_MARKS));
}

static bool is_quoted(const char *value)
{
	return *value == '"';
}

char *name_in(const char *value, bool is_path)
{
	if (is_quoted(value))
		return unquoted(value, COMMENT_MARKS);
	return trimmed(value, find_comment_after_name(value, COMMENT_MARKS, is_path) - value);
}

void read_signal_value(const char *text, struct item_value *value)
{
	if (!is_quoted(text))
		value->comment = source_comment(text);
	value->text = is_quoted(text) ? unquoted(text, COMMENT_MARKS) :
					trimmed(text, value->comment - text);
}

/* Without its quotes or its comment. */
const char *entry_value_text(const char *text)
{
	const char *plain = unquoted(text, COMMENT_MARKS);
	struct exact number;
	struct value bytes;

	if (parse_number(with_plain_hex(plain), &number) || parse_hex_bytes(plain, &bytes))
		return plain;
	return name_in(text, false);
}

static void read_object(const char *address, const char *value, struct setting *setting)
{
	size_t length = strcspn(value, "=:");
	uint16_t index;
	uint8_t sub;

	/* A colon ends a key too, so that of 1800:5 has put the sub-index into the value. */
	if (!strchr(address, '.') && value[length]) {
		address = text_of("%s:%s", address, trimmed(value, length));
		value += length + 1 + strspn(value + length + 1, " \t");
	}
	/* In one spelling, so that a second of the same entry is noticed. */
	setting->name = parse_address(address, &index, &sub) ? text_of("%04X.%X", index, sub) :
							       address;
	setting->value.text = setting->kind == SETTING_OBJECT ? entry_value_text(value) : value;
}

struct setting setting_of(const char *path, const struct ini_key *key)
{
	struct setting setting = {
		.name = lower_case(key->name), .place = place_at(path, key->line),
		.value = { word_of(key), path, key->line },
	};
	char *rest = text_of("%s", key->name), *prefix = strsep(&rest, ".");
	struct strings known = {};

	if (!strcmp(setting.name, "script"))
		setting.value.text = name_in(key->value, true);
	if (!rest)
		return setting;

	for (setting.kind = SETTING_FAULT;
	     setting.kind != SETTING_OPTION && strcasecmp(prefix, setting_prefixes[setting.kind]);
	     setting.kind--)
		strings_add(&known, "%s", setting_prefixes[setting.kind]);
	if (setting.kind == SETTING_OPTION)
		fail_at(path, key->line, "no key starts with " QUOTED "%s", prefix,
			suggest(prefix, &known));

	setting.name = setting.kind == SETTING_FAULT ? lower_case(rest) : rest;
	if (setting.kind == SETTING_FAULT)
		setting.value.text = tidy_rule(setting.value.text, setting.place);
	if (setting.kind == SETTING_SIGNAL)
		read_signal_value(key->value, &setting.value);
	if (setting.kind == SETTING_OBJECT || setting.kind == SETTING_NEW_OBJECT)
		read_object(rest, key->value, &setting);
	return setting;
}

static bool has_made_signal(const struct setting *settings, size_t count, const char *name)
{
	for (; count; count--, settings++)
		if (settings->kind == SETTING_NEW_SIGNAL && !strcmp(settings->name, name))
			return true;
	return false;
}

/* Between files, case counts only for two signals that differ in nothing else. */
static bool is_same_key(const struct setting *settings, size_t count, const struct setting *old,
			const struct setting *new)
{
	if (old->kind != new->kind || strcasecmp(old->name, new->name))
		return false;
	return !strcmp(old->name, new->name) ||
	       (new->kind == SETTING_SIGNAL && old->value.path != new->value.path &&
		!(has_made_signal(settings, count, old->name) &&
		  has_made_signal(settings, count, new->name)));
}

/* It takes the place of an included file's line, and comes last, so that it is applied last. */
void settings_put(struct setting **settings, size_t *count, struct setting setting)
{
	struct setting *old = *settings, *end = old + *count;

	while (old < end && !is_same_key(*settings, *count, old, &setting))
		old++;
	if (old == end) {
		*APPEND(*settings, *count) = setting;
		return;
	}
	if (old->value.path == setting.value.path)
		die("%s" QUOTED " is given twice", setting.place, setting.name);
	memmove(old, old + 1, (end - old - 1) * sizeof(*old));
	end[-1] = setting;
}

/* The rule that the bench gives a fault of @node, or of the bus if that is NULL. NULL if none. */
const char *bus_plan_fault_rule(const struct bus_plan *bus, const struct node_plan *node,
				const char *fault)
{
	const struct setting *setting = node ? node->settings : bus->faults;
	size_t count = node ? node->count : bus->fault_count;

	for (; count; count--, setting++)
		if (setting->kind == SETTING_FAULT && !strcmp(setting->name, fault))
			return setting->value.text;
	return NULL;
}
