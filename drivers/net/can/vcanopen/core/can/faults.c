// SPDX-License-Identifier: GPL-2.0
/* The faults of a bus: their keys, and the actions of those that wait for no frame. */

#include <linux/string.h>

#include "../base/fixed.h"
#include "bus.h"

/* Foreign frames that can wait for the wire, so that losing arbitration costs no share. */
#define OWED_MAX	16
/* As cansend has it, this many digits make an identifier an extended one. */
#define EXTENDED_DIGITS	8

enum { KEY_LOAD, KEY_CAN_ID, KEY_MASK };

int vco_key_can_id(char *text, s64 *value)
{
	int err = vco_key_hex(text, value);

	if (err || (u64)*value > CAN_EFF_MASK)
		return err ?: -ERANGE;
	if (*value > CAN_SFF_MASK || strlen(vco_skip_0x(text)) >= EXTENDED_DIGITS)
		*value |= CAN_EFF_FLAG;
	return 0;
}

static const struct vco_key keys[VCO_KEYS_MAX] = {
	[KEY_LOAD]	= { "load", "PERCENT", "0.001 to 100", vco_key_percent, VCO_FIXED_MILLI(1),
			    VCO_PERCENT_ALL },
	[KEY_CAN_ID]	= VCO_CAN_ID_KEY,
	[KEY_MASK]	= { "mask", "HEX", "0 to 1FFFFFFF", vco_key_hex, 0, CAN_EFF_MASK },
	VCO_COMMON_KEYS,
};

#define FRAME_KEYS	(VCO_EVENT_KEYS | BIT(KEY_CAN_ID) | BIT(KEY_MASK))

/* The name, the keys that it needs, and those that it may have. */
static const struct vco_fault faults[VCO_BUS_FAULTS] = {
	[VCO_FAULT_OPEN]	= { { "open", 0, VCO_STATE_KEYS } },
	[VCO_FAULT_SHORT]	= { { "short", 0, VCO_STATE_KEYS } },
	[VCO_FAULT_CORRUPT]	= { { "corrupt", 0, FRAME_KEYS } },
	[VCO_FAULT_OVERRUN]	= { { "overrun", 0, FRAME_KEYS } },
	[VCO_FAULT_DUPLICATE]	= { { "duplicate", 0, FRAME_KEYS } },
	[VCO_FAULT_TRAFFIC]	= { { "traffic", BIT(KEY_LOAD) | BIT(KEY_CAN_ID), VCO_EVENT_KEYS },
				    .floods = true },
};

static int faults_check_mask(const struct vco_rule *rule, struct vco_errtext *errtext)
{
	if (vco_is_given(&rule->keys, KEY_MASK) && !vco_is_given(&rule->keys, KEY_CAN_ID))
		return vco_errtext_set(errtext, -EINVAL, "mask= needs can_id=");
	return 0;
}

const struct vco_fault_table vco_bus_fault_table = {
	"bus", faults, VCO_BUS_FAULTS, keys, faults_check_mask,
};

bool vco_rule_fits_frame(const struct vco_rule *rule, const struct can_frame *frame)
{
	const struct vco_values *values = &rule->keys;
	u32 mask = vco_is_given(values, KEY_MASK) ? values->value[KEY_MASK] : CAN_EFF_MASK;

	return !vco_is_given(values, KEY_CAN_ID) ||
	       !((frame->can_id ^ values->value[KEY_CAN_ID]) & (mask | CAN_EFF_FLAG));
}

static struct vco_bus *faults_bus_of(const struct vco_rule *rule)
{
	return container_of(rule->faults, struct vco_bus, faults);
}

static void faults_pull_cable(struct vco_rule *rule, bool on)
{
	vco_interface_pull_cable(&faults_bus_of(rule)->interface, on);
}

static void faults_short_wire(struct vco_rule *rule, bool on)
{
	vco_wire_set_shorted(&faults_bus_of(rule)->wire, on);
}

static void faults_offer_traffic(struct vco_controller *controller)
{
	struct vco_traffic *traffic = container_of(controller, struct vco_traffic, controller);

	if (traffic->owed && vco_controller_can_send(controller)) {
		traffic->owed--;
		vco_wire_send(controller, &traffic->frame);
	}
}

static void faults_traffic_done(struct vco_controller *controller, bool sent)
{
	struct vco_bus *bus = container_of(controller, struct vco_bus, traffic.controller);

	faults_offer_traffic(controller);
	/* Its count has run out, so it acknowledges no more either. */
	if (!vco_controller_is_busy(controller) &&
	    !vco_fault_in_force(&bus->faults, VCO_FAULT_TRAFFIC))
		vco_controller_stop(controller);
}

static void faults_switch_traffic(struct vco_rule *rule, bool on)
{
	struct vco_traffic *traffic = &faults_bus_of(rule)->traffic;

	traffic->owed = 0;
	traffic->frame.can_id = rule->keys.value[KEY_CAN_ID];
	traffic->frame.len = CAN_MAX_DLEN;
	if (on)
		vco_controller_start(&traffic->controller, VCO_BITRATE_FOLLOW);
	else
		vco_controller_stop(&traffic->controller);
}

static ktime_t faults_make_traffic(struct vco_rule *rule)
{
	struct vco_bus *bus = faults_bus_of(rule);
	struct vco_traffic *traffic = &bus->traffic;
	ktime_t frame_time = vco_time_of_bits(vco_frame_bits(&traffic->frame) +
					      VCO_INTERMISSION_BITS, bus->wire.bitrate);

	if (traffic->owed < OWED_MAX && vco_fault_hits(rule->faults, rule->id))
		traffic->owed++;
	faults_offer_traffic(&traffic->controller);
	return mul_u64_u64_div_u64(frame_time, VCO_PERCENT_ALL, rule->keys.value[KEY_LOAD]);
}

void vco_bus_faults_init(struct vco_bus *bus)
{
	static const struct vco_fault_action actions[VCO_BUS_FAULTS] = {
		[VCO_FAULT_OPEN]	= { .turn = faults_pull_cable },
		[VCO_FAULT_SHORT]	= { .turn = faults_short_wire },
		[VCO_FAULT_TRAFFIC]	= { .turn = faults_switch_traffic,
					    .tick = faults_make_traffic },
	};
	static const struct vco_controller_ops traffic_ops = {
		.done = faults_traffic_done, .state_changed = faults_offer_traffic,
	};

	vco_faults_init(&bus->faults, &vco_bus_fault_table, actions, "bus");
	vco_controller_init(&bus->traffic.controller, &traffic_ops, VCO_MODE_RECOVERS);
	vco_controller_plug(&bus->traffic.controller, &bus->wire);
}
