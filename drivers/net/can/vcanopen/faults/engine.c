// SPDX-License-Identifier: GPL-2.0
/* The one engine behind all faults: when a rule is in force, and what it strikes. */

#include <linux/bitfield.h>
#include <linux/slab.h>

#include "../lib/chance.h"
#include "fault.h"

/* How long after= waits for vco_faults_start_clocks(), whose caller may have been killed. */
#define PATIENCE_NS	(15LL * NSEC_PER_SEC)

static_assert(sizeof_field(struct vco_faults, in_force) * BITS_PER_BYTE >= VCO_FAULTS);

static bool has(const struct vco_rule *rule, enum vco_rule_key key)
{
	return vco_is_given(&rule->keys, key);
}

static bool takes(const struct vco_rule *rule, enum vco_rule_key key)
{
	return vco_fault_table[rule->id].syntax.optional & BIT(key);
}

static bool fits_object(const struct vco_rule *rule, const struct vco_subject *subject)
{
	u32 object = rule->keys.value[VCO_KEY_OBJECT];

	return !has(rule, VCO_KEY_OBJECT) ||
	       (FIELD_GET(VCO_OBJECT_INDEX, object) == subject->index &&
		(!(object & VCO_OBJECT_HAS_SUB) ||
		 FIELD_GET(VCO_OBJECT_SUB, object) == subject->sub));
}

/* With neither key, a rule is for all TPDOs. */
static bool fits_pdo(const struct vco_rule *rule, const struct vco_subject *subject)
{
	if (subject->rpdo)
		return subject->rpdo == rule->keys.value[VCO_KEY_RPDO];
	if (has(rule, VCO_KEY_TPDO) || has(rule, VCO_KEY_RPDO))
		return subject->tpdo == rule->keys.value[VCO_KEY_TPDO];
	return true;
}

/* Where can_id= is required, it says what to send and filters nothing. */
static bool fits_frame(const struct vco_rule *rule, const struct vco_subject *subject)
{
	u32 mask = has(rule, VCO_KEY_MASK) ? rule->keys.value[VCO_KEY_MASK] : CAN_EFF_MASK;

	return !takes(rule, VCO_KEY_CAN_ID) || !has(rule, VCO_KEY_CAN_ID) ||
	       !((subject->can_id ^ rule->keys.value[VCO_KEY_CAN_ID]) & (mask | CAN_EFF_FLAG));
}

static bool fits(const struct vco_rule *rule, const struct vco_subject *subject)
{
	const s64 *value = rule->keys.value;

	return fits_object(rule, subject) && fits_pdo(rule, subject) && fits_frame(rule, subject) &&
	       (!has(rule, VCO_KEY_ACCESS) || value[VCO_KEY_ACCESS] == subject->is_write) &&
	       (!takes(rule, VCO_KEY_LOSE) || value[VCO_KEY_LOSE] == subject->is_response);
}

static void count_hit(struct vco_rule *rule)
{
	rule->hits++;
	rule->faults->host->hit(rule->faults->host, rule);
}

/* For vco_fault_hits(). */
const struct vco_rule *vco_rule_ask(struct vco_rule *rule, const struct vco_subject *subject)
{
	struct vco_faults *faults = rule->faults;
	const s64 *value = rule->keys.value;

	if (!fits(rule, subject) || rule->events++ < value[VCO_KEY_SKIP])
		return NULL;
	if (has(rule, VCO_KEY_CHANCE) && vco_draw(*faults->host->seed, rule->salt, rule->events,
						  VCO_PERCENT_ALL) >= value[VCO_KEY_CHANCE])
		return NULL;

	count_hit(rule);
	if (rule->hits == value[VCO_KEY_COUNT])
		faults->in_force &= ~BIT_ULL(rule->id);
	return rule;
}

static void set_alarm(struct vco_rule *rule, struct vco_alarm *alarm, ktime_t delay)
{
	struct vco_agenda *agenda = rule->faults->host->agenda;

	vco_alarm_set(agenda, alarm, agenda->now + delay);
}

static void tick(struct vco_alarm *alarm)
{
	struct vco_rule *rule = container_of(alarm, struct vco_rule, tick);
	ktime_t delay = rule->faults->actions[rule->id].tick(rule);

	if (delay && vco_fault_in_force(rule->faults, rule->id))
		set_alarm(rule, alarm, delay);
}

