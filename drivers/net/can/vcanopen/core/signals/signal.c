// SPDX-License-Identifier: GPL-2.0
/* Signals, and their values as text. */

#include <linux/errno.h>
#include <linux/kernel.h>
#include <linux/math64.h>
#include <linux/string.h>

#include "../base/fixed.h"
#include "byte_signal.h"
#include "source.h"

#define NONE	"none"

const struct vco_signal_type vco_bit_type = { .kind = VCO_SIGNAL_BIT, .max = 1 };

const char vco_unit_names[VCO_UNITS][VCO_UNIT_SIZE] = {
	[VCO_UNIT_NONE] = "-",
	[VCO_UNIT_WHOLE] = VCANOPEN_UNIT_WHOLE,
	[VCO_UNIT_CELSIUS] = "degC",
	[VCO_UNIT_VOLT] = "V",
	[VCO_UNIT_AMPERE] = "A",
	[VCO_UNIT_PERCENT] = "%",
	[VCO_UNIT_HERTZ] = "Hz",
	[VCO_UNIT_SECOND] = "s",
	[VCO_UNIT_DEGREE] = "deg",
	[VCO_UNIT_POSITION] = "units",
	[VCO_UNIT_VELOCITY] = "units/s",
	[VCO_UNIT_OF_RANGE] = "by-range",
};

void vco_signal_add(struct list_head *signals, struct vco_signal *signal,
		    const struct vco_signal_type *type, void (*written)(struct vco_signal *signal),
		    void *owner, const char *name_format, ...)
{
	va_list args;

	va_start(args, name_format);
	vsnprintf(signal->name, sizeof(signal->name), name_format, args);
	va_end(args);

	signal->type = type;
	if (type->kind == VCO_SIGNAL_MASK)
		signal->unit = VCO_UNIT_WHOLE;
	signal->written = written;
	signal->owner = owner;
	list_add_tail(&signal->in_node, signals);
}

struct vco_signal *vco_signal_find(struct list_head *signals, const char *name)
{
	struct vco_signal *signal;

	list_for_each_entry(signal, signals, in_node)
		if (!strcmp(signal->name, name))
			return signal;
	return NULL;
}

/* Tells those who watch or follow it of a change. */
void vco_signal_notify(struct vco_signal *signal)
{
	struct vco_follower *follower;

	vco_watcher_notify(signal->watcher);
	hlist_for_each_entry(follower, &signal->followers, in_signal)
		follower->changed(follower);
	if (!hlist_empty(&signal->inputs))
		vco_inputs_notify(signal);
}

bool vco_signal_move(struct vco_signal *signal, s64 value)
{
	if (value == signal->value)
		return false;
	signal->value = value;
	vco_signal_notify(signal);
	return true;
}

void vco_signal_record(struct vco_signal *signal)
{
	if (signal->log && !signal->written)
		signal->log->driven(signal->log, signal);
}

void vco_signal_drive(struct vco_signal *signal, s64 value)
{
	if (vco_signal_move(signal, value))
		vco_signal_record(signal);
}

void vco_signal_write(struct vco_signal *signal, s64 value)
{
	if (value == signal->value && !signal->hears_repeats)
		return;
	vco_signal_drive(signal, value);
	signal->written(signal);
}

s64 vco_signal_to_fixed(const struct vco_signal_type *type, s64 value)
{
	const s64 whole_max = VCO_FIXED_MAX / VCO_FIXED_ONE;

	if (type->kind == VCO_SIGNAL_NUMBER)
		return value;
	return VCO_FIXED(type->min ? clamp(value, -whole_max, whole_max) :
				     min_t(u64, value, whole_max));
}

s64 vco_signal_from_fixed(const struct vco_signal_type *type, s64 fixed)
{
	s64 whole = vco_fixed_nearest(fixed);

	switch (type->kind) {
	case VCO_SIGNAL_NUMBER:
		return clamp(fixed, type->min, type->max);
	case VCO_SIGNAL_BIT:
		return whole > 0;
	case VCO_SIGNAL_MASK:
		return min_t(u64, max(whole, 0LL), type->max);
	default:
		return max(whole, type->min);
	}
}

