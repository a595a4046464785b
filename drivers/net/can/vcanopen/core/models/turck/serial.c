// SPDX-License-Identifier: GPL-2.0
/* RS232 and RS485/422 modules: the line, its two buffers, and the handshake with the master. */

#include <linux/bitfield.h>
#include <linux/kfifo.h>
#include <linux/math64.h>
#include <linux/string.h>

#include "../../signals/byte_signal.h"
#include "turck.h"

#define OBJ_PARAMETERS		0x5600

#define BIT_RATE		GENMASK(3, 0)
#define HALF_DUPLEX		BIT(4)
#define WIDE_CONTROL		BIT(6)	/* the second byte of a segment is no data */
#define DIAGNOSTICS_BLOCKED	BIT(7)
#define TWO_STOP_BITS		BIT(8)
#define PARITY			GENMASK(10, 9)
#define EIGHT_DATA_BITS		BIT(11)
#define FLOW_CONTROL		GENMASK(13, 12)
#define XON			GENMASK(23, 16)
#define XOFF			GENMASK(31, 24)
/* 9600 bit/s, seven data bits, odd parity, two stop bits. */
#define PARAMETERS_INITIAL	0x13110306

enum flow { FLOW_NONE, FLOW_SOFTWARE, FLOW_HARDWARE, FLOW_RESERVED };

/* The first byte of a segment, either way. */
#define SEGMENT_SIZE		8
#define STATUS			BIT(7)
#define ACKNOWLEDGED		GENMASK(6, 5)
#define COUNTER			GENMASK(4, 3)
#define LENGTH			GENMASK(2, 0)
/* The second, from the master. */
#define FLUSH_TO_SEND		BIT(0)
#define FLUSH_RECEIVED		BIT(1)

#define RECEIVE_BUFFER		128
#define SEND_BUFFER		64
#define STOP_PEER_AT		96
#define RESUME_PEER_AT		32

/* In the order of their bits in the diagnosis, from FIRST_DIAGNOSIS_BIT up. */
enum cause { BAD_PARAMETER, BAD_HARDWARE, BAD_HANDSHAKE, BAD_FRAME, OVERFLOW, CAUSES };
#define FIRST_DIAGNOSIS_BIT	3
static const u8 emcy_details[CAUSES] = { 0x08, 0x10, 0x20, 0x30, 0x40 };

enum fault { FAULT_OK, FAULT_HARDWARE, FAULT_HANDSHAKE, FAULT_FRAME };

static const u32 bit_rates[BIT_RATE + 1] = {
	0, 300, 600, 1200, 2400, 4800, 9600, 14400, 19200, 28800, 38400, 57600, 115200,
};

const struct vco_row turck_serial_objects[] = {
	VCO_PER_CHANNEL(OBJ_PARAMETERS, "Serial parameters", U32, VCO_RW, PARAMETERS_INITIAL),
	VCO_PER_CHANNEL(TURCK_OBJ_RECEIVED, "Serial received data", U64, VCO_READABLE | VCO_TPDO,
			0),
	VCO_PER_CHANNEL(TURCK_OBJ_TO_SEND, "Serial data to send", U64, VCO_RW | VCO_RPDO, 0),
	{}
};

/* One direction of the line. */
struct wire {
	bool is_busy;
	ktime_t done_at;		/* of the character on it */
};

struct serial {
	struct turck_unit unit;
	u8 *to_master, *diagnosis;
	const u8 *from_master, *parameters;
	struct vco_byte_signal coming, sent;
	struct vco_signal fault, cts, rts;
	struct vco_error errors[CAUSES];
	DECLARE_KFIFO(received, u8, RECEIVE_BUFFER);
	DECLARE_KFIFO(to_send, u8, SEND_BUFFER);

	/* A reset clears the rest. */
	struct wire in, out;
	u8 received_count, accepted_count;
	bool master_was_ready, is_disturbed, has_overflowed;
	bool stops_peer, is_stopped;
};

static u32 serial_settings(const struct serial *serial)
{
	return get_unaligned_le32(serial->parameters);
}

static enum flow serial_flow_of(const struct serial *serial)
{
	return FIELD_GET(FLOW_CONTROL, serial_settings(serial));
}

/* RS422 has no wires for a handshake, and RS485 cannot talk while it listens. */
static bool serial_has_sound_settings(const struct serial *serial)
{
	enum flow most = serial->unit.slot->product->kind == TURCK_KIND_RS232 ? FLOW_HARDWARE :
			 serial_settings(serial) & HALF_DUPLEX ? FLOW_NONE : FLOW_SOFTWARE;

	return bit_rates[serial_settings(serial) & BIT_RATE] && serial_flow_of(serial) <= most &&
	       FIELD_GET(PARITY, serial_settings(serial)) != FIELD_MAX(PARITY);
}

static unsigned int serial_data_bits(const struct serial *serial)
{
	return serial_settings(serial) & EIGHT_DATA_BITS ? 8 : 7;
}

