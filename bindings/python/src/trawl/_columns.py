"""The kinds of column: how each is read, and how results are given back in the same kind.

A library is imported here only for a column of its own, which shows that it is installed.
"""

from __future__ import annotations

import sys
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from importlib.util import find_spec
from itertools import chain
from typing import Any, NamedTuple

from ._batches import Batch, ListBatch
from ._labels import Labels
from ._text import Encoding, is_one_text
from ._vectors import signed


def column_of(records: Any, encoding: Encoding) -> Column:
    if is_one_text(records) or _is_flat_bytes(records):
        advice = "pass the whole column, or use find for one text"
        raise TypeError(f"records must be a list or column of texts: {advice}")
    if _is_a(records, "polars", "Expr"):
        advice = 'pass frame["name"], or write pl.col("name").map_batches(automaton.contains)'
        raise TypeError(f"a Polars expression holds no texts: {advice}")
    if hasattr(type(records), "columns"):
        raise TypeError(f'records must be one column, not a {type(records).__name__}: add ["name"]')
    if _is_a(records, "pandas", "Series"):
        return _Pandas(records, encoding)
    if _is_a(records, "polars", "Series"):
        return _Polars(records, encoding)
    if hasattr(records, "__arrow_c_stream__") and _has_pyarrow():
        return _Arrow(records, encoding)
    if hasattr(records, "__arrow_c_array__") and _has_pyarrow():
        return _Arrow([records], encoding)
    return _List(records, encoding)


def _is_a(value: object, library: str, name: str) -> bool:
    return isinstance(value, getattr(sys.modules.get(library), name, ()))


def _has_pyarrow() -> bool:
    return find_spec("pyarrow") is not None


def _is_flat_bytes(records: Any) -> bool:
    try:
        with memoryview(records) as view:
            return view.ndim == 1 and view.format[-1:] in ("B", "b", "c")
    except (TypeError, ValueError):
        return False


class Extracted(NamedTuple):
    """What a frame of matches is made of."""

    labels: Labels
    records: memoryview
    patterns: memoryview
    texts: list[Any]
    """Those of each batch."""
    shown: dict[str, memoryview]
    """The fields that become columns as they are."""


class Column(ABC):
    """Texts to search. They are read as Arrow where they can be, and else as a list."""

    def __init__(self, records: Any, encoding: Encoding) -> None:
        self._records, self._encoding = records, encoding
        self._arrow = self._to_arrow()

    def batches(self) -> Iterator[Batch]:
        if self._arrow is None:
            yield ListBatch(self._to_list(), self._encoding)
        else:
            from . import _arrow

            yield from _arrow.batches(self._arrow, self._encoding)

    def _join(self, parts: list[Any]) -> Any:
        """The texts that the batches gave, as one list or one chunked array."""
        if self._arrow is None:
            return list(chain.from_iterable(parts))
        import pyarrow

        return pyarrow.chunked_array(parts)

    def _to_arrow(self) -> Any:
        return None

    def _to_list(self) -> list[Any]:
        return list(self._records)

    @abstractmethod
    def counts(self, counts: memoryview) -> Any:
        """A number for each record."""

    @abstractmethod
    def mask(self, counts: memoryview) -> Any:
        """For each record, whether its count is not 0."""

    @abstractmethod
    def labels(self, labels: Labels, patterns: memoryview) -> Any:
        """A pattern's label for each record. The number after the last pattern's gives none."""

    @abstractmethod
    def texts(self, parts: list[Any]) -> Any:
        """A text for each record, from those of each batch."""

    @abstractmethod
    def frame(self, found: Extracted) -> Any:
        """A row for each match."""

    def _numbered_columns(self, found: Extracted) -> dict[str, Any]:
        """The columns of a frame that has no index to tell a match's record."""
        return {
            "record": self.counts(found.records),
            "label": self.labels(found.labels, found.patterns),
            "text": self.texts(found.texts),
            **{name: self.counts(numbers) for name, numbers in found.shown.items()},
        }


class _List(Column):
    def counts(self, counts: memoryview) -> Any:
        return counts.tolist()

    def mask(self, counts: memoryview) -> Any:
        return list(map(bool, counts))

    def labels(self, labels: Labels, patterns: memoryview) -> Any:
        return list(map(labels.converted(list).__getitem__, patterns))

    def texts(self, parts: list[Any]) -> Any:
        return self._join(parts)

    def frame(self, found: Extracted) -> Any:
        try:
            import pandas
        except ImportError:
            advice = "install pandas, or pass a Polars or Arrow column, or use find_records"
            raise ImportError(f"extract makes a pandas frame of a list: {advice}") from None
        index = pandas.Index(signed(found.records), name="record")
        return _pandas_frame(found, self._join(found.texts), index)


