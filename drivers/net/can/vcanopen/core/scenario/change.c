// SPDX-License-Identifier: GPL-2.0
/* Changes a signal, a fault or an entry as a user asks: all of it, or nothing. */

#include <linux/slab.h>
#include <linux/string.h>

#include "../signals/byte_signal.h"
#include "history.h"

#define CUT_MARK	"..."

/* Before @value is parsed, which cuts it up. */
void vco_change_describe(struct vco_change *change, const char *item, const char *value)
{
	struct vcanopen_event *event = &change->event;

	event->kind = VCANOPEN_EVENT_STEP;
	strscpy(event->name, item, sizeof(event->name));
	if (strscpy(event->value, skip_spaces(value ?: ""), sizeof(event->value)) < 0)
		memcpy(event->value + sizeof(event->value) - sizeof(CUT_MARK), CUT_MARK,
		       sizeof(CUT_MARK));
}

void vco_change_free(struct vco_change *change)
{
	vco_source_free(change->source);
	kfree(change->rule);
	kvfree(change->data);
}

/* It takes over what @change owns, even if it fails. */
int vco_change_submit(struct vco_network *network, struct vco_change *change,
		      const struct vcanopen_when *when, struct vco_errtext *errtext)
{
	int err;

	if (when->origin == VCANOPEN_AT_ONCE) {
		vco_network_lock(network);
		err = change->apply(network, change, errtext);
		vco_network_unlock(network);
	} else {
		err = vco_timeline_add(network, change, when, errtext);
		if (!err)
			return 0;
	}
	vco_change_free(change);
	return err;
}

int vco_check_source_count(unsigned int count, struct vco_errtext *errtext)
{
	if (count > VCANOPEN_SOURCES_MAX)
		return vco_errtext_set(errtext, -ENOSPC,
				       "a bus has %u sources at most, and one counts for each of its signals=",
				       VCANOPEN_SOURCES_MAX);
	return 0;
}

static int change_check_signal(struct vco_network *network, const struct vco_change *change,
			       struct vco_errtext *errtext)
{
	struct vco_signal *signal = change->signal;
	int err = 0;

	if (signal->check)
		err = signal->check(signal, change->source ? NULL : &change->value, errtext);
	if (!err && change->source)
		err = vco_inputs_check(change->source, &network->plant, errtext);
	if (!err && list_empty(&change->node->in_network))
		err = vco_errtext_set(errtext, -ENODEV, "the node is not on its bus");
	return err;
}

static int change_apply_signal(struct vco_network *network, struct vco_change *change,
			       struct vco_errtext *errtext)
{
	struct vco_signal *signal = change->signal;
	unsigned int count = network->source_count + vco_source_weight(change->source) -
			     vco_source_weight(signal->source);
	int err = change_check_signal(network, change, errtext);

	if (!err && change->source)
		err = vco_check_source_count(count, errtext);
	if (err)
		return err;

	network->source_count = count;
	vco_source_stop(signal->source);
	swap(signal->source, change->source);
	if (signal->source && vco_network_is_live(network))
		vco_source_start(signal->source, &network->plant, change->node->name);
	vco_network_trace_input(network, change->node, signal->name);
	if (!signal->source)
		vco_signal_write(signal, change->value);
	return 0;
}

static int change_apply_bytes(struct vco_network *network, struct vco_change *change,
			      struct vco_errtext *errtext)
{
	int err = vco_bytes_write(change->signal, change->data, change->size, errtext);

	if (!err)
		vco_network_trace_input(network, change->node, change->signal->name);
	return err;
}

static int change_parse_bytes(struct vco_change *change, char *text, struct vco_errtext *errtext)
{
	int length = vco_bytes_parse(&text, errtext);

	if (length < 0)
		return length;
	change->apply = change_apply_bytes;
	change->size = length;
	change->data = kmemdup(text, length, GFP_KERNEL_ACCOUNT);
	return change->data ? 0 : -ENOMEM;
}

int vco_change_signal(struct vco_network *network, struct vco_node *node,
		      struct vco_signal *signal, struct vco_source_text text,
		      const struct vcanopen_when *when, struct vco_errtext *errtext)
{
	struct vco_change change = { .apply = change_apply_signal, .node = node, .signal = signal };
	int err;

	if (!signal->written)
		return vco_errtext_set(errtext, -EACCES, "the device drives %s", signal->name);
	vco_change_describe(&change, signal->name, text.words);
	if (signal->type->kind == VCO_SIGNAL_BYTES)
		err = change_parse_bytes(&change, text.words, errtext);
	else
		err = vco_source_parse(signal, text, &change.source, &change.value, errtext);
	return err ?: vco_change_submit(network, &change, when, errtext);
}

