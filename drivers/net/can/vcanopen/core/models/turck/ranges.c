// SPDX-License-Identifier: GPL-2.0
/* What the parameters of an analogue channel select, and its values as counts. */

#include <linux/bitfield.h>
#include <linux/math64.h>
#include <linux/minmax.h>

#include "ranges.h"

/* The parameter byte of most modules. */
#define SECOND_RANGE		BIT(0)
#define DIAGNOSTICS_BLOCKED	BIT(2)
#define DEACTIVATED		BIT(3)
#define MEASURES_CURRENT	BIT(4)
#define ELEMENT			GENMASK(7, 4)
#define ELEMENTS		16

/* That of the 8AI-U/I-4PT/NI. */
#define UNIVERSAL_MODE		GENMASK(5, 0)
#define UNIVERSAL_12_BITS	BIT(6)
#define UNIVERSAL_BLOCKED	BIT(7)

/* That of the 4AO-U/I, and of the inputs and outputs of the 2AI2AO-VI. */
#define OUTPUT_MODE		GENMASK(3, 0)
#define OUTPUT_12_BITS		BIT(4)
#define OUTPUT_BLOCKED		BIT(5)
#define OUTPUT_HOLDS		BIT(6)

#define LOWEST_4_BITS		0xf
#define EXTENDED_FULL_SCALE	27648
#define NE43_PER_UNIT		1000
#define LIVE_ZERO		4
#define LOOP_OPEN_BELOW		VCO_FIXED(3)
#define THERMO_ELEMENTS		12

#define UNIPOLAR(format)	{ TURCK_VOLTAGE, TURCK_##format, 0, 10 }
#define BIPOLAR(format)		{ TURCK_VOLTAGE, TURCK_##format, -10, 10 }
#define FROM_0_MA(format)	{ TURCK_CURRENT, TURCK_##format, 0, 20 }
#define FROM_4_MA(format)	{ TURCK_CURRENT, TURCK_##format, LIVE_ZERO, 20 }
#define PT_WIDE			{ TURCK_RTD, TURCK_TENTHS, -200, 850 }
#define PT_FINE			{ TURCK_RTD, TURCK_HUNDREDTHS, -200, 150 }
#define NI_WIDE			{ TURCK_RTD, TURCK_TENTHS, -60, 250 }
#define NI_FINE			{ TURCK_RTD, TURCK_HUNDREDTHS, -60, 150 }
#define OHMS(high)		{ TURCK_RESISTANCE, TURCK_STANDARD, 0, high }
#define COUPLE(low, high)	{ TURCK_THERMOCOUPLE, TURCK_TENTHS, low, high }
#define MILLIVOLTS(low, high)	{ TURCK_MILLIVOLTS, TURCK_STANDARD, low, high }

static const struct turck_range voltages[] = { UNIPOLAR(STANDARD), BIPOLAR(STANDARD) };
static const struct turck_range currents[] = { FROM_0_MA(STANDARD), FROM_4_MA(STANDARD) };

static const struct turck_range rtd_elements[ELEMENTS] = {
	PT_WIDE, PT_FINE, NI_WIDE, NI_FINE, PT_WIDE, PT_FINE, PT_WIDE, PT_FINE,
	PT_WIDE, PT_FINE, NI_WIDE, NI_FINE, OHMS(100), OHMS(200), OHMS(400), OHMS(1000),
};

static const struct turck_range thermo_elements[ELEMENTS] = {
	COUPLE(-270, 1370), COUPLE(100, 1820), COUPLE(-270, 1000), COUPLE(-210, 1200),
	COUPLE(-270, 1300), COUPLE(-50, 1760), COUPLE(-50, 1540), COUPLE(-270, 400),
	MILLIVOLTS(-50, 50), MILLIVOLTS(-100, 100), MILLIVOLTS(-500, 500), MILLIVOLTS(-1000, 1000),
	[THERMO_ELEMENTS] =
	COUPLE(-454, 2498), COUPLE(-346, 2192), COUPLE(0, 2320), COUPLE(0, 2320),
};

