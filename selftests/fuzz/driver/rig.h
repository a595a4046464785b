/* SPDX-License-Identifier: GPL-2.0 */
/* One bus of the real driver, with a clock, a host and a user that a target plays. */
#ifndef VCO_FUZZ_RIG_H
#define VCO_FUZZ_RIG_H

#include "control/control.h"
#include "registry.h"

#define SFF_DIGITS	3
#define EFF_DIGITS	8

/* For a request and its answer to cross the wire. */
#define ANSWER_NS	(600 * NSEC_PER_USEC)

struct rig {
	struct vco_bench *bench;
	unsigned int work;		/* frames, wake-ups and writes so far */
	ktime_t window_start;		/* see fire_timer() */
	unsigned int wakeups_in_window;
};

extern struct rig rig;

/* rig.c */
void rig_start(void);
void rig_finish(void);
bool rig_is_spent(void);
void rig_run(ktime_t duration);
void rig_wait(u64 microseconds);
struct vco_node *rig_import(const char *name, const void *image, size_t size, u8 node_id);

/* host.c */
void rig_send(const struct can_frame *frame);

/* files.c. A path starts at the bus's folder. */
void rig_store(const char *path, const char *text, size_t length);
__printf(2, 3) void rig_write(const char *path, const char *format, ...);
void rig_read_all(void);

#endif
