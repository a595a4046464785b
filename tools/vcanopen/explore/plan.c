// SPDX-License-Identifier: GPL-2.0
/*
 * Draws the rules of each run. The faults take turns, and each goes through all its targets before
 * it comes back to one. The same seed and the same usage give the same plan.
 */

#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "explore.h"

#define OWNER_RULES_MAX		2
/* A fault gets one more turn in each round for so many shots, up to a limit. */
#define SHOTS_PER_TURN		4
#define TURNS_MAX		6
/* With up to so many frames, a target has a shot for each. With more, its shots are drawn. */
#define FEW_FRAMES		4
#define ANY_SKIP		(-1)
#define USUAL_TIMEOUT_NS	(300 * NSEC_PER_MSEC)
#define DELAY_MAX_NS		(10 * NSEC_PER_SEC)
#define PERCENT			100
#define GOLDEN_RATIO		0x9e3779b97f4a7c15ULL

/* A target, with one variant of the keys. */
struct shot {
	const struct use *use;
	const char *variant;
	long skip;			/* or ANY_SKIP */
};

struct fault_plan {
	const struct aim *aim;
	struct shot *shots;
	size_t count, taken;
};

struct plan {
	const struct usage *usage;
	unsigned short dice[3];
	struct fault_plan *faults;
	size_t fault_count;
	size_t *turns, turn_count, turns_taken;	/* places in faults */
	unsigned long trials;
	int *stages;			/* a handle for each bus, on which rules are tried */
	const struct bench *bench;
};

static unsigned long plan_draw(struct plan *plan, unsigned long count)
{
	return nrand48(plan->dice) % count;
}

static void plan_shuffle(struct plan *plan, void *items, size_t count, size_t size)
{
	char spare[sizeof(struct shot)], *last, *other;

	for (; count > 1; count--) {
		last = (char *)items + (count - 1) * size;
		other = (char *)items + plan_draw(plan, count) * size;
		memcpy(spare, last, size);
		memmove(last, other, size);
		memcpy(other, spare, size);
	}
}

/* Half of them follow one of the master's first actions, and the others fall anywhere. */
static int64_t plan_draw_moment(struct plan *plan, const struct use *use)
{
	size_t place = plan_draw(plan, use->moment_count);
	int64_t from = use->moments[0], to = plan->usage->duration;

	if (plan_draw(plan, 2)) {
		from = use->moments[place];
		to = place + 1 < use->moment_count ? use->moments[place + 1] : from;
	}
	return from + MAX(to - from, 0) / PERCENT * plan_draw(plan, PERCENT);
}

/* Mostly just after the master has given up, when it may take the answer for the next. */
static int64_t plan_draw_delay(struct plan *plan)
{
	static const int percentages[] = { 110, 130, 160, 220, 50 };
	int64_t timeout = plan->usage->sdo_timeout ?: USUAL_TIMEOUT_NS;

	return MIN(timeout / PERCENT * percentages[plan_draw(plan, ARRAY_SIZE(percentages))],
		   DELAY_MAX_NS);
}

/* The first frame and the last are the likeliest to have no second chance. */
static long plan_draw_skip(struct plan *plan, const struct use *use)
{
	switch (plan_draw(plan, 4)) {
	case 0:
		return 0;
	case 1:
		return use->count - 1;
	default:
		return plan_draw(plan, use->count);
	}
}

static long long ms_of(int64_t time)
{
	return time / NSEC_PER_MSEC + 1;
}

static struct rule plan_make_rule(struct plan *plan, const struct aim *aim, struct shot shot)
{
	unsigned long skip = shot.skip == ANY_SKIP ? plan_draw_skip(plan, shot.use) : shot.skip;
	struct strings keys = {};

