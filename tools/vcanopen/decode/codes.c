// SPDX-License-Identifier: GPL-2.0
/* What the codes of CiA 301 and CiA 402 mean. */

#include "decoder.h"

/* A code has the text of the first row whose bits it shares. */
struct code {
	uint32_t value, mask;
	const char *text;
};

#define IS(value, text)		{ value, UINT32_MAX, text }
#define CLASS(value, text)	{ value, 0xf000, text }
#define GROUP(value, text)	{ value, 0xff00, text }

const char *const service_names[SERVICES] = {
	[SERVICE_OTHER] = "other", [SERVICE_NMT] = "nmt", [SERVICE_SYNC] = "sync",
	[SERVICE_TIME] = "time", [SERVICE_EMCY] = "emcy", [SERVICE_TPDO] = "tpdo",
	[SERVICE_RPDO] = "rpdo", [SERVICE_SDO] = "sdo", [SERVICE_HEARTBEAT] = "heartbeat",
	[SERVICE_GUARD] = "guard", [SERVICE_LSS] = "lss", [SERVICE_ERROR] = "error",
};

static const char *codes_find(const struct code *codes, uint32_t value)
{
	while (codes->text && (value & codes->mask) != codes->value)
		codes++;
	return codes->text;
}

static const struct code aborts[] = {
	IS(VCO_ABORT_TOGGLE, "toggle bit not alternated"),
	IS(VCO_ABORT_TIMEOUT, "timed out"),
	IS(VCO_ABORT_COMMAND, "unknown command specifier"),
	IS(VCO_ABORT_BLOCK_SIZE, "invalid block size"),
	IS(VCO_ABORT_SEQUENCE, "invalid sequence number"),
	IS(VCO_ABORT_CRC, "CRC error"),
	IS(0x05040005, "out of memory"),
	IS(VCO_ABORT_UNSUPPORTED, "unsupported access"),
	IS(VCO_ABORT_WRITE_ONLY, "the object is write-only"),
	IS(VCO_ABORT_READ_ONLY, "the object is read-only"),
	IS(VCO_ABORT_NO_OBJECT, "the object does not exist"),
	IS(VCO_ABORT_NOT_MAPPABLE, "the object cannot be mapped"),
	IS(VCO_ABORT_PDO_LENGTH, "the mapping is too long for a PDO"),
	IS(VCO_ABORT_INCOMPATIBLE, "incompatible parameters"),
	IS(0x06040047, "internal incompatibility"),
	IS(VCO_ABORT_HARDWARE, "hardware error"),
	IS(0x06070010, "the length does not match"),
	IS(VCO_ABORT_TOO_LONG, "the length is too high"),
	IS(VCO_ABORT_TOO_SHORT, "the length is too low"),
	IS(VCO_ABORT_NO_SUB, "the sub-index does not exist"),
	IS(VCO_ABORT_VALUE, "invalid value"),
	IS(VCO_ABORT_TOO_HIGH, "the value is too high"),
	IS(VCO_ABORT_TOO_LOW, "the value is too low"),
	IS(0x06090036, "the maximum is below the minimum"),
	IS(0x060a0023, "no SDO connection is available"),
	IS(VCO_ABORT_GENERAL, "general error"),
	IS(VCO_ABORT_NOT_STORED, "the data cannot be transferred or stored"),
	IS(0x08000021, "not possible under local control"),
	IS(VCO_ABORT_STATE, "not possible in the present state of the device"),
	IS(0x08000023, "there is no object dictionary"),
	IS(VCO_ABORT_NO_DATA, "no data available"),
	{}
};

const char *abort_text(uint32_t code)
{
	return codes_find(aborts, code);
}

/* Those of CiA 301 in turn, and then 0. */
uint32_t abort_code_at(size_t place)
{
	return aborts[place].value;
}

