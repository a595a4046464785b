/* SPDX-License-Identifier: GPL-2.0 */
/* As much of KUnit as the driver's tests use. */
#ifndef VCO_NATIVE_KUNIT_TEST_H
#define VCO_NATIVE_KUNIT_TEST_H

#include <linux/list.h>
#include <linux/slab.h>

struct kunit {
	const char *name;
	void *priv;
};

struct kunit_case {
	void (*run_case)(struct kunit *test);
	const char *name;
};

struct kunit_suite {
	const char *name;
	int (*init)(struct kunit *test);
	void (*exit)(struct kunit *test);
	struct kunit_case *test_cases;
	struct list_head in_suites;
};

void kunit_register(struct kunit_suite *suite);

#define KUNIT_CASE(function)	{ .run_case = (function), .name = #function }
#define kunit_test_suite(suite)								\
	static __attribute__((__constructor__)) void kunit_register_##suite(void)	\
	{										\
		kunit_register(&(suite));						\
	}										\
	static_assert(true)

/* The memory is freed at the end of the case. */
void *kunit_kzalloc(struct kunit *test, size_t size, gfp_t flags);
#define kunit_kcalloc(test, count, size, flags)	kunit_kzalloc(test, size_mul(count, size), flags)

__printf(2, 3) void kunit_fail(struct kunit *test, const char *format, ...);
__noreturn void kunit_end_case(struct kunit *test);

#define KUNIT_FAIL(test, format, ...) \
	kunit_fail(test, "%s:%d: " format, __FILE__, __LINE__, ##__VA_ARGS__)

/* @passes and @show use the operands as _left and _right. */
#define __KUNIT_CHECK(test, fatal, left, right, passes, text, show, ...) do {		\
	const __auto_type _left = (left);						\
	const __auto_type _right = (right);						\
											\
	if (passes)									\
		break;									\
	show(test, text);								\
	kunit_fail(test, __VA_ARGS__);							\
	if (fatal)									\
		kunit_end_case(test);							\
} while (0)

#define __KUNIT_SHOW_NUMBERS(test, text)						\
	KUNIT_FAIL(test, "expected %s, but the values are %lld (%#llx) and %lld (%#llx)",	\
		   text, (s64)_left, (u64)_left, (s64)_right, (u64)_right)
#define __KUNIT_SHOW_POINTERS(test, text)						\
	KUNIT_FAIL(test, "expected %s, but the values are %p and %p", text,		\
		   (const void *)_left, (const void *)_right)
#define __KUNIT_SHOW_STRINGS(test, text)						\
	KUNIT_FAIL(test, "expected %s, but the values are \"%s\" and \"%s\"", text, _left, _right)

#define __KUNIT_NUMBERS(test, fatal, left, op, right, ...)				\
	__KUNIT_CHECK(test, fatal, left, right, _left op _right, #left " " #op " " #right,	\
		      __KUNIT_SHOW_NUMBERS, __VA_ARGS__)
