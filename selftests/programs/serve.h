/* SPDX-License-Identifier: GPL-2.0 */
/* Runs other programs with this one as their user host. */
#ifndef VCO_PROGRAMS_SERVE_H
#define VCO_PROGRAMS_SERVE_H

#include "../../tools/host/host.h"

#define NSEC_PER_USEC	1000

/*
 * Makes the control socket, and puts the command that is beside this program first on the PATH.
 * Returns the socket's folder, which is removed at exit with all that it holds.
 */
const char *serve_init(void);

/* Returns the program's exit status. @before is as for control_start(). */
int serve_program(char *const *words, void (*before)(const struct vcanopen_request *request));

#endif
