// SPDX-License-Identifier: GPL-2.0
/* Takes a device's file out of a zip archive, with zlib's Minizip. Nothing is written to disk. */

#include <ctype.h>
#include <minizip/unzip.h>
#include <stdlib.h>
#include <string.h>

#include "file.h"

#define DEVICE_EXTENSIONS	".eds .dcf .xdd .xdc"
#define MEMBER_MARK		"PK\3\4"
#define EMPTY_MARK		"PK\5\6"
#define MEMBERS_MAX		65535
#define LISTED_MAX		50
#define NAME_SHOWN_MAX		200
#define FLAG_ENCRYPTED		1
#define METHOD_STORED		0

struct member {
	const char *name;
	unz64_file_pos position;
};

struct members {
	struct member *items;
	size_t count;
};

bool zip_starts(const struct file *file)
{
	return starts_with(file->bytes, MEMBER_MARK) || starts_with(file->bytes, EMPTY_MARK);
}

static voidpf zip_open_memory(voidpf opaque, const void *archive, int mode)
{
	const struct file *file = archive;

	return fmemopen(file->bytes, file->length, "r");
}

/* Windows writes names in its OEM code page, and some of its programs with backslashes. */
static char *zip_tidy_name(const char *stored)
{
	size_t length = strlen(stored);
	char *name = convert("UTF-8", "UTF-8", stored, &length) ?:
		     convert("CP437", "UTF-8", stored, &length), *c;

	for (c = name; *c; c++)
		if (*c == '\\' || iscntrl((unsigned char)*c))
			*c = *c == '\\' ? '/' : '?';
	return name;
}

static const char *zip_base_name(const char *name)
{
	const char *slash = strrchr(name, '/');

	return slash ? slash + 1 : name;
}

/* Returns NULL, or what is wrong. It leaves out folders, and what macOS adds to each file. */
static const char *zip_list(unzFile zip, struct members *members)
{
	static char stored[UINT16_MAX + 1];
	unsigned int count = 0;
	struct member member;
	int err;

	for (err = unzGoToFirstFile(zip); !err; err = unzGoToNextFile(zip)) {
		if (++count > MEMBERS_MAX)
			return text_of("the archive has too many files; the limit is %u",
				       MEMBERS_MAX);
		if (unzGetCurrentFileInfo64(zip, NULL, stored, sizeof(stored), NULL, 0, NULL, 0) ||
		    unzGetFilePos64(zip, &member.position))
			break;
		member.name = zip_tidy_name(stored);
		if (*zip_base_name(member.name) && !starts_with(zip_base_name(member.name), "._"))
			*APPEND(members->items, members->count) = member;
	}
	return err == UNZ_END_OF_LIST_OF_FILE ? NULL : "the archive's list of files is damaged";
}

enum match { BY_PATH, BY_PATH_IN_ANY_CASE, BY_BASE_NAME, BY_EXTENSION };

static bool zip_matches(const char *name, enum match how, const char *text)
{
	const char *extension = strrchr(name, '.');

	if (how == BY_EXTENSION)
		return extension && is_in_list(text, extension, strlen(extension));
	if (how == BY_PATH)
		return !strcmp(name, text);
	return !strcasecmp(how == BY_BASE_NAME ? zip_base_name(name) : name, text);
}

static struct members zip_select(struct members all, enum match how, const char *text)
{
	struct members found = {};
	size_t i;

	for (i = 0; i < all.count; i++)
		if (zip_matches(all.items[i].name, how, text))
			*APPEND(found.items, found.count) = all.items[i];
	return found;
}

static const char *zip_names_of(struct members members)
{
	const char *text = "";
	size_t i;

	for (i = 0; i < members.count && i < LISTED_MAX; i++)
		text = text_of("%s%s%.*s", text, i ? ", " : "", NAME_SHOWN_MAX,
			       members.items[i].name);
	return i < members.count ? text_of("%s and %zu more", text, members.count - i) : text;
}

/* Returns NULL, or why there is not just one. */
static const char *zip_choose(const char *path, struct members all, const char *wanted,
			      struct member *chosen)
{
	struct members devices = zip_select(all, BY_EXTENSION, DEVICE_EXTENSIONS), found = {};
	enum match how;

	if (!devices.count)
		devices = zip_select(all, BY_EXTENSION, ".zip");
	for (how = BY_PATH; wanted && how < BY_EXTENSION && !found.count; how++)
		found = zip_select(all, how, zip_tidy_name(wanted));
	if (!wanted)
		found = devices;

	if (found.count > 1)
		return text_of("the archive has %zu files: %s; pick one as in \"%s:%s\"",
			       found.count, zip_names_of(found), path, found.items->name);
	if (found.count)
		*chosen = *found.items;
	else if (devices.count)
		return text_of("the archive has no " QUOTED ", but %s", wanted,
			       zip_names_of(devices));
	else
		return text_of("the archive has no EDS, DCF, XDD or XDC%s%s",
			       all.count ? ", but " : "", zip_names_of(all));
	return NULL;
}

/* Returns NULL, or what is wrong. Minizip gives no more bytes than the archive announces. */
static const char *zip_read(unzFile zip, const struct member *member, struct file *file)
{
	unz_file_info64 info;

	if (unzGoToFilePos64(zip, &member->position) ||
	    unzGetCurrentFileInfo64(zip, &info, NULL, 0, NULL, 0, NULL, 0))
		return "the archive is damaged";
	if (info.flag & FLAG_ENCRYPTED)
		return "the file is encrypted; unpack it first";
	if (info.compression_method != METHOD_STORED && info.compression_method != Z_DEFLATED)
		return text_of("the file is packed by method %lu, not by Deflate; unpack it first",
			       info.compression_method);
	if (info.uncompressed_size > (ZPOS64_T)INI_MAX_MIB << 20)
		return text_of("the unpacked file is too large; the limit is %u MiB", INI_MAX_MIB);

	file->length = info.uncompressed_size;
	file->bytes = must_realloc(NULL, file->length + 1);
	file->bytes[file->length] = '\0';
	if (unzOpenCurrentFile(zip) ||
	    unzReadCurrentFile(zip, file->bytes, file->length) != (int)file->length ||
	    unzCloseCurrentFile(zip))
		return "the archive is damaged, since the file does not unpack to its size and CRC";
	return NULL;
}

/* Frees the archive. With no @wanted, it takes the only device in it. */
struct file zip_unpack(struct file archive, const char *wanted)
{
	struct file file = { archive.path };
	struct members members = {};
	zlib_filefunc64_def functions;
	struct member member = {};
	const char *cause;
	unzFile zip;

	fill_fopen64_filefunc(&functions);
	functions.zopen64_file = zip_open_memory;
	zip = unzOpen2_64(&archive, &functions);
	if (!zip)
		fail_at(archive.path, 0, "the archive is %s",
			starts_with(archive.bytes, EMPTY_MARK) ? "empty" : "damaged or cut short");
	cause = zip_list(zip, &members) ?: zip_choose(archive.path, members, wanted, &member);
	if (!cause) {
		file.path = text_of("%s:%s", archive.path, member.name);
		cause = zip_read(zip, &member, &file);
	}
	unzClose(zip);
	free(archive.bytes);
	if (cause)
		fail_at(file.path, 0, "%s", cause);
	return file;
}
