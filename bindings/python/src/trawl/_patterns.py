"""Patterns on their way into an automaton."""

from __future__ import annotations

import reprlib
import warnings
from collections.abc import Callable, Iterable
from itertools import groupby, islice
from typing import Any, Union

from . import _abi
from ._errors import Error
from ._options import Key, set_all, unsigned
from ._text import is_one_text, pack, spell, unspell

MaxErrors = Union[int, Iterable[int], Callable[[Any], int]]

_short = reprlib.Repr()
_short.maxstring = _short.maxother = 60


class Patterns:
    def __init__(self, patterns: Iterable[str | bytes]) -> None:
        if is_one_text(patterns):
            raise TypeError("patterns must be a list or other iterable: write [pattern] for one")
        if hasattr(patterns, "to_pylist") and not hasattr(patterns, "columns"):
            patterns = patterns.to_pylist()
        if hasattr(type(patterns), "columns"):
            advice = 'pass a column, such as frame["pattern"], and another as labels='
            found = f"iterating a {type(patterns).__name__} does not give its cells"
            outcome = "at best its column names are searched for"
            warnings.warn(f"{found}, so {outcome}: {advice}", stacklevel=3)
        self.text_type: type | None = None
        self.spelled: list[bytes] = []
        for number, pattern in enumerate(patterns):
            text_type = str if isinstance(pattern, str) else bytes
            self.text_type = self.text_type or text_type
            if text_type is not self.text_type or not is_one_text(pattern):
                found = f"pattern {number} is {type(pattern).__name__}"
                if pattern is None or isinstance(pattern, float):
                    found += f" ({pattern}): drop the rows that have no pattern"
                raise TypeError(f"patterns must be all str or all bytes, but {found}")
            self.spelled.append(spell(pattern))

    def build(self, max_errors: MaxErrors, options: dict[Key, object]) -> _abi.Handle:
        builder = _abi.new_builder()
        set_all(builder, options)
        rest = iter(self.spelled)
        for errors, count in self._runs(max_errors):
            run = pack(list(islice(rest, count)))
            _abi.builder_add_many(builder, *run, unsigned("max_errors", errors, 32))
        try:
            return _abi.build(builder)
        except Error as error:
            if error.pattern is not None:
                self._point_at(error, error.pattern)
            raise

    def _pattern(self, number: int) -> str | bytes:
        return unspell(self.spelled[number]) if self.text_type is str else self.spelled[number]

    def _point_at(self, error: Error, number: int) -> None:
        """Tells the place of a refusal in the pattern as it was given, and quotes that."""
        message = str(error)
        if self.text_type is str and error.offset is not None:
            characters = len(unspell(self.spelled[number][: error.offset]))
            message = message.replace(f"byte {error.offset}:", f"character {characters}:", 1)
            error.offset = characters
        error.args = (f"{message} (in {_short.repr(self._pattern(number))})",)

    def _runs(self, max_errors: MaxErrors) -> list[tuple[int, int]]:
        """Each number of errors, and how many patterns in a row have it."""
        if not isinstance(max_errors, Iterable):
            if not callable(max_errors):
                return [(max_errors, len(self.spelled))]
            max_errors = map(max_errors, map(self._pattern, range(len(self.spelled))))
        each = [unsigned("max_errors", errors, 32) for errors in max_errors]
        if len(each) != len(self.spelled):
            counts = f"{len(each)} numbers for {len(self.spelled)} patterns"
            raise Error(f"max_errors has {counts}: give one number, or one for each")
        return [(errors, len(list(run))) for errors, run in groupby(each)]
