// SPDX-License-Identifier: GPL-2.0
/* Fixed point, REAL32, numbers as text, and the Pt1000 curve. */

#include <kunit/test.h>

#include "../core/base/fraction.h"
#include "../core/base/ratio.h"
#include "../core/base/real.h"
#include "../core/base/text.h"
#include "../core/models/pt1000.h"

/* Bit patterns by IEEE 754, as Python's struct module packs them. */
static const struct {
	s64 value;
	u32 real;
} reals[] = {
	{ 0, 0x00000000 },
	{ VCO_FIXED(1), 0x3f800000 },
	{ VCO_FIXED(-2), 0xc0000000 },
	{ 156250000, 0x3e200000 },
	{ VCO_FIXED_MILLI(100), 0x3dcccccd },
	{ VCO_FIXED_MILLI(700), 0x3f333333 },
	{ VCO_FIXED_MILLI(1800), 0x3fe66666 },
	{ VCO_FIXED_MILLI(-33300), 0xc2053333 },
	{ VCO_FIXED_MILLI(1385055), 0x44ad21c3 },
	{ 1, 0x3089705f },
	{ VCO_FIXED(9000000000), 0x50061c46 },
};

static void real32_converts_both_ways(struct kunit *test)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(reals); i++) {
		KUNIT_EXPECT_EQ(test, vco_real32_from_fixed(reals[i].value), reals[i].real);
		KUNIT_EXPECT_EQ(test, vco_real32_to_decimal(reals[i].real), reals[i].value);
	}
	/* 13421773 / 2^27 */
	KUNIT_EXPECT_EQ(test, vco_real32_to_fixed(0x3dcccccd), 100000001);
}

static void real32_rounds_ties_to_even(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, vco_real32_from_fixed(VCO_FIXED(16777217)), 0x4b800000);
	KUNIT_EXPECT_EQ(test, vco_real32_from_fixed(VCO_FIXED(16777217) + 1), 0x4b800001);
	KUNIT_EXPECT_EQ(test, vco_real32_from_fixed(VCO_FIXED(16777219)), 0x4b800002);
	KUNIT_EXPECT_EQ(test, vco_real32_from_fixed(VCO_FIXED(2) - 1), 0x40000000);
}

static void real32_extremes_saturate(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, vco_real32_to_decimal(0x7f7fffff), VCO_FIXED_MAX);
	KUNIT_EXPECT_EQ(test, vco_real32_to_decimal(0xff800000), -VCO_FIXED_MAX);
	KUNIT_EXPECT_EQ(test, vco_real32_to_decimal(0x00000001), 0);
	KUNIT_EXPECT_EQ(test, vco_real32_to_decimal(0x80000000), 0);
	KUNIT_EXPECT_TRUE(test, vco_real32_is_finite(0x7f7fffff));
	KUNIT_EXPECT_FALSE(test, vco_real32_is_finite(0xff800000));
	KUNIT_EXPECT_FALSE(test, vco_real32_is_finite(0x7fc00000));
}

static void fixed_arithmetic(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, vco_fixed_mul(VCO_FIXED_MILLI(1500), VCO_FIXED_MILLI(-2500)),
			VCO_FIXED_MILLI(-3750));
	KUNIT_EXPECT_EQ(test, vco_fixed_mul(VCO_FIXED(90000), VCO_FIXED(100000)),
			VCO_FIXED(9000000000));
	KUNIT_EXPECT_EQ(test, vco_fixed_mul(VCO_FIXED(-100000), VCO_FIXED(100000)), -VCO_FIXED_MAX);
	KUNIT_EXPECT_EQ(test, vco_fixed_add(VCO_FIXED_MAX, 1), VCO_FIXED_MAX);
	KUNIT_EXPECT_EQ(test, vco_fixed_add(-VCO_FIXED_MAX, -1), -VCO_FIXED_MAX);
	KUNIT_EXPECT_EQ(test, vco_fixed_round(23399999619, 6), VCO_FIXED_MILLI(23400));
	KUNIT_EXPECT_EQ(test, vco_fixed_round(-VCO_FIXED(1234565), 6), -VCO_FIXED(1234570));
	KUNIT_EXPECT_EQ(test, vco_fixed_cut(VCO_FIXED_MILLI(-19790), 1), -197);
}

