# SPDX-License-Identifier: GPL-2.0
# Builds the driver out of tree, and leaves vcanopen.ko in this folder.

vcanopen-dir := drivers/net/can/vcanopen

CONFIG_CAN_VCANOPEN := m
include $(src)/$(vcanopen-dir)/Makefile
vcanopen-y := $(addprefix $(vcanopen-dir)/,$(vcanopen-y))

ccflags-y += -I$(src)/include

# A number to compare by. A kernel that has not been configured, as for "make clean", has none.
vcanopen-linux := $(if $(CONFIG_MODULES),$(shell expr $(VERSION) \* 100 + $(PATCHLEVEL)))
vcanopen-before = $(and $(vcanopen-linux),$(shell test $(vcanopen-linux) -lt $(1) && echo y))

ifdef vcanopen-linux
vcanopen-needs := CAN_DEV CAN_CALC_BITTIMING CRC32 CRC_ITU_T $(if $(call vcanopen-before,600),,CAN_NETLINK)
vcanopen-lacks := $(strip $(foreach each,$(vcanopen-needs),$(if $(CONFIG_$(each)),,CONFIG_$(each))))
$(if $(call vcanopen-before,510),$(error vcanopen needs Linux 5.10 or later))
$(if $(vcanopen-lacks),$(error vcanopen needs a kernel with $(vcanopen-lacks)))
endif

ifneq ($(call vcanopen-before,601),)
# $(call vco-if-in,HEADER,PATTERN,FLAG IF IT IS THERE,FLAG IF NOT)
vco-if-in = $(if $(shell grep -s '$(2)' $(srctree)/include/$(1)),$(3),$(4))

ccflags-y += -std=gnu11 -I$(src)/include/backports -include $(src)/include/backports/kernel.h
ccflags-y += $(call vco-if-in,uapi/linux/can.h,len8_dlc,,-Dcan_dlc=len)
ccflags-y += $(call vco-if-in,linux/netdevice.h,ndo_eth_ioctl,,-DVCO_LACKS_ETH_IOCTL)
ccflags-y += $(call vco-if-in,linux/netdevice.h,netif_napi_add_weight,-DVCO_HAS_NAPI_ADD_WEIGHT)
endif
