# SPDX-License-Identifier: GPL-2.0
"""A pause holds back the SYNC that python-can sends through CAN_BCM, under either engine."""

import subprocess
import time

import can

PERIOD, PAUSE, SYNC = 0.02, 0.5, 0x80


def stamps(bus, count):
    return [bus.recv(20).timestamp for _ in range(count)]


with can.Bus(interface="socketcan", channel="can0") as master, \
        can.Bus(interface="socketcan", channel="can0") as witness:
    master.send_periodic(can.Message(arbitration_id=SYNC, is_extended_id=False), PERIOD)
    stamps(witness, 2)
    subprocess.run(["vcanopen", "pause"], check=True)
    while witness.recv(0.1):
        pass
    assert not witness.recv(PAUSE), "a frame came during the pause"

    before = time.time()
    subprocess.run(["vcanopen", "resume"], check=True)
    # One may have been on the wire. A late timer brings two together, but never ten.
    times = stamps(witness, 10)
    assert times[-1] - before > 7 * PERIOD, f"they came in a burst: {times}"
