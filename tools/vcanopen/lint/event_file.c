// SPDX-License-Identifier: GPL-2.0
/* Reads the file of --events. */

#include <json-c/json.h>
#include <stdlib.h>
#include <string.h>

#include "../log/log.h"
#include "event_file.h"

#define FILE_MAX_MIB	256

struct reader {
	struct event_file file;
	const char *path, *kinds;
	unsigned int line;
};

static __noreturn void reader_refuse(const struct reader *reader)
{
	fail_at(reader->path, reader->line,
		"expected a line of \"run --events\" or of \"events --json\"");
}

/* A number comes as the file has it. */
static const char *reader_text(struct json_object *object, const char *key)
{
	return json_object_get_string(json_object_object_get(object, key)) ?: "";
}

static const char *reader_copy(struct json_object *object, const char *key)
{
	return text_of("%s", reader_text(object, key));
}

static int64_t reader_time(const struct reader *reader, struct json_object *object, const char *key)
{
	int64_t time;

	if (!log_time(reader_text(object, key), NSEC_PER_SEC, &time))
		reader_refuse(reader);
	return time;
}

static void reader_take_events(struct reader *reader, const char *bus, struct json_object *events)
{
	size_t i;

	for (i = 0; i < json_object_array_length(events); i++) {
		struct json_object *event = json_object_array_get_idx(events, i);
		const char *kind = reader_text(event, "kind");

		if (is_in_list(reader->kinds, kind, strlen(kind)))
			*APPEND(reader->file.events, reader->file.count) = (struct saved_event){
				reader_time(reader, event, "time"), bus, reader_copy(event, "node"),
				reader_copy(event, "kind"), reader_copy(event, "item"),
				reader_copy(event, strcmp(kind, "fault") ? "value" : "hits"),
			};
	}
}

static void reader_take_line(struct reader *reader, const char *line)
{
	struct json_object *document = json_tokener_parse(line);
	struct json_object *events = json_object_object_get(document, "events");
	const char *bus = reader_copy(document, "bus");
	struct event_file *file = &reader->file;

	if (!*bus)
		reader_refuse(reader);
	file->lost += json_object_get_int(json_object_object_get(document, "lost"));
	if (json_object_is_type(events, json_type_array))
		reader_take_events(reader, bus, events);
	else
		*APPEND(file->ups, file->up_count) = (struct up_event){
			reader_time(reader, document, "up"), bus,
			json_object_get_boolean(json_object_object_get(document, "own_bench")),
		};
	json_object_put(document);
}

/* It keeps the events of these @kinds, which have spaces between them. */
struct event_file event_file_read(const char *path, const char *kinds)
{
	char *text = read_text(path, FILE_MAX_MIB), *rest = text, *line;
	struct reader reader = { .path = path, .kinds = kinds };

	for (reader.line = 1; (line = strsep(&rest, "\n")); reader.line++)
		if (line[strspn(line, " \t\r")])
			reader_take_line(&reader, line);
	free(text);
	return reader.file;
}
