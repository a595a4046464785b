// SPDX-License-Identifier: GPL-2.0
/* The kernel's helpers that the core uses. The user host's must pass the same cases. */

#include <kunit/test.h>
#include <linux/bitfield.h>
#include <linux/bitmap.h>
#include <linux/crc-itu-t.h>
#include <linux/ctype.h>
#include <linux/hash.h>
#include <linux/kernel.h>
#include <linux/kfifo.h>
#include <linux/list.h>
#include <linux/math64.h>
#include <linux/prandom.h>
#include <linux/seq_buf.h>
#include <linux/siphash.h>
#include <linux/slab.h>
#include <linux/sort.h>
#include <linux/string_helpers.h>
#include <linux/timerqueue.h>

#include "../core/base/compat.h"

#define SEED	1
#define TIMERS	200
#define STEPS	5000
#define SPREAD	40	/* so few times that many are equal */

#define EXPECT(value, expected)		KUNIT_EXPECT_EQ(test, value, expected)
#define EXPECT_TEXT(text, expected)	KUNIT_EXPECT_STREQ(test, text, expected)

/* The key and messages of the SipHash paper. The hashes are from "openssl mac". */
static void siphash_gives_the_reference_vectors(struct kunit *test)
{
	static const siphash_key_t key = { { 0x0706050403020100ULL, 0x0f0e0d0c0b0a0908ULL } };
	u8 message[63] __aligned(8);
	unsigned int i;

	for (i = 0; i < sizeof(message); i++)
		message[i] = i;
	EXPECT(siphash(message, 0, &key), 0x726fdb47dd0e0e31ULL);
	EXPECT(siphash(message, 1, &key), 0x74f839c593dc67fdULL);
	EXPECT(siphash(message, 7, &key), 0xab0200f58b01d137ULL);
	EXPECT(siphash(message, 8, &key), 0x93f5f5799a932462ULL);
	EXPECT(siphash(message, 15, &key), 0xa129ca6149be45e5ULL);
	EXPECT(siphash(message, 16, &key), 0x3f2acc7f57c29bdbULL);
	EXPECT(siphash(message, 63, &key), 0x958a324ceb064572ULL);
	EXPECT(siphash_1u64(0x0706050403020100ULL, &key), 0x93f5f5799a932462ULL);
}

static void the_crc_is_that_of_xmodem(struct kunit *test)
{
	const u8 *check = (const u8 *)"123456789";

	EXPECT(crc_itu_t(0, check, 9), 0x31c3);
	EXPECT(crc_itu_t(crc_itu_t(0, check, 4), check + 4, 5), 0x31c3);
	/* CRC-16/IBM-3740 differs only in its start. */
	EXPECT(crc_itu_t(0xffff, check, 9), 0x29b1);
}

/* The results here and in the next case are from Python's integers. */
static void hash_32_keeps_the_top_of_a_product(struct kunit *test)
{
	EXPECT(hash_32(1, 32), 0x61c88647);
	EXPECT(hash_32(0x701, 8), 0xdd);
	EXPECT(hash_32(U32_MAX, 11), 0x4f1);
}

static void products_have_128_bits(struct kunit *test)
{
	const u64 a = 0x123456789abcdef0ULL, b = 0xfedcba9876543210ULL, top = BIT_ULL(63);

	EXPECT(mul_u64_u64_div_u64(7, 9, 4), 15);
	/* On x86, the divisor may be overwritten if the compiler knows that it equals a factor. */
	EXPECT(mul_u64_u64_div_u64(U64_MAX - 1, U64_MAX - 1, U64_MAX), U64_MAX - 2);
	EXPECT(mul_u64_u64_div_u64(a, b, 0xf000000000000001ULL), 0x1354eefa7f74c024ULL);
	EXPECT(mul_u64_u64_div_u64(U64_MAX, top, top + 1), 0xfffffffffffffffdULL);
	EXPECT(mul_u64_u64_div_u64(int_pow(10, 18), int_pow(10, 9), 999999937),
	       0xde0b6c2527bc581ULL);
	EXPECT(mul_u64_u64_shr(7, 9, 0), 63);
	EXPECT(mul_u64_u64_shr(a, b, 61), 0x90fd0056bbeba111ULL);
	EXPECT(mul_u64_u64_shr(U64_MAX, U64_MAX, 64), 0xfffffffffffffffeULL);
	EXPECT(mul_u64_u64_shr(U64_MAX, U64_MAX, 127), 1);
}

