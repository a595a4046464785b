// SPDX-License-Identifier: GPL-2.0
/* /sys/class/vcanopen */

#include "../compat.h"
#include "sysfs.h"

static struct class_file {
	struct class_attribute attribute;
	struct vco_item item;
} class_files[VCO_ITEMS_MAX];

static struct attribute *vco_class_attrs[VCO_ITEMS_MAX + 1];
ATTRIBUTE_GROUPS(vco_class);

static struct class vco_class = {
	.name = KBUILD_MODNAME,
	.class_groups = vco_class_groups,
};

static const struct vco_item *class_item_of(const struct class_attribute *attr)
{
	return &container_of(attr, const struct class_file, attribute)->item;
}

static ssize_t class_file_show(vco_class_const struct class *class,
			       vco_class_const struct class_attribute *attr, char *buf)
{
	return vco_item_show(NULL, NULL, class_item_of(attr), buf, PAGE_SIZE);
}

static ssize_t class_file_store(vco_class_const struct class *class,
				vco_class_const struct class_attribute *attr, const char *buf,
				size_t count)
{
	return vco_file_store(NULL, class_item_of(attr), buf, count);
}

int vco_class_register(void)
{
	struct vco_item item = { .kind = VCO_ITEM_GLOBAL };

	while (vco_item_next(NULL, &item)) {
		struct class_file *file = &class_files[item.position];

		file->item = item;
		file->attribute.show = item.readable ? class_file_show : NULL;
		file->attribute.store = item.writable ? class_file_store : NULL;
		vco_attribute_init(&file->attribute.attr, &item);
		vco_class_attrs[item.position] = &file->attribute.attr;
	}
	return class_register(&vco_class);
}

void vco_class_unregister(void)
{
	class_unregister(&vco_class);
}
