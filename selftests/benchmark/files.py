#!/usr/bin/python3 -B
# SPDX-License-Identifier: GPL-2.0
"""What long recordings and large benches cost the command. "make bench" runs it on the host."""

import math
import random
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from figures import alternate, ratios, run_parts, show
from guest import TOP

sys.path.append(str(TOP / "selftests/python"))
from browser import visit  # noqa: E402

CHANNELS, DAY = 16, 86_400
NODES, NODES_ON_A_BUS = 1_000, 250
OBJECTS, ENTRIES_IN_AN_OBJECT = 100, 10
FRAMES, REPORT_FRAMES = 1_000_000, 100_000
ROUNDS = 3

work = tempfile.TemporaryDirectory()


def recording(days: int) -> Path:
    """At 1 Hz and with noise, so that hardly any point can be left out."""
    noise, path = random.Random(days), Path(work.name, f"{days}-days.ini")
    with path.with_suffix(".csv").open("w") as csv:
        print("time", *(f"T{channel} (°C)" for channel in range(CHANNELS)), sep=",", file=csv)
        for second in range(days * DAY):
            level = 50 + 30 * math.sin(second / 5000)
            print(second, *(f"{level + noise.random():.2f}" for _ in range(CHANNELS)), sep=",",
                  file=csv)
    path.write_text("".join(
        f"[node t{channel}]\nmodel = 8412\nid = {channel + 1}\n"
        f"signal.temperature1 = table file={path.stem}.csv column=T{channel}\n"
        for channel in range(CHANNELS)))
    return path


def many_nodes(count: int) -> Path:
    eds, path = Path(work.name, "device.eds"), Path(work.name, f"{count}-nodes.ini")
    eds.write_text("".join(
        f"[{index:X}]\nParameterName=Object {index}\nObjectType=9\n" + "".join(
            f"[{index:X}sub{sub:X}]\nParameterName=Entry {sub}\nDataType=7\nAccessType=rw\n"
            f"DefaultValue={sub}\n" for sub in range(ENTRIES_IN_AN_OBJECT))
        for index in range(0x2000, 0x2000 + OBJECTS)))
    path.write_text("".join(
        f"[bus can{node // NODES_ON_A_BUS}]\n" * (node % NODES_ON_A_BUS == 0)
        + f"[node n{node}]\neds = {eds.name}\nid = {node % 125 + 1}\n" for node in range(count)))
    return path


def measure(command: str, path: Path, peaks: list[float]) -> float:
    """By GNU time, since a child of this process would start with its memory."""
    done = subprocess.run(["/usr/bin/time", "-f", "%e %M", TOP / "build/vcanopen", command, path],
                          check=True, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
    seconds, kib = done.stderr.split()[-2:]
    peaks.append(int(kib) * 1024 / 1e6)
    return float(seconds)


def compare(paths: dict[str, Path], targets: tuple[str, str] = ("", ""),
            command: str = "check") -> None:
    """The first is of the usual size."""
    peaks: dict[str, list[float]] = {name: [] for name in paths}
    times = alternate({name: partial(measure, command, path, peaks[name])
                       for name, path in paths.items()}, ROUNDS)
    usual, *others = paths
    show(f"{usual}, s", times[usual], targets[0])
    show("  MB", peaks[usual], targets[1], 0)
    for name in others:
        show(f"{name}, times that time", ratios(times[name], times[usual]), digits=1)
        show("  times that memory", ratios(peaks[name], peaks[usual]), digits=1)


def long_recordings() -> None:
    compare({f"A day of {CHANNELS} channels": recording(1), "A week": recording(7),
             "Ten days": recording(10)}, ("1 at most", "100 at most"))


def large_benches() -> None:
    compare({f"{count:,} nodes of one EDS": many_nodes(count) for count in (NODES, 10 * NODES)})


def log_of(frames: int) -> Path:
    """SDO reads, PDOs and heartbeats of 100 nodes."""
    path = Path(work.name, f"{frames}.log")
    with path.open("w") as log:
        for number in range(frames):
            node = number // 4 % 100 + 1
            frame = (f"{0x600 + node:X}#4064600000000000", f"{0x580 + node:X}#43646000{number:08X}",
                     f"{0x180 + node:X}#{number:016X}", f"{0x700 + node:X}#05")[number % 4]
            print(f"({number / 4000:.6f}) can0 {frame}", file=log)
    return path


def long_logs() -> None:
    compare({f"Decoding {count:,} frames": log_of(count) for count in (FRAMES, 5 * FRAMES)},
            ("2 at most", ""), "decode")


def opening_time(page: Path) -> float:
    """From the request until the browser has drawn it."""
    return float(visit(page).execute_async_script(
        "requestAnimationFrame(() => setTimeout(() => arguments[0](performance.now() / 1000)))"))


def reports() -> None:
    pages = {}
    for count in (REPORT_FRAMES, 100):
        pages[count] = Path(work.name, f"{count}.html")
        subprocess.run([TOP / "build/vcanopen", "report", log_of(count), "-o", pages[count]],
                       check=True)
    times = alternate({str(count): partial(opening_time, page) for count, page in pages.items()},
                      ROUNDS)
    show(f"Opening a report of {REPORT_FRAMES:,} frames, s", times[str(REPORT_FRAMES)], "2 at most")
    show("  times one of 100 frames", ratios(*times.values()), digits=1)
    show("  MB", [pages[REPORT_FRAMES].stat().st_size / 1e6], digits=1)


run_parts(long_recordings, large_benches, long_logs, reports)
