// SPDX-License-Identifier: GPL-2.0
/* Dates and times of day, with each reading that they allow. */

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "sheet.h"

#define YEAR_DIGITS	4
#define HOURS_DIGITS	6
#define TM_YEAR_BASE	1900
#define CENTURY		100
#define THIS_CENTURY	2000
#define NOON		12

/* Returns how many digits it took, or 0 if there are more than @max. */
static size_t take_field(const char **text, size_t max, unsigned int *field)
{
	size_t digits = strspn(*text, DIGITS);

	if (!digits || digits > max)
		return 0;
	*field = strtoul(*text, NULL, 10);
	*text += digits;
	return digits;
}

/* With points the day comes first. With anything else it depends on the country. */
static const char *take_numeric_date(const char *text, struct stamp *stamp)
{
	size_t first = take_field(&text, YEAR_DIGITS, &stamp->date[0]), last;
	char mark = *text++;

	if (!first || !mark || !strchr("-/.", mark) || !take_field(&text, 2, &stamp->date[1]) ||
	    *text++ != mark)
		return NULL;
	last = take_field(&text, YEAR_DIGITS, &stamp->date[2]);

	if (first == YEAR_DIGITS && last && last <= 2)
		stamp->orders = 1 << YEAR_FIRST;
	else if (first > 2 || (last != 2 && last != YEAR_DIGITS))
		return NULL;
	else if (mark == '.')
		stamp->orders = 1 << DAY_FIRST;
	else
		stamp->orders = 1 << DAY_FIRST | 1 << MONTH_FIRST |
				(first == 2 && last == 2) << YEAR_FIRST;
	return text;
}

static const char *take_named_date(const char *text, struct stamp *stamp)
{
	static const char *const formats[] = { "%d %b %Y", "%d-%b-%Y", "%b %d, %Y", "%b %d %Y" };
	size_t i;

	for (i = 0; i < ARRAY_SIZE(formats) && strpbrk(text, " -"); i++) {
		struct tm date = {};
		const char *rest = strptime(text, formats[i], &date);

		if (!rest)
			continue;
		*stamp = (struct stamp){
			.date = { date.tm_year + TM_YEAR_BASE, date.tm_mon + 1, date.tm_mday },
			.orders = 1 << YEAR_FIRST,
		};
		return rest;
	}
	return NULL;
}

static const char *take_half_of_day(const char *text, struct stamp *stamp)
{
	static const char *const words[] = { "am", "pm", "a.m.", "p.m." };
	const char *word = text + strspn(text, " ");
	size_t i;

	for (i = 0; i < ARRAY_SIZE(words); i++) {
		if (strncasecmp(word, words[i], strlen(words[i])) || stamp->clock[0] > NOON)
			continue;
		stamp->clock[0] = stamp->clock[0] % NOON + (*words[i] == 'p' ? NOON : 0);
		return word + strlen(words[i]);
	}
	return text;
}

static bool take_zone(const char *text, struct stamp *stamp)
{
	struct tm zone = {};

	text += strspn(text, " ");
	if (starts_with(text, "UTC") || starts_with(text, "GMT"))
		text += strlen("UTC");
	text = *text ? strptime(text, "%z", &zone) : text;
	stamp->rest -= zone.tm_gmtoff;
	return text && !*text;
}

static bool take_clock(const char *text, struct stamp *stamp)
{
	long double place = 1;
	unsigned int *clock = stamp->clock;
	bool has_seconds;

	if (!take_field(&text, HOURS_DIGITS, &clock[0]) || *text++ != ':' ||
	    !take_field(&text, 2, &clock[1]))
		return false;
	has_seconds = *text == ':';
	text += has_seconds;
	if ((has_seconds && !take_field(&text, 2, &clock[2])) || clock[1] >= MINUTE ||
	    clock[2] >= MINUTE)
		return false;

	stamp->has_clock = true;
	stamp->is_short = !has_seconds && !stamp->orders && !*text;
	if (*text && strchr(MARKS, *text)) {
		while (isdigit((unsigned char)*++text))
			stamp->rest += (*text - '0') * (place /= 10);
		/* Only seconds have a fraction. */
		if (!has_seconds) {
			memmove(clock + 1, clock, 2 * sizeof(*clock));
			clock[0] = 0;
			return !stamp->orders && !*text;
		}
	}
	return take_zone(take_half_of_day(text, stamp), stamp);
}

bool stamp_parse(const char *cell, struct stamp *stamp)
{
	const char *rest;

	*stamp = (struct stamp){};
	rest = take_numeric_date(cell, stamp) ?: take_named_date(cell, stamp);
	if (!rest)
		return take_clock(cell, stamp);
	return !*rest || (strchr(" T_,", *rest) &&
			  take_clock(rest + 1 + strspn(rest + 1, " "), stamp));
}

static bool date_seconds(const struct stamp *stamp, enum date_order order, long double *seconds)
{
	const unsigned int *field = stamp->date;
	int year = field[order == YEAR_FIRST ? 0 : 2], month = field[order == MONTH_FIRST ? 0 : 1];
	int day = field[order == DAY_FIRST ? 0 : order == MONTH_FIRST ? 1 : 2];
	struct tm date = {
		.tm_year = year + (year < CENTURY ? THIS_CENTURY : 0) - TM_YEAR_BASE,
		.tm_mon = month - 1, .tm_mday = day,
	};

	/* It moves a day that does not exist to one that does. 32 bits end in 2038. */
	*seconds = timegm(&date);
	return *seconds != -1 && date.tm_mon == month - 1 && date.tm_mday == day;
}

/* Returns false if there is no such date. One whose order is certain ignores @order. */
bool stamp_seconds(const struct stamp *stamp, enum date_order order, bool minutes_first,
		   struct exact *seconds)
{
	long double clock = (long double)stamp->clock[0] * HOUR + stamp->clock[1] * MINUTE +
			    stamp->clock[2];

	*seconds = exact_of(0);
	if (__builtin_popcount(stamp->orders) == 1)
		order = __builtin_ctz(stamp->orders);
	if (stamp->orders &&
	    !((stamp->orders >> order & 1) && date_seconds(stamp, order, &seconds->high)))
		return false;
	seconds->low = (stamp->is_short && minutes_first ? clock / MINUTE : clock) + stamp->rest;
	return true;
}
