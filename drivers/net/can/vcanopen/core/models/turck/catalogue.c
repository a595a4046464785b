// SPDX-License-Identifier: GPL-2.0
/* Turck's I/O modules by name. */

#include <linux/string.h>

#include "catalogue.h"

#define PRODUCT(name, kind, ...)	{ name, TURCK_KIND_##kind, { __VA_ARGS__ } }

const struct turck_product turck_catalogue[] = {
	PRODUCT("2DI", DIGITAL, [TURCK_DI] = 2),
	PRODUCT("4DI", DIGITAL, [TURCK_DI] = 4),
	PRODUCT("8DI", DIGITAL, [TURCK_DI] = 8),
	PRODUCT("16DI", DIGITAL, [TURCK_DI] = 16),
	PRODUCT("32DI", DIGITAL, [TURCK_DI] = 32),
	PRODUCT("4DI-NAMUR", NAMUR, [TURCK_DI] = 4),
	PRODUCT("4DI-PD", PD, [TURCK_DI] = 4),
	PRODUCT("8DI-PD", PD, [TURCK_DI] = 8),
	PRODUCT("2DO", DIGITAL, [TURCK_DO] = 2),
	PRODUCT("4DO", DIGITAL, [TURCK_DO] = 4),
	PRODUCT("8DO", DIGITAL, [TURCK_DO] = 8),
	PRODUCT("16DO", DIGITAL, [TURCK_DO] = 16),
	PRODUCT("32DO", DIGITAL, [TURCK_DO] = 32),
	PRODUCT("2DO-R", RELAY, [TURCK_DO] = 2),
	PRODUCT("8DO-R", RELAY, [TURCK_DO] = 8),
	PRODUCT("4DI4DO-PD", PD, [TURCK_DI] = 4, [TURCK_DO] = 4),
	PRODUCT("8XSG-PD", XSG, [TURCK_DI] = 8, [TURCK_DO] = 8),
	PRODUCT("1AI-I", CURRENT, [TURCK_AI] = 1),
	PRODUCT("2AI-I", CURRENT, [TURCK_AI] = 2),
	PRODUCT("2AIH-I", CURRENT, [TURCK_AI] = 2),
	PRODUCT("1AI-U", VOLTAGE, [TURCK_AI] = 1),
	PRODUCT("2AI-U", VOLTAGE, [TURCK_AI] = 2),
	PRODUCT("2AI-V", VOLTAGE, [TURCK_AI] = 2),
	PRODUCT("4AI-U/I", EITHER, [TURCK_AI] = 4),
	PRODUCT("4AI-V/I", EITHER, [TURCK_AI] = 4),
	PRODUCT("2AI-PT/NI", RTD, [TURCK_AI] = 2),
	PRODUCT("2AI-PT", RTD, [TURCK_AI] = 2),
	PRODUCT("2AI-THERMO", THERMO, [TURCK_AI] = 2),
	PRODUCT("2AI-TC", THERMO, [TURCK_AI] = 2),
	PRODUCT("4AI-TC", TC, [TURCK_AI] = 4),
	PRODUCT("8AI-U/I-4PT/NI", UNIVERSAL, [TURCK_AI] = 8),
	PRODUCT("1AO-I", CURRENT, [TURCK_AO] = 1),
	PRODUCT("2AO-I", CURRENT, [TURCK_AO] = 2),
	PRODUCT("2AOH-I", CURRENT, [TURCK_AO] = 2),
	PRODUCT("2AO-U", VOLTAGE, [TURCK_AO] = 2),
	PRODUCT("2AO-V", VOLTAGE, [TURCK_AO] = 2),
	PRODUCT("4AO-V", VOLTAGE, [TURCK_AO] = 4),
	PRODUCT("4AO-U/I", EITHER, [TURCK_AO] = 4),
	PRODUCT("2AI2AO-VI", COMBINED, [TURCK_AI] = 2, [TURCK_AO] = 2),
	PRODUCT("1RS232", RS232, [TURCK_SERIAL] = 1),
	PRODUCT("1RS485/422", RS485, [TURCK_SERIAL] = 1),
	PRODUCT("1SSI", SSI, [TURCK_ENCODER] = 1),
	PRODUCT("1CNT", 1CNT, [TURCK_ENCODER] = 1),
	PRODUCT("1CNT/ENC", ENC, [TURCK_ENCODER] = 1),
	PRODUCT("2CNT-2PWM", 2CNT, [TURCK_ENCODER] = 2, [TURCK_PWM] = 2),
	PRODUCT("1SWIRE", SWIRE, [TURCK_DI] = 64, [TURCK_DO] = 64),
	PRODUCT("2RFID-S", RFID, [TURCK_RFID] = 2),
	PRODUCT("BR", BR),
	PRODUCT("PF", PF),
	{}
};

/* The parts of a type label that make no difference on the bus. */
static const char *const prefixes[] = { "BL20-", "BL67-", "E-", NULL };
static const char *const suffixes[] = {
	"-24VDC", "-120/230VAC", "-0.1A", "-0.5A", "-2A", "-4A", "-PI", "-P", "-NC", "-NO", "-N",
	"-CO", "-2/3", "-D", NULL
};

static bool catalogue_skip(const char **text, const char *end, const char *word)
{
	if (strlen(word) > (size_t)(end - *text) || strncasecmp(*text, word, strlen(word)))
		return false;
	*text += strlen(word);
	return true;
}

static const char *catalogue_skip_all(const char *text, const char *end, const char *const *words)
{
	const char *const *word = words;

	while (*word)
		word = catalogue_skip(&text, end, *word) ? words : word + 1;
	return text;
}

/* Takes a name of the catalogue or a whole type label, in either case. Returns NULL for others. */
const struct turck_product *turck_product_find(const char *name, size_t length)
{
	const struct turck_product *product;
	const char *end = name + length;

	name = catalogue_skip_all(name, end, prefixes);
	for (product = turck_catalogue; product->name; product++) {
		const char *rest = name;

		if (!catalogue_skip(&rest, end, product->name))
			continue;
		rest = catalogue_skip_all(rest, end, suffixes);
		if (rest == end || (*rest == '(' && end[-1] == ')'))
			return product;
	}
	return NULL;
}
