/* SPDX-License-Identifier: GPL-2.0 */
/* Signals: what is physical at a node, such as a temperature, a valve or an LED. */
#ifndef VCO_SIGNALS_SIGNAL_H
#define VCO_SIGNALS_SIGNAL_H

#include <linux/list.h>
#include <uapi/linux/vcanopen.h>

#include "../simulator.h"

enum vco_signal_kind {
	VCO_SIGNAL_NUMBER,	/* fixed point, from min to max */
	VCO_SIGNAL_WIDE,	/* a whole number beyond fixed point; unsigned if min is 0 */
	VCO_SIGNAL_BIT,
	VCO_SIGNAL_MASK,	/* max holds the bits that exist */
	VCO_SIGNAL_WORD,	/* an index into words */
	VCO_SIGNAL_BYTES,	/* has no value; see byte_signal.h */
};

/* What a signal measures, for the command to show, and to convert a user's value to. */
enum vco_unit {
	VCO_UNIT_NONE,
	VCO_UNIT_WHOLE,		/* a count, for which "1.000" is ambiguous */
	VCO_UNIT_CELSIUS,
	VCO_UNIT_VOLT,
	VCO_UNIT_AMPERE,
	VCO_UNIT_PERCENT,
	VCO_UNIT_HERTZ,
	VCO_UNIT_SECOND,
	VCO_UNIT_DEGREE,
	VCO_UNIT_POSITION,	/* a drive's position units, which its master can set */
	VCO_UNIT_VELOCITY,
	VCO_UNIT_OF_RANGE,	/* that of the measuring range that its master has selected */
	VCO_UNITS
};

#define VCO_UNIT_SIZE	12

extern const char vco_unit_names[VCO_UNITS][VCO_UNIT_SIZE];

struct vco_signal_type {
	enum vco_signal_kind kind;
	s64 min, max;
	const char *const *words;	/* ends with NULL */
	s64 none;			/* a number that reads as "none", or 0 */
};

/* Told of a change, with the network locked. It must change no signal from there. */
struct vco_follower {
	struct hlist_node in_signal;
	void (*changed)(struct vco_follower *follower);
};

#define VCO_YIELDED	"cia_"

struct vco_signal;
struct vco_source;

/* Told of each change of a signal that the device drives. */
struct vco_signal_log {
	void (*driven)(struct vco_signal_log *log, const struct vco_signal *signal);
};

struct vco_signal {
	struct list_head in_node;
	char name[VCANOPEN_NAME_MAX + 1];
	const struct vco_signal_type *type;
	s64 value;
	/* Tells the device of a new value. NULL if the device drives the signal. */
	void (*written)(struct vco_signal *signal);
	/* Optional. May reject a user's constant, or a source if @constant is NULL. */
	int (*check)(struct vco_signal *signal, const s64 *constant, struct vco_errtext *errtext);
	/* Optional. Brings the value up to date for a reader. */
	void (*reading)(struct vco_signal *signal);
	void *owner;
	/* The device is told even of a write that changes nothing. */
	bool hears_repeats;
	/* The device calls vco_signal_sample(), so a source need not move it in steps. */
	bool sampled;
	/* It gives its name up to one that a user makes, and takes VCO_YIELDED before it. */
	bool yields;
	enum vco_unit unit;
	struct vco_source *source;
	struct vco_watcher *watcher;
	struct hlist_head followers;
	struct hlist_head inputs;	/* of the sources that follow it */
	struct vco_signal_log *log;
};

/**
 * vco_watcher_notify() - tell a watcher that its item has changed
 * @watcher: The watcher, or NULL.
 *
 * Context: The network is locked.
 */
static inline void vco_watcher_notify(struct vco_watcher *watcher)
{
	if (watcher)
		watcher->changed(watcher);
}

/**
 * vco_signal_add() - add a signal to a node
 * @signals: The node's signals.
 * @signal: The signal, which must last as long as the node. It keeps its value.
 * @type: Its type, which must last too.
 * @written: Tells the device of a new value. NULL if the device drives the signal.
 * @owner: For @written.
 * @name_format: Its name, as for printf().
 * @...: The arguments for that.
 */
