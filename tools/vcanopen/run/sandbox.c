// SPDX-License-Identifier: GPL-2.0
/*
 * Keeps QEMU from hurting its host.
 *
 * It gets a session of its own, no capabilities and a memory cap. Where the
 * host allows namespaces, it also sees no other process and no device, and all
 * folders are read-only: the guest writes through the file server. This guards
 * against accidents; it is no prison for hostile code.
 */

#include <errno.h>
#include <fcntl.h>
#include <linux/capability.h>
#include <linux/securebits.h>
#include <sched.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mount.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "../../lib/compat.h"
#include "run.h"

/* What QEMU may allocate beyond the guest's memory. */
#define EMULATOR_MEMORY_MIB	3072
#define NULL_DEVICE		"/dev/null"

static bool set_mount(const char *path, unsigned int flags, struct mount_attr attributes)
{
	return !syscall(SYS_mount_setattr, AT_FDCWD, path, flags, &attributes, sizeof(attributes));
}

static bool restrict_files(void)
{
	const struct mount_attr all = {
		.attr_set = MOUNT_ATTR_RDONLY | MOUNT_ATTR_NODEV, .propagation = MS_PRIVATE,
	};

	/* Linux 5.10 has namespaces, and not this. */
	if (!set_mount("/", AT_RECURSIVE, all))
		return errno == ENOSYS;
	return !mount(NULL_DEVICE, NULL_DEVICE, NULL, MS_BIND, NULL) &&
	       set_mount(NULL_DEVICE, 0, (struct mount_attr){ .attr_clr = MOUNT_ATTR_NODEV });
}

/* The guest's root is to find that it owns the caller's files, or git refuses them. */
static bool map_self(const struct run *run, uid_t uid, gid_t gid)
{
	bool same = run->as_caller;

	return write_file("/proc/self/setgroups", "deny") &&
	       write_file("/proc/self/uid_map", text_of("%u %u 1", same ? uid : 0, uid)) &&
	       write_file("/proc/self/gid_map", text_of("%u %u 1", same ? gid : 0, gid));
}

/* All but those of the first 32 that are in @kept. */
static void drop_capabilities(uint32_t kept)
{
	struct __user_cap_header_struct header = { .version = _LINUX_CAPABILITY_VERSION_3 };
	struct __user_cap_data_struct sets[_LINUX_CAPABILITY_U32S_3] = {};

	syscall(SYS_capget, &header, sets);
	kept &= sets->effective;
	memset(sets, 0, sizeof(sets));
	sets->effective = kept;
	sets->permitted = kept;
	/* With no new privileges, not even root gets them back by exec(). */
	if (syscall(SYS_capset, &header, sets) || prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0))
		die("cannot drop capabilities: %m");
}

/* For the file server, through which root's command writes as it would with no guest. */
void sandbox_keep_file_rights(void)
{
	drop_capabilities(CAP_TO_MASK(CAP_CHOWN) | CAP_TO_MASK(CAP_DAC_OVERRIDE) |
			  CAP_TO_MASK(CAP_FOWNER) | CAP_TO_MASK(CAP_FSETID));
}

static void lower_limit(int resource, rlim_t value)
{
	const struct rlimit limit = { value, value };

	/* It fails only if the limit is lower already. */
	setrlimit(resource, &limit);
}

/*
 * As fork(), into namespaces that are ready. A host may let us make one and then refuse all that
 * follows, as AppArmor does on Ubuntu. So the child says whether it got there, or else it ends.
 */
static pid_t fork_into(const struct run *run, unsigned long users)
{
	uid_t uid = geteuid();
	gid_t gid = getegid();
	bool is_ready = false;
	int ends[2];
	pid_t pid;

	if (pipe2(ends, O_CLOEXEC))
		return -1;
	pid = syscall(SYS_clone, users | CLONE_NEWNS | CLONE_NEWPID | SIGCHLD, 0, 0, 0, 0);
	if (!pid) {
		is_ready = (!users || map_self(run, uid, gid)) && restrict_files();
		if (!is_ready || !write_all(ends[1], &is_ready, sizeof(is_ready)))
			_exit(EXIT_FAILURE);
	}
	close(ends[1]);
	if (pid > 0 && read(ends[0], &is_ready, sizeof(is_ready)) <= 0)
		waitpid(pid, NULL, 0);
	close(ends[0]);
	return is_ready ? pid : -1;
}

/* As fork(). Killing the child and its process group ends all that it starts. */
pid_t sandbox_fork(const struct run *run)
{
	pid_t pid = fork_into(run, 0);

	if (pid < 0)
		pid = fork_into(run, CLONE_NEWUSER);
	if (pid < 0)
		pid = fork();
	if (pid)
		return pid;

	setsid();
	drop_capabilities(0);
	prctl(PR_SET_PDEATHSIG, SIGKILL);
	lower_limit(RLIMIT_CORE, 0);
	lower_limit(RLIMIT_DATA, (rlim_t)(run->memory + EMULATOR_MEMORY_MIB) << MIB_SHIFT);
	return 0;
}
