# SPDX-License-Identifier: GPL-2.0
"""The types behind the "bench" fixture; see Documentation/pytest.rst."""

from vcanopen.errors import Abort, BenchError, BenchWarning, WaitTimeout
from vcanopen.fault import Fault

from .bench import Bench, Bus, Node
from .frames import Frame

__all__ = ["Abort", "Bench", "BenchError", "BenchWarning", "Bus", "Fault", "Frame", "Node",
           "WaitTimeout"]
