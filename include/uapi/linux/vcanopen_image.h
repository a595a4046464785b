/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * A dictionary as one block of memory: a header, the entries, then a pool of
 * texts and bytes. It is private to the module and the vcanopen command.
 */
#ifndef _UAPI_LINUX_VCANOPEN_IMAGE_H
#define _UAPI_LINUX_VCANOPEN_IMAGE_H

#include <linux/const.h>
#include <linux/types.h>

#define VCANOPEN_IMAGE_MAX	(64 << 20)	/* bytes */
#define VCANOPEN_LABEL_MAX	255		/* bytes in a name */

/* Data types, by their index in CiA 301. */
enum vcanopen_type {
	VCO_BOOL		= 0x01,
	VCO_I8			= 0x02,
	VCO_I16			= 0x03,
	VCO_I32			= 0x04,
	VCO_U8			= 0x05,
	VCO_U16			= 0x06,
	VCO_U32			= 0x07,
	VCO_REAL32		= 0x08,
	VCO_STRING		= 0x09,
	VCO_OCTETS		= 0x0a,
	VCO_UNICODE		= 0x0b,
	VCO_TIME_OF_DAY		= 0x0c,
	VCO_TIME_DIFFERENCE	= 0x0d,
	VCO_DOMAIN		= 0x0f,
	VCO_I24			= 0x10,
	VCO_REAL64		= 0x11,
	VCO_I40			= 0x12,
	VCO_I48			= 0x13,
	VCO_I56			= 0x14,
	VCO_I64			= 0x15,
	VCO_U24			= 0x16,
	VCO_U40			= 0x18,
	VCO_U48			= 0x19,
	VCO_U56			= 0x1a,
	VCO_U64			= 0x1b,
	VCO_TYPES
};

/* Flags of an entry. */
#define VCO_READABLE		_BITUL(0)
#define VCO_WRITABLE		_BITUL(1)
#define VCO_RW			(VCO_READABLE | VCO_WRITABLE)
#define VCO_TPDO		_BITUL(2)	/* may be mapped into a TPDO */
#define VCO_RPDO		_BITUL(3)	/* may be mapped into an RPDO */
#define VCO_PLUS_ID		_BITUL(4)	/* the power-on value adds the node ID */
#define VCO_LIMITED		_BITUL(5)	/* min and max apply */
#define VCO_CONST		_BITUL(6)
#define VCO_MIN_PLUS_ID		_BITUL(7)	/* min adds the node ID */
#define VCO_MAX_PLUS_ID		_BITUL(8)
#define VCO_NO_DOWNLOAD		_BITUL(9)	/* a write is a command, and no configuration */
#define VCO_IMAGE_FLAGS		(_BITUL(10) - 1)

/* What a dictionary cannot say. */
#define VCO_HAS_LSS		_BITUL(0)
#define VCO_HAS_BLOCK_TRANSFER	_BITUL(1)
#define VCO_HAS_EXTENDED_IDS	_BITUL(2)
#define VCO_HAS_MPDO		_BITUL(3)
#define VCO_HAS_SERIAL		_BITUL(4)	/* 1018h's is not to come from the node's name */
#define VCO_HAS_BUES		_BITUL(5)	/* it behaves as Buerkert's bueS family does */
#define VCO_FEATURES		(_BITUL(6) - 1)

/* Texts are given as offsets into the pool, whose last byte is NUL. */
struct vcanopen_entry {
	__u16 index;
	__u8 sub;
	__u8 type;
	__u16 flags;
	__u16 object_code;	/* as in CiA 301, or 0 if not known */
	__u32 name;
	__u32 object_name;
	__u32 size;		/* in bytes; for a string or domain, the most it holds */
	__u32 length;		/* of a string or domain */
	__u64 value;		/* a number's bits on the wire, or an offset into the pool */
	__u64 min, max;
	/* Unless 0, the abort code of each SDO read, and of each write unless limits allow it. */
	__u32 read_abort, write_abort;
};

struct vcanopen_image {
	__u32 entry_count;
	__u32 pool_size;
	__u32 features;
	__u32 dummies;		/* a bit for each type that an RPDO may skip */
	__u32 bitrates;		/* a bit for each code in table 0 of CiA 305 */
	__u16 profile;		/* such as 401, or 0 for no behaviour */
	__u16 granularity;	/* of mappings, in bits; 0 for whole entries only */
	__u32 vendor_name;
	__u32 product_name;
	struct vcanopen_entry entries[];
};

#endif
