# SPDX-License-Identifier: GPL-2.0
"""slow_service.py RUN...: serves ./socket one client at a time, and runs its clients under RUN."""

import socket
import subprocess
import sys
import threading
import time

CLIENTS = 10
ASK = f"""
import _socket
def connected():
    client = _socket.socket(_socket.AF_UNIX)
    client.connect("socket")
    return client
clients = [connected() for _ in range({CLIENTS})]
print(sum(client.recv(9) == b"hello" for client in clients), "answers")
unread = connected()
unread.settimeout(1)
try:
    unread.sendall(bytes(10**7))
except TimeoutError:
    pass
"""


def serve(listener):
    for _ in range(CLIENTS):
        with listener.accept()[0] as client:
            time.sleep(0.1)
            client.send(b"hello")


with socket.create_server("socket", family=socket.AF_UNIX, backlog=1) as service:
    threading.Thread(target=serve, args=(service,), daemon=True).start()
    sys.exit(subprocess.run([*sys.argv[1:], sys.executable, "-IBSc", ASK]).returncode)
