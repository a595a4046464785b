# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash

# copy_for_a_user [KERNEL]: gives $work to an ordinary user, with a copy of the tree, and that
# guest in a cache in their home. $as_user then runs a command as that user.
copy_for_a_user() {
	local guest cache=${work:?}/home/.cache/vcanopen/qemu-${1-}

	as_user=(env)
	((EUID)) || as_user=(setpriv --reuid 65534 --regid 65534 --groups 100 env)
	as_user+=(-u VCANOPEN_CACHE -u XDG_CACHE_HOME "HOME=$work/home")
	mkdir -p "$work/a copy/build" "$work/home"
	cp -r "$TOP"/{Kbuild,drivers,include,tools} "$work/a copy"
	cp -r "$TOP"/build/{vcanopen,vcanopen-init,bin,python} "$work/a copy/build"
	if (($#)); then
		guest=$("$TOP/tools/guest/prepare" qemu "$1")
		mkdir -p "$cache/guests"
		cp -r "$guest" "$cache/guests"
		touch "$cache/.done"
	fi
	((EUID)) || chown -R 65534:65534 "$work"
}
