// SPDX-License-Identifier: GPL-2.0
/*
 * signal_storm INTERFACE restart|interrupt
 *
 * Passes numbered frames between two sockets under a 1 kHz signal, whose handler has SA_RESTART
 * or not. Then it sends signals, with and without SA_RESTART, to calls that are blocked.
 */

#include <errno.h>
#include <linux/can/raw.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include "bus.h"

#define FRAME_ID	0x123
/* Fewer than the default transmit queue holds. */
#define BATCH		8
#define BATCHES		32
#define STORM_US	1000
/* Each pair of calls goes on until it has met this many signals. */
#define LEAST_SIGNALS	10
#define MOST_BATCHES	(100 * BATCHES)
#define LOOK_US		5000
#define LOOKS		3
#define PATIENCE_S	30

enum way { PLAIN, SOCKET, MESSAGE, MESSAGES, WAYS };

static const char *const send_calls[WAYS] = { "write", "send", "sendmsg", "sendmmsg" };
static const char *const receive_calls[WAYS] = { "read", "recv", "recvmsg", "recvmmsg" };

/* A call that blocks, and the signal that it gets. */
struct trial {
	enum way way;
	bool restart, in_main_thread;
	pthread_t thread;
	atomic_int tid;
};

static int sender, receiver;
static uint32_t next_sent, next_expected;
static unsigned long interruptions;
static int64_t worst_delay_us;

static atomic_uint signals, steps;
static atomic_llong handled_at;
static atomic_uintptr_t awaited;	/* a text */

static void count_signal(int number)
{
	handled_at = now_us();
	signals++;
}

static void handle(int number, bool restart)
{
	const struct sigaction action = {
		.sa_handler = count_signal, .sa_flags = restart ? SA_RESTART : 0,
	};

	sigaction(number, &action, NULL);
}

static void step(const char *what)
{
	awaited = (uintptr_t)what;
	steps++;
}

/* A lost frame or signal leaves a call blocked, and only another thread can tell. */
static void *watch(void *unused)
{
	unsigned int before;

	do {
		before = steps;
		sleep(PATIENCE_S);
	} while (steps != before);
	die("timed out waiting for %s; frame %u is next", (char *)awaited, next_expected);
}

/* The thread begins with all signals blocked. */
static pthread_t start_thread(void *(*run)(void *), void *data)
{
	sigset_t all, before;
	pthread_t thread;

	sigfillset(&all);
	pthread_sigmask(SIG_SETMASK, &all, &before);
	errno = pthread_create(&thread, NULL, run, data);
	if (errno)
		die("cannot start a thread: %m");
	pthread_sigmask(SIG_SETMASK, &before, NULL);
	return thread;
}

/* One call. Returns the number of frames, or -1. */
static int transfer(bool sends, enum way way, struct can_frame *frames, int count)
{
	struct mmsghdr headers[BATCH] = {};
	struct msghdr *first = &headers[0].msg_hdr;
	struct iovec parts[BATCH];
	long size;
	int i;

	for (i = 0; i < count; i++) {
		parts[i] = (struct iovec){ &frames[i], CAN_MTU };
		headers[i].msg_hdr = (struct msghdr){ .msg_iov = &parts[i], .msg_iovlen = 1 };
	}
	switch (way) {
	case PLAIN:
		size = sends ? write(sender, frames, CAN_MTU) : read(receiver, frames, CAN_MTU);
		break;
	case SOCKET:
		size = sends ? send(sender, frames, CAN_MTU, 0) :
			       recv(receiver, frames, CAN_MTU, 0);
		break;
	case MESSAGE:
		size = sends ? sendmsg(sender, first, 0) : recvmsg(receiver, first, 0);
		break;
	default:
		/* A signal after the first frame would leave ERESTARTSYS as the socket's error. */
		return sends ? sendmmsg(sender, headers, count, 0) :
			       recvmmsg(receiver, headers, count, MSG_WAITFORONE, NULL);
	}
	if (size >= 0 && size != CAN_MTU)
		die("%s returned %ld", sends ? send_calls[way] : receive_calls[way], size);
	return size < 0 ? -1 : 1;
}

