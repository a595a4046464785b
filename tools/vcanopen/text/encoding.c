// SPDX-License-Identifier: GPL-2.0
/*
 * Reads a text file in any common encoding, as UTF-8.
 *
 * A fixed rule chooses the encoding, and iconv converts it. Libraries that guess by statistics
 * misread files that are all ASCII but for one unit, such as the micro sign in Windows-1252.
 */

#include <errno.h>
#include <fcntl.h>
#include <iconv.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "text.h"

#define TOO_LARGE	"the file is too large; the limit is %u MiB"
#define MIB		(1 << 20)

/* The most bytes that one byte can become. */
#define GROWTH		4
#define DOS_END		0x1a

/* Longer marks come first, since UTF-32's begins like UTF-16's. */
static const struct {
	const char *encoding, *mark;
	size_t length;
} marks[] = {
	{ "UTF-32LE", "\xff\xfe\0\0", 4 }, { "UTF-32BE", "\0\0\xfe\xff", 4 },
	{ "UTF-16LE", "\xff\xfe", 2 }, { "UTF-16BE", "\xfe\xff", 2 },
	{ NULL, "\xef\xbb\xbf", 3 },
};

/* Returns NULL if the text is not in that encoding. The result ends with an extra NUL. */
char *convert(const char *from, const char *to, const char *text, size_t *length)
{
	size_t in_left = *length, out_left = GROWTH * in_left;
	char *converted = must_realloc(NULL, out_left + 1), *in = (char *)text, *out = converted;
	iconv_t converter = iconv_open(to, from);

	if (converter == (iconv_t)-1)
		die("this system cannot turn %s into %s: %m", from, to);
	iconv(converter, &in, &in_left, &out, &out_left);
	iconv_close(converter);
	if (in_left) {
		free(converted);
		return NULL;
	}
	*out = '\0';
	*length = out - converted;
	return converted;
}

bool is_utf8(const char *text, size_t length)
{
	char *wide;
	size_t i;

	for (i = 0; i < length && (unsigned char)text[i] <= '~'; i++)
		;
	if (i == length)
		return true;
	wide = convert("UTF-8", "UTF-16LE", text, &length);
	free(wide);
	return wide;
}

/* A NUL follows them. */
char *read_bytes(const char *path, unsigned int max_mib, size_t *length)
{
	size_t max = (size_t)max_mib * MIB, room;
	int fd = open(path, O_RDONLY | O_CLOEXEC);
	struct stat status;
	ssize_t got = 1;
	char *bytes;

	if (fd < 0 || fstat(fd, &status))
		fail_at(path, 0, "%m%s", path_hint(path));
	refuse_overwriting(path);
	if (status.st_size > (off_t)max)
		fail_at(path, 0, TOO_LARGE, max_mib);

	/* One more, to find the end. Pages that are not read into cost nothing. */
	room = (status.st_size ? (size_t)status.st_size : max) + 1;
	bytes = must_realloc(NULL, room);
	*length = 0;
	while (got && *length <= max) {
		if (*length == room) {
			room = max + 1;
			bytes = must_realloc(bytes, room);
		}
		got = read(fd, bytes + *length, room - *length);
		if (got < 0)
			fail_at(path, 0, "%m");
		*length += got;
	}
	if (got)
		fail_at(path, 0, TOO_LARGE, max_mib);
	close(fd);
	bytes[*length] = '\0';
	return bytes;
}

/* Steps over a byte order mark. Returns NULL for an encoding of single bytes or UTF-8. */
static const char *wide_encoding(char **bytes, size_t *length)
{
	size_t i;

	for (i = 0; i < ARRAY_SIZE(marks); i++) {
		if (*length >= marks[i].length && !memcmp(*bytes, marks[i].mark, marks[i].length)) {
			*bytes += marks[i].length;
			*length -= marks[i].length;
			return marks[i].encoding;
		}
	}
	/* With no mark, the first character gives it away: it is ASCII. */
	if (*length >= 2 && !(*bytes)[0] != !(*bytes)[1])
		return (*bytes)[0] ? "UTF-16LE" : "UTF-16BE";
	return NULL;
}

/* All line ends become "\n", and a no-break space becomes a plain one. */
static void tidy(char *text)
{
	const char *in;

	for (in = text; *in; in++) {
		if (*in == '\r') {
			size_t run = strspn(in, "\r");

			/* Several before a "\n" come from converting a file twice. */
			if (in[run] != '\n')
				text = (char *)memset(text, '\n', run) + run;
			in += run - 1;
		} else if (in[0] == '\xc2' && in[1] == '\xa0') {
			*text++ = ' ';
			in++;
		} else {
			*text++ = *in;
		}
	}
	*text = '\0';
}

/* Frees @bytes. @declared is the encoding that the file names for what is no Unicode, or NULL. */
char *decode_text(const char *path, char *bytes, size_t length, const char *declared)
{
	char *start = bytes, *text;
	const char *encoding = wide_encoding(&start, &length);

	if (encoding)
		text = convert(encoding, "UTF-8", start, &length);
	else
		text = convert("UTF-8", "UTF-8", start, &length) ?:
		       convert(declared ?: "WINDOWS-1252", "UTF-8", start, &length) ?:
		       convert("ISO-8859-1", "UTF-8", start, &length);
	free(bytes);

	while (text && length && (!text[length - 1] || text[length - 1] == DOS_END))
		text[--length] = '\0';
	if (!text || strlen(text) != length)
		fail_at(path, 0, "this is not a text file");
	tidy(text);
	return text;
}

char *read_text(const char *path, unsigned int max_mib)
{
	size_t length;
	char *bytes = read_bytes(path, max_mib, &length);

	return decode_text(path, bytes, length, NULL);
}
