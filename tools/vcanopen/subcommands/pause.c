// SPDX-License-Identifier: GPL-2.0
/* "pause" and "resume". */

#include "../client/client.h"

/* Root may change any bus, but must not stop another user's test by mistake. */
static int set_paused(const struct args *args, const char *value)
{
	struct target target = { .handle = client_open() };
	struct strings buses = list_buses(args->bus);
	bool has_any = false;
	size_t i;

	if (!buses.count)
		die("there is no bus; make one with \"vcanopen up\"");
	for (i = 0; i < buses.count; i++) {
		target.bus = buses.items[i];
		if (!args->bus && client_get_bus(&target).owner != client_user())
			continue;
		must(client_set_item(&target, "paused", value));
		has_any = true;
	}
	if (!has_any)
		die("no bus is yours; root can pick another user's, as in -i %s", buses.items[0]);
	return EXIT_DONE;
}

int pause_main(const struct args *args)
{
	return set_paused(args, "1");
}

int resume_main(const struct args *args)
{
	return set_paused(args, "0");
}
