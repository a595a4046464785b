# SPDX-License-Identifier: GPL-2.0
"""A bench, its buses and their nodes."""

import shlex
from collections.abc import Iterable
from pathlib import Path
from typing import Any, Optional, Union

from .access import Status, access_to
from .command import BenchError, vcanopen, vcanopen_json
from .fault import Fault, Value, text_of
from .frames import Frame, Recorder
from .link import restore_link

Address = Union[int, tuple[int, int]]
Event = dict[str, Any]

EVENT_KINDS = ("sdo_write", "sdo_abort", "nmt", "lss", "signal", "emcy", "fault", "can_state",
               "step")


def value_of(text: str) -> Union[int, float, str, bytes]:
    if text.startswith('"'):
        return text[1:-1].encode().decode("unicode_escape").encode("latin-1")
    if not text.lstrip("-")[:1].isdigit():
        return text
    return float(text) if "." in text else int(text, 0)


def signal_text_of(value: Value) -> str:
    if isinstance(value, bytes):
        return '"' + "".join(f"\\x{byte:02x}" for byte in value) + '"'
    return text_of(value)


def item_of(address: Union[Address, str]) -> str:
    return text_of((address, 0) if isinstance(address, int) else address)


class Node:
    """It has its signals and attributes by name, and its entries as node[index, sub]."""

    _bus: "Bus"
    _name: str

    def __init__(self, bus: "Bus", name: str) -> None:
        vars(self).update(_bus=bus, _name=name)

    def __repr__(self) -> str:
        return f"<node {self._name} on {self._bus.name}>"

    def _command(self, verb: str, item: str) -> tuple[str, ...]:
        return "-i", self._bus.name, verb, self._name, item

    def __getattr__(self, item: str) -> Any:
        __tracebackhide__ = True
        if item.startswith("_"):
            raise AttributeError(item)
        try:
            # Such as "1017.0", whose text would not tell a string from a number.
            if "." in item:
                return self[item]
            text = self._bus.access.get(self._name, item)
        except BenchError as error:
            raise AttributeError(str(error)) from None
        return text if item == "model" else value_of(text)

    def __setattr__(self, item: str, value: Value) -> None:
        __tracebackhide__ = True
        self._bus.access.set(self._name, item, signal_text_of(value))

    def __getitem__(self, address: Union[Address, str]) -> Any:
        __tracebackhide__ = True
        return vcanopen_json(*self._command("get", item_of(address)))["value"]

    def __setitem__(self, address: Union[Address, str], value: Value) -> None:
        __tracebackhide__ = True
        vcanopen(*self._command("set", item_of(address)), "--", text_of(value))

    def fault(self, name: str, /, **keys: Value) -> Fault:
        __tracebackhide__ = True
        return Fault(self._bus.access, self._name, name, keys)

    def wait(self, item: Union[Address, str], value: Optional[Value] = None, *,
             not_: Optional[Value] = None, above: Optional[float] = None,
             below: Optional[float] = None, for_: Optional[str] = None,
             timeout: str = "10s") -> None:
        """Raises WaitTimeout, which is an AssertionError."""
        __tracebackhide__ = True
        given = {(): value, ("not",): not_, ("above",): above, ("below",): below}
        conditions = [(*words, text_of(what)) for words, what in given.items() if what is not None]
        if len(conditions) != 1:
            raise TypeError("wait() takes one of a value, not_, above and below")
        vcanopen(*self._command("wait", item_of(item)), "--timeout", str(timeout),
                 *(("--for", str(for_)) if for_ else ()), "--", *conditions[0])

    def events(self, kind: Optional[str] = None) -> list[Event]:
        return [event for event in self._bus.events(kind) if event["node"] == self._name]


