// SPDX-License-Identifier: GPL-2.0
/* Units, as files and users spell them. */

#include <string.h>

#include "curve.h"

#define CELSIUS		DEGREE_SIGN "C"
#define ZERO_CELSIUS	273.15L
#define SCALES		3	/* of temperature, with which the units start */

/* Of a quantity that no signal measures, only the names are needed. */
static const struct unit units[] = {
	{ 1, 0, CELSIUS, "temperature", "c \u2103 celsius" },
	{ 5 / 9.0L, -32 * 5 / 9.0L, DEGREE_SIGN "F", "temperature", "f \u2109 fahrenheit" },
	{ 1, -ZERO_CELSIUS, "K", "temperature", "k \u212a kelvin" },
	{ 1, 0, "V", "voltage", "v vdc volt volts" },
	{ 0.001L, 0, "mV", "voltage", "mv millivolt*" },
	{ 1000, 0, "kV", "voltage", "kv" },
	{ 1, 0, "A", "current", "a amp amps ampere*" },
	{ 0.001L, 0, "mA", "current", "ma milliamp*" },
	{ 0.000001L, 0, "\u00b5A", "current", "ua \u00b5a \u03bca" },
	{ 1, 0, "%", "share", "% %fs pct percent prozent" },
	{ 0.1L, 0, "\u2030", "share", "\u2030 permille promille" },
	{ .names = "bar barg bara mbar pa hpa kpa mpa psi psig psia atm torr mmhg inhg mmh2o" },
	{ .names = "ohm ohms kohm \u03a9 \u2126 k\u03a9 k\u2126 hz khz rpm" },
	{ .names = "w kw nm kn kg mm cm %rh" },
	{ .names = "l/s l/min l/h ml/min m3/h m\u00b3/h kg/h kg/s m/s mm/s km/h 1/min u/min" },
};

static const char *past_degrees(const char *name)
{
	/* The last three are what a wrong encoding leaves of the sign. */
	static const char *const words[] = {
		DEGREE_SIGN, "\u00ba", "degrees", "deg", "grad",
		"\u00c2" DEGREE_SIGN, "\ufffd", "?",
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(words); i++)
		if (!strncasecmp(name, words[i], strlen(words[i])))
			return name + strlen(words[i]) + strspn(name + strlen(words[i]), " ._");
	return name;
}

/* NULL for one that is not known. */
const struct unit *unit_find(const char *name)
{
	const char *rest = past_degrees(name);
	const struct unit *end = units + (rest == name ? ARRAY_SIZE(units) : SCALES), *unit;

	/* Degrees alone are the usual ones. */
	if (rest != name && !*rest)
		return units;
	for (unit = units; unit < end; unit++)
		if (is_in_list(unit->names, rest, strlen(rest)))
			return unit;
	return NULL;
}

/* Returns false if the two do not measure the same. @from may be NULL. */
bool unit_convert(const struct unit *from, const struct unit *to, long double *value)
{
	if (!from || !from->quantity || strcmp(from->quantity, to->quantity))
		return false;
	if (from != to)
		*value = round_to_nano((*value * from->factor + from->offset - to->offset) /
				       to->factor);
	return true;
}

const char *unit_mismatch(const char *name, const struct unit *to)
{
	struct strings symbols = {};
	const struct unit *unit;

	for (unit = units; unit < units + ARRAY_SIZE(units); unit++)
		if (unit->quantity && !strcmp(unit->quantity, to->quantity))
			strings_add(&symbols, "%s", unit->symbol);
	return text_of("the unit " QUOTED " cannot be converted to the signal's %s; %s %s",
		       name, to->symbol, "expected one of", joined(symbols.items, symbols.count));
}

/* @unit is a signal's, as the simulator names it. */
struct source_context source_context_of(const char *unit)
{
	const struct unit *found = unit_find(unit);

	return (struct source_context){
		.place = "", .unit = found && found->quantity ? found : NULL,
		.is_whole = !strcmp(unit, VCANOPEN_UNIT_WHOLE),
	};
}
