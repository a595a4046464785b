#!/usr/bin/python3 -B
# SPDX-License-Identifier: GPL-2.0
"""Files as people save them, and values as they write them. It runs on either host."""

import codecs
import functools
import json
import re
import subprocess
from pathlib import Path

from master import run_tests, vcanopen, write

FULL = Path("selftests/devices/full.eds").read_text(encoding="utf-8")


def shout(text):
    """Upper case for all but the names and texts, whose case counts."""
    keep = re.compile(r"(?i)(\w+Name *=|DefaultValue=(?=[a-zÜ])|object.1008.0|eds *=|\[(bus|node))")
    return "".join(m[0].upper() + line[m.end():] if (m := keep.match(line)) else line.upper()
                   for line in text.splitlines(True))


SAVED_AS = {
    "CRLF": lambda t: t.replace("\n", "\r\n"),
    "CR, with no last one": lambda t: t.rstrip().replace("\n", "\r"),
    "UTF-8 with a BOM": lambda t: t.encode("utf-8-sig"),
    "UTF-16": lambda t: t.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 with no BOM": lambda t: t.encode("utf-16-be"),
    "UTF-32": lambda t: codecs.BOM_UTF32_BE + t.encode("utf-32-be"),
    "Windows-1252, with a Ctrl-Z": lambda t: t.encode("cp1252") + b"\x1a",
    "upper case": shout,
    "spaces": lambda t: t.replace("=", " =\t").replace("\n", " \n\n\t ").replace("[", "[ "),
    "comments": lambda t: t.replace("\n", " ; a note\n# another\n"),
}

BENCH = """[bus can0]
bitrate = 2.5e5
timing = instant
[node Dev]
eds = dev.eds
id = 0x1a
object.1008.0 = Gerät
new_signal.Gain = 200d.0
signal.Gain = 2.5
[node t]
model = 8412-tt
signal.sensor1 = break
"""


def bench_saved_as(change):
    write("dev.eds", change(FULL))
    text = change(BENCH)
    if change is shout:
        text = text.replace("NEW_SIGNAL.GAIN", "NEW_SIGNAL.Gain")
    vcanopen("up", write("bench.ini", text))
    # These go on from one "up" to the next.
    status = re.sub(rb'"(last_event|up_event|up_time|start_time)": [\d.]+', b"",
                    vcanopen("status", "--json"))
    return vcanopen("save", "Dev"), status


@functools.cache
def clean_bench():
    dcf, status = bench_saved_as(str)
    assert "ParameterValue=Gerät\n".encode() in dcf and b'"Gain": 2.5' in status
    return dcf, status


def reads_the_same(change):
    assert bench_saved_as(change) == clean_bench()


def refusal(*words):
    done = subprocess.run(["vcanopen", *map(str, words)], capture_output=True, text=True)
    assert done.returncode == 1, (words, done.returncode)
    return done.stderr


def values_as_manuals_write_them():
    """41A40000h is 20.5 and 41200000h is 10, by IEEE 754."""
    eds = Path("selftests/devices/notations.eds").absolute()
    text = f"[node n]\neds = {eds}\nid = 16#A\nobject.2500:1 = 0x41A40000\nobject.2002.0 = 266\n"
    vcanopen("up", write("bench.ini", text))
    assert vcanopen("get", "n", "2500.1") == b"20.5\n"
    vcanopen("set", "n", "2500h:1", "16#4120_0000")
    assert vcanopen("get", "n", "2500.1") == b"10\n"
    vcanopen("set", "n", "2500.1", "0x10")
    assert vcanopen("get", "n", "2500.1") == b"16\n"
    assert "8 hex digits" in refusal("set", "n", "2500.1", "0x1A40000")
    assert "ambiguous" in refusal("set", "n", "2002.0", "1.000")
    assert "ambiguous" in refusal("add", "m", "8412", "id=1.000")
    assert "expected $NODEID+256 to $NODEID+512" in refusal("set", "n", "2002.0", "265")
    assert "limits" in refusal("up", write("bench.ini", text.replace("266", "265")))


