/* SPDX-License-Identifier: GPL-2.0 */
/* What the services offer profiles, models and requests. */
#ifndef VCO_CANOPEN_SERVICES_H
#define VCO_CANOPEN_SERVICES_H

#include "device.h"
#include "hook.h"

/**
 * vco_access_read() - read a number as an SDO upload does, by way of its own hook
 * @entry: The entry.
 * @data: Gets 8 bytes.
 *
 * Return: 0 or an abort code.
 */
u32 vco_access_read(struct vco_entry *entry, u8 *data);

/**
 * vco_access_put() - put a value into an entry, with no checks and no effects
 * @entry: The entry.
 * @data: The bytes, as on the wire.
 * @length: Their number, which must fit the entry.
 *
 * Return: Whether it changed.
 */
bool vco_access_put(struct vco_entry *entry, const u8 *data, u32 length);

/**
 * vco_access_written() - let a new value have its effects
 * @dev: The device.
 * @entry: The entry.
 * @changed: Whether it differs from the old one.
 */
void vco_access_written(struct vco_device *dev, struct vco_entry *entry, bool changed);

/**
 * vco_access_write() - check a short value, store it and let it have its effects
 * @dev: The device.
 * @entry: The entry. The caller has checked that it is writable.
 * @origin: Who writes.
 * @data: The bytes, as on the wire.
 * @length: Their number.
 *
 * Return: 0 or an abort code.
 */
u32 vco_access_write(struct vco_device *dev, struct vco_entry *entry, enum vco_origin origin,
		     const u8 *data, u32 length);

/**
 * vco_firmware_write() - write from inside the device
 * @dev: The device.
 * @entry: The entry.
 * @data: The bytes, which must last until the network is unlocked.
 * @length: Their number.
 *
 * What the bus cannot write has no limits, so that a test can make a sensor report nonsense.
 *
 * Return: 0 or an abort code.
 */
u32 vco_firmware_write(struct vco_device *dev, struct vco_entry *entry, const u8 *data,
		       u32 length);

/**
 * vco_firmware_can_preset() - tell whether a user may set the stored or power-on value
 * @entry: The entry.
 *
 * Return: False if the device sets the entry itself.
 */
bool vco_firmware_can_preset(const struct vco_entry *entry);

/**
 * vco_firmware_check() - check what the firmware is to write, in any state of the device
 * @dev: The device.
 * @entry: The entry.
 * @data: The bytes, as on the wire.
 * @length: Their number.
 *
 * Return: 0, or the abort code for a wrong length or a value beyond a writable entry's limits.
 */
u32 vco_firmware_check(const struct vco_device *dev, const struct vco_entry *entry, const u8 *data,
		       u32 length);

/**
 * vco_firmware_preset() - set the stored or the power-on value for a user
 * @dev: The device.
 * @entry: The entry.
 * @stored: Which of the two.
 * @data: The bytes, which must last until the network is unlocked.
 * @length: Their number.
 *
 * The rules of a service are for changes while it runs, so only the range applies.
 *
 * Return: 0 or an abort code.
 */
u32 vco_firmware_preset(struct vco_device *dev, struct vco_entry *entry, bool stored,
			const u8 *data, u32 length);

/**
 * vco_firmware_show() - set a new state or measurement, which is an event for TPDOs
 * @dev: The device.
 * @entry: The entry, or NULL.
 * @value: The bits on the wire.
 */
void vco_firmware_show(struct vco_device *dev, struct vco_entry *entry, u64 value);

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

/**
 * vco_error_bits_of() - give the bits of 1001h that a code implies by CiA 301
 * @code: The error code.
 *
 * Return: The bits, without the generic one.
 */
u8 vco_error_bits_of(u16 code);

/**
 * vco_error_init() - make an error known to a device
 * @dev: The device.
 * @error: The error.
 * @code: The error code.
 * @register_bits: Its bits in 1001h.
 */
