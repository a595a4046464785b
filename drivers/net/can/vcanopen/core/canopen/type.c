// SPDX-License-Identifier: GPL-2.0
/* The data types of CiA 301. */

#include <linux/bitops.h>
#include <linux/kernel.h>
#include <linux/math64.h>
#include <linux/string.h>

#include "../base/fixed.h"
#include "../base/real.h"
#include "od.h"

enum encoding { NONE, UNSIGNED, TWOS_COMPLEMENT, SIGN_AND_MAGNITUDE, BYTES };

static const struct {
	u8 size;
	u8 encoding;
} types[] = {
	[VCO_BOOL]		= { 1, UNSIGNED },
	[VCO_I8]		= { 1, TWOS_COMPLEMENT },
	[VCO_I16]		= { 2, TWOS_COMPLEMENT },
	[VCO_I24]		= { 3, TWOS_COMPLEMENT },
	[VCO_I32]		= { 4, TWOS_COMPLEMENT },
	[VCO_I40]		= { 5, TWOS_COMPLEMENT },
	[VCO_I48]		= { 6, TWOS_COMPLEMENT },
	[VCO_I56]		= { 7, TWOS_COMPLEMENT },
	[VCO_I64]		= { 8, TWOS_COMPLEMENT },
	[VCO_U8]		= { 1, UNSIGNED },
	[VCO_U16]		= { 2, UNSIGNED },
	[VCO_U24]		= { 3, UNSIGNED },
	[VCO_U32]		= { 4, UNSIGNED },
	[VCO_U40]		= { 5, UNSIGNED },
	[VCO_U48]		= { 6, UNSIGNED },
	[VCO_U56]		= { 7, UNSIGNED },
	[VCO_U64]		= { 8, UNSIGNED },
	[VCO_REAL32]		= { 4, SIGN_AND_MAGNITUDE },
	[VCO_REAL64]		= { 8, SIGN_AND_MAGNITUDE },
	[VCO_TIME_OF_DAY]	= { 6, UNSIGNED },
	[VCO_TIME_DIFFERENCE]	= { 6, UNSIGNED },
	[VCO_STRING]		= { 0, BYTES },
	[VCO_OCTETS]		= { 0, BYTES },
	[VCO_UNICODE]		= { 0, BYTES },
	[VCO_DOMAIN]		= { 0, BYTES },
};

unsigned int vco_type_size(u8 type)
{
	return type < ARRAY_SIZE(types) ? types[type].size : 0;
}

bool vco_type_exists(u8 type)
{
	return type < ARRAY_SIZE(types) && types[type].encoding != NONE;
}

bool vco_type_is_signed(u8 type)
{
	return types[type].encoding == TWOS_COMPLEMENT;
}

u64 vco_number_of(const u8 *data, u32 length)
{
	__le64 value = 0;

	memcpy(&value, data, length);
	return le64_to_cpu(value);
}

s64 vco_type_order(u8 type, u64 value)
{
	unsigned int sign = types[type].size * BITS_PER_BYTE - 1;

	switch (types[type].encoding) {
	case TWOS_COMPLEMENT:
		return sign_extend64(value, sign);
	case SIGN_AND_MAGNITUDE:
		return value & BIT_ULL(sign) ? -(value & ~BIT_ULL(sign)) : value;
	default:
		return value ^ S64_MIN;
	}
}

s64 vco_type_highest(u8 type)
{
	if (type == VCO_BOOL)
		return 1;
	return GENMASK_ULL(types[type].size * BITS_PER_BYTE - 1 - vco_type_is_signed(type), 0);
}

s64 vco_type_lowest(u8 type)
{
	return vco_type_is_signed(type) ? ~vco_type_highest(type) : 0;
}

s64 vco_type_to_fixed(u8 type, u64 value)
{
	s64 limit = VCO_FIXED_MAX / VCO_FIXED_ONE;

	if (type == VCO_REAL32)
		return vco_real32_to_decimal(value);
	if (type == VCO_REAL64)
		return vco_real64_to_fixed(value);
	if (vco_type_is_signed(type))
		return VCO_FIXED(clamp(vco_type_order(type, value), -limit, limit));
	return VCO_FIXED(min_t(u64, value, limit));
}

u64 vco_type_from_whole(u8 type, s64 whole)
{
	if (whole < 0)
		return max(whole, vco_type_lowest(type));
	return min_t(u64, whole, vco_type_highest(type));
}

u64 vco_type_from_fixed(u8 type, s64 value)
{
	if (type == VCO_REAL32)
		return vco_real32_from_fixed(value);
	if (type == VCO_REAL64)
		return vco_real64_from_fixed(value);
	return vco_type_from_whole(type, vco_fixed_nearest(value));
}
