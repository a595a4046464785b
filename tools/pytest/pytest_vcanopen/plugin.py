# SPDX-License-Identifier: GPL-2.0
"""The "bench" fixture, and what a failed test shows of its bench."""

import contextlib
import functools
import os
import socket
from collections.abc import Callable, Generator, Iterator
from pathlib import Path
from typing import Any, Optional

import pytest
from vcanopen.command import vcanopen, vcanopen_json
from vcanopen.errors import BenchError

from . import explore, review
from .access import server
from .bench import Bench, Bus
from .lock import lock_all
from .restart import ENGINES, restart_under

LINES_SHOWN = 60
BENCH = pytest.StashKey[Bench]()
PAUSED = pytest.StashKey[list[Bus]]()
LAST_FILE = pytest.StashKey[Path]()


def pytest_addoption(parser: pytest.Parser) -> None:
    about = "the bench file for the 'bench' fixture"
    parser.addoption("--vcanopen-bench", metavar="FILE", help=about)
    parser.addini("vcanopen_bench", about, type="paths")
    # Each is an option of its own, since an optional value would swallow a path that follows.
    parser.addoption("--vcanopen-run", action="store_const", const=ENGINES[0],
                     help="start again under 'vcanopen run --engine native'")
    for engine in ENGINES:
        parser.addoption(f"--vcanopen-run={engine}", action="store_const", const=engine,
                         dest="vcanopen_run", help=f"the same, with the engine {engine}")
    parser.addoption("--vcanopen-lint", action="store_true",
                     help="fail a test if 'vcanopen lint' finds a mistake of the master")
    parser.addoption("--vcanopen-allow", metavar="RULE", action="append", default=[],
                     help="turn this rule of lint off")
    parser.addoption("--vcanopen-report", metavar="DIR", help="write a page for each test there")
    parser.addoption("--vcanopen-explore", metavar="N", type=int,
                     help="also run each test N times under faults")
    parser.addoption("--vcanopen-faults", metavar="NAME,...", help="those to explore with")
    parser.addoption("--vcanopen-replay", metavar="FILE",
                     help="a bench file that outranks all others, such as a failing.ini")


def configured_bench(config: pytest.Config, option: Optional[str]) -> Optional[Path]:
    if option:
        return Path(config.invocation_params.dir, option)
    return next(map(Path, config.getini("vcanopen_bench")), None)


@pytest.hookimpl(hookwrapper=True, tryfirst=True)  # type: ignore[misc]
def pytest_load_initial_conftests(early_config: pytest.Config) -> Generator[None, None, None]:
    """Before pytest takes the standard streams, and before a conftest.py looks for CAN."""
    options = early_config.known_args_namespace
    if options.vcanopen_run and "VCANOPEN_NAME" not in os.environ:
        restart_under(options.vcanopen_run, configured_bench(early_config, options.vcanopen_bench),
                      early_config.invocation_params)
    yield


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line("markers", "vcanopen_bench(file): another bench file for this test")
    config.addinivalue_line("markers", "vcanopen_allow(*rules): those of lint to turn off")
    if config.getoption("vcanopen_explore"):
        config.pluginmanager.register(explore.TimeLimits())


def pytest_unconfigure(config: pytest.Config) -> None:
    explore.tidy_up(config)


def find_bench_file(item: pytest.Item) -> Optional[Path]:
    marker = item.get_closest_marker("vcanopen_bench")
    config = item.config
    if config.getoption("vcanopen_replay"):
        return configured_bench(config, config.getoption("vcanopen_replay"))
    if marker:
        return Path(item.path.parent, marker.args[0])
    path = (configured_bench(config, config.getoption("vcanopen_bench"))
            or os.environ.get("VCANOPEN_BENCH"))
    return Path(path) if path else None


def bench_file(item: pytest.Item) -> Path:
    path = find_bench_file(item)
    if not path:
        pytest.fail("there is no bench: give --vcanopen-run or --vcanopen-bench, or run pytest "
                    "under 'vcanopen run'", pytrace=False)
    return Path(path or "")


@functools.cache
def cached_buses_in(path: Path, *circumstances: object) -> list[str]:
    return [bus["name"] for bus in vcanopen_json("check", str(path)).get("buses", [])]


def buses_in(path: Path) -> list[str]:
    """The name of a bus that has none in the file depends on the host's other interfaces."""
    return cached_buses_in(path, path.stat().st_mtime_ns, *socket.if_nameindex())


