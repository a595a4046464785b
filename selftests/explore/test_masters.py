# SPDX-License-Identifier: GPL-2.0
"""For selftests/host/explore, which knows what each is to give under the plugin's options."""

import masters
import pytest

pytestmark = pytest.mark.vcanopen_bench("bench.ini")


@pytest.fixture
def sound(bench):
    master = masters.Sound()
    with master.bus:
        yield master


def test_sound(sound):
    assert sound.read(masters.AXIS, 0x2F00) == masters.NAME


def test_no_retry(sound):
    sound.upload(masters.TEMP, 0x1000, 0)


def test_no_time_out(sound):
    sound.send(0x600 + masters.TEMP, bytes.fromhex("4000100000000000"))
    sound.wait(3600, lambda: sound.answers[masters.TEMP])


def test_short_rpdo(sound):
    sound.send(0x200 + masters.VALVES, b"\0")
    sound.read(masters.TEMP, 0x1000)


@pytest.mark.vcanopen_allow("pdo-length")
def test_allowed(sound):
    test_short_rpdo(sound)


@pytest.fixture
def slow_to_close(sound):
    yield sound
    sound.wait(3600, lambda: sound.answers[masters.TEMP])


def test_teardown_with_no_time_out(slow_to_close):
    slow_to_close.send(0x600 + masters.TEMP, bytes.fromhex("4000100000000000"))


class TestSound:
    def test_instance(self, sound):
        assert not vars(self)
        self.name = sound.read(masters.AXIS, 0x2F00)
