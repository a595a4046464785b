// SPDX-License-Identifier: GPL-2.0
/*
 * An SDO client that repeats a transfer of the log. Playing its frames would not do, since they
 * depend on what the server answers.
 */

#include <sys/param.h>

#include "../decode/sdo.h"
#include "compare.h"

#define COMMAND(specifier)	((specifier) << SDO_SPECIFIER_SHIFT)

struct client {
	struct player *player;
	const struct transfer *transfer;
	struct answer *answer;
	const uint8_t *reply;
};

static struct can_frame client_initiate(const struct transfer *transfer, uint8_t command,
					uint32_t value)
{
	return (struct can_frame){
		transfer->request_id, .len = CAN_MAX_DLEN,
		.data = {
			command, transfer->index, transfer->index >> BITS_PER_BYTE, transfer->sub,
			value, value >> BITS_PER_BYTE, value >> 2 * BITS_PER_BYTE,
			value >> 3 * BITS_PER_BYTE,
		},
	};
}

/* Returns whether the transfer goes on. */
static bool client_ask(struct client *client, struct can_frame request)
{
	struct can_frame *reply = &client->player->answer;

	client->answer->is_given = player_ask(client->player, &request,
					      client->transfer->response_id);
	if (!client->answer->is_given)
		return false;
	memset(reply->data + reply->len, 0, CAN_MAX_DLEN - reply->len);
	client->reply = reply->data;
	if (client->reply[0] >> SDO_SPECIFIER_SHIFT != SDO_ABORT)
		return true;
	client->answer->abort = number_in(client->reply + SDO_VALUE_AT, SDO_VALUE_SIZE);
	return false;
}

static void client_keep(const struct client *client, const uint8_t *bytes, size_t length)
{
	line_add_bytes(&client->answer->data, (const char *)bytes, length);
}

static void client_upload(struct client *client)
{
	struct can_frame request = client_initiate(client->transfer, COMMAND(SDO_UPLOAD), 0);
	uint8_t command, toggle = 0;

	if (!client_ask(client, request))
		return;
	command = client->reply[0];
	if (command & SDO_EXPEDITED) {
		client_keep(client, client->reply + SDO_VALUE_AT, SDO_VALUE_SIZE -
			    (command & SDO_SIZED ?
			     command >> SDO_UNUSED_SHIFT & SDO_UNUSED_MASK : 0));
		return;
	}
	do {
		memset(request.data, 0, sizeof(request.data));
		request.data[0] = COMMAND(SDO_UPLOAD_SEGMENT) | toggle;
		toggle ^= SDO_TOGGLE;
		if (!client_ask(client, request))
			return;
		command = client->reply[0];
		client_keep(client, client->reply + 1, SDO_SEGMENT_SIZE -
			    (command >> SDO_SEGMENT_UNUSED_SHIFT & SDO_SEGMENT_UNUSED_MASK));
	} while (!(command & SDO_LAST) && client->answer->data.length <= VCANOPEN_VALUES_MAX);
}

static void client_give_up(const struct client *client)
{
	const struct can_frame abort = client_initiate(client->transfer, COMMAND(SDO_ABORT),
						       VCO_ABORT_GENERAL);

	player_send(client->player, &abort);
}

static void client_download(struct client *client)
{
	const struct transfer *transfer = client->transfer;
	uint8_t command = COMMAND(SDO_DOWNLOAD) | (transfer->has_size ? SDO_SIZED : 0), toggle = 0;
	struct can_frame request;
	size_t sent = 0, part;

	if (transfer->is_expedited) {
		command |= SDO_EXPEDITED | (SDO_VALUE_SIZE - transfer->length) << SDO_UNUSED_SHIFT;
		client_ask(client, client_initiate(transfer, command,
						   number_in(transfer->data, transfer->length)));
		return;
	}
	request = client_initiate(transfer, command, transfer->has_size ? transfer->size : 0);
	if (!client_ask(client, request))
		return;
	/* The log has only the data from before the device's abort. */
	if (transfer->outcome == TRANSFER_ABORTED && transfer->has_size &&
	    transfer->length < transfer->size) {
		client_give_up(client);
		return;
	}
	do {
		part = MIN(transfer->length - sent, SDO_SEGMENT_SIZE);
		memset(request.data, 0, sizeof(request.data));
		if (part)
			memcpy(request.data + 1, transfer->data + sent, part);
		sent += part;
		request.data[0] = toggle | (SDO_SEGMENT_SIZE - part) << SDO_SEGMENT_UNUSED_SHIFT |
				  (sent == transfer->length ? SDO_LAST : 0);
		toggle ^= SDO_TOGGLE;
	} while (client_ask(client, request) && sent < transfer->length);
}

/* Of a block transfer it only tries whether the node takes one, and then uses segments. */
void client_repeat(struct player *player, const struct transfer *transfer, struct answer *answer)
{
	struct client client = { player, transfer, answer };
	uint8_t command = transfer->is_write ?
		COMMAND(SDO_BLOCK_DOWNLOAD) : COMMAND(SDO_BLOCK_UPLOAD);

	answer->abort = 0;
	answer->data.length = 0;
	if (transfer->is_block) {
		if (!client_ask(&client, client_initiate(transfer, command,
							 transfer->is_write ?
								 0 : SDO_BLOCK_SIZE_MAX)))
			return;
		client_give_up(&client);
	}
	if (transfer->is_write)
		client_download(&client);
	else
		client_upload(&client);
}
