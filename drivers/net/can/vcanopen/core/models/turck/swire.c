// SPDX-License-Identifier: GPL-2.0
/* The SWIRE module, with up to sixteen motor starters on its line. */

#include <linux/string.h>

#include "turck.h"

#define STARTERS		16
#define BITS_PER_STARTER	4
#define CONTACTOR		BIT(0)
#define BREAKER_ON		BIT(1)
#define HAS_DIAGNOSIS		BIT(3)
#define CONTACTOR_NS		(20 * NSEC_PER_MSEC)

#define TYPE_STARTER		0x20
#define TYPE_NONE		0xff
#define LIFE_GUARDING_INITIAL	100
#define LIFE_GUARDING_MIN	2
#define LIFE_GUARDING_OFF	0xff
#define LIFE_GUARDING_UNIT_NS	(10 * NSEC_PER_MSEC)

struct parameters {
	u8 checks;
	u8 silenced;		/* each group's bit, and below it that of its field */
	u8 reserved;
	u8 life_guarding;
	__le16 hidden_diagnoses;
	u8 reserved_too[2];
	u8 types[STARTERS];
} __packed;

#define NO_TYPE_CHECK		BIT(2)
#define RUNS_PARTLY		BIT(3)

enum field { WRONG_TYPE, SLAVE_DIAGNOSIS, TRIPPED, FIELDS };

struct diagnosis {
	u8 line, groups;
	__le16 fields[FIELDS];
} __packed;

#define LINE_OFFLINE		BIT(0)
#define LINE_NOT_READY		BIT(2)
#define LINE_SLAVE_LOST		BIT(4)
#define LINE_SUPPLY_LOW		BIT(6)
#define LINE_ANY		BIT(7)
#define GROUP_SUPPLY_LOW	BIT(6)

static const u8 group_bits[FIELDS] = {
	[WRONG_TYPE] = BIT(5), [SLAVE_DIAGNOSIS] = BIT(1), [TRIPPED] = BIT(3),
};

enum fault { FAULT_OK, FAULT_TRIPPED, FAULT_DIAGNOSIS, FAULT_WRONG, FAULT_MISSING, FAULT_SILENT };

struct swire {
	struct turck_unit unit;
	const struct parameters *parameters;
	struct diagnosis *diagnosis;
	struct vco_signal count, faults[STARTERS];
	struct turck_supply supply;	/* of the contactors; its error is the module's */
	struct vco_signal_group contactors;
	u16 commanded, coils, silent;
	ktime_t coil_changed_at[STARTERS], silent_since[STARTERS];
};

static u16 swire_fitted(const struct swire *swire)
{
	return BIT(vco_div_down(swire->count.value, VCO_FIXED_ONE)) - 1;
}

static u16 swire_with_fault(const struct swire *swire, enum fault fault)
{
	unsigned int i;
	u16 starters = 0;

	for (i = 0; i < STARTERS; i++)
		starters |= turck_flag(swire->faults[i].value == fault, BIT(i));
	return starters & swire_fitted(swire);
}

static u16 swire_unreachable(const struct swire *swire)
{
	return swire_with_fault(swire, FAULT_MISSING) | swire_with_fault(swire, FAULT_SILENT);
}

/* A list that names no slave at all takes the line as it was fitted. */
static u16 swire_mismatched(const struct swire *swire)
{
	const u8 *types = swire->parameters->types;
	bool has_list = memchr_inv(types, TYPE_NONE, STARTERS);
	u16 present = swire_fitted(swire) & ~swire_with_fault(swire, FAULT_MISSING);
	u16 wrong = swire_with_fault(swire, FAULT_WRONG);
	unsigned int i;

	if (swire->parameters->checks & NO_TYPE_CHECK)
		return 0;
	if (!has_list)
		return wrong | swire_with_fault(swire, FAULT_MISSING);
	for (i = 0; i < STARTERS; i++)
		if (types[i] != (present & BIT(i) ? TYPE_STARTER : TYPE_NONE))
			wrong |= BIT(i);
	return wrong;
}

