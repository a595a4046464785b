# SPDX-License-Identifier: GPL-2.0
"""Under the native engine: tries the ways to a real interface, whose index is in INDEX."""

import ctypes
import errno
import os
import socket
import struct

FRAME = struct.pack("=IB11x", 0x123, 0)
ADDRESS = struct.pack("=H2xi16x", socket.AF_CAN, int(os.environ["INDEX"]))
libc = ctypes.CDLL(None, use_errno=True)


def refuses(result, error):
    assert result < 0 and ctypes.get_errno() == error, (result, ctypes.get_errno())


with socket.socket(socket.AF_CAN, socket.SOCK_RAW, socket.CAN_RAW) as raw:
    refuses(libc.bind(raw.fileno(), ADDRESS, len(ADDRESS)), errno.ENODEV)
    refuses(libc.sendto(raw.fileno(), FRAME, len(FRAME), 0, ADDRESS, len(ADDRESS)), errno.ENXIO)
with socket.socket(socket.AF_CAN, socket.SOCK_DGRAM, socket.CAN_BCM) as bcm:
    refuses(libc.connect(bcm.fileno(), ADDRESS, len(ADDRESS)), errno.ENODEV)
refuses(libc.socket(socket.AF_PACKET, socket.SOCK_RAW, 0), errno.EPERM)
