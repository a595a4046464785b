// SPDX-License-Identifier: GPL-2.0
/* One device with no bus behind it, whose frames and clock a test handles. */

#include "../core/base/compat.h"
#include "../core/canopen/od_table.h"
#include "rig.h"

static const struct vco_row objects[] = {
	VCO_VAR(0x1000, "Device type", U32, VCO_READABLE, 0x12345678),
	VCO_VAR(0x1001, "Error register", U8, VCO_READABLE, 0),
	VCO_VAR(0x1003, "Error history", U8, VCO_RW, 0),
	VCO_ELEMENTS(0x1003, 1, 2, "Error", U32, VCO_READABLE, 0),
	VCO_VAR(0x1005, "COB-ID SYNC", U32, VCO_RW, 0x80),
	VCO_TEXT(0x1008, "Device name", VCO_READABLE, "Test device"),
	VCO_VAR(0x100c, "Guard time", U16, VCO_RW, 0),
	VCO_VAR(0x100d, "Life time factor", U8, VCO_RW, 0),
	VCO_ARRAY(0x1010, 4, "Store", U32, VCO_RW, 1),
	VCO_ARRAY(0x1011, 4, "Restore", U32, VCO_RW, 1),
	VCO_VAR(0x1014, "COB-ID EMCY", U32, VCO_RW | VCO_PLUS_ID, 0x80),
	VCO_VAR(0x1015, "Inhibit time EMCY", U16, VCO_RW, 0),
	VCO_ARRAY(0x1016, 2, "Consumer heartbeat time", U32, VCO_RW, 0),
	VCO_VAR(0x1017, "Producer heartbeat time", U16, VCO_RW, 0),
	VCO_RECORD(0x1018, "Identity", 4),
	VCO_SUB(0x1018, 1, "Vendor-ID", U32, VCO_READABLE, 0x11),
	VCO_SUB(0x1018, 2, "Product code", U32, VCO_READABLE, 0x22),
	VCO_SUB(0x1018, 3, "Revision number", U32, VCO_READABLE, 0x33),
	VCO_SUB(0x1018, 4, "Serial number", U32, VCO_READABLE, 0x80000044),
	VCO_SUB(0x1201, 1, "COB-ID client to server", U32, VCO_RW, 0x6a5),
	VCO_SUB(0x1201, 2, "COB-ID server to client", U32, VCO_RW, 0x6b5),
	VCO_SUB(0x1400, 1, "COB-ID", U32, VCO_RW | VCO_PLUS_ID, 0x200),
	VCO_SUB(0x1400, 2, "Transmission type", U8, VCO_RW, 255),
	VCO_VAR(0x1600, "RPDO mapping", U8, VCO_RW, 1),
	VCO_ELEMENTS(0x1600, 1, 3, "Mapped object", U32, VCO_RW, 0x20010010),
	VCO_SUB(0x15ff, 1, "COB-ID", U32, VCO_RW, VCO_COB_INVALID),
	VCO_VAR(0x17ff, "RPDO mapping", U8, VCO_RW, 0),
	VCO_ELEMENTS(0x17ff, 1, RIG_FIELDS, "Mapped object", U32, VCO_RW, 0),
	VCO_SUB(0x19ff, 1, "COB-ID", U32, VCO_RW, VCO_COB_INVALID),
	VCO_VAR(0x1bff, "TPDO mapping", U8, VCO_RW, 0),
	VCO_ELEMENTS(0x1bff, 1, RIG_FIELDS, "Mapped object", U32, VCO_RW, 0),
	VCO_SUB(0x1800, 1, "COB-ID", U32, VCO_RW | VCO_PLUS_ID, 0x180),
	VCO_SUB(0x1800, 2, "Transmission type", U8, VCO_RW, 255),
	VCO_SUB(0x1800, 3, "Inhibit time", U16, VCO_RW, 0),
	VCO_SUB(0x1800, 5, "Event timer", U16, VCO_RW, 0),
	VCO_VAR(0x1a00, "TPDO mapping", U8, VCO_RW, 1),
	VCO_ELEMENTS(0x1a00, 1, 3, "Mapped object", U32, VCO_RW, 0x60000108),
	VCO_TEXT(0x2000, "Text", VCO_RW, "0123456789"),
	VCO_VAR(0x2001, "Level", I16, VCO_RW | VCO_RPDO, 0, .min = 0xff9c, .max = 100),
	VCO_VAR(0x2002, "Secret", U8, VCO_WRITABLE, 0),
	VCO_VAR(0x2003, "Count", U32, VCO_RW | VCO_TPDO | VCO_RPDO, 0),
	VCO_ARRAY(0x2005, RIG_FIELDS, "Field", U64, VCO_RW | VCO_TPDO | VCO_RPDO, 0),
	VCO_ARRAY(0x6000, 2, "Input", U8, VCO_RW | VCO_TPDO, 0),
	{}
};

static const struct vco_entry domain = {
	.index = 0x2004, .type = VCO_DOMAIN, .flags = VCO_RW, .size = RIG_DOMAIN_SIZE,
};

static bool rig_hears(struct vco_device *dev)
{
	return true;
}

static void rig_frame_ready(struct vco_device *dev)
{
	struct rig *rig = container_of(dev, struct rig, dev);

	while (vco_device_take_frame(dev, &rig->frames[rig->sent % RIG_FRAMES]))
		rig->sent++;
}

static void rig_ignore(struct vco_device *dev)
{
}

static void rig_record(struct vco_device *dev, const struct vcanopen_event *event)
{
}

