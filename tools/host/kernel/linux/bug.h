/* SPDX-License-Identifier: GPL-2.0 */
/* A broken rule ends the program, even where the kernel would only warn. */
#ifndef VCO_HOST_LINUX_BUG_H
#define VCO_HOST_LINUX_BUG_H

#include <linux/types.h>

__noreturn __printf(1, 2) void kernel_bug(const char *format, ...);

#define __bug_if(condition, text) ({					\
	if (unlikely(condition))					\
		kernel_bug("%s in %s()", text, __func__);		\
	false;								\
})

#define WARN_ON(condition)	__bug_if(condition, "WARN_ON(" #condition ")")
#define WARN_ON_ONCE(condition)	__bug_if(condition, "WARN_ON_ONCE(" #condition ")")

#endif
