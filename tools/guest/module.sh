# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# vcanopen.ko for a guest kernel, built again whenever its source changes.

: "${top:?}"

readonly KEEP_DAYS=7

module_sources() {
	(cd "$top" && find Kbuild drivers include tools/guest/{clock,log,share} -type f \
		\( -name '*.[ch]' -o -name Kbuild -o -name Makefile \) -not -name '*.mod.c' | LC_ALL=C sort)
}

module_version() {
	(cd "$top" && echo "${VCANOPEN_STRICT-}" && module_sources | xargs sha256sum) | digest
}

# Brings a work tree up to date. Unchanged files keep their time, so that make
# builds only what differs.
copy_sources() {
	local work=$1 file

	[[ $(module_sources) == "$(cat "$work/sources" 2>/dev/null)" ]] || rm -rf "$work"
	mkdir -p "$work"
	module_sources >"$work/sources"
	while read -r file; do
		cmp -s "$top/$file" "$work/$file" || install -D -m 644 "$top/$file" "$work/$file"
	done <"$work/sources"
}

# build_module KERNEL
build_module() {
	local kernel=$1 work=$1/work kbuild module

	need make:make gcc:gcc
	kbuild=(kernel_make "$kernel" -j"$(nproc)" M="$work")
	exec 8>"$work.lock"
	flock 8
	copy_sources "$work"
	"${kbuild[@]}"
	objcopy --strip-debug "$work/vcanopen.ko" vcanopen.ko
	if grep -qx CONFIG_KUNIT=y "$kernel/build/.config"; then
		"${kbuild[@]}" CONFIG_CAN_VCANOPEN_KUNIT_TEST=y
		objcopy --strip-debug "$work/vcanopen.ko" vcanopen-kunit.ko
	fi
	cp "$kernel/modules" modules
	for module in clock log share; do
		"${kbuild[@]}" M="$work/tools/guest/$module"
		objcopy --strip-debug {"$work/tools/guest/$module/",}vcanopen-$module.ko
	done
	echo vcanopen-share.ko >>modules

	ln "$kernel/kernel" kernel
	while read -r module; do
		ln "$kernel/$module" "$module"
	done <"$kernel/modules"
	find "$kernel/guests" -mindepth 1 -maxdepth 1 -mtime +$KEEP_DAYS -exec rm -rf {} +
}

# guest_with_module KERNEL
guest_with_module() {
	local version

	version=$(module_version)
	cached "$1/guests/$version" "building the module for $(basename "$1")" build_module "$1"
}
