#!/usr/bin/python3 -B
# SPDX-License-Identifier: GPL-2.0
"""Each rule of "lint": logs that break it, and logs that come close. They are by CiA 301 and 402.

A log is a list of frames that are 1 ms apart, with numbers between them for pauses in ms.
"""

import functools
import json
import re
import struct
import subprocess
from pathlib import Path

from master import run_tests, write

BOOT, PRE_OPERATIONAL, OPERATIONAL = "705#00", "705#7F", "705#05"
START, RESET = "000#0105", "000#8105"
READ, ANSWER, ABORT = "605#4000100000000000", "585#4300100091010000", "605#8000100000000405"
OTHER_READ = "605#4001100000000000"
RPDO, VALID, INVALID = "205#010000", 0x185, 0x80000185
BENCHES = {"valves": "model = 8640", "drive": "model = drive"}


def frame(can_id, command, index, sub, value=0):
    return f"{can_id:03X}#" + struct.pack("<BHBI", command, index, sub, value).hex()


def put(index, sub, size, value, abort=0):
    return [frame(0x605, 0x33 - 4 * size, index, sub, value),
            frame(0x585, 0x80 if abort else 0x60, index, sub, abort)]


def get(index, sub, size, value):
    return [frame(0x605, 0x40, index, sub), frame(0x585, 0x53 - 4 * size, index, sub, value)]


def upload(*steps):
    """Of 21 bytes. A step is the first byte of a request, that of an answer, or a pause."""
    return [frame(0x605, 0x40, 0x1008, 0), frame(0x585, 0x41, 0x1008, 0, 21),
            *(step if step > 0xFF else
              f"{0x605 if step >= 0x60 else 0x585:03X}#{step:02X}" + "41" * 7 for step in steps)]


def command(*words):
    return [each for word in words for each in put(0x6040, 0, 2, word)]


def status(word):
    return get(0x6041, 0, 2, word)


