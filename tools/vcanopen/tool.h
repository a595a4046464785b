/* SPDX-License-Identifier: GPL-2.0 */
/* The vcanopen command. */
#ifndef VCO_VCANOPEN_TOOL_H
#define VCO_VCANOPEN_TOOL_H

#include "../lib/util.h"
#include "text/exact.h"

enum exit_status {
	EXIT_DONE = 0,
	EXIT_FAILED = 1,
	EXIT_USAGE = 2,
	EXIT_TIMED_OUT = 124,
	EXIT_RUN_FAILED = 125,
};

/* What die() exits with. */
extern enum exit_status failure_status;

/* A command line, once its flags are taken out. */
struct args {
	char **words;
	int count;
	const char *bus, *owner, *lasting, *timeout, *since, *at, *bench, *output, *events;
	struct strings eds, allowed;	/* each --eds, and each --allow */
	bool json, watch, follow, force, signals;
};

/* cli/main.c */
__printf(1, 2) void say(const char *format, ...);
__noreturn __printf(1, 2) void usage_error(const char *format, ...);
void must(const char *cause);
__noreturn void show_help(void);

/* cli/options.c */
struct option;

__noreturn void refuse_option(char **argv, const struct option *option);
const char *parse_seed(const char *text);

/* text/suggest.c */
const char *suggest(const char *word, const struct strings *names);

/* text/units.c */
#define NSEC_PER_USEC	1000LL
#define NSEC_PER_MSEC	1000000LL
#define NSEC_PER_SEC	1000000000LL
#define STEP_TIMES	"a time from 0s to 100000h, in us, ms, s, min or h, such as 1.5s"
#define DIGITS		"0123456789"
#define GROUP_DIGITS	3	/* between two separators of thousands */
#define AMBIGUOUS_MARK	"; it is ambiguous, with decimals or thousands, so write it with no mark"

double parse_seconds(const char *flag, const char *text);
bool parse_nanoseconds(const char *text, int64_t *nanoseconds);
bool parse_number(const char *text, struct exact *number);
char *with_plain_hex(const char *text);
bool may_have_thousands(const char *text);
const char *thousands_hint(const char *text);
bool parse_integer_text(const char *text, struct exact *number);
bool parse_whole(const char *text, unsigned long long max, unsigned long long *number);
long double round_to_nano(long double number);
int64_t to_nano(long double number);
long double of_nano(int64_t billionths);
double seconds_now(void);

#define TIME_TEXT_SIZE	sizeof("-9223372036.854775")
char *format_time(char text[TIME_TEXT_SIZE], long long nanoseconds);

/* text/json.c: writes to standard output. A key is NULL in an array, and at the top. */
char *json_quoted(const char *text, size_t length);
void json_open(const char *key, char bracket);
void json_close(char bracket);
char *json_take_line(void);
void json_text(const char *key, const char *text);
void json_bytes(const char *key, const char *text, size_t length);
__printf(2, 3) void json_raw(const char *key, const char *format, ...);
void json_number_or_null(const char *key, long number, bool known);
void json_flag(const char *key, bool value);
void json_value(const char *key, const char *text);

int run_main(int argc, char **argv);
int explore_main(int argc, char **argv);
int serve_main(int argc, char **argv);
int attach_main(int argc, char **argv);
int up_main(const struct args *args);
int down_main(const struct args *args);
int add_main(const struct args *args);
int del_main(const struct args *args);
int models_main(const struct args *args);
int status_main(const struct args *args);
int get_main(const struct args *args);
int set_main(const struct args *args);
int wait_main(const struct args *args);
int fault_main(const struct args *args);
int pause_main(const struct args *args);
int resume_main(const struct args *args);
int cancel_main(const struct args *args);
int script_main(const struct args *args);
int events_main(const struct args *args);
int check_main(const struct args *args);
int decode_main(const struct args *args);
int learn_main(const struct args *args);
int compare_main(const struct args *args);
int lint_main(const struct args *args);
int report_main(const struct args *args);
int eds_main(const struct args *args);
int save_main(const struct args *args);

#endif