void vco_error_init(struct vco_device *dev, struct vco_error *error, u16 code, u8 register_bits);

/**
 * vco_error_remove() - end an error, and undo vco_error_init()
 * @dev: The device.
 * @error: The error.
 */
void vco_error_remove(struct vco_device *dev, struct vco_error *error);

/**
 * vco_error_set() - begin or end an error, with its EMCY message
 * @dev: The device.
 * @error: The error.
 * @active: Which of the two.
 */
void vco_error_set(struct vco_device *dev, struct vco_error *error, bool active);

/**
 * vco_error_announce() - send an active error's message, as soon as the state allows
 * @dev: The device.
 * @error: The error.
 */
void vco_error_announce(struct vco_device *dev, struct vco_error *error);

/**
 * vco_error_drop() - end an error with no message, for a device that has its own form of that
 * @dev: The device.
 * @error: The error.
 */
void vco_error_drop(struct vco_device *dev, struct vco_error *error);

typedef void vco_reset_data_fn(const struct vco_error *error, u8 data[VCO_EMCY_DATA_SIZE]);

/**
 * vco_emcy_describe_resets() - put a vendor's data into each error reset, in place of zeros
 * @dev: The device.
 * @fill: Gives the last five bytes for the error that has ended.
 */
void vco_emcy_describe_resets(struct vco_device *dev, vco_reset_data_fn *fill);

/**
 * vco_emcy_send() - send one message, if the state allows, and change no object
 * @dev: The device.
 * @code: The error code.
 * @error_register: Its third byte.
 * @data: Its last five bytes, or NULL for zeros.
 */
void vco_emcy_send(struct vco_device *dev, u16 code, u8 error_register, const u8 *data);

/**
 * vco_emcy_list() - give the codes of the active errors
 * @dev: The device.
 * @codes: Gets them.
 * @room: The most to give.
 *
 * Return: How many it gave.
 */
unsigned int vco_emcy_list(struct vco_device *dev, u16 *codes, unsigned int room);

/**
 * vco_device_check_rule() - reject a rule that can never strike a device
 * @dev: The device.
 * @rule: The rule.
 * @errtext: Gets the cause.
 *
 * Return: 0 or a negative errno.
 */
int vco_device_check_rule(const struct vco_device *dev, const struct vco_rule *rule,
			  struct vco_errtext *errtext);

/**
 * vco_store_follow_capabilities() - make 1010h and 1011h of a file read as on a live device
 * @dev: The device.
 *
 * A group that only stores by itself does so. Any other stores on command.
 */
void vco_store_follow_capabilities(struct vco_device *dev);

/**
 * vco_state_byte() - give the state as a boot-up, heartbeat or guarding reply shows it
 * @dev: The device.
 *
 * Return: The byte.
 */
u8 vco_state_byte(const struct vco_device *dev);

/**
 * vco_nmt_enter() - change the NMT state with no command from the bus
 * @dev: The device. For a model, it must be connected.
 * @state: For a model, pre-operational, operational or stopped.
 */
void vco_nmt_enter(struct vco_device *dev, enum vco_state state);

/**
 * vco_reset_communication() - do what the NMT command of that name does
 * @dev: The device.
 */
void vco_reset_communication(struct vco_device *dev);

/**
 * vco_reset_node() - reset the application and the communication
 * @dev: The device.
 */
void vco_reset_node(struct vco_device *dev);

/**
 * vco_tpdo_trigger() - give an event to the TPDOs that hold an entry
 * @dev: The device.
 * @entry: The entry, or NULL.
 */
void vco_tpdo_trigger(struct vco_device *dev, struct vco_entry *entry);

/**
 * vco_verify_bind() - let any change of a parameter void 1020h
 * @dev: The device.
 *
 * A dictionary cannot say whether its device does this, so a model asks for it.
 */
void vco_verify_bind(struct vco_device *dev);

#endif
