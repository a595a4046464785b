// SPDX-License-Identifier: GPL-2.0
/* Makes a failure simpler for as long as it stays one: fewer rules, fewer keys, rounder times. */

#include <stdlib.h>
#include <string.h>

#include "explore.h"

#define DECIMAL		10

struct candidates {
	const struct trial *base;
	struct trial *items;
	size_t count;
};

static void candidates_add_subsets(struct candidates *candidates)
{
	const struct trial *base = candidates->base;
	unsigned int size, set, i;

	for (size = 1; size < base->rule_count; size++) {
		for (set = 1; set < 1U << base->rule_count; set++) {
			struct trial trial = {};

			for (i = 0; i < base->rule_count; i++)
				if (set & 1 << i)
					trial.rules[trial.rule_count++] = base->rules[i];
			if (trial.rule_count == size)
				*APPEND(candidates->items, candidates->count) = trial;
		}
	}
}

/* The rule with the keys in @names taken out, or with @word in their place. */
static void candidates_add_change(struct candidates *candidates, unsigned int rule,
				  const char *names, const char *word)
{
	const struct rule *old = &candidates->base->rules[rule];
	struct strings words = strings_of(old->keys), kept = {};
	struct trial trial = *candidates->base;
	size_t i;

	for (i = 0; i < words.count; i++) {
		if (!is_in_list(names, words.items[i], strcspn(words.items[i], "=")))
			strings_add(&kept, "%s", words.items[i]);
		else if (word)
			strings_add(&kept, "%s", word);
	}
	trial.rules[rule].keys = joined(kept.items, kept.count);
	for (i = 0; i < candidates->count; i++)
		if (candidates->items[i].rule_count == trial.rule_count &&
		    !strcmp(candidates->items[i].rules[rule].keys, trial.rules[rule].keys))
			return;
	if (strcmp(trial.rules[rule].keys, old->keys))
		*APPEND(candidates->items, candidates->count) = trial;
}

/* To one digit and zeros. A delay only grows, since one that is just enough would not repeat. */
static void candidates_add_roundings(struct candidates *candidates, unsigned int rule,
				     const char *name, const char *unit)
{
	const char *key = strstr(candidates->base->rules[rule].keys, text_of("%s=", name));
	unsigned long value = key ? strtoul(key + strlen(name) + 1, NULL, DECIMAL) : 0, step = 1;

	while (value / step >= DECIMAL)
		step *= DECIMAL;
	if (!(value % step))
		return;
	value -= value % step;
	if (strcmp(name, "time"))
		candidates_add_change(candidates, rule, name,
				      text_of("%s=%lu%s", name, value, unit));
	candidates_add_change(candidates, rule, name,
			      text_of("%s=%lu%s", name, value + step, unit));
}

/* The simplest come first. No fault gets to last longer or to strike more often. */
static struct candidates candidates_of(const struct trial *base)
{
	static const char *const needless[] = {
		"object access skip lose", "object access skip", "skip", "lose", "access",
	};
	struct candidates candidates = { base };
	unsigned int rule, i;

	candidates_add_subsets(&candidates);
	for (rule = 0; rule < base->rule_count; rule++) {
		for (i = 0; i < ARRAY_SIZE(needless); i++)
			candidates_add_change(&candidates, rule, needless[i], NULL);
		candidates_add_change(&candidates, rule, "skip", "skip=1");
		candidates_add_roundings(&candidates, rule, "skip", "");
		candidates_add_roundings(&candidates, rule, "after", "ms");
		candidates_add_roundings(&candidates, rule, "time", "ms");
	}
	return candidates;
}

/* A hang and an exit are two bugs. And on the real clock, once may be chance. */
static bool shrink_can_take(struct explorer *explorer, const struct trial *trial)
{
	struct trial again = *trial;

	if (trial->has_hung != explorer->failure.has_hung)
		return false;
	if (explorer->repeats_exactly)
		return true;
	trials_run(explorer, &again, 1);
	trial_discard(&again);
	return again.status == trial->status;
}

static bool shrink_once(struct explorer *explorer, struct strings *tried)
{
	struct candidates candidates = candidates_of(&explorer->failure);
	struct trial *next = candidates.items, *end = next, *found;
	size_t i;

	for (i = 0; i < candidates.count; i++)
		if (!strings_have(tried, trial_rules_text(explorer, &candidates.items[i])))
			*end++ = candidates.items[i];
	for (; (found = trials_find_failure(explorer, next, end - next)); next = found + 1) {
		bool is_taken = shrink_can_take(explorer, found);

		for (; next <= found; next++)
			strings_add(tried, "%s", trial_rules_text(explorer, next));
		if (is_taken)
			results_keep(explorer, found);
		trial_discard(found);
		if (is_taken)
			return true;
	}
	return false;
}

/* Returns whether it has found a simpler one. */
bool shrink(struct explorer *explorer)
{
	struct strings tried = {};
	bool has_shrunk = false;

	progress_begin(explorer, "shrinking the failure", 0);
	while (shrink_once(explorer, &tried))
		has_shrunk = true;
	return has_shrunk;
}
