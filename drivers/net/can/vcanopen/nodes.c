// SPDX-License-Identifier: GPL-2.0
/* Adding, moving and removing a bench's nodes, together with their sysfs folders. */

#include "registry.h"
#include "sim/tap.h"
#include "sysfs/sysfs.h"

/* Each change of an entry visits them all. */
#define SIGNALS_PER_ENTRY	4

static int check_room(struct vco_bench *bench, const char *name, unsigned int coming,
		      struct vco_why *why)
{
	if (vco_bench_find(bench, name))
		return vco_refuse(why, -EEXIST, "this bus already has a node \"%s\"", name);
	if (bench->node_count + coming > VCANOPEN_NODES_MAX)
		return vco_refuse(why, -ENOSPC, "a bus holds %u nodes at most", VCANOPEN_NODES_MAX);
	return 0;
}

/* Takes the node over, even if it fails. */
static int install_node(struct vco_bench *bench, struct vco_node *node)
{
	int err;

	vco_node_place(node, &bench->bus.wire, &bench->router, &bench->journal);
	err = bench->dir ? vco_node_dir_add(bench, node) : 0;
	if (err)
		vco_node_free(node);
	else
		vco_bench_attach(bench, node);
	return err;
}

int vco_add_node(struct vco_bench *bench, const char *name, const struct vco_options *options,
		 struct vco_why *why)
{
	int err = vco_check_name(name, VCANOPEN_NAME_MAX, why);
	struct vco_node *node;

	if (err)
		return err;
	if (!strcmp(name, "bus"))
		return vco_refuse(why, -EINVAL, "the name \"bus\" stands for the bus itself");

	mutex_lock(&bench->nodes_lock);
	err = check_room(bench, name, 1, why);
	if (!err) {
		node = vco_node_create(name, options, why);
		err = PTR_ERR_OR_ZERO(node) ?: install_node(bench, node);
	}
	mutex_unlock(&bench->nodes_lock);
	return err;
}

static void destroy_node(struct vco_bench *bench, struct vco_node *node)
{
	vco_bench_detach(bench, node);
	if (bench->dir)
		vco_node_dir_remove(node);
	vco_node_free(node);
}

/* Leaves the first @kept. */
static void destroy_nodes(struct vco_bench *bench, unsigned int kept)
{
	while (bench->node_count > kept)
		destroy_node(bench, list_last_entry(&bench->nodes, struct vco_node, in_bench));
}

/* Needs nodes_lock. */
struct vco_node *vco_find_node(struct vco_bench *bench, const char *name, struct vco_why *why)
{
	struct vco_node *node = vco_bench_find(bench, name);

	if (!node)
		vco_refuse(why, -ENOENT, "no node " VCO_QUOTED "; expected a name in nodes/", name);
	return node;
}

int vco_remove_node(struct vco_bench *bench, const char *name, struct vco_why *why)
{
	struct vco_node *node;

	mutex_lock(&bench->nodes_lock);
	node = vco_find_node(bench, name, why);
	if (node)
		destroy_node(bench, node);
	mutex_unlock(&bench->nodes_lock);
	return node ? 0 : -ENOENT;
}

void vco_remove_nodes(struct vco_bench *bench)
{
	mutex_lock(&bench->nodes_lock);
	destroy_nodes(bench, 0);
	mutex_unlock(&bench->nodes_lock);
}

/* Moves all of @stage's nodes or none. With @replace, @bench's own go first. */
int vco_move_nodes(struct vco_bench *bench, struct vco_bench *stage, bool replace,
		   struct vco_why *why)
{
	struct vco_node *node, *next;
	unsigned int kept;
	int err;

	mutex_lock(&bench->nodes_lock);
	mutex_lock_nested(&stage->nodes_lock, SINGLE_DEPTH_NESTING);
	if (replace)
		destroy_nodes(bench, 0);
	kept = bench->node_count;

	err = vco_check_source_count(READ_ONCE(bench->source_count) + stage->source_count, why);
	list_for_each_entry(node, &stage->nodes, in_bench)
		err = err ?: check_room(bench, node->name, stage->node_count, why);
	list_for_each_entry_safe(node, next, &stage->nodes, in_bench) {
		if (err)
			break;
		vco_bench_detach(stage, node);
		err = install_node(bench, node);
	}
	if (err)
		destroy_nodes(bench, kept);
	mutex_unlock(&stage->nodes_lock);
	mutex_unlock(&bench->nodes_lock);
	return err;
}

