// SPDX-License-Identifier: GPL-2.0
/* Layer setting services (CiA 305). */

#include <linux/kernel.h>

#include "../base/compat.h"
#include "private.h"

#define ID_REQUEST		0x7e5
#define ID_RESPONSE		0x7e4

enum lss_command {
	SWITCH_GLOBAL		= 0x04,
	CONFIGURE_NODE_ID	= 0x11,
	CONFIGURE_BIT_TIMING	= 0x13,
	ACTIVATE_BIT_TIMING	= 0x15,
	STORE_CONFIGURATION	= 0x17,
	SELECT_VENDOR		= 0x40,
	SELECT_SERIAL		= 0x43,
	SELECTED		= 0x44,
	IDENTIFY_VENDOR		= 0x46,
	IDENTIFY_PRODUCT	= 0x47,
	IDENTIFY_REVISION_LOW	= 0x48,
	IDENTIFY_REVISION_HIGH	= 0x49,
	IDENTIFY_SERIAL_LOW	= 0x4a,
	IDENTIFY_SERIAL_HIGH	= 0x4b,
	IDENTIFY_UNCONFIGURED	= 0x4c,
	IDENTIFIED		= 0x4f,
	IDENTIFIED_UNCONFIGURED	= 0x50,
	FASTSCAN		= 0x51,
	INQUIRE_VENDOR		= 0x5a,
	INQUIRE_SERIAL		= 0x5d,
	INQUIRE_NODE_ID		= 0x5e,
};

enum { MODE_WAITING, MODE_CONFIGURATION };
enum { RESULT_DONE, RESULT_UNSUPPORTED, RESULT_MEDIA_ERROR };

#define STANDARD_TABLE		0
#define FASTSCAN_RESET		0x80

struct lss_frame {
	u8 command;
	union {
		u8 byte[2];
		__le16 delay;
		__le32 value;
	};
	/* Fastscan only. */
	u8 lowest_bit, part, next_part;
} __packed;

struct lss {
	struct vco_part part;
	struct vco_rx_filter requests;
	struct vco_tx_slot response;
	struct vco_dev_timer switch_rate, resume;
	bool configuring;
	/* How far each of the sequences has matched. */
	u8 select_step, identify_step, fastscan_part;
};

static void lss_respond(struct lss *lss, u8 command, u32 value)
{
	const struct lss_frame frame = { .command = command, .value = cpu_to_le32(value) };
	const struct vco_subject subject = { .is_response = true };

	if (!vco_fault_hits_on(&lss->part.dev->faults, VCO_FAULT_LSS_DROP, subject))
		vco_tx_slot_post(&lss->response, ID_RESPONSE, (const u8 *)&frame, sizeof(frame));
}

static __printf(3, 4) void lss_record(struct lss *lss, const char *name, const char *format, ...)
{
	struct vcanopen_event event = { .kind = VCANOPEN_EVENT_LSS };
	va_list args;

	strscpy_pad(event.name, name, sizeof(event.name));
	va_start(args, format);
	vsnprintf(event.value, sizeof(event.value), format, args);
	va_end(args);
	lss->part.dev->ops->record(lss->part.dev, &event);
}

static void lss_set_configuring(struct lss *lss, bool configuring)
{
	if (configuring != lss->configuring)
		lss_record(lss, "state", configuring ? "configuration" : "waiting");
	lss->configuring = configuring;
}

static u32 lss_identity(const struct lss *lss, enum vco_identity part)
{
	return vco_od_get(&lss->part.dev->od, VCO_OBJ_IDENTITY, part + 1, 0);
}

static bool lss_is_unconfigured(const struct lss *lss)
{
	const struct vco_addressing *address = &lss->part.dev->address;

	return address->active.node_id == VCO_NODE_ID_UNSET &&
	       address->pending.node_id == VCO_NODE_ID_UNSET;
}

static bool lss_resets_by_itself(const struct lss *lss)
{
	const struct vco_device *dev = lss->part.dev;
	const struct vco_addressing *address = &dev->address;

	if (address->pending.node_id == address->active.node_id)
		return false;
	/* With no node ID it hears no NMT command. */
	return dev->state == VCO_UNCONFIGURED ||
	       ((dev->quirks & VCO_QUIRK_LSS_AT_ONCE) && !address->id_object.in_force);
}

