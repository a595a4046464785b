// SPDX-License-Identifier: GPL-2.0
/* /dev/vcanopen, which passes the command's requests to the simulator. */

#include <linux/fs.h>
#include <linux/miscdevice.h>
#include <linux/module.h>
#include <linux/poll.h>
#include <linux/slab.h>
#include <linux/string.h>
#include <linux/uaccess.h>

#include "core/simulator.h"
#include "host.h"

struct control_file {
	struct vco_client *client;
	struct vco_watcher watcher;
	wait_queue_head_t readers;
};

static long control_ioctl(struct file *file, unsigned int command, unsigned long argument)
{
	struct control_file *control = file->private_data;
	void __user *user = (void __user *)argument;
	struct vcanopen_request *request;
	int err;

	if (command != VCANOPEN_REQUEST)
		return -ENOTTY;
	request = memdup_user(user, sizeof(*request));
	if (IS_ERR(request))
		return PTR_ERR(request);

	err = vco_client_request(control->client, request);
	if (copy_to_user(user, request, sizeof(*request)))
		err = -EFAULT;
	kfree(request);
	return err;
}

static __poll_t control_poll(struct file *file, poll_table *table)
{
	struct control_file *control = file->private_data;

	poll_wait(file, &control->readers, table);
	return vco_client_has_news(control->client) ? EPOLLIN | EPOLLRDNORM : 0;
}

static void control_wake(struct vco_watcher *watcher)
{
	wake_up_interruptible(&container_of(watcher, struct control_file, watcher)->readers);
}

static int control_open(struct inode *inode, struct file *file)
{
	struct control_file *control = kzalloc(sizeof(*control), GFP_KERNEL_ACCOUNT);

	if (!control)
		return -ENOMEM;
	control->client = vco_client_open();
	if (!control->client) {
		kfree(control);
		return -ENOMEM;
	}

	control->watcher.changed = control_wake;
	init_waitqueue_head(&control->readers);
	vco_client_watch(control->client, &control->watcher);
	file->private_data = control;
	return nonseekable_open(inode, file);
}

static int control_release(struct inode *inode, struct file *file)
{
	struct control_file *control = file->private_data;

	vco_client_close(control->client);
	kfree(control);
	return 0;
}

static const struct file_operations control_fops = {
	.owner = THIS_MODULE,
	.open = control_open,
	.release = control_release,
	.poll = control_poll,
	.unlocked_ioctl = control_ioctl,
	.compat_ioctl = compat_ptr_ioctl,
};

/* Anyone may read, as in sysfs. Each request that changes something checks its caller. */
static struct miscdevice control_device = {
	.minor = MISC_DYNAMIC_MINOR,
	.name = KBUILD_MODNAME,
	.fops = &control_fops,
	.mode = 0666,
};

int vco_control_register(void)
{
	return misc_register(&control_device);
}

void vco_control_unregister(void)
{
	misc_deregister(&control_device);
}
