// SPDX-License-Identifier: GPL-2.0
/* Tells a decoder of the nodes of a bench, or of a running bus. */

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "../bench/bench.h"
#include "decoder.h"

/* By its name, or else by its place if the log only numbers its buses. NULL if there is none. */
struct bus_plan *bench_bus_for(const struct bench *bench, const struct log *log, unsigned int bus)
{
	const char *name = log->buses.items[bus];
	struct bus_plan *plan = bench_find_bus(bench, name);

	if (!plan)
		plan = bench_find_bus(bench, interface_for_bus(log, bus));
	if (plan || bench->count != 1)
		return plan;
	/* The only bus of a bench also goes with the first of the log, or with the one picked. */
	return !bus || log->only_bus ? bench->buses : NULL;
}

/* The master is to find the interface that it had, as far as a bench can have that name. */
const char *interface_for_bus(const struct log *log, unsigned int bus)
{
	char *name = text_of("%s", log->buses.items[bus]), *c;
	unsigned long channel = strtoul(name, NULL, 10);

	/* A log counts its channels from 1, and Linux its interfaces from 0. */
	if (!log->format->names_buses)
		return text_of("can%lu", channel - !!channel);
	for (c = name; *c; c++)
		if (!isalnum((unsigned char)*c) && (c == name || !strchr("_-", *c)))
			*c = c == name ? 'x' : '_';
	return name;
}

static void decoder_know_image(struct decoder *decoder, const struct target *target,
			       unsigned long node, enum vcanopen_which which)
{
	const struct vcanopen_request request = { .operation = VCANOPEN_GET_IMAGE,
						  .argument = which };
	struct peer *peer = node && node < NODE_IDS ? &decoder->peers[node] : NULL;
	struct dictionary dictionary;
	char *image;

	/* On a running bus, the node may have gone meanwhile. */
	if (!peer || client_fetch(target, request, &image, NULL))
		return;
	free(peer->dictionary.entries);
	free(peer->image);
	peer->image = image;
	dictionary = dictionary_of_image((void *)image);
	decoder_know(decoder, node, target->node, &dictionary);
}

/* It builds them in the command's own simulator, since a model has its dictionary only there. */
void decoder_know_bench(struct decoder *decoder, const struct bus_plan *bus)
{
	size_t i;

	client_use_own_host();
	for (i = 0; bus && i < bus->count; i++) {
		const struct target target = { .handle = client_open(),
					       .node = bus->nodes[i].name };

		node_plan_stage(&bus->nodes[i], target.handle);
		decoder_know_image(decoder, &target, bus->nodes[i].id, VCANOPEN_POWER_ON);
		client_close(target.handle);
	}
}

/* For a node on a bus. Its name must last. */
void decoder_know_node(struct decoder *decoder, const struct target *target)
{
	char *id = client_try_item(target, "node_id"), *state = client_try_item(target,
										"nmt_state");

	decoder_know_image(decoder, target, id ? strtoul(id, NULL, 10) : 0,
			   state && strcmp(state, "off") ? VCANOPEN_PRESENT : VCANOPEN_POWER_ON);
	free(id);
	free(state);
}
