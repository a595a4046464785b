# SPDX-License-Identifier: GPL-2.0
"""A pause holds back the SYNC that python-can sends through CAN_BCM, under either engine."""

import socket
import struct
import subprocess
import time

import can

PERIOD, PAUSE, SYNC, SINGLE = 0.02, 0.5, 0x80, 0x123


def stamps(bus, count):
    return [bus.recv(20).timestamp for _ in range(count)]


with can.Bus(interface="socketcan", channel="can0") as master, \
        can.Bus(interface="socketcan", channel="can0") as witness:
    master.send_periodic(can.Message(arbitration_id=SYNC, is_extended_id=False), PERIOD)
    stamps(witness, 2)
    subprocess.run(["vcanopen", "pause"], check=True)
    while witness.recv(0.1):
        pass
    with socket.socket(socket.AF_CAN, socket.SOCK_DGRAM, socket.CAN_BCM) as once:
        once.connect(("can0",))
        once.send(struct.pack("3I4l2I0qIB11x", socket.CAN_BCM_TX_SEND, *[0] * 7, 1, SINGLE, 0))
    assert not witness.recv(PAUSE), "a frame came during the pause"

    before = time.time()
    subprocess.run(["vcanopen", "resume"], check=True)
    # One SYNC may have been on the wire, and one more in the controller.
    assert any(witness.recv(20).arbitration_id == SINGLE for _ in range(3)), "a frame was lost"
    # A late timer brings two together, but never ten.
    times = stamps(witness, 10)
    assert times[-1] - before > 7 * PERIOD, f"they came in a burst: {times}"
