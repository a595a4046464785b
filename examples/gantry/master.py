# SPDX-License-Identifier: GPL-2.0
"""A small CANopen master for three drives. It knows nothing of the simulation."""

import socket
import struct
import time

AXES = (1, 2, 3)
CYCLE_SECONDS = 0.002

NMT, SYNC, EMCY, TPDO2, RPDO2, SDO_ANSWER, SDO_REQUEST = 0, 0x80, 0x80, 0x280, 0x300, 0x580, 0x600
START_NODE, SDO_WRITE, SDO_WRITTEN = 0x01, 0x22, 0x60
QUICK_STOP, SHUT_DOWN, ENABLE, START_HOMING = 0x02, 0x06, 0x0F, 0x1F
FAULT, HOMED = 1 << 3, 1 << 12 | 1 << 10
HOMING, CYCLIC_POSITION = 6, 8
FRAME = struct.Struct("=IB3x8s")
PDO = struct.Struct("<Hi")


class Master:
    def __init__(self, interface: str) -> None:
        self.socket = socket.socket(socket.AF_CAN, socket.SOCK_RAW, socket.CAN_RAW)
        self.socket.bind((interface,))
        self.socket.settimeout(1)
        self.status = dict.fromkeys(AXES, 0)
        self.positions = dict.fromkeys(AXES, 0)
        self.errors: dict[int, int] = {}
        self.next_sync = 0.0

    def send(self, can_id: int, data: bytes) -> None:
        self.socket.send(FRAME.pack(can_id, len(data), data))

    def receive(self, wanted: int) -> bytes:
        while True:
            can_id, length, data = FRAME.unpack(self.socket.recv(FRAME.size))
            if can_id == wanted:
                return bytes(data[:length])
            if can_id - EMCY in AXES:
                self.errors[can_id - EMCY] = int.from_bytes(data[:2], "little")

    def write_all(self, index: int, sub: int, value: int) -> None:
        for axis in AXES:
            self.send(SDO_REQUEST + axis, struct.pack("<BHBi", SDO_WRITE, index, sub, value))
            if self.receive(SDO_ANSWER + axis)[0] != SDO_WRITTEN:
                raise RuntimeError(f"axis {axis} refuses {index:04X}h")
        self.next_sync = time.monotonic()

    def cycle(self, control: int, targets: list[int]) -> None:
        """Sends commands, and the SYNC at which they apply and the drives report."""
        for axis, target in zip(AXES, targets):
            self.send(RPDO2 + axis, PDO.pack(control, target))
        self.next_sync += CYCLE_SECONDS
        time.sleep(max(self.next_sync - time.monotonic(), 0))
        self.send(SYNC, b"")
        for axis in AXES:
            self.status[axis], self.positions[axis] = PDO.unpack(self.receive(TPDO2 + axis))

    def home(self) -> None:
        self.write_all(0x1401, 2, 1)  # RPDO2 waits for the SYNC
        self.write_all(0x1802, 2, 0xFD)  # TPDO3 and TPDO4 wait to be asked
        self.write_all(0x1803, 2, 0xFD)
        self.write_all(0x60C2, 1, round(CYCLE_SECONDS * 1000))
        self.write_all(0x6098, 0, 5)  # the first index pulse above the switch
        self.write_all(0x6099, 2, 2000)
        self.write_all(0x6060, 0, HOMING)
        self.send(NMT, bytes([START_NODE, 0]))
        for control in SHUT_DOWN, ENABLE, START_HOMING:
            self.cycle(control, [0, 0, 0])
        while any(status & HOMED != HOMED for status in self.status.values()):
            self.cycle(START_HOMING, [0, 0, 0])
        self.write_all(0x6060, 0, CYCLIC_POSITION)

    def go_to(self, targets: list[int]) -> None:
        """One cycle of a path. If an axis has failed, all stop."""
        failed = any(status & FAULT for status in self.status.values())
        self.cycle(QUICK_STOP if failed else ENABLE, targets)
