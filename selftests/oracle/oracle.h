/* SPDX-License-Identifier: GPL-2.0 */
/* What the oracle's topics share. */
#ifndef VCO_ORACLE_H
#define VCO_ORACLE_H

#include <errno.h>
#include <fcntl.h>
#include <net/if.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <time.h>
#include <unistd.h>

#include <linux/can/error.h>
#include <linux/can/raw.h>
#include <linux/sockios.h>

#include "../programs/bus.h"

#define BENCH		"selftests/oracle/bench.ini"
#define EXTRA_BENCH	"selftests/oracle/extra.ini"
#define EXTRA_BUS	"can2"
#define INHERITED_FLAG	"--inherited"

#define ANY_INDEX	0
#define UNKNOWN_INDEX	0x7ffffff0
#define UNKNOWN_NAME	"nosuchbus9"
#define MARKER_ID	0x7ff
#define UPLOAD_REQUEST	"601#4000100000000000"
#define USEC_PER_MSEC	1000
#define USEC_PER_SEC	1000000
#define PATIENCE_S	10
#define PATIENCE_MS	(PATIENCE_S * 1000)
/* A pause lets a wrong frame come, or a call block. No right result depends on it. */
#define PAUSE_US	30000
#define ROOM		512

/* A table of names ends with an empty one. */
struct name {
	unsigned int value;
	const char *text;
};

#define NAME(constant)	{ (constant), #constant }

/* The sizes of the buffers that recvmsg() gets, and its flags. */
struct shape {
	size_t data, name, control;
	int flags;
};

/* main.c */
extern int can0, can1;
extern void *bad_pointer;
extern bool has_timed_out;

void restart_watchdog(void);
pid_t start_child(void);
int end_of_child(pid_t child);
void run_tool(const char *arguments);

/* print.c: the add functions build a result, and line() prints it behind its label. */
void section(const char *name);
__printf(1, 2) const char *label_of(const char *format, ...);
__printf(1, 2) void add(const char *format, ...);
bool add_result(long result);
void add_name(unsigned int value, const struct name *names);
void add_flags(unsigned int flags, const struct name *names);
void add_bytes(const void *data, size_t size);
void add_frame(const struct can_frame *frame);
void add_index(int index);
void add_address(const void *address, socklen_t room, socklen_t length);
void add_time(long seconds);
void add_message(struct msghdr *message, size_t name_room, long result);
void line(const char *label);
void show(const char *label, long result);
void show_truth(const char *label, bool truth);

/* sockets.c */
struct sockaddr_can address_of(int index);
struct can_frame frame_of(const char *text);
int bind_to(int fd, int index);
int open_unbound(void);
int open_raw(int index);
int set_int(int fd, int level, int name, int value);
long write_frame(int fd, const char *text);
void settle(int index);
void transmit(int index, const char *frames);
int discard(int fd);
void show_int(const char *label, int fd, int level, int name);
void show_name(const char *label, int fd);
void show_poll(const char *label, int fd, short events, int timeout_ms);
void show_read(const char *label, int fd);
void show_shaped(const char *label, int fd, struct shape shape);
void show_next(const char *label, int fd);
void show_waiting(const char *label, int fd);

/* rtnetlink.c */
extern const struct name interface_flags[];

void set_up(int index, bool up);
void await_running(int index, bool running);

/* descriptors.c */
void use_inherited(int kept, int closed);

void test_raw(void);
void test_options(void);
void test_filters(void);
void test_send(void);
void test_receive(void);
void test_stamps(void);
void test_polling(void);
void test_queues(void);
void test_outages(void);
void test_descriptors(void);
void test_bcm(void);
void test_ioctls(void);
void test_rtnetlink(void);

#endif
