/* SPDX-License-Identifier: GPL-2.0 */
/* Each text of the page once, since most rows of a long log repeat a few. */
#ifndef VCO_VCANOPEN_REPORT_TEXTS_H
#define VCO_VCANOPEN_REPORT_TEXTS_H

#include "../text/line.h"

struct texts {
	struct line json;		/* the values of an array */
	void *tree;
	unsigned long count;
};

unsigned long texts_place_of(struct texts *texts, const char *text);

#endif