static void transfer_all(bool sends, enum way way, struct can_frame *frames, int count)
{
	const char *call = sends ? send_calls[way] : receive_calls[way];
	int done = 0, result;

	while (done < count) {
		result = transfer(sends, way, frames + done, count - done);
		if (result > 0) {
			done += result;
			steps++;
		} else if (!result) {
			die("%s returned 0", call);
		} else if (errno == EINTR) {
			interruptions++;
		} else {
			die("%s failed: %m", call);
		}
	}
}

static void send_numbered(enum way way, int count)
{
	struct can_frame frames[BATCH];
	int i;

	for (i = 0; i < count; i++, next_sent++) {
		frames[i] = (struct can_frame){ .can_id = FRAME_ID, .len = sizeof(next_sent) };
		memcpy(frames[i].data, &next_sent, sizeof(next_sent));
	}
	transfer_all(true, way, frames, count);
}

static void check_number(const struct can_frame *frame, const char *calls)
{
	uint32_t number;

	memcpy(&number, frame->data, sizeof(number));
	if (frame->can_id != FRAME_ID || frame->len != sizeof(number))
		die("%s: a frame came that was never sent", calls);
	if (number != next_expected)
		die("%s: frame %u came in place of %u", calls, number, next_expected);
	next_expected++;
}

static void pass_batch(enum way out, enum way in, int count, const char *calls)
{
	struct can_frame frames[BATCH] = {};
	int i;

	step(calls);
	send_numbered(out, count);
	transfer_all(false, in, frames, count);
	for (i = 0; i < count; i++)
		check_number(&frames[i], calls);
}

static void pass_frames(enum way out, enum way in)
{
	const char *calls = text_of("%s and %s", send_calls[out], receive_calls[in]);
	unsigned int before = signals;
	int i;

	for (i = 0; i < BATCHES || signals - before < LEAST_SIGNALS; i++) {
		if (i == MOST_BATCHES)
			die("%s: only %u signals arrived", calls, signals - before);
		pass_batch(out, in, BATCH, calls);
	}
}

static void pass_all_frames(bool restart)
{
	const struct timeval period = { .tv_usec = STORM_US };
	enum way out, in;

	handle(SIGALRM, restart);
	setitimer(ITIMER_REAL, &(struct itimerval){ period, period }, NULL);
	for (out = PLAIN; out < WAYS; out++)
		for (in = PLAIN; in < WAYS; in++)
			pass_frames(out, in);
	setitimer(ITIMER_REAL, &(struct itimerval){}, NULL);
	/* A double of the last frame would come before this one. */
	pass_batch(PLAIN, PLAIN, 1, "the frame after the storm");
	if (restart && interruptions)
		die("%lu calls ended with EINTR in spite of SA_RESTART", interruptions);
	printf("%u frames in order, %u signals, %lu calls interrupted\n", next_expected, signals,
	       interruptions);
}

static bool is_asleep(pid_t tid)
{
	char *path = text_of("/proc/%d/stat", tid);
	size_t length;
	char *status = read_file(path, &length), *name_end = status ? strrchr(status, ')') : NULL;
	bool asleep = name_end && starts_with(name_end, ") S");

	if (!name_end)
		die("cannot read %s: %m", path);
	free(status);
	free(path);
	return asleep;
}

static void await_sleep(pid_t tid)
{
	int looks = 0;

	step("a call to block");
	while (looks < LOOKS) {
		usleep(LOOK_US);
		looks = is_asleep(tid) ? looks + 1 : 0;
	}
}

static void *block(void *data)
{
	struct trial *trial = data;
	const char *call = receive_calls[trial->way];
	struct can_frame frame = {};
	sigset_t wanted;
	int result;

	sigemptyset(&wanted);
	sigaddset(&wanted, SIGUSR1);
	pthread_sigmask(SIG_UNBLOCK, &wanted, NULL);
	trial->tid = gettid();
	result = transfer(false, trial->way, &frame, 1);
	if (trial->restart && result < 0)
		die("a blocked %s failed in spite of SA_RESTART: %m", call);
	if (!trial->restart && result >= 0)
		die("a blocked %s returned a frame that was never sent", call);
	if (!trial->restart && errno != EINTR)
		die("a blocked %s did not end with EINTR: %m", call);
	if (trial->restart)
		check_number(&frame, call);
	return NULL;
}

