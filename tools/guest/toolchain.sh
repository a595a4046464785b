# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# Debian 11's compiler and libraries, so that a program needs nothing later than glibc 2.31.
# Each architecture is a cache entry with:
#
#   cc        the compiler
#   root      the libraries and their headers
#   origin    the packages that those are from

: "${cache?}"

readonly OLD_SUITE=bullseye OLD_COMPILER=gcc-10
readonly LIBRARY_PACKAGES=(libc6-dev libevent-dev libjson-c-dev libmnl-dev libseccomp-dev
	libexpat1-dev libminizip-dev zlib1g-dev libpcap0.8-dev)
declare -rA TRIPLET_OF=([amd64]=x86_64-linux-gnu [arm64]=aarch64-linux-gnu
	[armhf]=arm-linux-gnueabihf)

# A library's link by its whole path would lead to the host's own.
make_links_relative() {
	local link

	while read -r link; do
		ln -sfrn "$1$(readlink "$link")" "$link"
	done < <(find "$1" -lname '/*')
}

# fetch_toolchain ARCH
fetch_toolchain() {
	local triplet=${TRIPLET_OF[$1]} compiler=$OLD_COMPILER packages=("${LIBRARY_PACKAGES[@]/%/:$1}")

	[[ $1 == amd64 ]] || compiler+=-$triplet
	update_package_lists
	add_architecture "$1"
	use_suites $OLD_SUITE
	unpack_closure tools "$compiler"
	wrap_programs tools/usr
	unpack_closure root "${packages[@]}"
	make_links_relative root
	private_apt apt-cache show --no-all-versions "${packages[@]}" |
		awk '$1 == "Package:" { name = $2 } $1 == "Version:" { print name, "(= " $2 ")" }' >origin
	# shellcheck disable=SC2016 # for that script
	printf '#!/bin/bash\nPATH=%q:$PATH exec %q --sysroot=%q "$@"\n' "$PWD/tools/usr/bin" \
		"$triplet-$OLD_COMPILER" "$PWD/root" >cc
	chmod +x cc
	rm -r apt
}

# old_toolchain ARCH
old_toolchain() {
	local dir

	dir=$cache/toolchain-$1-$(digest <<<"${LIBRARY_PACKAGES[*]}")
	[[ ${TRIPLET_OF[$1]-} ]] || die "there is no toolchain for $1, but for: ${!TRIPLET_OF[*]}"
	[[ -e $dir/.done ]] || need apt-get:apt dpkg-deb:dpkg
	cached "$dir" "fetching Debian 11's compiler and libraries for $1 (once)" fetch_toolchain "$1"
	must_trust "$dir"
}