# For each rule: the logs that break it, and those that do not. A first word may name a bench.
CASES = {
    "sdo-overlap": ({
        "two requests at once": [BOOT, READ, OTHER_READ, ANSWER],
        "a request amid segments": [*upload(0x60, 0x00), READ, ANSWER],
    }, {
        "a retry after a time-out": [BOOT, READ, 100, READ, ANSWER],
        "a request after an abort": [BOOT, READ, ABORT, OTHER_READ],
        "requests to two nodes": [BOOT, READ, "606#4000100000000000", ANSWER],
        "a request after a reset": [BOOT, READ, RESET, OTHER_READ],
        "a late first answer": [BOOT, frame(0x585, 0x41, 0x1008, 0, 21), READ, ANSWER],
    }),
    "sdo-toggle": ({
        "a first segment with 1": upload(0x70),
        "a bit that stays": upload(0x60, 0x00, 0x60),
        "a write whose bit stays": [frame(0x605, 0x21, 0x2000, 0, 14),
                                    frame(0x585, 0x60, 0x2000, 0), "605#0041424344454647",
                                    "585#2000000000000000", "605#0141424344454647"],
    }, {
        "alternation": upload(0x60, 0x00, 0x70, 0x10, 0x60, 0x01),
        "a segment that is asked for again": upload(0x60, 0x00, 0x70, 300, 0x70, 0x10),
        "the server's wrong bit": upload(0x60, 0x10, 0x70, 0x10),
        "a log that starts midway": upload(0x70, 0x10)[2:],
    }),
    "sdo-size": ({
        "four bytes to 1017h": put(0x1017, 0, 4, 100),
        "two bytes to a bench's byte": ["valves", *put(0x6200, 1, 2, 1)],
        "more than a read gave": [*get(0x2000, 0, 1, 7), *put(0x2000, 0, 2, 7)],
        "a refused size": put(0x2000, 0, 2, 7, abort=0x06070010),
    }, {
        "the right size": put(0x1017, 0, 2, 100),
        "no size": [frame(0x605, 0x22, 0x1017, 0, 100), frame(0x585, 0x60, 0x1017, 0)],
        "an unknown entry": put(0x2000, 0, 4, 7),
        "a longer string": [*get(0x2000, 0, 2, 0x6261), *put(0x2000, 0, 3, 0x636261)],
        "a node that indicates four bytes": [*get(0x1017, 0, 4, 0), *put(0x1017, 0, 2, 100)],
        "a node with a wider entry": [*get(0x1017, 0, 4, 0), *put(0x1017, 0, 4, 100)],
    }),
    "sdo-length": ({"a request of four bytes": [BOOT, "605#40001000"]}, {
        "a short answer": [BOOT, READ, "585#4F00100091"], "foreign traffic": ["605#40001000"],
    }),
    "store-wear": ({"ten stores": put(0x1010, 1, 4, 0x65766173) * 10}, {
        "a store before each reset": [*put(0x1010, 1, 4, 0x65766173), RESET, BOOT] * 10,
    }),
    "pdo-remap": ({
        "an entry under a count": [*get(0x1A00, 0, 1, 1), *put(0x1A00, 1, 4, 0x20000008)],
        "an entry under a bench's count": ["valves", *put(0x1A00, 1, 4, 0x60000208, 0x06010000)],
        "an entry of a PDO that was sent": ["185#01", *put(0x1A00, 1, 4, 0x20000008)],
        "a valid identifier": [*get(0x1800, 1, 4, VALID), *put(0x1800, 1, 4, 0x333)],
    }, {
        "the order of CiA 301": [
            "valves", *put(0x1800, 1, 4, INVALID), *put(0x1A00, 0, 1, 0),
            *put(0x1A00, 1, 4, 0x60000208), *put(0x1A00, 0, 1, 1), *put(0x1800, 1, 4, 0x333)],
        "an entry as it is": ["valves", *put(0x1A00, 1, 4, 0x60000108, 0x06010000)],
        "a new identifier with bit 31": ["valves", *put(0x1800, 1, 4, 0x80000333)],
        "an unknown count": put(0x1A00, 1, 4, 0x20000008),
    }),
    "pdo-valid": ({
        "a count": ["valves", *put(0x1A00, 0, 1, 0)],
        "an inhibit time": [*get(0x1800, 1, 4, VALID), *put(0x1800, 3, 2, 1000)],
    }, {
        "an invalid PDO": [*put(0x1800, 1, 4, INVALID), *put(0x1800, 3, 2, 1000)],
        "an inhibit time as it is": ["valves", *put(0x1800, 3, 2, 0)],
        "an event timer": ["valves", *put(0x1800, 5, 2, 100)],
    }),
    "pdo-identifier": ({"that of a heartbeat": put(0x1800, 1, 4, 0x701)}, {
        "a free one": put(0x1800, 1, 4, 0x680), "an invalid PDO": put(0x1800, 1, 4, 0x80000000),
        "one of 29 bits": put(0x1800, 1, 4, 0x20000701),
    }),
    "pdo-length": ({
        "two bytes of three": ["valves", START, "205#0100"],
        "a node's report": [START, "205#01", "085#1082110000000000"],
    }, {
        "all bytes": ["valves", START, RPDO], "more bytes": ["valves", START, RPDO + "00"],
        "an unknown mapping": [START, "205#01"],
    }),
    "pdo-state": ({
        "a node that is never started": [BOOT, *[RPDO] * 5],
        "a node that has dropped out": [START, OPERATIONAL, PRE_OPERATIONAL, *[RPDO, 20] * 10],
        "a start after two seconds": [BOOT, *[RPDO, 100] * 20, START],
    }, {
        "a start soon after": [BOOT, *[RPDO, 20] * 10, START, RPDO],
        "a late boot": [BOOT, RESET, *[RPDO, 100] * 20, BOOT, RPDO, START],
        "a few after a stop": [BOOT, START, "000#0205", *[RPDO, 20] * 10],
        "a node that starts itself": [BOOT, "185#01", *[RPDO, 100] * 20],
        "a log that starts midway": [RPDO, 100] * 20,
    }),
    "nmt-format": ({
        "eight bytes": [BOOT, START + "00" * 6], "an unknown command": [BOOT, "000#0505"],
    }, {"a command": [BOOT, START], "a bus that is not CANopen": ["000#" + "00" * 8]}),
    "early-start": ({"a start before the boot-up": [RESET, START, BOOT]}, {
        "a start after it": [RESET, BOOT, START], "a second start": [RESET, START, BOOT, START],
    }),
    "missed-reboot": ({
        "RPDOs go on": [BOOT, START, 100, BOOT, *[20, RPDO] * 10],
        "reads go on": [BOOT, START, 100, BOOT, 200, *get(0x6000, 1, 1, 0)],
        "SYNCs go on": [BOOT, START, "080#", "185#01", 100, BOOT, *[20, "080#"] * 10],
        "a stop at the end": [BOOT, START, 100, BOOT, *[20, RPDO] * 10, "000#0200"],
        "a setup with no start": [BOOT, START, 100, BOOT, RESET, BOOT, 200, RPDO],
    }, {
        "a start after it": [BOOT, START, 100, BOOT, *[20, RPDO] * 10, START, RPDO],
        "a stop in answer": [BOOT, START, 100, BOOT, "000#8005", 200, *get(0x6000, 1, 1, 0)],
        "SYNCs for other nodes": [BOOT, START, 100, BOOT, *[20, "080#"] * 10],
        "a start between two boot-ups": [BOOT, START, BOOT, *[20, RPDO] * 10],
        "a second reboot": [BOOT, START, *[100, BOOT, *[20, RPDO] * 5] * 2, START],
        "a master that ends": [BOOT, START, 100, BOOT, RPDO, 500, PRE_OPERATIONAL],
        "a node that was never started": [BOOT, 100, BOOT, 200, *get(0x6000, 1, 1, 0)],
        "the master's own reset": [BOOT, START, RESET, BOOT, BOOT, 200, *get(0x6000, 1, 1, 0)],
    }),
    "guard-with-heartbeat": ({
        "a heartbeat time": [*put(0x1017, 0, 2, 100), *["705#R", "705#7F"] * 3],
        "heartbeats": [PRE_OPERATIONAL, 50, "705#R", "705#7F", 50] * 3,
    }, {
        "guarding alone": [*put(0x1017, 0, 2, 0), *["705#R", "705#7F"] * 3],
        "one request": [*put(0x1017, 0, 2, 100), "705#R", "705#7F"],
    }),
    "heartbeat-margin": ({"equal times": [*put(0x1016, 1, 4, 0x010064), *["701#05", 99] * 9]}, {
        "half as long again": [*put(0x1016, 1, 4, 0x010096), *["701#05", 99] * 9],
        "one that is late": [*put(0x1016, 1, 4, 0x010096), *["701#05", 99] * 9, 500, "701#05"],
    }),
    "drive-transition": ({
        "enable with no shutdown": [*status(0x40), *command(0x0F)],
        "enable after a boot": ["drive", BOOT, START, "205#0F0001"],
        "switch on in a fault": [*status(0x08), *command(0x06, 0x07)],
    }, {
        "each step in turn": [*status(0x40), *command(0x06), *status(0x21), *command(0x07, 0x0F)],
        "a statusword that lags": [*command(0x06), *status(0x40), *command(0x07), *status(0x40),
                                   *command(0x0F)],
        "a command that goes on in a fault": [*command(0x0F), *status(0x08), 100, *command(0x0F)],
        "a fault reset": [*status(0x08), *command(0x00, 0x80, 0x06, 0x0F)],
        "an unknown state": command(0x0F),
    }),
}


