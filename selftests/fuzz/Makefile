# SPDX-License-Identifier: GPL-2.0
#
# Builds the fuzzers, for "make fuzz" and the suite of that name. It runs from the top folder.

HERE := selftests/fuzz
DRIVER := drivers/net/can/vcanopen
OUT := build/fuzz
CLANG ?= clang

TARGETS := $(basename $(notdir $(shell grep -l '^int LLVMFuzzerTestOneInput' $(HERE)/*.c)))

# Of the driver, all but what needs a real network device, or real users.
DRIVER_SOURCES := $(filter-out $(addprefix $(DRIVER)/,tests/% control/% bus/host% sysfs/class.c), \
	$(wildcard $(DRIVER)/*/*.c $(DRIVER)/*/*/*.c)) \
	$(addprefix $(DRIVER)/,node_signals.c nodes.c control/node_calls.c)
# The parsers, and what they refer to.
COMMAND_SOURCES := $(wildcard $(patsubst %,tools/vcanopen/%/*.c,bench curve eds module text)) \
	tools/vcanopen/subcommands/check.c tools/lib/util.c

objects = $(patsubst %.c,$(OUT)/%.o,$(1))
KERNEL_OBJECTS := $(call objects,$(DRIVER_SOURCES) $(wildcard $(HERE)/driver/*.c) \
	$(addprefix $(HERE)/,frames.c image.c sysfs.c))
SHIM_OBJECTS := $(call objects,$(wildcard $(HERE)/kernel/*.c))
COMMAND_OBJECTS := $(call objects,$(filter-out %/report.c %/up.c,$(COMMAND_SOURCES)) \
	$(HERE)/command/messages.c)
OTHER_OBJECTS := $(call objects,$(HERE)/finding.c $(HERE)/command/arena.c $(HERE)/command/files.c)
IMAGES := $(patsubst selftests/devices/%,$(OUT)/images/%.image,$(wildcard selftests/devices/*.eds))

# This ASan may find its own addresses taken by a program that is loaded at random ones.
SANITIZE := -fsanitize=address,undefined -fno-sanitize-recover=all -fno-pie
COVER := -fsanitize=fuzzer-no-link
FLAGS = -std=gnu11 -D_GNU_SOURCE -O1 -gline-tables-only -Wall -Werror $(SANITIZE) $(COVER) \
	-Iinclude/uapi $(FUZZ_CFLAGS)

DURATION ?= 1200
FUZZERS ?= $(TARGETS)

.PHONY: all campaign
all: $(addprefix $(OUT)/,$(TARGETS)) $(IMAGES)

campaign: all
	$(HERE)/campaign $(DURATION) $(FUZZERS)

# The kernel lets memcpy() have NULL with a length of 0.
$(KERNEL_OBJECTS): private FLAGS += -D__KERNEL__ -DIMAGES='"$(OUT)/images"' -Iinclude -I$(DRIVER) \
	-I$(HERE)/kernel -I$(OUT)/empty -include $(HERE)/kernel/kernel.h -Wno-pointer-sign \
	-fno-strict-aliasing -fno-sanitize=nonnull-attribute
$(KERNEL_OBJECTS): | $(OUT)/empty
# The end of an empty array is NULL + 0 there, which clang counts as an overflow.
$(COMMAND_OBJECTS): FLAGS += -include $(HERE)/command/redirect.h -fno-sanitize=pointer-overflow
# Their comparisons are many, and none is with a number that an input could guess.
$(call objects,$(filter $(addprefix $(DRIVER)/,bus/% sysfs/% canopen/od% canopen/device.c \
	lib/agenda.c),$(DRIVER_SOURCES))): COVER += -fno-sanitize-coverage=trace-cmp
# New paths through the harness are no progress.
$(SHIM_OBJECTS) $(OTHER_OBJECTS) $(filter $(OUT)/$(HERE)/%,$(KERNEL_OBJECTS)): COVER :=

$(OUT)/%.o: %.c $(HERE)/Makefile
	@mkdir -p $(@D)
	$(CLANG) $(FLAGS) -MMD -c -o $@ $<

# Each header that the driver asks for, but for those that the system must give.
SYSTEM_HEADERS := linux/(can|can/error|can/netlink|const|errno|ioctl|limits|types)\.h
$(OUT)/empty: $(DRIVER_SOURCES) $(wildcard $(DRIVER)/*.h $(DRIVER)/*/*.h $(DRIVER)/*/*/*.h)
	sed -n 's|^#include <\(.*/.*\)>|\1|p' $^ | sort -u | grep -vxE '$(SYSTEM_HEADERS)' | \
		xargs -I{} install -D -m 644 /dev/null $@/{}
	touch $@

$(OUT)/harness.a: $(filter-out $(TARGETS:%=$(OUT)/$(HERE)/%.o),$(KERNEL_OBJECTS)) \
		$(SHIM_OBJECTS) $(COMMAND_OBJECTS) $(OTHER_OBJECTS)
	rm -f $@
	$(AR) qcsT $@ $^

LINK = $(CLANG) $(SANITIZE) $(FUZZ_CFLAGS) -no-pie -o $@ $^ -ljson-c -lmnl -lm

$(addprefix $(OUT)/,$(TARGETS)): $(OUT)/%: $(OUT)/$(HERE)/%.o $(OUT)/harness.a
	$(LINK) -fsanitize=fuzzer

$(OUT)/make-image: $(OUT)/$(HERE)/command/make_image.o $(OUT)/harness.a
	$(LINK)

$(OUT)/images/%.image: selftests/devices/% $(OUT)/make-image
	@mkdir -p $(@D)
	ASAN_OPTIONS=detect_leaks=0 $(OUT)/make-image <$< >$@

.DELETE_ON_ERROR:

-include $(shell find $(OUT) -name '*.d' 2>/dev/null)
