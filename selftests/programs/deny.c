// SPDX-License-Identifier: GPL-2.0
/*
 * Runs a command on what looks like a more restricted host.
 *
 *   deny docker COMMAND...        refuses what Docker's default seccomp profile does
 *   deny CALL[,CALL] COMMAND...   refuses these system calls with EPERM
 *   deny listener COMMAND...      holds a listener for user notifications, as WSL2 can
 */

#include <errno.h>
#include <sched.h>
#include <seccomp.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/personality.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "../../tools/lib/util.h"

#define REFUSE		SCMP_ACT_ERRNO(EPERM)
#define PERSONA_BITS	31
/* Only the query, which is all ones, has this bit. */
#define PERSONA_QUERY	(1U << PERSONA_BITS)
#define PERSONA_ALLOWED	(PER_LINUX32 | UNAME26)

/* The profile lists what it allows. This is the rest, for Docker's default capabilities. */
static const char *const docker_refuses[] = {
	"_sysctl,acct,add_key,bpf,clock_settime,delete_module,fanotify_init,finit_module",
	"fsconfig,fsmount,fsopen,fspick,get_mempolicy,init_module,io_uring_enter",
	"io_uring_register,io_uring_setup,ioperm,iopl,kcmp,kexec_file_load,kexec_load,keyctl",
	"lookup_dcookie,mbind,migrate_pages,mount,mount_setattr,move_mount,move_pages",
	"open_by_handle_at,open_tree,perf_event_open,pidfd_getfd,pivot_root,process_madvise",
	"quotactl,quotactl_fd,reboot,request_key,set_mempolicy,set_mempolicy_home_node",
	"setdomainname,sethostname,setns,settimeofday,swapoff,swapon,sysfs,syslog,umount2",
	"unshare,uselib,userfaultfd,ustat,vhangup",
};

static void check(int result)
{
	if (result < 0)
		die("deny: cannot set up the filter: %s", strerror(-result));
}

static void refuse_calls(scmp_filter_ctx filter, const char *list)
{
	char *rest = text_of("%s", list), *name;
	int call;

	while ((name = strsep(&rest, ","))) {
		call = seccomp_syscall_resolve_name(name);
		if (call == __NR_SCMP_ERROR)
			die("deny: there is no system call \"%s\"", name);
		check(seccomp_rule_add(filter, REFUSE, call, 0));
	}
}

/* Refuses the call if the masked bits of its first argument have that value. */
static void refuse_argument(scmp_filter_ctx filter, int call, uint32_t mask, uint32_t value)
{
	check(seccomp_rule_add(filter, REFUSE, call, 1, SCMP_A0(SCMP_CMP_MASKED_EQ, mask, value)));
}

static void refuse_as_docker(scmp_filter_ctx filter)
{
	static const uint32_t namespaces[] = {
		CLONE_NEWNS, CLONE_NEWCGROUP, CLONE_NEWUTS, CLONE_NEWIPC, CLONE_NEWUSER,
		CLONE_NEWPID, CLONE_NEWNET,
	};
	uint32_t bit;
	size_t i;

	for (i = 0; i < ARRAY_SIZE(docker_refuses); i++)
		refuse_calls(filter, docker_refuses[i]);
	for (i = 0; i < ARRAY_SIZE(namespaces); i++)
		refuse_argument(filter, SCMP_SYS(clone), namespaces[i], namespaces[i]);
	/* A filter cannot see its flags, and on ENOSYS libc falls back to clone(). */
	check(seccomp_rule_add(filter, SCMP_ACT_ERRNO(ENOSYS), SCMP_SYS(clone3), 0));
	for (bit = 1; bit != PERSONA_QUERY; bit <<= 1)
		if (!(bit & PERSONA_ALLOWED))
			refuse_argument(filter, SCMP_SYS(personality), bit | PERSONA_QUERY, bit);
	refuse_argument(filter, SCMP_SYS(socket), UINT32_MAX, AF_ALG);
	refuse_argument(filter, SCMP_SYS(socket), UINT32_MAX, AF_VSOCK);
}

/* Returns in a child. The parent keeps the listener, so that the command cannot close it. */
static void hold_listener(scmp_filter_ctx filter)
{
	pid_t child;
	int status;

	check(seccomp_notify_fd(filter));
	child = fork();
	if (child < 0)
		die("deny: cannot fork: %m");
	if (!child) {
		prctl(PR_SET_PDEATHSIG, SIGTERM);
		return;
	}
	if (waitpid(child, &status, 0) < 0)
		die("deny: cannot wait for the command: %m");
	exit(shell_status(status));
}

int main(int argc, char **argv)
{
	scmp_filter_ctx filter = seccomp_init(SCMP_ACT_ALLOW);
	bool listens;

	if (argc < 3)
		die("usage: deny docker|listener|CALL[,CALL...] COMMAND...");
	if (!filter)
		die("deny: cannot make a filter");
	check(seccomp_attr_set(filter, SCMP_FLTATR_API_SYSRAWRC, 1));
	check(seccomp_attr_set(filter, SCMP_FLTATR_ACT_BADARCH, SCMP_ACT_ALLOW));
	listens = !strcmp(argv[1], "listener");
	/* Nobody answers the listener, so it gets a call that Linux no longer has. */
	if (listens)
		check(seccomp_rule_add(filter, SCMP_ACT_NOTIFY, SCMP_SYS(nfsservctl), 0));
	else if (!strcmp(argv[1], "docker"))
		refuse_as_docker(filter);
	else
		refuse_calls(filter, argv[1]);
	check(seccomp_load(filter));
	if (listens)
		hold_listener(filter);
	execvp(argv[2], argv + 2);
	die("deny: cannot run %s: %m", argv[2]);
}
