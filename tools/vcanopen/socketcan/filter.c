// SPDX-License-Identifier: GPL-2.0
/* The seccomp filter: which calls come to the supervisor. */

#include <errno.h>
#include <fcntl.h>
#include <linux/can/raw.h>
#include <linux/filter.h>
#include <linux/netlink.h>
#include <linux/sockios.h>
#include <seccomp.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "../../lib/compat.h"
#include "supervisor.h"

/* It is no sandbox, so it is no reason to turn speculation off. */
#define FILTER_FLAGS	(SECCOMP_FILTER_FLAG_NEW_LISTENER | SECCOMP_FILTER_FLAG_SPEC_ALLOW | \
			 SECCOMP_FILTER_FLAG_WAIT_KILLABLE_RECV)

#define LIBSECCOMP_NOTIFY_LEVEL	5
#define SOCKET_TYPE_MASK	0xf
/* The ioctls of interfaces come in aligned blocks of this many; link_ioctls has their first. */
#define IOCTL_BLOCK		0x10

/* The upper half of a register that holds an int can be anything. */
#define INT_HAS(place, mask, value) \
	SCMP_CMP(place, SCMP_CMP_MASKED_EQ, (uint32_t)(mask), (uint32_t)(value))
#define INT_IS(place, value)	INT_HAS(place, UINT32_MAX, value)
#define FD_IS_RESERVED		INT_HAS(0, -RESERVED_FD_COUNT, RESERVED_FD_FIRST)

static const unsigned int link_ioctls[] = {
	SIOCGIFNAME, SIOCSIFMEM, SIOCSIFSLAVE, SIOCGIFBR, SIOCGIFMAP, SIOCSHWTSTAMP,
};

static const int socket_calls[] = {
	SCMP_SYS(read), SCMP_SYS(readv), SCMP_SYS(recvfrom), SCMP_SYS(recvmsg), SCMP_SYS(recvmmsg),
	SCMP_SYS(write), SCMP_SYS(writev), SCMP_SYS(sendto), SCMP_SYS(sendmsg), SCMP_SYS(sendmmsg),
	SCMP_SYS(bind), SCMP_SYS(connect), SCMP_SYS(getsockname), SCMP_SYS(getpeername),
	SCMP_SYS(setsockopt), SCMP_SYS(getsockopt), SCMP_SYS(ioctl), SCMP_SYS(dup), SCMP_SYS(close),
	SCMP_SYS(listen), SCMP_SYS(accept), SCMP_SYS(accept4), SCMP_SYS(shutdown),
	SCMP_SYS(dup2), SCMP_SYS(dup3),
};

bool filter_is_link_ioctl(unsigned int command)
{
	size_t i;

	for (i = 0; i < ARRAY_SIZE(link_ioctls); i++)
		if (command - link_ioctls[i] < IOCTL_BLOCK)
			return true;
	return false;
}

#define NOTIFY(rules, call, ...) ({						\
	const struct scmp_arg_cmp _tests[] = { __VA_ARGS__ };			\
	seccomp_rule_add_array(rules, SCMP_ACT_NOTIFY, call, ARRAY_SIZE(_tests), _tests); \
})

/* The other ways to a real CAN interface. A program can do without io_uring, as in Docker. */
static int guard_hardware(scmp_filter_ctx rules)
{
	int err = seccomp_rule_add(rules, SCMP_ACT_ERRNO(ENOSYS), SCMP_SYS(io_uring_setup), 0);
	size_t i;

	for (i = 0; i < ARRAY_SIZE(link_ioctls); i++)
		err = err ?: NOTIFY(rules, SCMP_SYS(ioctl),
				    INT_HAS(1, -IOCTL_BLOCK, link_ioctls[i]));
	return err;
}

