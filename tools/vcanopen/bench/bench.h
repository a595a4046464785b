/* SPDX-License-Identifier: GPL-2.0 */
/* Buses and nodes as a bench file or a command line asks for them. */
#ifndef VCO_VCANOPEN_BENCH_BENCH_H
#define VCO_VCANOPEN_BENCH_BENCH_H

#include "../curve/curve.h"
#include "../client/client.h"

#define BITRATE_MIN	10000
#define BITRATE_MAX	1000000

/* In the order in which they are applied. */
enum setting_kind {
	SETTING_OPTION,
	SETTING_NEW_SIGNAL,
	SETTING_OBJECT,
	SETTING_SIGNAL,
	SETTING_FAULT,
};

struct setting {
	enum setting_kind kind;
	const char *name, *value;
	const char *place;		/* starts a message: "FILE:LINE: ", or "" */
	unsigned int line;
	const char *comment;		/* that was cut from a signal's value, or NULL */
	/* These two come with node_plan_stage(). */
	const char *source;		/* a signal's value, with its file read */
	struct curve *curve;		/* what that file held, or NULL */
};

struct node_plan {
	const char *name, *place;
	const char *path;		/* of its bench file, or NULL */
	unsigned int line;
	const struct vcanopen_model *model;	/* or else */
	const char *eds;
	const char *folder;		/* that its paths are relative to */
	struct setting *settings;
	size_t count;

	/* From node_plan_load(). */
	struct dictionary dictionary;
	unsigned long long id;
};

/* The numbers are -1 where the file is silent. */
struct bus_plan {
	const char *name;
	long bitrate, restart_ms, txqueuelen;
	unsigned long long seed;
	bool instant, down;
	bool unnamed;			/* see bench_name_bus() */
	struct setting *faults;
	size_t fault_count;
	struct node_plan *nodes;
	size_t count;
};

struct bench {
	struct bus_plan *buses;
	size_t count;
};

/* models.c */
const struct vcanopen_model *model_at(size_t position);
const struct vcanopen_model *model_find(const char *name);
const char *model_suggest(const char *name);

/* node_plan.c */
void check_name(const char *place, const char *name, size_t max_length);
void node_plan_set(struct node_plan *node, struct setting setting);
const struct setting *node_plan_option(const struct node_plan *node, const char *name);
void node_plan_load(struct node_plan *node);

/* stage.c */
void node_plan_stage(const struct node_plan *node, int handle);
void bus_plan_stage(const struct bus_plan *bus, int handle);

/* bench_file.c */
/* What the key of each kind of setting has before its dot; NULL for an option. */
extern const char *const setting_prefixes[];
bool is_bench(const struct ini *ini);
struct bench bench_parse(const struct ini *ini);
struct bench bench_load(const struct ini *ini);

/* bus_name.c */
void bench_name_bus(struct bench *bench, const char *wanted);

/* up.c */
const char *bench_up(const struct bench *bench, const uint32_t *owner, bool force);

/* boot.c */
const char *await_boot(const struct target *target);
void warn_of_other_bitrate(const struct node_plan *node, const char *bus, long bitrate);

#endif