static struct vco_entry *find_number(struct vco_node *node, char *address, struct vco_why *why)
{
	const char *index_text = strsep(&address, ".");
	struct vco_entry *entry;
	u16 index;
	u8 sub;

	if (!address || kstrtou16(index_text, 16, &index) || kstrtou8(address, 16, &sub))
		return ERR_PTR(vco_refuse(why, -EINVAL,
					  "bad entry; expected INDEX.SUB in hex, such as 6401.1"));
	entry = vco_od_find(&node->dev.od, index, sub);
	if (!entry)
		return ERR_PTR(vco_refuse(why, -ENOENT, "this node has no %04X.%X", index, sub));
	if (!vco_entry_is_number(entry))
		return ERR_PTR(vco_refuse(why, -EINVAL,
					  "%04X.%X is text or bytes; expected a number",
					  index, sub));
	return entry;
}

/* A profile can gain a signal under a name that a user's bench has long had for its own. */
static int rename_signal(struct vco_bench *bench, struct vco_node *node, struct vco_signal *signal,
			 const char *name)
{
	if (bench->dir)
		vco_signal_file_remove(node->dir, signal);
	vco_bus_lock(&bench->bus);
	strscpy(signal->name, name, sizeof(signal->name));
	signal->yields = false;
	vco_bus_unlock(&bench->bus);
	return bench->dir ? vco_signal_file_add(node->dir, signal) : 0;
}

static int claim_name(struct vco_bench *bench, struct vco_node *node, const char *name,
		      struct vco_why *why)
{
	struct vco_signal *holder = vco_signal_find(&node->signals, name);
	char yielded[VCANOPEN_NAME_MAX + 1];

	if (!holder && !vco_node_dir_has(name))
		return 0;
	scnprintf(yielded, sizeof(yielded), VCO_YIELDED "%s", name);
	if (holder && holder->yields && !vco_signal_find(&node->signals, yielded))
		return rename_signal(bench, node, holder, yielded);
	return vco_refuse(why, -EEXIST, "this node already has a \"%s\"", name);
}

static int add_tap(struct vco_bench *bench, struct vco_node *node, const char *name,
		   struct vco_entry *entry, struct vco_why *why)
{
	struct vco_signal *signal;
	unsigned int count = 0, siblings = 0;
	struct vco_observer *observer;
	struct vco_tap *tap;
	int err;

	list_for_each_entry(signal, &node->signals, in_node)
		count++;
	for (observer = entry->observers; observer; observer = observer->next)
		siblings++;
	if (count >= VCANOPEN_SIGNALS_MAX || siblings >= SIGNALS_PER_ENTRY)
		return vco_refuse(why, -ENOSPC, "a node has %u signals at most, and an entry %u",
				  VCANOPEN_SIGNALS_MAX, SIGNALS_PER_ENTRY);
	err = claim_name(bench, node, name, why);
	if (err)
		return err;
	tap = vco_device_zalloc(&node->dev, sizeof(*tap));
	if (!tap)
		return -ENOMEM;

	vco_tap_init(tap, &node->dev, entry);
	vco_bus_lock(&bench->bus);
	vco_tap_add(&node->signals, tap, name);
	vco_bus_unlock(&bench->bus);

	err = bench->dir ? vco_signal_file_add(node->dir, &tap->signal) : 0;
	vco_bus_lock(&bench->bus);
	if (err)
		list_del(&tap->signal.in_node);
	else
		vco_bench_signal_added(bench, node, &tap->signal);
	vco_bus_unlock(&bench->bus);
	return err;
}

/* @text is NAME INDEX.SUB. */
int vco_add_signal(struct vco_bench *bench, struct vco_node *node, char *text, struct vco_why *why)
{
	const char *name = vco_next_word(&text);
	char *address = vco_next_word(&text);
	struct vco_entry *entry;
	int err;

	if (!address || vco_next_word(&text))
		return vco_refuse(why, -EINVAL, "expected NAME INDEX.SUB, such as pressure 6401.1");
	err = vco_check_name(name, VCANOPEN_NAME_MAX, why);
	if (err)
		return err;
	entry = find_number(node, address, why);
	if (IS_ERR(entry))
		return PTR_ERR(entry);

	mutex_lock(&node->signals_lock);
	err = add_tap(bench, node, name, entry, why);
	mutex_unlock(&node->signals_lock);
	return err;
}
