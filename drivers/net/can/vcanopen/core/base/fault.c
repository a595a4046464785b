// SPDX-License-Identifier: GPL-2.0
/* The one engine behind all faults: when a rule is in force, and what it strikes. */

#include <linux/slab.h>

#include "chance.h"
#include "fault.h"

static_assert(sizeof_field(struct vco_faults, in_force) * BITS_PER_BYTE >= VCO_FAULTS_MAX);

static void fault_count_hit(struct vco_rule *rule)
{
	rule->hits++;
	rule->faults->context->hit(rule->faults->context, rule);
}

const struct vco_rule *vco_rule_strike(struct vco_rule *rule)
{
	struct vco_faults *faults = rule->faults;
	const s64 *value = rule->keys.value;

	if (rule->events++ < value[VCO_KEY_SKIP])
		return NULL;
	if (vco_is_given(&rule->keys, VCO_KEY_CHANCE) &&
	    vco_draw(*faults->context->seed, rule->salt, rule->events, VCO_PERCENT_ALL) >=
	    value[VCO_KEY_CHANCE])
		return NULL;

	fault_count_hit(rule);
	if (rule->hits == value[VCO_KEY_COUNT])
		faults->in_force &= ~BIT_ULL(rule->id);
	return rule;
}

static void fault_set_timer(struct vco_rule *rule, struct vco_timer *timer, ktime_t delay)
{
	struct vco_timer_queue *timer_queue = rule->faults->context->timer_queue;

	vco_timer_set(timer_queue, timer, timer_queue->now + delay);
}

static void fault_tick(struct vco_timer *timer)
{
	struct vco_rule *rule = container_of(timer, struct vco_rule, tick);
	ktime_t delay = rule->faults->actions[rule->id].tick(rule);

	if (delay && vco_fault_in_force(rule->faults, rule->id))
		fault_set_timer(rule, timer, delay);
}

static void fault_start(struct vco_rule *rule)
{
	const struct vco_fault_action *action = &rule->faults->actions[rule->id];

	rule->phase = VCO_RULE_STARTED;
	rule->faults->in_force |= BIT_ULL(rule->id);
	if (vco_is_given(&rule->keys, VCO_KEY_FOR))
		fault_set_timer(rule, &rule->edge, rule->keys.value[VCO_KEY_FOR]);
	/* A fault that is a state has this one hit. */
	if (!vco_rule_takes(rule, VCO_KEY_COUNT))
		fault_count_hit(rule);
	if (action->turn)
		action->turn(rule, true);
	if (action->tick)
		fault_set_timer(rule, &rule->tick, 0);
}

static void fault_end(struct vco_rule *rule)
{
	const struct vco_fault_action *action = &rule->faults->actions[rule->id];
	struct vco_timer_queue *timer_queue = rule->faults->context->timer_queue;

	vco_timer_cancel(timer_queue, &rule->edge);
	vco_timer_cancel(timer_queue, &rule->tick);
	rule->faults->in_force &= ~BIT_ULL(rule->id);
	if (rule->phase == VCO_RULE_STARTED && action->turn)
		action->turn(rule, false);
	rule->phase = VCO_RULE_OVER;
}

static void fault_edge(struct vco_timer *timer)
{
	struct vco_rule *rule = container_of(timer, struct vco_rule, edge);

	if (rule->phase == VCO_RULE_STARTED)
		fault_end(rule);
	else
		fault_start(rule);
}

static void fault_start_clock(struct vco_rule *rule)
{
	if (!rule || rule->phase != VCO_RULE_NEW)
		return;

	rule->phase = VCO_RULE_WAITING;
	if (rule->keys.value[VCO_KEY_AFTER])
		fault_set_timer(rule, &rule->edge, rule->keys.value[VCO_KEY_AFTER]);
	else
		fault_start(rule);
}

void vco_faults_init(struct vco_faults *faults, const struct vco_fault_table *table,
		     const struct vco_fault_action *actions, const char *owner_name)
{
	*faults = (struct vco_faults){
		.table = table, .actions = actions, .owner_name = owner_name,
	};
}

void vco_faults_free(struct vco_faults *faults)
{
	unsigned int id;

	for (id = 0; id < VCO_FAULTS_MAX; id++)
		kfree(faults->rules[id]);
}

struct vco_rule *vco_faults_swap(struct vco_faults *faults, unsigned int id, struct vco_rule *rule)
{
	struct vco_rule *old = faults->rules[id];

	if (old && faults->context)
		fault_end(old);
	faults->rules[id] = rule;
	if (!rule)
		return old;

	/* So that a test can turn a fault off first, and count its hits then. */
	if (old && rule->phase == VCO_RULE_OVER)
		rule->hits = old->hits;
	rule->faults = faults;
	rule->salt = vco_salt(faults->owner_name, rule->fault->syntax.name);
	vco_timer_init(&rule->edge, fault_edge);
	vco_timer_init(&rule->tick, fault_tick);
	if (faults->context)
		fault_start_clock(rule);
	return old;
}

void vco_faults_connect(struct vco_faults *faults, struct vco_fault_context *context)
{
	unsigned int id;

	faults->context = context;
	for (id = 0; id < VCO_FAULTS_MAX; id++) {
		struct vco_rule *rule = faults->rules[id];

		if (rule && rule->keys.value[VCO_KEY_AFTER])
			fault_set_timer(rule, &rule->edge,
					VCO_START_WAIT_NS + rule->keys.value[VCO_KEY_AFTER]);
		else
			fault_start_clock(rule);
	}
}

void vco_faults_start_clocks(struct vco_faults *faults)
{
	unsigned int id;

	for (id = 0; id < VCO_FAULTS_MAX && faults->context; id++)
		fault_start_clock(faults->rules[id]);
}

void vco_faults_disconnect(struct vco_faults *faults)
{
	unsigned int id;

	for (id = 0; id < VCO_FAULTS_MAX && faults->context; id++)
		if (faults->rules[id])
			fault_end(faults->rules[id]);
	faults->context = NULL;
}
