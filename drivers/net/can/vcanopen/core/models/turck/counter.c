// SPDX-License-Identifier: GPL-2.0
/*
 * What all counter modules do: count between limits.
 * The input is the number of pulses so far, so a ramp is a steady frequency.
 */

#include <linux/string.h>

#include "encoder.h"

#define PHASES		4
#define PULSES_MAX	VCO_FIXED(S32_MAX)

static s64 counter_get(const struct turck_counter *counter, u16 index)
{
	return turck_encoder_get(&counter->encoder, index);
}

static s64 counter_edges_until(s64 pulses, unsigned int edges)
{
	return vco_div_down(pulses, VCO_FIXED_ONE / edges);
}

void turck_counter_note(struct turck_counter *counter, u8 events)
{
	counter->events |= events;
	counter->new_events |= events;
}

/* Notes the values that it reaches on its way. */
static void counter_move_to(struct turck_counter *counter, s32 count)
{
	const struct {
		s64 value;
		u8 event;
	} marks[] = {
		{ 0, TURCK_EVENT_ZERO },
		{ counter_get(counter, VCO_OBJ_CAM_LOW), TURCK_EVENT_CAM_LOW },
		{ counter_get(counter, VCO_OBJ_CAM_HIGH), TURCK_EVENT_CAM_HIGH },
	};
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(marks); i++)
		if (marks[i].value != counter->count &&
		    marks[i].value >= min(count, counter->count) &&
		    marks[i].value <= max(count, counter->count))
			turck_counter_note(counter, marks[i].event);
	counter->count = count;
}

bool turck_counter_has_sound_limits(const struct turck_counter *counter)
{
	return counter_get(counter, VCO_OBJ_AREA_LOW) < counter_get(counter, VCO_OBJ_AREA_HIGH);
}

static void counter_add(struct turck_counter *counter, s64 steps)
{
	const struct turck_counting *counting = &counter->counting;
	bool is_limited = counting->has_limits && turck_counter_has_sound_limits(counter);
	s64 low = is_limited ? counter_get(counter, VCO_OBJ_AREA_LOW) : S32_MIN;
	s64 high = is_limited ? counter_get(counter, VCO_OBJ_AREA_HIGH) : S32_MAX;
	s64 end = steps > 0 ? high : low, start = steps > 0 ? low : high;
	s64 beyond = (counter->count + steps - end) * counter->encoder.direction;

	if (beyond <= 0) {
		counter_move_to(counter, counter->count + steps);
		return;
	}

	counter_move_to(counter, end);
	turck_counter_note(counter, steps > 0 ? TURCK_EVENT_OVERFLOW : TURCK_EVENT_UNDERFLOW);
	if (counting->wrap == TURCK_RELOAD)
		start = clamp_t(s64, counting->load, low, high);
	counter->count = start;
	counter->has_stopped = counting->wrap == TURCK_WRAP_AND_STOP;
	if (!counter->has_stopped)
		counter_move_to(counter, start + counter->encoder.direction *
						 (s64)vco_modulo(beyond - 1, abs(end - start) + 1));
}

/* Counts the pulses since the last update, as the settings were then. */
void turck_counter_run(struct turck_counter *counter)
{
	const struct turck_counting *counting = &counter->counting;
	struct turck_encoder *encoder = &counter->encoder;
	s64 delay = counting->is_late ? VCO_FIXED_ONE / 2 : 0;
	bool was_moving = encoder->is_moving;
	s64 pulses = turck_encoder_sample(encoder), steps = 0;

	counter->new_events = 0;
	if (turck_encoder_touched(encoder, TURCK_OBJ_FLAGS) ||
	    turck_encoder_touched(encoder, TURCK_OBJ_NATIVE))
		counter->events = 0;

	turck_counter_watch(counter, pulses, was_moving);
	if (counting->is_open && !counter->has_stopped)
		steps = counter_edges_until(pulses - delay, abs(counting->edges)) -
			counter_edges_until(counter->pulses - delay, abs(counting->edges));
	counter->pulses = pulses;
	if (steps) {
		steps = counting->edges < 0 ? -steps : steps;
		encoder->direction = steps < 0 ? -1 : 1;
		counter_add(counter, steps);
	}
}

void turck_counter_take_preset(struct turck_counter *counter)
{
	if (turck_encoder_touched(&counter->encoder, VCO_OBJ_PRESETS))
		counter->count = counter_get(counter, VCO_OBJ_PRESETS);
}

