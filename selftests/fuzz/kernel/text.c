// SPDX-License-Identifier: GPL-2.0
/* The kernel's string functions. */

#include "text.h"

#define HEX		16
#define ESCAPED_SIZE	sizeof("\\xff")

int scnprintf(char *buffer, size_t size, const char *format, ...)
{
	va_list args;
	size_t length;

	va_start(args, format);
	length = vsnprintf(buffer, size, format, args);
	va_end(args);
	return size ? min(length, size - 1) : 0;
}

ssize_t strscpy(char *to, const char *from, size_t size)
{
	size_t length = strnlen(from, size - 1);

	memcpy(to, from, length);
	to[length] = '\0';
	return from[length] ? -E2BIG : length;
}

ssize_t strscpy_pad(char *to, const char *from, size_t size)
{
	return strscpy(memset(to, 0, size), from, size);
}

size_t append_text(char *to, const char *from, size_t size)
{
	size_t used = strlen(to);

	strscpy(to + used, from, size - used);
	return used + strlen(from);
}

void memcpy_and_pad(void *to, size_t size, const void *from, size_t length, int pad)
{
	memcpy(memset(to, pad, size), from, min(size, length));
}

void *memchr_inv(const void *data, int byte, size_t length)
{
	const u8 *next;

	for (next = data; length--; next++)
		if (*next != (u8)byte)
			return (void *)next;
	return NULL;
}

char *skip_spaces(const char *text)
{
	while (isspace(*text))
		text++;
	return (char *)text;
}

char *strim(char *text)
{
	size_t length = strlen(text);

	while (length && isspace(text[length - 1]))
		text[--length] = '\0';
	return skip_spaces(text);
}

int match_string(const char *const *words, size_t count, const char *word)
{
	size_t i;

	for (i = 0; i < count && words[i]; i++)
		if (!strcmp(words[i], word))
			return i;
	return -EINVAL;
}

/* HEX if it is none. */
static unsigned int digit_of(char c)
{
	if (!isxdigit(c))
		return HEX;
	return isdigit(c) ? c - '0' : tolower(c) - 'a' + 10;
}

int hex2bin(u8 *to, const char *digits, size_t count)
{
	for (; count--; digits += 2) {
		if (!isxdigit(digits[0]) || !isxdigit(digits[1]))
			return -EINVAL;
		*to++ = digit_of(digits[0]) * HEX + digit_of(digits[1]);
	}
	return 0;
}

static int parse_digits(const char *text, unsigned int base, u64 most, u64 *value)
{
	if (base == HEX && !strncasecmp(text, "0x", 2))
		text += 2;
	if (digit_of(*text) >= base)
		return -EINVAL;

	for (*value = 0; digit_of(*text) < base; text++)
		if (check_mul_overflow(*value, base, value) ||
		    check_add_overflow(*value, digit_of(*text), value))
			return -ERANGE;
	if (text[*text == '\n'])
		return -EINVAL;
	return *value > most ? -ERANGE : 0;
}

static int parse_unsigned(const char *text, unsigned int base, u64 most, u64 *value)
{
	return parse_digits(text + (*text == '+'), base, most, value);
}

int kstrtou64(const char *text, unsigned int base, u64 *value)
{
	u64 number;
	int err = parse_unsigned(text, base, U64_MAX, &number);

	if (!err)
		*value = number;
	return err;
}

int kstrtou16(const char *text, unsigned int base, u16 *value)
{
	u64 number;
	int err = parse_unsigned(text, base, U16_MAX, &number);

	if (!err)
		*value = number;
	return err;
}

int kstrtou8(const char *text, unsigned int base, u8 *value)
{
	u64 number;
	int err = parse_unsigned(text, base, U8_MAX, &number);

	if (!err)
		*value = number;
	return err;
}

int kstrtos16(const char *text, unsigned int base, s16 *value)
{
	u64 number;
	int err = *text == '-' ? parse_digits(text + 1, base, -S16_MIN, &number) :
				 parse_unsigned(text, base, S16_MAX, &number);

	if (!err)
		*value = *text == '-' ? -number : number;
	return err;
}

int string_unescape_inplace(char *text, unsigned int flags)
{
	static const char letters[] = "nrtvfae\"\\", meanings[] = "\n\r\t\v\f\a\e\"\\";
	const char *in = text, *letter;
	char *out;

	for (out = text; *in; out++) {
		*out = *in++;
		if (*out != '\\' || !*in)
			continue;
		letter = strchr(letters, *in);
		if (letter) {
			*out = meanings[letter - letters];
			in++;
		} else if (*in == 'x' && isxdigit(in[1])) {
			*out = digit_of(in[1]);
			in += 2;
			if (isxdigit(*in))
				*out = *out * HEX + digit_of(*in++);
		}
	}
	*out = '\0';
	return out - text;
}

/* Always in the longest form. Like the kernel's, it counts what did not fit as well. */
int string_escape_mem(const void *from, size_t length, char *to, size_t size, unsigned int flags,
		      const char *also)
{
	char escaped[ESCAPED_SIZE], *c;
	const u8 *next = from;
	size_t used = 0;

	for (; length--; next++) {
		snprintf(escaped, sizeof(escaped),
			 isprint(*next) && !strchr(also ?: "", *next) ? "%c" : "\\x%02x", *next);
		for (c = escaped; *c; c++, used++)
			if (used < size)
				to[used] = *c;
	}
	return used;
}

void seq_buf_printf(struct seq_buf *buf, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	buf->used += vsnprintf(buf->text + buf->used, buf->size - buf->used, format, args);
	va_end(args);
	if (buf->used >= buf->size)
		finding("a text is cut off at %zu bytes", buf->size);
}
