// SPDX-License-Identifier: GPL-2.0
/*
 * mutate BUS NODE SEED ROUNDS: hands the module damaged copies of a node's
 * dictionary. It must refuse those that break a rule, and survive frames to
 * the others.
 */

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "bus.h"
#include "request.h"

#define ROOM		(1 << 20)
#define NODE_ID		100
#define CHANGES		40
#define FRAMES		150

static struct vcanopen_image *good, *image;
static uint32_t size;
static int device;

static int stage(struct vcanopen_image *dictionary)
{
	return request(device, VCANOPEN_STAGE, "", "mutant", text_of("id=%d", NODE_ID), dictionary,
		       &size);
}

static void expect_refusal(const char *damage)
{
	if (stage(image) != EINVAL)
		die("it was not refused: %s", damage);
	memcpy(image, good, size);
}

#define REFUSED(damage)	do { damage; expect_refusal(#damage); } while (0)

static void break_each_rule(void)
{
	struct vcanopen_entry *first = image->entries;

	memcpy(image, good, size);
	REFUSED(image->entry_count++);
	REFUSED(image->entry_count = UINT32_MAX);
	REFUSED(image->pool_size--);
	REFUSED(((char *)image)[size - 1] = 'x');
	REFUSED(image->features = UINT32_MAX);
	REFUSED(image->granularity = 65);
	REFUSED(image->vendor_name = image->pool_size);
	REFUSED(first->index = 0);
	REFUSED(first[1] = first[0]);
	REFUSED(first->type = 0x0e);
	REFUSED(first->flags = 0);
	REFUSED(first->flags |= 0x8000);
	REFUSED(first->name = UINT32_MAX);
	REFUSED(memset(&first[image->entry_count], 'x', VCANOPEN_LABEL_MAX + 1); first->name = 0);
	REFUSED(first->size = 5);
	REFUSED(first->value = 1ULL << 32);
	REFUSED((first->type = VCO_DOMAIN, first->value = UINT64_MAX, first->length = 2));
	REFUSED((first->type = VCO_DOMAIN, first->value = 0, first->length = 5));
}

/* Sizes past the limits must be refused before a byte is read, for here there is none. */
static void exceed_each_limit(void)
{
	static const struct vcanopen_request requests[] = {
		{ VCANOPEN_VERSION, VCANOPEN_STAGE, .data_size = VCANOPEN_IMAGE_MAX + 1 },
		{ VCANOPEN_VERSION, VCANOPEN_STAGE, .text_size = VCANOPEN_TEXT_MAX + 1 },
		{ VCANOPEN_VERSION, VCANOPEN_SET_SIGNAL,
		  .text_size = VCANOPEN_REQUEST_TEXT_MAX + 1 },
	};
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(requests); i++) {
		struct vcanopen_request excess = requests[i];

		if (!ioctl(device, VCANOPEN_REQUEST, &excess) || errno != E2BIG)
			die("excess %u was not refused as such", i);
	}
}

static struct vcanopen_entry *any_entry(void)
{
	return &image->entries[random() % image->entry_count];
}

static uint32_t any_value(void)
{
	const struct vcanopen_entry *other = any_entry();
	const uint32_t values[] = {
		0, 1, 2, 254, 255, UINT32_MAX, random(), 0x80000200, 0x200, 0x40000080,
		other->index << 16 | other->sub << 8 | (1 + random() % 8) * (random() % 2 ? 8 : 1),
	};

	return values[random() % ARRAY_SIZE(values)];
}

/* Keeps to the rules, but gives the services what no sane file has. */
static void make_odd(struct vcanopen_entry *entry)
{
	static const uint8_t types[][2] = {
		{ VCO_BOOL, 1 }, { VCO_I8, 1 }, { VCO_U32, 4 }, { VCO_REAL32, 4 }, { VCO_U64, 8 },
		{ VCO_REAL64, 8 }, { VCO_STRING, 3 }, { VCO_DOMAIN, 0 },
	};
	const uint8_t *type = types[random() % ARRAY_SIZE(types)];

	if (random() % 2) {
		entry->type = type[0];
		entry->size = type[1];
	}
	entry->flags = VCO_RW | VCO_TPDO | VCO_RPDO;
	entry->length = 0;
	entry->min = 0;
	entry->max = 0;
	entry->value = entry->size == 1 ? any_value() & UINT8_MAX :
		       entry->type == VCO_U32 || entry->type == VCO_U64 ? any_value() : 0;
}

static void send_frames(int bus)
{
	static const canid_t others[] = { 0x80, 0x100, 0x200, 0x200 + NODE_ID, 0x300 + NODE_ID };
	static const uint8_t commands[] = { 0x22, 0x22, 0x22, 0x40, 0xc4, 0xa4, 0xa3, 0x81, 0xc1 };
	unsigned int i;

	for (i = 0; i < FRAMES; i++) {
		struct can_frame frame = { .can_id = 0x600 + NODE_ID, .len = 8 };
		const struct vcanopen_entry *entry = any_entry();
		uint32_t value = any_value();

		frame.data[0] = commands[random() % ARRAY_SIZE(commands)];
		memcpy(&frame.data[1], &entry->index, sizeof(entry->index));
		frame.data[3] = entry->sub;
		memcpy(&frame.data[4], &value, sizeof(value));
		if (i % 20 == 0)
			frame = (struct can_frame){ .len = 2, .data = { 1, NODE_ID } };
		else if (i % 4 == 0)
			frame.can_id = others[random() % ARRAY_SIZE(others)];
		while (write(bus, &frame, sizeof(frame)) < 0 && errno == ENOBUFS)
			usleep(100);
	}
}

int main(int argc, char **argv)
{
	int bus, rounds, i;

	if (argc != 5)
		die("usage: mutate BUS NODE SEED ROUNDS");
	srandom(atoi(argv[3]));
	bus = bus_open(argv[1]);
	device = open("/dev/vcanopen", O_RDWR);
	good = must_realloc(NULL, ROOM);
	image = must_realloc(NULL, ROOM);
	size = ROOM;
	if (request(device, VCANOPEN_GET_IMAGE, argv[1], argv[2], "", good, &size))
		die("cannot get the dictionary: %m");
	break_each_rule();
	exceed_each_limit();

	for (rounds = atoi(argv[4]); rounds; rounds--) {
		memcpy(image, good, size);
		image->profile = rounds % 3 ? 401 : 404;
		for (i = 0; i < CHANGES; i++)
			make_odd(any_entry());
		if (stage(image) || request(device, VCANOPEN_COMMIT, argv[1], "", "", NULL, NULL))
			die("a sound dictionary was refused: %m");
		send_frames(bus);
		if (request(device, VCANOPEN_DEL_NODE, argv[1], "mutant", "", NULL, NULL))
			die("cannot remove the node: %m");
	}

	/* One is left staged, for the closing of the file to free. */
	return stage(good);
}
