#!/usr/bin/python3 -B
# SPDX-License-Identifier: GPL-2.0
"""drives.py FOLDER...: each drive's file there moves in each of its modes.

It runs in a guest with the virtual clock.
"""

import functools
import math
import re
import sys
import time
from pathlib import Path

from master import FRAME, Abort, Sdo, run_tests, vcanopen

NODE_ID = 9
BUS = Path("/sys/class/net/can0/vcanopen")
CONTROL, STATUS, MODE, POSITION, TARGET = 0x6040, 0x6041, 0x6060, 0x6064, 0x607A
ENABLE, START, REACHED = 0x0F, 0x1F, 1 << 10
BAD_VALUE = "06090030"
HOMING, HOMED = 6, 1 << 12 | REACHED

# For each mode: what to write, and the controlword that sets it going.
STIMULI = {
    1: ({(TARGET, 0): 1000}, START),
    2: ({(0x6042, 0): 1000}, 0x7F),
    3: ({(0x60FF, 0): 100}, ENABLE),
    4: ({(0x6071, 0): 100}, ENABLE),
    HOMING: ({(0x6098, 0): 34}, START),
    7: ({(0x60C1, 1): 20}, START),
    8: ({(TARGET, 0): 20}, ENABLE),
    9: ({(0x60FF, 0): 100}, ENABLE),
    10: ({(0x6071, 0): 100}, ENABLE),
}


class Axis:
    def __init__(self, sdo, number):
        self.sdo, self.number, self.shift = sdo, number, 0x800 * (number - 1)

    def read(self, index, sub=0, otherwise=None):
        try:
            return int.from_bytes(self.sdo.upload(index + self.shift, sub), "little")
        except Abort:
            return otherwise

    def write(self, index, value, sub=0):
        try:
            size = len(self.sdo.upload(index + self.shift, sub))
        except Abort:
            size = 4  # a write-only set-point
        self.sdo.download(index + self.shift, sub, value.to_bytes(size, "little"))

    def place(self):
        return int((BUS / f"nodes/n/signals/position{self.number}").read_text())

    def takes_mode(self, mode):
        try:
            self.write(MODE, mode)
        except Abort:
            return False
        return self.read(0x6061) == mode

    def enable(self, mode):
        for powered in "01":
            (BUS / "nodes/n/powered").write_text(powered)
        time.sleep(1)
        assert self.takes_mode(mode)
        for command, state in (6, 0x21), (7, 0x23), (ENABLE, 0x27):
            self.write(CONTROL, command)
            assert self.read(STATUS) & 0x6F == state


def moves(axis, mode):
    """With nothing changed but the target."""
    settings, command = STIMULI[mode]
    axis.enable(mode)
    before = axis.place()
    for (index, sub), value in settings.items():
        axis.write(index, value, sub)
    axis.write(CONTROL, command)
    axis.sdo.bus.send(FRAME.pack(0x80, 0, b""))
    time.sleep(0.5)
    assert axis.read(STATUS) & 0x6F == 0x27, (mode, hex(axis.read(STATUS)))
    assert axis.place() > before, mode
    assert mode == HOMING or 0 < axis.read(POSITION) < 2 ** 31, mode


def units_a_second(axis):
    """Of a velocity of 1. The manual gives the rules."""
    if axis.read(0x60A9) != 0x00B44700 and axis.read(0x608C) != 0xA4:
        return 1
    return (3600 if axis.read(0x60A8) == 0xFF410000 else axis.read(0x608F, 1, 4096)) / 60


def takes_its_own_values(axis):
    """As in the download of a DCF. An entry may be read-only, or outside the file's limits."""
    for index in range(0x6041, 0x6100):
        for sub in range(3):
            if (value := axis.read(index, sub)) is None:
                continue
            try:
                axis.write(index, value, sub)
            except Abort as abort:
                assert str(abort) != BAD_VALUE, (hex(index), sub)


def keeps_time(axis):
    distance, unit = 1500, units_a_second(axis)
    velocity = round(450 / unit)
    axis.enable(1)
    axis.write(0x6081, velocity)
    for ramp in 0x6083, 0x6084:
        if axis.read(ramp) is not None:
            axis.write(ramp, 2 * velocity)
    expected = distance / (velocity * unit) + 1 / 2 + axis.read(0x6068, 0, 0) / 1000
    axis.write(TARGET, distance)
    axis.write(CONTROL, START)
    start = time.monotonic()
    time.sleep(expected - 0.02)
    while not axis.read(STATUS) & REACHED and time.monotonic() < start + 2 * expected:
        time.sleep(0.001)
    taken = time.monotonic() - start
    assert math.isclose(taken, expected, abs_tol=0.005), (taken, expected)
    assert axis.read(POSITION) == distance
    return f"{taken:.3f} s for {expected:.3f} s"


def homes(axis):
    """Some files' own speeds would take minutes to the index pulse."""
    axis.enable(HOMING)
    if axis.read(0x6099, 2) is not None:
        axis.write(0x6099, 10000, 2)
    axis.write(0x6098, 34)
    axis.write(CONTROL, START)
    deadline = time.monotonic() + 60
    while axis.read(STATUS) & HOMED != HOMED:
        assert time.monotonic() < deadline, hex(axis.read(STATUS))
        time.sleep(0.1)
    assert axis.read(POSITION) == axis.read(0x607C, 0, 0) and axis.place() > 0


def modes_in(path, axis):
    """What the file's own 6502h lists, or 0."""
    section = re.search(rb"^\[%X\][^[]*" % (0x6502 + axis.shift), path.read_bytes(), re.M)
    values = re.findall(rb"(?:Default|Parameter)Value *= *(\w+)", section[0]) if section else []
    return int(values[-1], 0) & 0x3EF if values else 0


def drives(path, axes):
    vcanopen("add", "n", path, f"id={NODE_ID}", quiet=False)
    try:
        for number in range(1, axes + 1):
            axis = Axis(Sdo(NODE_ID), number)
            takes_its_own_values(axis)
            modes = [mode for mode in STIMULI if axis.takes_mode(mode)]
            bits = sum(1 << mode - 1 for mode in modes)
            assert modes and modes_in(path, axis) in (0, bits), modes
            assert axis.read(0x6502, 0, bits) & 0x3FF == bits, modes
            for mode in modes:
                moves(axis, mode)
            if HOMING in modes:
                homes(axis)
            print(f"# axis {number}: modes {modes},", keeps_time(axis) if 1 in modes else "")
    finally:
        vcanopen("del", "n")


def axes_in(path):
    """Two motors under one controlword have their test in drive-awkward.trace."""
    return b"[60FFsub2]" not in path.read_bytes() and \
        len(re.findall(rb"^\[[6-9][08]60\]", path.read_bytes(), re.M))


(BUS / "timing").write_text("instant")
run_tests((path.name, functools.partial(drives, path, axes_in(path)))
          for folder in sys.argv[1:] for path in sorted(Path(folder).iterdir())
          if path.suffix.lower() in (".eds", ".dcf") and axes_in(path))