static void roots_round_down(struct kunit *test)
{
	u64 root;

	EXPECT(int_sqrt64(U64_MAX), U32_MAX);
	for (root = 1; root <= U32_MAX; root += root / 3 + 1) {
		EXPECT(int_sqrt64(root * root), root);
		EXPECT(int_sqrt64(root * root - 1), root - 1);
	}
}

static void rounding_and_limits_mind_the_sign(struct kunit *test)
{
	/* With a constant, the kernel's abs() warns of the types that it does not choose. */
	s64 lowest = -S64_MAX;
	u32 all_ones = U32_MAX;

	EXPECT(DIV_ROUND_CLOSEST(5, 2), 3);
	EXPECT(DIV_ROUND_CLOSEST(-5, 2), -3);
	EXPECT(DIV_ROUND_CLOSEST(4, -3), -1);
	EXPECT(DIV_ROUND_CLOSEST(0U, 4U), 0);
	EXPECT(DIV_ROUND_CLOSEST_ULL(BIT_ULL(40) + 1, 2), BIT_ULL(39) + 1);
	EXPECT(div_s64(-7, 2), -3);
	EXPECT(abs(lowest), S64_MAX);
	EXPECT(abs(all_ones), 1);
	EXPECT(clamp(-9, -3, 3), -3);
	EXPECT(clamp(9, -3, 3), 3);
	EXPECT(min(max(1, 2), min(4, 3)), 2);
	EXPECT(min_not_zero(0, 4), 4);
	EXPECT(size_mul(SIZE_MAX / 2, 3), SIZE_MAX);
}

static void bits_are_found_across_words(struct kunit *test)
{
	static const unsigned int set[] = { 0, 31, 32, 63, 64, 199 };
	DECLARE_BITMAP(map, 200) = {};
	unsigned int bit, i;

	for (i = 0; i < ARRAY_SIZE(set); i++)
		__set_bit(set[i], map);
	i = 0;
	for_each_set_bit(bit, map, 200) {
		KUNIT_ASSERT_LT(test, i, ARRAY_SIZE(set));
		EXPECT(bit, set[i++]);
	}
	EXPECT(i, ARRAY_SIZE(set));
	EXPECT(find_next_bit(map, 195, 65), 195);
	EXPECT(FIELD_GET(GENMASK(11, 4), 0xabcd), 0xbc);
	EXPECT(FIELD_PREP(GENMASK_ULL(63, 56), 0x81), 0x8100000000000000ULL);
	EXPECT(sign_extend64(0x180, 7), -128);
	EXPECT(fls(0), 0);
	EXPECT(fls64(BIT_ULL(40)), 41);
}

static void numbers_lie_at_any_address(struct kunit *test)
{
	u8 bytes[9] = {};

	put_unaligned_be64(0x0102030405060708ULL, bytes + 1);
	EXPECT(memcmp(bytes, "\0\1\2\3\4\5\6\7\10", sizeof(bytes)), 0);
	EXPECT(get_unaligned_le16(bytes + 1), 0x0201);
	EXPECT(get_unaligned_le32(bytes + 3), 0x06050403);
	EXPECT(get_unaligned_le64(bytes + 1), 0x0807060504030201ULL);
}

