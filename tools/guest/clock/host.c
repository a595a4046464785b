// SPDX-License-Identifier: GPL-2.0
/*
 * Waits for the host that take no time, and let no other task run meanwhile:
 * 9p transports for its files, and a stand-in for poll() on the streams.
 */

#include <linux/file.h>
#include <linux/irqflags.h>
#include <linux/module.h>
#include <linux/poll.h>
#include <net/9p/9p.h>
#include <net/9p/client.h>
#include <net/9p/transport.h>

#include "../share/protocol.h"
#include "clock.h"

struct at_once {
	struct p9_trans_module transport, *plain;
};

static struct at_once root, share;

/* Only an interrupt can change @value meanwhile. */
static void halt_until(const int *value, int least)
{
	local_irq_disable();
	preempt_disable();
	while (READ_ONCE(*value) < least) {
		safe_halt();
		local_irq_disable();
	}
	local_irq_enable();
	preempt_enable();
}

static int request_and_wait(struct p9_client *client, struct p9_req_t *request)
{
	struct at_once *at_once = container_of(client->trans_mod, struct at_once, transport);
	int err = at_once->plain->request(client, request);

	if (!err)
		halt_until(&request->status, REQ_STATUS_RCVD);
	return err;
}

static bool await_once(struct file *file, __poll_t events)
{
	struct poll_wqueues waits;
	bool ready;

	poll_initwait(&waits);
	ready = vfs_poll(file, &waits.pt) & (events | EPOLLHUP | EPOLLERR);
	if (!ready)
		halt_until(&waits.triggered, true);
	poll_freewait(&waits);
	return ready;
}

/* Takes a descriptor of the writer's, and "r" or "w". */
static int await(const char *text, const struct kernel_param *parameter)
{
	struct file *file;
	unsigned int fd;
	char direction;

	if (sscanf(text, "%u%c", &fd, &direction) != 2)
		return -EINVAL;
	file = fget(fd);
	if (!file)
		return -EBADF;
	while (!await_once(file, direction == 'w' ? EPOLLOUT : EPOLLIN))
		;
	fput(file);
	return 0;
}

module_param_call(await, await, NULL, NULL, 0200);
MODULE_PARM_DESC(await, "Stops the guest until a descriptor is ready");

static int __init wrap(struct at_once *at_once, char *plain, char *name)
{
	at_once->plain = v9fs_get_trans_by_name(plain);
	if (!at_once->plain)
		return -ENODEV;

	at_once->transport = *at_once->plain;
	at_once->transport.name = name;
	at_once->transport.def = false;
	at_once->transport.request = request_and_wait;
	at_once->transport.zc_request = NULL;
	v9fs_register_trans(&at_once->transport);
	return 0;
}

int __init vco_clock_host_init(void)
{
	return wrap(&root, "virtio", "virtio-at-once") ?:
	       wrap(&share, SHARE_TRANSPORT, SHARE_TRANSPORT "-at-once");
}