static void *disturb(void *data)
{
	struct trial *trial = data;
	unsigned int before = signals;
	int64_t sent_at;

	while (!trial->tid)
		usleep(LOOK_US);
	await_sleep(trial->tid);
	step("the handler to run in a blocked call");
	sent_at = now_us();
	if (trial->in_main_thread)
		kill(getpid(), SIGUSR1);
	else
		pthread_kill(trial->thread, SIGUSR1);
	while (signals == before)
		usleep(LOOK_US);
	if (handled_at - sent_at > worst_delay_us)
		worst_delay_us = handled_at - sent_at;
	if (trial->restart) {
		await_sleep(trial->tid);
		send_numbered(PLAIN, 1);
	}
	step(trial->restart ? "a restarted call to return a frame" : "EINTR from a blocked call");
	return NULL;
}

static void signal_blocked_call(enum way way, bool restart, bool in_main_thread)
{
	struct trial trial = { .way = way, .restart = restart, .in_main_thread = in_main_thread };

	handle(SIGUSR1, restart);
	if (in_main_thread) {
		trial.thread = start_thread(disturb, &trial);
		block(&trial);
	} else {
		trial.thread = start_thread(block, &trial);
		disturb(&trial);
	}
	pthread_join(trial.thread, NULL);
	/* The call that has ended must not take a later frame with it. */
	pass_batch(PLAIN, way, 1, "the frame after a signal");
}

static void stop_blocked_process(enum way way)
{
	struct trial trial = { .way = way, .restart = true };
	pid_t child = fork();
	int status;

	if (child < 0)
		die("cannot fork: %m");
	if (!child) {
		prctl(PR_SET_PDEATHSIG, SIGKILL);
		block(&trial);
		_exit(EXIT_SUCCESS);
	}
	await_sleep(child);
	step("SIGSTOP to stop a blocked process");
	kill(child, SIGSTOP);
	if (waitpid(child, &status, WUNTRACED) < 0 || !WIFSTOPPED(status))
		die("SIGSTOP has not stopped a process in %s", receive_calls[way]);
	kill(child, SIGCONT);
	await_sleep(child);
	send_numbered(PLAIN, 1);
	step("a continued process to get its frame");
	if (waitpid(child, &status, 0) < 0 || status)
		die("%s has not gone on after SIGCONT", receive_calls[way]);
	next_expected++;
}

int main(int argc, char **argv)
{
	const struct can_filter ours = { FRAME_ID, CAN_SFF_MASK | CAN_EFF_FLAG | CAN_RTR_FLAG };
	static const enum way blocked[] = { PLAIN, MESSAGE };
	struct can_frame frame;
	size_t i;

	if (argc != 3 || (strcmp(argv[2], "restart") && strcmp(argv[2], "interrupt")))
		die("usage: signal_storm INTERFACE restart|interrupt");
	setlinebuf(stdout);
	sender = bus_open_plain(argv[1]);
	receiver = bus_open_plain(argv[1]);
	if (setsockopt(receiver, SOL_CAN_RAW, CAN_RAW_FILTER, &ours, sizeof(ours)))
		die("cannot set a filter: %m");
	/* A node's frames may have come before the filter. */
	while (recv(receiver, &frame, sizeof(frame), MSG_DONTWAIT) > 0)
		continue;
	step("the first frame");
	start_thread(watch, NULL);
	pass_all_frames(!strcmp(argv[2], "restart"));
	for (i = 0; i < ARRAY_SIZE(blocked); i++) {
		signal_blocked_call(blocked[i], false, true);
		signal_blocked_call(blocked[i], true, true);
		signal_blocked_call(blocked[i], false, false);
		signal_blocked_call(blocked[i], true, false);
		stop_blocked_process(blocked[i]);
	}
	printf("worst delay from a signal to its handler in a blocked call: %lld us\n",
	       (long long)worst_delay_us);
	return EXIT_SUCCESS;
}
