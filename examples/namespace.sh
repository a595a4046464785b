#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
#
# namespace.sh BENCH COMMAND...
#
# Gives a job buses of its own on a shared host that has the module loaded, so
# that many can each have a can0. It needs root. The buses die with the job.

set -eu

# sysfs shows the namespace that mounted it.
# shellcheck disable=SC2016 # for the inner shell
exec unshare --net --mount sh -ec '
	mount -t sysfs sysfs /sys
	ip link set lo up
	export VCANOPEN_BENCH="$0"
	vcanopen up "$0"
	exec "$@"' "$@"
