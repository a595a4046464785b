# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# What the shell tests share. A test file defines functions named test_* and
# calls run_tests, which runs each with "set -e" and prints KTAP. CASE selects
# the tests with that text in "file: name".

readonly TOP=$PWD

# Prints FILE:LINE of the running test's command that has led here.
place_in_test() {
	local depth=1

	while ((depth + 1 < ${#FUNCNAME[@]})) && [[ ${FUNCNAME[depth + 1]} != run_tests ]]; do
		depth=$((depth + 1))
	done
	echo "${BASH_SOURCE[depth]}:${BASH_LINENO[depth - 1]}"
}

fail() {
	echo "$(place_in_test): $*" >&2
	exit 1
}

# same ACTUAL EXPECTED
same() {
	[[ $1 == "$2" ]] || fail "got '$1', expected '$2'"
}

# contains TEXT PART
contains() {
	[[ $1 == *"$2"* ]] || fail "'$2' is not in '$1'"
}

# exits STATUS COMMAND...: leaves the command's output in $output.
exits() {
	local status=0

	output=$("${@:2}" 2>&1) || status=$?
	((status == $1)) || fail "'${*:2}' exited with $status, not $1: $output"
}

# silent COMMAND...: it succeeds and prints nothing.
silent() {
	exits 0 "$@"
	same "$output" ""
}

# eventually COMMAND...
eventually() {
	local try

	for ((try = 0; try < 600; try++)); do
		"$@" && return
		sleep 0.1
	done
	fail "'$*' never held"
}

# open_fifo PATH: a stand-in for QEMU can write to no file, but it can to this.
open_fifo() {
	mkfifo "$1"
	exec {fifo}<>"$1"
}

# Prints the lines that have come since the last call.
drain_fifo() {
	echo END >&"$fifo"
	sed '/^END$/Q' <&"$fifo"
}

# slow TEST...: these run only in "make test-all".
slow() {
	[[ -n ${VCANOPEN_SLOW_TESTS-} ]] || unset -f "$@"
}

before_each() {
	:
}

run_tests() {
	local name title count=0 failures=0 notes result

	notes=$(mktemp)
	echo "KTAP version 1"
	for name in $(compgen -A function test_); do
		title=${name#test_}
		title="${0##*/}: ${title//_/ }"
		[[ $title == *"${CASE-}"* ]] || continue
		# Not in a condition, where bash would ignore "set -e".
		(
			set -eEuo pipefail
			shopt -s inherit_errexit
			trap 'echo "${BASH_SOURCE[0]}:$LINENO: failed: $BASH_COMMAND" >&2' ERR
			before_each
			"$name"
		) >"$notes" 2>&1 </dev/null
		result=$?
		if ((result)); then
			sed 's/^/# /' "$notes"
			printf 'not '
			failures=$((failures + 1))
		fi
		echo "ok $((++count)) $title"
	done
	echo "1..$count"
	rm "$notes"
	((failures == 0))
}

# completions WORD...: what bash offers for the last word of "vcanopen WORD...".
completions() {
	# shellcheck disable=SC2016 # for the inner shell
	bash -c '. "$0"; COMP_WORDS=(vcanopen "$@"); COMP_CWORD=$#; _vcanopen; echo "${COMPREPLY[*]}"' \
		"$TOP/tools/vcanopen/completion.bash" "$@"
}