static int add_own_rules(scmp_filter_ctx rules)
{
	int err = guard_hardware(rules);
	size_t i;

	for (i = 0; i < ARRAY_SIZE(socket_calls); i++)
		err = err ?: NOTIFY(rules, socket_calls[i], FD_IS_RESERVED);
	return err ?: NOTIFY(rules, SCMP_SYS(fcntl), FD_IS_RESERVED, INT_IS(1, F_DUPFD)) ?:
	       NOTIFY(rules, SCMP_SYS(fcntl), FD_IS_RESERVED, INT_IS(1, F_DUPFD_CLOEXEC)) ?:
	       NOTIFY(rules, SCMP_SYS(setsockopt), INT_IS(1, SOL_CAN_RAW)) ?:
	       NOTIFY(rules, SCMP_SYS(getsockopt), INT_IS(1, SOL_CAN_RAW)) ?:
	       NOTIFY(rules, SCMP_SYS(socket), INT_IS(0, AF_CAN)) ?:
	       NOTIFY(rules, SCMP_SYS(socketpair), INT_IS(0, AF_CAN)) ?:
	       NOTIFY(rules, SCMP_SYS(socket), INT_IS(0, AF_PACKET)) ?:
	       NOTIFY(rules, SCMP_SYS(socket), INT_IS(0, AF_NETLINK), INT_IS(2, NETLINK_ROUTE)) ?:
	       NOTIFY(rules, SCMP_SYS(socket), INT_IS(0, AF_INET),
		      INT_HAS(1, SOCKET_TYPE_MASK, SOCK_PACKET));
}

/* For the 32-bit programs that the machine can run too. */
static int add_foreign_rules(scmp_filter_ctx rules)
{
	uint32_t native = seccomp_arch_native();
	uint32_t narrow = native == SCMP_ARCH_X86_64 ? SCMP_ARCH_X86 : SCMP_ARCH_ARM;
	scmp_filter_ctx foreign;

	if (native != SCMP_ARCH_X86_64 && native != SCMP_ARCH_AARCH64)
		return 0;
	foreign = must_have(seccomp_init(SCMP_ACT_ALLOW));
	return seccomp_attr_set(foreign, SCMP_FLTATR_ACT_BADARCH, SCMP_ACT_ERRNO(ENOSYS)) ?:
	       seccomp_arch_remove(foreign, SCMP_ARCH_NATIVE) ?:
	       seccomp_arch_add(foreign, narrow) ?: guard_hardware(foreign) ?:
	       seccomp_rule_add(foreign, SCMP_ACT_NOTIFY, SCMP_SYS(socket), 0) ?:
	       seccomp_merge(rules, foreign);
}

/* libseccomp 2.5 cannot load a filter with our flags, so it only compiles it. */
static int compile(struct sock_fprog *program)
{
	scmp_filter_ctx rules = must_have(seccomp_init(SCMP_ACT_ALLOW));
	int file = memfd_create("filter", MFD_CLOEXEC), err;
	size_t size;

	if (file < 0)
		return -errno;
	err = seccomp_attr_set(rules, SCMP_FLTATR_ACT_BADARCH, SCMP_ACT_ERRNO(ENOSYS)) ?:
	      add_own_rules(rules) ?: add_foreign_rules(rules) ?: seccomp_export_bpf(rules, file);
	lseek(file, 0, SEEK_SET);
	program->filter = must_have(read_to_end(file, &size));
	program->len = size / sizeof(*program->filter);
	close(file);
	seccomp_release(rules);
	return err;
}

int filter_install(void)
{
	struct sock_fprog program;
	int listener, err;

	/* Left to itself, libseccomp would ask the kernel, and hide the reason for a refusal. */
	err = seccomp_api_set(LIBSECCOMP_NOTIFY_LEVEL) ?: compile(&program);
	if (err)
		return err;

	/* Root needs no no_new_privs, so its set-user-ID programs go on working. */
	listener = syscall(SYS_seccomp, SECCOMP_SET_MODE_FILTER, FILTER_FLAGS, &program);
	if (listener < 0 && errno == EACCES && !prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0))
		listener = syscall(SYS_seccomp, SECCOMP_SET_MODE_FILTER, FILTER_FLAGS, &program);
	if (listener < 0)
		return -errno;
	ioctl(listener, SECCOMP_IOCTL_NOTIF_SET_FLAGS, SECCOMP_USER_NOTIF_FD_SYNC_WAKE_UP);
	return listener;
}
