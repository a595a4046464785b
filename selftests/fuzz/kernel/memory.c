// SPDX-License-Identifier: GPL-2.0
/* The kernel's allocator and locks. All frames and alarms run under a bus's spinlock. */

#include <string.h>

#include "memory.h"

static unsigned int blocks, spinlocks;

void might_sleep(void)
{
	if (spinlocks)
		finding("the driver allocates or sleeps with the bus locked");
}

void *kmalloc(size_t size, enum gfp flags)
{
	might_sleep();
	blocks++;
	return malloc(size);
}

void *kzalloc(size_t size, enum gfp flags)
{
	return memset(kmalloc(size, flags), 0, size);
}

char *kmemdup_nul(const char *text, size_t length, enum gfp flags)
{
	return memcpy(kzalloc(length + 1, flags), text, length);
}

void kfree(const void *memory)
{
	blocks -= !!memory;
	free((void *)memory);
}

void expect_all_freed(void)
{
	if (blocks)
		finding("%u blocks of memory have leaked", blocks);
}

static void set_held(struct mutex *lock, bool held)
{
	if (lock->held == held)
		finding("a lock is %s twice", held ? "taken" : "released");
	lock->held = held;
}

void mutex_lock(struct mutex *lock)
{
	might_sleep();
	set_held(lock, true);
}

void mutex_unlock(struct mutex *lock)
{
	set_held(lock, false);
}

void spin_lock(spinlock_t *lock)
{
	set_held(lock, true);
	spinlocks++;
}

void spin_unlock(spinlock_t *lock)
{
	set_held(lock, false);
	spinlocks--;
}
