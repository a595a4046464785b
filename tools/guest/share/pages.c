// SPDX-License-Identifier: GPL-2.0
/* Wraps 9p's reading of pages: netfs would make up zeros for all that it has not seen written. */

#include "compat.h"

static const struct netfs_request_ops *plain_pages;
static struct netfs_request_ops page_ops;

static int share_init_request(struct netfs_io_request *request, struct file *file)
{
	vco_forget_zero_point(request->inode);
	return plain_pages->init_request(request, file);
}

/* Calls must not overlap. */
void vco_share_adopt_pages(struct inode *inode)
{
	if (!plain_pages) {
		plain_pages = netfs_inode(inode)->ops;
		page_ops = *plain_pages;
		page_ops.init_request = share_init_request;
	}
	netfs_inode(inode)->ops = &page_ops;
}
