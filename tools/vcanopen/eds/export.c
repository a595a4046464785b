// SPDX-License-Identifier: GPL-2.0
/* Writes a dictionary as an EDS, or with present values as a DCF (CiA 306). */

#include <ctype.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "dictionary.h"

/* A fixed date, so that the same node always gives the same file. */
#define FILE_INFO \
	"FileVersion=1\nFileRevision=1\nEDSVersion=4.0\nDescription=A simulated device\n" \
	"CreationTime=12:00PM\nCreationDate=01-01-2000\nCreatedBy=vcanopen\n" \
	"ModificationTime=12:00PM\nModificationDate=01-01-2000\nModifiedBy=vcanopen\n"

enum list { MANDATORY, OPTIONAL, MANUFACTURER, LISTS };

struct export {
	const struct dictionary *power_on, *present;	/* the second is NULL for an EDS */
};

static FILE *output;

static __printf(1, 2) void put(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vfprintf(output, format, args);
	va_end(args);
}

/* Lely reads a real as its bits, even one that is written as 20. */
static char *number_text(uint8_t type, uint64_t number)
{
	const struct value value = { .number = number };
	enum type_kind kind = type_of(type)->kind;
	size_t length;

	if (kind == SIGNED || (kind == REAL && !number))
		return value_format(type, &value, &length);
	return text_of("0x%0*" PRIX64, 2 * type_of(type)->size, number);
}

/* Whether any reader would take it from a line just as it is. */
static bool is_plain(const char *text, size_t length)
{
	size_t i;

	for (i = 0; i < length; i++)
		if (iscntrl((unsigned char)text[i]) || text[i] == ';')
			return false;
	return is_utf8(text, length) && !strstr(text, "\xc2\xa0") &&
	       (!length || (*text != ' ' && *text != '"' && text[length - 1] != ' '));
}

/* A text that is not plain gets a harmless likeness, and its exact bytes in a comment. */
static void put_text(const char *key, uint8_t type, const struct value *value, bool may_be_empty)
{
	size_t length, i;
	char *text = value_format(type, value, &length);
	struct value again;

	value_parse(type, text, &again);
	if (!is_plain(text, length) || again.length != value->length ||
	    (!length && !may_be_empty)) {
		put("%s%sHex=%s\n", starts_with(key, EXTRA_MARK) ? "" : EXTRA_MARK, key,
		    hex_of(value->bytes, value->length));
		for (i = 0; i < length; i++)
			if (!isprint((unsigned char)text[i]) || text[i] == ';')
				text[i] = '?';
	}
	put("%s=%s\n", key, text);
}

static void put_value(const char *key, const struct entry *entry, const struct value *value,
		      bool plus_id)
{
	if (type_of(entry->type)->size)
		put("%s=%s%s\n", key, plus_id ? "$NODEID+" : "",
		    plus_id ? text_of("0x%" PRIX64, value->number) :
			      number_text(entry->type, value->number));
	else
		put_text(key, entry->type, value, !entry->value.length);
}

/* Files have values outside their own limits, such as 0 for a value that they leave empty. */
static bool is_within_limits(const struct entry *entry, const struct value *value, unsigned int id)
{
	struct exact number = number_meaning(entry->type, value->number);

	return !(entry->flags & VCO_LIMITED) ||
	       (exact_minus(number, limit_for(entry, false, id)) >= 0 &&
		exact_minus(number, limit_for(entry, true, id)) <= 0);
}

/* A master that downloads a DCF writes each ParameterValue that is not read-only. */
static bool suits_download(const struct entry *entry, const struct value *value, unsigned int id)
{
	return !(entry->flags & VCO_WRITABLE) ||
	       ((entry->flags & (VCO_READABLE | VCO_NO_DOWNLOAD)) == VCO_READABLE &&
		(!entry->write_abort || (entry->flags & VCO_LIMITED)) &&
		is_within_limits(entry, value, id));
}

static bool is_same_value(const struct value *a, const struct value *b)
{
	return a->number == b->number && a->length == b->length &&
	       (!a->length || !memcmp(a->bytes, b->bytes, a->length));
}

/* One that still follows the node ID goes on doing so. */
static void put_present(const struct export *export, const struct entry *entry)
{
	const struct value *value =
		&export->present->entries[entry - export->power_on->entries].value;
	bool follows = (entry->flags & VCO_PLUS_ID) &&
		       value->number == ((entry->value.number + export->present->node_id) &
					 type_mask(entry->type));

	if (suits_download(entry, value, export->present->node_id))
		put_value("ParameterValue", entry, follows ? &entry->value : value, follows);
	else if (!follows && ((entry->flags & VCO_PLUS_ID) || !is_same_value(value, &entry->value)))
		put_value(EXTRA_MARK "ParameterValue", entry, value, false);
}

