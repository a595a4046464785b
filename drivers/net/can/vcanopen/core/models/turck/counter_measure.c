// SPDX-License-Identifier: GPL-2.0
/* How all counter modules measure the frequency and the period of their input. */

#include <linux/math64.h>

#include "encoder.h"

/* The highest limit that a 1CNT takes for a period. After a longer pause the input is at rest. */
#define PERIOD_MAX_NS	(100LL * NSEC_PER_SEC)

static s64 measure_get(const struct turck_counter *counter, u16 index)
{
	return turck_encoder_get(&counter->encoder, index);
}

void turck_counter_forget_period(struct turck_counter *counter)
{
	counter->has_first_pulse = false;
	counter->period_ns = 0;
}

/* @count pulses have come since the last update, and the last of them @at. */
static void measure_add_pulses(struct turck_counter *counter, u64 count, ktime_t at)
{
	counter->last_pulse_at = at;
	counter->periods += count;
	if (counter->has_first_pulse) {
		if (counter->periods < counter->counting.periods || at == counter->first_pulse_at)
			return;
		counter->period_ns = div64_u64(at - counter->first_pulse_at, counter->periods);
	}
	counter->has_first_pulse = true;
	counter->first_pulse_at = at;
	counter->periods = 0;
}

/* Takes a new sample of the input, while the counter still has the last. */
void turck_counter_watch(struct turck_counter *counter, s64 pulses, bool was_moving)
{
	s64 whole = vco_div_down(pulses, VCO_FIXED_ONE);
	s64 count = whole - vco_div_down(counter->pulses, VCO_FIXED_ONE);
	ktime_t now = turck_now(&counter->encoder.unit), ago = 0;

	if (pulses != counter->pulses && !counter->is_measuring) {
		counter->is_measuring = true;
		counter->window_start = now;
		counter->window_pulses = pulses;
	}
	if (now - counter->last_pulse_at >= PERIOD_MAX_NS)
		turck_counter_forget_period(counter);

	/* A moving input has had its last pulse between the samples, which a period must show. */
	if (count && was_moving)
		ago = mul_u64_u64_div_u64(now - counter->sampled_at,
					  abs(pulses - VCO_FIXED(whole + (count < 0))),
					  abs(pulses - counter->pulses));
	if (count)
		measure_add_pulses(counter, abs(count), now - ago);
	counter->sampled_at = now;
}

/* Windows follow each other until one has had no pulse, so a resting input costs nothing. */
void turck_counter_measure(struct turck_counter *counter, ktime_t window)
{
	ktime_t now = turck_now(&counter->encoder.unit), elapsed = now - counter->window_start;
	u64 pulses = abs(counter->pulses - counter->window_pulses), rest;

	window = max_t(ktime_t, window, TURCK_TIME_UNIT_NS);
	if (counter->is_measuring && elapsed >= window) {
		/* Billionths of a pulse in a nanosecond are pulses in a second. */
		u64 whole = div64_u64_rem(pulses, elapsed, &rest);

		counter->frequency = VCO_FIXED(min_t(u64, whole, S32_MAX)) +
				     mul_u64_u64_div_u64(rest, VCO_FIXED_ONE, elapsed);
		counter->is_measuring = pulses;
		counter->window_start = now;
		counter->window_pulses = counter->pulses;
	}
	if (counter->is_measuring)
		turck_update_at(counter->encoder.unit.slot, counter->window_start + window);
}

/* 0 until enough pulses have come. */
s64 turck_counter_period_us(const struct turck_counter *counter)
{
	if (counter->period_ns)
		turck_update_at(counter->encoder.unit.slot, counter->last_pulse_at + PERIOD_MAX_NS);
	return DIV64_U64_ROUND_CLOSEST(counter->period_ns, NSEC_PER_USEC);
}

static void measure_watch_timeout(struct turck_counter *counter)
{
	ktime_t timeout = measure_get(counter, TURCK_OBJ_TIMEOUT) * TURCK_TIME_UNIT_NS;

	if (!timeout)
		return;
	if (turck_now(&counter->encoder.unit) >= counter->last_pulse_at + timeout) {
		turck_counter_note(counter, TURCK_EVENT_TIMEOUT);
		turck_counter_forget_period(counter);
	} else {
		turck_update_at(counter->encoder.unit.slot, counter->last_pulse_at + timeout);
	}
}

/* Saturates only if the result is too large. */
static s64 measure_scale(u64 value, u32 factor, u32 divisor)
{
	u32 rest;
	u64 whole = div_u64_rem(value, divisor, &rest);

	if (check_mul_overflow(whole, (u64)factor, &whole))
		return VCO_FIXED_MAX;
	return vco_fixed_add(vco_fixed_from_magnitude(whole, false),
			     div_u64((u64)rest * factor, divisor));
}

/* Hertz or microseconds, by factor and divisor, in 5830h. */
void turck_counter_show_scaled(struct turck_counter *counter, bool as_period)
{
	u32 divisor = measure_get(counter, TURCK_OBJ_DIVISOR);
	s64 value = counter->frequency;

	if (as_period) {
		measure_watch_timeout(counter);
		value = VCO_FIXED(turck_counter_period_us(counter));
	}
	value = divisor ? measure_scale(value, measure_get(counter, TURCK_OBJ_FACTOR), divisor) : 0;
	turck_encoder_set(&counter->encoder, TURCK_OBJ_MEASURED,
			  vco_type_from_fixed(VCO_U32, value));
}
