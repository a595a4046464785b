# SPDX-License-Identifier: GPL-2.0
"""The script's end of the protocol in Documentation/script-protocol.rst."""

import json
import queue
import threading
from typing import IO, Any, Optional

from .errors import BenchError
from .values import BYTES, Value, text_of

Message = dict[str, Any]


def members_for(value: Value) -> Message:
    return {"data" if isinstance(value, BYTES) else "value": text_of(value)}


def value_in(message: Message) -> Any:
    """JSON has no NaN, and does not tell 3.0 from 3."""
    value = message.get("value", message.get("data"))
    return float(value) if message.get("type", "").startswith("REAL") else value


class LinkClosed(BenchError):
    """The bench has ended, or has replaced the node."""


class HandlerTimeout(BaseException):
    """Like KeyboardInterrupt, it passes "except Exception"."""

    def __str__(self) -> str:
        return "the handler was here when its script_timeout ran out"


class Link:
    """Any thread may call. It is also the Access of a script's node."""

    def __init__(self, incoming: IO[bytes], outgoing: IO[bytes]) -> None:
        self.events: queue.SimpleQueue[Optional[Message]] = queue.SimpleQueue()
        """None stands for their end."""
        self.lock = threading.Lock()
        self.interrupts = False
        """The call that is under way is to end with HandlerTimeout."""
        self._replies: queue.SimpleQueue[Optional[Message]] = queue.SimpleQueue()
        self._outgoing = outgoing
        threading.Thread(target=self._read, args=(incoming,), daemon=True).start()

    def _read(self, incoming: IO[bytes]) -> None:
        with incoming:
            for line in incoming:
                if line.endswith(b"\n"):
                    message = json.loads(line)
                    (self.events if "event" in message else self._replies).put(message)
        self.events.put(None)
        self._replies.put(None)

    def _write(self, message: Message) -> None:
        try:
            self._outgoing.write(json.dumps(message).encode() + b"\n")
            self._outgoing.flush()
        except (OSError, ValueError):
            raise LinkClosed("the node has gone") from None

    def done(self, members: Message) -> None:
        with self.lock:
            self._write({"call": "done", **members})

    def call(self, name: str, **members: object) -> Message:
        __tracebackhide__ = True
        with self.lock:
            self._write({"call": name, **members})
            reply = self._replies.get()
        if reply is None:
            self._replies.put(None)
            raise LinkClosed("the node has gone")
        if self.interrupts and threading.current_thread() is threading.main_thread():
            self.interrupts = False
            raise HandlerTimeout
        if not reply["ok"]:
            raise BenchError(reply["error"])
        return reply

    def get(self, node: str, item: str) -> str:
        value = self.call("get", item=item)["value"]
        return f"{value:.9f}" if isinstance(value, float) else str(value)

    def set(self, node: str, item: str, text: str) -> None:
        self.call("set", item=item, value=text)

    def get_entry(self, node: str, item: str) -> Any:
        return value_in(self.call("get", item=item))

    def set_entry(self, node: str, item: str, value: Value) -> None:
        self.call("set", item=item, **members_for(value))

    def get_fault(self, owner: str, name: str) -> str:
        return str(self.call("fault", item=name)["value"])

    def set_fault(self, owner: str, name: str, rule: str) -> None:
        self.call("fault", item=name, value=rule)
