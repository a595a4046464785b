// SPDX-License-Identifier: GPL-2.0
/* The requests that concern faults. @node is NULL for those of the bus. */

#include <linux/slab.h>

#include "control.h"

#define LINE_SIZE \
	(VCANOPEN_NAME_MAX + VCANOPEN_RULE_MAX + VCO_NUMBER_SIZE + sizeof("  hits="))
#define LIST_SIZE	(VCO_FAULTS * LINE_SIZE)

int vco_call_get_faults(struct vco_call *call, struct vco_bench *bench, struct vco_node *node)
{
	const struct vco_faults *faults = vco_faults_of(bench, node);
	char *text = kmalloc(LIST_SIZE, GFP_KERNEL_ACCOUNT);
	size_t used = 0;
	unsigned int id;

	if (!text)
		return -ENOMEM;

	vco_bus_lock(&bench->bus);
	for (id = 0; id < VCO_FAULTS; id++) {
		if (vco_fault_is_of_bus(id) != !node)
			continue;
		used += scnprintf(text + used, LIST_SIZE - used, "%s ", vco_fault_name(id));
		used += vco_rule_format(faults->rules[id], text + used, LIST_SIZE - used);
	}
	vco_bus_unlock(&bench->bus);
	call->data = text;
	call->size = used;
	return 0;
}

int vco_call_set_fault(struct vco_call *call, struct vco_bench *bench, struct vco_node *node)
{
	char *text = call->text;
	int id = vco_fault_find(vco_next_word(&text) ?: "", !node, &call->why);

	return id < 0 ? id : vco_bench_write_fault(bench, node, id, text, &call->why);
}

int vco_call_start_clocks(struct vco_call *call, struct vco_bench *bench)
{
	vco_bench_start_clocks(bench);
	return 0;
}
