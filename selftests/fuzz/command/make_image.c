// SPDX-License-Identifier: GPL-2.0
/* make-image <EDS >IMAGE, for the targets that need a dictionary to start from. */

#include <stdlib.h>

#include "../../../tools/vcanopen/eds/dictionary.h"
#include "harness.h"

#define FILE_SIZE_MAX	(4 << 20)
#define VENDOR_BURKERT	0x39

static bool written;

static void write_image(void)
{
	static const struct import_options options = { PROFILE_FROM_FILE, DOMAIN_SIZE };
	struct ini ini = ini_read(INPUT_PATH);
	struct dictionary dictionary = eds_import(&ini, &options);
	size_t size;
	void *image;

	if (dictionary_get(&dictionary, VCO_OBJ_IDENTITY, VCO_VENDOR + 1) == VENDOR_BURKERT)
		dictionary.features |= VCO_HAS_BUES;
	image = dictionary_to_image(&dictionary, &size);
	written = fwrite(image, size, 1, stdout) && !fflush(stdout);
}

void try_input(const uint8_t *data, size_t size)
{
	run_parser(write_image, data, size);
}

int main(void)
{
	static uint8_t text[FILE_SIZE_MAX];

	try_input(text, fread(text, 1, sizeof(text), stdin));
	return written ? EXIT_SUCCESS : EXIT_FAILURE;
}
