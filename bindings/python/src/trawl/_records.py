"""Lists and Arrow columns as batches of records."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from importlib.util import find_spec
from typing import Any

from ._scanner import Batch
from ._text import Encoding, Text, is_one_text, offsets_of


def batches(records: Any, encoding: Encoding) -> Iterator[Batch]:
    if is_one_text(records):
        raise TypeError("records must be a list or column of texts: use find for one text")
    is_arrow = hasattr(records, "__arrow_c_stream__") or hasattr(records, "__arrow_c_array__")
    if is_arrow and find_spec("pyarrow"):
        yield from _from_arrow(records, encoding)
    else:
        yield _from_texts(records, encoding)


def _from_texts(records: Iterable[Text | None], encoding: Encoding) -> Batch:
    empty = b"" if encoding.text_type is bytes else ""
    texts: list[Any] = [empty if text is None else text for text in records]
    # Most batches need no work for each record beyond taking its length.
    if set(map(type, texts)) <= {type(empty)}:
        joined = encoding.encode(empty.join(texts))
        if not joined.has_wide_characters:
            return Batch(joined.data, memoryview(offsets_of(texts)), False)
    encoded = []
    for number, text in enumerate(texts):
        try:
            encoded.append(encoding.to_bytes(text))
        except TypeError as error:
            raise TypeError(f"record {number}: {error}") from None
    return Batch(b"".join(encoded), memoryview(offsets_of(encoded)), encoding.text_type is str)


def _from_arrow(records: Any, encoding: Encoding) -> Iterator[Batch]:
    import pyarrow
    from pyarrow import compute

    column = pyarrow.chunked_array(records if hasattr(records, "__arrow_c_stream__") else [records])
    if pyarrow.types.is_null(column.type):
        return
    text_type = _text_type(column.type)
    encoding.check_type(text_type, f"a column of {column.type}")
    for chunk in filter(len, column.chunks):
        # The large types have the library's 64-bit offsets. The cast shares the bytes.
        texts = chunk.cast(pyarrow.large_string() if text_type is str else pyarrow.large_binary())
        is_wide = text_type is str and compute.all(compute.string_is_ascii(texts)).as_py() is False
        if is_wide and not encoding.utf8:
            # Decoded here, since Spark lets invalid UTF-8 into a string column.
            cells = texts.cast(pyarrow.large_binary()).fill_null(b"").to_pylist()
            yield _from_texts((cell.decode("utf-8", "surrogateescape") for cell in cells), encoding)
            continue
        if texts.null_count:
            # Arrow lets a null cell span bytes, which must not be searched.
            offsets = _offsets(texts)
            if compute.sum(compute.binary_length(texts)).as_py() != offsets[-1] - offsets[0]:
                texts = texts.fill_null("")
        yield Batch(texts.buffers()[2] or b"", _offsets(texts), is_wide)


def _offsets(texts: Any) -> memoryview:
    first, after = texts.offset, texts.offset + len(texts) + 1
    return memoryview(texts.buffers()[1]).cast("B")[8 * first : 8 * after].cast("Q")


def _text_type(arrow_type: Any) -> type:
    from pyarrow import types

    if types.is_dictionary(arrow_type):
        return _text_type(arrow_type.value_type)
    name = str(arrow_type)
    if name in ("string", "large_string", "string_view"):
        return str
    if name in ("binary", "large_binary", "binary_view") or types.is_fixed_size_binary(arrow_type):
        return bytes
    raise TypeError(f"records must be a column of strings or binaries, not of {name}")
