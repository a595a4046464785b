// SPDX-License-Identifier: GPL-2.0
/* The target for a device's file in any format: from that to a running node, and back to an EDS. */

#include "../../tools/vcanopen/eds/dictionary.h"
#include "command/harness.h"

static void import_and_export(void)
{
	static const struct import_options options = { PROFILE_FROM_FILE, DOMAIN_SIZE };
	struct ini ini = device_file_read(INPUT_PATH);
	struct dictionary dictionary = eds_import(&ini, &options);
	size_t size;
	void *image = dictionary_to_image(&dictionary, &size);

	warnings_show();
	expect_sound_image(image, size);
	dictionary = dictionary_of_image(image);
	eds_export(stdout, "a", &dictionary, &dictionary);
}

void try_input(const uint8_t *data, size_t size)
{
	run_parser(import_and_export, data, size);
}
