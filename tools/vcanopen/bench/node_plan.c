// SPDX-License-Identifier: GPL-2.0
/* A node that is asked for: reads its files, and spells its settings as the simulator does. */

#include <ctype.h>
#include <string.h>

#include "bench.h"

#define NAME_CHARACTERS	"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-"
#define ID_SYNONYMS	"node nodeid address"
#define SETTINGS_MAX	VCANOPEN_SIGNALS_MAX

void check_name(const char *place, const char *name, size_t max_length)
{
	if (!isalnum((unsigned char)*name) || name[strspn(name, NAME_CHARACTERS)])
		die("%sbad name " QUOTED "; expected [A-Za-z0-9][A-Za-z0-9_-]*", place, name);
	if (strlen(name) > max_length)
		die("%sthe name " QUOTED " has more than %zu characters", place, name, max_length);
}

static const struct setting *find_setting(const struct node_plan *node, enum setting_kind kind,
					  const char *name)
{
	size_t i;

	for (i = 0; i < node->count; i++)
		if (node->settings[i].kind == kind && !strcmp(node->settings[i].name, name))
			return &node->settings[i];
	return NULL;
}

const struct setting *node_plan_option(const struct node_plan *node, const char *name)
{
	return find_setting(node, SETTING_OPTION, name);
}

void node_plan_set(struct node_plan *node, struct setting setting)
{
	if (node->count == SETTINGS_MAX)
		die("%sa node takes %u settings at most", setting.place, SETTINGS_MAX);
	settings_put(&node->settings, &node->count, setting);
}

/* Only its name. The simulator judges the value. */
static void check_option_name(const struct node_plan *node, const struct setting *setting)
{
	const struct vcanopen_model *model = node->model ?: model_at(0);
	struct strings names = strings_of(*setting->place ? "model eds script" : "script");
	size_t i;

	for (i = 0; i < (node->model ? model->option_count : model->common_count); i++) {
		if (!strcmp(model->options[i].name, setting->name))
			return;
		strings_add(&names, "%s", model->options[i].name);
	}
	if (node->model && is_in_list("profile domain_size", setting->name, strlen(setting->name)))
		die("%s%s= is for a node from a file, and %s is a built-in model", setting->place,
		    setting->name, model->name);
	if (!node->model) {
		strings_add(&names, "profile");
		strings_add(&names, "domain_size");
		strings_add(&names, "modules");
	}
	die("%sunknown option " QUOTED "%s", setting->place, setting->name,
	    suggest(is_in_list(ID_SYNONYMS, setting->name, strlen(setting->name)) ? "id" :
		    setting->name, &names));
}

static void load_profile(const struct setting *setting, struct import_options *import)
{
	struct strings known = strings_of("401 402 404 406 410 bues none");
	unsigned long long profile = 0;

	if (!strings_have(&known, setting->value.text))
		die("%sbad profile " QUOTED "; expected 401, 402, 404, 406, 410, bues or none",
		    setting->place, setting->value.text);
	parse_whole(setting->value.text, UINT16_MAX, &profile);
	import->profile = profile;
	import->is_bues = !strcmp(setting->value.text, "bues");
}

static unsigned long long parse_domain_size(const struct setting *setting)
{
	unsigned long long size;

	if (!parse_whole(setting->value.text, VCANOPEN_VALUES_MAX, &size))
		die("%sbad domain_size " QUOTED "; expected 0 to %u%s", setting->place,
		    setting->value.text, VCANOPEN_VALUES_MAX, thousands_hint(setting->value.text));
	return size;
}

/* The simulator takes only ASCII. A type label may have more, in a part that does not count. */
static char *tidy_list(const char *value)
{
	char *rest = text_of("%s", value), *list = text_of("%s", value), *end = list;

	while (rest) {
		const char *word = strsep(&rest, ",");

		end = stpcpy(stpcpy(end, trimmed(word, strlen(word))), rest ? "," : "");
	}
	for (end = list; *end; end++)
		if (!isascii(*end))
			*end = '?';
	return list;
}

/* With no name, it takes away that of an included file. */
static void load_script(struct node_plan *node, const struct setting *setting)
{
	const char *name = setting->value.text, *cause;

	if (!*name)
		return;
	node->script = setting->value.path ? path_beside(setting->value.path, name) : name;
	cause = script_check_file(node->script);
	if (cause)
		die("%s%s", setting->place, cause);
	refuse_overwriting(node->script);
}

static void load_option(struct node_plan *node, struct setting *setting,
			struct import_options *import)
{
	if (!strcmp(setting->name, "script")) {
		load_script(node, setting);
		return;
	}
	if (!node->model && !strcmp(setting->name, "profile")) {
		load_profile(setting, import);
		return;
	}
	if (!node->model && !strcmp(setting->name, "domain_size")) {
		import->domain_size = parse_domain_size(setting);
		return;
	}
	if (!node->model && !strcmp(setting->name, "modules")) {
		import->modules = setting->value.text;
		import->modules_place = setting->place;
		return;
	}