/*
 * Sets how the counter takes its inputs. Inverting one of an encoder's two tracks turns it round.
 * Otherwise only B has the direction. An inverted A rises where it would have fallen.
 */
void turck_counter_evaluate(struct turck_counter *counter, u8 edges, bool has_two_tracks,
			    u8 inverted_phases)
{
	bool a = inverted_phases & TURCK_PHASE_A, b = inverted_phases & TURCK_PHASE_B;

	counter->counting.edges = b != (a && has_two_tracks) ? -edges : edges;
	counter->counting.is_late = a;
}

/* Call it once in each update. */
bool turck_counter_gate_rose(struct turck_counter *counter, bool inverted)
{
	bool was_high = counter->gate_level;

	counter->gate_level = counter->gate.value != inverted;
	return counter->gate_level && !was_high;
}

bool turck_counter_control_rose(const struct turck_counter *counter, u8 bit)
{
	return counter->encoder.control & ~counter->last_control & bit;
}

/* The levels of an incremental encoder's two tracks, of which A leads. */
u8 turck_counter_phases(const struct turck_counter *counter)
{
	static const u8 phases[PHASES] = {
		0, TURCK_PHASE_A, TURCK_PHASE_A | TURCK_PHASE_B, TURCK_PHASE_B,
	};

	return phases[counter_edges_until(counter->pulses, PHASES) & (PHASES - 1)];
}

/* The bits of 5803h that all counters have. */
u8 turck_counter_flags(u8 events)
{
	return turck_flag(events & TURCK_EVENT_ZERO, TURCK_FLAG_ZERO) |
	       turck_flag(events & TURCK_EVENT_UNDERFLOW, TURCK_FLAG_UNDERFLOW) |
	       turck_flag(events & TURCK_EVENT_OVERFLOW, TURCK_FLAG_OVERFLOW);
}

/* Ends an update. */
void turck_counter_finish(struct turck_counter *counter, s32 position, bool reports,
			  bool has_bad_parameters)
{
	static const u16 codes[] = {
		[TURCK_COUNTER_SHORT] = TURCK_EMCY_SHORT, [TURCK_COUNTER_RANGE] = TURCK_EMCY_RANGE,
	};
	struct turck_encoder *encoder = &counter->encoder;
	struct turck_unit *unit = &encoder->unit;

	counter->last_control = encoder->control;
	turck_encoder_show(encoder, position);
	turck_encoder_set(encoder, VCO_OBJ_AREA_STATE,
			  turck_flag(counter->events & TURCK_EVENT_OVERFLOW, VCO_AREA_OVERFLOW) |
			  turck_flag(counter->events & TURCK_EVENT_UNDERFLOW, VCO_AREA_UNDERFLOW));
	turck_unit_report(unit, &counter->error, turck_flag(reports, codes[encoder->fault.value]),
			  unit->channel + 1, 0);
	turck_unit_report(unit, &counter->parameter_error,
			  turck_flag(has_bad_parameters, TURCK_EMCY_DIAGNOSIS),
			  unit->channel + 1, 0);
}

void turck_counter_reset(struct turck_unit *unit)
{
	struct turck_counter *counter = container_of(unit, struct turck_counter, encoder.unit);

	memset_startat(counter, 0, counting);
	counter->encoder.direction = 0;
	counter->pulses = turck_encoder_sample(&counter->encoder);
	counter->sampled_at = turck_now(unit);
	counter->last_pulse_at = turck_now(unit);
	counter->gate_level = counter->gate.value;
}

void turck_counter_init(struct turck_counter *counter, struct vco_build *build,
			const struct turck_encoder_layout *layout)
{
	static const struct vco_signal_type pulses = { VCO_SIGNAL_NUMBER, -PULSES_MAX, PULSES_MAX };
	static const char *const faults[] = { "ok", "short", "range", NULL };
	static const struct vco_signal_type fault = { .kind = VCO_SIGNAL_WORD, .words = faults };
	struct turck_unit *unit = &counter->encoder.unit;

	turck_encoder_init(&counter->encoder, build, layout, &pulses, &fault);
	turck_signal_add(build, unit->slot, &counter->gate, &vco_bit_type, true, "gate",
			 unit->channel + 1);
	vco_error_init(build->dev, &counter->error, 0, 0);
	vco_error_init(build->dev, &counter->parameter_error, 0, 0);
	/* Writing it loads the counter, which is nothing to store. */
	vco_encoder_entry(&counter->encoder.profile, VCO_OBJ_PRESETS)->flags |= VCO_VOLATILE;
}
