// SPDX-License-Identifier: GPL-2.0
/* The vcanopen command: picks the subcommand, parses its flags, and reports errors. */

#include <ctype.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "commands.h"

enum exit_status failure_status = EXIT_FAILED;

static const struct command *command;

static __printf(1, 0) void say_list(const char *format, va_list args)
{
	char *text, *c;

	if (vasprintf(&text, format, args) < 0)
		return;
	/* What a file says must not steer the terminal. */
	for (c = text; *c; c++)
		if (iscntrl((unsigned char)*c) && *c != '\n' && *c != '\t')
			*c = '?';
	fprintf(stderr, "vcanopen: %s\n", text);
	free(text);
}

void say(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	say_list(format, args);
	va_end(args);
}

void die(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	say_list(format, args);
	va_end(args);
	exit(failure_status);
}

/* For a call that returns NULL, or the cause of its failure. */
void must(const char *cause)
{
	if (cause)
		die("%s", cause);
}

void usage_error(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	say_list(format, args);
	va_end(args);
	say("see \"vcanopen %s%s--help\"", command ? command->name : "", command ? " " : "");
	exit(EXIT_USAGE);
}

static void show_overview(void)
{
	const struct command *each;

	puts("usage: vcanopen [-i IFACE] COMMAND [ARGUMENT...]\n");
	for (each = commands; each->name; each++)
		printf("  %-7s %s\n", each->name, each->summary);
	puts("\n-i picks the bus where there are several. Every command has --help.\n"
	     "Exit status: 0 done, 1 failed, 2 wrong usage, 124 timed out.\n\n"
	     "Example:\n  vcanopen run -- vcanopen status");
}

void show_help(void)
{
	if (command)
		printf("usage: vcanopen %s%s %s\n\n%c%s.\n%s\nExample:\n  vcanopen %s %s\n",
		       starts_with(command->flags, "-i") ? "[-i IFACE] " : "", command->name,
		       command->usage, toupper(*command->summary), command->summary + 1,
		       command->details, command->name, command->example);
	else
		show_overview();
	exit(EXIT_DONE);
}

/* Or else a file that we open would take the place of a closed stream. */
static void fill_standard_streams(void)
{
	int fd;

	do
		fd = open("/dev/null", O_RDWR);
	while (fd >= 0 && fd <= STDERR_FILENO);
	close(fd);
}

static const struct command *find_command(const char *name)
{
	const struct command *each;
	struct strings names = {};

	for (each = commands; each->name; each++) {
		if (!strcmp(each->name, name))
			return each;
		strings_add(&names, "%s", each->name);
	}
	usage_error("unknown command \"%s\"%s", name, suggest(name, &names));
}

/* A negative number is a value. */
static bool is_flag(const char *word)
{
	return word[0] == '-' && word[1] && !isdigit((unsigned char)word[1]) && word[1] != '.';
}

/* Returns how many words it took. */
static int take_flag(struct args *args, char **argv)
{
	struct strings known = strings_of(text_of("%s --help", command ? command->flags : "-i"));
	char *value = text_of("%s", *argv);
	const char *flag = strsep(&value, "="), *repeated;
	struct strings *list = !strcmp(flag, "--eds") ? &args->eds :
			       !strcmp(flag, "--allow") ? &args->allowed : NULL;
	bool *on = !strcmp(flag, "--json") ? &args->json :
		   !strcmp(flag, "--watch") ? &args->watch :
		   !strcmp(flag, "--force") ? &args->force :
		   !strcmp(flag, "--signals") ? &args->signals :
		   !strcmp(flag, "--follow") ? &args->follow : NULL;
	const char **text = !strcmp(flag, "-i") ? &args->bus :
			    !strcmp(flag, "--owner") ? &args->owner :
			    !strcmp(flag, "--since") ? &args->since :
			    !strcmp(flag, "--bench") ? &args->bench :
			    !strcmp(flag, "--events") ? &args->events :
			    list ? &repeated :
			    !strcmp(flag, "-o") ? &args->output :
			    !strcmp(flag, "--at") ? &args->at :
			    !strcmp(flag, "--for") ? &args->lasting : &args->timeout;

	if (!strcmp(flag, "--help") || !strcmp(flag, "-h"))
		show_help();
	if (!strings_have(&known, flag))
		usage_error("unknown option \"%s\"%s", flag, suggest(flag, &known));

	if (on) {
		if (value)
			usage_error("%s takes no value", flag);
		*on = true;
		return 1;
	}
	*text = value ?: argv[1];
	if (!*text)
		usage_error("%s needs a value", flag);
	if (list)
		strings_add(list, "%s", *text);
	return value ? 1 : 2;
}

static void parse_args(struct args *args, char **argv)
{
	bool flags_end = false;

	args->words = argv;
	while (*argv) {
		if (flags_end || !is_flag(*argv))
			args->words[args->count++] = *argv++;
		else if (strcmp(*argv, "--"))
			argv += take_flag(args, argv);
		else
			flags_end = *argv++;
	}
	if (args->count < command->min_words || args->count > command->max_words)
		usage_error("too %s arguments; expected vcanopen %s %s",
			    args->count < command->min_words ? "few" : "many", command->name,
			    command->usage);
}

int main(int argc, char **argv)
{
	char **word = argv + 1;
	struct args args = {};
	int status;

	fill_standard_streams();
	while (*word && is_flag(*word))
		word += take_flag(&args, word);
	if (!*word)
		usage_error("no command");

	if (!strcmp(*word, "help")) {
		command = word[1] ? find_command(word[1]) : NULL;
		show_help();
	}
	command = find_command(*word);
	if (args.bus && !starts_with(command->flags, "-i"))
		usage_error("%s takes no -i", command->name);
	if (!command->main)
		return command->own_main(argc - (word - argv), word);

	parse_args(&args, word + 1);
	status = command->main(&args);
	if (fflush(stdout) || ferror(stdout))
		die("cannot write the output: %m");
	return status;
}
