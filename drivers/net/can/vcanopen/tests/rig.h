/* SPDX-License-Identifier: GPL-2.0 */
/* One device with no bus behind it, whose frames and clock a test handles. */
#ifndef VCO_TESTS_RIG_H
#define VCO_TESTS_RIG_H

#include <kunit/test.h>

#include "../core/canopen/services.h"

#define RIG_FRAMES		128	/* a whole block */
#define RIG_FIELDS		64
#define RIG_DOMAIN_SIZE		900	/* past the 889 bytes of a whole block */
#define RIG_FRAME_TEXT_SIZE	sizeof("12345678#1122334455667788 ")

/* The device is node 5, and has booted. test->priv points here. */
struct rig {
	struct vco_device dev;
	struct vco_timer_queue timer_queue;
	struct vco_router router;
	struct can_frame frames[RIG_FRAMES];
	unsigned int sent, seen;
	struct vco_error errors[2];
};

int rig_init_with(struct kunit *test, int (*describe)(struct vco_od *od));
int rig_init(struct kunit *test);
void rig_exit(struct kunit *test);

static inline struct vco_device *rig_device(struct kunit *test)
{
	return &((struct rig *)test->priv)->dev;
}

/* Frames are written as for cansend. */
void rig_send(struct kunit *test, const char *frame);
void rig_wait_us(struct kunit *test, u32 microseconds);
const char *rig_sent(struct kunit *test);

/* The frames sent since the last look, with spaces between them. */
#define EXPECT_SENT(frames)	KUNIT_EXPECT_STREQ(test, rig_sent(test), frames)
#define EXCHANGE(frame, answers) do { rig_send(test, frame); EXPECT_SENT(answers); } while (0)

/* Nothing is sent for @ms, and then exactly these frames. */
#define EXPECT_AFTER_MS(ms, frames)				\
	do {							\
		rig_wait_us(test, (ms) * USEC_PER_MSEC - 1);	\
		EXPECT_SENT("");				\
		rig_wait_us(test, 1);				\
		EXPECT_SENT(frames);				\
	} while (0)

/* An SDO download of the entry's own width, and its abort code or 0. */
u32 rig_write(struct kunit *test, u16 index, u8 sub, u32 value);
u64 rig_value(struct kunit *test, u16 index, u8 sub);

#define EXPECT_WRITE(index, sub, value, abort) \
	KUNIT_EXPECT_EQ(test, rig_write(test, index, sub, value), (u32)(abort))
#define WRITE_OK(index, sub, value)	EXPECT_WRITE(index, sub, value, 0)
#define EXPECT_VALUE(index, sub, value)	KUNIT_EXPECT_EQ(test, rig_value(test, index, sub), value)

struct can_frame rig_parse(struct kunit *test, const char *text);

#define RIG_SUITE(service)						\
	static struct kunit_suite service##_suite = {			\
		.name = "vcanopen-" #service,				\
		.init = rig_init, .exit = rig_exit,			\
		.test_cases = service##_cases,				\
	};								\
	kunit_test_suite(service##_suite)

#endif
