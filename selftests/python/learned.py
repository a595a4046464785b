#!/usr/bin/python3 -B
# SPDX-License-Identifier: GPL-2.0
"""Benches that are learned from a session under the native engine, and "compare" on them."""

import configparser
import functools
import json
import struct
import subprocess
from pathlib import Path

from master import run_tests, scratch, vcanopen, write

NODE_ID, STATUSWORD = 17, 0x6041
SESSION = Path(__file__).with_name("session.py")
FIRST, SECOND = (20, 300), (35, -450)  # the heartbeat time, and a drive's target


def bench_of(model):
    return write(f"{model}.ini", f"[node n]\nmodel = {model}\nid = {NODE_ID}\n")


def session(bench, settings, *options):
    return vcanopen("run", "--engine", "native", "--timeout", "1min", "--bench", bench, *options,
                    "--", SESSION, NODE_ID, *settings).decode()


@functools.cache
def recording_of(model):
    log = write(f"{model}.log", "")
    session(bench_of(model), FIRST, "--log", log)
    return log


def learn(name, *words):
    folder = Path(scratch().name, name)
    vcanopen("learn", *words, "-o", folder)
    return folder / "bench.ini"


def compare(log, bench):
    done = subprocess.run(["vcanopen", "compare", log, "--bench", bench, "--json"],
                          capture_output=True, timeout=60)
    result = json.loads(done.stdout)
    assert done.returncode == bool(result["differences"]), done.stderr
    return result


def another_session_passes(model):
    learned = learn(model, recording_of(model))
    expected, got = session(bench_of(model), SECOND), session(learned, SECOND)
    assert got == expected, (got, expected)
    assert ("position -450" in got) == (model == "drive"), got
    result = compare(recording_of(model), learned)
    assert result["same"] > 15, result
    # One session does not show how fast a drive is.
    assert all((each["index"], each["class"]) == (STATUSWORD, "value")
               for each in result["differences"] if each["service"] == "sdo"), result


def a_bench_is_the_same_as_its_own_recording():
    result = compare(recording_of("8640"), bench_of("8640"))
    assert result["same"] == result["exchanges"] > 15 and not result["differences"], result


def another_device_differs_in_its_type():
    differences = compare(recording_of("8640"), bench_of("8412"))["differences"]
    assert any((each["node"], each.get("index"), each["class"]) == (NODE_ID, 0x1000, "value")
               for each in differences), differences


def an_absent_node_is_a_difference_in_structure():
    result = compare(recording_of("8640"), write("empty.ini", "[bus can0]\n"))
    assert not result["same"]
    assert {(each["class"], each["kind"]) for each in result["differences"]} == {
        ("structure", "missing")}, result


def log_of(name, *frames):
    """A frame comes every 50 ms."""
    return write(name, "".join(f"({number / 20:.3f}) can0 {frame}\n"
                               for number, frame in enumerate(frames)))


def kinds_of(log, bench):
    return {(each["node"], each["kind"], each["service"])
            for each in compare(log, bench)["differences"]}


def a_node_with_no_sdo_traffic_is_missed_too():
    log = log_of("quiet.log", *["703#05", "183#01"] * 20)
    assert kinds_of(log, bench_of("8640")) == {(3, "missing", "tpdo")}


def frames_that_stop_are_a_difference():
    whole = log_of("whole.log", *["703#05", "183#01"] * 40)
    cut = log_of("cut.log", *["703#05", "183#01"] * 10, *["703#05", "123#"] * 30)
    bench = learn("whole", whole)
    assert not kinds_of(whole, bench) and kinds_of(cut, bench) == {(3, "extra", "tpdo")}


def a_sensor_replays_its_values():
    frames = ["603#4000100000000000", "583#4300100094010200"]
    for value in (200, 250, 310, 120):
        frames += ["603#4030910100000000", "583#43309101" + value.to_bytes(4, "little").hex()]
    log = log_of("sensor.log", *frames)
    result = compare(log, learn("sensor", log))
    assert result["same"] == result["exchanges"] == 5, result


