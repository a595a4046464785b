// SPDX-License-Identifier: GPL-2.0
/* The steps of "explore": a run with no fault, the search, and the proof of what it has found. */

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "explore.h"

/* A run hangs if it takes so much longer than the first. */
#define HANG_SECONDS		10
#define HANG_FACTOR		3
#define HANG_SDO_TIMEOUTS	5

#define SECOND_TRIES		4
#define CONTROL_RUNS		2
#define PROOFS			6
#define EXACT_PROOFS		2

struct search {
	unsigned long made, struck;
	unsigned long found_in;		/* the run that has failed, from 1 */
	bool is_repeated;
};

static const char *explore_outcome(const struct explorer *explorer, const struct trial *trial)
{
	if (trial->has_hung)
		return text_of("did not end within %g s", explorer->timeout);
	return text_of("failed with status %d", trial->status);
}

static __noreturn void explore_give_up(const struct explorer *explorer, const struct trial *trial,
				       const char *format)
{
	progress_clear();
	trial_show_output(stderr, trial_path(trial, FILE_OUTPUT));
	die(format, explore_outcome(explorer, trial));
}

static struct usage explore_without_faults(struct explorer *explorer)
{
	double start = seconds_now();
	struct usage usage = {};
	struct trial first = {};

	progress_begin(explorer, "a first run, with no fault", 0);
	trials_run(explorer, &first, 1);
	if (first.status > 0)
		explore_give_up(explorer, &first, "with no fault at all, the command %s");
	if (!explorer->has_own_timeout)
		explorer->timeout = ceil(HANG_SECONDS + HANG_FACTOR * (seconds_now() - start));
	if (!explorer->interruption)
		usage = usage_of(explorer, &first);
	trial_discard(&first);
	return usage;
}

/* Side by side too, since the command may share a port or a file with its other runs. */
static void explore_check_blame(struct explorer *explorer)
{
	struct trial controls[CONTROL_RUNS] = {};
	const struct trial *failed = trials_find_failure(explorer, controls, CONTROL_RUNS);

	if (!failed)
		return;
	explore_give_up(explorer, failed, explorer->jobs == 1 ?
			"with no fault at all, the command passed at first and later %s" :
			"with no fault at all, the command passed at first and later %s; if it cannot run beside itself, add --jobs 1");
}

/* Returns whether it repeats. One that does not is kept until a better one comes. */
static bool explore_take_failure(struct explorer *explorer, struct search *search,
				 const struct trial *failure)
{
	unsigned long done = explorer->done, total = explorer->total;
	struct trial again[SECOND_TRIES];
	const char *phase = explorer->phase;
	size_t i;

	search->found_in = search->made;
	progress_begin(explorer, text_of("run %lu has failed; trying that again", search->made), 0);
	explore_check_blame(explorer);
	results_keep(explorer, failure);
	trial_discard(failure);
	for (i = 0; i < SECOND_TRIES; i++)
		again[i] = *failure;
	search->is_repeated = trials_find_failure(explorer, again,
						  explorer->repeats_exactly ? 1 : SECOND_TRIES);
	/* A rule on a master's last poll may not strike again, where a simpler one does. */
	if (search->is_repeated || !explorer->repeats_exactly)
		search->is_repeated |= shrink(explorer);
	explorer->phase = phase;
	explorer->done = done;
	explorer->total = total;
	return search->is_repeated;
}

static void explore_search(struct explorer *explorer, struct search *search, struct plan *plan,
			   struct usage *usage)
{
	struct trial *trials = must_zalloc(explorer->runs * sizeof(*trials)), *found;
	size_t i;

	progress_begin(explorer, "trying faults", explorer->runs);
	if (plan_probe(plan, trials)) {
		trials_run(explorer, trials, 1);
		search->made = trials->status != NOT_RUN;
		search->struck = trials->has_struck;
		if (trials->status > 0 && explore_take_failure(explorer, search, trials))
			return;
		if (!trials->status)
			usage->sdo_timeout = usage_of(explorer, trials).sdo_timeout;
		if (!explorer->has_own_timeout)
			explorer->timeout += ceil(HANG_SDO_TIMEOUTS * usage->sdo_timeout / 1e9);
	}

	for (i = search->made; i < explorer->runs; i++)
		plan_next(plan, &trials[i]);
	do {
		i = search->made;
		found = trials_find_failure(explorer, trials + i, explorer->runs - i);
		for (; i < explorer->runs && (found ? trials + i <= found : !trials[i].status); i++)
			search->struck += trials[i].has_struck;
		search->made = i;
	} while (found && !explore_take_failure(explorer, search, found));
}

/* With the very file that the user gets. Returns a sentence. */
static const char *explore_prove(struct explorer *explorer, const struct search *search)
{
	size_t count = explorer->repeats_exactly ? EXACT_PROOFS : PROOFS, made = 0, failed = 0, i;
	struct trial proofs[PROOFS];

	for (i = 0; i < count; i++) {
		proofs[i] = explorer->failure;
		proofs[i].bench = explorer->results[FILE_BENCH];
	}
	if (!explorer->interruption)
		progress_begin(explorer, "confirming it", 0);
	trials_run(explorer, proofs, count);
	for (i = 0; i < count; i++) {
		made += proofs[i].status != NOT_RUN;
		failed += proofs[i].status > 0;
	}
	if (!made)
		return "It was interrupted, so there may be a simpler one.";
	if (!failed && !search->is_repeated)
		return text_of("It passed %zu further runs, so the faults may not be the cause.",
			       made);
	return text_of("It failed in %zu of %zu further runs%s.", failed, made,
		       failed < made && !explorer->repeats_exactly && explorer->caller < 0 ?
		       "; on the virtual clock, a failure repeats exactly" : "");
}

static void explore_show_failure(const struct explorer *explorer, const struct search *search,
				 const char *proof)
{
	char *rest = trial_rules_text(explorer, &explorer->failure), *line;

	printf("Run %lu broke the command%s. With %s, it %s:\n\n", search->found_in,
	       search->is_repeated || explorer->interruption ? "" : ", but that does not repeat",
	       explorer->results[FILE_BENCH], explore_outcome(explorer, &explorer->failure));
	while ((line = strsep(&rest, "\n")))
		printf("%s%s\n", *line ? "  " : "", line);
	trial_show_output(stdout, explorer->results[FILE_OUTPUT]);
	printf("%s To repeat it:\n\n  %s\n\n", proof, results_command(explorer));
}

int explore(struct explorer *explorer)
{
	struct search search = {};
	struct usage usage;
	struct plan *plan;
	const char *proof;

	trials_prepare();
	usage = explore_without_faults(explorer);
	plan = plan_new(explorer, &usage);
	progress_clear();
	if (!plan && !explorer->interruption)
		die("the command has used nothing of the bench that %s could strike",
		    explorer->faults.count ? "those faults" : "a fault");
	if (plan)
		explore_search(explorer, &search, plan, &usage);
	proof = search.found_in ? explore_prove(explorer, &search) : NULL;
	progress_clear();

	if (proof) {
		explore_show_failure(explorer, &search, proof);
		return EXIT_FAILED;
	}
	if (!search.struck && !explorer->interruption)
		die("no fault has struck in %lu runs; does the command bring up its own bench?",
		    search.made);
	printf("The command passed %s%lu runs, and faults struck in %lu of them.\n",
	       explorer->interruption ? "the first " : "all ", search.made, search.struck);
	return explorer->interruption ? shell_status(explorer->interruption) : EXIT_DONE;
}
