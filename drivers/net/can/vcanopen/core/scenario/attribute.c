// SPDX-License-Identifier: GPL-2.0
/* The tables of attributes; see Documentation/ABI/testing/sysfs-class-vcanopen. */

#include <linux/kernel.h>
#include <linux/string.h>

#include "attribute.h"
#include "registry.h"

#define WORDS(list)	(&(const struct vco_signal_type){ .kind = VCO_SIGNAL_WORD, .words = list })

static const struct vco_signal_type whole = { .kind = VCO_SIGNAL_WIDE, .max = U64_MAX };
static const struct vco_signal_type number = { .kind = VCO_SIGNAL_NUMBER };
static const char *const only_0[] = { "0", NULL };
static const char *const only_1[] = { "1", NULL };
/* Indexed by the wire's "instant". */
static const char *const timings[] = { "wire", "instant", NULL };

static int attribute_model(struct vco_network *network, struct vco_node *node,
			   char *text, size_t size)
{
	return scnprintf(text, size, "%s\n", node->model->name);
}

static s64 attribute_node_id(struct vco_network *network, struct vco_node *node)
{
	return vco_node_id(&node->dev);
}

static s64 attribute_bitrate(struct vco_network *network, struct vco_node *node)
{
	return vco_node_bitrate(node);
}

static s64 attribute_nmt_state(struct vco_network *network, struct vco_node *node)
{
	return node->dev.state;
}

static s64 attribute_can_state(struct vco_network *network, struct vco_node *node)
{
	return node->controller.state;
}

static s64 attribute_tx_errors(struct vco_network *network, struct vco_node *node)
{
	return node->controller.tx_errors;
}

static s64 attribute_rx_errors(struct vco_network *network, struct vco_node *node)
{
	return node->controller.rx_errors;
}

static s64 attribute_powered(struct vco_network *network, struct vco_node *node)
{
	return node->switched_on;
}

static void attribute_set_powered(struct vco_network *network, struct vco_node *node, s64 value)
{
	vco_node_switch(node, value);
}

static void attribute_factory_reset(struct vco_network *network, struct vco_node *node, s64 value)
{
	vco_factory_reset(&node->dev);
}

static s64 attribute_read_events(struct vco_network *network, struct vco_node *node)
{
	return node->dev.records_reads;
}

static void attribute_set_read_events(struct vco_network *network, struct vco_node *node, s64 value)
{
	node->dev.records_reads = value;
}

static const struct vco_attribute of_node[] = {
	{ "model", .show = attribute_model },
	{ "node_id", &whole, attribute_node_id },
	{ "bitrate", &whole, attribute_bitrate },
	{ "nmt_state", WORDS(vco_state_names), attribute_nmt_state, .wakes = true },
	{ "can_state", WORDS(vco_can_state_names), attribute_can_state },
	{ "tx_errors", &whole, attribute_tx_errors },
	{ "rx_errors", &whole, attribute_rx_errors },
	{ "powered", &vco_bit_type, attribute_powered, attribute_set_powered },
	{ "factory_reset", WORDS(only_1), .set = attribute_factory_reset },
	{ "read_events", &vco_bit_type, attribute_read_events, attribute_set_read_events },
	{ "new_signal", .store = vco_add_signal },
	{}
};

/* For an attribute that takes one word, which @what describes. */
static int attribute_only_word(char *text, const char *what, char **word,
			       struct vco_errtext *errtext)
{
	*word = vco_next_word(&text);
	if (!*word || vco_next_word(&text))
		return vco_errtext_set(errtext, -EINVAL, "%s; expected %s",
				       *word ? "more than one word" : "no text", what);
	return 0;
}

static int attribute_new_node(struct vco_network *network, struct vco_node *node, char *text,
			      struct vco_errtext *errtext)
{
	const char *name = vco_next_word(&text);
	struct vco_options options;

	return vco_options_parse_model(&options, text, errtext) ?:
	       vco_add_node(network, name, &options, errtext);
}

static int attribute_del_node(struct vco_network *network, struct vco_node *node, char *text,
			      struct vco_errtext *errtext)
{
	char *name;

	return attribute_only_word(text, "a node's name", &name, errtext) ?:
	       vco_remove_node(network, name, errtext);
}

static s64 attribute_timing(struct vco_network *network, struct vco_node *node)
{
	return network->bus.wire.instant;
}

static void attribute_set_timing(struct vco_network *network, struct vco_node *node, s64 value)
{
	vco_bus_set_instant(&network->bus, value);
}

static s64 attribute_seed(struct vco_network *network, struct vco_node *node)
{
	return network->bus.seed;
}

static void attribute_set_seed(struct vco_network *network, struct vco_node *node, s64 value)
{
	network->bus.seed = value;
}

static s64 attribute_paused(struct vco_network *network, struct vco_node *node)
{
	return !!(network->pauses & VCO_PAUSE_USER);
}

