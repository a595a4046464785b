# SPDX-License-Identifier: GPL-2.0
"""--vcanopen-run: puts "vcanopen run" in this process's place, to start it again."""

import os
import sys
from pathlib import Path
from typing import NoReturn, Optional

import pytest

from vcanopen.command import program

ENGINES = ("native", "qemu")


def python_words(invocation: pytest.Config.InvocationParams) -> list[str]:
    """
    Editors call pytest from scripts of their own. One that passes plugins as objects has to run
    again. One that makes up the arguments cannot, since it may have read them from a pipe.
    """
    if invocation.plugins or list(invocation.args) == sys.argv[1:]:
        return list(map(os.fsdecode, Path("/proc/self/cmdline").read_bytes().split(b"\0")[1:-1]))
    return ["-c", f"import sys; sys.path[:] = {sys.path!r}; import pytest; sys.exit(pytest.main())",
            *map(os.fspath, invocation.args)]


def restart_under(engine: str, bench: Optional[Path],
                  invocation: pytest.Config.InvocationParams) -> NoReturn:
    command = [program(), "run", "--engine", engine, *(["--bench", str(bench)] if bench else []),
               "--", sys.executable, *python_words(invocation)]
    sys.stdout.flush()
    try:
        os.execvp(command[0], command)
    except OSError as error:
        raise pytest.UsageError(f"--vcanopen-run cannot start vcanopen: {error.strerror}; "
                                "it must be on the PATH") from None
