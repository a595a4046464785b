# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# Debian's packages, unpacked into the present folder and never installed.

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

# The one that this machine takes Debian from. It needs the package lists.
debian_mirror() {
	# shellcheck disable=SC2016 # apt fills it in
	private_apt apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sort -u |
		grep -m 1 . || die "apt has no mirror of Debian"
}

# use_suites SUITE...: from here on, these in place of the machine's own.
use_suites() {
	local mirror suite keys=/usr/share/keyrings/debian-archive-keyring.gpg

	update_package_lists
	mirror=$(debian_mirror)
	for suite; do
		echo "deb [signed-by=$keys] $mirror $suite main"
	done >apt/sources.list
	apt_options=(-o "Dir::Etc::SourceList=$PWD/apt/sources.list" -o Dir::Etc::SourceParts=-
		-o Dir::State::status=/dev/null)
}

add_architecture() {
	apt_options=(-o APT::Architectures::=amd64 -o "APT::Architectures::=$1")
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

# unpack_toolchain PACKAGE...: with all that they need, into "tools".
unpack_toolchain() {
	private_apt apt-get install --download-only --no-install-recommends -y "$@"
	unpack tools apt/archives/*.deb
}

# Makes the programs of a later Debian under these folders run with the C library in "tools".
relink_programs() {
	local file libraries=$PWD/tools/usr/lib/x86_64-linux-gnu

	while read -r file; do
		patchelf --print-interpreter "$file" &>/dev/null || continue
		patchelf --set-interpreter "$libraries/ld-linux-x86-64.so.2" "$file"
		patchelf --force-rpath --set-rpath "$libraries" "$file"
	done < <(find "$@" -type f -perm -100)
}
