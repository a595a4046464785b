// SPDX-License-Identifier: GPL-2.0
/* CiA 406: speed, acceleration and jerk, measured from one change of the shaft to a later one. */

#include <linux/minmax.h>

#include "../base/fixed.h"
#include "cia406.h"

#define OBJ_SPEED	0x6030
#define OBJ_STEP	0x10		/* to the next derivative */

/* Over a shorter time, a shaft that moves in whole steps would seem to jump. */
#define GATE_MIN_NS	(10 * NSEC_PER_MSEC)
/* The shaft rests after so many gate times with no change, or after more than a source takes. */
#define GATES_TO_REST	3
#define REST_MAX_NS	(250 * NSEC_PER_MSEC)

static void cia406_speed_show(struct vco_speed *speed, unsigned int order, s64 value)
{
	struct vco_entry *entry = speed->entries[order];

	if (entry)
		vco_firmware_show(speed->timer.dev, entry, vco_type_from_fixed(entry->type, value));
}

void vco_speed_rest(struct vco_speed *speed)
{
	unsigned int order;

	/* A file's own values stand until the shaft has moved. */
	for (order = 0; order < VCO_DERIVATIVES && speed->known; order++)
		cia406_speed_show(speed, order, 0);
	speed->known = 0;
}

static void cia406_speed_timer_expired(struct vco_timer *timer)
{
	vco_speed_rest(container_of(timer, struct vco_speed, timer.base));
}

/* Each derivative needs two values of the one before it. */
static void cia406_speed_measure(struct vco_speed *speed, s64 value, struct vco_ratio unit)
{
	unsigned int order;

	for (order = 0; order < speed->known; order++) {
		s64 change = vco_fixed_add(value, -speed->last[order]);

		speed->last[order] = value;
		value = vco_fixed_div(change, speed->gate);
		cia406_speed_show(speed, order, vco_ratio_scale(value, unit));
	}
	if (speed->known < VCO_DERIVATIVES)
		speed->last[speed->known++] = value;
}

/* For each change of the shaft. @unit is what a step a second reads as. */
void vco_speed_note(struct vco_speed *speed, s64 steps, struct vco_ratio unit)
{
	struct vco_device *dev = speed->timer.dev;
	ktime_t now = vco_now(dev);

	if (!speed->known || now - speed->measured_at >= GATE_MIN_NS) {
		speed->gate = speed->known ? now - speed->measured_at : REST_MAX_NS;
		speed->measured_at = now;
		cia406_speed_measure(speed, steps, unit);
	}
	vco_dev_timer_at(&speed->timer, now + min_t(s64, GATES_TO_REST * speed->gate, REST_MAX_NS));
}

/* Returns whether the channel has any of the three. */
bool vco_speed_init(struct vco_speed *speed, const struct vco_encoder *encoder)
{
	unsigned int order;
	bool has_any = false;

	vco_dev_timer_init(encoder->dev, &speed->timer, cia406_speed_timer_expired);
	for (order = 0; order < VCO_DERIVATIVES; order++) {
		speed->entries[order] = vco_encoder_entry(encoder, OBJ_SPEED + order * OBJ_STEP);
		has_any |= !!speed->entries[order];
	}
	return has_any;
}
