/* SPDX-License-Identifier: GPL-2.0 */
/* With one thread, plain arithmetic is atomic. */
#ifndef VCO_HOST_LINUX_ATOMIC_H
#define VCO_HOST_LINUX_ATOMIC_H

#include <linux/types.h>

#define ATOMIC_INIT(value)		{ (value) }
#define atomic_read(atomic)		((int)(atomic)->counter)
#define atomic_read_acquire		atomic_read
#define atomic_set(atomic, value)	((void)((atomic)->counter = (value)))
#define atomic_inc(atomic)		((void)atomic_add_return(1, atomic))
#define atomic_dec(atomic)		((void)atomic_add_return(-1, atomic))
#define atomic_inc_return(atomic)	atomic_add_return(1, atomic)
#define atomic_dec_and_test(atomic)	(!atomic_add_return(-1, atomic))

/* It wraps, as the kernel's does. */
static inline int atomic_add_return(int value, atomic_t *atomic)
{
	atomic->counter += (unsigned int)value;
	return atomic->counter;
}

#endif
