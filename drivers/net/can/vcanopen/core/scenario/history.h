/* SPDX-License-Identifier: GPL-2.0 */
/* A history: each value that one item of a node takes, kept for one reader. */
#ifndef VCO_SCENARIO_HISTORY_H
#define VCO_SCENARIO_HISTORY_H

#include "network.h"

/* A signal or an attribute by its name, or else an entry. */
struct vco_history_item {
	const char *name;
	struct vco_entry *entry;
	bool stored;
	bool for_owner;		/* these have room of their own, which no stranger can take */
};

struct vco_history;

/* These need signals_lock. A history lasts until it is ended, or its node goes. */
struct vco_history *vco_history_find(struct vco_node *node, const void *reader);
struct vco_history *vco_history_start(struct vco_network *network, struct vco_node *node,
				      const struct vco_history_item *item, const void *reader,
				      struct vco_errtext *errtext);
void vco_history_end(struct vco_network *network, struct vco_history *history);

/* These need the network locked. */
size_t vco_history_take(struct vco_history *history, char text[VCANOPEN_HISTORY_SIZE]);
void vco_histories_sample(struct vco_node *node);

void vco_histories_free(struct vco_node *node);

#endif
