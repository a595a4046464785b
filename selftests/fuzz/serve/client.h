/* SPDX-License-Identifier: GPL-2.0 */
/* A client of "serve" that sends an input to a protocol. */
#ifndef VCO_FUZZ_SERVE_CLIENT_H
#define VCO_FUZZ_SERVE_CLIENT_H

#include "../../../tools/vcanopen/serve/protocol.h"
#include "../fuzzer.h"

struct grammar {
	const struct protocol *protocol;
	/* Extended regular expressions for all that the server may write. */
	const char *reply, *frame;
};

void play_client(const struct grammar *grammar, const uint8_t *data, size_t size);

#endif
