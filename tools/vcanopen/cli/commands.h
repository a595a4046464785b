/* SPDX-License-Identifier: GPL-2.0 */
/* The subcommands: what each takes, and its help. */
#ifndef VCO_VCANOPEN_COMMANDS_H
#define VCO_VCANOPEN_COMMANDS_H

#include "../tool.h"

struct command {
	const char *name;
	int (*main)(const struct args *args);
	int min_words, max_words;
	const char *flags;			/* with spaces between them */
	const char *usage, *summary, *details, *example;
	int (*own_main)(int argc, char **argv);	/* in place of main, to parse for itself */
};

/* Ends with an empty one. */
extern const struct command commands[];

#endif
