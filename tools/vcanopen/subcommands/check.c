// SPDX-License-Identifier: GPL-2.0
/* "check": what a device's file or a bench file holds. It needs no module. */

#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "check.h"

static struct strings services_of(const struct dictionary *dictionary)
{
	static const struct {
		uint16_t index;
		const char *name;
	} by_object[] = {
		{ VCO_OBJ_PRODUCER_TIME, "heartbeat" },
		{ VCO_OBJ_CONSUMER_TIME, "heartbeat-consumer" },
		{ VCO_OBJ_GUARD_TIME, "guarding" },
		{ VCO_OBJ_SYNC_COB_ID, "sync" },
		{ VCO_OBJ_TIME_COB_ID, "time" },
		{ VCO_OBJ_EMCY_COB_ID, "emcy" },
		{ VCO_OBJ_STORE, "store" },
		{ VCO_OBJ_RESTORE, "restore" },
	};
	struct strings services = strings_of("nmt sdo sdo-block");
	size_t i;

	for (i = 0; i < ARRAY_SIZE(by_object); i++)
		if (dictionary_has(dictionary, by_object[i].index))
			strings_add(&services, "%s", by_object[i].name);
	if (dictionary_has(dictionary, VCO_OBJ_NMT_STARTUP) &&
	    !(dictionary_get(dictionary, VCO_OBJ_NMT_STARTUP, 0) & VCO_STARTUP_WAIT))
		strings_add(&services, "self-start");
	if (dictionary->features & VCO_HAS_MPDO)
		strings_add(&services, "mpdo");
	if (dictionary->features & VCO_HAS_LSS)
		strings_add(&services, "lss");
	return services;
}

static void describe_device(const struct dictionary *dictionary, bool json)
{
	size_t rpdos = dictionary_objects(dictionary, VCO_OBJ_RPDO_COMMUNICATION,
					  VCO_OBJ_RPDO_MAPPING);
	size_t tpdos = dictionary_objects(dictionary, VCO_OBJ_TPDO_COMMUNICATION,
					  VCO_OBJ_TPDO_MAPPING);
	size_t objects = dictionary_objects(dictionary, 0, VCO_AREA_END), i;
	uint64_t vendor = dictionary_get(dictionary, VCO_OBJ_IDENTITY, VCO_VENDOR + 1);
	uint64_t product = dictionary_get(dictionary, VCO_OBJ_IDENTITY, VCO_PRODUCT + 1);
	struct strings services = services_of(dictionary);

	if (!json) {
		printf("vendor:   %s (0x%08" PRIX64 ")\n", dictionary->vendor_name, vendor);
		printf("product:  %s (0x%08" PRIX64 ")\n", dictionary->product_name, product);
		printf("profile:  %s\n",
		       dictionary->profile ? text_of("CiA %u", dictionary->profile) : "none");
		printf("node ID:  %s\n", dictionary->node_id ? text_of("%u", dictionary->node_id) :
							     "none; give id=");
		printf("entries:  %zu in %zu objects\n", dictionary->count, objects);
		printf("PDOs:     %zu received, %zu sent\nservices:", rpdos, tpdos);
		for (i = 0; i < services.count; i++)
			printf(" %s", services.items[i]);
		putchar('\n');
		return;
	}

	json_text("kind", dictionary->node_id ? "dcf" : "eds");
	json_text("vendor_name", dictionary->vendor_name);
	json_text("product_name", dictionary->product_name);
	json_raw("vendor", "%u", (uint32_t)vendor);
	json_raw("product", "%u", (uint32_t)product);
	json_number_or_null("profile", dictionary->profile, dictionary->profile);
	json_number_or_null("node_id", dictionary->node_id, dictionary->node_id);
	json_raw("objects", "%zu", objects);
	json_raw("entries", "%zu", dictionary->count);
	json_raw("rpdos", "%zu", rpdos);
	json_raw("tpdos", "%zu", tpdos);
	json_open("services", '[');
	for (i = 0; i < services.count; i++)
		json_text(NULL, services.items[i]);
	json_close(']');
}

static void describe_modules(const struct dictionary *dictionary, bool json)
{
	const struct module_type *types = dictionary->module_types;
	size_t i;

	if (json && types)
		json_open("modules", '[');
	for (i = 0; i < dictionary->module_type_count; i++) {
		if (!json) {
			printf("%-10s%u %s\n", i ? "" : "modules:", types[i].number, types[i].name);
			continue;
		}
		json_open(NULL, '{');
		json_raw("number", "%u", types[i].number);
		json_text("name", types[i].name);
		json_close('}');
	}
	if (json && types)
		json_close(']');
}

/* By doing what "add" does. A file that gives no node ID can have any. */
static struct signals try_device(const char *path, const struct dictionary *dictionary)
{
	struct node_plan node = {
		.name = "node", .place = text_of("%s: ", path), .eds = path,
		.dictionary = *dictionary, .id = dictionary->node_id ?: 1,
	};
	struct target target = { .node = node.name };

	client_use_own_host();
	target.handle = client_open();
	node_plan_stage(&node, target.handle);
	return client_get_signals(&target);
}

static void check_file(const char *path, const struct args *args)
{
	static const struct import_options options = { PROFILE_FROM_FILE, DOMAIN_SIZE };
	struct ini ini = device_file_read(path);
	struct dictionary dictionary = {};
	struct signals signals = {};
	struct bench bench = {};

	if (is_bench(&ini)) {
		bench = bench_load(&ini);
		client_use_own_host();
		bench_name_bus(&bench, NULL);
		bench_try(&bench);
	} else {
		dictionary = eds_import(&ini, &options);
		signals = try_device(ini.path, &dictionary);
	}

	if (args->json) {
		json_open(NULL, '{');
		json_text("file", path);
	} else {
		warnings_show();
	}
	if (!args->json && args->count > 1)
		printf("%s:\n", printable(path, PATH_MAX));
	if (bench.count)
		describe_bench(&bench, args);
	else
		describe_device(&dictionary, args->json);
	describe_modules(&dictionary, args->json);
	describe_assumed_units(&(struct node_plan){ .dictionary = dictionary }, "units:    ",
			       args->json);
	if (!bench.count && args->signals && !args->json)
		printf("signals:%s\n", signals.count ? "" : "  none");
	if (!bench.count && args->signals)
		describe_signals(&signals, args->json);
	if (args->json) {
		warnings_to_json();
		json_close('}');
	}
}

/* In a child, so that each file has a simulator of its own, and a mistake ends only its check. */
static bool check_apart(const char *path, const struct args *args)
{
	pid_t child = fork();
	int status;

	if (!child) {
		check_file(path, args);
		if (fflush(stdout) || ferror(stdout))
			die("cannot write the output: %m");
		exit(EXIT_DONE);
	}
	if (child < 0 || TEMP_FAILURE_RETRY(waitpid(child, &status, 0)) < 0)
		die("cannot check %s: %m", path);
	if (WIFSIGNALED(status) && WTERMSIG(status) != SIGPIPE)
		say("cannot check %s: %s", path, strsignal(WTERMSIG(status)));
	return !status;
}

int check_main(const struct args *args)
{
	int i, failed = 0;

	if (args->count == 1) {
		check_file(args->words[0], args);
		return EXIT_DONE;
	}
	for (i = 0; i < args->count; i++)
		failed += !check_apart(args->words[i], args);
	if (failed)
		die("%d of %d files cannot be used", failed, args->count);
	return EXIT_DONE;
}
