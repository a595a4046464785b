# SPDX-License-Identifier: GPL-2.0
"""A running "vcanopen serve", and plain clients for it."""

import os
import select
import signal
import socket
import subprocess
import tempfile
import time
from pathlib import Path

COMMAND = os.path.abspath("build/check/vcanopen")
PATIENCE = 30


def eventually(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, "it never held"
        time.sleep(0.01)


def refusal(status, *words):
    """What a "serve" that does not start says."""
    done = subprocess.run([COMMAND, "serve", *words], capture_output=True, text=True,
                          timeout=PATIENCE, check=False)
    assert (done.returncode, done.stdout) == (status, ""), done
    return done.stderr


class Stream:
    """A connection or a terminal, with no library between it and the test."""

    def __init__(self, fd):
        self.fd, self.rest = fd, b""

    def close(self):
        os.close(self.fd)

    def write(self, data):
        while data:
            data = data[os.write(self.fd, data):]

    def read(self):
        assert select.select([self.fd], [], [], PATIENCE)[0], f"nothing after {self.rest[-200:]}"
        try:
            return os.read(self.fd, 1 << 16)
        except ConnectionResetError:
            return b""

    def until(self, mark):
        while mark not in self.rest:
            more = self.read()
            assert more, f"closed after {self.rest[-200:]}"
            self.rest += more
        text, _, self.rest = self.rest.partition(mark)
        return text + mark

    def to_end(self):
        return self.rest + b"".join(iter(self.read, b""))

    def slcan(self, *commands):
        """All that comes until the commands have been obeyed. "N" marks that point."""
        self.write("".join(f"{each}\r" for each in [*commands, "N"]).encode("latin-1"))
        return self.until(b"NVCAN\r").removesuffix(b"NVCAN\r").decode()

    def socketcand(self, commands):
        self.write(f"{commands}< echo >".encode())
        return self.until(b"< echo >").removesuffix(b"< echo >").decode()


class Server:
    """With all three ways in, unless others are given. It must end cleanly, on SIGTERM."""

    def __init__(self, bench=None, ways=None, command=(COMMAND,)):
        self.temporary = tempfile.TemporaryDirectory()
        self.folder = Path(self.temporary.name)
        self.folder.chmod(0o777)
        self.command, self.name, self.streams = command, self.folder.name, []
        self.pty, self.log = str(self.folder / "tty"), self.folder / "log"
        words = ["--slcan", "0", "--socketcand", "0", "--pty", self.pty] if ways is None else ways
        if bench:
            (self.folder / "bench.ini").write_text(bench)
            words = ["bench.ini", *words]
        with open(self.folder / "errors", "w", encoding="utf-8") as errors:
            self.process = subprocess.Popen(
                [*command, "serve", *words, "--name", self.name, "--log", self.log],
                cwd=self.folder, stdout=subprocess.PIPE, stderr=errors)

    def __enter__(self):
        try:
            self.lines = Stream(self.process.stdout.fileno()).until(b"ready\n").decode()
        except AssertionError as error:
            self.process.kill()
            raise AssertionError(self.errors()) from error
        self.ways = dict(line.split(" ", 1) for line in self.lines.splitlines()[:-1])
        return self

    def __exit__(self, *failure):
        with self.temporary:
            try:
                self.stop()
            finally:
                self.process.kill()
                for stream in self.streams:
                    stream.close()

    def stop(self, number=signal.SIGTERM):
        self.process.send_signal(number)
        assert self.process.wait(PATIENCE) == 0, self.errors()

    def errors(self):
        return (self.folder / "errors").read_text()

    def says(self, text):
        eventually(lambda: text in self.errors())

    def frames(self):
        """Those in the log so far, as ID#DATA."""
        return [line.split()[2] for line in self.log.read_text().split("\n")[:-1]]

    def port(self, way):
        return int(self.ways[way].rpartition(":")[2])

    def connect(self, way):
        if way == "pty":
            stream = Stream(os.open(self.pty, os.O_RDWR | os.O_NOCTTY))
        else:
            stream = Stream(socket.create_connection(("127.0.0.1", self.port(way))).detach())
        self.streams.append(stream)
        return stream

    def hang_up(self, stream):
        self.streams.remove(stream)
        stream.close()

    def opened(self, way, bus="can0"):
        """A client that gets all frames from now on."""
        stream = self.connect(way)
        if way == "socketcand":
            assert stream.socketcand(f"< open {bus} >< rawmode >") == "< hi >< ok >< ok >"
        else:
            assert stream.slcan("O").startswith("\r")
        return stream

    def attach(self, *words):
        done = subprocess.run([*self.command, "attach", self.name, "--", *words], cwd=self.folder,
                              capture_output=True, text=True, timeout=PATIENCE, check=False)
        assert done.returncode == 0, done
        return done.stdout

    def vcanopen(self, words):
        return self.attach(self.command[-1], *words.split())
