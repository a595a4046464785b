// SPDX-License-Identifier: GPL-2.0
/* "decode": a log, or the bus itself, in words. */

#include "../bench/bench.h"
#include "print.h"

static void decode_log(const struct args *args, const struct bench *bench)
{
	struct log *log = log_open(args->words[0], args->bus);
	struct printer *printers[LOG_BUSES_MAX] = {};
	struct log_frame frame;
	size_t i;

	while (log_next(log, &frame)) {
		struct printer **printer = &printers[frame.bus];

		if (!*printer) {
			*printer = printer_new(log->buses.items[frame.bus], args->json);
			decoder_know_bench(&(*printer)->decoder,
					   bench_bus_for(bench, log, frame.bus));
		}
		decoder_read(&(*printer)->decoder, &frame);
	}
	for (i = 0; i < ARRAY_SIZE(printers); i++)
		if (printers[i])
			decoder_finish(&printers[i]->decoder);
	log_close(log);
}

int decode_main(const struct args *args)
{
	struct bench bench = {};
	struct ini ini;

	/* What is doubtful in the bench's files is for "check" and "up" to say. */
	if (args->bench) {
		ini = ini_read(args->bench);
		bench = bench_load(&ini);
	}
	if (!args->count)
		return decode_live(args, &bench);
	decode_log(args, &bench);
	return EXIT_DONE;
}
