# SPDX-License-Identifier: GPL-2.0
"""Runs a script's file, for "vcanopen script"."""

import codecs
import os
import signal
import sys
import time
from types import FrameType, ModuleType
from typing import Any, Optional

from .handlers import Handlers, checked
from .link import HandlerTimeout, Link, LinkClosed
from .node import Node
from .trust import allow_imports_beside

VIRTUAL_CLOCK = "/sys/module/vcanopen_clock"
FREE_LINES, LINES_PER_NAP, NAP_SECONDS = 100_000, 5_000, 0.05


class Meter:
    """On the virtual clock computing takes no time, so an endless loop would stop the world."""

    def __init__(self) -> None:
        self._lines = 0

    def restart(self) -> None:
        self._lines = 0
        sys.settrace(self._count)

    def _count(self, frame: FrameType, event: str, argument: Any) -> Any:
        if frame.f_globals.get("__package__") == __package__:
            return None
        self._lines += 1
        if self._lines > FREE_LINES and not self._lines % LINES_PER_NAP:
            time.sleep(NAP_SECONDS)
        return self._count


def take_streams() -> Link:
    """The protocol gets them to itself, so that print() and child processes do no harm."""
    link = Link(open(os.dup(0), "rb"), open(os.dup(1), "wb"))
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    return link


def set_up(path: str, node: Node) -> None:
    allow_imports_beside(os.path.realpath(path))
    module = sys.modules["__script__"] = ModuleType("__script__")
    module.__file__ = path
    with open(path, "rb") as file:
        source = file.read()
    if source.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        raise UnicodeError("the script is in UTF-16, which Python cannot run; save it as UTF-8")
    exec(compile(source, path, "exec"), vars(module))
    if not callable(getattr(module, "setup", None)):
        raise NameError("the script has no function setup(node)")
    checked(module.setup)(node)


def main() -> None:
    sys.argv.pop(0)
    link = take_streams()
    handlers = Handlers(link)

    def interrupt(number: int, frame: Optional[FrameType]) -> None:
        """Never in the middle of a call, whose reply would be left over."""
        if handlers.is_handling and link.lock.locked():
            link.interrupts = True
        elif handlers.is_handling:
            raise HandlerTimeout

    def before_each() -> None:
        link.interrupts = False
        if meter:
            meter.restart()

    meter = Meter() if os.path.exists(VIRTUAL_CLOCK) else None
    signal.signal(signal.SIGALRM, interrupt)
    event = link.events.get()
    try:
        if event:
            node = Node(event["bus"], event["node"], lambda: handlers)
            handlers.answer(lambda: set_up(sys.argv[0], node))
            handlers.serve(before_each)
    except LinkClosed:
        pass