def a_sensor_keeps_its_profile():
    """By CiA 404, the integer is the real times ten to the power of the decimal digits."""
    def read(index, data):
        address = struct.pack("<HB", index, index >> 13 > 0).hex()
        return [f"603#40{address}00000000", f"583#43{address}{data.hex()}"]

    def session_with(*values):
        return read(0x1000, struct.pack("<I", 404)) + [
            frame for value in values for frame in
            read(0x9130, struct.pack("<i", int(100 * value))) +
            read(0x6130, struct.pack("<f", value)) +
            read(0x9130, struct.pack("<i", int(100 * value)))]

    log = log_of("widths.log", *session_with(20.5, 25.125, -12.75))
    bench = learn("widths", log)
    assert "profile" not in bench.read_text() and not kinds_of(log, bench), compare(log, bench)
    assert vcanopen("run", "--engine", "native", "--bench", bench, "--", "sh", "-c",
                    "vcanopen set node3 analog_input1 7.5; vcanopen wait node3 9130.1 750") == b""


def a_store_of_other_parameters_is_undone_by_a_reset():
    read = ["603#4000200000000000", "583#4F00200007000000"]
    log = log_of("store.log", *read, "603#2F00200009000000", "583#6000200000000000",
                 "603#2310100273617665", "583#6010100200000000", "000#8103", "703#00", *read)
    assert "signal" not in learn("store", log).read_text()


def a_log_with_no_times_is_the_same_as_its_bench():
    log = write("untimed.log", "".join(f"can0 {frame}\n" for frame in (
        "703#00", "703#7F", "603#4000200000000000", "583#4F00200007000000", "000#0103",
        *["703#05"] * 5)))
    bench = write("untimed.ini", "[node n]\nmodel = 8640\nid = 3\nobject.1017.0 = 1\n")
    assert (3, "state", "heartbeat") not in kinds_of(log, bench)


def a_valve_of_cia_408_is_no_drive():
    log = log_of("valve.log", "603#4000100000000000", "583#4300100098010000",
                 "603#2B4060000F000000", "583#6040600000000000",
                 "603#4041600000000000", "583#4B4160000F000000")
    assert not kinds_of(log, learn("valve", log))


def a_renamed_bus_is_found_again():
    log = write("names.log", "".join(f"(1.0) {bus} {frame}\n" for bus in ("can.0", "can.1")
                                     for frame in ("603#4000200000000000", "583#4F00200007000000")))
    assert compare(log, learn("names", log))["same"] == 2


def the_log_corrects_an_eds():
    log = write("vendor.log", "(1.0) can0 605#4018100100000000\n(1.001) can0 585#4318100178563412")
    base, learned = (configparser.ConfigParser(interpolation=None, strict=False) for _ in range(2))
    base.read("selftests/devices/io.eds")
    bench = learn("corrected", log, "--eds", "5=selftests/devices/io.eds")
    learned.read(bench.with_name("node5.eds"))
    assert int(learned["1018sub1"]["DefaultValue"], 0) == 0x12345678
    assert learned["6200"]["ParameterName"] == base["6200"]["ParameterName"]


def an_edited_bench_is_not_replaced():
    bench = learn("edited", recording_of("8640"))
    bench.write_text("; mine\n")
    done = subprocess.run(["vcanopen", "learn", recording_of("8640"), "-o", bench.parent],
                          capture_output=True, text=True)
    assert done.returncode == 1 and "--force" in done.stderr and bench.read_text() == "; mine\n"


MODELS = [line.split()[0] for line in vcanopen("models").decode().split("\n\n")[0].splitlines()[1:]]
run_tests([(f"another session passes on a learned {model}",
            functools.partial(another_session_passes, model)) for model in MODELS] +
          [(test.__name__.replace("_", " "), test) for test in (
              a_bench_is_the_same_as_its_own_recording, another_device_differs_in_its_type,
              an_absent_node_is_a_difference_in_structure, a_node_with_no_sdo_traffic_is_missed_too,
              frames_that_stop_are_a_difference, a_sensor_replays_its_values,
              a_valve_of_cia_408_is_no_drive, a_renamed_bus_is_found_again, the_log_corrects_an_eds,
              an_edited_bench_is_not_replaced, a_sensor_keeps_its_profile,
              a_store_of_other_parameters_is_undone_by_a_reset,
              a_log_with_no_times_is_the_same_as_its_bench)])
