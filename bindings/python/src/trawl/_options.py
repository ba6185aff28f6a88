"""Keyword options as the library's numbers."""

from __future__ import annotations

import operator
from collections.abc import Sequence
from enum import IntEnum
from typing import Any

from . import _abi
from ._errors import Error


class Key(IntEnum):
    MODE = 1
    METRIC = 2
    EDIT_ENDS = 3
    JOKER = 4
    JOKER_EXCEPT = 5
    IGNORE_CASE = 6
    IUPAC = 7
    BOTH_STRANDS = 8
    WHOLE_WORDS = 9
    UTF8 = 10
    ENGINE = 11
    SIMD = 12
    MEMORY_LIMIT = 13
    SYNTAX = 14
    ANCHOR = 15
    ANCHOR_SLACK = 16
    IGNORE_ACCENTS = 17


# In the order of their numbers.
_CHOICES: dict[Key, tuple[object, ...]] = {
    Key.MODE: ("all", "earliest", "leftmost-first", "leftmost-longest", "best"),
    Key.METRIC: ("edit", "hamming", "swaps"),
    Key.EDIT_ENDS: ("best", "all"),
    Key.IUPAC: ("off", "strict", "loose"),
    Key.WHOLE_WORDS: (False, True, "unsplit"),
    Key.ENGINE: ("fastest", "textbook"),
    Key.SIMD: ("best", "baseline", "256"),
    Key.SYNTAX: ("literal", "motif"),
    Key.ANCHOR: (None, "start", "end", "both"),
}


def set_all(builder: _abi.Handle, options: dict[Key, object]) -> None:
    for key, value in options.items():
        name, number = key.name.lower(), _number(key, value, bool(options[Key.UTF8]))
        if number is not None:
            try:
                _abi.builder_set(builder, key, number)
            except Error as error:
                raise Error(f"{name}={value!r} is out of range", error.kind) from None


def _number(key: Key, value: object, utf8: bool) -> int | None:
    """None for an option's default, which a new builder has already."""
    name = key.name.lower()
    if key in (Key.JOKER, Key.JOKER_EXCEPT):
        return None if value is None else _symbol(name, value, utf8)
    if key is Key.MEMORY_LIMIT:
        return None if value is None else unsigned(name, value, 64)
    if key is Key.ANCHOR_SLACK:
        return unsigned(name, value, 64) or None
    return choice(name, value, _CHOICES.get(key, (False, True))) or None


def read(automaton: _abi.Handle, key: Key) -> int:
    return _abi.read_number(_abi.automaton_option, automaton, key)


def choice(name: str, value: object, choices: Sequence[object]) -> int:
    if value not in choices:
        listed = ", ".join(map(repr, choices))
        raise Error(f"{name} must be one of {listed}, not {value!r}", "option")
    return choices.index(value)


def unsigned(name: str, value: Any, bits: int) -> int:
    """Checks a number, since ctypes would silently drop the bits that do not fit."""
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {type(value).__name__}") from None
    if not 0 <= number < 2**bits:
        raise Error(f"{name} must be at least 0 and below 2**{bits}, not {number}", "option")
    return number


def _symbol(name: str, value: object, utf8: bool) -> int:
    if isinstance(value, bytes):
        symbol = value.decode("utf-8" if utf8 else "latin-1", "surrogateescape")
    elif isinstance(value, str):
        symbol = value
        if not (utf8 or symbol.isascii()):
            reason = "with bytes patterns, iupac or both_strands"
            raise Error(f"{name} must be ASCII {reason}, not {value!r}", "option")
    else:
        raise TypeError(f"{name} must be str, bytes or None, not {type(value).__name__}")
    if len(symbol) != 1 or "\ud800" <= symbol <= "\udfff":
        raise Error(f"{name} must be one valid symbol, not {value!r}", "option")
    return ord(symbol)
