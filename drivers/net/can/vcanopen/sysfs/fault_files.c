// SPDX-License-Identifier: GPL-2.0
/* The "faults" folder of a bus or of a node. */

#include "sysfs.h"

static struct vco_file files[VCO_FAULTS];
static struct attribute *node_attrs[VCO_NODE_FAULTS + 1];
static struct attribute *bus_attrs[VCO_FAULTS - VCO_NODE_FAULTS + 1];

const struct attribute_group vco_node_faults_group = { .name = "faults", .attrs = node_attrs };
const struct attribute_group vco_bus_faults_group = { .name = "faults", .attrs = bus_attrs };

static ssize_t fault_show(struct vco_dir *dir, struct vco_file *file, char *buf)
{
	return vco_rule_format(vco_faults_of(dir->bench, dir->node)->rules[file - files], buf,
			       PAGE_SIZE);
}

static int fault_apply(struct vco_dir *dir, struct vco_file *file, char *text, struct vco_why *why)
{
	return vco_bench_write_fault(dir->bench, dir->node, file - files, text, why);
}

void vco_fault_files_init(void)
{
	unsigned int id;

	for (id = 0; id < VCO_FAULTS; id++) {
		files[id] = (struct vco_file){
			.attr = { .name = vco_fault_name(id), .mode = 0644 },
			.show = fault_show, .apply = fault_apply,
		};
		if (vco_fault_is_of_bus(id))
			bus_attrs[id - VCO_NODE_FAULTS] = &files[id].attr;
		else
			node_attrs[id] = &files[id].attr;
	}
}
