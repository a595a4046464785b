#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""A thermostat with threads and time-outs, on python-can."""

import contextlib
import queue
import time

import can


def send(can_id, data):
    with contextlib.suppress(can.CanError):
        bus.send(can.Message(arbitration_id=can_id, data=data, is_extended_id=False))


bus = can.Bus(interface="socketcan", channel="can0",
              can_filters=[{"can_id": 0x5FD, "can_mask": 0x7FF}])
answers = queue.Queue()
notifier = can.Notifier(bus, [lambda message: message.is_error_frame or answers.put(message)])
end = time.monotonic() + 20
while time.monotonic() < end:
    send(0x000, b"\x01\x00")
    send(0x67D, bytes.fromhex("4030910100000000"))
    with contextlib.suppress(queue.Empty):
        tenths = int.from_bytes(answers.get(timeout=0.05).data[4:], "little")
        send(0x201, bytes([tenths < 500, 0, 0]))
        print(tenths)
    time.sleep(0.07)
notifier.stop()
