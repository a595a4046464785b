/* SPDX-License-Identifier: GPL-2.0 */
/* Text that grows in a buffer of a fixed size. */
#ifndef VCO_HOST_LINUX_SEQ_BUF_H
#define VCO_HOST_LINUX_SEQ_BUF_H

#include <linux/kernel.h>

struct seq_buf {
	char *buffer;
	size_t size;
	size_t len;	/* more than the size after an overflow */
};

static inline void seq_buf_init(struct seq_buf *text, char *buffer, unsigned int size)
{
	*text = (struct seq_buf){ .buffer = buffer, .size = size };
	if (size)
		*buffer = '\0';
}

static inline bool seq_buf_has_overflowed(struct seq_buf *text)
{
	return text->len > text->size;
}

static inline unsigned int seq_buf_used(struct seq_buf *text)
{
	return min(text->len, text->size);
}

__printf(2, 3) int seq_buf_printf(struct seq_buf *text, const char *format, ...);

#endif
