/* SPDX-License-Identifier: GPL-2.0 */
/* What differs between the guests' kernels. */
#ifndef VCO_SHARE_COMPAT_H
#define VCO_SHARE_COMPAT_H

#include <linux/fs.h>
#include <linux/version.h>
#include <linux/virtio_config.h>
#include <net/9p/9p.h>
#include <net/9p/client.h>

struct fs_context;

#define VCO_KERNEL_BEFORE(major, minor)	(KERNEL_VERSION(major, minor, 0) > LINUX_VERSION_CODE)

#if VCO_KERNEL_BEFORE(6, 14)
#define VCO_REVALIDATE_PARENT
#else
#define VCO_REVALIDATE_PARENT	struct inode *parent, const struct qstr *name,
#endif

static inline void vco_set_d_op(struct super_block *sb, const struct dentry_operations *ops)
{
#if VCO_KERNEL_BEFORE(6, 17)
	sb->s_d_op = ops;
#else
	set_default_d_op(sb, ops);
	sb->s_d_flags &= ~DCACHE_DONTCACHE;
#endif
}

/* Only the netfs of Linux 6.8 and later has a zero point. */
#if VCO_KERNEL_BEFORE(6, 8)
static inline void vco_share_adopt_pages(struct inode *inode)
{
}
#else
#include <linux/netfs.h>

static inline void vco_forget_zero_point(struct inode *inode)
{
	spin_lock(&inode->i_lock);
#ifdef VCO_HAS_ZERO_POINT_SETTER
	netfs_write_zero_point(inode, LLONG_MAX);
#else
	netfs_inode(inode)->zero_point = LLONG_MAX;
#endif
	spin_unlock(&inode->i_lock);
}

void vco_share_adopt_pages(struct inode *inode);
#endif

/* Linux 5.10 looks for root's fid among those of the name, and not of the open files. */
static inline void vco_give_name_to_root(struct dentry *dentry)
{
#if VCO_KERNEL_BEFORE(5, 11)
	struct p9_fid *fid;

	spin_lock(&dentry->d_lock);
	hlist_for_each_entry(fid, (struct hlist_head *)&dentry->d_fsdata, dlist)
		fid->uid = GLOBAL_ROOT_UID;
	spin_unlock(&dentry->d_lock);
#endif
}

#if VCO_KERNEL_BEFORE(5, 14)
#define device_driver_attach(driver, device)	((void)(device), driver_attach(driver))
#endif

#define VCO_QUEUES	6

/* Only the queue numbered @heard has a callback. */
static inline int vco_find_queues(struct virtio_device *device, struct virtqueue **queues,
				  int heard, void (*callback)(struct virtqueue *))
{
#if VCO_KERNEL_BEFORE(6, 11)
	const char *const names[] = { [0 ... VCO_QUEUES - 1] = KBUILD_MODNAME };
	vq_callback_t *callbacks[VCO_QUEUES] = {};

	callbacks[heard] = callback;
	return virtio_find_vqs(device, VCO_QUEUES, queues, callbacks, names, NULL);
#else
	struct virtqueue_info wanted[] = { [0 ... VCO_QUEUES - 1] = { KBUILD_MODNAME } };

	wanted[heard].callback = callback;
	return virtio_find_vqs(device, VCO_QUEUES, queues, wanted, NULL);
#endif
}

#endif