static ktime_t serial_character_time(const struct serial *serial)
{
	unsigned int bits = 1 + serial_data_bits(serial) + !!(serial_settings(serial) & PARITY) +
			    (serial_settings(serial) & TWO_STOP_BITS ? 2 : 1);

	return div_u64((u64)bits * NSEC_PER_SEC, bit_rates[serial_settings(serial) & BIT_RATE]);
}

/* Returns whether a character has crossed. If @is_ready, one is or goes on its way. */
static bool serial_crosses(struct serial *serial, struct wire *wire, bool is_ready)
{
	ktime_t now = turck_now(&serial->unit);

	if (!wire->is_busy)
		wire->done_at = now + serial_character_time(serial);
	wire->is_busy = is_ready;
	if (!is_ready || wire->done_at > now)
		return false;
	wire->done_at += serial_character_time(serial);
	return true;
}

/* The master sees the buffers once a cycle, so a fast line needs no more updates than that. */
static void serial_await(struct serial *serial, const struct wire *wire)
{
	ktime_t next_cycle = turck_now(&serial->unit) + TURCK_CYCLE_NS;

	if (wire->is_busy)
		turck_update_at(serial->unit.slot, max(wire->done_at, next_cycle));
}

static void serial_pace_peer(struct serial *serial)
{
	unsigned int level = kfifo_len(&serial->received);
	bool stops = serial_flow_of(serial) != FLOW_NONE &&
		     (serial->stops_peer ? level > RESUME_PEER_AT : level >= STOP_PEER_AT);

	if (stops != serial->stops_peer && serial_flow_of(serial) == FLOW_SOFTWARE)
		vco_bytes_append(&serial->sent, stops ? FIELD_GET(XOFF, serial_settings(serial)) :
							FIELD_GET(XON, serial_settings(serial)));
	serial->stops_peer = stops;
}

static void serial_receive(struct serial *serial, u8 character)
{
	bool is_xoff = character == FIELD_GET(XOFF, serial_settings(serial));

	if (serial->fault.value == FAULT_FRAME)
		return;
	if (serial_flow_of(serial) == FLOW_SOFTWARE &&
	    (is_xoff || character == FIELD_GET(XON, serial_settings(serial))))
		serial->is_stopped = is_xoff;
	else if (!kfifo_put(&serial->received, character))
		serial->has_overflowed = true;
	serial_pace_peer(serial);
}

static bool serial_peer_sends(const struct serial *serial)
{
	return serial->coming.length &&
	       (!serial->stops_peer || serial->fault.value == FAULT_HANDSHAKE);
}

static bool serial_can_send(const struct serial *serial)
{
	if (kfifo_is_empty(&serial->to_send))
		return false;
	return serial_flow_of(serial) == FLOW_HARDWARE ? serial->cts.value :
	       serial_flow_of(serial) == FLOW_NONE || !serial->is_stopped;
}

static void serial_run_line(struct serial *serial)
{
	u8 mask = BIT(serial_data_bits(serial)) - 1, character;

	while (serial_crosses(serial, &serial->in, serial_peer_sends(serial)))
		serial_receive(serial, vco_bytes_shift(&serial->coming) & mask);
	while (serial_crosses(serial, &serial->out, serial_can_send(serial)) &&
	       kfifo_get(&serial->to_send, &character))
		vco_bytes_append(&serial->sent, character & mask);
	serial_await(serial, &serial->in);
	serial_await(serial, &serial->out);
}

static unsigned int serial_header_size(const struct serial *serial)
{
	return serial_settings(serial) & WIDE_CONTROL ? 2 : 1;
}

/* A segment is acknowledged only once the buffer has room for it. */
static void serial_take_segment(struct serial *serial)
{
	u8 control = *serial->from_master, header = serial_header_size(serial);
	unsigned int length = min_t(unsigned int, control & LENGTH, SEGMENT_SIZE - header);

	if (FIELD_GET(COUNTER, control) == serial->accepted_count ||
	    kfifo_avail(&serial->to_send) < length)
		return;
	kfifo_in(&serial->to_send, serial->from_master + header, length);
	serial->accepted_count = FIELD_GET(COUNTER, control);
}

static void serial_offer_segment(struct serial *serial)
{
	unsigned int header = serial_header_size(serial), length;

	if (FIELD_GET(ACKNOWLEDGED, *serial->from_master) != serial->received_count ||
	    kfifo_is_empty(&serial->received))
		return;
	memset(serial->to_master, 0, SEGMENT_SIZE);
	length = kfifo_out(&serial->received, serial->to_master + header, SEGMENT_SIZE - header);
	*serial->to_master = length;
	serial->received_count = (serial->received_count + 1) & FIELD_MAX(COUNTER);
}

