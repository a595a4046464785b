// SPDX-License-Identifier: GPL-2.0
/* The requests that concern one node: its entries, signals and errors. */

#include <linux/seq_buf.h>
#include <linux/slab.h>

#include "../scenario/history.h"
#include "../signals/byte_signal.h"
#include "request.h"

#define ERRORS_MAX		64
#define SIGNAL_LINE_SIZE	(VCANOPEN_NAME_MAX + VCO_NUMBER_SIZE + sizeof("  rw whole\n"))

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

static int node_request_explain(struct vco_call *call, const struct vco_entry *entry, u32 abort)
{
	switch (abort) {
	case 0:
		return 0;
	case VCO_ABORT_TOO_LONG:
	case VCO_ABORT_TOO_SHORT:
		return vco_errtext_set(&call->errtext, -EINVAL, "%04X.%X holds %u bytes, not %u",
				       entry->index, entry->sub, entry->size, call->size);
	case VCO_ABORT_TOO_HIGH:
	case VCO_ABORT_TOO_LOW:
		return vco_errtext_set(&call->errtext, -ERANGE,
				       "the value is outside the limits of %04X.%X",
				       entry->index, entry->sub);
	default:
		return vco_errtext_set(&call->errtext, -EINVAL,
				       "%04X.%X does not take that value now (SDO abort code %08X)",
				       entry->index, entry->sub, abort);
	}
}

static int node_request_set_entry(struct vco_call *call, struct vco_device *dev,
				  struct vco_entry *entry)
{
	if (call->request->argument == VCANOPEN_PRESENT) {
		if (dev->state == VCO_OFF)
			return vco_errtext_set(&call->errtext, -ENETDOWN, "the node has no power");
		return node_request_explain(call, entry,
					    vco_firmware_write(dev, entry, call->data, call->size));
	}
	if (!vco_firmware_can_preset(entry))
		return vco_errtext_set(&call->errtext, -EINVAL, "the device sets %04X.%X itself",
				       entry->index, entry->sub);
	return node_request_explain(call, entry,
				    vco_firmware_preset(dev, entry,
							call->request->argument == VCANOPEN_STORED,
							call->data, call->size));
}

int vco_call_set_entry(struct vco_call *call, struct vco_network *network, struct vco_node *node)
{
	struct vco_entry *entry = vco_call_find_entry(call, node);
	int err = entry ? node_request_check_which(call) : -ENOENT;

	if (err)
		return err;

	vco_network_lock(network);
	err = node_request_set_entry(call, &node->dev, entry);
	vco_histories_sample(node);
	vco_network_unlock(network);
	return err;
}

static const char *node_request_word_of(const struct vco_signal *signal, unsigned int position)
{
	return signal->type->words ? signal->type->words[position] : NULL;
}

static void node_request_print_signal(struct seq_buf *text, struct vco_signal *signal)
{
	static const char *const units[] = {
		[VCO_UNIT_NONE] = "-", [VCO_UNIT_WHOLE] = VCANOPEN_UNIT_WHOLE,
		[VCO_UNIT_CELSIUS] = "degC", [VCO_UNIT_VOLT] = "V", [VCO_UNIT_AMPERE] = "A",
		[VCO_UNIT_PERCENT] = "%",
	};
	char value[VCO_NUMBER_SIZE];
	unsigned int i;

	seq_buf_printf(text, "%s %s %s %s", signal->name, vco_signal_text(signal, value),
		       signal->written ? "rw" : "ro", units[signal->unit]);
	for (i = 0; node_request_word_of(signal, i); i++)
		seq_buf_printf(text, " %s", node_request_word_of(signal, i));
	seq_buf_printf(text, "\n");
}

/* With the network locked throughout, so that the values are of one moment. */
static int node_request_list_signals(struct vco_call *call, struct vco_network *network,
				     struct vco_node *node)
{
	struct vco_signal *signal;
	struct seq_buf text;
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

	seq_buf_init(&text, call->data, room);
	vco_network_lock(network);
	list_for_each_entry(signal, &node->signals, in_node)
		node_request_print_signal(&text, signal);
	vco_network_unlock(network);
	call->size = seq_buf_used(&text);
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
	char *text = call->text;
	const char *name = vco_next_word(&text) ?: "";
	struct vco_signal *signal;

	mutex_lock(&node->signals_lock);
	signal = vco_signal_find(&node->signals, name);
	mutex_unlock(&node->signals_lock);
	if (!signal)
		return vco_errtext_set(&call->errtext, -ENOENT, "%s has no signal " VCO_QUOTED,
				       node->name, name);
	return vco_network_write_signal(network, node, signal, text, &call->errtext);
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
