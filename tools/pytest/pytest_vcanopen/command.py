# SPDX-License-Identifier: GPL-2.0
"""Calls the vcanopen command, and turns its failures into exceptions."""

import json
import subprocess
from pathlib import Path
from typing import Any

TIMED_OUT = 124


class BenchError(Exception):
    """The bench refused something. The message is the command's."""


class WaitTimeout(AssertionError):
    """A condition did not come to hold in time."""


def vcanopen(*words: str) -> str:
    __tracebackhide__ = True
    try:
        done = subprocess.run(["vcanopen", *words], stdin=subprocess.DEVNULL, capture_output=True,
                              encoding="utf-8", errors="replace")
    except FileNotFoundError:
        raise BenchError("vcanopen is not on the PATH") from None
    if done.returncode:
        raise (WaitTimeout if done.returncode == TIMED_OUT else BenchError)(done.stderr.strip())
    return done.stdout


def vcanopen_json(*words: str) -> Any:
    __tracebackhide__ = True
    return json.loads(vcanopen(*words, "--json"))


def write(path: Path, text: str, *words: str) -> None:
    """Writes a sysfs file, which is quick. If that fails, the command does it or says why not."""
    __tracebackhide__ = True
    try:
        with open(path, "r+b", buffering=0) as file:
            if text and file.write(text.encode()) == len(text):
                return
    except OSError:
        pass
    vcanopen(*words, "--", text)
