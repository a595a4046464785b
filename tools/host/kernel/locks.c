// SPDX-License-Identifier: GPL-2.0
/* The rules of locks: none is taken twice, and nothing sleeps under a spinlock. */

#include <linux/mutex.h>

static unsigned int spinlocks_held;

void kernel_might_sleep(const char *function)
{
	if (spinlocks_held)
		kernel_bug("%s() may sleep, but a spinlock is held", function);
}

void mutex_lock(struct mutex *lock)
{
	might_sleep();
	if (lock->held)
		kernel_bug("a mutex is locked while it is held");
	lock->held = true;
}

void mutex_unlock(struct mutex *lock)
{
	if (!lock->held)
		kernel_bug("a mutex is unlocked while it is free");
	lock->held = false;
}

void spin_lock(spinlock_t *lock)
{
	if (lock->held)
		kernel_bug("a spinlock is locked while it is held");
	lock->held = true;
	spinlocks_held++;
}

void spin_unlock(spinlock_t *lock)
{
	if (!lock->held)
		kernel_bug("a spinlock is unlocked while it is free");
	lock->held = false;
	spinlocks_held--;
}
