/* SPDX-License-Identifier: GPL-2.0 */
/*
 * How the trace player reaches its bus. backend_kernel.c has a CAN socket, sysfs and "ip",
 * and backend_user.c has the user host.
 */
#ifndef VCO_PROGRAMS_BACKEND_H
#define VCO_PROGRAMS_BACKEND_H

#include "bus.h"

#define INTERFACE		"trace0"
/* It names a folder for the files that shell commands make. */
#define SCRATCH_VARIABLE	"SCRATCH"

void backend_init(void);
/* The new bus is empty and down. */
void backend_add_bus(void);
/* Returns NULL, or what has gone wrong. */
const char *backend_remove_bus(void);

int64_t backend_now_us(void);
/* This and backend_write() set errno if they fail. */
bool backend_send(const struct can_frame *frame);
/* Returns false if no frame has come by the deadline. */
bool backend_receive(struct seen_frame *seen, int64_t deadline_us);

/*
 * @item is an attribute, a signal or "faults/NAME", and @node may be "bus". The texts end with
 * NULL, and are written in quick succession. *@time_us, if wanted, gets the time of the last.
 */
bool backend_write(const char *node, const char *item, char *const *texts, int64_t *time_us);
/* Returns the value with its newline, or NULL if there is no such item. */
const char *backend_read(const char *node, const char *item);

bool backend_set_link(bool up);
/* @settings are as after "ip link set ... type can". */
bool backend_configure(const char *settings);
/* Returns ",NAME:VALUE,NAME:VALUE,...," with the names of "ip -json". */
const char *backend_statistics(void);

/* Returns whether the shell command has succeeded. */
bool backend_shell(const char *command);

#endif
