# SPDX-License-Identifier: GPL-2.0
"""The exceptions of scripts and tests."""


class Abort(Exception):
    """A handler raises it to refuse an SDO access."""

    def __init__(self, code: int) -> None:
        if not 0 < code <= 0xFFFFFFFF:
            raise ValueError(f"an abort code is 1 to 0xFFFFFFFF, not {code:#x}")
        super().__init__(f"{code:#010x}")
        self.code = code


class BenchError(Exception):
    """The bench refused something. The message is the command's."""


class BenchWarning(UserWarning):
    """The command did what was asked, and had something to say of it."""


class WaitTimeout(AssertionError):
    """A condition did not come to hold in time."""
