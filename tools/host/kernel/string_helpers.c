// SPDX-License-Identifier: GPL-2.0
/* Escape sequences with a backslash. */

#include <linux/string_helpers.h>

#define HEX_DIGIT_BITS	4
#define SEQUENCE_MAX	(sizeof("\\xff") - 1)

static const char space_letters[] = "fnrtv", spaces[] = "\f\n\r\t\v";
static const char special_letters[] = "\"\\ae", specials[] = "\"\\\a\e";

/* Returns the character of @to that stands where @c does in @from, or NUL. */
static char translate(char c, const char *from, const char *to)
{
	return to[strchrnul(from, c) - from];
}

/* @text follows a backslash. Returns the length of the sequence there, or 0 if there is none. */
static size_t unescape_one(const char *text, unsigned int flags, char *c)
{
	*c = flags & UNESCAPE_SPACE ? translate(*text, space_letters, spaces) : '\0';
	if (!*c && flags & UNESCAPE_SPECIAL)
		*c = translate(*text, special_letters, specials);
	if (*c)
		return strlen("n");

	if (!(flags & UNESCAPE_HEX) || text[0] != 'x' || !isxdigit(text[1]))
		return 0;
	*c = hex_to_bin(text[1]);
	if (!isxdigit(text[2]))
		return strlen("xf");
	*c = *c << HEX_DIGIT_BITS | hex_to_bin(text[2]);
	return strlen("xff");
}

int string_unescape(char *from, char *to, size_t size, unsigned int flags)
{
	size_t room = size - 1, used = 0, length;
	char c;

	while (*from && room--) {
		/* As in the kernel, a sequence takes the room of two, even if it gives one. */
		if (from[0] == '\\' && from[1] && room) {
			room--;
			length = unescape_one(++from, flags, &c);
			if (length) {
				to[used++] = c;
				from += length;
				continue;
			}
			to[used++] = '\\';
		}
		to[used++] = *from++;
	}
	to[used] = '\0';
	return used;
}

static bool escape_applies(char c, unsigned int flags, const char *only)
{
	/* As in the kernel, NUL is in every list. */
	if (only && *only) {
		bool listed = strchr(only, c);

		if (listed && flags & ESCAPE_APPEND)
			return true;
		if (!listed && !(flags & ESCAPE_APPEND))
			return false;
	}
	return !(flags & ESCAPE_NAP && isascii(c) && isprint(c));
}

/* Returns the length of what it has written to @sequence. */
static size_t escape_one(char c, unsigned int flags, char *sequence)
{
	char letter = flags & ESCAPE_SPACE ? translate(c, spaces, space_letters) : '\0';
	char *end = sequence;

	if (!letter && flags & ESCAPE_SPECIAL)
		letter = translate(c, specials, special_letters);

	if (letter) {
		*end++ = '\\';
		*end++ = letter;
	} else if (flags & ESCAPE_HEX) {
		*end++ = '\\';
		*end++ = 'x';
		end = hex_byte_pack(end, c);
	} else {
		*end++ = c;
	}
	return end - sequence;
}

int string_escape_mem(const char *from, size_t length, char *to, size_t size, unsigned int flags,
		      const char *only)
{
	char sequence[SEQUENCE_MAX];
	size_t used = 0, count;

	for (; length--; from++) {
		count = escape_one(*from, escape_applies(*from, flags, only) ? flags : 0, sequence);
		if (used < size)
			memcpy(to + used, sequence, min(count, size - used));
		used += count;
	}
	return used;
}
