// SPDX-License-Identifier: GPL-2.0
/* Messages, and the end of a program that has broken a rule. */

#include <linux/ktime.h>
#include <linux/printk.h>

/* The kernel's defaults. */
#define RATELIMIT_INTERVAL	(5LL * NSEC_PER_SEC)
#define RATELIMIT_BURST		10

void kernel_log(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vfprintf(stderr, format, args);
	va_end(args);
}

bool __ratelimit(struct ratelimit_state *state)
{
	ktime_t now = ktime_get();

	if (!state->printed || now - state->begin > RATELIMIT_INTERVAL)
		*state = (struct ratelimit_state){ .begin = now };
	if (state->printed == RATELIMIT_BURST)
		return false;
	state->printed++;
	return true;
}

void kernel_bug(const char *format, ...)
{
	va_list args;

	fputs(KBUILD_MODNAME ": internal error: ", stderr);
	va_start(args, format);
	vfprintf(stderr, format, args);
	va_end(args);
	fputc('\n', stderr);
	abort();
}
