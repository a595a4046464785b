// SPDX-License-Identifier: GPL-2.0
/* Watches the guest's console for the kernel's reports, and keeps its last lines. */

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "run.h"

#define LINE_SIZE	256
#define TAIL_LINES	30
#define REPORT_LINES	150
#define TASK_NAME_SIZE	16
#define READ_SIZE	4096

/* At the start of a line, so that a quoted word in a refusal is none of them. */
static const char *const report_openings[] = {
	"WARNING:", "BUG:", "kernel BUG", "watchdog: BUG", "Oops", "general protection fault",
	"divide error", "Kernel panic", "UBSAN:", "KASAN:", "INFO: task",
	"INFO: trying to register", "rcu: INFO:", "unregister_netdevice: waiting",
};

static char tail[TAIL_LINES][LINE_SIZE];
static size_t line_count, line_length;
static struct strings report;
static char victim[TASK_NAME_SIZE];
static bool has_victim;

/* Skips the time, and on some kernels the caller. */
static const char *message_of(const char *line)
{
	while (*line == '[' && strchr(line, ']'))
		line = strchr(line, ']') + 1;
	return line + strspn(line, " ");
}

static bool opens_report(const char *line)
{
	size_t i;

	for (i = 0; i < ARRAY_SIZE(report_openings); i++)
		if (starts_with(message_of(line), report_openings[i]))
			return true;
	return false;
}

static void take_character(char character)
{
	char *line = tail[line_count % TAIL_LINES];

	if (character != '\n') {
		if (character != '\r' && line_length < LINE_SIZE - 1)
			line[line_length++] = character;
		line[line_length] = '\0';
		return;
	}

	line[line_length] = '\0';
	if (sscanf(message_of(line), "Out of memory: Killed process %*u (%15[^)]", victim) == 1)
		has_victim = true;
	/* If init has ended the guest, it said why just before. */
	if (!report.count && opens_report(line) && line_count)
		strings_add(&report, "%s", tail[(line_count - 1) % TAIL_LINES]);
	if (report.count ? report.count < REPORT_LINES : opens_report(line))
		strings_add(&report, "%s", line);
	line_count++;
	line_length = 0;
}

/* Reads once. Returns false at the end, which comes when QEMU has gone. */
bool console_read(int console)
{
	char data[READ_SIZE];
	ssize_t i, got = read(console, data, sizeof(data));

	for (i = 0; i < got; i++)
		take_character(data[i]);
	return got > 0 || (got < 0 && errno == EINTR);
}

bool console_has_report(void)
{
	return report.count;
}

/* The last program that the kernel has killed for lack of memory, or NULL. */
const char *console_victim(void)
{
	return has_victim ? victim : NULL;
}

/* Before another guest takes the place of this one. */
void console_forget(void)
{
	report = (struct strings){};
	line_count = 0;
	line_length = 0;
}

/* Returns whether there was one. */
bool console_show_report(void)
{
	size_t i;

	if (report.count)
		say("the guest's kernel reported a problem:");
	for (i = 0; i < report.count; i++)
		fprintf(stderr, "  %s\n", report.items[i]);
	return report.count;
}

void console_show_tail(void)
{
	size_t i;

	if (line_length)
		take_character('\n');
	for (i = line_count > TAIL_LINES ? line_count - TAIL_LINES : 0; i < line_count; i++)
		fprintf(stderr, "  %s\n", tail[i % TAIL_LINES]);
}
