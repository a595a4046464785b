# SPDX-License-Identifier: GPL-2.0

obj-$(CONFIG_CAN_VCANOPEN) += vcanopen.o

vcanopen-y := main.o nodes.o registry.o
vcanopen-y += $(addprefix lib/, agenda.o fixed.o fraction.o keys.o real.o text.o)
vcanopen-y += $(addprefix faults/, engine.o table.o)
vcanopen-y += $(addprefix plant/, curves.o follow.o source.o source_text.o)
vcanopen-y += $(addprefix bus/, bittiming.o bus.o bus_faults.o frame_bits.o host.o \
	host_errors.o host_rx.o load.o outcome.o station.o wire.o)
vcanopen-y += $(addprefix canopen/, access.o address.o cob_id.o consumer.o \
	delay.o device.o emcy.o guard.o heartbeat.o lss.o mpdo.o nmt.o od.o \
	od_table.o partners.o pdo.o router.o rpdo.o sdo.o sdo_block.o \
	sdo_plain.o store.o sync.o time.o tpdo.o type.o)
vcanopen-y += $(addprefix profiles/, cia401.o cia401_analog.o cia404.o \
	cia404_plain.o plane.o pt1000.o)
vcanopen-y += $(addprefix models/, burkert_8412.o burkert_8640.o imported.o \
	models.o)
vcanopen-y += $(addprefix models/burkert_, bues.o bues_health.o bues_logbook.o \
	bues_network.o bues_status.o bues_values.o)
vcanopen-y += $(addprefix sim/, bank.o bench.o image_dump.o image_load.o \
	journal.o knobs.o node.o node_faults.o node_link.o options.o signal.o \
	tap.o)
vcanopen-y += $(addprefix sysfs/, bus_dir.o class.o dir.o fault_files.o \
	node_dir.o signal_files.o)
vcanopen-y += $(addprefix control/, bus_calls.o control.o fault_calls.o \
	node_calls.o)

# For trace.h.
ccflags-y += -I$(src)/$(vcanopen-dir)

vcanopen-$(CONFIG_CAN_VCANOPEN_KUNIT_TEST) += $(addprefix tests/, rig.o \
	emcy_test.o lss_test.o nmt_test.o number_test.o od_test.o pdo_test.o \
	property_test.o sdo_test.o wire_test.o)
