# SPDX-License-Identifier: GPL-2.0
"""What a node's script imports; see Documentation/scripts.rst."""

from .errors import Abort, BenchError
from .fault import Fault
from .node import Node, Timer

__all__ = ["Abort", "BenchError", "Fault", "Node", "Timer"]