def lint(steps, *options):
    if steps[0] in BENCHES:
        options += ("--bench", write("bench.ini", f"[node n]\n{BENCHES[steps[0]]}\nid = 5\n"))
        steps = steps[1:]
    lines, time = [], 1000
    for step in steps:
        time += step if isinstance(step, int) else 1
        lines += [] if isinstance(step, int) else [f"({time / 1000:.3f}) can0 {step}\n"]
    return subprocess.run(["vcanopen", "lint", write("frames.log", "".join(lines)), *options],
                          capture_output=True, text=True, timeout=60)


def expect(steps, rules):
    done = lint(steps, "--json")
    findings = [json.loads(line) for line in done.stdout.splitlines()]
    assert [each["rule"] for each in findings] == rules, done
    assert all(each["node"] == 5 for each in findings), done
    assert done.returncode == bool(rules) and not done.stderr, done
    for each in findings:
        assert each["time"] in [shown["time"] for shown in each["frames"]], each
        assert all(shown["frame"] in map(str.upper, map(str, steps)) for shown in each["frames"])


def a_finding_has_its_frames_and_its_count():
    output = lint(put(0x1017, 0, 4, 100) * 3).stdout
    assert re.match(r"1.001000 can0 node 5: sdo-size, 3 times\n.*1017.*\n"
                    r" +1.001000 605#2317100064000000\n.*\n  Rule: .*\n  Fix: ", output), output


def allow_turns_a_rule_off():
    steps = [*put(0x1017, 0, 4, 100), "605#40001000"]
    assert "sdo-size" not in lint(steps, "--allow", "sdo-size").stdout
    assert lint(steps, "--allow", "sdo-size").returncode == 1
    assert lint(steps, "--allow", "sdo-size", "--allow=sdo-length").returncode == 0
    done = lint(steps, "--allow", "sdo-sise")
    assert done.returncode == 2 and 'did you mean "sdo-size"' in done.stderr, done


def the_boot_ups_of_an_up_are_no_reboot():
    steps = [BOOT, START, 100, BOOT, 200, *get(0x6000, 1, 1, 0)]
    assert lint(steps).returncode == 1
    assert lint(steps, "--events", write("up.json", '{"bus": "can0", "up": 1.1}')).returncode == 0
    done = lint(steps, "--events", write("bad.json", "\n[1, 2]\n"))
    assert done.returncode == 1 and "bad.json:2: expected" in done.stderr, done


def each_rule_is_tested_and_in_the_manual():
    rules = re.findall(r'^\t\t"([a-z-]+)",', Path("tools/vcanopen/lint/rules.c").read_text(), re.M)
    listed = re.findall(r"^``([a-z]+-[a-z-]+)``", Path("Documentation/lint.rst").read_text(), re.M)
    assert sorted(rules) == sorted(CASES) == sorted(listed)


run_tests([(f"{rule} {'fires for' if fires else 'is silent for'} {name}",
            functools.partial(expect, steps, [rule] * fires))
           for rule, logs in CASES.items() for fires in (True, False)
           for name, steps in logs[not fires].items()] +
          [(test.__name__.replace("_", " "), test) for test in (
              a_finding_has_its_frames_and_its_count, allow_turns_a_rule_off,
              the_boot_ups_of_an_up_are_no_reboot, each_rule_is_tested_and_in_the_manual)])
