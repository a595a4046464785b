# SPDX-License-Identifier: GPL-2.0
"""--vcanopen-lint and --vcanopen-report: what "lint" and "report" make of one test."""

import re
import tempfile
import zlib
from pathlib import Path

import pytest
from vcanopen.command import vcanopen

from .bench import Bench

NAME_MAX = 150


def file_name_of(item: pytest.Item) -> str:
    """Where something of the test's name is lost, a checksum keeps it apart from others."""
    name = item.nodeid.replace("/", ".").replace("::", "-")
    safe = re.sub(r"[^\w.,=\[\]-]", "_", name, flags=re.ASCII)[-NAME_MAX:]
    return name if safe == name else f"{safe}-{zlib.crc32(item.nodeid.encode()):08x}"


def allowed_in(item: pytest.Item) -> list[str]:
    return [*item.config.getoption("vcanopen_allow"),
            *(rule for mark in item.iter_markers("vcanopen_allow") for rule in mark.args)]


def review(item: pytest.Item, bench: Bench, *words: str) -> str:
    with tempfile.TemporaryDirectory() as folder:
        log, events = Path(folder, "frames.log"), Path(folder, "events.json")
        bench.save(log, events)
        return vcanopen(*words, str(log), f"--bench={bench.path}", f"--events={events}",
                        *(f"--allow={rule}" for rule in allowed_in(item)), partial=True)


def lint(item: pytest.Item, bench: Bench) -> str:
    """The findings. With frames missing there would be false ones, so it raises then."""
    return review(item, bench, "lint") if bench.frames() else ""


def report(item: pytest.Item, bench: Bench, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    if bench.frame_lines():
        review(item, bench, "report", "-o", str(folder / f"{file_name_of(item)}.html"))