# By the devices' pages: a value in another unit, and what that is in the signal's.
CELSIUS, VOLTS, AMPERES, PERCENT = ("68°F", 20), ("23500mV", 23.5), ("250mA", 0.25), ("500‰", 50)
MEASURES = {
    "temperatureN": CELSIUS, "device_temperature": CELSIUS, "pressureN": PERCENT,
    "valve_position": PERCENT, "loadN": PERCENT, "valve_supply": VOLTS, "input_supply": VOLTS,
    "system_supply": VOLTS, "field_supply": VOLTS, "slotN_supply": VOLTS, "supply_voltage": VOLTS,
    "battery_voltage": VOLTS, "actuator_voltage": VOLTS, "device_current": AMPERES,
    "system_current": AMPERES,
}


def is_writable(node, signal, value):
    done = subprocess.run(["vcanopen", "set", node, signal, str(value)], capture_output=True)
    assert done.returncode == 0 or b"the device drives" in done.stderr, done.stderr
    return done.returncode == 0


def each_signal_has_its_unit():
    """The units are those of the device pages. A new model's signals may have any."""
    models = re.findall(r"^(\S+) +\d+ ", vcanopen("models").decode(), re.M)
    vcanopen("up", write("bench.ini", "".join(
        f"[node n{i}]\nmodel = {model}\nid = {i + 1}\n" +
        ("modules = PF, 4DI\n" if model == "turck-bl20" else "")
        for i, model in enumerate(models))))
    seen = set()
    for node in json.loads(vcanopen("status", "--json"))["buses"][0]["nodes"]:
        for name, value in node["signals"].items():
            kind = re.sub(r"\d+", "N", name)
            if kind in MEASURES and is_writable(node["name"], name, value):
                vcanopen("set", node["name"], name, MEASURES[kind][0])
                assert float(vcanopen("get", node["name"], name)) == MEASURES[kind][1], node
                seen.add(kind)
    assert seen == set(MEASURES), set(MEASURES) - seen


def wide_entry(index, code, default, limits=""):
    return (f"[{index:X}]\nParameterName=n\nDataType={code}\nAccessType=rw\n"
            f"DefaultValue={default}\n{limits}")


def all_64_bits_count():
    """None of these fits the 53 bits of a double. Python's integers are the reference."""
    odd, top, bottom = 2**53 + 1, 2**64 - 1, -2**63 + 1
    forms = [(0x1B, top, top), (0x1B, hex(top - 1), top - 1), (0x1B, f"{odd}.0", odd),
             (0x1B, "9.007199254740993e15", odd), (0x1B, f"0{odd:o}", odd),
             (0x1B, f"$NODEID+{odd}", odd + 2), (0x1B, f"{top}-{odd}", top - odd),
             (0x15, bottom, bottom), (0x15, hex(2**63 + 1), bottom), (0x15, -odd, -odd)]
    write("wide.eds", "[1000]\nParameterName=t\nDataType=7\nAccessType=ro\nDefaultValue=0\n" +
          "".join(wide_entry(0x2000 + i, *form[:2]) for i, form in enumerate(forms)) +
          wide_entry(0x2100, 0x1B, odd, f"LowLimit={odd}\nHighLimit={odd + 2}\n"))
    vcanopen("up", write("bench.ini", f"[bus can0]\nseed={top - 2}\n[node n]\neds=wide.eds\nid=2"),
             quiet=False)
    assert json.loads(vcanopen("status", "--json"))["buses"][0]["seed"] == top - 2
    for i, (_, _, value) in enumerate(forms):
        assert int(vcanopen("get", "n", f"{0x2000 + i:X}.0")) == value, forms[i]
    assert f"LowLimit=0x{odd:016X}".encode() in vcanopen("eds", "n")

    vcanopen("set", "n", "2000.0", str(top - 2))
    assert json.loads(vcanopen("get", "n", "2000.0", "--json"))["value"] == top - 2
    vcanopen("wait", "n", "2000.0", "above", str(top - 3))
    assert f"from 0 to {top}" in refusal("set", "n", "2000.0", top + 1)
    assert f"from {bottom - 1} to" in refusal("set", "n", "2007.0", bottom - 2)
    assert "whole number" in refusal("set", "n", "2000.0", f"{odd}.5")


run_tests([(f"files saved with {name}", functools.partial(reads_the_same, change))
           for name, change in SAVED_AS.items()] +
          [("values as manuals write them", values_as_manuals_write_them),
           ("all 64 bits count", all_64_bits_count),
           ("each signal has its unit", each_signal_has_its_unit)])
