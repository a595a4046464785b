#!/usr/bin/python3 -BS
# SPDX-License-Identifier: GPL-2.0
"""masters.py NAME: a sound master for bench.ini, or one of ten that each have one bug."""

import select
import socket
import struct
import sys
import time

FRAME = struct.Struct("=IB3x8s")
VALVES, AXIS, TEMP = NODES = 1, 2, 3
START, RESET_NODE, OPERATIONAL = 0x01, 0x81, 5
TIMEOUT, CYCLE, PATIENCE, HEARTBEAT_MS, TRIES = 0.1, 0.01, 4, 40, 30
# From the bench, and from the devices' pages.
NAME, DEVICE_TYPES = b"A name of three segments", {VALVES: 401, AXIS: 402, TEMP: 404}
STATE_MASK, ENABLED = 0x6F, 0x27


class Failure(Exception):
    pass


class Sound:
    def __init__(self):
        self.bus = socket.socket(socket.AF_CAN, socket.SOCK_RAW, socket.CAN_RAW)
        self.bus.bind(("can0",))
        self.booted, self.answers = set(), {node: [] for node in NODES}
        self.states, self.heard, self.switch = {}, {}, None

    def send(self, can_id, data):
        self.bus.send(FRAME.pack(can_id, len(data), data))

    def wait(self, seconds, condition=bool):
        deadline = time.monotonic() + seconds
        while not condition():
            if not select.select([self.bus], [], [], max(deadline - time.monotonic(), 0))[0]:
                return False
            can_id, _, data = FRAME.unpack(self.bus.recv(FRAME.size))
            service, node = can_id & ~0x7F, can_id & 0x7F
            if service == 0x580:
                self.answers[node].append(data)
            elif service == 0x700:
                self.states[node], self.heard[node] = data[0], time.monotonic()
                self.booted.update([] if data[0] else [node])
            elif can_id == 0x180 + VALVES:
                self.switch = data[0] & 1
        return True

    def fits(self, request, answer):
        if request[0] >> 5 == 3:
            return answer[0] & 0xF0 == request[0] & 0x10
        return answer[1:4] == request[1:4] and answer[0] >> 5 == {1: 3, 2: 2}[request[0] >> 5]

    def forget_answers(self, node):
        self.wait(0)
        self.answers[node].clear()

    def ask(self, node, request):
        def take():
            while self.answers[node] and not self.fits(request, self.answers[node][0]):
                del self.answers[node][0]
            return self.answers[node]

        self.forget_answers(node)
        self.send(0x600 + node, request.ljust(8, b"\0"))
        if not self.wait(TIMEOUT, take):
            self.send(0x600 + node, struct.pack("<B3sI", 0x80, request[1:4], 0x05040000))
            # The answer may be on its way, and must not pass for that of the next try.
            self.wait(CYCLE)
            raise Failure(f"node {node} does not answer {request.hex()}")
        return self.answers[node].pop(0)

    def retried(self, action, index):
        for _ in range(TRIES - 1):
            try:
                return action()
            except Failure:
                pass
        return action()

    def new_buffer(self):
        return bytearray()

    def upload(self, node, index, sub):
        answer = self.ask(node, struct.pack("<BHB", 0x40, index, sub))
        if answer[0] & 2:
            return answer[4:8 - (answer[0] >> 2 & 3)]
        data, toggle = self.new_buffer(), 0
        while True:
            answer = self.ask(node, bytes([0x60 | toggle]))
            data += answer[1:8 - (answer[0] >> 1 & 7)]
            toggle ^= 0x10
            if answer[0] & 1:
                return data

    def read(self, node, index, sub=0):
        return self.retried(lambda: self.upload(node, index, sub), index)

    def number(self, node, index, sub=0):
        return int.from_bytes(self.read(node, index, sub), "little")

    def write(self, node, index, sub, size, value):
        request = struct.pack("<BHBI", 0x33 - 4 * size, index, sub, value)
        self.retried(lambda: self.ask(node, request), index)

    def until(self, what, condition):
        deadline = time.monotonic() + PATIENCE
        while not condition():
            if time.monotonic() > deadline:
                raise Failure(f"timed out: {what}")

    def reset(self):
        def has_booted(node):
            if node not in self.booted:
                self.send(0, bytes([RESET_NODE, node]))
            return self.wait(3 * TIMEOUT, lambda: node in self.booted)

        for node in NODES:
            self.until("a boot-up", lambda: has_booted(node))

    def start(self, node):
        def has_started():
            self.send(0, bytes([START, node]))
            self.states[node] = None
            return self.wait(TIMEOUT, lambda: self.states[node] == OPERATIONAL or
                             node in self.booted)

        self.until("the start", has_started)

    def set_up(self, node):
        self.booted.discard(node)
        if self.number(node, 0x1000) & 0xFFFF != DEVICE_TYPES[node]:
            raise Failure(f"node {node} is another device")
        for sub in range(1, 5):
            self.read(node, 0x1018, sub)
        self.write(node, 0x100D, 0, 1, 0)
        self.write(node, 0x1017, 0, 2, HEARTBEAT_MS)
        if self.number(node, 0x1017) != HEARTBEAT_MS:
            self.refused(node)
        self.start(node)

    def refused(self, node):
        if node not in self.booted:
            raise Failure(f"node {node} has not taken its heartbeat time")

    def is_silent(self, node):
        return time.monotonic() - self.heard[node] > 5 * HEARTBEAT_MS / 1000

    def supervise(self):
        self.wait(0)
        for node in NODES:
            while node in self.booted or self.states[node] != OPERATIONAL or self.is_silent(node):
                self.set_up(node)

    def is_at(self, position):
        self.send(0x200 + VALVES, bytes([position, 0, 0]))
        return (self.wait(CYCLE, lambda: self.switch == position) or
                self.number(VALVES, 0x6000, 1) & 1 == position)

    def enable_step(self):
        state = self.number(AXIS, 0x6041) & STATE_MASK
        if state != ENABLED:
            self.write(AXIS, 0x6040, 0, 2, {0x21: 0x07, 0x23: 0x0F}.get(state, 0x06))
            self.wait(CYCLE)
        return state == ENABLED

    def work(self):
        self.reset()
        for node in NODES:
            self.set_up(node)
        if self.read(AXIS, 0x2F00) != NAME:
            raise Failure("the drive has another name")
        self.until("the drive", lambda: self.supervise() or self.enable_step())
        for position in (1, 0) * 3:
            self.until("the cylinder", lambda: self.supervise() or self.is_at(position))


