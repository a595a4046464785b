// SPDX-License-Identifier: GPL-2.0
/*
 * The host's end of --log. The guest sends frames by the thousand, and the rest when we ask.
 * Its own clock may be virtual, and then cannot tell when a reader has waited for long.
 */

#include <string.h>
#include <sys/timerfd.h>

#include "../../guest/log/protocol.h"
#include "../text/frame_line.h"
#include "run.h"

#define NSEC_PER_SEC	1000000000
#define ASK_AFTER_NS	(NSEC_PER_SEC / 10)

/* Returns a descriptor that becomes readable when it is time to ask. */
int guest_log_timer(void)
{
	int timer = timerfd_create(CLOCK_MONOTONIC, TFD_CLOEXEC);

	if (timer < 0)
		die("cannot make a timer: %m");
	return timer;
}

/* Only an answer starts it again, so that questions do not fill the channel of a stuck guest. */
void guest_log_ask_later(int timer)
{
	const struct itimerspec once = { .it_value.tv_nsec = ASK_AFTER_NS };

	timerfd_settime(timer, 0, &once, NULL);
}

void guest_log_ask(int timer, const struct channel *channel)
{
	timerfd_settime(timer, 0, &(const struct itimerspec){}, NULL);
	channel_send(channel, RECORD_WANTS_LOG, NULL, 0);
}

bool guest_log_write(int log, const struct record *record)
{
	char lines[LOG_ENTRIES_MAX * FRAME_LINE_SIZE], *end = lines;
	struct log_entry entry;
	size_t at;

	for (at = 0; at + sizeof(entry) <= record->length; at += sizeof(entry)) {
		struct timespec time;

		memcpy(&entry, record->data + at, sizeof(entry));
		entry.interface[LOG_NAME_SIZE - 1] = '\0';
		if (entry.frame.len > CAN_MAX_DLEN)
			entry.frame.len = CAN_MAX_DLEN;
		time = (struct timespec){ entry.time / NSEC_PER_SEC, entry.time % NSEC_PER_SEC };
		end += frame_line(end, &entry.frame, &time, entry.interface);
	}
	return write_all(log, lines, end - lines);
}
