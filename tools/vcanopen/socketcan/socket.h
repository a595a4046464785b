/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The sockets that the server keeps for the programs under the filter.
 *
 * A program holds one end of a pair of Unix sockets, so that poll() and its like work
 * unaided. The messages wait in our queue, and only a copy of the first is in the pair.
 * A descriptor outside the reserved range, which the filter passes by, reads that copy.
 */
#ifndef VCO_VCANOPEN_SOCKETCAN_SOCKET_H
#define VCO_VCANOPEN_SOCKETCAN_SOCKET_H

#include <linux/netlink.h>
#include <sys/socket.h>

#include "../server/server.h"
#include "call.h"

/* More than any of the protocols takes at once. */
#define MESSAGE_MAX	(256 << 10)
/* What a frame takes of a socket's buffers, in Linux 6.12 on a 64-bit machine. */
#define FRAME_TRUESIZE	960

/* An address may end after its interface. */
#define CAN_ADDRESS_MIN	offsetof(struct sockaddr_can, can_addr)

struct address {
	union {
		struct sockaddr any;
		struct sockaddr_can can;
		struct sockaddr_nl netlink;
		struct sockaddr_storage room;
	};
	socklen_t size;
};

/* A message for the program. */
struct datagram {
	STAILQ_ENTRY(datagram) in_queue;
	uint32_t source;		/* an interface's index, or netlink's groups */
	int flags;			/* MSG_CONFIRM and MSG_DONTROUTE */
	int64_t time;
	bool is_from_wire;		/* so that it has a hardware time stamp */
	uint32_t drops;			/* of its socket, when it came */
	size_t size;
	char data[];
};

/* A message from the program. */
struct outgoing {
	const struct call *call;	/* NULL if it came through the pair */
	char *data;			/* NULL if it cannot be read, or is above MESSAGE_MAX */
	size_t size;
	bool is_addressed;
	struct address to;
};

struct socket;

/* Those that return a number give a negative errno for a failure. */
struct protocol {
	int domain, type, number;
	size_t size;			/* of its struct, which begins with struct socket */
	struct port_ops port_ops;
	bool reports_truncation;	/* with MSG_TRUNC among a message's flags */

	/* -EAGAIN means that the send buffer is full. */
	long (*send)(struct socket *socket, const struct outgoing *message);

	/* The rest are optional. */
	int (*open)(struct socket *socket);
	void (*release)(struct socket *socket);
	int (*bind)(struct socket *socket, const struct address *address);
	int (*connect)(struct socket *socket, const struct address *address);
	int (*get_name)(struct socket *socket, struct address *address, bool of_peer);
	/* For levels other than SOL_SOCKET. */
	int (*set_option)(struct socket *socket, const struct call *call);
	int (*get_option)(struct socket *socket, const struct call *call);
};

/* Those of SOL_SOCKET that we act on. The program's end of the pair keeps all of them. */
struct socket_options {
	int receive_buffer, send_buffer;
	int64_t receive_timeout, send_timeout;
	int stamp_type;			/* SO_TIMESTAMP or its like, or 0 */
	int stamping_type, stamping;	/* the same for SO_TIMESTAMPING, and its flags */
	int reports_drops;
};

enum shown { SHOWN_NOTHING, SHOWN_MESSAGE, SHOWN_ERROR };

struct socket {
	LIST_ENTRY(socket) in_sockets;
	struct port port;
	const struct protocol *protocol;
	struct socket_options options;

	int our_end;
	int their_end;			/* -1 once no reserved descriptor has it */
	ino_t inode;			/* of that */
	struct event *event;
	pid_t holder;			/* a process that had it when we last looked */
	int holder_fd;
	bool numbers[RESERVED_FD_COUNT];	/* which descriptors it has had, in any process */

	STAILQ_HEAD(, datagram) queue;
	size_t queued_bytes;
	uint32_t drops;
	int error;			/* for the next read */
	int64_t last_time;		/* of the message that was read last, or 0 */
	enum shown shown;		/* what the pair holds */

	unsigned int unsent;		/* frames that wait for the wire */
	bool is_filled;			/* the pair is, so that it shows as not writable */
	bool is_stalled;		/* a frame in the pair waits for room in the bus's queue */
	unsigned int blocked_calls;
};

LIST_HEAD(socket_list, socket);

extern struct socket_list sockets;
extern const struct protocol raw_protocol, bcm_protocol, rtnetlink_protocol;

static inline struct socket *socket_of_port(struct port *port)
{
	return container_of(port, struct socket, port);
}

/* socket.c */
struct socket *socket_new(const struct protocol *protocol, int flags);
void socket_free(struct socket *socket);
bool socket_is_nonblocking(const struct socket *socket);
bool socket_has_hung_up(const struct socket *socket);
size_t socket_unsent_bytes(const struct socket *socket);
bool socket_send_buffer_is_full(const struct socket *socket);
int socket_send_frame(struct socket *socket, const struct interface *interface,
		      const struct can_frame *frame, bool loopback);
void socket_tx_done(struct port *port, const struct interface *interface, bool is_own);

/* queue.c */
bool queue_is_full(const struct socket *socket);
void queue_add(struct socket *socket, const struct datagram *head, const void *data);
void queue_set_error(struct socket *socket, int error);
int queue_take_error(struct socket *socket);
void queue_drop_first(struct socket *socket);
void queue_hide(struct socket *socket);
void queue_show(struct socket *socket);
void queue_note_plain_read(struct socket *socket);

/* descriptors.c */
struct socket *descriptor_socket(const struct call *call);
long descriptor_open(const struct call *call, const struct protocol *protocol);
long descriptor_duplicate(struct socket *socket, struct call *call);
long descriptor_note_copy(struct socket *socket, struct call *call);
long descriptor_close(struct socket *socket, struct call *call);
bool descriptors_are_closed(struct socket *socket);

/* blocked.c */
void blocked_add(struct socket *socket, const struct call *call);
void blocked_retry(struct socket *socket);
void blocked_forget(int listener);
long blocked_or_again(struct socket *socket, struct call *call, int flags, int64_t timeout);

/* message.c */
struct message {
	struct msghdr header;		/* its addresses are the caller's */
	struct iovec parts[IOV_MAX];
	size_t size;
};

int message_of_call(const struct call *call, struct message *message);
int message_at(const struct call *call, uint64_t address, struct message *message);
int address_read(const struct call *call, uint64_t from, int size, struct address *address);
int address_write(const struct call *call, const struct address *address, uint64_t to,
		  uint64_t size_at);
int address_check_can(const struct address *address);

/* send.c and receive.c */
long send_one(struct socket *socket, struct call *call);
long send_many(struct socket *socket, struct call *call);
long receive_one(struct socket *socket, struct call *call);
long receive_many(struct socket *socket, struct call *call);

/* options.c */
void options_refresh(struct socket *socket);
long options_set(struct socket *socket, struct call *call);
long options_get(struct socket *socket, struct call *call);
int option_room(const struct call *call);
int option_give(const struct call *call, const void *value, size_t size);

/* supervisor.c */
long supervisor_handle_on(struct socket *socket, struct call *call);
long supervisor_pass_unseen(long refusal);
struct processes supervisor_processes(void);

#endif
