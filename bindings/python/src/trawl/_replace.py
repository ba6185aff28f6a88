"""Replaces matches, in one text or in a column."""

from __future__ import annotations

import reprlib
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import partial
from typing import Any

from . import _abi, _rows
from ._columns import column_of
from ._errors import Error
from ._labels import Labels
from ._matches import LabelledMatch, Match
from ._scanner import Scanner
from ._text import Encoding, is_one_text, spell, unspell


class Replacer:
    """`replacements` is one text, one for each pattern, a mapping, or a function of the match."""

    def __init__(self, replacements: Any, labels: Labels, encoding: Encoding) -> None:
        self._labels, self._encoding = labels, encoding
        self._function: Callable[[LabelledMatch], Any] | None = None
        self._by_pattern: list[Any] = []
        if is_one_text(replacements):
            self._by_pattern = [self._checked(replacements)] * len(labels)
        elif isinstance(replacements, Mapping):
            self._by_pattern = list(map(partial(self._look_up, replacements), range(len(labels))))
        elif isinstance(replacements, Iterable):
            self._by_pattern = list(map(self._checked, replacements))
        elif callable(replacements):
            self._function = replacements
        else:
            kinds = "a text, a list, a mapping or a function"
            raise TypeError(f"replacements must be {kinds}, not {type(replacements).__name__}")
        if self._function is None and len(self._by_pattern) != len(labels):
            counts = f"{len(self._by_pattern)} replacements for {len(labels)} patterns"
            raise Error(f"there are {counts}: give one string, or a list with one for each")

    def replace(self, scanner: Scanner, texts: Any) -> Any:
        if _is_column(texts):
            return self._replace_in_column(scanner, texts)
        encoded = self._encoding.encode(texts)
        if self._function or encoded.has_stand_ins:
            return self._replace_in_column(scanner, [texts])[0]
        rows = scanner.scan(encoded.data, _abi.LAST)
        replaced = _rows.replace(encoded.data, rows, list(map(spell, self._by_pattern)))
        return unspell(replaced) if isinstance(texts, str) else replaced

    def _replace_in_column(self, scanner: Scanner, records: Any) -> Any:
        column, parts, first_record = column_of(records, self._encoding), [], 0
        for batch in column.batches():
            rows = scanner.scan_batch(batch)
            if self._function:
                call = partial(self._call, self._function, first_record)
                parts.append(batch.replace_by(rows, call))
            else:
                parts.append(batch.replace(rows, self._by_pattern))
            first_record += len(batch)
        return column.texts(parts)

    def _call(
        self, function: Callable[[LabelledMatch], Any], first_record: int, match: Match, text: Any
    ) -> Any:
        found = LabelledMatch._make((*match[:-1], first_record + match.record))
        found.text, found.label = text, self._labels.values[match.pattern]
        return self._checked(function(found))

    def _look_up(self, replacements: Mapping[Any, Any], number: int) -> Any:
        pattern, label = self._labels.patterns[number], self._labels.values[number]
        if pattern in replacements:
            return self._checked(replacements[pattern])
        try:
            replacement = replacements[label]
        except (KeyError, TypeError):
            nor = "" if self._labels.given is None else f", nor for its label {label!r}"
            raise Error(f"replacements has no entry for the pattern {pattern!r}{nor}") from None
        return self._checked(replacement)

    def _checked(self, replacement: Any) -> Any:
        if type(replacement) is self._encoding.text_type:
            return replacement
        try:
            self._encoding.check(replacement)
        except TypeError as error:
            raise TypeError(f"the replacement {reprlib.repr(replacement)}: {error}") from None
        return replacement if isinstance(replacement, str) else bytes(replacement)


def _is_column(texts: Any) -> bool:
    """Any buffer of single bytes is one text, even a NumPy array with rows."""
    if is_one_text(texts):
        return False
    with suppress(TypeError, ValueError), memoryview(texts) as view:
        return view.itemsize != 1
    return texts is not None
