# SPDX-License-Identifier: GPL-2.0
"""The handlers that a test gives a node. They run in a thread of the test's own process."""

import subprocess
import threading
from contextlib import suppress

from vcanopen.command import program
from vcanopen.errors import BenchError
from vcanopen.handlers import Handlers
from vcanopen.link import Link


class TestScript:
    __test__ = False

    def __init__(self, bus: str, node: str) -> None:
        __tracebackhide__ = True
        self._runner = subprocess.Popen([program(), "-i", bus, "script", "--", node],
                                        stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                                        stderr=subprocess.PIPE)
        assert self._runner.stdin and self._runner.stdout and self._runner.stderr
        link = Link(self._runner.stdout, self._runner.stdin)
        with self._runner.stderr as errors:
            if not link.events.get():
                self.close()
                raise BenchError(errors.read().decode(errors="replace").strip())
        link.done({})
        self.handlers = Handlers(link)
        self._thread = threading.Thread(target=self.handlers.serve, daemon=True)
        self._thread.start()

    def is_caller(self) -> bool:
        return threading.current_thread() is self._thread

    def close(self) -> None:
        """A handler that hangs is left to itself."""
        self._runner.terminate()
        self._runner.wait()
        with suppress(OSError):
            assert self._runner.stdin
            self._runner.stdin.close()
