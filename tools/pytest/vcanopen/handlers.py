# SPDX-License-Identifier: GPL-2.0
"""The handlers of one node, and the loop that calls them."""

import itertools
from collections.abc import Callable
from typing import Any, Optional

from .errors import Abort
from .link import Link, LinkClosed, Message, members_for
from .values import value_of

Handler = Callable[..., Any]


def call_with(handler: Handler, value: object) -> Any:
    """A handler that has no use for the value need not take it."""
    code = getattr(handler, "__code__", None)
    takes_any_number = 4  # inspect.CO_VARARGS, whose module is slow to load in a guest
    if code and code.co_argcount == hasattr(handler, "__self__") and \
            not code.co_flags & takes_any_number:
        return handler()
    return handler(value)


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
        self._by_event.setdefault((event, item), []).append(handler)
        self.link.call(f"on_{event}", item=item)

    def start_timer(self, time: str, handler: Handler, repeats: bool) -> int:
        __tracebackhide__ = True
        timer = next(self._ids) % 2**32
        self._timers[timer] = handler, repeats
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
        value: Any = bytes.fromhex(event["data"]) if "data" in event else event.get("value")
        if kind == "signal" and isinstance(value, str):
            value = value_of(value)
        if kind == "timer":
            self._expire(event["id"])
        for handler in list(self._by_event.get((kind, event.get("item")), ())):
            if kind != "read":
                call_with(handler, value)
            elif (answer := handler()) is not None:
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
