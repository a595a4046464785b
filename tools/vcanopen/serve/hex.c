// SPDX-License-Identifier: GPL-2.0
/* Hex digits, as both protocols have them. */

#include <ctype.h>
#include <string.h>

#include "protocol.h"

#define BASE	16

static const char hex_digits[] = "0123456789ABCDEF";

/* Unlike strtoul(), it takes no sign, blank or "0x", and needs no mark at the end. */
bool hex_parse(const char *text, size_t digits, uint32_t *value)
{
	const unsigned char *digit = (const unsigned char *)text;

	if (!digits || digits > EFF_DIGITS)
		return false;
	for (*value = 0; digits--; digit++) {
		if (!isxdigit(*digit))
			return false;
		*value = *value * BASE + (strchr(hex_digits, toupper(*digit)) - hex_digits);
	}
	return true;
}

/* Returns the end, where it puts no NUL. */
char *hex_put_data(char *text, const struct can_frame *frame)
{
	int i;

	for (i = 0; i < frame->len && !(frame->can_id & CAN_RTR_FLAG); i++) {
		*text++ = hex_digits[frame->data[i] / BASE];
		*text++ = hex_digits[frame->data[i] % BASE];
	}
	return text;
}