const char *emcy_text(uint16_t code)
{
	static const struct code codes[] = {
		IS(0x2310, "continuous overcurrent"), IS(0x2320, "short circuit"),
		IS(0x3210, "overvoltage inside the device"),
		IS(0x3220, "undervoltage inside the device"), IS(0x8110, "CAN overrun"),
		IS(0x8120, "CAN error-passive"),
		IS(VCO_EMCY_MASTER_LOST, "life guard or heartbeat error"),
		IS(VCO_EMCY_BUS_OFF_ENDED, "recovered from bus-off"), IS(0x8150,
									 "CAN-ID collision"),
		IS(VCO_EMCY_PDO_SHORT, "PDO too short"), IS(VCO_EMCY_PDO_LONG, "PDO too long"),
		IS(VCO_EMCY_MPDO_DESTINATION, "no destination for an MPDO"),
		IS(VCO_EMCY_SYNC_LENGTH, "unexpected length of SYNC"),
		IS(VCO_EMCY_RPDO_LATE, "RPDO timeout"), IS(0x8611, "following error"),
		GROUP(0x0000, "error reset"), GROUP(0x2100, "current at the input"),
		GROUP(0x2200, "current inside the device"), GROUP(0x2300, "current at the output"),
		GROUP(0x3100, "mains voltage"), GROUP(0x3200, "voltage inside the device"),
		GROUP(0x3300, "output voltage"), GROUP(0x4100, "ambient temperature"),
		GROUP(0x4200, "device temperature"), GROUP(0x6100, "internal software"),
		GROUP(0x6200, "user software"), GROUP(0x6300, "data set"),
		GROUP(0x8100, "communication"), GROUP(0x8200, "protocol error"),
		GROUP(0xff00, "device-specific"), CLASS(0x1000, "generic error"),
		CLASS(0x2000, "current"), CLASS(0x3000, "voltage"), CLASS(0x4000, "temperature"),
		CLASS(0x5000, "device hardware"), CLASS(0x6000, "device software"),
		CLASS(0x7000, "additional modules"), CLASS(0x8000, "monitoring"),
		CLASS(0x9000, "external error"), CLASS(0xf000, "additional functions"), {}
	};

	return codes_find(codes, code);
}

const char *nmt_command_text(uint8_t command)
{
	static const struct code codes[] = {
		IS(VCO_NMT_START, "start"), IS(VCO_NMT_STOP, "stop"),
		IS(VCO_NMT_ENTER_PRE_OPERATIONAL, "enter pre-operational"),
		IS(VCO_NMT_RESET_NODE, "reset node"),
		IS(VCO_NMT_RESET_COMMUNICATION, "reset communication"), {}
	};

	return codes_find(codes, command);
}

const char *nmt_state_text(uint8_t state)
{
	static const struct code codes[] = {
		IS(STATE_BOOT_UP, "boot-up"), IS(STATE_STOPPED, "stopped"),
		IS(STATE_OPERATIONAL, "operational"), IS(STATE_PRE_OPERATIONAL,
							 "pre-operational"), {}
	};

	return codes_find(codes, state & ~GUARD_TOGGLE);
}

const char *controlword_text(uint16_t word)
{
	static const struct code codes[] = {
		{ 0x80, 0x80, "fault reset" }, { 0x00, 0x02, "disable voltage" },
		{ 0x02, 0x06, "quick stop" }, { 0x06, 0x07, "shutdown" }, { 0x07, 0x0f,
									    "switch on" },
		{ 0x0f, 0x0f, "enable operation" }, {}
	};

	return codes_find(codes, word);
}

const char *statusword_text(uint16_t word)
{
	static const struct code codes[] = {
		{ 0x00, 0x4f, "not ready to switch on" }, { 0x40, 0x4f, "switch on disabled" },
		{ 0x21, 0x6f, "ready to switch on" }, { 0x23, 0x6f, "switched on" },
		{ 0x27, 0x6f, "operation enabled" }, { 0x07, 0x6f, "quick stop active" },
		{ 0x0f, 0x4f, "fault reaction active" }, { 0x08, 0x4f, "fault" }, {}
	};

	return codes_find(codes, word);
}

const char *drive_mode_text(int8_t mode)
{
	static const struct code codes[] = {
		IS(0, "no mode"), IS(1, "profile position"), IS(2, "velocity"),
		IS(3, "profile velocity"), IS(4, "profile torque"), IS(6, "homing"),
		IS(7, "interpolated position"), IS(8, "cyclic position"), IS(9, "cyclic velocity"),
		IS(10, "cyclic torque"), {}
	};

	return codes_find(codes, mode);
}
