// SPDX-License-Identifier: GPL-2.0
/* Decides what becomes of each call that the filter has stopped. */

#include <errno.h>
#include <linux/sockios.h>
#include <seccomp.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "../../lib/compat.h"
#include "../client/client.h"
#include "link.h"
#include "supervisor.h"

#define SOCKET_FLAGS	(SOCK_NONBLOCK | SOCK_CLOEXEC)

static struct processes roots;

void supervisor_add_root(pid_t root)
{
	*APPEND(roots.ids, roots.count) = root;
}

void supervisor_remove_root(pid_t root, int listener)
{
	size_t i;

	for (i = 0; roots.ids[i] != root; i++)
		;
	roots.ids[i] = roots.ids[--roots.count];
	blocked_forget(listener);
}

/* All that may run under a filter. The caller frees the IDs. */
struct processes supervisor_processes(void)
{
	struct processes all = {};
	size_t i;

	for (i = 0; i < roots.count; i++)
		processes_add_children(&all, roots.ids[i]);
	processes_add_descendants(&all);
	return all;
}

/* For a call that we cannot serve, and that could reach a real CAN interface. */
long supervisor_pass_unseen(long refusal)
{
	return machine_has_can(&(struct strings){}) ? refusal : CALL_CONTINUE;
}

/* The errno alone would puzzle, since the kernel has neither limit. */
static long explain_once(long result)
{
	static bool has_explained;

	if (has_explained || (result != -EMFILE && result != -EACCES))
		return result;
	has_explained = true;
	if (result == -EMFILE)
		say("a process gets no CAN socket, since it has no free descriptor from %u to %u",
		    RESERVED_FD_FIRST, RESERVED_FD_END - 1);
	else
		say("a process gets no CAN socket, since it is closed to debuggers");
	return result;
}

static long open_can(const struct call *call, int type, int number)
{
	const struct protocol *protocol = number == CAN_RAW ? &raw_protocol :
					  number == CAN_BCM ? &bcm_protocol : NULL;

	if (type < 0 || type > SOCK_PACKET || number < 0 || number >= CAN_NPROTO)
		return -EINVAL;
	if (!protocol)
		return -EPROTONOSUPPORT;
	return type == protocol->type ? descriptor_open(call, protocol) : -EPROTOTYPE;
}

/* Another network namespace has none of our buses, and its interfaces are its own. */
static long open_socket(const struct call *call)
{
	int domain = call_int(call, 0), type = call_int(call, 1) & ~SOCKET_FLAGS;
	long result = -EPERM;

	if (domain == AF_CAN)
		return explain_once(open_can(call, type, call_int(call, 2)));
	if (!process_shares_network(call->notice.pid))
		return CALL_CONTINUE;
	if (domain == AF_NETLINK && (type == SOCK_RAW || type == SOCK_DGRAM))
		result = descriptor_open(call, &rtnetlink_protocol);
	return result == CALL_ANSWERED ? result : supervisor_pass_unseen(result);
}

/* A 32-bit program gets no buses, since its structures differ. It must get no hardware either. */
static long handle_foreign(const struct call *call)
{
	char *name = seccomp_syscall_resolve_num_arch(call->notice.data.arch, call->notice.data.nr);
	bool is_ioctl = !name || !strcmp(name, "ioctl");
	bool is_multiplexed = name && !strcmp(name, "socketcall");
	int32_t domain = call_int(call, 0);

	free(name);
	if (is_ioctl || (is_multiplexed &&
			 call_read(call, &domain, (uint32_t)call_arg(call, 1), sizeof(domain))))
		return supervisor_pass_unseen(-EPERM);
	if (domain == AF_CAN)
		return -EAFNOSUPPORT;
	return domain == AF_NETLINK || domain == AF_PACKET ? supervisor_pass_unseen(-EPERM) :
							     CALL_CONTINUE;
}

