/* SPDX-License-Identifier: GPL-2.0 */
/* Turck's I/O modules by name. */
#ifndef VCO_MODELS_TURCK_CATALOGUE_H
#define VCO_MODELS_TURCK_CATALOGUE_H

#include <linux/types.h>

#define TURCK_BL20_SLOTS	74
#define TURCK_BL67_SLOTS	32

#define TURCK_BL20_MODULES	"4DI-NAMUR,2AO-U,4DO,2AI-I"
#define TURCK_BL67_MODULES	"4DI-PD,2AO-V,4DO,2AI-I"
#define TURCK_BLC_MODULES	"4DI4DO-PD,2AI-I"

/* A station numbers the channels of each group through, from its first slot to its last. */
enum turck_group {
	TURCK_DI,
	TURCK_DO,
	TURCK_AI,
	TURCK_AO,
	TURCK_SERIAL,
	TURCK_ENCODER,
	TURCK_PWM,
	TURCK_RFID,
	TURCK_GROUPS
};

/* Modules of a kind differ only in their channels. The number is a part of their identifier. */
enum turck_kind {
	TURCK_KIND_DIGITAL = 1,
	TURCK_KIND_RELAY,
	TURCK_KIND_NAMUR,
	TURCK_KIND_PD,
	TURCK_KIND_XSG,
	TURCK_KIND_CURRENT,
	TURCK_KIND_VOLTAGE,
	TURCK_KIND_EITHER,
	TURCK_KIND_RTD,
	TURCK_KIND_THERMO,
	TURCK_KIND_TC,
	TURCK_KIND_UNIVERSAL,
	TURCK_KIND_RS232,
	TURCK_KIND_RS485,
	TURCK_KIND_SSI,
	TURCK_KIND_1CNT,
	TURCK_KIND_ENC,
	TURCK_KIND_2CNT,
	TURCK_KIND_SWIRE,
	TURCK_KIND_RFID,
	TURCK_KIND_BR,
	TURCK_KIND_PF,
	TURCK_KIND_COMBINED,
	TURCK_KINDS
};

struct turck_product {
	const char *name;
	u8 kind;
	u8 channels[TURCK_GROUPS];
};

/* Ends with an empty one. */
extern const struct turck_product turck_catalogue[];

const struct turck_product *turck_product_find(const char *name, size_t length);

#endif
