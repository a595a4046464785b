# SPDX-License-Identifier: GPL-2.0
# Builds the driver out of tree, and leaves vcanopen.ko in this folder.

vcanopen-dir := drivers/net/can/vcanopen

CONFIG_CAN_VCANOPEN := m
include $(src)/$(vcanopen-dir)/Makefile
vcanopen-y := $(addprefix $(vcanopen-dir)/,$(vcanopen-y))

ccflags-y += -I$(src)/include
