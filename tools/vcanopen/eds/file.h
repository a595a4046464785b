/* SPDX-License-Identifier: GPL-2.0 */
/* From a device's file, in any of its formats, to the sections of an EDS. */
#ifndef VCO_VCANOPEN_EDS_FILE_H
#define VCO_VCANOPEN_EDS_FILE_H

#include "../text/xml.h"
#include "dictionary.h"

/* A file in memory. */
struct file {
	const char *path;		/* for messages; in an archive, ARCHIVE:MEMBER */
	char *bytes;			/* for free(); a NUL follows them */
	size_t length;
};

/* What a parameter of an XDD says of an entry. Each part may be missing. */
struct parameter {
	const char *id;
	const struct xml_element *element;
	bool is_read;
	uint8_t type;			/* of an array, that of its elements */
	bool is_array, is_disabled;
	const char *access;
	const struct xml_element *default_value, *actual_value, *min, *max, *other_limits;
};

/* All that has a uniqueID, by that. */
struct parameters {
	struct parameter *items;
	size_t count;
};

/* zip.c */
bool zip_starts(const struct file *file);
struct file zip_unpack(struct file archive, const char *wanted);

/* xdd.c */
struct ini xdd_translate(const char *path, const struct xml_element *root);

/* xdd_parameters.c */
struct parameters parameters_collect(const struct xml_element *root);
const struct parameter *parameters_find(struct parameters *parameters, const char *id);

#endif
