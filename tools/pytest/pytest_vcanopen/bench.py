# SPDX-License-Identifier: GPL-2.0
"""A bench, its buses and their nodes, over sysfs and the command."""

from pathlib import Path
from typing import Any, Optional, Union

from .command import BenchError, vcanopen, vcanopen_json, write
from .fault import Fault, Value, text_of
from .frames import Frame, Recorder

Address = Union[int, tuple[int, int]]
Event = dict[str, Any]

EVENT_KINDS = ("sdo_write", "sdo_abort", "nmt", "lss", "signal", "emcy", "fault", "can_state")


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
    """Its signals and sysfs files are attributes, and its entries are node[index, sub]."""

    _bus: "Bus"
    _name: str
    _folder: Path

    def __init__(self, bus: "Bus", name: str) -> None:
        vars(self).update(_bus=bus, _name=name, _folder=bus.folder / "nodes" / name)

    def __repr__(self) -> str:
        return f"<node {self._name} on {self._bus.name}>"

    def _command(self, verb: str, item: str) -> tuple[str, ...]:
        return "-i", self._bus.name, verb, self._name, item

    def _path(self, item: str) -> Path:
        attribute = self._folder / item
        return attribute if attribute.is_file() else self._folder / "signals" / item

    def __getattr__(self, item: str) -> Any:
        __tracebackhide__ = True
        if item.startswith("_"):
            raise AttributeError(item)
        try:
            text = self._path(item).read_text().strip()
        except OSError:
            try:
                return self[item]
            except BenchError as error:
                raise AttributeError(str(error)) from None
        return text if item == "model" else value_of(text)

    def __setattr__(self, item: str, value: Value) -> None:
        __tracebackhide__ = True
        write(self._path(item), signal_text_of(value), *self._command("set", item))

    def __getitem__(self, address: Union[Address, str]) -> Any:
        __tracebackhide__ = True
        return vcanopen_json(*self._command("get", item_of(address)))["value"]

    def __setitem__(self, address: Union[Address, str], value: Value) -> None:
        __tracebackhide__ = True
        vcanopen(*self._command("set", item_of(address)), "--", text_of(value))

    def fault(self, name: str, /, **keys: Value) -> Fault:
        __tracebackhide__ = True
        return Fault(self._folder, self._bus.name, self._name, name, keys)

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
    def __init__(self, name: str) -> None:
        self.name = name
        self.folder = Path("/sys/class/net", name, "vcanopen")
        self._since = "0"
        if self.folder.exists():
            self._since = str(vcanopen_json("-i", name, "events", "bus")["last"])

    def __getitem__(self, name: str) -> Node:
        if not (self.folder / "nodes" / name).exists():
            raise KeyError(f"{self.name} has no node {name!r}")
        return Node(self, name)

    @property
    def load(self) -> float:
        return float((self.folder / "load").read_text())

    def fault(self, name: str, /, **keys: Value) -> Fault:
        __tracebackhide__ = True
        return Fault(self.folder, self.name, "bus", name, keys)

    def events(self, kind: Optional[str] = None) -> list[Event]:
        """Those of this test. It raises rather than leave some out."""
        if kind not in (None, *EVENT_KINDS):
            raise ValueError(f"no event is of the kind {kind!r}; there are {EVENT_KINDS}")
        record = vcanopen_json("-i", self.name, "events", "--since", self._since)
        if record["lost"]:
            raise BenchError(f"{self.name} has lost {record['lost']} of this test's events")
        return [event for event in record["events"] if kind in (None, event["kind"])]

    def event_lines(self) -> list[str]:
        return vcanopen("-i", self.name, "events", "--since", self._since).splitlines()


class Bench:
    """Making one puts all as its file has it."""

    def __init__(self, path: Path, bus_names: list[str]) -> None:
        __tracebackhide__ = True
        self.buses = {name: Bus(name) for name in bus_names}
        try:
            self._recorder = Recorder(bus_names)
        except OSError as error:
            raise BenchError(f"this kernel has no CAN ({error}); use 'vcanopen run'") from None
        try:
            vcanopen("up", "--", str(path))
        except BenchError:
            self.close()
            raise

    @property
    def bus(self) -> Bus:
        """The file's first."""
        return next(iter(self.buses.values()))

    def __getitem__(self, name: str) -> Node:
        __tracebackhide__ = True
        found = [bus for bus in self.buses.values() if (bus.folder / "nodes" / name).exists()]
        if len(found) > 1:
            raise KeyError(f"several buses have a node {name!r}; use bench.buses[BUS][{name!r}]")
        return (found[0] if found else self.bus)[name]

    def frames(self, can_id: Optional[int] = None) -> list[Frame]:
        """Those of this test, from the boot-ups on. It raises rather than leave some out."""
        frames = self._recorder.frames()
        if self._recorder.lost:
            raise BenchError(f"{self._recorder.lost} frames were lost: too many, or too fast")
        return [frame for frame in frames if can_id in (None, frame.can_id)]

    def frame_lines(self) -> list[str]:
        return [f"({frame.time:.6f}) {frame.bus} {frame}" for frame in self._recorder.frames()]

    def close(self) -> None:
        self._recorder.close()
