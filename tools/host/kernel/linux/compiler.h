/* SPDX-License-Identifier: GPL-2.0 */
/* Attributes and annotations, which every file of the kernel has without asking. */
#ifndef VCO_HOST_LINUX_COMPILER_H
#define VCO_HOST_LINUX_COMPILER_H

#define __aligned(size)			__attribute__((__aligned__(size)))
#define __always_unused			__attribute__((__unused__))
#define __maybe_unused			__attribute__((__unused__))
#define __must_check			__attribute__((__warn_unused_result__))
#define __noreturn			__attribute__((__noreturn__))
#define __packed			__attribute__((__packed__))
#define __printf(format_at, first_at)	__attribute__((__format__(printf, format_at, first_at)))
#define fallthrough			__attribute__((__fallthrough__))

/* Only sparse reads these. */
#define __acquires(...)
#define __releases(...)
#define __must_hold(...)
#define __force

#define likely(condition)		__builtin_expect(!!(condition), 1)
#define unlikely(condition)		__builtin_expect(!!(condition), 0)

/* There is no other thread to race with. */
#define READ_ONCE(variable)		(variable)
#define WRITE_ONCE(variable, value)	((void)((variable) = (value)))

#define __quote(...)			#__VA_ARGS__
#define __stringify(...)		__quote(__VA_ARGS__)

#endif
