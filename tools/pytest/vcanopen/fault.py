# SPDX-License-Identifier: GPL-2.0
"""A fault as a context manager."""

from .values import Access, Value, text_of

HEX_KEYS = {"code", "register", "can_id", "mask", "object"}


def word_of(key: str, value: Value) -> str:
    text = f"{value:X}" if isinstance(value, int) and key in HEX_KEYS else text_of(value)
    # "for" is a keyword, so it is given as for_.
    return f"{key.rstrip('_')}={text}"


class Fault:
    """It is on from its making. A with block turns it off at its end."""

    def __init__(self, access: Access, owner: str, name: str, keys: dict[str, Value]) -> None:
        __tracebackhide__ = True
        self._access, self._owner, self._name = access, owner, name
        access.set_fault(owner, name, " ".join(word_of(*item) for item in keys.items()) or "on")

    @property
    def hits(self) -> int:
        """So far; it keeps its count once it is off."""
        return int(self._access.get_fault(self._owner, self._name).rpartition("hits=")[2])

    def off(self) -> None:
        self._access.set_fault(self._owner, self._name, "off")

    def __enter__(self) -> "Fault":
        return self

    def __exit__(self, *exception: object) -> None:
        self.off()
