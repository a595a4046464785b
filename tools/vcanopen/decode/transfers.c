// SPDX-License-Identifier: GPL-2.0
/*
 * Puts the frames of each SDO transfer together. A log may start in the middle of one, and may
 * lack any frame, so no state waits for a frame that it must have.
 */

#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "decoder.h"
#include "sdo.h"

#define DATA_MAX	VCANOPEN_VALUES_MAX
#define KEPT_ROOM_MAX	4096
/* After this long, a client that was sending a block has started something new. */
#define BLOCK_PAUSE_NS	NSEC_PER_SEC
#define ABORT_BYTE	(SDO_ABORT << SDO_SPECIFIER_SHIFT)

enum phase {
	IDLE,
	INITIATED,	/* the request is out */
	SEGMENTS,
	BLOCK_AWAITS_START,
	BLOCK_SEGMENTS,
	BLOCK_AWAITS_END,
	BLOCK_ENDED,	/* but the receiver has yet to confirm that */
};

struct channel {
	struct route route;
	enum phase phase;
	struct transfer transfer;
	struct log_frame last;
	uint8_t *data;
	size_t room, length_before_block;
	unsigned int sequence;		/* of the last segment of a block that was in order */
	unsigned int last_sequence;	/* of the segment that ends the data, once it has come */
	bool toggle, has_last_segment;
	bool last_toggles[DIRECTIONS];	/* in the segment frames of each side */
};

/* One frame, while it is read. */
struct step {
	struct decoder *decoder;
	struct channel *channel;
	const struct log_frame *at;
	const uint8_t *bytes;
};

static void channel_emit(struct decoder *decoder, const struct route *route,
			 const struct log_frame *at, const struct transfer *transfer)
{
	const struct record record = { at, SERVICE_SDO, route->node, .transfer = transfer };

	routes_note_transfer(decoder, route->node, transfer);
	decoder->take(decoder, &record);
}

static void channel_end(struct decoder *decoder, struct channel *channel, enum outcome outcome)
{
	struct transfer *transfer = &channel->transfer;

	transfer->outcome = outcome;
	transfer->data = channel->data;
	if (outcome == TRANSFER_DONE && transfer->has_size && transfer->length != transfer->size) {
		/* Some devices fill their last segment up, and do not say so. */
		if (transfer->length > transfer->size &&
		    transfer->length - transfer->size < SDO_SEGMENT_SIZE)
			transfer->length = transfer->size;
		else
			transfer->lacks_frames = true;
	}
	channel->phase = IDLE;
	channel_emit(decoder, &channel->route, &channel->last, transfer);
	if (channel->room > KEPT_ROOM_MAX) {
		free(channel->data);
		channel->data = NULL;
		channel->room = 0;
	}
}

/* All the data of a block transfer that has ended is there, with its confirmation or not. */
static void channel_drop(struct decoder *decoder, struct channel *channel)
{
	if (channel->phase != IDLE)
		channel_end(decoder, channel, channel->phase == INITIATED ? TRANSFER_UNANSWERED :
			    channel->phase == BLOCK_ENDED && !channel->transfer.is_write ?
			    TRANSFER_DONE : TRANSFER_UNFINISHED);
}

static void step_count(const struct step *step)
{
	struct channel *channel = step->channel;

	channel->transfer.frames++;
	channel->last = *step->at;
}

static void step_end(const struct step *step, enum outcome outcome)
{
	step_count(step);
	channel_end(step->decoder, step->channel, outcome);
}

static void step_append(const struct step *step, const uint8_t *bytes, size_t length)
{
	struct channel *channel = step->channel;
	struct transfer *transfer = &channel->transfer;

	if (transfer->length + length > DATA_MAX + SDO_SEGMENT_SIZE) {
		transfer->lacks_frames = true;
		return;
	}
	if (transfer->length + length >= channel->room) {
		channel->room = 2 * channel->room + 2 * CAN_MAX_DLEN;
		channel->data = must_realloc(channel->data, channel->room);
	}
	memcpy(channel->data + transfer->length, bytes, length);
	transfer->length += length;
}

