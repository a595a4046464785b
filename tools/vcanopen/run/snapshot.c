// SPDX-License-Identifier: GPL-2.0
/*
 * Spares a run the boot, by restoring a guest that waits for its job.
 *
 * A snapshot is one sparse file: the guest's memory, then the state of its
 * devices. Whatever fails here, the run can still boot.
 */

#include <poll.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include "run.h"

/* The kernel's tables grow with the memory, and the snapshot with them. */
#define MEMORY_MAX_MIB	8192

enum { WATCH_CHANNEL, WATCH_CONSOLE, WATCHES };

static off_t memory_size(const struct run *run)
{
	return (off_t)run->memory << MIB_SHIFT;
}

/*
 * The debug kernel takes its time anyway. A limit on the size of files must
 * leave ample room for the devices' state, since meeting it would kill us.
 */
static bool suits_snapshot(const struct run *run)
{
	struct rlimit file_size;

	return !run_has_debug_kernel(run) && run->memory <= MEMORY_MAX_MIB &&
	       !getrlimit(RLIMIT_FSIZE, &file_size) &&
	       file_size.rlim_cur / 2 >= (rlim_t)memory_size(run);
}

/* A report from the kernel counts as a failure: the boot that follows will show it. */
static bool await_ready(struct guest *guest)
{
	struct pollfd watch[WATCHES] = {
		[WATCH_CHANNEL] = { .fd = guest->channel.fd, .events = POLLIN },
		[WATCH_CONSOLE] = { .fd = guest->console, .events = POLLIN },
	};
	const struct record *record = NULL;

	while (!record) {
		if (poll(watch, WATCHES, GUEST_PATIENCE_MS) <= 0 || guest->channel.ended)
			return false;
		if (!watch[WATCH_CONSOLE].revents)
			record = channel_receive(&guest->channel);
		else if (!console_read(guest->console))
			return false;
	}
	guest->ready = record->kind == RECORD_READY && !console_has_report();
	return guest->ready;
}

static bool save(struct guest *guest, struct run *run, int file)
{
	bool saved;

	if (ftruncate(file, memory_size(run)))
		return false;
	guest_start(guest, run, START_BOOT_TO_SAVE, file);
	saved = await_ready(guest) && lseek(file, memory_size(run), SEEK_SET) >= 0 &&
		monitor_save(guest->monitor, file);
	guest_discard(guest);
	return saved;
}

static bool restore(struct guest *guest, struct run *run, int file)
{
	guest_start(guest, run, START_RESTORE, file);
	if (lseek(file, memory_size(run), SEEK_SET) >= 0 && monitor_restore(guest->monitor, file) &&
	    channel_send(&guest->channel, RECORD_WAKE, NULL, 0) && await_ready(guest))
		return true;
	guest_discard(guest);
	return false;
}

static bool resume_kept(struct guest *guest, struct run *run, int store, const char *name)
{
	int file = store_fetch(store, name);
	bool resumed;

	if (file < 0)
		return false;
	resumed = restore(guest, run, file);
	close(file);
	return resumed;
}

/*
 * A QEMU that ends before it fills any memory has cost no time, and the cause
 * may be this run's own, such as a folder that it cannot open.
 */
static bool began_to_boot(int file)
{
	struct stat status;

	return fstat(file, &status) || status.st_blocks * S_BLKSIZE >> MIB_SHIFT;
}

/* Other runs see it only once it has proved to work. */
static bool resume_new(struct guest *guest, struct run *run, int store, const char *name)
{
	int file = store_draft(store, name);
	bool resumed;

	if (file < 0)
		return false;
	resumed = save(guest, run, file) && restore(guest, run, file);
	if (resumed ? !store_keep(store, name, file) : began_to_boot(file))
		store_give_up(store, name);
	store_close_draft(store, file);
	return resumed;
}

/* Returns whether @guest now runs and is ready for its job. */
bool snapshot_resume(struct guest *guest, struct run *run)
{
	const char *name = suits_snapshot(run) ? snapshot_name(run) : NULL;
	int store = name ? store_open() : -1;
	bool resumed;

	if (store < 0)
		return false;
	resumed = resume_kept(guest, run, store, name) || resume_new(guest, run, store, name);
	close(store);
	return resumed;
}
