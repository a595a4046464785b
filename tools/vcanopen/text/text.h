/* SPDX-License-Identifier: GPL-2.0 */
/* Users' files: their encodings, their INI syntax, and what we have to say about them. */
#ifndef VCO_VCANOPEN_TEXT_TEXT_H
#define VCO_VCANOPEN_TEXT_TEXT_H

#include "../tool.h"

/* Quotes a file's text in a message without letting it fill the message. */
#define QUOTED	"\"%.60s\""

/* Those of a bench file. */
#define COMMENT_MARKS	";#"

/* A comment that starts so holds a key of ours, which other readers then pass over. */
#define EXTRA_MARK	";vcanopen."

#define INI_MAX_MIB	32

struct ini_key {
	const char *name;
	const char *value;		/* trimmed, with any comment; NULL if there is no "=" */
	unsigned int line;
	bool is_literal;		/* it is from XML, so it has neither quotes nor a comment */
};

struct ini_section {
	const char *name;		/* trimmed; NULL if the header is broken */
	unsigned int line;
	struct ini_key *keys;
	size_t count;
	struct ini_key *extras;		/* from its comments; see EXTRA_MARK */
	size_t extra_count;
};

/* The first section has the name "" and holds what comes before any header. */
struct ini {
	const char *path;
	struct ini_section *sections;
	size_t count;
};

struct csv_reader {
	char *text;
	char separator;			/* a space stands for any run of blanks */
	unsigned int line;
};

struct csv_row {
	char **cells;			/* for free() */
	size_t count;
	unsigned int line;
	bool has_open_quote;		/* so it has swallowed the rest */
};

/* csv.c */
bool csv_next(struct csv_reader *reader, struct csv_row *row);
const char *csv_cell(const struct csv_row *row, size_t column);

/* encoding.c */
bool is_utf8(const char *text, size_t length);
char *convert(const char *from, const char *to, const char *text, size_t *length);
char *read_bytes(const char *path, unsigned int max_mib, size_t *length);
char *decode_text(const char *path, char *bytes, size_t length, const char *declared);
char *read_text(const char *path, unsigned int max_mib);

/* ini.c */
struct ini ini_parse(const char *path, char *whole);
struct ini ini_read(const char *path);
const struct ini_key *ini_key(const struct ini_section *section, const char *name);
const struct ini_key *ini_extra(const struct ini_section *section, const char *name);
char *trimmed(const char *text, size_t length);
const char *find_comment(const char *value, const char *marks);
const char *find_comment_after_name(const char *value, const char *marks, bool is_path);
char *without_comment(const char *value, const char *marks);
char *unquoted(const char *value, const char *marks);
char *take_word(const char **text);
char *lower_case(const char *text);
void remove_spaces(char *text);
bool is_in_list(const char *list, const char *word, size_t length);

/* outputs.c */
void refuse_overwriting(const char *path);
void declare_output(const char *flag, const char *path);
int open_output(const char *path);
void empty_outputs(void);
bool can_write_file(const char *path);
void save_text(const char *path, const char *text);

/* paths.c */
const char *path_beside(const char *beside, const char *name);
const char *path_identity(const char *path);
const char *path_hint(const char *path);
bool is_special_file(const char *path);

/* report.c. A line of 0 stands for the whole file. A warning about no file has no path. */
__printf(3, 4) void warn_at(const char *path, unsigned int line, const char *format, ...);
__noreturn __printf(3, 4) void fail_at(const char *path, unsigned int line,
				       const char *format, ...);
char *place_of(const char *path, unsigned int line);
char *place_at(const char *path, unsigned int line);
size_t warnings_count(void);
void warnings_take_back(size_t earlier_count);
void warnings_show(void);
void warnings_to_json(void);

#endif
