"""Searches a text that comes in chunks."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Iterable, Iterator
from typing import NamedTuple, Protocol

from . import _abi
from ._matches import Match, Matches
from ._rows import SPAN, count_in_characters, field, shift
from ._scanner import Scanner
from ._text import Encoding, Text, is_one_text

_CHUNK_SIZE = 1 << 18


class Readable(Protocol):
    def read(self, size: int, /) -> str | bytes: ...


def chunks_of(source: Readable | Iterable[Text]) -> Iterator[Text]:
    if is_one_text(source) or isinstance(source, os.PathLike):
        raise TypeError("a stream is an open file or an iterable of chunks: use find for one text")
    return _read(source) if hasattr(source, "read") else iter(source)  # type: ignore[arg-type]


def _read(file: Readable) -> Iterator[Text]:
    while chunk := file.read(_CHUNK_SIZE):
        yield chunk
    # Its type is checked too: a non-blocking file's None must not pass for the end.
    yield chunk


def search(
    scanner: Scanner, encoding: Encoding, chunks: Iterable[Text], hold_back: int
) -> Iterator[Match]:
    recent = _RecentText(hold_back)
    for chunk in chunks:
        if isinstance(chunk, str):
            data = encoding.to_bytes(chunk)
            recent.append(data, len(chunk))
            yield from recent.in_characters(scanner.scan(data, 0))
        else:
            yield from Matches(scanner.scan(encoding.encode(chunk).data, 0))
    yield from recent.in_characters(scanner.scan(b"", _abi.LAST))


class _Chunk(NamedTuple):
    first_byte: int
    first_character: int
    data: bytes


class _RecentText:
    """The chunks of a `str` stream in which a match still to be reported may start."""

    def __init__(self, hold_back: int) -> None:
        # So many bytes can follow a match's end before it is reported, and so many lie within it.
        self._reach = 2 * hold_back
        self._chunks: deque[_Chunk] = deque()
        self._bytes = self._characters = 0

    def append(self, data: bytes, characters: int) -> None:
        while len(self._chunks) > 1 and self._chunks[1].first_byte < self._bytes - self._reach:
            self._chunks.popleft()
        if data:
            self._chunks.append(_Chunk(self._bytes, self._characters, data))
        self._bytes += len(data)
        self._characters += characters

    def in_characters(self, rows: bytearray) -> Matches:
        if rows and self._bytes != self._characters:
            start, needed = field(rows, "start")[0], []
            for chunk in reversed(self._chunks):
                needed.append(chunk.data)
                if chunk.first_byte <= start:
                    break
            shift(rows, SPAN, -chunk.first_byte)
            count_in_characters(b"".join(reversed(needed)), rows)
            shift(rows, SPAN, chunk.first_character)
        return Matches(rows)
