# SPDX-License-Identifier: GPL-2.0
"""echo.py serve|ask PORT: both ends of the test of "run --forward", on the loopback."""

import concurrent.futures
import os
import socket
import sys

ADDRESS = ("127.0.0.1", int(sys.argv[2]))
# More than are forwarded at a time.
CLIENTS = 40


def read_all(connection):
    with connection.makefile("rb") as stream:
        return stream.read()


def answer(connection):
    with connection:
        connection.sendall(read_all(connection)[::-1])


def ask(number):
    data = os.urandom(number * 5000)
    with socket.create_connection(ADDRESS, timeout=100) as connection:
        connection.sendall(data)
        connection.shutdown(socket.SHUT_WR)
        assert read_all(connection) == data[::-1]


with concurrent.futures.ThreadPoolExecutor(CLIENTS) as pool:
    if sys.argv[1] == "ask":
        list(pool.map(ask, range(CLIENTS)))
    else:
        server = socket.create_server(ADDRESS)
        print("ready", flush=True)
        for _ in range(CLIENTS):
            pool.submit(answer, server.accept()[0])
