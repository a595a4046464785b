# SPDX-License-Identifier: GPL-2.0
"""What a program may do that must not upset the native engine. Most of it runs inside."""

import ctypes
import errno
import os
import pty
import resource
import select
import socket
import struct
import subprocess
import sys
import threading
import time

from master import FRAME, Sdo, run_tests

GET_LINKS = struct.pack("IHHII16x", 32, 18, 0x301, 0, 0)  # RTM_GETLINK, as a dump
LOW_FD, HIGH_FD = 99, 900
SWEEPS_SECONDS = 0.6


def open_raw():
    raw = socket.socket(socket.AF_CAN, socket.SOCK_RAW, socket.CAN_RAW)
    raw.bind(("can0",))
    return raw


def bus_answers():
    assert Sdo(1).upload(0x1018, 1) == bytes([0x39, 0, 0, 0])


def shutdown_past_the_filter():
    with open_raw() as raw, socket.socket(fileno=os.dup2(raw.fileno(), LOW_FD)) as low:
        low.shutdown(socket.SHUT_WR)
        bus_answers()


def many_writes_past_the_filter():
    with open_raw() as raw, open_raw() as witness, \
            open(os.dup2(raw.fileno(), LOW_FD), "wb", 0) as low:
        for number in range(200):
            low.write(FRAME.pack(0x123, 1, bytes([number])))
        assert [witness.recv(FRAME.size)[8] for _ in range(200)] == list(range(200))


def a_copy_in_the_reserved_range():
    with open_raw() as raw:
        os.dup2(raw.fileno(), HIGH_FD)
    with socket.socket(fileno=HIGH_FD) as copy:
        bus_answers()
        assert copy.recvfrom(FRAME.size)[1][0] == "can0"


def answers_of_netlink_that_nobody_reads():
    with socket.socket(socket.AF_NETLINK, socket.SOCK_RAW, socket.NETLINK_ROUTE) as route:
        try:
            for _ in range(10000):
                route.send(GET_LINKS)
        except OSError as error:
            assert error.errno == errno.ENOBUFS
        else:
            raise AssertionError("all of them are kept")


def outlive_the_first_thread(raw):
    time.sleep(SWEEPS_SECONDS)
    bus_answers()
    os._exit(0 if raw.recvfrom(FRAME.size)[1][0] == "can0" else 1)


def the_first_thread_ends():
    subprocess.run([sys.executable, "-B", __file__, "threads"], check=True, timeout=60)


def too_many_files():
    done = subprocess.run([sys.executable, "-B", __file__, "files"], capture_output=True)
    assert b"Too many open files" in done.stderr


def on_a_terminal(script, keys):
    """Types the keys once the script has said "ready", and returns all that it prints."""
    child, terminal = pty.fork()
    if not child:
        os.execvp("bash", ["bash", "-c", script])
    text = b""
    try:
        while select.select([terminal], [], [], 60)[0]:
            text += os.read(terminal, 1000)
            if keys and b"ready" in text:
                keys = keys[os.write(terminal, keys):]
    except OSError:
        pass
    os.close(terminal)
    return text


def ctrl_c_ends_a_script():
    text = on_a_terminal("vcanopen run --engine native -- sh -c 'echo ready; exec sleep 100'; "
                         "echo goes on", b"\3")
    assert b"ready" in text and b"goes on" not in text, text


def a_shell_that_is_killed_gives_the_terminal_back():
    text = on_a_terminal("vcanopen run --engine native --timeout 1s -- bash --norc -i; "
                         "echo ready; read -r word; echo got $word", b"this\n")
    assert b"got this" in text, text


if sys.argv[1] == "threads":
    threading.Thread(target=outlive_the_first_thread, args=[open_raw()]).start()
    ctypes.CDLL(None).pthread_exit(None)
elif sys.argv[1] == "files":
    resource.setrlimit(resource.RLIMIT_NOFILE, (1024, 1024))
    files = [os.open("/dev/null", os.O_RDONLY) for _ in range(1021)]
    os.close(files[0])
    open_raw()
else:
    run_tests((test.__name__.replace("_", " "), test) for test in {
        "inside": (shutdown_past_the_filter, many_writes_past_the_filter,
                   a_copy_in_the_reserved_range, answers_of_netlink_that_nobody_reads,
                   the_first_thread_ends, too_many_files),
        "outside": (ctrl_c_ends_a_script, a_shell_that_is_killed_gives_the_terminal_back),
    }[sys.argv[1]])
