// SPDX-License-Identifier: GPL-2.0
/* The host's controller, in place of the network device in bus/host*.c. */

#include "rig.h"

static void host_done(struct vco_station *station, bool sent)
{
	if (!sent)
		narrate("# the host's frame is lost\n");
}

void vco_host_init(struct vco_bus *bus)
{
	static const struct vco_station_ops ops = { .done = host_done };
	struct vco_host *host = &bus->host;

	vco_wire_init(&host->loose_end, &bus->agenda, bus->wire.bitrate, NULL);
	vco_station_init(&host->station, &ops, VCO_MODE_RECOVERS);
	vco_host_pull_cable(bus, false);
	vco_station_start(&host->station, VCO_BITRATE_FOLLOW);
}

int vco_host_rx_init(struct vco_bus *bus)
{
	return 0;
}

void vco_host_rx_free(struct vco_bus *bus)
{
}

void vco_host_pull_cable(struct vco_bus *bus, bool pulled)
{
	vco_station_plug(&bus->host.station, pulled ? &bus->host.loose_end : &bus->wire);
}

static canid_t id_mask_of(const struct can_frame *frame)
{
	return frame->can_id & CAN_EFF_FLAG ? CAN_EFF_MASK : CAN_SFF_MASK;
}

static canid_t wire_bits_of(const struct can_frame *frame)
{
	return frame->can_id & (CAN_EFF_FLAG | CAN_RTR_FLAG | id_mask_of(frame));
}

static void log_frame(const char *way, const struct can_frame *frame)
{
	unsigned int i;

	narrate("%s %0*X#%s", way, frame->can_id & CAN_EFF_FLAG ? EFF_DIGITS : SFF_DIGITS,
		frame->can_id & CAN_EFF_MASK, frame->can_id & CAN_RTR_FLAG ? "R" : "");
	for (i = 0; i < vco_payload_bytes(frame); i++)
		narrate("%02X", frame->data[i]);
	narrate("\n");
}

void vco_host_receive(struct vco_bus *bus, const struct can_frame *frame)
{
	if (frame->len > CAN_MAX_DLEN || frame->can_id != wire_bits_of(frame))
		finding("no wire carries the identifier %#x with %u bytes", frame->can_id,
			frame->len);
	log_frame("# <", frame);
	rig.work++;
}

/* It takes the place of a frame that is still waiting. */
void rig_send(const struct can_frame *frame)
{
	struct can_frame sent = { .can_id = wire_bits_of(frame), .len = frame->len };
	struct vco_bus *bus = &rig.bench->bus;

	memcpy(sent.data, frame->data, vco_payload_bytes(frame));
	log_frame(">", &sent);
	vco_bus_lock(bus);
	vco_wire_withdraw(&bus->host.station);
	if (vco_station_can_send(&bus->host.station))
		vco_wire_send(&bus->host.station, &sent);
	vco_bus_unlock(bus);
	rig_run(ANSWER_NS);
}
