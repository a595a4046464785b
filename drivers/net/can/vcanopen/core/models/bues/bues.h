/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the files of Buerkert's bueS family share.
 * Documentation/devices/bues.rst says which values are assumed.
 */
#ifndef VCO_MODELS_BUES_BUES_H
#define VCO_MODELS_BUES_BUES_H

#include "../models.h"

enum { BUES_OPTION_SENSORS, BUES_OPTION_CONTROLS, BUES_OPTION_GENERATION };

enum bues_index {
	BUES_OBJ_DESCRIPTION	= 0x2000,
	BUES_OBJ_COMMUNICATION	= 0x2001,
	BUES_OBJ_USER		= 0x2002,
	BUES_OBJ_ERRORS		= 0x2003,
	BUES_OBJ_STATUS		= 0x2004,
	BUES_OBJ_LOCATING	= 0x2101,
	BUES_OBJ_MAINTENANCE	= 0x210a,
	BUES_OBJ_LED_MODE	= 0x2120,
	BUES_OBJ_VALVE_COLOURS	= 0x2121,
	BUES_OBJ_FIXED_COLOUR	= 0x2122,
	BUES_OBJ_SENSOR		= 0x2500,
	BUES_OBJ_CONTROL	= 0x2540,
};

/* Of each kind. */
#define BUES_VALUES_MAX		(BUES_OBJ_CONTROL - BUES_OBJ_SENSOR)

/* Sub-indices of 2004h. */
enum bues_status_sub {
	BUES_NAMUR		= 0x01,
	BUES_TEMPERATURE	= 0x02,
	BUES_VOLTAGE		= 0x03,
	BUES_OPERATING_TIME	= 0x04,
	BUES_TEMPERATURE_MAX	= 0x05,
	BUES_TEMPERATURE_MIN	= 0x06,
	BUES_VOLTAGE_MAX	= 0x07,
	BUES_VOLTAGE_MIN	= 0x08,
	BUES_CURRENT		= 0x0a,
	BUES_CURRENT_MAX	= 0x0b,
	BUES_CURRENT_MIN	= 0x0c,
	BUES_BOOTS		= 0x0d,
	BUES_MEMORY_STATUS	= 0x0e,
	BUES_BATTERY_VOLTAGE	= 0x10,
	BUES_VOLTAGE_DROPS	= 0x11,
	BUES_UPTIME		= 0x12,
	BUES_ACTUATOR_VOLTAGE	= 0x13,
};

#define BUES_SETTING		(VCO_RW | VCO_STORED)

static inline bool vco_bues_is_first(const struct vco_build *build)
{
	return build->options[BUES_OPTION_GENERATION] == 1;
}

/* Adds the rows of both generations, and those of the node's own. */
static inline int vco_bues_add_rows(struct vco_build *build, const struct vco_row *both,
				    const struct vco_row *first, const struct vco_row *second)
{
	return vco_od_add_rows(&build->dev->od, both, 0) ?:
	       vco_od_add_rows(&build->dev->od, vco_bues_is_first(build) ? first : second, 0);
}

/* model.c. The entries of a file may be missing, or have any type. */
int vco_bues_attach_to_file(struct vco_build *build);
void vco_bues_adopt_rows(struct vco_od *od, const struct vco_row *rows);

/* Each file has the rows of the objects that it gives behaviour. */
int vco_bues_describe_health(struct vco_build *build);
int vco_bues_attach_health(struct vco_build *build);
int vco_bues_describe_logbook(struct vco_build *build);
int vco_bues_describe_network(struct vco_build *build);
void vco_bues_adopt_network(struct vco_device *dev);
int vco_bues_attach_network(struct vco_build *build);
int vco_bues_describe_status(struct vco_build *build);
void vco_bues_adopt_status(struct vco_device *dev);
int vco_bues_attach_status(struct vco_build *build);
int vco_bues_describe_values(struct vco_build *build);
int vco_bues_attach_values(struct vco_build *build);

struct vco_entry *vco_bues_status_value(const struct vco_od *od);
void vco_bues_log(struct vco_device *dev, const char *event);

#endif
