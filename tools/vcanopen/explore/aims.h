/* SPDX-License-Identifier: GPL-2.0 */
/* Each fault, and what it can be aimed at. */
#ifndef VCO_VCANOPEN_EXPLORE_AIMS_H
#define VCO_VCANOPEN_EXPLORE_AIMS_H

#include "../text/text.h"

/* What the master has made use of. One use can be of several kinds. */
enum use_kind {
	USE_SDO = 1 << 0, USE_UPLOAD = 1 << 1, USE_SEGMENTS = 1 << 2, USE_BLOCK = 1 << 3,
	USE_STORE = 1 << 4, USE_FLASH = 1 << 5, USE_TPDO = 1 << 6, USE_RPDO = 1 << 7,
	USE_HEARTBEAT = 1 << 8, USE_GUARD = 1 << 9, USE_NMT = 1 << 10, USE_BOOT = 1 << 11,
	USE_LSS = 1 << 12, USE_DRIVE = 1 << 13,
	USE_NODE = 1 << 14, USE_BUS = 1 << 15,
	USE_FRAME = 1 << 16,		/* of a node, as the master's interface gets it */
};

struct aim {
	const char *fault;
	uint32_t kinds;			/* of use, any of which it can strike */
	enum { AIM_ONCE, AIM_ONCE_ANYWHERE, AIM_MOMENT } when;
	unsigned int turns;		/* the least in a round, or 0 if it must be asked for */
	const char *variants;		/* of its other keys, with a | between them */
};

/* In a variant, it stands for a time that is near the master's time-out. */
#define ABOUT_TIMEOUT	"time=?"

/* It ends with an empty one. */
extern const struct aim aims[];

struct strings aims_parse_names(const char *list);

#endif
