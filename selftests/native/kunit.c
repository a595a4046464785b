// SPDX-License-Identifier: GPL-2.0
/* Runs the suites and prints KTAP. CASE selects the cases with that text in "suite: case". */

#include <allocations.h>
#include <kunit/test.h>
#include <setjmp.h>

struct run {
	struct kunit test;
	struct list_head blocks;
	jmp_buf end;
	bool failed;
};

struct block {
	struct list_head in_run;
	max_align_t data[];
};

static LIST_HEAD(suites);

static struct run *run_of(struct kunit *test)
{
	return container_of(test, struct run, test);
}

void kunit_register(struct kunit_suite *suite)
{
	list_add_tail(&suite->in_suites, &suites);
}

void *kunit_kzalloc(struct kunit *test, size_t size, gfp_t flags)
{
	struct block *block = kzalloc(size_add(sizeof(*block), size), flags);

	if (!block)
		return NULL;
	list_add(&block->in_run, &run_of(test)->blocks);
	return block->data;
}

/* Each line becomes a comment, so that no value can pass for a result. */
void kunit_fail(struct kunit *test, const char *format, ...)
{
	char *text, *rest, *line;
	va_list args;

	run_of(test)->failed = true;
	va_start(args, format);
	if (vasprintf(&text, format, args) < 0)
		kernel_bug("no memory for the message of a failed test");
	va_end(args);

	for (line = strtok_r(text, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest))
		printf("# %s\n", line);
	free(text);
}

void kunit_end_case(struct kunit *test)
{
	longjmp(run_of(test)->end, 1);
}

/* As in KUnit, exit() runs even if init() has failed. */
static void run_stages(struct run *run, struct kunit_suite *suite, struct kunit_case *test_case)
{
	if (!setjmp(run->end)) {
		int err = suite->init ? suite->init(&run->test) : 0;

		if (err)
			kunit_fail(&run->test, "init() has returned %d", err);
		else
			test_case->run_case(&run->test);
	}
	if (!suite->exit)
		return;
	if (!setjmp(run->end))
		suite->exit(&run->test);
}

static bool run_passes(struct kunit_suite *suite, struct kunit_case *test_case)
{
	struct run run = { .test.name = test_case->name, .blocks = LIST_HEAD_INIT(run.blocks) };
	unsigned long before = kernel_live_allocations();
	struct block *block, *next;

	run_stages(&run, suite, test_case);

	kernel_fail_allocation(0);
	list_for_each_entry_safe(block, next, &run.blocks, in_run)
		kfree(block);
	if (kernel_live_allocations() != before)
		kunit_fail(&run.test, "%ld allocations have leaked",
			   (long)(kernel_live_allocations() - before));
	return !run.failed;
}

int main(void)
{
	const char *wanted = getenv("CASE") ?: "";
	unsigned int count = 0, failures = 0;
	struct kunit_case *test_case;
	struct kunit_suite *suite;
	char name[LINE_MAX];
	bool passed;

	/* A crash must not take the results so far with it. */
	setlinebuf(stdout);
	puts("KTAP version 1");
	list_for_each_entry(suite, &suites, in_suites) {
		for (test_case = suite->test_cases; test_case->run_case; test_case++) {
			snprintf(name, sizeof(name), "%s: %s", suite->name, test_case->name);
			if (!strstr(name, wanted))
				continue;
			passed = run_passes(suite, test_case);
			failures += !passed;
			printf("%s %u %s\n", passed ? "ok" : "not ok", ++count, name);
		}
	}
	printf("1..%u\n", count);
	return failures ? EXIT_FAILURE : EXIT_SUCCESS;
}
