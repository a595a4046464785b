// SPDX-License-Identifier: GPL-2.0
/*
 * oracle [TOPIC]: makes socket calls, right and wrong, and prints a line for each.
 *
 * What it prints on a kernel is what any other SocketCAN must print. It runs in the top folder,
 * on the buses of bench.ini. The status is 1 if a topic broke off or an answer never came.
 */

#include <signal.h>
#include <spawn.h>
#include <sys/prctl.h>
#include <sys/time.h>
#include <sys/wait.h>

#include "oracle.h"

#define CHILD_LIMIT_S	120
/* Once an answer has not come the run has failed, and the rest need not wait as long. */
#define HASTE_S		1
#define EXIT_USAGE	2

static const struct topic {
	const char *name;
	void (*run)(void);
} topics[] = {
	{ "raw", test_raw },
	{ "options", test_options },
	{ "filters", test_filters },
	{ "send", test_send },
	{ "receive", test_receive },
	{ "stamps", test_stamps },
	{ "polling", test_polling },
	{ "queues", test_queues },
	{ "outages", test_outages },
	{ "descriptors", test_descriptors },
	{ "bcm", test_bcm },
	{ "ioctls", test_ioctls },
	{ "rtnetlink", test_rtnetlink },
};

int can0, can1;
/* No program can map the first page. */
void *bad_pointer = (void *)sizeof(long);
bool has_timed_out;

static void interrupt(int number)
{
}

/* It is the only signal here, so EINTR always means that a call has waited in vain. */
void restart_watchdog(void)
{
	const struct timeval period = { .tv_sec = has_timed_out ? HASTE_S : PATIENCE_S };

	setitimer(ITIMER_REAL, &(struct itimerval){ period, period }, NULL);
}

pid_t start_child(void)
{
	pid_t child = fork();

	if (child < 0)
		die("cannot fork: %m");
	if (!child) {
		prctl(PR_SET_PDEATHSIG, SIGKILL);
		restart_watchdog();
	}
	return child;
}

/* Returns its status as a shell gives it. */
int end_of_child(pid_t child)
{
	time_t deadline = time(NULL) + CHILD_LIMIT_S;
	int status;

	while (waitpid(child, &status, 0) < 0) {
		if (errno != EINTR)
			die("cannot wait for a child: %m");
		if (time(NULL) > deadline)
			kill(child, SIGKILL);
	}
	restart_watchdog();
	return shell_status(status);
}

void run_tool(const char *arguments)
{
	struct strings words = strings_of(text_of("vcanopen %s", arguments));
	posix_spawn_file_actions_t actions;
	pid_t child;

	posix_spawn_file_actions_init(&actions);
	posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
	errno = posix_spawnp(&child, words.items[0], &actions, NULL, words.items, environ);
	if (errno)
		die("cannot start vcanopen: %m");
	if (end_of_child(child))
		die("\"vcanopen %s\" has failed", arguments);
	posix_spawn_file_actions_destroy(&actions);
}

/* A process of its own and a fresh bench keep one topic's failure from the next. */
static bool run_topic(const struct topic *topic)
{
	pid_t child = start_child();
	int status;

	if (!child) {
		/* This also fails if the names are those of real interfaces. */
		run_tool("up " BENCH);
		can0 = if_nametoindex("can0");
		can1 = if_nametoindex("can1");
		if (!can0 || !can1)
			die("cannot find can0 and can1: %m");
		topic->run();
		exit(has_timed_out);
	}
	status = end_of_child(child);
	section("topic");
	if (status == shell_status(SIGKILL))
		add("timed out");
	else
		add("status %d", status);
	line(topic->name);
	return !status;
}

int main(int argc, char **argv)
{
	bool found = false, passed = true;
	size_t i;

	setlinebuf(stdout);
	sigaction(SIGALRM, &(struct sigaction){ .sa_handler = interrupt }, NULL);
	restart_watchdog();
	if (argc == 4 && !strcmp(argv[1], INHERITED_FLAG)) {
		use_inherited(atoi(argv[2]), atoi(argv[3]));
		return has_timed_out;
	}
	for (i = 0; i < ARRAY_SIZE(topics); i++) {
		if (argc == 1 || (argc == 2 && !strcmp(argv[1], topics[i].name))) {
			found = true;
			passed &= run_topic(&topics[i]);
		}
	}
	if (found)
		return !passed;
	fputs("usage: oracle [TOPIC]\nThe topics are:", stderr);
	for (i = 0; i < ARRAY_SIZE(topics); i++)
		fprintf(stderr, " %s", topics[i].name);
	fputc('\n', stderr);
	return EXIT_USAGE;
}
