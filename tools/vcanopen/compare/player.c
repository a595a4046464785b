// SPDX-License-Identifier: GPL-2.0
/* Plays the master's side of a log to a bench, on the stepped clock. */

#include <errno.h>
#include <stdlib.h>
#include <sys/param.h>

#include "compare.h"

#define SLICE_NS	(100 * NSEC_PER_MSEC)
#define ANSWER_MAX_NS	(100 * NSEC_PER_MSEC)
#define BOOT_MAX_NS	(20 * NSEC_PER_SEC)
#define BOOT_POLL_NS	NSEC_PER_MSEC
#define OWN_FRAME	1

static struct player **players;
static size_t player_count;

/* It must not call the host, and a decoder's caller may. */
static void player_hear(struct host_listener *listener, const struct can_frame *frame, int64_t time,
			uint64_t tag)
{
	struct player *player = container_of(listener, struct player, listener);
	struct log_frame *heard;

	if (!tag && frame->can_id == player->awaited_id && !player->has_answer) {
		player->answer = *frame;
		player->has_answer = true;
	}
	if (player->heard_count == player->heard_room) {
		player->heard_room = 2 * player->heard_room + 1;
		player->heard = must_realloc(player->heard, player->heard_room * sizeof(*heard));
	}
	heard = &player->heard[player->heard_count++];
	*heard = (struct log_frame){ *frame, time, true, time };
	memset(heard->frame.data + frame->len, 0, CAN_MAX_DLEN - frame->len);
}

/* All buses share the clock. */
void players_advance(int64_t until)
{
	size_t i, j;

	do {
		host_advance(MIN(until, host_now() + SLICE_NS));
		for (i = 0; i < player_count; i++) {
			for (j = 0; j < players[i]->heard_count; j++)
				decoder_read(&players[i]->decoders[BENCH], &players[i]->heard[j]);
			players[i]->heard_count = 0;
		}
	} while (host_now() < until);
}

static void players_step(int64_t deadline)
{
	players_advance(MIN(deadline, MAX(host_next_deadline(), host_now() + 1)));
}

/* A frame that finds no room for long is lost, as on a bus with no other node. */
void player_send(struct player *player, const struct can_frame *frame)
{
	int64_t deadline = host_now() + (player->is_jammed ? 0 : ANSWER_MAX_NS);
	int err;

	while ((err = host_send(player->host, frame, OWN_FRAME)) == -ENOBUFS &&
	       host_now() < deadline)
		players_step(deadline);
	player->is_jammed = err;
}

/* Returns whether an answer has come. */
bool player_ask(struct player *player, const struct can_frame *request, canid_t response_id)
{
	int64_t deadline;

	player->awaited_id = response_id;
	player->has_answer = false;
	player_send(player, request);
	for (deadline = host_now() + ANSWER_MAX_NS; !player->has_answer && host_now() < deadline;)
		players_step(deadline);
	return player->has_answer;
}

static struct target player_target(const struct player *player, const struct node_plan *plan)
{
	struct target target = player->target;

	target.node = plan->name;
	return target;
}

static bool player_node_is(const struct player *player, const struct node_plan *plan,
			   const char *state)
{
	const struct target target = player_target(player, plan);
	char *now = client_get_item(&target, "nmt_state");
	bool is_so = !strcmp(now, state);

	free(now);
	return is_so;
}

/* LSS can give a node another ID. */
static void player_find_nodes(struct player *player)
{
	size_t i;

	for (i = 0; i < player->plan->count; i++) {
		const struct target target = player_target(player, &player->plan->nodes[i]);
		char *text = client_get_item(&target, "node_id");
		unsigned long id = strtoul(text, NULL, 10);

		if (id && id < NODE_IDS)
			player->nodes[id].plan = &player->plan->nodes[i];
		free(text);
	}
}

/* A boot that no master has asked for is the rig's doing. The master goes on only after a boot. */
static void player_follow_boot(struct player *player, struct player_node *node)
{
	int64_t deadline = host_now() + BOOT_MAX_NS;
	struct target target;

	/* The command may still be on its way. */
	players_advance(host_now() + BOOT_POLL_NS);
	if (player->has_used_lss)
		player_find_nodes(player);
	if (!node->plan)
		return;
	target = player_target(player, node->plan);
	if (!node->awaits_boot && (node->is_touched || player_node_is(player, node->plan, "off"))) {
		must(client_set_item(&target, "powered", "0"));
		must(client_set_item(&target, "powered", "1"));
	}
	while (player_node_is(player, node->plan, "initialising") && host_now() < deadline)
		players_advance(host_now() + BOOT_POLL_NS);
	node->awaits_boot = false;
	node->is_touched = false;
	node->has_known_state = true;
	series_break(node, DEVICE);
}

