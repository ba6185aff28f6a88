"""Collects the matches of a chunk or a batch, in one pass over it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from ctypes import c_size_t, c_uint64, sizeof

from . import _abi
from ._batches import Batch
from ._errors import Error
from ._memory import Pinned
from ._options import unsigned
from ._rows import MATCH_BYTES, count_in_characters
from ._text import Encoded, Text

# Short texts should not pay for a large buffer, nor long ones for many calls.
_FIRST_CAPACITY, _GROWTH, _LAST_CAPACITY = 64, 32, 65536


class Scanner:
    """Its methods return the bytes that the library wrote: as a rule, rows of `trawl_match`."""

    def __init__(self, automaton: _abi.Handle, threads: int = 1) -> None:
        self._handle = _abi.new_scanner(automaton)
        self._make_room(_FIRST_CAPACITY)
        if threads != 1:
            count = unsigned("threads", threads, 64)
            try:
                _abi.scanner_set(self._handle, _abi.SCAN_THREADS, count)
            except Error as error:
                raise Error(f"threads={count} is {error}", error.kind) from None

    def scan(self, chunk: Text, flags: int) -> bytearray:
        """With offsets in bytes."""
        with Pinned(chunk) as span:
            return self._collect(_abi.scan, *span, flags)

    def scan_text(self, text: Encoded) -> bytearray:
        rows = self.scan(text.data, _abi.LAST)
        if text.has_wide_characters:
            count_in_characters(text.data, rows)
        return rows

    def scan_batch(self, batch: Batch) -> bytearray:
        """With offsets in bytes."""
        with _pinned(batch) as records:
            return self._collect(_abi.scan_records, *records)

    def best_of_each(self, batch: Batch) -> bytearray:
        """A row for each record, with offsets in bytes."""
        rows = bytearray(len(batch) * MATCH_BYTES)
        with _pinned(batch) as records, Pinned(rows) as (out, _):
            _abi.best_records(self._handle, *records, out, None)
        return rows

    def count_each(self, batch: Batch, at_most: int) -> bytearray:
        """A 64-bit count for each record."""
        counts = bytearray(len(batch) * sizeof(c_uint64))
        with _pinned(batch) as records, Pinned(counts) as (out, _):
            _abi.count_records(self._handle, *records, at_most, out)
        return counts

    def _make_room(self, capacity: int) -> None:
        self._capacity = capacity
        self._out = (c_uint64 * (capacity * MATCH_BYTES // 8))()

    def _collect(self, call: Callable[..., int], *arguments: object) -> bytearray:
        rows, count = bytearray(), c_size_t()
        while True:
            status = call(self._handle, *arguments, self._out, self._capacity, count)
            rows += memoryview(self._out).cast("B")[: count.value * MATCH_BYTES]
            if status != _abi.MORE:
                return rows
            if self._capacity < _LAST_CAPACITY:
                self._make_room(self._capacity * _GROWTH)


@contextmanager
def _pinned(batch: Batch) -> Iterator[tuple[int, int, int, int]]:
    """The four arguments by which the library takes records."""
    with Pinned(batch.data) as span, Pinned(batch.offsets) as (offsets, _):
        yield (*span, offsets, len(batch))
