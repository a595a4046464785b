// SPDX-License-Identifier: GPL-2.0
/* Takes a request in, checks who may make it, and hands the answer back. */

#include <linux/slab.h>
#include <linux/string.h>

#include "request.h"

static_assert(VCANOPEN_ERROR_SIZE == VCO_ERRTEXT_SIZE);

static const struct operation {
	int (*global)(struct vco_call *call);
	int (*on_bus)(struct vco_call *call, struct vco_network *network);
	int (*on_node)(struct vco_call *call, struct vco_network *network, struct vco_node *node);
	vco_script_call_fn *on_script;
	bool only_reads;
	bool or_bus;		/* on_node() takes NULL for a request that names no node */
	bool can_wait;		/* as a step of the timeline */
} operations[VCANOPEN_OPERATIONS] = {
	[VCANOPEN_GET_MODEL]	= { .global = vco_call_get_model, .only_reads = true },
	[VCANOPEN_GET_BUSES]	= { .global = vco_call_get_buses, .only_reads = true },
	[VCANOPEN_NEW_BUS]	= { .global = vco_call_new_bus },
	[VCANOPEN_STAGE]	= { .on_bus = vco_call_stage },
	[VCANOPEN_COMMIT]	= { .on_bus = vco_call_commit },
	[VCANOPEN_PREPARE]	= { .on_bus = vco_call_prepare },
	[VCANOPEN_REPLACE]	= { .on_bus = vco_call_replace },
	[VCANOPEN_GET_BUS]	= { .on_bus = vco_call_get_bus, .only_reads = true },
	[VCANOPEN_SET_LINK]	= { .on_bus = vco_call_set_link },
	[VCANOPEN_GET_NODES]	= { .on_bus = vco_call_get_nodes, .only_reads = true },
	[VCANOPEN_DEL_BUS]	= { .on_bus = vco_call_del_bus },
	[VCANOPEN_DEL_NODE]	= { .on_bus = vco_call_del_node },
	[VCANOPEN_START_CLOCKS]	= { .on_bus = vco_call_start_clocks },
	[VCANOPEN_GET_EVENTS]	= { .on_bus = vco_call_get_events, .only_reads = true },
	[VCANOPEN_GET_HISTORY]	= { .on_node = vco_call_get_history, .only_reads = true },
	[VCANOPEN_GET_IMAGE]	= { .on_node = vco_call_get_image, .only_reads = true },
	[VCANOPEN_GET_ENTRY]	= { .on_node = vco_call_get_entry, .only_reads = true },
	[VCANOPEN_SET_ENTRY]	= { .on_node = vco_call_set_entry, .can_wait = true },
	[VCANOPEN_GET_SIGNALS]	= { .on_node = vco_call_get_signals, .only_reads = true },
	[VCANOPEN_SET_SIGNAL]	= { .on_node = vco_call_set_signal, .can_wait = true },
	[VCANOPEN_NEW_SIGNAL]	= { .on_node = vco_call_new_signal },
	[VCANOPEN_GET_ERRORS]	= { .on_node = vco_call_get_errors, .only_reads = true },
	[VCANOPEN_GET_FAULTS]	= { .on_node = vco_call_get_faults, .only_reads = true,
				    .or_bus = true },
	[VCANOPEN_SET_FAULT]	= { .on_node = vco_call_set_fault, .or_bus = true,
				    .can_wait = true },
	[VCANOPEN_GET_ITEM]	= { .on_node = vco_call_get_item, .only_reads = true,
				    .or_bus = true },
	[VCANOPEN_SET_ITEM]	= { .on_node = vco_call_set_item, .or_bus = true,
				    .can_wait = true },
	[VCANOPEN_NEW_SCRIPT]	= { .on_node = vco_call_new_script },
	[VCANOPEN_CLAIM_SCRIPT]	= { .on_node = vco_call_claim_script },
	[VCANOPEN_ADD_HANDLER]	= { .on_script = vco_call_add_handler },
	[VCANOPEN_SET_TIMER]	= { .on_script = vco_call_set_timer },
	[VCANOPEN_SEND_EMCY]	= { .on_script = vco_call_send_emcy },
	[VCANOPEN_GET_MESSAGE]	= { .on_script = vco_call_get_message, .only_reads = true },
	[VCANOPEN_ANSWER]	= { .on_script = vco_call_answer },
	[VCANOPEN_FAIL]		= { .on_script = vco_call_fail },
	[VCANOPEN_GET_CAUSE]	= { .on_bus = vco_call_get_cause, .only_reads = true },
};

