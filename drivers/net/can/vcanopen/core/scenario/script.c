// SPDX-License-Identifier: GPL-2.0
/* A script's life, and its tie to its runner. */

#include <linux/err.h>
#include <linux/slab.h>
#include <linux/spinlock.h>

#include "script.h"

/* For vco_runner.script and vco_script.runner. It goes inside a network's lock. */
static DEFINE_SPINLOCK(runners_lock);

struct vco_script *vco_script_new(struct vco_network *network, struct vco_node *node, u64 key,
				  struct vco_errtext *errtext)
{
	struct vco_script *script;
	unsigned int count = 0;

	list_for_each_entry(script, &node->scripts, in_node)
		count++;
	if (count >= VCANOPEN_SCRIPTS_MAX)
		return ERR_PTR(vco_errtext_set(errtext, -ENOSPC, "a node has %u scripts at most",
					       VCANOPEN_SCRIPTS_MAX));
	script = kvzalloc(sizeof(*script), GFP_KERNEL_ACCOUNT);
	if (!script)
		return ERR_PTR(-ENOMEM);

	script->node = node;
	script->key = key;
	script->stays = !vco_network_is_live(network);
	script->network = script->stays ? NULL : network;
	vco_script_queue_init(script);

	vco_network_lock(network);
	vco_script_handlers_init(script);
	list_add_tail(&script->in_node, &node->scripts);
	vco_network_unlock(network);
	return script;
}

struct vco_script *vco_script_find(struct vco_node *node, const struct vco_runner *runner, u64 key)
{
	struct vco_script *script;

	list_for_each_entry(script, &node->scripts, in_node)
		if (READ_ONCE(script->runner) == runner &&
		    (runner || (script->key == key && !script->has_ended)))
			return script;
	return NULL;
}

/* Needs runners_lock. */
static void script_tell(struct vco_runner *runner)
{
	if (!runner || runner->has_news)
		return;
	WRITE_ONCE(runner->has_news, true);
	vco_watcher_notify(runner->watcher);
}

void vco_script_wake_runner(struct vco_script *script)
{
	spin_lock_bh(&runners_lock);
	script_tell(script->runner);
	spin_unlock_bh(&runners_lock);
}

void vco_script_connect(struct vco_script *script, struct vco_runner *runner)
{
	spin_lock_bh(&runners_lock);
	WRITE_ONCE(script->runner, runner);
	runner->script = script;
	spin_unlock_bh(&runners_lock);
}

void vco_runner_disconnect(struct vco_runner *runner)
{
	spin_lock_bh(&runners_lock);
	if (runner->script)
		WRITE_ONCE(runner->script->runner, NULL);
	runner->script = NULL;
	spin_unlock_bh(&runners_lock);
}

void vco_runner_clear_news(struct vco_runner *runner)
{
	spin_lock_bh(&runners_lock);
	WRITE_ONCE(runner->has_news, false);
	spin_unlock_bh(&runners_lock);
}

static void script_free(struct vco_script *script)
{
	struct vco_handler *handler, *next;

	spin_lock_bh(&runners_lock);
	script_tell(script->runner);
	if (script->runner)
		script->runner->script = NULL;
	spin_unlock_bh(&runners_lock);

	list_for_each_entry_safe(handler, next, &script->handlers, in_script)
		kfree(handler);
	kvfree(script);
}

void vco_script_abandon(struct vco_network *network, struct vco_script *script)
{
	vco_network_lock(network);
	vco_script_end(script, script->stays ? "the process that ran the script has ended" : NULL);
	if (!script->stays) {
		vco_script_handlers_remove(script);
		list_del(&script->in_node);
	}
	vco_network_unlock(network);
	if (!script->stays)
		script_free(script);
}

void vco_scripts_start(struct vco_network *network, struct vco_node *node)
{
	struct vco_script *script;

	list_for_each_entry(script, &node->scripts, in_node) {
		script->network = network;
		vco_script_timers_run(script, true);
	}
}

/* After the loss of power, so that no SDO access is left to abort. */
void vco_scripts_stop(struct vco_node *node)
{
	struct vco_script *script;

	list_for_each_entry(script, &node->scripts, in_node) {
		if (!script->network)
			continue;
		script->network = NULL;
		vco_script_end(script, NULL);
	}
}

/* For a node that is being freed, with all that they are linked to. */
void vco_scripts_free(struct vco_node *node)
{
	struct vco_script *script, *next;

	list_for_each_entry_safe(script, next, &node->scripts, in_node)
		script_free(script);
}
