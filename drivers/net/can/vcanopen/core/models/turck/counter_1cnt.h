/* SPDX-License-Identifier: GPL-2.0 */
/* What the files of the BL20-1CNT-24VDC share. */
#ifndef VCO_MODELS_TURCK_COUNTER_1CNT_H
#define VCO_MODELS_TURCK_COUNTER_1CNT_H

#include "encoder.h"

/* 5800h. The modes that count are in the order of enum turck_wrap. */
#define MODE			GENMASK(4, 0)
#define MEASURES		BIT(5)
#define GATE_INTERRUPTS		BIT(8)
#define DI_INVERTED		BIT(9)
#define DI_FUNCTION		GENMASK(11, 10)
#define SYNC_PERIODIC		BIT(12)
#define MAIN_DIRECTION		GENMASK(14, 13)

enum measurement { FREQUENCY, SPEED, PERIOD, MODES };
enum di_function { DI_INPUT, DI_GATE, DI_LATCH, DI_SYNC };

/* 5801h. */
#define DO1_SUBSTITUTE		BIT(0)
#define DO1_QUIET		BIT(1)
#define DO_FUNCTION_SHIFT(i)	(2 + 3 * (i))
#define DO_FUNCTION		GENMASK(1, 0)
#define EVALUATION		GENMASK(9, 8)
#define A_INVERTED		GENMASK(14, 13)
#define B_INVERTED		BIT(15)
#define ALL_QUIET		BIT(16)
#define ON_MASTER_LOST		GENMASK(21, 20)

/* When measuring, the last three are outside the limits, below the lower and above the upper. */
enum do_function { DO_SET, DO_FROM, DO_UP_TO, DO_EQUAL };
enum { LOST_OFF, LOST_GO_ON, LOST_SUBSTITUTE, LOST_HOLD };

#define OUTPUTS			2
#define INTEGRATION_MAX		1000
#define PARAMETER_BYTES		16
#define PARAMETERS_OF_MODE	4

/* What the parameters set, and a load command can change while the module runs. */
struct single_settings {
	u32 low_limit, high_limit, integration;
	u32 functions[OUTPUTS], hysteresis, pulse_ms;
};

struct single_output {
	bool level, has_been_set;
	ktime_t pulse_end;
};

struct single {
	struct turck_counter counter;
	struct vco_signal terminal;
	u8 shown_parameters[PARAMETER_BYTES];	/* the image, as the last update left it */
	u32 defaults[2][PARAMETERS_OF_MODE];	/* of the objects for counting and measuring */

	/* A reset clears the rest. */
	struct single_output outputs[OUTPUTS];
	struct single_settings configured, settings;
	s32 load_value;
	u8 last_loads, unacknowledged;
	bool has_load_error;
};

static inline struct single *counter_1cnt_of(struct turck_unit *unit)
{
	return container_of(unit, struct single, counter.encoder.unit);
}

static inline s64 counter_1cnt_get(const struct single *cnt, u16 index)
{
	return turck_encoder_get(&cnt->counter.encoder, index);
}

/* counter_1cnt_parameters.c */
void turck_1cnt_init_parameters(struct single *cnt);
void turck_1cnt_parameters_loaded(struct turck_unit *unit);
void turck_1cnt_sync_parameters(struct single *cnt);

/* counter_1cnt_load.c */
u8 turck_1cnt_load(struct single *cnt);

#endif
