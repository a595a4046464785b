// SPDX-License-Identifier: GPL-2.0
/* Reads XML with Expat. A document can neither define entities nor refer to other files. */

#include <expat.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "xml.h"

#define DEPTH_MAX	64
#define ELEMENTS_MAX	1000000
#define TEXT_MAX	1024
#define ATTRIBUTES_MAX	64
#define VALUE_MAX	65536
/* Editors leave these before the declaration, where XML allows nothing. */
#define PREAMBLE	" \t\n\xef\xbb\xbf"
#define ENCODING_CHARACTERS \
	"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_.-"

struct xml_reader {
	XML_Parser parser;
	struct xml_element *root, *open;
	unsigned int depth, count, lines_before;
	const char *refusal;
};

bool xml_starts(const char *text)
{
	return text[strspn(text, PREAMBLE)] == '<';
}

/* NULL unless the declaration names one that decode_text() would not choose by itself. */
char *xml_declared_encoding(const char *bytes)
{
	const char *name = memmem(bytes, strcspn(bytes, ">"), "encoding", strlen("encoding"));
	size_t length;

	if (!name || !starts_with(bytes + strspn(bytes, PREAMBLE "\r"), "<?xml"))
		return NULL;
	name += strlen("encoding");
	name += strspn(name, " =\"'");
	length = strspn(name, ENCODING_CHARACTERS);
	if (!length || is_in_list("utf* us-ascii ascii iso-8859-1", name, length))
		return NULL;
	return text_of("%.*s", (int)MIN(length, TEXT_MAX), name);
}

static void xml_refuse(struct xml_reader *reader, const char *cause)
{
	reader->refusal = cause;
	XML_StopParser(reader->parser, XML_FALSE);
}

static const char *xml_local_name(const char *name)
{
	const char *colon = strchr(name, ':');

	return colon ? colon + 1 : name;
}

static void xml_open(void *data, const XML_Char *name, const XML_Char **attributes)
{
	struct xml_element *element = must_realloc(NULL, sizeof(*element));
	struct xml_reader *reader = data;
	struct xml_element *parent = reader->open;

	*element = (struct xml_element){
		.name = text_of("%s", xml_local_name(name)), .parent = parent,
		.line = reader->lines_before + XML_GetCurrentLineNumber(reader->parser),
	};
	for (; *attributes; attributes += 2) {
		if (element->attributes.count == 2 * ATTRIBUTES_MAX ||
		    strlen(attributes[1]) > VALUE_MAX) {
			xml_refuse(reader,
				   text_of("an element has %u attributes of %u bytes at most",
					   ATTRIBUTES_MAX, VALUE_MAX));
			break;
		}
		strings_add(&element->attributes, "%s", xml_local_name(attributes[0]));
		strings_add(&element->attributes, "%s", attributes[1]);
	}
	if (parent) {
		*(parent->last_child ? &parent->last_child->next : &parent->first_child) = element;
		parent->last_child = element;
	} else {
		reader->root = element;
	}
	reader->open = element;
	if (++reader->depth > DEPTH_MAX)
		xml_refuse(reader, text_of("elements nest too deeply; the limit is %u", DEPTH_MAX));
	else if (++reader->count > ELEMENTS_MAX)
		xml_refuse(reader, text_of("too many elements; the limit is %u", ELEMENTS_MAX));
}

static void xml_close(void *data, const XML_Char *name)
{
	struct xml_reader *reader = data;

	reader->open = reader->open->parent;
	reader->depth--;
}

/* It comes in pieces. */
static void xml_add_text(void *data, const XML_Char *text, int length)
{
	struct xml_element *element = ((struct xml_reader *)data)->open;
	char *before = element->text;

	if (element->first_child || (before && strnlen(before, TEXT_MAX) == TEXT_MAX))
		return;
	element->text = text_of("%s%.*s", before ?: "", length, text);
	free(before);
}

static void xml_check_doctype(void *data, const XML_Char *name, const XML_Char *system_id,
			      const XML_Char *public_id, int has_internal_subset)
{
	if (system_id || has_internal_subset)
		xml_refuse(data, "the DOCTYPE defines entities or names another file; remove it");
}

/* Frees @text, which is in UTF-8 whatever its declaration says. Returns the root. */
const struct xml_element *xml_parse(const char *path, char *text)
{
	struct xml_reader reader = { must_have(XML_ParserCreate("UTF-8")) };
	const char *start;
	unsigned int line;

	for (start = text; *start && strchr(PREAMBLE, *start); start++)
		reader.lines_before += *start == '\n';
	XML_SetUserData(reader.parser, &reader);
	XML_SetElementHandler(reader.parser, xml_open, xml_close);
	XML_SetCharacterDataHandler(reader.parser, xml_add_text);
	XML_SetStartDoctypeDeclHandler(reader.parser, xml_check_doctype);
	if (XML_Parse(reader.parser, start, strlen(start), XML_TRUE) != XML_STATUS_OK)
		reader.refusal = reader.refusal ?:
				 text_of("bad XML: %s",
					 XML_ErrorString(XML_GetErrorCode(reader.parser)));
	line = reader.lines_before + XML_GetCurrentLineNumber(reader.parser);
	XML_ParserFree(reader.parser);
	free(text);
	if (reader.refusal)
		fail_at(path, line, "%s", reader.refusal);
	return reader.root;
}

/* The next in the order of the file, or NULL. */
const struct xml_element *xml_following(const struct xml_element *element)
{
	if (element->first_child)
		return element->first_child;
	while (element && !element->next)
		element = element->parent;
	return element ? element->next : NULL;
}

bool xml_is(const struct xml_element *element, const char *name)
{
	return element && !strcasecmp(element->name, name);
}

/* With no @name, the first. */
const struct xml_element *xml_child(const struct xml_element *element, const char *name)
{
	const struct xml_element *child = element ? element->first_child : NULL;

	while (child && name && !xml_is(child, name))
		child = child->next;
	return child;
}

/* The first that comes after @from, at any depth. */
const struct xml_element *xml_find(const struct xml_element *from, const char *name)
{
	do {
		from = from ? xml_following(from) : NULL;
	} while (from && !xml_is(from, name));
	return from;
}

const char *xml_attribute(const struct xml_element *element, const char *name)
{
	size_t i;

	for (i = 0; element && i < element->attributes.count; i += 2)
		if (!strcasecmp(element->attributes.items[i], name))
			return *element->attributes.items[i + 1] ?
			       element->attributes.items[i + 1] : NULL;
	return NULL;
}
