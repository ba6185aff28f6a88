"""Matches, kept as the library wrote them until Python objects are asked for."""

from __future__ import annotations

import struct
from array import array
from collections.abc import Iterator, Sequence
from itertools import repeat
from typing import TYPE_CHECKING, Any, NamedTuple, overload

from ._errors import Error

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


MATCH_BYTES = 32
# The `struct` code and offset of each field of a `trawl_match`, in the order of `Match`.
_LAYOUT: dict[str, tuple[Any, int]] = {
    "start": ("Q", 0),
    "end": ("Q", 8),
    "pattern": ("I", 24),
    "distance": ("H", 28),
    "strand": ("B", 30),
    "record": ("Q", 16),
}
_MATCHES_IN_REPR = 10


def field(rows: bytearray, name: str) -> memoryview:
    """One field of every `trawl_match` in `rows`, as a view."""
    code, offset = _LAYOUT[name]
    view: memoryview = memoryview(rows).cast(code)
    return view[offset // view.itemsize :: MATCH_BYTES // view.itemsize]


def shift(rows: bytearray, names: Sequence[str], by: int) -> None:
    for name in names if by else ():
        view = field(rows, name)
        view[:] = array(view.format, map(by.__add__, view))


def to_row(match: Match) -> bytes:
    row = bytearray(MATCH_BYTES)
    for name, (code, offset) in _LAYOUT.items():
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
        self._rows = _rows

    def __len__(self) -> int:
        return len(self._rows) // MATCH_BYTES

    def __iter__(self) -> Iterator[Match]:
        if not self._rows:
            return iter(())
        # This runs no Python code for a match, as calling `Match` would.
        return map(tuple.__new__, repeat(Match), zip(*[field(self._rows, n) for n in _LAYOUT]))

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
        if chosen.step == MATCH_BYTES:
            return Matches(rows[chosen.start : chosen.stop])
        return Matches(bytearray().join(rows[at : at + MATCH_BYTES] for at in chosen))

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Matches):
            return self._rows == other._rows
        return list(self) == other if isinstance(other, list) else NotImplemented

    def __reduce__(self) -> tuple[type[Matches], tuple[bytearray]]:
        return Matches, (self._rows,)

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
            view = field(self._rows, name)
            unsigned = pyarrow.type_for_alias(f"uint{8 * view.itemsize}")
            buffers = [None, pyarrow.py_buffer(view.tobytes())]
            columns[name] = pyarrow.Array.from_buffers(unsigned, len(self), buffers)
        return pyarrow.table(columns)
