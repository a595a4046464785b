# SPDX-License-Identifier: GPL-2.0
"""A node, as a script and a test see it."""

from collections.abc import Callable
from typing import Any, Optional, TypeVar, Union, overload

from .errors import BenchError
from .fault import Fault
from .handlers import Handler, Handlers, call_with, checked
from .link import LinkClosed
from .values import Access, Address, Value, item_of, signal_text_of, text_of, value_of

H = TypeVar("H", bound=Handler)
Event = dict[str, Any]

NMT_STATES = ("off", "unconfigured", "initialising", "pre-operational", "operational", "stopped")


def time_text_of(time: Union[str, float]) -> str:
    """A number is in seconds."""
    return time if isinstance(time, str) else f"{time:.9f}s"


def entry_of(address: Union[Address, str], sub: Optional[int]) -> str:
    """In the one spelling that events have."""
    if callable(address):
        raise TypeError("the decorator needs an entry, as in @node.on_write(0x2100)")
    if isinstance(address, str):
        index, dot, rest = address.partition(".")
        address = int(index, 16), int(rest, 16) if dot else 0
    return item_of((address, sub or 0) if isinstance(address, int) else address)


class Timer:
    """What after() and every() return."""

    def __init__(self, handlers: Handlers, time: Union[str, float], repeats: bool,
                 handler: Handler) -> None:
        __tracebackhide__ = True
        self._handlers = handlers
        self._id = handlers.start_timer(time_text_of(time), handler, repeats)

    def cancel(self) -> None:
        self._handlers.cancel_timer(self._id)


