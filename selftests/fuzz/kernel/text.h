/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel's string functions, where the C library lacks them. */
#ifndef VCO_FUZZ_TEXT_H
#define VCO_FUZZ_TEXT_H

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "numbers.h"

#define str_has_prefix(text, prefix) \
	(strncmp(text, prefix, strlen(prefix)) ? 0 : strlen(prefix))
#define memset_startat(object, byte, member) \
	memset((u8 *)(object) + offsetof(typeof(*(object)), member), byte, \
	       sizeof(*(object)) - offsetof(typeof(*(object)), member))

/* Newer C libraries have their own. */
#define strlcat	append_text

__printf(3, 4) int scnprintf(char *buffer, size_t size, const char *format, ...);
ssize_t strscpy(char *to, const char *from, size_t size);
ssize_t strscpy_pad(char *to, const char *from, size_t size);
size_t append_text(char *to, const char *from, size_t size);
void memcpy_and_pad(void *to, size_t size, const void *from, size_t length, int pad);
void *memchr_inv(const void *data, int byte, size_t length);
char *skip_spaces(const char *text);
char *strim(char *text);
int match_string(const char *const *words, size_t count, const char *word);
int hex2bin(u8 *to, const char *digits, size_t count);

int kstrtou64(const char *text, unsigned int base, u64 *value);
int kstrtou16(const char *text, unsigned int base, u16 *value);
int kstrtou8(const char *text, unsigned int base, u8 *value);
int kstrtos16(const char *text, unsigned int base, s16 *value);

/* The driver has one use for each of these two, so the flags are not looked at. */
enum { UNESCAPE_SPACE, UNESCAPE_HEX, UNESCAPE_SPECIAL };
enum { ESCAPE_SPACE, ESCAPE_HEX, ESCAPE_SPECIAL, ESCAPE_NAP, ESCAPE_APPEND };

int string_unescape_inplace(char *text, unsigned int flags);
int string_escape_mem(const void *from, size_t length, char *to, size_t size, unsigned int flags,
		      const char *also);

struct seq_buf {
	char *text;
	size_t size, used;
};

#define seq_buf_init(buf, start, room)	(*(buf) = (struct seq_buf){ start, room })
#define seq_buf_used(buf)		((buf)->used)

__printf(2, 3) void seq_buf_printf(struct seq_buf *buf, const char *format, ...);

#define pr_warn_ratelimited	narrate

#endif
