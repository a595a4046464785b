#!/usr/bin/python3 -B
# SPDX-License-Identifier: GPL-2.0
"""Export then import on seeded dictionaries, as an SDO client sees them. It runs in a guest."""

import functools
import random
import re
from pathlib import Path

from master import DOMAIN, INTEGERS, OCTETS, REALS, TEXT, UNICODE, Sdo, run_tests, vcanopen, write

FULL = Path("selftests/devices/full.eds").read_text(encoding="utf-8")
HEAD = FULL[:FULL.index("[OptionalObjects]")].replace("CompactPDO", ";")
SEEDS = range(3)
OBJECTS = 40
HOSTILE = [b"", b" a ", b"a ;b", b'"q"', b"x\n[1000]\r\nDataType=9", b"\xff\x00", b"$NODEID"]


def random_default(rng, kind):
    """A value as an EDS may spell it, and its bytes on the wire."""
    if kind in INTEGERS:
        size, signed = INTEGERS[kind]
        raw = bytes([rng.randrange(2)]) if kind == 1 else rng.randbytes(size)
        return rng.choice([str(int.from_bytes(raw, "little", signed=signed)),
                           hex(int.from_bytes(raw, "little"))]), raw
    if kind in REALS:
        raw = REALS[kind].pack(rng.uniform(-1, 1) * 10.0 ** rng.randint(-30, 30))
        return repr(REALS[kind].unpack(raw)[0]), raw
    if kind in (OCTETS, DOMAIN):
        raw = rng.randbytes(rng.randrange(20))
        return raw.hex(), raw
    text = "".join(rng.choices("aZ09äß€=[]", k=rng.randrange(12)))
    return text, text.encode("utf-16-le" if kind == UNICODE else "utf-8")


def random_bytes(rng, kind, old):
    if kind in (TEXT, UNICODE, OCTETS, DOMAIN):
        return rng.choice(HOSTILE + [rng.randbytes(rng.randrange(30))])
    return bytes([rng.randrange(2)]) if kind == 1 else rng.randbytes(len(old))


def random_device(rng):
    kinds, values = {}, {}
    all_kinds = [*INTEGERS, *REALS, TEXT, OCTETS, UNICODE, DOMAIN]
    indices = rng.sample(range(0x2000, 0x6000), OBJECTS)
    text = HEAD + f"[ManufacturerObjects]\nSupportedObjects={OBJECTS}\n"
    text += "".join(f"{i + 1}={index:#x}\n" for i, index in enumerate(indices))
    for number, index in enumerate(indices):
        subs = rng.sample(range(1, 255), rng.randrange(3))
        if subs:
            text += f"[{index:X}]\nObjectType=9\n[{index:X}sub0]\nDataType=5\nAccessType=ro\n"
        for sub in subs or [0]:
            kind = kinds[index, sub] = all_kinds[number % len(all_kinds)]
            default, values[index, sub] = random_default(rng, kind)
            text += f"[{index:X}sub{sub:X}]\n" if sub else f"[{index:X}]\n"
            text += f"DataType={kind}\nAccessType=rw\nDefaultValue={default}\n"
    return text, kinds, values


def holds(node_id, values):
    sdo = Sdo(node_id)
    for address, value in values.items():
        assert sdo.upload(*address) == value, (address, value, sdo.upload(*address))


def export_then_import(seed):
    rng = random.Random(seed)
    text, kinds, defaults = random_device(rng)
    vcanopen("up", write("empty.ini", "[bus can0]\ntiming = instant\n"))
    vcanopen("add", "a", write("a.eds", text), "id=10")
    holds(10, defaults)

    written = {at: random_bytes(rng, kinds[at], old) for at, old in defaults.items()}
    sdo = Sdo(10)
    for address, value in written.items():
        sdo.download(*address, value)
    vcanopen("add", "b", write("b.eds", vcanopen("eds", "a")), "id=11")
    holds(11, defaults)

    saved = write("a.dcf", vcanopen("save", "a"))
    vcanopen("del", "a")
    vcanopen("add", "a", saved)
    holds(10, written)
    assert present_values(vcanopen("save", "a")) == present_values(saved.read_bytes())


def present_values(dcf):
    """The file's values become the defaults, so those lines may differ."""
    return re.sub(rb"(?m)^(;vcanopen.)?(DefaultValue.*|ParameterValueHex=)\n", b"", dcf)


run_tests((f"export then import, seed {seed}", functools.partial(export_then_import, seed))
          for seed in SEEDS)
