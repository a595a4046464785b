// SPDX-License-Identifier: GPL-2.0
/* Signals that are strings of bytes. Their text is in quotes, with the escapes of C. */

#include <linux/errno.h>
#include <linux/string.h>
#include <linux/string_helpers.h>

#include "byte_signal.h"

#define QUOTE	'"'

const struct vco_signal_type vco_bytes_type = { .kind = VCO_SIGNAL_BYTES };

static struct vco_byte_signal *byte_signal_of(struct vco_signal *signal)
{
	return container_of(signal, struct vco_byte_signal, signal);
}

static void byte_signal_changed(struct vco_byte_signal *bytes)
{
	vco_signal_notify(&bytes->signal);
}

int vco_bytes_parse(char **words, struct vco_errtext *errtext)
{
	char *text = *words;
	size_t length;

	if (!text)
		return vco_errtext_set(errtext, -EINVAL, "no text; expected \"TEXT\"");
	if (strlen(text) > VCANOPEN_TEXT_MAX)
		return vco_errtext_set(errtext, -E2BIG,
				       "the text is too long; expected %u bytes at most",
				       VCANOPEN_TEXT_MAX);

	text = strim(text);
	length = strlen(text);
	if (*text == QUOTE) {
		if (length < 2 || text[length - 1] != QUOTE)
			return vco_errtext_set(errtext, -EINVAL,
					       "no closing quote; expected \"TEXT\"");
		text[length - 1] = '\0';
		text++;
	}

	*words = text;
	return string_unescape_inplace(text, UNESCAPE_SPACE | UNESCAPE_HEX | UNESCAPE_SPECIAL);
}

int vco_bytes_write(struct vco_signal *signal, const u8 *data, unsigned int length,
		    struct vco_errtext *errtext)
{
	struct vco_byte_signal *bytes = byte_signal_of(signal);
	int err = bytes->take(bytes, data, length, errtext);

	if (err)
		return err;
	byte_signal_changed(bytes);
	signal->written(signal);
	return 0;
}

/* No quote stands inside, so that a reader can find the end with no parser. */
const char *vco_bytes_format(struct vco_signal *signal)
{
	struct vco_byte_signal *bytes = byte_signal_of(signal);
	char *end = bytes->text;

	*end++ = QUOTE;
	end += string_escape_mem(bytes->data, bytes->length, end, sizeof(bytes->text) - 1,
				 ESCAPE_SPACE | ESCAPE_HEX | ESCAPE_NAP | ESCAPE_APPEND, "\"\\");
	*end++ = QUOTE;
	*end = '\0';
	return bytes->text;
}

void vco_bytes_set(struct vco_byte_signal *bytes, const u8 *data, unsigned int length)
{
	if (length == bytes->length && !memcmp(bytes->data, data, length))
		return;
	memcpy(bytes->data, data, length);
	bytes->length = length;
	byte_signal_changed(bytes);
}

u8 vco_bytes_shift(struct vco_byte_signal *bytes)
{
	u8 first = bytes->data[0];

	memmove(bytes->data, bytes->data + 1, --bytes->length);
	byte_signal_changed(bytes);
	return first;
}

void vco_bytes_append(struct vco_byte_signal *bytes, u8 byte)
{
	if (bytes->length == sizeof(bytes->data))
		vco_bytes_shift(bytes);
	bytes->data[bytes->length++] = byte;
	byte_signal_changed(bytes);
}
