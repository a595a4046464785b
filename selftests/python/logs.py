#!/usr/bin/python3 -B
# SPDX-License-Identifier: GPL-2.0
"""The readers of logs, and "decode".

python-can, can-utils and Wireshark write the files. The frames are from CiA 301 and 402.
"""

import binascii
import functools
import json
import os
import pty
import random
import re
import struct
import subprocess

import can
from master import FRAME, run_tests, vcanopen, write

LINKTYPE_CAN_SOCKETCAN = 227
BYTE_ORDER_MARK = "\ufeff"


def decode(path, *options):
    return [json.loads(line) for line in vcanopen("decode", path, "--json", *options).splitlines()]


def log_of(*frames):
    return write("frames.log", "".join(f"({number / 1000:.6f}) can0 {frame}\n"
                                       for number, frame in enumerate(frames)))


def lines_of(*frames):
    return vcanopen("decode", log_of(*frames)).decode().splitlines()


def fields(record, *keys):
    return tuple(record[key] for key in keys)


@functools.cache
def messages():
    """None has an identifier of a service that takes several frames."""
    dice = random.Random(1)
    return [can.Message(timestamp=1_700_000_000 + number / 100, channel=0,
                        arbitration_id=dice.randrange(1 << 29) if number % 3 == 1 else
                        dice.randrange(0x181, 0x580), is_extended_id=number % 3 == 1,
                        data=dice.randbytes(number % 9)) for number in range(200)]


def expect_messages(path):
    records = decode(path)
    assert [(each["can_id"], each.get("extended", False), bytes.fromhex(each["data"]))
            for each in records] == [(each.arbitration_id, each.is_extended_id, each.data)
                                     for each in messages()]
    assert all(abs(each["time"] - records[0]["time"] - number / 100) < 1e-4
               for number, each in enumerate(records))


def written_by_python_can(suffix):
    path = write("python-can" + suffix, "")
    with can.Logger(path) as logger:
        for message in messages():
            logger.on_message_received(message)
    return path


def converted(command, name):
    with written_by_python_can(".log").open() as log:
        return write(name, subprocess.check_output(command, stdin=log))


