/* SPDX-License-Identifier: GPL-2.0 */
/* The native engine: a command on the machine itself, under the filter. */
#ifndef VCO_VCANOPEN_NATIVE_NATIVE_H
#define VCO_VCANOPEN_NATIVE_NATIVE_H

#include <termios.h>

#include "../server/server.h"
#include "../socketcan/supervisor.h"

struct child {
	pid_t pid;
	int listener;			/* of its filter */
	int gate;			/* it waits at this socket; -1 once it runs */
	int signals;			/* a signalfd, for child_take_signal() */
	int status;			/* as a shell gives it, once it has ended */
	int signal;			/* that has ended it, or 0 */
	struct processes strangers;	/* children that we had from whoever ran us */
	bool is_interrupted;		/* SIGINT has reached us too */
	bool spares_runners;		/* at its end, since their nodes go on */
	int terminal;			/* if we are its foreground job, or else -1 */
	struct termios settings;	/* which that had */
};

/* child.c */
void extend_paths(void);
void child_prepare(struct child *child, char **command);
void child_start(struct child *child);
bool child_take_signal(struct child *child);
void child_end_all(struct child *child);
int child_exit_status(const struct child *child);

/* run.c */
struct run;

int native_run(const struct run *run);

#endif
