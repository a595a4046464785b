// SPDX-License-Identifier: GPL-2.0
/*
 * Stands in for the peer of "serve". An input's first byte sets the scene, and the rest is
 * what the client sends. Each frame that the bus takes comes back, as if from another client.
 */

#include <errno.h>
#include <regex.h>
#include <string.h>

#include "client.h"

#define BUS		"can0"
#define BITRATE		500000
#define LATEST_TIME	INT64_MAX

/* The bits of the first byte. Its lowest two are the controller's state. */
#define SCENE_STATE	0x03
#define SCENE_TERMINAL	0x04
#define SCENE_BUSY	0x08	/* each frame has to wait once */
#define SCENE_DOWN	0x10
#define SCENE_GOING	0x20	/* the bus goes after the first frame */

static regex_t reply_pattern, frame_pattern;
static const struct protocol *protocol;

static struct {
	uint8_t scene;
	bool has_hung_up, is_waiting, has_sent, has_replied;
	struct can_frame waiting;
} client;

static void expect_match(const regex_t *pattern, const char *text)
{
	if (regexec(pattern, text, 0, NULL, 0))
		finding("the server has written \"%s\"", text);
}

void session_reply(struct session *session, const char *text)
{
	narrate("reply %s\n", text);
	expect_match(&reply_pattern, text);
	client.has_replied = true;
}

static void pass_frame(struct session *session, const struct can_frame *frame)
{
	char text[FRAME_TEXT_SIZE] = "";

	if (protocol->format(session, frame, LATEST_TIME, text) != strlen(text))
		finding("\"%s\" has another length than is said", text);
	if (*text)
		expect_match(&frame_pattern, text);
}

int session_send(struct session *session, const struct can_frame *frame)
{
	static const struct can_frame error = { .can_id = CAN_ERR_FLAG | 1, .len = CAN_MAX_DLEN };
	canid_t id = frame->can_id & ~(CAN_EFF_FLAG | CAN_RTR_FLAG);

	narrate("frame %08X, length %u\n", frame->can_id, frame->len);
	if (id > (frame->can_id & CAN_EFF_FLAG ? CAN_EFF_MASK : CAN_SFF_MASK) ||
	    frame->len > CAN_MAX_DLEN)
		finding("no wire carries the frame %08X of length %u", frame->can_id, frame->len);
	if (client.is_waiting && memcmp(frame, &client.waiting, sizeof(*frame)))
		finding("a frame has changed while it waited");
	if (!session_bus_bitrate(session))
		return -ENODEV;
	if (client.scene & SCENE_DOWN)
		return -ENETDOWN;

	client.waiting = *frame;
	client.is_waiting = client.scene & SCENE_BUSY && !client.is_waiting;
	if (client.is_waiting)
		return -ENOBUFS;
	pass_frame(session, frame);
	pass_frame(session, &error);
	client.has_sent = true;
	session->has_overrun = true;
	return 0;
}

void session_hang_up(struct session *session, const char *cause)
{
	narrate("closed: %s\n", cause);
	if (!client.has_replied)
		finding("the connection ends with no error");
	client.has_hung_up = true;
}

uint32_t session_bus_bitrate(struct session *session)
{
	bool is_gone = client.scene & SCENE_GOING && client.has_sent;

	return is_gone || strcmp(session->bus, BUS) ? 0 : BITRATE;
}

enum can_state session_bus_state(struct session *session)
{
	return session_bus_bitrate(session) ? client.scene & SCENE_STATE : CAN_STATE_STOPPED;
}

void session_restart_bus(struct session *session)
{
	client.scene &= ~SCENE_STATE;
}

void session_hold_frames(struct session *session)
{
	if (!client.has_replied)
		finding("frames are held with no reply before them");
}

void session_release_frames(struct session *session)
{
	narrate("frames may pass\n");
}

void session_warn_of_bitrate(struct session *session, uint32_t bitrate)
{
	if (bitrate == BITRATE)
		finding("a warning of the right bit rate");
}

static void take_byte(struct session *session, char byte)
{
	client.has_replied = false;
	if (protocol->take(session, byte) == client.is_waiting)
		finding("a waiting frame is lost, or a byte waits for nothing");
	if (client.is_waiting && (client.has_replied || !protocol->take(session, byte)))
		finding("a waiting frame is answered early, or never sent");
	if (session->length > COMMAND_MAX)
		finding("a command has %zu bytes", session->length);
}

void play_client(const struct grammar *grammar, const uint8_t *data, size_t size)
{
	struct session session = { BUS };
	size_t i;

	if (!protocol && (regcomp(&reply_pattern, grammar->reply, REG_EXTENDED | REG_NOSUB) ||
			  regcomp(&frame_pattern, grammar->frame, REG_EXTENDED | REG_NOSUB)))
		finding("a pattern is broken");
	protocol = grammar->protocol;
	if (!size)
		return;

	memset(&client, 0, sizeof(client));
	client.scene = *data;
	session.can_hang_up = !(client.scene & SCENE_TERMINAL);
	for (i = 1; i < size && !client.has_hung_up; i++)
		take_byte(&session, data[i]);
}
