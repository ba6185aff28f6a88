"""Patterns on their way into an automaton."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import groupby, islice

from . import _abi
from ._errors import Error
from ._options import Key, set_all, unsigned
from ._text import is_one_text, pack, spell, unspell


class Patterns:
    def __init__(self, patterns: Iterable[str | bytes]) -> None:
        if is_one_text(patterns):
            raise TypeError("patterns must be a list or other iterable: write [pattern] for one")
        self.text_type: type | None = None
        self.spelled: list[bytes] = []
        for number, pattern in enumerate(patterns):
            text_type = str if isinstance(pattern, str) else bytes
            self.text_type = self.text_type or text_type
            if text_type is not self.text_type or not is_one_text(pattern):
                found = f"pattern {number} is {type(pattern).__name__}"
                raise TypeError(f"patterns must be all str or all bytes, but {found}")
            self.spelled.append(spell(pattern))

    def build(self, max_errors: int | Iterable[int], options: dict[Key, object]) -> _abi.Handle:
        builder = _abi.new_builder()
        set_all(builder, options)
        rest = iter(self.spelled)
        for errors, count in self._runs(max_errors):
            run = pack(list(islice(rest, count)))
            _abi.builder_add_many(builder, *run, unsigned("max_errors", errors, 32))
        try:
            return _abi.build(builder)
        except Error as error:
            if self.text_type is str and error.pattern is not None and error.offset is not None:
                error.offset = len(unspell(self.spelled[error.pattern][: error.offset]))
            raise

    def _runs(self, max_errors: int | Iterable[int]) -> list[tuple[int, int]]:
        """Each number of errors, and how many patterns in a row have it."""
        if not isinstance(max_errors, Iterable):
            return [(max_errors, len(self.spelled))]
        each = [unsigned("max_errors", errors, 32) for errors in max_errors]
        if len(each) != len(self.spelled):
            counts = f"{len(each)} numbers for {len(self.spelled)} patterns"
            raise Error(f"max_errors has {counts}: give one number, or one for each")
        return [(errors, len(list(run))) for errors, run in groupby(each)]
