# SPDX-License-Identifier: GPL-2.0
"""Makes the tests of several pytest processes take turns on a bus."""

import contextlib
import errno
import hashlib
import os
import socket
from collections.abc import Iterable, Iterator

from .access import server

held: set[socket.socket] = set()


def close_in_child() -> None:
    """A child of the test must not keep the bus from the next test."""
    while held:
        held.pop().close()


os.register_at_fork(after_in_child=close_in_child)


def await_release(address: str) -> None:
    """The holder never accepts, so the connection ends when it lets go or dies."""
    with socket.socket(socket.AF_UNIX) as waiter, contextlib.suppress(ConnectionError):
        waiter.settimeout(None)
        waiter.connect(address)
        waiter.recv(1)


@contextlib.contextmanager
def lock(bus: str) -> Iterator[None]:
    # Like a bus, an abstract socket belongs to a network namespace and to no user.
    address = f"\0pytest-vcanopen/{bus}"
    if server():
        # Each server has buses of its own, and its address may leave no room for more.
        address += "/" + hashlib.sha256(os.fsencode(server())).hexdigest()
    with socket.socket(socket.AF_UNIX) as holder:
        while True:
            try:
                holder.bind(address)
                break
            except OSError as error:
                if error.errno != errno.EADDRINUSE:
                    raise
            await_release(address)
        holder.listen()
        held.add(holder)
        try:
            yield
        finally:
            held.discard(holder)


@contextlib.contextmanager
def lock_all(buses: Iterable[str]) -> Iterator[None]:
    """In one order for all processes, so that none waits for one that waits for it."""
    with contextlib.ExitStack() as locks:
        for bus in sorted(set(buses)):
            locks.enter_context(lock(bus))
        yield
