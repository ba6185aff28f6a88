"""Searches of a column, a batch at a time."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from . import _vectors
from ._columns import Column, Extracted
from ._labels import Labels
from ._matches import Matches
from ._rows import field, shift, without_misses
from ._scanner import Scanner


def find(scanner: Scanner, column: Column) -> Matches:
    rows, first_record = bytearray(), 0
    for batch in column.batches():
        found = batch.in_characters(scanner.scan_batch(batch))
        shift(found, ("record",), first_record)
        rows += found
        first_record += len(batch)
    return Matches(rows)


def count(scanner: Scanner, column: Column, at_most: int) -> memoryview:
    counts = b"".join(scanner.count_each(batch, at_most) for batch in column.batches())
    return memoryview(counts).cast("Q")


def best(scanner: Scanner, column: Column, labels: Labels) -> Any:
    rows = bytearray().join(map(scanner.best_of_each, column.batches()))
    return column.labels(labels, _vectors.at_most(field(rows, "pattern"), len(labels)))


def extract(
    scanner: Scanner, column: Column, labels: Labels, shown: Sequence[str], best_only: bool
) -> Any:
    rows, texts, first_record = bytearray(), [], 0
    for batch in column.batches():
        if best_only:
            in_bytes = without_misses(scanner.best_of_each(batch))
        else:
            in_bytes = scanner.scan_batch(batch)
        found = batch.in_characters(in_bytes)
        texts.append(batch.matched_texts(in_bytes, found))
        shift(found, ("record",), first_record)
        rows += found
        first_record += len(batch)
    records, patterns = field(rows, "record"), field(rows, "pattern")
    fields = {name: field(rows, name) for name in shown}
    return column.frame(Extracted(labels, records, patterns, texts, fields))
