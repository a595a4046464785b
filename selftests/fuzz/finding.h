/* SPDX-License-Identifier: GPL-2.0 */
/* What every target has: libFuzzer's way in, and a way to report a broken rule. */
#ifndef VCO_FUZZ_FINDING_H
#define VCO_FUZZ_FINDING_H

#include <stddef.h>
#include <stdint.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

__attribute__((__noreturn__, __format__(printf, 1, 2))) void finding(const char *format, ...);

#endif
