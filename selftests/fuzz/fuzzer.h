/* SPDX-License-Identifier: GPL-2.0 */
/* What every target has: libFuzzer's entry points, and ways to say what happens. */
#ifndef VCO_FUZZ_FUZZER_H
#define VCO_FUZZ_FUZZER_H

#include <stddef.h>
#include <stdint.h>

/* Each target defines this, and leaves no client of the simulator open. */
void try_input(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t room, unsigned int seed);
size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t room);

__attribute__((__noreturn__, __format__(printf, 1, 2))) void finding(const char *format, ...);
__attribute__((__format__(printf, 1, 2))) void narrate(const char *format, ...);

#endif