static void fixed_as_text(struct kunit *test)
{
	static const char *const forms[][2] = {
		{ "85.5", "85.5" }, { "20.000", "20" }, { "010", "10" }, { "0x10", "16" },
		{ "-.5", "-0.5" }, { "+1E2", "100" }, { "125e-3", "0.125" }, { "-0", "0" },
		{ "100.", "100" }, { "0.0000000005", "0.000000001" }, { "1e-300", "0" },
		{ "0.10000000000000000555111512312578", "0.1" }, { "0e300", "0" },
	};
	static const char *const bad[] = {
		"", ".", "-", "1e", "e1", "1.2.3", "1,5", "nan", "0x", "0xg", "--1", "1 2", "0x+1",
	};
	char text[VCO_NUMBER_SIZE];
	unsigned int i;
	s64 value;

	for (i = 0; i < ARRAY_SIZE(forms); i++) {
		KUNIT_ASSERT_EQ(test, vco_parse_fixed(forms[i][0], &value), 0);
		KUNIT_EXPECT_STREQ(test, vco_format_fixed(text, value), forms[i][1]);
	}
	for (i = 0; i < ARRAY_SIZE(bad); i++)
		KUNIT_EXPECT_EQ_MSG(test, vco_parse_fixed(bad[i], &value), -EINVAL, "%s", bad[i]);
	KUNIT_EXPECT_EQ(test, vco_parse_fixed("1e10", &value), -ERANGE);
	KUNIT_EXPECT_EQ(test, vco_parse_fixed("1e99999", &value), -ERANGE);
}

static void unsigned_as_text(struct kunit *test)
{
	u64 value;

	KUNIT_ASSERT_EQ(test, vco_parse_unsigned("2.5e5", &value), 0);
	KUNIT_EXPECT_EQ(test, value, 250000);
	KUNIT_ASSERT_EQ(test, vco_parse_unsigned("18446744073709551615", &value), 0);
	KUNIT_EXPECT_EQ(test, value, U64_MAX);
	KUNIT_EXPECT_EQ(test, vco_parse_unsigned("18446744073709551616", &value), -ERANGE);
	KUNIT_EXPECT_EQ(test, vco_parse_unsigned("184467440737095516160", &value), -ERANGE);
	KUNIT_EXPECT_EQ(test, vco_parse_unsigned("1.5", &value), -EINVAL);
	KUNIT_EXPECT_EQ(test, vco_parse_unsigned("-1", &value), -ERANGE);
}

/* The standard's table is for a Pt100, to 0.01 ohm: a tenth of an ohm here. */
static void pt1000_follows_iec_60751(struct kunit *test)
{
	static const int table[][2] = {
		{ -200, 1852 }, { -100, 6026 }, { -50, 8031 }, { 0, 10000 }, { 20, 10779 },
		{ 100, 13851 }, { 200, 17586 }, { 400, 24709 }, { 600, 31371 }, { 850, 39048 },
	};
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(table); i++) {
		s64 ohms = vco_pt1000_ohms(VCO_FIXED(table[i][0]));

		KUNIT_EXPECT_EQ(test, vco_fixed_cut(ohms + VCO_FIXED_MILLI(50), 1), table[i][1]);
	}
	/* 1000 * (1 + 0.39083 - 0.005775) */
	KUNIT_EXPECT_EQ(test, vco_pt1000_ohms(VCO_FIXED(100)), VCO_FIXED_MILLI(1385055));
}

static void pt1000_linearises_exactly(struct kunit *test)
{
	s64 celsius;

	for (celsius = VCO_PT1000_MIN; celsius <= VCO_PT1000_MAX; celsius += 1234567891)
		KUNIT_ASSERT_EQ(test, vco_pt1000_celsius(vco_pt1000_ohms(celsius)), celsius);
}

/* Bit patterns as Python's struct module packs them. */
static void real64_converts_both_ways(struct kunit *test)
{
	static const struct {
		s64 value;
		u64 real;
	} doubles[] = {
		{ 0, 0x0000000000000000 },
		{ 1000000000, 0x3ff0000000000000 },
		{ -100000000, 0xbfb999999999999a },
		{ 1, 0x3e112e0be826d695 },
		{ 123456789012345, 0x40fe240c9fcb689f },
		{ 7999999999000000000, 0x41fdcd64fff00000 },
	};
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(doubles); i++) {
		KUNIT_EXPECT_EQ(test, vco_real64_from_fixed(doubles[i].value), doubles[i].real);
		KUNIT_EXPECT_EQ(test, vco_real64_to_fixed(doubles[i].real), doubles[i].value);
	}
	KUNIT_EXPECT_EQ(test, vco_real64_to_fixed(0xfff0000000000000), -VCO_FIXED_MAX);
	KUNIT_EXPECT_EQ(test, vco_real64_to_fixed(1), 0);
}

