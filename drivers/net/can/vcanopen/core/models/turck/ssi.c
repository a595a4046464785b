// SPDX-License-Identifier: GPL-2.0
/* The SSI module, which reads an absolute encoder. */

#include <linux/bitfield.h>
#include <linux/string.h>

#include "encoder.h"

/* 5801h. */
#define NO_CABLE_TEST		BIT(5)
#define INVALID_LOW_BITS	GENMASK(11, 8)
#define INVALID_HIGH_BITS	GENMASK(14, 12)
#define RESERVED_BIT_RATES	BIT(19)
#define FRAME_LENGTH		GENMASK(29, 24)
#define GRAY_CODE		BIT(31)
#define FRAME_LENGTH_MAX	32
/* 25 bits at 500 kbit/s. */
#define CONFIG_INITIAL		0x19010000

#define CONTROL_STOP		BIT(7)

/* The images. The input begins with 5805h, and both end with the register interface. */
#define PROCESS_BYTES		8
#define INPUT_STATUS_BITS	2
#define OUTPUT_COMPARE		1
#define COMPARE_ENABLED(i)	BIT(3 * (i))
#define COMPARE_CLEARED(i)	BIT(3 * (i) + 1)
#define REGISTER_ADDRESS	GENMASK(5, 0)

static const struct turck_register_row ssi_registers[] = {
	{ 0, VCO_OBJ_POSITIONS }, { 36, VCO_OBJ_CAM_HIGH }, { 40, VCO_OBJ_CAM_LOW },
	{ 48, VCO_OBJ_AREA_LOW }, { 49, VCO_OBJ_AREA_HIGH }, { 51, TURCK_OBJ_DIAG_MAPPING }, {}
};

static const struct turck_encoder_layout ssi_layout = {
	.control = (const struct turck_field[]){ TURCK_FIELD(0, 8, 0), {} },
	.config = (const struct turck_field[]){ TURCK_FIELD(0, 32, 0), {} },
};

/* What the encoder sends. The first is whichever the module is set to. */
enum code { CODE_MATCHING, CODE_BINARY, CODE_GRAY };

/* Each byte of 5840h picks a bit of the frame. */
#define STATUS_BITS		4
#define PICK_SHOWN		BIT(7)
#define PICK_REPORTED		BIT(6)
#define PICK_BIT		GENMASK(4, 0)

/* The bits of 5804h, which are also the details of the emergency frames. */
enum cause { ENCODER_SAYS, NO_SIGNAL, OVERFLOW, UNDERFLOW, BAD_PARAMETER, CAUSES };

/* 5805h has those too. Its second byte has these three for each compare value. */
#define NATIVE_STOPPED		BIT(7)
#define COMPARE_EQUAL		BIT(0)
#define COMPARE_WAS_EQUAL	BIT(1)
#define COMPARE_REACHED		BIT(2)
#define COMPARE_BITS		3
#define NATIVE_DOWN		BIT(6)
#define NATIVE_UP		BIT(7)

/* A position that has not changed for this long has no direction. */
#define RESTING_NS		(100 * NSEC_PER_MSEC)

#define COMPARE_VALUES		2
static const u16 compare_values[COMPARE_VALUES] = { VCO_OBJ_CAM_HIGH, VCO_OBJ_CAM_LOW };

struct ssi {
	struct turck_encoder encoder;
	struct turck_registers registers;
	struct vco_signal code;
	struct vco_error errors[CAUSES];

	/* A reset clears the rest. */
	bool has_value, was_equal[COMPARE_VALUES];
	u32 frame, value;
	ktime_t moved_at;
};

static bool ssi_has_sound_config(u32 config)
{
	u32 length = FIELD_GET(FRAME_LENGTH, config);

	return length <= FRAME_LENGTH_MAX && !(config & RESERVED_BIT_RATES) &&
	       FIELD_GET(INVALID_LOW_BITS, config) + FIELD_GET(INVALID_HIGH_BITS, config) < length;
}

static u32 ssi_from_gray(u32 value)
{
	unsigned int shift;

	for (shift = 1; shift < FRAME_LENGTH_MAX; shift *= 2)
		value ^= value >> shift;
	return value;
}

