# SPDX-License-Identifier: GPL-2.0
#
# Builds the fuzzers, for "make fuzz" and the suite of that name. It runs from the top folder.

HERE := selftests/fuzz
CORE := drivers/net/can/vcanopen/core
OUT := build/fuzz
CLANG ?= clang

TARGETS := $(basename $(notdir $(shell grep -l '^void try_input' $(HERE)/*.c)))
IMAGES := $(patsubst selftests/devices/%,$(OUT)/images/%.image,$(wildcard selftests/devices/*.eds))

objects = $(patsubst %.c,$(OUT)/%.o,$(wildcard $(1)))
CORE_OBJECTS := $(call objects,$(CORE)/*/*.c $(CORE)/*/*/*.c)
HOST_OBJECTS := $(call objects,tools/host/*.c tools/host/kernel/*.c)
# "check", "decode" and "lint", and what they refer to.
COMMAND_OBJECTS := $(call objects,$(patsubst %,tools/vcanopen/%/*.c,bench client curve decode eds lint \
	log text) tools/vcanopen/subcommands/check*.c tools/lib/util.c tools/lib/local_socket.c)
PROTOCOL_OBJECTS := $(call objects,$(patsubst %,tools/vcanopen/serve/%.c,hex slcan socketcand))
RIG_OBJECTS := $(call objects,$(HERE)/simulator/*.c)
HARNESS_OBJECTS := $(RIG_OBJECTS) $(call objects,$(HERE)/fuzzer.c $(HERE)/command/*.c \
	$(HERE)/serve/*.c)
RIG_TARGETS := $(call objects,$(addprefix $(HERE)/,frames.c image.c sysfs.c))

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

# The kernel lets memcpy() have NULL with a length of 0. Signed overflow stays a finding.
$(CORE_OBJECTS) $(HOST_OBJECTS) $(RIG_OBJECTS) $(RIG_TARGETS): FLAGS += -Itools/host/kernel \
	-Iinclude -funsigned-char -fno-strict-aliasing -Wno-pointer-sign \
	-fno-sanitize=nonnull-attribute
$(RIG_OBJECTS) $(RIG_TARGETS): FLAGS += -I$(CORE) -DIMAGES='"$(OUT)/images"'
# The end of an empty array is NULL + 0 there, which clang counts as an overflow.
$(COMMAND_OBJECTS): FLAGS += -include $(HERE)/command/redirect.h -fno-sanitize=pointer-overflow
$(COMMAND_OBJECTS) $(OUT)/tools/host/clock.o: FLAGS += -include $(HERE)/statics.h
# Their comparisons are many, and none is with a number that an input could guess.
$(call objects,$(addprefix $(CORE)/,can/*.c canopen/od*.c canopen/device.c base/timer.c \
	scenario/image_dump.c scenario/network.c)): COVER += -fno-sanitize-coverage=trace-cmp
# New paths through the host or the harness are no progress.
$(HOST_OBJECTS) $(HARNESS_OBJECTS) $(RIG_TARGETS): COVER :=

$(OUT)/%.o: %.c $(HERE)/Makefile
	@mkdir -p $(@D)
	$(CLANG) $(FLAGS) -MMD -MP -c -o $@ $<

$(OUT)/harness.a: $(CORE_OBJECTS) $(HOST_OBJECTS) $(COMMAND_OBJECTS) $(PROTOCOL_OBJECTS) \
		$(filter-out %/make_image.o,$(HARNESS_OBJECTS))
	rm -f $@
	$(AR) qcsT $@ $^

LINK = $(CLANG) $(SANITIZE) $(FUZZ_CFLAGS) -no-pie -o $@ $^ -lexpat -ljson-c -lminizip -lmnl -lm

$(addprefix $(OUT)/,$(TARGETS)): $(OUT)/%: $(OUT)/$(HERE)/%.o $(OUT)/harness.a
	$(LINK) -fsanitize=fuzzer

$(OUT)/make-image: $(OUT)/$(HERE)/command/make_image.o $(OUT)/harness.a
	$(LINK)

$(OUT)/images/%.image: selftests/devices/% $(OUT)/make-image
	@mkdir -p $(@D)
	ASAN_OPTIONS=detect_leaks=0 $(OUT)/make-image <$< >$@

.DELETE_ON_ERROR:

-include $(shell find $(OUT) -name '*.d' 2>/dev/null)
