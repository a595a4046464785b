/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The compiler puts this before sources that expect a new process for each job: the
 * command's, and the host's clock. It gathers their variables, for fuzzer.c to clear.
 */
#pragma clang section bss = "statics"
