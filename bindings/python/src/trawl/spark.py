"""Searches a column of a Spark DataFrame. Needs the extra `libtrawl[spark]`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

try:
    import pyarrow
    from pyspark.sql import DataFrame, types
except ImportError as error:
    raise ImportError(f"trawl.spark needs the extra libtrawl[spark]: {error}") from error

from . import Automaton, Error

__all__ = ["find"]

# Spark has no unsigned integers.
_FIELDS = {
    "start": (types.LongType(), pyarrow.int64()),
    "end": (types.LongType(), pyarrow.int64()),
    "pattern": (types.IntegerType(), pyarrow.int32()),
    "distance": (types.IntegerType(), pyarrow.int32()),
    "strand": (types.IntegerType(), pyarrow.int32()),
}
# A row's kept cells are repeated for each of its matches, so they are handed over in parts.
_MATCHES_IN_BATCH = 4096


def find(
    automaton: Automaton, frame: DataFrame, column: str, *, keep: Sequence[str] | None = None
) -> DataFrame:
    """A row for each match in `column`; a null cell has none.

    Its columns are those named in `keep`, by default all but `column`, and then start, end,
    pattern, distance and strand. `column` holds strings or binaries, as the patterns are.
    """
    if isinstance(keep, str):
        raise TypeError("keep must be a list of column names: write [name] for one")
    kept = [name for name in frame.columns if name != column] if keep is None else list(keep)
    _check_columns(automaton, frame, column, kept)
    shared = frame.sparkSession.sparkContext.broadcast(automaton)

    def search(batches: Iterator[pyarrow.RecordBatch]) -> Iterator[pyarrow.RecordBatch]:
        for batch in batches:
            texts, *others = batch.columns
            for found in shared.value.find_records(texts).to_arrow().to_batches(_MATCHES_IN_BATCH):
                cells = [other.take(found["record"]) for other in others]
                cells += [found[name].cast(signed) for name, (_, signed) in _FIELDS.items()]
                yield pyarrow.RecordBatch.from_arrays(cells, [*kept, *_FIELDS])

    # Quoted and then numbered, so that Spark reads no dot in a name as a path.
    chosen = frame.select(
        ["`{}`".format(name.replace("`", "``")) for name in [column, *kept]]
    ).toDF(*(f"_{number}" for number in range(1 + len(kept))))
    fields = [frame.schema[name] for name in kept]
    fields += [types.StructField(name, spark_type) for name, (spark_type, _) in _FIELDS.items()]
    return chosen.mapInArrow(search, types.StructType(fields))


def _check_columns(automaton: Automaton, frame: DataFrame, column: str, kept: list[str]) -> None:
    """Fails on the driver, where a task would fail later and less clearly."""
    for name in [column, *kept]:
        if name not in frame.columns:
            raise Error(f"there is no column {name!r} among {frame.columns}")
    for name in kept:
        if name.lower() in _FIELDS:
            raise Error(f"matches have a column {name!r} too: rename it, or leave it out of keep")
    data_type = frame.schema[column].dataType
    found = f"the column {column!r} of {data_type.simpleString()}"
    if not isinstance(data_type, (types.StringType, types.BinaryType)):
        raise TypeError(f"expected strings or binaries, but got {found}")
    automaton._encoding.check_type(str if isinstance(data_type, types.StringType) else bytes, found)
