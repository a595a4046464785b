# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# Guest kernels. Each is a cache entry with:
#
#   kernel    the image
#   build     the tree to build modules against
#   arch      the value of ARCH for that
#   modules   the modules to load before ours, in order; they lie beside it

: "${cache?}" "${here:?}"

readonly SOURCE_PACKAGE=linux-source-6.12
# The backports of Debian's stable release are ahead even of its unstable one.
readonly NEWEST_SUITE=trixie

# What a stock kernel has as modules and a guest needs.
readonly STOCK_MODULES=(virtio_pci virtio_console 9pnet_virtio 9p
	can-dev can-raw can-bcm can-gw vcan vxcan crc-itu-t)

# The folders whose code is handed the module's memory. The sanitizers leave the others alone,
# so that the debug kernel builds and runs faster.
readonly SANITIZED="drivers/base drivers/net/can% fs/kernfs fs/sysfs kernel/locking kernel/time \
lib net/can net/core net/sched"

fetch_source() {
	update_package_lists
	unpack_packages $SOURCE_PACKAGE
	tar -xf root/usr/src/$SOURCE_PACKAGE.tar.xz --strip-components=1 \
		--no-same-owner --use-compress-program='xz -T0' \
		--exclude='drivers/gpu/drm/amd/include'
	rm -r root apt
}

kernel_source() {
	[[ -e $cache/$SOURCE_PACKAGE/.done ]] ||
		need apt-get:apt dpkg-deb:dpkg xz:xz-utils
	cached "$cache/$SOURCE_PACKAGE" "fetching the kernel's source (once)" fetch_source
}

# link_headers RELEASE ARCH
link_headers() {
	local usr=$PWD/root/usr

	ln -s "$usr/src/linux-headers-$1" build
	sed -i "s|/usr/src/|$usr/src/|g" build/Makefile
	echo "$2" >arch
}

# release_of PACKAGE: of the kernel that linux-image-FLAVOUR stands for.
release_of() {
	depends "$1" '^linux-image-' | sed -n '1s/^linux-image-//p'
}

# is_of_series RELEASE SERIES
is_of_series() {
	[[ $1 == "$2"[.+-]* ]]
}

# release_in_series SERIES FLAVOUR: which package has it depends on the release of Debian.
release_in_series() {
	local package release=

	for package in "linux-image-$1-$2" "linux-image-$2"; do
		if release=$(release_of "$package" 2>/dev/null) && is_of_series "$release" "$1"; then
			echo "$release"
			return
		fi
	done
	die "this machine's apt has no Linux $1${release:+, but $release}." \
		"Debian 12 has 6.1 and 6.12, and Debian 13 has 6.12"
}

# fetch_stock_kernel SERIES
fetch_stock_kernel() {
	local release parts

	update_package_lists
	release=$(release_in_series "$1" amd64)
	parts=$(depends "linux-headers-$release" '^linux-(headers|kbuild)-')
	# For the package that ships it.
	private_apt apt-cache show --no-all-versions "linux-headers-$release" |
		awk '$1 == "Source:" { name = $2 } $1 == "Version:" { print name, "(= " $2 ")" }' >origin
	# shellcheck disable=SC2086 # a list of package names
	unpack_packages linux-{image,headers}-"$release" $parts
	finish_stock_kernel "$release"
}

# It needs a later compiler and C library than the host has.
fetch_newest_kernel() {
	local release parts compiler

	use_suites $NEWEST_SUITE $NEWEST_SUITE-backports
	update_package_lists
	release=$(release_of linux-image-amd64/$NEWEST_SUITE-backports)
	parts=$(depends "linux-image-$release" '^linux-(binary|modules|base)-'
		depends "linux-headers-$release" '^linux-(headers|kbuild)-')
	compiler=$(depends "linux-headers-$release" '^gcc-')
	# shellcheck disable=SC2086 # a list of package names
	unpack_packages "linux-headers-$release" $parts
	unpack_toolchain "$compiler" libelf1t64 libssl3t64
	relink_programs tools/usr/{bin,libexec} root/usr/lib/linux-kbuild-*
	finish_stock_kernel "$release"
}

