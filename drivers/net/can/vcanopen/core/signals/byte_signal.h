/* SPDX-License-Identifier: GPL-2.0 */
/* A signal that is a string of bytes, such as what a serial line carries. */
#ifndef VCO_SIGNALS_BYTE_SIGNAL_H
#define VCO_SIGNALS_BYTE_SIGNAL_H

#include "signal.h"

/* In quotes, and with every byte escaped. */
#define VCO_BYTES_TEXT_SIZE	(VCANOPEN_SIGNAL_BYTES_MAX * (sizeof("\\xff") - 1) + sizeof("\"\""))

struct vco_byte_signal {
	struct vco_signal signal;
	/* Puts what a user wrote into @data, or rejects it. Then the signal's written() runs. */
	int (*take)(struct vco_byte_signal *bytes, const u8 *data, unsigned int length,
		    struct vco_errtext *errtext);
	unsigned int length;
	u8 data[VCANOPEN_SIGNAL_BYTES_MAX];
	char text[VCO_BYTES_TEXT_SIZE];
};

extern const struct vco_signal_type vco_bytes_type;

/**
 * vco_bytes_parse() - read the bytes that a user has written
 * @words: Points to the text, or to NULL, and afterwards to the bytes. The escapes of C are
 *	resolved in place. Quotes are optional; they keep the spaces at the ends.
 * @errtext: Gets the cause of an error.
 *
 * Return: The number of bytes, or a negative errno.
 */
int vco_bytes_parse(char **words, struct vco_errtext *errtext);

/**
 * vco_bytes_write() - give a signal a user's bytes
 * @signal: A writable signal of vco_bytes_type.
 * @data: The bytes.
 * @length: Their number.
 * @errtext: Gets the cause of an error.
 *
 * Context: The network is locked.
 *
 * Return: 0 or a negative errno.
 */
int vco_bytes_write(struct vco_signal *signal, const u8 *data, unsigned int length,
		    struct vco_errtext *errtext);

/**
 * vco_bytes_set() - replace the bytes, from the device's side
 * @bytes: The signal.
 * @data: The new bytes.
 * @length: Their number, VCANOPEN_SIGNAL_BYTES_MAX at most.
 *
 * Context: The network is locked.
 */
void vco_bytes_set(struct vco_byte_signal *bytes, const u8 *data, unsigned int length);

/**
 * vco_bytes_append() - add a byte at the end
 * @bytes: The signal. If it is full, it loses its oldest byte.
 * @byte: The new byte.
 *
 * Context: The network is locked.
 */
void vco_bytes_append(struct vco_byte_signal *bytes, u8 byte);

/**
 * vco_bytes_shift() - take the first byte away
 * @bytes: The signal, which must not be empty.
 *
 * Context: The network is locked.
 *
 * Return: That byte.
 */
u8 vco_bytes_shift(struct vco_byte_signal *bytes);

/* The rest is private to this layer. */

const char *vco_bytes_format(struct vco_signal *signal);

#endif
