"""Arrays of `trawl_match`, read and changed a field at a time."""

from __future__ import annotations

import struct
from collections.abc import Sequence
from itertools import chain, compress
from typing import Any

from . import _abi, _vectors
from ._memory import Pinned
from ._text import Text, pack

MATCH_BYTES = 32
Layout = dict[str, tuple[Any, int]]
# The `struct` code and the offset of each field.
LAYOUT: Layout = {
    "start": ("Q", 0),
    "end": ("Q", 8),
    "record": ("Q", 16),
    "pattern": ("I", 24),
    "distance": ("H", 28),
    "strand": ("B", 30),
}
SPAN = ("start", "end")


def field(rows: bytearray, name: str, layout: Layout = LAYOUT) -> memoryview[Any]:
    """One field of every row, as a view."""
    code, offset = layout[name]
    view: memoryview[Any] = memoryview(rows).cast(code)
    return view[offset // view.itemsize :: MATCH_BYTES // view.itemsize]


def shift(rows: bytearray, names: tuple[str, ...], by: int) -> None:
    for name in names if by else ():
        view = field(rows, name)
        _vectors.assign(view, _vectors.add(view, by) if by > 0 else _vectors.subtract(view, -by))


def joined_spans(rows: bytearray, offsets: memoryview) -> tuple[memoryview, memoryview]:
    """The starts and ends in the records taken as one text, in which they lie at `offsets`."""
    bases = _vectors.take(offsets, field(rows, "record"))
    return _vectors.add(field(rows, "start"), bases), _vectors.add(field(rows, "end"), bases)


def with_spans(rows: bytearray, starts: memoryview, ends: memoryview) -> bytearray:
    changed = rows.copy()
    _vectors.assign(field(changed, "start"), starts)
    _vectors.assign(field(changed, "end"), ends)
    return changed


def in_joined_text(rows: bytearray, offsets: memoryview) -> bytearray:
    """A copy with `joined_spans`, and all in record 0."""
    joined = with_spans(rows, *joined_spans(rows, offsets))
    records = field(joined, "record")
    _vectors.assign(records, _vectors.zeros(len(records)))
    return joined


def count_in_characters(text: Text, rows: bytearray) -> None:
    if rows:
        with Pinned(text) as span, Pinned(rows) as (address, size):
            _abi.convert_offsets(*span, _abi.UNIT_CODE_POINTS, address, size // MATCH_BYTES)


def without_misses(rows: bytearray) -> bytearray:
    """Leaves out the rows that stand for a record with no match."""
    each = chain.from_iterable(struct.iter_unpack(f"{MATCH_BYTES}s", rows))
    return bytearray().join(compress(each, map(_abi.NO_PATTERN.__ne__, field(rows, "pattern"))))


def replace(text: Text, rows: bytearray, by_pattern: Sequence[bytes]) -> bytes:
    """The text with each match replaced by its pattern's replacement."""
    with Pinned(text) as span, Pinned(rows) as (address, size):
        return _abi.read_bytes(_abi.replace, *span, address, size // MATCH_BYTES, *pack(by_pattern))
