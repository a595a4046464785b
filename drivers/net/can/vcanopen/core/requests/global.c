// SPDX-License-Identifier: GPL-2.0
/* The requests that need no bus. */

#include <linux/kernel.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "../scenario/attribute.h"
#include "request.h"

#define BUS_LIST_SIZE	(VCANOPEN_BUSES_MAX * VCANOPEN_BUS_NAME_SIZE + 1)

static_assert(VCO_OPTIONS <= VCANOPEN_OPTIONS_MAX);

static void global_describe_option(const struct vco_option *option, struct vcanopen_model *info)
{
	typeof(*info->options) *to = &info->options[info->option_count++];
	unsigned int i, length = 0;

	strscpy(to->name, option->name, sizeof(to->name));
	if (!option->list) {
		scnprintf(to->initial, sizeof(to->initial), "%u", option->initial);
		return;
	}

	strscpy(to->initial, option->list, sizeof(to->initial));
	strscpy(info->list, option->name, sizeof(info->list));
	for (i = 0; option->word && option->word(i); i++)
		length += scnprintf(info->words + length, sizeof(info->words) - length, " %s",
				    option->word(i));
}

int vco_call_get_model(struct vco_call *call)
{
	const struct vco_model *model = vco_model_at(call->request->argument);
	const struct vco_option *option;
	struct vcanopen_model *info;

	if (!model)
		return vco_errtext_set(&call->errtext, -ENOENT, "there are no more models");
	info = kzalloc(sizeof(*info), GFP_KERNEL);
	if (!info)
		return -ENOMEM;

	strscpy(info->name, model->name, sizeof(info->name));
	strscpy(info->summary, model->summary ?: "", sizeof(info->summary));
	info->default_id = model->default_id;
	info->common_count = VCO_OPTION_MODEL;
	while ((option = vco_option_at(model, info->option_count)))
		global_describe_option(option, info);

	call->data = info;
	call->size = sizeof(*info);
	return 0;
}

int vco_call_get_buses(struct vco_call *call)
{
	call->data = kmalloc(BUS_LIST_SIZE, GFP_KERNEL);
	if (!call->data)
		return -ENOMEM;
	call->size = vco_list_buses(call->data, BUS_LIST_SIZE);
	return 0;
}

int vco_call_new_bus(struct vco_call *call)
{
	if (!vco_ops->caller_is_root())
		return vco_errtext_set(&call->errtext, -EPERM, "only root makes buses");
	return vco_new_bus(call->text, &call->errtext);
}
