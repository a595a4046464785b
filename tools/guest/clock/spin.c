// SPDX-License-Identifier: GPL-2.0
/*
 * Moves time on for a program that polls and never sleeps. It counts system
 * calls, which the host has no say in.
 */

#include <linux/kthread.h>
#include <linux/pid.h>
#include <linux/sched/signal.h>
#include <linux/string.h>
#include <linux/time64.h>
#include <linux/tracepoint.h>

#include <asm/unistd.h>

#include "clock.h"

/* More than any interpreter needs to start. Asking for the time gives a program away sooner. */
#define PATIENCE	100000
#define ASKING_WEIGHT	5

/*
 * Few and large steps, so that it does not matter where in its loop a program
 * meets one. Node.js polls like this now and then, to collect garbage.
 */
#define STEP_CALLS	2000
#define STEP_NS		NSEC_PER_MSEC

static unsigned int calls;
static struct task_struct *raiser;

/* Programs have a real-time policy, so one that polls would keep the kernel's threads out. */
static int raise_kernel_threads(void *unused)
{
	struct task_struct *task;

	for (;;) {
		set_current_state(TASK_IDLE);
		schedule();
		rcu_read_lock();
		for_each_process(task)
			if ((task->flags & PF_KTHREAD) && task->policy == SCHED_NORMAL)
				sched_set_fifo_low(task);
		rcu_read_unlock();
	}
	return 0;
}

void vco_clock_spin_ended(void)
{
	calls = 0;
}

static void call_entered(void *data, struct pt_regs *registers, long number)
{
	bool asks = number == __NR_clock_gettime || number == __NR_gettimeofday ||
		    number == __NR_time || number == __NR_sched_yield;
	unsigned long flags;

	/* What process 1 does depends on the host. */
	if (task_pid_nr(current) == 1)
		return;

	local_irq_save(flags);
	calls += asks ? ASKING_WEIGHT : 1;
	if (calls >= PATIENCE) {
		calls = PATIENCE - STEP_CALLS;
		vco_clock_advance(STEP_NS);
		wake_up_process(raiser);
	}
	local_irq_restore(flags);
}

static void __init find_entry(struct tracepoint *tracepoint, void *found)
{
	if (!strcmp(tracepoint->name, "sys_enter"))
		*(struct tracepoint **)found = tracepoint;
}

int __init vco_clock_spin_init(void)
{
	struct tracepoint *entry = NULL;

	raiser = kthread_create(raise_kernel_threads, NULL, KBUILD_MODNAME);
	if (IS_ERR(raiser))
		return PTR_ERR(raiser);
	sched_set_fifo(raiser);
	wake_up_process(raiser);
	for_each_kernel_tracepoint(find_entry, &entry);
	return entry ? tracepoint_probe_register(entry, call_entered, NULL) : -ENODEV;
}
