/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel's log is standard error. */
#ifndef VCO_HOST_LINUX_PRINTK_H
#define VCO_HOST_LINUX_PRINTK_H

#include <linux/types.h>

#ifndef KBUILD_MODNAME
#define KBUILD_MODNAME	"vcanopen"
#endif

#ifndef pr_fmt
#define pr_fmt(format)	format
#endif

struct ratelimit_state {
	ktime_t begin;
	unsigned int printed;
};

__printf(1, 2) void kernel_log(const char *format, ...);
bool __ratelimit(struct ratelimit_state *state);

#define pr_err(format, ...)	kernel_log(pr_fmt(format), ##__VA_ARGS__)
#define pr_warn			pr_err
#define pr_info			pr_err

#define pr_warn_ratelimited(...) ({					\
	static struct ratelimit_state _state;				\
	if (__ratelimit(&_state))					\
		pr_warn(__VA_ARGS__);					\
})

#endif
