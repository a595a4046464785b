/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel's functions for strings and numbers in text, where the C library lacks them. */
#ifndef VCO_HOST_LINUX_STRING_H
#define VCO_HOST_LINUX_STRING_H

#include <linux/kernel.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* Only newer C libraries have one. */
#define strlcat	kernel_strlcat

#define memset_startat(object, byte, member)						\
	memset((u8 *)(object) + offsetof(typeof(*(object)), member), byte,		\
	       sizeof(*(object)) - offsetof(typeof(*(object)), member))

__printf(3, 0) int vscnprintf(char *buffer, size_t size, const char *format, va_list args);
__printf(3, 4) int scnprintf(char *buffer, size_t size, const char *format, ...);
ssize_t strscpy(char *to, const char *from, size_t size);
ssize_t strscpy_pad(char *to, const char *from, size_t size);
size_t strlcat(char *to, const char *from, size_t size);
size_t str_has_prefix(const char *text, const char *prefix);
void memcpy_and_pad(void *to, size_t size, const void *from, size_t length, int pad);
void *memchr_inv(const void *data, int byte, size_t length);
char *skip_spaces(const char *text);
char *strim(char *text);
int match_string(const char *const *words, size_t count, const char *word);

int hex_to_bin(unsigned char digit);
int hex2bin(u8 *to, const char *digits, size_t count);
char *hex_byte_pack(char *to, u8 byte);
char *hex_byte_pack_upper(char *to, u8 byte);

int kstrtou64(const char *text, unsigned int base, u64 *value);
int kstrtou32(const char *text, unsigned int base, u32 *value);
int kstrtou16(const char *text, unsigned int base, u16 *value);
int kstrtou8(const char *text, unsigned int base, u8 *value);
int kstrtos64(const char *text, unsigned int base, s64 *value);
int kstrtos32(const char *text, unsigned int base, s32 *value);
int kstrtos16(const char *text, unsigned int base, s16 *value);

#define kstrtouint	kstrtou32
#define kstrtoint	kstrtos32

#endif
