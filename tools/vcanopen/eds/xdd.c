// SPDX-License-Identifier: GPL-2.0
/*
 * Says in the sections of an EDS what an XDD or XDC (CiA 311) says in XML. So both formats get
 * the same rules and the same warnings, each with its line in the XML.
 */

#include <stdlib.h>
#include <string.h>

#include "file.h"

#define HEX_DIGITS	"0123456789ABCDEFabcdef"
#define KBIT_PER_MBIT	1000

struct xdd {
	struct ini ini;
	struct parameters parameters;
	struct ini_section list;	/* of the objects */
};

static const struct {
	const char *in_parameter, *in_eds;
} accesses[] = {
	{ "const", "const" }, { "read", "ro" }, { "write", "wo" }, { "readWrite", "rw" },
	{ "readWriteInput", "rwr" }, { "readWriteOutput", "rww" },
};

static struct ini_section *xdd_add_section(struct xdd *xdd, const char *name,
					   const struct xml_element *element)
{
	struct ini_section *section = APPEND(xdd->ini.sections, xdd->ini.count);

	section->name = name;
	section->line = element ? element->line : 0;
	return section;
}

/* With no @value, it adds nothing. */
static void xdd_put(struct ini_section *section, const char *name, const char *value,
		    const struct xml_element *from)
{
	if (value)
		*APPEND(section->keys, section->count) = (struct ini_key){
			name, value, from->line, .is_literal = true,
		};
}

static void xdd_copy(struct ini_section *section, const char *name,
		     const struct xml_element *element, const char *attribute)
{
	xdd_put(section, name, xml_attribute(element, attribute), element);
}

static void xdd_copy_text(struct ini_section *section, const char *name,
			  const struct xml_element *element)
{
	if (element && element->text && *trimmed(element->text, strlen(element->text)))
		xdd_put(section, name, trimmed(element->text, strlen(element->text)), element);
}

/* The schema has these in hex with no prefix, but some files add one. Returns -1 if it is bad. */
static long xdd_hex(const char *text, unsigned long max)
{
	unsigned long number;
	char *end;

	text += strspn(text, " ");
	text += starts_with(text, "#x") ? strlen("#x") : 0;
	number = strtoul(text, &end, 16);
	if (!strspn(text, HEX_DIGITS) || end[strspn(end, "hH ")] || number > max)
		return -1;
	return number;
}

static void xdd_copy_hex(struct xdd *xdd, struct ini_section *section, const char *name,
			 const struct xml_element *element, const char *attribute)
{
	const char *text = xml_attribute(element, attribute);

	if (text && xdd_hex(text, UINT16_MAX) < 0)
		warn_at(xdd->ini.path, element->line, "%s=" QUOTED " is no number in hex; ignored",
			attribute, text);
	else if (text)
		xdd_put(section, name, text_of("0x%lX", xdd_hex(text, UINT16_MAX)), element);
}

/* With nothing in it, if the object has none. */
static const struct parameter *xdd_parameter_of(struct xdd *xdd, const struct xml_element *object)
{
	static const struct parameter none;
	const char *id = xml_attribute(object, "uniqueIDRef");
	const struct parameter *parameter = parameters_find(&xdd->parameters, id);

	if (id && !parameter)
		warn_at(xdd->ini.path, object->line, "nothing has the uniqueID " QUOTED, id);
	return parameter ?: &none;
}

/* Of a sub-object, or with nothing in it. What an element does not say, its array or record may. */
struct whole {
	const struct xml_element *object;
	const struct parameter *parameter;
};

static const char *xdd_access_of(const struct xml_element *object,
				 const struct parameter *parameter, struct whole whole)
{
	const char *access = xml_attribute(object, "accessType") ?: parameter->access;
	const char *mapping = xml_attribute(object, "PDOmapping") ?: "";
	size_t i;

	/* A parameter with no access is read-only, but the member of a type has none of its own. */
	if (!access && whole.object && !xml_is(parameter->element, "parameter"))
		access = xml_attribute(whole.object, "accessType") ?: whole.parameter->access;
	if (!access)
		return parameter->element ? "ro" : NULL;
	for (i = 0; i < ARRAY_SIZE(accesses); i++)
		if (!strcasecmp(access, accesses[i].in_parameter))
			access = accesses[i].in_eds;
	if (!strcasecmp(access, "rw") && is_in_list("TPDO RPDO", mapping, strlen(mapping)))
		return strcasecmp(mapping, "TPDO") ? "rww" : "rwr";
	return access;
}