def pcap():
    data = struct.pack("<IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, FRAME.size, LINKTYPE_CAN_SOCKETCAN)
    for number, each in enumerate(messages()):
        data += struct.pack("<4I", number // 100, number % 100 * 10_000, FRAME.size, FRAME.size)
        data += struct.pack(">IB3x8s", each.arbitration_id | each.is_extended_id << 31, each.dlc,
                            each.data)
    return write("frames.pcap", data)


def by_tshark(path, form):
    return write("tshark." + form, subprocess.run(["tshark", "-r", path, "-F", form, "-w", "-"],
                                                  capture_output=True, check=True).stdout)


def ixxat():
    header = '"Time";"Identifier (hex)";"Format";"Flags";"Data (hex)"\r\n'
    return write("ixxat.trc", header + "".join(
        f'"00:00:{number / 100:05.2f}";"{each.arbitration_id:X}";'
        f'"{"Ext" if each.is_extended_id else "Std"}";"";"{each.data.hex(" ").upper()}"\r\n'
        for number, each in enumerate(messages())))


def saved_as(encoding, line_end):
    text = BYTE_ORDER_MARK + written_by_python_can(".asc").read_text()
    return write("saved.asc", text.replace("\n", line_end).encode(encoding))


FILES = {
    **{f"python-can's {suffix}": functools.partial(written_by_python_can, suffix)
       for suffix in (".log", ".asc", ".trc")},
    "log2asc's": lambda: converted(["log2asc", "vcan0", "can0"], "log2asc.asc"),
    "candump's screen": lambda: converted(["log2long"], "screen.txt"),
    "pcap": pcap,
    "tshark's pcapng": lambda: by_tshark(pcap(), "pcapng"),
    "tshark's copy of a log": lambda: by_tshark(write("plain.log", written_by_python_can(
        ".log").read_text().replace(" R\n", "\n")), "pcapng"),
    "IXXAT's": ixxat,
    "a UTF-16": lambda: saved_as("utf-16-le", "\r\n"),
    "a marked UTF-8": lambda: saved_as("utf-8", "\r\n\r\n"),
}


def a_bad_line_is_counted():
    path = write("bad.log", "(1.0) can0 701#00\n(1.1) can0 701#0\n(1.2) can0 70\n(1.3) can0 701#05")
    done = subprocess.run(["vcanopen", "decode", path], capture_output=True, text=True)
    assert len(done.stdout.splitlines()) == 2 and "2 lines" in done.stderr, done


def an_unknown_format_is_named():
    for path in ("README.md", "/dev/zero"):
        done = subprocess.run(["vcanopen", "decode", path], capture_output=True, text=True,
                              timeout=60)
        assert done.returncode == 1 and "format" in done.stderr and not done.stdout, done


def a_segmented_read_is_one_record():
    record, = decode(log_of("605#4008100000000000", "585#4108100009000000", "605#6000000000000000",
                            "585#00" + b"Seven b".hex(), "605#7000000000000000",
                            "585#1B" + b"ig".hex() + "00" * 5))
    assert fields(record, "node", "service", "access", "index", "sub", "abort", "value") == (
        5, "sdo", "read", 0x1008, 0, None, "Seven big"), record


def a_block_write_is_one_record():
    data = bytes(range(1, 11))
    crc = struct.pack("<H", binascii.crc_hqx(data, 0))
    record, = decode(log_of("605#C6501F010A000000", "585#A4501F017F000000",
                            "605#01" + data[:7].hex(), "605#82" + data[7:].hex() + "00" * 4,
                            "585#A2027F0000000000",
                            "605#D1" + crc.hex() + "00" * 5, "585#A100000000000000"))
    assert fields(record, "access", "index", "sub", "abort") == ("write", 0x1F50, 1, None), record
    assert bytes.fromhex(record["data"]) == data


def a_log_may_start_within_a_transfer():
    *_, record = decode(log_of("585#0041424344454647", "605#7000000000000000",
                               "585#1B48490000000000", "605#4000200000000000",
                               "585#8000200000000206"))
    assert fields(record, "index", "abort") == (0x2000, 0x06020000), record


def codes_become_words():
    abort, emcy, nmt = lines_of("605#2300100000000000", "585#8000100002000106",
                                "085#3081110000000000", "000#8105")
    assert "read-only" in abort and "heartbeat" in emcy and "reset node" in nmt, (abort, emcy, nmt)


def remapping_is_followed():
    frames = ["605#4000100000000000", "585#4300100092010200"]
    for index, sub, size, value in [(0x1800, 1, 4, 0x80000185), (0x1A00, 0, 1, 0),
                                    (0x1A00, 1, 4, 0x60410010), (0x1A00, 2, 4, 0x60640020),
                                    (0x1A00, 0, 1, 2), (0x1800, 1, 4, 0x333)]:
        frames += ["605#" + struct.pack("<BHBI", 0x33 - 4 * size, index, sub, value).hex(),
                   "585#" + struct.pack("<BHBI", 0x60, index, sub, 0).hex()]
    record = decode(log_of(*frames, "333#3702FEFFFFFF"))[-1]
    assert fields(record, "node", "service") == (5, "tpdo")
    assert "operation enabled" in record["text"]
    assert [fields(each, "index", "value") for each in record["objects"]] == [
        (0x6041, 0x237), (0x6064, -2)], record


def a_reset_keeps_only_a_stored_mapping():
    def mapped_after(*commands):
        frames = ["605#40001A0100000000", "585#43001A0108000020",
                  "605#40001A0000000000", "585#4F001A0001000000"]
        for index, sub, data in [(0x1A00, 1, bytes.fromhex("08000120")), *commands]:
            frames += ["605#" + struct.pack("<BHB4s", 0x23, index, sub, data).hex(),
                       "585#" + struct.pack("<BHBI", 0x60, index, sub, 0).hex()]
        return decode(log_of(*frames, "000#8105", "705#00", "185#01"))[-1]["objects"][0]["index"]

    assert mapped_after() == mapped_after((0x1010, 3, b"save")) == 0x2000
    assert mapped_after((0x1010, 1, b"save")) == 0x2001
    assert mapped_after((0x1010, 1, b"save"), (0x1011, 1, b"load")) == 0x2000


def a_lost_answer_leaves_the_mapping_unknown():
    record = decode(log_of("605#40001A0100000000", "585#43001A0108000020", "605#23001A0108000120",
                           "605#2F001A0001000000", "585#60001A0000000000", "185#01"))[-1]
    assert record["service"] == "tpdo" and not record["objects"], record


def buses_are_kept_apart():
    path = write("two.log", "(1.0) a 605#4000100000000000\n(1.1) b 605#4001100000000000\n"
                            "(1.2) a 585#4300100091010000\n(1.3) b 585#4F01100011000000\n")
    assert [fields(each, "bus", "index") for each in decode(path)] == [("a", 0x1000), ("b", 0x1001)]
    assert [each["value"] for each in decode(path, "-i", "b")] == [0x11]


def the_bus_is_watched_in_colour_on_a_terminal():
    """The loop lasts until decode is there to see a hit."""
    ours, terminal = pty.openpty()
    script = ("vcanopen decode & while sleep 0.1; do vcanopen fault temp sdo_drop count=1; "
              "cansend can0 67D#4000100000000000; cansend can0 67D#4000100000000000; done")
    run = subprocess.Popen(["vcanopen", "run", "--engine", "native", "--timeout", "1min", "--",
                            "sh", "-c", script], stdout=terminal,
                           env={**os.environ, "NO_COLOR": ""})
    os.close(terminal)
    shown = b""
    try:
        while not re.search(rb"sdo_drop strikes.*no answer.*125 temp +\x1b\[36mSDO read 1000.0",
                            shown, re.DOTALL):
            shown += os.read(ours, 4096)
    finally:
        run.terminate()
        run.wait()


run_tests([(f"{name} file is read", lambda make=make: expect_messages(make()))
           for name, make in FILES.items()] +
          [(test.__name__.replace("_", " "), test) for test in (
              a_bad_line_is_counted, an_unknown_format_is_named, a_segmented_read_is_one_record,
              a_block_write_is_one_record, a_log_may_start_within_a_transfer, codes_become_words,
              remapping_is_followed, a_reset_keeps_only_a_stored_mapping,
              a_lost_answer_leaves_the_mapping_unknown, buses_are_kept_apart,
              the_bus_is_watched_in_colour_on_a_terminal)])
