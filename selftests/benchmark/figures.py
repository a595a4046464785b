# SPDX-License-Identifier: GPL-2.0
"""How the benchmarks take turns, and print what they find."""

import os
import statistics
from typing import Callable

Series = list[float]


def show(name: str, series: Series, target: str = "", digits: int = 2) -> None:
    spread = f"{min(series):.{digits}f} to {max(series):.{digits}f}" if len(series) > 1 else ""
    print(f"{name:52}{statistics.median(series):10.{digits}f}  {spread:20}{target}", flush=True)


def ratios(above: Series, below: Series) -> Series:
    return [a / b for a, b in zip(above, below)]


def alternate(contestants: dict[str, Callable[[], float]], count: int) -> dict[str, Series]:
    """Each has a turn in every round, so that a busy moment on the host hits all alike."""
    rounds = [{name: turn() for name, turn in contestants.items()} for _ in range(count)]
    return {name: [results[name] for results in rounds] for name in contestants}


def run_parts(*parts: Callable[[], None]) -> None:
    """Those that PARTS names, or else all."""
    names = os.environ.get("PARTS", "").split()
    chosen = [part for part in parts if not names or part.__name__ in names]
    if chosen:
        print(f"{'':52}{'median':>10}  {'spread':20}target")
    for part in chosen:
        part()
