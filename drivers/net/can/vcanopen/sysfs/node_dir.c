// SPDX-License-Identifier: GPL-2.0
/* /sys/class/net/IFACE/vcanopen/nodes/NAME */

#include <linux/sched.h>
#include <linux/sched/mm.h>
#include <linux/slab.h>

#include "sysfs.h"

#define RENAME_TRIES	10

/* Wakes those who poll() a file. */
struct watch {
	struct vco_watcher watcher;
	struct kernfs_node *dirent;
};

struct signal_file {
	struct list_head in_view;
	struct vco_file file;
	struct watch watch;
};

struct vco_node_view {
	struct vco_dir dir;		/* must be first */
	struct list_head signal_files;
	struct watch state;
};

static struct vco_files node_attributes, node_faults;
static struct attribute *no_attrs[] = { NULL };
static const struct attribute_group signals_group = { .name = "signals", .attrs = no_attrs };

void vco_node_dirs_init(void)
{
	vco_files_init(&node_attributes, VCO_ITEM_NODE_ATTRIBUTE, NULL);
	vco_files_init(&node_faults, VCO_ITEM_NODE_FAULT, "faults");
}

/* The one form of notification that is safe in softirq. */
static void node_dir_wake_pollers(struct vco_watcher *watcher)
{
	sysfs_notify_dirent(container_of(watcher, struct watch, watcher)->dirent);
}

static void node_dir_watch(struct vco_dir *dir, struct watch *watch, struct kernfs_node *folder,
			   const struct vco_item *item)
{
	watch->dirent = sysfs_get_dirent(folder, item->name);
	watch->watcher.changed = node_dir_wake_pollers;
	vco_item_watch(dir->host->network, dir->node, item, &watch->watcher);
}

int vco_node_dir_add_signal(struct vco_node_view *view, const struct vco_item *item)
{
	struct signal_file *added = kzalloc(sizeof(*added), GFP_KERNEL_ACCOUNT);
	struct kobject *kobj = &view->dir.kobj;
	struct kernfs_node *folder;
	int err;

	if (!added)
		return -ENOMEM;

	added->file.item = *item;
	sysfs_attr_init(&added->file.attr);
	vco_attribute_init(&added->file.attr, item);
	err = sysfs_add_file_to_group(kobj, &added->file.attr, signals_group.name);
	if (err) {
		kfree(added);
		return err;
	}

	list_add(&added->in_view, &view->signal_files);
	folder = sysfs_get_dirent(kobj->sd, signals_group.name);
	node_dir_watch(&view->dir, &added->watch, folder, item);
	sysfs_put(folder);
	return 0;
}

static void node_dir_free_signal(struct signal_file *file)
{
	list_del(&file->in_view);
	sysfs_put(file->watch.dirent);
	kfree(file);
}

void vco_node_dir_remove_signal(struct vco_node_view *view, const struct vco_item *item)
{
	struct vco_dir *dir = &view->dir;
	struct signal_file *file, *next;

	vco_item_watch(dir->host->network, dir->node, item, NULL);
	list_for_each_entry_safe(file, next, &view->signal_files, in_view) {
		if (file->file.item.signal != item->signal)
			continue;
		sysfs_remove_file_from_group(&dir->kobj, &file->file.attr, signals_group.name);
		node_dir_free_signal(file);
	}
}

/* The attributes come last, since new_signal is among them. */
static int node_dir_add_files(struct vco_node_view *view)
{
	struct vco_item item = { .kind = VCO_ITEM_SIGNAL };
	struct vco_dir *dir = &view->dir;
	int err;

	err = sysfs_create_group(&dir->kobj, &signals_group);
	while (!err && vco_item_next(dir->node, &item)) {
		err = vco_node_dir_add_signal(view, &item);
		cond_resched();
	}
	err = err ?: sysfs_create_group(&dir->kobj, &node_faults.group) ?:
	      sysfs_create_group(&dir->kobj, &node_attributes.group);

	item = (struct vco_item){ .kind = VCO_ITEM_NODE_ATTRIBUTE };
	while (!err && vco_item_next(dir->node, &item))
		if (item.wakes)
			node_dir_watch(dir, &view->state, dir->kobj.sd, &item);
	return err;
}

/* The name of a @hidden folder starts with a dot. */
int vco_node_dir_add(struct vco_host *host, struct vco_node *node, bool hidden,
		     struct vco_node_view **view)
{
	struct vco_node_view *added = kzalloc(sizeof(*added), GFP_KERNEL_ACCOUNT);
	char name[VCANOPEN_NAME_MAX + sizeof(".")];
	int err;

	if (!added)
		return -ENOMEM;

	added->dir.host = host;
	added->dir.node = node;
	INIT_LIST_HEAD(&added->signal_files);
	snprintf(name, sizeof(name), "%s%s", hidden ? "." : "", vco_node_name(node));
	err = vco_dir_add(&added->dir, host->dir->nodes, name);
	if (err)
		return err;

	*view = added;
	err = node_dir_add_files(added);
	if (err)
		vco_node_dir_remove(added);
	return err;
}

/* Renaming takes a few bytes, which no cgroup is charged for. There is no way back by now. */
void vco_node_dir_reveal(struct vco_node_view *view)
{
	const char *name = vco_node_name(view->dir.node);
	unsigned int tries;

	for (tries = 0; tries < RENAME_TRIES; tries++) {
		if (!kobject_rename(&view->dir.kobj, name))
			return;
		memalloc_retry_wait(GFP_KERNEL);
	}
	netdev_err(view->dir.host->netdev, "no memory to name the folder of %s\n", name);
}

/* The node must be off its network, so that only these files can still change it. */
void vco_node_dir_remove(struct vco_node_view *view)
{
	struct kobject *kobj = &view->dir.kobj;
	struct signal_file *file, *next;

	/* First, so that new_signal cannot add a file to a folder that is going. */
	sysfs_remove_group(kobj, &node_attributes.group);
	kobject_del(kobj);
	list_for_each_entry_safe(file, next, &view->signal_files, in_view) {
		node_dir_free_signal(file);
		cond_resched();
	}
	sysfs_put(view->state.dirent);
	kobject_put(kobj);
}