static void step_begin(const struct step *step, bool is_write, bool has_address, enum phase phase)
{
	struct channel *channel = step->channel;

	channel_drop(step->decoder, channel);
	channel->transfer = (struct transfer){
		.is_write = is_write, .has_access = true, .has_address = has_address,
		.lacks_frames = !has_address, .latency = -1,
		.index = has_address ? number_in(step->bytes + SDO_INDEX_AT, sizeof(uint16_t)) : 0,
		.sub = has_address ? step->bytes[SDO_SUB_AT] : 0,
		.request_id = routes_sdo_id(step->decoder, &channel->route, TO_NODE),
		.response_id = routes_sdo_id(step->decoder, &channel->route, FROM_NODE),
	};
	channel->phase = phase;
	channel->toggle = false;
	channel->last_toggles[TO_NODE] = true;
	channel->last_toggles[FROM_NODE] = true;
	channel->has_last_segment = false;
	channel->sequence = 0;
	channel->last_sequence = 0;
	channel->length_before_block = 0;
}

static uint32_t step_value(const struct step *step)
{
	return number_in(step->bytes + SDO_VALUE_AT, SDO_VALUE_SIZE);
}

/* What the sender of the data says in its first frame. */
static void step_take_size(const struct step *step)
{
	struct transfer *transfer = &step->channel->transfer;
	uint8_t command = step->bytes[0];

	transfer->has_size = command & (transfer->is_block ? SDO_BLOCK_SIZED : SDO_SIZED);
	transfer->is_expedited = !transfer->is_block && (command & SDO_EXPEDITED);
	transfer->size = step_value(step);
	if (!transfer->is_expedited)
		return;
	transfer->size = SDO_VALUE_SIZE;
	if (transfer->has_size)
		transfer->size -= command >> SDO_UNUSED_SHIFT & SDO_UNUSED_MASK;
	step_append(step, step->bytes + SDO_VALUE_AT, transfer->size);
}

static bool step_names_object(const struct step *step)
{
	const struct transfer *transfer = &step->channel->transfer;

	return transfer->index == number_in(step->bytes + SDO_INDEX_AT, sizeof(uint16_t)) &&
	       transfer->sub == step->bytes[SDO_SUB_AT];
}

/* A late answer to an earlier request leaves the present one open. */
static void step_read_alone(const struct step *step, void (*read)(const struct step *step))
{
	struct channel alone = { step->channel->route };
	struct step other = *step;

	other.channel = &alone;
	read(&other);
	channel_drop(step->decoder, &alone);
	free(alone.data);
}

/* The server's first frame. */
static void step_read_first_answer(const struct step *step)
{
	unsigned int specifier = step->bytes[0] >> SDO_SPECIFIER_SHIFT;
	bool is_write = specifier == SDO_DOWNLOADING || specifier == SDO_BLOCK_DOWNLOADING;
	struct channel *channel = step->channel;
	struct transfer *transfer = &channel->transfer;

	if (channel->phase == INITIATED) {
		if (transfer->is_write != is_write || !step_names_object(step)) {
			step_read_alone(step, step_read_first_answer);
			return;
		}
		transfer->latency = step->at->elapsed - channel->last.elapsed;
	} else {
		step_begin(step, is_write, true, INITIATED);
		transfer->lacks_frames = is_write;
		transfer->is_expedited = specifier == SDO_DOWNLOADING;
	}

	transfer->is_block = specifier > SDO_ABORT;
	if (!is_write)
		step_take_size(step);
	channel->phase = !transfer->is_block ? SEGMENTS :
			 is_write ? BLOCK_SEGMENTS : BLOCK_AWAITS_START;
	if (transfer->is_expedited)
		step_end(step, TRANSFER_DONE);
	else
		step_count(step);
}

static void step_read_abort(const struct step *step, enum outcome outcome)
{
	struct channel *channel = step->channel;
	bool names_any = number_in(step->bytes + SDO_INDEX_AT, sizeof(uint16_t));

	if (channel->phase == IDLE) {
		step_begin(step, false, names_any, IDLE);
		channel->transfer.has_access = false;
	} else if (channel->phase == INITIATED && outcome == TRANSFER_ABORTED) {
		channel->transfer.latency = step->at->elapsed - channel->last.elapsed;
	}
	channel->transfer.abort = step_value(step);
	step_end(step, outcome);
}

static void step_read_servers_abort(const struct step *step)
{
	/* Many devices name no object there. */
	if (step->channel->phase == INITIATED && !step_names_object(step) &&
	    number_in(step->bytes + SDO_INDEX_AT, sizeof(uint16_t)))
		step_read_alone(step, step_read_servers_abort);
	else
		step_read_abort(step, TRANSFER_ABORTED);
}

