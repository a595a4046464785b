# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# The guest cache: entries that are made once, under a lock, with progress.

readonly PROGRESS_SECONDS=15

say() {
	echo "vcanopen: $*" >&2
}

die() {
	say "$@"
	exit 1
}

open_cache() {
	mkdir -p "$cache" 2>/dev/null ||
		die "cannot make the cache $cache; set VCANOPEN_CACHE to a writable folder"
	cache=$(cd "$cache" && pwd)
	[[ $cache != *[[:space:]:]* ]] ||
		die "the kernel cannot be built under '$cache';" \
			"set VCANOPEN_CACHE to a path with no space or colon"
}

# need PROGRAM:PACKAGE...
need() {
	local pair missing=()

	for pair; do
		command -v "${pair%:*}" >/dev/null || missing+=("${pair#*:}")
	done
	((${#missing[@]} == 0)) ||
		die "building the guest needs these packages: ${missing[*]}"
}

digest() {
	sha256sum | cut -c1-12
}

# cached DIR WHAT COMMAND...
#
# Prints DIR, after running COMMAND in it unless that has succeeded before. An
# entry counts only once it has its stamp, so an interrupted one is made again.
cached() {
	local dir=$1 what=$2

	shift 2
	if [[ ! -e $dir/.done ]]; then
		mkdir -p "$(dirname "$dir")"
		(
			if ! flock -n 9; then
				say "waiting for another run that is $what"
				flock 9
			fi
			[[ -e $dir/.done ]] || fill "$dir" "$what" "$@"
		) 9>"$dir.lock"
	fi
	echo "$dir"
}

fill() {
	local dir=$1 what=$2 job start=$SECONDS shown=$SECONDS

	shift 2
	say "$what"
	rm -rf "$dir"
	mkdir "$dir"
	(cd "$dir" && "$@") >"$dir.log" 2>&1 </dev/null &
	job=$!
	# A background job ignores Ctrl-C, so pass it on.
	trap 'pkill -TERM -P $job; kill $job; exit 130' INT TERM
	while kill -0 $job 2>/dev/null; do
		sleep 0.2
		((SECONDS - shown >= PROGRESS_SECONDS)) || continue
		shown=$SECONDS
		say "  $((SECONDS - start)) s: $(tail -n 1 "$dir.log" | cut -c1-60)"
	done
	if ! wait $job; then
		tail -n 40 "$dir.log" >&2
		die "failed while $what; the whole log is $dir.log"
	fi
	touch "$dir/.done"
}
