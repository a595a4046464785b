#!/usr/bin/python3 -B
# SPDX-License-Identifier: GPL-2.0
"""The native engine's figures in Documentation/speed.rst. "make bench" runs it on the host."""

import os
import shutil
import statistics
import tempfile
import time
from functools import partial
from pathlib import Path
from typing import Callable

from figures import alternate, ratios, run_parts, show
from guest import FRAME_US, NODE_IDS, PROGRAMS, TOP, Gaps, bench_text, run

NATIVE = (TOP / "build/vcanopen", "run", "--engine", "native")
GUEST = (TOP / "build/vcanopen", "run", "--engine", "qemu")
MASTERS = TOP / "selftests/benchmark/masters.py"
ROUNDS, SLOW_ROUNDS = 31, 5
FULL_SECONDS = 10

work = tempfile.TemporaryDirectory()


def bench(settings: str, nodes: dict[int, str]) -> tuple[str, Path]:
    path = Path(work.name, "bench.ini")
    path.write_text(bench_text("can0", settings, nodes))
    return "--bench", path


def timed(*words: object) -> Callable[[], float]:
    def turn() -> float:
        start = time.perf_counter()
        run(*words)
        return time.perf_counter() - start
    return turn


def number(*words: object) -> float:
    return float(run(*words))


def native_start() -> None:
    times = alternate({"true": timed(*NATIVE, "--", "true")}, ROUNDS)
    show("A native run of true, ms", [each * 1000 for each in times["true"]], "50 at most", 1)


def native_master() -> None:
    run(*GUEST, "--", "true")
    for timing in "instant", "wire":
        words = (*bench(f"timing={timing}", {1: "model=8412"}), "--", MASTERS, "transfers")
        times = alternate({"native": timed(*NATIVE, *words), "guest": timed(*GUEST, *words)},
                          SLOW_ROUNDS)
        show(f"python-can, 1,000 transfers, timing={timing}, s", times["native"])
        show("  in the guest, times that", ratios(times["guest"], times["native"]),
             "15 at least" if timing == "instant" else "")

    words = (*NATIVE, *bench("timing=instant", {1: "model=8412"}), "--", PROGRAMS / "rally")
    rates = [number(*words, "can0", "ask", 200, 1, "1000") for _ in range(SLOW_ROUNDS)]
    show("An SDO round trip from C, µs", [1e6 / rate for rate in rates], digits=0)


def native_script() -> None:
    def reader(name: str, index: int) -> Callable[[], float]:
        script = Path(work.name, f"{name}.py")
        script.write_text(f"def setup(node): node.on_read({index})(lambda: None)")
        node = f"model=8412\nscript={script if index else ''}"
        return lambda: 1e6 / number(*NATIVE, *bench("timing=instant", {1: node}), "--",
                                    PROGRAMS / "rally", "can0", "ask", 200, 1, "1000")

    times = alternate({"none": reader("none", 0), "other": reader("other", 0x1001),
                       "own": reader("own", 0x1000)}, ROUNDS)
    show("An SDO read that a script answers, µs", times["own"], digits=0)
    show("  times one with no script", ratios(times["own"], times["none"]))
    show("  one with no handler, times that", ratios(times["other"], times["none"]), "1")


def native_compile() -> None:
    for part in "drivers", "include", "tools":
        shutil.copytree(TOP / part, Path(work.name, part))
    shutil.copy(TOP / "Makefile", work.name)
    # With no optimisation there are more system calls a second, and more rounds in the same time.
    make = ("env", "-u", "MAKEFLAGS", "CCACHE_DISABLE=1", "make", "-B", f"-j{os.cpu_count()}",
            "-C", work.name, "CFLAGS=-O0")
    times = alternate({"bare": timed(*make), "under": timed(*NATIVE, "--", *make)},
                      2 * SLOW_ROUNDS + 1)
    show("Compiling vcanopen under it, times bare", ratios(times["under"], times["bare"]),
         "1.05 at most", 3)


def native_cycle() -> None:
    settings = "model=drive\nobject.1802.2=0xFD\nobject.1803.2=0xFD\nobject.6060.0=8"
    drives = bench("bitrate=1000000", dict.fromkeys(range(1, 7), settings))
    missed = alternate({"axes": partial(number, *NATIVE, *drives, "--", MASTERS, "axes"),
                        "idle": partial(number, MASTERS, "idle")}, 2 * SLOW_ROUNDS)
    axes, idle = (100 * statistics.mean(missed[name]) for name in ("axes", "idle"))
    show("Six axes at 10 ms in Python, % of cycles missed", [axes], f"{idle + 1:.2f} at most")
    show("  with no bus", [idle])


def native_wire() -> None:
    """The shell's parent is the server. Its CPU time is the first number of schedstat."""
    nodes = bench("bitrate=1000000", dict.fromkeys(NODE_IDS, "model=8640\nobject.1800.5=9"))
    clocks = "cut -d' ' -f1 /proc/$PPID/schedstat; date +%s%N"
    for title, action in (("with no reader", f"sleep {FULL_SECONDS}"),
                          ("with a reader", f"'{PROGRAMS}/gaps' can0 {FULL_SECONDS * 1000}")):
        busy, start, *heard, busy_after, end = map(int, run(
            *NATIVE, *nodes, "--", "sh", "-ec",
            f"cansend can0 000#0100; sleep 0.1; {clocks}; {action}; {clocks}").split())
        show(f"127 nodes on a full wire, {title}: cores", [(busy_after - busy) / (end - start)],
             "0.5 at most")
    gaps = Gaps(*heard)
    show("  real time, times the wire's", [(end - start) / 1e9 / FULL_SECONDS], "1", 3)
    assert gaps.least in FRAME_US and gaps.greatest in FRAME_US, f"a frame was lost: {gaps}"


run_parts(native_start, native_master, native_script, native_compile, native_cycle, native_wire)
