"""What an automaton's patterns are, and what they are called."""

from __future__ import annotations

import pickle
import struct
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

from . import _abi
from ._errors import Error
from ._text import is_one_text, unspell

# The places in the saved form, as docs/format.md gives them.
_OPTION_COUNT_AT, _OPTION_BYTES = 12, 12
_COUNT, _ERRORS_AND_LENGTH = struct.Struct("<I"), struct.Struct("<II")


class Labels:
    """Patterns are read back from the automaton when asked for, so that it alone holds them."""

    def __init__(self, automaton: _abi.Handle, count: int, text_type: type | None) -> None:
        self._automaton, self._count, self._text_type = automaton, count, text_type
        self.given: tuple[Any, ...] | None = None
        self._are_from_mapping = False
        self._converted: dict[object, Any] = {}

    def __len__(self) -> int:
        return self._count

    @cached_property
    def patterns(self) -> tuple[Any, ...]:
        spelled = _saved_patterns(_abi.read_bytes(_abi.automaton_save, self._automaton))
        return tuple(map(unspell, spelled) if self._text_type is str else spelled)

    @property
    def values(self) -> tuple[Any, ...]:
        return self.patterns if self.given is None else self.given

    def give(self, labels: Iterable[Any]) -> None:
        """Takes a label for each pattern, in their order or by a mapping from them."""
        if is_one_text(labels):
            raise TypeError("labels must be a list, with one for each pattern")
        if isinstance(labels, (set, frozenset)):
            raise TypeError("labels go by the patterns' order, which a set lacks: pass a list")
        if isinstance(labels, Mapping):
            try:
                labels = list(map(labels.__getitem__, self.patterns))
            except KeyError as error:
                raise Error(f"labels has no entry for the pattern {error}") from None
        self.given = tuple(plain_values(labels))
        if len(self.given) != len(self):
            counts = f"{len(self.given)} labels for {len(self)} patterns"
            raise Error(f"there are {counts}: give one for each")

    def take_from(self, patterns: Mapping[Any, Any]) -> None:
        self.given, self._are_from_mapping = tuple(patterns.values()), True
        if any(map(_looks_like_keywords, self.given)):
            warnings.warn(
                "a mapping's keys are searched for, and its values are their labels: for lists of "
                "keywords use Automaton.from_groups, and for lists as labels pass labels=",
                stacklevel=3,
            )

    def to_pickle(self) -> tuple[Any, ...] | None:
        # A mapping may serve for its keys alone, and its values must not then stop a pickle.
        if self._are_from_mapping:
            try:
                pickle.dumps(self.given)
            except (pickle.PicklingError, AttributeError, TypeError) as error:
                warnings.warn(
                    f"the copy has no labels, as they cannot be pickled: {error}", stacklevel=3
                )
                return None
        return self.given

    def converted(self, convert: Callable[[Sequence[Any]], Any]) -> Any:
        """A library's column of the labels and then of None. It is made only once."""
        if convert not in self._converted:
            try:
                self._converted[convert] = convert([*self.values, None])
            except (AttributeError, OverflowError, TypeError, ValueError) as error:
                advice = "use labels of one plain type, such as str or int"
                raise TypeError(f"the labels do not fit in a column: {advice}") from error
        return self._converted[convert]


def plain_values(values: Any) -> Any:
    """Python's own objects, where iterating a column would give those of NumPy or Arrow."""
    if hasattr(values, "to_pylist"):
        return values.to_pylist()
    return values.tolist() if hasattr(values, "tolist") else values


def _looks_like_keywords(value: Any) -> bool:
    if isinstance(value, (str, bytes, int)) or hasattr(value, "_fields"):
        return False
    value = plain_values(value)
    is_collection = isinstance(value, (list, tuple, set, frozenset))
    return is_collection and bool(value) and all(map(is_one_text, value))


def _saved_patterns(saved: bytes) -> Iterator[bytes]:
    [options] = _COUNT.unpack_from(saved, _OPTION_COUNT_AT)
    at = _OPTION_COUNT_AT + _COUNT.size + options * _OPTION_BYTES
    [patterns] = _COUNT.unpack_from(saved, at)
    at += _COUNT.size
    for _ in range(patterns):
        _, length = _ERRORS_AND_LENGTH.unpack_from(saved, at)
        at += _ERRORS_AND_LENGTH.size + length
        yield saved[at - length : at]