static bool swire_is_offline(const struct swire *swire)
{
	return !turck_has_field_supply(swire->unit.slot) ||
	       (swire_mismatched(swire) && !(swire->parameters->checks & RUNS_PARTLY));
}

static u16 swire_exchanging(const struct swire *swire)
{
	return swire_is_offline(swire) ? 0 :
	       swire_fitted(swire) & ~swire_unreachable(swire) & ~swire_mismatched(swire);
}

/* Returns the starters that hear nothing, and have not yet reset themselves for that. */
static u16 swire_guard_lives(struct swire *swire)
{
	u8 time = max_t(u8, swire->parameters->life_guarding, LIFE_GUARDING_MIN);
	u16 silent = swire_with_fault(swire, FAULT_SILENT), waiting = 0;
	ktime_t now = turck_now(&swire->unit), end;
	unsigned int i;

	for (i = 0; i < STARTERS; i++) {
		if (!(swire->silent & BIT(i)))
			swire->silent_since[i] = now;
		end = time == LIFE_GUARDING_OFF ? KTIME_MAX :
		      swire->silent_since[i] + time * LIFE_GUARDING_UNIT_NS;
		if ((silent & BIT(i)) && now < end) {
			waiting |= BIT(i);
			turck_update_at(swire->unit.slot, end);
		}
	}
	swire->silent = silent;
	return turck_has_field_supply(swire->unit.slot) ? waiting : 0;
}

static void swire_switch_contactors(struct swire *swire, u16 coils)
{
	u16 closed = vco_signal_group_get(&swire->contactors);
	ktime_t now = turck_now(&swire->unit);
	unsigned int i;

	for (i = 0; i < STARTERS; i++) {
		if ((coils ^ swire->coils) & BIT(i))
			swire->coil_changed_at[i] = now;
		if (!((coils ^ closed) & BIT(i)))
			continue;
		if (now >= swire->coil_changed_at[i] + CONTACTOR_NS || !swire->unit.slot->is_live)
			closed ^= BIT(i);
		else
			turck_update_at(swire->unit.slot, swire->coil_changed_at[i] + CONTACTOR_NS);
	}
	swire->coils = coils;
	vco_signal_group_drive(&swire->contactors, closed);
}

static void swire_exchange(struct swire *swire)
{
	u16 active = swire_exchanging(swire), commanded = 0, coils, closed, breakers, diagnoses;
	u64 outputs = turck_bits_get_outputs(swire->unit.slot), inputs = 0;
	unsigned int i;

	for (i = 0; i < STARTERS; i++)
		commanded |= turck_flag(outputs >> i * BITS_PER_STARTER & CONTACTOR, BIT(i));
	if (!swire->unit.slot->station->is_forced)
		swire->commanded = commanded;
	coils = (swire->commanded & active) | (swire->coils & swire_guard_lives(swire));
	swire_switch_contactors(swire, turck_is_low(&swire->supply) ? 0 : coils);

	closed = vco_signal_group_get(&swire->contactors) & active;
	breakers = ~swire_with_fault(swire, FAULT_TRIPPED) & active;
	diagnoses = (swire_with_fault(swire, FAULT_DIAGNOSIS) | (swire_fitted(swire) & ~active)) &
		    ~le16_to_cpu(swire->parameters->hidden_diagnoses);
	for (i = 0; i < STARTERS; i++) {
		u64 bits = turck_flag(closed & BIT(i), CONTACTOR) |
			   turck_flag(breakers & BIT(i), BREAKER_ON) |
			   turck_flag(diagnoses & BIT(i), HAS_DIAGNOSIS);

		inputs |= bits << i * BITS_PER_STARTER;
	}
	turck_bits_set_inputs(swire->unit.slot, inputs);
}