static void lss_switch_global(struct lss *lss, u8 mode)
{
	if (mode != MODE_WAITING && mode != MODE_CONFIGURATION)
		return;

	lss_set_configuring(lss, mode == MODE_CONFIGURATION);
	lss->select_step = 0;
	if (!lss->configuring && lss_resets_by_itself(lss))
		vco_reset_communication(lss->part.dev);
}

/* Follows a sequence of frames. Returns true when step @last has matched too. */
static bool lss_advance(u8 *progress, u8 step, u8 last, bool matches)
{
	bool good = matches && (!step || step == *progress);

	*progress = good && step != last ? step + 1 : 0;
	return good && step == last;
}

static void lss_switch_selective(struct lss *lss, u8 part, u32 value)
{
	if (lss_advance(&lss->select_step, part, VCO_SERIAL, value == lss_identity(lss, part))) {
		lss_set_configuring(lss, true);
		lss_respond(lss, SELECTED, 0);
	}
}

static bool lss_identity_fits(const struct lss *lss, u8 command, u32 value)
{
	switch (command) {
	case IDENTIFY_VENDOR:
		return lss_identity(lss, VCO_VENDOR) == value;
	case IDENTIFY_PRODUCT:
		return lss_identity(lss, VCO_PRODUCT) == value;
	case IDENTIFY_REVISION_LOW:
		return lss_identity(lss, VCO_REVISION) >= value;
	case IDENTIFY_REVISION_HIGH:
		return lss_identity(lss, VCO_REVISION) <= value;
	case IDENTIFY_SERIAL_LOW:
		return lss_identity(lss, VCO_SERIAL) >= value;
	default:
		return lss_identity(lss, VCO_SERIAL) <= value;
	}
}

static void lss_identify(struct lss *lss, u8 command, u32 value)
{
	if (lss_advance(&lss->identify_step, command - IDENTIFY_VENDOR,
			IDENTIFY_SERIAL_HIGH - IDENTIFY_VENDOR,
			lss_identity_fits(lss, command, value)))
		lss_respond(lss, IDENTIFIED, 0);
}

static void lss_fastscan(struct lss *lss, const struct lss_frame *request)
{
	if (request->lowest_bit == FASTSCAN_RESET) {
		lss->fastscan_part = VCO_VENDOR;
		lss_respond(lss, IDENTIFIED, 0);
		return;
	}

	if (request->lowest_bit >= BITS_PER_TYPE(request->value) ||
	    request->part != lss->fastscan_part || request->next_part >= VCO_IDENTITY_PARTS)
		return;
	if ((lss_identity(lss, request->part) ^ le32_to_cpu(request->value)) >> request->lowest_bit)
		return;

	lss->fastscan_part = request->next_part;
	lss_set_configuring(lss, !request->lowest_bit && request->next_part < request->part);
	lss_respond(lss, IDENTIFIED, 0);
}

static u8 lss_configure_node_id(struct lss *lss, u8 node_id)
{
	struct vco_addressing *address = &lss->part.dev->address;
	bool unsets = node_id == VCO_NODE_ID_UNSET &&
		      !(lss->part.dev->quirks & VCO_QUIRK_LSS_AT_ONCE);

	if (!node_id || (node_id > VCO_NODE_ID_MAX && !unsets))
		return RESULT_UNSUPPORTED;
	address->pending.node_id = node_id;
	address->id_object.in_force = false;
	lss_record(lss, "node_id", "%u", node_id);
	return RESULT_DONE;
}

static u8 lss_configure_bit_timing(struct lss *lss, u8 table, u8 code)
{
	struct vco_addressing *address = &lss->part.dev->address;
	u32 bitrate = vco_bitrate_of_code(address->lss_codes ?: vco_standard_bitrates, code);

	if (table != STANDARD_TABLE || !vco_bitrate_find(address->bitrates, bitrate))
		return RESULT_UNSUPPORTED;
	address->pending.bitrate = bitrate;
	address->bitrate_object.in_force = false;
	lss_record(lss, "bitrate", "%u", bitrate);
	return RESULT_DONE;
}

static u8 lss_store_configuration(struct lss *lss)
{
	struct vco_device *dev = lss->part.dev;

	if (vco_fault_hits(&dev->faults, VCO_FAULT_STORE_FAIL))
		return RESULT_MEDIA_ERROR;
	vco_address_store(dev);
	lss_record(lss, "store", "%u", dev->address.stored.node_id);
	return RESULT_DONE;
}

