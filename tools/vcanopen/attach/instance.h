/* SPDX-License-Identifier: GPL-2.0 */
/* An instance is a running "run" or "serve", which its user can reach by name. */
#ifndef VCO_VCANOPEN_ATTACH_INSTANCE_H
#define VCO_VCANOPEN_ATTACH_INSTANCE_H

#include <stdint.h>

#include "../../lib/channel.h"
#include "../tool.h"

struct instance {
	const char *name, *address;
	int listener;			/* SOCK_SEQPACKET, for local_accept() */
};

enum instance_kind { INSTANCE_GUEST, INSTANCE_SERVER };

/* What an instance says first to "attach". */
struct greeting {
	uint32_t version;		/* VCANOPEN_VERSION */
	uint32_t kind;
};

/* instance.c */
void instance_check_name(const char *name);
struct instance instance_claim(const char *name);
bool instance_greet(int connection, enum instance_kind kind);
char *instance_address(const char *name);
struct strings instance_names(void);

/* Each kind has its end of "attach" here, which returns the exit status, and one in itself. */
int attach_to_guest(int connection, char **command);
void attach_admit_to_guest(const struct instance *instance, const struct channel *channel);
int attach_to_server(int connection, char **command);
void attach_serve(const struct instance *instance);

#endif
