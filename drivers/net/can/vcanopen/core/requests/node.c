// SPDX-License-Identifier: GPL-2.0
/* The requests that concern one node: its entries, signals and errors. */

#include <linux/seq_buf.h>
#include <linux/slab.h>

#include "../scenario/history.h"
#include "../signals/byte_signal.h"
#include "request.h"

#define ERRORS_MAX		64
#define SIGNAL_LINE_SIZE \
	(VCANOPEN_NAME_MAX + 3 * (1 + VCO_NUMBER_SIZE) + VCO_UNIT_SIZE + sizeof(" rw number\n"))
#define SIGNAL_LINE_EFFORT	128

struct signals_job {
	struct vco_job job;
	struct vco_node *node;
	struct list_head *next_signal;
	struct seq_buf text;
};

static int node_request_check_which(struct vco_call *call)
{
	if (call->request->argument > VCANOPEN_POWER_ON)
		return vco_errtext_set(&call->errtext, -EINVAL, "an entry has no such value");
	return 0;
}

static int node_request_dump(struct vco_call *call, struct vco_network *network,
			     struct vco_node *node, struct vco_span span)
{
	int err = node_request_check_which(call);

	if (err)
		return err;
	call->data = vco_image_dump(network, node, span, call->request->argument, &call->size);
	return call->data ? 0 : -ENOMEM;
}

int vco_call_get_image(struct vco_call *call, struct vco_network *network, struct vco_node *node)
{
	return node_request_dump(call, network, node, vco_od_span(&node->dev.od, 0, VCO_AREA_END));
}

struct vco_entry *vco_call_find_entry(struct vco_call *call, struct vco_node *node)
{
	u16 index = call->request->index, sub = call->request->sub;
	struct vco_entry *entry = sub <= U8_MAX ? vco_od_find(&node->dev.od, index, sub) : NULL;

	if (!entry)
		vco_errtext_set(&call->errtext, -ENOENT, "%s has no entry %04X.%X", node->name,
				index, sub);
	return entry;
}

int vco_call_get_entry(struct vco_call *call, struct vco_network *network, struct vco_node *node)
{
	struct vco_entry *entry = vco_call_find_entry(call, node);

	return entry ? node_request_dump(call, network, node,
					 (struct vco_span){ entry, entry + 1 }) : -ENOENT;
}

int vco_call_set_entry(struct vco_call *call, struct vco_network *network, struct vco_node *node)
{
	const struct vco_entry_value value = {
		call->request->argument, call->data, call->size, call->text,
	};
	struct vco_entry *entry = vco_call_find_entry(call, node);
	int err = entry ? node_request_check_which(call) : -ENOENT;

	if (err)
		return err;
	call->data = NULL;
	return vco_change_entry(network, node, entry, &value, &call->request->when, &call->errtext);
}

static const char *node_request_word_of(const struct vco_signal *signal, unsigned int position)
{
	return signal->type->words ? signal->type->words[position] : NULL;
}

/* A signal that the device drives may have no range. */
static const char *node_request_format_limit(const struct vco_signal_type *type, s64 limit,
					     char buffer[VCO_NUMBER_SIZE])
{
	return type->min == type->max ? "-" : vco_signal_format(type, limit, buffer);
}

static void node_request_print_signal(struct seq_buf *text, struct vco_signal *signal)
{
	static const char *const kinds[] = {
		[VCO_SIGNAL_NUMBER] = "number", [VCO_SIGNAL_WIDE] = "number",
		[VCO_SIGNAL_BIT] = "bit", [VCO_SIGNAL_MASK] = "mask", [VCO_SIGNAL_WORD] = "word",
		[VCO_SIGNAL_BYTES] = "bytes",
	};
	char value[VCO_NUMBER_SIZE], min[VCO_NUMBER_SIZE], max[VCO_NUMBER_SIZE];
	const struct vco_signal_type *type = signal->type;
	unsigned int i;

	seq_buf_printf(text, "%s %s %s %s %s %s %s", signal->name, vco_signal_text(signal, value),
		       signal->written ? "rw" : "ro", vco_unit_names[signal->unit],
		       kinds[type->kind], node_request_format_limit(type, type->min, min),
		       node_request_format_limit(type, type->max, max));
	for (i = 0; node_request_word_of(signal, i); i++)
		seq_buf_printf(text, " %s", node_request_word_of(signal, i));
	seq_buf_printf(text, "\n");
}

static bool node_request_signals_step(struct vco_job *base, u64 limit)
{
	struct signals_job *job = container_of(base, struct signals_job, job);
	struct vco_timer_queue *timer_queue = job->node->dev.timer_queue;

	for (; job->next_signal != &job->node->signals; job->next_signal = job->next_signal->next) {
		if (vco_step_is_over(timer_queue, limit))
			return false;
		node_request_print_signal(&job->text,
					  list_entry(job->next_signal, struct vco_signal, in_node));
		vco_spend(timer_queue, SIGNAL_LINE_EFFORT);
	}
	return true;
}

/* In one job, so that the values are of one moment. */
static int node_request_list_signals(struct vco_call *call, struct vco_network *network,
				     struct vco_node *node)
{
	struct signals_job job = {
		{ .step = node_request_signals_step }, node, node->signals.next,
	};
	struct vco_signal *signal;
	unsigned int i;
	size_t room = 1;

	list_for_each_entry(signal, &node->signals, in_node) {
		room += SIGNAL_LINE_SIZE;
		if (signal->type->kind == VCO_SIGNAL_BYTES)
			room += VCO_BYTES_TEXT_SIZE;
		for (i = 0; node_request_word_of(signal, i); i++)
			room += strlen(node_request_word_of(signal, i)) + 1;
	}
	call->data = kvmalloc(room, GFP_KERNEL_ACCOUNT);
	if (!call->data)
		return -ENOMEM;

	seq_buf_init(&job.text, call->data, room);
	vco_network_lock(network);
	vco_job_start(&network->bus.timer_queue, &job.job);
	vco_network_unlock(network);
	call->size = seq_buf_used(&job.text);
	return 0;
}

int vco_call_get_signals(struct vco_call *call, struct vco_network *network, struct vco_node *node)
{
	int err;

	mutex_lock(&node->signals_lock);
	err = node_request_list_signals(call, network, node);
	mutex_unlock(&node->signals_lock);
	return err;
}

int vco_call_set_signal(struct vco_call *call, struct vco_network *network, struct vco_node *node)
{
	struct vco_source_text text = { call->text, call->data, call->size / sizeof(*text.points) };
	const char *name = vco_next_word(&text.words) ?: "";
	struct vco_signal *signal;

	mutex_lock(&node->signals_lock);
	signal = vco_signal_find(&node->signals, name);
	mutex_unlock(&node->signals_lock);
	if (!signal)
		return vco_errtext_set(&call->errtext, -ENOENT, "%s has no signal " VCO_QUOTED,
				       node->name, name);
	return vco_change_signal(network, node, signal, text, &call->request->when, &call->errtext);
}

int vco_call_new_signal(struct vco_call *call, struct vco_network *network, struct vco_node *node)
{
	return vco_add_signal(network, node, call->text, &call->errtext);
}

int vco_call_get_errors(struct vco_call *call, struct vco_network *network, struct vco_node *node)
{
	u16 *codes = kcalloc(ERRORS_MAX, sizeof(*codes), GFP_KERNEL);

	if (!codes)
		return -ENOMEM;

	vco_network_lock(network);
	call->size = vco_emcy_list(&node->dev, codes, ERRORS_MAX) * sizeof(*codes);
	vco_network_unlock(network);
	call->data = codes;
	return 0;
}
