/* SPDX-License-Identifier: GPL-2.0 */
/* Queues of a fixed size. It is a power of two, so the counters may wrap. */
#ifndef VCO_HOST_LINUX_KFIFO_H
#define VCO_HOST_LINUX_KFIFO_H

#include <linux/kernel.h>

#define DECLARE_KFIFO(name, type, size)							\
	struct {									\
		unsigned int in, out;							\
		type items[(size) + BUILD_BUG_ON_ZERO((size) < 2 || (size) & ((size) - 1))];	\
	} name

#define INIT_KFIFO(fifo)	kfifo_reset(&(fifo))
#define kfifo_reset(fifo)	((void)((fifo)->out = (fifo)->in = 0))
#define kfifo_skip(fifo)	((void)(fifo)->out++)
#define kfifo_size(fifo)	((unsigned int)ARRAY_SIZE((fifo)->items))
#define kfifo_len(fifo)		((fifo)->in - (fifo)->out)
#define kfifo_avail(fifo)	(kfifo_size(fifo) - kfifo_len(fifo))
#define kfifo_is_empty(fifo)	(!kfifo_len(fifo))
#define kfifo_is_full(fifo)	(!kfifo_avail(fifo))

/* These four return the number of items that they have moved. */
#define kfifo_in(fifo, from, count) ({							\
	__auto_type _fifo = (fifo);							\
	const typeof(_fifo->items[0]) *_from = (from);					\
	unsigned int _count = min_t(size_t, count, kfifo_avail(_fifo));			\
	for (unsigned int _i = 0; _i < _count; _i++)					\
		_fifo->items[_fifo->in++ % kfifo_size(_fifo)] = _from[_i];		\
	_count;										\
})

#define kfifo_out(fifo, to, count) ({							\
	__auto_type _fifo = (fifo);							\
	typeof(_fifo->items[0]) *_to = (to);						\
	unsigned int _count = min_t(size_t, count, kfifo_len(_fifo));			\
	for (unsigned int _i = 0; _i < _count; _i++)					\
		_to[_i] = _fifo->items[_fifo->out++ % kfifo_size(_fifo)];		\
	_count;										\
})

#define kfifo_put(fifo, item) \
	({ typeof((fifo)->items[0]) _item = (item); kfifo_in(fifo, &_item, 1); })
#define kfifo_get(fifo, to)	kfifo_out(fifo, to, 1)

#endif
