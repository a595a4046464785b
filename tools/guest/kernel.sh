# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# Guest kernels. Each is a cache entry with:
#
#   kernel    the image
#   build     the tree to build modules against
#   arch      the value of ARCH for that
#   modules   the modules to load before ours, in order; they lie beside it

: "${cache:?}" "${here:?}"

readonly SOURCE_PACKAGE=linux-source-6.12

# What a stock kernel has as modules and a guest needs.
readonly STOCK_MODULES=(virtio_pci virtio_console 9pnet_virtio 9p overlay
	can-dev can-raw can-bcm can-gw vcan vxcan crc-itu-t)

# apt with package lists of its own, which an ordinary user may update.
private_apt() {
	"$1" -o "Dir::State::Lists=$PWD/apt/lists" -o "Dir::Cache=$PWD/apt" \
		-o APT::Sandbox::User="$(id -un)" -o APT::Update::Post-Invoke= \
		-o Debug::NoLocking=1 "${@:2}"
}

update_package_lists() {
	mkdir -p apt/lists/partial
	# One broken third-party source must not stop us; a download will tell.
	private_apt apt-get update || true
}

# depends PACKAGE PATTERN: the direct dependencies whose names match.
depends() {
	private_apt apt-cache depends "$1" |
		sed -n 's/^ *|\?Depends: //p' | grep -E "$2" ||
		die "apt knows no $1; guest kernels come from Debian 12's packages"
}

# Installing a kernel would change how the host boots, so only unpack.
unpack_packages() {
	local deb

	private_apt apt-get download "$@"
	for deb in *.deb; do
		dpkg-deb -x "$deb" root
	done
	rm -r ./*.deb apt
}

fetch_source() {
	update_package_lists
	unpack_packages $SOURCE_PACKAGE
	tar -xf root/usr/src/$SOURCE_PACKAGE.tar.xz --strip-components=1 \
		--no-same-owner --use-compress-program='xz -T0' \
		--exclude='drivers/gpu/drm/amd/include'
	rm -r root
}

kernel_source() {
	[[ -e $cache/$SOURCE_PACKAGE/.done ]] ||
		need apt-get:apt dpkg-deb:dpkg xz:xz-utils
	cached "$cache/$SOURCE_PACKAGE" "fetching the kernel's source (once)" fetch_source
}

# fetch_stock_kernel FLAVOUR
fetch_stock_kernel() {
	local image headers parts release usr=$PWD/root/usr module

	update_package_lists
	image=$(depends "linux-image-$1" '^linux-image-' | head -n 1)
	release=${image#linux-image-}
	headers=linux-headers-$release
	parts=$(depends "$headers" '^linux-(headers|kbuild)-')
	# shellcheck disable=SC2086 # a list of package names
	unpack_packages "$image" "$headers" $parts

	mv "root/boot/vmlinuz-$release" kernel
	ln -s "$usr/src/$headers" build
	sed -i "s|/usr/src/|$usr/src/|g" build/Makefile
	echo x86 >arch

	[[ -d root/lib/modules ]] || ln -s usr/lib root/lib
	depmod -b root "$release"
	modprobe -C /dev/null -d root -S "$release" --show-depends -a "${STOCK_MODULES[@]}" |
		awk '$1 == "insmod" && !seen[$2]++ { print $2 }' >found
	while read -r module; do
		xz -dcf "$module" >"$(basename "$module" .xz)"
		basename "$module" .xz
	done <found >modules
	rm -r found "root/lib/modules/$release/kernel"
}

# build_kernel SOURCE ARCH IMAGE FRAGMENT...
build_kernel() {
	local kbuild=(make -C "$1" ARCH="$2" O="$PWD/build") lost

	cat "${@:4}" >fragment
	"${kbuild[@]}" KCONFIG_ALLCONFIG="$PWD/fragment" allnoconfig
	# Kconfig silently drops an option whose dependencies are not met.
	if lost=$(grep ^CONFIG_ fragment | grep -vxFf build/.config); then
		die "the kernel's configuration did not take: $lost"
	fi
	"${kbuild[@]}" -j"$(nproc)" "$(basename "$3")" modules
	cp "build/$3" kernel
	echo "$2" >arch
	: >modules
	find build -name '*.o' -not -path 'build/scripts/*' -not -path 'build/tools/*' -delete
}

# built_kernel NAME ARCH IMAGE CONFIG...
built_kernel() {
	local name=$1 arch=$2 image=$3 config fragments=() dir source

	for config in common "${@:4}"; do
		fragments+=("$here/configs/$config.config")
	done
	dir=$cache/$name-$(grep -h ^CONFIG_ "${fragments[@]}" | digest)
	if [[ ! -e $dir/.done ]]; then
		need make:make gcc:gcc flex:flex bison:bison bc:bc
		source=$(kernel_source)
	fi
	cached "$dir" "building the $name kernel (once, several minutes)" \
		build_kernel "${source-}" "$arch" "$image" "${fragments[@]}"
}

# stock_kernel VERSION FLAVOUR
stock_kernel() {
	local dir=$cache/qemu-$1

	PATH=$PATH:/usr/sbin:/sbin
	[[ -e $dir/.done ]] || need apt-get:apt dpkg-deb:dpkg xz:xz-utils depmod:kmod
	cached "$dir" "fetching Debian's $1 kernel (once)" fetch_stock_kernel "$2"
}

# guest_kernel ENGINE KERNEL
guest_kernel() {
	case $1-$2 in
	qemu-6.1) stock_kernel 6.1 amd64 ;;
	qemu-6.12) stock_kernel 6.12 6.12-amd64 ;;
	qemu-debug) built_kernel qemu-debug x86 arch/x86/boot/bzImage qemu debug qemu-debug ;;
	uml-6.12) built_kernel uml-6.12 um vmlinux uml ;;
	uml-debug) built_kernel uml-debug um vmlinux uml debug uml-debug ;;
	*) die "the engine $1 has no kernel $2" ;;
	esac
}
