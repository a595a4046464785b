// SPDX-License-Identifier: GPL-2.0
/* What the helpers do in user space alone: end the program at a broken rule, and count memory. */

#include <allocations.h>
#include <kunit/test.h>
#include <linux/wait_bit.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

static DEFINE_MUTEX(mutex);
static DEFINE_SPINLOCK(spinlock);

/* Returns true in a child. The parent expects it to abort with @text in its message. */
static bool in_doomed_child(struct kunit *test, const char *text)
{
	char message[LINE_MAX] = "";
	FILE *errors = tmpfile();
	int status = 0;
	pid_t child;

	KUNIT_ASSERT_NOT_NULL(test, errors);
	child = fork();
	KUNIT_ASSERT_GE(test, child, 0);
	if (!child) {
		prctl(PR_SET_DUMPABLE, 0);
		dup2(fileno(errors), STDERR_FILENO);
		return true;
	}
	waitpid(child, &status, 0);
	rewind(errors);
	KUNIT_EXPECT_TRUE_MSG(test, WIFSIGNALED(status) && WTERMSIG(status) == SIGABRT, "%s", text);
	KUNIT_EXPECT_NOT_NULL(test, fgets(message, sizeof(message), errors));
	KUNIT_EXPECT_TRUE_MSG(test, strstr(message, text),
			      "\"%s\" is not in \"%s\"", text, message);
	fclose(errors);
	return false;
}

#define EXPECT_ABORT(action, text) do {		\
	if (in_doomed_child(test, text)) {	\
		(void)(action);			\
		_exit(EXIT_SUCCESS);		\
	}					\
} while (0)

static void a_misused_lock_aborts(struct kunit *test)
{
	EXPECT_ABORT(mutex_unlock(&mutex), "mutex is unlocked while it is free");
	EXPECT_ABORT(spin_unlock_bh(&spinlock), "spinlock is unlocked while it is free");
	EXPECT_ABORT(lockdep_assert_held(&mutex), "&mutex is not held");
	EXPECT_ABORT(lockdep_assert(lockdep_is_held(&spinlock)), "failed lock assertion");
	KUNIT_ASSERT_EQ(test, mutex_lock_killable(&mutex), 0);
	lockdep_assert_held(&mutex);
	EXPECT_ABORT(mutex_lock_nested(&mutex, SINGLE_DEPTH_NESTING), "locked while it is held");
	EXPECT_ABORT(mutex_destroy(&mutex), "&mutex is held");
	mutex_unlock(&mutex);
}

static void sleeping_under_a_spinlock_aborts(struct kunit *test)
{
	spin_lock_bh(&spinlock);
	EXPECT_ABORT(spin_lock_bh(&spinlock), "spinlock is locked while it is held");
	EXPECT_ABORT(kzalloc(1, GFP_KERNEL), "kmalloc() may sleep");
	EXPECT_ABORT(kvfree(NULL), "kvfree() may sleep");
	EXPECT_ABORT(mutex_lock(&mutex), "mutex_lock() may sleep");
	EXPECT_ABORT(cond_resched(), "may sleep");
	kfree(kmalloc(1, GFP_ATOMIC));
	spin_unlock_bh(&spinlock);
	might_sleep();
}

static void a_warning_or_an_endless_wait_aborts(struct kunit *test)
{
	atomic_t users = ATOMIC_INIT(0);

	atomic_inc(&users);
	EXPECT_ABORT(WARN_ON_ONCE(atomic_read(&users)), "WARN_ON_ONCE(atomic_read(&users))");
	EXPECT_ABORT(wait_var_event(&users, !atomic_read_acquire(&users)), "endless wait");
	EXPECT_ABORT(mul_u64_u64_div_u64(U64_MAX, 2, 1), "does not fit");
	KUNIT_EXPECT_TRUE(test, atomic_dec_and_test(&users));
	wake_up_var(&users);
	wait_var_event(&users, !atomic_read_acquire(&users));
	KUNIT_EXPECT_FALSE(test, WARN_ON(atomic_read(&users)));
}

static void allocations_are_counted_and_fail_on_demand(struct kunit *test)
{
	unsigned long before = kernel_live_allocations();
	void *first, *third;

	kernel_fail_allocation(2);
	first = kmalloc(0, GFP_KERNEL);
	KUNIT_EXPECT_NULL(test, kstrdup("second", GFP_KERNEL));
	third = kvzalloc(1, GFP_KERNEL);
	KUNIT_EXPECT_NULL(test, kcalloc(SIZE_MAX / 2, 4, GFP_KERNEL));
	KUNIT_EXPECT_EQ(test, kernel_live_allocations(), before + 2);
	kfree(first);
	kvfree(third);
	kfree(NULL);
	KUNIT_EXPECT_EQ(test, kernel_live_allocations(), before);
}

static struct kunit_case rules_cases[] = {
	KUNIT_CASE(a_misused_lock_aborts),
	KUNIT_CASE(sleeping_under_a_spinlock_aborts),
	KUNIT_CASE(a_warning_or_an_endless_wait_aborts),
	KUNIT_CASE(allocations_are_counted_and_fail_on_demand),
	{}
};

static struct kunit_suite rules_suite = { .name = "rules", .test_cases = rules_cases };

kunit_test_suite(rules_suite);
