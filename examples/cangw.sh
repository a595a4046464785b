#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
#
# vcanopen run -- examples/cangw.sh
#
# Joins the simulated nodes of can0 to a second interface. With real hardware,
# give its name as the argument; otherwise a vcan stands in for it.

set -eu

other=${1-rig0}
[ $# -gt 0 ] || ip link add "$other" up type vcan

# With -e, programs on this host see the frames that cross, too.
cangw -A -s can0 -d "$other" -e
cangw -A -s "$other" -d can0 -e

# A master on the other side reads the vendor ID of the 8412.
(sleep 2 && cansend "$other" 67D#4018100100000000) &
candump -L -n 1 -T 60000 "$other,5FD:7FF"
