// SPDX-License-Identifier: GPL-2.0
/* /sys/class/net/IFACE/vcanopen/nodes/NAME */

#include <linux/slab.h>

#include "sysfs.h"

/* A file that wakes poll(): a signal's, or nmt_state. */
struct vco_watched_file {
	struct vco_file file;
	struct vco_signal *signal;
	struct vco_watcher watcher;
	struct kernfs_node *dirent;
};

static ssize_t model_show(struct vco_dir *dir, struct vco_file *file, char *buf)
{
	return sysfs_emit(buf, "%s\n", dir->node->model->name);
}

static VCO_FILE_RO(model);

static ssize_t node_id_show(struct vco_dir *dir, struct vco_file *file, char *buf)
{
	return sysfs_emit(buf, "%u\n", vco_node_id(&dir->node->dev));
}

static VCO_FILE_RO(node_id);

static ssize_t bitrate_show(struct vco_dir *dir, struct vco_file *file, char *buf)
{
	return sysfs_emit(buf, "%u\n", vco_node_bitrate(dir->node));
}

static VCO_FILE_RO(bitrate);

static ssize_t nmt_state_show(struct vco_dir *dir, struct vco_file *file, char *buf)
{
	static const char *const states[] = {
		[VCO_OFF] = "off",
		[VCO_UNCONFIGURED] = "unconfigured",
		[VCO_INITIALISING] = "initialising",
		[VCO_PRE_OPERATIONAL] = "pre-operational",
		[VCO_OPERATIONAL] = "operational",
		[VCO_STOPPED] = "stopped",
	};

	return sysfs_emit(buf, "%s\n", states[dir->node->dev.state]);
}

static VCO_FILE_RO(nmt_state);

static ssize_t powered_show(struct vco_dir *dir, struct vco_file *file, char *buf)
{
	return sysfs_emit(buf, "%d\n", dir->node->switched_on);
}

static int powered_apply(struct vco_dir *dir, struct vco_file *file, char *text,
			 struct vco_why *why)
{
	s64 on;
	int err;

	err = vco_signal_parse(&vco_bit_type, text, &on, why);
	if (err)
		return err;

	vco_bus_lock(&dir->bench->bus);
	vco_node_switch(dir->node, on);
	vco_bus_unlock(&dir->bench->bus);
	return 0;
}

static VCO_FILE_RW(powered);

static int factory_reset_apply(struct vco_dir *dir, struct vco_file *file, char *text,
			       struct vco_why *why)
{
	static const char *const words[] = { "1", NULL };
	static const struct vco_signal_type type = { .kind = VCO_SIGNAL_WORD, .words = words };
	s64 word;
	int err;

	err = vco_signal_parse(&type, text, &word, why);
	if (err)
		return err;

	vco_bus_lock(&dir->bench->bus);
	vco_factory_reset(&dir->node->dev);
	vco_bus_unlock(&dir->bench->bus);
	return 0;
}

static VCO_FILE_WO(factory_reset);

static struct attribute *node_attrs[] = {
	&model_file.attr,
	&node_id_file.attr,
	&bitrate_file.attr,
	&nmt_state_file.attr,
	&powered_file.attr,
	&factory_reset_file.attr,
	NULL
};

static const struct attribute_group node_group = { .attrs = node_attrs };

static struct vco_signal *signal_of(struct vco_file *file)
{
	return container_of(file, struct vco_watched_file, file)->signal;
}

static ssize_t signal_show(struct vco_dir *dir, struct vco_file *file, char *buf)
{
	struct vco_signal *signal = signal_of(file);
	char text[VCO_NUMBER_SIZE];

	return sysfs_emit(buf, "%s\n", vco_signal_format(signal->type, signal->value, text));
}

static int signal_apply(struct vco_dir *dir, struct vco_file *file, char *text,
			struct vco_why *why)
{
	struct vco_signal *signal = signal_of(file);
	s64 value;
	int err;

	err = vco_signal_parse(signal->type, text, &value, why);
	if (err)
		return err;

	vco_bus_lock(&dir->bench->bus);
	vco_signal_write(signal, value);
	vco_bus_unlock(&dir->bench->bus);
	return 0;
}

static int describe_signals(struct vco_dir *dir)
{
	struct vco_watched_file *watched;
	struct vco_signal *signal;
	unsigned int count = 0;

	list_for_each_entry(signal, &dir->node->signals, in_node)
		count++;

	/* One more of each: the end of the list, and nmt_state. */
	dir->signals.name = "signals";
	dir->signals.attrs = kvcalloc(count + 1, sizeof(*dir->signals.attrs), GFP_KERNEL);
	dir->watched = kvcalloc(count + 1, sizeof(*dir->watched), GFP_KERNEL);
	if (!dir->signals.attrs || !dir->watched)
		return -ENOMEM;

	dir->watched_count = count + 1;
	watched = dir->watched;
	list_for_each_entry(signal, &dir->node->signals, in_node) {
		sysfs_attr_init(&watched->file.attr);
		watched->file.attr.name = signal->name;
		watched->file.attr.mode = signal->written ? 0644 : 0444;
		watched->file.show = signal_show;
		watched->file.apply = signal->written ? signal_apply : NULL;
		watched->signal = signal;
		dir->signals.attrs[watched - dir->watched] = &watched->file.attr;
		watched++;
	}
	return 0;
}

/* The one form of notification that is safe in softirq. */
static void wake_pollers(struct vco_watcher *watcher)
{
	sysfs_notify_dirent(container_of(watcher, struct vco_watched_file, watcher)->dirent);
}

static void start_watching(struct vco_dir *dir)
{
	struct kernfs_node *signals = sysfs_get_dirent(dir->kobj.sd, dir->signals.name);
	unsigned int i;

	for (i = 0; i < dir->watched_count; i++) {
		struct vco_watched_file *watched = &dir->watched[i];
		struct vco_signal *signal = watched->signal;

		watched->dirent = signal ? sysfs_get_dirent(signals, signal->name) :
					   sysfs_get_dirent(dir->kobj.sd, nmt_state_file.attr.name);
		watched->watcher.changed = wake_pollers;

		vco_bus_lock(&dir->bench->bus);
		*(signal ? &signal->watcher : &dir->node->state_watcher) = &watched->watcher;
		vco_bus_unlock(&dir->bench->bus);
	}
	sysfs_put(signals);
}

int vco_node_dir_add(struct vco_bench *bench, struct vco_node *node)
{
	struct vco_dir *dir = vco_dir_create(bench->dir->nodes, node->name, bench);
	int err;

	if (IS_ERR(dir))
		return PTR_ERR(dir);

	node->dir = dir;
	dir->node = node;
	err = describe_signals(dir) ?: sysfs_create_group(&dir->kobj, &dir->signals) ?:
	      sysfs_create_group(&dir->kobj, &node_group);
	if (err)
		vco_node_dir_remove(node);
	else
		start_watching(dir);
	return err;
}

/* The node must be off its bench, so that only these files can still change it. */
void vco_node_dir_remove(struct vco_node *node)
{
	struct vco_watched_file *watched = node->dir->watched;
	struct attribute **attrs = node->dir->signals.attrs;
	unsigned int count = node->dir->watched_count;

	vco_dir_remove(node->dir);
	while (count--)
		sysfs_put(watched[count].dirent);
	kvfree(watched);
	kvfree(attrs);
}
