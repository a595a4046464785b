// SPDX-License-Identifier: GPL-2.0
/*
 * The rules of NMT. A sound master needs some time to notice a change of state, and its cyclic
 * frames go on meanwhile. So these rules wait to see whether it starts the node in the end.
 */

#include "lint.h"

#define NOTICE_MAX_MS		50
#define RECOVERY_MAX_MS		1000
#define IDLE_RPDOS_MIN		3
/* A TPDO that follows a SYNC so soon is taken for synchronous. */
#define REACTION_MAX_MS		5

static bool nmt_has_node(const struct linter *linter)
{
	unsigned int id;

	for (id = 1; id < NODE_IDS && !linter->decoder.peers[id].is_alive; id++)
		;
	return id < NODE_IDS;
}

/* On a bus that is not CANopen, identifier 0 can mean anything. */
void nmt_lint_frame(struct linter *linter, const struct log_frame *at)
{
	const struct can_frame *frame = &at->frame;
	unsigned int node = frame->data[1] <= VCO_NODE_ID_MAX ? frame->data[1] : 0;
	const struct evidence evidence = { .at = at };

	if (frame->can_id != VCO_ID_NMT || !nmt_has_node(linter))
		return;
	if (frame->len != VCO_NMT_LENGTH)
		linter_find(linter, node, RULE_NMT_FORMAT, 0, evidence,
			    "The command has a DLC of %u.", frame->len);
	else if (!nmt_command_text(frame->data[0]))
		linter_find(linter, node, RULE_NMT_FORMAT, 1, evidence, "There is no command %02X.",
			    frame->data[0]);
	else if (node != frame->data[1])
		linter_find(linter, node, RULE_NMT_FORMAT, 2, evidence, "There is no node ID %u.",
			    frame->data[1]);
}

static void nmt_end_idle_rpdos(struct linter *linter, unsigned int id, bool is_started)
{
	struct lint_node *node = &linter->nodes[id];
	const struct spell *spell = &node->idle_rpdos;
	double lasted = ms_between(&spell->first, &spell->last);
	bool is_winding_down = node->was_operational && spell->cause.frame.can_id == VCO_ID_NMT;

	if (spell->count >= IDLE_RPDOS_MIN &&
	    (is_started || is_winding_down ? lasted >= RECOVERY_MAX_MS && spell->last.has_time :
					     lasted >= NOTICE_MAX_MS || !node->was_operational))
		linter_find(linter, id, RULE_PDO_STATE, 0,
			    (struct evidence){ &spell->cause, &spell->first, &spell->last },
			    "The master sends %lu RPDOs while the node is not operational.",
			    spell->count);
	node->idle_rpdos = (struct spell){};
}

static void nmt_end_early_start(struct linter *linter, unsigned int id)
{
	struct spell *early = &linter->nodes[id].early_start;

	if (early->is_open)
		linter_find(linter, id, RULE_EARLY_START, 0,
			    (struct evidence){ &early->cause, &early->first, &early->last },
			    "The master starts the node between its reset and its boot-up, and not again.");
	*early = (struct spell){};
}

void nmt_lint_end(struct linter *linter, unsigned int id)
{
	const struct spell *reboot = &linter->nodes[id].reboot;

	nmt_end_early_start(linter, id);
	if (reboot->count && ms_between(&reboot->cause, &reboot->last) >= NOTICE_MAX_MS)
		linter_find(linter, id, RULE_MISSED_REBOOT, 0,
			    (struct evidence){ .at = &reboot->cause, .after = &reboot->last },
			    "The node reboots, and the master goes on for %.0f ms without starting it.",
			    ms_between(&reboot->cause, &reboot->last));
	else
		nmt_end_idle_rpdos(linter, id, false);
}

static void nmt_note_state(struct linter *linter, unsigned int id, bool is_operational,
			   const struct log_frame *at)
{
	struct lint_node *node = &linter->nodes[id];

	/* Not every node sends a boot-up, and a log can lose it. */
	node->awaits_boot &= at->frame.can_id == VCO_ID_NMT ||
			     ms_between(&node->reset, at) < NOTICE_MAX_MS;
	if (is_operational) {
		nmt_end_idle_rpdos(linter, id, true);
		node->reboot = (struct spell){};
		node->was_operational = true;
	} else if (!node->is_halted) {
		node->state_frame = *at;
	}
	node->is_operational = is_operational;
	node->is_halted = !is_operational;
}

