# SPDX-License-Identifier: GPL-2.0
"""The handlers of one node, and the loop that calls them."""

import itertools
from collections.abc import Callable
from typing import Any, Optional

from .errors import Abort
from .link import Link, LinkClosed, Message, members_for, value_in
from .values import value_of

Handler = Callable[..., Any]

# Flags of a function's code. Their module, inspect, is slow to load in a guest.
TAKES_ANY_NUMBER, RUNS_LATER = 0x04, 0x20 | 0x80 | 0x200


def checked(handler: Any) -> Any:
    __tracebackhide__ = True
    if not callable(handler):
        raise TypeError(f"a handler must be a function, not {handler!r}")
    if hasattr(handler, "__code__") and handler.__code__.co_flags & RUNS_LATER:
        raise TypeError(f"{handler.__name__} would never run, since it is async or has a yield")
    return handler


def call_with(handler: Handler, *values: object) -> Any:
    """It gets the value if it has a parameter with no default."""
    code = getattr(handler, "__code__", None)
    if code and not code.co_flags & TAKES_ANY_NUMBER and \
            code.co_argcount <= hasattr(handler, "__self__") + len(handler.__defaults__ or ()):
        values = ()
    result = handler(*values)
    if isinstance(result, Abort):
        raise TypeError("the handler has returned an Abort, which it must raise")
    return result


def report(error: BaseException) -> str:
    """Prints the user's part of the traceback, and returns its last line."""
    import traceback

    frames = error.__traceback__
    while frames and frames.tb_frame.f_globals.get("__package__") == __package__:
        frames = frames.tb_next
    traceback.print_exception(type(error), error, frames)
    lines = traceback.format_exception_only(type(error), error)
    place = f" (line {error.lineno})" if isinstance(error, SyntaxError) else ""
    return " ".join(lines[-1].split()) + place


class Handlers:
    def __init__(self, link: Link) -> None:
        self.link = link
        self.is_handling = False
        self._by_event: dict[tuple[str, Optional[str]], list[Handler]] = {}
        self._timers: dict[int, tuple[Handler, bool]] = {}
        self._ids = itertools.count(1)

    def add(self, event: str, item: Optional[str], handler: Handler) -> None:
        """First here, since the event may come before the reply."""
        __tracebackhide__ = True
        self._by_event.setdefault((event, item), []).append(checked(handler))
        self.link.call(f"on_{event}", item=item)

    def start_timer(self, time: str, handler: Handler, repeats: bool) -> int:
        __tracebackhide__ = True
        timer = next(self._ids) % 2**32
        self._timers[timer] = checked(handler), repeats
        self.link.call("every" if repeats else "after", id=timer, time=time)
        return timer

    def cancel_timer(self, timer: int) -> None:
        if self._timers.pop(timer, None):
            self.link.call("cancel", id=timer)

    def _expire(self, timer: int) -> None:
        handler, repeats = self._timers.get(timer, (None, True))
        if not repeats:
            self._timers.pop(timer, None)
        if handler:
            handler()

    def _handle(self, event: Message) -> Message:
        kind = event["event"]
        value: Any = bytes.fromhex(event["data"]) if "data" in event else value_in(event)
        if kind == "signal" and isinstance(value, str):
            value = value_of(value)
        if kind == "nmt":
            value = value, event["reset"]
        if kind == "timer":
            self._expire(event["id"])
        for handler in list(self._by_event.get((kind, event.get("item")), ())):
            if kind != "read":
                call_with(handler, value)
            elif (answer := call_with(handler)) is not None:
                return members_for(answer)
        return {}

    def answer(self, work: Callable[[], Optional[Message]], may_abort: bool = False) -> None:
        try:
            try:
                self.is_handling = True
                members = work() or {}
            finally:
                self.is_handling = False
        except (LinkClosed, KeyboardInterrupt, SystemExit):
            raise
        except BaseException as error:
            members = ({"abort": error.code} if may_abort and isinstance(error, Abort) else
                       {"error": report(error)})
        self.link.done(members)

    def serve(self, before_each: Callable[[], None] = lambda: None) -> None:
        """Until the node goes."""
        try:
            while event := self.link.events.get():
                before_each()
                self.answer(lambda: self._handle(event or {}), event["event"] in ("read", "write"))
        except LinkClosed:
            pass
