"""Matches, kept as rows of numbers until Python objects are asked for."""

from __future__ import annotations

import struct
from collections.abc import Iterator, Sequence
from itertools import repeat
from typing import TYPE_CHECKING, Any, NamedTuple, overload

from . import _rows, _vectors
from ._errors import Error
from ._rows import MATCH_BYTES, field

if TYPE_CHECKING:
    import numpy.typing
    import pyarrow


class Match(NamedTuple):
    """One occurrence of a pattern: `text[start:end]`."""

    start: int
    end: int
    pattern: int
    """From 0, in the order given."""
    distance: int = 0
    """The number of errors."""
    strand: int = 0
    """0 forward, 1 reverse."""
    record: int = 0
    """The text's number in a batch; else 0."""


class LabelledMatch(Match):
    """The `Match` that a replacing function gets."""

    text: Any
    """What was matched."""
    label: Any
    """Its pattern's label."""


# NumPy saves and lends only a structure whose fields lie in memory in their order. So `Matches`
# keeps each `trawl_match` with its last two words exchanged, which is the order of `Match`.
_LAYOUT: _rows.Layout = {
    "start": ("Q", 0),
    "end": ("Q", 8),
    "pattern": ("I", 16),
    "distance": ("H", 20),
    "strand": ("B", 22),
    "record": ("Q", 24),
}
_MATCHES_IN_REPR = 10


def _exchange_last_words(rows: bytearray) -> bytearray:
    if rows:
        _vectors.exchange(field(rows, "record"), field(rows, "record", _LAYOUT))
    return rows


def to_row(match: Match) -> bytes:
    row = bytearray(MATCH_BYTES)
    for name, (code, offset) in _rows.LAYOUT.items():
        try:
            struct.pack_into(code, row, offset, getattr(match, name))
        except struct.error:
            raise Error(f"{match} has an impossible {name}") from None
    return bytes(row)


class Matches(Sequence[Match]):
    """An immutable sequence of matches, sorted by record, start, pattern, strand and end.

    Searches make these. Each match takes 32 bytes, and becomes an object only when it is read.
    """

    __slots__ = ("_rows",)

    def __init__(self, _rows: bytearray) -> None:
        self._rows = _exchange_last_words(_rows)

    def __len__(self) -> int:
        return len(self._rows) // MATCH_BYTES

    def __iter__(self) -> Iterator[Match]:
        if not self._rows:
            return iter(())
        # This runs no Python code for a match, as calling `Match` would.
        return map(tuple.__new__, repeat(Match), zip(*map(self._field, _LAYOUT)))

    @overload
    def __getitem__(self, index: int) -> Match: ...
    @overload
    def __getitem__(self, index: slice) -> Matches: ...
    def __getitem__(self, index: int | slice) -> Match | Matches:
        try:
            chosen = range(0, len(self._rows), MATCH_BYTES)[index]
        except IndexError:
            raise IndexError(f"there is no match {index} among {len(self)}") from None
        rows = self._rows
        if isinstance(chosen, int):
            places = _LAYOUT.values()
            return Match(*[struct.unpack_from(code, rows, chosen + at)[0] for code, at in places])
        part = Matches(bytearray())
        if chosen.step == MATCH_BYTES:
            part._rows = rows[chosen.start : chosen.stop]
        else:
            part._rows = bytearray().join(rows[at : at + MATCH_BYTES] for at in chosen)
        return part

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Matches):
            return self._rows == other._rows
        return list(self) == other if isinstance(other, list) else NotImplemented

    def __reduce__(self) -> tuple[type[Matches], tuple[bytearray]]:
        return Matches, (_exchange_last_words(self._rows.copy()),)

    def __repr__(self) -> str:
        rest = len(self) - _MATCHES_IN_REPR
        return f"<Matches {list(self[:_MATCHES_IN_REPR])}{f' and {rest} more' * (rest > 0)}>"

    def to_numpy(self) -> numpy.typing.NDArray[numpy.void]:
        """A read-only structured array with the fields of `Match`. It shares this memory."""
        import numpy

        codes, offsets = zip(*_LAYOUT.values())
        dtype = numpy.dtype(
            {"names": list(_LAYOUT), "formats": codes, "offsets": offsets, "itemsize": MATCH_BYTES}
        )
        return numpy.frombuffer(memoryview(self._rows).toreadonly(), dtype)

    def to_arrow(self) -> pyarrow.Table:
        """A table with a column of unsigned integers for each field of `Match`."""
        import pyarrow

        columns = {}
        for name in _LAYOUT:
            view = self._field(name)
            unsigned = pyarrow.type_for_alias(f"uint{8 * view.itemsize}")
            buffers = [None, pyarrow.py_buffer(view.tobytes())]
            columns[name] = pyarrow.Array.from_buffers(unsigned, len(self), buffers)
        return pyarrow.table(columns)

    def _field(self, name: str) -> memoryview:
        return field(self._rows, name, _LAYOUT)
