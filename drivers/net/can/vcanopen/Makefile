# SPDX-License-Identifier: GPL-2.0

vcanopen-here := $(dir $(lastword $(MAKEFILE_LIST)))

obj-$(CONFIG_CAN_VCANOPEN) += vcanopen.o

# The kernel host.
vcanopen-y := control.o host.o main.o
vcanopen-y += $(addprefix netdev/, bittiming.o clock.o device.o rx.o \
	state.o trace.o)
vcanopen-y += $(addprefix sysfs/, bus_dir.o class.o dir.o node_dir.o)

# The core, from its lowest layer up.
vcanopen-y += $(addprefix core/base/, fault.o fixed.o fraction.o job.o \
	keys.o ratio.o real.o rule.o text.o timer.o trajectory.o)
vcanopen-y += $(addprefix core/can/, bus.o controller.o error_frames.o \
	faults.o frame_bits.o interface.o load.o outcome.o wire.o)
vcanopen-y += $(addprefix core/canopen/, access.o address.o cob_id.o \
	consumer.o delay.o device.o emcy.o faults.o guard.o heartbeat.o hook.o \
	lss.o mpdo.o nmt.o od.o od_table.o partners.o pdo.o router.o rpdo.o \
	rule_check.o sdo.o sdo_access.o sdo_block.o sdo_plain.o store.o sync.o \
	time.o tpdo.o type.o verify.o)
vcanopen-y += $(addprefix core/signals/, binding.o byte_signal.o \
	curves.o follow.o group.o input.o input_text.o integrate.o misses.o \
	remote.o signal.o source.o source_text.o)
vcanopen-y += $(addprefix core/profiles/, bit_field.o cia302.o \
	cia401.o cia401_analog.o cia401_scaling.o cia401_terminals.o cia404.o \
	cia404_plain.o cia406.o cia406_shaft.o cia406_speed.o cia410.o \
	unsupported.o)
vcanopen-y += $(addprefix core/profiles/cia402/, axis.o checks.o \
	display.o homing.o interpolation.o modes.o position.o power.o range.o \
	report.o settings.o shaft.o steering.o torque.o twin.o units.o \
	velocity.o)
# So that a new model needs no line here.
vcanopen-y += $(patsubst $(vcanopen-here)%.c,%.o,$(sort $(wildcard \
	$(vcanopen-here)core/models/*.c $(vcanopen-here)core/models/*/*.c)))
vcanopen-y += $(addprefix core/scenario/, attribute.o change.o history.o \
	image_dump.o item.o journal.o network.o node.o node_faults.o node_link.o \
	node_signals.o nodes.o options.o registry.o replace.o script.o \
	script_handlers.o script_queue.o settings.o timeline.o)
vcanopen-y += $(addprefix core/requests/, bus.o fault.o global.o \
	history.o item.o node.o request.o script.o)

# For trace.h.
ccflags-y += -I$(vcanopen-here)netdev

vcanopen-$(CONFIG_CAN_VCANOPEN_KUNIT_TEST) += $(addprefix tests/, \
	emcy_test.o helpers_test.o hook_test.o job_test.o lss_test.o \
	netdev_test.o nmt_test.o number_test.o od_test.o pdo_test.o \
	property_test.o rig.o sdo_test.o timer_test.o trajectory_test.o \
	wire_test.o)
