// SPDX-License-Identifier: GPL-2.0
/* The form of all of a station's emergency frames. */

#include <linux/string.h>

#include "turck.h"

static u8 turck_report_register_bits_of(u16 code)
{
	if (VCO_EMCY_CLASS(code) == VCO_EMCY_CLASS_MODULES)
		return VCO_ERROR_MANUFACTURER;
	return vco_error_bits_of(code) ?: VCO_ERROR_COMMUNICATION;
}

u8 turck_error_register(const struct vco_device *dev)
{
	return vco_od_get(&dev->od, VCO_OBJ_ERROR_REGISTER, 0, 0);
}

/* An error reset names the code that has ended, and the module only after a diagnosis. */
void turck_describe_reset(const struct vco_error *error, u8 data[VCO_EMCY_DATA_SIZE])
{
	memset(data, 0, VCO_EMCY_DATA_SIZE);
	data[0] = error->code == TURCK_EMCY_DIAGNOSIS ? error->data[0] : 0;
	put_unaligned_le16(error->code, &data[1]);
}

/* Makes @error what a condition now asks for. A @code of 0 is none. */
void turck_report(struct turck_station *station, struct vco_error *error, u16 code,
		  const u8 data[VCO_EMCY_DATA_SIZE])
{
	bool is_news = memcmp(error->data, data, sizeof(error->data));
	struct vco_device *dev = station->dev;

	if (error->active && code != error->code)
		vco_error_set(dev, error, false);
	if (!code || dev->state == VCO_OFF)
		return;

	error->code = code;
	error->register_bits = turck_report_register_bits_of(code);
	memcpy(error->data, data, sizeof(error->data));
	if (!error->active)
		vco_error_set(dev, error, true);
	else if (is_news)
		vco_error_announce(dev, error);
}

/* @channel counts from 1. */
void turck_unit_report(struct turck_unit *unit, struct vco_error *error, u16 code,
		       unsigned int channel, u8 detail)
{
	const u8 data[VCO_EMCY_DATA_SIZE] = { unit->slot->number, channel, detail };

	turck_report(unit->slot->station, error, unit->slot->is_live ? code : 0, data);
}
