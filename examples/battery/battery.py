# SPDX-License-Identifier: GPL-2.0
"""A battery pack: it precharges before it closes, and trips if the current stays too high."""

import vcanopen

COMMAND, STATE, TRIPS = 0x2100, 0x2101, 0x2102
CURRENT, VOLTAGE, LIMIT = 0x2110, 0x2111, 0x2112
OPEN, CLOSE, ACKNOWLEDGE = 0, 1, 2
IS_OPEN, IS_BUSY, IS_CLOSED, HAS_TRIPPED = 0, 1, 2, 3
BAD_VALUE, BAD_STATE, OVERCURRENT = 0x06090030, 0x08000022, 0x2310


def setup(node: vcanopen.Node) -> None:
    timers: list[vcanopen.Timer] = []

    def enter(state: int) -> None:
        while timers:
            timers.pop().cancel()
        node[STATE] = state
        watch_current()

    def trip() -> None:
        node[TRIPS] += 1
        enter(HAS_TRIPPED)
        node.emcy(OVERCURRENT)

    @node.on_signal("load")
    def watch_current() -> None:
        closed = node[STATE] == IS_CLOSED
        node[CURRENT] = current = node.load if closed else 0
        if current > node[LIMIT] and not timers:
            timers.append(node.after("200ms", trip))
        elif current <= node[LIMIT] and timers and closed:
            timers.pop().cancel()

    @node.on_write(COMMAND)
    def obey(command: int) -> None:
        state = node[STATE]
        if command > ACKNOWLEDGE:
            raise vcanopen.Abort(BAD_VALUE)
        if state == IS_BUSY or (state == HAS_TRIPPED) != (command == ACKNOWLEDGE):
            raise vcanopen.Abort(BAD_STATE)
        if command != CLOSE:
            node.emcy(0)
            enter(IS_OPEN)
        elif state == IS_OPEN:
            enter(IS_BUSY)
            timers.append(node.after("500ms", lambda: enter(IS_CLOSED)))

    @node.on_read(VOLTAGE)
    def millivolts() -> int:
        return min(max(48000 - 20 * int(node[CURRENT]), 0), 0xFFFF)

    node.on_reset(lambda: enter(IS_OPEN))
