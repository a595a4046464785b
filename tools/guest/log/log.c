// SPDX-License-Identifier: GPL-2.0
/*
 * Collects the frames of the guest's first network namespace for --log.
 *
 * A socket would cost the emulated CPU as much for each frame as the bus itself does.
 */

#include <linux/can/core.h>
#include <linux/kfifo.h>
#include <linux/miscdevice.h>
#include <linux/module.h>
#include <linux/poll.h>
#include <linux/vmalloc.h>

#include "protocol.h"

#define ENTRIES		BIT(17)
/* With fewer, the reader sleeps on until the host asks. */
#define WAKE_ENTRIES	2048

static DECLARE_KFIFO_PTR(entries, struct log_entry);
static DECLARE_WAIT_QUEUE_HEAD(reader);
/* Guards the writing end and what follows. */
static DEFINE_SPINLOCK(lock);
static unsigned int dropped;
static bool stopped;

static void log_receive(struct sk_buff *skb, void *unused)
{
	struct log_entry entry;

	if (skb->len != CAN_MTU || skb->protocol != htons(ETH_P_CAN))
		return;
	/* Our interfaces give the time on the wire; others have no such stamp. */
	entry.time = skb_hwtstamps(skb)->hwtstamp ?: ktime_get_real();
	entry.frame = *(struct can_frame *)skb->data;
	memcpy(entry.interface, skb->dev->name, sizeof(entry.interface));

	spin_lock(&lock);
	if (!stopped && !kfifo_put(&entries, entry))
		dropped += dropped < INT_MAX;
	if (kfifo_len(&entries) == WAKE_ENTRIES)
		wake_up(&reader);
	spin_unlock(&lock);
}

static int log_listen(canid_t mask)
{
	return can_rx_register(&init_net, NULL, 0, mask, log_receive, NULL, KBUILD_MODNAME, NULL);
}

/* Nothing is undone: init is the only reader, and ends the guest if this fails. */
static int log_open(struct inode *inode, struct file *file)
{
	void *buffer;

	if (task_pid_nr(current) != 1 || kfifo_initialized(&entries))
		return -EBUSY;
	buffer = vmalloc(ENTRIES * sizeof(struct log_entry));
	if (!buffer)
		return -ENOMEM;
	return kfifo_init(&entries, buffer, ENTRIES * sizeof(struct log_entry)) ?:
	       log_listen(0) ?: log_listen(CAN_ERR_FLAG | CAN_ERR_MASK);
}

static ssize_t log_read(struct file *file, char __user *buffer, size_t size, loff_t *position)
{
	unsigned int copied;

	return kfifo_to_user(&entries, buffer, size, &copied) ?: (ssize_t)copied;
}

static __poll_t log_poll(struct file *file, poll_table *waits)
{
	poll_wait(file, &reader, waits);
	return kfifo_len(&entries) >= WAKE_ENTRIES ? EPOLLIN : 0;
}

static long log_ioctl(struct file *file, unsigned int request, unsigned long argument)
{
	if (request != LOG_STOP)
		return -ENOTTY;
	spin_lock_bh(&lock);
	stopped = true;
	spin_unlock_bh(&lock);
	return dropped;
}

static const struct file_operations log_operations = {
	.owner = THIS_MODULE,
	.open = log_open,
	.read = log_read,
	.poll = log_poll,
	.unlocked_ioctl = log_ioctl,
};

static struct miscdevice log_device = {
	.minor = MISC_DYNAMIC_MINOR,
	.name = LOG_DEVICE,
	.fops = &log_operations,
};

/* There is no way back, and so no exit. */
static int __init vco_log_init(void)
{
	return misc_register(&log_device);
}
module_init(vco_log_init);

MODULE_DESCRIPTION("Frame log for the guest of \"vcanopen run\"");
MODULE_LICENSE("GPL");