static const struct operation *request_operation(const struct vco_call *call)
{
	return &operations[call->request->operation];
}

bool vco_caller_may_change(const struct vco_network *network)
{
	return vco_ops->caller_user() == network->owner || vco_ops->caller_is_root();
}

static int request_reject_stranger(struct vco_call *call)
{
	return vco_errtext_set(&call->errtext, -EPERM,
			       "only root may change a bus, and the user that \"up --owner\" gave it to");
}

static int request_run_on_network(struct vco_network *network, void *data)
{
	struct vco_call *call = data;
	const struct operation *operation = request_operation(call);
	struct vco_node *node;
	int err;

	if (!operation->only_reads && network != call->client->stage &&
	    !vco_caller_may_change(network))
		return request_reject_stranger(call);
	if (operation->on_bus)
		return operation->on_bus(call, network);
	if (operation->or_bus && !call->request->node[0])
		return operation->on_node(call, network, NULL);

	mutex_lock(&network->nodes_lock);
	node = vco_find_node(network, call->request->node, &call->errtext);
	if (call->client->runs_script && network != call->client->stage &&
	    !(node && vco_script_find(node, &call->client->runner, 0)))
		err = vco_errtext_set(&call->errtext, -ESTALE, "the script's node has gone");
	else if (!node)
		err = -ENOENT;
	else if (operation->on_script)
		err = vco_call_on_script(call, network, node, operation->on_script);
	else
		err = operation->on_node(call, network, node);
	mutex_unlock(&network->nodes_lock);
	return err;
}

static int request_run(struct vco_call *call)
{
	const struct vcanopen_request *request = call->request;
	bool staged = !request->bus[0], stages = request->operation == VCANOPEN_STAGE;
	struct vco_client *client = call->client;
	int err = -ENOMEM;

	if (request_operation(call)->global)
		return request_operation(call)->global(call);
	if (request_operation(call)->on_bus && staged != stages)
		return vco_errtext_set(&call->errtext, -EINVAL, "this request is for %s",
				       staged ? "a bus" : "no bus");

	mutex_lock(&client->lock);
	if (staged && !client->stage)
		client->stage = vco_network_alloc();
	if (request->operation == VCANOPEN_DEL_BUS)
		err = vco_remove_bus(request->bus, request_run_on_network, call, &call->errtext);
	else if (!staged && client->runs_script)
		err = vco_with_bus_id(client->bus_id, request_run_on_network, call);
	else if (!staged)
		err = vco_with_bus(request->bus, request_run_on_network, call, &call->errtext);
	else if (client->stage)
		err = request_run_on_network(client->stage, call);
	mutex_unlock(&client->lock);
	return err;
}

/* A stage, or the text of a change, takes much more memory than an answer. */
static bool request_is_for_anyone(const struct vco_call *call)
{
	const struct operation *operation = request_operation(call);

	return operation->only_reads && (operation->global || call->request->bus[0]);
}

