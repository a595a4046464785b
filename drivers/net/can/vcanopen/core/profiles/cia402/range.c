// SPDX-License-Identifier: GPL-2.0
/* The position range (607Bh) of a rotary axis, whose count starts over at each end. */

#include <linux/bitfield.h>

#include "axis.h"

enum { AS_IF_LINEAR, ONLY_DOWN, ONLY_UP, SHORTEST_WAY };

/* Limits that leave no room, or span all 32 bits, set no range. */
void vco_range_read(struct vco_axis *axis)
{
	s64 low = vco_axis_signed(axis, OBJ_POSITION_RANGE, SUB_MIN, 0);
	s64 span = vco_axis_signed(axis, OBJ_POSITION_RANGE, SUB_MAX, 0) - low;

	axis->range.low = VCO_FIXED(low);
	axis->range.span = span > 0 && span < U32_MAX - 1 ? VCO_FIXED(span) : 0;
}

/* From 0 to just below the span. */
static s64 range_way_up(const struct vco_range *range, s64 from, s64 to)
{
	return vco_modulo(vco_modulo(to, range->span) - vco_modulo(from, range->span), range->span);
}

/* The same place, counted within the range if there is one. */
s64 vco_range_wrap(const struct vco_axis *axis, s64 position)
{
	const struct vco_range *range = &axis->range;
	int polarity;

	if (!range->span)
		return position;
	polarity = vco_axis_polarity(axis, POLARITY_POSITION);
	return polarity * (range->low + range_way_up(range, range->low, polarity * position));
}

/* @position, counted on in the pass through the range that @from is in. */
s64 vco_range_beside(const struct vco_axis *axis, s64 from, s64 position)
{
	return vco_fixed_add(position, vco_fixed_add(from, -vco_range_wrap(axis, from)));
}

/* Whether a software limit, as the master counts it, can be reached. */
bool vco_range_has(const struct vco_axis *axis, s64 number)
{
	const struct vco_range *range = &axis->range;

	return !range->span ||
	       (VCO_FIXED(number) > range->low && VCO_FIXED(number) < range->low + range->span);
}

/* With two ways of one length, the shortest is the one that the master counts upward. */
static s64 range_arrival(const struct vco_axis *axis, s64 from, s64 target, unsigned int option)
{
	int polarity = vco_axis_polarity(axis, POLARITY_POSITION);
	s64 start = VCO_FIXED(vco_fixed_nearest(from)), span = axis->range.span;
	s64 way = range_way_up(&axis->range, polarity * start, polarity * target);

	if (option == AS_IF_LINEAR)
		return vco_range_beside(axis, start, target);
	if ((option == ONLY_DOWN && way) || (option == SHORTEST_WAY && way > span / 2))
		way -= span;
	return vco_fixed_add(start, polarity * way);
}

/* These two give the end of a move to an absolute @target, on an axis that has a range. */
s64 vco_range_by_option(const struct vco_axis *axis, s64 from, s64 target)
{
	return range_arrival(axis, from, target,
			     FIELD_GET(OPTION_ROTARY,
				       vco_axis_amount(axis, OBJ_POSITIONING_OPTION, 0)));
}

s64 vco_range_shortest(const struct vco_axis *axis, s64 from, s64 target)
{
	return range_arrival(axis, from, target, SHORTEST_WAY);
}