	check_option_name(node, setting);
	if (may_have_thousands(setting->value.text))
		die("%sbad %s " QUOTED AMBIGUOUS_MARK, setting->place, setting->name,
		    setting->value.text);
	if (!strcmp(setting->name, "id") &&
	    !parse_whole(setting->value.text, VCO_NODE_ID_UNSET, &node->id))
		node->id = 0;
	/* The simulator knows no 16#. */
	setting->value.text = node->model && !strcmp(setting->name, node->model->list) ?
			      tidy_list(setting->value.text) : with_plain_hex(setting->value.text);
}

void parse_entry(const char *place, const char *text, uint16_t *index, uint8_t *sub)
{
	if (!parse_address(text, index, sub))
		die("%sbad entry " QUOTED "; expected INDEX.SUB in hex, such as 1017.0", place,
		    text);
}

static void load_address(struct setting *setting, const char *address)
{
	uint16_t index;
	uint8_t sub;

	parse_entry(setting->place, address, &index, &sub);
	if (setting->kind == SETTING_NEW_SIGNAL && strpbrk(address, ":h"))
		setting->value.text = text_of("%04X.%X", index, sub);
}

/* A tool that saves a DCF may write in numbers what the EDS had as $NODEID. */
static void check_fixed_cob_ids(const struct node_plan *node)
{
	static const struct {
		uint16_t index;
		uint8_t sub;
		uint32_t base;
	} signs[] = {
		{ VCO_OBJ_SDO_SERVER, VCO_SDO_REQUESTS, VCO_ID_SDO_REQUEST },
		{ VCO_OBJ_EMCY_COB_ID, 0, VCO_ID_EMCY },
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(signs); i++) {
		const struct entry *entry = dictionary_find(&node->dictionary, signs[i].index,
							    signs[i].sub);
		uint32_t id = entry ? entry->value.number - signs[i].base : 0;

		if (id && id <= VCO_NODE_ID_MAX && id != node->id &&
		    node->id != node->dictionary.node_id && !(entry->flags & VCO_PLUS_ID)) {
			warn_at(node->eds, entry->line,
				"the file's COB-IDs are those of node %u, and stay so with id=%llu",
				id, node->id);
			return;
		}
	}
}

/* The new_signal line that made the signal that @name finds, or NULL. */
static const struct setting *find_maker(const struct node_plan *node, const char *name)
{
	const struct setting *setting, *found = NULL;

	for (setting = node->settings; setting < node->settings + node->count; setting++)
		if (setting->kind == SETTING_NEW_SIGNAL && !strcasecmp(setting->name, name) &&
		    (!found || !strcmp(setting->name, name)))
			found = setting;
	return found;
}

/* Case does not matter, unless the file has made two signals that differ in nothing else. */
static void check_given_once(const struct node_plan *node, const struct setting *signal)
{
	const struct setting *other;

	for (other = node->settings; other < signal; other++)
		if (other->kind == SETTING_SIGNAL && !strcasecmp(other->name, signal->name) &&
		    find_maker(node, other->name) == find_maker(node, signal->name))
			die("%s" QUOTED " is given twice, before as " QUOTED, signal->place,
			    signal->name, other->name);
}

/* A file is read once for all its nodes, which share the entries. */
static struct dictionary load_device_file(const char *path, const struct import_options *options)
{
	static struct device_file {
		const char *identity;
		struct import_options options;
		struct dictionary dictionary;
	} *files;
	static size_t count;
	struct device_file file = { path_identity(path), *options };
	struct ini ini;
	size_t i;

	for (i = 0; i < count; i++)
		if (!strcmp(files[i].identity, file.identity) &&
		    files[i].options.profile == options->profile &&
		    files[i].options.is_bues == options->is_bues &&
		    !strcmp(files[i].options.modules ?: "?", options->modules ?: "?") &&
		    files[i].options.domain_size == options->domain_size)
			return files[i].dictionary;

	ini = device_file_read(path);
	file.dictionary = eds_import(&ini, options);
	*APPEND(files, count) = file;
	return file.dictionary;
}

void node_plan_load(struct node_plan *node)
{
	struct import_options import = { PROFILE_FROM_FILE, DOMAIN_SIZE };
	struct setting *setting, *end = node->settings + node->count;

	for (setting = node->settings; setting < end; setting++)
		if (setting->kind == SETTING_OPTION)
			load_option(node, setting, &import);

	if (node->model)
		node->dictionary = (struct dictionary){ .vendor_name = "", .product_name = "" };
	else
		node->dictionary = load_device_file(node->eds, &import);
	node_plan_add_objects(node, import.domain_size);
	if (!node_plan_option(node, "id"))
		node->id = node->model ? node->model->default_id : node->dictionary.node_id;
	if (!node->id && !node_plan_option(node, "id"))
		die("%s%s gives no node ID; add id=1 to %u", node->place, node->eds,
		    VCO_NODE_ID_MAX);
	if (!node->model)
		check_fixed_cob_ids(node);

	for (setting = node->settings; setting < end; setting++) {
		if (setting->kind == SETTING_OBJECT)
			load_address(setting, setting->name);
		if (setting->kind == SETTING_NEW_SIGNAL)
			load_address(setting, setting->value.text);
		if (setting->kind == SETTING_NEW_SIGNAL || setting->kind == SETTING_SIGNAL)
			check_name(setting->place, setting->name, VCANOPEN_NAME_MAX);
		if (setting->kind == SETTING_SIGNAL)
			check_given_once(node, setting);
	}
}
