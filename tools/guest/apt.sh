# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# Debian's packages, unpacked into the present folder and never installed.

readonly LOADER=ld-linux-x86-64.so.2

apt_options=()

# apt with package lists of its own, which an ordinary user may update.
private_apt() {
	"$1" -o "Dir::State::Lists=$PWD/apt/lists" -o "Dir::Cache=$PWD/apt" \
		-o APT::Sandbox::User="$(id -un)" -o APT::Update::Post-Invoke= \
		-o Debug::NoLocking=1 "${apt_options[@]}" "${@:2}"
}

update_package_lists() {
	mkdir -p apt/lists/partial apt/archives/partial
	# One broken third-party source must not stop us; a download will tell.
	private_apt apt-get update || true
}

# $VCANOPEN_MIRROR, or the one that this machine takes Debian from.
debian_mirror() {
	if [[ ${VCANOPEN_MIRROR-} ]]; then
		[[ $VCANOPEN_MIRROR == *:/* && $VCANOPEN_MIRROR != *[[:space:]]* ]] ||
			die "VCANOPEN_MIRROR must be the URL of a mirror of Debian"
		echo "$VCANOPEN_MIRROR"
		return
	fi
	# shellcheck disable=SC2016 # apt fills it in
	private_apt apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sort -u |
		grep -m 1 . || die "apt has no mirror of Debian; set VCANOPEN_MIRROR to the URL of one"
}

# use_suites SUITE...: from here on, these in place of the machine's own. It needs the package lists.
use_suites() {
	local mirror suite keys=/usr/share/keyrings/debian-archive-keyring.gpg

	[[ -e $keys ]] || die "fetching from Debian needs the package debian-archive-keyring"
	mirror=$(debian_mirror)
	for suite; do
		echo "deb [signed-by=$keys] $mirror $suite main"
	done | uniq >apt/sources.list
	apt_options+=(-o "Dir::Etc::SourceList=$PWD/apt/sources.list" -o Dir::Etc::SourceParts=-
		-o Dir::State::status=/dev/null)
	update_package_lists
}

add_architecture() {
	apt_options+=(-o APT::Architectures::=amd64 -o "APT::Architectures::=$1")
}

# depends PACKAGE PATTERN: the direct dependencies whose names match.
depends() {
	private_apt apt-cache depends "$1" |
		sed -n 's/^ *|\?Depends: //p' | grep -E "$2" ||
		die "apt knows no $1; guest kernels come from Debian's packages"
}

# unpack FOLDER DEB...
unpack() {
	local deb

	for deb in "${@:2}"; do
		dpkg-deb -x "$deb" "$1"
		rm "$deb"
	done
}

# Installing a kernel would change how the host boots, so only unpack.
unpack_packages() {
	private_apt apt-get download "$@"
	unpack root ./*.deb
}

# unpack_closure FOLDER PACKAGE...: with all that they need.
unpack_closure() {
	private_apt apt-get install --download-only --no-install-recommends -y "${@:2}"
	unpack "$1" apt/archives/*.deb
}

# Makes the programs of another Debian under these folders run with the C library in "tools".
wrap_programs() {
	local file loader libraries=$PWD/tools/usr/lib/x86_64-linux-gnu:$PWD/tools/lib/x86_64-linux-gnu

	loader=$(find "$PWD/tools" -path "*/x86_64-linux-gnu/$LOADER" -print -quit)
	while read -r file; do
		# A script may name the loader too.
		cmp -sn 4 "$file" "$loader" || continue
		mv "$file" "$file.elf"
		printf '#!/bin/bash\nexec %q --library-path %q %q "$@"\n' "$loader" "$libraries" \
			"$PWD/$file.elf" | install /dev/stdin "$file"
	done < <(find "$@" -type f -perm -100 ! -name '*.so*' -exec grep -lF $LOADER {} + | sort)
}
