/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The text protocols of "serve".
 *
 * They do no I/O. All that they need is in the session_...() functions, which peer.c
 * has for a real client, and the fuzzers for theirs.
 */
#ifndef VCO_VCANOPEN_SERVE_PROTOCOL_H
#define VCO_VCANOPEN_SERVE_PROTOCOL_H

#include <linux/can.h>
#include <linux/can/netlink.h>
#include <net/if.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* More than twice the longest command of either protocol. */
#define COMMAND_MAX	128
#define FRAME_TEXT_SIZE	sizeof(" < frame 1FFFFFFF -9223372036.854775 1122334455667788 >")

/* One client's state. It starts as zeros, apart from the first two members. */
struct session {
	char bus[IF_NAMESIZE];		/* at first, the one for a protocol that cannot choose */
	bool can_hang_up;		/* false on a terminal */
	bool has_overrun;		/* frames were lost since the protocol last cleared this */
	char command[COMMAND_MAX + 1];
	size_t length;

	union {
		struct {
			enum { SLCAN_CLOSED, SLCAN_LISTENING, SLCAN_OPEN } channel;
			uint32_t bitrate;	/* or 0 for that of the bus */
			bool has_stamps, is_garbled, follows_cr;
		} slcan;
		struct {
			enum { SOCKETCAND_NO_BUS, SOCKETCAND_BCM, SOCKETCAND_RAW } mode;
			bool is_in_command;
		} socketcand;
	};
};

struct protocol {
	const char *name, *greeting;
	/* Returns false if a frame has to wait for the wire. It then needs the same byte again. */
	bool (*take)(struct session *session, char byte);
	/* For a frame of the session's bus. Returns its length, or 0 if the client gets none. */
	size_t (*format)(struct session *session, const struct can_frame *frame, int64_t time,
			 char text[FRAME_TEXT_SIZE]);
};

extern const struct protocol slcan_protocol, socketcand_protocol;

void session_reply(struct session *session, const char *text);
/* Returns 0, -ENOBUFS for a frame that has to wait, -ENETDOWN or -ENODEV. */
int session_send(struct session *session, const struct can_frame *frame);
/* The session takes no further byte. */
void session_hang_up(struct session *session, const char *cause);
/* Frames wait for a moment, or until they are released, so that the last reply arrives alone. */
void session_hold_frames(struct session *session);
void session_release_frames(struct session *session);
/* Returns 0 if there is no such bus. */
uint32_t session_bus_bitrate(struct session *session);
enum can_state session_bus_state(struct session *session);
/* Ends bus-off. */
void session_restart_bus(struct session *session);
void session_warn_of_bitrate(struct session *session, uint32_t bitrate);

/* hex.c */
bool hex_parse(const char *text, size_t digits, uint32_t *value);
char *hex_put_data(char *text, const struct can_frame *frame);

#define SFF_DIGITS	3
#define EFF_DIGITS	8
#define BYTE_DIGITS	2

#endif
