# SPDX-License-Identifier: GPL-2.0
"""The pytest plugin, under either engine with the default bench. Three tests fail on purpose."""

import json
import socket
import subprocess
import time

import pytest
from pytest_vcanopen import Abort, BenchError, BenchWarning, WaitTimeout

import master


@pytest.mark.parametrize("round", range(2))
def test_each_test_starts_afresh(bench, round):
    temp = bench["temp"]
    assert (temp.temperature1, temp.sensor1, temp[0x1017], temp.powered) == (20, "ok", 0, 1)
    assert [str(frame) for frame in bench.frames()] in (["701#00", "77D#00"], ["77D#00", "701#00"])
    assert not temp.events("fault")
    temp.temperature1, temp.sensor1, temp[0x1017, 0] = -5.5, "break", 100
    temp.fault("mute")
    bench.bus.fault("open")
    assert temp.temperature1 == -5.5


def test_it_adds_steps(bench):
    bench.at("+1s", "set temp temperature1 'ramp from=30 to=30 time=1s'")
    bench.at("1h", "fault bus open on")
    bench.at("+1s", "fault valves mute on")
    bench.at("+1s", "set temp sensor1 break")
    assert bench["temp"].sensor1 == "ok"
    bench["temp"].wait("sensor1", "break")
    assert [(step["node"], step["action"], step["item"]) for step in bench.bus.events("step")] == [
        ("temp", "set", "temperature1"), ("valves", "fault", "mute"), ("temp", "set", "sensor1")]
    with pytest.raises(BenchError, match="that time is past"):
        bench.at("1ms", "set temp sensor1 ok")


@pytest.mark.parametrize("round", range(2))
def test_it_gives_a_node_handlers_until_it_ends(bench, round):
    valves, sdo, seen = bench["valves"], master.Sdo(1), []
    sdo.download(0x1017, 0, bytes(2))

    @valves.on_write(0x1017)
    def refuse(value):
        seen.append(value)
        valves.input1, valves[0x100C] = 1, value
        raise Abort(0x06090031)

    with pytest.raises(master.Abort, match="06090031"):
        sdo.download(0x1017, 0, bytes([9, 0]))
    assert (seen, valves.input1, valves[0x100C], valves[0x1017]) == ([9], 1, 9, 0)
    valves.after("10ms", lambda: bench["temp"].set("sensor1", "break"))
    bench["temp"].wait("sensor1", "break")


def test_values_have_their_types(bench):
    valves = bench["valves"]
    valves.input9 = True
    assert (valves.inputs, valves.model, valves[0x1008]) == (0x100, "8640", "8640")
    valves.powered = False
    assert valves.nmt_state == "off"


def test_a_signal_of_bytes_is_bytes(bench):
    subprocess.run("vcanopen add rack turck-bl20 modules=1RS232 powered=0".split(), check=True)
    bench["rack"].slot1_receive = bytes(range(256))
    assert bench["rack"].slot1_receive == bytes(range(256))


def test_numbers_in_a_rule_are_given_as_the_module_reads_them(bench):
    with bench["valves"].fault("emcy", code=0x4210, register=0x10, data=b"\x01\x02", for_="1h"):
        time.sleep(0.01)
    with bench["valves"].fault("sdo_abort", code=0x06060000, object=(0x1018, 1), count=10) as fault:
        subprocess.run(["cansend", "can0", "601#4018100100000000"], check=True)
        time.sleep(0.01)
    assert fault.hits == 1
    assert [str(frame) for frame in bench.frames(0x81)] == [
        "081#1042110102000000", "081#0000000000000000"]
    assert bench["valves"].events("sdo_abort")[0]["code"] == 0x06060000


def test_mistakes_name_their_cause(bench):
    with pytest.raises(BenchError, match='did you mean "temperature1"'):
        bench["temp"].temperatur1 = 1
    with pytest.raises(AttributeError, match='did you mean "sensor1"'):
        bench["temp"].sensor
    with pytest.raises(BenchError, match="in us, ms, s, min or h"):
        bench["temp"].fault("sdo_delay", time=5)
    with pytest.raises(BenchError, match="the device drives"):
        bench["valves"].output1 = 1
    with pytest.raises(ValueError, match="sdo_write"):
        bench["temp"].events("sdo")
    with pytest.raises(KeyError, match="no node 'tmp'"):
        bench["tmp"]


