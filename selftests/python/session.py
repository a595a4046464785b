#!/usr/bin/python3 -B
# SPDX-License-Identifier: GPL-2.0
"""session.py ID HEARTBEAT_MS TARGET: a master that sets a node up, and prints what it finds.

It moves a drive to the target. learned.py records one session, and runs another on what it learns.
"""

import contextlib
import socket
import struct
import sys
import time

from master import FRAME, Abort, Sdo

NODE_ID, HEARTBEAT_MS, TARGET = map(int, sys.argv[1:])
START, RESET_NODE, BOOT_UP, OPERATIONAL = 0x01, 0x81, b"\x00", b"\x05"
INVALID, REACHED, DRIVE_PROFILE = 1 << 31, 1 << 10, 402

sdo = Sdo(NODE_ID)
bus = socket.socket(socket.AF_CAN, socket.SOCK_RAW, socket.CAN_RAW)
bus.bind(("can0",))
bus.settimeout(20)


def read(index, sub=0):
    try:
        return sdo.upload(index, sub)
    except Abort as abort:
        return str(abort)


def number(index, sub=0, signed=False):
    return int.from_bytes(sdo.upload(index, sub), "little", signed=signed)


def write(index, sub, form, value):
    sdo.download(index, sub, struct.pack("<" + form, value))


def receive(can_id, wanted=None):
    deadline = time.monotonic() + 20
    while time.monotonic() < deadline:
        got, length, data = FRAME.unpack(bus.recv(FRAME.size))
        if got == can_id and wanted in (None, data[:length]):
            return data[:length]
    sys.exit(f"no frame {can_id:03X}")


def nmt(command):
    bus.send(FRAME.pack(0, 2, bytes([command, NODE_ID])))


def move():
    write(0x6060, 0, "b", 1)
    write(0x607A, 0, "i", TARGET)
    for control in (0x06, 0x07, 0x0F, 0x1F):
        write(0x6040, 0, "H", control)
        time.sleep(0.02)
        print(f"state {number(0x6041) & 0x6F:02X}")
    for _ in range(500):
        if number(0x6041) & REACHED:
            break
        time.sleep(0.02)
    print("position", number(0x6064, signed=True))


nmt(RESET_NODE)
receive(0x700 + NODE_ID, BOOT_UP)
for address in [(0x1000, 0), (0x1008, 0), *((0x1018, sub) for sub in range(5)), (0x5FFE, 0)]:
    print(address, read(*address))
try:
    write(0x1000, 0, "i", TARGET)
except Abort as refusal:
    print("write to 1000h:", refusal)

tpdo = number(0x1800, 1)
print("TPDO 1:", tpdo, [number(0x1A00, sub + 1) for sub in range(number(0x1A00))])
write(0x1800, 1, "I", tpdo | INVALID)
with contextlib.suppress(Abort):
    write(0x1800, 2, "B", 255)
write(0x1800, 5, "H", 2 * HEARTBEAT_MS)
write(0x1800, 1, "I", tpdo & ~INVALID)
write(0x1017, 0, "H", HEARTBEAT_MS)
print("heartbeat time", number(0x1017))
nmt(START)
for _ in range(3):
    receive(0x700 + NODE_ID, OPERATIONAL)
    print("TPDO 1 has", len(receive(tpdo & socket.CAN_SFF_MASK)), "bytes")
if number(0x1000) & 0xFFFF == DRIVE_PROFILE:
    move()
