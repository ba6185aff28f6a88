"""The package's one way in."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, Literal, overload

from . import _abi, _drawing, _options, _records, _stream
from ._errors import Error
from ._matches import MATCH_BYTES, Match, Matches, shift, to_row
from ._memory import Pinned
from ._options import Key
from ._patterns import Patterns
from ._scanner import Scanner
from ._text import Encoding, Text, is_one_text, pack, spell, unspell

if TYPE_CHECKING:
    from typing_extensions import Buffer

_INFO_PATTERNS, _INFO_MEMORY, _INFO_HOLD_BACK = 1, 2, 7
_FIGURES = {"vertices": 3, "max_out_degree": 4, "suffix_chain": 5, "output_chain": 6}
_FORMATS = ("text", "json", "dot", "plan")


class Automaton:
    """A compiled set of patterns. It never changes, and any number of threads may share it.

    `str` patterns search `str` texts, and everything counts in characters. `bytes` patterns search
    any contiguous buffer in place, and offsets count bytes; `utf8` makes their symbols characters.
    `max_errors` is one number for all patterns, or one for each.
    """

    __slots__ = ("__weakref__", "_encoding", "_handle")

    def __init__(
        self,
        patterns: Iterable[str] | Iterable[bytes],
        max_errors: int | Iterable[int] = 0,
        both_strands: bool = False,
        *,
        mode: Literal["all", "earliest", "leftmost-first", "leftmost-longest"] = "all",
        metric: Literal["edit", "hamming"] = "edit",
        edit_ends: Literal["best", "all"] = "best",
        joker: str | bytes | None = None,
        joker_except: str | bytes | None = None,
        ignore_case: bool = False,
        iupac: Literal["off", "strict", "loose"] = "off",
        whole_words: bool = False,
        utf8: bool = False,
        engine: Literal["fastest", "textbook"] = "fastest",
        simd: Literal["best", "baseline", "256"] = "best",
        memory_limit: int | None = None,
    ) -> None:
        given = Patterns(patterns)
        # UTF8 excludes the DNA options; for those, `Encoding` writes each character as one byte.
        if given.text_type is not bytes and not both_strands and iupac == "off":
            utf8 = True
        options: dict[Key, object] = {
            Key.MODE: mode,
            Key.METRIC: metric,
            Key.EDIT_ENDS: edit_ends,
            Key.IGNORE_CASE: ignore_case,
            Key.IUPAC: iupac,
            Key.BOTH_STRANDS: both_strands,
            Key.WHOLE_WORDS: whole_words,
            Key.UTF8: utf8,
            Key.JOKER: joker,
            Key.JOKER_EXCEPT: joker_except,
            Key.ENGINE: engine,
            Key.SIMD: simd,
            Key.MEMORY_LIMIT: memory_limit,
        }
        self._handle = given.build(max_errors, options)
        self._encoding = Encoding(given.text_type, utf8)

    def find(self, text: Text, *, threads: int = 1) -> Matches:
        """The matches in a text. `threads` share a long one; 0 is one for each core."""
        return Matches(Scanner(self._handle, threads).scan_text(self._encoding.encode(text)))

    def count(self, text: Text) -> int:
        """The number of matches in a text, without keeping them."""
        with Pinned(self._encoding.encode(text).data) as span:
            return _abi.read_number(_abi.find, self._handle, *span, None, 0)

    def find_records(self, records: Iterable[Text | None], *, threads: int = 1) -> Matches:
        """The matches in each text of a list or an Arrow column. None and null have none."""
        scanner, rows, first_record = Scanner(self._handle, threads), bytearray(), 0
        for batch in _records.batches(records, self._encoding):
            found = scanner.scan_batch(batch)
            shift(found, ["record"], first_record)
            rows += found
            first_record += len(batch.offsets) - 1
        return Matches(rows)

    def find_stream(self, source: _stream.Readable | Iterable[Text]) -> Iterator[Match]:
        """The matches in what an open file has left, or in an iterable of one text's chunks."""
        chunks, hold_back = _stream.chunks_of(source), self._info(_INFO_HOLD_BACK)
        return _stream.search(Scanner(self._handle), self._encoding, chunks, hold_back)

    @overload
    def replace(self, text: str, replacements: str | Iterable[str]) -> str: ...
    @overload
    def replace(self, text: Buffer, replacements: bytes | Iterable[bytes]) -> bytes: ...
    def replace(self, text: Text, replacements: Text | Iterable[Text]) -> str | bytes:
        """The text with each match replaced: by one string, or by that of its pattern.

        The mode must be one whose matches do not overlap.
        """
        if not _options.read(self._handle, Key.MODE):
            advice = 'build with another, such as mode="leftmost-longest"'
            raise Error(f'matches may overlap in the mode "all", so to replace, {advice}', "option")
        spelled = self._spell_replacements(replacements)
        encoded = self._encoding.encode(text)
        if isinstance(text, str) and encoded.has_stand_ins:
            return _splice(text, self.find(text), spelled)
        rows = Scanner(self._handle).scan(encoded.data, _abi.LAST)
        with Pinned(encoded.data) as span, Pinned(rows) as (address, size):
            out = _abi.read_bytes(_abi.replace, *span, address, size // MATCH_BYTES, *pack(spelled))
        return unspell(out) if isinstance(text, str) else out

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

    def save(self) -> bytes:
        """The options and patterns, in a form that opens in any language and later release."""
        return _abi.read_bytes(_abi.automaton_save, self._handle)

    @classmethod
    def load(cls, saved: Buffer, text_type: type[str | bytes]) -> Automaton:
        """Builds what `save` wrote, to search texts of `text_type`: `str` or `bytes`."""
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
        return self

    def __reduce__(self) -> tuple[Callable[..., Automaton], tuple[bytes, type]]:
        return type(self).load, (self.save(), self._encoding.text_type or bytes)

    def _info(self, key: int) -> int:
        return _abi.read_number(_abi.automaton_info, self._handle, key)

    def _spell_replacements(self, replacements: Any) -> list[bytes]:
        if isinstance(replacements, Mapping):
            raise TypeError("replacements go by the patterns' order: pass the mapping's values()")
        is_shared = is_one_text(replacements)
        each = [replacements] if is_shared else list(replacements)
        for replacement in each:
            self._encoding.check(replacement)
        if not is_shared and len(each) != len(self):
            counts = f"{len(each)} replacements for {len(self)} patterns"
            raise Error(f"there are {counts}: give one string, or a list with one for each")
        return list(map(spell, each)) * (len(self) if is_shared else 1)


def _splice(text: str, matches: Matches, replacements: list[bytes]) -> str:
    """Replaces in a text that the library's bytes would not give back whole."""
    parts: list[str] = []
    end = 0
    for match in matches:
        parts += text[end : match.start], unspell(replacements[match.pattern])
        end = match.end
    return "".join(parts) + text[end:]