def test_waits(bench):
    bench["temp"].temperature1 = "ramp to=-80 time=1s"
    bench["temp"].wait("temperature1", below=-30, timeout="1min")
    with pytest.raises(WaitTimeout, match="nmt_state of temp is pre-operational"):
        bench["temp"].wait("nmt_state", not_="pre-operational", timeout="100ms")


@pytest.mark.parametrize("round", range(2))
def test_a_pause_ends_with_its_test(bench, round):
    bench.bus.pause()
    bench["temp"][0x1017] = 1
    time.sleep(0.05)
    assert len(bench.frames(0x77D)) == 1
    bench.bus.resume()
    time.sleep(0.05)
    assert len(bench.frames(0x77D)) > 1
    bench.bus.pause()


def test_nor_does_it_reach_one_with_no_bench():
    assert "paused" not in subprocess.check_output(["vcanopen", "status"], text=True)


@pytest.mark.vcanopen_bench("two-buses.ini")
def test_a_marker_picks_another_bench(bench):
    assert (bench["slow"].bitrate, bench.buses["aux"]["extra"].node_id) == (250000, 10)


def test_which_leaves_nothing_behind(bench):
    assert bench["temp"].bitrate == 500000
    assert "aux" not in dict(socket.if_nameindex()).values()


def test_frames_are_all_there_or_it_says_so(bench):
    with bench.bus.fault("traffic", load=100, can_id=0x100, count=3000):
        time.sleep(1)
    assert len(bench.frames(0x100)) == 3000
    bench._recorder._socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 0)
    with bench._recorder._lock, bench.bus.fault("traffic", load=100, can_id=0x100):
        time.sleep(0.1)
    with pytest.raises(BenchError, match="frames were lost"):
        bench.frames()


def link_settings():
    link, = json.loads(subprocess.check_output("ip -json -details link show can0".split()))
    can = link["linkinfo"]["info_data"]
    return (link["txqlen"], can["bittiming"]["bitrate"], can["bittiming"]["sample_point"],
            can["restart_ms"], can.get("ctrlmode"))


@pytest.mark.parametrize("round", range(2))
def test_link_settings_do_not_reach_the_next_test(bench, round):
    assert link_settings() == (10, 500000, "0.875", 0, None)
    subprocess.run("ip link set can0 down; ip link set can0 txqueuelen 99 up type can "
                   "bitrate 125000 sample-point 0.6 restart-ms 7 listen-only on berr-reporting on",
                   shell=True, check=True)


@pytest.mark.parametrize("round", range(2))
def test_nor_do_frames_and_events(bench, round):
    time.sleep(0.1)
    assert sorted(str(frame) for frame in bench.frames()) == ["701#00", "77D#00"]
    assert {event["value"] for event in bench.bus.events("nmt")} == {
        "initialising", "pre-operational"}
    assert not bench.bus.events("fault") and not bench.bus.events("can_state")
    bench["temp"][0x1017] = 1
    bench.bus.fault("traffic", load=50, can_id=0x100)
    bench.bus.fault("open")
    subprocess.run("cangen can0 -I 0 -L 2 -D 0100 -g 0 -n 8".split(), check=True)
    time.sleep(0.1)


def test_nor_do_faults_reach_one_with_no_bench():
    assert "fault" not in subprocess.check_output(["vcanopen", "status"], text=True)


def test_the_commands_warnings_show(bench, tmp_path):
    (tmp_path / "odd.ini").write_text("[node a]\nmodel = 8412\n[node b]\nmodel = 8412\n")
    with pytest.warns(BenchWarning, match="both have node ID 125"):
        type(bench)(tmp_path / "odd.ini", ["can0"]).close()


def test_events_are_all_there_or_it_says_so(bench):
    for name in "abcdefghijklmnop":
        subprocess.run(["vcanopen", "add", name, "8412", f"id={ord(name)}"], check=True)
        bench[name].fault("heartbeat_drop")
        bench[name][0x1017] = 1
    time.sleep(1.1)
    with pytest.raises(BenchError, match="events were lost"):
        bench.bus.events()


def test_fails_for_its_follow(bench):
    bench["valves"].input1 = "follow signal=valvs/output1"


def test_fails_for_a_follow_that_ended(bench):
    bench["valves"].input2 = "follow signal=valves/out"
    bench["valves"].input2 = 0


def test_fails_on_purpose(bench):
    bench["valves"].valve_supply = 0
    bench["valves"].wait("outputs", 1, timeout="10ms")