#define __KUNIT_POINTERS(test, fatal, left, op, right)					\
	__KUNIT_CHECK(test, fatal, (const void *)(left), (const void *)(right), _left op _right, \
		      #left " " #op " " #right, __KUNIT_SHOW_POINTERS, "%s", "")
#define __KUNIT_STRINGS(test, fatal, left, right)					\
	__KUNIT_CHECK(test, fatal, (const char *)(left), (const char *)(right),		\
		      !strcmp(_left, _right), #left " == " #right, __KUNIT_SHOW_STRINGS, "%s", "")

#define KUNIT_EXPECT_EQ_MSG(test, a, b, ...)	__KUNIT_NUMBERS(test, false, a, ==, b, __VA_ARGS__)
#define KUNIT_EXPECT_NE_MSG(test, a, b, ...)	__KUNIT_NUMBERS(test, false, a, !=, b, __VA_ARGS__)
#define KUNIT_EXPECT_LT_MSG(test, a, b, ...)	__KUNIT_NUMBERS(test, false, a, <, b, __VA_ARGS__)
#define KUNIT_EXPECT_LE_MSG(test, a, b, ...)	__KUNIT_NUMBERS(test, false, a, <=, b, __VA_ARGS__)
#define KUNIT_EXPECT_GT_MSG(test, a, b, ...)	__KUNIT_NUMBERS(test, false, a, >, b, __VA_ARGS__)
#define KUNIT_EXPECT_GE_MSG(test, a, b, ...)	__KUNIT_NUMBERS(test, false, a, >=, b, __VA_ARGS__)
#define KUNIT_EXPECT_TRUE_MSG(test, a, ...)	KUNIT_EXPECT_EQ_MSG(test, !!(a), true, __VA_ARGS__)
#define KUNIT_EXPECT_FALSE_MSG(test, a, ...)	KUNIT_EXPECT_EQ_MSG(test, !!(a), false, __VA_ARGS__)
#define KUNIT_EXPECT_EQ(test, a, b)		KUNIT_EXPECT_EQ_MSG(test, a, b, "%s", "")
#define KUNIT_EXPECT_NE(test, a, b)		KUNIT_EXPECT_NE_MSG(test, a, b, "%s", "")
#define KUNIT_EXPECT_LT(test, a, b)		KUNIT_EXPECT_LT_MSG(test, a, b, "%s", "")
#define KUNIT_EXPECT_LE(test, a, b)		KUNIT_EXPECT_LE_MSG(test, a, b, "%s", "")
#define KUNIT_EXPECT_GT(test, a, b)		KUNIT_EXPECT_GT_MSG(test, a, b, "%s", "")
#define KUNIT_EXPECT_GE(test, a, b)		KUNIT_EXPECT_GE_MSG(test, a, b, "%s", "")
#define KUNIT_EXPECT_TRUE(test, a)		KUNIT_EXPECT_TRUE_MSG(test, a, "%s", "")
#define KUNIT_EXPECT_FALSE(test, a)		KUNIT_EXPECT_FALSE_MSG(test, a, "%s", "")
#define KUNIT_EXPECT_PTR_EQ(test, a, b)		__KUNIT_POINTERS(test, false, a, ==, b)
#define KUNIT_EXPECT_NULL(test, a)		__KUNIT_POINTERS(test, false, a, ==, NULL)
#define KUNIT_EXPECT_NOT_NULL(test, a)		__KUNIT_POINTERS(test, false, a, !=, NULL)
#define KUNIT_EXPECT_STREQ(test, a, b)		__KUNIT_STRINGS(test, false, a, b)

#define KUNIT_ASSERT_EQ_MSG(test, a, b, ...)	__KUNIT_NUMBERS(test, true, a, ==, b, __VA_ARGS__)
#define KUNIT_ASSERT_NE_MSG(test, a, b, ...)	__KUNIT_NUMBERS(test, true, a, !=, b, __VA_ARGS__)
#define KUNIT_ASSERT_LT_MSG(test, a, b, ...)	__KUNIT_NUMBERS(test, true, a, <, b, __VA_ARGS__)
#define KUNIT_ASSERT_LE_MSG(test, a, b, ...)	__KUNIT_NUMBERS(test, true, a, <=, b, __VA_ARGS__)
#define KUNIT_ASSERT_GT_MSG(test, a, b, ...)	__KUNIT_NUMBERS(test, true, a, >, b, __VA_ARGS__)
#define KUNIT_ASSERT_GE_MSG(test, a, b, ...)	__KUNIT_NUMBERS(test, true, a, >=, b, __VA_ARGS__)
#define KUNIT_ASSERT_TRUE_MSG(test, a, ...)	KUNIT_ASSERT_EQ_MSG(test, !!(a), true, __VA_ARGS__)
#define KUNIT_ASSERT_FALSE_MSG(test, a, ...)	KUNIT_ASSERT_EQ_MSG(test, !!(a), false, __VA_ARGS__)
#define KUNIT_ASSERT_EQ(test, a, b)		KUNIT_ASSERT_EQ_MSG(test, a, b, "%s", "")
#define KUNIT_ASSERT_NE(test, a, b)		KUNIT_ASSERT_NE_MSG(test, a, b, "%s", "")
#define KUNIT_ASSERT_LT(test, a, b)		KUNIT_ASSERT_LT_MSG(test, a, b, "%s", "")
#define KUNIT_ASSERT_LE(test, a, b)		KUNIT_ASSERT_LE_MSG(test, a, b, "%s", "")
#define KUNIT_ASSERT_GT(test, a, b)		KUNIT_ASSERT_GT_MSG(test, a, b, "%s", "")
#define KUNIT_ASSERT_GE(test, a, b)		KUNIT_ASSERT_GE_MSG(test, a, b, "%s", "")
#define KUNIT_ASSERT_TRUE(test, a)		KUNIT_ASSERT_TRUE_MSG(test, a, "%s", "")
#define KUNIT_ASSERT_FALSE(test, a)		KUNIT_ASSERT_FALSE_MSG(test, a, "%s", "")
#define KUNIT_ASSERT_PTR_EQ(test, a, b)		__KUNIT_POINTERS(test, true, a, ==, b)
#define KUNIT_ASSERT_NULL(test, a)		__KUNIT_POINTERS(test, true, a, ==, NULL)
#define KUNIT_ASSERT_NOT_NULL(test, a)		__KUNIT_POINTERS(test, true, a, !=, NULL)
#define KUNIT_ASSERT_STREQ(test, a, b)		__KUNIT_STRINGS(test, true, a, b)

#endif
