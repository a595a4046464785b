/* SPDX-License-Identifier: GPL-2.0 */
/* Buses and nodes as a bench file or a command line asks for them. */
#ifndef VCO_VCANOPEN_BENCH_BENCH_H
#define VCO_VCANOPEN_BENCH_BENCH_H

#include "item.h"

#define BITRATE_MIN	10000
#define BITRATE_MAX	1000000

/* In the order in which they are applied. */
enum setting_kind {
	SETTING_OPTION,
	SETTING_NEW_OBJECT,
	SETTING_NEW_SIGNAL,
	SETTING_OBJECT,
	SETTING_SIGNAL,
	SETTING_FAULT,
};

struct setting {
	enum setting_kind kind;
	const char *name;
	const char *place;		/* starts a message: "FILE:LINE: ", or "" */
	struct item_value value;
};

struct node_plan {
	const char *name, *place;
	const char *path;		/* of its bench file, or NULL */
	unsigned int line;
	const struct vcanopen_model *model;	/* or else */
	const char *eds;
	const char *last_path;		/* of the last file that has a section for it */
	struct setting *settings;
	size_t count;

	/* From node_plan_load(). */
	struct dictionary dictionary;	/* for a model, only what new_object adds */
	unsigned long long id;
	struct signals signals;		/* see node_plan_signals() */
	const char *script;		/* its path, or NULL */
	int runner;			/* the socket to the process that runs that */
};

/* The numbers are -1 where the file is silent. */
struct bus_plan {
	const char *name, *place;
	long bitrate, restart_ms, txqueuelen;
	unsigned long long seed;
	bool instant, down;
	bool unnamed;			/* see bench_name_bus() */
	struct setting *faults;
	size_t fault_count;
	struct node_plan *nodes;
	size_t count;
	size_t step_count;
	const char *last_path;		/* as for a node */
};

/* A line of a timeline. */
struct step {
	int64_t time;
	size_t position;		/* among all lines */
	const char *place;
	bool is_fault;
	const char *bus_name;		/* that -i gave, or NULL */
	const char *node_name, *item;
	const char *written;		/* the value or the rule, with any quotes and comment */

	struct bus_plan *bus;
	struct node_plan *node;		/* NULL for a fault of the bus */
	struct item_value value;	/* it has its text once the step is made */
};

struct bench {
	struct bus_plan *buses;
	size_t count;
	struct step *steps;		/* in the order in which they happen */
	size_t step_count;
};

/* models.c */
const struct vcanopen_model *model_at(size_t position);
const struct vcanopen_model *model_find(const char *name);
const char *model_suggest(const char *name);

/* node_plan.c */
void check_name(const char *place, const char *name, size_t max_length);
void node_plan_set(struct node_plan *node, struct setting setting);
const struct setting *node_plan_option(const struct node_plan *node, const char *name);
void parse_entry(const char *place, const char *text, uint16_t *index, uint8_t *sub);
void node_plan_load(struct node_plan *node);

/* new_object.c */
void node_plan_add_objects(struct node_plan *node, uint32_t domain_size);

/* scripts.c */
#define ENV_SCRIPT_USER	"VCANOPEN_STAGED_FOR"
/* What the runner of a staged node's script gets: the stage, and the socket to "up". */
enum { RUNNER_STAGE_FD = 3, RUNNER_PARENT_FD, RUNNER_FDS };

bool script_is_python(const char *path);
const char *script_check_file(const char *path);
const char *script_check_trust(const char *path);
uint32_t script_user_for(uint32_t owner);
void scripts_launch(struct node_plan *nodes, size_t count, const struct target *bus,
		    uint32_t owner);
void scripts_set_up(const struct node_plan *nodes, size_t count);
void scripts_go_live(const struct node_plan *nodes, size_t count);

/* stage.c */
struct signals *node_plan_signals(struct node_plan *node, const struct target *target);
void node_plan_stage(struct node_plan *node, int handle);
void bus_plan_stage(const struct bus_plan *bus, int handle);

/* setting.c */
/* What the key of each kind of setting has before its dot; NULL for an option. */
extern const char *const setting_prefixes[];
const char *word_of(const struct ini_key *key);
char *name_in(const char *value, bool is_path);
void read_signal_value(const char *text, struct item_value *value);
const char *entry_value_text(const char *text);
struct setting setting_of(const char *path, const struct ini_key *key);
void settings_put(struct setting **settings, size_t *count, struct setting setting);
const char *bus_plan_fault_rule(const struct bus_plan *bus, const struct node_plan *node,
				const char *fault);

/* timeline.c */
void timeline_read_step(struct bench *bench, const char *path, const struct ini_key *key);
void timeline_arrange(struct bench *bench);
void timeline_stage(const struct bench *bench, const struct bus_plan *bus, int handle);
void timeline_rehearse(const struct bench *bench);

/* bench_file.c */
struct bus_plan *bench_find_bus(const struct bench *bench, const char *name);
struct node_plan *bus_plan_find_node(const struct bus_plan *bus, const char *name);
bool is_bench(const struct ini *ini);
void bench_read_sections(const struct ini *ini, struct bench *bench);

/* load.c */
struct bench bench_parse(const struct ini *ini);
struct bench bench_load(const struct ini *ini);

/* bus_name.c */
void bench_name_bus(struct bench *bench, const char *wanted);

/* up.c */
void bench_try(const struct bench *bench);
void bench_start_alone(const struct bench *bench);
void bench_try_file(const char *path);
void bench_try_in_child(const struct bench *bench);

/* boot.c */
const char *await_boot(const struct target *target);
void warn_of_other_bitrate(const struct node_plan *node, const char *bus, long bitrate);

#endif
