// SPDX-License-Identifier: GPL-2.0
/* Opens a device's file. Its content tells its format, since vendors name files in any way. */

#include <string.h>
#include <unistd.h>

#include "file.h"

#define ZIP_EXTENSION	".zip"
/* An archive may hold manuals too. */
#define ARCHIVE_MAX_MIB	256
#define NESTING_MAX	3

/* Cuts ARCHIVE.zip:MEMBER in two, and returns the member or NULL. */
static char *file_take_member(char *path)
{
	char *end = path ? strcasestr(path, ZIP_EXTENSION ":") : NULL;

	if (!end)
		return NULL;
	end += strlen(ZIP_EXTENSION);
	*end = '\0';
	return end[1] ? end + 1 : NULL;
}

/* The path with no member. A file whose own name looks like one with a member comes first. */
const char *device_file_on_disk(const char *path)
{
	char *outer = text_of("%s", path);

	if (access(path, F_OK))
		file_take_member(outer);
	return outer;
}

static struct file file_unpack(const char *whole_path)
{
	const char *path = device_file_on_disk(whole_path);
	char *wanted, *inner;
	struct file file = { path };
	unsigned int depth;

	wanted = strcmp(path, whole_path) ? file_take_member(text_of("%s", whole_path)) : NULL;
	file.bytes = read_bytes(path, strcasecmp(strrchr(path, '.') ?: "", ZIP_EXTENSION) ?
				      INI_MAX_MIB : ARCHIVE_MAX_MIB, &file.length);
	for (depth = 0; zip_starts(&file); depth++, wanted = inner) {
		if (depth == NESTING_MAX)
			fail_at(file.path, 0, "archives nest too deeply; the limit is %u",
				NESTING_MAX);
		inner = file_take_member(wanted);
		file = zip_unpack(file, wanted);
	}
	if (wanted || file.length > (size_t)INI_MAX_MIB << 20)
		fail_at(file.path, 0, "this is no zip archive");
	return file;
}

/* An INI file comes back as it is, so it may be a bench file too. */
struct ini device_file_read(const char *path)
{
	struct file file = file_unpack(path);
	char *text = decode_text(file.path, file.bytes, file.length,
				 xml_declared_encoding(file.bytes));

	if (xml_starts(text))
		return xdd_translate(file.path, xml_parse(file.path, text));
	return ini_parse(file.path, text);
}
