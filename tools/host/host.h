/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The user host: the simulator inside an ordinary program, on a stepped clock.
 *
 * Time passes only in host_advance(). The host is for one thread, and whoever
 * makes a request counts as root. This header needs none of the kernel's helpers.
 */
#ifndef VCO_HOST_HOST_H
#define VCO_HOST_HOST_H

#include <linux/can.h>
#include <linux/can/netlink.h>
#include <linux/if_link.h>
#include <linux/vcanopen_ioctl.h>
#include <stdbool.h>
#include <stdint.h>

/* Where it is set, the vcanopen command talks to the host that listens on this Unix socket. */
#define HOST_SOCKET_VARIABLE	"VCANOPEN_SOCKET"

struct vco_client;
struct vco_host;

/**
 * struct host_listener - the master's end of a bus
 * @receive: Takes each frame, error frame and echo, in wire order, with its time.
 *	It must not call the host.
 */
struct host_listener {
	void (*receive)(struct host_listener *listener, const struct can_frame *frame, int64_t time,
			bool is_echo);
};

/**
 * struct host_statistics - what "ip -statistics link show" would give for a bus
 * @link: Those of any interface.
 * @can: Those of a CAN interface.
 * @errors: TEC and REC.
 * @state: The error state.
 */
struct host_statistics {
	struct rtnl_link_stats64 link;
	struct can_device_stats can;
	struct can_berr_counter errors;
	enum can_state state;
};

/**
 * host_open() - begin a series of requests, as opening /dev/vcanopen does
 *
 * Return: The client, or NULL if there is no memory.
 */
struct vco_client *host_open(void);

/**
 * host_request() - serve a request, whose text and data are in this program's memory
 * @client: Who makes it.
 * @request: The request.
 *
 * Return: 0 or a negative errno.
 */
int host_request(struct vco_client *client, struct vcanopen_request *request);

/**
 * host_close() - end a series of requests
 * @client: The client, which is freed.
 */
void host_close(struct vco_client *client);

/**
 * host_remove_buses() - remove all buses, so that the host holds no memory
 */
void host_remove_buses(void);

/**
 * host_now() - read the clock
 *
 * Return: Nanoseconds. The clock starts at 0.
 */
int64_t host_now(void);

/**
 * host_next_deadline() - find when a bus next has something to do
 *
 * Return: The time, or INT64_MAX.
 */
int64_t host_next_deadline(void);

/**
 * host_advance() - let time pass on all buses
 * @until: The time to reach. The clock never goes back.
 */
void host_advance(int64_t until);

/**
 * host_find() - find a bus
 * @name: Its name.
 *
 * Return: The bus, which lasts until it is removed, or NULL.
 */
struct vco_host *host_find(const char *name);

/**
 * host_listen() - receive a bus's frames
 * @host: The bus.
 * @listener: Takes the place of any earlier one, and may be NULL.
 */
void host_listen(struct vco_host *host, struct host_listener *listener);

/**
 * host_send() - send a frame, as write() to a raw CAN socket does
 * @host: The bus.
 * @frame: The frame. While the interface is bus-off or listen-only, it is dropped.
 *
 * Return: 0, -EINVAL for a DLC above 8, -ENETDOWN, or -ENOBUFS if the queue is full.
 */
int host_send(struct vco_host *host, const struct can_frame *frame);

/**
 * host_restart() - end bus-off, as "ip link set ... type can restart" does
 * @host: The bus.
 *
 * Return: 0, -EINVAL if it is down or has restart-ms, or -EBUSY if it is not bus-off.
 */
int host_restart(struct vco_host *host);

/**
 * host_get_statistics() - read a bus's counters
 * @host: The bus.
 * @statistics: Gets them.
 */
void host_get_statistics(struct vco_host *host, struct host_statistics *statistics);

/**
 * host_control_listen() - make the socket through which other programs make requests
 * @path: Its path, in a folder that is closed to other users.
 *
 * Return: The socket, or a negative errno.
 */
int host_control_listen(const char *path);

/**
 * host_control_serve() - serve those programs for a while
 * @listener: The socket from host_control_listen().
 * @stop: It returns once this descriptor is readable, and drops its clients.
 * @before: Is called before each request. It lets time pass, so that a program can wait by asking.
 *
 * On the socket, a request is its struct, its text, and its data unless the
 * member "data" is 0, which asks for an answer. The reply is an int32_t errno,
 * the struct, and that answer if the errno is 0.
 *
 * Return: 0 or a negative errno.
 */
int host_control_serve(int listener, int stop,
		       void (*before)(const struct vcanopen_request *request));

#endif
