// SPDX-License-Identifier: GPL-2.0
/* What all folders and files share: their life, and the way from a file to its item. */

#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/slab.h>

#include "../compat.h"
#include "sysfs.h"

static struct vco_dir *dir_of(struct kobject *kobj)
{
	return container_of(kobj, struct vco_dir, kobj);
}

static const struct vco_item *dir_item_of(struct attribute *attr)
{
	return &container_of(attr, struct vco_file, attr)->item;
}

/* @dir is NULL for a file of the class. */
ssize_t vco_file_store(struct vco_dir *dir, const struct vco_item *item, const char *buf,
		       size_t count)
{
	struct vco_node *node = dir ? dir->node : NULL;
	struct vco_errtext errtext = {};
	int err;

	err = vco_item_store(dir ? dir->host->network : NULL, node, item, buf, count, &errtext);
	if (!err)
		return count;

	if (!errtext.text[0])
		vco_errtext_set(&errtext, err, "failed with %pe", ERR_PTR(err));
	pr_warn_ratelimited("%s%s%s%s%s: %s\n", dir ? netdev_name(dir->host->netdev) : "",
			    dir ? "/" : "", node ? vco_node_name(node) : "", node ? "/" : "",
			    item->name, errtext.text);
	return err;
}

/* The mode alone is no guard in these two: root can change it. */
static ssize_t dir_show(struct kobject *kobj, struct attribute *attr, char *buf)
{
	const struct vco_item *item = dir_item_of(attr);
	struct vco_dir *dir = dir_of(kobj);

	if (!item->readable)
		return -EACCES;
	return vco_item_show(dir->host->network, dir->node, item, buf, PAGE_SIZE);
}

static ssize_t dir_store(struct kobject *kobj, struct attribute *attr, const char *buf,
			 size_t count)
{
	const struct vco_item *item = dir_item_of(attr);

	return item->writable ? vco_file_store(dir_of(kobj), item, buf, count) : -EACCES;
}

static void dir_get_ownership(vco_kobject_const struct kobject *kobj, kuid_t *uid, kgid_t *gid)
{
	*uid = container_of(kobj, struct vco_dir, kobj)->host->owner;
}

static void dir_release(struct kobject *kobj)
{
	kfree(dir_of(kobj));
}

static const struct sysfs_ops dir_sysfs_ops = {
	.show = dir_show,
	.store = dir_store,
};

static const struct kobj_type dir_type = {
	.release = dir_release,
	.sysfs_ops = &dir_sysfs_ops,
	.get_ownership = dir_get_ownership,
};

/* @dir begins a block from kmalloc(), which goes with its kobject, or at once on an error. */
int vco_dir_add(struct vco_dir *dir, struct kobject *parent, const char *name)
{
	int err = kobject_init_and_add(&dir->kobj, &dir_type, parent, "%s", name);

	if (err)
		kobject_put(&dir->kobj);
	return err;
}

void vco_attribute_init(struct attribute *attr, const struct vco_item *item)
{
	attr->name = item->name;
	attr->mode = (item->writable ? 0200 : 0) |
		     (!item->readable ? 0 : item->is_private ? 0400 : 0444);
}

/* @files is static. @folder is NULL for files that need none of their own. */
void vco_files_init(struct vco_files *files, enum vco_item_kind kind, const char *folder)
{
	struct vco_item item = { .kind = kind };

	files->group = (struct attribute_group){ .name = folder, .attrs = files->attrs };
	while (vco_item_next(NULL, &item)) {
		struct vco_file *file = &files->files[item.position];

		file->item = item;
		vco_attribute_init(&file->attr, &item);
		files->attrs[item.position] = &file->attr;
	}
}
