// SPDX-License-Identifier: GPL-2.0
/* CiA 401: the offset and the scaling factor of an analogue channel. */

#include "../base/fixed.h"
#include "../base/fraction.h"
#include "cia401.h"

/* Files have 0 for a factor that is yet to be set, so that counts only in place of another. */
static s64 scaling_factor_of(const struct vco_scaling *scaling)
{
	const struct vco_entry *factor = scaling->factor;

	if (!factor || (!factor->present.number && !factor->power_on.number))
		return VCO_FIXED_ONE;
	return vco_entry_get_fixed(factor, 0);
}

s64 vco_scaling_apply(const struct vco_scaling *scaling, s64 value)
{
	s64 offset = vco_entry_get_fixed(scaling->offset, 0);

	if (scaling->adds_first)
		return vco_fixed_mul(vco_fixed_add(value, offset), scaling_factor_of(scaling));
	return vco_fixed_add(vco_fixed_mul(value, scaling_factor_of(scaling)), offset);
}

static s64 scaling_divided(s64 value, s64 factor)
{
	return factor ? vco_fixed_div(factor < 0 ? -value : value, abs(factor)) : 0;
}

s64 vco_scaling_undo(const struct vco_scaling *scaling, s64 value)
{
	s64 offset = vco_entry_get_fixed(scaling->offset, 0);

	if (scaling->adds_first)
		return vco_fixed_add(scaling_divided(value, scaling_factor_of(scaling)), -offset);
	return scaling_divided(vco_fixed_add(value, -offset), scaling_factor_of(scaling));
}
