/* SPDX-License-Identifier: GPL-2.0 */
/* What the parts of the trace player share. A step returns NULL, or what went wrong. */
#ifndef VCO_PROGRAMS_TRACE_H
#define VCO_PROGRAMS_TRACE_H

#include "backend.h"

/* trace.c */
const char *exchange(const struct can_frame *request, struct can_frame *response);

/* walk.c */
const char *step_entry(char *arguments);
const char *step_walked(char *arguments);
void forget_walk(void);

#endif
