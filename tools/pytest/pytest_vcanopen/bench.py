# SPDX-License-Identifier: GPL-2.0
"""A bench, its buses and their nodes."""

import shlex
import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import Optional, Union

import vcanopen.node
from vcanopen.command import events_since, vcanopen as run_command
from vcanopen.errors import BenchError
from vcanopen.fault import Fault
from vcanopen.node import Event, time_text_of
from vcanopen.values import Access, Value

from .access import Status, access_to
from .frames import Frame, Recorder
from .link import restore_link
from .script import TestScript


class Node(vcanopen.node.Node):
    """Its first handler starts a script, which lasts as long as the test."""

    _bus: "Bus"

    def __init__(self, bus: "Bus", name: str) -> None:
        super().__init__(bus.name, name, lambda: bus.script_of(name).handlers)
        vars(self).update(_bus=bus)

    def _access(self) -> Access:
        """A handler has no time to start commands."""
        script = self._bus.scripts.get(self._name)
        if script and script.is_caller():
            return script.handlers.link
        return self._bus.access

    def events(self, kind: Optional[str] = None) -> list[Event]:
        return [event for event in self._bus.events(kind) if event["node"] == self._name]


class Bus:
    def __init__(self, status: Status) -> None:
        self.name: str = status["name"]
        self.access = access_to(self.name)
        self.scripts: dict[str, TestScript] = {}
        self._since: int = status["up_event"]
        self._start = status

    def __getitem__(self, name: str) -> Node:
        if not self.access.has_node(name):
            raise KeyError(f"{self.name} has no node {name!r}")
        return Node(self, name)

    def script_of(self, node: str) -> TestScript:
        __tracebackhide__ = True
        if node not in self.scripts:
            self.scripts[node] = TestScript(self.name, node)
        return self.scripts[node]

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
        return events_since(self.name, self._since, kind)

    def event_lines(self) -> list[str]:
        return run_command("-i", self.name, "events", "--since", str(self._since),
                           partial=True).splitlines()

    def event_document(self) -> str:
        """It says itself if some are lost."""
        return run_command("-i", self.name, "events", "--since", str(self._since), "--json",
                           partial=True).splitlines(keepends=True)[-1]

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
        self.path = path
        try:
            self._recorder = Recorder(bus_names)
        except OSError as error:
            raise BenchError(f"this kernel has no CAN ({error}); use 'pytest --vcanopen-run' or "
                             "'vcanopen run'") from None
        self._output = tempfile.TemporaryFile("a+", encoding="utf-8", errors="replace")
        try:
            run_command("up", "--", str(path), errors=self._output)
            statuses = status_of(bus_names)
            if len(statuses) != len(bus_names):
                raise BenchError(f"the buses of {path} have changed while it came up")
        except BaseException:
            self._recorder.close()
            self._output.close()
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

    def at(self, time: Union[str, float], step: str) -> None:
        """Adds a line to the timeline. A time that starts with "+" counts from now."""
        __tracebackhide__ = True
        verb, *words = shlex.split(step) or [""]
        if verb not in ("set", "fault") or not words:
            raise ValueError(f"a step is a 'set' or a 'fault', not {step!r}")
        if "-i" not in words:
            words = ["-i", (self.bus if words[0] == "bus" else self[words[0]]._bus).name, *words]
        run_command(verb, "--at", time_text_of(time), *words)

    def frames(self, can_id: Optional[int] = None) -> list[Frame]:
        """Those of this test, from the boot-ups on. It raises rather than leave some out."""
        frames = self._recorder.frames()
        if self._recorder.lost:
            raise BenchError(f"{self._recorder.lost} frames were lost: too many, or too fast")
        return [frame for frame in frames if can_id in (None, frame.can_id)]

    def frame_lines(self) -> list[str]:
        return [f"({frame.time:.6f}) {frame.bus} {frame}" for frame in self._recorder.frames()]

    def decoded_lines(self) -> list[str]:
        """The frames as "vcanopen decode" tells them."""
        with tempfile.NamedTemporaryFile("w", suffix=".log") as log:
            print(*self.frame_lines(), sep="\n", file=log, flush=True)
            return run_command("decode", "--bench", str(self.path), log.name).splitlines()

    def save(self, log: Path, events: Path) -> None:
        """As the options --log and --events of "vcanopen run" do."""
        log.write_text("".join(f"{line}\n" for line in self.frame_lines()))
        events.write_text("".join(bus.event_document() for bus in self.buses.values()
                                  if bus.access.exists()), encoding="utf-8")

    def missing_signals(self) -> list[str]:
        """A line for each follow of this test that has not found its signal."""
        return [line for bus in self.buses.values() for line in bus.access.missing_signals()]

    def script_output(self) -> list[str]:
        """What the scripts of the bench file have printed."""
        self._output.seek(0)
        return [line.rstrip() for line in self._output if not line.startswith("vcanopen: warning")]

    def close(self) -> None:
        self._recorder.close()
        self._output.close()
        for bus in self.buses.values():
            for script in bus.scripts.values():
                script.close()
        for name, status in status_of(self.buses).items():
            self.buses[name].clean_up(status)