__printf(6, 7)
void vco_signal_add(struct list_head *signals, struct vco_signal *signal,
		    const struct vco_signal_type *type, void (*written)(struct vco_signal *signal),
		    void *owner, const char *name_format, ...);

/**
 * vco_signal_find() - find a signal by its name
 * @signals: The node's signals.
 * @name: The name.
 *
 * Context: The node's signals_lock is held, or the network is locked.
 *
 * Return: The signal, or NULL.
 */
struct vco_signal *vco_signal_find(struct list_head *signals, const char *name);

/**
 * vco_signal_move() - change a value from the device's side, with no event
 * @signal: The signal.
 * @value: The new value.
 *
 * Those who watch or follow the signal are told.
 *
 * Context: The network is locked.
 *
 * Return: Whether the value differs from the last.
 */
bool vco_signal_move(struct vco_signal *signal, s64 value);

/**
 * vco_signal_record() - record the present value as an event, if the device drives the signal
 * @signal: The signal.
 *
 * Context: The network is locked.
 */
void vco_signal_record(struct vco_signal *signal);

/**
 * vco_signal_drive() - change a value from the device's side, and record a change
 * @signal: The signal.
 * @value: The new value.
 *
 * Context: The network is locked.
 */
void vco_signal_drive(struct vco_signal *signal, s64 value);

/**
 * vco_signal_write() - change a value from outside, and tell the device
 * @signal: A signal that the device does not drive.
 * @value: The new value.
 *
 * Context: The network is locked.
 */
void vco_signal_write(struct vco_signal *signal, s64 value);

extern const struct vco_signal_type vco_bit_type;

/**
 * vco_signal_to_fixed() - convert a signal's value to fixed point
 * @type: A numeric type.
 * @value: The value, in the form of its type.
 *
 * Return: The number, saturated.
 */
s64 vco_signal_to_fixed(const struct vco_signal_type *type, s64 value);

/**
 * vco_signal_from_fixed() - convert a fixed-point number to a signal's value
 * @type: A numeric type.
 * @fixed: The number.
 *
 * Return: The value, rounded and cut to the type's range.
 */
s64 vco_signal_from_fixed(const struct vco_signal_type *type, s64 fixed);

/**
 * vco_signal_parse() - read a constant
 * @type: Any type but that of bytes.
 * @text: One value and nothing else. It is cut up.
 * @value: Gets the value.
 * @errtext: Gets the cause of an error.
 *
 * Return: 0, -EINVAL or -ERANGE.
 */
int vco_signal_parse(const struct vco_signal_type *type, char *text, s64 *value,
		     struct vco_errtext *errtext);

/**
 * vco_signal_format() - print a value
 * @type: Any type but that of bytes.
 * @value: A value of that type.
 * @buffer: Room for the text.
 *
 * Return: The text, which need not lie in @buffer.
 */
const char *vco_signal_format(const struct vco_signal_type *type, s64 value,
			      char buffer[VCO_NUMBER_SIZE]);

/**
 * vco_signal_text() - bring a signal of any type up to date, and print its value
 * @signal: The signal.
 * @buffer: Room for the text.
 *
 * Context: The network is locked.
 *
 * Return: The text, which lasts only until the network is unlocked.
 */
const char *vco_signal_text(struct vco_signal *signal, char buffer[VCO_NUMBER_SIZE]);

/**
 * vco_signal_has_bits() - tell whether a signal is a bit or a mask
 * @signal: The signal.
 *
 * Return: True if so. A table then goes from point to point in steps.
 */
static inline bool vco_signal_has_bits(const struct vco_signal *signal)
{
	return signal->type->kind == VCO_SIGNAL_BIT || signal->type->kind == VCO_SIGNAL_MASK;
}

/* The rest is private to this layer. */

static inline bool vco_signal_is_numeric(const struct vco_signal *signal)
{
	return signal->type->kind < VCO_SIGNAL_WORD;
}

void vco_signal_notify(struct vco_signal *signal);
void vco_signal_append_accepted(const struct vco_signal_type *type, struct vco_errtext *errtext);

#endif
