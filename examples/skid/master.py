#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""A small CANopen master that doses one batch. It knows nothing of the simulation.

master.py INTERFACE
"""

import select
import socket
import struct
import sys
import time
from typing import Optional

BATCH_LITRES, LITRES_A_MINUTE, PUMP_SPEED = 4.0, 60.0, 3000
# What still flows once the set point is 0.
AFTERFLOW_LITRES = 0.1
HOTTEST = 60.0
CYCLE, SILENCE, VALVE_TIME, PATIENCE = 0.02, 0.3, 1.0, 5.0

VALVES, RACK, PUMP, FEED_A, FEED_B, FLOW = 1, 2, 3, 10, 11, 12
NAMES = {VALVES: "valves", RACK: "rack", PUMP: "pump", FEED_A: "feed-a", FEED_B: "feed-b",
         FLOW: "flow"}
NMT, TPDO1, RPDO1, TPDO2, RPDO3, HEARTBEAT = 0x000, 0x180, 0x200, 0x280, 0x400, 0x700
START, OPERATIONAL = 0x01, b"\x05"
SENSOR_DEFECT, INLET, TANK_FULL = 0x01, 0x01, 0x01
# CiA 402: the bits of the statusword, the controlwords, and the mode.
READY, ENABLED, FAULT = 0x01, 0x04, 0x08
SHUTDOWN, ENABLE, FAULT_RESET, PROFILE_VELOCITY = 0x06, 0x0F, 0x80, 3
FRAME = struct.Struct("=IB3x8s")


class Skid:
    def __init__(self, interface: str) -> None:
        self.socket = socket.socket(socket.AF_CAN, socket.SOCK_RAW, socket.CAN_RAW)
        self.socket.bind((interface,))
        self.latest: dict[int, bytes] = {}
        self.heard: dict[int, float] = {}
        self.controlword = 0

    def send(self, can_id: int, data: bytes) -> None:
        self.socket.send(FRAME.pack(can_id, len(data), data))

    def listen(self, seconds: float) -> None:
        """It starts each node that is not operational, such as one that has lost its power."""
        end = time.monotonic() + seconds
        while select.select([self.socket], [], [], max(end - time.monotonic(), 0))[0]:
            can_id, length, data = FRAME.unpack(self.socket.recv(FRAME.size))
            self.latest[can_id], self.heard[can_id] = data[:length], time.monotonic()
            if can_id - HEARTBEAT in NAMES and data[:length] != OPERATIONAL:
                self.send(NMT, bytes([START, can_id - HEARTBEAT]))

    def is_alive(self, node: int) -> bool:
        return (self.latest.get(HEARTBEAT + node) == OPERATIONAL and TPDO1 + node in self.latest
                and time.monotonic() - self.heard[HEARTBEAT + node] < SILENCE)

    def inputs(self, node: int) -> int:
        return self.latest.get(TPDO1 + node, b"\0")[0]

    def temperatures(self) -> list[float]:
        readings = [struct.unpack("<iB", self.latest[TPDO1 + node])
                    for node in (FEED_A, FEED_B) if self.is_alive(node)]
        return [tenths / 10 for tenths, status in readings if not status & SENSOR_DEFECT]

    def litres(self) -> float:
        milliamperes = int.from_bytes(self.latest[TPDO2 + RACK][:2], "little") * 20 / 32767
        return (milliamperes - 4) / 0.8

    def trouble(self) -> Optional[str]:
        for node in (VALVES, RACK, PUMP, FLOW):
            if not self.is_alive(node):
                return f"{NAMES[node]} is silent"
        if self.inputs(PUMP) & FAULT:
            return "the pump has a fault"
        if self.inputs(RACK) & TANK_FULL:
            return "the tank is full"
        if not self.temperatures():
            return "no sensor works"
        return "the feed is too hot" if max(self.temperatures()) > HOTTEST else None

    def cycle(self, doses: bool) -> None:
        """The pump turns only against an open inlet."""
        flows, status = doses and self.inputs(VALVES) & INLET, self.inputs(PUMP)
        if status & FAULT:
            self.controlword = ~self.controlword & FAULT_RESET
        else:
            self.controlword = ENABLE if status & READY else SHUTDOWN
        self.send(RPDO1 + VALVES, bytes([INLET if doses else 0, 0, 0]))
        self.send(RPDO1 + PUMP, struct.pack("<Hb", self.controlword, PROFILE_VELOCITY))
        self.send(RPDO3 + PUMP, struct.pack("<Hi", self.controlword, PUMP_SPEED if flows else 0))
        self.send(RPDO1 + FLOW, struct.pack("<f", LITRES_A_MINUTE if flows else 0))
        self.listen(CYCLE)


def wait_out_trouble(skid: Skid) -> None:
    end = time.monotonic() + PATIENCE
    while trouble := skid.trouble():
        if time.monotonic() > end:
            sys.exit(f"given up: {trouble}")
        skid.cycle(doses=False)


def dose(skid: Skid, target: float) -> None:
    sensors, open_by = 0, time.monotonic() + VALVE_TIME
    while skid.litres() < target - AFTERFLOW_LITRES:
        if trouble := skid.trouble():
            print(f"paused: {trouble}", flush=True)
            wait_out_trouble(skid)
            open_by = time.monotonic() + VALVE_TIME
        if len(skid.temperatures()) < sensors:
            print("going on with one sensor", flush=True)
        sensors = len(skid.temperatures())
        if skid.inputs(VALVES) & INLET:
            open_by = time.monotonic() + VALVE_TIME
        if time.monotonic() > open_by:
            sys.exit("given up: the inlet does not open")
        skid.cycle(doses=True)


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit("usage: master.py INTERFACE")
    skid = Skid(sys.argv[1])
    wait_out_trouble(skid)
    before = skid.litres()
    try:
        dose(skid, before + BATCH_LITRES)
    finally:
        skid.cycle(doses=False)
        skid.listen(VALVE_TIME / 2)
    print(f"dosed {skid.litres() - before:.1f} litres")


if __name__ == "__main__":
    main()