/* The log may start after the master has started the node. */
static void player_follow_state(struct player *player, const struct record *record)
{
	struct player_node *node = &player->nodes[record->node];
	uint8_t state = record->service == SERVICE_TPDO ? STATE_OPERATIONAL :
			record->at->frame.data[0] & ~GUARD_TOGGLE;
	const struct can_frame command = {
		VCO_ID_NMT, .len = VCO_NMT_LENGTH,
		.data = { state == STATE_STOPPED ? VCO_NMT_STOP : VCO_NMT_START, record->node },
	};

	if (!node->has_known_state && (state == STATE_OPERATIONAL || state == STATE_STOPPED)) {
		player_send(player, &command);
		node->is_touched = true;
	}
	node->has_known_state = true;
}

static void player_note_command(struct player *player, enum side side, const struct record *record)
{
	uint8_t command = record->at->frame.data[0];
	unsigned int id;

	for (id = 1; id < NODE_IDS; id++) {
		struct player_node *node = &player->nodes[id];

		if (record->node && record->node != id)
			continue;
		if (command != VCO_NMT_START)
			series_break(node, side);
		if (side == BENCH)
			continue;
		node->has_known_state = true;
		node->is_touched = true;
		node->awaits_boot |= command == VCO_NMT_RESET_NODE ||
			command == VCO_NMT_RESET_COMMUNICATION;
	}
}

/* What no node of the bench has sent counts as the master's. */
static void player_take_from_log(struct decoder *decoder, const struct record *record)
{
	struct player *player = container_of(decoder, struct player, decoders[DEVICE]);
	struct player_node *node = &player->nodes[record->node];
	enum service service = record->service;

	player->has_used_lss |= service == SERVICE_LSS;
	if (service == SERVICE_NMT)
		player_note_command(player, DEVICE, record);
	if (record_is_boot_up(record))
		player_follow_boot(player, node);

	if (service == SERVICE_SDO) {
		node->is_touched = true;
		exchange_compare(player, record);
	} else if (record->is_from_node && (node->plan || service == SERVICE_LSS)) {
		if (service == SERVICE_TPDO || service == SERVICE_HEARTBEAT ||
		    service == SERVICE_GUARD)
			player_follow_state(player, record);
		node->is_in_log = true;
		player->findings->frames++;
		if (!record_is_boot_up(record))
			series_note(player, DEVICE, record);
	} else if (service != SERVICE_ERROR) {
		/* With a heartbeat and TPDOs of its own, it is a device that the bench lacks. */
		node->is_in_log |= record->is_from_node &&
				   (service == SERVICE_HEARTBEAT || service == SERVICE_GUARD);
		if (record->is_from_node && service == SERVICE_TPDO)
			series_note(player, DEVICE, record);
		player_send(player, &record->at->frame);
	}
}

static void player_take_from_bench(struct decoder *decoder, const struct record *record)
{
	struct player *player = container_of(decoder, struct player, decoders[BENCH]);
	struct player_node *node = &player->nodes[record->node];

	if (record->service == SERVICE_NMT)
		player_note_command(player, BENCH, record);
	else if (record_is_boot_up(record))
		series_break(node, BENCH);
	else if (record->is_from_node && (node->plan || record->service == SERVICE_LSS))
		series_note(player, BENCH, record);
}

/* For a bench that has been started. */
struct player *player_new(struct findings *findings, const struct bus_plan *plan)
{
	struct player *player = must_zalloc(sizeof(*player));
	enum side side;
	size_t i;

	player->findings = findings;
	player->plan = plan;
	player->target = (struct target){ .handle = client_open(), .bus = plan->name };
	player->host = host_find(plan->name);
	player->listener.receive = player_hear;
	host_listen(player->host, &player->listener);
	decoder_init(&player->decoders[DEVICE], player_take_from_log);
	decoder_init(&player->decoders[BENCH], player_take_from_bench);
	for (side = 0; side < SIDES; side++) {
		for (i = 0; i < plan->count; i++) {
			const struct target target = player_target(player, &plan->nodes[i]);

			decoder_know_node(&player->decoders[side], &target);
		}
	}
	player_find_nodes(player);
	*APPEND(players, player_count) = player;
	return player;
}
