/* SPDX-License-Identifier: GPL-2.0 */
/* The frames of an SDO transfer (CiA 301). */
#ifndef VCO_VCANOPEN_DECODE_SDO_H
#define VCO_VCANOPEN_DECODE_SDO_H

/* The first byte has a command specifier in its top three bits. */
#define SDO_SPECIFIER_SHIFT	5

enum sdo_request {
	SDO_DOWNLOAD_SEGMENT, SDO_DOWNLOAD, SDO_UPLOAD, SDO_UPLOAD_SEGMENT, SDO_ABORT,
	SDO_BLOCK_UPLOAD, SDO_BLOCK_DOWNLOAD,
};

enum sdo_response {
	SDO_UPLOADED_SEGMENT, SDO_DOWNLOADED_SEGMENT, SDO_UPLOADING, SDO_DOWNLOADING,
	SDO_BLOCK_DOWNLOADING = SDO_ABORT + 1, SDO_BLOCK_UPLOADING,
};

/* The rest of it, at the start of a transfer. */
#define SDO_SIZED		0x01
#define SDO_EXPEDITED		0x02
#define SDO_UNUSED_SHIFT	2
#define SDO_UNUSED_MASK		3
/* In a segment. */
#define SDO_LAST		0x01
#define SDO_TOGGLE		0x10
#define SDO_SEGMENT_UNUSED_SHIFT	1
#define SDO_SEGMENT_UNUSED_MASK	7
/* In a block transfer. */
#define SDO_BLOCK_SIZED		0x02
#define SDO_BLOCK_STEP_MASK	3
#define SDO_BLOCK_LAST		0x80
#define SDO_BLOCK_SIZE_MAX	127

enum sdo_block_step { SDO_BLOCK_INITIATE, SDO_BLOCK_END, SDO_BLOCK_ACKNOWLEDGE, SDO_BLOCK_START };

/* The other bytes. */
enum { SDO_INDEX_AT = 1, SDO_SUB_AT = 3, SDO_VALUE_AT };

#define SDO_VALUE_SIZE		4
#define SDO_SEGMENT_SIZE	7

#endif
