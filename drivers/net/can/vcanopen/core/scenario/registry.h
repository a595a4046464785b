/* SPDX-License-Identifier: GPL-2.0 */
/* Adding and removing buses and nodes. */
#ifndef VCO_SCENARIO_REGISTRY_H
#define VCO_SCENARIO_REGISTRY_H

#include "network.h"

/* registry.c */
int vco_with_bus(const char *name, int (*use)(struct vco_network *network, void *data), void *data,
		 struct vco_errtext *errtext);
void vco_with_bus_id(u64 id, void (*use)(struct vco_network *network, const void *data),
		     const void *data);
int vco_remove_bus(const char *name, int (*check)(struct vco_network *network, void *data),
		   void *data, struct vco_errtext *errtext);
bool vco_owns_a_bus(u32 user);
int vco_list_buses(char *buf, size_t size);
int vco_list_all_missing_signals(char *buf, size_t size);

/* nodes.c */
int vco_add_node(struct vco_network *network, const char *name, const struct vco_options *options,
		 struct vco_errtext *errtext);
int vco_add_listed_nodes(struct vco_network *network, const char *list,
			 struct vco_errtext *errtext);
int vco_remove_node(struct vco_network *network, const char *name, struct vco_errtext *errtext);
void vco_remove_nodes(struct vco_network *network);
int vco_move_nodes(struct vco_network *network, struct vco_network *stage,
		   struct vco_errtext *errtext);
struct vco_node *vco_find_node(struct vco_network *network, const char *name,
			       struct vco_errtext *errtext);

/* These need nodes_lock. */
int vco_place_node(struct vco_network *network, struct vco_node *node, bool hidden);
void vco_destroy_nodes(struct vco_network *network, unsigned int kept);
void vco_destroy_incoming(struct vco_network *network);

/* replace.c. These need request_lock. */
int vco_replace_prepare(struct vco_network *network, struct vco_network *stage, u32 owner);
void vco_replace_cancel(struct vco_network *network);
void vco_replace_finish(struct vco_network *network, struct vco_network *stage);

/* node_signals.c */
int vco_add_signal(struct vco_network *network, struct vco_node *node, char *text,
		   struct vco_errtext *errtext);

#endif