static void attribute_set_paused(struct vco_network *network, struct vco_node *node, s64 value)
{
	vco_network_pause(network, VCO_PAUSE_USER, value);
}

static s64 attribute_load(struct vco_network *network, struct vco_node *node)
{
	return (s64)vco_bus_load(&network->bus) * VCO_FIXED_MILLI(100);
}

static s64 attribute_steps(struct vco_network *network, struct vco_node *node)
{
	return network->timeline.count;
}

static int attribute_drop_steps(struct vco_network *network, struct vco_node *node, char *text,
				struct vco_errtext *errtext)
{
	s64 value;
	int err;

	err = vco_signal_parse(WORDS(only_0), text, &value, errtext);
	if (!err)
		vco_timeline_drop(network, NULL);
	return err;
}

static int attribute_missing_signals(struct vco_network *network, struct vco_node *node,
				     char *text, size_t size)
{
	int length;

	vco_network_lock(network);
	length = vco_network_list_missing(network, false, text, size);
	vco_network_unlock(network);
	return length;
}

static const struct vco_attribute of_bus[] = {
	{ "new_node", .store = attribute_new_node },
	{ "del_node", .store = attribute_del_node },
	{ "timing", WORDS(timings), attribute_timing, attribute_set_timing },
	{ "seed", &whole, attribute_seed, attribute_set_seed },
	{ "paused", &vco_bit_type, attribute_paused, attribute_set_paused },
	{ "load", &number, attribute_load },
	{ "steps", &whole, attribute_steps, .store = attribute_drop_steps },
	{ "missing_signals", .show = attribute_missing_signals },
	{}
};

/* A bus is a network interface, so the right to write an attribute is not enough. */
static int attribute_bus_name(char *text, char **name, struct vco_errtext *errtext)
{
	if (!vco_ops->caller_is_net_admin())
		return vco_errtext_set(errtext, -EPERM,
				       "to make or remove a bus takes CAP_NET_ADMIN");
	return attribute_only_word(text, "an interface name", name, errtext);
}

int vco_new_bus(char *text, struct vco_errtext *errtext)
{
	char *name = NULL;

	return attribute_bus_name(text, &name, errtext) ?:
	       vco_check_name(name, VCANOPEN_BUS_NAME_SIZE - 1, errtext) ?:
	       vco_add_bus(NULL, name, VCANOPEN_DEFAULT_BITRATE, "", errtext);
}

static int attribute_new_bus(struct vco_network *network, struct vco_node *node, char *text,
			     struct vco_errtext *errtext)
{
	return vco_new_bus(text, errtext);
}

static int attribute_del_bus(struct vco_network *network, struct vco_node *node, char *text,
			     struct vco_errtext *errtext)
{
	char *name = NULL;

	return attribute_bus_name(text, &name, errtext) ?:
	       vco_remove_bus(name, NULL, NULL, errtext);
}

static int attribute_buses(struct vco_network *network, struct vco_node *node,
			   char *text, size_t size)
{
	return vco_list_buses(text, size);
}

static int attribute_all_missing_signals(struct vco_network *network, struct vco_node *node,
					 char *text, size_t size)
{
	return vco_list_all_missing_signals(text, size);
}

static int attribute_models(struct vco_network *network, struct vco_node *node,
			    char *text, size_t size)
{
	const struct vco_model *model;
	unsigned int i;
	int length = 0;

	for (i = 0; (model = vco_model_at(i)); i++)
		length += scnprintf(text + length, size - length, "%s\n", model->name);
	return length;
}

static const struct vco_attribute global[] = {
	{ "new_bus", .store = attribute_new_bus },
	{ "del_bus", .store = attribute_del_bus },
	{ "buses", .show = attribute_buses },
	/* It shows the buses of other namespaces too. */
	{ "missing_signals", .show = attribute_all_missing_signals, .is_private = true },
	{ "models", .show = attribute_models },
	{}
};

static_assert(ARRAY_SIZE(of_node) <= VCO_ITEMS_MAX && ARRAY_SIZE(of_bus) <= VCO_ITEMS_MAX &&
	      ARRAY_SIZE(global) <= VCO_ITEMS_MAX);

/* Returns NULL for the place after the last. */
const struct vco_attribute *vco_attribute_at(enum vco_item_kind kind, unsigned int position)
{
	const struct vco_attribute *table = kind == VCO_ITEM_GLOBAL ? global :
					    kind == VCO_ITEM_BUS_ATTRIBUTE ? of_bus : of_node;

	return table[position].name ? &table[position] : NULL;
}

const struct vco_attribute *vco_attribute_find(enum vco_item_kind kind, const char *name)
{
	const struct vco_attribute *attribute;
	unsigned int i;

	for (i = 0; (attribute = vco_attribute_at(kind, i)); i++)
		if (!strcmp(attribute->name, name))
			break;
	return attribute;
}
