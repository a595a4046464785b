/* SPDX-License-Identifier: GPL-2.0 */
/* What the parameters of an analogue channel select, and its values as counts. */
#ifndef VCO_MODELS_TURCK_RANGES_H
#define VCO_MODELS_TURCK_RANGES_H

#include "turck.h"

/* In volts, milliamperes, degrees, ohms and millivolts. */
enum turck_quantity {
	TURCK_NOTHING,
	TURCK_VOLTAGE,
	TURCK_CURRENT,
	TURCK_RTD,
	TURCK_RESISTANCE,
	TURCK_THERMOCOUPLE,
	TURCK_MILLIVOLTS,
};

enum turck_format { TURCK_STANDARD, TURCK_NE43, TURCK_EXTENDED, TURCK_TENTHS, TURCK_HUNDREDTHS };

struct turck_range {
	u8 quantity, format;
	s16 low, high;
};

struct turck_mode {
	struct turck_range range;
	bool is_quiet;			/* its diagnostics are blocked */
	bool has_12_bits;
	bool holds;			/* an output, when the module bus fails */
};

struct turck_mode turck_input_mode(enum turck_kind kind, const u8 *parameters, u8 channel);
struct turck_mode turck_output_mode(enum turck_kind kind, u8 parameter);
s16 turck_to_counts(const struct turck_mode *mode, s64 value);
s64 turck_from_counts(const struct turck_mode *mode, s16 counts);
bool turck_is_out_of_range(const struct turck_range *range, s64 value);
bool turck_is_loop_open(const struct turck_range *range, s64 value);

#endif
