#!/usr/bin/python3 -B
# SPDX-License-Identifier: GPL-2.0
"""xdd_corpus.py FOLDER: each XDD there gives its entries, as its twin EDS does. It needs no socket.

The entries, types and defaults come from the few lines here, which share nothing with the importer.
"""

import configparser
import functools
import sys
from pathlib import Path
from xml.etree import ElementTree

from master import INTEGERS, run_tests, vcanopen, write

# A running device sets these itself.
LIVE = "1003", "1010", "1011"
# IEC 61131-3's names of the types of CiA 301.
TYPES = {"BOOL": 1, "SINT": 2, "INT": 3, "DINT": 4, "USINT": 5, "UINT": 6, "UDINT": 7, "REAL": 8,
         "STRING": 9, "LREAL": 0x11, "LINT": 0x15, "ULINT": 0x1B}


def entries_in(path):
    root = ElementTree.parse(path).getroot()
    parameters = {each.get("uniqueID"): each for each in root.iterfind(".//{*}parameter")}
    for item in root.iterfind(".//{*}CANopenObject"):
        own = parameters.get(item.get("uniqueIDRef"), item)
        if own.find("{*}property[@name='CO_disabled'][@value='true']") is not None:
            continue
        for entry in item.findall("{*}CANopenSubObject") or [item]:
            parameter = parameters.get(entry.get("uniqueIDRef"), entry)
            behind = parameter.find("{*}defaultValue")
            codes = [code for tag, code in TYPES.items() if parameter.find("{*}" + tag) is not None]
            code = int(entry.get("dataType", "0"), 16) or sum(codes)
            name = item.get("index").upper()
            name += "" if entry is item else f"sub{int(entry.get('subIndex'), 16):X}"
            default = entry.get("defaultValue") or ("" if behind is None else behind.get("value"))
            yield name, code, default


def entries_of(path):
    vcanopen("up", write("empty.ini", "[bus can0]\ntiming = instant\n"))
    vcanopen("add", "n", path, "id=9", quiet=False)
    parser = configparser.ConfigParser(interpolation=None)
    parser.read_string(vcanopen("eds", "n").decode().replace(";vcanopen.", ""))
    return {name: keys for name, keys in parser.items() if "DataType" in keys}


def number(text):
    try:
        return int(text, 0)
    except ValueError:
        return None


def gives_its_entries(path):
    expected, found = list(entries_in(path)), entries_of(path)
    defaults = {name: default for name, _, default in expected}
    assert set(found) == set(defaults)
    assert not [name for name, code, _ in expected
                if code not in (0, int(found[name]["DataType"], 0))]
    numbers = [name for name, text in defaults.items() if number(text) is not None and
               int(found[name]["DataType"], 0) in range(1, 8) and name[:4] not in LIVE]
    wrong = [(name, defaults[name], found[name]["DefaultValue"]) for name in numbers
             if (number(found[name]["DefaultValue"]) - number(defaults[name])) %
             256 ** INTEGERS[int(found[name]["DataType"], 0)][0]]
    assert numbers and not wrong, wrong
    if path.with_suffix(".eds").exists():
        twin = entries_of(path.with_suffix(".eds"))
        shared = found.keys() & twin.keys()
        assert shared and not [name for name in shared
                               if found[name]["AccessType"] != twin[name]["AccessType"]]
        print(f"# {sum(found[name] == twin[name] for name in shared)} of {len(found)} entries",
              "are the same in every key")


run_tests((path.name, functools.partial(gives_its_entries, path))
          for path in sorted(Path(sys.argv[1]).glob("*.xdd")))
