// SPDX-License-Identifier: GPL-2.0
/* The outputs of the BL20-E-2CNT-2PWM. A PWM shows as its duty and frequency, not as edges. */

#include <linux/bitfield.h>
#include <linux/math64.h>
#include <linux/string.h>

#include "../../base/keys.h"
#include "encoder.h"

#define OBJ_CONFIG		0x5901
#define OBJ_STATUS		0x5902
#define OBJ_FLAGS		0x5903
#define OBJ_DIAGNOSIS		0x5904
#define OBJ_CONTROL		0x5908
#define OBJ_LOAD_VALUE		0x5910
#define OBJ_DUTY		0x5913
#define OBJ_PERIOD		0x5920
#define OBJ_LATCH		0x5931

#define D_MODE			GENMASK(5, 0)
#define QUIET			BIT(7)
#define PWM_MODE		GENMASK(11, 8)
#define D_SUBSTITUTE		BIT(12)
#define P_SUBSTITUTE		BIT(13)
#define DBP_MODE		GENMASK(15, 14)
#define REGISTER_WRITTEN	GENMASK(31, 24)
#define FIRST_REGISTER		0x60
#define REGISTERS_PER_PWM	0x10

enum { PERIOD_AND_DUTY, HIGH_AND_LOW_TIME, PLAIN_OUTPUT = 0xf };

#define SET_D			BIT(8)
#define SET_P			BIT(9)

#define STATUS_ENABLED		BIT(0)
#define STATUS_RUNS		BIT(1)
#define STATUS_SPECIAL		BIT(2)
#define STATUS_HOLDS		BIT(3)
#define STATUS_OUTPUT_SHIFT	4

#define FLAG_RETRIGGER		BIT(0)
#define FLAG_ZERO		BIT(1)
#define FLAG_OUTPUT_ERROR	BIT(3)

#define DIAGNOSIS_D		BIT(0)
#define DIAGNOSIS_P		BIT(1)
#define DIAGNOSIS_PARAMETER	BIT(6)

/* Times count in ticks, and a duty in 2^-32. */
#define TICKS_PER_US		24
#define TICKS_PER_SECOND	(TICKS_PER_US * USEC_PER_SEC)
#define ONE_KILOHERTZ		(TICKS_PER_SECOND / 1000)
#define HALF			S32_MAX
#define DIGITS_SHOWN		6

const struct vco_row turck_pwm_objects[] = {
	VCO_PER_CHANNEL(OBJ_CONFIG, "PWM config", U32, VCO_RW, 0),
	VCO_PER_CHANNEL(OBJ_STATUS, "PWM status", U8, VCO_READABLE | VCO_TPDO, 0),
	VCO_PER_CHANNEL(OBJ_FLAGS, "PWM flags", U8, VCO_RW | VCO_COMMAND | VCO_TPDO, 0),
	VCO_PER_CHANNEL(OBJ_DIAGNOSIS, "PWM diagnosis", U8, VCO_READABLE, 0),
	VCO_PER_CHANNEL(OBJ_CONTROL, "PWM control", U16, VCO_RW | VCO_RPDO | VCO_TPDO, 0),
	VCO_PER_CHANNEL(OBJ_LOAD_VALUE, "PWM load prepare value", I32, VCO_RW, 0),
	VCO_PER_CHANNEL(OBJ_DUTY, "PWM duty cycle", I32, VCO_RW, HALF),
	VCO_PER_CHANNEL(OBJ_PERIOD, "PWM period duration", I32, VCO_RW | VCO_RPDO | VCO_TPDO,
			ONE_KILOHERTZ),
	VCO_PER_CHANNEL(OBJ_LATCH, "PWM latch value", U32, VCO_READABLE, 0),
	{}
};

/* A PWM's byte of the input image has the low half of its status, and then its flags. */
#define FIRST_INPUT_BYTE	4
#define INPUT_STATUS		GENMASK(3, 0)
#define INPUT_FLAGS		GENMASK(7, 4)

static const struct turck_field pwm_control_fields[][3] = {
	{ TURCK_FIELD(0, 8, 2), { .in_object = 8, .in_image = 32, .width = 2 } },
	{ TURCK_FIELD(0, 8, 3), { .in_object = 8, .in_image = 34, .width = 2 } },
};