/* Returns the three fields as one, which is how an emergency frame has them. */
static u16 swire_diagnose(struct swire *swire)
{
	const u16 fields[FIELDS] = {
		[WRONG_TYPE] = swire_mismatched(swire),
		[SLAVE_DIAGNOSIS] = swire_with_fault(swire, FAULT_DIAGNOSIS),
		[TRIPPED] = swire_with_fault(swire, FAULT_TRIPPED),
	};
	struct diagnosis *diagnosis = swire->diagnosis;
	u8 silenced = swire->parameters->silenced;
	enum field field;
	u16 any = 0;

	diagnosis->groups = turck_flag(turck_is_low(&swire->supply), GROUP_SUPPLY_LOW);
	for (field = 0; field < FIELDS; field++) {
		u16 shown = silenced & (group_bits[field] >> 1) ? 0 : fields[field];

		diagnosis->groups |= turck_flag(fields[field], group_bits[field]);
		diagnosis->fields[field] = cpu_to_le16(shown);
		any |= shown;
	}
	diagnosis->groups &= ~silenced;
	diagnosis->line = turck_flag(swire_is_offline(swire), LINE_OFFLINE) |
			  turck_flag(swire_is_offline(swire) && swire_mismatched(swire),
				     LINE_NOT_READY) |
			  turck_flag(swire_unreachable(swire), LINE_SLAVE_LOST) |
			  turck_flag(turck_is_low(swire->unit.slot->field_supply), LINE_SUPPLY_LOW);
	diagnosis->line |= turck_flag(diagnosis->line || diagnosis->groups || any, LINE_ANY);
	return any;
}

static void swire_update(struct turck_unit *unit)
{
	struct swire *swire = container_of(unit, struct swire, unit);
	u16 any = swire_diagnose(swire);
	const u8 data[VCO_EMCY_DATA_SIZE] = {
		unit->slot->number, swire->diagnosis->line, swire->diagnosis->groups, any,
		any >> BITS_PER_BYTE,
	};

	swire_exchange(swire);
	turck_report(unit->slot->station, &swire->supply.error,
		     turck_flag(unit->slot->is_live && swire->diagnosis->line, TURCK_EMCY_MODULE),
		     data);
}

int turck_swire_attach(struct turck_slot *slot, struct vco_build *build)
{
	static const char *const faults[] = {
		"ok", "tripped", "diagnosis", "wrong", "missing", "silent", NULL
	};
	static const struct vco_signal_type fault = { .kind = VCO_SIGNAL_WORD, .words = faults };
	static const struct vco_signal_type count = { VCO_SIGNAL_NUMBER, 0, VCO_FIXED(STARTERS) };
	static const struct turck_unit_ops ops = {
		.update = swire_update, .outputs_written = turck_bits_outputs_written,
	};
	struct swire *swire = turck_unit_new(slot, struct swire, &ops, 0);
	struct parameters *parameters;
	unsigned int i;

	if (!swire)
		return -ENOMEM;
	turck_bits_init(slot);
	swire->diagnosis = (void *)turck_reserve(slot, TURCK_DIAGNOSIS, sizeof(*swire->diagnosis));
	parameters = (void *)turck_reserve(slot, TURCK_PARAMETERS, sizeof(*parameters));
	parameters->life_guarding = LIFE_GUARDING_INITIAL;
	memset(parameters->types, TYPE_NONE, STARTERS);
	swire->parameters = parameters;

	swire->count.value = count.max;
	turck_signal_add(build, slot, &swire->count, &count, true, "starters", 0);
	turck_supply_init(slot, build, &swire->supply);
	for (i = 0; i < STARTERS; i++)
		turck_signal_add(build, slot, &swire->faults[i], &fault, true, "fault", i + 1);
	return turck_signal_group_add(build, slot, &swire->contactors, "output", STARTERS, NULL);
}
