// SPDX-License-Identifier: GPL-2.0
/* Hands what the command has made of a file to the simulator, which must understand it. */

#include "../command/harness.h"
#include "rig.h"
#include "signals/source.h"

#define NODE_ID	5

void expect_sound_image(const void *image, size_t size)
{
	struct vco_errtext errtext = {};

	if (vco_image_check(image, size, &errtext))
		finding("the simulator refuses the image: %s", errtext.text);

	rig_start();
	rig_import("a", image, size, NODE_ID);
	rig_wait(USEC_PER_MSEC);
	rig_finish();
}

void expect_sound_points(const struct vcanopen_point *points, size_t count)
{
	static const struct vco_signal_type any_number = {
		.kind = VCO_SIGNAL_NUMBER, .min = -VCO_FIXED_MAX, .max = VCO_FIXED_MAX,
	};
	struct vco_signal signal = { .type = &any_number };
	struct vco_source *source;
	struct vco_errtext errtext = {};
	char words[] = "table points=";
	s64 constant;

	if (vco_source_parse(&signal, (struct vco_source_text){ words, points, count }, &source,
			     &constant, &errtext))
		finding("the simulator refuses the curve: %s", errtext.text);
	vco_source_free(source);
}
