#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""A CANopen master with a bug, which works a press three times. It fails if the press sticks.

master.py INTERFACE
"""

import errno
import select
import socket
import struct
import sys
import time

STROKES, CYCLE_SECONDS, STROKE_SECONDS, TRIES = 3, 0.02, 3.0, 30
ANSWER_SECONDS, EVENT_TIMER_MS = 0.1, 20

NODE_ID = 1
NMT, TPDO, RPDO, SDO_ANSWER, SDO_REQUEST, BOOT_UP = (
    0, *(base + NODE_ID for base in (0x180, 0x200, 0x580, 0x600, 0x700)))
START = 0x01
FRAME = struct.Struct("=IB3x8s")


class Press:
    def __init__(self, interface: str) -> None:
        self.bus = socket.socket(socket.AF_CAN, socket.SOCK_RAW, socket.CAN_RAW)
        self.bus.bind((interface,))
        self.received: dict[int, bytes] = {}

    def send(self, can_id: int, data: bytes) -> None:
        """While no node acknowledges frames, the queue fills up. All are sent again anyway."""
        try:
            self.bus.send(FRAME.pack(can_id, len(data), data))
        except OSError as error:
            if error.errno != errno.ENOBUFS:
                raise

    def listen(self, seconds: float, until: int = -1) -> None:
        """Keeps the last frame of each identifier."""
        deadline = time.monotonic() + seconds
        while until not in self.received and select.select(
                [self.bus], [], [], max(deadline - time.monotonic(), 0))[0]:
            can_id, length, data = FRAME.unpack(self.bus.recv(FRAME.size))
            self.received[can_id] = data[:length]

    def insist(self, can_id: int, data: bytes, answer_id: int) -> None:
        self.received.pop(answer_id, None)
        for _ in range(TRIES):
            self.send(can_id, data)
            self.listen(ANSWER_SECONDS, until=answer_id)
            if answer_id in self.received:
                return
        sys.exit("the valve island does not answer")

    def set_up(self) -> None:
        self.received.pop(BOOT_UP, None)
        self.insist(SDO_REQUEST, struct.pack("<BHBI", 0x2B, 0x1800, 5, EVENT_TIMER_MS), SDO_ANSWER)
        self.insist(NMT, bytes([START, NODE_ID]), TPDO)

    def move(self, down: bool) -> None:
        deadline = time.monotonic() + STROKE_SECONDS
        while self.received[TPDO][0] & 1 != down:
            if time.monotonic() > deadline:
                sys.exit("the press is stuck")
            self.send(RPDO, bytes([down, 0, 0]))
            self.listen(CYCLE_SECONDS)


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit("usage: master.py INTERFACE")
    press = Press(sys.argv[1])
    press.set_up()
    for _ in range(STROKES):
        press.move(down=True)
        press.move(down=False)
    print(STROKES, "strokes")


if __name__ == "__main__":
    main()
