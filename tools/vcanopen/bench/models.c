// SPDX-License-Identifier: GPL-2.0
/* The built-in models, as the command's own copy of the simulator lists them. */

#include <errno.h>
#include <string.h>

#include "../../host/host.h"
#include "bench.h"

#define SUMMARY_WIDTH	37

/* Returns NULL past the last. The result lasts. */
const struct vcanopen_model *model_at(size_t position)
{
	static struct vcanopen_model **known;
	static size_t count;

	while (position >= count) {
		struct vcanopen_model model;
		struct vcanopen_request request = {
			.version = VCANOPEN_VERSION, .operation = VCANOPEN_GET_MODEL,
			.argument = count, .data = (uintptr_t)&model, .data_size = sizeof(model),
		};
		struct vco_client *client = host_open();
		int err = client ? host_request(client, &request) : -ENOMEM;

		if (err && err != -ENOENT)
			die("cannot list the models: %s", strerror(-err));
		host_close(client);
		if (err)
			return NULL;
		*APPEND(known, count) = memcpy(must_realloc(NULL, sizeof(model)), &model,
					       sizeof(model));
	}
	return known[position];
}

const struct vcanopen_model *model_find(const char *name)
{
	const struct vcanopen_model *model;
	size_t i;

	for (i = 0; (model = model_at(i)); i++)
		if (!strcasecmp(model->name, name))
			break;
	return model;
}

const char *model_suggest(const char *name)
{
	struct strings names = {};
	size_t i;

	for (i = 0; model_at(i); i++)
		strings_add(&names, "%s", model_at(i)->name);
	return suggest(name, &names);
}

int models_main(const struct args *args)
{
	const struct vcanopen_model *model;
	struct strings lists = {};
	size_t i, j;

	printf("%-10s %-4s %-*s %s\n", "MODEL", "ID", SUMMARY_WIDTH, "DEVICE", "OPTIONS");
	for (i = 0; (model = model_at(i)); i++) {
		const char *list = text_of("%s= takes any of%s", model->list, model->words);

		printf("%-10s %-4u %-*s", model->name, model->default_id,
		       model->option_count > model->common_count ? SUMMARY_WIDTH : 0,
		       model->summary);
		for (j = model->common_count; j < model->option_count; j++)
			printf(" %s=%s", model->options[j].name, model->options[j].initial);
		putchar('\n');
		if (*model->words && !strings_have(&lists, list))
			strings_add(&lists, "%s", list);
	}

	printf("\nEvery node takes");
	for (j = 0; j < model_at(0)->common_count; j++)
		printf(" %s=", model_at(0)->options[j].name);
	printf(" script=\nAn EDS or DCF also takes profile= domain_size=%u\n", DOMAIN_SIZE);
	for (i = 0; i < lists.count; i++)
		puts(lists.items[i]);
	return EXIT_DONE;
}
