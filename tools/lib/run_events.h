/* SPDX-License-Identifier: GPL-2.0 */
/* The file of "run --events", which both engines complete when the command has ended. */
#ifndef VCO_LIB_RUN_EVENTS_H
#define VCO_LIB_RUN_EVENTS_H

#include <stdbool.h>

/* @print runs in a child, and does what "events --json" does. It sets errno if it fails. */
bool run_events_save(void (*print)(const void *data), const void *data);

#endif
