// SPDX-License-Identifier: GPL-2.0
/* The host's end of --log: from the ring of tools/guest/log/ to lines in a file. */

#include <signal.h>
#include <sys/mman.h>
#include <sys/param.h>
#include <unistd.h>

#include "../../guest/log/protocol.h"
#include "../text/frame_line.h"
#include "run.h"

#define LINES_A_WRITE	512

void guest_log_make_ring(struct run *run)
{
	run->ring_file = memfd_create("frames", MFD_CLOEXEC);
	/* "ulimit -f" holds for a file in memory too. */
	signal(SIGXFSZ, SIG_IGN);
	if (run->ring_file < 0 || ftruncate(run->ring_file, LOG_MEMORY_SIZE))
		die("cannot make room for the guest's frames: %m; \"ulimit -f\" must allow %u MiB",
		    LOG_MEMORY_SIZE >> MIB_SHIFT);
	signal(SIGXFSZ, SIG_DFL);
	run->ring = mmap(NULL, LOG_MEMORY_SIZE, PROT_READ | PROT_WRITE, MAP_SHARED, run->ring_file,
			 0);
	if (run->ring == MAP_FAILED)
		die("cannot map the guest's frames: %m");
	run->ring->waits = run->virtual_clock;
}

/* The guest can write anything there. */
static size_t line_of(char *line, struct log_entry entry)
{
	const struct timespec time = { entry.time / NSEC_PER_SEC, entry.time % NSEC_PER_SEC };

	entry.interface[LOG_NAME_SIZE - 1] = '\0';
	entry.frame.len = MIN(entry.frame.len, CAN_MAX_DLEN);
	return frame_line(line, &entry.frame, &time, entry.interface);
}

/* Takes what has come so far. Returns false if the file has not taken it all. */
bool guest_log_write(const struct run *run)
{
	struct log_ring *ring = run->ring;
	uint32_t head = __atomic_load_n(&ring->head, __ATOMIC_ACQUIRE) % LOG_ENTRIES;
	uint32_t tail = ring->tail % LOG_ENTRIES;
	char lines[LINES_A_WRITE * FRAME_LINE_SIZE];
	bool written = true;

	while (tail != head) {
		size_t used = 0, count;

		for (count = 0; count < LINES_A_WRITE && tail != head; count++) {
			used += line_of(lines + used, ring->entries[tail]);
			tail = (tail + 1) % LOG_ENTRIES;
		}
		__atomic_store_n(&ring->tail, tail, __ATOMIC_RELEASE);
		written = written && write_all(run->log, lines, used);
		timeout_note_progress();
	}
	return written;
}

unsigned int guest_log_dropped(const struct run *run)
{
	return run->ring ? run->ring->dropped : 0;
}
