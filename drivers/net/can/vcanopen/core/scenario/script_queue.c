// SPDX-License-Identifier: GPL-2.0
/* A script's messages: their queue, their answers, and what happens when none comes. */

#include <linux/string.h>

#include "script.h"

static struct vco_message *queue_at(struct vco_script *script, unsigned int position)
{
	return &script->queue[(script->first + position) % VCO_QUEUE_SIZE];
}

static bool queue_is_access(const struct vco_message *message)
{
	return message->kind == VCANOPEN_MESSAGE_WRITE || message->kind == VCANOPEN_MESSAGE_READ;
}

static bool queue_has_entry(const struct vco_message *message)
{
	return queue_is_access(message) || message->kind == VCANOPEN_MESSAGE_RPDO;
}

/* @message is NULL for a failure of the script as a whole. */
static void queue_record(struct vco_script *script, const struct vco_message *message,
			 const char *cause)
{
	static const char *const names[] = {
		[VCANOPEN_MESSAGE_WRITE] = "on_write", [VCANOPEN_MESSAGE_READ] = "on_read",
		[VCANOPEN_MESSAGE_SIGNAL] = "on_signal", [VCANOPEN_MESSAGE_NMT] = "on_nmt",
		[VCANOPEN_MESSAGE_SYNC] = "on_sync", [VCANOPEN_MESSAGE_RPDO] = "on_write",
		[VCANOPEN_MESSAGE_TIMER] = "timer",
	};
	char handler[VCANOPEN_NAME_MAX + 1];

	if (message && queue_has_entry(message))
		snprintf(handler, sizeof(handler), "%s(%04X.%X)", names[message->kind],
			 message->handler->entry->index, message->handler->entry->sub);
	else
		strscpy(handler, message ? names[message->kind] : "script", sizeof(handler));
	vco_journal_add_cause(script->node->journal, script->node->name, handler, cause);
}

static void queue_record_delay(struct vco_script *script, const struct vco_message *message)
{
	char cause[sizeof("no answer within the script_timeout of 4294967295ms")];

	snprintf(cause, sizeof(cause), "no answer within the script_timeout of %ums",
		 script->node->script_timeout_ms);
	queue_record(script, message, cause);
}

/* Returns false if the script will never see it. */
bool vco_script_post(struct vco_script *script, struct vco_message message)
{
	if (!script->network)
		return false;
	if (script->has_ended) {
		if (queue_is_access(&message))
			queue_record(script, &message, script->end_cause);
		return false;
	}
	if (script->count >= (message.kind == VCANOPEN_MESSAGE_TIMER ? VCO_QUEUE_SIZE :
								       VCANOPEN_MESSAGES_MAX)) {
		if (!script->has_lost || queue_is_access(&message))
			queue_record(script, &message,
				     "the script is too far behind, and misses this");
		script->has_lost = true;
		return false;
	}

	message.time = vco_journal_now(script->node->journal);
	*queue_at(script, script->count++) = message;
	if (!script->has_taken)
		vco_script_wake_runner(script);
	return true;
}

static void queue_deadline_passed(struct vco_timer *timer)
{
	struct vco_script *script = container_of(timer, struct vco_script, deadline);

	vco_timer_cancel(script->node->dev.timer_queue, timer);
	script->is_overdue = true;
	queue_record_delay(script, &script->taken);
	vco_script_wake_runner(script);
}

static bool queue_is_for(const struct vco_message *message, const struct vco_handler *handler,
			 u64 ticket)
{
	return queue_is_access(message) && message->handler == handler && message->ticket == ticket;
}

/* An SDO access has ended with no answer from the script. */
void vco_script_cancel(struct vco_handler *handler, u64 ticket, bool timed_out)
{
	struct vco_script *script = handler->script;
	unsigned int i = script->count;

	if (script->has_taken && queue_is_for(&script->taken, handler, ticket)) {
		if (timed_out && !script->is_overdue)
			queue_deadline_passed(&script->deadline);
		return;
	}
	while (i--) {
		if (!queue_is_for(queue_at(script, i), handler, ticket))
			continue;
		queue_at(script, i)->is_void = true;
		if (timed_out)
			queue_record_delay(script, queue_at(script, i));
		break;
	}
	vco_spend(script->node->dev.timer_queue, script->count - i);
}

static void queue_drop_first(struct vco_script *script)
{
	struct vco_message *message = queue_at(script, 0);

	if (message->kind == VCANOPEN_MESSAGE_TIMER) {
		message->timer->is_queued = false;
		message->timer->runs &= message->timer->repeats;
	}
	script->first = (script->first + 1) % VCO_QUEUE_SIZE;
	script->has_lost &= --script->count > 0;
}

