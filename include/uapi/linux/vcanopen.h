/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/* What the vcanopen module and its tool agree on. */
#ifndef _UAPI_LINUX_VCANOPEN_H
#define _UAPI_LINUX_VCANOPEN_H

#define VCANOPEN_NAME_MAX	31	/* characters in a node's or signal's name */
#define VCANOPEN_TEXT_MAX	4000	/* bytes in one write to sysfs */
#define VCANOPEN_BUSES_MAX	64
#define VCANOPEN_NODES_MAX	256	/* on one bus */
#define VCANOPEN_SIGNALS_MAX	8192	/* of one node */
#define VCANOPEN_SIGNAL_BYTES_MAX	512	/* in a signal that is a string of them */
#define VCANOPEN_SOURCES_MAX	1024	/* on one bus; one counts for each signal it takes */
#define VCANOPEN_INPUTS_MAX	16	/* signals that one source takes */
#define VCANOPEN_REMOTES_MAX	4096	/* inputs from other buses, in the whole simulator */
#define VCANOPEN_POINTS_MAX	1000000	/* in one table */
#define VCANOPEN_STEPS_MAX	4096	/* still to come in one bus's timeline */
#define VCANOPEN_RULE_MAX	255	/* characters in a fault's rule */
#define VCANOPEN_HISTORIES_MAX	64	/* of one node for its owner, and for others */
#define VCANOPEN_BUS_HISTORIES_MAX	1024	/* likewise, of all nodes on one bus */
#define VCANOPEN_ENTRIES_MAX	65536	/* in one dictionary */
#define VCANOPEN_VALUES_MAX	(16 << 20)	/* bytes in its values */

/* What a bus with no name is called before its number: alone, and beside other CAN interfaces. */
#define VCANOPEN_STEM_ALONE		"can"
#define VCANOPEN_STEM_BESIDE		"sim"

/* Stands between a signal and the one that it has waited for in vain, in sysfs and in the log. */
#define VCANOPEN_NEVER_FOUND		": follow never found "

#define VCANOPEN_DEFAULT_BITRATE	500000
#define VCANOPEN_DEFAULT_SEED		1
/* Controllers whose rates differ by one part in this many stay in step by resynchronisation. */
#define VCANOPEN_BITRATE_TOLERANCE	100

/* The nodes of a user who names none: as the module's parameter, and as a bench file. */
#define VCANOPEN_DEFAULT_NODES		"temp:8412,valves:8640"
#define VCANOPEN_DEFAULT_BENCH \
	"[bus can0]\n[node temp]\nmodel = 8412\n[node valves]\nmodel = 8640\n"

#endif