/* For any frame of a segment. If the log lacks the start of its transfer, it stands for that. */
static void step_join_segments(const struct step *step, bool is_write)
{
	struct channel *channel = step->channel;
	struct transfer *transfer = &channel->transfer;

	if (channel->phase == INITIATED && transfer->is_write == is_write && !transfer->is_block &&
	    !transfer->is_expedited) {
		channel->phase = SEGMENTS;
	} else if (channel->phase != SEGMENTS || transfer->is_write != is_write) {
		step_begin(step, is_write, false, SEGMENTS);
		channel->toggle = step->bytes[0] & SDO_TOGGLE;
	}
}

/* The client is right if it follows itself or the server, since either may have lost a frame. */
static void step_check_toggle(const struct step *step, int direction)
{
	struct channel *channel = step->channel;
	struct transfer *transfer = &channel->transfer;
	bool toggle = step->bytes[0] & SDO_TOGGLE;

	if (direction == TO_NODE && toggle == channel->last_toggles[TO_NODE] &&
	    toggle == channel->last_toggles[FROM_NODE] && transfer->request.frame.len &&
	    !transfer->wrong_toggle.frame.len)
		transfer->wrong_toggle = *step->at;
	channel->last_toggles[direction] = toggle;
}

static void step_read_segment(const struct step *step, bool is_write)
{
	struct channel *channel = step->channel;
	uint8_t command = step->bytes[0];

	step_join_segments(step, is_write);
	step_check_toggle(step, is_write ? TO_NODE : FROM_NODE);
	channel->transfer.lacks_frames |= channel->toggle != !!(command & SDO_TOGGLE);
	channel->toggle = !(command & SDO_TOGGLE);
	channel->has_last_segment = command & SDO_LAST;
	step_append(step, step->bytes + 1, SDO_SEGMENT_SIZE -
		    (command >> SDO_SEGMENT_UNUSED_SHIFT & SDO_SEGMENT_UNUSED_MASK));
	if (channel->has_last_segment && !is_write)
		step_end(step, TRANSFER_DONE);
	else
		step_count(step);
}

/* The frame with which the receiver asks for a segment, or confirms one. */
static void step_read_segment_reply(const struct step *step, bool is_write)
{
	step_join_segments(step, is_write);
	step_check_toggle(step, is_write ? FROM_NODE : TO_NODE);
	if (step->channel->has_last_segment)
		step_end(step, TRANSFER_DONE);
	else
		step_count(step);
}

static void step_read_block_segment(const struct step *step)
{
	unsigned int sequence = step->bytes[0] & ~SDO_BLOCK_LAST;
	struct channel *channel = step->channel;

	/* The log lacks the acknowledgment of the block before. */
	if (sequence == 1 && channel->sequence > 1) {
		channel->length_before_block = channel->transfer.length;
		channel->sequence = 0;
	}
	if (sequence == channel->sequence + 1) {
		channel->sequence++;
		step_append(step, step->bytes + 1, SDO_SEGMENT_SIZE);
	}
	if (step->bytes[0] & SDO_BLOCK_LAST)
		channel->last_sequence = sequence;
	step_count(step);
}

/* The receiver says how many segments it has got, and the sender repeats the rest. */
static void step_read_acknowledgment(const struct step *step)
{
	struct channel *channel = step->channel;
	struct transfer *transfer = &channel->transfer;
	unsigned int taken = step->bytes[1];

	transfer->lacks_frames |= taken > channel->sequence;
	transfer->length = MIN(transfer->length,
			       channel->length_before_block + taken * SDO_SEGMENT_SIZE);
	channel->length_before_block = transfer->length;
	channel->sequence = 0;
	if (channel->last_sequence && taken >= channel->last_sequence)
		channel->phase = BLOCK_AWAITS_END;
	channel->last_sequence = 0;
	step_count(step);
}

/* Any frame with the specifier of a block transfer, but for the first from each side. */
static void step_read_block_control(const struct step *step, bool is_write, bool is_from_sender)
{
	enum sdo_block_step kind = is_from_sender ? SDO_BLOCK_END :
						    step->bytes[0] & SDO_BLOCK_STEP_MASK;
	struct channel *channel = step->channel;
	struct transfer *transfer = &channel->transfer;

	if (channel->phase == IDLE || !transfer->is_block || transfer->is_write != is_write) {
		step_begin(step, is_write, false, BLOCK_SEGMENTS);
		transfer->is_block = true;
	}
	if (kind == SDO_BLOCK_ACKNOWLEDGE) {
		step_read_acknowledgment(step);
		return;
	}
	if (kind == SDO_BLOCK_END && !is_from_sender) {
		transfer->lacks_frames |= channel->phase != BLOCK_ENDED && !transfer->has_size;
		step_end(step, TRANSFER_DONE);
		return;
	}
	if (is_from_sender)
		transfer->length -= MIN(transfer->length,
					step->bytes[0] >> SDO_UNUSED_SHIFT &
						SDO_SEGMENT_UNUSED_MASK);
	channel->phase = is_from_sender ? BLOCK_ENDED : BLOCK_SEGMENTS;
	step_count(step);
}

