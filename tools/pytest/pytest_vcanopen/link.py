# SPDX-License-Identifier: GPL-2.0
"""Puts back the settings of an interface that a test has changed, which "up" would keep."""

import subprocess

from .access import Status
from vcanopen.errors import BenchError


def ip_link_set(name: str, *words: str) -> None:
    try:
        done = subprocess.run(["ip", "link", "set", "dev", name, *words], stdin=subprocess.DEVNULL,
                              capture_output=True, encoding="utf-8", errors="replace")
    except OSError as error:
        cause = str(error)
    else:
        if not done.returncode:
            return
        cause = done.stderr.strip()
    raise BenchError(f"the test has changed the link of {name}, which cannot be put back: {cause}")


def restore_link(before: Status, now: Status) -> None:
    name = before["name"]
    if now["txqueuelen"] != before["txqueuelen"]:
        ip_link_set(name, "txqueuelen", str(before["txqueuelen"]))

    words = []
    # The kernel takes the first two only together.
    for keys in ("bitrate", "sample_point"), ("restart_ms",):
        if any(now[key] != before[key] for key in keys):
            words += [word for key in keys for word in (key.replace("_", "-"), str(before[key]))]
    for mode in set(now["modes"]) ^ set(before["modes"]):
        words += [mode, "on" if mode in before["modes"] else "off"]
    if words:
        ip_link_set(name, "down")
        ip_link_set(name, "type", "can", *words)
    if words or now["link"] != before["link"]:
        ip_link_set(name, before["link"])
