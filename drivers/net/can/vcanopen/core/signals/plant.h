/* SPDX-License-Identifier: GPL-2.0 */
/* A bus's plant: all the sources that run on it, and the signals that they take as inputs. */
#ifndef VCO_SIGNALS_PLANT_H
#define VCO_SIGNALS_PLANT_H

#include "../base/job.h"
#include "signal.h"

struct vco_plant;
struct vco_remote;

/**
 * struct vco_plant_ops - what a plant asks of its network
 * @find: A signal by its names, or NULL. The network is locked.
 * @real_time: Gives the present model time on the clock that all buses share. Likewise.
 * @is_called: Whether the users of @asker know @plant's bus by that name. It takes no lock.
 * @wake: Has the host run the network soon. It takes no lock either.
 */
struct vco_plant_ops {
	struct vco_signal *(*find)(struct vco_plant *plant, const char *node, const char *signal);
	ktime_t (*real_time)(struct vco_plant *plant);
	bool (*is_called)(struct vco_plant *plant, struct vco_plant *asker, const char *name);
	void (*wake)(struct vco_plant *plant);
};

struct vco_plant {
	const struct vco_plant_ops *ops;
	struct vco_timer_queue *timer_queue;
	const u64 *seed;
	struct list_head inputs;
	struct list_head misses;
	unsigned int miss_count;
	bool is_held;			/* its nodes are about to be replaced */

	/* Binds the inputs that wait for a node that has come, or for any if that is NULL. */
	struct vco_job job;
	const char *newcomer;
	struct list_head *next_input;

	/* The inputs that were told of a change at one moment; see input_follow_leader(). */
	ktime_t updated_at;
	unsigned int update_count;
	struct vco_timer update_timer;

	/* What passes between buses. The lock in remote.c guards all but the timer. */
	struct list_head in_plants;
	struct list_head requests;	/* remotes that begin or end to follow this bus */
	struct list_head arrivals;	/* remotes that have brought this bus a change */
	bool has_news;
	struct vco_timer request_timer;
};

/* A signal that a source depends on. It is found by its name, and may come and go. */
struct vco_input {
	char bus[VCANOPEN_BUS_NAME_SIZE];	/* empty for that of the source */
	char node[VCANOPEN_NAME_MAX + 1], name[VCANOPEN_NAME_MAX + 1];
	s64 factor;			/* of its term, if it ends one */
	bool ends_term;			/* or else it is multiplied by the next */
	struct vco_source *source;	/* NULL at the far end of a remote */
	/* These two are allocated early, since a source cannot allocate as it starts. */
	struct vco_remote *remote;
	struct vco_miss *spare_miss;

	bool is_found;
	s64 value;			/* in fixed point */
	ktime_t changed_at;
	/* Those of its leader's source, at the last change. */
	s64 inherited;
	ktime_t source_started;

	struct vco_plant *plant;
	struct list_head in_plant;
	struct vco_signal *leader;	/* NULL unless it is found in this plant */
	struct hlist_node in_leader;
};

/* An input that has had to wait for its signal. */
struct vco_miss {
	struct list_head in_plant;
	u64 hash;
	bool is_current;		/* since the present nodes came, it has only waited */
	bool was_found;			/* at any time */
	char text[4 * (VCANOPEN_NAME_MAX + 1) + VCANOPEN_BUS_NAME_SIZE +
		  sizeof(VCANOPEN_NEVER_FOUND)];
};

/**
 * vco_plant_init() - make a plant that has no source
 * @plant: The plant, zeroed.
 * @ops: Its network's operations.
 * @timer_queue: Its network's timers.
 * @seed: The seed of its noise, which may change.
 */
void vco_plant_init(struct vco_plant *plant, const struct vco_plant_ops *ops,
		    struct vco_timer_queue *timer_queue, const u64 *seed);

/**
 * vco_plant_publish() - let the sources of other buses find a plant
 * @plant: The plant, whose bus has got its name.
 *
 * Context: The network is locked.
 */
void vco_plant_publish(struct vco_plant *plant);

/**
 * vco_plant_withdraw() - undo vco_plant_publish(); nothing wakes the network afterwards
 * @plant: The plant, whose network has no nodes.
 *
 * Context: The network is locked.
 */
void vco_plant_withdraw(struct vco_plant *plant);

/**
 * vco_plant_take_news() - set timers for what other buses have left for a plant
 * @plant: The plant, whose has_news is set.
 * @until: The model time that its network is about to reach.
 *
 * Context: The network is locked.
 */
void vco_plant_take_news(struct vco_plant *plant, ktime_t until);

/**
 * vco_plant_hold() - keep other buses from finding nodes that are about to be replaced
 * @plant: The network's plant.
 * @held: False ends that.
 *
 * Context: The network is locked.
 */
void vco_plant_hold(struct vco_plant *plant, bool held);

/**
 * vco_plant_node_came() - let inputs find the signals of a node that is new, or has gained one
 * @plant: The network's plant.
 * @node: The node's name.
 *
 * Context: The network is locked.
 */
void vco_plant_node_came(struct vco_plant *plant, const char *node);

/**
 * vco_plant_node_goes() - let the sources that follow a node hold their values, and wait
 * @plant: The network's plant.
 * @node: The node's name.
 *
 * Context: The network is locked.
 */
void vco_plant_node_goes(struct vco_plant *plant, const char *node);

/**
 * vco_plant_signal_goes() - let the sources that follow one signal hold their values, and wait
 * @plant: The network's plant.
 * @signal: The signal, which is about to lose its name.
 *
 * Context: The network is locked.
 */
void vco_plant_signal_goes(struct vco_plant *plant, const struct vco_signal *signal);

/**
 * vco_misses_age() - mark all misses as older than the nodes that are about to come
 * @plant: The network's plant.
 *
 * Context: The network is locked.
 */
void vco_misses_age(struct vco_plant *plant);

/**
 * vco_misses_list() - print a line for each input that has not found its signal
 * @plant: The network's plant.
 * @ever: True for those that never have, false for those that have not since the present
 *	nodes came.
 * @bus: The name that begins each line.
 * @buf: Gets the lines. Those that find no room are left out.
 * @size: The room in @buf.
 *
 * Context: The network is locked.
 *
 * Return: The length of the text.
 */
int vco_misses_list(struct vco_plant *plant, bool ever, const char *bus, char *buf, size_t size);

/**
 * vco_misses_free() - free the records of all misses
 * @plant: The plant, in which no source may run any more.
 */
void vco_misses_free(struct vco_plant *plant);

/* The rest is private to this layer. */

/* input.c. Here and below, all but those that allocate and free need the network locked. */
void vco_input_start(struct vco_input *input, struct vco_plant *plant);
void vco_input_stop(struct vco_input *input);
void vco_input_update(struct vco_input *input, bool is_found, s64 value, s64 missed);
void vco_inputs_notify(struct vco_signal *leader);

/* misses.c */
void vco_miss_begin(struct vco_input *input);
void vco_miss_end(const struct vco_input *input);

/* remote.c */
struct vco_remote *vco_remote_alloc(const struct vco_input *near);
void vco_remote_free(struct vco_remote *remote);
void vco_remote_start(struct vco_input *near);
void vco_remote_stop(struct vco_input *near);
void vco_remote_send(struct vco_input *far, bool is_found, s64 value, s64 missed);

#endif
