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
# Where a kernel comes from if the host's own apt does not have it.
declare -rA SUITE_OF=([5.10]=bullseye [6.1]=bookworm [6.12]=trixie [newest]=trixie-backports)

# What a stock kernel has as modules and a guest needs.
readonly STOCK_MODULES=(virtio_pci virtio_console 9pnet_virtio 9p
	can-dev can-raw can-bcm can-gw vcan vxcan crc-itu-t)

# The folders whose code is handed the module's memory. The sanitizers leave the others alone,
# so that the debug kernel builds and runs faster.
readonly SANITIZED="drivers/base drivers/net/can% fs/kernfs fs/sysfs kernel/locking kernel/time \
lib net/can net/core net/sched"

fetch_source() {
	update_package_lists
	private_apt apt-cache show $SOURCE_PACKAGE || use_suites "${SUITE_OF[6.12]}"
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
	local package release

	for package in "linux-image-$1-$2" "linux-image-$2"; do
		if release=$(release_of "$package" 2>/dev/null) && is_of_series "$release" "$1"; then
			echo "$release"
			return
		fi
	done
	return 1
}

# unpack_kernel RELEASE
unpack_kernel() {
	local parts

	# Since Linux 6.19, the image's package is split.
	parts=$(depends "linux-image-$1" '^linux-(binary|modules|base)-' 2>/dev/null) || :
	parts+=" $(depends "linux-headers-$1" '^linux-(headers|kbuild)-')"
	# For the package or archive that ships it.
	private_apt apt-cache show --no-all-versions "linux-headers-$1" |
		awk '$1 == "Source:" { name = $2 } $1 == "Version:" { print name, "(= " $2 ")" }' >origin
	# shellcheck disable=SC2086 # a list of package names
	unpack_packages linux-{image,headers}-"$1" $parts
}

# fetch_foreign_kernel SUITE: with the compiler and C library that its modules are built with.
fetch_foreign_kernel() {
	local real release tools

	use_suites "${1%-backports}" "$1"
	release=$(release_of "linux-image-amd64/$1")
	unpack_kernel "$release"
	tools=$(depends "linux-headers-$release" '^(gcc|linux-compiler)-'
		depends "$(depends "linux-headers-$release" '^linux-kbuild-')" '^lib')
	# shellcheck disable=SC2086 # a list of package names
	unpack_closure tools $tools
	wrap_programs tools/usr root/usr/lib/linux-kbuild-*
	# Debian's modpost and objtool look for these by their own file names.
	while read -r real; do
		ln -s "${real##*/}" "${real/.real-/.elf.real-}"
	done < <(find root/usr/lib -name '*.real-*' ! -name '*.elf' | sort)
	finish_stock_kernel "$release"
}

# fetch_stock_kernel NAME
fetch_stock_kernel() {
	local release

	update_package_lists
	if release=$(release_in_series "$1" amd64); then
		unpack_kernel "$release"
		finish_stock_kernel "$release"
	else
		fetch_foreign_kernel "${SUITE_OF[$1]}"
	fi
}

# fetch_cross_headers DEBIAN-ARCH FLAVOUR ARCH: only what it takes to build a module.
fetch_cross_headers() {
	local release parts

	add_architecture "$1"
	update_package_lists
	release=$(release_in_series 6.12 "$2:$1") || die "this machine's apt has no Linux 6.12 for $1"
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
	echo "$release" >release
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
	local dir=$cache/$1 is_new=

	PATH=$PATH:/usr/sbin:/sbin
	[[ -e $dir/.done ]] || need apt-get:apt dpkg-deb:dpkg xz:xz-utils depmod:kmod
	[[ -e $dir/.done ]] || is_new=1
	cached "$dir" "fetching Debian's kernel for $1 (once)" "${@:2}"
	[[ -z $is_new || ! -e $dir/release ]] || say "$1 is Linux $(<"$dir/release")"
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
	qemu-5.10 | qemu-6.1 | qemu-6.12 | qemu-newest)
		stock_kernel "qemu-$2" fetch_stock_kernel "$2"
		;;
	cross-arm64) stock_kernel cross-arm64 fetch_cross_headers arm64 arm64 arm64 ;;
	cross-arm) stock_kernel cross-arm fetch_cross_headers armhf armmp arm ;;
	qemu-debug) debug_kernel ;;
	*) die "the engine $1 has no kernel $2" ;;
	esac
}
