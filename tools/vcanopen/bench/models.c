// SPDX-License-Identifier: GPL-2.0
/*
 * What the command knows of the built-in models, so that it can list them and
 * check a file with no module. A selftest holds this against the module.
 */

#include <string.h>

#include "../../../drivers/net/can/vcanopen/models/turck/catalogue.h"
#include "bench.h"

#define BLANKS	" \t"

const struct model_option common_options[] = {
	{ "id", 1, VCO_NODE_ID_MAX, 0 },
	{ "vendor", 0, UINT32_MAX, 0 },
	{ "product", 0, UINT32_MAX, 0 },
	{ "revision", 0, UINT32_MAX, 0 },
	{ "serial", 0, UINT32_MAX, 0 },
	{ "bitrate", BITRATE_MIN, BITRATE_MAX, 0 },
	{ "powered", 0, 1, 1 },
	{}
};

static const struct model_option no_options[] = { {} };
static const struct model_option island_options[] = {
	{ "valves", 1, 24, 24 }, { "inputs", 0, 32, 32 }, { "strict", 0, 1, 0 }, {}
};

static const struct model_option bues_options[] = {
	{ "sensors", 0, 64, 2 }, { "controls", 0, 64, 1 }, { "generation", 1, 2, 2 }, {}
};

static const struct model_option station_options[] = { { .name = "modules" }, {} };

static const struct model_option drive_options[] = { { "axes", 1, 8, 1 }, {} };

static const struct model models[] = {
	{ "8412", "temperature transmitter", 125, .options = no_options },
	{ "8412-tt", "transmitter with two temperatures", 126, .options = no_options },
	{ "8312", "pressure transmitter", 124, .options = no_options },
	{ "8312-pt", "pressure and temperature transmitter", 123, .options = no_options },
	{ "8640", "valve island", 1, .options = island_options },
	{ "bues", "device of the bueS family", 10, .options = bues_options },
	{ "turck-bl20", "BL20 station", 2, station_options, TURCK_BL20_MODULES, TURCK_BL20_SLOTS },
	{ "turck-bl67", "BL67 station", 2, station_options, TURCK_BL67_MODULES, TURCK_BL67_SLOTS },
	{ "turck-blc", "BLcompact", 2, station_options, TURCK_BLC_MODULES, TURCK_BL67_SLOTS },
	{ "drive", "servo drive", 3, .options = drive_options },
};

const struct model *model_find(const char *name)
{
	size_t i;

	for (i = 0; i < ARRAY_SIZE(models); i++)
		if (!strcasecmp(models[i].name, name))
			return &models[i];
	return NULL;
}

const char *model_suggest(const char *name)
{
	struct strings names = {};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(models); i++)
		strings_add(&names, "%s", models[i].name);
	return suggest(name, &names);
}

static char *module_names(void)
{
	const struct turck_product *product;
	char *names = "";

	for (product = turck_catalogue; product->name; product++)
		names = text_of("%s %s", names, product->name);
	return names;
}

/* Returns the list with no spaces, which is how the module takes it. */
char *model_check_modules(const struct model *model, const struct setting *setting)
{
	char *rest = text_of("%s", setting->value), *list = NULL;
	unsigned int count = 0;

	while (rest) {
		const char *word = strsep(&rest, ",");
		const struct turck_product *product;
		size_t length;

		word += strspn(word, BLANKS);
		length = strcspn(word, BLANKS);
		product = word[length + strspn(word + length, BLANKS)] ? NULL :
			  turck_product_find(word, length);
		if (!product)
			die("%sunknown module " QUOTED "; expected one of%s", setting->place, word,
			    module_names());
		if (++count > model->slots)
			die("%sthis station holds %u modules at most", setting->place,
			    model->slots);
		list = list ? text_of("%s,%s", list, product->name) : text_of("%s", product->name);
	}
	return list;
}

int models_main(const struct args *args)
{
	const struct model_option *option;
	size_t i;

	printf("%-10s %-4s %-37s %s\n", "MODEL", "ID", "DEVICE", "OPTIONS");
	for (i = 0; i < ARRAY_SIZE(models); i++) {
		printf("%-10s %-4u %-*s", models[i].name, models[i].default_id,
		       models[i].options->name ? 37 : 0, models[i].summary);
		for (option = models[i].options; option->name; option++)
			printf(" %s=%s", option->name,
			       models[i].default_modules ?: text_of("%lu", option->initial));
		putchar('\n');
	}

	printf("\nEvery node takes");
	for (option = common_options; option->name; option++)
		printf(" %s=", option->name);
	printf("\nAn EDS or DCF also takes profile= domain_size=%u\n", DOMAIN_SIZE);
	printf("The modules of a station are%s\n", module_names());
	return EXIT_DONE;
}
