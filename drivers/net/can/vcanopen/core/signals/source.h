/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Sources, which move signals.
 *
 * A source is a function of time. A timer hands its value to the signal at
 * each corner, and in steps between them; one that rests has no timer.
 */
#ifndef VCO_SIGNALS_SOURCE_H
#define VCO_SIGNALS_SOURCE_H

#include "../base/keys.h"
#include "plant.h"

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
	VCO_SOURCE_SIGNALS,
	VCO_SOURCE_ABOVE,
	VCO_SOURCE_BELOW,
	VCO_SOURCE_GAIN,
	VCO_SOURCE_OFFSET,
	VCO_SOURCE_DELAY,
	VCO_SOURCE_LAG,
	VCO_SOURCE_START,
	VCO_SOURCE_MIN,
	VCO_SOURCE_MAX,
	VCO_SOURCE_NOISE,
	VCO_SOURCE_DRIFT,
	VCO_SOURCE_KEYS
};

#define VCO_SOURCE_KEY(name)	BIT(VCO_SOURCE_##name)
#define VCO_DISTURBANCES	(VCO_SOURCE_KEY(NOISE) | VCO_SOURCE_KEY(DRIFT))

/* What a user has written to a signal. */
struct vco_source_text {
	char *words;
	/* A table's, if its points= is empty. A long one would be slow to read as text. */
	const struct vcanopen_point *points;
	size_t point_count;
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
	/* Sets the source's state. The words are the value of points=, signal= or signals=. */
	int (*build)(struct vco_source *source, const struct vco_source_text *text,
		     struct vco_errtext *errtext);
	/* It has no side effect, so that reading a signal changes no trace. */
	struct vco_outlook (*look)(const struct vco_source *source, ktime_t elapsed);
	/* Optional. */
	void (*start)(struct vco_source *source);
	void (*advance)(struct vco_source *source, ktime_t elapsed);
	/*
	 * For a shape that has inputs: before a change of one, and after it. A signal moves in
	 * steps, each of which trails its curve. @missed is what that has taken off the integral of
	 * the inputs' sum since the last change, in its unit times seconds.
	 */
	void (*input_changing)(struct vco_source *source, s64 missed);
	void (*input_changed)(struct vco_source *source);
};

struct vco_source {
	const struct vco_shape *shape;
	struct vco_values keys;
	void *state;			/* the shape's, for kvfree() */
	struct vco_signal *signal;
	struct vco_input *inputs;
	unsigned int input_count;

	struct vco_plant *plant;	/* NULL unless it runs */
	const char *node;		/* the name of its signal's */
	struct vco_timer timer;
	ktime_t started, may_change_from, updated_at;
	bool was_moving;		/* since then */
	s64 inherited;			/* the total that its inputs have missed; it wraps */
	u64 salt;
};

/**
 * vco_inputs_check() - check that a source does not follow a word or bytes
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
int vco_inputs_check(const struct vco_source *source, struct vco_plant *plant,
		     struct vco_errtext *errtext);

/**
 * vco_source_weight() - tell how much a source counts towards VCANOPEN_SOURCES_MAX
 * @source: The source, or NULL.
 *
 * Return: The number of its inputs, or 1 if it has none, or 0 for NULL.
 */
static inline unsigned int vco_source_weight(const struct vco_source *source)
{
	return source ? source->input_count ?: 1 : 0;
}

/**
 * vco_source_parse() - read what a user has written to a signal
 * @signal: The signal, of any type but that of bytes.
 * @text: A constant or a source. Its words are cut up.
 * @source: Gets a source that does not run yet, or NULL for a plain constant.
 * @constant: Gets that constant.
 * @errtext: Gets the cause of an error.
 *
 * Context: It may sleep.
 *
 * Return: 0 or a negative errno.
 */
int vco_source_parse(struct vco_signal *signal, struct vco_source_text text,
		     struct vco_source **source, s64 *constant, struct vco_errtext *errtext);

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
extern const struct vco_shape vco_follow, vco_all, vco_any, vco_sum;

/* input.c. These need the network locked. */
bool vco_inputs_are_found(const struct vco_source *source);
s64 vco_inputs_sum(const struct vco_source *source, const struct vco_input *other, s64 value);

/* input_text.c */
int vco_inputs_parse(struct vco_source *source, char *text, bool is_sum,
		     struct vco_errtext *errtext);
void vco_inputs_free(struct vco_source *source);

/* integrate.c */
extern const struct vco_shape vco_integrate;

/* source.c */
s64 vco_source_missed(const struct vco_source *source, ktime_t since, s64 before);

/* source_text.c */
int vco_source_check_level(const struct vco_source *source, s64 level, struct vco_errtext *errtext);

static inline s64 vco_source_gain(const struct vco_source *source)
{
	return vco_is_given(&source->keys, VCO_SOURCE_GAIN) ? source->keys.value[VCO_SOURCE_GAIN] :
							      VCO_FIXED_ONE;
}

/* Applies gain= and offset=. */
static inline s64 vco_source_scale(const struct vco_source *source, s64 value)
{
	if (vco_is_given(&source->keys, VCO_SOURCE_GAIN))
		value = vco_fixed_mul(value, source->keys.value[VCO_SOURCE_GAIN]);
	return vco_fixed_add(value, source->keys.value[VCO_SOURCE_OFFSET]);
}

static inline ktime_t vco_source_elapsed(const struct vco_source *source)
{
	return source->plant->timer_queue->now - source->started;
}

#endif