static const struct vco_device_ops rig_ops = {
	.hears = rig_hears,
	.frame_ready = rig_frame_ready,
	.abort_frame = rig_ignore,
	.bitrate_changed = rig_ignore,
	.state_changed = rig_ignore,
	.record = rig_record,
};

/* @describe adds further objects, unless it is NULL. */
int rig_init_with(struct kunit *test, int (*describe)(struct vco_od *od))
{
	struct rig *rig = kunit_kzalloc(test, sizeof(*rig), GFP_KERNEL);
	struct vco_device *dev;

	KUNIT_ASSERT_NOT_NULL(test, rig);
	dev = &rig->dev;
	vco_timer_queue_init(&rig->timer_queue);
	vco_router_init(&rig->router, &rig->timer_queue);
	vco_device_init(dev, &rig_ops, &rig->timer_queue, &rig->router);
	test->priv = rig;

	dev->features = VCO_HAS_LSS;
	dev->dummies = VCO_BYTE_DUMMIES;
	vco_address_create(dev, (struct vco_address){ .node_id = 5, .bitrate = 500000 });
	KUNIT_ASSERT_EQ(test, vco_od_add_rows(&dev->od, objects, 0), 0);
	KUNIT_ASSERT_EQ(test, vco_od_add_rows(&dev->od, vco_default_sdo_server, 0), 0);
	KUNIT_ASSERT_EQ(test, vco_od_add(&dev->od, &domain, "", 0), 0);
	if (describe)
		KUNIT_ASSERT_EQ(test, describe(&dev->od), 0);
	KUNIT_ASSERT_EQ(test, vco_device_add_services(dev), 0);
	vco_error_init(dev, &rig->errors[0], 0x3100, 0x04);
	vco_error_init(dev, &rig->errors[1], 0x4200, 0x08);

	vco_power_on(dev);
	EXPECT_SENT("705#00");
	return 0;
}

int rig_init(struct kunit *test)
{
	return rig_init_with(test, NULL);
}

void rig_exit(struct kunit *test)
{
	struct rig *rig = test->priv;

	if (!rig)
		return;
	vco_power_off(&rig->dev);
	KUNIT_EXPECT_EQ(test, vco_timer_queue_next(&rig->timer_queue), KTIME_MAX);
	vco_device_free(&rig->dev);
}

struct can_frame rig_parse(struct kunit *test, const char *text)
{
	const char *data = strchr(text, '#') + 1;
	struct can_frame frame = {};

	if (sscanf(text, "%x#", &frame.can_id) != 1)
		KUNIT_FAIL(test, "bad frame %s", text);
	if (data - text > strlen("7FF#"))
		frame.can_id |= CAN_EFF_FLAG;
	if (*data == 'R') {
		frame.can_id |= CAN_RTR_FLAG;
	} else {
		frame.len = strlen(data) / 2;
		KUNIT_ASSERT_LE(test, frame.len, CAN_MAX_DLEN);
		KUNIT_ASSERT_EQ(test, hex2bin(frame.data, data, frame.len), 0);
	}
	return frame;
}

void rig_wait_us(struct kunit *test, u32 microseconds)
{
	struct rig *rig = test->priv;

	vco_timer_queue_run(&rig->timer_queue, ktime_add_us(rig->timer_queue.now, microseconds),
			    UINT_MAX);
}

void rig_send(struct kunit *test, const char *text)
{
	struct can_frame frame = rig_parse(test, text);

	vco_router_deliver(rig_device(test)->router, &frame);
	rig_wait_us(test, 0);
}

const char *rig_sent(struct kunit *test)
{
	struct rig *rig = test->priv;
	char *text, *end;
	unsigned int i;

	rig_wait_us(test, 0);
	if (rig->sent == rig->seen)
		return "";

	text = kunit_kzalloc(test, RIG_FRAMES * RIG_FRAME_TEXT_SIZE, GFP_KERNEL);
	end = text;
	KUNIT_ASSERT_NOT_NULL(test, text);
	KUNIT_ASSERT_LT(test, rig->sent - rig->seen, RIG_FRAMES);
	while (rig->seen != rig->sent) {
		const struct can_frame *frame = &rig->frames[rig->seen++ % RIG_FRAMES];

		end += sprintf(end, "%s%0*X#", end == text ? "" : " ",
			       frame->can_id & CAN_EFF_FLAG ? 8 : 3, frame->can_id & CAN_EFF_MASK);
		for (i = 0; i < frame->len; i++)
			end = hex_byte_pack_upper(end, frame->data[i]);
	}
	return text;
}

u32 rig_write(struct kunit *test, u16 index, u8 sub, u32 value)
{
	struct rig *rig = test->priv;
	struct can_frame request = {
		.can_id = 0x600 + vco_node_id(&rig->dev), .len = 8, .data = { 0x22, 0, 0, sub },
	};
	const struct can_frame *response = &rig->frames[rig->sent % RIG_FRAMES];

	EXPECT_SENT("");
	put_unaligned_le16(index, &request.data[1]);
	put_unaligned_le32(value, &request.data[4]);
	vco_router_deliver(&rig->router, &request);
	vco_jobs_finish(&rig->timer_queue);
	KUNIT_ASSERT_NE(test, rig->seen++, rig->sent);
	KUNIT_ASSERT_EQ(test, response->can_id, request.can_id - 0x80);
	return response->data[0] == 0x60 ? 0 : get_unaligned_le32(&response->data[4]);
}

u64 rig_value(struct kunit *test, u16 index, u8 sub)
{
	return vco_od_get(&rig_device(test)->od, index, sub, U64_MAX);
}