static const struct turck_field pwm_config_fields[][3] = {
	{ TURCK_FIELD(0, 16, 6), TURCK_FIELD(24, 8, 13) },
	{ TURCK_FIELD(0, 16, 8), TURCK_FIELD(24, 8, 15) },
};

static const struct turck_register_row pwm_registers[] = {
	{ FIRST_REGISTER, OBJ_PERIOD }, { 0x61, OBJ_DUTY }, { 0x64, OBJ_LOAD_VALUE },
	{ 0x66, OBJ_LATCH }, {}
};

struct turck_pwm {
	struct turck_counter *counter;
	struct turck_unit *unit;
	u32 config, control;		/* as the images have them */
	u8 *diagnosis;
	struct vco_signal duty, frequency, d;
	struct vco_error parameter_error;

	/* A reset clears the rest. */
	u16 last_control;
	u8 flags, events;
	bool was_enabled, has_finished, had_dbp;
	ktime_t started_at, pulse_end;
};

static struct vco_entry *pwm_entry_of(const struct turck_pwm *pwm, u16 index)
{
	return turck_entry(pwm->unit, TURCK_PWM, index);
}

static u32 pwm_get(const struct turck_pwm *pwm, u16 index)
{
	return pwm_entry_of(pwm, index)->present.number;
}

static u8 pwm_mode_of(const struct turck_pwm *pwm)
{
	return FIELD_GET(PWM_MODE, pwm->config);
}

static u64 pwm_period_ticks(const struct turck_pwm *pwm)
{
	return (u64)pwm_get(pwm, OBJ_PERIOD) +
	       (pwm_mode_of(pwm) == HIGH_AND_LOW_TIME ? pwm_get(pwm, OBJ_DUTY) : 0);
}

static s64 pwm_duty_of(const struct turck_pwm *pwm)
{
	if (pwm_mode_of(pwm) == HIGH_AND_LOW_TIME)
		return mul_u64_u64_div_u64(VCO_PERCENT_ALL, pwm_get(pwm, OBJ_PERIOD),
					   pwm_period_ticks(pwm));
	return mul_u64_u64_div_u64(VCO_PERCENT_ALL, pwm_get(pwm, OBJ_DUTY), U32_MAX);
}

/* A single run counts periods down from the load value, unless that is 0. Returns those left. */
static u32 pwm_count_down(struct turck_pwm *pwm, u16 control)
{
	u64 period_ns = div_u64(pwm_period_ticks(pwm) * NSEC_PER_USEC, TICKS_PER_US);
	u64 done = div64_u64(turck_now(pwm->unit) - pwm->started_at, period_ns), end;
	u32 load = pwm_get(pwm, OBJ_LOAD_VALUE);

	if (!load || (control & TURCK_2CNT_CONTINUOUS))
		return load ? load - vco_modulo(done, load) : 0;
	if (done >= load) {
		pwm->events |= turck_flag(!pwm->has_finished, FLAG_ZERO);
		pwm->has_finished = true;
		return 0;
	}
	if (!check_mul_overflow(period_ns, (u64)load, &end) && end < VCO_TIME_MAX)
		turck_update_at(pwm->unit->slot, pwm->started_at + end);
	return load - done;
}

static bool pwm_run(struct turck_pwm *pwm, u16 control)
{
	bool is_enabled = pwm_mode_of(pwm) <= HIGH_AND_LOW_TIME && pwm_period_ticks(pwm) &&
			  (control & TURCK_2CNT_ENABLED) && !(control & TURCK_2CNT_DISABLED);
	bool retriggers = control & ~pwm->last_control & TURCK_2CNT_RETRIGGER;

	if (retriggers) {
		vco_entry_set(pwm_entry_of(pwm, OBJ_LATCH),
			      is_enabled && pwm->was_enabled ? pwm_count_down(pwm, control) : 0);
		pwm->events |= FLAG_RETRIGGER;
	}
	if (retriggers || is_enabled != pwm->was_enabled) {
		pwm->started_at = turck_now(pwm->unit);
		pwm->has_finished = false;
	}
	pwm->was_enabled = is_enabled;
	if (is_enabled)
		pwm_count_down(pwm, control);
	return is_enabled && !pwm->has_finished;
}

