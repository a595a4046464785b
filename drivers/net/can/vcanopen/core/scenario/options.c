// SPDX-License-Identifier: GPL-2.0
/* The key=value options of a new node. */

#include <linux/errno.h>
#include <linux/math64.h>
#include <linux/overflow.h>
#include <linux/string.h>

#include "../base/keys.h"
#include "options.h"

#define KIB		1024
#define MIB		(1024 * KIB)
#define DAY_MS		86400000

static const struct vco_option common_options[VCO_OPTION_MODEL] = {
	[VCO_OPTION_ID]				= { "id", 1, VCO_NODE_ID_MAX },
	[VCO_OPTION_IDENTITY + VCO_VENDOR]	= { "vendor", 0, U32_MAX },
	[VCO_OPTION_IDENTITY + VCO_PRODUCT]	= { "product", 0, U32_MAX },
	[VCO_OPTION_IDENTITY + VCO_REVISION]	= { "revision", 0, U32_MAX },
	[VCO_OPTION_IDENTITY + VCO_SERIAL]	= { "serial", 0, U32_MAX },
	[VCO_OPTION_BITRATE]			= { "bitrate", VCO_BITRATE_MIN, VCO_BITRATE_MAX },
	[VCO_OPTION_POWERED]			= { "powered", 0, 1, 1 },
	[VCO_OPTION_BLOCK]			= { "block", 0, 1 },
	[VCO_OPTION_FIRMWARE]			= { "firmware", 0, 1 },
	[VCO_OPTION_FLASH_SIZE]			= { "flash_size", 1, 1024 * MIB, MIB },
	[VCO_OPTION_ERASE_TIME]			= { "erase_time", 0, DAY_MS },
	[VCO_OPTION_SCRIPT_TIMEOUT]		= { "script_timeout", 1, DAY_MS, MSEC_PER_SEC },
	[VCO_OPTION_READ_EVENTS]		= { "read_events", 0, 1 },
	[VCO_OPTION_EMCY_LONG_RPDO]		= { "emcy_long_rpdo", 0, 1 },
	[VCO_OPTION_EMCY_BOOTUP]		= { "emcy_bootup", 0, 1 },
	[VCO_OPTION_LAX_PDOS]			= { "lax_pdos", 0, 1 },
};

const struct vco_option *vco_option_at(const struct vco_model *model, unsigned int position)
{
	if (position < VCO_OPTION_MODEL)
		return &common_options[position];
	position -= VCO_OPTION_MODEL;
	return position < VCO_MODEL_OPTIONS_MAX && model->options[position].name ?
	       &model->options[position] : NULL;
}

void vco_options_init(struct vco_options *options, const struct vco_model *model)
{
	const struct vco_option *option;
	unsigned int i;

	*options = (struct vco_options){ .model = model, .variant = model->variant };
	for (i = 0; (option = vco_option_at(model, i)); i++) {
		options->value[i] = option->initial;
		options->list = options->list ?: option->list;
	}
	options->value[VCO_OPTION_ID] = model->default_id;
}

static int options_find(const struct vco_options *options, const char *key,
			struct vco_errtext *errtext)
{
	const struct vco_option *option;
	unsigned int i;

	for (i = 0; (option = vco_option_at(options->model, i)); i++)
		if (!strcmp(key, option->name))
			return i;

	vco_errtext_set(errtext, -EINVAL, "unknown option " VCO_QUOTED "; %s takes", key,
			options->model->name);
	for (i = 0; (option = vco_option_at(options->model, i)); i++)
		vco_errtext_append(errtext, " %s=", option->name);
	return -EINVAL;
}

/* The command has put its options into lower case. */
static int options_parse_size(char *text, u64 *bytes)
{
	u64 unit = vco_cut_suffix(text, "KiB") || vco_cut_suffix(text, "kib") ? KIB :
		   vco_cut_suffix(text, "MiB") || vco_cut_suffix(text, "mib") ? MIB : 1;

	return vco_parse_unsigned(text, bytes) ?:
	       check_mul_overflow(*bytes, unit, bytes) ? -ERANGE : 0;
}

