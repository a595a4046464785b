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
	const struct vco_bitrate_code *lss_codes;	/* NULL for those of CiA 305 */
	struct vco_address_object id_object, bitrate_object;
};

/* Table 0 of CiA 305. */
extern const struct vco_bitrate_code vco_standard_bitrates[];

/**
 * vco_bitrate_find() - look a bit rate up
 * @list: The rates of a device.
 * @bitrate: Bits per second.
 *
 * Return: Its element, or NULL.
 */
const struct vco_bitrate_code *vco_bitrate_find(const struct vco_bitrate_code *list, u32 bitrate);

/**
 * vco_address_bind_id() - let a vendor's object set the node ID
 * @dev: The device.
 * @index: The index.
 * @sub: The sub-index.
 *
 * The object must be %VCO_STORED and limited to valid node IDs.
 */
void vco_address_bind_id(struct vco_device *dev, u16 index, u8 sub);

/**
 * vco_address_bind_bitrate() - let a vendor's object set the bit rate
 * @dev: The device.
 * @index: The index.
 * @sub: The sub-index.
 *
 * The object must be %VCO_STORED. It holds a code from the device's list of rates.
 */
void vco_address_bind_bitrate(struct vco_device *dev, u16 index, u8 sub);

/**
 * vco_address_create() - set the address with which a device leaves the factory
 * @dev: The device.
 * @address: The node ID and bit rate.
 */
void vco_address_create(struct vco_device *dev, struct vco_address address);

#endif
