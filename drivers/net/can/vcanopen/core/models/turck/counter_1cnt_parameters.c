// SPDX-License-Identifier: GPL-2.0
/*
 * Bytes 2 to 11 of the 1CNT's parameters. They show one set of objects while the module counts,
 * and another while it measures, so they cannot be windows.
 */

#include <linux/string.h>

#include "counter_1cnt.h"

struct parameter {
	u16 index;
	u8 offset, size;
};

static const struct parameter parameters[2][PARAMETERS_OF_MODE] = {
	{
		{ VCO_OBJ_AREA_LOW, 2, 4 }, { VCO_OBJ_AREA_HIGH, 6, 4 },
		{ VCO_OBJ_CAM_HYSTERESIS, 10, 1 }, { TURCK_OBJ_PULSE_WIDTH, 11, 1 },
	}, {
		{ TURCK_OBJ_MEASURE_LOW, 2, 3 }, { TURCK_OBJ_MEASURE_HIGH, 5, 3 },
		{ TURCK_OBJ_INTEGRATION, 8, 2 }, { TURCK_OBJ_PER_TURN, 10, 2 },
	},
};

/* At a reset, an object that was stored or preset wins over the image, as a window would. */
static void parameters_sync(struct single *cnt, bool is_reset)
{
	struct turck_encoder *encoder = &cnt->counter.encoder;
	u8 *image = encoder->unit.slot->images[TURCK_PARAMETERS], bytes[sizeof(u32)];
	bool measures = encoder->mode & MEASURES;
	unsigned int i;

	for (i = 0; i < PARAMETERS_OF_MODE; i++) {
		const struct parameter *parameter = &parameters[measures][i];
		struct vco_entry *entry = turck_encoder_entry(encoder, parameter->index);
		bool wins = is_reset && ((entry->flags & VCO_HAS_STORED) ||
					 entry->present.number != cnt->defaults[measures][i]);
		u8 *field = &image[parameter->offset];

		if (!wins &&
		    memcmp(field, &cnt->shown_parameters[parameter->offset], parameter->size))
			vco_entry_overwrite(entry, vco_number_of(field, parameter->size));
		put_unaligned_le32(min_t(u64, entry->present.number,
					 GENMASK_ULL(parameter->size * BITS_PER_BYTE - 1, 0)),
				   bytes);
		memcpy(field, bytes, parameter->size);
	}
	memcpy(cnt->shown_parameters, image, PARAMETER_BYTES);
}

/* Gives the objects what the master has written to the image, and the image all else. */
void turck_1cnt_sync_parameters(struct single *cnt)
{
	parameters_sync(cnt, false);
}

void turck_1cnt_parameters_loaded(struct turck_unit *unit)
{
	struct single *cnt = counter_1cnt_of(unit);

	memcpy(cnt->shown_parameters, unit->slot->initial[TURCK_PARAMETERS], PARAMETER_BYTES);
	parameters_sync(cnt, true);
}

void turck_1cnt_init_parameters(struct single *cnt)
{
	struct turck_encoder *encoder = &cnt->counter.encoder;
	unsigned int set, i;

	for (set = 0; set < ARRAY_SIZE(parameters); set++) {
		for (i = 0; i < PARAMETERS_OF_MODE; i++) {
			const struct parameter *parameter = &parameters[set][i];
			struct vco_entry *entry = turck_encoder_entry(encoder, parameter->index);

			cnt->defaults[set][i] = entry->present.number;
			/* For the others, the module has a diagnosis. */
			if (parameter->size == sizeof(u8))
				vco_entry_replace_hook(entry, &turck_byte_hook, encoder->unit.slot);
		}
	}
	parameters_sync(cnt, false);
}
