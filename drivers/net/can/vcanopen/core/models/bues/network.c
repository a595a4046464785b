// SPDX-License-Identifier: GPL-2.0
/* A bueS device on the network: its services, its address, and 2001h. */

#include <linux/minmax.h>

#include "bues.h"

/* Sub-indices of 2001h. */
enum {
	BITRATE = 1, ADDRESS, BUS_MODE, RESET, BUES_VERSION, RX_ERRORS, RX_ERRORS_MAX, TX_ERRORS,
	TX_ERRORS_MAX, CAN_STATUS, TERMINATION, EDS_VERSION = 0xd,
};

#define STATIC_NODE_ID		5	/* in 2002h */

enum { MODE_CANOPEN };
enum { RESET_NONE, RESET_COMMUNICATION, RESET_DEVICE };

/* Time for the SDO response to get out, even at 10 kbit/s. */
#define RESET_DELAY_MS		50

static bool bues_network_is_canopen(u64 mode)
{
	return mode == MODE_CANOPEN;
}

static bool bues_network_is_node_id(u64 id)
{
	return id >= 1 && id <= VCO_NODE_ID_MAX;
}

#define COMMUNICATION(...)	VCO_SUB(BUES_OBJ_COMMUNICATION, __VA_ARGS__)

static const struct vco_row objects[] = {
	VCO_VAR(0x1001, "Error register", U8, VCO_READABLE, 0),
	VCO_VAR(0x1005, "COB-ID SYNC", U32, VCO_RW, VCO_ID_SYNC),
	VCO_VAR(0x1006, "Communication cycle period", U32, VCO_RW, 0),
	VCO_VAR(0x100c, "Guard time", U16, VCO_RW, 0),
	VCO_VAR(0x100d, "Life time factor", U8, VCO_RW, 0),
	VCO_VAR(0x1014, "COB-ID EMCY", U32, VCO_READABLE | VCO_PLUS_ID, VCO_ID_EMCY),
	VCO_ARRAY(0x1016, VCO_NODE_ID_MAX, "Consumer heartbeat time", U32, VCO_RW, 0),
	VCO_VAR(0x1017, "Producer heartbeat time", U16, VCO_RW, 500),

	VCO_RECORD(0x1200, "SDO server parameter", 3),
	VCO_SUB(0x1200, 1, "COB-ID client to server", U32, VCO_READABLE | VCO_PLUS_ID,
		VCO_ID_SDO_REQUEST),
	VCO_SUB(0x1200, 2, "COB-ID server to client", U32, VCO_READABLE | VCO_PLUS_ID,
		VCO_ID_SDO_RESPONSE),
	VCO_SUB(0x1200, 3, "Node-ID of the SDO client", U8, VCO_RW, 0),
	VCO_RECORD(0x1201, "SDO server parameter", 3),
	VCO_SUB(0x1201, 1, "COB-ID client to server", U32, VCO_RW, VCO_COB_INVALID),
	VCO_SUB(0x1201, 2, "COB-ID server to client", U32, VCO_RW, VCO_COB_INVALID),
	VCO_SUB(0x1201, 3, "Node-ID of the SDO client", U8, VCO_RW, 0),

	COMMUNICATION(BITRATE, "Baud rate", U8, BUES_SETTING, 2),
	COMMUNICATION(ADDRESS, "Address", U8, BUES_SETTING, 0, .min = 1, .max = VCO_NODE_ID_MAX),
	COMMUNICATION(BUS_MODE, "bueS mode", U8, VCO_RW, MODE_CANOPEN,
		      .allows = bues_network_is_canopen),
	COMMUNICATION(RESET, "Reset", U8, VCO_RW, RESET_NONE, .max = RESET_DEVICE),
	COMMUNICATION(BUES_VERSION, "bueS version", U32, VCO_READABLE, 0),
	COMMUNICATION(RX_ERRORS, "Rx error count", U8, VCO_READABLE, 0),
	COMMUNICATION(RX_ERRORS_MAX, "Rx error count max", U8, VCO_RW, 0),
	COMMUNICATION(TX_ERRORS, "Tx error count", U8, VCO_READABLE, 0),
	COMMUNICATION(TX_ERRORS_MAX, "Tx error count max", U8, VCO_RW, 0),
	COMMUNICATION(CAN_STATUS, "CAN operation status", U8, VCO_READABLE, 0),
	{}
};

static const struct vco_row first_objects[] = {
	VCO_RECORD(BUES_OBJ_COMMUNICATION, "Device communication", CAN_STATUS),
	{}
};

static const struct vco_row second_objects[] = {
	VCO_RECORD(0x1280, "SDO client parameter", 3),
	VCO_SUB(0x1280, 1, "COB-ID client to server", U32, VCO_RW | VCO_PLUS_ID,
		VCO_ID_SDO_REQUEST),
	VCO_SUB(0x1280, 2, "COB-ID server to client", U32, VCO_RW | VCO_PLUS_ID,
		VCO_ID_SDO_RESPONSE),
	VCO_SUB(0x1280, 3, "Node-ID of the SDO server", U8, VCO_RW, 0),

	VCO_RECORD(BUES_OBJ_COMMUNICATION, "Device communication", EDS_VERSION),
	COMMUNICATION(TERMINATION, "Termination resistor", U8, VCO_READABLE, 0),
	COMMUNICATION(EDS_VERSION, "EDS version", U8, VCO_READABLE, 0x32),
	VCO_SUB(BUES_OBJ_USER, STATIC_NODE_ID, "Static node ID", U8, BUES_SETTING, 0,
		.max = VCO_NODE_ID_MAX),
	{}
};

