/* SPDX-License-Identifier: GPL-2.0 */
/* Escape sequences with a backslash. */
#ifndef VCO_HOST_LINUX_STRING_HELPERS_H
#define VCO_HOST_LINUX_STRING_HELPERS_H

#include <linux/ctype.h>
#include <linux/string.h>

#define UNESCAPE_SPACE		BIT(0)	/* \f \n \r \t \v */
#define UNESCAPE_HEX		BIT(2)	/* \xH and \xHH */
#define UNESCAPE_SPECIAL	BIT(3)	/* \" \\ \a \e */

#define ESCAPE_SPACE		BIT(0)
#define ESCAPE_SPECIAL		BIT(1)
#define ESCAPE_HEX		BIT(5)
#define ESCAPE_NAP		BIT(7)	/* leaves printable ASCII as it is */
#define ESCAPE_APPEND		BIT(8)	/* @only adds to what is escaped, and does not limit it */

/* A @size of 0 sets no limit. */
int string_unescape(char *from, char *to, size_t size, unsigned int flags);
#define string_unescape_inplace(text, flags) \
	({ char *_text = (text); string_unescape(_text, _text, 0, flags); })

/* Adds no NUL, and counts what did not fit as well. */
int string_escape_mem(const char *from, size_t length, char *to, size_t size, unsigned int flags,
		      const char *only);

#endif