/* Silence for the delay, the switch, and silence for the delay again. */
static void lss_activate_bit_timing(struct lss *lss, u16 delay_ms)
{
	struct vco_device *dev = lss->part.dev;

	dev->silent = true;
	dev->ops->abort_frame(dev);
	vco_dev_timer_at(&lss->switch_rate, ktime_add_ms(vco_now(dev), delay_ms));
	vco_dev_timer_at(&lss->resume, ktime_add_ms(vco_now(dev), 2 * delay_ms));
}

static void lss_switch_rate(struct vco_timer *timer)
{
	struct lss *lss = container_of(timer, struct lss, switch_rate.base);
	struct vco_device *dev = lss->part.dev;

	dev->address.active.bitrate = dev->address.pending.bitrate;
	dev->ops->bitrate_changed(dev);
	lss_record(lss, "activate", "%u", dev->address.active.bitrate ?:
		   dev->ops->bus_bitrate(dev));
}

static void lss_resume(struct vco_timer *timer)
{
	struct vco_device *dev = container_of(timer, struct lss, resume.base)->part.dev;

	dev->silent = false;
	dev->ops->frame_ready(dev);
}

static void lss_serve_configuration(struct lss *lss, const struct lss_frame *request)
{
	struct vco_device *dev = lss->part.dev;
	u8 command = request->command;

	switch (command) {
	case CONFIGURE_NODE_ID:
		lss_respond(lss, command, lss_configure_node_id(lss, request->byte[0]));
		break;
	case CONFIGURE_BIT_TIMING:
		lss_respond(lss, command,
			    lss_configure_bit_timing(lss, request->byte[0], request->byte[1]));
		break;
	case ACTIVATE_BIT_TIMING:
		lss_activate_bit_timing(lss, le16_to_cpu(request->delay));
		break;
	case STORE_CONFIGURATION:
		lss_respond(lss, command, lss_store_configuration(lss));
		break;
	case INQUIRE_VENDOR ... INQUIRE_SERIAL:
		lss_respond(lss, command, lss_identity(lss, command - INQUIRE_VENDOR));
		break;
	case INQUIRE_NODE_ID:
		lss_respond(lss, command, vco_node_id(dev));
		break;
	}
}

static void lss_receive_request(struct vco_rx_filter *rx_filter, const struct can_frame *frame)
{
	const struct lss_frame *request = (const struct lss_frame *)frame->data;
	struct lss *lss = container_of(rx_filter, struct lss, requests);
	u32 value = le32_to_cpu(request->value);

	if (frame->len != sizeof(*request) ||
	    vco_fault_hits_on(&rx_filter->dev->faults, VCO_FAULT_LSS_DROP, (struct vco_subject){}))
		return;

	switch (request->command) {
	case SWITCH_GLOBAL:
		lss_switch_global(lss, request->byte[0]);
		break;
	case SELECT_VENDOR ... SELECT_SERIAL:
		if (!lss->configuring)
			lss_switch_selective(lss, request->command - SELECT_VENDOR, value);
		break;
	case IDENTIFY_VENDOR ... IDENTIFY_SERIAL_HIGH:
		lss_identify(lss, request->command, value);
		break;
	case IDENTIFY_UNCONFIGURED:
		if (lss_is_unconfigured(lss))
			lss_respond(lss, IDENTIFIED_UNCONFIGURED, 0);
		break;
	case FASTSCAN:
		if (!lss->configuring && lss_is_unconfigured(lss))
			lss_fastscan(lss, request);
		break;
	default:
		if (lss->configuring)
			lss_serve_configuration(lss, request);
	}
}

static void lss_restart(struct vco_part *part)
{
	struct lss *lss = container_of(part, struct lss, part);

	lss_set_configuring(lss, false);
	lss->select_step = 0;
	lss->identify_step = 0;
	lss->fastscan_part = VCO_VENDOR;
	vco_rx_filter_open(&lss->requests, ID_REQUEST);
}

int vco_lss_add(struct vco_device *dev)
{
	static const struct vco_part_ops ops = { .restart = lss_restart };
	struct lss *lss;

	if (!(dev->features & VCO_HAS_LSS))
		return 0;

	lss = vco_part_new(dev, struct lss, &ops);
	if (!lss)
		return -ENOMEM;
	vco_rx_filter_init(dev, &lss->requests, lss_receive_request);
	vco_tx_slot_init(dev, &lss->response, NULL);
	vco_dev_timer_init(dev, &lss->switch_rate, lss_switch_rate);
	vco_dev_timer_init(dev, &lss->resume, lss_resume);
	return 0;
}
