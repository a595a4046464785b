// SPDX-License-Identifier: GPL-2.0
/*
 * One side of an exchange that repeats, with nothing but write() and read().
 *
 *   rally INTERFACE own MS           frames a second that a socket gets back from itself
 *   rally INTERFACE ask MS ID INDEX  SDO round trips a second, for sub-index 0
 *   rally INTERFACE block MS ID INDEX  bytes a second in block uploads
 *   rally INTERFACE answer ID        answers every request alike, for ever
 */

#include <linux/can/raw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "bus.h"

#define REQUESTS	0x600
#define RESPONSES	0x580
#define UPLOAD		0x40
#define UPLOADED	0x43
#define SPECIFIER	0xe0

#define BLOCK_START	0xa0
#define BLOCK_END	0xa1
#define BLOCK_CONFIRM	0xa2
#define BLOCK_GO	0xa3
#define BLOCK_SIZE	127
#define LAST_SEGMENT	0x80

#define PATIENCE_SECONDS	30

/* Reading the clock costs a good part of an exchange. */
#define BETWEEN_CLOCKS	16

static int bus;
static struct can_frame request = { .len = CAN_MAX_DLEN }, response;

static void send_frame(const struct can_frame *frame)
{
	if (write(bus, frame, sizeof(*frame)) < 0)
		die("cannot send: %m");
}

static void receive(void)
{
	if (read(bus, &response, sizeof(response)) < 0)
		die("no answer: %m");
}

/* Each returns how much it has moved. */
static long echo(void)
{
	send_frame(&request);
	receive();
	return 1;
}

static long ask(void)
{
	echo();
	if ((response.data[0] & SPECIFIER) != UPLOAD)
		die("the request was refused");
	return 1;
}

static void send_command(uint8_t command, uint8_t sequence)
{
	const struct can_frame frame = {
		.can_id = request.can_id, .len = CAN_MAX_DLEN,
		.data = { command, sequence, BLOCK_SIZE },
	};

	send_frame(&frame);
}

static long upload_blocks(void)
{
	uint32_t size;

	request.data[0] = BLOCK_START;
	request.data[4] = BLOCK_SIZE;
	echo();
	memcpy(&size, response.data + 4, sizeof(size));
	send_command(BLOCK_GO, 0);
	do {
		receive();
		if (response.data[0] >= BLOCK_SIZE)
			send_command(BLOCK_CONFIRM, response.data[0] & ~LAST_SEGMENT);
	} while (!(response.data[0] & LAST_SEGMENT));
	receive();
	send_command(BLOCK_END, 0);
	return size;
}

static void repeat(long (*exchange)(void), long ms)
{
	int turns = exchange == upload_blocks ? 1 : BETWEEN_CLOCKS, i;
	int64_t start, elapsed;
	double done = 0;

	/* Once first, so that the emulator has translated it. */
	exchange();
	start = now_us();
	do {
		for (i = 0; i < turns; i++)
			done += exchange();
		elapsed = now_us() - start;
	} while (elapsed < ms * 1000);
	printf("%.0f\n", done * 1e6 / elapsed);
}

static __noreturn void answer(int id)
{
	for (;;) {
		receive();
		response.can_id = RESPONSES + id;
		response.data[0] = UPLOADED;
		send_frame(&response);
	}
}

int main(int argc, char **argv)
{
	const int on = 1;

	if (argc < 4 || (argc < 6 && strcmp(argv[2], "own") && strcmp(argv[2], "answer")))
		die("usage: rally INTERFACE own MS | ask|block MS ID INDEX | answer ID");
	bus = bus_open_plain(argv[1]);
	if (!strcmp(argv[2], "answer"))
		answer(atoi(argv[3]));

	/* Not a time-out on the socket, which would add a timer to each wait. */
	alarm(atol(argv[3]) / 1000 + PATIENCE_SECONDS);
	if (!strcmp(argv[2], "own")) {
		setsockopt(bus, SOL_CAN_RAW, CAN_RAW_RECV_OWN_MSGS, &on, sizeof(on));
		repeat(echo, atol(argv[3]));
		return 0;
	}

	request.can_id = REQUESTS + atoi(argv[4]);
	request.data[0] = UPLOAD;
	request.data[1] = strtoul(argv[5], NULL, 16);
	request.data[2] = strtoul(argv[5], NULL, 16) >> 8;
	repeat(strcmp(argv[2], "block") ? ask : upload_blocks, atol(argv[3]));
	return 0;
}
