// SPDX-License-Identifier: GPL-2.0
/* Copying, searching and printing strings. */

#include <linux/ctype.h>
#include <linux/seq_buf.h>
#include <linux/string.h>

int vscnprintf(char *buffer, size_t size, const char *format, va_list args)
{
	return size ? min_t(size_t, vsnprintf(buffer, size, format, args), size - 1) : 0;
}

int scnprintf(char *buffer, size_t size, const char *format, ...)
{
	va_list args;
	int length;

	va_start(args, format);
	length = vscnprintf(buffer, size, format, args);
	va_end(args);
	return length;
}

int seq_buf_printf(struct seq_buf *text, const char *format, ...)
{
	va_list args;

	WARN_ON(!text->size);
	if (text->len < text->size) {
		va_start(args, format);
		text->len += vsnprintf(text->buffer + text->len, text->size - text->len, format,
				       args);
		va_end(args);
	}
	if (text->len < text->size)
		return 0;
	text->len = text->size + 1;
	return -1;
}

ssize_t strscpy(char *to, const char *from, size_t size)
{
	size_t length, copied;

	if (!size)
		return -E2BIG;
	length = strnlen(from, size);
	copied = min(length, size - 1);
	memmove(to, from, copied);
	to[copied] = '\0';
	return length < size ? (ssize_t)length : -E2BIG;
}

ssize_t strscpy_pad(char *to, const char *from, size_t size)
{
	ssize_t length = strscpy(to, from, size);

	if (length >= 0)
		memset(to + length, 0, size - length);
	return length;
}

size_t strlcat(char *to, const char *from, size_t size)
{
	size_t used = strlen(to), length = strlen(from);

	WARN_ON(used >= size);
	strscpy(to + used, from, size - used);
	return used + length;
}

size_t str_has_prefix(const char *text, const char *prefix)
{
	size_t length = strlen(prefix);

	return strncmp(text, prefix, length) ? 0 : length;
}

void memcpy_and_pad(void *to, size_t size, const void *from, size_t length, int pad)
{
	if (size && length)
		memcpy(to, from, min(size, length));
	if (size > length)
		memset(to + length, pad, size - length);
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
		length--;
	text[length] = '\0';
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
