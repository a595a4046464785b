/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel's allocator and locks, with the rules that tie them together. */
#ifndef VCO_FUZZ_MEMORY_H
#define VCO_FUZZ_MEMORY_H

#include "numbers.h"

enum gfp { GFP_KERNEL, GFP_KERNEL_ACCOUNT };

void *kmalloc(size_t size, enum gfp flags);
void *kzalloc(size_t size, enum gfp flags);
char *kmemdup_nul(const char *text, size_t length, enum gfp flags);
void kfree(const void *memory);

#define kcalloc(count, size, flags)		kzalloc(size_mul(count, size), flags)
#define kvmalloc_array(count, size, flags)	kmalloc(size_mul(count, size), flags)
#define kvcalloc	kcalloc
#define kvmalloc	kmalloc
#define kvzalloc	kzalloc
#define kvfree		kfree

void expect_all_freed(void);

/* With one thread, a lock is a flag. */
struct mutex {
	bool held;
};

typedef struct mutex spinlock_t;
typedef int atomic_t;

void might_sleep(void);
void mutex_lock(struct mutex *lock);
void mutex_unlock(struct mutex *lock);
void spin_lock(spinlock_t *lock);
void spin_unlock(spinlock_t *lock);

#define lockdep_is_held(lock)		((lock)->held)
#define lockdep_assert(condition)	((condition) ? (void)0 : finding("not " #condition))
#define lockdep_assert_held(lock)	lockdep_assert(lockdep_is_held(lock))
#define mutex_init(lock)		((lock)->held = false)
#define mutex_destroy(lock)		lockdep_assert(!lockdep_is_held(lock))
#define mutex_lock_nested(lock, depth)	mutex_lock(lock)
#define spin_lock_init	mutex_init
#define spin_lock_bh	spin_lock
#define spin_unlock_bh	spin_unlock
#define cond_resched	might_sleep

#endif
