#!/usr/bin/python3 -B
# SPDX-License-Identifier: GPL-2.0
"""logbook.py TIME:EVENT...: the logbook of a trace's node "n" is XML with just these."""

import subprocess
import sys
from fnmatch import fnmatch
from xml.etree import ElementTree

digits = subprocess.check_output("vcanopen -i trace0 get n 2003.4".split(), text=True)
book = ElementTree.fromstring(bytes.fromhex(digits))
found = [f"{entry.get('time')}:{entry.get('event')}" for entry in book]
if len(found) != len(sys.argv[1:]) or not all(map(fnmatch, found, sys.argv[1:])):
    sys.exit(f"# the logbook has {' '.join(found)}")
