/* SPDX-License-Identifier: GPL-2.0 */
/* "vcanopen run": a command in a guest that has the module loaded. */
#ifndef VCO_VCANOPEN_RUN_RUN_H
#define VCO_VCANOPEN_RUN_RUN_H

#include <signal.h>
#include <sys/types.h>

#include "../../lib/forward.h"
#include "../attach/instance.h"
#include "../tool.h"

/* The descriptors that QEMU finds open. Its standard output is the console. */
enum {
	QEMU_FD_CHANNEL = 3,
	QEMU_FD_INITRAMFS,
	QEMU_FD_MONITOR,
	QEMU_FD_SNAPSHOT,
	QEMU_FD_SHARE,
	QEMU_FD_LOG,
	QEMU_FDS
};

enum start { START_BOOT, START_BOOT_TO_SAVE, START_RESTORE };

#define GUEST_INIT		"vcanopen-init"
#define DESCRIPTOR_PATH		"/proc/self/fd/%d"
#define ENGINE			"qemu"
#define QEMU			"qemu-system-x86_64"
#define MIB_SHIFT		20
#define SNAPSHOT_NAME_LENGTH	16

/* For a guest that hangs while it boots or powers off. */
#define GUEST_PATIENCE_MS	(300 * 1000)

/* For a guest that has been told to stop, to deliver what its command has written. */
#define STOP_PATIENCE_S		5

struct run {
	bool is_native;
	const char *kernel;
	bool virtual_clock;
	double timeout;			/* seconds, or 0 */
	const char *log_path, *bench, *seed, *name;	/* or NULL */
	const char *events_path, *report_path;		/* likewise */
	bool lints;
	struct strings allowed;		/* each --allow */
	int log;			/* or -1 */
	bool as_caller;
	struct strings forwarded, reached;	/* the services, as forward.h has them */
	struct listeners listeners;		/* for the first of those */
	char **command;

	char *cwd;
	struct strings writable;	/* none is inside another */
	unsigned int memory;		/* MiB */
	unsigned int terminals;		/* a bit for each standard stream to pass as one */
	char *tool;			/* this program */
	char *parts;			/* the folder with the init and the pytest plugin */
	char *guest;			/* the folder with the kernel and the modules */
	int initramfs, ring_file;
	struct log_ring *ring;		/* that file, or NULL with no log */
	struct instance instance;
};

/* A guest that is running. */
struct guest {
	pid_t supervisor;		/* or 0 once it has stopped */
	struct channel channel;
	int console, monitor;
	bool ready;			/* RECORD_READY has been read */
	bool started;		/* the command runs, and takes signals */
};

#define NO_STATUS		-1

enum { STREAMS_CHANNEL, STREAMS_SIGNALS, STREAMS_INPUT, STREAMS_WATCHES };

/* The host's end of a command in a guest. */
struct streams {
	struct channel *channel;
	unsigned int terminals;
	struct pollfd *watch;
	bool started;			/* and has not ended */
	int status;			/* or NO_STATUS */
	const char *failure;		/* or NULL */
};

bool run_has_debug_kernel(const struct run *run);

/* folders.c */
const char *hidden_folder_of(const char *path);
bool can_be_writable(const char *path);
char *working_folder(void);
void folders_choose(struct run *run);
/* frame_log.c */
void guest_log_make_ring(struct run *run);
bool guest_log_write(const struct run *run);
unsigned int guest_log_dropped(const struct run *run);
/* options.c */
struct option;

/* Those of another command that takes the flags of "run" too. */
struct more_options {
	const struct option *options;
	bool (*take)(const struct option *option, void *data);	/* false if it is of "run" */
	void *data;
};

void run_parse_options(struct run *run, int argc, char **argv, const struct more_options *more);
/* review.c */
void run_check_review(const struct run *run);
void run_prepare_review(struct run *run);
bool run_save_own_events(void);
int run_review(const struct run *run, int status);
/* scratch.c */
const char *scratch_path(const char *name);
void scratch_remove(void);
const char *scratch_default_bench(void);
/* prepare.c */
char *parts_folder(void);
void prepare_guest(struct run *run);
/* initramfs.c */
int initramfs_make(const struct run *run);
/* job.c */
char *job_pack(const struct strings *entries, size_t *size);
bool job_send(const struct run *run, const struct channel *channel);
bool job_send_attached(char **command, unsigned int terminals, const struct channel *channel);
/* qemu.c */
char *qemu_path(void);
void qemu_command_line(const struct run *run, enum start start, struct strings *argv);
/* monitor.c */
bool monitor_save(int monitor, int file);
bool monitor_restore(int monitor, int file);
/* snapshot.c */
bool snapshot_resume(struct guest *guest, struct run *run);
/* snapshot_name.c */
char *snapshot_name(const struct run *run);
/* snapshot_store.c */
int store_open(void);
int store_fetch(int store, const char *name);
int store_draft(int store, const char *name);
void store_close_draft(int store, int draft);
bool store_keep(int store, const char *name, int draft);
void store_give_up(int store, const char *name);
/* trust.c */
char *make_trusted_folder(const char *path);
/* supervisor.c */
void guest_start(struct guest *guest, struct run *run, enum start start, int snapshot);
bool guest_tell_to_stop(const struct channel *channel);
void guest_stop(struct guest *guest);
void guest_discard(struct guest *guest);
/* timeout.c */
void timeout_start(struct guest *guest, const struct run *run);
void timeout_note_progress(void);
bool timeout_cancel(void);
/* sandbox.c */
pid_t sandbox_fork(const struct run *run);
void sandbox_keep_file_rights(void);
/* console.c */
bool console_read(int console);
bool console_has_report(void);
const char *console_victim(void);
void console_forget(void);
bool console_show_report(void);
void console_show_tail(void);
/* terminal.c */
unsigned int terminal_streams(void);
bool terminal_withholds_input(void);
void terminal_make_raw(void);
void terminal_restore(void);
/* streams.c */
void signals_to_relay(sigset_t *signals);
void streams_open(struct streams *streams, struct channel *channel, unsigned int terminals,
		  struct pollfd *watch);
const struct record *streams_serve(struct streams *streams);
void streams_take_record(struct streams *streams, const struct record *record);
void streams_put_output(struct streams *streams, int fd, const char *data, size_t length);
int streams_take_signal(struct streams *streams);
/* relay.c */
int relay(const struct run *run, struct guest *guest);

#endif