class NoRetry(Sound):
    def retried(self, action, index):
        return action()


class OneWriteWithNoRetry(Sound):
    """One object goes through an older function."""

    def retried(self, action, index):
        return action() if index == 0x100D else super().retried(action, index)


class StaleAnswer(Sound):
    def fits(self, request, answer):
        return True

    def forget_answers(self, node):
        pass


class KeptSegments(Sound):
    """A second try adds to what the first has got."""

    kept = bytearray()

    def new_buffer(self):
        return self.kept


class ShortBootWait(Sound):
    def reset(self):
        started = time.monotonic()
        super().reset()
        if time.monotonic() - started > 8 * TIMEOUT:
            raise Failure("a node has not booted in time")


class StartsOnce(Sound):
    """It takes the command for granted, and minds only boot-ups."""

    def start(self, node):
        self.send(0, bytes([START, node]))

    def supervise(self):
        while self.booted:
            self.set_up(min(self.booted))


class MissedReboot(Sound):
    def supervise(self):
        pass


class OneLostHeartbeat(Sound):
    """Its consumer time has no room for a lost one, and it gives up."""

    def is_at(self, position):
        if time.monotonic() - self.heard[VALVES] > 1.6 * HEARTBEAT_MS / 1000:
            raise Failure("the valve island is lost")
        return super().is_at(position)


class WaitsForAnEdge(Sound):
    """It relies on the one TPDO that a change sends."""

    def is_at(self, position):
        self.send(0x200 + VALVES, bytes([position, 0, 0]))
        return self.wait(CYCLE, lambda: self.switch == position)


class HurriesTheDrive(Sound):
    """It sleeps in place of waiting for each state."""

    def enable_step(self):
        for command, state in [(0x06, 0x21), (0x07, 0x23), (0x0F, ENABLED)]:
            self.write(AXIS, 0x6040, 0, 2, command)
            self.wait(2 * CYCLE)
            if self.number(AXIS, 0x6041) & STATE_MASK != state:
                if AXIS in self.booted:
                    return False
                raise Failure("the drive does not follow")
        return True


BUGGY = {master.__name__: master for master in Sound.__subclasses__()}

if __name__ == "__main__":
    try:
        {"Sound": Sound, **BUGGY}[sys.argv[1]]().work()
    except Failure as failure:
        sys.exit(str(failure))
