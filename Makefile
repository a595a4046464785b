# SPDX-License-Identifier: GPL-2.0
#
#   make          the command, as build/vcanopen
#   make demo     the first minute, in a guest, with each frame explained
#                 (with ENGINE=native, with no guest and no QEMU)
#   make check    the tests that need no guest, with sanitizers
#                 (with CASE=TEXT, only those with that text in their names)
#   make test     those, the linters, and the tests in guests
#                 (with CORPUS=FOLDER, also on each EDS and DCF in that folder,
#                 and with XDD_CORPUS=FOLDER on each XDD)
#   make test-all the same, and the slowest tests too
#   make test-systems   the archive, the wheel and the module on other systems
#   make stress   ten minutes of everything at once, on a kernel with all checkers
#   make bench    the figures of Documentation/speed.rst
#   make coverage which of the module's lines the tests run
#   make fuzz     each fuzzer, or those in FUZZERS, for 20 minutes or DURATION seconds
#   make install  the command and all that it needs, under DESTDIR and PREFIX
#   make uninstall
#   make packages the Debian packages, in build/packages
#   make dist     an archive and a wheel for any Linux, in build/dist
#                 (with ARCHES=amd64 or arm64, only for that)
#   make module   vcanopen.ko for the running kernel, or for KDIR
#   make load     that, loaded into the running kernel
#
# The kernel's build system reads Kbuild, not this file.

KDIR ?= /lib/modules/$(shell uname -r)/build
PREFIX ?= /usr/local
UNITDIR ?= $(PREFIX)/lib/systemd/system
ENGINE ?= qemu
PACKAGES ?= build/packages
DIST ?= build/dist
ARCHES ?= amd64 arm64
CFLAGS ?= -O2 -g
# The plotting library that each report gets a copy of, and its licence.
DYGRAPHS ?= /usr/share/javascript/dygraphs
DYGRAPHS_LICENCE ?= /usr/share/doc/libjs-dygraphs/copyright
WARNINGS := -Wall -Wextra -Wno-unused-parameter -Wno-missing-field-initializers -Wmissing-prototypes
# A frame's len was called can_dlc before Linux 5.11.
BACKPORTS := -include include/backports/can.h $(shell $(CC) $(CPPFLAGS) -E -include linux/can.h - \
	</dev/null 2>/dev/null | grep -q len8_dlc || echo -Dcan_dlc=len)
COMPILE = $(CC) -std=gnu11 -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -Iinclude/uapi $(BACKPORTS) \
	$(WARNINGS) $(CPPFLAGS) $(CFLAGS)

# The kernel's helpers in user space, and the kernel's own view of C.
KERNEL_FLAGS := -Itools/host/kernel -Iinclude -funsigned-char -fno-strict-aliasing \
	-fno-strict-overflow -Wno-sign-compare -Wno-pointer-sign

CORE := drivers/net/can/vcanopen/core