/* Only the bits of the position are coded, and the encoder's status bits are not. */
static u32 ssi_frame_sent(struct ssi *ssi, u32 position_bits)
{
	u32 frame = vco_div_down(turck_encoder_sample(&ssi->encoder), VCO_FIXED_ONE);
	bool is_gray = ssi->code.value == CODE_MATCHING ? ssi->encoder.config & GRAY_CODE :
							  ssi->code.value == CODE_GRAY;

	return frame ^ turck_flag(is_gray, (frame & position_bits) >> 1 & position_bits);
}

/* A broken cable reads as all ones, which only its test tells from a position. */
static void ssi_read_encoder(struct ssi *ssi)
{
	struct turck_encoder *encoder = &ssi->encoder;
	u32 config = encoder->config, length = FIELD_GET(FRAME_LENGTH, config);
	u32 lowest = FIELD_GET(INVALID_LOW_BITS, config);
	u32 position_bits = GENMASK(length - FIELD_GET(INVALID_HIGH_BITS, config) - 1, lowest);
	u32 frame = ssi_frame_sent(ssi, position_bits), value;

	ssi->frame = (encoder->fault.value ? U32_MAX : frame) & GENMASK(length - 1, 0);
	value = (ssi->frame & position_bits) >> lowest;
	if (config & GRAY_CODE)
		value = ssi_from_gray(value);
	if (ssi->has_value && value != ssi->value) {
		encoder->direction = value > ssi->value ? 1 : -1;
		ssi->moved_at = turck_now(&encoder->unit);
	}
	ssi->value = value;
	ssi->has_value = true;
}

static void ssi_forget_direction(struct ssi *ssi)
{
	if (turck_now(&ssi->encoder.unit) >= ssi->moved_at + RESTING_NS)
		ssi->encoder.direction = 0;
	if (ssi->encoder.direction)
		turck_update_at(ssi->encoder.unit.slot, ssi->moved_at + RESTING_NS);
}

static u8 ssi_picked_bits(const struct ssi *ssi, u8 purpose)
{
	u32 picks = turck_encoder_get(&ssi->encoder, TURCK_OBJ_DIAG_MAPPING);
	unsigned int i;
	u8 bits = 0;

	for (i = 0; i < STATUS_BITS; i++, picks >>= BITS_PER_BYTE)
		if ((picks & purpose) == purpose && (ssi->frame & BIT(picks & PICK_BIT)))
			bits |= BIT(i);
	return bits;
}

static u8 ssi_compare(struct ssi *ssi, s32 position)
{
	const struct turck_encoder *encoder = &ssi->encoder;
	u8 control = encoder->unit.slot->images[TURCK_OUTPUT][OUTPUT_COMPARE], bits = 0;
	bool clears = turck_encoder_touched(encoder, TURCK_OBJ_FLAGS) ||
		      turck_encoder_touched(encoder, TURCK_OBJ_NATIVE);
	unsigned int i;

	for (i = 0; i < COMPARE_VALUES; i++) {
		bool is_enabled = (control & COMPARE_ENABLED(i)) ||
				  turck_encoder_get(encoder, VCO_OBJ_CAM_ENABLE);
		s64 value = turck_encoder_get(encoder, compare_values[i]);

		if (clears || !is_enabled || (control & COMPARE_CLEARED(i)))
			ssi->was_equal[i] = false;
		if (!is_enabled)
			continue;
		ssi->was_equal[i] |= position == value;
		bits |= (turck_flag(position == value, COMPARE_EQUAL) |
			 turck_flag(ssi->was_equal[i], COMPARE_WAS_EQUAL) |
			 turck_flag(position >= value, COMPARE_REACHED)) << i * COMPARE_BITS;
	}
	return bits;
}

