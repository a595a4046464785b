/* SPDX-License-Identifier: GPL-2.0 */
/* What the SSI and counter modules share. */
#ifndef VCO_MODELS_TURCK_ENCODER_H
#define VCO_MODELS_TURCK_ENCODER_H

#include "../../profiles/cia406.h"
#include "turck.h"

#define TURCK_OBJ_BASIC_MODE	0x5800
#define TURCK_OBJ_CONFIG	0x5801
#define TURCK_OBJ_STATUS	0x5802
#define TURCK_OBJ_FLAGS		0x5803
#define TURCK_OBJ_DIAGNOSIS	0x5804
#define TURCK_OBJ_NATIVE	0x5805
#define TURCK_OBJ_OPTIONAL	0x5806
#define TURCK_OBJ_CONTROL	0x5808
#define TURCK_OBJ_LOAD_VALUE	0x5810
#define TURCK_OBJ_PULSE_WIDTH	0x5811
#define TURCK_OBJ_INTEGRATION	0x5820
#define TURCK_OBJ_MEASURE_LOW	0x5821
#define TURCK_OBJ_MEASURE_HIGH	0x5822
#define TURCK_OBJ_PER_TURN	0x5823
#define TURCK_OBJ_DIVISOR	0x5824
#define TURCK_OBJ_FACTOR	0x5825
#define TURCK_OBJ_TIMEOUT	0x5827
#define TURCK_OBJ_MEASURED	0x5830
#define TURCK_OBJ_LATCH		0x5831
#define TURCK_OBJ_DIAG_MAPPING	0x5840

/* Bits that every module has in the same place of 5802h. */
#define TURCK_STATUS_DOWN	BIT(7)
#define TURCK_STATUS_UP		BIT(6)

/* And of 5803h. */
#define TURCK_FLAG_ZERO		BIT(7)
#define TURCK_FLAG_UNDERFLOW	BIT(6)
#define TURCK_FLAG_OVERFLOW	BIT(5)
#define TURCK_FLAG_CMP2		BIT(4)
#define TURCK_FLAG_CMP1		BIT(3)

/* The unit of integration times and time-outs. */
#define TURCK_TIME_UNIT_NS	(10 * NSEC_PER_MSEC)

/* Where a module's images have a channel's settings. One with no basic mode only holds 5800h. */
struct turck_encoder_layout {
	const struct turck_field *control, *config, *mode;
};

struct turck_encoder {
	struct turck_unit unit;
	struct vco_encoder profile;
	u32 control, config, mode;	/* 5808h, 5801h and 5800h, as the images have them */
	u8 status, flags, native[2], optional;	/* for turck_encoder_publish() */
	s32 position;
	u8 *diagnosis;
	struct vco_signal input, fault;
	bool is_moving;			/* the input, as of its last sample */
	s8 direction;
};

void turck_encoder_reserve(struct turck_slot *slot, unsigned int inputs, unsigned int outputs,
			   unsigned int parameters);
void turck_encoder_init(struct turck_encoder *encoder, struct vco_build *build,
			const struct turck_encoder_layout *layout,
			const struct vco_signal_type *input, const struct vco_signal_type *fault);
struct vco_entry *turck_encoder_entry(const struct turck_encoder *encoder, u16 index);
s64 turck_encoder_get(const struct turck_encoder *encoder, u16 index);
void turck_encoder_set(const struct turck_encoder *encoder, u16 index, u64 value);
bool turck_encoder_touched(const struct turck_encoder *encoder, u16 index);
s64 turck_encoder_sample(struct turck_encoder *encoder);
void turck_encoder_show(struct turck_encoder *encoder, s32 position);
void turck_encoder_run_cams(struct turck_encoder *encoder);
void turck_encoder_publish(const struct turck_encoder *encoder);
u8 turck_encoder_direction(const struct turck_encoder *encoder);

/* registers.c */
#define TURCK_REGISTERS		128
#define TURCK_REGISTER_ADDRESS	(TURCK_REGISTERS - 1)

/* From turck_registers_obey(), and so in each module's input image. */
#define TURCK_WRITE_ACKNOWLEDGED	BIT(6)
#define TURCK_WRITE_ACCEPTED		BIT(7)

/* A list of these ends with an index of 0. */
struct turck_register_row {
	u8 address;
	u16 index;
};

struct turck_registers {
	struct turck_slot *slot;
	struct {
		struct vco_entry *entry;
		s32 *count;		/* which a write sets, in place of the read-only entry */
	} bank[TURCK_REGISTERS];
	u8 handshake;
};

void turck_registers_add(struct turck_registers *registers, struct turck_encoder *encoder,
			 const struct turck_register_row *rows, u8 distance, s32 *count);
bool turck_register_read(const struct turck_registers *registers, u8 address, u8 *data);
bool turck_register_write(struct turck_registers *registers, u8 address, const u8 *data);
u8 turck_registers_obey(struct turck_registers *registers, bool writes, u8 address, const u8 *data);
void turck_registers_obey_short(struct turck_registers *registers, u8 address_mask);
void turck_registers_show_short(const struct turck_registers *registers, u8 address_mask);

