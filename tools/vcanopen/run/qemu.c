// SPDX-License-Identifier: GPL-2.0
/* QEMU's command line: stock kernels and two CPUs, in software emulation. */

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "../../guest/log/protocol.h"
#include "../../guest/share/protocol.h"
#include "run.h"

/*
 * The timer check fails at random on a busy host. Routing interrupts by ACPI
 * takes the debug kernel so long that RCU reports a stall.
 */
#define PC_ARGUMENTS	"console=ttyS0 no_timer_check pci=noacpi mitigations=off panic=-1 " \
			"cryptomgr.notests"

/* These checks cost an emulated CPU much, and guard nothing of the host's. */
#define SPEED_ARGUMENTS	"lsm=landlock,yama hardened_usercopy=off init_on_alloc=0 " \
			"randomize_kstack_offset=off"

/*
 * Our clock takes the idle loop over, and the watchdogs would compare it with real time.
 * Addresses, grace periods and the share of real-time tasks must not vary between runs.
 * The last two lines stop timers that would wake an idle guest several times a second.
 */
#define VIRTUAL_CLOCK_ARGUMENTS \
	"idle=halt nowatchdog tsc=reliable norandmaps rcupdate.rcu_expedited=1 " \
	"sysctl.kernel.sched_rt_runtime_us=-1 sysctl.kernel.sched_rr_timeslice_ms=1 " \
	"psi=0 sysctl.vm.compaction_proactiveness=0 sysctl.vm.stat_interval=600 " \
	"can.stats_timer=0"

/*
 * QEMU 7.2 can leave rubbish in the flags when cmpxchg16b closely follows an
 * interrupt, and the allocator uses it all the time. Programs still see it.
 */
#define REAL_CLOCK_ARGUMENTS	"clearcpuid=cx16"

/* These come last, since init gets what follows "--". */
#define KERNEL_ARGUMENTS	"loglevel=5 oops=panic printk.devkmsg=on -- " GUEST_MARKER

/* Current programs are built for these levels. With no xsaveopt, QEMU 7.2 hangs at boot. */
#define CPU_V2	"qemu64,+ssse3,+sse4.1,+sse4.2,+popcnt"
#define CPU_V3	CPU_V2 ",+avx,+avx2,+bmi1,+bmi2,+f16c,+fma,+abm,+movbe,+xsave,+xsaveopt"
#define VERSION_WITH_V3	"QEMU emulator version 7.2"

/* Or NULL. */
char *qemu_path(void)
{
	char *folders = text_of("%s", getenv("PATH") ?: "/usr/bin");
	const char *folder;

	while ((folder = strsep(&folders, ":"))) {
		char *path = text_of("%s/" QEMU, folder);

		if (!access(path, X_OK))
			return path;
	}
	return NULL;
}

static void add_option(struct strings *argv, const char *name, const char *value)
{
	strings_add(argv, "%s", name);
	strings_add(argv, "%s", value);
}

/* QEMU serves the host's root, and our own server the writable folders. */
static void add_files(struct strings *argv)
{
	add_option(argv, "-fsdev",
		   "local,id=root,path=/,security_model=none,multidevs=remap,readonly=on");
	add_option(argv, "-device", "virtio-9p-pci,fsdev=root,mount_tag=" SHARE_ROOT);

	add_option(argv, "-chardev", text_of("socket,id=share,fd=%d", QEMU_FD_SHARE));
	/* The emulated CPU then sends a request itself, and need not wake another thread. */
	add_option(argv, "-device", text_of("virtio-serial-pci,id=share,max_ports=%u,ioeventfd=off",
					    SHARE_DEVICE_PORTS));
	add_option(argv, "-device",
		   text_of("virtserialport,bus=share.0,nr=%u,chardev=share", SHARE_PORT));
}

/*
 * QEMU cannot restore this memory, so a snapshot is made without it. It comes last, so that the
 * other devices keep their places. Only its "master" takes part in a restore.
 */
static void add_frame_log(struct strings *argv)
{
	add_option(argv, "-object",
		   text_of("memory-backend-file,id=log,size=%u,share=on,mem-path=" DESCRIPTOR_PATH,
			   LOG_MEMORY_SIZE, QEMU_FD_LOG));
	add_option(argv, "-device", "ivshmem-plain,memdev=log,master=on");
}

static void print_version(const void *unused)
{
	execlp(QEMU, QEMU, "--version", NULL);
}

/* An older QEMU has no AVX, and gets BMI2 so wrong that a kernel cannot unpack itself. */
static const char *best_cpu(void)
{
	bool succeeded;

	return strverscmp(output_of(print_version, NULL, NULL, &succeeded), VERSION_WITH_V3) < 0 ?
	       CPU_V2 : CPU_V3;
}

static void add_processors(const struct run *run, struct strings *argv)
{
	/*
	 * With a thread for each, one CPU can run a stale copy of code that the
	 * other has patched, and crash. The debug kernel patches none as it runs.
	 */
	bool parallel = run_has_debug_kernel(run) && !run->virtual_clock;

	add_option(argv, "-accel", parallel ? "tcg,thread=multi" : "tcg,thread=single");
	add_option(argv, "-cpu", best_cpu());
	add_option(argv, "-smp", run->virtual_clock ? "1" : "2");
}

/* The file is the guest's memory. A restored guest maps it privately, so that many can share it. */
static void add_snapshot(const struct run *run, enum start start, struct strings *argv)
{
	add_option(argv, "-object",
		   text_of("memory-backend-file,id=ram,size=%uM,share=%s,mem-path=" DESCRIPTOR_PATH,
			   run->memory, start == START_RESTORE ? "off" : "on", QEMU_FD_SNAPSHOT));
	add_option(argv, "-machine", "memory-backend=ram");
	add_option(argv, "-chardev", text_of("socket,id=monitor,fd=%d", QEMU_FD_MONITOR));
	add_option(argv, "-mon", "chardev=monitor,mode=control");
	if (start == START_RESTORE)
		add_option(argv, "-incoming", "defer");
}

void qemu_command_line(const struct run *run, enum start start, struct strings *argv)
{
	strings_add(argv, QEMU);
	strings_add(argv, "-nodefaults");
	strings_add(argv, "-no-user-config");
	strings_add(argv, "-no-reboot");
	add_option(argv, "-display", "none");
	add_option(argv, "-m", text_of("%u", run->memory));
	add_processors(run, argv);
	if (start != START_BOOT)
		add_snapshot(run, start, argv);

	add_option(argv, "-kernel", text_of("%s/kernel", run->guest));
	add_option(argv, "-initrd", text_of(DESCRIPTOR_PATH, QEMU_FD_INITRAMFS));
	add_option(argv, "-append", text_of(PC_ARGUMENTS " %s %s " KERNEL_ARGUMENTS,
					    run_has_debug_kernel(run) ? "" : SPEED_ARGUMENTS,
					    run->virtual_clock ? VIRTUAL_CLOCK_ARGUMENTS :
								 REAL_CLOCK_ARGUMENTS));

	add_option(argv, "-chardev", "stdio,id=console,signal=off");
	add_option(argv, "-serial", "chardev:console");
	add_option(argv, "-chardev", text_of("socket,id=channel,fd=%d", QEMU_FD_CHANNEL));
	add_option(argv, "-device", "virtio-serial-pci,max_ports=2");
	add_option(argv, "-device", "virtserialport,chardev=channel");
	add_files(argv);
	if (run->ring && start != START_BOOT_TO_SAVE)
		add_frame_log(argv);
}
