// SPDX-License-Identifier: GPL-2.0
/* What a script adds to its node: hooks, followers, timers and an error. */

#include <linux/slab.h>
#include <linux/string.h>

#include "../base/keys.h"
#include "script.h"

#define TIMER_EFFORT	8

static struct vco_handler *handlers_of_hook(struct vco_added_hook *hook)
{
	return container_of(hook, struct vco_handler, hook);
}

/* What the firmware writes is the script's own doing, or a test's. */
static u32 handlers_write(struct vco_added_hook *hook, const struct vco_access *access)
{
	struct vco_message message = {
		access->origin == VCO_BY_SDO ? VCANOPEN_MESSAGE_WRITE : VCANOPEN_MESSAGE_RPDO,
		.handler = handlers_of_hook(hook), .ticket = access->ticket,
		.length = access->length,
	};

	if (access->origin == VCO_BY_FIRMWARE)
		return 0;
	if (access->length > sizeof(message.value))
		message.data = access->data;
	else
		memcpy(&message.value, access->data, access->length);
	return vco_script_post(message.handler->script, message) || access->origin == VCO_BY_PDO ?
	       VCO_PENDING : VCO_ABORT_GENERAL;
}

static u32 handlers_read(struct vco_added_hook *hook, struct vco_access *access)
{
	const struct vco_message message = {
		VCANOPEN_MESSAGE_READ, .handler = handlers_of_hook(hook), .ticket = access->ticket,
	};

	return vco_script_post(message.handler->script, message) ? VCO_PENDING : VCO_ABORT_GENERAL;
}

static void handlers_cancelled(struct vco_added_hook *hook, u64 ticket, bool timed_out)
{
	vco_script_cancel(handlers_of_hook(hook), ticket, timed_out);
}

static void handlers_signal_changed(struct vco_follower *follower)
{
	struct vco_handler *handler = container_of(follower, struct vco_handler, follower);

	vco_script_post(handler->script, (struct vco_message){
		VCANOPEN_MESSAGE_SIGNAL, .handler = handler, .value = handler->signal->value,
	});
}

static void handlers_state_changed(struct vco_part *part)
{
	struct vco_script *script = container_of(part, struct vco_script, part);

	if (script->hears_nmt)
		vco_script_post(script, (struct vco_message){
			VCANOPEN_MESSAGE_NMT, .value = part->dev->state,
			.resets_application = vco_resets_application(part->dev),
		});
}

static void handlers_sync(struct vco_part *part)
{
	struct vco_script *script = container_of(part, struct vco_script, part);

	if (script->hears_sync)
		vco_script_post(script, (struct vco_message){
			VCANOPEN_MESSAGE_SYNC, .value = part->dev->sync_counter,
		});
}

static int handlers_check_entry(const struct vco_device *dev, const struct vco_entry *entry,
				bool is_write, struct vco_errtext *errtext)
{
	if (dev->flash && entry == dev->flash->entry)
		return vco_errtext_set(errtext, -EINVAL,
				       "%04X.%X is the flash, which keeps no image; see firmware_crc, or give firmware=0",
				       entry->index, entry->sub);
	if (!(entry->flags & (is_write ? VCO_WRITABLE : VCO_READABLE)))
		return vco_errtext_set(errtext, -EINVAL, "no master can %s %04X.%X",
				       is_write ? "write" : "read", entry->index, entry->sub);
	return 0;
}

static struct vco_handler *handlers_find(struct vco_script *script, const struct vco_entry *entry,
					 const struct vco_signal *signal)
{
	struct vco_handler *handler;

	list_for_each_entry(handler, &script->handlers, in_script)
		if (handler->entry == entry && handler->signal == signal)
			return handler;
	return NULL;
}

static void handlers_connect(struct vco_script *script, struct vco_handler *handler)
{
	struct vco_signal *signal = handler->signal;

	handler->script = script;
	list_add_tail(&handler->in_script, &script->handlers);
	script->handler_count++;
	if (!signal) {
		handler->hook.cancelled = handlers_cancelled;
		handler->hook.timeout_ms = script->node->script_timeout_ms;
		vco_hook_add(handler->entry, &handler->hook);
		return;
	}

	handler->follower.changed = handlers_signal_changed;
	hlist_add_head(&handler->follower.in_signal, &signal->followers);
	/* If it was left to sampling, it now needs steps. */
	if (signal->sampled && script->network)
		vco_source_wake(signal->source);
}

int vco_script_add_handler(struct vco_network *network, struct vco_script *script,
			   enum vcanopen_message_kind kind, struct vco_entry *entry,
			   struct vco_signal *signal, struct vco_errtext *errtext)
{
	struct vco_handler *handler = handlers_find(script, entry, signal), *new = NULL;
	int err = entry ? handlers_check_entry(&script->node->dev, entry,
					       kind == VCANOPEN_MESSAGE_WRITE, errtext) : 0;

	if (err)
		return err;
	if ((entry || signal) && !handler) {
		if (script->handler_count == VCANOPEN_HANDLERS_MAX)
			return vco_errtext_set(errtext, -ENOSPC,
					       "a script handles %u entries and signals at most",
					       VCANOPEN_HANDLERS_MAX);
		new = kzalloc(sizeof(*new), GFP_KERNEL_ACCOUNT);
		if (!new)
			return -ENOMEM;
		new->entry = entry;
		new->signal = signal;
		handler = new;
	}

