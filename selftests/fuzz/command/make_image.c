// SPDX-License-Identifier: GPL-2.0
/* make-image <EDS >IMAGE, for the targets that need a dictionary to start from. */

#include <stdlib.h>

#include "../../../tools/vcanopen/eds/dictionary.h"
#include "harness.h"

#define FILE_SIZE_MAX	(4 << 20)

static bool written;

static void write_image(void)
{
	static const struct import_options options = { PROFILE_FROM_FILE, DOMAIN_SIZE };
	struct ini ini = ini_read(INPUT_PATH);
	struct dictionary dictionary = eds_import(&ini, &options);
	size_t size;
	void *image = dictionary_to_image(&dictionary, &size);

	written = fwrite(image, size, 1, stdout) && !fflush(stdout);
}

int main(void)
{
	static char text[FILE_SIZE_MAX];

	run_parser(write_image, text, fread(text, 1, sizeof(text), stdin));
	return written ? EXIT_SUCCESS : EXIT_FAILURE;
}
