#!/usr/bin/python3 -B
# SPDX-License-Identifier: GPL-2.0
"""The figures of Documentation/speed.rst. "make bench" runs it in a guest with the real clock."""

import os
import statistics
import subprocess
import time
from functools import partial
from pathlib import Path
from typing import Callable

from figures import alternate, ratios, run_parts, show
from guest import (CLASS, FRAME_US, NODE_IDS, PROGRAMS, TOP, fill_wire, folder, listen, node_kib,
                   remove, run, up, wake_ups_at_rest)

# Short turns, since the speed of a shared host changes from one second to the next.
ROUNDS, SLOW_ROUNDS = 31, 9
TURN_MS = 100
LARGE_OBJECTS, ENTRIES_PER_OBJECT = 100, 50
DOMAIN_BYTES = 4096
FLOODED_BUSES, SETTLING_SECONDS = (4, 16), 1
FULL_SECONDS, EMPTY_SECONDS = 60, 10


def rally(bus: str, mode: str, *target: object) -> Callable[[], float]:
    return lambda: float(run("taskset", "1", PROGRAMS / "rally", bus, mode, TURN_MS, *target))


def start_servers() -> list[subprocess.Popen[bytes]]:
    for name in ("own", "near", "far", "npm"):
        run("ip", "link", "add", name, "up", "type", "vcan")
    npm = subprocess.Popen(["node", TOP / "selftests/npm/device.js", "npm", "1"],
                           stdout=subprocess.PIPE)
    assert npm.stdout and npm.stdout.readline(), "npm's canopen did not start"
    return [npm] + [subprocess.Popen(["taskset", cpus, PROGRAMS / "rally", bus, "answer", "1"])
                    for bus, cpus in (("near", "1"), ("far", "2"))]


def make_buses() -> None:
    Path("/run/large.eds").write_text("".join(
        f"[{0x2000 + i:X}]\nObjectType=8\nCompactSubObj={ENTRIES_PER_OBJECT - 1}\n"
        "ParameterName=Filler\nDataType=7\nAccessType=rw\n" for i in range(LARGE_OBJECTS)) +
        "[1000]\nParameterName=Type\nDataType=7\nAccessType=ro\nDefaultValue=1\n")
    domain = f"eds={TOP}/selftests/devices/full.eds\nobject.2000.0={'a5' * DOMAIN_BYTES}"
    up("one", "timing=instant", {1: "model=8412"})
    up("many", "timing=instant", {i: "model=8412" for i in NODE_IDS})
    up("large", "timing=instant", {1: "eds=/run/large.eds"})
    up("block", "timing=instant", {1: domain})
    up("wired", "bitrate=1000000", {1: domain})


def round_trips() -> None:
    servers = start_servers()
    make_buses()
    rates = alternate({
        "floor": rally("own", "own"),
        **{bus: rally(bus, "ask", 1, "1000") for bus in ("near", "far", "npm", "one", "large")},
        "many": rally("many", "ask", NODE_IDS[-1], "1000"),
        **{bus: rally(bus, "block", 1, "2000") for bus in ("block", "wired")},
    }, ROUNDS)
    for server in servers:
        server.kill()
    for bus in ("one", "many", "large", "block", "wired"):
        remove(bus)

    baseline = max(rates["near"], rates["far"], key=statistics.median)
    show("SDO round trips a second", rates["one"], digits=0)
    show("  of the baseline, on the same CPU", rates["near"], digits=0)
    show("  of the baseline, on the other CPU", rates["far"], digits=0)
    show("  of npm's canopen", rates["npm"], digits=0)
    show("  of the floor", rates["floor"], digits=0)
    show("Round trips, times the faster baseline's", ratios(rates["one"], baseline), "6 at least")
    show("Round trips, times npm's canopen's", ratios(rates["one"], rates["npm"]))
    show("Time of one, times the floor's", ratios(rates["floor"], rates["one"]), "2 at most")
    show("  with 127 nodes, times that with one", ratios(rates["one"], rates["many"]),
         "1.25 at most")
    show("  with 5,000 entries, likewise", ratios(rates["one"], rates["large"]), "1.25 at most")
    show("Block upload, kB/s, instant", [rate / 1000 for rate in rates["block"]], digits=0)
    show("Block upload, kB/s, at 1 Mbit/s", [rate / 1000 for rate in rates["wired"]], digits=1)


def time_of_making(new: Path, delete: Path, count: int, rest: str) -> float:
    descriptor = os.open(new, os.O_WRONLY)
    start = time.perf_counter()
    for i in range(count):
        os.write(descriptor, f"x{i} {rest}".encode())
    seconds = time.perf_counter() - start
    os.close(descriptor)
    for i in range(count):
        delete.write_text(f"x{i}")
    return seconds


