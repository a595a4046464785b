// SPDX-License-Identifier: GPL-2.0
/* The target for frames. An input picks one or two nodes, and then the moves against them. */

#include <glob.h>

#include "simulator/input.h"

#define WORDS_MAX	6
#define OPTIONS_SIZE	512
#define IMAGE_SIZE_MAX	(1 << 20)

/* Besides its own, an image is tried with each number from here on as its profile. */
#define FIRST_PROFILE	400
#define PROFILES	20

static const struct vco_model *take_model(struct input *input)
{
	unsigned int count = 0;

	while (vco_model_at(count))
		count++;
	return vco_model_at(take_below(input, count));
}

static char *add_list(struct input *input, const struct vco_option *option, char *end)
{
	unsigned int words = 0, count = 1 + take_below(input, WORDS_MAX);

	while (option->word(words))
		words++;
	while (count--)
		end += sprintf(end, "%s%s", option->word(take_below(input, words)),
			       count ? "," : "");
	return end;
}

static void add_model(struct input *input, const char *name, u8 node_id)
{
	const struct vco_model *model = take_model(input);
	const struct vco_option *option = model->options;
	char text[OPTIONS_SIZE] = "", *end = text;

	for (; option < model->options + VCO_MODEL_OPTIONS_MAX && option->name; option++) {
		end += sprintf(end, " %s=", option->name);
		if (option->word)
			end = add_list(input, option, end);
		else
			end += sprintf(end, "%llu", option->min + take_any_size(input) %
				       (option->max - option->min + 1ULL));
	}
	rig_write("new_node", "%s %s id=%u%s%s", name, model->name, node_id, text,
		  take_below(input, 4) == 1 ? " firmware=1 erase_time=2ms block=1" : "");
}

/* The build has made an image of each file in selftests/devices/. */
static void add_imported(struct input *input, const char *name, u8 node_id)
{
	static union {
		struct vcanopen_image head;
		u8 bytes[IMAGE_SIZE_MAX];
	} image;
	static glob_t images;
	const char *path;
	size_t size;
	FILE *file;

	if (!images.gl_pathc && glob(IMAGES "/*", 0, NULL, &images))
		finding("there is no image in " IMAGES);
	path = images.gl_pathv[take_below(input, images.gl_pathc)];
	file = fopen(path, "r");
	size = file ? fread(&image, 1, sizeof(image), file) : 0;
	if (!size || fclose(file))
		finding("cannot read %s", path);

	if (take_below(input, 2))
		image.head.profile = FIRST_PROFILE + take_below(input, PROFILES);
	narrate("# %s with profile %u\n", path, image.head.profile);
	rig_import(name, &image, size, node_id);
}

static void add_node(struct input *input, const char *name)
{
	static const u8 node_ids[] = { 1, 2, 3, VCO_NODE_ID_MAX, VCO_NODE_ID_UNSET };
	u8 node_id = take_one_of(input, node_ids);

	if (take_below(input, 3))
		add_model(input, name, node_id);
	else
		add_imported(input, name, node_id);
}

void try_input(const uint8_t *data, size_t size)
{
	struct input input = { data, size };

	rig_start();
	add_node(&input, "a");
	if (!take_below(&input, 4))
		add_node(&input, "b");
	play(&input);
	rig_finish();
}
