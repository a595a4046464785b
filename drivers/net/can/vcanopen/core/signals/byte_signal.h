/* SPDX-License-Identifier: GPL-2.0 */
/* A signal that is a string of bytes, such as what a serial line carries. */
#ifndef VCO_SIGNALS_BYTE_SIGNAL_H
#define VCO_SIGNALS_BYTE_SIGNAL_H

#include "signal.h"

/* In quotes, and with every byte escaped. */
#define VCO_BYTES_TEXT_SIZE	(VCANOPEN_SIGNAL_BYTES_MAX * (sizeof("\\xff") - 1) + sizeof("\"\""))

struct vco_byte_signal {
	struct vco_signal signal;
	/* Puts what a user wrote into @data, or refuses it. Then the signal's written() runs. */
	int (*take)(struct vco_byte_signal *bytes, const u8 *data, unsigned int length,
		    struct vco_errtext *errtext);
	unsigned int length;
	u8 data[VCANOPEN_SIGNAL_BYTES_MAX];
	char text[VCO_BYTES_TEXT_SIZE];
};

extern const struct vco_signal_type vco_bytes_type;

/* These need the network locked. */
int vco_bytes_write(struct vco_signal *signal, char *text, struct vco_errtext *errtext);
const char *vco_bytes_format(struct vco_signal *signal);
void vco_bytes_set(struct vco_byte_signal *bytes, const u8 *data, unsigned int length);
void vco_bytes_append(struct vco_byte_signal *bytes, u8 byte);
u8 vco_bytes_shift(struct vco_byte_signal *bytes);

#endif