static void ssi_show(struct ssi *ssi, u8 causes, bool is_stopped)
{
	struct turck_encoder *encoder = &ssi->encoder;
	s32 position = ssi->value + turck_encoder_get(encoder, VCO_OBJ_PRESETS);
	u8 area = vco_encoder_area(&encoder->profile, position) & ~VCO_AREA_OUTSIDE;
	enum cause cause;

	causes |= turck_flag(ssi_picked_bits(ssi, PICK_SHOWN | PICK_REPORTED),
			     BIT(ENCODER_SAYS)) |
		    turck_flag(area & VCO_AREA_OVERFLOW, BIT(OVERFLOW)) |
		    turck_flag(area & VCO_AREA_UNDERFLOW, BIT(UNDERFLOW));
	turck_encoder_show(encoder, position);
	turck_encoder_run_cams(encoder);
	turck_encoder_set(encoder, VCO_OBJ_AREA_STATE, area);

	encoder->status = turck_encoder_direction(encoder);
	encoder->optional = ssi_picked_bits(ssi, PICK_SHOWN);
	*encoder->diagnosis = causes;
	encoder->native[0] = causes | turck_flag(is_stopped, NATIVE_STOPPED);
	encoder->native[1] = ssi_compare(ssi, position) |
			     turck_flag(encoder->direction < 0, NATIVE_DOWN) |
			     turck_flag(encoder->direction > 0, NATIVE_UP);
	encoder->flags = turck_flag(ssi->was_equal[0], TURCK_FLAG_CMP1) |
			 turck_flag(ssi->was_equal[1], TURCK_FLAG_CMP2) |
			 turck_flag(causes & BIT(OVERFLOW), TURCK_FLAG_OVERFLOW) |
			 turck_flag(causes & BIT(UNDERFLOW), TURCK_FLAG_UNDERFLOW);
	for (cause = 0; cause < CAUSES; cause++)
		turck_unit_report(&encoder->unit, &ssi->errors[cause],
				  turck_flag(causes & BIT(cause), TURCK_EMCY_MODULE), 1,
				  BIT(cause));
}

static void ssi_fill_image(struct ssi *ssi)
{
	u8 *inputs = ssi->encoder.unit.slot->images[TURCK_INPUT];

	memcpy(inputs, ssi->encoder.native, sizeof(ssi->encoder.native));
	inputs[INPUT_STATUS_BITS] = ssi->encoder.optional;
	turck_registers_show_short(&ssi->registers, REGISTER_ADDRESS);
}

static void ssi_update(struct turck_unit *unit)
{
	struct ssi *ssi = container_of(unit, struct ssi, encoder.unit);
	bool is_sound = ssi_has_sound_config(ssi->encoder.config);
	bool is_stopped = !is_sound || (ssi->encoder.control & CONTROL_STOP);
	bool has_no_signal = !is_stopped && ssi->encoder.fault.value &&
			     !(ssi->encoder.config & NO_CABLE_TEST);

	turck_registers_obey_short(&ssi->registers, REGISTER_ADDRESS);
	if (!is_stopped && !has_no_signal)
		ssi_read_encoder(ssi);
	ssi_forget_direction(ssi);
	ssi_show(ssi, turck_flag(!is_sound, BIT(BAD_PARAMETER)) |
		      turck_flag(has_no_signal, BIT(NO_SIGNAL)), is_stopped);
	turck_encoder_publish(&ssi->encoder);
	ssi_fill_image(ssi);
}

static void ssi_reset(struct turck_unit *unit)
{
	struct ssi *ssi = container_of(unit, struct ssi, encoder.unit);

	memset_startat(ssi, 0, has_value);
	ssi->encoder.direction = 0;
}

int turck_ssi_attach(struct turck_slot *slot, struct vco_build *build)
{
	static const struct vco_signal_type frame = { VCO_SIGNAL_NUMBER, 0, VCO_FIXED(U32_MAX) };
	static const char *const faults[] = { "ok", "break", NULL };
	static const struct vco_signal_type fault = { .kind = VCO_SIGNAL_WORD, .words = faults };
	static const char *const codes[] = { "matching", "binary", "gray", NULL };
	static const struct vco_signal_type code = { .kind = VCO_SIGNAL_WORD, .words = codes };
	static const struct turck_unit_ops ops = { .update = ssi_update, .reset = ssi_reset };
	struct ssi *ssi = turck_unit_new(slot, struct ssi, &ops, 0);
	enum cause cause;

	if (!ssi)
		return -ENOMEM;
	ssi->encoder.config = CONFIG_INITIAL;
	turck_encoder_reserve(slot, PROCESS_BYTES, PROCESS_BYTES, sizeof(ssi->encoder.config));
	turck_encoder_init(&ssi->encoder, build, &ssi_layout, &frame, &fault);
	turck_registers_add(&ssi->registers, &ssi->encoder, ssi_registers, 0, NULL);
	turck_signal_add(build, slot, &ssi->code, &code, true, "code", 1);
	for (cause = 0; cause < CAUSES; cause++)
		vco_error_init(build->dev, &ssi->errors[cause], 0, 0);
	return 0;
}
