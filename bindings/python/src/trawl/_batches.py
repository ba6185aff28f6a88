"""Records laid out as the library takes them, and what their matches are in the records' terms."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from itertools import chain, compress, groupby, repeat
from math import isnan
from typing import Any

from . import _vectors
from ._errors import Error
from ._matches import Match, Matches
from ._rows import (
    MATCH_BYTES,
    SPAN,
    count_in_characters,
    field,
    in_joined_text,
    joined_spans,
    with_spans,
)
from ._text import Encoding, Text, offsets_of

# None, and pandas' NA and NaT. By name, since pandas is not imported.
_MISSING_TYPES = ("NoneType", "NAType", "NaTType")


class Batch(ABC):
    """Record i is `data[offsets[i]:offsets[i + 1]]`, and the first starts at 0.

    The methods take the rows that a search of the batch gave, whose offsets are bytes.
    """

    data: Text
    offsets: memoryview
    has_wide_characters: bool
    """Whether offsets in bytes differ from those in the texts."""

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def in_characters(self, rows: bytearray) -> bytearray:
        if not (rows and self.has_wide_characters):
            return rows
        try:
            return self._in_characters_at_once(rows)
        except Error:
            # Invalid bytes at the end of a record and the start of the next made one character.
            return self._in_characters_by_record(rows)

    def _in_characters_at_once(self, rows: bytearray) -> bytearray:
        # One pass over the text converts the matches, and spans that start where their records do.
        both, count = in_joined_text(rows, self.offsets) * 2, len(rows) // MATCH_BYTES
        bases = field(both, "start")[count:]
        _vectors.assign(bases, _vectors.take(self.offsets, field(rows, "record")))
        count_in_characters(self.data, both)
        starts, ends = (_vectors.subtract(field(both, name)[:count], bases) for name in SPAN)
        return with_spans(rows, starts, ends)

    def _in_characters_by_record(self, rows: bytearray) -> bytearray:
        converted = bytearray()
        for record, matches in groupby(field(rows, "record")):
            own = rows[len(converted) : len(converted) + len(list(matches)) * MATCH_BYTES]
            start, end = self.offsets[record], self.offsets[record + 1]
            count_in_characters(memoryview(self.data)[start:end], own)  # type: ignore[arg-type]
            converted += own
        return converted

    @abstractmethod
    def matched_texts(self, rows: bytearray, in_characters: bytearray) -> Any:
        """The text of each match."""

    @abstractmethod
    def replace(self, rows: bytearray, by_pattern: Sequence[Any]) -> Any:
        """The records, with each match replaced by its pattern's replacement."""

    @abstractmethod
    def replace_by(self, rows: bytearray, function: Callable[[Match, Any], Any]) -> Any:
        """The records, with each match replaced by what `function` makes of it and its text."""


def offsets_after_replacing(
    offsets: memoryview, rows: bytearray, lengths: memoryview
) -> memoryview:
    """Where the records lie once each match has given way to a text of its length in `lengths`."""
    earlier = _vectors.count_below(field(rows, "record"), len(offsets) - 1)
    removed = _vectors.running_total(_vectors.subtract(field(rows, "end"), field(rows, "start")))
    kept = _vectors.subtract(offsets, _vectors.take(removed, earlier))
    return _vectors.add(kept, _vectors.take(_vectors.running_total(lengths), earlier))


class ListBatch(Batch):
    """Python's own texts. Its results are lists, cut from the texts and not from `data`."""

    def __init__(self, cells: list[Any], encoding: Encoding) -> None:
        types = set(map(type, cells))
        missing = _missing_types(cells, types)
        present = types - missing
        is_str = encoding.text_type is not bytes and all(issubclass(kind, str) for kind in present)
        self._empty: Any = "" if is_str else b""
        self._cells, self._missing = cells, missing
        texts = _where_type(cells, dict.fromkeys(missing, self._empty), cells)
        if not is_str and (encoding.text_type is str or present - {bytes, bytearray}):
            texts = _as_bytes(cells, encoding)
        self._joined = self._empty.join(texts)
        self._text_offsets = self.offsets = memoryview(offsets_of(texts))
        self.data = encoding.encode(self._joined).data
        self.has_wide_characters = len(self.data) != len(self._joined)  # type: ignore[arg-type]
        if self.has_wide_characters:
            # A lone surrogate takes one byte, as does the "?" that replaces it here.
            encoded = map(str.encode, texts, repeat("utf-8"), repeat("replace"))
            self.offsets = memoryview(offsets_of(encoded))

    def matched_texts(self, rows: bytearray, in_characters: bytearray) -> Any:
        return self._matched_texts(in_characters)

    def replace(self, rows: bytearray, by_pattern: Sequence[Any]) -> Any:
        each = list(map(by_pattern.__getitem__, field(rows, "pattern")))
        return self._splice(self.in_characters(rows), each)

    def replace_by(self, rows: bytearray, function: Callable[[Match, Any], Any]) -> Any:
        rows = self.in_characters(rows)
        each = list(map(function, Matches(rows.copy()), self._matched_texts(rows)))
        return self._splice(rows, each)

    def _matched_texts(self, rows: bytearray) -> list[Any]:
        return list(_vectors.slices(self._joined, *joined_spans(rows, self._text_offsets)))

    def _splice(self, rows: bytearray, replacements: list[Any]) -> Any:
        starts, ends = joined_spans(rows, self._text_offsets)
        gaps = _vectors.slices(self._joined, chain([0], ends), chain(starts, [len(self._joined)]))
        joined = self._empty.join(chain.from_iterable(zip(gaps, [*replacements, self._empty])))
        lengths = _vectors.of(map(len, replacements))
        offsets = offsets_after_replacing(self._text_offsets, rows, lengths)
        texts = list(_vectors.slices(joined, offsets, offsets[1:]))
        return self._keep_missing(texts)

    def _keep_missing(self, texts: list[Any]) -> Any:
        if not self._missing:
            return texts
        last_of_type = dict(zip(map(type, self._cells), self._cells))
        return _where_type(self._cells, {t: last_of_type[t] for t in self._missing}, texts)


def _missing_types(cells: list[Any], types: set[type]) -> set[type]:
    """The types whose cells all stand for no text."""
    missing = {kind for kind in types if kind.__name__ in _MISSING_TYPES}
    for kind in filter(_is_float, types):
        floats = compress(cells, map(isinstance, cells, repeat(kind)))
        if all(map(isnan, floats)):
            missing.add(kind)
    return missing


def _is_float(kind: type) -> bool:
    # NumPy's narrower floats are no subclasses of `float`.
    return issubclass(kind, float) or kind.__name__ in ("float16", "float32")


def _where_type(cells: list[Any], by_type: dict[type, Any], otherwise: list[Any]) -> list[Any]:
    """For each cell, the value of its type if that has one, and else its own in `otherwise`."""
    return list(map(by_type.get, map(type, cells), otherwise)) if by_type else otherwise


def _as_bytes(cells: Iterable[Any], encoding: Encoding) -> list[bytes]:
    """Reads buffers of any kind, and names the first record that is no text."""
    texts = []
    for number, cell in enumerate(cells):
        try:
            if _missing_types([cell], {type(cell)}):
                texts.append(b"")
            elif getattr(cell, "ndim", None) == 0 and not isinstance(cell, (str, bytes)):
                raise TypeError(f"expected a text, but got the single {type(cell).__name__} {cell}")
            else:
                texts.append(encoding.to_bytes(cell))
        except TypeError as error:
            raise TypeError(f"record {number}: {error}") from None
    return texts