static void nmt_note_command(struct linter *linter, unsigned int id, const struct log_frame *at)
{
	struct lint_node *node = &linter->nodes[id];
	uint8_t command = at->frame.data[0];

	if (!nmt_command_text(command))
		return;
	if (command == VCO_NMT_START) {
		node->early_start = (struct spell){ .cause = node->reset };
		if (node->awaits_boot)
			spell_add(&node->early_start, at);
	} else {
		node->last_command = at->elapsed;
	}
	/* The master may prefer to do without a node that has rebooted. */
	if (command == VCO_NMT_STOP || command == VCO_NMT_ENTER_PRE_OPERATIONAL) {
		node->reboot.is_open = false;
		if (at->frame.data[1] && ms_between(&node->reboot.cause, at) < RECOVERY_MAX_MS)
			node->reboot.count = 0;
	}
	if (command == VCO_NMT_RESET_NODE || command == VCO_NMT_RESET_COMMUNICATION) {
		node->awaits_boot = true;
		node->resets_application = command == VCO_NMT_RESET_NODE;
		node->reset = *at;
	}
	/* A command to all also reaches IDs at which there is only foreign traffic. */
	if (at->frame.data[1] || linter->decoder.peers[id].is_alive)
		nmt_note_state(linter, id, command == VCO_NMT_START, at);
}

static void nmt_note_boot(struct linter *linter, unsigned int id, const struct log_frame *at)
{
	struct lint_node *node = &linter->nodes[id];
	struct spell early = node->early_start;
	bool is_unasked = !node->awaits_boot, is_lost = is_unasked && node->is_operational;
	uint32_t startup;

	/* Some nodes send their boot-up twice. */
	if (is_unasked && node->boot_up.frame.len &&
	    ms_between(&node->boot_up, at) < (is_lost ? REACTION_MAX_MS : NOTICE_MAX_MS))
		return;
	node->boot_up = *at;
	nmt_end_early_start(linter, id);
	if (is_lost)
		node->reboot = (struct spell){ true, .cause = *at };
	if (is_unasked || node->resets_application)
		drive_lint_boot(linter, id, at);
	node->awaits_boot = false;
	node->is_halted = false;
	node->stores = (struct spell){};
	linter_forget_values(node);
	nmt_note_state(linter, id, false, at);

	/* A node that boots at once may still have taken that start. */
	if (!is_unasked && early.count && !early.is_open) {
		node->early_start = early;
		node->early_start.last = *at;
		node->early_start.is_open = true;
		node->reboot = (struct spell){};
		node->is_halted = false;
	}
	if (linter_value(linter, id, VCO_OBJ_NMT_STARTUP, 0, &startup) &&
	    !(startup & VCO_STARTUP_WAIT))
		nmt_note_state(linter, id, true, at);
}

/* What the master does as if the node had never been away. */
static void nmt_note_use(struct lint_node *node, const struct log_frame *at)
{
	if (node->reboot.is_open)
		spell_add(&node->reboot, at);
}

void nmt_lint(struct linter *linter, const struct record *record)
{
	uint8_t state = record->at->frame.data[0] & ~GUARD_TOGGLE;
	struct lint_node *node = &linter->nodes[record->node];
	const struct transfer *transfer = record->transfer;
	unsigned int id;

	switch (record->service) {
	case SERVICE_NMT:
		for (id = 1; id < NODE_IDS; id++)
			if (!record->node || record->node == id)
				nmt_note_command(linter, id, record->at);
		break;
	case SERVICE_SYNC:
		linter->last_sync = *record->at;
		for (id = 1; id < NODE_IDS && !record->is_from_node; id++)
			if (linter->nodes[id].follows_sync)
				nmt_note_use(&linter->nodes[id], record->at);
		break;
	case SERVICE_HEARTBEAT:
	case SERVICE_GUARD:
		if (record_is_boot_up(record))
			nmt_note_boot(linter, record->node, record->at);
		else if (record->is_from_node && state && nmt_state_text(state))
			nmt_note_state(linter, record->node, state == STATE_OPERATIONAL,
				       record->at);
		break;
	case SERVICE_TPDO:
		node->follows_sync |= linter->last_sync.frame.can_id &&
				      ms_between(&linter->last_sync, record->at) < REACTION_MAX_MS;
		/* One may have been on its way when a command stopped the node. */
		if (record->is_from_node && (!node->is_halted || node->state_frame.frame.can_id ||
					     ms_between(&node->state_frame, record->at) >
					     NOTICE_MAX_MS))
			nmt_note_state(linter, record->node, true, record->at);
		break;
	case SERVICE_RPDO:
		nmt_note_use(node, record->at);
		if (!node->idle_rpdos.count)
			node->idle_rpdos.cause = node->state_frame;
		if (node->is_halted && !node->awaits_boot)
			spell_add(&node->idle_rpdos, record->at);
		break;
	case SERVICE_SDO:
		if (transfer->request.frame.len && transfer->index >= VCO_AREA_MANUFACTURER)
			nmt_note_use(node, &transfer->request);
		break;
	default:
		break;
	}
}
