/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Sources, which move signals. All that run on one bus are its plant.
 *
 * A source is a function of time. A timer hands its value to the signal at
 * each corner, and in steps between them; one that rests has no timer.
 */
#ifndef VCO_SIGNALS_SOURCE_H
#define VCO_SIGNALS_SOURCE_H

#include "../base/keys.h"
#include "../base/timer.h"
#include "signal.h"

/* The least time between two changes by one source, so that no loop can stop time. */
#define VCO_STEP_MIN_NS		NSEC_PER_MSEC

enum vco_source_key {
	VCO_SOURCE_FROM,
	VCO_SOURCE_TO,
	VCO_SOURCE_TIME,
	VCO_SOURCE_MEAN,
	VCO_SOURCE_AMPLITUDE,
	VCO_SOURCE_LOW,
	VCO_SOURCE_HIGH,
	VCO_SOURCE_PERIOD,
	VCO_SOURCE_POINTS,
	VCO_SOURCE_REPEAT,
	VCO_SOURCE_SIGNAL,
	VCO_SOURCE_ABOVE,
	VCO_SOURCE_BELOW,
	VCO_SOURCE_GAIN,
	VCO_SOURCE_OFFSET,
	VCO_SOURCE_DELAY,
	VCO_SOURCE_LAG,
	VCO_SOURCE_NOISE,
	VCO_SOURCE_DRIFT,
	VCO_SOURCE_KEYS
};

#define VCO_SOURCE_KEY(name)	BIT(VCO_SOURCE_##name)
#define VCO_DISTURBANCES	(VCO_SOURCE_KEY(NOISE) | VCO_SOURCE_KEY(DRIFT))

struct vco_plant {
	struct vco_timer_queue *timer_queue;
	const u64 *seed;
	struct vco_signal *(*find)(struct vco_plant *plant, const char *node, const char *signal);
	struct list_head followers;
	struct list_head misses;
	unsigned int miss_count;
};

/* A follow that has had to wait for its signal. */
struct vco_miss {
	struct list_head in_plant;
	u64 hash;
	bool is_current;		/* since the present nodes came, it has only waited */
	bool was_found;			/* at any time */
	char text[4 * (VCANOPEN_NAME_MAX + 1) + sizeof(VCANOPEN_NEVER_FOUND)];
};

/* Times count from the source's start. */
struct vco_point {
	ktime_t time;
	s64 value;
};

struct vco_outlook {
	s64 value;
	ktime_t corner;		/* the next, or KTIME_MAX */
	ktime_t span;		/* in which it goes its way until then; 0 while it rests */
};

struct vco_shape {
	struct vco_syntax syntax;
	/* Sets the source's state. @text is the value of points= or signal=. */
	int (*build)(struct vco_source *source, char *text, struct vco_errtext *errtext);
	/* It has no side effect, so that reading a signal changes no trace. */
	struct vco_outlook (*look)(const struct vco_source *source, ktime_t elapsed);
	/* Optional. */
	void (*start)(struct vco_source *source);
	void (*advance)(struct vco_source *source, ktime_t elapsed);
	void (*stop)(struct vco_source *source);
};

struct vco_source {
	const struct vco_shape *shape;
	struct vco_values keys;
	void *state;			/* the shape's, for kvfree() */
	struct vco_signal *signal;
	struct vco_miss *spare_miss;	/* a follow's, since it cannot allocate as it starts */

	struct vco_plant *plant;	/* NULL unless it runs */
	const char *node;		/* the name of its signal's */
	struct vco_timer timer;
	ktime_t started, may_change_from;
	u64 salt;
};

/**
 * vco_follow_check() - check that a source does not follow a word or bytes
 * @source: A source of any shape.
 * @plant: The network's plant.
 * @errtext: Gets the cause of an error.
 *
 * A signal that is missing passes, since it may yet come.
 *
 * Context: The network is locked.
 *
 * Return: 0 or -EINVAL.
 */
int vco_follow_check(const struct vco_source *source, struct vco_plant *plant,
		     struct vco_errtext *errtext);

/**
 * vco_plant_node_came() - let follows find the signals of a node that is new, or has gained one
 * @plant: The network's plant.
 * @node: The node's name.
 *
 * Context: The network is locked.
 */
void vco_plant_node_came(struct vco_plant *plant, const char *node);

/**
 * vco_plant_node_goes() - let the follows of a node's signals hold their values, and wait
 * @plant: The network's plant.
 * @node: The node's name.
 *
 * Context: The network is locked.
 */
void vco_plant_node_goes(struct vco_plant *plant, const char *node);

/**
 * vco_plant_signal_goes() - let the follows of one signal hold their values, and wait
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
 * vco_misses_list() - print a line for each follow that has not found its signal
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

/**
 * vco_source_parse() - read what a user has written to a signal
 * @signal: The signal, of any type but that of bytes.
 * @text: A constant or a source. It is cut up.
 * @source: Gets a source that does not run yet, or NULL for a plain constant.
 * @constant: Gets that constant.
 * @errtext: Gets the cause of an error.
 *
 * Context: It may sleep.
 *
 * Return: 0 or a negative errno.
 */
int vco_source_parse(struct vco_signal *signal, char *text, struct vco_source **source,
		     s64 *constant, struct vco_errtext *errtext);

/**
 * vco_source_free() - free a source
 * @source: One that does not run, or NULL.
 */
void vco_source_free(struct vco_source *source);

/**
 * vco_source_start() - run a source, and give its signal the first value
 * @source: From vco_source_parse().
 * @plant: The network's plant.
 * @node: The name of its signal's node, which must last.
 *
 * Context: The network is locked.
 */
void vco_source_start(struct vco_source *source, struct vco_plant *plant, const char *node);

/**
 * vco_source_stop() - stop a source; its signal keeps the value that it has reached
 * @source: The source. It may be NULL, or not run.
 *
 * Context: The network is locked.
 */
void vco_source_stop(struct vco_source *source);

/**
 * vco_source_wake() - have a source plan anew, since something other than time has changed
 * @source: The source. It may be NULL, or not run.
 *
 * Context: The network is locked.
 */
void vco_source_wake(struct vco_source *source);

/**
 * vco_signal_present() - read a signal without changing anything
 * @signal: The signal.
 *
 * Context: The network is locked.
 *
 * Return: Its value now, even if it is a sampled one whose source has moved on.
 */
s64 vco_signal_present(const struct vco_signal *signal);

/**
 * vco_signal_sample() - bring a sampled signal's value up to date
 * @signal: The signal.
 *
 * Context: The network is locked.
 *
 * Return: Whether its source is on the move, so that the device must sample again.
 */
bool vco_signal_sample(struct vco_signal *signal);

/* The rest is private to this layer. */

/* curves.c */
extern const struct vco_shape vco_constant, vco_ramp, vco_sine, vco_square, vco_table;

/* follow.c */
extern const struct vco_shape vco_follow;

/* misses.c. These need the network locked. */
void vco_miss_begin(struct vco_source *source, const char *node, const char *signal);
void vco_miss_end(const struct vco_source *source, const char *node, const char *signal);

/* source_text.c */
int vco_source_check_level(const struct vco_source *source, s64 level, struct vco_errtext *errtext);

static inline ktime_t vco_source_elapsed(const struct vco_source *source)
{
	return source->plant->timer_queue->now - source->started;
}

#endif
