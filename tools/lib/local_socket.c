// SPDX-License-Identifier: GPL-2.0
/*
 * Unix sockets between programs of one user.
 *
 * An abstract name leaves no file behind, but it has no mode either. So each
 * end checks who is at the other.
 */

#include <errno.h>
#include <stddef.h>
#include <string.h>
#include <sys/un.h>
#include <unistd.h>

#include "local_socket.h"

union one_descriptor {
	struct cmsghdr header;
	char room[CMSG_SPACE(sizeof(int))];
};

static int fail(int fd, int cause)
{
	close(fd);
	errno = cause;
	return -1;
}

static int open_at(const char *address, int type, bool listens)
{
	struct sockaddr_un place = { .sun_family = AF_UNIX };
	socklen_t size = offsetof(struct sockaddr_un, sun_path) + strlen(address);
	int fd = socket(AF_UNIX, type | SOCK_CLOEXEC, 0);

	if (fd < 0)
		return -1;
	if (size >= sizeof(place))
		return fail(fd, ENAMETOOLONG);
	memcpy(place.sun_path, address, strlen(address));
	if (*address == '@')
		*place.sun_path = '\0';

	if (listens ? bind(fd, (void *)&place, size) || listen(fd, SOMAXCONN) :
		      TEMP_FAILURE_RETRY(connect(fd, (void *)&place, size)))
		return fail(fd, errno);
	return fd;
}

static int keep_if_ours(int fd)
{
	struct ucred peer;
	socklen_t size = sizeof(peer);

	if (fd >= 0 &&
	    (getsockopt(fd, SOL_SOCKET, SO_PEERCRED, &peer, &size) || peer.uid != geteuid()))
		return fail(fd, EACCES);
	return fd;
}

int local_listen(const char *address, int type)
{
	return open_at(address, type | SOCK_NONBLOCK, true);
}

int local_accept(int listener)
{
	return keep_if_ours(accept4(listener, NULL, NULL, SOCK_CLOEXEC));
}

int local_connect(const char *address, int type)
{
	return keep_if_ours(open_at(address, type, false));
}

bool local_send(int socket, const void *data, size_t size, int fd)
{
	union one_descriptor control = {
		.header = { CMSG_LEN(sizeof(fd)), SOL_SOCKET, SCM_RIGHTS },
	};
	struct iovec part = { (void *)data, size };
	const struct msghdr message = {
		.msg_iov = &part, .msg_iovlen = 1,
		.msg_control = &control, .msg_controllen = fd < 0 ? 0 : sizeof(control),
	};

	memcpy(CMSG_DATA(&control.header), &fd, sizeof(fd));
	return TEMP_FAILURE_RETRY(sendmsg(socket, &message, MSG_NOSIGNAL)) == (ssize_t)size;
}

ssize_t local_receive(int socket, void *data, size_t size, int *fd)
{
	union one_descriptor control = {};
	struct iovec part = { data, size };
	struct msghdr message = {
		.msg_iov = &part, .msg_iovlen = 1,
		.msg_control = &control, .msg_controllen = CMSG_LEN(sizeof(*fd)),
	};
	ssize_t got = TEMP_FAILURE_RETRY(recvmsg(socket, &message, MSG_CMSG_CLOEXEC));

	*fd = -1;
	if (got >= 0 && control.header.cmsg_type == SCM_RIGHTS)
		memcpy(fd, CMSG_DATA(&control.header), sizeof(*fd));
	return got;
}
