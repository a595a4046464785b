# SPDX-License-Identifier: GPL-2.0
"""The "bench" fixture, and what a failed test shows of its bench."""

import functools
import os
from collections.abc import Generator, Iterator
from pathlib import Path
from typing import Any

import pytest

from .bench import Bench
from .command import BenchError, vcanopen, vcanopen_json

LINES_SHOWN = 60
BENCH = pytest.StashKey[Bench]()
LAST_FILE = pytest.StashKey[Path]()


def pytest_addoption(parser: pytest.Parser) -> None:
    about = "the bench file for the 'bench' fixture"
    parser.addoption("--vcanopen-bench", metavar="FILE", help=about)
    parser.addini("vcanopen_bench", about, type="paths")


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line("markers", "vcanopen_bench(file): another bench file for this test")


def bench_file(request: pytest.FixtureRequest) -> Path:
    marker = request.node.get_closest_marker("vcanopen_bench")
    config = request.config
    if marker:
        return Path(request.path.parent, marker.args[0])
    if config.getoption("vcanopen_bench"):
        return Path(config.invocation_params.dir, config.getoption("vcanopen_bench"))
    for path in config.getini("vcanopen_bench") or [os.environ.get("VCANOPEN_BENCH")]:
        if path:
            return Path(path)
    pytest.fail("there is no bench: run pytest under 'vcanopen run', or give --vcanopen-bench",
                pytrace=False)


@functools.cache
def buses_in(path: Path, changed: int) -> list[str]:
    return [bus["name"] for bus in vcanopen_json("check", str(path)).get("buses", [])]


def leave_last_bench(config: pytest.Config, path: Path) -> None:
    """Its other buses and its link settings would stay. Only root could make a bus again."""
    last = config.stash.get(LAST_FILE, path)
    if not last.samefile(path) and os.geteuid() == 0:
        vcanopen("down", "--", str(last))
    config.stash[LAST_FILE] = path


@pytest.fixture
def bench(request: pytest.FixtureRequest) -> Iterator[Bench]:
    """The simulated devices, put back as their bench file has them."""
    path = bench_file(request).absolute()
    try:
        leave_last_bench(request.config, path)
        made = Bench(path, buses_in(path, path.stat().st_mtime_ns))
    except (BenchError, OSError) as error:
        raise pytest.fail.Exception(str(error), pytrace=False) from None
    request.node.stash[BENCH] = made
    yield made
    del request.node.stash[BENCH]
    made.close()


def last_lines(lines: list[str]) -> str:
    left_out = [f"({len(lines) - LINES_SHOWN} earlier ones)"] * (len(lines) > LINES_SHOWN)
    return "\n".join(left_out + lines[-LINES_SHOWN:])


@pytest.hookimpl(hookwrapper=True)  # type: ignore[misc]
def pytest_runtest_makereport(item: pytest.Item) -> Generator[None, Any, None]:
    report = (yield).get_result()
    if not report.failed or BENCH not in item.stash:
        return

    bench = item.stash[BENCH]
    report.sections.append(("CAN frames", last_lines(bench.frame_lines())))
    for bus in bench.buses.values():
        try:
            text = last_lines(bus.event_lines())
        except BenchError as error:
            text = str(error)
        report.sections.append((f"Events on {bus.name}", text))
