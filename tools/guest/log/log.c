// SPDX-License-Identifier: GPL-2.0
/*
 * Puts the frames of the guest's first network namespace into the host's memory, for --log.
 *
 * A socket would cost the emulated CPU as much for each frame as the bus itself does. And this
 * way no program has to wake, so the log outlasts a crash and cannot show in virtual time.
 */

#include <linux/can/core.h>
#include <linux/io.h>
#include <linux/module.h>
#include <linux/pci.h>

#include "protocol.h"

/* QEMU's ivshmem-plain. */
#define DEVICE_ID	0x1110
#define MEMORY_BAR	2

/* What /proc/net/can shows of a receiver: a name, or its socket's inode number, if any.  */
#ifdef VCO_HAS_RECEIVER_IDENT
#define RECEIVER_ID	KBUILD_MODNAME
#else
#define RECEIVER_ID	0
#endif

static_assert(sizeof(struct log_ring) <= LOG_MEMORY_SIZE);

static struct log_ring *ring;
/* Guards the ring's writing end, and what follows. */
static DEFINE_SPINLOCK(lock);
static bool stopped;

static void log_add(const struct sk_buff *skb, ktime_t time)
{
	u32 head = ring->head % LOG_ENTRIES, next = (head + 1) % LOG_ENTRIES;
	struct log_entry *entry = &ring->entries[head];

	while (next == READ_ONCE(ring->tail)) {
		if (!ring->waits) {
			ring->dropped += ring->dropped < U32_MAX;
			return;
		}
		cpu_relax();
	}
	entry->time = time;
	entry->frame = *(struct can_frame *)skb->data;
	memcpy(entry->interface, skb->dev->name, sizeof(entry->interface));
	/* The host reads the head first. */
	virt_store_release(&ring->head, next);
}

static void log_receive(struct sk_buff *skb, void *unused)
{
	if (skb->len != CAN_MTU || skb->protocol != htons(ETH_P_CAN))
		return;
	spin_lock(&lock);
	/* Our interfaces give the time on the wire; others have no such stamp. */
	if (!stopped)
		log_add(skb, skb_hwtstamps(skb)->hwtstamp ?: ktime_get_real());
	spin_unlock(&lock);
}

static int log_listen(canid_t mask)
{
	return can_rx_register(&init_net, NULL, 0, mask, log_receive, NULL, RECEIVER_ID, NULL);
}

static int log_stop(const char *text, const struct kernel_param *parameter)
{
	spin_lock_bh(&lock);
	stopped = true;
	spin_unlock_bh(&lock);
	return 0;
}

module_param_call(stop, log_stop, NULL, NULL, 0200);
MODULE_PARM_DESC(stop, "Ends the log");

/* There is no way back, and so no exit. Whoever loads it ends the guest if it fails. */
static int __init vco_log_init(void)
{
	struct pci_dev *device;

	/* A restored guest has booted without it. */
	pci_lock_rescan_remove();
	pci_rescan_bus(pci_find_next_bus(NULL));
	pci_unlock_rescan_remove();
	device = pci_get_device(PCI_VENDOR_ID_REDHAT_QUMRANET, DEVICE_ID, NULL);
	if (!device || pci_resource_len(device, MEMORY_BAR) != LOG_MEMORY_SIZE ||
	    pci_enable_device_mem(device))
		return -ENODEV;
	ring = memremap(pci_resource_start(device, MEMORY_BAR), LOG_MEMORY_SIZE, MEMREMAP_WB);
	if (!ring)
		return -ENOMEM;
	return log_listen(0) ?: log_listen(CAN_ERR_FLAG | CAN_ERR_MASK);
}
module_init(vco_log_init);

MODULE_DESCRIPTION("Frame log for the guest of \"vcanopen run\"");
MODULE_LICENSE("GPL");
