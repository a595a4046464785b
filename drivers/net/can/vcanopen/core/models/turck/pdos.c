// SPDX-License-Identifier: GPL-2.0
/* A station's PDOs, whose default mappings follow from its modules. */

#include <linux/math.h>
#include <linux/minmax.h>

#include "../../profiles/cia406.h"
#include "turck.h"

#define FIRST_LATE_TPDO	6	/* from 0; see late_tpdo_flags */

enum direction { TRANSMIT, RECEIVE, DIRECTIONS };

/* An array that fills PDOs, as many elements at a time as fit. */
struct content {
	u16 index[DIRECTIONS];
	u8 group[DIRECTIONS];
	u8 bits, channels;	/* of an element */
};

static const struct content digital = {
	{ TURCK_OBJ_DIGITAL_INPUT, TURCK_OBJ_DIGITAL_OUTPUT }, { TURCK_DI, TURCK_DO }, 8, 8,
};

static const struct content analog = {
	{ TURCK_OBJ_ANALOG_INPUT, TURCK_OBJ_ANALOG_OUTPUT }, { TURCK_AI, TURCK_AO }, 16, 1,
};

static const struct content encoders = {
	{ VCO_OBJ_POSITIONS + TURCK_ENCODER_SHIFT, VCO_OBJ_PRESETS + TURCK_ENCODER_SHIFT },
	{ TURCK_ENCODER, TURCK_ENCODER }, 32, 1,
};

static const struct content serial = {
	{ TURCK_OBJ_RECEIVED, TURCK_OBJ_TO_SEND }, { TURCK_SERIAL, TURCK_SERIAL }, 64, 1,
};

/* From PDO 5 on they borrow the identifiers of other node IDs, and so start invalid. */
static const struct plan {
	const struct content *content;
	u8 turn;		/* the PDOs before it with this content */
	u16 can_id[DIRECTIONS];
} plans[] = {
	{ &digital, 0, { 0x180, 0x200 } },
	{ &analog, 0, { 0x280, 0x300 } },
	{ &analog, 1, { 0x380, 0x400 } },
	{ &analog, 2, { 0x480, 0x500 } },
	{ &digital, 1, { 0x1c0, 0x240 } },
	{ &digital, 2, { 0x2c0, 0x340 } },
	{ &digital, 3, { 0x3c0, 0x440 } },
	{ &digital, 4, { 0x4c0, 0x540 } },
	{ &encoders, 0, { 0x1e0, 0x260 } },
	{ &encoders, 1, { 0x2e0, 0x360 } },
	{ &encoders, 2, { 0x3e0, 0x460 } },
	{ &encoders, 3, { 0x4e0, 0x560 } },
	{ &analog, 3, { 0x1a0, 0x220 } },
	{ &analog, 4, { 0x2a0, 0x320 } },
	{ &analog, 5, { 0x3a0, 0x420 } },
	{ &analog, 6, { 0x4a0, 0x520 } },
	{},
	{ &serial, 0 },
	{ &serial, 1 },
};

struct pdo {
	const struct turck_station *station;
	enum direction direction;
	unsigned int number;	/* from 0 */
	struct plan plan;
	u8 room, mapped;
};

static bool turck_pdos_rpdo_has_type(u64 type)
{
	return type <= VCO_PDO_EVERY_SYNC || type == VCO_PDO_EVENT_PROFILE;
}

static bool turck_pdos_tpdo_has_type(u64 type)
{
	return turck_pdos_rpdo_has_type(type) || type == VCO_PDO_RTR_EVENT;
}

static int turck_pdos_elements_before(const struct plan *plan)
{
	return plan->turn * (VCO_PDO_BITS / plan->content->bits);
}

static u8 turck_pdos_count_mapped(const struct pdo *pdo)
{
	const struct content *content = pdo->plan.content;
	int elements;

	if (!content)
		return 0;
	elements = DIV_ROUND_UP(pdo->station->channels[content->group[pdo->direction]],
				content->channels);
	return clamp(elements - turck_pdos_elements_before(&pdo->plan), 0,
		     min_t(int, VCO_PDO_BITS / content->bits, pdo->room));
}

