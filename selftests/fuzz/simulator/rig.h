/* SPDX-License-Identifier: GPL-2.0 */
/* One bus on the user host, with a master and a user that a target plays. */
#ifndef VCO_FUZZ_RIG_H
#define VCO_FUZZ_RIG_H

#include <linux/ktime.h>
#include <linux/string.h>
#include <stdlib.h>

#include "../../../tools/host/host.h"
#include "../fuzzer.h"
#include "canopen/cia301.h"
#include "models/image.h"

#define RIG_BUS		"can0"
#define SFF_DIGITS	3
#define EFF_DIGITS	8
#define DECIMAL		10

/* For a request and its answer to cross the wire. */
#define ANSWER_NS	(600 * NSEC_PER_USEC)

struct rig {
	struct vco_client *client;
	struct vco_client *other_client;	/* for the requests that an input makes up */
	struct vco_client *script_client;
	unsigned int work;		/* frames, wake-ups and writes so far */
	canid_t last_heard;
	ktime_t window_start;		/* see rig_wake_up() */
	unsigned int wakeups_in_window;
};

extern struct rig rig;

/* rig.c. @node is a node's name, or empty for the bus. */
void rig_start(void);
void rig_finish(void);
int rig_request(const char *node, struct vcanopen_request request);
void *rig_get(const char *node, struct vcanopen_request request, size_t *size);
char *rig_list(const char *node, enum vcanopen_operation operation);
bool rig_import(const char *name, const void *image, size_t size, u8 node_id);
bool rig_is_spent(void);
void rig_run(ktime_t duration);
void rig_wait(u64 microseconds);
void rig_send(const struct can_frame *frame);

/* files.c. A path starts at the bus's folder in sysfs. These two return 0 or a negative errno. */
int rig_store(const char *path, const char *text, size_t length);
__printf(2, 3) int rig_write(const char *path, const char *format, ...);
const char *rig_read(const char *node, const char *item);
void rig_read_all(void);

/* Cuts the next line off a list from rig_list(), and returns its first word, or NULL. */
static inline const char *next_name(char **list)
{
	char *line = *list && **list ? strsep(list, "\n") : NULL;

	return strsep(&line, " ");
}

#endif