static long give_stamp(const struct socket *socket, const struct call *call, bool is_fine)
{
	struct timespec time = timespec_of(socket->last_time);

	if (!socket->last_time)
		return -ENOENT;
	time.tv_nsec /= is_fine ? 1 : NSEC_PER_USEC;
	return call_write(call, call_arg(call, 2), &time, sizeof(time));
}

/* The pair takes the others, such as FIONBIO. */
static long socket_ioctl(const struct socket *socket, const struct call *call)
{
	switch ((unsigned int)call_int(call, 1)) {
	case SIOCGSTAMP_OLD:
	case SIOCGSTAMP_NEW:
		return give_stamp(socket, call, false);
	case SIOCGSTAMPNS_OLD:
	case SIOCGSTAMPNS_NEW:
		return give_stamp(socket, call, true);
	case SIOCINQ:
	case SIOCOUTQ:
	case SIOCATMARK:
		return -ENOTTY;
	default:
		return CALL_CONTINUE;
	}
}

static long take_address(struct socket *socket, const struct call *call,
			 int (*take)(struct socket *socket, const struct address *address))
{
	struct address address;

	return address_read(call, call_arg(call, 1), call_int(call, 2), &address) ?:
	       take ? take(socket, &address) : -EOPNOTSUPP;
}

static long give_address(struct socket *socket, const struct call *call, bool of_peer)
{
	struct address address;

	if (!socket->protocol->get_name)
		return -EOPNOTSUPP;
	return socket->protocol->get_name(socket, &address, of_peer) ?:
	       address_write(call, &address, call_arg(call, 1), call_arg(call, 2));
}

long supervisor_handle_on(struct socket *socket, struct call *call)
{
	switch (call->notice.data.nr) {
	case SYS_read:
	case SYS_readv:
	case SYS_recvfrom:
	case SYS_recvmsg:
		return receive_one(socket, call);
	case SYS_recvmmsg:
		return receive_many(socket, call);
	case SYS_write:
	case SYS_writev:
	case SYS_sendto:
	case SYS_sendmsg:
		return send_one(socket, call);
	case SYS_sendmmsg:
		return send_many(socket, call);
	case SYS_bind:
		return take_address(socket, call, socket->protocol->bind);
	case SYS_connect:
		return take_address(socket, call, socket->protocol->connect);
	case SYS_getsockname:
	case SYS_getpeername:
		return give_address(socket, call, call->notice.data.nr == SYS_getpeername);
	case SYS_setsockopt:
		return options_set(socket, call);
	case SYS_getsockopt:
		return options_get(socket, call);
	case SYS_ioctl:
		return socket_ioctl(socket, call);
	case SYS_dup:
	case SYS_fcntl:
		return descriptor_duplicate(socket, call);
	case SYS_close:
		return descriptor_close(socket, call);
	case SYS_listen:
	case SYS_accept:
	case SYS_accept4:
	case SYS_shutdown:
		return -EOPNOTSUPP;
	default:
		/* Not every architecture has dup2(). */
		return descriptor_note_copy(socket, call);
	}
}

static long handle(struct call *call, struct socket **socket)
{
	int number = call->notice.data.nr;

	if (call->notice.data.arch != seccomp_arch_native())
		return handle_foreign(call);
	if (number == SYS_socket)
		return open_socket(call);
	if (number == SYS_socketpair)
		return -EOPNOTSUPP;
	if (number == SYS_ioctl && filter_is_link_ioctl(call_int(call, 1)))
		return link_ioctl(call);
	*socket = descriptor_socket(call);
	return *socket ? supervisor_handle_on(*socket, call) : CALL_CONTINUE;
}

/* It takes over the call's memory. */
void supervisor_serve(struct call *call)
{
	struct socket *socket = NULL;
	long result;

	clock_catch_up();
	call->began = clock_monotonic();
	result = handle(call, &socket);
	if (result == CALL_BLOCKS) {
		blocked_add(socket, call);
		return;
	}

	/* What the call has set off is there when it returns, as in the kernel. */
	ports_deliver();
	call_answer(call, result);
	if (call->memory >= 0)
		close(call->memory);
}
