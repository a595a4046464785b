# SPDX-License-Identifier: GPL-2.0
"""
reach.py FOLDER COMMAND...: serves on the loopback and in FOLDER, for the test of "run --reach".

COMMAND gets the port in $PORT. A service answers with the request reversed, and keeps the last one.
"""

import os
import socketserver
import subprocess
import sys
import threading
from pathlib import Path


class Reverse(socketserver.StreamRequestHandler):
    def handle(self):
        request = self.rfile.read()
        Path(sys.argv[1], "last").write_bytes(request)
        self.wfile.write(request[::-1])


socketserver.TCPServer.request_queue_size = 100
with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Reverse) as tcp, \
        socketserver.ThreadingUnixStreamServer(f"{sys.argv[1]}/socket", Reverse) as unix:
    os.chmod(unix.server_address, 0o777)
    for server in tcp, unix:
        threading.Thread(target=server.serve_forever, daemon=True).start()
    status = subprocess.call(sys.argv[2:], env={**os.environ, "PORT": str(tcp.server_address[1])})
    for server in tcp, unix:
        server.shutdown()
sys.exit(status)
