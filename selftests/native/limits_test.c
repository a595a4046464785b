// SPDX-License-Identifier: GPL-2.0
/* Limits that take more clients than a test could start as processes. They are from command.rst. */

#include <kunit/test.h>
#include <linux/string.h>
#include <stdio.h>

#include "../../tools/host/host.h"

#define BUS		"can0"
#define WAITS_ON_NODE	64
#define WAITS_ON_BUS	1024
#define NODES		(WAITS_ON_BUS / WAITS_ON_NODE + 1)

static struct vcanopen_request request;

/* @node is negative for none. */
static int ask(struct vco_client *client, u32 operation, const char *bus, int node,
	       const char *text)
{
	static char answer[VCANOPEN_HISTORY_SIZE];

	request = (struct vcanopen_request){
		.version = VCANOPEN_VERSION, .operation = operation,
		.text = (uintptr_t)text, .text_size = strlen(text),
	};
	strscpy(request.bus, bus, sizeof(request.bus));
	if (node >= 0)
		snprintf(request.node, sizeof(request.node), "n%d", node);
	if (operation == VCANOPEN_GET_HISTORY) {
		request.index = 0x1000;
		request.data = (uintptr_t)answer;
		request.data_size = sizeof(answer);
	}
	return host_request(client, &request);
}

static void a_bus_has_a_limit_on_watchers(struct kunit *test)
{
	struct vco_client *own = host_open(), *watchers[WAITS_ON_BUS];
	int i;

	KUNIT_ASSERT_EQ(test, ask(own, VCANOPEN_NEW_BUS, "", -1, BUS), 0);
	for (i = 0; i < NODES; i++)
		KUNIT_ASSERT_EQ(test, ask(own, VCANOPEN_STAGE, "", i, "8412"), 0);
	KUNIT_ASSERT_EQ(test, ask(own, VCANOPEN_COMMIT, BUS, -1, ""), 0);
	for (i = 0; i < WAITS_ON_BUS; i++) {
		watchers[i] = host_open();
		KUNIT_EXPECT_EQ(test, ask(watchers[i], VCANOPEN_GET_HISTORY, BUS, i % NODES, ""),
				0);
	}

	KUNIT_EXPECT_EQ(test, ask(own, VCANOPEN_GET_HISTORY, BUS, 0, ""), -ENOSPC);
	KUNIT_EXPECT_STREQ(test, request.error, "a bus can have 1024 watchers at most");
	host_close(watchers[0]);
	watchers[0] = host_open();
	KUNIT_EXPECT_EQ(test, ask(watchers[0], VCANOPEN_GET_HISTORY, BUS, 0, ""), 0);

	for (i = 0; i < WAITS_ON_BUS; i++)
		host_close(watchers[i]);
	host_close(own);
	host_remove_buses();
}

static struct kunit_case limits_cases[] = {
	KUNIT_CASE(a_bus_has_a_limit_on_watchers),
	{}
};

static struct kunit_suite limits_suite = { .name = "limits", .test_cases = limits_cases };

kunit_test_suite(limits_suite);
