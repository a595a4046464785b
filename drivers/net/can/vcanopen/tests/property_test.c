// SPDX-License-Identifier: GPL-2.0
/* Seeded properties: transfers of every length in every SDO mode, and PDO packing. */

#include <linux/prandom.h>

#include "../core/base/compat.h"
#include "rig.h"

#define SEED		301
#define PDO_ROUNDS	100
#define LOSE_ONE_IN	120

struct client {
	struct kunit *test;
	struct rig *rig;
	struct rnd_state random;
	u8 data[RIG_DOMAIN_SIZE + 7], copy[RIG_DOMAIN_SIZE + 7];
	u32 length;
};

static struct client *new_client(struct kunit *test)
{
	struct client *client = kunit_kzalloc(test, sizeof(*client), GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, client);
	client->test = test;
	client->rig = test->priv;
	prandom_seed_state(&client->random, SEED);
	return client;
}

static u32 below(struct client *client, u32 limit)
{
	return prandom_u32_state(&client->random) % limit;
}

static void deliver(struct client *client, canid_t can_id, const u8 *data)
{
	struct can_frame frame = { .can_id = can_id, .len = 8 };

	memcpy(frame.data, data, 8);
	vco_router_deliver(&client->rig->router, &frame);
	rig_wait_us(client->test, 0);
}

static void send(struct client *client, u8 command, const u8 *seven_bytes)
{
	u8 data[8] = { command };

	memcpy(data + 1, seven_bytes, 7);
	deliver(client, 0x605, data);
}

static void send_for_domain(struct client *client, u8 command, u32 value)
{
	u8 rest[7] = { 0x04, 0x20, 0x00 };

	put_unaligned_le32(value, rest + 3);
	send(client, command, rest);
}

/* The next frame, whose first byte under @mask must be @command. */
static const u8 *receive(struct client *client, u8 mask, u8 command)
{
	struct rig *rig = client->rig;
	const u8 *data = rig->frames[rig->seen % RIG_FRAMES].data;

	KUNIT_ASSERT_NE_MSG(client->test, rig->seen++, rig->sent, "length %u", client->length);
	KUNIT_ASSERT_EQ_MSG(client->test, data[0] & mask, command, "length %u", client->length);
	return data;
}

/* By the polynomial in CiA 301, not by the kernel's table. */
static u16 crc_of(const u8 *data, u32 length)
{
	unsigned int bit;
	u16 crc = 0;

	while (length--)
		for (crc ^= *data++ << 8, bit = 0; bit < 8; bit++)
			crc = crc << 1 ^ (crc & 0x8000 ? 0x1021 : 0);
	return crc;
}

static u32 segments_of(u32 length)
{
	return DIV_ROUND_UP(length, 7) ?: 1;
}

static void download_plainly(struct client *client)
{
	u32 count = segments_of(client->length), i;

	if (client->length && client->length <= 4) {
		send_for_domain(client, 0x23 | (4 - client->length) << 2,
				get_unaligned_le32(client->data));
		receive(client, 0xff, 0x60);
		return;
	}

	send_for_domain(client, 0x20 | below(client, 2), client->length);
	receive(client, 0xff, 0x60);
	for (i = 0; i < count; i++) {
		u8 end = i + 1 < count ? 0 : (count * 7 - client->length) * 2 + 1;
		u8 toggle = i % 2 << 4;

		send(client, toggle | end, client->data + 7 * i);
		receive(client, 0xff, 0x20 | toggle);
	}
}

static u32 upload_plainly(struct client *client)
{
	u32 length = 0, size, i;
	const u8 *answer;

	send_for_domain(client, 0x40, 0);
	answer = receive(client, 0xe1, 0x41);
	if (answer[0] & 2) {
		memcpy(client->copy, answer + 4, 4);
		return 4 - (answer[0] >> 2 & 3);
	}

	size = get_unaligned_le32(answer + 4);
	KUNIT_ASSERT_EQ(client->test, size, client->length);
	for (i = 0; i < segments_of(size); i++) {
		send_for_domain(client, 0x60 | i % 2 << 4, 0);
		answer = receive(client, 0xf1, i % 2 << 4 | (i + 1 == segments_of(size)));
		memcpy(client->copy + 7 * i, answer + 1, 7);
		length += 7 - (answer[0] >> 1 & 7);
	}
	return length;
}

/* It loses segments, but never a block's last: only a time-out would end that. */
static void download_in_blocks(struct client *client)
{
	u32 count = segments_of(client->length), done = 0, block, good, i;
	u8 end[7] = {};

	send_for_domain(client, 0xc4 | below(client, 2) << 1, client->length);
	block = receive(client, 0xff, 0xa4)[4];
	while (done < count) {
		u32 last = min(block, count - done);
		const u8 *answer;

		for (i = 1, good = last; i <= last; i++) {
			if (i < last && !below(client, LOSE_ONE_IN))
				good = min(good, i - 1);
			else
				send(client, i | (done + i == count) << 7,
				     client->data + 7 * (done + i - 1));
		}
		answer = receive(client, 0xff, 0xa2);
		KUNIT_ASSERT_EQ(client->test, answer[1], good);
		done += good;
		block = answer[2];
	}
	put_unaligned_le16(crc_of(client->data, client->length), end);
	send(client, 0xc1 | (count * 7 - client->length) << 2, end);
	receive(client, 0xff, 0xa1);
}