def mean_of_ten(turn: Callable[[], float]) -> Callable[[], float]:
    """So that the small turn takes as long as the large, and meets as much noise."""
    return lambda: statistics.mean(turn() for _ in range(10))


def growth() -> None:
    up("grow", "", {})
    nodes = folder("grow") / "new_node", folder("grow") / "del_node"
    buses = CLASS / "new_bus", CLASS / "del_bus"
    times = alternate({
        "25": mean_of_ten(lambda: time_of_making(*nodes, 25, "8412")),
        "250": lambda: time_of_making(*nodes, 250, "8412"),
        "6": mean_of_ten(lambda: time_of_making(*buses, 6, "")),
        "60": lambda: time_of_making(*buses, 60, ""),
    }, SLOW_ROUNDS)
    remove("grow")
    show("Making 250 nodes, times making 25", ratios(times["250"], times["25"]), "12 at most")
    show("Making 60 buses, times making 6", ratios(times["60"], times["6"]), "12 at most")


def busy_seconds() -> float:
    """Of all CPUs. Idle time is measured exactly, and busy time only sampled."""
    uptime, idle = map(float, Path("/proc/uptime").read_text().split())
    return uptime * (os.cpu_count() or 1) - idle


def full_wire() -> None:
    up("full", "bitrate=1000000", {})
    start = busy_seconds()
    time.sleep(EMPTY_SECONDS)
    empty_share = (busy_seconds() - start) / EMPTY_SECONDS

    fill_wire("full")
    start, began = busy_seconds(), time.monotonic()
    gaps = listen("full", FULL_SECONDS)
    busy = busy_seconds() - start - empty_share * (time.monotonic() - began)
    remove("full")
    show("Frames in a minute from 127 nodes at 1 Mbit/s", [gaps.frames], digits=0)
    show("  least time between two, µs", [gaps.least], f"{FRAME_US[0]} at least", 0)
    show("  greatest", [gaps.greatest], f"{FRAME_US[-1]} at most, or one was lost", 0)
    show("  CPU time for each, its reader's included, µs", [busy / gaps.frames * 1e6], digits=1)
    assert gaps.least in FRAME_US and gaps.greatest in FRAME_US, "a frame was lost or out of order"


def count_on_each_cpu() -> float:
    loop = ("for ((end = ${EPOCHREALTIME/.} + 1000000; ${EPOCHREALTIME/.} < end; count++)); "
            "do :; done; echo $count")
    programs = [subprocess.Popen(["taskset", "-c", str(cpu), "bash", "-c", loop],
                                 stdout=subprocess.PIPE) for cpu in range(os.cpu_count() or 1)]
    return sum(int(program.communicate()[0]) for program in programs)


def count_beside_floods(buses: int) -> float:
    rules = [folder(f"flood{i}") / "nodes/n1/faults/babble" for i in range(buses)]
    for rule in rules:
        rule.write_text("can_id=1 period=0s")
    time.sleep(SETTLING_SECONDS)
    count = count_on_each_cpu()
    for rule in rules:
        rule.write_text("off")
    return count


def floods() -> None:
    # With timers on both CPUs, QEMU spends most of its time changing from one to the other.
    os.sched_setaffinity(0, {0})
    Path("/sys/devices/virtual/workqueue/cpumask").write_text("1")
    Path("/proc/sys/kernel/timer_migration").write_text("0")
    for i in range(max(FLOODED_BUSES)):
        up(f"flood{i}", "timing=instant", {1: "model=8412"})
    counts = alternate({str(buses): partial(count_beside_floods, buses)
                        for buses in (0, *FLOODED_BUSES)}, SLOW_ROUNDS)
    for i in range(max(FLOODED_BUSES)):
        remove(f"flood{i}")
    for buses in FLOODED_BUSES:
        show(f"Speed of programs beside {buses} flooded buses",
             ratios(counts[str(buses)], counts["0"]))


def at_rest() -> None:
    resting, beating = wake_ups_at_rest(5)
    show("Wake-ups of 127 resting nodes in 5 s", [resting], "none", 0)
    show("  in 1 s with one heartbeat of 100 ms", [beating], digits=0)
    show("Memory of an 8412, KiB", [node_kib("8412")], "48 at most", 1)


def jitter() -> None:
    up("beat", "", {1: "model=8412\nobject.1017.0=10"})
    gaps = listen("beat", 10)
    remove("beat")
    show("Jitter of a 10 ms heartbeat at a socket, µs", [gaps.most_lateness - gaps.least_lateness],
         digits=0)
    show("  median lateness", [gaps.median_lateness], digits=0)


remove("can0")
run_parts(round_trips, at_rest, full_wire, growth, jitter, floods)
