/* SPDX-License-Identifier: GPL-2.0 */
/* Runs the command's parsers many times in one process, though they die() and free little. */
#ifndef VCO_FUZZ_HARNESS_H
#define VCO_FUZZ_HARNESS_H

#include <signal.h>
#include <stdarg.h>
#include <stdio.h>

#include "../fuzzer.h"

struct vcanopen_point;
struct vco_client;

/* The name under which a parser finds the fuzzer's bytes. */
#define INPUT_PATH	"input"

/* process.c */
int process_atexit(void (*handler)(void));
int process_sigprocmask(int how, const sigset_t *set, sigset_t *old);
struct vco_client *process_host_open(void);
void process_host_close(struct vco_client *client);
void run_parser(void (*parse)(void), const void *data, size_t size);

/* arena.c */
void *arena_realloc(void *memory, size_t size);
void arena_free(void *memory);
int arena_vasprintf(char **text, const char *format, va_list args);
FILE *arena_open_memstream(char **text, size_t *size);
int arena_fclose(FILE *stream);
void arena_empty(void);

/* files.c */
void files_set_input(const void *data, size_t size);
int files_open(const char *path, int flags, ...);
int files_close(int fd);
int files_access(const char *path, int mode);
void files_close_all(void);

/* ../simulator/contract.c: what the command has accepted, the simulator must accept too. */
void expect_sound_image(const void *image, size_t size);
void expect_sound_points(const struct vcanopen_point *points, size_t count);

#endif