static u32 upload_in_blocks(struct client *client)
{
	u32 count = segments_of(client->length), done = 0, i;
	u8 ack[7] = { 0, below(client, 2) ? 127 : 1 + below(client, 127) };
	const u8 *answer;

	send_for_domain(client, 0xa4, ack[1]);
	answer = receive(client, 0xff, 0xc6);
	KUNIT_ASSERT_EQ(client->test, get_unaligned_le32(answer + 4), client->length);
	send_for_domain(client, 0xa3, 0);
	while (done < count) {
		u32 last = min_t(u32, ack[1], count - done);

		for (i = 1; i <= last; i++)
			memcpy(client->copy + 7 * (done + i - 1),
			       receive(client, 0xff, i | (done + i == count) << 7) + 1, 7);
		ack[0] = below(client, 4) ? last : below(client, last);
		ack[1] = 1 + below(client, 127);
		done += ack[0];
		send(client, 0xa2, ack);
	}

	answer = receive(client, 0xe3, 0xc1);
	KUNIT_ASSERT_EQ(client->test, get_unaligned_le16(answer + 1),
			crc_of(client->data, client->length));
	send_for_domain(client, 0xa1, 0);
	return count * 7 - (answer[0] >> 2 & 7);
}

static void every_length(struct kunit *test, void (*download)(struct client *client),
			 u32 (*upload)(struct client *client))
{
	struct client *client = new_client(test);

	rig_device(test)->features |= VCO_HAS_BLOCK_TRANSFER;
	for (client->length = 0; client->length <= RIG_DOMAIN_SIZE; client->length++) {
		prandom_bytes_state(&client->random, client->data, client->length);
		download(client);
		KUNIT_ASSERT_EQ(test, upload(client), client->length);
		KUNIT_ASSERT_EQ(test, memcmp(client->copy, client->data, client->length), 0);
		KUNIT_ASSERT_EQ(test, client->rig->seen, client->rig->sent);
		cond_resched();
	}
}

static void plainly_down_and_in_blocks_up(struct kunit *test)
{
	every_length(test, download_plainly, upload_in_blocks);
}

static void in_blocks_down_and_plainly_up(struct kunit *test)
{
	every_length(test, download_in_blocks, upload_plainly);
}

/* Maps the same fields into the last RPDO, and in reverse into the last TPDO. */
static void map_fields(struct kunit *test, const u8 *widths, u32 count)
{
	u32 i;

	EXCHANGE("000#8205", "705#00");
	WRITE_OK(0x1800, 1, 0x80000185);
	for (i = 0; i < count; i++) {
		WRITE_OK(0x17ff, i + 1, VCO_MAPPING(0x2005, i + 1, widths[i]));
		WRITE_OK(0x1bff, count - i, VCO_MAPPING(0x2005, i + 1, widths[i]));
	}
	WRITE_OK(0x17ff, 0, count);
	WRITE_OK(0x1bff, 0, count);
	WRITE_OK(0x15ff, 1, 0x222);
	WRITE_OK(0x19ff, 1, 0x333);
}

static void pdos_pack_any_widths(struct kunit *test)
{
	struct client *client = new_client(test);
	struct rig *rig = test->priv;
	unsigned int round;

	rig->dev.granularity = 1;
	for (round = 0; round < PDO_ROUNDS; round++) {
		u32 total = round < 2 ? 64 : 1 + below(client, 64), count = 0, from, bit, i;
		u8 widths[RIG_FIELDS], data[8], expected[8] = {};

		/* The first two rounds have the most fields and the widest. */
		for (from = 0; from < total; from += widths[count++])
			widths[count] = round < 2 ? 1 + 63 * round :
						    1 + below(client, total - from);
		map_fields(test, widths, count);
		rig_send(test, "000#0105");
		prandom_bytes_state(&client->random, data, sizeof(data));
		deliver(client, 0x222, data);

		for (from = 0, i = 0; i < count; from += widths[i++]) {
			u32 to = total - from - widths[i];
			u64 value = 0;

			for (bit = 0; bit < widths[i]; bit++) {
				u8 level = data[(from + bit) / 8] >> (from + bit) % 8 & 1;

				value |= (u64)level << bit;
				expected[(to + bit) / 8] |= level << (to + bit) % 8;
			}
			EXPECT_VALUE(0x2005, i + 1, value);
		}
		rig->seen = rig->sent;
		rig_send(test, "333#R");
		KUNIT_ASSERT_EQ(test, rig->frames[rig->seen % RIG_FRAMES].len,
				DIV_ROUND_UP(total, 8));
		KUNIT_ASSERT_EQ(test, memcmp(receive(client, 0, 0), expected, 8), 0);
	}
}

static struct kunit_case property_cases[] = {
	KUNIT_CASE(plainly_down_and_in_blocks_up),
	KUNIT_CASE(in_blocks_down_and_plainly_up),
	KUNIT_CASE(pdos_pack_any_widths),
	{}
};

RIG_SUITE(property);
