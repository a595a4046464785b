// SPDX-License-Identifier: GPL-2.0
/* The requests of a script's runner. Those for a node need nodes_lock. */

#include <linux/overflow.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "../scenario/attribute.h"
#include "request.h"

static int script_request_refuse(struct vco_call *call)
{
	return vco_errtext_set(&call->errtext, -EINVAL, "this request for a script is malformed");
}

static int script_request_check_unused(struct vco_call *call, struct vco_network *network)
{
	if (vco_network_is_live(network) && call->client->bus_id)
		return vco_errtext_set(&call->errtext, -EALREADY,
				       "this file has been used for a bus");
	return 0;
}

static void script_request_connect(struct vco_call *call, struct vco_network *network,
				   struct vco_script *script)
{
	call->client->bus_id = network->id;
	call->client->runs_script = true;
	vco_script_connect(script, &call->client->runner);
}

int vco_call_new_script(struct vco_call *call, struct vco_network *network, struct vco_node *node)
{
	int err = script_request_check_unused(call, network);
	struct vco_script *script;

	if (err)
		return err;
	script = vco_script_new(network, node, call->request->since, &call->errtext);
	if (!IS_ERR(script) && vco_network_is_live(network))
		script_request_connect(call, network, script);
	return PTR_ERR_OR_ZERO(script);
}

static int script_request_report_loss(struct vco_call *call, const struct vco_node *node)
{
	return vco_errtext_set(&call->errtext, -ESTALE, "%s has no such script", node->name);
}

int vco_call_claim_script(struct vco_call *call, struct vco_network *network, struct vco_node *node)
{
	struct vco_script *script = vco_script_find(node, NULL, call->request->since);
	int err = script_request_check_unused(call, network);

	if (err)
		return err;
	if (!script || !vco_network_is_live(network))
		return script_request_report_loss(call, node);
	script_request_connect(call, network, script);
	return 0;
}

/* Runs the request's on_script(), on the script that the client holds or has staged. */
int vco_call_on_script(struct vco_call *call, struct vco_network *network, struct vco_node *node,
		       vco_script_call_fn *on_script)
{
	struct vco_script *script =
		vco_script_find(node, vco_network_is_live(network) ? &call->client->runner : NULL,
				call->request->since);

	return script ? on_script(call, network, script) : script_request_report_loss(call, node);
}

int vco_call_add_handler(struct vco_call *call, struct vco_network *network,
			 struct vco_script *script)
{
	u32 kind = call->request->argument;
	struct vco_node *node = script->node;
	struct vco_signal *signal = NULL;
	struct vco_entry *entry = NULL;

	if (kind > VCANOPEN_MESSAGE_SYNC)
		return script_request_refuse(call);
	if (kind == VCANOPEN_MESSAGE_WRITE || kind == VCANOPEN_MESSAGE_READ) {
		entry = vco_call_find_entry(call, node);
		if (!entry)
			return -ENOENT;
	} else if (kind == VCANOPEN_MESSAGE_SIGNAL) {
		mutex_lock(&node->signals_lock);
		signal = vco_signal_find(&node->signals, call->request->item);
		mutex_unlock(&node->signals_lock);
		if (!signal)
			return vco_errtext_set(&call->errtext, -ENOENT,
					       "%s has no signal " VCO_QUOTED, node->name,
					       call->request->item);
	}
	return vco_script_add_handler(network, script, kind, entry, signal, &call->errtext);
}

int vco_call_set_timer(struct vco_call *call, struct vco_network *network,
		       struct vco_script *script)
{
	if (call->size != sizeof(struct vcanopen_timer))
		return script_request_refuse(call);
	return vco_script_set_timer(network, script, call->data, &call->errtext);
}

int vco_call_send_emcy(struct vco_call *call, struct vco_network *network,
		       struct vco_script *script)
{
	if (call->size != sizeof(struct vcanopen_emcy))
		return script_request_refuse(call);
	vco_script_send_emcy(network, script, call->data);
	return 0;
}

int vco_call_get_message(struct vco_call *call, struct vco_network *network,
			 struct vco_script *script)
{
	u32 size = call->request->data_size, head = sizeof(struct vcanopen_message);

	if (size < head || !vco_network_is_live(network))
		return script_request_refuse(call);
	call->data = kvzalloc(size, GFP_KERNEL_ACCOUNT);
	if (!call->data)
		return -ENOMEM;
	vco_runner_clear_news(&call->client->runner);
	call->size = head + vco_script_take(network, script, call->data, size - head);
	return 0;
}

int vco_call_answer(struct vco_call *call, struct vco_network *network, struct vco_script *script)
{
	if (call->size < sizeof(struct vcanopen_answer))
		return script_request_refuse(call);
	vco_script_answer(network, script, call->data, call->size - sizeof(struct vcanopen_answer));
	return 0;
}

int vco_call_fail(struct vco_call *call, struct vco_network *network, struct vco_script *script)
{
	char cause[VCANOPEN_CAUSE_SIZE] = {};

	if (call->size >= sizeof(cause) || !vco_network_is_live(network))
		return script_request_refuse(call);
	memcpy(cause, call->data, call->size);
	vco_script_fail(network, script, cause, call->request->argument);
	return 0;
}

int vco_call_get_cause(struct vco_call *call, struct vco_network *network)
{
	char *text = kzalloc(VCANOPEN_CAUSE_SIZE, GFP_KERNEL);

	if (!text)
		return -ENOMEM;
	vco_network_lock(network);
	strscpy(text, vco_journal_cause(&network->journal, call->request->since) ?: "",
		VCANOPEN_CAUSE_SIZE);
	vco_network_unlock(network);
	call->data = text;
	call->size = strlen(text);
	return 0;
}

void vco_abandon_script_of(struct vco_network *network, const struct vco_client *client)
{
	struct vco_script *script;
	struct vco_node *node;

	list_for_each_entry(node, &network->nodes, in_network) {
		script = vco_script_find(node, &client->runner, 0);
		if (script)
			vco_script_abandon(network, script);
	}
}