def leave_last_bench(config: pytest.Config, path: Path) -> None:
    """Its other buses and its link settings would stay. Only root could make a bus again."""
    last = config.stash.get(LAST_FILE, path)
    config.stash[LAST_FILE] = path
    if last.exists() and not last.samefile(path) and (server() or os.geteuid() == 0):
        with lock_all(buses_in(last)):
            vcanopen("down", "--", str(last))


@pytest.fixture
def bench(request: pytest.FixtureRequest) -> Iterator[Bench]:
    """The simulated devices, put back as their bench file has them."""
    path = bench_file(request.node).absolute()
    trial = request.node.stash.get(explore.TRIAL, None)
    reports = request.config.getoption("vcanopen_report")
    with contextlib.ExitStack() as turn:
        try:
            leave_last_bench(request.config, path)
            names = buses_in(path)
            turn.enter_context(lock_all(names))
            made = Bench(Path(trial.bench) if trial else path, names)
        except (BenchError, OSError) as error:
            raise pytest.fail.Exception(str(error), pytrace=False) from None
        request.node.stash[BENCH] = request.config.stash[BENCH] = made
        yield made
        del request.node.stash[BENCH], request.config.stash[BENCH]
        with contextlib.closing(made):
            if trial:
                made.save(Path(trial.log), Path(trial.events))
            elif reports:
                review.report(request.node, made, request.config.invocation_params.dir / reports)


@pytest.hookimpl(hookwrapper=True, tryfirst=True)  # type: ignore[misc]
def pytest_runtest_protocol(item: pytest.Item) -> Generator[None, None, None]:
    """Outside all other plugins, so that a time limit of theirs is for the ordinary run alone."""
    if item.config.getoption("vcanopen_explore") and "bench" in getattr(item, "fixturenames", ()):
        path = find_bench_file(item)
        if path:
            explore.explore(item, path.absolute())
    yield


@pytest.hookimpl(trylast=True)  # type: ignore[misc]
def pytest_runtest_call(item: pytest.Item) -> None:
    """It comes after the test, and only if that has passed."""
    if BENCH not in item.stash:
        return
    mistakes = "\n".join(item.stash[BENCH].missing_signals())
    if not mistakes and item.config.getoption("vcanopen_lint"):
        mistakes = review.lint(item, item.stash[BENCH])
    if mistakes:
        pytest.fail(mistakes, pytrace=False)
    explore.conclude(item)


def pytest_enter_pdb(config: pytest.Config) -> None:
    """No node is to time out while the master stands still. The test's own pause stays."""
    buses = config.stash[BENCH].buses.values() if BENCH in config.stash else []
    for bus in buses:
        if bus.access.exists() and not bus.access.status()["paused"]:
            bus.pause()
            config.stash[PAUSED] = [*config.stash.get(PAUSED, ()), bus]


def pytest_leave_pdb(config: pytest.Config) -> None:
    while config.stash.get(PAUSED, []):
        bus = config.stash[PAUSED].pop()
        if bus.access.exists():
            bus.resume()


def last_lines(lines: list[str]) -> str:
    left_out = [f"({len(lines) - LINES_SHOWN} earlier ones)"] * (len(lines) > LINES_SHOWN)
    return "\n".join(left_out + lines[-LINES_SHOWN:])


def last_lines_or_error(get_lines: Callable[[], list[str]]) -> str:
    try:
        return last_lines(get_lines())
    except BenchError as error:
        return str(error)


@pytest.hookimpl(hookwrapper=True)  # type: ignore[misc]
def pytest_runtest_makereport(item: pytest.Item) -> Generator[None, Any, None]:
    report = (yield).get_result()
    if not report.failed or BENCH not in item.stash or explore.has_own_report(item):
        return

    bench = item.stash[BENCH]
    if bench.missing_signals():
        report.sections.append(("Missing signals", "\n".join(bench.missing_signals())))
    if bench.script_output():
        report.sections.append(("Output of scripts", last_lines(bench.script_output())))
    report.sections.append(("CAN frames", last_lines(bench.frame_lines())))
    report.sections.append(("CANopen traffic", last_lines_or_error(bench.decoded_lines)))
    for bus in bench.buses.values():
        report.sections.append((f"Events on {bus.name}", last_lines_or_error(bus.event_lines)))
