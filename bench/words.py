"""Races the Python package against pyahocorasick and flashtext, with 5,000 words in English text.

The two sides of a row must find the same matches. They take turns, and each keeps its best time.
"""

import argparse
import gzip
import random
import re
import sys
import time
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import ahocorasick
import flashtext
import pandas

import trawl

WORD_LIST = Path("/usr/share/dict/american-english")
DICTIONARY = Path("/usr/share/dictd/gcide.dict.dz")
WORDS, TEXT_BYTES = 5000, 20_000_000
# flashtext is too slow for the whole text.
LINES = 100_000


class Row(NamedTuple):
    name: str
    size: int
    matches: int
    ours: Callable[[], object]
    peer_name: str
    peer: Callable[[], object]
    bar: int
    turns: int


def workload(seed: int) -> tuple[list[str], str]:
    if not (WORD_LIST.exists() and DICTIONARY.exists()):
        sys.exit("The benchmark needs: sudo apt-get install dict-gcide wamerican")
    long_words = re.findall(r"(?m)^[a-z]{8,}$", WORD_LIST.read_text("utf-8"))
    with gzip.open(DICTIONARY) as file:
        # A few of its bytes are not UTF-8.
        text = file.read(TEXT_BYTES).decode("latin-1")
    return random.Random(seed).sample(long_words, WORDS), text


def seconds(search: Callable[[], object]) -> float:
    start = time.perf_counter()
    search()
    return time.perf_counter() - start


def agreed(found: list[tuple[int, ...]], expected: list[tuple[int, ...]]) -> int:
    if sorted(found) != sorted(expected):
        sys.exit(f"libtrawl's {len(found)} matches differ from the peer's {len(expected)}")
    return len(found)


def listing(words: list[str], text: str) -> Row:
    """Each side lists every match in one `str` as Python objects."""
    ours, peer = trawl.Automaton(words), ahocorasick.Automaton(ahocorasick.STORE_INTS)
    for number, word in enumerate(words):
        peer.add_word(word, number)
    peer.make_automaton()
    matches = agreed([(m.end - 1, m.pattern) for m in ours.find(text)], list(peer.iter(text)))
    return Row(
        f"words-{WORDS} as str",
        len(text),
        matches,
        lambda: list(ours.find(text)),
        "pyahocorasick",
        lambda: list(peer.iter(text)),
        bar=3,
        turns=7,
    )


def tagging(name: str, words: list[str], text: str) -> Row:
    """Whole words of any case in a pandas column: `extract`, against `apply` with flashtext."""
    # flashtext takes only ASCII letters for parts of a word.
    lines = [line for line in text.splitlines() if line.strip() and line.isascii()][:LINES]
    column, peer = pandas.Series(lines), flashtext.KeywordProcessor()
    peer.add_keywords_from_list(words)
    ours = trawl.Automaton(words, ignore_case=True, whole_words=True, mode="leftmost-longest")
    found = ours.extract(column)
    expected = column.apply(peer.extract_keywords, span_info=True).explode().dropna()
    matches = agreed(
        list(zip(found.index, found["label"], found["start"], found["end"])),
        [(line, *match) for line, match in expected.items()],
    )
    return Row(
        name,
        sum(map(len, lines)),
        matches,
        lambda: ours.extract(column),
        "flashtext",
        lambda: column.apply(peer.extract_keywords),
        bar=10,
        turns=5,
    )


def commonest_words(text: str) -> list[str]:
    return [word for word, _ in Counter(re.findall("[a-z]{4,}", text.lower())).most_common(WORDS)]


def race(row: Row) -> None:
    turns = [(seconds(row.ours), seconds(row.peer)) for _ in range(row.turns)]
    our_speed, peer_speed = (row.size / 1e6 / min(times) for times in zip(*turns))
    ratio = our_speed / peer_speed
    print(
        f"| {row.name} | {row.matches} | {our_speed:.0f} | {row.peer_name} | {peer_speed:.1f} "
        f"| {ratio:.1f} | {row.bar} | {'yes' if ratio >= row.bar else 'no'} |"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    words, text = workload(parser.parse_args().seed)
    print("| workload | matches | libtrawl MB/s | peer | its MB/s | ratio | bar | met |")
    print("| --- | ---: | ---: | --- | ---: | ---: | ---: | --- |")
    race(listing(words, text))
    race(tagging(f"extract, words-{WORDS}", words, text))
    race(tagging(f"extract, the {WORDS} commonest words", commonest_words(text), text))


if __name__ == "__main__":
    main()
