/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A script: a program outside the simulator that gives a node behaviour.
 *
 * Its handlers and timers put messages into a queue. Its runner takes one at a time, and answers
 * each. Only an SDO access waits for that answer, and no longer than the node's script_timeout.
 * So nothing that the program does can hold up the network.
 *
 * A node's list of scripts changes under nodes_lock and the network lock. Unless it says
 * otherwise, each function needs nodes_lock and locks the network.
 */
#ifndef VCO_SCENARIO_SCRIPT_H
#define VCO_SCENARIO_SCRIPT_H

#include "network.h"

/* The client's end. It and the script may each go first, so a lock of their own guards it. */
struct vco_runner {
	struct vco_script *script;
	struct vco_watcher *watcher;
	bool has_news;
};

struct vco_handler {
	struct list_head in_script;
	struct vco_script *script;
	struct vco_entry *entry;	/* or else */
	struct vco_signal *signal;
	struct vco_added_hook hook;
	struct vco_follower follower;
};

struct vco_script_timer {
	struct vco_timer base;
	struct vco_script *script;
	ktime_t time;
	u32 id;
	bool runs, repeats;
	bool is_queued;			/* so its place is not free, even if it does not run */
};

struct vco_message {
	enum vcanopen_message_kind kind;
	bool is_void;			/* its SDO access has ended */
	bool resets_application;
	ktime_t time;
	union {
		struct vco_handler *handler;
		struct vco_script_timer *timer;
	};
	u64 ticket;
	s64 value;			/* a short write's bytes, as on the wire */
	const u8 *data;			/* a long one's, in the server's buffer */
	u32 length;
};

/* Each timer can always have its message. */
#define VCO_QUEUE_SIZE	(VCANOPEN_MESSAGES_MAX + VCANOPEN_TIMERS_MAX)

struct vco_script {
	struct list_head in_node;
	struct vco_node *node;
	struct vco_network *network;	/* NULL while the node is on no live one */
	struct vco_runner *runner;
	u64 key;
	bool stays;			/* with its node, when its runner has gone */
	bool has_ended;
	char end_cause[VCANOPEN_CAUSE_SIZE];

	struct list_head handlers;
	unsigned int handler_count;
	struct vco_part part;
	bool hears_nmt, hears_sync;
	struct vco_error error;
	struct vco_script_timer timers[VCANOPEN_TIMERS_MAX];

	struct vco_timer deadline;	/* for the message that is taken */
	struct vco_message taken;
	bool has_taken, is_overdue, has_lost;
	unsigned int first, count;
	struct vco_message queue[VCO_QUEUE_SIZE];
};

/**
 * vco_script_new() - give a node a script that has no handlers yet
 * @network: The network, or a stage.
 * @node: The node.
 * @key: By which vco_script_find() knows it until it has a runner.
 * @errtext: Gets the cause of an error.
 *
 * Return: The script, or an ERR_PTR().
 */
struct vco_script *vco_script_new(struct vco_network *network, struct vco_node *node, u64 key,
				  struct vco_errtext *errtext);

/**
 * vco_script_find() - find one of a node's scripts
 * @node: The node.
 * @runner: Its runner, or NULL for one that has yet to get one.
 * @key: That of the latter.
 *
 * Return: The script, or NULL.
 */
struct vco_script *vco_script_find(struct vco_node *node, const struct vco_runner *runner, u64 key);

/**
 * vco_script_connect() - give a script its runner
 * @script: The script, which has none.
 * @runner: The runner, which has no script.
 */
void vco_script_connect(struct vco_script *script, struct vco_runner *runner);

/**
 * vco_runner_disconnect() - undo vco_script_connect(), if the script is still there
 * @runner: The runner.
 *
 * Context: Any.
 */
void vco_runner_disconnect(struct vco_runner *runner);

/**
 * vco_runner_clear_news() - let the next message wake a runner, which is about to look for one
 * @runner: The runner.
 *
 * Context: Any.
 */
void vco_runner_clear_news(struct vco_runner *runner);

/**
 * vco_script_abandon() - end a script whose runner goes, and free it unless it stays
 * @network: The network.
 * @script: The script.
 */
void vco_script_abandon(struct vco_network *network, struct vco_script *script);

/**
 * vco_script_add_handler() - have a script told of something, unless it is already
 * @network: The network.
 * @script: The script.
 * @kind: A kind of handler.
 * @entry: For a write or a read.
 * @signal: For a signal.
 * @errtext: Gets the cause of an error.
 *
 * Return: 0 or a negative errno.
 */
int vco_script_add_handler(struct vco_network *network, struct vco_script *script,
			   enum vcanopen_message_kind kind, struct vco_entry *entry,
			   struct vco_signal *signal, struct vco_errtext *errtext);

/**
 * vco_script_set_timer() - start or cancel a timer
 * @network: The network.
 * @script: The script.
 * @wanted: The timer, unchecked. It takes the place of one with the same ID.
 * @errtext: Gets the cause of an error.
 *
 * Return: 0 or a negative errno.
 */
int vco_script_set_timer(struct vco_network *network, struct vco_script *script,
			 const struct vcanopen_timer *wanted, struct vco_errtext *errtext);

/**
 * vco_script_send_emcy() - raise an error in the place of the script's last, or end that
 * @network: The network.
 * @script: The script.
 * @emcy: The error.
 */
void vco_script_send_emcy(struct vco_network *network, struct vco_script *script,
			  const struct vcanopen_emcy *emcy);

/**
 * vco_script_take() - hand the oldest message to the runner
 * @network: The network, which is live.
 * @script: The script.
 * @message: Gets the message, and is zeroed.
 * @room: The bytes that @message has for data.
 *
 * Return: The length of the data. If that is more than @room, the message stays in the queue.
 */
u32 vco_script_take(struct vco_network *network, struct vco_script *script,
		    struct vcanopen_message *message, u32 room);

/**
 * vco_script_answer() - answer the message that was taken last, if there is one
 * @network: The network.
 * @script: The script.
 * @answer: The answer.
 * @length: The bytes of its data.
 */
void vco_script_answer(struct vco_network *network, struct vco_script *script,
		       const struct vcanopen_answer *answer, u32 length);

/**
 * vco_script_fail() - record that a script has failed
 * @network: The network, which is live.
 * @script: The script.
 * @cause: For the event, of less than VCANOPEN_CAUSE_SIZE bytes.
 * @has_ended: Whether it will answer nothing any more.
 */
void vco_script_fail(struct vco_network *network, struct vco_script *script, const char *cause,
		     bool has_ended);

/* The rest is private to this layer. */

/* script.c. The first three need the network locked. */
void vco_script_wake_runner(struct vco_script *script);
void vco_scripts_start(struct vco_network *network, struct vco_node *node);
void vco_scripts_stop(struct vco_node *node);
void vco_scripts_free(struct vco_node *node);

/* script_handlers.c. These need the network locked. */
void vco_script_handlers_init(struct vco_script *script);
void vco_script_handlers_remove(struct vco_script *script);
void vco_script_timers_run(struct vco_script *script, bool run);

/* script_queue.c. Likewise. */
void vco_script_queue_init(struct vco_script *script);
bool vco_script_post(struct vco_script *script, struct vco_message message);
void vco_script_cancel(struct vco_handler *handler, u64 ticket, bool timed_out);
void vco_script_end(struct vco_script *script, const char *cause);

#endif
