"""How Python's texts become the library's bytes, with one symbol for each character."""

from __future__ import annotations

import re
from array import array
from collections.abc import Iterable, Sequence
from itertools import accumulate
from mmap import mmap
from typing import TYPE_CHECKING, Any, NamedTuple, Union

if TYPE_CHECKING:
    from typing_extensions import Buffer

Text = Union[str, "Buffer"]

_SURROGATE = re.compile(r"[\ud800-\udfff]")
_NOT_ASCII = re.compile(r"[^\x00-\x7f]")
_NOT_ASCII_NOR_WORD = re.compile(r"[^\x00-\x7f\w]")
# Each is written as one byte that only a joker matches. Outside UTF-8, the first is a word symbol.
_HIGH_BYTE, _SUBSTITUTE = "\udcff", "\x1a"


class Encoded(NamedTuple):
    data: Text
    """A buffer, or a `str` that is ASCII and so its own encoding."""
    has_wide_characters: bool = False
    """Whether offsets in bytes differ from those in the text."""
    has_stand_ins: bool = False
    """Whether the text cannot be read back from `data`."""


class Encoding(NamedTuple):
    """The texts that an automaton takes."""

    text_type: type | None
    """`str` or `bytes` as the patterns are, or None if there are none."""
    utf8: bool

    def check_type(self, text_type: type, found: str) -> None:
        """Refuses a text of `text_type`, which is `str` or `bytes`, if the patterns differ."""
        if self.text_type is str and text_type is bytes:
            raise TypeError(f"the patterns are str, but got {found}: decode it, or encode them")
        if self.text_type is bytes and text_type is str:
            raise TypeError(f"the patterns are bytes, but got {found}: encode it, or decode them")

    def check(self, text: Any) -> None:
        if isinstance(text, str):
            self.check_type(str, "str")
            return
        name = type(text).__name__
        if not isinstance(text, bytes):
            _check_buffer(text, name)
        self.check_type(bytes, name)

    def encode(self, text: Text) -> Encoded:
        self.check(text)
        if not isinstance(text, str) or text.isascii():
            return Encoded(text)
        try:
            return Encoded(text.encode("utf-8" if self.utf8 else "ascii"), True)
        except UnicodeEncodeError:
            if self.utf8:
                readable = _SURROGATE.sub(_HIGH_BYTE, text)
            else:
                readable = _NOT_ASCII.sub(_HIGH_BYTE, _NOT_ASCII_NOR_WORD.sub(_SUBSTITUTE, text))
            data = readable.encode("utf-8", "surrogateescape")
            return Encoded(data, len(data) != len(text), True)

    def to_bytes(self, text: Text) -> bytes:
        return spell(self.encode(text).data)


def _check_buffer(text: Buffer, name: str) -> None:
    try:
        view = memoryview(text)
    except TypeError:
        raise TypeError(f"expected str or a bytes-like object, but got {name}") from None
    with view:
        if view.itemsize != 1 or not view.c_contiguous:
            raise TypeError(f"this {name} is no contiguous run of single bytes: copy it to bytes")


def spell(text: Text) -> bytes:
    """A pattern's or a replacement's bytes, with nothing lost."""
    return text.encode("utf-8", "surrogatepass") if isinstance(text, str) else bytes(text)


def unspell(data: bytes) -> str:
    return data.decode("utf-8", "surrogatepass")


def is_one_text(value: object) -> bool:
    """Whether iterating `value` would give symbols where texts are wanted."""
    return isinstance(value, (str, bytes, bytearray, memoryview, mmap))


def offsets_of(strings: Iterable[str | bytes]) -> array[int]:
    return array("Q", accumulate(map(len, strings), initial=0))


def pack(strings: Sequence[bytes]) -> tuple[bytes, int, bytes, int]:
    """The four arguments by which the library takes many strings."""
    joined = b"".join(strings)
    return joined, len(joined), offsets_of(strings).tobytes(), len(strings)
