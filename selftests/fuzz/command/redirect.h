/* SPDX-License-Identifier: GPL-2.0 */
/* The compiler puts this before each of the command's sources, to lead its calls to the harness. */
#ifndef VCO_FUZZ_REDIRECT_H
#define VCO_FUZZ_REDIRECT_H

/* First, so that only the calls are renamed. */
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "harness.h"

#define realloc		arena_realloc
#define free		arena_free
#define vasprintf	arena_vasprintf
#define open_memstream	arena_open_memstream
#define fclose		arena_fclose
#define open		files_open
#define close		files_close
#define access		files_access
#define atexit		process_atexit
#define sigprocmask	process_sigprocmask
#define host_open	process_host_open
#define host_close	process_host_close

#endif