class _Pandas(Column):
    def _to_arrow(self) -> Any:
        if not _has_pyarrow():
            return None
        import pyarrow

        try:
            texts = pyarrow.array(self._records, from_pandas=True)
        except (UnicodeEncodeError, pyarrow.ArrowException):
            # A list can hold a lone surrogate, and names a record that is no text.
            return None
        return texts if isinstance(texts, pyarrow.ChunkedArray) else pyarrow.chunked_array([texts])

    def _to_list(self) -> list[Any]:
        return list(self._records.to_numpy(object).tolist())

    def counts(self, counts: memoryview) -> Any:
        import pandas

        return self._aligned(pandas.Series(signed(counts)))

    def mask(self, counts: memoryview) -> Any:
        return self.counts(counts) != 0

    def labels(self, labels: Labels, patterns: memoryview) -> Any:
        return self._aligned(labels.converted(_pandas_labels).take(signed(patterns)))

    def texts(self, parts: list[Any]) -> Any:
        import pandas

        texts, dtype = _pandas_texts(self._join(parts)), self._records.dtype
        # A categorical or an all-missing column has no type that could hold the new texts.
        return self._aligned(
            texts.astype(dtype) if pandas.api.types.is_string_dtype(dtype) else texts
        )

    def frame(self, found: Extracted) -> Any:
        index = self._records.index.take(signed(found.records))
        return _pandas_frame(found, self._join(found.texts), index)

    def _aligned(self, series: Any) -> Any:
        series.index, series.name = self._records.index, self._records.name
        return series


def _pandas_texts(texts: Any) -> Any:
    import pandas

    return pandas.Series(texts, dtype=object) if isinstance(texts, list) else texts.to_pandas()


def _pandas_labels(labels: Sequence[Any]) -> Any:
    import pandas

    # Left to choose, pandas makes floats of whole numbers that stand beside a missing value.
    types = set(map(type, labels)) - {type(None)}
    if types in ({int}, {bool}):
        return pandas.Series(pandas.array(labels))
    return pandas.Series(labels, dtype=None if types in ({str}, {float}) else object)


def _pandas_frame(found: Extracted, texts: Any, index: Any) -> Any:
    import pandas

    labels = found.labels.converted(_pandas_labels).take(signed(found.patterns))
    columns = {"label": labels.reset_index(drop=True), "text": _pandas_texts(texts)}
    columns.update((name, signed(numbers)) for name, numbers in found.shown.items())
    frame = pandas.DataFrame(columns, copy=False)
    frame.index = index
    return frame


class _Polars(Column):
    def _to_arrow(self) -> Any:
        import polars

        # Arrow would get the addresses of a column's objects.
        if not _has_pyarrow() or self._records.dtype == polars.Object:
            return None
        import pyarrow

        return pyarrow.chunked_array([self._records.to_arrow()])

    def _to_list(self) -> list[Any]:
        cells = self._records.fill_nan(None) if self._records.dtype.is_float() else self._records
        return list(cells.to_list())

    def counts(self, counts: memoryview) -> Any:
        import polars

        return polars.Series(self._records.name, signed(counts), polars.Int64)

    def mask(self, counts: memoryview) -> Any:
        return self.counts(counts) != 0

    def labels(self, labels: Labels, patterns: memoryview) -> Any:
        chosen = labels.converted(_polars_labels).gather(self.counts(patterns))
        return chosen.alias(self._records.name)

    def texts(self, parts: list[Any]) -> Any:
        import polars

        is_binary = self._encoding.text_type is bytes or self._records.dtype == polars.Binary
        dtype = polars.Binary if is_binary else polars.String
        return polars.Series(self._records.name, self._join(parts), dtype)

    def frame(self, found: Extracted) -> Any:
        import polars

        return polars.DataFrame(self._numbered_columns(found))


def _polars_labels(labels: Sequence[Any]) -> Any:
    import polars

    return polars.Series(values=labels)


class _Arrow(Column):
    def _to_arrow(self) -> Any:
        import pyarrow

        return pyarrow.chunked_array(self._records)

    def counts(self, counts: memoryview) -> Any:
        import pyarrow

        return pyarrow.array(signed(counts), pyarrow.int64())

    def mask(self, counts: memoryview) -> Any:
        return self.counts(counts).cast("bool")

    def labels(self, labels: Labels, patterns: memoryview) -> Any:
        return labels.converted(arrow_labels).take(self.counts(patterns))

    def texts(self, parts: list[Any]) -> Any:
        return self._join(parts)

    def frame(self, found: Extracted) -> Any:
        import pyarrow

        return pyarrow.table(self._numbered_columns(found))


def arrow_labels(labels: Sequence[Any]) -> Any:
    import pyarrow

    return pyarrow.array(labels)