static const struct vco_bitrate_code bitrates[] = {
	{ 0, 1000000 }, { 2, 500000 }, { 3, 250000 }, { 4, 125000 }, { 6, 50000 }, { 7, 20000 },
	{ 8, 10000 }, {}
};

struct network {
	struct vco_part part;
	struct vco_dev_timer reset_timer;
	bool resets_device;
};

static void bues_network_reset_written(void *owner, struct vco_entry *entry)
{
	struct network *network = owner;

	/* A file may allow codes that no manual explains. */
	if (entry->present.number == RESET_NONE || entry->present.number > RESET_DEVICE)
		return;
	network->resets_device = entry->present.number == RESET_DEVICE;
	vco_entry_overwrite(entry, RESET_NONE);
	vco_dev_timer_after_ms(&network->reset_timer, RESET_DELAY_MS);
}

static void bues_network_reset_now(struct vco_timer *timer)
{
	struct network *network = container_of(timer, struct network, reset_timer.base);

	if (network->resets_device)
		vco_reset_node(network->part.dev);
	else
		vco_reset_communication(network->part.dev);
}

static u32 bues_network_count_read(void *owner, struct vco_entry *entry)
{
	const struct vco_error_counter *counter = owner;

	vco_entry_set(entry, counter->now);
	return 0;
}

static u32 bues_network_peak_read(void *owner, struct vco_entry *entry)
{
	const struct vco_error_counter *counter = owner;

	vco_entry_set(entry, counter->peak);
	return 0;
}

static void bues_network_peak_written(void *owner, struct vco_entry *entry)
{
	struct vco_error_counter *counter = owner;

	counter->peak = max_t(u8, entry->present.number, counter->now);
}

static void bues_network_forget_peaks(struct vco_part *part)
{
	part->dev->rx_errors = (struct vco_error_counter){};
	part->dev->tx_errors = (struct vco_error_counter){};
}

static u32 bues_network_can_status_read(void *owner, struct vco_entry *entry)
{
	vco_entry_set(entry, vco_state_byte(owner));
	return 0;
}

/* While it is not 0, it is another view of 2001h's address. */
static u32 bues_network_static_id_read(void *owner, struct vco_entry *entry)
{
	struct vco_device *dev = owner;

	if (entry->present.number)
		vco_entry_set(entry, dev->address.pending.node_id);
	return 0;
}

static void bues_network_static_id_written(void *owner, struct vco_entry *entry)
{
	u8 node_id = entry->present.number;
	struct vco_device *dev = owner;

	if (node_id && dev->address.id_object.entry)
		vco_access_write(dev, dev->address.id_object.entry, VCO_BY_FIRMWARE, &node_id,
				 sizeof(node_id));
}

int vco_bues_describe_network(struct vco_build *build)
{
	build->dev->features |= VCO_HAS_LSS;
	build->dev->address.bitrates = bitrates;
	build->dev->quirks |= VCO_QUIRK_LSS_AT_ONCE;
	return vco_bues_add_rows(build, objects, first_objects, second_objects);
}

void vco_bues_adopt_network(struct vco_device *dev)
{
	struct vco_entry *address = vco_od_number(&dev->od, BUES_OBJ_COMMUNICATION, ADDRESS);

	dev->quirks |= VCO_QUIRK_LSS_AT_ONCE | VCO_QUIRK_SCANS_UNCHANGED;
	vco_bues_adopt_rows(&dev->od, objects);
	vco_bues_adopt_rows(&dev->od, second_objects);
	if (address)
		address->allows = bues_network_is_node_id;
}

static void bues_network_hook(struct vco_device *dev, u8 sub, const struct vco_hook *hook,
			      void *owner)
{
	vco_entry_hook(vco_od_number(&dev->od, BUES_OBJ_COMMUNICATION, sub), hook, owner);
}

int vco_bues_attach_network(struct vco_build *build)
{
	static const struct vco_part_ops ops = { .reset_application = bues_network_forget_peaks };
	static const struct vco_hook reset_hook = { .written = bues_network_reset_written };
	static const struct vco_hook count_hook = { .read = bues_network_count_read };
	static const struct vco_hook peak_hook = { .read = bues_network_peak_read,
						   .written = bues_network_peak_written };
	static const struct vco_hook can_status_hook = { .read = bues_network_can_status_read };
	static const struct vco_hook static_id_hook = {
		.read = bues_network_static_id_read, .written = bues_network_static_id_written,
	};
	struct network *network = vco_part_new(build->dev, struct network, &ops);
	struct vco_device *dev = build->dev;

	if (!network)
		return -ENOMEM;

	vco_dev_timer_init(dev, &network->reset_timer, bues_network_reset_now);
	if (vco_od_number(&dev->od, BUES_OBJ_COMMUNICATION, BITRATE))
		vco_address_bind_bitrate(dev, BUES_OBJ_COMMUNICATION, BITRATE);
	if (vco_od_number(&dev->od, BUES_OBJ_COMMUNICATION, ADDRESS))
		vco_address_bind_id(dev, BUES_OBJ_COMMUNICATION, ADDRESS);
	bues_network_hook(dev, RESET, &reset_hook, network);
	bues_network_hook(dev, RX_ERRORS, &count_hook, &dev->rx_errors);
	bues_network_hook(dev, RX_ERRORS_MAX, &peak_hook, &dev->rx_errors);
	bues_network_hook(dev, TX_ERRORS, &count_hook, &dev->tx_errors);
	bues_network_hook(dev, TX_ERRORS_MAX, &peak_hook, &dev->tx_errors);
	bues_network_hook(dev, CAN_STATUS, &can_status_hook, dev);
	vco_entry_hook(vco_od_number(&dev->od, BUES_OBJ_USER, STATIC_NODE_ID), &static_id_hook,
		       dev);
	return 0;
}
