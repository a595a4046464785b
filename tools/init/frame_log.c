// SPDX-License-Identifier: GPL-2.0
/* Passes on to the host what the module of tools/guest/log/ has collected. */

#include <fcntl.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "../guest/log/protocol.h"
#include "init.h"

int frame_log_open(void)
{
	int log = open("/dev/" LOG_DEVICE, O_RDONLY | O_CLOEXEC);

	if (log < 0)
		die("cannot open the frame log: %m");
	return log;
}

/* Sends one record, and returns whether more may be waiting. */
bool frame_log_forward(int log)
{
	struct log_entry entries[LOG_ENTRIES_MAX];
	ssize_t size = read(log, entries, sizeof(entries));

	if (size < 0)
		die("cannot read the frame log: %m");
	channel_send(&host, RECORD_LOG, entries, size);
	return size == sizeof(entries);
}

/* Takes no new frame, so that it ends however busy the bus is. Returns how many were dropped. */
unsigned int frame_log_finish(int log)
{
	int dropped = ioctl(log, LOG_STOP);

	if (dropped < 0)
		die("cannot tell whether the frame log is whole: %m");
	while (frame_log_forward(log))
		;
	return dropped;
}
