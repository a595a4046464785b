// SPDX-License-Identifier: GPL-2.0
/* Holds the bench's answer to an SDO transfer against the device's. */

#include <sys/param.h>

#include "compare.h"

static const char *exchange_words(const struct peer *peer, const struct transfer *transfer,
				  enum difference_kind kind, const struct answer *answer)
{
	struct sample sample = sample_of_transfer(transfer);
	struct line line = {};

	sample.data = (const uint8_t *)answer->data.text;
	sample.length = answer->data.length;
	if (!answer->is_given) {
		line_add(&line, "no answer");
	} else if (answer->abort) {
		line_add(&line, "abort ");
		describe_abort(&line, answer->abort);
	} else if (transfer->is_write) {
		line_add(&line, "takes it");
	} else if (kind == DIFFERENCE_SIZE) {
		line_printf(&line, "%zu byte%s", sample.length, sample.length == 1 ? "" : "s");
	} else {
		describe_value(&line, peer, &sample);
	}
	return line.text;
}

/* Returns false if they are the same. */
static bool exchange_differs(const struct peer *peer, const struct transfer *transfer,
			     const struct answer answers[SIDES], enum difference_kind *kind)
{
	const struct line *real = &answers[DEVICE].data, *bench = &answers[BENCH].data;
	uint8_t type = meaning_of(peer, transfer->index, transfer->sub).type;
	/* With no size indicated, the bytes beyond the entry's mean nothing. */
	bool has_size = sample_of_transfer(transfer).has_size;
	size_t length = has_size ? real->length : MIN(MIN(real->length, bench->length),
						      type_of(type)->size ?: SIZE_MAX);

	*kind = DIFFERENCE_MISSING;
	if (!answers[BENCH].is_given)
		return true;
	*kind = DIFFERENCE_ABORT;
	if (answers[DEVICE].abort != answers[BENCH].abort)
		return true;
	if (transfer->is_write || answers[DEVICE].abort)
		return false;
	/* Another text is another value, whatever its length. */
	*kind = type && !type_of(type)->size ? DIFFERENCE_VALUE : DIFFERENCE_SIZE;
	if (has_size && real->length != bench->length)
		return true;
	*kind = DIFFERENCE_VALUE;
	return length && memcmp(real->text, bench->text, length);
}

void exchange_compare(struct player *player, const struct record *record)
{
	static struct answer answers[SIDES];
	const struct peer *peer = &player->decoders[DEVICE].peers[record->node];
	const struct transfer *transfer = record->transfer;
	struct difference *difference;
	enum difference_kind kind;
	struct line what = {};
	enum side side;

	if (transfer->outcome != TRANSFER_DONE && transfer->outcome != TRANSFER_ABORTED) {
		player->findings->unanswered++;
		return;
	}
	if (transfer->lacks_frames || !transfer->has_access) {
		player->findings->not_whole++;
		return;
	}

	answers[DEVICE].is_given = true;
	answers[DEVICE].abort = transfer->abort;
	answers[DEVICE].data = (struct line){ (char *)transfer->data, transfer->length };
	answers[BENCH].is_given = false;
	player->nodes[record->node].is_in_log = true;
	if (player->nodes[record->node].plan)
		client_repeat(player, transfer, &answers[BENCH]);

	player->findings->exchanges++;
	if (!exchange_differs(peer, transfer, answers, &kind)) {
		player->findings->same++;
		return;
	}
	if (!player->nodes[record->node].plan) {
		findings_count(player, (struct difference){
			.node = record->node, .time = record->at->time, .what = "the node",
			.of = { "answers SDO requests", "has no node with this ID" },
		});
		return;
	}

	difference = findings_count(player, (struct difference){
		.node = record->node, .kind = kind, .service = SERVICE_SDO,
				    .time = record->at->time,
		.subject = MAPPED(transfer->index, transfer->sub, transfer->is_write),
	});
	if (difference->what)
		return;
	line_add(&what, transfer->is_write ? "write " : "read ");
	describe_address(&what, peer, transfer->index, transfer->sub);
	difference->what = what.text;
	for (side = 0; side < SIDES; side++)
		difference->of[side] = exchange_words(peer, transfer, kind, &answers[side]);
}