/* While the master's first bit is 0 it can only flush. That bit's fall ends a disturbance. */
static void serial_serve_master(struct serial *serial)
{
	bool is_ready = *serial->from_master & STATUS;
	u8 flushes = serial_settings(serial) & WIDE_CONTROL ? serial->from_master[1] : 0;

	if (is_ready) {
		serial_take_segment(serial);
		serial_offer_segment(serial);
	} else if (serial->master_was_ready) {
		serial->is_disturbed = false;
		serial->has_overflowed = false;
	}
	if (!is_ready && (flushes & FLUSH_TO_SEND))
		kfifo_reset(&serial->to_send);
	if (!is_ready && (flushes & FLUSH_RECEIVED))
		kfifo_reset(&serial->received);
	serial->master_was_ready = is_ready;
	serial_pace_peer(serial);
}

static void serial_show_status(struct serial *serial)
{
	u8 causes = turck_flag(!serial_has_sound_settings(serial), BIT(BAD_PARAMETER)) |
		      turck_flag(serial->fault.value, BIT(BAD_PARAMETER + serial->fault.value)) |
		      turck_flag(serial->has_overflowed, BIT(OVERFLOW));
	u8 reported = serial_settings(serial) & DIAGNOSTICS_BLOCKED ? 0 : causes;
	enum cause cause;

	serial->is_disturbed |= causes;
	*serial->to_master = (*serial->to_master & LENGTH) |
			     turck_flag(!serial->is_disturbed, STATUS) |
			     FIELD_PREP(ACKNOWLEDGED, serial->accepted_count) |
			     FIELD_PREP(COUNTER, serial->received_count);
	if (serial_settings(serial) & WIDE_CONTROL)
		serial->to_master[1] = causes << FIRST_DIAGNOSIS_BIT;

	*serial->diagnosis = reported << FIRST_DIAGNOSIS_BIT;
	for (cause = 0; cause < CAUSES; cause++)
		turck_unit_report(&serial->unit, &serial->errors[cause],
				  turck_flag(reported & BIT(cause), TURCK_EMCY_MODULE), 1,
				  emcy_details[cause]);
}

static void serial_update(struct turck_unit *unit)
{
	struct serial *serial = container_of(unit, struct serial, unit);
	bool works = unit->slot->is_live && serial_has_sound_settings(serial) &&
		     serial->fault.value != FAULT_HARDWARE;

	/* Twice, since what the master gives or takes may start the line. */
	if (works)
		serial_run_line(serial);
	serial_serve_master(serial);
	if (works) {
		serial_run_line(serial);
	} else {
		serial->in.is_busy = false;
		serial->out.is_busy = false;
	}
	vco_signal_drive(&serial->rts, works && !serial->stops_peer);
	serial_show_status(serial);
}

static void serial_reset(struct turck_unit *unit)
{
	struct serial *serial = container_of(unit, struct serial, unit);

	memset_startat(serial, 0, in);
	kfifo_reset(&serial->received);
	kfifo_reset(&serial->to_send);
}

static int serial_feed(struct vco_byte_signal *coming, const u8 *data, unsigned int length,
		       struct vco_errtext *errtext)
{
	if (length > sizeof(coming->data) - coming->length)
		return vco_errtext_set(errtext, -ENOSPC,
				       "%zu bytes at most can wait for the line; %u do",
				       sizeof(coming->data), coming->length);
	memcpy(coming->data + coming->length, data, length);
	coming->length += length;
	return 0;
}

int turck_serial_attach(struct turck_slot *slot, struct vco_build *build)
{
	static const char *const faults[] = { "ok", "hardware", "handshake", "frame", NULL };
	static const struct vco_signal_type fault = { .kind = VCO_SIGNAL_WORD, .words = faults };
	static const struct turck_unit_ops ops = { .update = serial_update, .reset = serial_reset };
	struct serial *serial = turck_unit_new(slot, struct serial, &ops, 0);
	enum cause cause;

	if (!serial)
		return -ENOMEM;
	INIT_KFIFO(serial->received);
	INIT_KFIFO(serial->to_send);
	serial->to_master = turck_show(&serial->unit, TURCK_INPUT, TURCK_SERIAL,
				       TURCK_OBJ_RECEIVED);
	serial->from_master = turck_show(&serial->unit, TURCK_OUTPUT, TURCK_SERIAL,
					 TURCK_OBJ_TO_SEND);
	serial->parameters = turck_show(&serial->unit, TURCK_PARAMETERS, TURCK_SERIAL,
					OBJ_PARAMETERS);
	serial->diagnosis = turck_reserve(slot, TURCK_DIAGNOSIS, sizeof(u8));
	for (cause = 0; cause < CAUSES; cause++)
		vco_error_init(build->dev, &serial->errors[cause], 0, 0);

	serial->coming.take = serial_feed;
	turck_signal_add(build, slot, &serial->coming.signal, &vco_bytes_type, true, "receive", 0);
	turck_signal_add(build, slot, &serial->sent.signal, &vco_bytes_type, false, "sent", 0);
	turck_signal_add(build, slot, &serial->fault, &fault, true, "fault", 1);
	if (slot->product->kind == TURCK_KIND_RS232) {
		serial->cts.value = true;
		turck_signal_add(build, slot, &serial->cts, &vco_bit_type, true, "cts", 0);
		turck_signal_add(build, slot, &serial->rts, &vco_bit_type, false, "rts", 0);
	}
	return 0;
}