static int request_check(struct vco_call *call)
{
	struct vcanopen_request *request = call->request;
	size_t bus = strnlen(request->bus, sizeof(request->bus));
	size_t node = strnlen(request->node, sizeof(request->node));
	size_t item = strnlen(request->item, sizeof(request->item));
	u32 text_max = request->operation == VCANOPEN_SET_SIGNAL ? VCANOPEN_REQUEST_TEXT_MAX :
								   VCANOPEN_TEXT_MAX;

	if (request->version != VCANOPEN_VERSION || request->operation >= VCANOPEN_OPERATIONS)
		return vco_errtext_set(&call->errtext, -EPROTO,
				       "the command and the module are from different releases");
	if (bus == sizeof(request->bus) || node == sizeof(request->node) ||
	    item == sizeof(request->item))
		return vco_errtext_set(&call->errtext, -ENAMETOOLONG, "a name is too long");
	if (request->when.origin > (request_operation(call)->can_wait ? VCANOPEN_FROM_NOW :
									VCANOPEN_AT_ONCE))
		return vco_errtext_set(&call->errtext, -EINVAL, "this request takes no such time");
	if (request->text_size > text_max)
		return vco_errtext_set(&call->errtext, -E2BIG,
				       "the text is too long; expected %u bytes at most", text_max);
	if (request->data_size > VCANOPEN_IMAGE_MAX)
		return vco_errtext_set(&call->errtext, -E2BIG,
				       "the data is too long; expected %u bytes at most",
				       VCANOPEN_IMAGE_MAX);
	if (!request_is_for_anyone(call) && !vco_ops->caller_is_root() &&
	    !vco_owns_a_bus(vco_ops->caller_user()))
		return request_reject_stranger(call);
	return vco_check_text(request->bus, bus, &call->errtext) ?:
	       vco_check_text(request->node, node, &call->errtext) ?:
	       vco_check_text(request->item, item, &call->errtext);
}

static int request_copy_input(struct vco_call *call)
{
	const struct vcanopen_request *request = call->request;

	if (request_operation(call)->only_reads)
		return 0;

	call->text = kvzalloc(request->text_size + 1, GFP_KERNEL_ACCOUNT);
	call->data = kvmalloc(request->data_size, GFP_KERNEL_ACCOUNT);
	call->size = request->data_size;
	if (!call->text || !call->data)
		return -ENOMEM;
	return vco_ops->copy_in(call->text, request->text, request->text_size) ?:
	       vco_ops->copy_in(call->data, request->data, request->data_size) ?:
	       vco_check_text(call->text, request->text_size, &call->errtext);
}

static int request_copy_output(struct vco_call *call)
{
	u32 room = call->request->data_size;

	if (!request_operation(call)->only_reads)
		return 0;

	call->request->data_size = call->size;
	if (call->size > room)
		return -EMSGSIZE;
	return vco_ops->copy_out(call->request->data, call->data, call->size);
}

int vco_client_request(struct vco_client *client, struct vcanopen_request *request)
{
	struct vco_call call = { .request = request, .client = client };
	int err = request_check(&call) ?: request_copy_input(&call) ?: request_run(&call) ?:
		  request_copy_output(&call);

	memcpy(request->error, call.errtext.text, sizeof(request->error));
	kvfree(call.data);
	kvfree(call.text);
	return err;
}

struct vco_client *vco_client_open(void)
{
	struct vco_client *client = kzalloc(sizeof(*client), GFP_KERNEL_ACCOUNT);

	if (client)
		mutex_init(&client->lock);
	return client;
}

void vco_client_watch(struct vco_client *client, struct vco_watcher *watcher)
{
	client->runner.watcher = watcher;
}

bool vco_client_has_news(const struct vco_client *client)
{
	return READ_ONCE(client->runner.has_news);
}

static int request_leave_bus(struct vco_network *network, void *client)
{
	vco_cancel_replacement_of(network, client);
	mutex_lock(&network->nodes_lock);
	vco_end_histories_of(network, client);
	vco_abandon_script_of(network, client);
	mutex_unlock(&network->nodes_lock);
	return 0;
}

void vco_client_close(struct vco_client *client)
{
	if (client->bus_id)
		vco_with_bus_id(client->bus_id, request_leave_bus, client);
	vco_runner_disconnect(&client->runner);
	if (client->stage) {
		vco_remove_nodes(client->stage);
		vco_network_free(client->stage);
	}
	mutex_destroy(&client->lock);
	kfree(client);
}
