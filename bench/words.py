"""Races the Python package against pyahocorasick on words-5000, as `str`.

Each lists every match as Python objects. They take turns, and each keeps its best time.
"""

import argparse
import gzip
import random
import re
import sys
import time
from collections.abc import Callable
from pathlib import Path

import ahocorasick  # type: ignore[import-not-found]

import trawl

WORD_LIST = Path("/usr/share/dict/american-english")
DICTIONARY = Path("/usr/share/dictd/gcide.dict.dz")
WORDS, TEXT_BYTES, TURNS, BAR = 5000, 20_000_000, 7, 3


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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    words, text = workload(parser.parse_args().seed)
    ours, peer = trawl.Automaton(words), ahocorasick.Automaton(ahocorasick.STORE_INTS)
    for number, word in enumerate(words):
        peer.add_word(word, number)
    peer.make_automaton()

    found = sorted((match.end - 1, match.pattern) for match in ours.find(text))
    expected = sorted(peer.iter(text))
    if found != expected:
        sys.exit(f"libtrawl's {len(found)} matches differ from pyahocorasick's {len(expected)}")

    turns = [
        (seconds(lambda: list(ours.find(text))), seconds(lambda: list(peer.iter(text))))
        for _ in range(TURNS)
    ]
    our_speed, peer_speed = (TEXT_BYTES / 1e6 / min(times) for times in zip(*turns))
    ratio = our_speed / peer_speed
    print("| workload | matches | libtrawl MB/s | pyahocorasick MB/s | ratio | bar | met |")
    print("| --- | ---: | ---: | ---: | ---: | ---: | --- |")
    print(
        f"| words-{WORDS} as str | {len(found)} | {our_speed:.0f} | {peer_speed:.0f} "
        f"| {ratio:.1f} | {BAR} | {'yes' if ratio >= BAR else 'no'} |"
    )


if __name__ == "__main__":
    main()