class Node:
    """It has its signals and attributes by name, and its entries as node[index, sub]."""

    _bus_name: str
    _name: str
    _get_handlers: Callable[[], Handlers]

    def __init__(self, bus_name: str, name: str, get_handlers: Callable[[], Handlers]) -> None:
        vars(self).update(_bus_name=bus_name, _name=name, _get_handlers=get_handlers)

    def __repr__(self) -> str:
        return f"<node {self._name} on {self._bus_name}>"

    def _access(self) -> Access:
        return self._get_handlers().link

    def __getattr__(self, item: str) -> Any:
        __tracebackhide__ = True
        if item.startswith("_"):
            raise AttributeError(item)
        try:
            # Such as "1017.0", whose text would not tell a string from a number.
            if "." in item:
                return self[item]
            text = self._access().get(self._name, item)
        except LinkClosed:
            raise
        except BenchError as error:
            raise AttributeError(str(error)) from None
        return text if item == "model" else value_of(text)

    def __setattr__(self, item: str, value: Value) -> None:
        __tracebackhide__ = True
        self._access().set(self._name, item, signal_text_of(value))

    def __getitem__(self, address: Union[Address, str]) -> Any:
        __tracebackhide__ = True
        return self._access().get_entry(self._name, item_of(address))

    def __setitem__(self, address: Union[Address, str], value: Value) -> None:
        __tracebackhide__ = True
        self._access().set_entry(self._name, item_of(address), value)

    def set(self, item: Union[Address, str], value: Value) -> None:
        """An entry or a signal, where an assignment cannot stand, as in a lambda."""
        __tracebackhide__ = True
        if isinstance(item, str) and "." not in item:
            setattr(self, item, value)
        else:
            self[item] = value

    def fault(self, name: str, /, **keys: Value) -> Fault:
        __tracebackhide__ = True
        return Fault(self._access(), self._name, name, keys)

    def emcy(self, code: int, register: int = 0, data: bytes = b"") -> None:
        """Raises an error in the place of the last. The code 0 ends it."""
        __tracebackhide__ = True
        self._get_handlers().link.call("emcy", code=code, register=register, data=bytes(data).hex())

    def _decorator(self, event: str, item: Optional[str]) -> Callable[[H], H]:
        def add(handler: H) -> H:
            __tracebackhide__ = True
            self._get_handlers().add(event, item, handler)
            return handler
        return add

    def on_write(self, address: Union[Address, str], sub: Optional[int] = None) -> Callable[[H], H]:
        return self._decorator("write", entry_of(address, sub))

    def on_read(self, address: Union[Address, str], sub: Optional[int] = None) -> Callable[[H], H]:
        return self._decorator("read", entry_of(address, sub))

    def on_signal(self, name: str) -> Callable[[H], H]:
        if not isinstance(name, str):
            raise TypeError('the decorator needs a name, as in @node.on_signal("load1")')
        return self._decorator("signal", name)

    @overload
    def on_sync(self, handler: H) -> H: ...
    @overload
    def on_sync(self) -> Callable[[H], H]: ...

    def on_sync(self, handler: Optional[Handler] = None) -> Any:
        add: Callable[[Any], Any] = self._decorator("sync", None)
        return add(handler) if handler else add

    @overload
    def on_nmt(self, state: H) -> H: ...
    @overload
    def on_nmt(self, state: Optional[str] = None) -> Callable[[H], H]: ...

    def on_nmt(self, state: Union[str, Handler, None] = None) -> Any:
        """For each change, or only for those to one state."""
        if isinstance(state, str) and state not in NMT_STATES:
            raise ValueError(f"there is no NMT state {state!r}; there are {NMT_STATES}")

        def add(handler: Any) -> Any:
            def changed(change: tuple[str, bool]) -> None:
                if state == change[0] or not isinstance(state, str):
                    call_with(handler, change[0])
            checked(handler)
            self._get_handlers().add("nmt", None, changed)
            return handler
        return add(state) if callable(state) else add

    def on_reset(self, handler: H) -> H:
        """For power-on and reset node, but not for a reset of communication."""
        def changed(change: tuple[str, bool]) -> None:
            if change[1]:
                call_with(handler)
        checked(handler)
        self._get_handlers().add("nmt", None, changed)
        return handler

    def _timer(self, time: Union[str, float], repeats: bool, handler: Any) -> Any:
        """With no handler it gives a decorator, which leaves the timer in the function's name."""
        __tracebackhide__ = True
        if handler is ...:
            return lambda function: self._timer(time, repeats, function)
        return Timer(self._get_handlers(), time, repeats, handler)

    @overload
    def after(self, time: Union[str, float], handler: Handler) -> Timer: ...
    @overload
    def after(self, time: Union[str, float]) -> Callable[[Handler], Timer]: ...

    def after(self, time: Union[str, float], handler: Any = ...) -> Any:
        __tracebackhide__ = True
        return self._timer(time, False, handler)

    @overload
    def every(self, period: Union[str, float], handler: Handler) -> Timer: ...
    @overload
    def every(self, period: Union[str, float]) -> Callable[[Handler], Timer]: ...

    def every(self, period: Union[str, float], handler: Any = ...) -> Any:
        __tracebackhide__ = True
        return self._timer(period, True, handler)

    def wait(self, item: Union[Address, str], value: Optional[Value] = None, *,
             not_: Optional[Value] = None, above: Optional[float] = None,
             below: Optional[float] = None, for_: Optional[str] = None,
             timeout: str = "10s") -> None:
        """Raises WaitTimeout, which is an AssertionError."""
        __tracebackhide__ = True
        # Here, since few scripts need it and it is slow to load in a guest.
        from .command import vcanopen

        given = {(): value, ("not",): not_, ("above",): above, ("below",): below}
        conditions = [(*words, text_of(what)) for words, what in given.items() if what is not None]
        if len(conditions) != 1:
            raise TypeError("wait() takes one of a value, not_, above and below")
        vcanopen("-i", self._bus_name, "wait", self._name, item_of(item), "--timeout", str(timeout),
                 *(("--for", str(for_)) if for_ else ()), "--", *conditions[0])

    def events(self, kind: Optional[str] = None) -> list[Event]:
        """Those since the last "up". It raises rather than leave some out."""
        from .command import events_since, vcanopen_json

        since = vcanopen_json("-i", self._bus_name, "status")["buses"][0]["up_event"]
        return [event for event in events_since(self._bus_name, since, kind)
                if event["node"] == self._name]
