// SPDX-License-Identifier: GPL-2.0
/* A node: builds a device from a model, and gives it power. */

#include <linux/err.h>
#include <linux/siphash.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "../models/image.h"
#include "../profiles/cia302.h"
#include "history.h"
#include "script.h"

/* The same on every machine and in every release: tests may rely on it. */
static u32 node_serial_of_name(const char *name)
{
	static const siphash_key_t key;

	return siphash(name, strlen(name), &key);
}

static int node_set_identity(struct vco_node *node, const struct vco_options *options,
			     struct vco_errtext *errtext)
{
	unsigned int part;

	for (part = 0; part < VCO_IDENTITY_PARTS; part++) {
		struct vco_entry *entry = vco_od_number(&node->dev.od, VCO_OBJ_IDENTITY, part + 1);
		bool given = options->given & BIT(VCO_OPTION_IDENTITY + part);

		if (given && !entry)
			return vco_errtext_set(errtext, -ENOENT, "this node has no 1018.%u",
					       part + 1);
		if (given)
			entry->power_on.number = options->value[VCO_OPTION_IDENTITY + part];
		else if (entry && part == VCO_SERIAL && !(node->dev.features & VCO_HAS_SERIAL))
			entry->power_on.number = node_serial_of_name(node->name);
	}
	return 0;
}

static int node_set_address(struct vco_node *node, const struct vco_options *options,
			    struct vco_errtext *errtext)
{
	const struct vco_bitrate_code *rate = node->dev.address.bitrates;
	const struct vco_address address = {
		.node_id = options->value[VCO_OPTION_ID],
		.bitrate = options->value[VCO_OPTION_BITRATE],
	};

	if (!address.node_id)
		return vco_errtext_set(errtext, -EINVAL, "no node ID; expected id=1 to %u",
				       VCO_NODE_ID_MAX);
	if (address.node_id == VCO_NODE_ID_UNSET && !(node->dev.features & VCO_HAS_LSS))
		return vco_errtext_set(errtext, -EINVAL,
				       "id 255 needs LSS, which this node lacks; expected 1 to %u",
				       VCO_NODE_ID_MAX);

	if (address.bitrate != VCO_BITRATE_AUTO && !vco_bitrate_find(rate, address.bitrate)) {
		vco_errtext_set(errtext, -EINVAL, "this node has no bitrate %u; expected auto",
				address.bitrate);
		for (; rate->bitrate; rate++)
			vco_errtext_append(errtext, ", %u", rate->bitrate);
		return -EINVAL;
	}
	vco_address_create(&node->dev, address);
	return 0;
}

static int node_amend_device(struct vco_device *dev, const struct vco_options *options,
			     struct vco_errtext *errtext)
{
	int err = 0;

	dev->records_reads = options->value[VCO_OPTION_READ_EVENTS];
	dev->emcy_long_rpdo = options->value[VCO_OPTION_EMCY_LONG_RPDO];
	dev->emcy_bootup = options->value[VCO_OPTION_EMCY_BOOTUP];
	dev->has_lax_pdos = options->value[VCO_OPTION_LAX_PDOS];
	if (options->given & BIT(VCO_OPTION_BLOCK))
		dev->features = (dev->features & ~VCO_HAS_BLOCK_TRANSFER) |
				(options->value[VCO_OPTION_BLOCK] ? VCO_HAS_BLOCK_TRANSFER : 0);
	if (options->more)
		err = vco_image_add_objects(dev, options->model, options->more, errtext);
	if (!err && options->value[VCO_OPTION_FIRMWARE])
		err = vco_cia302_describe(&dev->od);
	return err;
}

