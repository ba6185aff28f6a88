"""Collects the matches of a chunk or a batch, in one pass over it."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable
from ctypes import c_size_t, c_uint64
from typing import NamedTuple

from . import _abi
from ._errors import Error
from ._matches import MATCH_BYTES, field
from ._memory import Pinned
from ._options import unsigned
from ._text import Encoded, Text

# Short texts should not pay for a large buffer, nor long ones for many calls.
_FIRST_CAPACITY, _GROWTH, _LAST_CAPACITY = 64, 32, 65536


class Batch(NamedTuple):
    """Records laid out as in an Arrow column."""

    data: Text
    offsets: memoryview
    has_wide_characters: bool


class Scanner:
    """Its methods return arrays of `trawl_match`."""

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
        with Pinned(batch.data) as span, Pinned(batch.offsets) as (offsets, _):
            rows = self._collect(_abi.scan_records, *span, offsets, len(batch.offsets) - 1)
        if batch.has_wide_characters:
            _count_records_in_characters(batch, rows)
        return rows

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


def count_in_characters(text: Text, rows: bytearray) -> None:
    if rows:
        with Pinned(text) as span, Pinned(rows) as (address, size):
            _abi.convert_offsets(*span, _abi.UNIT_CODE_POINTS, address, size // MATCH_BYTES)


def _count_records_in_characters(batch: Batch, rows: bytearray) -> None:
    records, first = field(rows, "record"), 0
    with Pinned(batch.data) as (data, _), Pinned(rows) as (address, _):
        while first < len(records):
            record = records[first]
            after = bisect_right(records, record, first)
            start, end = batch.offsets[record], batch.offsets[record + 1]
            matches = (address + first * MATCH_BYTES, after - first)
            _abi.convert_offsets(data + start, end - start, _abi.UNIT_CODE_POINTS, *matches)
            first = after
