#!/usr/bin/python3 -B
# SPDX-License-Identifier: GPL-2.0
"""Those targets of Documentation/speed.rst that no clock decides. Needs the virtual clock."""

import sys

from guest import FRAME_US, fill_wire, listen, node_kib, remove, wake_ups_at_rest


def resting_nodes_wake_nothing():
    resting, beating = wake_ups_at_rest(60)
    return resting == 0 and beating > 0, (resting, beating)


def an_8412_takes_48_kib_at_most():
    kib = node_kib("8412")
    return 0 < kib <= 48, kib


def every_frame_of_a_full_wire_arrives_in_order():
    fill_wire("full")
    gaps = listen("full", 3)
    return gaps.least in FRAME_US and gaps.greatest in FRAME_US, gaps


TESTS = (resting_nodes_wake_nothing, an_8412_takes_48_kib_at_most,
         every_frame_of_a_full_wire_arrives_in_order)

remove("can0")
print("KTAP version 1")
verdicts = []
for number, test in enumerate(TESTS, 1):
    holds, measured = test()
    print(f"# {measured}\n{'' if holds else 'not '}ok {number} {test.__name__.replace('_', ' ')}")
    verdicts.append(holds)
print(f"1..{len(TESTS)}")
sys.exit(not all(verdicts))