static int node_add_program_download(struct vco_build *build, const struct vco_options *options)
{
	bool is_wanted = options->value[VCO_OPTION_FIRMWARE];
	bool is_off = !is_wanted && (options->given & BIT(VCO_OPTION_FIRMWARE));

	if (!is_off && vco_cia302_applies(&build->dev->od))
		return vco_cia302_attach(build, options->value[VCO_OPTION_FLASH_SIZE],
					 options->value[VCO_OPTION_ERASE_TIME]);
	if (is_wanted)
		return vco_errtext_set(build->errtext, -EINVAL,
				       "firmware=1 needs 1F50.1 as a writable domain, and 1F51.1 as a number");
	if (!is_off && (options->given & (BIT(VCO_OPTION_FLASH_SIZE) | BIT(VCO_OPTION_ERASE_TIME))))
		return vco_errtext_set(build->errtext, -EINVAL,
				       "flash_size= and erase_time= need firmware=1");
	return 0;
}

static int node_build_device(struct vco_node *node, const struct vco_options *options,
			     struct vco_errtext *errtext)
{
	const struct vco_model *model = node->model;
	struct vco_build build = {
		.dev = &node->dev,
		.signals = &node->signals,
		.labels = &node->labels,
		.variant = options->variant,
		.options = &options->value[VCO_OPTION_MODEL],
		.list = options->list,
		.errtext = errtext,
	};
	int err;

	err = model->describe(&build) ?: node_amend_device(&node->dev, options, errtext) ?:
	      node_set_address(node, options, errtext) ?: vco_device_add_services(&node->dev) ?:
	      model->attach(&build) ?: node_add_program_download(&build, options) ?:
	      vco_node_faults_add(node);
	if (err == -EFBIG)
		return vco_errtext_set(errtext, err, "too many SDO servers for so large a value");
	return err ?: node_set_identity(node, options, errtext);
}

/* Nothing may touch the node until it has a place. */
struct vco_node *vco_node_create(const char *name, const struct vco_options *options,
				 struct vco_errtext *errtext)
{
	struct vco_node *node = kzalloc(sizeof(*node), GFP_KERNEL_ACCOUNT);
	int err;

	if (!node)
		return ERR_PTR(-ENOMEM);

	strscpy(node->name, name, sizeof(node->name));
	node->model = options->model;
	node->labels.product = options->model->name;
	node->switched_on = options->value[VCO_OPTION_POWERED];
	node->script_timeout_ms = options->value[VCO_OPTION_SCRIPT_TIMEOUT];
	mutex_init(&node->signals_lock);
	INIT_LIST_HEAD(&node->signals);
	INIT_LIST_HEAD(&node->in_network);
	INIT_LIST_HEAD(&node->histories);
	INIT_LIST_HEAD(&node->scripts);
	vco_node_link_init(node);

	err = node_build_device(node, options, errtext);
	if (err) {
		vco_node_free(node);
		return ERR_PTR(err);
	}
	return node;
}

/* The node must have no power; until it has, it leaves all these alone. */
void vco_node_place(struct vco_node *node, struct vco_wire *wire, struct vco_router *router,
		    struct vco_journal *journal)
{
	node->wire = wire;
	node->journal = journal;
	node->dev.timer_queue = wire->timer_queue;
	node->dev.router = router;
	vco_controller_plug(&node->controller, wire);
}

/* The node must be on no network. */
void vco_node_free(struct vco_node *node)
{
	struct vco_signal *signal;

	vco_scripts_free(node);
	vco_histories_free(node);
	list_for_each_entry(signal, &node->signals, in_node)
		vco_source_free(signal->source);
	mutex_destroy(&node->signals_lock);
	vco_device_free(&node->dev);
	kfree(node);
}

static void node_apply_power(struct vco_node *node)
{
	if (node->switched_on && node->supplied)
		vco_power_on(&node->dev);
	else
		vco_power_off(&node->dev);
}

void vco_node_switch(struct vco_node *node, bool on)
{
	node->switched_on = on;
	vco_histories_sample(node);
	node_apply_power(node);
}

void vco_node_supply(struct vco_node *node, bool on)
{
	node->supplied = on;
	node_apply_power(node);
}

const char *vco_node_name(const struct vco_node *node)
{
	return node->name;
}

u32 vco_node_bitrate(const struct vco_node *node)
{
	return node->dev.address.active.bitrate ?: node->wire->bitrate;
}
