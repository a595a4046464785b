// SPDX-License-Identifier: GPL-2.0
/*
 * Remembers each input that has had to wait for its signal, and whether that came.
 *
 * A record outlasts its source, and serves any later follow between the same two
 * signals. So a bench file can be brought up repeatedly, and its follows count once.
 */

#include <linux/siphash.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "source.h"

static void miss_name(struct vco_miss *miss, const struct vco_input *input)
{
	static const siphash_key_t key;
	size_t length = scnprintf(miss->text, sizeof(miss->text),
				  "%s/%s" VCANOPEN_NEVER_FOUND "%s%s%s/%s", input->source->node,
				  input->source->signal->name, input->bus, *input->bus ? "/" : "",
				  input->node, input->name);

	miss->hash = siphash(miss->text, length, &key);
}

static struct vco_miss *miss_find(struct vco_plant *plant, const struct vco_miss *like)
{
	struct vco_miss *miss;

	list_for_each_entry(miss, &plant->misses, in_plant)
		if (miss->hash == like->hash && !strcmp(miss->text, like->text))
			return miss;
	return NULL;
}

/* The oldest that was found goes, or else the oldest. */
static void miss_make_room(struct vco_plant *plant)
{
	struct vco_miss *miss, *going = list_first_entry(&plant->misses, struct vco_miss, in_plant);

	list_for_each_entry(miss, &plant->misses, in_plant) {
		if (miss->was_found) {
			going = miss;
			break;
		}
	}
	list_del(&going->in_plant);
	kfree(going);
	plant->miss_count--;
}

/* For an input that starts without its signal. Its record may pass to the plant. */
void vco_miss_begin(struct vco_input *input)
{
	struct vco_plant *plant = input->plant;
	struct vco_miss *miss;

	miss_name(input->spare_miss, input);
	miss = miss_find(plant, input->spare_miss);
	if (!miss) {
		if (plant->miss_count == VCANOPEN_SOURCES_MAX)
			miss_make_room(plant);
		miss = input->spare_miss;
		input->spare_miss = NULL;
		list_add_tail(&miss->in_plant, &plant->misses);
		plant->miss_count++;
	}
	miss->is_current = true;
}

/* For an input that has found its signal. */
void vco_miss_end(const struct vco_input *input)
{
	struct vco_miss like, *miss;

	miss_name(&like, input);
	miss = miss_find(input->plant, &like);
	if (!miss)
		return;
	miss->is_current = false;
	miss->was_found = true;
}

void vco_misses_age(struct vco_plant *plant)
{
	struct vco_miss *miss;

	list_for_each_entry(miss, &plant->misses, in_plant)
		miss->is_current = false;
}

int vco_misses_list(struct vco_plant *plant, bool ever, const char *bus, char *buf, size_t size)
{
	struct vco_miss *miss;
	size_t length = 0;

	list_for_each_entry(miss, &plant->misses, in_plant)
		if ((ever ? !miss->was_found : miss->is_current) &&
		    size - length > strlen(bus) + sizeof(miss->text) + sizeof("/\n"))
			length += scnprintf(buf + length, size - length, "%s/%s\n", bus,
					    miss->text);
	return length;
}

void vco_misses_free(struct vco_plant *plant)
{
	struct vco_miss *miss, *next;

	list_for_each_entry_safe(miss, next, &plant->misses, in_plant)
		kfree(miss);
}
