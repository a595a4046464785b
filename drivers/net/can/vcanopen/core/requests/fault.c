// SPDX-License-Identifier: GPL-2.0
/* The requests that concern faults. @node is NULL for those of the bus. */

#include <linux/slab.h>

#include "request.h"

#define LINE_SIZE \
	(VCANOPEN_NAME_MAX + VCANOPEN_RULE_MAX + VCO_NUMBER_SIZE + sizeof("  hits="))
#define LIST_SIZE	(VCO_FAULTS_MAX * LINE_SIZE)

int vco_call_get_faults(struct vco_call *call, struct vco_network *network, struct vco_node *node)
{
	const struct vco_faults *faults = vco_faults_of(network, node);
	char *text = kmalloc(LIST_SIZE, GFP_KERNEL_ACCOUNT);
	size_t used = 0;
	unsigned int id;

	if (!text)
		return -ENOMEM;

	vco_network_lock(network);
	for (id = 0; id < faults->table->count; id++) {
		used += scnprintf(text + used, LIST_SIZE - used, "%s ",
				  faults->table->faults[id].syntax.name);
		used += vco_rule_format(faults->rules[id], text + used, LIST_SIZE - used);
	}
	vco_network_unlock(network);
	call->data = text;
	call->size = used;
	return 0;
}

int vco_call_set_fault(struct vco_call *call, struct vco_network *network, struct vco_node *node)
{
	char *text = call->text;
	int id = vco_fault_find(vco_faults_of(network, node)->table, vco_next_word(&text) ?: "",
				&call->errtext);

	if (id < 0)
		return id;
	return vco_change_fault(network, node, id, text, &call->request->when, &call->errtext);
}

int vco_call_start_clocks(struct vco_call *call, struct vco_network *network)
{
	vco_network_start_clocks(network, call->request->since);
	return 0;
}
