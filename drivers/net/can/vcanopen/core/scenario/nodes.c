// SPDX-License-Identifier: GPL-2.0
/* Adding, moving and removing a network's nodes. */

#include <linux/err.h>
#include <linux/sched.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "registry.h"

static int nodes_check_room(struct vco_network *network, const char *name, unsigned int coming,
			    struct vco_errtext *errtext)
{
	if (network->replacement.prepared)
		return vco_errtext_set(errtext, -EBUSY, "an \"up\" of this bus is under way");
	if (vco_network_find(network, name))
		return vco_errtext_set(errtext, -EEXIST, "this bus already has a node \"%s\"",
				       name);
	if (network->node_count + coming > VCANOPEN_NODES_MAX)
		return vco_errtext_set(errtext, -ENOSPC, "a bus holds %u nodes at most",
				       VCANOPEN_NODES_MAX);
	return 0;
}

/* Has the host show the node, but gives it no power yet. It frees the node if it fails. */
int vco_place_node(struct vco_network *network, struct vco_node *node, bool hidden)
{
	int err = 0;

	vco_node_place(node, &network->bus.wire, &network->router, &network->journal);
	if (vco_network_is_live(network) && vco_ops->view)
		err = vco_ops->view->add_node(network->bus.host, node, hidden, &node->view);
	if (err)
		vco_node_free(node);
	return err;
}

static void nodes_free(struct vco_node *node)
{
	if (node->view)
		vco_ops->view->remove_node(node->view);
	vco_node_free(node);
}

/* Takes the node over, even if it fails. */
static int nodes_install(struct vco_network *network, struct vco_node *node)
{
	int err = vco_place_node(network, node, false);

	if (!err)
		vco_network_attach(network, node);
	return err;
}

int vco_add_node(struct vco_network *network, const char *name, const struct vco_options *options,
		 struct vco_errtext *errtext)
{
	int err = vco_check_name(name, VCANOPEN_NAME_MAX, errtext);
	struct vco_node *node;

	if (err)
		return err;
	if (!strcmp(name, "bus"))
		return vco_errtext_set(errtext, -EINVAL,
				       "the name \"bus\" stands for the bus itself");

	mutex_lock(&network->nodes_lock);
	err = nodes_check_room(network, name, 1, errtext);
	if (!err) {
		node = vco_node_create(name, options, errtext);
		err = PTR_ERR_OR_ZERO(node) ?: nodes_install(network, node);
	}
	mutex_unlock(&network->nodes_lock);
	return err;
}

/* @text is [NAME:]MODEL[@ID]. */
static int nodes_add_listed(struct vco_network *network, char *text, struct vco_errtext *errtext)
{
	const char *name = strchr(text, ':') ? strim(strsep(&text, ":")) : NULL;
	const struct vco_model *model = vco_model_find(strim(strsep(&text, "@")), errtext);
	char default_name[VCANOPEN_NAME_MAX + 1];
	struct vco_options options;
	int err;

	if (!model)
		return -EINVAL;

	vco_options_init(&options, model);
	err = text ? vco_options_set(&options, "id", strim(text), errtext) : 0;
	if (err)
		return err;

	snprintf(default_name, sizeof(default_name), "%s-%u", model->name,
		 options.value[VCO_OPTION_ID]);
	return vco_add_node(network, name ?: default_name, &options, errtext);
}

/* @list is as for vco_add_bus(). */
int vco_add_listed_nodes(struct vco_network *network, const char *list, struct vco_errtext *errtext)
{
	char *copy, *rest;
	int err = 0;

	if (!*skip_spaces(list))
		return 0;
	copy = kstrdup(list, GFP_KERNEL);
	if (!copy)
		return -ENOMEM;

	for (rest = strim(copy); rest && !err; )
		err = nodes_add_listed(network, strsep(&rest, ","), errtext);
	kfree(copy);
	return err;
}

static void nodes_destroy(struct vco_network *network, struct vco_node *node)
{
	vco_timeline_drop(network, node);
	vco_network_detach(network, node);
	nodes_free(node);
}

/* Leaves the first @kept. */
void vco_destroy_nodes(struct vco_network *network, unsigned int kept)
{
	while (network->node_count > kept)
		nodes_destroy(network,
			      list_last_entry(&network->nodes, struct vco_node, in_network));
}

/* Those that were to replace the network's own. */
void vco_destroy_incoming(struct vco_network *network)
{
	struct vco_node *node, *next;

	vco_steps_free(&network->replacement.steps);
	list_for_each_entry_safe(node, next, &network->replacement.nodes, in_replacement) {
		list_del(&node->in_replacement);
		nodes_free(node);
	}
}

struct vco_node *vco_find_node(struct vco_network *network, const char *name,
			       struct vco_errtext *errtext)
{
	struct vco_node *node = vco_network_find(network, name);

	if (!node)
		vco_errtext_set(errtext, -ENOENT,
				"no node " VCO_QUOTED "; expected a name in nodes/", name);
	return node;
}

int vco_remove_node(struct vco_network *network, const char *name, struct vco_errtext *errtext)
{
	struct vco_node *node;

	mutex_lock(&network->nodes_lock);
	node = vco_find_node(network, name, errtext);
	if (node)
		nodes_destroy(network, node);
	mutex_unlock(&network->nodes_lock);
	return node ? 0 : -ENOENT;
}

void vco_remove_nodes(struct vco_network *network)
{
	mutex_lock(&network->nodes_lock);
	vco_destroy_incoming(network);
	vco_destroy_nodes(network, 0);
	mutex_unlock(&network->nodes_lock);
}

int vco_move_nodes(struct vco_network *network, struct vco_network *stage,
		   struct vco_errtext *errtext)
{
	struct vco_node *node, *next;
	unsigned int kept;
	int err;

	if (stage->timeline.count)
		return vco_errtext_set(errtext, -EINVAL, "only a replacement takes staged steps");

	mutex_lock(&network->nodes_lock);
	mutex_lock_nested(&stage->nodes_lock, SINGLE_DEPTH_NESTING);
	kept = network->node_count;

	err = vco_check_source_count(READ_ONCE(network->source_count) + stage->source_count,
				     errtext);
	list_for_each_entry(node, &stage->nodes, in_network)
		err = err ?: nodes_check_room(network, node->name, stage->node_count, errtext);
	list_for_each_entry_safe(node, next, &stage->nodes, in_network) {
		if (err)
			break;
		vco_network_detach(stage, node);
		err = nodes_install(network, node);
		cond_resched();
	}
	if (err)
		vco_destroy_nodes(network, kept);
	mutex_unlock(&stage->nodes_lock);
	mutex_unlock(&network->nodes_lock);
	return err;
}
