// SPDX-License-Identifier: GPL-2.0
/*
 * The state machine of CiA 402. Only a new command counts, since a cyclic master repeats its last
 * until it has seen the new state. And a statusword may lag behind the commands.
 */

#include "lint.h"

#define COMMAND_MASK		0x0f
#define COMMAND_SWITCH_ON	0x07	/* and with bit 3, enable operation */
#define COMMAND_SHUTDOWN	0x06
#define CONTROL_FAULT_RESET	0x80

#define STATUS_MASK		0x4f
#define STATUS_DISABLED		0x40
#define STATUS_FAULT		0x08

#define NOTICE_MAX_NS		(10 * NSEC_PER_MSEC)
#define LAG_MAX_NS		NSEC_PER_SEC

static bool drive_is_told_to(const struct lint_axis *axis, uint8_t command)
{
	return (axis->command & COMMAND_SWITCH_ON) == command;
}

/* The master has seen a statusword that it has asked for. */
static void drive_note_status(struct lint_axis *axis, uint16_t word, const struct log_frame *at,
			      bool is_asked)
{
	bool is_in_fault = (word & STATUS_MASK) == STATUS_FAULT;
	bool is_held = is_in_fault || (word & STATUS_MASK) == STATUS_DISABLED;

	if (is_held && !axis->is_held)
		axis->held_since = at->elapsed;
	if (is_asked)
		axis->held_since = at->elapsed - NOTICE_MAX_NS;
	if (!is_in_fault)
		axis->has_reset_fault = false;
	if (!drive_is_told_to(axis, COMMAND_SHUTDOWN) &&
	    (!is_held || at->elapsed - axis->shutdown_end > LAG_MAX_NS))
		axis->has_shut_down = false;
	axis->was_free |= !is_held;
	axis->is_held = is_held;
	axis->is_in_fault = is_in_fault;
	axis->status = *at;
}

static void drive_lint_command(struct linter *linter, unsigned int node, struct lint_axis *axis,
			       uint16_t word, const struct log_frame *at)
{
	bool is_new = axis->command != (word & COMMAND_MASK);

	if (drive_is_told_to(axis, COMMAND_SHUTDOWN))
		axis->shutdown_end = at->elapsed;
	axis->command = word & COMMAND_MASK;
	axis->has_reset_fault |= !!(word & CONTROL_FAULT_RESET);
	if (!drive_is_told_to(axis, COMMAND_SWITCH_ON)) {
		axis->has_shut_down = drive_is_told_to(axis, COMMAND_SHUTDOWN);
		return;
	}
	if (!is_new || (word & CONTROL_FAULT_RESET) || !axis->is_held ||
	    (axis->has_shut_down && (!axis->is_in_fault || axis->has_reset_fault)) ||
	    (at->elapsed - axis->held_since < NOTICE_MAX_NS && axis->was_free))
		return;
	linter_find(linter, node, RULE_DRIVE_TRANSITION,
		    (axis - linter->nodes[node].axes) * 2 + axis->is_in_fault,
		    (struct evidence){ &axis->status, at },
		    "The master sends \"%s\" (%04Xh) in the state \"%s\".", controlword_text(word),
		    word, statusword_text(axis->is_in_fault ? STATUS_FAULT : STATUS_DISABLED));
}

static void drive_lint_value(struct linter *linter, const struct record *record, uint16_t index,
			     uint16_t word, bool is_to_node)
{
	uint16_t object = index_on_first_axis(linter->decoder.peers[record->node].profile, index);
	struct lint_axis *axis = &linter->nodes[record->node].axes[(uint16_t)(index - object) /
								   AXIS_STRIDE % AXES_MAX];

	if (object == OBJ_STATUSWORD && !is_to_node)
		drive_note_status(axis, word, record->at, record->transfer);
	else if (object == OBJ_CONTROLWORD && is_to_node)
		drive_lint_command(linter, record->node, axis, word,
				   record->transfer ? &record->transfer->request : record->at);
}

/* Only a node of a bench is sure to start as CiA 402 says. */
void drive_lint_boot(struct linter *linter, unsigned int node, const struct log_frame *boot_up)
{
	struct lint_axis *axis = linter->nodes[node].axes, *end = axis + AXES_MAX;

	for (; axis < end; axis++)
		*axis = (struct lint_axis){
			.is_held = linter->decoder.peers[node].name, .status = *boot_up,
			.was_free = axis->was_free, .held_since = boot_up->elapsed,
			.command = axis->command,
		};
}

void drive_lint(struct linter *linter, const struct record *record)
{
	const struct transfer *transfer = record->transfer;
	struct lint_axis *axis = linter->nodes[record->node].axes;
	unsigned int i;

	for (i = 0; i < record->field_count; i++)
		drive_lint_value(linter, record, record->fields[i].index, record->fields[i].value,
				 !record->is_from_node);
	if (transfer && !transfer->lacks_frames && transfer->length >= sizeof(uint16_t) &&
	    (transfer->is_write ? transfer->outcome != TRANSFER_ABORTED :
				  transfer->outcome == TRANSFER_DONE))
		drive_lint_value(linter, record, transfer->index,
				 number_in(transfer->data, sizeof(uint16_t)), transfer->is_write);
	/* It may hold a controlword. */
	for (i = 0; record->service == SERVICE_RPDO && !record->is_mapped && i < AXES_MAX; i++)
		axis[i].is_held = false;
}
