"""The package's one way in."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, Literal, TypeVar, Union, overload

from . import _abi, _drawing, _options, _records, _stream
from ._columns import column_of
from ._errors import Error
from ._labels import Labels, plain_values
from ._matches import LabelledMatch, Match, Matches, to_row
from ._memory import Pinned
from ._options import Key
from ._patterns import MaxErrors, Patterns
from ._replace import Replacer
from ._scanner import Scanner
from ._text import Encoding, Text, is_one_text

if TYPE_CHECKING:
    from typing_extensions import Buffer

_INFO_PATTERNS, _INFO_MEMORY, _INFO_HOLD_BACK = 1, 2, 7
_FIGURES = {"vertices": 3, "max_out_degree": 4, "suffix_chain": 5, "output_chain": 6}
_FORMATS = ("text", "json", "dot", "plan")

_T = TypeVar("_T")
_Replacements = Union[_T, Iterable[_T], Mapping[Any, _T], Callable[[LabelledMatch], _T]]


class _Readable:
    """A property without a setter, which leaves a subclass free to set an attribute of its name."""

    def __init__(self, read: Callable[[Automaton], tuple[Any, ...]]) -> None:
        self._read, self.__doc__ = read, read.__doc__

    def __get__(self, automaton: Automaton | None, _owner: type) -> tuple[Any, ...]:
        return self if automaton is None else self._read(automaton)  # type: ignore[return-value]


class Automaton:
    """A compiled set of patterns. It never changes, and any number of threads may share it.

    `str` patterns search `str` texts, and everything counts in characters. `bytes` patterns search
    any contiguous buffer in place, and offsets count bytes; `utf8` makes their symbols characters.
    `max_errors` is one number for all patterns, one for each, or a function of the pattern.
    `labels` has one for each pattern; a mapping as `patterns` gives both, as its keys and values.

    Records are a list, or a column of pandas, Polars or Arrow; a missing one has no matches.
    What gives a value for each record gives them in the same kind, and under the same index.
    """

    __slots__ = ("__weakref__", "_encoding", "_handle", "_labels")

    def __init__(
        self,
        patterns: Iterable[str] | Iterable[bytes],
        max_errors: MaxErrors = 0,
        both_strands: bool = False,
        *,
        labels: Iterable[Any] | None = None,
        syntax: Literal["literal", "motif"] = "literal",
        mode: Literal["all", "earliest", "leftmost-first", "leftmost-longest", "best"] = "all",
        metric: Literal["edit", "hamming", "swaps"] = "edit",
        edit_ends: Literal["best", "all"] = "best",
        joker: str | bytes | None = None,
        joker_except: str | bytes | None = None,
        ignore_case: bool = False,
        ignore_accents: bool = False,
        iupac: Literal["off", "strict", "loose"] = "off",
        whole_words: bool | Literal["unsplit"] = False,
        anchor: Literal["start", "end", "both"] | None = None,
        anchor_slack: int = 0,
        utf8: bool = False,
        engine: Literal["fastest", "textbook"] = "fastest",
        simd: Literal["best", "baseline", "256"] = "best",
        memory_limit: int | None = None,
    ) -> None:
        given = Patterns(patterns)
        # UTF8 excludes the DNA options; for those, `Encoding` writes each character as one byte.
        if given.text_type is not bytes and not both_strands and iupac == "off":
            utf8 = True
        if ignore_accents and not utf8:
            needs = "str patterns or utf8=True, and neither iupac nor both_strands"
            raise Error(f"ignore_accents needs {needs}", "option")
        options: dict[Key, object] = {
            Key.SYNTAX: syntax,
            Key.MODE: mode,
            Key.METRIC: metric,
            Key.EDIT_ENDS: edit_ends,
            Key.IGNORE_CASE: ignore_case,
            Key.IGNORE_ACCENTS: ignore_accents,
            Key.IUPAC: iupac,
            Key.BOTH_STRANDS: both_strands,
            Key.WHOLE_WORDS: whole_words,
            Key.ANCHOR: anchor,
            Key.ANCHOR_SLACK: anchor_slack,
            Key.UTF8: utf8,
            Key.JOKER: joker,
            Key.JOKER_EXCEPT: joker_except,
            Key.ENGINE: engine,
            Key.SIMD: simd,
            Key.MEMORY_LIMIT: memory_limit,
        }
        self._handle = given.build(max_errors, options)
        self._encoding = Encoding(given.text_type, utf8)
        self._labels = Labels(self._handle, len(given.spelled), given.text_type)
        if labels is not None:
            self._labels.give(labels)
        elif isinstance(patterns, Mapping):
            self._labels.take_from(patterns)

    @classmethod
    def from_groups(
        cls, groups: Mapping[Any, Iterable[str] | Iterable[bytes]], *arguments: Any, **options: Any
    ) -> Automaton:
        """From a mapping of each label to its patterns. The rest is as in the constructor."""
        patterns: list[Any] = []
        labels: list[Any] = []
        for label, group in groups.items():
            if is_one_text(group):
                raise TypeError(f"the group {label!r} must be a list: write [pattern] for one")
            patterns += plain_values(group)
            labels += [label] * (len(patterns) - len(labels))
        return cls(patterns, *arguments, labels=labels, **options)

    @_Readable
    def patterns(self) -> tuple[Any, ...]:
        """The patterns, in the order that `Match.pattern` counts."""
        return self._labels.patterns

    @_Readable
    def labels(self) -> tuple[Any, ...]:
        """The label of each pattern. Where none were given, a pattern is its own label."""
        return self._labels.values

    def find(self, text: Text, *, threads: int = 1) -> Matches:
        """The matches in a text. `threads` share a long one; 0 is one for each core."""
        return Matches(Scanner(self._handle, threads).scan_text(self._encoding.encode(text)))

    def count(self, text: Text) -> int:
        """The number of matches in a text, without keeping them."""
        with Pinned(self._encoding.encode(text).data) as span:
            return _abi.read_number(_abi.find, self._handle, *span, None, 0)

    def find_records(self, records: Iterable[Text | None], *, threads: int = 1) -> Matches:
        """The matches in each record, which `Match.record` counts from 0."""
        return _records.find(Scanner(self._handle, threads), column_of(records, self._encoding))

    def contains(self, records: Iterable[Text | None], *, threads: int = 1) -> Any:
        """For each record, whether it has a match."""
        column = column_of(records, self._encoding)
        return column.mask(_records.count(Scanner(self._handle, threads), column, at_most=1))

    def count_records(self, records: Iterable[Text | None], *, threads: int = 1) -> Any:
        """For each record, the number of its matches."""
        column = column_of(records, self._encoding)
        return column.counts(_records.count(Scanner(self._handle, threads), column, _abi.NONE))

    def best(self, records: Iterable[Text | None], *, threads: int = 1) -> Any:
        """For each record, the label of its best match, or a missing value."""
        column = column_of(records, self._encoding)
        return _records.best(Scanner(self._handle, threads), column, self._labels)

    def extract(
        self, column: Iterable[Text | None], *, best: bool = False, threads: int = 1
    ) -> Any:
        """A frame with a row for each match, or with `best` for each record's best match.

        Its columns are label, text, start, end and distance, and under `both_strands` strand. For
        pandas or a list it is a pandas frame whose index tells the record; for Polars or Arrow, a
        frame or table with a column `record` in front.
        """
        shown = ["start", "end", "distance"]
        if _options.read(self._handle, Key.BOTH_STRANDS):
            shown.append("strand")
        scanner, records = Scanner(self._handle, threads), column_of(column, self._encoding)
        return _records.extract(scanner, records, self._labels, shown, best)

    def find_stream(self, source: _stream.Readable | Iterable[Text]) -> Iterator[Match]:
        """The matches in what an open file has left, or in an iterable of one text's chunks."""
        chunks, hold_back = _stream.chunks_of(source), self._info(_INFO_HOLD_BACK)
        return _stream.search(Scanner(self._handle), self._encoding, chunks, hold_back)

    @overload
    def replace(self, text: str, replacements: _Replacements[str], *, threads: int = 1) -> str: ...
    @overload
    def replace(
        self, text: Buffer, replacements: _Replacements[bytes], *, threads: int = 1
    ) -> bytes: ...
    @overload
    def replace(
        self, text: Iterable[Text | None], replacements: _Replacements[Any], *, threads: int = 1
    ) -> Any: ...
    def replace(self, text: Any, replacements: Any, *, threads: int = 1) -> Any:
        """A text, or each record of a column, with its matches replaced.

        `replacements` is one string, a list with one for each pattern, a mapping with an entry for
        each pattern or else for its label, or a function of the match. That match also has its
        `text` and its `label`. The mode must be one whose matches do not overlap.
        """
        if not _options.read(self._handle, Key.MODE):
            advice = 'build with another, such as mode="leftmost-longest" or, with errors, "best"'
            raise Error(f'matches may overlap in the mode "all", so to replace, {advice}', "option")
        replacer = Replacer(replacements, self._labels, self._encoding)
        return replacer.replace(Scanner(self._handle, threads), text)

    def align(self, text: Text, match: Match) -> str:
        """How a match's pattern lies on `text` (its record, if it has one), as a CIGAR."""
        misfit = f"{match} is not a match of this automaton in this text"
        if isinstance(text, str):
            if not 0 <= match.start <= match.end <= len(text):
                raise Error(misfit)
            # Only the span is encoded, so that aligning every match stays linear.
            text = self._encoding.to_bytes(text[match.start : match.end])
            match = match._replace(start=0, end=len(text))
        else:
            self._encoding.check(text)
        with Pinned(text) as span:
            try:
                return _abi.read_bytes(_abi.align, self._handle, *span, to_row(match)).decode()
            except Error as error:
                raise Error(misfit, error.kind) from None

    def __len__(self) -> int:
        """The number of patterns."""
        return self._info(_INFO_PATTERNS)

    def __sizeof__(self) -> int:
        """The bytes that the automaton takes, for `sys.getsizeof`."""
        return object.__sizeof__(self) + self._info(_INFO_MEMORY)

    def __repr__(self) -> str:
        return f"<Automaton, patterns: {len(self)}>"

    def figures(self) -> dict[str, int]:
        """The textbook automaton's vertices, max_out_degree, suffix_chain and output_chain."""
        return {name: self._info(key) for name, key in _FIGURES.items()}

    def describe(self, format: Literal["text", "json", "dot", "plan"] = "text") -> str:
        """The textbook automaton's vertices and links; or, as "plan", the engines that search."""
        number = _options.choice("format", format, _FORMATS)
        return _abi.read_bytes(_abi.automaton_describe, self._handle, number).decode()

    def draw(self) -> str:
        """The textbook automaton as SVG, which a notebook shows inline. Needs Graphviz."""
        return _drawing.draw(self.describe("dot"))

    def steps(self, text: Text, format: Literal["html", "json"] = "html") -> str:
        """The textbook engines' steps on a short text, as a page that a notebook shows inline."""
        number = _options.choice("format", format, ("html", "json"))
        with Pinned(self._encoding.encode(text).data) as span:
            steps = _abi.read_bytes(_abi.steps, self._handle, *span, number).decode()
        return _drawing.Page(steps) if format == "html" else steps

    def save(self) -> bytes:
        """The options and patterns, in a form that opens in any language and later release."""
        return _abi.read_bytes(_abi.automaton_save, self._handle)

    @classmethod
    def load(
        cls, saved: Buffer, text_type: type[str | bytes], labels: Iterable[Any] | None = None
    ) -> Automaton:
        """Builds what `save` wrote, to search texts of `text_type`: `str` or `bytes`.

        The saved form holds no labels, so they can be given here.
        """
        _options.choice("text_type", text_type, (str, bytes))
        self = cls.__new__(cls)
        with Pinned(memoryview(saved)) as (address, size):
            self._handle = _abi.load(address, size)
        utf8, iupac, both_strands = (
            _options.read(self._handle, key) for key in (Key.UTF8, Key.IUPAC, Key.BOTH_STRANDS)
        )
        if text_type is str and not (utf8 or iupac or both_strands):
            raise Error("the saved automaton's symbols are bytes: load it for bytes", "option")
        self._encoding = Encoding(text_type if len(self) else None, bool(utf8))
        self._labels = Labels(self._handle, len(self), text_type)
        if labels is not None:
            self._labels.give(labels)
        return self

    def __reduce__(self) -> tuple[Callable[..., Automaton], tuple[Any, ...]]:
        saved, labels = self._load_arguments(), self._labels.to_pickle()
        return type(self).load, saved if labels is None else (*saved, labels)

    def _load_arguments(self) -> tuple[bytes, type]:
        return self.save(), self._encoding.text_type or bytes

    def _info(self, key: int) -> int:
        return _abi.read_number(_abi.automaton_info, self._handle, key)