class Bus:
    def __init__(self, status: Status) -> None:
        self.name: str = status["name"]
        self.access = access_to(self.name)
        self._since = str(status["up_event"])
        self._start = status

    def __getitem__(self, name: str) -> Node:
        if not self.access.has_node(name):
            raise KeyError(f"{self.name} has no node {name!r}")
        return Node(self, name)

    @property
    def load(self) -> float:
        return self.access.load()

    def fault(self, name: str, /, **keys: Value) -> Fault:
        __tracebackhide__ = True
        return Fault(self.access, "bus", name, keys)

    def pause(self) -> None:
        self.access.run("pause")

    def resume(self) -> None:
        self.access.run("resume")

    def events(self, kind: Optional[str] = None) -> list[Event]:
        """Those of this test. It raises rather than leave some out."""
        if kind not in (None, *EVENT_KINDS):
            raise ValueError(f"no event is of the kind {kind!r}; there are {EVENT_KINDS}")
        record = vcanopen_json("-i", self.name, "events", "--since", self._since)
        return [event for event in record["events"] if kind in (None, event["kind"])]

    def event_lines(self) -> list[str]:
        return vcanopen("-i", self.name, "events", "--since", self._since,
                        partial=True).splitlines()

    def clean_up(self, now: Status) -> None:
        """Ends the timeline, the faults and a pause, and undoes changes to the link."""
        if now["steps"]:
            self.access.run("cancel")
            now = self.access.status()
        for owner, status in [("bus", now), *((node["name"], node) for node in now["nodes"])]:
            for name in status["faults"]:
                self.access.set_fault(owner, name, "off")
        if now["paused"]:
            self.resume()
        restore_link(self._start, now)


def status_of(bus_names: Iterable[str]) -> dict[str, Status]:
    """Of those that are there. Asked for singly, since other buses may change meanwhile."""
    __tracebackhide__ = True
    return {access.bus: access.status() for access in map(access_to, bus_names) if access.exists()}


class Bench:
    """Making one puts all as its file has it."""

    def __init__(self, path: Path, bus_names: list[str]) -> None:
        __tracebackhide__ = True
        try:
            self._recorder = Recorder(bus_names)
        except OSError as error:
            raise BenchError(f"this kernel has no CAN ({error}); use 'pytest --vcanopen-run' or "
                             "'vcanopen run'") from None
        try:
            vcanopen("up", "--", str(path))
            statuses = status_of(bus_names)
            if len(statuses) != len(bus_names):
                raise BenchError(f"the buses of {path} have changed while it came up")
        except BaseException:
            self._recorder.close()
            raise
        self.buses = {name: Bus(status) for name, status in statuses.items()}
        self._recorder.begin_at({name: status["up_time"] for name, status in statuses.items()})

    @property
    def bus(self) -> Bus:
        """The file's first."""
        return next(iter(self.buses.values()))

    def __getitem__(self, name: str) -> Node:
        __tracebackhide__ = True
        found = [bus for bus in self.buses.values() if bus.access.has_node(name)]
        if len(found) > 1:
            raise KeyError(f"several buses have a node {name!r}; use bench.buses[BUS][{name!r}]")
        return (found[0] if found else self.bus)[name]

    def at(self, time: str, step: str) -> None:
        """Adds a line to the timeline. A time that starts with "+" counts from now."""
        __tracebackhide__ = True
        verb, *words = shlex.split(step) or [""]
        if verb not in ("set", "fault") or not words:
            raise ValueError(f"a step is a 'set' or a 'fault', not {step!r}")
        if "-i" not in words:
            words = ["-i", (self.bus if words[0] == "bus" else self[words[0]]._bus).name, *words]
        vcanopen(verb, "--at", time, *words)

    def frames(self, can_id: Optional[int] = None) -> list[Frame]:
        """Those of this test, from the boot-ups on. It raises rather than leave some out."""
        frames = self._recorder.frames()
        if self._recorder.lost:
            raise BenchError(f"{self._recorder.lost} frames were lost: too many, or too fast")
        return [frame for frame in frames if can_id in (None, frame.can_id)]

    def frame_lines(self) -> list[str]:
        return [f"({frame.time:.6f}) {frame.bus} {frame}" for frame in self._recorder.frames()]

    def missing_signals(self) -> list[str]:
        """A line for each follow of this test that has not found its signal."""
        return [line for bus in self.buses.values() for line in bus.access.missing_signals()]

    def close(self) -> None:
        self._recorder.close()
        for name, status in status_of(self.buses).items():
            self.buses[name].clean_up(status)
