/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel's classes of characters, which are those of Latin-1 in any locale. */
#ifndef VCO_HOST_LINUX_CTYPE_H
#define VCO_HOST_LINUX_CTYPE_H

#include <ctype.h>	/* declares the names before they become macros */
#include <linux/types.h>

#define LATIN1_NO_BREAK_SPACE	0xa0
#define LATIN1_FIRST_UPPER	0xc0
#define LATIN1_MULTIPLY		0xd7
#define LATIN1_FIRST_LOWER	0xdf
#define LATIN1_DIVIDE		0xf7

static inline bool kernel_isascii(u8 c)
{
	return c <= 0x7f;
}

static inline bool kernel_isdigit(int c)
{
	return c >= '0' && c <= '9';
}

static inline bool kernel_isxdigit(u8 c)
{
	return kernel_isdigit(c) || (c >= 'a' && c <= 'f') || (c >= 'A' && c <= 'F');
}

static inline bool kernel_isupper(u8 c)
{
	return (c >= 'A' && c <= 'Z') ||
	       (c >= LATIN1_FIRST_UPPER && c < LATIN1_FIRST_LOWER && c != LATIN1_MULTIPLY);
}

static inline bool kernel_islower(u8 c)
{
	return (c >= 'a' && c <= 'z') || (c >= LATIN1_FIRST_LOWER && c != LATIN1_DIVIDE);
}

static inline bool kernel_isalpha(u8 c)
{
	return kernel_isupper(c) || kernel_islower(c);
}

static inline bool kernel_isalnum(u8 c)
{
	return kernel_isalpha(c) || kernel_isdigit(c);
}

static inline bool kernel_isspace(u8 c)
{
	return c == ' ' || (c >= '\t' && c <= '\r') || c == LATIN1_NO_BREAK_SPACE;
}

static inline bool kernel_isprint(u8 c)
{
	return (c >= ' ' && c <= '~') || c >= LATIN1_NO_BREAK_SPACE;
}

static inline u8 kernel_tolower(u8 c)
{
	return kernel_isupper(c) ? c - 'A' + 'a' : c;
}

static inline u8 kernel_toupper(u8 c)
{
	return kernel_islower(c) ? c - 'a' + 'A' : c;
}

#undef isalnum
#undef isalpha
#undef isascii
#undef isdigit
#undef islower
#undef isprint
#undef isspace
#undef isupper
#undef isxdigit
#undef tolower
#undef toupper

#define isalnum(c)	kernel_isalnum(c)
#define isalpha(c)	kernel_isalpha(c)
#define isascii(c)	kernel_isascii(c)
#define isdigit(c)	kernel_isdigit(c)
#define islower(c)	kernel_islower(c)
#define isprint(c)	kernel_isprint(c)
#define isspace(c)	kernel_isspace(c)
#define isupper(c)	kernel_isupper(c)
#define isxdigit(c)	kernel_isxdigit(c)
#define tolower(c)	kernel_tolower(c)
#define toupper(c)	kernel_toupper(c)

#endif
