// SPDX-License-Identifier: GPL-2.0
/* The target for logs in any format, which are decoded as JSON or text, and linted. */

#include "../../tools/vcanopen/lint/lint.h"
#include "command/harness.h"

static bool is_json;

static void decode(void)
{
	struct log *log = log_open(INPUT_PATH, NULL);
	struct printer *printer = printer_new("can0", is_json);
	struct log_frame frame;
	int64_t elapsed = 0;

	while (log_next(log, &frame)) {
		if (frame.frame.len > CAN_MAX_DLEN || frame.bus >= log->buses.count)
			finding("a frame of %u bytes on bus %u", frame.frame.len, frame.bus);
		if (frame.elapsed < elapsed)
			finding("time goes back");
		elapsed = frame.elapsed;
		decoder_read(&printer->decoder, &frame);
	}
	decoder_finish(&printer->decoder);
	log_close(log);
}

static void lint(void)
{
	struct review review = {};
	size_t i;

	review_log(&review, INPUT_PATH, NULL);
	for (i = 0; i < review.finding_count; i++)
		if (!review.findings[i].frame_count)
			finding("%s has no frame", lint_rules[review.findings[i].rule].name);
}

void try_input(const uint8_t *data, size_t size)
{
	is_json = size % 2;
	run_parser(decode, data, size);
	run_parser(lint, data, size);
}
