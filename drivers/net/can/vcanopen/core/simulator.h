/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The simulator, as its hosts see it. They include no other header of the core.
 *
 * A host gives the simulator a clock, a timer, a lock and a place for frames,
 * once for each network. A network is one CAN bus with its nodes. The host in
 * turn sends frames into it, runs its timers and passes requests on.
 * Documentation/architecture.rst has the whole picture.
 */
#ifndef VCO_SIMULATOR_H
#define VCO_SIMULATOR_H

#include <linux/can.h>
#include <linux/can/netlink.h>
#include <linux/ktime.h>
#include <uapi/linux/vcanopen_ioctl.h>

#include "base/compat.h"
#include "base/text.h"

/* With a second buffer, frames of a busy master follow each other with no gap. */
#define VCO_TX_BUFFERS		2

#define VCO_BITRATE_MIN		10000
#define VCO_BITRATE_MAX		1000000

/* A user as vco_host_ops.caller_user() gives one. */
#define VCO_ROOT		0
#define VCO_NO_USER		U32_MAX

/* The simulator's own. */
struct vco_client;
struct vco_interface;
struct vco_network;
struct vco_node;
struct vco_signal;

/* Each host defines these: what it keeps for one network, and to show one node. */
struct vco_host;
struct vco_node_view;

/* How an attempt to send ended. */
enum vco_outcome {
	VCO_CARRIED,
	VCO_NO_ACK,
	VCO_WRONG_RATE,		/* controllers at different rates */
	VCO_COLLIDED,		/* one identifier, different data */
	VCO_CORRUPTED,
	VCO_STUCK,		/* the wire is shorted */
};

enum vco_statistic {
	VCO_STAT_TX_ERROR,
	VCO_STAT_RX_ERROR,
	VCO_STAT_OVERRUN,
	VCO_STAT_ARBITRATION_LOST,
};

/**
 * struct vco_clock_ops - a network's lock and clock
 * @lock: Locks the network, and calls vco_network_run() up to the present.
 * @unlock: Runs what has become due meanwhile, arms the host's timer for the
 *	next deadline, and unlocks. Both may sleep, and neither returns before
 *	vco_network_is_busy() has been false.
 * @pause: Stops model time, or lets it go on from where it stood. Meanwhile each
 *	@unlock runs all timers that are due. Called with the network locked, and
 *	only for a change.
 * @real_time: Gives a model time as CLOCK_REALTIME. Called with the network locked.
 * @wake: Has vco_network_run() called soon, since another network has left something
 *	for this one. Called with any network locked, so it must not take this one's lock.
 */
struct vco_clock_ops {
	void (*lock)(struct vco_host *host);
	void (*unlock)(struct vco_host *host);
	void (*pause)(struct vco_host *host, bool paused);
	ktime_t (*real_time)(struct vco_host *host, ktime_t time);
	void (*wake)(struct vco_host *host);
};

/**
 * struct vco_interface_ops - the host's side of the master's CAN controller
 * @receive: Takes a frame or an error frame for the master.
 * @tx_done: The oldest frame of vco_interface_send() has been sent, or aborted.
 * @change_state: TEC or REC has led to another error state. It fills in the
 *	error frame for that, as can_change_state() does.
 * @bus_off: The controller is bus-off, and its frames have been aborted.
 * @restarted: It has left bus-off by itself.
 * @count: Adds one to a statistic.
 * @get_link: Gives the interface's settings.
 * @set_link: Optional. Changes them, for a host that has no netlink.
 * @begin_reset: From now on, the host drops all frames that the master sends.
 * @end_reset: Calls vco_interface_reset(), waits until no older frame is
 *	queued, and takes frames again.
 *
 * The last four are called with the network unlocked and may sleep. The others
 * are called with it locked.
 */
struct vco_interface_ops {
	void (*receive)(struct vco_host *host, const struct can_frame *frame, ktime_t time);
	void (*tx_done)(struct vco_host *host, bool sent, ktime_t time);
	void (*change_state)(struct vco_host *host, enum can_state tx_state,
			     enum can_state rx_state, struct can_frame *error);
	void (*bus_off)(struct vco_host *host);
	void (*restarted)(struct vco_host *host);
	void (*count)(struct vco_host *host, enum vco_statistic statistic);

	void (*get_link)(struct vco_host *host, struct vcanopen_link *link);
	int (*set_link)(struct vco_host *host, const struct vcanopen_link *link);
	void (*begin_reset)(struct vco_host *host);
	void (*end_reset)(struct vco_host *host);
};

