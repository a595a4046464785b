/* SPDX-License-Identifier: GPL-2.0 */
/* The requests; see include/uapi/linux/vcanopen_ioctl.h. */
#ifndef VCO_REQUESTS_REQUEST_H
#define VCO_REQUESTS_REQUEST_H

#include "../scenario/registry.h"
#include "../scenario/script.h"

/* An open file of /dev/vcanopen, or its like. */
struct vco_client {
	struct mutex lock;		/* one request at a time */
	struct vco_network *stage;	/* never live, so its nodes get no power */
	u64 bus_id;			/* of the bus that keeps something of its own, or 0 */
	bool runs_script;		/* so its requests are for that bus, whatever its name */
	struct vco_runner runner;
};

/* One request, in our own memory: nothing touches the caller's while a lock is held. */
struct vco_call {
	struct vcanopen_request *request;
	struct vco_client *client;
	char *text;
	void *data;			/* from the user or for them, as the operation has it */
	u32 size;
	struct vco_errtext errtext;
};

/* request.c */
bool vco_caller_may_change(const struct vco_network *network);

/* global.c */
int vco_call_get_model(struct vco_call *call);
int vco_call_get_buses(struct vco_call *call);
int vco_call_new_bus(struct vco_call *call);

/* item.c */
int vco_call_get_item(struct vco_call *call, struct vco_network *network, struct vco_node *node);
int vco_call_set_item(struct vco_call *call, struct vco_network *network, struct vco_node *node);

/* bus.c */
int vco_call_stage(struct vco_call *call, struct vco_network *network);
int vco_call_commit(struct vco_call *call, struct vco_network *network);
int vco_call_prepare(struct vco_call *call, struct vco_network *network);
int vco_call_replace(struct vco_call *call, struct vco_network *network);
void vco_cancel_replacement_of(struct vco_network *network, const struct vco_client *client);
int vco_call_get_bus(struct vco_call *call, struct vco_network *network);
int vco_call_set_link(struct vco_call *call, struct vco_network *network);
int vco_call_get_nodes(struct vco_call *call, struct vco_network *network);
int vco_call_del_bus(struct vco_call *call, struct vco_network *network);
int vco_call_del_node(struct vco_call *call, struct vco_network *network);
int vco_call_get_events(struct vco_call *call, struct vco_network *network);

/* fault.c */
int vco_call_get_faults(struct vco_call *call, struct vco_network *network, struct vco_node *node);
int vco_call_set_fault(struct vco_call *call, struct vco_network *network, struct vco_node *node);
int vco_call_start_clocks(struct vco_call *call, struct vco_network *network);

/* node.c. These need nodes_lock. */
struct vco_entry *vco_call_find_entry(struct vco_call *call, struct vco_node *node);
int vco_call_get_image(struct vco_call *call, struct vco_network *network, struct vco_node *node);
int vco_call_get_entry(struct vco_call *call, struct vco_network *network, struct vco_node *node);
int vco_call_set_entry(struct vco_call *call, struct vco_network *network, struct vco_node *node);
int vco_call_get_signals(struct vco_call *call, struct vco_network *network, struct vco_node *node);
int vco_call_set_signal(struct vco_call *call, struct vco_network *network, struct vco_node *node);
int vco_call_new_signal(struct vco_call *call, struct vco_network *network, struct vco_node *node);
int vco_call_get_errors(struct vco_call *call, struct vco_network *network, struct vco_node *node);

/* history.c */
int vco_call_get_history(struct vco_call *call, struct vco_network *network, struct vco_node *node);
void vco_end_histories_of(struct vco_network *network, const struct vco_client *client);

/* script.c */
typedef int vco_script_call_fn(struct vco_call *call, struct vco_network *network,
			       struct vco_script *script);

int vco_call_new_script(struct vco_call *call, struct vco_network *network, struct vco_node *node);
int vco_call_claim_script(struct vco_call *call, struct vco_network *network,
			  struct vco_node *node);
int vco_call_on_script(struct vco_call *call, struct vco_network *network, struct vco_node *node,
		       vco_script_call_fn *on_script);
vco_script_call_fn vco_call_add_handler, vco_call_set_timer, vco_call_send_emcy,
	vco_call_get_message, vco_call_answer, vco_call_fail;
int vco_call_get_cause(struct vco_call *call, struct vco_network *network);
void vco_abandon_script_of(struct vco_network *network, const struct vco_client *client);

#endif