static int options_parse_milliseconds(char *text, u64 *milliseconds)
{
	s64 time = 0;
	int err = strcmp(text, "0") ? vco_key_time(text, &time) : 0;

	*milliseconds = div_u64((u64)time + NSEC_PER_MSEC - 1, NSEC_PER_MSEC);
	return err ?: time < 0 ? -ERANGE : 0;
}

static bool options_is_time(int i)
{
	return i == VCO_OPTION_ERASE_TIME || i == VCO_OPTION_SCRIPT_TIMEOUT;
}

static int options_parse_number(int i, const char *text, u64 *value)
{
	char copy[VCO_NUMBER_SIZE];

	if (i != VCO_OPTION_FLASH_SIZE && !options_is_time(i))
		return vco_parse_unsigned(text, value);
	if (strscpy(copy, text, sizeof(copy)) < 0)
		return -ERANGE;
	return i == VCO_OPTION_FLASH_SIZE ? options_parse_size(copy, value) :
					    options_parse_milliseconds(copy, value);
}

static int options_parse_value(const struct vco_options *options, int i, const char *text,
			       u64 *value)
{
	const struct vco_option *option = vco_option_at(options->model, i);
	int err;

	if (i == VCO_OPTION_BITRATE && !strcmp(text, "auto")) {
		*value = VCO_BITRATE_AUTO;
		return 0;
	}

	err = options_parse_number(i, text, value);
	if (err || (i == VCO_OPTION_ID && *value == VCO_NODE_ID_UNSET))
		return err;
	return *value < option->min || *value > option->max ? -ERANGE : 0;
}

int vco_options_set(struct vco_options *options, const char *key, const char *text,
		    struct vco_errtext *errtext)
{
	int err, i = options_find(options, key, errtext);
	const struct vco_option *option;
	u64 value;

	if (i < 0)
		return i;
	option = vco_option_at(options->model, i);
	if (options->given & BIT(i))
		return vco_errtext_set(errtext, -EINVAL, "%s= is given twice", key);
	options->given |= BIT(i);
	if (option->list) {
		options->list = text;
		return 0;
	}

	err = options_parse_value(options, i, text, &value);
	if (err && options_is_time(i))
		return vco_errtext_set(errtext, err, "bad %s " VCO_QUOTED
				       "; expected a time from %ums to 24h, such as 500ms",
				       key, text, option->min);
	if (err)
		return vco_errtext_set(errtext, err, "bad %s " VCO_QUOTED "; expected %u to %u%s",
				       key, text, option->min, option->max,
				       i == VCO_OPTION_ID ? ", or 255 to wait for LSS" :
				       i == VCO_OPTION_FLASH_SIZE ? ", or the like of 4MiB" :
				       i == VCO_OPTION_BITRATE ? ", or auto" : "");
	options->value[i] = value;
	return 0;
}

int vco_options_parse(struct vco_options *options, char *text, struct vco_errtext *errtext)
{
	char *value;
	int err = 0;

	while (!err && (value = vco_next_word(&text))) {
		const char *key = strsep(&value, "=");

		if (!value)
			return vco_errtext_set(errtext, -EINVAL, "bad option " VCO_QUOTED
					       "; expected key=value", key);
		err = vco_options_set(options, key, value, errtext);
	}
	return err;
}

int vco_options_parse_model(struct vco_options *options, char *text, struct vco_errtext *errtext)
{
	const char *name = vco_next_word(&text);
	const struct vco_model *model;

	if (!name)
		return vco_errtext_set(errtext, -EINVAL,
				       "no model; expected NAME MODEL [key=value...]");
	model = vco_model_find(name, errtext);
	if (!model)
		return -EINVAL;

	vco_options_init(options, model);
	return vco_options_parse(options, text, errtext);
}
