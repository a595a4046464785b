/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Faults: rules that make a node or the wire misbehave.
 *
 * A fault is a row in table.c, and either a vco_fault_hits() where the thing
 * that it spoils happens, or an action of its owner's.
 */
#ifndef VCO_FAULTS_FAULT_H
#define VCO_FAULTS_FAULT_H

#include <linux/can.h>
#include <uapi/linux/vcanopen.h>

#include "../lib/agenda.h"
#include "../lib/keys.h"

enum vco_fault_id {
	VCO_FAULT_MUTE,
	VCO_FAULT_UNPLUG,
	VCO_FAULT_RESTART,
	VCO_FAULT_BOOT_DELAY,
	VCO_FAULT_BOOTUP_TWICE,
	VCO_FAULT_HEARTBEAT_DROP,
	VCO_FAULT_HEARTBEAT_DELAY,
	VCO_FAULT_HEARTBEAT_BYTE,
	VCO_FAULT_GUARD_DROP,
	VCO_FAULT_GUARD_TOGGLE,
	VCO_FAULT_NMT_IGNORE,
	VCO_FAULT_LSS_DROP,
	VCO_FAULT_STORE_FAIL,
	VCO_FAULT_SDO_DROP,
	VCO_FAULT_SDO_DELAY,
	VCO_FAULT_SDO_ABORT,
	VCO_FAULT_SDO_TOGGLE,
	VCO_FAULT_SDO_WRONG_OBJECT,
	VCO_FAULT_SDO_NO_SIZE,
	VCO_FAULT_SDO_WIDE,
	VCO_FAULT_SDO_SHORT,
	VCO_FAULT_SDO_BLOCK_DROP,
	VCO_FAULT_SDO_BLOCK_CRC,
	VCO_FAULT_PDO_DROP,
	VCO_FAULT_PDO_DELAY,
	VCO_FAULT_PDO_FREEZE,
	VCO_FAULT_PDO_LENGTH,
	VCO_FAULT_EMCY,
	VCO_FAULT_BABBLE,
	VCO_NODE_FAULTS,

	VCO_FAULT_OPEN = VCO_NODE_FAULTS,
	VCO_FAULT_SHORT,
	VCO_FAULT_CORRUPT,
	VCO_FAULT_OVERRUN,
	VCO_FAULT_DUPLICATE,
	VCO_FAULT_TRAFFIC,
	VCO_FAULTS
};

enum vco_rule_key {
	VCO_KEY_TIME,
	VCO_KEY_VALUE,
	VCO_KEY_LENGTH,
	VCO_KEY_ABORT_CODE,
	VCO_KEY_ERROR_CODE,
	VCO_KEY_REGISTER,
	VCO_KEY_DATA,		/* its bytes, the first lowest */
	VCO_KEY_LOAD,
	VCO_KEY_CAN_ID,		/* with CAN_EFF_FLAG */
	VCO_KEY_MASK,
	VCO_KEY_PERIOD,
	VCO_KEY_LOSE,		/* whether it is the response */
	VCO_KEY_OBJECT,		/* see VCO_OBJECT_* */
	VCO_KEY_ACCESS,		/* whether it is a write */
	VCO_KEY_TPDO,
	VCO_KEY_RPDO,
	VCO_KEY_AFTER,
	VCO_KEY_FOR,
	VCO_KEY_SKIP,
	VCO_KEY_COUNT,
	VCO_KEY_CHANCE,
	VCO_RULE_KEYS
};

#define VCO_OBJECT_SUB		GENMASK(7, 0)
#define VCO_OBJECT_INDEX	GENMASK(23, 8)
#define VCO_OBJECT_HAS_SUB	BIT(24)

struct vco_fault {
	struct vco_syntax syntax;
	bool delays_frames;
	bool floods;		/* so only its first hit is worth a record */
};

/* What a rule is asked about. */
struct vco_subject {
	canid_t can_id;
	u16 index;
	u8 sub;
	bool is_write, is_response;
	u16 tpdo, rpdo;		/* its number; the other is 0 */
};

/* "off" is a rule that is over from the start. */
enum vco_rule_phase { VCO_RULE_NEW, VCO_RULE_WAITING, VCO_RULE_STARTED, VCO_RULE_OVER };

struct vco_rule {
	struct vco_faults *faults;
	enum vco_fault_id id;
	struct vco_values keys;
	enum vco_rule_phase phase;
	struct vco_alarm edge, tick;
	u64 salt, events, hits;
	char text[VCANOPEN_RULE_MAX + 1];
};

/* For a fault that waits for no frame. Both are optional. */
struct vco_fault_action {
	void (*turn)(struct vco_rule *rule, bool on);
	/* First at the start. Returns the time to the next, or 0. */
	ktime_t (*tick)(struct vco_rule *rule);
};

/* Where the rules of one bus and its nodes run. */
struct vco_fault_host {
	struct vco_agenda *agenda;
	const u64 *seed;
	void (*hit)(struct vco_fault_host *host, const struct vco_rule *rule);
};

/* The rules of one node or bus. All but parsing and freeing needs the bus locked. */
struct vco_faults {
	u64 in_force;			/* a bit for each fault */
	struct vco_rule *rules[VCO_FAULTS];
	const struct vco_fault_action *actions;
	const char *owner_name;
	struct vco_fault_host *host;	/* NULL while they do not run */
};

/* table.c */
extern const struct vco_fault vco_fault_table[VCO_FAULTS];
int vco_fault_find(const char *name, bool of_bus, struct vco_why *why);
struct vco_rule *vco_rule_parse(enum vco_fault_id id, char *text, struct vco_why *why);
int vco_rule_format(const struct vco_rule *rule, char *buf, size_t size);

static inline const char *vco_fault_name(enum vco_fault_id id)
{
	return vco_fault_table[id].syntax.name;
}

static inline bool vco_fault_is_of_bus(enum vco_fault_id id)
{
	return id >= VCO_NODE_FAULTS;
}

/* engine.c */
void vco_faults_init(struct vco_faults *faults, const struct vco_fault_action *actions,
		     const char *owner_name);
void vco_faults_free(struct vco_faults *faults);
struct vco_rule *vco_faults_swap(struct vco_faults *faults, enum vco_fault_id id,
				 struct vco_rule *rule);
void vco_faults_connect(struct vco_faults *faults, struct vco_fault_host *host);
void vco_faults_start_clocks(struct vco_faults *faults);
void vco_faults_disconnect(struct vco_faults *faults);
const struct vco_rule *vco_rule_ask(struct vco_rule *rule, const struct vco_subject *subject);

static inline bool vco_fault_in_force(const struct vco_faults *faults, enum vco_fault_id id)
{
	return unlikely(faults->in_force & BIT_ULL(id));
}

/* Gives the rule if it strikes now, or else NULL. A fault that is off costs one bit test. */
static inline const struct vco_rule *vco_fault_hits_on(struct vco_faults *faults,
						       enum vco_fault_id id,
						       struct vco_subject subject)
{
	return vco_fault_in_force(faults, id) ? vco_rule_ask(faults->rules[id], &subject) : NULL;
}

/* For a fault that has no key to pick its subjects by. */
static inline const struct vco_rule *vco_fault_hits(struct vco_faults *faults, enum vco_fault_id id)
{
	return vco_fault_hits_on(faults, id, (struct vco_subject){});
}

#endif
