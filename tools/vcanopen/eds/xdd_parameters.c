// SPDX-License-Identifier: GPL-2.0
/* The device profile of an XDD (CiA 311): the parameters and types to which its objects refer. */

#include <stdlib.h>
#include <string.h>

#include "file.h"

#define REFERENCES_MAX	16

/* The types of IEC 61131-3. */
static const struct {
	const char *names;
	uint8_t type;
} simple_types[] = {
	{ "BOOL", VCO_BOOL }, { "SINT CHAR", VCO_I8 }, { "INT", VCO_I16 }, { "DINT", VCO_I32 },
	{ "LINT", VCO_I64 }, { "USINT BYTE", VCO_U8 }, { "UINT WORD", VCO_U16 },
	{ "UDINT DWORD", VCO_U32 }, { "ULINT LWORD", VCO_U64 }, { "REAL", VCO_REAL32 },
	{ "LREAL", VCO_REAL64 }, { "STRING", VCO_STRING }, { "WSTRING", VCO_UNICODE },
	{ "BITSTRING", VCO_OCTETS },
};

static int parameters_compare(const void *left, const void *right)
{
	return strcmp(((const struct parameter *)left)->id, ((const struct parameter *)right)->id);
}

struct parameters parameters_collect(const struct xml_element *root)
{
	struct parameters parameters = {};
	const struct xml_element *element;

	for (element = root; element; element = xml_following(element))
		if (xml_attribute(element, "uniqueID"))
			*APPEND(parameters.items, parameters.count) = (struct parameter){
				xml_attribute(element, "uniqueID"), element,
			};
	if (parameters.count)
		qsort(parameters.items, parameters.count, sizeof(struct parameter),
		      parameters_compare);
	return parameters;
}

static const struct parameter *parameters_follow(struct parameters *parameters, const char *id,
						 unsigned int depth);

/* An entry's limits can say one range, and no more than that. */
static void parameter_read_limits(struct parameter *parameter, const struct xml_element *allowed)
{
	const struct xml_element *range = allowed->first_child;

	if (!range)
		return;
	if (!xml_is(range, "range") || range->next) {
		parameter->other_limits = allowed;
		return;
	}
	parameter->min = xml_child(range, "minValue");
	parameter->max = xml_child(range, "maxValue");
}

static void parameter_take_limits(struct parameter *parameter, const struct parameter *from)
{
	parameter->min = from->min;
	parameter->max = from->max;
	parameter->other_limits = from->other_limits;
}

static void parameter_read_child(struct parameters *parameters, struct parameter *parameter,
				 const struct xml_element *child, unsigned int depth)
{
	const struct parameter *other;
	size_t i;

	for (i = 0; i < ARRAY_SIZE(simple_types); i++)
		if (is_in_list(simple_types[i].names, child->name, strlen(child->name)))
			parameter->type = simple_types[i].type;

	if (xml_is(child, "variableRef"))
		child = xml_child(child, "variableIDRef") ?: child;
	if (xml_is(child, "dataTypeIDRef") || xml_is(child, "variableIDRef")) {
		other = parameters_follow(parameters, xml_attribute(child, "uniqueIDRef"), depth);
		parameter->type = other ? other->type : 0;
		parameter->is_array |= other && other->is_array;
	} else if (xml_is(child, "defaultValue")) {
		parameter->default_value = child;
	} else if (xml_is(child, "actualValue")) {
		parameter->actual_value = child;
	} else if (xml_is(child, "allowedValues")) {
		other = parameters_follow(parameters, xml_attribute(child, "templateIDRef"), depth);
		if (other)
			parameter_take_limits(parameter, other);
		parameter_read_limits(parameter, child);
	} else if (xml_is(child, "property") &&
		   !strcmp(xml_attribute(child, "name") ?: "", "CO_disabled")) {
		/* CANopenEditor keeps such an object in the file, but out of the device. */
		parameter->is_disabled = !strcasecmp(xml_attribute(child, "value") ?: "", "true");
	}
}

static void parameter_read(struct parameters *parameters, struct parameter *parameter,
			   unsigned int depth)
{
	const struct xml_element *element = parameter->element;
	const char *id = parameter->id;
	const struct parameter *template;

	/* First, so that references which lead round in a circle end here. */
	parameter->is_read = true;
	template = parameters_follow(parameters, xml_attribute(element, "templateIDRef"), depth);
	if (template)
		*parameter = *template;
	parameter->id = id;
	parameter->element = element;
	parameter->access = xml_attribute(element, "access") ?: parameter->access;
	parameter->is_array |= xml_is(element, "array");
	if (xml_is(element, "allowedValuesTemplate"))
		parameter_read_limits(parameter, element);
	xml_for_each_child(element)
		parameter_read_child(parameters, parameter, child, depth);
}

static const struct parameter *parameters_follow(struct parameters *parameters, const char *id,
						 unsigned int depth)
{
	const struct parameter key = { id };
	struct parameter *found;

	if (!id || !parameters->count || depth == REFERENCES_MAX)
		return NULL;
	found = bsearch(&key, parameters->items, parameters->count, sizeof(key),
			parameters_compare);
	if (found && !found->is_read)
		parameter_read(parameters, found, depth + 1);
	return found;
}

/* NULL if there is none. Each is read once, however many objects refer to it. */
const struct parameter *parameters_find(struct parameters *parameters, const char *id)
{
	return parameters_follow(parameters, id, 0);
}