enum vco_item_kind {
	VCO_ITEM_GLOBAL,		/* of no network, such as "new_bus" */
	VCO_ITEM_BUS_ATTRIBUTE,
	VCO_ITEM_BUS_FAULT,
	VCO_ITEM_NODE_ATTRIBUTE,
	VCO_ITEM_NODE_FAULT,
	VCO_ITEM_SIGNAL,
};

/* The most items of one kind, other than signals. */
#define VCO_ITEMS_MAX		40

/**
 * struct vco_item - something that users read and write as text, like a file in sysfs
 * @kind: What it is.
 * @name: Its name, or NULL before the first vco_item_next().
 * @readable: Whether it can be read.
 * @writable: Whether it can be written.
 * @is_private: Whether it is for root alone to read.
 * @wakes: Whether vco_item_watch() takes it.
 * @position: Its place among those of its kind, unless it is a signal.
 * @signal: The signal that it is, or NULL.
 */
struct vco_item {
	enum vco_item_kind kind;
	const char *name;
	bool readable, writable, is_private, wakes;
	unsigned int position;
	struct vco_signal *signal;
};

/**
 * struct vco_watcher - someone who waits for an item to change
 * @changed: Called with a spinlock held. For an item, that is the lock of its network.
 */
struct vco_watcher {
	void (*changed)(struct vco_watcher *watcher);
};

/**
 * struct vco_view_ops - shows a network's items to users, as sysfs does
 * @set_owner: Lets this user write the network's items, and those of nodes that come later.
 * @close: Takes the network's own items away, and waits for those who use them.
 * @add_node: Shows a node with all its items. Another node may still have the
 *	name of a hidden one. It sets the view before any user can reach an item.
 * @reveal_node: Gives a hidden node its name.
 * @remove_node: Takes a node's items away, and waits for those who use them.
 * @add_signal: Shows a signal that a node has gained.
 * @remove_signal: Takes one away.
 *
 * All are called with the network unlocked, and may sleep.
 */
struct vco_view_ops {
	int (*set_owner)(struct vco_host *host, u32 user);
	void (*close)(struct vco_host *host);
	int (*add_node)(struct vco_host *host, struct vco_node *node, bool hidden,
			struct vco_node_view **view);
	void (*reveal_node)(struct vco_node_view *view);
	void (*remove_node)(struct vco_node_view *view);
	int (*add_signal)(struct vco_node_view *view, const struct vco_item *item);
	void (*remove_signal)(struct vco_node_view *view, const struct vco_item *item);
};

/**
 * struct vco_trace_ops - what a host may want to trace, each with its model time
 * @frame: An attempt to send has ended.
 * @state: A node's NMT state, or a controller's error state, has changed.
 * @fault: A fault has struck.
 * @input: A user has written an item.
 */
struct vco_trace_ops {
	void (*frame)(struct vco_host *host, ktime_t time, const struct can_frame *frame,
		      enum vco_outcome outcome);
	void (*state)(struct vco_host *host, ktime_t time, const char *node, bool is_nmt,
		      const char *state);
	void (*fault)(struct vco_host *host, ktime_t time, const char *node, const char *fault,
		      u64 hits);
	void (*input)(struct vco_host *host, ktime_t time, const char *node, const char *item);
};

/**
 * struct vco_host_ops - all that the simulator asks of its host
 * @clock: Each network's lock and clock.
 * @interface: Each network's interface.
 * @view: Optional.
 * @trace: Optional.
 * @alloc: Makes the host's side of a network, or returns NULL. It gives the
 *	interface the nearest bit rate that it has.
 * @publish: Lets users reach the network under a name. The scope is that of
 *	vco_add_bus(). Returns -EEXIST or -EINVAL for a name that it cannot have.
 * @withdraw: Undoes @publish, once the network has no nodes.
 * @free: Stops the network's timer, and undoes @alloc.
 * @find: The host that the caller knows by this name, or NULL. The result is
 *	only compared with others.
 * @name: The network's name, for messages.
 * @name_for_caller: Copies the name. Returns false if the caller cannot see the network.
 * @share_scope: Whether the users of one network can see another. It must not sleep.
 * @warn: Writes a line about the network to the host's log.
 * @caller_user: The user who makes the present request.
 * @caller_is_root: Whether that user may change any network.
 * @caller_is_net_admin: Whether they may make and remove network interfaces.
 * @user_from_caller: Translates a user ID of the caller's, or gives VCO_NO_USER.
 * @user_for_caller: The reverse.
 * @copy_in: Copies from an address in a request. Returns 0 or -EFAULT.
 * @copy_out: Copies to one.
 */
