# SPDX-License-Identifier: GPL-2.0
"""The master on a good day, and on each bad one.

vcanopen run --engine native -- pytest-3 examples/skid
"""

import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.vcanopen_bench("skid.ini")


def run_master(bench):
    """Returns what it has said. However it ends, it must leave the skid at rest."""
    done = subprocess.run([sys.executable, Path(__file__).with_name("master.py"), bench.bus.name],
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, timeout=60)
    assert (bench["valves"].outputs, bench["pump"].velocity1, bench["flow"].control1) == (0, 0, 0)
    return done.stdout.splitlines()


def litres(bench):
    return (bench["rack"].slot1_input1 - 4) / 0.8


def scenario(name, *messages):
    return pytest.param(list(messages), id=name, marks=pytest.mark.vcanopen_bench(f"{name}.ini"))


@pytest.mark.parametrize("messages", [
    scenario("skid"),
    scenario("broken-sensor", "going on with one sensor"),
    scenario("loose-cable", "paused: valves is silent", "paused: valves is silent"),
    scenario("power-cut", "paused: flow is silent"),
    scenario("pump-trip", "paused: the pump has a fault"),
])
def test_the_batch_is_right(bench, messages):
    assert run_master(bench)[:-1] == messages
    assert litres(bench) == pytest.approx(4, abs=0.2)


@pytest.mark.vcanopen_bench("stuck-cylinder.ini")
def test_the_pump_never_runs_against_a_shut_inlet(bench):
    assert run_master(bench) == ["given up: the inlet does not open"]
    assert bench["pump"].position1 == 0
    assert litres(bench) == 0


def test_hot_feed_waits(bench):
    bench.at("+2s", "set feed-b temperature1 80")
    bench.at("+3s", "set feed-b temperature1 40")
    assert run_master(bench)[:-1] == ["paused: the feed is too hot"]
    assert litres(bench) == pytest.approx(4, abs=0.2)