# fetch_cross_headers DEBIAN-ARCH FLAVOUR ARCH: only what it takes to build a module.
fetch_cross_headers() {
	local release parts

	add_architecture "$1"
	update_package_lists
	release=$(release_in_series 6.12 "$2:$1")
	parts=$(depends "linux-headers-$release" 'linux-(headers|kbuild)-' | tr -d '<>')
	# shellcheck disable=SC2086 # a list of package names, for the host's own architecture
	unpack_packages "linux-headers-$release" ${parts//:$1/}
	link_headers "${release%:*}" "$3"
	rm -r apt
}

# finish_stock_kernel RELEASE
finish_stock_kernel() {
	local release=$1 module

	cp "$(find root -type f -name 'vmlinuz*' -print -quit)" kernel
	link_headers "$release" x86

	[[ -d root/lib/modules ]] || ln -s usr/lib root/lib
	depmod -b root "$release"
	modprobe -C /dev/null -d root -S "$release" --show-depends -a "${STOCK_MODULES[@]}" |
		awk '$1 == "insmod" && !seen[$2]++ { print $2 }' >found
	while read -r module; do
		xz -dcf "$module" >"$(basename "$module" .xz)"
		basename "$module" .xz
	done <found >modules
	rm -rf apt found root/boot "root/lib/modules/$release/kernel"
}

# build_debug_kernel SOURCE CONFIG
build_debug_kernel() {
	local kbuild=(make -C "$1" ARCH=x86 O="$PWD/build") lost
	local sanitize="\$(if \$(filter $SANITIZED,\$(obj)),,n)"

	cp "$2" fragment
	"${kbuild[@]}" KCONFIG_ALLCONFIG="$PWD/fragment" allnoconfig
	# Kconfig silently drops an option whose dependencies are not met.
	if lost=$(grep ^CONFIG_ fragment | grep -vxFf build/.config); then
		die "the kernel's configuration did not take: $lost"
	fi
	"${kbuild[@]}" -j"$(nproc)" {KASAN,UBSAN}_SANITIZE="$sanitize" bzImage modules
	cp build/arch/x86/boot/bzImage kernel
	echo x86 >arch
	: >modules
	find build -name '*.o' -not -path 'build/scripts/*' -not -path 'build/tools/*' -delete
}

debug_kernel() {
	local config=$here/debug.config dir source

	dir=$cache/qemu-debug-$(grep ^CONFIG_ "$config" | digest)
	if [[ ! -e $dir/.done ]]; then
		need make:make gcc:gcc flex:flex bison:bison bc:bc
		source=$(kernel_source)
		must_trust "$source"
	fi
	cached "$dir" "building the qemu-debug kernel (once, several minutes)" \
		build_debug_kernel "${source-}" "$config"
}

# stock_kernel NAME COMMAND...
stock_kernel() {
	local dir=$cache/$1

	PATH=$PATH:/usr/sbin:/sbin
	[[ -e $dir/.done ]] || need apt-get:apt dpkg-deb:dpkg xz:xz-utils depmod:kmod
	[[ -e $dir/.done || $1 != *newest ]] || need patchelf:patchelf
	cached "$dir" "fetching Debian's kernel for $1 (once)" "${@:2}"
}

# kernel_make KERNEL ARGUMENT...: runs its build system.
kernel_make() {
	must_trust "$1"
	# With no type information to generate, pahole need not be installed.
	# VCANOPEN_STRICT is for the tests, to which a warning is an error.
	PATH=$1/tools/usr/bin:$PATH make -C "$1/build" ARCH="$(<"$1/arch")" \
		CONFIG_DEBUG_INFO_BTF_MODULES= PAHOLE=no-pahole CONFIG_PAHOLE_VERSION=0 \
		KCFLAGS="-g0${VCANOPEN_STRICT:+ -Werror}" ${VCANOPEN_STRICT:+W=1} "${@:2}"
}

# guest_kernel ENGINE KERNEL
guest_kernel() {
	case $1-$2 in
	qemu-6.1 | qemu-6.12) stock_kernel "qemu-$2" fetch_stock_kernel "$2" ;;
	qemu-newest) stock_kernel qemu-newest fetch_newest_kernel ;;
	cross-arm64) stock_kernel cross-arm64 fetch_cross_headers arm64 arm64 arm64 ;;
	cross-arm) stock_kernel cross-arm fetch_cross_headers armhf armmp arm ;;
	qemu-debug) debug_kernel ;;
	*) die "the engine $1 has no kernel $2" ;;
	esac
}
