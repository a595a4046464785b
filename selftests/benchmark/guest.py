# SPDX-License-Identifier: GPL-2.0
"""What the benchmark and the test of the module's costs do in a guest."""

import re
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

TOP = Path(__file__).resolve().parents[2]
PROGRAMS = TOP / "build/selftests"
CLASS = Path("/sys/class/vcanopen")
TRACING = Path("/sys/kernel/debug/tracing")
NODE_IDS = range(1, 128)
NODES_WEIGHED = 200

# A PDO of four bytes with its intermission, with no stuff bit and with the most (ISO 11898-1).
FRAME_US = range(79, 96)


class Gaps(NamedTuple):
    """As the program "gaps" prints them, in microseconds."""

    frames: int
    least: int
    greatest: int
    least_lateness: int
    median_lateness: int
    most_lateness: int


def run(*words: object) -> str:
    done = subprocess.run([str(word) for word in words], text=True, capture_output=True)
    if done.returncode:
        sys.exit(f"{words} failed: {done.stderr}")
    return done.stdout


def folder(bus: str) -> Path:
    return Path("/sys/class/net", bus, "vcanopen")


def bench_text(bus: str, settings: str, nodes: dict[int, str]) -> str:
    return f"[bus {bus}]\n{settings}\n" + "".join(f"[node n{i}]\nid={i}\n{lines}\n"
                                                  for i, lines in nodes.items())


def up(bus: str, settings: str, nodes: dict[int, str]) -> None:
    path = Path(f"/run/{bus}.ini")
    path.write_text(bench_text(bus, settings, nodes))
    run("vcanopen", "up", path)


def remove(bus: str) -> None:
    (CLASS / "del_bus").write_text(bus)


def listen(bus: str, seconds: int) -> Gaps:
    return Gaps(*map(int, run(PROGRAMS / "gaps", bus, seconds * 1000).split()))


def count_wake_ups(seconds: int) -> int:
    """Of the timers of all buses."""
    address = re.search(r"(\w+) t clock_timer_fired\s+\[vcanopen]",
                        run("grep", "timer_fired", "/proc/kallsyms"))
    assert address, "the module's timer has another name"
    event = TRACING / "events/timer/hrtimer_expire_entry"
    (event / "filter").write_text(f"function == 0x{address[1]}")
    (TRACING / "trace").write_text("")
    (event / "enable").write_text("1")
    time.sleep(seconds)
    (event / "enable").write_text("0")
    return (TRACING / "trace").read_text().count("hrtimer_expire_entry:")


def wake_ups_at_rest(seconds: int) -> tuple[int, int]:
    """Of 127 nodes of all models; and, to show that they are counted, with one heartbeat."""
    models = (CLASS / "models").read_text().split()
    up("rest", "", {i: f"model={models[i % len(models)]}\nobject.1017.0=0" for i in NODE_IDS})
    time.sleep(1)
    resting = count_wake_ups(seconds)
    run("vcanopen", "-i", "rest", "set", "n1", "1017.0", 100)
    beating = count_wake_ups(1)
    remove("rest")
    return resting, beating


def kernel_kib() -> int:
    Path("/proc/sys/vm/drop_caches").write_text("2")
    time.sleep(1)
    text = Path("/proc/meminfo").read_text()
    return sum(map(int, re.findall(r"^(?:SUnreclaim|VmallocUsed): *(\d+)", text, re.M)))


def node_kib(model: str) -> float:
    up("weigh", "", {})
    before = kernel_kib()
    for i in range(NODES_WEIGHED):
        (folder("weigh") / "new_node").write_text(f"n{i} {model}")
    after = kernel_kib()
    remove("weigh")
    return (after - before) / NODES_WEIGHED


def fill_wire(bus: str) -> None:
    """127 nodes ask for more than 1 Mbit/s, so a gap of two frames means that one was lost.

    As on a real wire, those with the highest identifiers then seldom get to send.
    """
    up(bus, "bitrate=1000000", {i: "model=8640\nobject.1800.5=9" for i in NODE_IDS})
    run("cansend", bus, "000#0100")
