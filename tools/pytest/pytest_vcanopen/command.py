# SPDX-License-Identifier: GPL-2.0
"""Calls the vcanopen command, and turns its failures into exceptions."""

import importlib.metadata
import json
import shutil
import subprocess
import warnings
from contextlib import suppress
from typing import Any

TIMED_OUT = 124


class BenchError(Exception):
    """The bench refused something. The message is the command's."""


class BenchWarning(UserWarning):
    """The command did what was asked, and had something to say of it."""


class WaitTimeout(AssertionError):
    """A condition did not come to hold in time."""


def program() -> str:
    """A wheel brings the command along, into a folder that need not be on the PATH."""
    if not shutil.which("vcanopen"):
        with suppress(importlib.metadata.PackageNotFoundError):
            for file in importlib.metadata.files("pytest-vcanopen") or []:
                if file.match("../bin/vcanopen"):
                    return str(file.locate())
    return "vcanopen"


def vcanopen(*words: str, partial: bool = False) -> str:
    """With partial, output counts even if the command then fails."""
    __tracebackhide__ = True
    try:
        done = subprocess.run([program(), *words], stdin=subprocess.DEVNULL, capture_output=True,
                              encoding="utf-8", errors="replace")
    except FileNotFoundError:
        raise BenchError("vcanopen is not on the PATH") from None
    if done.returncode and partial and done.stdout:
        return done.stderr + done.stdout
    if done.returncode:
        raise (WaitTimeout if done.returncode == TIMED_OUT else BenchError)(done.stderr.strip())
    for line in done.stderr.splitlines():
        warnings.warn(line, BenchWarning)
    return done.stdout


def vcanopen_json(*words: str) -> Any:
    __tracebackhide__ = True
    return json.loads(vcanopen(*words, "--json"))