/* @array is the parameter of the entry's object, or NULL if that is the entry itself. */
static uint8_t xdd_type_of(const struct parameter *parameter, const struct parameter *array)
{
	if (!parameter->type)
		return array && array->is_array ? array->type : 0;
	if (parameter->is_array && !array)
		return parameter->type == VCO_I8 ? VCO_STRING : VCO_OCTETS;
	/* CANopenEditor writes both as a BITSTRING. */
	if (parameter->type == VCO_OCTETS && !xml_attribute(parameter->default_value, "value"))
		return VCO_DOMAIN;
	return parameter->type;
}

/* What stands on the object wins over its parameter. */
static void xdd_put_value(struct ini_section *section, const char *name,
			  const struct xml_element *object, const char *attribute,
			  const struct xml_element *in_parameter)
{
	if (xml_attribute(object, attribute))
		xdd_copy(section, name, object, attribute);
	else
		xdd_copy(section, name, in_parameter, "value");
}

static void xdd_put_entry(struct xdd *xdd, struct ini_section *section,
			  const struct xml_element *object, const struct parameter *parameter,
			  struct whole whole)
{
	const char *mapping = xml_attribute(object, "PDOmapping") ?: "no";
	uint8_t type = xdd_type_of(parameter, whole.parameter);

	if (xml_attribute(object, "dataType"))
		xdd_copy_hex(xdd, section, "DataType", object, "dataType");
	else if (type)
		xdd_put(section, "DataType", text_of("%u", type), object);
	else
		xdd_copy_hex(xdd, section, "DataType", whole.object, "dataType");
	xdd_put(section, "AccessType", xdd_access_of(object, parameter, whole), object);
	xdd_put(section, "PDOMapping",
		is_in_list("no false 0", mapping, strlen(mapping)) ? "0" : "1",
		object);
	xdd_copy_hex(xdd, section, "ObjFlags", object, "objFlags");
	if (!xml_attribute(object, "defaultValue") && !parameter->default_value)
		xdd_copy(section, "DefaultValue", parameter->element, "initialValue");
	xdd_put_value(section, "DefaultValue", object, "defaultValue", parameter->default_value);
	xdd_put_value(section, "ParameterValue", object, "actualValue", parameter->actual_value);
	xdd_put_value(section, "LowLimit", object, "lowLimit", parameter->min);
	xdd_put_value(section, "HighLimit", object, "highLimit", parameter->max);
	if (parameter->other_limits)
		warn_at(xdd->ini.path, parameter->other_limits->line,
			"the allowed values of [%s] are not one range; ignored", section->name);
}

/* Returns it, or -1 for an element that is left out. */
static long xdd_number_of(struct xdd *xdd, const struct xml_element *object,
			  const struct parameter *parameter, const char *attribute,
			  unsigned long max)
{
	const char *text = xml_attribute(object, attribute) ?: "";
	long number = xdd_hex(text, max);

	if (number < 0)
		warn_at(xdd->ini.path, object->line,
			"%s=" QUOTED " is not 0 to %lX in hex; left out",
			attribute, text, max);
	else if (parameter->is_disabled)
		warn_at(xdd->ini.path, object->line, "%04lX is marked CO_disabled; left out",
			number);
	else if (parameter->access && !strcasecmp(parameter->access, "noAccess") &&
		 !xml_attribute(object, "accessType") && !xml_child(object, "CANopenSubObject"))
		warn_at(xdd->ini.path, object->line, "the access is noAccess; left out");
	else
		return number;
	return -1;
}

static void xdd_add_sub_object(struct xdd *xdd, long index, const struct xml_element *object,
			       const struct parameter *array)
{
	const struct whole whole = { object->parent, array };
	const struct parameter *parameter = xdd_parameter_of(xdd, object);
	long sub = xdd_number_of(xdd, object, parameter, "subIndex", UINT8_MAX);
	static const struct parameter count = { .is_array = true, .type = VCO_U8 };
	struct ini_section *section;

	if (sub < 0)
		return;
	section = xdd_add_section(xdd, text_of("%04lXsub%lX", index, sub), object);
	xdd_copy(section, "ParameterName", object, "name");
	xdd_put_entry(xdd, section, object, parameter,
		      sub ? whole : (struct whole){ NULL, &count });
}

