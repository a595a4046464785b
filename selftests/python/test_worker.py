# SPDX-License-Identifier: GPL-2.0
"""Two processes run this at once, on one bus, each with its own DEGREES."""

import os
import time

import pytest


@pytest.mark.parametrize("round", range(3))
def test_nobody_resets_the_bus_meanwhile(bench, round):
    degrees = float(os.environ["DEGREES"])
    bench["temp"].temperature1 = degrees
    time.sleep(degrees)
    assert bench["temp"].temperature1 == degrees
