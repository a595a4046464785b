# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# Bash completion for vcanopen. Commands, flags and models come from its own output.

# _vcanopen_names PATH...: the last part of each that exists.
_vcanopen_names() {
	local path

	for path; do
		[[ ! -e $path ]] || echo "${path##*/}"
	done
}

# 280 is ARPHRD_CAN.
_vcanopen_can_interfaces() {
	grep -lsx 280 /sys/class/net/*/type | cut -d/ -f5
}

# _vcanopen_choices TOOL BUS COMMAND [ARGUMENT...]: for the next argument. Fails for a file.
_vcanopen_choices() {
	local nodes=/sys/class/net/$2/vcanopen/nodes

	# shellcheck disable=SC2086 # the bus may be a pattern
	case $3:$(($# - 3)) in
	:*) "$1" --help | awk '/^  [a-z]/ && $1 != "vcanopen" { print $1 }' ;;
	get:0 | set:0 | wait:0 | del:0 | eds:0 | save:0 | script:0) _vcanopen_names $nodes/* ;;
	fault:0 | events:0) _vcanopen_names $nodes/* && echo bus ;;
	fault:1)
		[[ $4 == bus ]] && nodes=${nodes%/*} || nodes+=/$4
		_vcanopen_names $nodes/faults/*
		;;
	fault:*) echo on off after= for= skip= count= chance= ;;
	get:1 | set:1 | wait:1)
		_vcanopen_names $nodes/"$4"/{signals/*,*_state,*_errors} \
			$nodes/"$4"/{node_id,bitrate,model,powered,factory_reset,read_events}
		;;
	wait:2 | wait:3)
		(($# > 5)) || echo not above below
		[[ $5 != nmt_state ]] ||
			echo off unconfigured initialising pre-operational operational stopped
		;;
	add:0) ;;
	add:1)
		"$1" models | awk 'NR > 1 && !NF { exit } NR > 1 { print $1 }'
		return 1
		;;
	add:*) "$1" models | grep -o '[a-z_]*=' ;;
	up:0 | down:0 | check:* | decode:0 | learn:* | compare:0 | lint:0 | report:0) return 1 ;;
	serve:0 | run:* | explore:* | attach:*) return 1 ;;
	esac
}

_vcanopen() {
	local tool=${COMP_WORDS[0]} word=${COMP_WORDS[COMP_CWORD]} bus='*' words=() choices='' files='' i

	for ((i = 1; i < COMP_CWORD; i++)); do
		case ${COMP_WORDS[i]} in
		-i) bus=${COMP_WORDS[++i]} ;;
		--json | --watch | --follow | --force | --signals | --user | --lint | --) ;;
		-[!0-9.]*) ((++i)) ;;
		*) words+=("${COMP_WORDS[i]}") ;;
		esac
	done

	case ${COMP_WORDS[COMP_CWORD - 1]}:$word in
	-i:*) choices=$(cat /sys/class/vcanopen/buses 2>/dev/null) ;;
	--engine:*) choices="qemu native" ;;
	--kernel:*) choices="5.10 6.1 6.12 newest debug" ;;
	--clock:*) choices="real virtual" ;;
	--join:*) choices=$(_vcanopen_can_interfaces) ;;
	--pty:*) files=yes ;;
	--slcan:* | --socketcand:* | --name:* | --allow:* | --runs:* | --jobs:* | --faults:*) ;;
	--owner:*) choices=$(compgen -u) ;;
	--bench:* | --log:* | --rw:* | --reach:* | --eds:* | --events:* | --report:* | -o:*) files=yes ;;
	--at:* | --for:* | --timeout:* | --since:* | --seed:* | --memory:* | --forward:*) ;;
	*:-*)
		choices="--help $("$tool" "${words[@]:0:1}" --help 2>/dev/null |
			grep -oE -- '(^  |\[)(-[io]|--[a-z]+)' | tr -d '[ ')"
		;;
	*) choices=$(_vcanopen_choices "$tool" "$bus" "${words[0]-}" "${words[@]:1}") || files=yes ;;
	esac

	mapfile -t COMPREPLY < <(
		compgen -W "$choices" -- "$word" | sort -u
		[[ -z $files ]] || compgen -f -- "$word"
	)
	[[ -z $files ]] || compopt -o filenames 2>/dev/null
	[[ ${COMPREPLY[0]-} != *= ]] || compopt -o nospace 2>/dev/null
}

complete -F _vcanopen vcanopen