struct vco_host_ops {
	const struct vco_clock_ops *clock;
	const struct vco_interface_ops *interface;
	const struct vco_view_ops *view;
	const struct vco_trace_ops *trace;

	struct vco_host *(*alloc)(struct vco_network *network, u32 bitrate);
	int (*publish)(struct vco_host *host, void *scope, const char *name);
	void (*withdraw)(struct vco_host *host);
	void (*free)(struct vco_host *host);
	struct vco_host *(*find)(const char *name);
	const char *(*name)(struct vco_host *host);
	bool (*name_for_caller)(struct vco_host *host, char name[VCANOPEN_BUS_NAME_SIZE]);
	bool (*share_scope)(struct vco_host *host, struct vco_host *other);
	void (*warn)(struct vco_host *host, const char *text);

	u32 (*caller_user)(void);
	bool (*caller_is_root)(void);
	bool (*caller_is_net_admin)(void);
	u32 (*user_from_caller)(u32 id);
	u32 (*user_for_caller)(u32 user);
	int (*copy_in)(void *to, u64 from, size_t size);
	int (*copy_out)(u64 to, const void *from, size_t size);
};

/**
 * vco_simulator_init() - give the simulator its host, before any other call
 * @ops: The host's operations, which must last.
 */
void vco_simulator_init(const struct vco_host_ops *ops);

/**
 * vco_add_bus() - make a network
 * @scope: Where the host is to publish it; NULL stands for the caller's place.
 * @name: Its name, whose characters have been checked.
 * @bitrate: The interface's first bit rate.
 * @nodes: Its nodes, as "[NAME:]MODEL[@ID],...", or an empty text.
 * @errtext: Gets the cause of an error.
 *
 * Return: 0, or a negative errno, and then nothing has been made.
 */
int vco_add_bus(void *scope, const char *name, u32 bitrate, const char *nodes,
		struct vco_errtext *errtext);

/**
 * vco_remove_buses() - remove networks, once their requests have ended
 * @picks: Says which. NULL picks all.
 * @data: For @picks.
 */
void vco_remove_buses(bool (*picks)(struct vco_host *host, void *data), void *data);

/**
 * vco_network_run() - let model time pass
 * @network: The network, which the host has locked.
 * @until: The model time to reach. Time never goes back.
 * @budget: The most timers to run. A step of a long job counts as four.
 *
 * Return: The next deadline, or KTIME_MAX. It is @until or earlier if the budget was too small.
 */
ktime_t vco_network_run(struct vco_network *network, ktime_t until, unsigned int budget);

/**
 * vco_networks_are_coupled() - tell whether a source follows a signal on another network
 *
 * Return: True if so. A host that can should then let time pass on all networks in step.
 */
bool vco_networks_are_coupled(void);

/**
 * vco_network_is_busy() - tell whether a long job, such as a reset of many nodes, is half done
 * @network: The network, which the host has locked.
 *
 * vco_network_run() goes on with it before any timer. Meanwhile the host may drop the lock and
 * use the interface, but must not let the simulator have the lock.
 *
 * Return: True until its last step has run.
 */
bool vco_network_is_busy(const struct vco_network *network);

/**
 * vco_network_now() - read model time
 * @network: The network, which the host has locked.
 *
 * Return: Nanoseconds since the network was made.
 */
ktime_t vco_network_now(const struct vco_network *network);

/**
 * vco_network_interface() - find the master's CAN controller
 * @network: The network.
 *
 * Return: The interface, which lasts as long as the network. The functions
 * that take it need the network locked.
 */
struct vco_interface *vco_network_interface(struct vco_network *network);

/**
 * vco_interface_set_bitrate() - set the rate of the interface, and of nodes that follow it
 * @interface: The interface.
 * @bitrate: Bits per second.
 */
void vco_interface_set_bitrate(struct vco_interface *interface, u32 bitrate);

/**
 * vco_interface_open() - put the controller on the wire, error-active
 * @interface: The interface, which is closed.
 * @modes: CAN_CTRLMODE_* bits.
 * @restart_ms: After so much model time it leaves bus-off by itself; never if 0.
 *
 * The first call also gives the nodes power.
 */
void vco_interface_open(struct vco_interface *interface, u32 modes, u32 restart_ms);

