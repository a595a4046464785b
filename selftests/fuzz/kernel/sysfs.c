// SPDX-License-Identifier: GPL-2.0
/* sysfs: a tree of names that leads to the driver's own handlers. */

#include "memory.h"
#include "sysfs.h"
#include "text.h"

struct kernfs_node *sysfs_find(struct kernfs_node *folder, const char *name)
{
	struct kernfs_node *node;

	/* The newest first, since the driver looks for what it has just added. */
	list_for_each_entry_reverse(node, &folder->children, in_folder)
		if (!strcmp(node->name, name))
			return node;
	return NULL;
}

struct kernfs_node *sysfs_get_dirent(struct kernfs_node *folder, const char *name)
{
	struct kernfs_node *node = sysfs_find(folder, name);

	if (node)
		node->users++;
	return node;
}

void sysfs_put(struct kernfs_node *node)
{
	if (node && !--node->users)
		kfree(node);
}

/* @folder is NULL at the top. */
static struct kernfs_node *add(struct kernfs_node *folder, const char *name, struct kobject *kobj,
			       struct attribute *attr)
{
	struct kernfs_node *node = kzalloc(sizeof(*node) + strlen(name) + 1, GFP_KERNEL);

	/* The kernel would log a stack dump. */
	if (folder && sysfs_find(folder, name))
		finding("sysfs gets the name \"%s\" twice", name);

	*node = (struct kernfs_node){ .users = 1, .kobj = kobj, .attr = attr };
	memcpy(node->name, name, strlen(name));
	INIT_LIST_HEAD(&node->children);
	INIT_LIST_HEAD(&node->in_folder);
	if (folder)
		list_add_tail(&node->in_folder, &folder->children);
	return node;
}

static void remove_tree(struct kernfs_node *node)
{
	might_sleep();
	if (!node)
		return;
	while (!list_empty(&node->children))
		remove_tree(list_first_entry(&node->children, struct kernfs_node, in_folder));
	list_del(&node->in_folder);
	sysfs_put(node);
}

int kobject_init_and_add(struct kobject *kobj, const struct kobj_type *type,
			 struct kobject *parent, const char *format, const char *name)
{
	*kobj = (struct kobject){ type, add(parent->sd, name, kobj, NULL) };
	return 0;
}

static void release_plain(struct kobject *kobj)
{
	kfree(kobj);
}

struct kobject *kobject_create_and_add(const char *name, struct kobject *parent)
{
	static const struct kobj_type plain = { .release = release_plain };
	struct kobject *kobj = kmalloc(sizeof(*kobj), GFP_KERNEL);

	kobject_init_and_add(kobj, &plain, parent, "%s", name);
	return kobj;
}

void kobject_del(struct kobject *kobj)
{
	remove_tree(kobj->sd);
	kobj->sd = NULL;
}

/* No file is ever held open, so the driver's reference is the only one. */
void kobject_put(struct kobject *kobj)
{
	kobject_del(kobj);
	kobj->type->release(kobj);
}

static struct kernfs_node *folder_of(struct kobject *kobj, const char *group)
{
	return group ? sysfs_find(kobj->sd, group) : kobj->sd;
}

int sysfs_add_file_to_group(struct kobject *kobj, struct attribute *attr, const char *group)
{
	add(folder_of(kobj, group), attr->name, kobj, attr);
	return 0;
}

void sysfs_remove_file_from_group(struct kobject *kobj, struct attribute *attr, const char *group)
{
	remove_tree(sysfs_find(folder_of(kobj, group), attr->name));
}

int sysfs_create_group(struct kobject *kobj, const struct attribute_group *group)
{
	struct attribute **attr;

	if (group->name)
		add(kobj->sd, group->name, kobj, NULL);
	for (attr = group->attrs; *attr; attr++)
		sysfs_add_file_to_group(kobj, *attr, group->name);
	return 0;
}

void sysfs_remove_group(struct kobject *kobj, const struct attribute_group *group)
{
	struct attribute **attr;

	for (attr = group->attrs; *attr; attr++)
		sysfs_remove_file_from_group(kobj, *attr, group->name);
	if (group->name)
		remove_tree(folder_of(kobj, group->name));
}

int sysfs_create_groups(struct kobject *kobj, const struct attribute_group **groups)
{
	while (*groups)
		sysfs_create_group(kobj, *groups++);
	return 0;
}

void sysfs_remove_groups(struct kobject *kobj, const struct attribute_group **groups)
{
	while (*groups)
		sysfs_remove_group(kobj, *groups++);
}
