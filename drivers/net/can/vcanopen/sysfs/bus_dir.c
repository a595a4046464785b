// SPDX-License-Identifier: GPL-2.0
/* /sys/class/net/IFACE/vcanopen */

#include <linux/slab.h>

#include "sysfs.h"

static struct vco_files bus_attributes, bus_faults;
static const struct attribute_group *bus_groups[] = {
	&bus_attributes.group, &bus_faults.group, NULL
};

void vco_sysfs_init(void)
{
	vco_files_init(&bus_attributes, VCO_ITEM_BUS_ATTRIBUTE, NULL);
	vco_files_init(&bus_faults, VCO_ITEM_BUS_FAULT, "faults");
	vco_node_dirs_init();
}

static int bus_dir_add_files(struct vco_dir *dir)
{
	int err = sysfs_create_groups(&dir->kobj, bus_groups);

	dir->is_open = !err;
	return err;
}

int vco_bus_dir_add(struct vco_host *host)
{
	struct vco_dir *dir = kzalloc(sizeof(*dir), GFP_KERNEL_ACCOUNT);
	int err;

	if (!dir)
		return -ENOMEM;
	dir->host = host;
	err = vco_dir_add(dir, &host->netdev->dev.kobj, KBUILD_MODNAME);
	if (err)
		return err;

	host->dir = dir;
	dir->nodes = kobject_create_and_add("nodes", &dir->kobj);
	err = dir->nodes ? bus_dir_add_files(dir) : -ENOMEM;
	if (err)
		vco_bus_dir_remove(host);
	return err;
}

void vco_bus_dir_remove(struct vco_host *host)
{
	struct vco_dir *dir = host->dir;

	kobject_del(dir->nodes);
	kobject_put(dir->nodes);
	kobject_del(&dir->kobj);
	kobject_put(&dir->kobj);
}

static void bus_dir_close(struct vco_host *host)
{
	if (host->dir->is_open)
		sysfs_remove_groups(&host->dir->kobj, bus_groups);
	host->dir->is_open = false;
}

/*
 * The files are made anew for a new owner, since the last one may have changed their modes or
 * kept them open.
 */
static int bus_dir_set_owner(struct vco_host *host, u32 user)
{
	if (host->dir->is_open && uid_eq(KUIDT_INIT(user), host->owner))
		return 0;

	bus_dir_close(host);
	host->owner = KUIDT_INIT(user);
	return bus_dir_add_files(host->dir);
}

const struct vco_view_ops vco_sysfs_view_ops = {
	.set_owner = bus_dir_set_owner,
	.close = bus_dir_close,
	.add_node = vco_node_dir_add,
	.reveal_node = vco_node_dir_reveal,
	.remove_node = vco_node_dir_remove,
	.add_signal = vco_node_dir_add_signal,
	.remove_signal = vco_node_dir_remove_signal,
};