static void put_limit(const char *key, const struct entry *entry, bool high)
{
	uint64_t limit = high ? entry->max : entry->min;

	if (entry->flags & (high ? VCO_MAX_PLUS_ID : VCO_MIN_PLUS_ID))
		put("%s=%s\n", key, limit_format(entry, high));
	else if (type_of(entry->type)->kind != REAL ||
		 limit != (high ? type_highest(entry->type) : type_lowest(entry->type)))
		put("%s=%s\n", key, number_text(entry->type, limit));
}

static const char *access_of(uint16_t flags)
{
	if ((flags & VCO_RW) != VCO_RW)
		return flags & VCO_CONST ? "const" : flags & VCO_READABLE ? "ro" : "wo";
	if (!(flags & VCO_TPDO) == !(flags & VCO_RPDO))
		return "rw";
	return flags & VCO_TPDO ? "rwr" : "rww";
}

static void put_entry(const struct export *export, const struct entry *entry, const char *name,
		      uint8_t code)
{
	uint32_t usual_size = entry->type == VCO_DOMAIN ? DOMAIN_SIZE : STRING_SIZE;

	if (entry->remark)
		put("; %s\n", entry->remark);
	put("ParameterName=%s\nObjectType=0x%X\nDataType=0x%04X\nAccessType=%s\n", name, code,
	    entry->type, access_of(entry->flags));
	if (entry->flags & VCO_LIMITED) {
		put_limit("LowLimit", entry, false);
		put_limit("HighLimit", entry, true);
	}
	if (!type_of(entry->type)->size && entry->size != usual_size)
		put(EXTRA_MARK "MaxLength=%u\n", entry->size);
	put_value((entry->flags & VCO_PLUS_ID) || is_within_limits(entry, &entry->value, 1) ?
		  "DefaultValue" : EXTRA_MARK "DefaultValue", entry, &entry->value,
		  entry->flags & VCO_PLUS_ID);
	/* An error is not part of a configuration. */
	if (export->present && entry->index != VCO_OBJ_ERROR_REGISTER &&
	    entry->index != VCO_OBJ_ERROR_HISTORY)
		put_present(export, entry);
	put("PDOMapping=%d\n", !!(entry->flags & (VCO_TPDO | VCO_RPDO)));
	if (entry->read_abort)
		put(EXTRA_MARK "ReadAbort=0x%08X\n", entry->read_abort);
	if (entry->write_abort)
		put(EXTRA_MARK "WriteAbort=0x%08X\n", entry->write_abort);
	if (entry->flags & VCO_NO_DOWNLOAD)
		put("ObjFlags=%u\n", REFUSE_DOWNLOAD);
}

/* A built-in model has no object codes, but gives all elements of an array one name. */
static uint8_t code_of(const struct entry *first, const struct entry *end)
{
	if (first->object_code)
		return first->object_code;
	if (end - first == 1)
		return OBJECT_VAR;
	return !is_mapping(first->index) && !strcmp(first[1].name, end[-1].name) ? OBJECT_ARRAY :
										  OBJECT_RECORD;
}

/* Masters look entries up by name, so a built-in model's get one each. */
static const char *name_of(const struct entry *entry, const struct entry *first,
			   const struct entry *end)
{
	if (entry->object_code)
		return entry->name;
	if (!entry->sub)
		return entry->flags & VCO_WRITABLE ? "Number of entries" :
						     "Highest sub-index supported";
	if (!strcmp(entry->name, entry[-1].name) ||
	    (entry + 1 < end && !strcmp(entry->name, entry[1].name)))
		return text_of("%s %u", entry->name, entry->sub);
	return entry->name;
}

static void put_object(const struct export *export, const struct entry *first,
		       const struct entry *end)
{
	uint8_t code = code_of(first, end);
	const struct entry *entry;

	put("\n[%04X]\n", first->index);
	if (code < OBJECT_ARRAY) {
		put_entry(export, first, first->name, code);
		return;
	}

	put("ParameterName=%s\nObjectType=0x%X\nSubNumber=%td\n",
	    first->object_code ? first->object_name : first->name, code, end - first);
	for (entry = first; entry < end; entry++) {
		put("\n[%04Xsub%X]\n", entry->index, entry->sub);
		put_entry(export, entry, name_of(entry, first, end), OBJECT_VAR);
	}
}

static enum list list_of(uint16_t index)
{
	if (index == VCO_OBJ_DEVICE_TYPE || index == VCO_OBJ_ERROR_REGISTER ||
	    index == VCO_OBJ_IDENTITY)
		return MANDATORY;
	return index >= VCO_AREA_MANUFACTURER && index < VCO_AREA_PROFILE ? MANUFACTURER : OPTIONAL;
}

