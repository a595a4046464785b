// SPDX-License-Identifier: GPL-2.0
/* Cuts a curve's points to a window of its time, and leaves out those that add nothing. */

#include <math.h>
#include <string.h>

#include "sheet.h"

/* A shorter curve keeps a point for each row. */
#define THINNED_FROM	100000

static struct vcanopen_point point_between(const struct vcanopen_point *before, int64_t time,
					   bool in_steps)
{
	long double share = (long double)(time - before->time) / (before[1].time - before->time);
	long double rise = in_steps ? 0 : share * ((long double)before[1].value - before->value);

	return (struct vcanopen_point){ time, llroundl(before->value + rise) };
}

/* The curve gets a point at each edge of the window, and its times count from the first edge. */
void points_cut(struct curve *curve, const struct curve_options *options)
{
	struct vcanopen_point *first = curve->points, *last = first + curve->count - 1;
	int64_t from = options->from, to = options->to ?: INT64_MAX;
	size_t i;

	if ((from && from >= last->time) || to <= first->time)
		fail_at(curve->path, 0,
			"from= and to= leave nothing of its times, %.15Lg to %.15Lg s",
			of_nano(first->time), of_nano(last->time));

	while (first < last && first[1].time <= from && from)
		first++;
	if (first->time < from)
		*first = point_between(first, from, options->in_steps);
	while (last > first && last[-1].time >= to)
		last--;
	if (last->time > to)
		*last = point_between(last - 1, to, options->in_steps);

	curve->count = last - first + 1;
	for (i = 0; i < curve->count; i++)
		curve->points[i] = (struct vcanopen_point){ first[i].time - from, first[i].value };
}

static bool point_adds_nothing(const struct vcanopen_point *before,
			       const struct vcanopen_point *point, bool in_steps)
{
	const struct vcanopen_point *after = point + 1;

	if (in_steps)
		return point->value == before->value;
	return before->time < point->time && point->time < after->time &&
	       ((long double)point->value - before->value) * (after->time - point->time) ==
	       ((long double)after->value - point->value) * (point->time - before->time);
}

/* Only what lies on the line between its neighbours goes, so the curve stays exactly as it is. */
void points_thin(struct curve *curve, const struct curve_options *options)
{
	struct vcanopen_point *points = curve->points, before = points[0];
	size_t i, kept = 1;

	if (curve->count <= THINNED_FROM)
		return;
	for (i = 1; i < curve->count; i++) {
		bool stays = i + 1 == curve->count ||
			     !point_adds_nothing(&before, &points[i], options->in_steps);

		before = points[i];
		if (stays)
			points[kept++] = before;
	}
	curve->count = kept;
	if (kept > VCANOPEN_POINTS_MAX)
		fail_at(curve->path, 0,
			"the curve needs %zu points, and can have %u at most; from= and to= take a part of it",
			kept, VCANOPEN_POINTS_MAX);
}