/* Reading the flags clears them too. While the master holds them still, new ones wait. */
static void pwm_show_flags(struct turck_pwm *pwm, u16 control)
{
	bool holds = control & TURCK_2CNT_HOLD_FLAGS;

	if (pwm->unit->slot->touched == pwm_entry_of(pwm, OBJ_FLAGS))
		pwm->flags = 0;
	pwm->events |= turck_flag(pwm->counter->encoder.fault.value, FLAG_OUTPUT_ERROR);
	if (!holds) {
		pwm->flags |= pwm->events;
		pwm->events = 0;
	}
}

static void pwm_publish(struct turck_pwm *pwm, u8 status)
{
	struct turck_slot *slot = pwm->unit->slot;
	struct vco_device *dev = turck_dev(pwm->unit);

	vco_firmware_show(dev, pwm_entry_of(pwm, OBJ_STATUS), turck_flag(slot->is_live, status));
	vco_firmware_show(dev, pwm_entry_of(pwm, OBJ_FLAGS), turck_flag(slot->is_live, pwm->flags));
	slot->images[TURCK_INPUT][FIRST_INPUT_BYTE + pwm->unit->channel] =
		(status & INPUT_STATUS) | FIELD_PREP(INPUT_FLAGS, pwm->flags);
}

bool turck_pwm_has_sound_parameters(const struct turck_pwm *pwm)
{
	return (pwm_mode_of(pwm) <= HIGH_AND_LOW_TIME || pwm_mode_of(pwm) == PLAIN_OUTPUT) &&
	       hweight32(pwm->config & DBP_MODE) != 1;
}

static void pwm_diagnose(struct turck_pwm *pwm, u32 config)
{
	bool is_unsound = !turck_pwm_has_sound_parameters(pwm);
	enum turck_counter_fault fault = pwm->counter->encoder.fault.value;

	*pwm->diagnosis = config & QUIET ? 0 : turck_flag(is_unsound, DIAGNOSIS_PARAMETER) |
			  turck_flag(fault == TURCK_COUNTER_SHORT, DIAGNOSIS_P) |
			  turck_flag(fault == TURCK_COUNTER_RANGE, DIAGNOSIS_D);
	turck_unit_report(pwm->unit, &pwm->parameter_error,
			  turck_flag(*pwm->diagnosis & DIAGNOSIS_PARAMETER, TURCK_EMCY_DIAGNOSIS),
			  pwm->unit->channel + 1, 0);
}

static void pwm_drive_p(struct turck_pwm *pwm, u32 config, u16 control, bool runs)
{
	bool level = pwm->unit->slot->is_without_master ? config & P_SUBSTITUTE :
		     pwm_mode_of(pwm) == PLAIN_OUTPUT && (control & SET_P);
	bool works = turck_has_field_supply(pwm->unit->slot) &&
		     pwm->counter->encoder.fault.value != TURCK_COUNTER_SHORT;
	s64 duty = level ? VCO_PERCENT_ALL : 0, frequency = 0;

	if (runs) {
		duty = pwm_duty_of(pwm);
		frequency = div64_u64(VCO_FIXED(TICKS_PER_SECOND), pwm_period_ticks(pwm));
	}
	vco_signal_drive(&pwm->duty, works ? vco_fixed_round(duty, DIGITS_SHOWN) : 0);
	vco_signal_drive(&pwm->frequency, works ? vco_fixed_round(frequency, DIGITS_SHOWN) : 0);
}

/* DBP itself, or with a pulse width a pulse for each time that it rises. */
static bool pwm_shape_d(struct turck_pwm *pwm, bool dbp)
{
	const u8 both_limits = TURCK_EVENT_CAM_LOW | TURCK_EVENT_CAM_HIGH;
	s64 width_ms = turck_encoder_get(&pwm->counter->encoder, TURCK_OBJ_PULSE_WIDTH);
	/* A fast count passes a narrow cam between two samples. */
	bool has_passed_cam = !(pwm->config & DBP_MODE) &&
			      (pwm->counter->new_events & both_limits) == both_limits;
	ktime_t now = turck_now(pwm->unit);

	if (!pwm->had_dbp && (dbp || has_passed_cam))
		pwm->pulse_end = ktime_add_ms(now, width_ms);
	pwm->had_dbp = dbp;
	if (!width_ms)
		return dbp;
	if (now < pwm->pulse_end)
		turck_update_at(pwm->unit->slot, pwm->pulse_end);
	return now < pwm->pulse_end;
}

