#!/usr/bin/python3 -B
# SPDX-License-Identifier: GPL-2.0
"""Holds the nodes of each bench file here against what release 717a68d made of it.

With --record, in a guest of that release, it writes the expectations; see the README.
"""

import configparser
import difflib
import functools
import itertools
import json
import math
import os
import re
import sys
import time
from pathlib import Path

HERE = Path(os.path.relpath(Path(__file__).parent))
sys.path.append(str(HERE / "../python"))
from master import REALS, run_tests, vcanopen  # noqa: E402

BUS_KEYS = "bitrate", "link", "timing", "seed"
NODE_KEYS = "model", "node_id", "bitrate", "powered", "nmt_state", "error_register", "errors"
ENTRY_KEYS = ("DataType", "AccessType", "PDOMapping", "DefaultValue", "DefaultValueHex", "LowLimit",
              "HighLimit", "MaxLength")
# It stands for a value that changes by itself, such as an uptime.
MOVING = "*"
SECOND_LOOK_SECONDS = 130


def decimal(real, bits):
    """The fewest digits that give the same bits."""
    raw = bits.to_bytes(real.size, "little")
    value = real.unpack(raw)[0]
    texts = (f"{value:.{digits}g}" for digits in itertools.count(6 if real.size == 4 else 15))
    return next(text for text in texts if real.pack(float(text)) == raw) \
        if math.isfinite(value) else f"0x{bits:X}"


def spell_as_released(keys):
    """That release wrote reals in decimal, and an infinite limit too."""
    real = REALS.get(int(keys["DataType"], 0))
    if real and ("LowLimit" in keys or "HighLimit" in keys):
        for key, value in ("LowLimit", -math.inf), ("HighLimit", math.inf):
            keys.setdefault(key, hex(int.from_bytes(real.pack(value), "little")))
    for key in "DefaultValue", "ParameterValue", "LowLimit", "HighLimit":
        if real and keys.get(key, "").startswith("0x"):
            keys[key] = decimal(real, int(keys[key], 16))


def entries(node):
    dcf = configparser.ConfigParser(interpolation=None, comment_prefixes=(), delimiters="=")
    dcf.read_string(vcanopen("save", node).decode().replace("\n;vcanopen.", "\n"))
    for section, keys in dcf.items():
        found = re.fullmatch("([0-9A-F]{4})(?:sub([0-9A-F]+))?", section)
        if found and "DataType" in keys:
            spell_as_released(keys)
            present = keys.get("ParameterValueHex", keys.get("ParameterValue"))
            words = ",".join(keys.get(key, "") for key in ENTRY_KEYS).rstrip(",")
            yield (f"{found[1]}.{found[2] or 0}", re.sub(r"0x0+(?=\w)", "0x", words),
                   "" if present in (None, keys.get("DefaultValue")) else present)


def rules(owner):
    return ((f"fault {name}", "", fault["rule"]) for name, fault in owner["faults"].items())


def look():
    """Returns {(bus or node, item): (what is fixed, its value)}."""
    found = {}
    for bus in json.loads(vcanopen("status", "--json"))["buses"]:
        parts = {f"bus {bus['name']}": [*((key, "", bus[key]) for key in BUS_KEYS), *rules(bus)]}
        for node in bus["nodes"]:
            parts[f"node {node['name']}"] = [
                *((key, "", node[key]) for key in NODE_KEYS), *rules(node),
                *((f"signal {name}", "", round(value, 3) if isinstance(value, float) else value)
                  for name, value in node["signals"].items()),
                *entries(node["name"])]
        found.update(((part, item), (fixed, str(value)))
                     for part, items in parts.items() for item, fixed, value in items)
    return found


def bring_up(bench):
    vcanopen("down")
    vcanopen("up", bench, quiet=False)
    vcanopen("wait", "clock", "temperature1", "2", "--timeout", "60s")


def lines_of(found, moving):
    """A line for each item, or for each series of entries that are alike."""
    for part, items in itertools.groupby(found, lambda at: at[0]):
        yield f"[{part}]"
        for (_, text), series in itertools.groupby(items, lambda at: (
                at[1].split(".")[0], f"{found[at][0]} {MOVING if at in moving else found[at][1]}")):
            names = [item for _, item in series]
            yield f"{names[0]}{''.join(' ' + name[5:] for name in names[1:])}: {text.strip()}"


def record(bench):
    bring_up(bench)
    first = look()
    time.sleep(SECOND_LOOK_SECONDS)
    second = look()
    moving = {at for at in first if first[at] != second[at]}
    lines = ["# SPDX-License-Identifier: GPL-2.0", *lines_of(first, moving)]
    bench.with_suffix(".expected").write_text("\n".join(lines) + "\n", encoding="utf-8")


def moving_in(lines):
    for line in lines:
        if line.startswith("["):
            part = line[1:-1]
        elif line.endswith(f" {MOVING}"):
            names = line.split(": ")[0]
            first, *subs = [names] if names.startswith("signal") else names.split()
            yield from ((part, name) for name in [first, *(first[:5] + sub for sub in subs)])


def gives_the_same_nodes(bench):
    path = bench.with_suffix(".expected")
    expected = path.read_text(encoding="utf-8").splitlines()
    bring_up(bench)
    found = [expected[0], *lines_of(look(), set(moving_in(expected)))]
    # A later release may give a node more signals.
    known = {line.split(":")[0] for line in expected}
    found = [line for line in found
             if not line.startswith("signal ") or line.split(":")[0] in known]
    changes = difflib.SequenceMatcher(None, expected, found, autojunk=False).get_opcodes() \
        if found != expected else []
    differences = [f"{path}:{start + 1}: {expected[start:end]} is now {found[first:last]}"
                   for kind, start, end, first, last in changes if kind != "equal"]
    assert not differences, "\n" + "\n".join(differences)


BENCHES = sorted(HERE.glob("*.ini"))
if sys.argv[1:] == ["--record"]:
    for each in BENCHES:
        record(each)
else:
    run_tests((f"{each.name} gives the nodes of release 717a68d",
               functools.partial(gives_the_same_nodes, each)) for each in BENCHES)