	vco_network_lock(network);
	if (new)
		handlers_connect(script, new);
	if (kind == VCANOPEN_MESSAGE_WRITE)
		handler->hook.write = handlers_write;
	if (kind == VCANOPEN_MESSAGE_READ)
		handler->hook.read = handlers_read;
	script->hears_nmt |= kind == VCANOPEN_MESSAGE_NMT;
	script->hears_sync |= kind == VCANOPEN_MESSAGE_SYNC;
	vco_network_unlock(network);
	return 0;
}

static void handlers_run_timer(struct vco_script_timer *timer, bool run)
{
	struct vco_device *dev = &timer->script->node->dev;

	timer->runs &= run;
	if (timer->runs && timer->script->network)
		vco_timer_set(dev->timer_queue, &timer->base, vco_now(dev) + timer->time);
	else
		vco_timer_cancel(dev->timer_queue, &timer->base);
}

void vco_script_timers_run(struct vco_script *script, bool run)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(script->timers); i++)
		handlers_run_timer(&script->timers[i], run);
	vco_spend(script->node->dev.timer_queue, ARRAY_SIZE(script->timers) * TIMER_EFFORT);
}

/* A script that is behind skips periods. */
static void handlers_timer_expired(struct vco_timer *base)
{
	struct vco_script_timer *timer = container_of(base, struct vco_script_timer, base);

	if (!timer->is_queued)
		timer->is_queued = vco_script_post(timer->script, (struct vco_message){
			VCANOPEN_MESSAGE_TIMER, .timer = timer,
		});
	if (timer->repeats)
		handlers_run_timer(timer, true);
}

static int handlers_set_timer(struct vco_script *script, const struct vcanopen_timer *wanted,
			      struct vco_errtext *errtext)
{
	struct vco_script_timer *timer, *unused = NULL, *old = NULL;

	for (timer = script->timers; timer < script->timers + ARRAY_SIZE(script->timers); timer++)
		if (timer->runs && timer->id == wanted->id)
			old = timer;
		else if (!timer->runs && !timer->is_queued)
			unused = unused ?: timer;
	if (old && !old->is_queued)
		unused = old;
	if (!wanted->cancels && !unused)
		return vco_errtext_set(errtext, -ENOSPC, "a script has %u timers at most",
				       VCANOPEN_TIMERS_MAX);

	if (old)
		handlers_run_timer(old, false);
	if (wanted->cancels || script->has_ended)
		return 0;
	unused->id = wanted->id;
	unused->time = wanted->time;
	unused->repeats = wanted->repeats;
	unused->runs = true;
	handlers_run_timer(unused, true);
	return 0;
}

int vco_script_set_timer(struct vco_network *network, struct vco_script *script,
			 const struct vcanopen_timer *wanted, struct vco_errtext *errtext)
{
	int err;

	if (wanted->time > VCO_TIME_MAX ||
	    (wanted->repeats && wanted->time < VCANOPEN_TIMER_PERIOD_MIN))
		return vco_errtext_set(errtext, -ERANGE,
				       "a timer takes up to 100000h, and a period is 1ms at least");
	vco_network_lock(network);
	err = handlers_set_timer(script, wanted, errtext);
	vco_network_unlock(network);
	return err;
}

void vco_script_send_emcy(struct vco_network *network, struct vco_script *script,
			  const struct vcanopen_emcy *emcy)
{
	struct vco_device *dev = &script->node->dev;
	struct vco_error *error = &script->error;

	static_assert(sizeof(emcy->data) == sizeof(error->data));

	vco_network_lock(network);
	if (emcy->code) {
		error->active = false;
		error->code = emcy->code;
		error->register_bits = emcy->error_register ?: vco_error_bits_of(emcy->code);
		memcpy(error->data, emcy->data, sizeof(error->data));
	}
	if (dev->state != VCO_OFF)
		vco_error_set(dev, error, emcy->code);
	vco_network_unlock(network);
}

void vco_script_handlers_init(struct vco_script *script)
{
	static const struct vco_part_ops ops = {
		.state_changed = handlers_state_changed, .sync = handlers_sync,
	};
	struct vco_device *dev = &script->node->dev;
	unsigned int i;

	INIT_LIST_HEAD(&script->handlers);
	vco_part_attach(dev, &script->part, &ops);
	vco_error_init(dev, &script->error, 0, 0);
	script->error.unmasked = true;
	for (i = 0; i < ARRAY_SIZE(script->timers); i++) {
		script->timers[i].script = script;
		vco_timer_init(&script->timers[i].base, handlers_timer_expired);
	}
}

/* For a script that has ended. Its handlers remain to be freed. */
void vco_script_handlers_remove(struct vco_script *script)
{
	struct vco_handler *handler;

	list_for_each_entry(handler, &script->handlers, in_script)
		if (handler->entry)
			vco_hook_remove(&handler->hook);
		else
			hlist_del_init(&handler->follower.in_signal);
	vco_error_remove(&script->node->dev, &script->error);
	vco_part_detach(&script->part);
}
