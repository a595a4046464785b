#!/usr/bin/python3 -B
# SPDX-License-Identifier: GPL-2.0
"""record.py BENCH...: acts as a master on each, in a guest with the virtual clock.

Beside each bench file, NAME.inputs gets what it did and NAME.frames what it received, with
the model times in nanoseconds. selftests/programs/replay.c reads the former.
"""

import errno
import random
import re
import socket
import struct
import subprocess
import sys
import time
from pathlib import Path

from master import FRAME, vcanopen

INTERFACE = "trace0"
BUS = Path("/sys/class/net", INTERFACE, "vcanopen")
TRACING = Path("/sys/kernel/tracing")
NODE_IDS = range(1, 8)
STEPS = 1000
# Its echo ties the time stamps to model time.
MARKER = 0x7AB

# Python has no names for these.
SO_RCVBUFFORCE, SO_TIMESTAMPING, CAN_RAW_ERR_FILTER = 33, 37, 2
TX_SOFTWARE, SOFTWARE, RAW_HARDWARE = 1 << 1, 1 << 4, 1 << 6
STAMPS = struct.Struct("6q")

# By step. The short takes the master and the nodes bus-off, and the frames set the drive going.
WRITES = {300: ("bus/faults/short", "for=30ms"), 450: ("pressure/powered", "0"),
          500: ("pressure/powered", "1"), 600: ("bus/faults/open", "for=20ms"),
          650: ("temp/faults/mute", "chance=30 for=300ms")}
FRAMES = {50: "206#060003", 60: "206#0F0003", 70: "406#0F0010270000"}


def open_bus():
    bus = socket.socket(socket.AF_CAN, socket.SOCK_RAW | socket.SOCK_NONBLOCK, socket.CAN_RAW)
    bus.setsockopt(socket.SOL_CAN_RAW, socket.CAN_RAW_RECV_OWN_MSGS, 1)
    bus.setsockopt(socket.SOL_CAN_RAW, CAN_RAW_ERR_FILTER, socket.CAN_ERR_MASK)
    bus.setsockopt(socket.SOL_SOCKET, SO_RCVBUFFORCE, 64 << 20)
    bus.setsockopt(socket.SOL_SOCKET, SO_TIMESTAMPING, TX_SOFTWARE | SOFTWARE | RAW_HARDWARE)
    bus.bind((INTERFACE,))
    return bus


def send(bus, text):
    can_id, data = text.split("#")
    remote = socket.CAN_RTR_FLAG if data == "R" else 0
    data = b"" if remote else bytes.fromhex(data)
    try:
        bus.send(FRAME.pack(int(can_id, 16) | remote, len(data), data))
    except OSError as error:
        if error.errno != errno.ENOBUFS:
            raise


def drain(bus, flags=0):
    """Yields each frame's text, its hardware time stamp, and whether it is an echo."""
    while True:
        try:
            packed, control, marks, _ = bus.recvmsg(FRAME.size, 256, flags)
        except BlockingIOError:
            return
        can_id, length, data = FRAME.unpack(packed)
        *_, seconds, nanoseconds = STAMPS.unpack(
            next(data for _, kind, data in control if kind == SO_TIMESTAMPING))
        remote = can_id & socket.CAN_RTR_FLAG
        text = f"{can_id - remote:03X}#{'R' if remote else data[:length].hex().upper()}"
        yield text, seconds * 10**9 + nanoseconds, marks & socket.MSG_CONFIRM


def some_frame(rng):
    node = rng.choice(NODE_IDS)
    index, sub = rng.choice([(0x1000, 0), (0x1001, 0), (0x1018, 4), (0x1008, 0), (0x6130, 1),
                             (0x6401, 1), (0x6064, 0), (0x2500, 1)])
    upload = f"{0x600 + node:03X}#{struct.pack('<BHB4x', 0x40, index, sub).hex()}"
    return rng.choice([upload, upload, upload, "080#", "000#0100", f"{0x700 + node:03X}#R",
                       f"203#{rng.randbytes(3).hex()}"])


def some_write(rng):
    return rng.choice([("valves/signals/input5", f"{rng.randrange(2)}"),
                       ("bues/signals/value2", f"{rng.randrange(50)} noise=2")])


def act(bus):
    """Returns the items that it has written, with their texts."""
    rng, written = random.Random(1), []
    send(bus, f"{MARKER:03X}#")
    for step in range(STEPS):
        if step in WRITES or step % 20 == 19:
            item, text = WRITES.get(step) or some_write(rng)
            (BUS / (item[4:] if item.startswith("bus/") else f"nodes/{item}")).write_text(text)
            written.append((item.replace("/signals/", "/"), text))
        # A burst fills both transmit buffers, so that frames wait in the queue.
        for _ in range(6 if step % 100 == 0 else 1):
            send(bus, FRAMES.get(step) or some_frame(rng))
        time.sleep(rng.uniform(0, 0.006))
    time.sleep(0.1)
    # It changes nothing, and marks the end.
    (BUS / "nodes/temp/powered").write_text("1")
    return written


def inputs_of(trace, sent, written):
    """The tracepoint has only the time and the name of an input."""
    *events, end = re.findall(rf"input: {INTERFACE} time=(\d+) node=(\S+) item=(\S+)", trace)
    for at, node, item in events:
        if item in ("up", "start"):
            yield int(at), item
        elif item == "frame":
            yield int(at), f"frame {sent.pop(0)}"
        else:
            path, text = written.pop(0)
            assert path.startswith(f"{node}/") and path.endswith(f"/{item}"), (path, node, item)
            yield int(at), f"set {path} {text}"
    assert not sent and not written, (sent, written)
    yield int(end[0]), "end"


def record(bench):
    (TRACING / "trace").write_text("")
    Path("/sys/class/vcanopen/new_bus").write_text(INTERFACE)
    bus = open_bus()
    vcanopen("up", bench)
    # It was bound while the link was down.
    bus.getsockopt(socket.SOL_SOCKET, socket.SO_ERROR)
    written = act(bus)
    time.sleep(0.01)
    Path("/sys/class/vcanopen/del_bus").write_text(INTERFACE)
    bus.getsockopt(socket.SOL_SOCKET, socket.SO_ERROR)
    trace = (TRACING / "trace").read_text()

    # The kernel drops some frames around a bus-off. Only those that the controller has taken
    # come back with a software time stamp.
    sent = [text for text, _, _ in drain(bus, socket.MSG_ERRQUEUE)]
    inputs = list(inputs_of(trace, sent, written))
    bench.with_suffix(".inputs").write_text("".join(f"{at} {what}\n" for at, what in inputs))

    frames = list(drain(bus))
    epoch = (next(stamp for text, stamp, _ in frames if text == f"{MARKER:03X}#") -
             int(re.search(rf"time=(\d+) can_id={MARKER:03x} data= carried", trace)[1]))
    end = inputs[-1][0]
    bench.with_suffix(".frames").write_text("".join(
        f"{stamp - epoch} {text}{' echo' if is_echo else ''}\n"
        for text, stamp, is_echo in frames if stamp - epoch <= end))


subprocess.run(["mount", "-t", "tracefs", "tracefs", TRACING], check=True)
(TRACING / "events/vcanopen/vcanopen_frame/filter").write_text(f"can_id == {MARKER}")
for event in "frame", "input":
    (TRACING / f"events/vcanopen/vcanopen_{event}/enable").write_text("1")
for each in sys.argv[1:]:
    record(Path(each))
