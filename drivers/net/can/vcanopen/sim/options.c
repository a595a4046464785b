// SPDX-License-Identifier: GPL-2.0
/* The key=value options of a new node. */

#include <linux/errno.h>
#include <linux/string.h>

#include "../bus/wire.h"
#include "options.h"

static const struct vco_option common_options[VCO_OPTION_MODEL] = {
	[VCO_OPTION_ID]				= { "id", 1, VCO_NODE_ID_MAX },
	[VCO_OPTION_IDENTITY + VCO_VENDOR]	= { "vendor", 0, U32_MAX },
	[VCO_OPTION_IDENTITY + VCO_PRODUCT]	= { "product", 0, U32_MAX },
	[VCO_OPTION_IDENTITY + VCO_REVISION]	= { "revision", 0, U32_MAX },
	[VCO_OPTION_IDENTITY + VCO_SERIAL]	= { "serial", 0, U32_MAX },
	[VCO_OPTION_BITRATE]			= { "bitrate", VCO_BITRATE_MIN, VCO_BITRATE_MAX },
	[VCO_OPTION_POWERED]			= { "powered", 0, 1, 1 },
};

static const struct vco_option *option_at(const struct vco_options *options, unsigned int i)
{
	return i < VCO_OPTION_MODEL ? &common_options[i] :
				      &options->model->options[i - VCO_OPTION_MODEL];
}

void vco_options_init(struct vco_options *options, const struct vco_model *model)
{
	unsigned int i;

	*options = (struct vco_options){ .model = model, .variant = model->variant };
	for (i = 0; i < VCO_OPTIONS; i++) {
		options->value[i] = option_at(options, i)->initial;
		options->list = options->list ?: option_at(options, i)->list;
	}
	options->value[VCO_OPTION_ID] = model->default_id;
}

static int find_option(const struct vco_options *options, const char *key, struct vco_why *why)
{
	unsigned int i;

	for (i = 0; i < VCO_OPTIONS && option_at(options, i)->name; i++)
		if (!strcmp(key, option_at(options, i)->name))
			return i;

	vco_refuse(why, -EINVAL, "unknown option " VCO_QUOTED "; %s takes", key,
		   options->model->name);
	for (i = 0; i < VCO_OPTIONS && option_at(options, i)->name; i++)
		vco_why_append(why, " %s=", option_at(options, i)->name);
	return -EINVAL;
}

static int parse_value(const struct vco_options *options, int i, const char *text, u64 *value)
{
	const struct vco_option *option = option_at(options, i);
	int err;

	if (i == VCO_OPTION_BITRATE && !strcmp(text, "auto")) {
		*value = VCO_BITRATE_AUTO;
		return 0;
	}

	err = vco_parse_unsigned(text, value);
	if (err || (i == VCO_OPTION_ID && *value == VCO_NODE_ID_UNSET))
		return err;
	return *value < option->min || *value > option->max ? -ERANGE : 0;
}

int vco_options_set(struct vco_options *options, const char *key, const char *text,
		    struct vco_why *why)
{
	int err, i = find_option(options, key, why);
	u64 value;

	if (i < 0)
		return i;
	if (options->given & BIT(i))
		return vco_refuse(why, -EINVAL, "%s= is given twice", key);
	options->given |= BIT(i);
	if (option_at(options, i)->list) {
		options->list = text;
		return 0;
	}

	err = parse_value(options, i, text, &value);
	if (err)
		return vco_refuse(why, err, "bad %s " VCO_QUOTED "; expected %u to %u%s", key, text,
				  option_at(options, i)->min, option_at(options, i)->max,
				  i == VCO_OPTION_ID ? ", or 255 to wait for LSS" :
				  i == VCO_OPTION_BITRATE ? ", or auto" : "");
	options->value[i] = value;
	return 0;
}

/* @text is any number of key=value words. */
int vco_options_parse(struct vco_options *options, char *text, struct vco_why *why)
{
	char *value;
	int err = 0;

	while (!err && (value = vco_next_word(&text))) {
		const char *key = strsep(&value, "=");

		if (!value)
			return vco_refuse(why, -EINVAL,
					  "bad option " VCO_QUOTED "; expected key=value", key);
		err = vco_options_set(options, key, value, why);
	}
	return err;
}

/* @text is a model's name and its options. */
int vco_options_parse_model(struct vco_options *options, char *text, struct vco_why *why)
{
	const char *name = vco_next_word(&text);
	const struct vco_model *model;

	if (!name)
		return vco_refuse(why, -EINVAL, "no model; expected NAME MODEL [key=value...]");
	model = vco_model_find(name, why);
	if (!model)
		return -EINVAL;

	vco_options_init(options, model);
	return vco_options_parse(options, text, why);
}