/* counter.c */
enum turck_counter_fault { TURCK_COUNTER_OK, TURCK_COUNTER_SHORT, TURCK_COUNTER_RANGE };

/* What a counter does when it passes a limit. */
enum turck_wrap { TURCK_WRAP, TURCK_WRAP_AND_STOP, TURCK_RELOAD };

/* What a module's parameters mean for its counter. */
struct turck_counting {
	bool is_open;
	s8 edges;			/* counts for each pulse; negative if it is turned round */
	bool is_late;			/* by half a pulse, at the other edge of A */
	u32 periods;			/* over which it measures the period; 0 is as 1 */
	enum turck_wrap wrap;
	s32 load;
	bool has_limits;
};

/* What has happened since the flags were last cleared. */
#define TURCK_EVENT_ZERO	BIT(0)
#define TURCK_EVENT_UNDERFLOW	BIT(1)
#define TURCK_EVENT_OVERFLOW	BIT(2)
#define TURCK_EVENT_CAM_LOW	BIT(3)
#define TURCK_EVENT_CAM_HIGH	BIT(4)
#define TURCK_EVENT_EDGE	BIT(5)	/* at the gate input, which did something */
#define TURCK_EVENT_REQUEST	BIT(6)	/* the same by software */
#define TURCK_EVENT_TIMEOUT	BIT(7)

struct turck_counter {
	struct turck_encoder encoder;
	struct vco_signal gate;
	struct vco_error error, parameter_error;

	/* A reset clears the rest. */
	struct turck_counting counting;	/* as of the last update */
	s32 count;
	u8 events, new_events;	/* the latter of this update */
	bool has_stopped, gate_level, has_used_edge;
	u8 last_control;
	s64 pulses;		/* the input, as last seen */
	ktime_t sampled_at;
	/* Measuring the frequency: since when, from which pulse, and the last result in Hz. */
	bool is_measuring;
	ktime_t window_start;
	s64 window_pulses, frequency;
	/* And the period: since which pulse, how many have followed, and the last result. */
	bool has_first_pulse;
	ktime_t first_pulse_at, last_pulse_at;
	u64 periods, period_ns;
};

void turck_counter_init(struct turck_counter *counter, struct vco_build *build,
			const struct turck_encoder_layout *layout);
void turck_counter_reset(struct turck_unit *unit);
void turck_counter_run(struct turck_counter *counter);
void turck_counter_take_preset(struct turck_counter *counter);
void turck_counter_evaluate(struct turck_counter *counter, u8 edges, bool has_two_tracks,
			    u8 inverted_phases);
void turck_counter_note(struct turck_counter *counter, u8 events);
bool turck_counter_gate_rose(struct turck_counter *counter, bool inverted);
bool turck_counter_control_rose(const struct turck_counter *counter, u8 bit);
bool turck_counter_has_sound_limits(const struct turck_counter *counter);
u8 turck_counter_phases(const struct turck_counter *counter);
u8 turck_counter_flags(u8 events);
void turck_counter_finish(struct turck_counter *counter, s32 position, bool reports,
			  bool has_bad_parameters);

/* From turck_counter_phases(). */
#define TURCK_PHASE_A		BIT(1)
#define TURCK_PHASE_B		BIT(0)

/* counter_measure.c */
void turck_counter_watch(struct turck_counter *counter, s64 pulses, bool was_moving);
void turck_counter_forget_period(struct turck_counter *counter);
void turck_counter_measure(struct turck_counter *counter, ktime_t window);
s64 turck_counter_period_us(const struct turck_counter *counter);
void turck_counter_show_scaled(struct turck_counter *counter, bool as_period);

/* pwm.c: the other half of a 2CNT-2PWM's channel, whose output D it has. */
struct turck_pwm;

struct turck_pwm *turck_pwm_add(struct turck_counter *counter, struct vco_build *build,
				struct turck_registers *registers);
bool turck_pwm_has_sound_parameters(const struct turck_pwm *pwm);
void turck_pwm_reset(struct turck_pwm *pwm);
u8 turck_pwm_update(struct turck_pwm *pwm, bool is_in_cam);

/* From turck_pwm_update(). */
#define TURCK_PWM_D		BIT(0)
#define TURCK_PWM_DBP		BIT(1)

/* The control bits that the counters and the PWMs of that module both have. */
#define TURCK_2CNT_DISABLED	BIT(0)
#define TURCK_2CNT_ENABLED	BIT(1)
#define TURCK_2CNT_HOLD_FLAGS	BIT(2)
#define TURCK_2CNT_NO_SPECIAL	BIT(4)
#define TURCK_2CNT_RETRIGGER	BIT(5)
#define TURCK_2CNT_CONTINUOUS	BIT(6)

#endif