static const struct turck_range universal_modes[UNIVERSAL_MODE + 1] = {
	[0x00] = UNIPOLAR(STANDARD), BIPOLAR(STANDARD), UNIPOLAR(NE43), BIPOLAR(NE43),
		 BIPOLAR(EXTENDED), UNIPOLAR(EXTENDED),
	[0x08] = FROM_0_MA(STANDARD), FROM_4_MA(STANDARD), FROM_0_MA(NE43), FROM_4_MA(NE43),
		 FROM_0_MA(EXTENDED), FROM_4_MA(EXTENDED),
	[0x10] = PT_WIDE, PT_FINE, PT_WIDE, PT_FINE, PT_WIDE, PT_FINE, PT_WIDE, PT_FINE,
	[0x18] = PT_WIDE, PT_FINE, PT_WIDE, PT_FINE, PT_WIDE, PT_FINE, PT_WIDE, PT_FINE,
	[0x20] = NI_FINE, NI_FINE, NI_WIDE, NI_WIDE, NI_FINE, NI_FINE, NI_FINE, NI_WIDE,
	[0x28] = NI_WIDE, NI_FINE, NI_WIDE,
	[0x30] = OHMS(250), OHMS(400), OHMS(800), OHMS(1000), OHMS(2000),
};

static const struct turck_range output_modes[OUTPUT_MODE + 1] = {
	[0x0] = BIPOLAR(STANDARD), UNIPOLAR(STANDARD), BIPOLAR(NE43), UNIPOLAR(NE43),
		BIPOLAR(EXTENDED), UNIPOLAR(EXTENDED),
	[0x8] = FROM_0_MA(STANDARD), FROM_4_MA(STANDARD), FROM_0_MA(NE43), FROM_4_MA(NE43),
		FROM_0_MA(EXTENDED), FROM_4_MA(EXTENDED),
};

/* How far a value may leave the range before that is an error, in thousandths. */
static const struct {
	u16 of_end, live_zero;
} margins[] = {
	[TURCK_STANDARD]	= { 10, 3800 },
	[TURCK_NE43]		= { 50, 3600 },
	[TURCK_EXTENDED]	= { 176, 1185 },
	[TURCK_TENTHS]		= { 10 },
	[TURCK_HUNDREDTHS]	= { 10 },
};

static struct turck_range ranges_plain(enum turck_kind kind, u8 parameter)
{
	u8 element = FIELD_GET(ELEMENT, parameter);

	if ((parameter & DEACTIVATED) || (kind == TURCK_KIND_THERMO && element >= THERMO_ELEMENTS))
		return (struct turck_range){};
	if (kind == TURCK_KIND_RTD)
		return rtd_elements[element];
	if (kind == TURCK_KIND_THERMO || kind == TURCK_KIND_TC)
		return thermo_elements[element];
	if (kind == TURCK_KIND_CURRENT ||
	    (kind == TURCK_KIND_EITHER && (parameter & MEASURES_CURRENT)))
		return currents[parameter & SECOND_RANGE];
	return voltages[parameter & SECOND_RANGE];
}

/* A resistance takes two channels' terminals, and the first one's parameter. */
static struct turck_mode ranges_universal_mode(const u8 *parameter, u8 channel)
{
	if (channel % 2 && universal_modes[parameter[-1] & UNIVERSAL_MODE].quantity >= TURCK_RTD)
		return (struct turck_mode){};
	return (struct turck_mode){
		.range = universal_modes[*parameter & UNIVERSAL_MODE],
		.is_quiet = *parameter & UNIVERSAL_BLOCKED,
		.has_12_bits = *parameter & UNIVERSAL_12_BITS,
	};
}

static struct turck_mode ranges_listed_mode(u8 parameter)
{
	return (struct turck_mode){
		.range = output_modes[parameter & OUTPUT_MODE],
		.is_quiet = parameter & OUTPUT_BLOCKED,
		.has_12_bits = parameter & OUTPUT_12_BITS,
		.holds = parameter & OUTPUT_HOLDS,
	};
}

