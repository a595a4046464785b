# SPDX-License-Identifier: GPL-2.0
"""Reads and writes the items of one bus: with the command, or through sysfs where that has them."""

import os
from pathlib import Path
from typing import Any

from vcanopen.command import vcanopen, vcanopen_json
from vcanopen.errors import BenchError
from vcanopen.values import Value, text_of

Status = dict[str, Any]
"""A bus, as "vcanopen status --json" has it."""


def server() -> str:
    """The address of the native run or the "serve" that has the buses; empty for the module."""
    return os.environ.get("VCANOPEN_SOCKET", "")


class CommandAccess:
    def __init__(self, bus: str) -> None:
        self.bus = bus

    def run(self, *words: str) -> str:
        __tracebackhide__ = True
        return vcanopen("-i", self.bus, *words)

    def status(self) -> Status:
        __tracebackhide__ = True
        status: Status = vcanopen_json("-i", self.bus, "status")["buses"][0]
        return status

    def exists(self) -> bool:
        return self.bus in [bus["name"] for bus in vcanopen_json("status")["buses"]]

    def has_node(self, node: str) -> bool:
        try:
            return bool(self.run("get", "--", node, "model"))
        except BenchError:
            return False

    def load(self) -> float:
        return float(self.status()["load"])

    def missing_signals(self) -> list[str]:
        return list(self.status()["missing_signals"]) if self.exists() else []

    def get(self, node: str, item: str) -> str:
        __tracebackhide__ = True
        return self.run("get", node, item).strip()

    def set(self, node: str, item: str, text: str) -> None:
        __tracebackhide__ = True
        self.run("set", node, item, "--", text)

    def get_entry(self, node: str, item: str) -> Any:
        __tracebackhide__ = True
        return vcanopen_json("-i", self.bus, "get", node, item)["value"]

    def set_entry(self, node: str, item: str, value: Value) -> None:
        __tracebackhide__ = True
        self.run("set", node, item, "--", text_of(value))

    def get_fault(self, owner: str, name: str) -> str:
        return self.run("fault", owner, name)

    def set_fault(self, owner: str, name: str, rule: str) -> None:
        __tracebackhide__ = True
        self.run("fault", owner, name, "--", rule)


def write(path: Path, text: str) -> bool:
    try:
        with open(path, "r+b", buffering=0) as file:
            return bool(text) and file.write(text.encode()) == len(text)
    except OSError:
        return False


class SysfsAccess(CommandAccess):
    """A guest is slow to start a command. If a file fails, the command does it or says why not."""

    def __init__(self, bus: str) -> None:
        super().__init__(bus)
        self._folder = Path("/sys/class/net", bus, "vcanopen")

    def _item_path(self, node: str, item: str) -> Path:
        folder = self._folder / "nodes" / node
        return folder / item if (folder / item).is_file() else folder / "signals" / item

    def _fault_path(self, owner: str, name: str) -> Path:
        folder = self._folder if owner == "bus" else self._folder / "nodes" / owner
        return folder / "faults" / name

    def exists(self) -> bool:
        return self._folder.exists()

    def has_node(self, node: str) -> bool:
        return (self._folder / "nodes" / node).exists()

    def load(self) -> float:
        return float((self._folder / "load").read_text())

    def missing_signals(self) -> list[str]:
        return (self._folder / "missing_signals").read_text().splitlines() if self.exists() else []

    def get(self, node: str, item: str) -> str:
        __tracebackhide__ = True
        try:
            return self._item_path(node, item).read_text().strip()
        except OSError:
            return super().get(node, item)

    def set(self, node: str, item: str, text: str) -> None:
        __tracebackhide__ = True
        if not write(self._item_path(node, item), text):
            super().set(node, item, text)

    def get_fault(self, owner: str, name: str) -> str:
        return self._fault_path(owner, name).read_text()

    def set_fault(self, owner: str, name: str, rule: str) -> None:
        __tracebackhide__ = True
        if not write(self._fault_path(owner, name), rule):
            super().set_fault(owner, name, rule)


def access_to(bus: str) -> CommandAccess:
    """Beside a server, sysfs may have a bus of the same name that is the module's."""
    return CommandAccess(bus) if server() else SysfsAccess(bus)
