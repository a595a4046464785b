// SPDX-License-Identifier: GPL-2.0
/* INI files, with the line of each section and key. */

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "text.h"

#define SPACES		" \t\f\v"
#define DELIMITERS	"=:"
#define BYTE_ORDER_MARK	"\xef\xbb\xbf"

char *trimmed(const char *text, size_t length)
{
	for (; length && isspace((unsigned char)*text); length--)
		text++;
	while (length && isspace((unsigned char)text[length - 1]))
		length--;
	return text_of("%.*s", (int)length, text);
}

/* Steps over it and the spaces that follow. It is empty at the end of the text. */
char *take_word(const char **text)
{
	const char *word = *text + strspn(*text, SPACES);
	size_t length = strcspn(word, SPACES);

	*text = word + length + strspn(word + length, SPACES);
	return trimmed(word, length);
}

char *lower_case(const char *text)
{
	char *copy = text_of("%s", text), *c;

	for (c = copy; *c; c++)
		*c = tolower((unsigned char)*c);
	return copy;
}

void remove_spaces(char *text)
{
	const char *in;

	for (in = text; *in; in++)
		if (!isspace((unsigned char)*in))
			*text++ = *in;
	*text = '\0';
}

/* @list has spaces between its words, and one that ends in "*" stands for all that start so. */
bool is_in_list(const char *list, const char *word, size_t length)
{
	size_t size;

	for (; (size = strcspn(list, " ")); list += size + !!list[size]) {
		bool is_stem = list[size - 1] == '*';

		if ((is_stem ? length >= size - 1 : length == size) &&
		    !strncasecmp(list, word, size - is_stem))
			return true;
	}
	return false;
}

/* A comment starts with one of @marks after a space. With none, this is the end of @value. */
const char *find_comment(const char *value, const char *marks)
{
	const char *c;

	for (c = value; *c; c++)
		if (strchr(marks, *c) && (c == value || isspace((unsigned char)c[-1])))
			break;
	return c;
}

/* The "#2" of "Sensor #2" belongs to the name, unless a path has had its extension by then. */
const char *find_comment_after_name(const char *value, const char *marks, bool is_path)
{
	const char *comment = find_comment(value, marks), *part = value, *c;

	for (c = value; c < comment; c++)
		part = *c == '/' ? c : part;
	if (is_path && memchr(part, '.', comment - part))
		return comment;
	if (comment > value && *comment == '#' && isdigit((unsigned char)comment[1]))
		return find_comment(comment + 1, marks);
	return comment;
}

char *without_comment(const char *value, const char *marks)
{
	return trimmed(value, find_comment(value, marks) - value);
}

/* Quotes around a whole value keep its spaces and comment marks. */
char *unquoted(const char *value, const char *marks)
{
	const char *end = *value == '"' ? strchr(value + 1, '"') : NULL;
	const char *after = end ? end + 1 + strspn(end + 1, SPACES) : NULL;

	if (after && strchr(marks, *after))
		return text_of("%.*s", (int)(end - value - 1), value + 1);
	return without_comment(value, marks);
}

/* Returns the rest of the line, which may hold a key. */
static const char *ini_add_section(struct ini *ini, const char *text, unsigned int line)
{
	struct ini_section *section = APPEND(ini->sections, ini->count);
	const char *end = strchr(text, ']');

	section->line = line;
	if (!end)
		return "";
	section->name = trimmed(text + 1, end - text - 1);
	end += 1 + strspn(end + 1, SPACES);
	if (*end != '[')
		return starts_with(end, "//") ? "" : end;
	*APPEND(section->keys, section->count) = (struct ini_key){
		.name = text_of("%s", end), .line = line,
	};
	return "";
}

static struct ini_key ini_key_of(const char *text, unsigned int line)
{
	const char *delimiter = text + strcspn(text, DELIMITERS);
	char *name = trimmed(text, delimiter - text), *value = NULL;

	if (*delimiter) {
		remove_spaces(name);
		value = trimmed(delimiter + 1, strlen(delimiter + 1));
	}
	return (struct ini_key){ name, value, line };
}

/* Frees @whole. A comment after a value stays in it, since only the key tells where one starts. */
struct ini ini_parse(const char *path, char *whole)
{
	struct ini ini = { .path = path };
	struct ini_section *last;
	char *rest = whole;
	unsigned int line;
	const char *text;

	/* A file that was converted together with its mark has two. */
	if (starts_with(rest, BYTE_ORDER_MARK))
		rest += strlen(BYTE_ORDER_MARK);

	APPEND(ini.sections, ini.count)->name = "";
	for (line = 1; (text = strsep(&rest, "\n")); line++) {
		text += strspn(text, SPACES);
		if (*text == '[')
			text = ini_add_section(&ini, text, line);
		last = &ini.sections[ini.count - 1];
		if (!strncasecmp(text, EXTRA_MARK, strlen(EXTRA_MARK)))
			*APPEND(last->extras, last->extra_count) =
				ini_key_of(text + strlen(EXTRA_MARK), line);
		else if (*text && !strchr(COMMENT_MARKS, *text))
			*APPEND(last->keys, last->count) = ini_key_of(text, line);
	}
	free(whole);
	return ini;
}

struct ini ini_read(const char *path)
{
	return ini_parse(path, read_text(path, INI_MAX_MIB));
}

static const struct ini_key *ini_find(const struct ini_key *keys, size_t count, const char *name)
{
	while (count--)
		if (keys[count].value && !strcasecmp(keys[count].name, name))
			return &keys[count];
	return NULL;
}

/* It ignores case, and the last of its name counts. @section may be NULL. */
const struct ini_key *ini_key(const struct ini_section *section, const char *name)
{
	return section ? ini_find(section->keys, section->count, name) : NULL;
}

/* As a key, or else in a comment. */
const struct ini_key *ini_extra(const struct ini_section *section, const char *name)
{
	return ini_key(section, name) ?: ini_find(section->extras, section->extra_count, name);
}
