// SPDX-License-Identifier: GPL-2.0
/* Any device, from the image that the vcanopen command made of its EDS or DCF. */

#include "../base/fixed.h"
#include "../profiles/cia401.h"
#include "../profiles/cia402.h"
#include "../profiles/cia404.h"
#include "../profiles/cia406.h"
#include "../profiles/cia410.h"
#include "bues/bues.h"
#include "image.h"

struct time_consumer {
	struct vco_part part;
	struct vco_signal time_stamp;
};

static void imported_show_time(struct vco_part *part)
{
	vco_signal_drive(&container_of(part, struct time_consumer, part)->time_stamp,
			 VCO_FIXED_MILLI(part->dev->time_stamp));
}

/* Nothing else would show that a TIME frame has arrived. */
static int imported_add_time_stamp(struct vco_build *build)
{
	static const struct vco_signal_type seconds = { .kind = VCO_SIGNAL_NUMBER };
	static const struct vco_part_ops ops = { .time_received = imported_show_time };
	struct time_consumer *consumer;

	if (!vco_od_number(&build->dev->od, VCO_OBJ_TIME_COB_ID, 0))
		return 0;
	consumer = vco_part_new(build->dev, struct time_consumer, &ops);
	if (!consumer)
		return -ENOMEM;
	vco_signal_add(build->signals, &consumer->time_stamp, &seconds, NULL, consumer,
		       "time_stamp");
	consumer->time_stamp.unit = VCO_UNIT_SECOND;
	return 0;
}

static int imported_add_profile(struct vco_build *build, u16 profile)
{
	switch (profile) {
	case 401:
		return vco_cia401_add_terminals(build, false) ?:
		       vco_cia401_add_analog(build->dev, build->signals);
	case 402:
		return vco_cia402_add_axes(build);
	case 404:
		return vco_cia401_add_terminals(build, true) ?: vco_cia404_add_inputs(build);
	case 406:
		return vco_cia406_add_shafts(build);
	case 410:
		return vco_cia410_add_slopes(build);
	default:
		return 0;
	}
}

static int imported_describe(struct vco_build *build)
{
	return vco_image_load(build, build->variant);
}

static int imported_attach(struct vco_build *build)
{
	const struct vcanopen_image *image = build->variant;
	int err = imported_add_profile(build, image->profile) ?: imported_add_time_stamp(build);

	if (!err && (image->features & VCO_HAS_BUES))
		err = vco_bues_attach_to_file(build);
	/* After the profile, which says what is process data. */
	if (!err)
		vco_store_follow_capabilities(build->dev);
	return err;
}

const struct vco_model vco_imported_model = {
	.name = "eds", .describe = imported_describe, .attach = imported_attach,
};