objects = $(patsubst %.c,build/%.o,$(wildcard $(addsuffix /*.c,$(1))))
HOST_OBJECTS := $(call objects,$(CORE)/* $(CORE)/*/* tools/host tools/host/kernel)
TOOL_OBJECTS := $(call objects,tools/vcanopen/* tools/lib) $(HOST_OBJECTS)
INIT_OBJECTS := $(call objects,tools/init tools/lib)
TEST_PROGRAMS := $(addprefix build/selftests/,await axes deny gaps mutate noise rally signal_storm \
	starve thermostat trace)
# The program has its folder's name, so its objects need another.
ORACLE_OBJECTS := $(patsubst selftests/oracle/%.c,build/selftests/oracle-objects/%.o, \
	$(wildcard selftests/oracle/*.c))

# Each target names the engine that it means.
unexport VCANOPEN_ENGINE

.PHONY: all has-libraries test-programs check-programs test-tools demo check test test-all \
	test-systems stress bench coverage fuzz install uninstall packages dist module load clean

all: build/vcanopen build/vcanopen-init build/python build/bin

build/%.o: %.c Makefile
	@mkdir -p $(@D)
	$(COMPILE) -MMD -MP -MF $@.d -c -o $@ $<

$(HOST_OBJECTS): COMPILE += $(KERNEL_FLAGS)

# HEADER:PACKAGE
LIBRARIES := json-c/json.h:libjson-c-dev libmnl/libmnl.h:libmnl-dev event2/event.h:libevent-dev \
	seccomp.h:libseccomp-dev expat.h:libexpat1-dev minizip/unzip.h:libminizip-dev \
	pcap/pcap.h:libpcap-dev
TOOL_LIBRARIES := -levent_core -lexpat -ljson-c -lminizip -lmnl -lseccomp -ldl -lm

$(TOOL_OBJECTS): | has-libraries

has-libraries:
	@missing=; for each in $(LIBRARIES); do \
		echo "#include <$${each%:*}>" | $(CC) $(CPPFLAGS) -E - >/dev/null 2>&1 || \
			missing="$$missing $${each#*:}"; \
	done; \
	test -r "$(DYGRAPHS)/dygraph.min.js" || missing="$$missing libjs-dygraphs"; \
	test -z "$$missing" || { echo "A library is missing. Install Debian's$$missing," \
		"or let \"make demo\" do it." >&2; exit 1; }

PAGE_OBJECTS := $(addsuffix /tools/vcanopen/report/page.o,build build/check)
$(PAGE_OBJECTS): COMPILE += -DDYGRAPHS='"$(DYGRAPHS)"' -DDYGRAPHS_LICENCE='"$(DYGRAPHS_LICENCE)"'
$(PAGE_OBJECTS): $(wildcard tools/vcanopen/report/page/*)

build/vcanopen: $(TOOL_OBJECTS)
	$(CC) $(LDFLAGS) $(TOOL_LDFLAGS) -o $@ $^ $(TOOL_LIBRARIES)

# It runs before the guest has any library.
build/vcanopen-init: $(INIT_OBJECTS)
	$(CC) $(LDFLAGS) -static -s -o $@ $^ -lutil

# For the native engine to put on its command's path.
build/bin:
	mkdir -p $@
	ln -sf ../vcanopen $@

# The pytest plugin and the module of scripts, as an installer would leave them.
build/python: tools/pytest/pyproject.toml $(wildcard tools/pytest/*.py tools/pytest/*/*.py)
	rm -rf $@
	for package in pytest_vcanopen vcanopen; do install -D -m 644 -t $@/$$package \
		tools/pytest/$$package/*.py tools/pytest/$$package/py.typed || exit; done
	install -m 644 -t $@ tools/pytest/*.py
	version=$$(sed -n 's/^version = "\(.*\)"/\1/p' $<) && \
	info=$@/pytest_vcanopen-$$version.dist-info && mkdir $$info && \
	printf 'Metadata-Version: 2.1\nName: pytest-vcanopen\nVersion: %s\n' $$version \
		>$$info/METADATA && \
	printf '[pytest11]\nvcanopen = pytest_vcanopen_entry\n' >$$info/entry_points.txt

test-programs: $(TEST_PROGRAMS) build/selftests/oracle

$(TEST_PROGRAMS): build/selftests/%: build/selftests/programs/%.o build/selftests/programs/bus.o \
		build/tools/lib/util.o
	$(CC) $(LDFLAGS) -o $@ $^ $(LDLIBS)

build/selftests/deny: LDLIBS += -lseccomp
build/selftests/signal_storm: LDLIBS += -pthread

# GCC would remark on each struct bcm_msg_head that is passed by value.
build/selftests/oracle-objects/%.o: selftests/oracle/%.c Makefile | has-libraries
	@mkdir -p $(@D)
	$(COMPILE) -Wno-psabi -MMD -MP -MF $@.d -c -o $@ $<

build/selftests/oracle: $(ORACLE_OBJECTS) build/selftests/programs/bus.o build/tools/lib/util.o
	$(CC) $(LDFLAGS) -o $@ $^ -lmnl -pthread

build/selftests/benchmark/lock_time.o: COMPILE += $(KERNEL_FLAGS)
build/selftests/lock_time: build/selftests/benchmark/lock_time.o $(HOST_OBJECTS)
	$(CC) $(LDFLAGS) -Wl,--wrap=vco_network_run,--wrap=vco_interface_open -o $@ $^ -lm

build/selftests/trace: $(addprefix build/selftests/programs/,walk.o backend_kernel.o)
build/selftests/mutate build/selftests/starve: build/selftests/programs/request.o

# What "make check" runs. GCC 12's ASan can crash at the start of a position-independent
# program, and only as static libraries do the two sanitizers share their options.
SANITIZERS := -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer
SANITIZED_LINK = $(CC) $(LDFLAGS) $(SANITIZERS) -no-pie -static-libasan -static-libubsan

sanitized = $(patsubst build/%,build/check/%,$(1))
UNIT_OBJECTS := $(call sanitized,$(filter-out %/netdev_test.o, \
	$(call objects,$(CORE:/core=/tests) selftests/native)))
SERVERS := $(addprefix build/check/,replay trace with-host)
CHECK_PROGRAMS := build/check/vcanopen build/check/unit $(SERVERS)

check-programs: $(CHECK_PROGRAMS)

build/check/%.o: %.c Makefile | has-libraries
	@mkdir -p $(@D)
	$(COMPILE) -O1 $(SANITIZERS) -MMD -MP -MF $@.d -c -o $@ $<

$(call sanitized,$(HOST_OBJECTS)): COMPILE += $(KERNEL_FLAGS)
$(UNIT_OBJECTS): COMPILE += $(KERNEL_FLAGS) -Iselftests/native

$(CHECK_PROGRAMS): build/check/selftests/programs/sanitizers.o $(call sanitized,$(HOST_OBJECTS))
	$(SANITIZED_LINK) -o $@ $^ $(LDLIBS)

build/check/vcanopen: $(call sanitized,$(TOOL_OBJECTS))
build/check/vcanopen: LDLIBS += $(TOOL_LIBRARIES)
build/check/unit: $(UNIT_OBJECTS)
$(SERVERS): $(addprefix build/check/,selftests/programs/bus.o selftests/programs/serve.o \
	tools/lib/util.o tools/lib/local_socket.o tools/vcanopen/server/control.o)
$(SERVERS): LDLIBS += -levent_core
build/check/replay: $(addprefix build/check/selftests/programs/,replay.o backend_user.o)
build/check/trace: $(addprefix build/check/selftests/programs/,trace.o walk.o backend_user.o)
build/check/with-host: build/check/selftests/programs/with_host.o

# On all cores, unless the caller has chosen a number.
SUBMAKE_FLAGS = --no-print-directory --silent $(if $(filter -j%,$(MAKEFLAGS)),,-j$(shell nproc))

check:
	@$(MAKE) $(SUBMAKE_FLAGS) check-programs
	@selftests/check

demo:
	@tools/install-packages demo-$(ENGINE)
	@$(MAKE) $(SUBMAKE_FLAGS) all
	@build/vcanopen run --engine $(ENGINE) $(RUN_FLAGS) -- tools/demo

test-tools:
	@tools/install-packages test
	@$(MAKE) $(SUBMAKE_FLAGS) all test-programs check-programs

test: test-tools
	@selftests/run $(SUITES)

test-all: test-tools
	@VCANOPEN_SLOW_TESTS=1 selftests/run $(SUITES)

test-systems: test-tools
	@tools/install-packages systems
	@selftests/run $(or $(SUITES),systems)

stress: test-tools
	@selftests/run stress

bench: test-tools build/selftests/lock_time
	@test -n "$(PARTS)" || build/selftests/lock_time
	@selftests/npm/install
	@build/vcanopen run --timeout 20min -- selftests/benchmark/run.py </dev/null
	@selftests/benchmark/native.py </dev/null
	@selftests/benchmark/files.py </dev/null

coverage: test-tools
	@selftests/coverage

fuzz:
	@tools/install-packages fuzz
	@$(MAKE) --no-print-directory --silent -f selftests/fuzz/Makefile campaign

COMMAND = $(DESTDIR)$(PREFIX)/bin/vcanopen
LIBRARY = $(DESTDIR)$(PREFIX)/lib/vcanopen
MAN_PAGE = $(DESTDIR)$(PREFIX)/share/man/man1/vcanopen.1
COMPLETION = $(DESTDIR)$(PREFIX)/share/bash-completion/completions/vcanopen
UNIT = $(DESTDIR)$(UNITDIR)/vcanopen.service

SOURCES := Kbuild drivers include tools/guest

# Only what install has put there: a package may keep its guest in that folder too.
define empty_library
	@test ! -e "$(LIBRARY)/Makefile" || { echo "$(LIBRARY) is a source tree." \
		"Choose another PREFIX." >&2; exit 1; }
	rm -rf $(foreach part,$(SOURCES) bin python vcanopen-init,"$(LIBRARY)/$(part)")
endef

# With the module's source, from which "run" builds its guests.
install: SHELL := /bin/bash
install: .SHELLFLAGS := -o pipefail -c
install: all
	$(empty_library)
	install -D build/vcanopen "$(COMMAND)"
	install -D -t "$(LIBRARY)" build/vcanopen-init
	install -d "$(LIBRARY)/bin"
	ln -s ../../../bin/vcanopen "$(LIBRARY)/bin"
	tar -c --exclude='*.o' --exclude='*.mod*' --exclude='.*' --exclude=__pycache__ \
		--mode=u=rwX,go=rX $(SOURCES) -C build python | \
		tar -xp --no-same-owner -C "$(LIBRARY)"
	install -D -m 644 tools/vcanopen/vcanopen.1 "$(MAN_PAGE)"
	install -D -m 644 tools/vcanopen/completion.bash "$(COMPLETION)"
	install -D -m 644 tools/vcanopen.service "$(UNIT)"
	sed -i 's|=vcanopen |="$(PREFIX)/bin/vcanopen" |' "$(UNIT)"

uninstall:
	$(empty_library)
	rm -f "$(COMMAND)" "$(MAN_PAGE)" "$(COMPLETION)" "$(UNIT)"
	@rmdir "$(LIBRARY)/tools" "$(LIBRARY)" 2>/dev/null || :

packages:
	@tools/install-packages packages
	tools/make-packages "$(PACKAGES)"

dist:
	@tools/install-packages dist
	@tools/make-dist "$(DIST)" $(ARCHES)

module:
	@test -d "$(KDIR)" || { echo "There are no kernel headers in $(KDIR)." \
		"Install them, set KDIR, or try \"make demo\", which needs none." >&2; exit 1; }
	$(MAKE) -C "$(KDIR)" M="$(CURDIR)" modules

load: module
	@tools/load $(PARAMS)

clean:
	rm -rf build
	rm -f vcanopen.ko vcanopen.o vcanopen.mod* .*.cmd .*.o Module.symvers modules.order
	find drivers \( -name '*.o' -o -name '.*.cmd' -o -name '.*.d' \) -delete

-include $(addsuffix .d,$(TOOL_OBJECTS) $(INIT_OBJECTS)) $(wildcard build/selftests/*/*.o.d)
-include $(addsuffix .d,$(call sanitized,$(TOOL_OBJECTS)) $(UNIT_OBJECTS)) \
	$(wildcard build/check/selftests/programs/*.o.d)
