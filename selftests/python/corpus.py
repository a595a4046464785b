#!/usr/bin/python3 -B
# SPDX-License-Identifier: GPL-2.0
"""corpus.py FOLDER: each EDS and DCF there answers SDO reads with its values. Runs in a guest.

The expected values come from the few lines here, which share nothing with the importer.
"""

import functools
import re
import sys
from pathlib import Path

from master import INTEGERS, OCTETS, REALS, TEXT, UNICODE, Abort, Sdo, run_tests, vcanopen

NODE_ID = 9
SIGNALS = Path("/sys/class/net/can0/vcanopen/nodes/n/signals")
# A running device sets these itself, and a drive its status and its modes too.
LIVE = (0x1003, 0x1010, 0x1011, 0x1F50, 0x1F51, 0x1F56, 0x1F57)
LIVE_IN_DRIVE = [index + 0x800 * axis for index in (0x6041, 0x6061, 0x6502) for axis in range(8)]


def sections_of(path):
    data = path.read_bytes()
    try:
        text = data.decode("utf-8-sig")
    except UnicodeDecodeError:
        text = data.decode("cp1252")
    sections, keys = {}, {}
    for line in text.splitlines():
        if header := re.match(r"\s*\[(.*?)\]", line):
            keys = sections[header[1].lower()] = {}
        elif "=" in line:
            key, value = line.split("=", 1)
            keys[key.strip().lower()] = value.strip()
    return sections


def number(text):
    text = re.split("[#;]", text)[0].lower().replace("$nodeid", str(NODE_ID))
    return sum(int(term.strip(), 0) for term in text.split("+"))


def wire_bytes(kind, text):
    """None where the file gives no value, or none that its type can have."""
    if kind in (TEXT, UNICODE):
        return text.strip('"').encode("utf-16-le" if kind == UNICODE else "utf-8")
    try:
        if kind in REALS and not text.lower().startswith("0x"):
            return REALS[kind].pack(float(text))
        if kind == OCTETS:
            return bytes.fromhex(text)
        size = REALS[kind].size if kind in REALS else INTEGERS[kind][0]
        days, _, ms = text.partition(" ")
        value = int(days) << 32 | int(ms) if kind in (0x0C, 0x0D) and ms else number(text)
        return (value % 256 ** size).to_bytes(size, "little")
    except (KeyError, ValueError):
        return None


def entries_of(sections):
    for name, keys in sections.items():
        found = re.fullmatch("([0-9a-f]{4})(?:sub([0-9a-f]+))?", name)
        if not found or not keys.get("datatype") or keys.get("accesstype") == "wo":
            continue
        index, kind = int(found[1], 16), number(keys["datatype"])
        text = keys.get("parametervalue") or keys.get("defaultvalue", "")
        compact = number(keys.get("compactsubobj") or "0")
        values = {number(sub): value for sub, value in sections.get(name + "value", {}).items()
                  if sub != "nrofentries"}
        for sub in range(1, compact + 1):
            yield index, sub, wire_bytes(kind, values.get(sub, text))
        if found[2] or not (compact or number(keys.get("objecttype") or "7") in (8, 9)):
            yield index, int(found[2] or "0", 16), wire_bytes(kind, text)


def answers_with_its_values(path):
    vcanopen("add", "n", path, f"id={NODE_ID}", quiet=False)
    sdo, wrong, compared = Sdo(NODE_ID), [], 0
    live = [*LIVE, *(LIVE_IN_DRIVE if (SIGNALS / "state1").exists() else [])]
    entries = [entry for entry in entries_of(sections_of(path)) if entry[0] not in live]
    for index, sub, expected in entries:
        try:
            value = sdo.upload(index, sub)
        except Abort as abort:
            wrong.append(f"{index:04X}.{sub:X} aborts with {abort}")
            continue
        compared += expected is not None
        if expected not in (None, value):
            wrong.append(f"{index:04X}.{sub:X} is {value.hex()}, not {expected.hex()}")
    vcanopen("del", "n")
    print(f"# {len(entries)} entries read, {compared} of them with a value to compare")
    assert compared and not wrong, wrong


Path("/sys/class/net/can0/vcanopen/timing").write_text("instant")
run_tests((path.name, functools.partial(answers_with_its_values, path))
          for path in sorted(Path(sys.argv[1]).iterdir())
          if path.suffix.lower() in (".eds", ".dcf"))
