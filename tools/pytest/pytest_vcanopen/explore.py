# SPDX-License-Identifier: GPL-2.0
"""--vcanopen-explore: "vcanopen explore" chooses the faults, and we run the test with each."""

import contextlib
import json
import os
import signal
import socket
import subprocess
import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple, cast

import pytest
from _pytest.runner import runtestprotocol
from vcanopen.command import TIMED_OUT, program
from vcanopen.errors import BenchWarning

from .review import allowed_in, file_name_of

FOLDER = "vcanopen-explore"
FAILED, CANNOT_EXPLORE = 1, 125


class Trial(NamedTuple):
    """One run, as the command asks for it. A timeout of 0 is none."""

    bench: str
    log: str
    events: str
    output: str
    timeout: float


TRIAL = pytest.StashKey[Trial]()
HAS_HUNG = pytest.StashKey[bool]()
RESULT = pytest.StashKey[tuple[int, str]]()


class TimeLimits:
    """One for each phase of a trial, so that none strikes in pytest's own work between them."""

    @pytest.hookimpl(hookwrapper=True)  # type: ignore[misc]
    def pytest_runtest_call(self, item: pytest.Item) -> Iterator[None]:
        def hang(*_: object) -> None:
            item.stash[HAS_HUNG] = True
            pytest.fail("the test hangs here")

        if TRIAL not in item.stash:
            yield
            return
        before = signal.signal(signal.SIGALRM, hang)
        signal.setitimer(signal.ITIMER_REAL, item.stash[TRIAL].timeout)
        yield
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, before)

    pytest_runtest_setup = pytest_runtest_teardown = pytest_runtest_call


def run_trial(item: pytest.Item, trial: Trial) -> int:
    """With its parent as the next item, only the test's own fixtures end."""
    item.stash[TRIAL], item.stash[HAS_HUNG] = trial, False
    try:
        reports = runtestprotocol(item, log=False, nextitem=cast(pytest.Item, item.parent))
    finally:
        del item.stash[TRIAL]
        item._report_sections.clear()
        # The next run of a method is to get a new instance of its class.
        if getattr(item, "cls", None):
            vars(item).pop("_instance", None)
            vars(item).update(_obj=None)
    failures = [report.longreprtext for report in reports if report.failed]
    Path(trial.output).write_text("\n".join(failures), errors="replace")
    return TIMED_OUT if item.stash[HAS_HUNG] else FAILED if failures else 0


def command_for(item: pytest.Item, bench: Path, caller: int) -> list[str]:
    """It ends with the command that repeats a failure."""
    option = item.config.getoption
    folder = f"{FOLDER}/{file_name_of(item)}"
    faults, seed = option("vcanopen_faults"), os.environ.get("VCANOPEN_SEED")
    return [program(), "explore", f"--caller={caller}", f"--runs={option('vcanopen_explore')}",
            f"--bench={bench}", "-o", folder, *[f"--faults={faults}"] * bool(faults),
            *(f"--allow={rule}" for rule in allowed_in(item)), *[f"--seed={seed}"] * bool(seed),
            "--", *["env", f"VCANOPEN_SEED={seed}"] * bool(seed), "pytest",
            *[f"--vcanopen-run={option('vcanopen_run')}"] * bool(option("vcanopen_run")),
            *["--vcanopen-lint"] * option("vcanopen_lint"),
            *(f"--vcanopen-allow={rule}" for rule in option("vcanopen_allow")),
            f"--vcanopen-replay={folder}/failing.ini",
            item.config.cwd_relative_nodeid(item.nodeid)]


def explore(item: pytest.Item, bench: Path) -> None:
    home = item.config.invocation_params.dir
    ours, theirs = socket.socketpair()
    (home / FOLDER).mkdir(exist_ok=True)
    with tempfile.TemporaryFile("w+", encoding="utf-8", errors="replace") as output:
        with theirs:
            process = subprocess.Popen(command_for(item, bench, theirs.fileno()), cwd=home,
                                       pass_fds=[theirs.fileno()], stdin=subprocess.DEVNULL,
                                       stdout=output, stderr=output)
        with process, ours, ours.makefile(encoding="utf-8") as requests:
            for line in requests:
                ours.send(bytes([run_trial(item, Trial(**json.loads(line)))]))
        output.seek(0)
        item.stash[RESULT] = process.returncode, output.read().strip()


def conclude(item: pytest.Item) -> None:
    """Once the test has passed in its ordinary run."""
    status, text = item.stash.get(RESULT, (0, ""))
    if status == CANNOT_EXPLORE:
        warnings.warn(f"the test is not explored: {text}", BenchWarning)
    elif status:
        pytest.fail(text, pytrace=False)


def tidy_up(config: pytest.Config) -> None:
    """It stays if it has a failure."""
    if config.getoption("vcanopen_explore"):
        with contextlib.suppress(OSError):
            (config.invocation_params.dir / FOLDER).rmdir()


def has_own_report(item: pytest.Item) -> bool:
    """The frames of the ordinary run would say nothing of a failure under faults."""
    return TRIAL in item.stash or item.stash.get(RESULT, (0, ""))[0] == FAILED