static void kstrto_takes_one_whole_number(struct kunit *test)
{
	enum { UNTOUCHED = 77 };
	static const struct {
		const char *text;
		unsigned int base;
		int err;
		s16 value;
	} rows[] = {
		{ "32767", 10, 0, S16_MAX }, { "-32768", 10, 0, S16_MIN }, { "-0", 10, 0, 0 },
		{ "+12\n", 10, 0, 12 }, { "0X1f", 16, 0, 31 }, { "0x1F", 0, 0, 31 },
		{ "017", 0, 0, 15 }, { "17", 0, 0, 17 },
		{ "32768", 10, -ERANGE }, { "-32769", 10, -ERANGE },
		{ "18446744073709551616x", 10, -ERANGE }, { "32768x", 10, -EINVAL },
		{ "", 10, -EINVAL }, { "\n", 10, -EINVAL }, { " 1", 10, -EINVAL },
		{ "1\n\n", 10, -EINVAL }, { "-+1", 10, -EINVAL }, { "0x", 16, -EINVAL },
		{ "0x", 0, -EINVAL }, { "0x1", 10, -EINVAL }, { "08", 0, -EINVAL },
	};
	unsigned int i;
	u64 wide = 0;
	u8 narrow;

	for (i = 0; i < ARRAY_SIZE(rows); i++) {
		s16 value = UNTOUCHED;

		KUNIT_EXPECT_EQ_MSG(test, kstrtos16(rows[i].text, rows[i].base, &value),
				    rows[i].err, "row %u", i);
		KUNIT_EXPECT_EQ_MSG(test, value, rows[i].err ? UNTOUCHED : rows[i].value,
				    "row %u", i);
	}
	EXPECT(kstrtou64("18446744073709551615", 10, &wide), 0);
	EXPECT(wide, U64_MAX);
	EXPECT(kstrtou8("256", 10, &narrow), -ERANGE);
	EXPECT(kstrtou8("-0", 10, &narrow), -EINVAL);
}

static void characters_are_latin_1(struct kunit *test)
{
	unsigned int c, spaces = 0, printable = 0, upper = 0, lower = 0, digits = 0;

	for (c = 0; c <= U8_MAX; c++) {
		spaces += isspace(c);
		printable += isprint(c);
		upper += isupper(c);
		lower += islower(c);
		digits += isxdigit(c);
	}
	EXPECT(spaces, 6 + 1);
	EXPECT(printable, 95 + 96);
	EXPECT(upper, 26 + 30);
	EXPECT(lower, 26 + 32);
	EXPECT(digits, 22);
	EXPECT(tolower('\xc4'), 0xe4);
	EXPECT(tolower('\xd7'), 0xd7);
}

static void escapes_go_both_ways(struct kunit *test)
{
	const unsigned int flags = ESCAPE_SPACE | ESCAPE_HEX | ESCAPE_NAP | ESCAPE_APPEND;
	static const char bytes[] = " a\n\"\\\0\a\xe4";
	char text[32] = "", cut[4] = "", odd[] = "\\q\\xg\\x4z\\e\\\"\\";

	EXPECT(string_escape_mem(bytes, 8, text, sizeof(text), flags, "\"\\"), 24);
	EXPECT_TEXT(text, " a\\n\\x22\\x5c\\x00\\x07\\xe4");
	EXPECT(string_escape_mem(bytes, 8, cut, 3, flags, "\"\\"), 24);
	EXPECT_TEXT(cut, " a\\");
	EXPECT(string_unescape_inplace(text, UNESCAPE_SPACE | UNESCAPE_HEX), 8);
	EXPECT(memcmp(text, bytes, sizeof(bytes)), 0);
	string_unescape_inplace(odd, UNESCAPE_HEX | UNESCAPE_SPECIAL);
	EXPECT_TEXT(odd, "\\q\\xg\4z\e\"\\");
}