/* The oldest that is still of use, or NULL. */
static struct vco_message *queue_next(struct vco_script *script)
{
	while (script->count) {
		struct vco_message *message = queue_at(script, 0);

		if (message->kind == VCANOPEN_MESSAGE_TIMER ? message->timer->runs :
							      !message->is_void)
			return message;
		queue_drop_first(script);
	}
	return NULL;
}

/* Fills in all but the data, and gives that and its length. */
static const void *queue_describe(const struct vco_message *from, struct vcanopen_message *to,
				  u32 *length, char buffer[VCO_NUMBER_SIZE])
{
	struct vco_signal *signal;
	const char *text = "";

	to->time = from->time;
	to->kind = from->kind;
	if (queue_has_entry(from)) {
		to->index = from->handler->entry->index;
		to->sub = from->handler->entry->sub;
		to->type = from->handler->entry->type;
		to->size = from->handler->entry->size;
		*length = from->length;
		return from->data ?: (const u8 *)&from->value;
	}

	if (from->kind == VCANOPEN_MESSAGE_SIGNAL) {
		signal = from->handler->signal;
		strscpy_pad(to->name, signal->name, sizeof(to->name));
		text = signal->type->kind == VCO_SIGNAL_BYTES ? vco_signal_text(signal, buffer) :
		       vco_signal_format(signal->type, from->value, buffer);
	} else if (from->kind == VCANOPEN_MESSAGE_NMT) {
		text = vco_state_names[from->value];
		to->number = from->resets_application;
	} else {
		to->number = from->kind == VCANOPEN_MESSAGE_TIMER ? from->timer->id : from->value;
	}
	*length = strlen(text);
	return text;
}

static u32 queue_take(struct vco_script *script, struct vcanopen_message *to, u32 room)
{
	const struct vco_message *next = script->has_taken ? NULL : queue_next(script);
	struct vco_device *dev = &script->node->dev;
	char buffer[VCO_NUMBER_SIZE];
	const void *data;
	u32 length;

	if (!next) {
		to->kind = script->is_overdue ? VCANOPEN_MESSAGE_OVERDUE : VCANOPEN_MESSAGE_NONE;
		return 0;
	}
	data = queue_describe(next, to, &length, buffer);
	if (length > room)
		return length;

	/* If this takes steps, the data lies in a server's buffer, and no frame comes meanwhile. */
	vco_device_copy(dev, to->data, data, length, NULL, NULL);
	script->taken = *next;
	script->has_taken = true;
	queue_drop_first(script);
	vco_timer_set(dev->timer_queue, &script->deadline,
		      ktime_add_ms(vco_now(dev), script->node->script_timeout_ms));
	return length;
}

u32 vco_script_take(struct vco_network *network, struct vco_script *script,
		    struct vcanopen_message *message, u32 room)
{
	u32 length;

	vco_network_lock(network);
	length = queue_take(script, message, room);
	vco_network_unlock(network);
	return length;
}

static void queue_complete(const struct vco_message *message, u32 abort, const u8 *data, u32 length)
{
	if (queue_is_access(message))
		vco_hook_complete(&message->handler->hook, message->ticket, abort, data, length);
}

static void queue_answer(struct vco_script *script, u32 abort, const u8 *data, u32 length)
{
	if (!script->has_taken)
		return;
	script->has_taken = false;
	script->is_overdue = false;
	vco_timer_cancel(script->node->dev.timer_queue, &script->deadline);
	queue_complete(&script->taken, abort, data, length);
}

void vco_script_answer(struct vco_network *network, struct vco_script *script,
		       const struct vcanopen_answer *answer, u32 length)
{
	vco_network_lock(network);
	queue_answer(script, answer->abort, answer->has_value ? answer->data : NULL, length);
	vco_network_unlock(network);
}

/* From now on, each SDO access that it has a handler for is aborted. With no @cause, no event. */
void vco_script_end(struct vco_script *script, const char *cause)
{
	if (script->has_ended)
		return;
	script->has_ended = true;
	strscpy(script->end_cause, cause ?: "the script has ended", sizeof(script->end_cause));
	if (cause)
		queue_record(script, script->has_taken ? &script->taken : NULL, cause);

	vco_script_timers_run(script, false);
	queue_answer(script, VCO_ABORT_GENERAL, NULL, 0);
	for (; queue_next(script); queue_drop_first(script))
		queue_complete(queue_at(script, 0), VCO_ABORT_GENERAL, NULL, 0);
}

void vco_script_fail(struct vco_network *network, struct vco_script *script, const char *cause,
		     bool has_ended)
{
	vco_network_lock(network);
	if (has_ended)
		vco_script_end(script, cause);
	else
		queue_record(script, script->has_taken ? &script->taken : NULL, cause);
	vco_network_unlock(network);
}

void vco_script_queue_init(struct vco_script *script)
{
	vco_timer_init(&script->deadline, queue_deadline_passed);
}
