/* SPDX-License-Identifier: GPL-2.0 */
/* Sleeping. With one thread nothing sleeps, but the kernel's rules are checked. */
#ifndef VCO_HOST_LINUX_SCHED_H
#define VCO_HOST_LINUX_SCHED_H

#include <linux/atomic.h>
#include <linux/bug.h>

void kernel_might_sleep(const char *function);

#define might_sleep()			kernel_might_sleep(__func__)
#define cond_resched()			might_sleep()
#define memalloc_retry_wait(flags)	((void)(flags), might_sleep())

/* No other thread could make the condition true. */
#define wait_var_event(variable, condition) ({				\
	(void)(variable);						\
	might_sleep();							\
	__bug_if(!(condition), "endless wait for " #condition);		\
})
#define wake_up_var(variable)		((void)(variable))

#endif
