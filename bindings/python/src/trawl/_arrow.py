"""Arrow columns as batches, whose bytes are searched in place. Importing this needs pyarrow."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import repeat
from typing import Any

import pyarrow
from pyarrow import compute, types

from . import _vectors
from ._batches import Batch, ListBatch, offsets_after_replacing
from ._matches import Match
from ._rows import field, in_joined_text, joined_spans, replace
from ._text import Encoding

# They have the library's 64-bit offsets.
_LARGE_TYPES: dict[type, pyarrow.DataType] = {
    str: pyarrow.large_string(),
    bytes: pyarrow.large_binary(),
}
# Spark lets invalid UTF-8 into a string column. This keeps each such byte, as one character.
_LOSSLESS = (repeat("utf-8"), repeat("surrogateescape"))


def batches(column: pyarrow.ChunkedArray, encoding: Encoding) -> Iterator[Batch]:
    """At least one, so that even the results of an empty column have a type."""
    if _is_all_missing(column):
        yield _ArrowBatch(pyarrow.nulls(len(column), _LARGE_TYPES[encoding.text_type or str]))
        return
    text_type = _text_type(column.type)
    encoding.check_type(text_type, f"a column of {column.type}")
    for chunk in filter(len, column.chunks):
        batch = _ArrowBatch(_cast(chunk, _LARGE_TYPES[text_type]))
        # Under the DNA options each character must become one byte.
        if batch.has_wide_characters and not encoding.utf8:
            yield _DecodedBatch(batch.texts, encoding)
        else:
            yield batch


def _is_all_missing(column: pyarrow.ChunkedArray) -> bool:
    """Whoever reads an empty column from a file has to guess its type, so that does not count."""
    if types.is_floating(column.type):
        return not compute.any(compute.invert(column.is_null(nan_is_null=True))).as_py()
    return bool(column.null_count == len(column))


def _text_type(arrow_type: pyarrow.DataType) -> type:
    if types.is_dictionary(arrow_type):
        return _text_type(arrow_type.value_type)
    name = str(arrow_type)
    if name in ("string", "large_string", "string_view"):
        return str
    if name in ("binary", "large_binary", "binary_view") or types.is_fixed_size_binary(arrow_type):
        return bytes
    raise TypeError(f"records must be a column of strings or binaries, not of {name}")


def _cast(chunk: pyarrow.Array, large_type: pyarrow.DataType) -> pyarrow.Array:
    # Arrow cannot expand a dictionary of views, as Polars makes them, in one step.
    if types.is_dictionary(chunk.type):
        return chunk.dictionary.cast(large_type).take(chunk.indices)
    return chunk.cast(large_type)


def _offsets(texts: pyarrow.Array) -> memoryview:
    first, after = texts.offset, texts.offset + len(texts) + 1
    return memoryview(texts.buffers()[1]).cast("B")[8 * first : 8 * after].cast("Q")


def _with_nulls_of(original: pyarrow.Array, texts: pyarrow.Array) -> pyarrow.Array:
    return compute.if_else(original.is_valid(), texts, None) if original.null_count else texts


class _ArrowBatch(Batch):
    """An array of a large type. Its results are such arrays too."""

    data: memoryview

    def __init__(self, texts: pyarrow.Array) -> None:
        self.texts = texts
        offsets = _offsets(texts)
        # Arrow lets a null cell span bytes, which must not be searched.
        if texts.null_count:
            valid_bytes = compute.sum(compute.binary_length(texts), min_count=0).as_py()
            if valid_bytes != offsets[-1] - offsets[0]:
                texts = texts.fill_null("")
                offsets = _offsets(texts)
        self.data = memoryview(texts.buffers()[2] or b"").cast("B")[offsets[0] : offsets[-1]]
        self.offsets = _vectors.subtract(offsets, offsets[0]) if offsets[0] else offsets
        self._text_type = _text_type(texts.type)
        self.has_wide_characters = self._text_type is str and not _is_ascii(self.data)

    def matched_texts(self, rows: bytearray, in_characters: bytearray) -> Any:
        return self._array(*_vectors.gather(self.data, *joined_spans(rows, self.offsets)))

    def replace(self, rows: bytearray, by_pattern: Sequence[Any]) -> Any:
        spelled = list(map(str.encode, by_pattern) if self._text_type is str else by_pattern)
        lengths = _vectors.take(_vectors.of(map(len, spelled)), field(rows, "pattern"))
        data = replace(self.data, in_joined_text(rows, self.offsets), spelled)
        offsets = offsets_after_replacing(self.offsets, rows, lengths)
        return _with_nulls_of(self.texts, self._array(memoryview(data), offsets))

    def replace_by(self, rows: bytearray, function: Callable[[Match, Any], Any]) -> Any:
        decoded = _DecodedBatch(self.texts, Encoding(self._text_type, utf8=True))
        return decoded.replace_by(rows, function)

    def _array(self, data: memoryview, offsets: memoryview) -> pyarrow.Array:
        buffers = [None, pyarrow.py_buffer(offsets), pyarrow.py_buffer(data)]
        return pyarrow.Array.from_buffers(self.texts.type, len(offsets) - 1, buffers)


def _is_ascii(data: memoryview) -> bool:
    each = pyarrow.Array.from_buffers(pyarrow.uint8(), len(data), [None, pyarrow.py_buffer(data)])
    return not data or bool(compute.max(each).as_py() < 0x80)


class _DecodedBatch(ListBatch):
    """An array whose cells are needed as Python's texts. Its results are arrays again."""

    def __init__(self, texts: pyarrow.Array, encoding: Encoding) -> None:
        self._texts, self._is_str = texts, _text_type(texts.type) is str
        cells = texts.view(pyarrow.large_binary()).fill_null(b"").to_pylist()
        if self._is_str:
            cells = list(map(bytes.decode, cells, *_LOSSLESS))
        super().__init__(cells, encoding)

    def matched_texts(self, rows: bytearray, in_characters: bytearray) -> Any:
        return self._array(super().matched_texts(rows, in_characters))

    def _keep_missing(self, texts: list[Any]) -> Any:
        return _with_nulls_of(self._texts, self._array(texts))

    def _array(self, texts: list[Any]) -> pyarrow.Array:
        cells = list(map(str.encode, texts, *_LOSSLESS)) if self._is_str else texts
        return pyarrow.array(cells, pyarrow.large_binary()).view(self._texts.type)