	if (!strcmp(shot.variant, ABOUT_TIMEOUT))
		strings_add(&keys, "time=%lldms", ms_of(plan_draw_delay(plan)));
	else if (*shot.variant)
		strings_add(&keys, "%s", shot.variant);
	if (aim->when == AIM_ONCE && *shot.use->keys)
		strings_add(&keys, "%s", shot.use->keys);
	if (skip)
		strings_add(&keys, "skip=%lu", skip);
	if (aim->when == AIM_MOMENT)
		strings_add(&keys, "after=%lldms", ms_of(plan_draw_moment(plan, shot.use)));
	else
		strings_add(&keys, "count=1");
	return (struct rule){ shot.use->owner, aim->fault, joined(keys.items, keys.count) };
}

/* A rule of ours would take the place of the bench's own. */
static bool owner_has_fault(struct owner owner, const char *fault)
{
	return strcmp(bus_plan_fault_rule(owner.bus, owner.node, fault) ?: "off", "off");
}

/* The simulator refuses a rule that can never strike, such as one on a missing object. */
static bool plan_can_use(struct plan *plan, const struct aim *aim, struct shot shot)
{
	struct rule rule = plan_make_rule(plan, aim, shot);
	const struct target target = {
		plan->stages[rule.owner.bus - plan->bench->buses],
		.node = rule.owner.node ? rule.owner.node->name : NULL,
	};

	return !owner_has_fault(rule.owner, rule.fault) &&
	       !client_do(&target, VCANOPEN_SET_FAULT, 0, text_of("%s %s", rule.fault, rule.keys),
			  NULL, 0);
}

/* A node that only boots, and that the master never turns to, is not worth a run. */
static bool usage_has_owner(const struct usage *usage, struct owner owner)
{
	const struct use *use;

	for (use = usage->uses; use < usage->uses + usage->count; use++)
		if (use->owner.node == owner.node && use->owner.bus == owner.bus &&
		    use->kinds != USE_BOOT)
			return true;
	return false;
}

static void plan_add_shots(struct plan *plan, struct fault_plan *fault, struct shot shot)
{
	const struct use *use = shot.use;
	long skips = fault->aim->when == AIM_ONCE ? MAX(use->count, 1UL) : 1, i;

	if (!(use->kinds & fault->aim->kinds) ||
	    (use->kinds == USE_BOOT && !usage_has_owner(plan->usage, use->owner)) ||
	    !plan_can_use(plan, fault->aim, shot))
		return;
	for (i = 0; i < MIN(skips, FEW_FRAMES); i++) {
		shot.skip = skips > FEW_FRAMES ? ANY_SKIP : i;
		*APPEND(fault->shots, fault->count) = shot;
	}
}

static void plan_add_fault(struct plan *plan, const struct aim *aim)
{
	const struct usage *usage = plan->usage;
	struct fault_plan fault = { aim };
	struct shot shot = {};
	size_t turns;
	char *rest;

	for (rest = text_of("%s", aim->variants); (shot.variant = strsep(&rest, "|"));)
		for (shot.use = usage->uses; shot.use < usage->uses + usage->count; shot.use++)
			plan_add_shots(plan, &fault, shot);
	if (!fault.count)
		return;
	turns = MAX(aim->turns, MIN(1 + fault.count / SHOTS_PER_TURN, TURNS_MAX));
	while (turns--)
		*APPEND(plan->turns, plan->turn_count) = plan->fault_count;
	*APPEND(plan->faults, plan->fault_count) = fault;
}

/* NULL if no fault has a target. The usage must last, and may learn the time-out later. */
struct plan *plan_new(const struct explorer *explorer, const struct usage *usage)
{
	struct plan *plan = must_zalloc(sizeof(*plan));
	uint64_t mixed = (explorer->seed + 1) * GOLDEN_RATIO;
	const struct aim *aim;
	size_t i;

	*plan = (struct plan){
		usage, { mixed >> 16, mixed >> 32, mixed >> 48 }, .bench = &explorer->bench,
		.stages = must_zalloc(explorer->bench.count * sizeof(int)),
	};
	client_use_own_host();
	for (i = 0; i < explorer->bench.count; i++) {
		plan->stages[i] = client_open();
		bus_plan_stage(&explorer->bench.buses[i], plan->stages[i]);
	}
	for (aim = aims; aim->fault; aim++)
		if (explorer->faults.count ? strings_have(&explorer->faults, aim->fault) :
					     aim->turns)
			plan_add_fault(plan, aim);
	return plan->fault_count ? plan : NULL;
}

