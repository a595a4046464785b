/* SPDX-License-Identifier: GPL-2.0 */
/* "vcanopen run": a command in a guest that has the module loaded. */
#ifndef VCO_VCANOPEN_RUN_RUN_H
#define VCO_VCANOPEN_RUN_RUN_H

#include <sys/types.h>

#include "../../lib/forward.h"
#include "../tool.h"

/* The descriptors that an engine finds open. Its standard output is the console. */
enum { ENGINE_FD_IN = 3, ENGINE_FD_OUT, ENGINE_FD_INITRAMFS, ENGINE_FDS };

#define GUEST_INIT		"vcanopen-init"
#define ENGINE_INITRAMFS	"/proc/self/fd/%d"

/* The end of the kernel's command line, whatever the engine. */
#define KERNEL_ARGUMENTS	"loglevel=5 oops=panic printk.devkmsg=on -- " GUEST_MARKER

/* Addresses, grace periods and the share of real-time tasks must not vary between runs. */
#define VIRTUAL_CLOCK_ARGUMENTS \
	"norandmaps rcupdate.rcu_expedited=1 sysctl.kernel.sched_rt_runtime_us=-1 " \
	"sysctl.kernel.sched_rr_timeslice_ms=1"

struct run;

struct engine {
	const char *name;
	const char *kernels;		/* with spaces between them */
	bool hostfs;
	bool has_virtual_clock;		/* or else the guest loads ours */
	bool duplex;			/* it also writes to ENGINE_FD_IN */
	/* Dies with advice if the engine cannot work on this host. */
	void (*check)(void);
	void (*command_line)(const struct run *run, struct strings *argv);
	/* What the engine may allocate, in MiB, or 0 if that cannot be limited. */
	unsigned int (*data_limit)(const struct run *run);
};

struct port {
	uint16_t number;
	int listener;
};

struct run {
	const struct engine *engine;
	const char *kernel;
	bool virtual_clock;
	double timeout;			/* seconds, or 0 */
	const char *log_path, *bench, *seed;	/* or NULL */
	int log;			/* or -1 */
	bool as_caller;
	struct port ports[FORWARDED_PORTS_MAX];
	size_t port_count;
	char **command;

	char *cwd;
	struct strings writable;
	unsigned int memory;		/* MiB */
	unsigned int terminals;		/* a bit for each standard stream to pass as one */
	char *tool;			/* this program */
	char *parts;			/* the folder with the init and the pytest plugin */
	char *guest;			/* the folder with the kernel and the modules */
	char *scratch;			/* the engine's own folder */
};

/* A guest that is running. */
struct guest {
	pid_t supervisor;
	struct channel channel;
	int console;
};

extern const struct engine uml_engine, qemu_engine;

bool run_has_debug_kernel(const struct run *run);
const char *hidden_folder_of(const char *path);
bool can_be_writable(const char *path);

/* options.c */
void run_parse_options(struct run *run, int argc, char **argv);
/* prepare.c */
void prepare_guest(struct run *run);
/* initramfs.c */
int initramfs_make(const struct run *run);
/* supervisor.c */
void guest_start(struct guest *guest, struct run *run);
void guest_stop(struct guest *guest);
/* sandbox.c */
pid_t sandbox_fork(const struct run *run);
/* console.c */
bool console_read(int console);
bool console_show_report(void);
void console_show_tail(void);
/* terminal.c */
unsigned int terminal_streams(void);
bool terminal_withholds_input(void);
void terminal_make_raw(void);
void terminal_restore(void);
/* relay.c */
int relay(const struct run *run, struct guest *guest);

#endif
