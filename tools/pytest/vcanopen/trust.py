# SPDX-License-Identifier: GPL-2.0
"""Keeps root from importing, beside a script, what another user can write."""

import os
import stat
import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Optional

SHARED = stat.S_IWGRP | stat.S_IWOTH


class TrustingFinder:
    """The command has judged the script itself, so its owner and its mode are the measure."""

    def __init__(self, script: str) -> None:
        self._folder = os.path.dirname(script)
        self._script = os.stat(script)

    def _is_closed(self, path: str) -> bool:
        status = os.stat(path)
        return status.st_uid in (0, self._script.st_uid) and \
            not status.st_mode & SHARED & ~self._script.st_mode

    def _check(self, path: str) -> None:
        """Up to the folders that the script is in too."""
        while os.path.commonpath([path, self._folder]) != path:
            if os.path.exists(path) and not self._is_closed(path):
                raise ImportError(f"root imports nothing that another user can change: {path}")
            path = os.path.dirname(path)

    def find_spec(self, name: str, path: Optional[Sequence[str]],
                  target: Optional[ModuleType] = None) -> Optional[ModuleSpec]:
        spec = PathFinder.find_spec(name, path, target)
        if spec and spec.origin and spec.origin.startswith(os.path.join(self._folder, "")):
            for file in spec.origin, spec.cached or spec.origin:
                self._check(file)
                self._check(os.path.realpath(file))
        return spec


def allow_imports_beside(script: str) -> None:
    folder = os.path.dirname(script)
    # Root must import nothing from a folder such as /tmp.
    if os.geteuid() or not os.stat(folder).st_mode & stat.S_ISVTX:
        sys.path.append(folder)
    if not os.geteuid():
        sys.meta_path.insert(sys.meta_path.index(PathFinder), TrustingFinder(script))
