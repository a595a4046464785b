#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Scripts, on whichever host has can0. Expected values are those of scripts.rst and CiA 301.

    scripts.py [--few]      --few leaves out what concerns only the command, for a slow guest
"""

import json
import os
import re
import signal
import socket
import struct
import subprocess
import sys
import textwrap
import time
from pathlib import Path

from master import FRAME, Abort, Sdo, run_tests, vcanopen, write

NODE = """[node n]
model = drive
new_object.2100.0 = UNSIGNED16 rw 5
new_object.2101.0 = INTEGER32 ro 0
new_object.2102.0 = VISIBLE_STRING rw
new_object.2103.0 = DOMAIN rw
new_object.2104.0 = REAL32 rw 0
"""
OTHER = "[node other]\nmodel = 8640\n"
GENERAL = "08000000"

bus = socket.socket(socket.AF_CAN, socket.SOCK_RAW, socket.CAN_RAW)
bus.bind(("can0",))
sdo = None


def bench(script, more="", name="device.py"):
    write(name, textwrap.dedent(script)).chmod(0o755)
    return write("bench.ini", f"{NODE}script = {name}\n{more}\n{OTHER}")


def up(*how, **keys):
    global sdo
    vcanopen("up", bench(*how, **keys))
    sdo = Sdo(3)


def send(can_id, *data):
    bus.send(FRAME.pack(can_id, len(data), bytes(data)))


def read(index, sub=0):
    return int.from_bytes(sdo.upload(index, sub), "little", signed=True)


def put(index, value, size=2, sub=0):
    sdo.ask(struct.pack("<BHBI", 0x23 | (4 - size) << 2, index, sub, value))


def aborts(code, access, *words):
    try:
        access(*words)
    except Abort as abort:
        assert str(abort) == code, abort
    else:
        raise AssertionError("it was not aborted")


def eventually(condition):
    for _ in range(1000):
        if condition():
            return
        time.sleep(0.01)
    raise AssertionError("it never held")


def events(kind):
    return [each for each in json.loads(vcanopen("events", "--json", "--since", json.loads(
        vcanopen("status", "--json"))["buses"][0]["up_event"]))["events"] if each["kind"] == kind]


def failures():
    return [(each["item"], each["value"]) for each in events("script")]


def refuses(words, *parts):
    done = subprocess.run(["vcanopen", *map(str, words)], capture_output=True, text=True)
    assert done.returncode == 1 and all(part in done.stderr for part in parts), done.stderr


def is_gone(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] == "Z"
    except OSError:
        return True


def writes_and_reads():
    up("""
        import vcanopen

        def setup(node):
            @node.on_write(0x2100)
            def command(value):
                if value == 13:
                    raise vcanopen.Abort(0x08000022)
                node[0x2101] = 1000 * node[0x2100] + value

            @node.on_write((0x2103, 0))
            def domain(data):
                node[0x2102] = f"{len(data)} bytes, last {data[-1]}"

            node.on_read(0x2104)(lambda: 1.5 if node[0x2100] == 7 else None)
            node.on_read(0x2103, 0)(lambda: bytes(range(100)))
        """)
    assert sdo.upload(0x2104, 0) == struct.pack("<f", 0)
    put(0x2100, 6)
    assert read(0x2101) == 5006
    for value in range(20, 40):
        put(0x2100, value)
        assert read(0x2101) % 1000 == value
    put(0x2100, 7)
    aborts("08000022", put, 0x2100, 13)
    assert read(0x2100) == 7
    assert sdo.upload(0x2104, 0) == struct.pack("<f", 1.5)
    sdo.download(0x2103, 0, bytes(range(200)))
    assert sdo.upload(0x2102, 0) == b"200 bytes, last 199"
    assert sdo.upload(0x2103, 0) == bytes(range(100))
    vcanopen("set", "n", "2100.0", "13")
    assert failures() == []


def nmt_sync_signals_rpdos_and_emcy():
    up("""
        def setup(node):
            def note(*words):
                node[0x2102] += " ".join(map(str, words)) + ";"

            node[0x2100] = 77
            node.on_nmt(lambda state: state.endswith("onal") and note(state))
            node.on_sync(lambda: note("sync"))
            node.on_signal("load1")(lambda value: note(value, node.load1))
            node.on_write(0x6060)(lambda mode: note("mode", mode, node[0x6060]))

            @node.on_nmt("stopped")
            def stopped():
                node.emcy(0xFF01, 0x80, b"\\x12")
        """)
    assert read(0x2100) == 77
    for step, text in [
        (lambda: None, b"pre-operational;"), (lambda: send(0, 1, 3), b";operational;"),
        (lambda: send(0x80), b"sync;"), (lambda: vcanopen("set", "n", "load1", 2.5), b"2.5 2.5;"),
        (lambda: send(0x203, 0, 0, 3), b"mode 3 3;"),
    ]:
        step()
        eventually(lambda: sdo.upload(0x2102, 0).endswith(text))
    send(0, 2, 3)
    eventually(lambda: vcanopen("get", "n", "1001.0") == b"129\n")
    send(0, 0x80, 3)
    eventually(lambda: [(each["code"], each["data"]) for each in events("emcy")] ==
               [(0xFF01, "1200000000")])
    assert failures() == []


def timers_follow_pause():
    up("""
        def setup(node):
            node.after("1ms", lambda: node.set(0x2100, 1)).cancel()

            @node.every("20ms")
            def tick():
                node[0x2101] += 1
        """)
    eventually(lambda: read(0x2101) > 2)
    vcanopen("pause")
    time.sleep(0.5)
    count = vcanopen("get", "n", "2101.0")
    time.sleep(0.5)
    assert vcanopen("get", "n", "2101.0") == count
    vcanopen("resume")
    eventually(lambda: read(0x2101) > int(count))
    assert read(0x2100) == 5


def a_script_that_raises_hangs_or_dies():
    up("""
        import os, time

        def setup(node):
            node.on_read(0x2101)(lambda: 2**31)

            @node.on_write(0x2100)
            def command(value):
                if value == 1:
                    raise ValueError("zu groß: " + "x" * 100)
                while value == 2:
                    pass
                if value == 3:
                    time.sleep(1000)
                if value == 4:
                    print("last words")
                    os._exit(3)
        """, "script_timeout = 700ms")
    late = ("on_write(2100.0)", "no answer within the script_timeout of 700ms")
    death = ("on_write(2100.0)", "the script has ended with status 3: last words")
    aborts(GENERAL, read, 0x2101)
    aborts(GENERAL, put, 0x2100, 1)
    aborts(GENERAL, put, 0x2100, 2)
    send(0x603, 0x2B, 0x00, 0x21, 0, 3, 0, 0, 0)
    assert Sdo(1).upload(0x1000, 0)
    assert FRAME.unpack(sdo.bus.recv(FRAME.size))[2].hex() == "8000210000000008"
    assert read(0x2100) == 5
    put(0x2100, 9)
    aborts(GENERAL, put, 0x2100, 4)
    aborts(GENERAL, put, 0x2100, 10)
    assert read(0x2100) == 9
    assert failures() == [
        ("on_read(2101.0)", 'INTEGER32 cannot hold "2147483648"'),
        ("on_write(2100.0)", "ValueError: zu groß: " + "x" * 100), late, late, death, death,
    ]


def reads_become_events_on_request():
    vcanopen("up", write("plain.ini", NODE + OTHER + "read_events = 1\n"))
    Sdo(3).upload(0x2100, 0)
    Sdo(1).upload(0x1000, 0)
    vcanopen("set", "n", "read_events", 1)
    Sdo(3).upload(0x2100, 0)
    assert [(each["node"], each["item"], each["value"]) for each in events("sdo_read")] == \
        [("other", "1000.0", 0x30191), ("n", "2100.0", 5)]


def the_program_of_the_manual():
    page = Path("Documentation/script-protocol.rst").read_text()
    up(re.search(r"(?m)^ +#!/bin/sh\n(^( .*)?\n)+", page)[0], name="device")
    assert read(0x2101) == 42


def a_mistake_in_the_setup_changes_nothing():
    up("def setup(node): node.on_read(0x2101)(lambda: 1)")
    for script, *parts in [
        ("def setup(node) pass", "SyntaxError", "line 1"),
        ("", "has no function setup(node)"),
        ("def setup(node): node.on_write(0x2999)(print)", "n has no entry 2999.0"),
        ("def setup(node): node.on_write(0x2101)(print)", "no master can write 2101.0"),
        ("def setup(node): node.on_signal('lod1')(print)", 'no signal "lod1"'),
        ("def setup(node): node.on_nmt('running')", "no NMT state 'running'"),
        ("def setup(node): node.every('1us', print)", "a period is 1ms at least"),
        ("def setup(node): node.after('soon', print)", 'bad time "soon"'),
        ("def setup(node): [node.after(9, print) for _ in range(257)]", "256 timers at most"),
        ("def setup(node): node[0x2100] = 1.5", 'UNSIGNED16 cannot hold "1.5"'),
        ("import sys; sys.exit(4)", "status 4"),
        ("def setup(node): node.on_write(print)", "needs an entry"),
        ("def setup(node): node.on_signal(print)", "needs a name"),
        ("def setup(node): node.after(1, print())", "must be a function, not None"),
        ("async def setup(node): pass", "setup would never run"),
        ("def setup(node): node.on_sync(lambda: (yield))", "would never run"),
    ]:
        refuses(["up", bench(script)], "bench.ini:8: the script of n could not be set up", *parts)
    refuses(["up", bench("#!/bin/sh\necho hello", name="device")], '"hello", which is no JSON')
    refuses(["up", bench("#!/bin/sh\r\n", name="device")], "ends with a carriage return")
    path = bench("")
    write("device.py", "def setup(node): pass".encode("utf-16"))
    refuses(["up", path], "save it as UTF-8")
    assert read(0x2101) == 1


def resets_are_told_apart():
    up("""
        def setup(node):
            resets, boots = [], []
            node.on_reset(lambda: resets.append(1))
            node.on_nmt("initialising")(boots.append)
            node.on_read(0x2101)(lambda: 10 * len(boots) + len(resets))
        """)
    assert read(0x2101) == 11
    for command, counts in (0x82, 21), (0x81, 32):
        send(0, command, 3)
        time.sleep(0.1)
        assert read(0x2101) == counts


def values_have_their_types():
    up("""
        import vcanopen

        def setup(node):
            node.on_write(0x2104)(lambda value: node.set(0x2102, repr(value)))
            node.on_write(0x2103)(lambda kept="default": node.set(0x2102, kept))
            node.on_read(0x2103)(lambda: bytearray(b"abc"))
            node.on_write(0x2100)(lambda: vcanopen.Abort(0x08000022))
        """)
    for value in 3.0, float("inf"):
        sdo.download(0x2104, 0, struct.pack("<f", value))
        assert sdo.upload(0x2102, 0).decode() == repr(value)
    sdo.download(0x2103, 0, b"x")
    assert sdo.upload(0x2102, 0) == b"default"
    assert sdo.upload(0x2103, 0) == b"abc"
    aborts(GENERAL, put, 0x2100, 1)
    assert "must raise" in failures()[0][1]


def root_imports_only_what_is_its_own():
    helper = write("helper.py", "ANSWER = 42")
    script = "import helper\ndef setup(node): node.on_read(0x2101)(lambda: helper.ANSWER)"
    up(script)
    assert read(0x2101) == 42
    helper.chmod(0o666)
    if os.geteuid():
        up(script)
    else:
        refuses(["up", bench(script)], f"another user can change: {helper}")


def check_never_runs_a_script():
    mark = write("mark", "")
    path = bench(f"import os; os.remove({str(mark)!r})")
    assert b"device.py" in vcanopen("check", path)
    assert mark.exists()
    refuses(["check", write("none.ini", NODE + "script = none.py")], "none.ini:8: cannot read")
    refuses(["check", write("text.ini", NODE + "script = mark")], "nor executable")
    refuses(["check", write("time.ini", NODE + "script_timeout = 5")], "time.ini:8: bad script_t")


def a_script_ends_with_its_node():
    script = """
        import os, subprocess, time

        def setup(node):
            child = subprocess.Popen(["sleep", "1000"])
            node[0x2102] = f"{os.getppid()} {os.getpid()} {child.pid}"
            node.on_write(0x2100)(lambda: time.sleep(1000))
        """
    for end in ["del", "n"], ["up", write("plain.ini", NODE)]:
        up(script, "script_timeout = 1h")
        pids = sdo.upload(0x2102, 0).decode().split()
        send(0x603, 0x2B, 0x00, 0x21, 0, 3, 0, 0, 0)
        assert not any(map(is_gone, pids))
        vcanopen(*end)
        eventually(lambda: all(map(is_gone, pids)))

    up(script)
    pids = sdo.upload(0x2102, 0).decode().split()
    os.kill(int(pids[0]), signal.SIGTERM)
    eventually(lambda: all(map(is_gone, pids)))

    up(script)
    os.kill(int(sdo.upload(0x2102, 0).split()[0]), signal.SIGKILL)
    aborts(GENERAL, put, 0x2100, 1)
    assert failures()[0][1] == "the process that ran the script has ended"


def add_and_script_take_one_too():
    path = write("Mixed Case.py", "def setup(node): node.on_read(0x1000)(lambda: node.node_id)")
    vcanopen("up", write("plain.ini", NODE))
    vcanopen("add", "m", "8412", "id=9", f"script={path}")
    assert Sdo(9).upload(0x1000, 0) == bytes([9, 0, 0, 0])
    with subprocess.Popen(["vcanopen", "script", "n", path]) as runner:
        eventually(lambda: Sdo(3).upload(0x1000, 0) == bytes([3, 0, 0, 0]))
        runner.terminate()
    assert Sdo(3).upload(0x1000, 0) == struct.pack("<I", 0x20192)


def a_script_that_falls_behind_is_told_on():
    up("import time\ndef setup(node): node.on_sync(lambda: time.sleep(1000))",
       "script_timeout = 1h\nobject.1005.0 = 0x40000080\nobject.1006.0 = 500")
    eventually(failures)
    assert failures() == [("on_sync", "the script is too far behind, and misses this")]


def up_with_recipe(title):
    page = Path("Documentation/cookbook.rst").read_text()
    found = re.search(rf"(?m)^{title}.*\n  .. code-block:: python\n\n((^( .*)?\n)+)", page)[1]
    assert len(found.strip().splitlines()) <= 15
    up(found)


def recipe_the_mode_reads_minus_one():
    up_with_recipe("The mode reads -1")
    assert read(0x6061) == -1
    eventually(lambda: read(0x6061) == 0)
    send(0, 0x81, 3)
    time.sleep(0.1)
    assert read(0x6061) == -1


def recipe_bit_30():
    up_with_recipe("A TPDO's COB-ID")
    aborts("06090030", put, 0x1801, 0x80000283, 4, 1)
    put(0x1801, 0xC0000283, 4, 1)


def recipe_swapped_mapping():
    up_with_recipe("Mapping entries read back")
    assert read(0x1A01, 2) == 0x20006064


ON_EACH_HOST = [writes_and_reads, nmt_sync_signals_rpdos_and_emcy, timers_follow_pause,
                a_script_that_raises_hangs_or_dies]
OTHERS = [reads_become_events_on_request, the_program_of_the_manual, check_never_runs_a_script,
          a_mistake_in_the_setup_changes_nothing, a_script_ends_with_its_node,
          add_and_script_take_one_too, a_script_that_falls_behind_is_told_on,
          root_imports_only_what_is_its_own, resets_are_told_apart, values_have_their_types,
          recipe_the_mode_reads_minus_one, recipe_bit_30, recipe_swapped_mapping]

run_tests((test.__name__.replace("_", " "), test)
          for test in ON_EACH_HOST + ([] if "--few" in sys.argv else OTHERS))