static void step_read_first_request(const struct step *step, bool is_write, bool is_block)
{
	step->channel->transfer.successor = step->at;
	step_begin(step, is_write, true, INITIATED);
	step->channel->transfer.request = *step->at;
	step->channel->transfer.is_block = is_block;
	if (is_write)
		step_take_size(step);
	step_count(step);
}

/* Returns false for a frame that fits no transfer. */
static bool step_read_request(const struct step *step)
{
	unsigned int specifier = step->bytes[0] >> SDO_SPECIFIER_SHIFT;
	bool is_write = specifier == SDO_DOWNLOAD || specifier == SDO_BLOCK_DOWNLOAD;

	if (specifier == SDO_ABORT)
		step_read_abort(step, TRANSFER_GIVEN_UP);
	else if (specifier == SDO_DOWNLOAD_SEGMENT)
		step_read_segment(step, true);
	else if (specifier == SDO_UPLOAD_SEGMENT)
		step_read_segment_reply(step, false);
	else if (specifier > SDO_BLOCK_DOWNLOAD)
		return false;
	else if (specifier > SDO_ABORT &&
		 (step->bytes[0] & (is_write ? SDO_BLOCK_END : SDO_BLOCK_STEP_MASK)))
		step_read_block_control(step, is_write, is_write);
	else
		step_read_first_request(step, is_write, specifier > SDO_ABORT);
	return true;
}

static bool step_read_answer(const struct step *step)
{
	unsigned int specifier = step->bytes[0] >> SDO_SPECIFIER_SHIFT;
	bool is_write = specifier == SDO_BLOCK_DOWNLOADING;

	if (specifier == SDO_ABORT)
		step_read_servers_abort(step);
	else if (specifier == SDO_UPLOADED_SEGMENT)
		step_read_segment(step, false);
	else if (specifier == SDO_DOWNLOADED_SEGMENT)
		step_read_segment_reply(step, true);
	else if (specifier > SDO_BLOCK_UPLOADING)
		return false;
	else if (specifier > SDO_ABORT &&
		 (step->bytes[0] & (is_write ? SDO_BLOCK_STEP_MASK : SDO_BLOCK_END)))
		step_read_block_control(step, is_write, !is_write);
	else
		step_read_first_answer(step);
	return true;
}

static struct channel *transfers_channel_of(struct peer *peer, const struct route *route)
{
	size_t i;

	for (i = 0; i < peer->channel_count; i++)
		if (peer->channels[i].route.number == route->number)
			return &peer->channels[i];
	APPEND(peer->channels, peer->channel_count)->route = *route;
	return &peer->channels[i];
}

void transfers_read(struct decoder *decoder, const struct route *route, bool is_answer,
		    const struct log_frame *frame)
{
	struct channel *channel = transfers_channel_of(&decoder->peers[route->node], route);
	const struct step step = { decoder, channel, frame, frame->frame.data };
	const struct record other = { frame };

	/* A block's segments have no specifier. After the last, its sender's next frame has one. */
	if (channel->phase == BLOCK_SEGMENTS && channel->transfer.is_write != is_answer &&
	    step.bytes[0] != ABORT_BYTE && !channel->last_sequence &&
	    (is_answer || frame->elapsed - channel->last.elapsed < BLOCK_PAUSE_NS))
		step_read_block_segment(&step);
	else if (!(is_answer ? step_read_answer(&step) : step_read_request(&step)))
		decoder->take(decoder, &other);
}

void transfers_finish(struct decoder *decoder, unsigned int node)
{
	size_t i;

	for (i = 0; i < decoder->peers[node].channel_count; i++)
		channel_drop(decoder, &decoder->peers[node].channels[i]);
}

void transfers_free(struct peer *peer)
{
	while (peer->channel_count)
		free(peer->channels[--peer->channel_count].data);
	free(peer->channels);
}
