// SPDX-License-Identifier: GPL-2.0
/* The lanes of the timeline, with each node's NMT state, and the load of each bus. */

#include <sys/param.h>

#include "../../host/host.h"
#include "report.h"

#define BUCKET_MIN_NS	(100 * NSEC_PER_MSEC)
/* A TPDO may have been on its way when a command stopped its node. */
#define OVERTAKEN_NS	(50 * NSEC_PER_MSEC)

int64_t report_time_of(const struct report *report, const struct log_frame *frame)
{
	return MAX(report->has_times ? frame->time - report->origin : frame->elapsed, 0);
}

/* It makes one if there is none. */
struct lane *report_lane(struct report *report, const struct linter *linter, unsigned int id)
{
	struct lane **lane = &report->lanes_by_id[linter->number][id];

	if (!*lane) {
		*lane = must_zalloc(sizeof(**lane));
		**lane = (struct lane){
			linter->number, id, report->lane_count, linter->bench_nodes[id].name,
		};
		*APPEND(report->lanes, report->lane_count) = *lane;
	}
	return *lane;
}

static void load_add(struct load *load, int64_t time, unsigned int bits)
{
	size_t i;

	while (time / load->bucket_ns >= LOAD_BUCKETS) {
		for (i = 0; i < LOAD_BUCKETS; i++)
			load->bits[i] = 2 * i < LOAD_BUCKETS ?
					load->bits[2 * i] + load->bits[2 * i + 1] : 0;
		load->bucket_ns *= 2;
	}
	load->bits[time / load->bucket_ns] += bits;
}

void lanes_note_frame(struct report *report, const struct linter *linter,
		      const struct log_frame *frame)
{
	struct load **load = &report->loads[linter->number];
	unsigned int id;

	if (!*load) {
		*load = must_zalloc(sizeof(**load));
		(*load)->bucket_ns = BUCKET_MIN_NS;
		for (id = 0; id < NODE_IDS; id++)
			if (!id || linter->bench_nodes[id].name)
				report_lane(report, linter, id);
	}
	if (!(frame->frame.can_id & CAN_ERR_FLAG))
		load_add(*load, report_time_of(report, frame), host_frame_bits(&frame->frame));
}

static void lane_enter(struct lane *lane, uint8_t state, int64_t time)
{
	const char *name = nmt_state_text(state);

	if (!name || name == lane->state)
		return;
	lane->state = name;
	coverage_note_state(lane, state & ~GUARD_TOGGLE);
	line_add_moment(&lane->states, time);
	line_add_string(&lane->states, name);
}

/* The node is taken to obey, until a frame of its own says otherwise. */
static void lane_note_command(struct lane *lane, uint8_t command, int64_t time)
{
	if (!nmt_command_text(command))
		return;
	lane->last_command = time;
	lane_enter(lane, command == VCO_NMT_START ? STATE_OPERATIONAL :
			 command == VCO_NMT_STOP ? STATE_STOPPED :
			 command == VCO_NMT_ENTER_PRE_OPERATIONAL ? STATE_PRE_OPERATIONAL :
								    STATE_BOOT_UP, time);
}

void lanes_note_record(struct report *report, const struct linter *linter,
		       const struct record *record)
{
	struct lane *lane = report_lane(report, linter, record->node);
	struct lane **all = report->lanes_by_id[linter->number];
	int64_t time = report_time_of(report, record->at);
	uint8_t first = record->at->frame.data[0];
	unsigned int id;

	if (record->service == SERVICE_NMT) {
		for (id = 1; id < NODE_IDS; id++)
			if (all[id] && (!record->node || record->node == id))
				lane_note_command(all[id], first, time);
	} else if (record_is_boot_up(record)) {
		lane_enter(lane, STATE_BOOT_UP, time);
		lane_enter(lane, STATE_PRE_OPERATIONAL, time);
	} else if (!record->is_from_node) {
		return;
	} else if (record->service == SERVICE_HEARTBEAT || record->service == SERVICE_GUARD) {
		lane_enter(lane, first, time);
	} else if (record->service == SERVICE_TPDO &&
		   (!lane->last_command || time - lane->last_command > OVERTAKEN_NS)) {
		lane_enter(lane, STATE_OPERATIONAL, time);
	}
}

static void bus_to_json(const struct report *report, unsigned int bus, struct line *json)
{
	const struct linter *linter = report->review.linters[bus];
	const struct load *load = report->loads[bus];
	long bitrate = linter->plan ? linter->plan->bitrate : 0;
	int64_t bucket;

	bitrate = (long)report->review.bitrate ?: bitrate < 0 ? VCANOPEN_DEFAULT_BITRATE : bitrate;
	line_add(json, "{\"name\":");
	line_add_string(json, linter->bus);
	line_printf(json, "\"number\":%u,\"bitrate\":%ld,\"bucket\":", bus, bitrate);
	line_add_moment(json, load->bucket_ns);
	line_add(json, "\"bits\":[");
	for (bucket = 0; bucket <= report->duration / load->bucket_ns && bucket < LOAD_BUCKETS;
	     bucket++)
		line_add_count(json, load->bits[bucket]);
	line_close(json, "]},");
}

void lanes_to_json(const struct report *report, struct line *json)
{
	size_t i;

	line_add(json, "\"buses\":[");
	for (i = 0; i < LOG_BUSES_MAX; i++)
		if (report->loads[i])
			bus_to_json(report, i, json);
	line_close(json, "],\"lanes\":[");
	for (i = 0; i < report->lane_count; i++) {
		const struct lane *lane = report->lanes[i];

		line_printf(json, "{\"bus\":%u,\"id\":%u,\"name\":", lane->bus, lane->id);
		line_add_string(json, lane->name ?: "");
		line_add(json, "\"states\":[");
		line_add(json, lane->states.text ?: "");
		line_close(json, "]},");
	}
	line_close(json, "],");
}
