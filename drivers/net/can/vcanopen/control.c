// SPDX-License-Identifier: GPL-2.0
/* /dev/vcanopen, which passes the command's requests to the simulator. */

#include <linux/fs.h>
#include <linux/miscdevice.h>
#include <linux/module.h>
#include <linux/slab.h>
#include <linux/string.h>
#include <linux/uaccess.h>

#include "core/simulator.h"
#include "host.h"

static long control_ioctl(struct file *file, unsigned int command, unsigned long argument)
{
	void __user *user = (void __user *)argument;
	struct vcanopen_request *request;
	int err;

	if (command != VCANOPEN_REQUEST)
		return -ENOTTY;
	request = memdup_user(user, sizeof(*request));
	if (IS_ERR(request))
		return PTR_ERR(request);

	err = vco_client_request(file->private_data, request);
	if (copy_to_user(user, request, sizeof(*request)))
		err = -EFAULT;
	kfree(request);
	return err;
}

static int control_open(struct inode *inode, struct file *file)
{
	file->private_data = vco_client_open();
	return file->private_data ? nonseekable_open(inode, file) : -ENOMEM;
}

static int control_release(struct inode *inode, struct file *file)
{
	vco_client_close(file->private_data);
	return 0;
}

static const struct file_operations control_fops = {
	.owner = THIS_MODULE,
	.open = control_open,
	.release = control_release,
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
