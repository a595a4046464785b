/* SPDX-License-Identifier: GPL-2.0 */
/* Small helpers of the command and of the guest's init. */
#ifndef VCO_LIB_UTIL_H
#define VCO_LIB_UTIL_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

#define ARRAY_SIZE(array)	(sizeof(array) / sizeof((array)[0]))
#define container_of(pointer, type, member) \
	((type *)((char *)(pointer) - offsetof(type, member)))
#define __printf(format_at, first_at) __attribute__((__format__(printf, format_at, first_at)))
#define __aligned(size)		__attribute__((__aligned__(size)))
#define __noreturn		__attribute__((__noreturn__))

/* Of a process that runs a node's script. It ends with that node, and not with an "attach". */
#define RUNNER_NAME	"vcanopen-script"

/* A list of strings that always ends with NULL, as exec() wants. */
struct strings {
	char **items;
	size_t count;
};

/* Each program has its own way to end. The format may hold %m. */
__noreturn __printf(1, 2) void die(const char *format, ...);

/* Appends a zeroed element to an array that has only ever grown this way, and points to it. */
#define APPEND(array, count) ({					\
	__auto_type _array = &(array);					\
	size_t *_count = &(count);					\
	*_array = grow_array(*_array, *_count, sizeof(**_array));	\
	*_array + (*_count)++;						\
})

/* The same, but the element comes before the one at @place. */
#define INSERT(array, count, place) ({				\
	__auto_type _items = &(array);					\
	size_t _place = (place);					\
	*_items = open_gap(*_items, (count)++, sizeof(**_items), _place);	\
	*_items + _place;						\
})

/* In an array that is in the order of @member, the first place where that is not below @key. */
#define SEEK(array, count, member, key) ({				\
	__auto_type _items = (array);					\
	__auto_type _key = (key);					\
	size_t _low = 0, _high = (count);				\
	while (_low < _high)						\
		if (_key > _items[(_low + _high) / 2].member)		\
			_low = (_low + _high) / 2 + 1;			\
		else							\
			_high = (_low + _high) / 2;			\
	_low;								\
})

void *grow_array(void *array, size_t count, size_t size);
void *open_gap(void *array, size_t count, size_t size, size_t place);
void *must_have(void *memory);
void *must_zalloc(size_t size);
void *must_realloc(void *memory, size_t size);
__printf(1, 0) char *text_of_list(const char *format, va_list args);
__printf(1, 2) char *text_of(const char *format, ...);
__printf(2, 3) void strings_add(struct strings *list, const char *format, ...);
struct strings strings_of(const char *words);
char *joined(char *const *words, size_t count);
bool strings_have(const struct strings *list, const char *word);
bool starts_with(const char *text, const char *prefix);
bool write_all(int fd, const void *data, size_t length);
bool write_file(const char *path, const char *text);
char *read_to_end(int fd, size_t *length);
char *read_file(const char *path, size_t *length);
char *output_of(void (*run)(const void *data), const void *data, size_t *length, bool *succeeded);
void close_from(int first);
bool is_runner(pid_t pid);
int shell_status(int wait_status);
char **command_or_shell(char **command);
__noreturn void exec_command(char **command);

#endif
