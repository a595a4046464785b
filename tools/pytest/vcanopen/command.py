# SPDX-License-Identifier: GPL-2.0
"""Calls the vcanopen command, and turns its failures into exceptions."""

import importlib.metadata
import json
import shutil
import subprocess
import warnings
from contextlib import suppress
from typing import IO, Any, Optional

from .errors import BenchError, BenchWarning, WaitTimeout

TIMED_OUT = 124
EVENT_KINDS = ("sdo_write", "sdo_read", "sdo_abort", "nmt", "lss", "signal", "emcy", "fault",
               "can_state", "step", "script")


def program() -> str:
    """A wheel brings the command along, into a folder that need not be on the PATH."""
    if not shutil.which("vcanopen"):
        with suppress(importlib.metadata.PackageNotFoundError):
            for file in importlib.metadata.files("pytest-vcanopen") or []:
                if file.match("../bin/vcanopen"):
                    return str(file.locate())
    return "vcanopen"


def vcanopen(*words: str, partial: bool = False, errors: Optional[IO[str]] = None) -> str:
    """With partial, output counts even if the command then fails.

    The file "errors" is for a command that leaves processes behind, which go on writing to it.
    """
    __tracebackhide__ = True
    try:
        done = subprocess.run([program(), *words], stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                              stderr=errors or subprocess.PIPE, encoding="utf-8", errors="replace")
    except FileNotFoundError:
        raise BenchError("vcanopen is not on the PATH") from None
    if errors:
        errors.seek(0)
        done.stderr = errors.read()
    if done.returncode and partial and done.stdout:
        return done.stderr + done.stdout
    if done.returncode:
        raise (WaitTimeout if done.returncode == TIMED_OUT else BenchError)(done.stderr.strip())
    for line in done.stderr.splitlines():
        if line.startswith("vcanopen: ") or not errors:
            warnings.warn(line, BenchWarning)
    return done.stdout


def vcanopen_json(*words: str) -> Any:
    __tracebackhide__ = True
    return json.loads(vcanopen(*words, "--json"))


def events_since(bus: str, since: int, kind: Optional[str]) -> list[dict[str, Any]]:
    if kind not in (None, *EVENT_KINDS):
        raise ValueError(f"no event is of the kind {kind!r}; there are {EVENT_KINDS}")
    record = vcanopen_json("-i", bus, "events", "--since", str(since))
    return [event for event in record["events"] if kind in (None, event["kind"])]