/* D is the master's to set, or in any other mode follows DBP. */
u8 turck_pwm_update(struct turck_pwm *pwm, bool is_in_cam)
{
	u32 config = pwm->config;
	u16 control = pwm->control;
	bool runs = pwm_run(pwm, control) && !pwm->unit->slot->is_without_master, dbp, d;
	u8 outputs, status;

	pwm_drive_p(pwm, config, control, runs);
	dbp = config & DBP_MODE ? pwm->duty.value : is_in_cam;
	d = pwm_shape_d(pwm, dbp);
	if (pwm->unit->slot->is_without_master)
		d = config & D_SUBSTITUTE;
	else if ((config & D_MODE) == D_MODE)
		d = control & SET_D;
	vco_signal_drive(&pwm->d, d && turck_has_field_supply(pwm->unit->slot));

	outputs = turck_flag(pwm->d.value, TURCK_PWM_D) | turck_flag(dbp, TURCK_PWM_DBP);
	status = outputs << STATUS_OUTPUT_SHIFT | turck_flag(runs, STATUS_RUNS) |
		 turck_flag(!(control & TURCK_2CNT_DISABLED), STATUS_ENABLED) |
		 turck_flag(!(control & TURCK_2CNT_NO_SPECIAL), STATUS_SPECIAL) |
		 turck_flag(control & TURCK_2CNT_HOLD_FLAGS, STATUS_HOLDS);
	pwm_show_flags(pwm, control);
	pwm_publish(pwm, status);
	pwm_diagnose(pwm, config);
	pwm->last_control = control;
	return outputs;
}

void turck_pwm_reset(struct turck_pwm *pwm)
{
	memset_startat(pwm, 0, last_control);
}

/* Returns NULL when out of memory. */
struct turck_pwm *turck_pwm_add(struct turck_counter *counter, struct vco_build *build,
				struct turck_registers *registers)
{
	static const struct vco_signal_type number = { .kind = VCO_SIGNAL_NUMBER };
	struct turck_pwm *pwm = vco_device_zalloc(build->dev, sizeof(*pwm));
	struct turck_unit *unit = &counter->encoder.unit;
	u8 distance = unit->channel * REGISTERS_PER_PWM;
	const struct turck_register_row *row;
	u16 index;

	if (!pwm)
		return NULL;
	pwm->counter = counter;
	pwm->unit = unit;
	vco_entry_hook(pwm_entry_of(pwm, OBJ_FLAGS), &turck_read_hook, unit->slot);
	for (index = OBJ_LOAD_VALUE; index <= OBJ_PERIOD; index++)
		vco_entry_hook(pwm_entry_of(pwm, index), &turck_write_hook, unit->slot);

	pwm->config = D_MODE | FIELD_PREP(REGISTER_WRITTEN, FIRST_REGISTER + distance);
	pwm->diagnosis = turck_show(unit, TURCK_DIAGNOSIS, TURCK_PWM, OBJ_DIAGNOSIS);
	turck_show_fields(unit->slot, TURCK_OUTPUT, pwm_control_fields[unit->channel],
			  pwm_entry_of(pwm, OBJ_CONTROL), &pwm->control);
	turck_show_fields(unit->slot, TURCK_PARAMETERS, pwm_config_fields[unit->channel],
			  pwm_entry_of(pwm, OBJ_CONFIG), &pwm->config);
	for (row = pwm_registers; row->index; row++)
		registers->bank[row->address + distance].entry = pwm_entry_of(pwm, row->index);

	pwm->duty.unit = VCO_UNIT_PERCENT;
	pwm->frequency.unit = VCO_UNIT_HERTZ;
	turck_signal_add(build, unit->slot, &pwm->duty, &number, false, "duty", unit->channel + 1);
	turck_signal_add(build, unit->slot, &pwm->frequency, &number, false, "frequency",
			 unit->channel + 1);
	turck_signal_add(build, unit->slot, &pwm->d, &vco_bit_type, false, "output",
			 unit->channel + 1);
	vco_error_init(build->dev, &pwm->parameter_error, 0, 0);
	return pwm;
}