/* Like transfers mostly go through the same code of the master, on whichever node. */
static bool shots_are_alike(const struct shot *a, const struct shot *b, bool minds_subject)
{
	if (a->use->kinds != b->use->kinds)
		return false;
	if (!minds_subject)
		return a->variant == b->variant && !a->skip == !b->skip;
	return a->use->kinds & USE_SDO ? a->use->subject == b->use->subject : a->use == b->use;
}

/* It brings one of each kind to the front, and then one of each object or PDO. */
static void fault_plan_put_variety_first(struct fault_plan *fault)
{
	struct shot *shots = fault->shots, shot;
	size_t front = 0, i, j;
	int minds_subject;

	for (minds_subject = false; minds_subject <= true; minds_subject++) {
		for (i = front; i < fault->count; i++) {
			shot = shots[i];
			for (j = 0; j < front; j++)
				if (shots_are_alike(&shots[j], &shot, minds_subject))
					break;
			if (j < front)
				continue;
			shots[i] = shots[front];
			shots[front++] = shot;
		}
	}
}

static struct rule plan_next_rule_of(struct plan *plan, struct fault_plan *fault)
{
	if (!(fault->taken % fault->count)) {
		plan_shuffle(plan, fault->shots, fault->count, sizeof(*fault->shots));
		fault_plan_put_variety_first(fault);
	}
	return plan_make_rule(plan, fault->aim, fault->shots[fault->taken++ % fault->count]);
}

/* A lost SDO frame shows how long the master waits. Returns false if that is not wanted. */
bool plan_probe(struct plan *plan, struct trial *trial)
{
	struct shot shot;

	if (plan->faults->aim != aims)
		return false;
	shot = plan->faults->shots[plan_draw(plan, plan->faults->count)];
	/* It must strike, and a master that polls may ask less often than in the first run. */
	shot.skip = 0;
	*trial = (struct trial){ { plan_make_rule(plan, aims, shot) }, .rule_count = 1 };
	return true;
}

static bool trial_has_room_for(const struct trial *trial, const struct rule *rule)
{
	const struct rule *other;
	unsigned int count = 0;

	for (other = trial->rules; other < trial->rules + trial->rule_count; other++) {
		if (other->owner.bus != rule->owner.bus ||
		    (other->owner.node && rule->owner.node &&
		     other->owner.node != rule->owner.node))
			continue;
		if (other->fault == rule->fault && other->owner.node == rule->owner.node)
			return false;
		count++;
	}
	return count < OWNER_RULES_MAX;
}

/* The first round has one fault a run, so that none hides another. Then there are several. */
void plan_next(struct plan *plan, struct trial *trial)
{
	bool is_first_round = plan->trials++ < plan->fault_count;
	unsigned int draws;

	*trial = (struct trial){};
	if (is_first_round) {
		trial->rules[trial->rule_count++] =
			plan_next_rule_of(plan, &plan->faults[plan->trials % plan->fault_count]);
		return;
	}
	for (draws = 0; draws < TRIAL_RULES_MAX; draws++) {
		struct fault_plan *fault;
		struct rule rule;

		if (!(plan->turns_taken % plan->turn_count))
			plan_shuffle(plan, plan->turns, plan->turn_count, sizeof(*plan->turns));
		fault = &plan->faults[plan->turns[plan->turns_taken % plan->turn_count]];
		rule = plan_next_rule_of(plan, fault);
		if (!trial_has_room_for(trial, &rule)) {
			/* It is the first of the next run. */
			fault->taken--;
			return;
		}
		trial->rules[trial->rule_count++] = rule;
		plan->turns_taken++;
	}
}
