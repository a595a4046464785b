// SPDX-License-Identifier: GPL-2.0
/* The bench file of a run, and what is kept of one that has failed. */

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "../text/line.h"
#include "explore.h"

#define LINES_SHOWN	12
#define TAIL_BYTES	4096
#define SHELL_SAFE	"%+,-./:=@_"

/* Returns whether there are any. */
static bool line_add_rules(struct line *line, const struct trial *trial, struct owner owner)
{
	size_t before = line->length;
	const struct rule *rule;

	for (rule = trial->rules; rule < trial->rules + trial->rule_count; rule++)
		if (rule->owner.bus == owner.bus && rule->owner.node == owner.node)
			line_printf(line, "fault.%s = %s\n", rule->fault, rule->keys);
	return line->length > before;
}

/* With @is_whole, it needs no other file. */
static char *trial_sections(const struct bench *bench, const struct trial *trial, bool is_whole)
{
	const struct bus_plan *bus;
	const struct node_plan *node;
	struct line text = {};
	size_t bus_start, start;

	for (bus = bench->buses; bus < bench->buses + bench->count; bus++) {
		bus_start = text.length;
		line_printf(&text, "[bus %s]\n", bus->name);
		if (!line_add_rules(&text, trial, (struct owner){ bus }) && !is_whole &&
		    (bench->count == 1 || bus->unnamed))
			text.length = bus_start;
		for (node = bus->nodes; node < bus->nodes + bus->count; node++) {
			start = text.length;
			line_printf(&text, "[node %s]\n", node->name);
			if (is_whole)
				line_printf(&text, "model = %s\n", node->model->name);
			if (!line_add_rules(&text, trial, (struct owner){ bus, node }) && !is_whole)
				text.length = start;
		}
	}
	line_add(&text, "");
	return text.text;
}

char *trial_rules_text(const struct explorer *explorer, const struct trial *trial)
{
	return trial_sections(&explorer->bench, trial, false);
}

/* So that the two can move together, as in a repository. Both are real paths. */
static const char *path_from(const char *folder, const char *path)
{
	const char *above = text_of("%s/", folder), *ups = "";

	while (strlen(above) > 1 && !starts_with(path, above)) {
		above = text_of("%s/", dirname(text_of("%s", above)));
		above += starts_with(above, "//");
		ups = text_of("%s../", ups);
	}
	return strlen(above) > 1 ? text_of("%s%s", ups, path + strlen(above)) : path;
}

/* The bench keeps its own name, since the files beside a link are not those beside its target. */
void trial_write_bench(const struct explorer *explorer, const struct trial *trial, const char *path)
{
	const char *folder = path_identity(dirname(text_of("%s", path))), *include = "";
	char *base = text_of("%s/%s", path_identity(dirname(text_of("%s", explorer->bench_path))),
			     basename(text_of("%s", explorer->bench_path)));
	char *sections = trial_sections(&explorer->bench, trial, explorer->has_default_bench);

	if (strpbrk(base, "\"\r\n"))
		die("a bench file cannot include %s, whose path has a quote or a line break", base);
	if (!explorer->has_default_bench)
		include = text_of("include = \"%s\"\n\n", path_from(folder, base));
	save_text(path, text_of("; Written by \"vcanopen explore\".\n%s%s", include, sections));
	free(sections);
}

/* What a command has written must not steer the terminal. */
void trial_show_output(FILE *stream, const char *path)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC), lines = 0;
	char *text, *c;
	size_t length;

	lseek(fd, -TAIL_BYTES, SEEK_END);
	text = read_to_end(fd, &length);
	close(fd);
	while (text && length && isspace((unsigned char)text[length - 1]))
		length--;
	if (!text || !length)
		return;
	for (c = text + length; c > text && (c[-1] != '\n' || ++lines < LINES_SHOWN); c--)
		;
	fputs("The end of its output:\n\n  ", stream);
	for (; c < text + length; c++) {
		if (*c == '\n')
			fputs("\n  ", stream);
		else if (*c != '\r')
			fputc(iscntrl((unsigned char)*c) && *c != '\t' ? '?' : *c, stream);
	}
	fputs("\n\n", stream);
}

static void results_copy(const char *from, const char *to)
{
	int fd = open(to, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, DEFFILEMODE);
	size_t length;
	char *data = read_file(from, &length);

	if (fd < 0 || !data || !write_all(fd, data, length) || close(fd))
		die("cannot write %s: %m", to);
	free(data);
}

void results_keep(struct explorer *explorer, const struct trial *trial)
{
	enum trial_file file;

	if (mkdir(explorer->folder, ACCESSPERMS) && errno != EEXIST)
		die("cannot make the folder %s: %m", explorer->folder);
	trial_write_bench(explorer, trial, explorer->results[FILE_BENCH]);
	for (file = FILE_LOG; file < TRIAL_FILES; file++)
		results_copy(trial_path(trial, file), explorer->results[file]);
	explorer->failure = *trial;
	explorer->failure.bench = NULL;
}

static void line_add_shell_word(struct line *line, const char *word)
{
	const char *c;

	for (c = word; *c && (isalnum((unsigned char)*c) || strchr(SHELL_SAFE, *c)); c++)
		;
	line_add(line, line->length ? " " : "");
	if (*word && !*c) {
		line_add(line, word);
		return;
	}
	line_add(line, "'");
	for (c = word; *c; c++) {
		if (*c == '\'')
			line_add(line, "'\\''");
		else
			line_add_bytes(line, c, 1);
	}
	line_add(line, "'");
}

/* For a shell. A caller's command repeats the failure as it is. */
const char *results_command(const struct explorer *explorer)
{
	struct strings words = {};
	struct line line = {};
	char **word;

	if (explorer->caller < 0) {
		strings_add(&words, "%s", program_invocation_name);
		strings_add(&words, "run");
		for (word = explorer->flags.items; *word; word++)
			strings_add(&words, "%s", *word);
		if (explorer->has_own_timeout || explorer->failure.has_hung) {
			strings_add(&words, "--timeout");
			strings_add(&words, "%gs", explorer->timeout);
		}
		strings_add(&words, "--bench");
		strings_add(&words, "%s", explorer->results[FILE_BENCH]);
		strings_add(&words, "--");
	}
	for (word = explorer->command; *word; word++)
		strings_add(&words, "%s", *word);
	for (word = words.items; *word; word++)
		line_add_shell_word(&line, *word);
	return line.text;
}
