// SPDX-License-Identifier: GPL-2.0
/*
 * Wraps 9p's operations on files, and writes in its place.
 *
 * 9p appends at the size that it saw last, which overwrites what the host or
 * another guest has added since. And in Linux 6.12, a write that fills the disk
 * halfway through is reported as whole.
 */

#include <linux/mutex.h>
#include <linux/pagemap.h>
#include <net/9p/9p.h>
#include <net/9p/client.h>

#include "compat.h"
#include "share.h"

static const struct inode_operations *plain_folder;
static const struct file_operations *plain_file;
static struct inode_operations folder_ops;
static struct file_operations file_ops;

/* The transport takes one request at a time anyway. */
static DEFINE_MUTEX(writer_lock);
static struct task_struct *writer;
static bool appends;

/* For the request that this task is sending. */
enum vco_write_kind vco_share_write_kind(void)
{
	if (READ_ONCE(writer) != current)
		return VCO_WRITE_MAPPED;
	return appends ? VCO_WRITE_AT_END : VCO_WRITE_AT_OFFSET;
}

/* Returns how much the host has taken. */
static ssize_t share_write(struct kiocb *iocb, struct iov_iter *from)
{
	struct inode *inode = file_inode(iocb->ki_filp);
	struct p9_fid *fid = iocb->ki_filp->private_data;
	loff_t start = iocb->ki_pos;
	int done, err;

	mutex_lock(&writer_lock);
	appends = iocb->ki_flags & IOCB_APPEND;
	WRITE_ONCE(writer, current);
	done = p9_client_write(fid, start, from, &err);
	WRITE_ONCE(writer, NULL);
	mutex_unlock(&writer_lock);
	if (done <= 0)
		return err;

	iocb->ki_pos += done;
	spin_lock(&inode->i_lock);
	if (iocb->ki_pos > i_size_read(inode))
		i_size_write(inode, iocb->ki_pos);
	spin_unlock(&inode->i_lock);
	invalidate_inode_pages2_range(inode->i_mapping, start >> PAGE_SHIFT,
				      (iocb->ki_pos - 1) >> PAGE_SHIFT);
	return done;
}

static ssize_t share_write_iter(struct kiocb *iocb, struct iov_iter *from)
{
	struct file *file = iocb->ki_filp;
	ssize_t done;

	inode_lock(file_inode(file));
	done = generic_write_checks(iocb, from);
	/* The pages of a mapping go first, or else they would land on top of this. */
	if (done > 0)
		done = file_remove_privs(file) ?: filemap_write_and_wait(file->f_mapping) ?:
		       share_write(iocb, from);
	inode_unlock(file_inode(file));
	return done > 0 ? generic_write_sync(iocb, done) : done;
}

/* The size that 9p saw last would put the next write on top of what others have added. */
static loff_t share_llseek(struct file *file, loff_t offset, int whence)
{
	struct kstat status;
	int err = 0;

	if (whence != SEEK_SET && whence != SEEK_CUR)
		err = vfs_getattr(&file->f_path, &status, STATX_SIZE, AT_STATX_SYNC_AS_STAT);
	return err ?: plain_file->llseek(file, offset, whence);
}

static void share_adopt_file(struct file *file)
{
	struct p9_fid *fid = file->private_data;

	file->f_op = &file_ops;
	/* For a file that has no name any more, Linux 6.1 looks for a fid of root's. */
	fid->uid = GLOBAL_ROOT_UID;
	vco_give_name_to_root(file_dentry(file));
}

static int share_open(struct inode *inode, struct file *file)
{
	int err = plain_file->open(inode, file);

	if (!err)
		share_adopt_file(file);
	return err;
}

static struct dentry *share_lookup(struct inode *folder, struct dentry *dentry, unsigned int flags)
{
	struct dentry *found = plain_folder->lookup(folder, dentry, flags);

	if (!IS_ERR(found))
		vco_share_adopt_inode(d_inode(found ?: dentry));
	return found;
}

static int share_atomic_open(struct inode *folder, struct dentry *dentry, struct file *file,
			     unsigned int flags, umode_t mode)
{
	int err = plain_folder->atomic_open(folder, dentry, file, flags, mode);

	if (err)
		return err;
	vco_share_adopt_inode(d_inode(file->f_path.dentry ?: dentry));
	if (file->f_mode & FMODE_OPENED && S_ISREG(file_inode(file)->i_mode))
		share_adopt_file(file);
	return 0;
}

/* A FIFO that is still open has no fid left, by which the host could be asked about it. */
static int share_unlink(struct inode *folder, struct dentry *dentry)
{
	static const struct inode_operations in_memory;
	int err = plain_folder->unlink(folder, dentry);
	struct inode *inode = d_inode(dentry);

	if (!err && special_file(inode->i_mode)) {
		inode->i_op = &in_memory;
		clear_nlink(inode);
	}
	return err;
}

/* Before @inode, which may be NULL, is opened or searched. */
void vco_share_adopt_inode(struct inode *inode)
{
	static DEFINE_SPINLOCK(copy_lock);

	if (!inode)
		return;

	spin_lock(&copy_lock);
	if (S_ISDIR(inode->i_mode)) {
		if (!plain_folder) {
			plain_folder = inode->i_op;
			folder_ops = *plain_folder;
			folder_ops.lookup = share_lookup;
			folder_ops.atomic_open = share_atomic_open;
			folder_ops.unlink = share_unlink;
		}
		inode->i_op = &folder_ops;
	} else if (S_ISREG(inode->i_mode)) {
		if (!plain_file) {
			plain_file = inode->i_fop;
			file_ops = *plain_file;
			file_ops.open = share_open;
			file_ops.llseek = share_llseek;
			file_ops.write_iter = share_write_iter;
		}
		vco_share_adopt_pages(inode);
		inode->i_fop = &file_ops;
	}
	spin_unlock(&copy_lock);
}