static void strings_stay_in_their_buffers(struct kunit *test)
{
	static const char *const words[] = { "on", "off", NULL, "hidden" };
	char text[4], padded[] = "\t a b\xa0\n";
	struct seq_buf sequence;

	EXPECT(strscpy(text, "abcd", sizeof(text)), -E2BIG);
	EXPECT_TEXT(text, "abc");
	EXPECT(strscpy_pad(text, "a", sizeof(text)), 1);
	KUNIT_EXPECT_NULL(test, memchr_inv(text + 1, 0, 3));
	EXPECT(strlcat(text, "xyz", sizeof(text)), 4);
	EXPECT_TEXT(text, "axy");
	EXPECT(scnprintf(text, sizeof(text), "%d", 12345), 3);
	EXPECT_TEXT(strim(padded), "a b");
	EXPECT(match_string(words, ARRAY_SIZE(words), "off"), 1);
	EXPECT(match_string(words, ARRAY_SIZE(words), "hidden"), -EINVAL);
	EXPECT(hex2bin((u8 *)text, "4a4B", 2), 0);
	EXPECT_TEXT(text, "JK3");
	EXPECT(hex2bin((u8 *)text, "4", 1), -EINVAL);

	seq_buf_init(&sequence, text, sizeof(text));
	EXPECT(seq_buf_printf(&sequence, "%d", 123), 0);
	EXPECT(seq_buf_used(&sequence), 3);
	EXPECT(seq_buf_printf(&sequence, "%d", 4), -1);
	EXPECT(seq_buf_used(&sequence), 4);
	KUNIT_EXPECT_TRUE(test, seq_buf_has_overflowed(&sequence));
}

static void a_fifo_wraps_and_takes_what_fits(struct kunit *test)
{
	DECLARE_KFIFO(fifo, char, 4);
	char text[8] = "";

	INIT_KFIFO(fifo);
	EXPECT(kfifo_in(&fifo, "abc", 3), 3);
	kfifo_skip(&fifo);
	EXPECT(kfifo_in(&fifo, "def", 3), 2);
	EXPECT(kfifo_put(&fifo, 'g'), 0);
	EXPECT(kfifo_out(&fifo, text, sizeof(text)), 4);
	EXPECT_TEXT(text, "bcde");
	EXPECT(kfifo_get(&fifo, text), 0);
}

static void lists_keep_their_order(struct kunit *test)
{
	/* The head has less alignment than an item, which a sanitizer would notice. */
	struct item {
		char name __aligned(64);
		struct list_head link;
	} items[] = { { 'a' }, { 'b' }, { 'c' }, { 'd' } }, *item, *next;
	unsigned int length = 0;
	char text[16] = "";
	LIST_HEAD(first);
	LIST_HEAD(second);

	list_add(&items[0].link, &first);
	list_add(&items[1].link, &first);
	list_add_tail(&items[2].link, &second);
	list_add_tail(&items[3].link, &second);
	list_splice_tail_init(&second, &first);
	list_move_tail(&items[0].link, &first);
	list_for_each_entry(item, &first, link)
		text[length++] = item->name;
	list_for_each_entry_reverse(item, &first, link)
		text[length++] = item->name;
	list_for_each_entry_safe(item, next, &first, link)
		list_del(&item->link);
	EXPECT_TEXT(text, "bcdaadcb");
	KUNIT_EXPECT_TRUE(test, list_empty(&first) && list_empty(&second));
}

struct probe {
	struct timerqueue_node timer;
	unsigned int step;	/* in which it was queued */
};

static int compare_probes(const void *left, const void *right)
{
	const struct probe *a = *(struct probe *const *)left, *b = *(struct probe *const *)right;

	return a->timer.expires - b->timer.expires ?: (int)(a->step - b->step);
}

