/* SPDX-License-Identifier: GPL-2.0 */
/* Unix sockets between programs of one user. */
#ifndef VCO_LIB_LOCAL_SOCKET_H
#define VCO_LIB_LOCAL_SOCKET_H

#include <stdbool.h>
#include <sys/socket.h>

/* On the control socket, in the place of an errno; see server/control.c. */
#define CONTROL_NEWS	(-1)

/* An address is a path, or "@" and an abstract name. These three return -1 and set errno. */
int local_listen(const char *address, int type);
int local_accept(int listener);
int local_connect(const char *address, int type);

/* A message with a descriptor, or with none for -1. */
bool local_send(int socket, const void *data, size_t size, int fd);
ssize_t local_receive(int socket, void *data, size_t size, int *fd);

#endif
