// SPDX-License-Identifier: GPL-2.0
/* The target for what a client of slcan sends. */

#include "serve/client.h"

#define X	"[0-9A-F]"
#define ID	"[0-7]" X "{2}"
#define LONG_ID	"[01]" X "{7}"
#define DATA	"(t" ID "|T" LONG_ID ")[0-8](" X X "){0,8}"
#define REMOTE	"(r" ID "|R" LONG_ID ")[0-8]"

void try_input(const uint8_t *data, size_t size)
{
	static const struct grammar grammar = {
		&slcan_protocol,
		.reply = "^(\a|([zZ]|F" X "{2}|V[0-9]{4}|N.{4})?\r)$",
		.frame = "^(" DATA "|" REMOTE ")(" X "{4})?\r$",
	};

	play_client(&grammar, data, size);
}
