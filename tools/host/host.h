/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The user host: the simulator inside an ordinary program, on a stepped clock.
 *
 * Time passes only when the program says so. The host is for one thread, and whoever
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

#define HOST_MODES	(CAN_CTRLMODE_LISTENONLY | CAN_CTRLMODE_LOOPBACK | CAN_CTRLMODE_ONE_SHOT | \
			 CAN_CTRLMODE_BERR_REPORTING | CAN_CTRLMODE_PRESUME_ACK | \
			 CAN_CTRLMODE_3_SAMPLES)
/* So many of the master's frames are in the controller, and no longer in the queue. */
#define HOST_TX_BUFFERS	2
/* The time that "up" lets pass between resetting the interface and starting the nodes. */
#define HOST_RESET_NS	10000

struct vco_client;
struct vco_host;

/**
 * struct host_listener - the master's end of a bus
 * @receive: Takes each frame, error frame and echo, in wire order, with its time.
 *	An echo has the tag that host_send() got, and the others have 0.
 * @dropped: Optional. A frame of host_send() will never be sent.
 * @link_changed: Optional. The link has gone up or down, or has lost or found its carrier.
 * @removed: Optional. The bus is gone.
 *
 * None of them may call the host.
 */
struct host_listener {
	void (*receive)(struct host_listener *listener, const struct can_frame *frame, int64_t time,
			uint64_t tag);
	void (*dropped)(struct host_listener *listener, uint64_t tag);
	void (*link_changed)(struct host_listener *listener, bool up, bool carrier);
	void (*removed)(struct host_listener *listener);
};

/**
 * struct host_observer - a program that shows all buses to others
 * @added: A bus is being made. It may call host_listen(). An errno below 0 refuses the bus.
 * @warn: Takes a line that would go to standard error.
 */
struct host_observer {
	int (*added)(struct vco_host *host, const char *name);
	void (*warn)(const char *bus, const char *text);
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
 * host_observe() - learn of each bus that is made from now on
 * @observer: It must last.
 */
void host_observe(const struct host_observer *observer);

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
 * host_watch() - be told whenever /dev/vcanopen would become readable
 * @client: The client, before its first request.
 * @notify: It must not call the host.
 * @data: For @notify.
 *
 * Return: Memory for free() after host_close(), or NULL if there is none.
 */
void *host_watch(struct vco_client *client, void (*notify)(void *data), void *data);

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
 * host_skip() - set the clock, with no time passing on any bus
 * @duration: What to add to it, which may be negative.
 */
void host_skip(int64_t duration);

/**
 * host_is_paused() - tell whether a bus's time stands still
 * @host: The bus.
 *
 * Return: True during a pause.
 */
bool host_is_paused(const struct vco_host *host);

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
 * @tag: Any number but 0, by which the listener knows the frame again.
 *
 * Return: 0, -EINVAL for a DLC above 8, -ENETDOWN, or -ENOBUFS if the queue is full.
 */
int host_send(struct vco_host *host, const struct can_frame *frame, uint64_t tag);

/**
 * host_get_link() - read a bus's settings
 * @host: The bus.
 * @link: Gets them.
 */
void host_get_link(struct vco_host *host, struct vcanopen_link *link);

/**
 * host_set_link() - change a bus's settings
 * @host: The bus. It goes down for a moment if its controller's settings change.
 * @wanted: All of them. A sample point of 0 stands for the usual one.
 *
 * Return: 0, or -EINVAL for a bit rate or a mode that the controller lacks.
 */
int host_set_link(struct vco_host *host, const struct vcanopen_link *wanted);

/**
 * host_usual_sample_point() - find the sample point that CiA recommends
 * @bitrate: Bits per second.
 *
 * Return: Tenths of a percent.
 */
uint32_t host_usual_sample_point(uint32_t bitrate);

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
 * host_frame_bits() - tell for how many bit times a frame takes the wire
 * @frame: A data frame or a remote frame.
 *
 * Return: The number, with stuff bits and the intermission.
 */
unsigned int host_frame_bits(const struct can_frame *frame);

#endif
