/* SPDX-License-Identifier: GPL-2.0 */
/* What "run" and "attach" tell the programs that they start. */
#ifndef VCO_LIB_ENVIRONMENT_H
#define VCO_LIB_ENVIRONMENT_H

#define ENV_BENCH	"VCANOPEN_BENCH"
#define ENV_SEED	"VCANOPEN_SEED"
/* The name of the "run" or "serve" that the program is inside. */
#define ENV_INSTANCE	"VCANOPEN_NAME"
/* Where it is set, the command talks to the user host that listens on this Unix socket. */
#define ENV_SOCKET	"VCANOPEN_SOCKET"
/* Where scripts write, in place of a pipe that would never end while they held it. */
#define ENV_SCRIPT_OUTPUT	"VCANOPEN_SCRIPT_OUTPUT"
/* The file of "run --events", to which each "up" adds a line. */
#define ENV_EVENTS	"VCANOPEN_EVENTS"
/* The ordinary user whom a guest's root stands for. */
#define ENV_CALLER	"VCANOPEN_CALLER"

#endif
