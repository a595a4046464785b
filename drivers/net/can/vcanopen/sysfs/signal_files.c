// SPDX-License-Identifier: GPL-2.0
/* /sys/class/net/IFACE/vcanopen/nodes/NAME/signals */

#include <linux/sched.h>
#include <linux/slab.h>

#include "sysfs.h"

struct signal_file {
	struct list_head in_dir;
	struct vco_file file;
	struct vco_signal *signal;
	struct vco_watch watch;
};

static struct attribute *no_attrs[] = { NULL };
static const struct attribute_group signals_group = { .name = "signals", .attrs = no_attrs };

static struct vco_signal *signal_of(struct vco_file *file)
{
	return container_of(file, struct signal_file, file)->signal;
}

static ssize_t signal_show(struct vco_dir *dir, struct vco_file *file, char *buf)
{
	char text[VCO_NUMBER_SIZE];

	return sysfs_emit(buf, "%s\n", vco_signal_text(signal_of(file), text));
}

static int signal_apply(struct vco_dir *dir, struct vco_file *file, char *text,
			struct vco_why *why)
{
	return vco_bench_write_signal(dir->bench, dir->node, signal_of(file), text, why);
}

int vco_signal_file_add(struct vco_dir *dir, struct vco_signal *signal)
{
	struct signal_file *added = kzalloc(sizeof(*added), GFP_KERNEL_ACCOUNT);
	struct kernfs_node *folder;
	int err;

	if (!added)
		return -ENOMEM;

	sysfs_attr_init(&added->file.attr);
	added->file.attr.name = signal->name;
	added->file.attr.mode = signal->written ? 0644 : 0444;
	added->file.show = signal_show;
	added->file.apply = signal->written ? signal_apply : NULL;
	added->signal = signal;
	err = sysfs_add_file_to_group(&dir->kobj, &added->file.attr, signals_group.name);
	if (err) {
		kfree(added);
		return err;
	}

	list_add(&added->in_dir, &dir->signal_files);
	folder = sysfs_get_dirent(dir->kobj.sd, signals_group.name);
	vco_watch(dir, &added->watch, folder, signal->name, &signal->watcher);
	sysfs_put(folder);
	return 0;
}

/* Makes the folder, with a file for each signal that the node has so far. */
int vco_signal_files_add(struct vco_dir *dir)
{
	int err = sysfs_create_group(&dir->kobj, &signals_group);
	struct vco_signal *signal;

	list_for_each_entry(signal, &dir->node->signals, in_node) {
		err = err ?: vco_signal_file_add(dir, signal);
		cond_resched();
	}
	return err;
}

static void free_file(struct signal_file *file)
{
	list_del(&file->in_dir);
	sysfs_put(file->watch.dirent);
	kfree(file);
}

void vco_signal_file_remove(struct vco_dir *dir, struct vco_signal *signal)
{
	struct signal_file *file, *next;

	vco_bus_lock(&dir->bench->bus);
	signal->watcher = NULL;
	vco_bus_unlock(&dir->bench->bus);

	list_for_each_entry_safe(file, next, &dir->signal_files, in_dir) {
		if (file->signal != signal)
			continue;
		sysfs_remove_file_from_group(&dir->kobj, &file->file.attr, signals_group.name);
		free_file(file);
	}
}

/* The files must be gone from sysfs. */
void vco_signal_files_free(struct vco_dir *dir)
{
	struct signal_file *file, *next;

	list_for_each_entry_safe(file, next, &dir->signal_files, in_dir) {
		free_file(file);
		cond_resched();
	}
}
