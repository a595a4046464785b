# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# A clean Debian in $work/root, with the ordinary user "tester". Making it needs root.

before_each() {
	work=$(mktemp -d -p /var/tmp)
	trap '"${as_root[@]}" rm -r --one-file-system "$work"' EXIT
	as_root=()
	((EUID == 0)) || as_root=(sudo)
	unset MAKEFLAGS
}

# inside COMMAND...: in the clean root, with mounts and processes that end with it.
inside() {
	# shellcheck disable=SC2016 # for the inner shell
	"${as_root[@]}" unshare --mount --pid --fork --kill-child sh -ec '
		mount --bind "$0" "$0"
		mount -t proc proc "$0/proc"
		exec chroot "$0" env -i PATH=/usr/sbin:/usr/bin:/sbin:/bin \
			DEBIAN_FRONTEND=noninteractive "$@"' "$work/root" "$@"
}

# as_tester SCRIPT
as_tester() {
	inside su -s /bin/bash tester -c "set -e; cd; $1"
}

# make_root SUITE
make_root() {
	local mirror

	mirror=$(tools/guest/prepare --mirror)
	"${as_root[@]}" debootstrap --variant=minbase "$1" "$work/root" "$mirror"
	printf '%s\n' '#!/bin/sh' 'exit 101' | inside tee /usr/sbin/policy-rc.d
	inside chmod +x /usr/sbin/policy-rc.d
	echo force-unsafe-io | inside tee /etc/dpkg/dpkg.cfg.d/unsafe
	apt-config dump Acquire::http | inside tee /etc/apt/apt.conf.d/host
	inside useradd --create-home tester
}

# install_in_root PACKAGE...
install_in_root() {
	inside sh -c "apt-get install -qq -y --no-install-recommends $*"
}
