// SPDX-License-Identifier: GPL-2.0
/* A 9p transport on which the host's files take no time, and let no other task run meanwhile. */

#include <linux/irqflags.h>
#include <linux/module.h>
#include <net/9p/9p.h>
#include <net/9p/client.h>
#include <net/9p/transport.h>

#include "clock.h"

static struct p9_trans_module *virtio, at_once;

static int request_and_wait(struct p9_client *client, struct p9_req_t *request)
{
	int err = virtio->request(client, request);

	local_irq_disable();
	preempt_disable();
	while (!err && READ_ONCE(request->status) < REQ_STATUS_RCVD) {
		safe_halt();
		local_irq_disable();
	}
	local_irq_enable();
	preempt_enable();
	return err;
}

int __init vco_clock_files_init(void)
{
	virtio = v9fs_get_trans_by_name("virtio");
	if (!virtio)
		return -ENODEV;

	at_once = *virtio;
	at_once.name = "at-once";
	at_once.def = false;
	at_once.request = request_and_wait;
	at_once.zc_request = NULL;
	v9fs_register_trans(&at_once);
	return 0;
}