/**
 * vco_interface_close() - take the controller off the wire, and abort its frames
 * @interface: The interface.
 */
void vco_interface_close(struct vco_interface *interface);

/**
 * vco_interface_restart() - end bus-off at the user's wish
 * @interface: The interface, which is bus-off.
 *
 * The host reports the restart to the master.
 */
void vco_interface_restart(struct vco_interface *interface);

/**
 * vco_interface_reset() - clear TEC and REC, even from bus-off, and report that
 * @interface: The interface.
 */
void vco_interface_reset(struct vco_interface *interface);

/**
 * vco_interface_send() - put a frame into a transmit buffer
 * @interface: The interface. It is open, not bus-off, and holds fewer than
 *	VCO_TX_BUFFERS frames.
 * @frame: A classic frame. Bits that no wire carries are ignored.
 */
void vco_interface_send(struct vco_interface *interface, const struct can_frame *frame);

/**
 * vco_interface_state() - read the controller's error state
 * @interface: The interface.
 * @counters: Gets TEC and REC, unless it is NULL.
 *
 * Return: The state.
 */
enum can_state vco_interface_state(const struct vco_interface *interface,
				   struct can_berr_counter *counters);

/**
 * vco_node_name() - find a node's name
 * @node: The node.
 *
 * Return: The name, which never changes.
 */
const char *vco_node_name(const struct vco_node *node);

/**
 * vco_item_next() - walk the items of one kind
 * @node: For signals, the node that vco_view_ops.add_node() is showing.
 * @item: At first it has only its kind. It becomes the next item.
 *
 * Return: False past the last.
 */
bool vco_item_next(struct vco_node *node, struct vco_item *item);

/**
 * vco_item_show() - read an item
 * @network: Its network, unlocked, or NULL for a global item.
 * @node: Its node, or NULL.
 * @item: A readable item.
 * @text: Gets the value and a newline, or several lines.
 * @size: The room in @text. VCANOPEN_ITEM_SIZE is enough for any one value.
 *
 * Return: The length of the text.
 */
int vco_item_show(struct vco_network *network, struct vco_node *node, const struct vco_item *item,
		  char *text, size_t size);

/**
 * vco_item_store() - write an item
 * @network: Its network, unlocked, or NULL for a global item.
 * @node: Its node, or NULL.
 * @item: A writable item. The host has checked that the caller may write it.
 * @text: Any bytes.
 * @length: Their number.
 * @errtext: Gets the cause of an error.
 *
 * Return: 0, or a negative errno, and then nothing has changed.
 */
int vco_item_store(struct vco_network *network, struct vco_node *node, const struct vco_item *item,
		   const char *text, size_t length, struct vco_errtext *errtext);

/**
 * vco_item_watch() - be told when an item changes
 * @network: Its network, unlocked.
 * @node: Its node.
 * @item: An item that wakes.
 * @watcher: Takes the place of any earlier one. NULL ends the watch.
 */
void vco_item_watch(struct vco_network *network, struct vco_node *node, const struct vco_item *item,
		    struct vco_watcher *watcher);

/**
 * vco_frame_wire_bits() - tell for how many bit times a frame takes the wire
 * @frame: A data frame or a remote frame.
 *
 * Return: The number, with stuff bits and the intermission.
 */
unsigned int vco_frame_wire_bits(const struct can_frame *frame);

/**
 * vco_client_open() - begin a series of requests, as opening /dev/vcanopen does
 *
 * Return: The client, or NULL if there is no memory.
 */
struct vco_client *vco_client_open(void);

/**
 * vco_client_request() - serve a request; see <linux/vcanopen_ioctl.h>
 * @client: Who makes it.
 * @request: The request, unchecked. It gets the size of the answer, or the error text.
 *
 * Return: 0 or a negative errno.
 */
int vco_client_request(struct vco_client *client, struct vcanopen_request *request);

/**
 * vco_client_watch() - be told when vco_client_has_news() becomes true
 * @client: The client, before its first request.
 * @watcher: It must last as long as the client, and neither sleep nor lock a network.
 */
void vco_client_watch(struct vco_client *client, struct vco_watcher *watcher);

/**
 * vco_client_has_news() - tell whether a client should ask for its script's next message
 * @client: The client.
 *
 * Return: True if so.
 */
bool vco_client_has_news(const struct vco_client *client);

/**
 * vco_client_close() - drop all that a client has staged, prepared or watched
 * @client: The client, which is freed.
 */
void vco_client_close(struct vco_client *client);

#endif
