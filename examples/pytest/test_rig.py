# SPDX-License-Identifier: GPL-2.0
"""
vcanopen run --engine native --bench rig.ini -- pytest-3
vcanopen run --clock virtual --bench rig.ini -- pytest-3
"""

import can
import pytest

START_ALL, READ_TENTHS = b"\x01\x00", bytes.fromhex("4030910100000000")


class Master:
    """Stands for the code under test."""

    def __init__(self, bus):
        self.bus = bus

    def send(self, can_id, data):
        self.bus.send(can.Message(arbitration_id=can_id, data=data, is_extended_id=False))

    def read_temperature(self, tries=3):
        for _ in range(tries):
            self.send(0x67D, READ_TENTHS)
            while answer := self.bus.recv(timeout=0.5):
                if answer.arbitration_id == 0x5FD:
                    return int.from_bytes(answer.data[4:], "little", signed=True) / 10
        raise TimeoutError("the sensor does not answer")


@pytest.fixture
def master(bench):
    with can.Bus(interface="socketcan", channel=bench.bus.name) as bus:
        yield Master(bus)


def test_it_reads_the_temperature(bench, master):
    bench["temp"].temperature1 = 85.5
    bench["temp"].wait((0x6130, 1), above=85)
    assert master.read_temperature() == 85.5


def test_it_asks_again_after_a_lost_answer(bench, master):
    with bench["temp"].fault("sdo_drop", lose="response", count=2) as lost:
        assert master.read_temperature() == 20
    assert lost.hits == 2
    assert len(bench.frames(0x67D)) == 3


def test_it_gives_up_on_a_dead_sensor(bench, master):
    with bench["temp"].fault("mute"), pytest.raises(TimeoutError):
        master.read_temperature()


def test_the_cylinder_reaches_its_end_switch(bench, master):
    master.send(0x000, START_ALL)
    master.send(0x201, b"\x01\x00\x00")
    bench["valves"].wait("input1", 1, timeout="1s")
    assert bench["valves"].outputs == 0x1
