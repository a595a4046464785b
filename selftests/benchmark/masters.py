#!/usr/bin/python3 -B
# SPDX-License-Identifier: GPL-2.0
"""The python-can masters of native.py.

    masters.py transfers     1,000 SDO uploads from node 1
    masters.py axes|idle     a cycle of 10 ms, with six drives or no bus; prints the share missed
"""

import struct
import sys
import time

import can

TRANSFERS, CYCLES, CYCLE_SECONDS = 1000, 200, 0.010
AXES = range(1, 7)
NMT, SYNC, TPDO2, RPDO2, SDO_ANSWER, SDO_REQUEST = 0, 0x80, 0x280, 0x300, 0x580, 0x600
UPLOAD, UPLOADED, START_ALL = 0x40, 0x43, b"\1\0"
SHUT_DOWN, ENABLE = 0x06, 0x0F


def send(bus, can_id, data):
    bus.send(can.Message(arbitration_id=can_id, data=data, is_extended_id=False))


def receive(bus, can_id):
    while (frame := bus.recv(5)).arbitration_id != can_id:
        pass
    return frame.data


def transfers(bus):
    for _ in range(TRANSFERS):
        send(bus, SDO_REQUEST + 1, struct.pack("<BHB4x", UPLOAD, 0x1000, 0))
        assert receive(bus, SDO_ANSWER + 1)[0] == UPLOADED


def move(bus, cycle):
    for axis in AXES:
        send(bus, RPDO2 + axis, struct.pack("<Hi", ENABLE if cycle else SHUT_DOWN, cycle))
    send(bus, SYNC, b"")
    for axis in AXES:
        receive(bus, TPDO2 + axis)


def share_missed(work):
    """A cycle is missed if its work ends after the next was to begin."""
    due, missed = time.monotonic(), 0
    for cycle in range(CYCLES):
        time.sleep(max(due - time.monotonic(), 0))
        work(cycle)
        due += CYCLE_SECONDS
        if time.monotonic() > due:
            missed += 1
            due = time.monotonic()
    return missed / CYCLES


def main(mode):
    if mode == "idle":
        print(share_missed(lambda cycle: None))
        return
    with can.Bus(interface="socketcan", channel="can0") as bus:
        if mode == "transfers":
            transfers(bus)
        else:
            send(bus, NMT, START_ALL)
            print(share_missed(lambda cycle: move(bus, cycle)))


main(*sys.argv[1:])