static int turck_pdos_add_mapping(const struct pdo *pdo, u16 index)
{
	const struct content *content = pdo->plan.content;
	struct vco_row rows[2] = { VCO_VAR(index, "PDO mapping", U8, VCO_RW, pdo->mapped) };
	struct vco_od *od = &pdo->station->dev->od;
	int err = vco_od_add_rows(od, rows, 0);
	unsigned int sub;

	for (sub = 1; sub <= pdo->room && !err; sub++) {
		*rows = (struct vco_row)VCO_SUB(index, sub, "Mapped object", U32, VCO_RW, 0);
		if (sub <= pdo->mapped)
			rows->initial = VCO_MAPPING(content->index[pdo->direction],
						    turck_pdos_elements_before(&pdo->plan) + sub,
						    content->bits);
		err = vco_od_add_rows(od, rows, 0);
	}
	return err;
}

static u32 turck_pdos_cob_id_of(const struct pdo *pdo)
{
	return pdo->plan.can_id[pdo->direction] |
	       turck_flag(!pdo->mapped || pdo->number >= VCO_PREDEFINED_PDOS, VCO_COB_INVALID) |
	       turck_flag(pdo->direction == TRANSMIT && pdo->number >= FIRST_LATE_TPDO,
			  pdo->station->family->late_tpdo_flags);
}

static int turck_pdos_add_parameters(const struct pdo *pdo, u16 index)
{
	bool transmits = pdo->direction == TRANSMIT;
	const struct vco_row common[] = {
		VCO_RECORD(index, "PDO communication parameter",
			   transmits ? VCO_PDO_EVENT_TIMER : VCO_PDO_TYPE),
		VCO_SUB(index, VCO_PDO_COB_ID, "COB-ID", U32,
			VCO_RW | turck_flag(pdo->plan.can_id[pdo->direction], VCO_PLUS_ID),
			turck_pdos_cob_id_of(pdo)),
		VCO_SUB(index, VCO_PDO_TYPE, "Transmission type", U8, VCO_RW, VCO_PDO_EVENT_PROFILE,
			.allows = transmits ? turck_pdos_tpdo_has_type : turck_pdos_rpdo_has_type),
		{}
	}, times[] = {
		VCO_SUB(index, VCO_PDO_INHIBIT_TIME, "Inhibit time", U16, VCO_RW, 0),
		VCO_SUB(index, VCO_PDO_EVENT_TIMER, "Event timer", U16, VCO_RW, 0),
		{}
	};
	struct vco_od *od = &pdo->station->dev->od;

	return vco_od_add_rows(od, common, 0) ?: transmits ? vco_od_add_rows(od, times, 0) : 0;
}

static int turck_pdos_add_one(const struct turck_station *station, enum direction direction,
			      unsigned int number)
{
	u16 first = direction == TRANSMIT ? VCO_OBJ_TPDO_COMMUNICATION : VCO_OBJ_RPDO_COMMUNICATION;
	struct pdo pdo = { station, direction, number };

	if (number < ARRAY_SIZE(plans))
		pdo.plan = plans[number];
	pdo.room = direction == TRANSMIT ? VCO_PDO_BITS : station->family->rpdo_entries;
	pdo.mapped = turck_pdos_count_mapped(&pdo);
	return turck_pdos_add_parameters(&pdo, first + number) ?:
	       turck_pdos_add_mapping(&pdo, first + number + VCO_MAPPING_OFFSET);
}

int turck_add_pdos(const struct turck_station *station)
{
	unsigned int number;
	int err = 0;

	for (number = 0; number < station->family->pdos && !err; number++)
		err = turck_pdos_add_one(station, TRANSMIT, number) ?:
		      turck_pdos_add_one(station, RECEIVE, number);
	return err;
}
