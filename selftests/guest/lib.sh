# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# For tests that run in a guest, from the top of the source tree.

# shellcheck source=selftests/lib.sh
. selftests/lib.sh

readonly MODULE=/run/vcanopen/vcanopen.ko
readonly CLASS=/sys/class/vcanopen
readonly BUS=/sys/class/net/can0/vcanopen
# shellcheck disable=SC2034 # for the files that source this one
readonly NODES=$BUS/nodes
# In /proc/net/can, some kernels name a receiver's protocol and others its function.
readonly RAW_SOCKET=' raw\($\|_rcv\)'

[[ -e $MODULE ]] || fail "this test loads modules: run it under 'vcanopen run'"
PATH=$PWD/build/selftests:$PATH
export LC_ALL=C

unload() {
	[[ ! -d $CLASS ]] || rmmod vcanopen
}

# reload [PARAMETER...]
# shellcheck disable=SC2120 # only some callers have any
reload() {
	unload
	insmod $MODULE "$@"
}

before_each() {
	reload
	ip link set can0 up
	# The boot-up messages need the wire for a moment, and no test expects them.
	sleep 0.01
}

# holds FILE TEXT
holds() {
	same "$(<"$1")" "$2"
}

# names_in FOLDER NAMES
names_in() {
	local names=("$1"/*)

	same "${names[*]##*/}" "$2"
}

# listen [INTERFACE]: from now on, "heard" prints the frames so far.
listen() {
	frames=$(mktemp)
	candump -L "${1-can0}" >"$frames" &
	listener=$!
	trap 'kill $listener 2>/dev/null || :' EXIT
	eventually grep -q "^ *${1-can0} .*$RAW_SOCKET" /proc/net/can/rcvlist_all
}

heard() {
	awk '{ printf "%s%s", gap, $3; gap = " " }' "$frames"
}

has_heard() {
	grep -q "$1" "$frames"
}

# answers REQUEST ANSWER [INTERFACE]
answers() {
	listen "${3-can0}"
	cansend "${3-can0}" "$1"
	eventually has_heard "$2"
}

# flood INTERFACE NODES: adds that many, which each babble 10,000 frames a second.
flood() {
	local bus=/sys/class/net/$1/vcanopen i

	echo instant >"$bus/timing"
	for ((i = 1; i <= $2; i++)); do
		echo "babbler$i 8412 id=$i" >"$bus/new_node"
	done
	ip link set "$1" up
	for ((i = 1; i <= $2; i++)); do
		echo "can_id=$i period=0s" >"$bus/nodes/babbler$i/faults/babble"
	done
}

# A worker's name has a plus before that of the queue whose work it is doing.
has_overloaded_bus() {
	grep -qsF +vcanopen /proc/[0-9]*/comm
}

# shellcheck disable=SC2034 # for the files that source this one
readonly FULL=$PWD/selftests/devices/full.eds
readonly BENCH=/run/bench.ini

# bench LINE...
bench() {
	printf '%s\n' "$@" >$BENCH
}

# gives EXPECTED WORD...
gives() {
	same "$(vcanopen "${@:2}")" "$1"
}

# refuses STATUS REASON WORD...
refuses() {
	exits "$1" vcanopen "${@:3}"
	contains "$output" "$2"
}

# as_user UID WORD...: with a copy of the command that anyone can reach.
as_user() {
	[[ -e /run/vcanopen-copy ]] || install "$(command -v vcanopen)" /run/vcanopen-copy
	setpriv --reuid "$1" --regid "$1" --clear-groups /run/vcanopen-copy "${@:2}"
}

# send FRAME...: with time for each answer.
send() {
	local frame

	for frame; do
		cansend can0 "$frame"
		sleep 0.01
	done
}