static void timers_are_in_the_order_of_a_sorted_array(struct kunit *test)
{
	struct probe *probes = kunit_kcalloc(test, TIMERS, sizeof(*probes), GFP_KERNEL), *probe;
	struct probe **sorted = kunit_kcalloc(test, TIMERS, sizeof(*sorted), GFP_KERNEL);
	struct timerqueue_head queue;
	unsigned int step, count, i;
	struct rnd_state random;
	struct rb_node *node;

	KUNIT_ASSERT_TRUE(test, probes && sorted);
	prandom_seed_state(&random, SEED);
	timerqueue_init_head(&queue);
	for (i = 0; i < TIMERS; i++)
		timerqueue_init(&probes[i].timer);

	for (step = 0; step < STEPS; step++) {
		probe = &probes[prandom_u32_state(&random) % TIMERS];
		if (timerqueue_node_queued(&probe->timer)) {
			timerqueue_del(&queue, &probe->timer);
		} else {
			probe->timer.expires = prandom_u32_state(&random) % SPREAD;
			probe->step = step;
			timerqueue_add(&queue, &probe->timer);
		}

		for (i = 0, count = 0; i < TIMERS; i++)
			if (timerqueue_node_queued(&probes[i].timer))
				sorted[count++] = &probes[i];
		sort(sorted, count, sizeof(*sorted), compare_probes, NULL);
		node = rb_first_cached(&queue.rb_root);
		for (i = 0; i < count; i++, node = rb_next(node))
			KUNIT_ASSERT_PTR_EQ(test, node, &sorted[i]->timer.node);
		KUNIT_ASSERT_NULL(test, node);
	}
}

/* The first vector of the kernel's self-test, which has it from GSL's taus113 with seed 1. */
static void prandom_is_lfsr113(struct kunit *test)
{
	const u32 multiplier = 69069, warm_up = 10;
	struct rnd_state state = { .s1 = multiplier };
	unsigned int i;

	state.s2 = state.s1 * multiplier;
	state.s3 = state.s2 * multiplier;
	state.s4 = state.s3 * multiplier;
	for (i = 0; i < warm_up; i++)
		prandom_u32_state(&state);
	EXPECT(prandom_u32_state(&state), 3484351685U);
}

static void copies_end_with_nul(struct kunit *test)
{
	char *part = kmemdup_nul("abc", 2, GFP_KERNEL), *whole = kstrdup("abc", GFP_KERNEL);

	KUNIT_ASSERT_TRUE(test, part && whole);
	EXPECT_TEXT(part, "ab");
	EXPECT_TEXT(whole, "abc");
	KUNIT_EXPECT_NULL(test, kstrdup(NULL, GFP_KERNEL));
	kfree(part);
	kfree(whole);
}

static struct kunit_case helpers_cases[] = {
	KUNIT_CASE(siphash_gives_the_reference_vectors),
	KUNIT_CASE(the_crc_is_that_of_xmodem),
	KUNIT_CASE(hash_32_keeps_the_top_of_a_product),
	KUNIT_CASE(products_have_128_bits),
	KUNIT_CASE(roots_round_down),
	KUNIT_CASE(rounding_and_limits_mind_the_sign),
	KUNIT_CASE(bits_are_found_across_words),
	KUNIT_CASE(numbers_lie_at_any_address),
	KUNIT_CASE(kstrto_takes_one_whole_number),
	KUNIT_CASE(characters_are_latin_1),
	KUNIT_CASE(escapes_go_both_ways),
	KUNIT_CASE(strings_stay_in_their_buffers),
	KUNIT_CASE(a_fifo_wraps_and_takes_what_fits),
	KUNIT_CASE(lists_keep_their_order),
	KUNIT_CASE(timers_are_in_the_order_of_a_sorted_array),
	KUNIT_CASE(prandom_is_lfsr113),
	KUNIT_CASE(copies_end_with_nul),
	{}
};

static struct kunit_suite helpers_suite = {
	.name = "vcanopen-helpers",
	.test_cases = helpers_cases,
};

kunit_test_suite(helpers_suite);
