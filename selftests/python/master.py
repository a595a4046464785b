# SPDX-License-Identifier: GPL-2.0
"""What the Python tests share: an SDO client, the command, and KTAP."""

import functools
import os
import socket
import struct
import subprocess
import sys
import tempfile
import traceback
from pathlib import Path

FRAME = struct.Struct("<IB3x8s")

# Data type: (bytes, signed), by CiA 301.
INTEGERS = {1: (1, False), 0x0C: (6, False), 0x0D: (6, False)}
for size, signed, unsigned in [(1, 2, 5), (2, 3, 6), (3, 0x10, 0x16), (4, 4, 7), (5, 0x12, 0x18),
                               (6, 0x13, 0x19), (7, 0x14, 0x1A), (8, 0x15, 0x1B)]:
    INTEGERS[signed] = (size, True)
    INTEGERS[unsigned] = (size, False)
REALS = {0x08: struct.Struct("<f"), 0x11: struct.Struct("<d")}
TEXT, OCTETS, UNICODE, DOMAIN = 0x09, 0x0A, 0x0B, 0x0F


class Abort(Exception):
    pass


class Sdo:
    def __init__(self, node_id):
        self.node_id = node_id
        self.bus = socket.socket(socket.AF_CAN, socket.SOCK_RAW, socket.CAN_RAW)
        self.bus.setsockopt(socket.SOL_CAN_RAW, socket.CAN_RAW_FILTER,
                            struct.pack("II", 0x580 + node_id, 0xC00007FF))
        self.bus.bind(("can0",))
        self.bus.settimeout(20)

    def ask(self, request):
        self.bus.send(FRAME.pack(0x600 + self.node_id, 8, request))
        answer = FRAME.unpack(self.bus.recv(FRAME.size))[2]
        if answer[0] == 0x80:
            raise Abort(f"{int.from_bytes(answer[4:], 'little'):08X}")
        return answer

    def upload(self, index, sub):
        answer = self.ask(struct.pack("<BHB", 0x40, index, sub))
        if answer[0] & 2:
            return answer[4:8 - (answer[0] >> 2 & 3)]
        data, toggle = b"", 0
        while True:
            answer = self.ask(bytes([0x60 | toggle]))
            data += answer[1:8 - (answer[0] >> 1 & 7)]
            toggle ^= 0x10
            if answer[0] & 1:
                return data

    def download(self, index, sub, data):
        self.ask(struct.pack("<BHBI", 0x21, index, sub, len(data)))
        for number, start in enumerate(range(0, len(data) or 1, 7)):
            part = data[start:start + 7]
            last = start + 7 >= len(data)
            self.ask(bytes([number % 2 << 4 | (7 - len(part)) << 1 | last]) + part)


def vcanopen(*words, quiet=True):
    """Returns its output. With quiet, a warning is a failure."""
    done = subprocess.run(["vcanopen", *map(str, words)], capture_output=True)
    assert done.returncode == 0 and not (quiet and done.stderr), (words, done.stderr[:500])
    return done.stdout


@functools.cache
def scratch():
    return tempfile.TemporaryDirectory()


def write(name, data):
    """Makes a file that lasts until the program ends, and returns its path."""
    path = Path(scratch().name, name)
    path.write_bytes(data if isinstance(data, bytes) else data.encode())
    return path


def run_tests(tests):
    """tests: (name, function) pairs. CASE selects those with that text in "file: name"."""
    tests = [(f"{Path(sys.argv[0]).name}: {name}", test) for name, test in tests]
    assert tests
    tests = [(name, test) for name, test in tests if os.environ.get("CASE", "") in name]
    failures = count = 0
    print("KTAP version 1")
    for count, (name, test) in enumerate(tests, 1):
        try:
            test()
        except Exception as error:
            place = [frame for frame in traceback.extract_tb(error.__traceback__)
                     if Path(frame.filename).name == Path(sys.argv[0]).name][-1:]
            for frame in place:
                print(f"# {os.path.relpath(frame.filename)}:{frame.lineno}: failed")
            for line in traceback.format_exc().splitlines():
                print("#", line[:1000])
            print("not ", end="")
            failures += 1
        print("ok", count, name, flush=True)
    print(f"1..{count}")
    sys.exit(failures > 0)
