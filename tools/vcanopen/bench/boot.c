// SPDX-License-Identifier: GPL-2.0
/* Waits for new nodes to boot, and says why one does not. */

#include <stdlib.h>

#include "bench.h"

/* Frames of higher priority could keep a boot-up off the wire for ever. */
#define BOOT_SECONDS	10
#define BOOT_POLL_US	500

/*
 * For the target's node, or else all nodes of its bus. Returns NULL, or the cause
 * of a failure. A boot-up that a fault holds back is none.
 */
const char *await_boot(const struct target *target)
{
	double deadline = client_now() + BOOT_SECONDS;
	struct vcanopen_bus bus = client_get_bus(target);

	while ((bus.booting || *bus.late) && client_now() < deadline) {
		client_sleep(BOOT_POLL_US);
		bus = client_get_bus(target);
	}
	if (*bus.late)
		return text_of("the boot-up of %s has not crossed %s in %u s: %s", bus.late,
			       target->bus, BOOT_SECONDS,
			       bus.booting ? "frames of higher priority fill the wire" :
					     "nothing acknowledges it");
	if (bus.booting)
		warn_at(NULL, 0, "a fault keeps %s so busy that a node has yet to send its boot-up",
			target->bus);
	return NULL;
}

/* It is allowed: a rig can have that fault too. */
void warn_of_other_bitrate(const struct node_plan *node, const char *bus, long bitrate)
{
	const struct setting *option = node_plan_option(node, "bitrate");
	unsigned long long own;

	if (option && parse_whole(option->value.text, BITRATE_MAX, &own) &&
	    labs((long)own - bitrate) > bitrate / VCANOPEN_BITRATE_TOLERANCE)
		warn_at(option->value.path, option->value.line,
			"%s runs at %llu bit/s and %s at %ld, so it will not be heard", node->name,
			own, bus, bitrate);
}