/* 1000 sin(x degrees), by Python's math module. */
static void sine_has_all_its_digits(struct kunit *test)
{
	static const struct {
		unsigned int degrees;
		s64 value;
	} sines[] = {
		{ 0, 0 },
		{ 1, 17452406437 },
		{ 30, 500000000000 },
		{ 89, 999847695156 },
		{ 90, 1000000000000 },
		{ 135, 707106781187 },
		{ 180, 0 },
		{ 200, -342020143326 },
		{ 270, -1000000000000 },
		{ 359, -17452406437 },
	};
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(sines); i++) {
		u64 turn = vco_fraction(sines[i].degrees, 360);

		KUNIT_EXPECT_EQ(test, vco_fixed_sine(VCO_FIXED(1000), turn), sines[i].value);
	}
}

/* 1000 exp(-x / 1000), likewise. */
static void decay_has_all_its_digits(struct kunit *test)
{
	static const struct {
		u64 elapsed;
		s64 value;
	} decays[] = {
		{ 0, 1000000000000 },
		{ 1, 999000499833 },
		{ 999, 368247504614 },
		{ 1000, 367879441171 },
		{ 2500, 82084998624 },
		{ 20000, 2061 },
		{ 99000, 0 },
	};
	u64 half = vco_fraction(1, 2);
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(decays); i++) {
		u64 left = vco_decay(decays[i].elapsed, 1000);

		KUNIT_EXPECT_EQ(test, vco_fixed_between(0, VCO_FIXED(1000), left), decays[i].value);
	}
	KUNIT_EXPECT_EQ(test, vco_fixed_between(-VCO_FIXED_MAX, VCO_FIXED_MAX, half), 0);
}

static void ratios_keep_their_digits(struct kunit *test)
{
	struct vco_ratio third = vco_ratio(1, 3), huge = vco_ratio_decade(VCO_RATIO_DECADES);
	struct vco_ratio beyond = vco_ratio_mul(huge, huge);

	KUNIT_EXPECT_TRUE(test, vco_ratio_equal(vco_ratio(4096, 4096), VCO_RATIO_ONE));
	KUNIT_EXPECT_EQ(test, vco_ratio_scale(VCO_FIXED(U32_MAX), VCO_RATIO_ONE),
			VCO_FIXED(U32_MAX));
	KUNIT_EXPECT_EQ(test, vco_ratio_scale(VCO_FIXED(-2), third), -666666667LL);
	KUNIT_EXPECT_EQ(test, vco_ratio_scale(VCO_FIXED(600), vco_ratio(4096, 60)),
			VCO_FIXED(40960));
	KUNIT_EXPECT_EQ(test, vco_ratio_scale(6, vco_ratio(S64_MAX, S64_MAX / 2)), 12LL);

	KUNIT_EXPECT_EQ(test, vco_ratio_scale(-1, beyond), -VCO_FIXED_MAX);
	KUNIT_EXPECT_EQ(test, vco_ratio_scale(VCO_FIXED_MAX, vco_ratio_div(third, beyond)), 0LL);
	KUNIT_EXPECT_EQ(test, vco_ratio_scale(VCO_FIXED(3),
					      vco_ratio_div(vco_ratio_mul(beyond, third), beyond)),
			VCO_FIXED(1));
}

static struct kunit_case number_cases[] = {
	KUNIT_CASE(real64_converts_both_ways),
	KUNIT_CASE(real32_converts_both_ways),
	KUNIT_CASE(real32_rounds_ties_to_even),
	KUNIT_CASE(real32_extremes_saturate),
	KUNIT_CASE(fixed_arithmetic),
	KUNIT_CASE(fixed_as_text),
	KUNIT_CASE(unsigned_as_text),
	KUNIT_CASE(pt1000_follows_iec_60751),
	KUNIT_CASE(pt1000_linearises_exactly),
	KUNIT_CASE(sine_has_all_its_digits),
	KUNIT_CASE(decay_has_all_its_digits),
	KUNIT_CASE(ratios_keep_their_digits),
	{}
};

static struct kunit_suite number_suite = { .name = "vcanopen-number", .test_cases = number_cases };

kunit_test_suite(number_suite);
