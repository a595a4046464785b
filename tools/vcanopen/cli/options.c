// SPDX-License-Identifier: GPL-2.0
/* What the subcommands share that parse their options with getopt_long(). */

#include <getopt.h>
#include <limits.h>

#include "../tool.h"

/* After getopt_long() has returned '?'. */
void refuse_option(char **argv, const struct option *option)
{
	const char *word = optopt ? text_of("-%c", optopt) : argv[optind - 1];
	struct strings names = {};

	for (; option->name; option++)
		strings_add(&names, "--%s", option->name);
	usage_error("unknown option \"%s\"%s", word, suggest(word, &names));
}

/* Returns it in decimal. */
const char *parse_seed(const char *text)
{
	unsigned long long seed;

	if (!parse_whole(text, ULLONG_MAX, &seed))
		usage_error("bad --seed \"%s\"; expected 0 to %llu", text, ULLONG_MAX);
	return text_of("%llu", seed);
}
