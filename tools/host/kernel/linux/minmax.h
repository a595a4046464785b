/* SPDX-License-Identifier: GPL-2.0 */
/* Comparisons that evaluate each argument once. */
#ifndef VCO_HOST_LINUX_MINMAX_H
#define VCO_HOST_LINUX_MINMAX_H

#define min(a, b)	({ __auto_type _a = (a); __auto_type _b = (b); _a < _b ? _a : _b; })
#define max(a, b)	({ __auto_type _a = (a); __auto_type _b = (b); _a > _b ? _a : _b; })
#define swap(a, b)	({ __auto_type _was = (a); (a) = (b); (b) = _was; })

#define min_not_zero(a, b) ({						\
	__auto_type _x = (a);						\
	__auto_type _y = (b);						\
	_x && _y ? min(_x, _y) : _x ?: _y;				\
})

/* The order of the tests decides the result where the limits cross. */
#define clamp(value, low, high) ({					\
	__auto_type _value = (value);					\
	__auto_type _low = (low);					\
	__auto_type _high = (high);					\
	_value >= _high ? _high : _value <= _low ? _low : _value;	\
})

#define min_t(type, a, b)		min((type)(a), (type)(b))
#define max_t(type, a, b)		max((type)(a), (type)(b))
#define clamp_t(type, value, low, high)	clamp((type)(value), (type)(low), (type)(high))

#endif
