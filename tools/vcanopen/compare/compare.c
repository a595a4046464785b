// SPDX-License-Identifier: GPL-2.0
/* "compare": where a bench answers otherwise than the devices in a log did. */

#include "compare.h"

/* For the bench to answer the last frames. */
#define AFTERMATH_NS	(10 * NSEC_PER_MSEC)

/* A transfer is repeated when the log has its answer, so the device's delay has passed by then. */
static void compare_prepare(const struct bus_plan *bus)
{
	struct node_plan *node;
	struct setting *setting;

	for (node = bus->nodes; node < bus->nodes + bus->count; node++) {
		if (node->script)
			warn_at(node->path, node->line,
				"compare runs no script, so %s lacks its own",
				node->name);
		for (setting = node->settings; setting < node->settings + node->count; setting++)
			if (setting->kind == SETTING_FAULT &&
			    is_in_list("sdo_delay boot_delay", setting->name,
				       strlen(setting->name)))
				setting->value.text = "off";
	}
}

/* Returns NULL if the bench has no bus for it, or has given that to another. */
static struct player *compare_player_for(const struct bench *bench, struct player **players,
					 const struct log *log, unsigned int bus)
{
	const struct bus_plan *plan = bench_bus_for(bench, log, bus);
	struct player *player = plan ? players[plan - bench->buses] : NULL;

	if (player)
		players[plan - bench->buses] = NULL;
	else
		say("warning: the bench has no bus for %s of the log; -i picks one to compare",
		    log->buses.items[bus]);
	return player;
}

int compare_main(const struct args *args)
{
	struct player **unused = NULL, *players[LOG_BUSES_MAX] = {};
	bool is_known[LOG_BUSES_MAX] = {}, has_played = false;
	struct findings findings = {};
	struct log_frame frame;
	size_t i, count = 0;
	struct bench bench;
	struct log *log;
	struct ini ini;
	int64_t start;

	if (!args->bench)
		usage_error("compare needs --bench FILE");
	log = log_open(args->words[0], args->bus);
	ini = ini_read(args->bench);
	bench = bench_load(&ini);
	client_use_own_host();
	bench_name_bus(&bench, NULL);
	for (i = 0; i < bench.count; i++)
		compare_prepare(&bench.buses[i]);
	start = host_now();
	bench_start_alone(&bench);
	warnings_show();
	for (i = 0; i < bench.count; i++)
		*APPEND(unused, count) = player_new(&findings, &bench.buses[i]);

	while (log_next(log, &frame)) {
		if (!is_known[frame.bus])
			players[frame.bus] = compare_player_for(&bench, unused, log, frame.bus);
		is_known[frame.bus] = true;
		if (!players[frame.bus])
			continue;
		has_played = true;
		players_advance(start + frame.elapsed);
		decoder_read(&players[frame.bus]->decoders[DEVICE], &frame);
	}
	for (i = 0; i < ARRAY_SIZE(players); i++)
		if (players[i])
			decoder_finish(&players[i]->decoders[DEVICE]);
	players_advance(host_now() + AFTERMATH_NS);
	for (i = 0; i < ARRAY_SIZE(players); i++)
		if (players[i])
			series_compare(players[i]);
	log_close(log);
	if (!has_played)
		die("the log has no frame for a bus of the bench");
	if (!findings.count && !findings.exchanges && !findings.frames)
		die("there is nothing to compare: no node of the bench has a frame in the log");

	findings_show(&findings, args->json);
	return findings.count ? EXIT_FAILED : EXIT_DONE;
}
