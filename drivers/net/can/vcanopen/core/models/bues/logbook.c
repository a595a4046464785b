// SPDX-License-Identifier: GPL-2.0
/* A bueS device's logbook (2003h): an XML text, with a line for each event. */

#include <linux/kernel.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "bues.h"

#define LOGBOOK		4	/* the sub-index */
#define BOOK_SIZE	2048
#define LINE_SIZE	64

#define HEAD		"<?xml version=\"1.0\"?>\n<logbook>\n"
#define TAIL		"</logbook>\n"
#define HEAD_LENGTH	(sizeof(HEAD) - 1)
#define TAIL_LENGTH	(sizeof(TAIL) - 1)
#define COVER_LENGTH	(HEAD_LENGTH + TAIL_LENGTH)

static const struct vco_row objects[] = {
	VCO_RECORD(BUES_OBJ_ERRORS, "Error management", LOGBOOK),
	VCO_SUB(BUES_OBJ_ERRORS, LOGBOOK, "Logbook download", DOMAIN, VCO_READABLE, 0,
		.text = HEAD TAIL, .room = BOOK_SIZE),
	{}
};

int vco_bues_describe_logbook(struct vco_build *build)
{
	return vco_bues_is_first(build) ? 0 : vco_od_add_rows(&build->dev->od, objects, 0);
}

static u32 logbook_operating_time(struct vco_device *dev)
{
	struct vco_entry *entry = vco_od_number(&dev->od, BUES_OBJ_STATUS, BUES_OPERATING_TIME);
	u8 data[sizeof(u64)] = {};

	if (entry)
		vco_access_read(entry, data);
	return vco_number_of(data, sizeof(data));
}

/* Returns how many bytes are left. */
static size_t logbook_drop_oldest(u8 *lines, size_t used)
{
	const u8 *end = memchr(lines, '\n', used);

	if (!end)
		return 0;
	used -= end + 1 - lines;
	memmove(lines, end + 1, used);
	return used;
}

/* "vcanopen set" can put any bytes into the entry, so this relies on none of them. */
void vco_bues_log(struct vco_device *dev, const char *event)
{
	struct vco_entry *entry = vco_od_find(&dev->od, BUES_OBJ_ERRORS, LOGBOOK);
	struct vco_bytes *book, *old;
	char line[LINE_SIZE];
	size_t used, length;
	u8 *lines;

	if (!entry || entry->size < BOOK_SIZE)
		return;

	/* A file's entry may hold far more than a book. */
	old = entry->present.bytes;
	used = min_t(u32, old->length, BOOK_SIZE);
	book = vco_entry_unshare(entry, &entry->present);
	memmove(book->data, old->data, used);
	lines = book->data + HEAD_LENGTH;
	used -= min(used, COVER_LENGTH);
	length = scnprintf(line, sizeof(line), "<entry time=\"%u\" event=\"%s\"/>\n",
			   logbook_operating_time(dev), event);
	while (COVER_LENGTH + used + length > BOOK_SIZE)
		used = logbook_drop_oldest(lines, used);

	memcpy(book->data, HEAD, HEAD_LENGTH);
	memcpy(lines + used, line, length);
	memcpy(lines + used + length, TAIL, TAIL_LENGTH);
	book->length = COVER_LENGTH + used + length;
	vco_entry_store(entry, 0);
}