static void start(struct vco_rule *rule)
{
	const struct vco_fault_action *action = &rule->faults->actions[rule->id];

	rule->phase = VCO_RULE_STARTED;
	rule->faults->in_force |= BIT_ULL(rule->id);
	if (has(rule, VCO_KEY_FOR))
		set_alarm(rule, &rule->edge, rule->keys.value[VCO_KEY_FOR]);
	/* A fault that is a state has this one hit. */
	if (!takes(rule, VCO_KEY_COUNT))
		count_hit(rule);
	if (action->turn)
		action->turn(rule, true);
	if (action->tick)
		set_alarm(rule, &rule->tick, 0);
}

static void end(struct vco_rule *rule)
{
	const struct vco_fault_action *action = &rule->faults->actions[rule->id];
	struct vco_agenda *agenda = rule->faults->host->agenda;

	vco_alarm_cancel(agenda, &rule->edge);
	vco_alarm_cancel(agenda, &rule->tick);
	rule->faults->in_force &= ~BIT_ULL(rule->id);
	if (rule->phase == VCO_RULE_STARTED && action->turn)
		action->turn(rule, false);
	rule->phase = VCO_RULE_OVER;
}

static void edge(struct vco_alarm *alarm)
{
	struct vco_rule *rule = container_of(alarm, struct vco_rule, edge);

	if (rule->phase == VCO_RULE_STARTED)
		end(rule);
	else
		start(rule);
}

static void start_clock(struct vco_rule *rule)
{
	if (!rule || rule->phase != VCO_RULE_NEW)
		return;

	rule->phase = VCO_RULE_WAITING;
	if (rule->keys.value[VCO_KEY_AFTER])
		set_alarm(rule, &rule->edge, rule->keys.value[VCO_KEY_AFTER]);
	else
		start(rule);
}

void vco_faults_init(struct vco_faults *faults, const struct vco_fault_action *actions,
		     const char *owner_name)
{
	*faults = (struct vco_faults){ .actions = actions, .owner_name = owner_name };
}

/* They must not be connected. */
void vco_faults_free(struct vco_faults *faults)
{
	unsigned int id;

	for (id = 0; id < VCO_FAULTS; id++)
		kfree(faults->rules[id]);
}

/* Puts @rule, which may be NULL, in the place of the old one, and returns that for kfree(). */
struct vco_rule *vco_faults_swap(struct vco_faults *faults, enum vco_fault_id id,
				 struct vco_rule *rule)
{
	struct vco_rule *old = faults->rules[id];

	if (old && faults->host)
		end(old);
	faults->rules[id] = rule;
	if (!rule)
		return old;

	/* So that a test can turn a fault off first, and count its hits then. */
	if (old && rule->phase == VCO_RULE_OVER)
		rule->hits = old->hits;
	rule->faults = faults;
	rule->salt = vco_salt(faults->owner_name, vco_fault_name(id));
	vco_alarm_init(&rule->edge, edge);
	vco_alarm_init(&rule->tick, tick);
	if (faults->host)
		start_clock(rule);
	return old;
}

/* Starts the rules that were set before, but for those with after=. */
void vco_faults_connect(struct vco_faults *faults, struct vco_fault_host *host)
{
	unsigned int id;

	faults->host = host;
	for (id = 0; id < VCO_FAULTS; id++) {
		struct vco_rule *rule = faults->rules[id];

		if (rule && rule->keys.value[VCO_KEY_AFTER])
			set_alarm(rule, &rule->edge, PATIENCE_NS + rule->keys.value[VCO_KEY_AFTER]);
		else
			start_clock(rule);
	}
}

/* From here on, the after= of those counts. */
void vco_faults_start_clocks(struct vco_faults *faults)
{
	unsigned int id;

	for (id = 0; id < VCO_FAULTS && faults->host; id++)
		start_clock(faults->rules[id]);
}

void vco_faults_disconnect(struct vco_faults *faults)
{
	unsigned int id;

	for (id = 0; id < VCO_FAULTS && faults->host; id++)
		if (faults->rules[id])
			end(faults->rules[id]);
	faults->host = NULL;
}
