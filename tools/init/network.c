// SPDX-License-Identifier: GPL-2.0
/* The guest's interfaces, its name, and the host's services that it can reach. */

#include <arpa/inet.h>
#include <fcntl.h>
#include <linux/vcanopen.h>
#include <net/if.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include "init.h"

/* Long enough for the default nodes' boot-up frames to cross the wire. */
#define BOOT_UP_US	2000

#define HOSTS		"/etc/hosts"
#define OWN_HOSTS	RUN_DIR "/hosts"
/* As Debian has it, so that 127.0.0.1 stays "localhost". */
#define OWN_ADDRESS	"127.0.1.1"

/*
 * A socket is writable until half of it is in use, which must be an SDO block of 127 frames. With
 * much more, a long txqueuelen would no longer make a sender wait in place of getting ENOBUFS.
 */
#define SEND_BUFFER		"/proc/sys/net/core/wmem_default"
#define SEND_BUFFER_BYTES	"278528"

/* The module's own nodes, for "up" to put back. */
static void write_default_bench(void)
{
	FILE *file = fopen(DEFAULT_BENCH, "we");

	if (!file || fputs(VCANOPEN_DEFAULT_BENCH, file) < 0 || fclose(file))
		die("cannot write " DEFAULT_BENCH " in the guest: %m");
}

/* Open for writing too, so that it has no end. */
static void open_script_output(struct job *job)
{
	job->script_output = mkfifo(SCRIPT_OUTPUT, 0) || chmod(SCRIPT_OUTPUT, DEFFILEMODE) ? -1 :
			     open(SCRIPT_OUTPUT, O_RDWR | O_NONBLOCK | O_CLOEXEC);
	if (job->script_output < 0)
		die("cannot make " SCRIPT_OUTPUT " in the guest: %m");
}

static void link_up(const char *name)
{
	int fd = socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0);
	struct ifreq request = {};

	snprintf(request.ifr_name, sizeof(request.ifr_name), "%s", name);
	if (fd < 0 || ioctl(fd, SIOCGIFFLAGS, &request))
		die("cannot find %s in the guest: %m", name);
	request.ifr_flags |= IFF_UP;
	if (ioctl(fd, SIOCSIFFLAGS, &request))
		die("cannot bring %s up in the guest: %m", name);
	close(fd);
}

static void exec_up(const void *data)
{
	const struct job *job = data;

	if (job->virtual_clock)
		set_priority(0, SCHED_RR, PRIORITY_COMMAND);
	if (!chdir(job->cwd))
		execl(job->tool, "vcanopen", "up", "--owner", job->user ?: "0", "--",
		      job->bench ?: DEFAULT_BENCH, NULL);
	die("cannot run %s in the guest: %m", job->tool);
}

/* Passes on what "up" says: warnings, or why it failed. */
static void bench_up(const struct job *job)
{
	size_t length, sent;
	bool succeeded;
	const char *said = output_of(exec_up, job, &length, &succeeded);

	for (sent = 0; sent < length; sent += RECORD_DATA_MAX)
		channel_send(&host, RECORD_STDERR, said + sent,
			     MIN(length - sent, RECORD_DATA_MAX));
	if (!succeeded)
		die("the bench did not come up");
}

/* While 127.0.0.1 is the only address, getaddrinfo() finds none if it is asked for IPv4. */
static void add_own_address(void)
{
	struct sockaddr_in address = { AF_INET, 0, { inet_addr(OWN_ADDRESS) } };
	int fd = socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0);
	struct ifreq request = { .ifr_name = "lo:0" };

	memcpy(&request.ifr_addr, &address, sizeof(address));
	if (fd < 0 || ioctl(fd, SIOCSIFADDR, &request))
		die("cannot give the guest its address: %m");
	close(fd);
}

/* On the host it may resolve by DNS alone, or to an address that the guest does not have. */
static void take_name(const char *name)
{
	int theirs = open(HOSTS, O_RDONLY | O_CLOEXEC);
	FILE *ours = fopen(OWN_HOSTS, "we");

	if (sethostname(name, strlen(name)) || !ours ||
	    fprintf(ours, OWN_ADDRESS " %s\n%s", name,
		    theirs < 0 ? "" : read_to_end(theirs, NULL) ?: "") < 0 || fclose(ours))
		die("cannot give the guest its name: %m");
	if (theirs >= 0) {
		mount_file(OWN_HOSTS, HOSTS);
		close(theirs);
	}
}

/* To bind a socket to the path itself, the host's would have to be deleted. */
static int listen_for(const char *service, size_t number)
{
	const char *own = text_of(RUN_DIR "/reach-%zu", number);
	int fd = forward_listen(*service == '/' ? own : service);

	if (fd < 0 || (*service == '/' && (chmod(own, DEFFILEMODE) || !mount_file(own, service))))
		die("cannot offer %s in the guest: %m", service);
	return fd;
}

void network_up(struct job *job)
{
	struct listeners *listeners = &job->listeners;

	link_up("lo");
	add_own_address();
	take_name(job->host_name);
	for (; listeners->count < job->reached.count; listeners->count++)
		listeners->fds[listeners->count] = listen_for(job->reached.items[listeners->count],
							      listeners->count);
	/* Sending takes no time, so a block of SDO segments waits there all at once. */
	if (job->virtual_clock && !write_file(SEND_BUFFER, SEND_BUFFER_BYTES))
		die("cannot set " SEND_BUFFER " in the guest: %m");

	write_default_bench();
	open_script_output(job);
	if (job->bench || job->user || getenv(ENV_SEED)) {
		bench_up(job);
		return;
	}
	link_up("can0");
	usleep(BOOT_UP_US);
}
