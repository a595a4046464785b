#!/usr/bin/python3 -B
# SPDX-License-Identifier: GPL-2.0
"""How many runs "explore" needs for the bugs in masters.py, beside faults that are drawn blindly.

A blind run has as many rules as one of "explore" may have on this bench, from the same faults. Each
strikes once, on any node, at any time of the master's run. CASE selects by name.
"""

import functools
import random
import re
import statistics
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from masters import BUGGY

sys.path.append(str(Path(__file__).parents[1] / "python"))
from master import run_tests, scratch, write  # noqa: E402

RUNS, SOUND_RUNS, RULES_MAX, FOUND_MIN, SEEDS, JOBS = 100, 500, 2, 9, (1, 2, 3), 4
HERE = Path(__file__).absolute().parent
BENCH, MASTERS = HERE / "bench.ini", HERE / "masters.py"
BLIND_RULES, RUN_MS = 3, 400
BLIND = {
    "sdo_drop": ["lose=response count=1", "count=1"],
    "sdo_delay": [f"time={ms}ms count=1" for ms in (20, 50, 200, 300, 1000)],
    "restart": [""], "unplug": ["for=50ms", "for=300ms"],
    "boot_delay": ["time=200ms count=1", "time=1s count=1"],
    "pdo_delay": ["time=20ms count=1", "time=200ms count=1"],
    "drive_delay": ["time=50ms count=1", "time=300ms count=1"],
    **{fault: ["count=1"] for fault in ("sdo_block_drop", "bootup_twice", "nmt_ignore", "lss_drop",
                                        "heartbeat_drop", "guard_drop", "pdo_drop")},
}


def explore(name, runs, seed):
    folder = Path(scratch().name, f"{name}-{seed}")
    done = subprocess.run(["vcanopen", "explore", "--engine=native", f"--bench={BENCH}",
                           f"--runs={runs}", f"--seed={seed}", f"--jobs={JOBS}", "-o", folder,
                           "--", MASTERS, name], capture_output=True, text=True)
    assert done.returncode in (0, 1), done.stderr
    return done.stdout, folder / "failing.ini"


def aimed(name, seed):
    """The run that found it, and the rules that are left."""
    output, bench = explore(name, RUNS, seed)
    found = re.match(r"Run (\d+) broke", output)
    return (int(found[1]), re.findall("^fault.(.*)", bench.read_text(), re.M)) if found else None


def fails_blindly(name, seed):
    dice = random.Random(seed)
    while True:
        nodes = {node: {} for node in ("valves", "axis", "temp")}
        for fault in dice.choices(list(BLIND), k=BLIND_RULES):
            nodes[dice.choice(list(nodes))][fault] = (
                f"{dice.choice(BLIND[fault])} after={dice.randrange(1, RUN_MS)}ms")
        bench = write(f"{name}-{seed}.ini", f"include = {BENCH}\n" + "".join(
            f"[node {node}]\n" + "".join(f"fault.{fault} = {rule}\n" for fault, rule in own.items())
            for node, own in nodes.items()))
        status = subprocess.run(["vcanopen", "run", "--engine=native", "--timeout=12s", "--bench",
                                 bench, "--", MASTERS, name], capture_output=True).returncode
        # The simulator refuses a rule that can never strike, and such a draw does not count.
        if status != 125:
            return status != 0


def blind(name, seed):
    with ThreadPoolExecutor(JOBS) as pool:
        for first in range(1, RUNS + 1, JOBS):
            runs = range(first, first + JOBS)
            failed = pool.map(functools.partial(fails_blindly, name),
                              [seed * 1000 + run for run in runs])
            for run, has_failed in zip(runs, list(failed)):
                if has_failed:
                    return run
    return None


def in_words(runs):
    median = statistics.median(run or RUNS + 1 for run in runs)
    return f"{median if median <= RUNS else 'none'} ({' '.join(str(run or '-') for run in runs)})"


def nine_of_ten_bugs_are_found_with_each_seed():
    counts = dict.fromkeys(SEEDS, 0)
    for name in BUGGY:
        results = [aimed(name, seed) for seed in SEEDS]
        for seed, result in zip(SEEDS, results):
            counts[seed] += bool(result) and len(result[1]) <= RULES_MAX
        print(f"# {name}: aimed {in_words([result and result[0] for result in results])},",
              f"blind {in_words([blind(name, seed) for seed in SEEDS])}", flush=True)
        for result in filter(None, results):
            print("#  ", "; ".join(result[1]))
    assert len(BUGGY) == 10 and min(counts.values()) >= FOUND_MIN, counts


def the_sound_master_passes():
    output, _ = explore("Sound", SOUND_RUNS, SEEDS[0])
    print("#", output.replace("\n", "\n# "))
    assert f"passed all {SOUND_RUNS} runs" in output


run_tests([(test.__name__.replace("_", " "), test)
           for test in (the_sound_master_passes, nine_of_ten_bugs_are_found_with_each_seed)])
