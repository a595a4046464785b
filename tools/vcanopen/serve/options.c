// SPDX-License-Identifier: GPL-2.0
/* The options of "vcanopen serve". */

#include <getopt.h>
#include <string.h>

#include "../attach/instance.h"
#include "serve.h"

#define DEFAULT_HOST	"127.0.0.1"

enum option_id { SLCAN, SOCKETCAND, PTY, JOIN, NAME, SEED, LOG, VALUES };

static const struct option options[] = {
	[SLCAN]		= { "slcan", required_argument, NULL, SLCAN },
	[SOCKETCAND]	= { "socketcand", required_argument, NULL, SOCKETCAND },
	[PTY]		= { "pty", required_argument, NULL, PTY },
	[JOIN]		= { "join", required_argument, NULL, JOIN },
	[NAME]		= { "name", required_argument, NULL, NAME },
	[SEED]		= { "seed", required_argument, NULL, SEED },
	[LOG]		= { "log", required_argument, NULL, LOG },
	{ "help", no_argument, NULL, 'h' },
	{}
};

/* An IPv6 address stands in brackets. */
static struct tcp_address parse_address(enum option_id id, const char *text)
{
	const char *colon = text ? strrchr(text, ':') : NULL, *host = DEFAULT_HOST;
	bool has_brackets = colon && *text == '[' && colon[-1] == ']';
	unsigned long long port;

	if (!text)
		return (struct tcp_address){};
	if (colon)
		host = text_of("%.*s", (int)(colon - text) - 2 * has_brackets, text + has_brackets);
	if (!*host || (!has_brackets && strchr(host, ':')) ||
	    !parse_whole(colon ? colon + 1 : text, UINT16_MAX, &port))
		usage_error("bad --%s \"%s\"; expected [HOST:]PORT, with a port from 0 to %u",
			    options[id].name, text, UINT16_MAX);
	return (struct tcp_address){ host, port };
}

static void collect_values(int argc, char **argv, const char *values[VALUES])
{
	int id;

	while ((id = getopt_long(argc, argv, ":h", options, NULL)) != -1) {
		if (id == 'h')
			show_help();
		if (id == '?')
			refuse_option(argv, options);
		if (id == ':' || !*optarg)
			usage_error("--%s needs a value", options[id == ':' ? optopt : id].name);
		if (values[id])
			usage_error("--%s is given twice", options[id].name);
		values[id] = optarg;
	}
}

struct serve_options serve_parse_options(int argc, char **argv)
{
	const char *values[VALUES] = {};

	collect_values(argc, argv, values);
	if (argc - optind > 1)
		usage_error("unexpected \"%s\"; expected one bench file at most", argv[optind + 1]);
	if (values[JOIN] && !argv[optind])
		usage_error("--join needs a bench file, so that no default node appears on %s",
			    values[JOIN]);
	if (values[NAME])
		instance_check_name(values[NAME]);

	return (struct serve_options){
		.server = {
			.bench = argv[optind], .log_path = values[LOG], .name = values[NAME],
			.seed = values[SEED] ? parse_seed(values[SEED]) : NULL,
		},
		.slcan = parse_address(SLCAN, values[SLCAN]),
		.socketcand = parse_address(SOCKETCAND, values[SOCKETCAND]),
		.pty = values[PTY], .join = values[JOIN],
	};
}
