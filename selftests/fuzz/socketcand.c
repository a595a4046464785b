// SPDX-License-Identifier: GPL-2.0
/* The target for what a client of socketcand sends. */

#include "serve/client.h"

#define X	"[0-9A-F]"
#define ID	"([0-7]" X "{2}|[01]" X "{7})"
#define TIME	"[0-9]+\\.[0-9]{6}"

void try_input(const uint8_t *data, size_t size)
{
	static const struct grammar grammar = {
		&socketcand_protocol,
		.reply = "^< (ok|echo|error [a-z ]+) >$",
		.frame = "^ < (frame " ID " " TIME " (" X X "){0,8}|error " ID " " TIME ") >$",
	};

	play_client(&grammar, data, size);
}
