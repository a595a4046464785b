# SPDX-License-Identifier: GPL-2.0
"""Values and addresses as the command writes them, and what carries them to a bus."""

from typing import Any, Protocol, Union

Address = Union[int, tuple[int, int]]
Value = Union[bool, int, float, str, bytes, bytearray, memoryview, tuple[int, int]]

BYTES = bytes, bytearray, memoryview


class Access(Protocol):
    """The owner of a fault is a node's name, or "bus"."""

    def get(self, node: str, item: str) -> str:
        """A signal or an attribute."""

    def set(self, node: str, item: str, text: str) -> None:
        """Likewise."""

    def get_entry(self, node: str, item: str) -> Any:
        """A number, or a text, which is hex for bytes."""

    def set_entry(self, node: str, item: str, value: Value) -> None:
        """As the device's firmware would."""

    def get_fault(self, owner: str, name: str) -> str:
        """Its rule and its hits."""

    def set_fault(self, owner: str, name: str, rule: str) -> None:
        """The rule may be "on" or "off"."""


def text_of(value: object) -> str:
    """A tuple is an entry's address."""
    if isinstance(value, BYTES):
        return value.hex()
    if isinstance(value, tuple):
        return "{:X}.{:X}".format(*value)
    return str(int(value) if isinstance(value, bool) else value)


def value_of(text: str) -> Union[int, float, str, bytes]:
    if text.startswith('"'):
        return text[1:-1].encode().decode("unicode_escape").encode("latin-1")
    if not text.lstrip("-")[:1].isdigit():
        return text
    return float(text) if "." in text else int(text, 0)


def signal_text_of(value: Value) -> str:
    if isinstance(value, BYTES):
        return '"' + "".join(f"\\x{byte:02x}" for byte in value) + '"'
    return text_of(value)


def item_of(address: Union[Address, str]) -> str:
    return text_of((address, 0) if isinstance(address, int) else address)
