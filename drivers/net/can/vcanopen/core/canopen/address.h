/* SPDX-License-Identifier: GPL-2.0 */
/* A device's node ID and bit rate, and the ways in which they change. */
#ifndef VCO_CANOPEN_ADDRESS_H
#define VCO_CANOPEN_ADDRESS_H

#include "od.h"

/* Take whatever rate the bus has. */
#define VCO_BITRATE_AUTO	0

struct vco_device;

struct vco_address {
	u8 node_id;
	u32 bitrate;
};

/* A list of these ends with a rate of 0. */
struct vco_bitrate_code {
	u8 code;
	u32 bitrate;
};

/* A vendor's object that sets the node ID or the bit rate for the next reset. */
struct vco_address_object {
	struct vco_entry *entry;
	bool in_force;		/* the pending value came from here, not from LSS */
};

struct vco_addressing {
	struct vco_address active;
	struct vco_address pending;
	struct vco_address stored;	/* by LSS */
	struct vco_address created;
	const struct vco_bitrate_code *bitrates;	/* those that the device has */
	struct vco_address_object id_object, bitrate_object;
};

/* Table 0 of CiA 305. */
extern const struct vco_bitrate_code vco_standard_bitrates[];

u32 vco_bitrate_of_code(const struct vco_bitrate_code *list, u8 code);
const struct vco_bitrate_code *vco_bitrate_find(const struct vco_bitrate_code *list, u32 bitrate);

void vco_address_bind_id(struct vco_device *dev, u16 index, u8 sub);
void vco_address_bind_bitrate(struct vco_device *dev, u16 index, u8 sub);

void vco_address_create(struct vco_device *dev, struct vco_address address);
void vco_address_power_on(struct vco_device *dev);
void vco_address_reset_node(struct vco_device *dev);
void vco_address_reset_communication(struct vco_device *dev);
void vco_address_store(struct vco_device *dev);

#endif
