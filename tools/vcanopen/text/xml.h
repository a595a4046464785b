/* SPDX-License-Identifier: GPL-2.0 */
/* An XML document as a tree. Names have lost their namespaces, and their case does not matter. */
#ifndef VCO_VCANOPEN_TEXT_XML_H
#define VCO_VCANOPEN_TEXT_XML_H

#include "text.h"

struct xml_element {
	const char *name;
	char *text;			/* or NULL; of a long one, only the start */
	struct strings attributes;	/* names and values in turn */
	unsigned int line;
	struct xml_element *parent, *first_child, *last_child, *next;
};

/* Declares "child". @parent may be NULL. */
#define xml_for_each_child(parent) \
	for (const struct xml_element *child = xml_child(parent, NULL); child; child = child->next)

bool xml_starts(const char *text);
char *xml_declared_encoding(const char *bytes);
const struct xml_element *xml_parse(const char *path, char *text);
const struct xml_element *xml_following(const struct xml_element *element);

/* These take NULL for an element. An empty attribute counts as missing. */
bool xml_is(const struct xml_element *element, const char *name);
const struct xml_element *xml_child(const struct xml_element *element, const char *name);
const struct xml_element *xml_find(const struct xml_element *from, const char *name);
const char *xml_attribute(const struct xml_element *element, const char *name);

#endif
