/* SPDX-License-Identifier: GPL-2.0 */
/* The steps from a CSV file to a curve. */
#ifndef VCO_VCANOPEN_CURVE_SHEET_H
#define VCO_VCANOPEN_CURVE_SHEET_H

#include <stdint.h>

#include "curve.h"

#define MARKS		".,"
#define MINUTE		60
#define HOUR		(60 * MINUTE)
#define DAY		(24 * HOUR)
#define SECONDS_MAX	(100000.0L * HOUR)
#define TIME_UNITS	"us, ms, s, min, h or d"
#define DATE_NAMES	"date datum"
#define CLOCK_NAMES	"clock uhrzeit heure hora"
#define UNIT_NAMES	"unit units einheit"
#define NO_COLUMN	SIZE_MAX
#define SCALE_LETTERS	"CFK"
#define HEADERS_MAX	6
#define FIGURE_SIZE	64

/* A number as a spreadsheet shows it, before its decimal mark is known. */
struct figure {
	char digits[FIGURE_SIZE];	/* with its sign, marks and exponent */
	const char *unit;		/* what follows it in the cell */
};

enum cell_kind { CELL_MISSING, CELL_TEXT, CELL_NUMBER, CELL_DATE, CELL_CLOCK, CELL_DATE_AND_CLOCK };

enum date_order { DAY_FIRST, MONTH_FIRST, YEAR_FIRST, DATE_ORDERS };

/* A date, a time of day, or both, with its fields as they were written. */
struct stamp {
	long double rest;	/* in seconds: a fraction, less the zone */
	unsigned int date[3], clock[3];
	unsigned int orders;	/* a bit for each that the date may have; 0 with no date */
	bool has_clock;
	bool is_short;		/* 08:00, whose first field is hours or minutes */
};

/* How surely a column holds the time. */
enum time_rank {
	RANK_NONE,
	RANK_HINT,		/* "T", or a unit of time */
	RANK_DATE,		/* its cells are dates alone */
	RANK_CLOCK,		/* its cells are times of day */
	RANK_PART,		/* "Time since start" */
	RANK_SYMBOL,		/* "t" */
	RANK_NAME,		/* "Time (ms)" */
};

/* The times that one column gives, read in one way. */
struct sheet_times {
	long double time_unit;
	size_t column, unit_column;
	char given_mark, other_mark;
	bool is_beside_value;

	const long double *seconds;
	struct csv_row *data, *end;	/* the rows that have a time */
};

/* What all curves from one file share. */
struct sheet_findings {
	short *marks;			/* the proven mark of each column, or -1 if not known yet */
	size_t mark_count;
	struct sheet_times *times;
	size_t times_count;
};

struct sheet {
	struct sheet_findings *findings;
	const struct curve_options *options;
	const char *path;
	char separator;
	struct csv_row *rows, *end;
	struct csv_row *data;		/* the rows above it are titles and headers */
	struct csv_row *first_full;	/* with more than a time */
	const struct csv_row *headers[HEADERS_MAX];	/* from the data upward */
	size_t header_count;
	size_t names_level;		/* the header that has the columns' names */
	size_t unit_levels;		/* so many may give units; above them are titles */
	size_t time_column, value_column;
	size_t time_unit_column, value_unit_column;	/* or NO_COLUMN */
};

/* A column of numbers. */
struct numbers {
	const struct sheet *sheet;
	char decimal_mark;		/* or 0 if the column does not settle it */
	char other_mark;		/* that of the other column */
	char accepted_mark;		/* that number_in() has taken for decimal, or 0 */
	bool has_warned;
};

/* cells.c */
bool figure_parse(const char *cell, struct figure *figure);
char figure_decimal_mark(const struct figure *figure);
bool figure_value(const struct figure *figure, char decimal_mark, struct exact *value);
enum cell_kind cell_kind(const char *cell);

/* stamps.c */
bool stamp_parse(const char *cell, struct stamp *stamp);
bool stamp_seconds(const struct stamp *stamp, enum date_order order, bool minutes_first,
		   struct exact *seconds);

/* headers.c */
#define UNKNOWN_TIME_UNIT	(-1)
long double seconds_of_unit(const char *unit);
long double header_time_unit(const char *header);
long double header_clock_unit(const char *header);
const char *header_value_unit(const char *header);
enum time_rank header_time_rank(const char *header);
bool header_has_only(const char *header, const char *names);
bool header_starts_with(const char *header, const char *names);

/* sheet.c */
struct sheet sheet_read(const struct curve_options *options);
const char *sheet_header(const struct sheet *sheet, size_t column, size_t level);
const char *sheet_name(const struct sheet *sheet, size_t column);

/* numbers.c */
struct numbers sheet_numbers(const struct sheet *sheet, size_t column);
bool plain_number(const struct numbers *numbers, const char *cell, long double *value);
struct exact number_in(struct numbers *numbers, const struct csv_row *row,
		       const struct figure *figure);

/* columns.c */
void columns_find(struct sheet *sheet);

/* points.c */
void points_cut(struct curve *curve, const struct curve_options *options);
void points_thin(struct curve *curve, const struct curve_options *options);

/* times.c */
const long double *times_read(struct sheet *sheet);

#endif
