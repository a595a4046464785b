# SPDX-License-Identifier: GPL-2.0
"""Every pytest in a guest loads this, so it must not break one that is too old for the plugin."""

import sys

import pytest

if sys.version_info >= (3, 9) and hasattr(pytest, "StashKey"):
    pytest_plugins = ["pytest_vcanopen.plugin"]
