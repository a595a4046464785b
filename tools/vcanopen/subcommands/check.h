/* SPDX-License-Identifier: GPL-2.0 */
/* The parts of what "check" prints. */
#ifndef VCO_VCANOPEN_CHECK_H
#define VCO_VCANOPEN_CHECK_H

#include "../bench/bench.h"

/* check_bench.c */
char *printable(const char *text, int max_length);
void describe_bench(const struct bench *bench, const struct args *args);

/* check_signals.c */
void describe_signals(const struct signals *signals, bool json);
void describe_assumed_units(const struct node_plan *node, const char *start, bool json);

#endif
