// SPDX-License-Identifier: GPL-2.0
/* The frames of LSS (CiA 305) in words. */

#include "print.h"

enum argument { NOTHING, BYTE, NUMBER, STATE, BIT_TIMING, DELAY, RESULT, FASTSCAN };

#define FASTSCAN_BIT_AT		5
#define FASTSCAN_PART_AT	6

static const struct lss_service {
	uint8_t specifier;
	const char *name;
	enum argument of_request, of_response;
} services[] = {
	{ 0x04, "switch state global", STATE },
	{ 0x11, "configure node ID", BYTE, RESULT },
	{ 0x13, "configure bit timing", BIT_TIMING, RESULT },
	{ 0x15, "activate bit timing", DELAY },
	{ 0x17, "store configuration", NOTHING, RESULT },
	{ 0x40, "select vendor-ID", NUMBER },
	{ 0x41, "select product code", NUMBER },
	{ 0x42, "select revision number", NUMBER },
	{ 0x43, "select serial number", NUMBER },
	{ 0x44, "selected" },
	{ 0x46, "identify vendor-ID", NUMBER },
	{ 0x47, "identify product code", NUMBER },
	{ 0x48, "identify revision number from", NUMBER },
	{ 0x49, "identify revision number to", NUMBER },
	{ 0x4a, "identify serial number from", NUMBER },
	{ 0x4b, "identify serial number to", NUMBER },
	{ 0x4c, "identify nodes with no ID" },
	{ 0x4f, "identified" },
	{ 0x50, "a node has no ID" },
	{ 0x51, "fastscan", FASTSCAN },
	{ 0x5a, "inquire vendor-ID", NOTHING, NUMBER },
	{ 0x5b, "inquire product code", NOTHING, NUMBER },
	{ 0x5c, "inquire revision number", NOTHING, NUMBER },
	{ 0x5d, "inquire serial number", NOTHING, NUMBER },
	{ 0x5e, "inquire node ID", NOTHING, BYTE },
};

static void lss_describe_argument(struct line *line, enum argument argument, const uint8_t *data)
{
	if (argument == BYTE)
		line_printf(line, " %u", data[1]);
	if (argument == NUMBER || argument == FASTSCAN)
		line_printf(line, " 0x%08X", (uint32_t)number_in(data + 1, sizeof(uint32_t)));
	if (argument == FASTSCAN)
		line_printf(line, ", bit %u of part %u", data[FASTSCAN_BIT_AT],
			    data[FASTSCAN_PART_AT]);
	if (argument == STATE)
		line_add(line, data[1] ? " to configuration" : " to waiting");
	if (argument == DELAY)
		line_printf(line, " after %u ms", (uint16_t)number_in(data + 1, sizeof(uint16_t)));
	if (argument == RESULT && data[1])
		line_printf(line, " fails with error %u", data[1]);
	else if (argument == RESULT)
		line_add(line, " is done");
	if (argument == BIT_TIMING && !data[1] && data[2] < BITRATE_CODES &&
	    bitrate_of_code[data[2]])
		line_printf(line, " %u kbit/s", bitrate_of_code[data[2]]);
	else if (argument == BIT_TIMING)
		line_printf(line, " %u of table %u", data[2], data[1]);
}

void describe_lss(struct line *line, const struct can_frame *frame)
{
	bool is_response = frame->can_id == ID_LSS_RESPONSE;
	const struct lss_service *service;

	line_add(line, is_response ? "LSS answer: " : "LSS ");
	for (service = services; service < services + ARRAY_SIZE(services); service++) {
		if (service->specifier != frame->data[0])
			continue;
		line_add(line, service->name);
		lss_describe_argument(line,
				      is_response ? service->of_response : service->of_request,
				      frame->data);
		return;
	}
	line_add_data(line, frame->data, frame->len, true);
}
