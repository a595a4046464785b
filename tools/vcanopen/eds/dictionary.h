/* SPDX-License-Identifier: GPL-2.0 */
/* A dictionary in this program's memory, and the values of its entries. */
#ifndef VCO_VCANOPEN_EDS_DICTIONARY_H
#define VCO_VCANOPEN_EDS_DICTIONARY_H

#include <linux/vcanopen_ioctl.h>
#include <stdint.h>
#include <stdio.h>

#include "../../../drivers/net/can/vcanopen/core/canopen/cia301.h"
#include "../text/text.h"

/* An EDS does not say how much a string or a domain holds. */
#define STRING_SIZE		255
#define DOMAIN_SIZE		4096

#define BITS_PER_BYTE		8
#define TIME_DAYS_SHIFT		32
#define MAPPED(index, sub, bits)	((uint32_t)(index) << 16 | (sub) << BITS_PER_BYTE | (bits))
#define REFUSE_DOWNLOAD		1	/* in ObjFlags */

enum object_code {
	OBJECT_DOMAIN = 2, OBJECT_DEFTYPE = 5, OBJECT_DEFSTRUCT,
	OBJECT_VAR, OBJECT_ARRAY, OBJECT_RECORD
};

enum type_kind { NO_TYPE, UNSIGNED, SIGNED, REAL, TIME, TEXT, WIDE_TEXT, BYTES };

struct type {
	const char *name;
	enum type_kind kind;
	unsigned int size;		/* 0 if it varies */
};

struct value {
	uint64_t number;		/* its bits on the wire */
	const char *bytes;
	size_t length;
};

struct entry {
	uint16_t index;
	uint8_t sub, type, object_code;
	uint16_t flags;
	uint32_t size;
	const char *name, *object_name;
	struct value value;
	uint64_t min, max;
	uint32_t read_abort, write_abort;
	const char *remark;		/* for a comment in an export, or NULL */
	unsigned int line;		/* where a file has it */
	bool has_value;			/* the file gave one */
};

struct module_type {
	unsigned int number;
	const char *name;
};

struct dictionary {
	struct entry *entries;		/* in order */
	size_t count;
	const char *vendor_name, *product_name;
	uint32_t features, dummies, bitrates;
	unsigned int profile, granularity;
	unsigned int node_id;		/* a DCF's, or 0 */
	struct module_type *module_types;	/* that a modular device takes */
	size_t module_type_count;
	unsigned int kbit_per_second;	/* only to write into a DCF */
};

/* The kbit/s of each code in table 0 of CiA 305; 0 for the reserved one. */
#define BITRATE_CODES		9
extern const unsigned int bitrate_of_code[BITRATE_CODES];

/* dictionary.c */
void dictionary_sort(struct dictionary *dictionary);
struct entry *dictionary_seek(const struct dictionary *dictionary, uint32_t index, uint8_t sub);
struct entry *dictionary_find(const struct dictionary *dictionary, uint16_t index, uint8_t sub);
uint64_t dictionary_get(const struct dictionary *dictionary, uint16_t index, uint8_t sub);
size_t dictionary_objects(const struct dictionary *dictionary, uint32_t from, uint32_t to);
void *dictionary_to_image(const struct dictionary *dictionary, size_t *size);
struct entry entry_of_image(const struct vcanopen_image *image, size_t position);
struct dictionary dictionary_of_image(const struct vcanopen_image *image);

static inline bool dictionary_has(const struct dictionary *dictionary, uint16_t index)
{
	return dictionary_objects(dictionary, index, index + 1);
}

static inline bool is_mapping(uint16_t index)
{
	return (index >= VCO_OBJ_RPDO_MAPPING && index < VCO_OBJ_TPDO_COMMUNICATION) ||
	       (index >= VCO_OBJ_TPDO_MAPPING && index < VCO_OBJ_PDO_END);
}

/* value.c */
const struct type *type_of(uint64_t code);
uint64_t type_mask(uint8_t type);
uint64_t type_lowest(uint8_t type);
uint64_t type_highest(uint8_t type);
struct exact number_meaning(uint8_t type, uint64_t number);
struct exact limit_for(const struct entry *entry, bool high, unsigned int node_id);
bool type_holds(uint8_t type, struct exact lowest, struct exact highest, bool is_hex);
bool parse_real(uint8_t type, const char *text, uint64_t *number);
bool is_bit_pattern(const char *text);
bool parse_bit_pattern(uint8_t type, const char *text, uint64_t *number);
bool parse_hex_bytes(const char *text, struct value *value);
void parse_text(uint8_t type, const char *text, struct value *value);
bool parse_time(const char *text, uint64_t *number);
const char *value_parse(uint8_t type, const char *text, struct value *value);
char *hex_of(const void *bytes, size_t length);
char *value_format(uint8_t type, const struct value *value, size_t *length);
char *limit_format(const struct entry *entry, bool high);
bool parse_address(const char *text, uint16_t *index, uint8_t *sub);

/* file.c */
const char *device_file_on_disk(const char *path);
struct ini device_file_read(const char *path);

/* import.c */
#define PROFILE_FROM_FILE	(-1)
#define PROFILE_DRIVE		402
#define PROFILE_MASK		0xffff	/* of 1000h */
#define OBJ_CONTROLWORD		0x6040
#define OBJ_STATUSWORD		0x6041

struct import_options {
	int profile;			/* 0 for none */
	uint32_t domain_size;
	bool is_bues;
	const char *modules, *modules_place;	/* the option, or NULL, and where it stands */
};

struct dictionary eds_import(const struct ini *ini, const struct import_options *options);

/* export.c */
void eds_export(FILE *file, const char *node, const struct dictionary *power_on,
		const struct dictionary *present);

#endif
