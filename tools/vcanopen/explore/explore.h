/* SPDX-License-Identifier: GPL-2.0 */
/* Runs a command under faults until it fails, and then finds the simplest that make it fail. */
#ifndef VCO_VCANOPEN_EXPLORE_EXPLORE_H
#define VCO_VCANOPEN_EXPLORE_EXPLORE_H

#include "../bench/bench.h"
#include "aims.h"

#define TRIAL_RULES_MAX		3
#define NOT_RUN			(-1)

/* A node of the bench, or a bus. */
struct owner {
	const struct bus_plan *bus;
	const struct node_plan *node;	/* or NULL */
};

struct use {
	struct owner owner;
	uint32_t kinds, subject;
	const char *keys;		/* that pick it, for a rule */
	unsigned long count;		/* of the frames that such a rule counts */
	unsigned long since_up;		/* those so far; the count is the most after any "up" */
	/* For a whole node or bus: when the master has acted on it, from the end of "up". */
	int64_t *moments;
	size_t moment_count;
	uint16_t last_word;		/* of a drive, whose faults count changes */
};

struct usage {
	struct use *uses;
	size_t count;
	int64_t duration;
	int64_t sdo_timeout;		/* the master's, or 0 if it has not had to wait */
};

struct rule {
	struct owner owner;
	const char *fault, *keys;
};

/* One run of the command. */
struct trial {
	struct rule rules[TRIAL_RULES_MAX];
	unsigned int rule_count;
	const char *bench;		/* a file that has the rules already, or NULL */
	int status;			/* or NOT_RUN */
	bool has_struck, has_hung;
	pid_t pid;
	double start;
	unsigned long number;		/* which names its files */
};

enum trial_file { FILE_BENCH, FILE_LOG, FILE_EVENTS, FILE_OUTPUT, TRIAL_FILES };

struct explorer {
	struct strings flags;		/* of "run", but for those that each trial has its own of */
	char **command;
	const char *bench_path;
	struct bench bench;
	bool has_default_bench, repeats_exactly;
	bool spares_buses;		/* since a section of one would change its name */
	unsigned long long runs, jobs, seed;
	struct strings faults;		/* or empty for the usual ones */
	double timeout;			/* seconds, or 0 */
	bool has_own_timeout;
	int caller;			/* a socket to whoever makes the runs for us, or -1 */

	const char *folder, *results[TRIAL_FILES];
	struct trial failure;		/* the simplest so far, whose files are the results */
	unsigned long started;
	int interruption;		/* the signal, or 0 */
	/* For the display. */
	const char *phase;
	unsigned long done, total;
};

/* explore.c. It returns the exit status. */
int explore(struct explorer *explorer);

/* usage.c */
struct usage usage_of(const struct explorer *explorer, const struct trial *trial);

/* plan.c */
struct plan;

struct plan *plan_new(const struct explorer *explorer, const struct usage *usage);
bool plan_probe(struct plan *plan, struct trial *trial);
void plan_next(struct plan *plan, struct trial *trial);

/* trials.c */
void trials_prepare(void);
const char *trial_path(const struct trial *trial, enum trial_file file);
void trial_discard(const struct trial *trial);
void trials_run(struct explorer *explorer, struct trial *trials, size_t count);
struct trial *trials_find_failure(struct explorer *explorer, struct trial *trials, size_t count);

/* shrink.c */
bool shrink(struct explorer *explorer);

/* results.c */
char *trial_rules_text(const struct explorer *explorer, const struct trial *trial);
void trial_write_bench(const struct explorer *explorer, const struct trial *trial,
		       const char *path);
void trial_show_output(FILE *stream, const char *path);
void results_keep(struct explorer *explorer, const struct trial *trial);
const char *results_command(const struct explorer *explorer);

/* progress.c */
void progress_begin(struct explorer *explorer, const char *phase, unsigned long total);
void progress_advance(struct explorer *explorer);
void progress_clear(void);

#endif
