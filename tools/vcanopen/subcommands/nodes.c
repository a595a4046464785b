// SPDX-License-Identifier: GPL-2.0
/* "add", "del", "eds" and "save": whole nodes. */

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "../bench/bench.h"

#define BITS_PER_KBIT	1000

/* 0 for a node that has gone meanwhile. */
static unsigned int node_id_of(const struct target *target)
{
	return atoi(client_try_item(target, "node_id") ?: "0");
}

static void choose_device(struct node_plan *node, const char *word)
{
	node->model = model_find(word);
	if (node->model)
		return;
	if (access(word, F_OK) && !strpbrk(word, "./"))
		die(QUOTED " is no model and no file%s", word, model_suggest(word));
	node->eds = word;
}

/* It is allowed: a rig can have that fault too. */
static void warn_of_twins(struct target target, const struct node_plan *node)
{
	struct strings names = list_nodes(&target);
	size_t i;

	for (i = 0; i < names.count && node->id != VCO_NODE_ID_UNSET; i++) {
		target.node = names.items[i];
		if (strcmp(target.node, node->name) && node_id_of(&target) == node->id)
			say("warning: %s and %s both have node ID %llu", target.node, node->name,
			    node->id);
	}
}

int add_main(const struct args *args)
{
	struct node_plan node = { .name = args->words[0], .place = "" };
	struct target target;
	const char *cause;
	int i;

	for (i = 2; i < args->count; i++) {
		char *value = lower_case(args->words[i]);
		const char *key = strsep(&value, "=");

		if (!value)
			usage_error("bad option " QUOTED "; expected KEY=VALUE", args->words[i]);
		if (!strcmp(key, "script"))
			value = strchr(args->words[i], '=') + 1;
		node_plan_set(&node,
			      (struct setting){ .name = key, .place = "", .value.text = value });
	}
	check_name("", node.name, VCANOPEN_NAME_MAX);
	choose_device(&node, args->words[1]);
	node_plan_load(&node);
	warnings_show();

	target = pick_bus(args->bus);
	node_plan_stage(&node, target.handle);
	scripts_launch(&node, 1, &target, client_get_bus(&target).owner);
	scripts_set_up(&node, 1);
	must(client_do(&target, VCANOPEN_COMMIT, 0, NULL, NULL, 0));
	scripts_go_live(&node, 1);
	target.insists = true;
	target.node = node.name;
	warn_of_twins(target, &node);
	warn_of_other_bitrate(&node, target.bus, client_get_bus(&target).link.bitrate);
	cause = await_boot(&target);
	warnings_show();
	if (cause) {
		client_do(&target, VCANOPEN_DEL_NODE, 0, NULL, NULL, 0);
		die("%s; the node was not added", cause);
	}
	return EXIT_DONE;
}

int del_main(const struct args *args)
{
	struct target target = pick_node(args->bus, args->words[0]);

	must(client_do(&target, VCANOPEN_DEL_NODE, 0, NULL, NULL, 0));
	return EXIT_DONE;
}

static struct dictionary fetch_dictionary(const struct target *target, enum vcanopen_which which)
{
	return dictionary_of_image(client_get(target, VCANOPEN_GET_IMAGE, which, NULL));
}

int eds_main(const struct args *args)
{
	struct target target = pick_node(args->bus, args->words[0]);
	struct dictionary power_on = fetch_dictionary(&target, VCANOPEN_POWER_ON);

	eds_export(stdout, target.node, &power_on, NULL);
	return EXIT_DONE;
}

int save_main(const struct args *args)
{
	struct target target = pick_node(args->bus, args->words[0]);
	struct dictionary power_on = fetch_dictionary(&target, VCANOPEN_POWER_ON);
	bool off = !strcmp(client_get_item(&target, "nmt_state"), "off");
	/* A node with no power has no present values, only those that it will boot with. */
	struct dictionary present = fetch_dictionary(&target, off ? VCANOPEN_STORED :
								    VCANOPEN_PRESENT);

	if (present.count != power_on.count)
		die("%s was replaced meanwhile", target.node);
	present.node_id = node_id_of(&target);
	present.kbit_per_second = atoi(client_get_item(&target, "bitrate")) / BITS_PER_KBIT;
	eds_export(stdout, target.node, &power_on, &present);
	return EXIT_DONE;
}
