/* SPDX-License-Identifier: GPL-2.0 */
/* What the services offer each other, and profiles and models. */
#ifndef VCO_CANOPEN_SERVICES_H
#define VCO_CANOPEN_SERVICES_H

#include "device.h"
#include "hook.h"

/* Each adds its service if the device has it. */
int vco_consumer_add(struct vco_device *dev);
int vco_emcy_add(struct vco_device *dev);
int vco_guard_add(struct vco_device *dev);
int vco_heartbeat_add(struct vco_device *dev);
int vco_lss_add(struct vco_device *dev);
int vco_nmt_add(struct vco_device *dev);
int vco_partners_add(struct vco_device *dev);
int vco_rpdo_add(struct vco_device *dev);
int vco_scanner_add(struct vco_device *dev);
int vco_sdo_add(struct vco_device *dev);
int vco_store_add(struct vco_device *dev);
int vco_sync_add(struct vco_device *dev);
int vco_time_add(struct vco_device *dev);
int vco_tpdo_add(struct vco_device *dev);

/* access.c: reads and writes that come from the bus. u32 is 0 or an abort code. */
u32 vco_access_read(struct vco_entry *entry, u8 *data);
u32 vco_access_check_length(const struct vco_entry *entry, u32 length);
u32 vco_access_check(const struct vco_device *dev, const struct vco_entry *entry, u64 value);
u32 vco_access_check_bytes(const struct vco_device *dev, const struct vco_entry *entry,
			   const u8 *data, u32 length);
bool vco_access_put(struct vco_entry *entry, const u8 *data, u32 length);
void vco_access_written(struct vco_device *dev, struct vco_entry *entry, bool changed);
u32 vco_access_write(struct vco_device *dev, struct vco_entry *entry, enum vco_origin origin,
		     const u8 *data, u32 length);
u32 vco_firmware_write(struct vco_device *dev, struct vco_entry *entry, const u8 *data,
		       u32 length);
bool vco_firmware_can_preset(const struct vco_entry *entry);
u32 vco_firmware_preset(struct vco_device *dev, struct vco_entry *entry, bool stored,
			const u8 *data, u32 length);
void vco_firmware_show(struct vco_device *dev, struct vco_entry *entry, u64 value);

/* cob_id.c */
canid_t vco_cob_can_id(u32 cob_id);
u32 vco_cob_check(const struct vco_device *dev, u32 old, bool was_active, u32 new, bool active);
u32 vco_cob_check_valid(const struct vco_device *dev, const struct vco_entry *entry, u32 new);

/* emcy.c */
#define VCO_EMCY_DATA_SIZE	5

/* A condition that shows in 1001h while it lasts. Any reset ends it. */
struct vco_error {
	struct list_head in_device;
	u16 code;
	u8 register_bits;
	u8 data[VCO_EMCY_DATA_SIZE];
	bool active, announced;
	bool unmasked;		/* also with bits that the device has no use for */
};

u8 vco_error_bits_of(u16 code);
void vco_error_init(struct vco_device *dev, struct vco_error *error, u16 code, u8 register_bits);
void vco_error_set(struct vco_device *dev, struct vco_error *error, bool active);
void vco_error_announce(struct vco_device *dev, struct vco_error *error);
void vco_error_drop(struct vco_device *dev, struct vco_error *error);
void vco_emcy_send(struct vco_device *dev, u16 code, u8 error_register, const u8 *data);
unsigned int vco_emcy_list(struct vco_device *dev, u16 *codes, unsigned int room);
void vco_emcy_flush(struct vco_device *dev);

/* rule_check.c */
int vco_device_check_rule(const struct vco_device *dev, const struct vco_rule *rule,
			  struct vco_errtext *errtext);

/* store.c */
void vco_store_follow_capabilities(struct vco_device *dev);

/* nmt.c */
u8 vco_state_byte(const struct vco_device *dev);
void vco_reset_communication(struct vco_device *dev);
void vco_reset_node(struct vco_device *dev);
void vco_set_master_lost(struct vco_device *dev, struct vco_error *error, bool lost);

/* tpdo.c */
void vco_tpdo_trigger(struct vco_device *dev, struct vco_entry *entry);

/* verify.c */
void vco_verify_bind(struct vco_device *dev);
void vco_verify_note_change(struct vco_device *dev, const struct vco_entry *entry);

#endif