static void xdd_add_object(struct xdd *xdd, const struct xml_element *object)
{
	const struct parameter *parameter = xdd_parameter_of(xdd, object);
	long index = xdd_number_of(xdd, object, parameter, "index", UINT16_MAX);
	struct ini_section *section;

	if (index < 0)
		return;
	xdd_put(&xdd->list, text_of("%zu", xdd->list.count + 1), text_of("%ld", index), object);
	section = xdd_add_section(xdd, text_of("%04lX", index), object);
	xdd_copy(section, "ParameterName", object, "name");
	xdd_copy_hex(xdd, section, "ObjectType", object, "objectType");
	if (!xml_child(object, "CANopenSubObject"))
		xdd_put_entry(xdd, section, object, parameter, (struct whole){});
	xml_for_each_child(object)
		if (xml_is(child, "CANopenSubObject"))
			xdd_add_sub_object(xdd, index, child, parameter);
}

static void xdd_add_device(struct xdd *xdd, const struct xml_element *root)
{
	const struct xml_element *identity = xml_find(root, "DeviceIdentity");
	const struct xml_element *features = xml_find(root, "CANopenGeneralFeatures");
	struct ini_section *info = xdd_add_section(xdd, "DeviceInfo", identity);

	xdd_copy_text(info, "VendorName", xml_child(identity, "vendorName"));
	xdd_copy_text(info, "ProductName", xml_child(identity, "productName"));
	xdd_copy_text(info, "VendorNumber", xml_child(identity, "vendorID"));
	xdd_copy_text(info, "ProductNumber", xml_child(identity, "productID"));
	xdd_copy(info, "Granularity", features, "granularity");
	xdd_copy(info, "LSS_Supported", features, "layerSettingServiceSlave");
	/* Unlike an EDS, the schema has a default for it. */
	if (features)
		xdd_put(info, "GroupMessaging", xml_attribute(features, "groupMessaging") ?: "0",
			features);

	/* Such as "250 Kbps". */
	xml_for_each_child(xml_find(root, "baudRate")) {
		const char *text = xml_attribute(child, "value") ?: "";
		unsigned long number = strtoul(text, NULL, 10);

		if (number)
			xdd_put(info, text_of("BaudRate_%lu", strcasestr(text, "mb") ?
					      number * KBIT_PER_MBIT : number), "1", child);
	}
}

/* Each has an entry such as "Dummy0005=1". */
static void xdd_add_dummies(struct xdd *xdd, const struct xml_element *usage)
{
	struct ini_section *section = xdd_add_section(xdd, "DummyUsage", usage);

	xml_for_each_child(usage) {
		char *value = text_of("%s", xml_attribute(child, "entry") ?: "");
		const char *name = strsep(&value, "=");

		xdd_put(section, trimmed(name, strlen(name)), value, child);
	}
}

struct ini xdd_translate(const char *path, const struct xml_element *root)
{
	const struct xml_element *list = xml_find(root, "CANopenObjectList"), *element;
	struct xdd xdd = { .ini.path = path, .parameters = parameters_collect(root) };

	if (!xml_child(list, "CANopenObject"))
		fail_at(path, 0,
			"the file is XML, but describes no object as an XDD of CANopen does%s",
			xml_find(root, "ObjectList") ? "; it looks like one of POWERLINK" : "");
	element = xml_find(list, "CANopenObjectList");
	if (element)
		fail_at(path, element->line,
			"a second device starts here; save each in a file of its own");

	xdd_add_section(&xdd, "", NULL);
	xdd_add_device(&xdd, root);
	element = xml_find(root, "dummyUsage");
	if (element)
		xdd_add_dummies(&xdd, element);
	element = xml_find(root, "deviceCommissioning");
	xdd_copy(xdd_add_section(&xdd, "DeviceComissioning", element), "NodeID", element, "nodeID");
	xml_for_each_child(list)
		if (xml_is(child, "CANopenObject"))
			xdd_add_object(&xdd, child);
	xdd.list.name = "OptionalObjects";
	*APPEND(xdd.ini.sections, xdd.ini.count) = xdd.list;
	return xdd.ini;
}