/* @parameters are the channel's, within its module's. */
struct turck_mode turck_input_mode(enum turck_kind kind, const u8 *parameters, u8 channel)
{
	if (kind == TURCK_KIND_UNIVERSAL)
		return ranges_universal_mode(parameters, channel);
	if (kind == TURCK_KIND_COMBINED)
		return ranges_listed_mode(*parameters);
	return (struct turck_mode){
		.range = ranges_plain(kind, *parameters),
		.is_quiet = *parameters & DIAGNOSTICS_BLOCKED,
	};
}

struct turck_mode turck_output_mode(enum turck_kind kind, u8 parameter)
{
	struct turck_mode mode = ranges_listed_mode(parameter);

	if (kind != TURCK_KIND_EITHER && kind != TURCK_KIND_COMBINED)
		return (struct turck_mode){ .range = ranges_plain(kind, parameter) };
	if (kind == TURCK_KIND_COMBINED && mode.range.quantity != TURCK_VOLTAGE)
		return (struct turck_mode){};
	return mode;
}

/* A straight line: @counts more for each @units more, from 0 at @origin. */
struct scale {
	s64 origin;
	s32 counts, units;
	s16 lowest, highest;
};

static struct scale ranges_scale_of(const struct turck_range *range, bool is_negative)
{
	s32 origin = max_t(s32, range->low, 0), span = range->high - origin;
	s16 lowest = range->low < 0 ? S16_MIN : 0;
	/* NE 43 goes a tenth beyond the range. */
	s16 ne43_end = range->high * (NE43_PER_UNIT + NE43_PER_UNIT / 10);

	switch (range->format) {
	case TURCK_STANDARD:
		return (struct scale){ VCO_FIXED(origin), S16_MAX + is_negative, span, lowest,
				       S16_MAX };
	case TURCK_EXTENDED:
		return (struct scale){ VCO_FIXED(origin), EXTENDED_FULL_SCALE, span,
				       origin ? -EXTENDED_FULL_SCALE * origin / span : lowest,
				       S16_MAX };
	case TURCK_NE43:
		return (struct scale){ 0, NE43_PER_UNIT, 1, lowest ? -ne43_end : 0, ne43_end };
	default:
		return (struct scale){ 0, range->format == TURCK_TENTHS ? 10 : 100, 1, S16_MIN,
				       S16_MAX };
	}
}

static s16 ranges_cut(const struct turck_mode *mode, s16 counts)
{
	return mode->has_12_bits ? counts & ~LOWEST_4_BITS : counts;
}

/* These two need a quantity. @value is within 100,000 of 0. */
s16 turck_to_counts(const struct turck_mode *mode, s64 value)
{
	struct scale scale = ranges_scale_of(&mode->range, value < 0);
	s64 units = VCO_FIXED(scale.units);
	s64 counts = vco_div_down((value - scale.origin) * scale.counts + units / 2, units);

	return ranges_cut(mode, clamp_t(s64, counts, scale.lowest, scale.highest));
}

/* To a ten-thousandth, which is finer than a count and hides the rounding. */
s64 turck_from_counts(const struct turck_mode *mode, s16 counts)
{
	const s64 step = VCO_FIXED_ONE / 10000;
	struct scale scale = ranges_scale_of(&mode->range, counts < 0);
	s64 value = div_s64(VCO_FIXED(clamp(ranges_cut(mode, counts), scale.lowest,
					    scale.highest)) * scale.units, scale.counts);

	return scale.origin + vco_div_down(value + step / 2, step) * step;
}

bool turck_is_out_of_range(const struct turck_range *range, s64 value)
{
	s32 margin = margins[range->format].of_end;
	s64 lowest = VCO_FIXED(range->low) -
		     VCO_FIXED_MILLI(abs(range->low ?: range->high) * margin);

	if (range->quantity == TURCK_CURRENT && range->low)
		lowest = VCO_FIXED_MILLI(margins[range->format].live_zero);
	return value < lowest ||
	       value > VCO_FIXED(range->high) + VCO_FIXED_MILLI(range->high * margin);
}

bool turck_is_loop_open(const struct turck_range *range, s64 value)
{
	return range->quantity == TURCK_CURRENT && range->low && value < LOOP_OPEN_BELOW &&
	       turck_is_out_of_range(range, value);
}