static int signal_parse_wide(const struct vco_signal_type *type, const char *word, s64 *value)
{
	bool negative = *word == '-';
	u64 magnitude;
	int err;

	err = vco_parse_unsigned(word + negative, &magnitude);
	if (err)
		return err;
	*value = negative ? -magnitude : magnitude;
	return magnitude > (negative ? -(u64)type->min : (u64)type->max) ? -ERANGE : 0;
}

static int signal_parse_word(const struct vco_signal_type *type, const char *word, s64 *value)
{
	int err;
	u64 bits;

	switch (type->kind) {
	case VCO_SIGNAL_NUMBER:
		*value = type->none;
		if (type->none && !strcmp(word, NONE))
			return 0;
		err = vco_parse_fixed(word, value);
		return err ?: *value < type->min || *value > type->max ? -ERANGE : 0;
	case VCO_SIGNAL_WIDE:
		return signal_parse_wide(type, word, value);
	case VCO_SIGNAL_WORD:
		*value = match_string(type->words, -1, word);
		return *value < 0 ? -EINVAL : 0;
	default:
		err = vco_parse_unsigned(word, &bits);
		if (err)
			return err;
		*value = bits;
		return bits & ~type->max ? -ERANGE : 0;
	}
}

void vco_signal_append_accepted(const struct vco_signal_type *type, struct vco_errtext *errtext)
{
	char min[VCO_NUMBER_SIZE], max[VCO_NUMBER_SIZE];
	const char *const *word;

	switch (type->kind) {
	case VCO_SIGNAL_NUMBER:
		vco_errtext_append(errtext, "a number from %s to %s%s",
				   vco_format_fixed(min, type->min),
				   vco_format_fixed(max, type->max),
				   type->none ? ", or " NONE : "");
		break;
	case VCO_SIGNAL_WIDE:
		vco_errtext_append(errtext, "a whole number from %lld to %llu", type->min,
				   type->max);
		break;
	case VCO_SIGNAL_BIT:
		vco_errtext_append(errtext, "0 or 1");
		break;
	case VCO_SIGNAL_MASK:
		vco_errtext_append(errtext, "a mask from 0 to 0x%llx", type->max);
		break;
	case VCO_SIGNAL_WORD:
		for (word = type->words; *word; word++)
			vco_errtext_append(errtext, "%s%s",
					   word == type->words ? "" : word[1] ? ", " : " or ",
					   *word);
		break;
	case VCO_SIGNAL_BYTES:
		vco_errtext_append(errtext, "text");
		break;
	}
}

int vco_signal_parse(const struct vco_signal_type *type, char *text, s64 *value,
		     struct vco_errtext *errtext)
{
	const char *word = vco_next_word(&text) ?: "";
	const char *extra = vco_next_word(&text);
	int err = signal_parse_word(type, word, value);

	if (err)
		vco_errtext_set(errtext, err, "bad value " VCO_QUOTED "; expected ", word);
	else if (extra)
		err = vco_errtext_set(errtext, -EINVAL,
				      VCO_QUOTED " follows the value; expected only ", extra);
	if (err)
		vco_signal_append_accepted(type, errtext);
	return err;
}

const char *vco_signal_format(const struct vco_signal_type *type, s64 value,
			      char buffer[VCO_NUMBER_SIZE])
{
	switch (type->kind) {
	case VCO_SIGNAL_NUMBER:
		return type->none && value == type->none ? NONE : vco_format_fixed(buffer, value);
	case VCO_SIGNAL_WIDE:
		snprintf(buffer, VCO_NUMBER_SIZE, type->min ? "%lld" : "%llu", value);
		return buffer;
	case VCO_SIGNAL_BIT:
		return value ? "1" : "0";
	case VCO_SIGNAL_WORD:
		return type->words[value];
	default:
		snprintf(buffer, VCO_NUMBER_SIZE, "0x%llx", value);
		return buffer;
	}
}

const char *vco_signal_text(struct vco_signal *signal, char buffer[VCO_NUMBER_SIZE])
{
	if (signal->type->kind == VCO_SIGNAL_BYTES)
		return vco_bytes_format(signal);
	if (signal->reading)
		signal->reading(signal);
	return vco_signal_format(signal->type, vco_signal_present(signal), buffer);
}