static void put_list(const struct export *export, enum list list)
{
	static const char *const names[] = { "Mandatory", "Optional", "Manufacturer" };
	const struct dictionary *dictionary = export->power_on;
	size_t count = 0, i;
	uint16_t *indices = NULL;

	for (i = 0; i < dictionary->count; i++) {
		uint16_t index = dictionary->entries[i].index;

		if (index >= VCO_AREA_COMMUNICATION && list_of(index) == list &&
		    (!count || indices[count - 1] != index))
			*APPEND(indices, count) = index;
	}

	put("\n[%sObjects]\nSupportedObjects=%zu\n", names[list], count);
	for (i = 0; i < count; i++)
		put("%zu=0x%04X\n", i + 1, indices[i]);
	for (i = 0; i < count; i++)
		put_object(export, dictionary_seek(dictionary, indices[i], 0),
			   dictionary_seek(dictionary, indices[i] + 1, 0));
}

/* They are in no list, since Lely refuses a file that lists one. */
static void put_data_types(const struct export *export)
{
	const struct entry *first = export->power_on->entries, *end;

	for (; first < dictionary_seek(export->power_on, VCO_AREA_COMMUNICATION, 0); first = end) {
		end = dictionary_seek(export->power_on, first->index + 1, 0);
		put_object(export, first, end);
	}
}

static unsigned int granularity_of(const struct dictionary *dictionary)
{
	size_t i;

	for (i = 0; i < dictionary->count; i++)
		if (is_mapping(dictionary->entries[i].index) &&
		    (dictionary->entries[i].flags & VCO_WRITABLE))
			return dictionary->granularity ?: BITS_PER_BYTE;
	return 0;
}

static void put_device(const struct dictionary *dictionary)
{
	unsigned int i;

	put("\n[DeviceInfo]\nVendorName=%s\nVendorNumber=0x%08" PRIX64 "\n",
	    dictionary->vendor_name,
	    dictionary_get(dictionary, VCO_OBJ_IDENTITY, VCO_VENDOR + 1));
	put("ProductName=%s\nProductNumber=0x%08" PRIX64 "\n", dictionary->product_name,
	    dictionary_get(dictionary, VCO_OBJ_IDENTITY, VCO_PRODUCT + 1));
	put("RevisionNumber=0x%08" PRIX64 "\nOrderCode=\n",
	    dictionary_get(dictionary, VCO_OBJ_IDENTITY, VCO_REVISION + 1));
	for (i = BITRATE_CODES; i--;)
		if (bitrate_of_code[i])
			put("BaudRate_%u=%u\n", bitrate_of_code[i],
			    dictionary->bitrates >> i & 1);
	put("SimpleBootUpMaster=0\nSimpleBootUpSlave=1\nGranularity=%u\n",
	    granularity_of(dictionary));
	put("DynamicChannelsSupported=0\nGroupMessaging=%d\n",
	    !!(dictionary->features & VCO_HAS_MPDO));
	put("NrOfRXPDO=%zu\nNrOfTXPDO=%zu\nLSS_Supported=%d\n",
	    dictionary_objects(dictionary, VCO_OBJ_RPDO_COMMUNICATION, VCO_OBJ_RPDO_MAPPING),
	    dictionary_objects(dictionary, VCO_OBJ_TPDO_COMMUNICATION, VCO_OBJ_TPDO_MAPPING),
	    !!(dictionary->features & VCO_HAS_LSS));

	put("\n[DummyUsage]\n");
	for (i = VCO_BOOL; i < VCO_TYPES; i++)
		if (i <= VCO_U32 || (dictionary->dummies >> i & 1))
			put("Dummy%04X=%u\n", i, dictionary->dummies >> i & 1);
	put("\n[Comments]\nLines=0\n");
}

/* @present has the same entries, with the node's ID and bit rate. */
void eds_export(FILE *file, const char *node, const struct dictionary *power_on,
		const struct dictionary *present)
{
	const struct export export = { power_on, present };
	enum list list;

	output = file;
	put("[FileInfo]\nFileName=%s.%s\n" FILE_INFO, node, present ? "dcf" : "eds");
	put_device(power_on);
	if (present)
		put("\n[DeviceComissioning]\nNodeID=%u\nNodeName=%s\nBaudrate=%u\n"
		    "NetNumber=1\nNetworkName=\nCANopenManager=0\n",
		    present->node_id, node, present->kbit_per_second);
	for (list = 0; list < LISTS; list++)
		put_list(&export, list);
	put_data_types(&export);
}