static int change_make_room_to_delay(struct vco_network *network, struct vco_device *dev)
{
	struct vco_delay *room;

	if (READ_ONCE(dev->delay))
		return 0;
	room = vco_delay_alloc();
	if (!room)
		return -ENOMEM;

	vco_network_lock(network);
	if (!dev->delay) {
		vco_delay_add(dev, room);
		room = NULL;
	}
	vco_network_unlock(network);
	kvfree(room);
	return 0;
}

static int change_apply_fault(struct vco_network *network, struct vco_change *change,
			      struct vco_errtext *errtext)
{
	struct vco_rule *rule = change->rule;

	vco_network_trace_input(network, change->node, rule->fault->syntax.name);
	change->rule = vco_faults_swap(vco_faults_of(network, change->node), rule->id, rule);
	return 0;
}

int vco_change_fault(struct vco_network *network, struct vco_node *node, unsigned int id,
		     char *text, const struct vcanopen_when *when, struct vco_errtext *errtext)
{
	struct vco_rule *rule = vco_rule_parse(vco_faults_of(network, node)->table, id, text,
					       errtext);
	struct vco_change change = {
		.apply = change_apply_fault, .node = node, .rule = rule,
		.event.type = VCANOPEN_ACTION_FAULT,
	};
	int err = PTR_ERR_OR_ZERO(rule);

	if (err)
		return err;

	if (node)
		err = vco_device_check_rule(&node->dev, rule, errtext);
	if (!err && rule->fault->delays_frames)
		err = change_make_room_to_delay(network, &node->dev);
	if (err) {
		kfree(rule);
		return err;
	}
	vco_change_describe(&change, rule->fault->syntax.name, rule->text);
	return vco_change_submit(network, &change, when, errtext);
}

static int change_explain_abort(const struct vco_change *change, u32 abort,
				struct vco_errtext *errtext)
{
	const struct vco_entry *entry = change->entry;

	switch (abort) {
	case 0:
		return 0;
	case VCO_ABORT_TOO_LONG:
	case VCO_ABORT_TOO_SHORT:
		return vco_errtext_set(errtext, -EINVAL, "%04X.%X holds %u bytes, not %u",
				       entry->index, entry->sub, entry->size, change->size);
	case VCO_ABORT_TOO_HIGH:
	case VCO_ABORT_TOO_LOW:
		return vco_errtext_set(errtext, -ERANGE,
				       "the value is outside the limits of %04X.%X",
				       entry->index, entry->sub);
	default:
		return vco_errtext_set(errtext, -EINVAL,
				       "%04X.%X does not take that value now (SDO abort code %08X)",
				       entry->index, entry->sub, abort);
	}
}

static int change_apply_entry(struct vco_network *network, struct vco_change *change,
			      struct vco_errtext *errtext)
{
	struct vco_device *dev = &change->node->dev;
	u32 abort;

	if (change->value != VCANOPEN_PRESENT)
		abort = vco_firmware_preset(dev, change->entry, change->value == VCANOPEN_STORED,
					    change->data, change->size);
	else if (dev->state != VCO_OFF)
		abort = vco_firmware_write(dev, change->entry, change->data, change->size);
	else
		return vco_errtext_set(errtext, -ENETDOWN, "the node has no power");
	vco_histories_sample(change->node);
	return change_explain_abort(change, abort, errtext);
}

/* What does not depend on the node's state, so that a step is refused before its time. */
static int change_check_entry(struct vco_network *network, const struct vco_change *change,
			      struct vco_errtext *errtext)
{
	const struct vco_entry *entry = change->entry;
	bool can_preset;
	u32 abort;

	vco_network_lock(network);
	can_preset = vco_firmware_can_preset(entry);
	abort = vco_firmware_check(&change->node->dev, entry, change->data, change->size);
	vco_network_unlock(network);

	if (change->value != VCANOPEN_PRESENT && !can_preset)
		return vco_errtext_set(errtext, -EINVAL, "the device sets %04X.%X itself",
				       entry->index, entry->sub);
	return change_explain_abort(change, abort, errtext);
}

int vco_change_entry(struct vco_network *network, struct vco_node *node, struct vco_entry *entry,
		     const struct vco_entry_value *value, const struct vcanopen_when *when,
		     struct vco_errtext *errtext)
{
	struct vco_change change = {
		.apply = change_apply_entry, .node = node, .entry = entry, .value = value->which,
		.data = value->data, .size = value->size,
	};
	int err = change_check_entry(network, &change, errtext);
	char item[sizeof("stored.FFFF.FF")];

	if (err) {
		vco_change_free(&change);
		return err;
	}
	snprintf(item, sizeof(item), "%s%04X.%X", value->which == VCANOPEN_STORED ? "stored." : "",
		 entry->index, entry->sub);
	vco_change_describe(&change, item, value->text);
	return vco_change_submit(network, &change, when, errtext);
}
