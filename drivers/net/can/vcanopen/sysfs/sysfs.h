/* SPDX-License-Identifier: GPL-2.0 */
/* The simulator's items as files; see Documentation/ABI/testing/sysfs-class-vcanopen. */
#ifndef VCO_SYSFS_SYSFS_H
#define VCO_SYSFS_SYSFS_H

#include <linux/kobject.h>
#include <linux/sysfs.h>

#include "../netdev/netdev.h"

/*
 * The folder of a bus or of a node. It is a kobject of its own, and not an
 * attribute group of the netdev, which would pass to the owner of whatever
 * namespace the interface is in.
 */
struct vco_dir {
	struct kobject kobj;
	struct vco_host *host;
	struct vco_node *node;		/* NULL for a bus */
	struct kobject *nodes;		/* a bus's */
	bool is_open;			/* a bus's files are there */
};

struct vco_file {
	struct attribute attr;
	struct vco_item item;
};

/* The files for all items of one kind, which every bus or node shares. */
struct vco_files {
	struct attribute_group group;
	struct attribute *attrs[VCO_ITEMS_MAX + 1];
	struct vco_file files[VCO_ITEMS_MAX];
};

extern const struct vco_view_ops vco_sysfs_view_ops;

/**
 * vco_class_register() - show the global items in /sys/class/vcanopen
 *
 * Return: 0 or a negative errno.
 */
int vco_class_register(void);

/**
 * vco_class_unregister() - undo vco_class_register()
 */
void vco_class_unregister(void);

/**
 * vco_sysfs_init() - prepare the files that all buses and nodes share, before the first bus
 */
void vco_sysfs_init(void);

/**
 * vco_bus_dir_add() - make a bus's folder, with its files
 * @host: The network's device, which is registered.
 *
 * Return: 0 or a negative errno.
 */
int vco_bus_dir_add(struct vco_host *host);

/**
 * vco_bus_dir_remove() - remove a bus's folder, once those of its nodes are gone
 * @host: The network's device, which is registered.
 */
void vco_bus_dir_remove(struct vco_host *host);

/* The rest is private to this layer. */

/* dir.c */
int vco_dir_add(struct vco_dir *dir, struct kobject *parent, const char *name);
void vco_attribute_init(struct attribute *attr, const struct vco_item *item);
void vco_files_init(struct vco_files *files, enum vco_item_kind kind, const char *folder);
ssize_t vco_file_store(struct vco_dir *dir, const struct vco_item *item, const char *buf,
		       size_t count);

/* node_dir.c */
void vco_node_dirs_init(void);
int vco_node_dir_add(struct vco_host *host, struct vco_node *node, bool hidden,
		     struct vco_node_view **view);
void vco_node_dir_reveal(struct vco_node_view *view);
void vco_node_dir_remove(struct vco_node_view *view);
int vco_node_dir_add_signal(struct vco_node_view *view, const struct vco_item *item);
void vco_node_dir_remove_signal(struct vco_node_view *view, const struct vco_item *item);

#endif
