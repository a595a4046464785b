// SPDX-License-Identifier: GPL-2.0
/* What all folders and files share: their life, and the checks on a write. */

#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/slab.h>

#include "../compat.h"
#include "sysfs.h"

static struct vco_dir *to_dir(struct kobject *kobj)
{
	return container_of(kobj, struct vco_dir, kobj);
}

static int apply_text(struct vco_dir *dir, struct vco_file *file, const char *buf, size_t count,
		      struct vco_why *why)
{
	char *text;
	int err;

	/* Below a page, since sysfs cuts a longer write to that without a word. */
	if (count > VCANOPEN_TEXT_MAX)
		return vco_refuse(why, -E2BIG, "the text is too long; expected %u bytes at most",
				  VCANOPEN_TEXT_MAX);
	err = vco_check_text(buf, count, why);
	if (err)
		return err;

	text = kmemdup_nul(buf, count, GFP_KERNEL);
	if (!text)
		return -ENOMEM;
	err = file->apply(dir, file, text, why);
	kfree(text);
	return err;
}

/* @dir is NULL for a file of the class. */
ssize_t vco_file_store(struct vco_dir *dir, struct vco_file *file, const char *buf, size_t count)
{
	struct vco_why why = {};
	int err = apply_text(dir, file, buf, count, &why);

	if (!err)
		return count;

	if (!why.text[0])
		vco_refuse(&why, err, "failed with %pe", ERR_PTR(err));
	pr_warn_ratelimited("%s%s%s%s%s: %s\n",
			    dir ? netdev_name(dir->bench->bus.netdev) : "", dir ? "/" : "",
			    dir && dir->node ? dir->node->name : "", dir && dir->node ? "/" : "",
			    file->attr.name, why.text);
	return err;
}

/* For a file that takes one word, which @what describes. */
int vco_only_word(char *text, const char *what, char **word, struct vco_why *why)
{
	*word = vco_next_word(&text);
	if (!*word || vco_next_word(&text))
		return vco_refuse(why, -EINVAL, "%s; expected %s",
				  *word ? "more than one word" : "no text", what);
	return 0;
}

static ssize_t dir_show(struct kobject *kobj, struct attribute *attr, char *buf)
{
	struct vco_file *file = container_of(attr, struct vco_file, attr);
	struct vco_dir *dir = to_dir(kobj);
	ssize_t length;

	if (!file->show)
		return -EACCES;

	vco_bus_lock(&dir->bench->bus);
	length = file->show(dir, file, buf);
	vco_bus_unlock(&dir->bench->bus);
	return length;
}

static ssize_t dir_store(struct kobject *kobj, struct attribute *attr, const char *buf,
			 size_t count)
{
	struct vco_file *file = container_of(attr, struct vco_file, attr);

	/* The mode alone is no guard: root can change it. */
	if (!file->apply)
		return -EACCES;
	return vco_file_store(to_dir(kobj), file, buf, count);
}

/* The one form of notification that is safe in softirq. */
static void wake_pollers(struct vco_watcher *watcher)
{
	sysfs_notify_dirent(container_of(watcher, struct vco_watch, watcher)->dirent);
}

/* Makes *@watcher wake the file @name in @folder. */
void vco_watch(struct vco_dir *dir, struct vco_watch *watch, struct kernfs_node *folder,
	       const char *name, struct vco_watcher **watcher)
{
	watch->dirent = sysfs_get_dirent(folder, name);
	watch->watcher.changed = wake_pollers;

	vco_bus_lock(&dir->bench->bus);
	*watcher = &watch->watcher;
	vco_bus_unlock(&dir->bench->bus);
}

static void dir_get_ownership(vco_kobject_const struct kobject *kobj, kuid_t *uid, kgid_t *gid)
{
	*uid = container_of(kobj, struct vco_dir, kobj)->bench->owner;
}

static void dir_release(struct kobject *kobj)
{
	kfree(to_dir(kobj));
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

struct vco_dir *vco_dir_create(struct kobject *parent, const char *name, struct vco_bench *bench)
{
	struct vco_dir *dir = kzalloc(sizeof(*dir), GFP_KERNEL_ACCOUNT);
	int err;

	if (!dir)
		return ERR_PTR(-ENOMEM);

	dir->bench = bench;
	INIT_LIST_HEAD(&dir->signal_files);
	err = kobject_init_and_add(&dir->kobj, &dir_type, parent, "%s", name);
	if (err) {
		kobject_put(&dir->kobj);
		return ERR_PTR(err);
	}
	return dir;
}

/* Removes the files too, and waits for those that are being read or written. */
void vco_dir_remove(struct vco_dir *dir)
{
	kobject_del(&dir->kobj);
	kobject_put(&dir->kobj);
}
