// SPDX-License-Identifier: GPL-2.0
/* Records over a byte stream. */

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "channel.h"

#define HEADER_SIZE	offsetof(struct record, data)

/* Data beyond RECORD_DATA_MAX is cut off. */
bool channel_send(const struct channel *channel, enum record_kind kind, const void *data,
		  size_t length)
{
	struct record record;

	record.kind = kind;
	record.length = length < RECORD_DATA_MAX ? length : RECORD_DATA_MAX;
	if (length)
		memcpy(record.data, data, record.length);
	if (channel->before_sending)
		channel->before_sending();
	return write_all(channel->fd, &record, HEADER_SIZE + record.length);
}

bool channel_send_number(const struct channel *channel, enum record_kind kind, int number)
{
	return channel_send(channel, kind, &number, sizeof(number));
}

static size_t expected_size(const struct channel *channel)
{
	return HEADER_SIZE + (channel->received < HEADER_SIZE ? 0 : channel->record.length);
}

/* Reads once. Returns the record if that made it whole. */
const struct record *channel_receive(struct channel *channel)
{
	ssize_t got = read(channel->fd, (char *)&channel->record + channel->received,
			   expected_size(channel) - channel->received);

	if (got <= 0) {
		channel->ended = !got || (errno != EINTR && errno != EAGAIN);
		return NULL;
	}

	channel->received += got;
	if (expected_size(channel) > sizeof(channel->record))
		channel->ended = true;
	if (channel->received < expected_size(channel))
		return NULL;
	channel->received = 0;
	return &channel->record;
}
