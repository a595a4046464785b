/* SPDX-License-Identifier: GPL-2.0 */
/* With one thread a lock is a flag, which is checked at every use. */
#ifndef VCO_HOST_LINUX_MUTEX_H
#define VCO_HOST_LINUX_MUTEX_H

#include <linux/kernel.h>

struct mutex {
	bool held;
};

typedef struct {
	bool held;
} spinlock_t;

#define DEFINE_MUTEX(name)		struct mutex name = {}
#define DEFINE_SPINLOCK(name)		spinlock_t name = {}
#define SINGLE_DEPTH_NESTING		1

#define lockdep_is_held(lock)		((lock)->held)
#define lockdep_assert(condition)	__bug_if(!(condition), "failed lock assertion " #condition)
#define lockdep_assert_held(lock) \
	__bug_if(!lockdep_is_held(lock), "lock " #lock " is not held")
#define lockdep_assert_not_held(lock)	__bug_if(lockdep_is_held(lock), "lock " #lock " is held")

void mutex_lock(struct mutex *lock);
void mutex_unlock(struct mutex *lock);

#define mutex_init(lock)		((void)(*(lock) = (struct mutex){}))
#define mutex_destroy			lockdep_assert_not_held
#define mutex_is_locked			lockdep_is_held
#define mutex_lock_nested(lock, depth)	((void)(depth), mutex_lock(lock))
#define mutex_lock_killable(lock)	(mutex_lock(lock), 0)

void spin_lock(spinlock_t *lock);
void spin_unlock(spinlock_t *lock);

#define spin_lock_init(lock)		((void)(*(lock) = (spinlock_t){}))
#define spin_lock_bh			spin_lock
#define spin_unlock_bh			spin_unlock

#endif
