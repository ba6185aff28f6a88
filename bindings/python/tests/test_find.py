"""Searches of one text: options, offsets in characters, buffers and threads."""

import array
import inspect
import mmap
import random
import re
import sys
import threading
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import pytest

from trawl import Automaton, Match


def spans(matches):
    return [(match.start, match.end) for match in matches]


@pytest.mark.parametrize(
    ("patterns", "options", "text", "expected"),
    [
        (["he", "she"], {}, "ushers", [(1, 4), (2, 4)]),
        (["abcd", "ab", "abcde", "b"], {"mode": "earliest"}, "abcde", [(0, 2)]),
        (["abcd", "ab", "abcde", "b"], {"mode": "leftmost-first"}, "abcde", [(0, 4)]),
        (["abcd", "ab", "abcde", "b"], {"mode": "leftmost-longest"}, "abcde", [(0, 5)]),
        (["abcd"], {"max_errors": 1}, "xxabdxx", [(2, 5)]),
        (["abcd"], {"max_errors": 1, "metric": "hamming"}, "xxabdxx", []),
        (["abcd"], {"max_errors": 1, "edit_ends": "all"}, "abcdx", [(0, 3), (0, 4), (0, 5)]),
        (["abc", "def", "ghi"], {"max_errors": [0, 1, 0]}, "axc dxf gxi", [(4, 7)]),
        (
            ["a", "defg"],
            {"max_errors": lambda pattern: len(pattern) // 4},
            "a dxfg",
            [(0, 1), (2, 6)],
        ),
        (["a?c"], {"joker": "?", "joker_except": "x"}, "abc axc", [(0, 3)]),
        (["cat"], {"ignore_case": True}, "CAT", [(0, 3)]),
        (["cat"], {"whole_words": True}, "cats cat", [(5, 8)]),
        (["AR"], {"iupac": "strict"}, "AG AN", [(0, 2)]),
        (["AR"], {"iupac": "loose"}, "AG AN", [(0, 2), (3, 5)]),
        (["AAC"], {"both_strands": True}, "AAC GTT", [(0, 3), (4, 7)]),
        (["aa"], {"engine": "textbook", "simd": "baseline"}, "aaa", [(0, 2), (1, 3)]),
        (["a\0"], {"simd": "256", "memory_limit": 1 << 30}, "\0a\0", [(1, 3)]),
        (["a"], {}, "", []),
        ([], {}, "a", []),
    ],
)
def test_options_serve_str_and_bytes(patterns, options, text, expected):
    assert spans(Automaton(patterns, **options).find(text)) == expected
    automaton = Automaton((pattern.encode() for pattern in patterns), **options)
    assert spans(automaton.find(text.encode())) == expected
    assert automaton.count(text.encode()) == len(expected)


def test_a_match_has_every_field():
    [match] = Automaton(["CCCCCC", "AAGCTC"], 1, True).find("TTGAGATTTT")
    assert match == Match(start=2, end=8, pattern=1, distance=1, strand=1, record=0)


@pytest.mark.parametrize(
    ("patterns", "options", "text", "expected"),
    [
        (["語"], {}, "🐟é語a語", [(2, 3), (4, 5)]),
        (["a★c"], {"joker": "★", "joker_except": "é"}, "a🐟c aéc", [(0, 3)]),
        (["naive"], {"max_errors": 1, "metric": "hamming"}, "é na🐟ve", [(2, 7)]),
        (["σοφός", "k"], {"ignore_case": True}, "ΣΟΦΌΣ \u212a", [(0, 5), (6, 7)]),
        (["cat"], {"whole_words": True}, "«cat» écat", [(1, 4)]),
        (["a?b"], {"joker": "?"}, "\udfffa\ud800b a\ud83d\udc1fb", [(1, 4)]),
        (["é"], {}, "\udcc3\udca9é", [(2, 3)]),
        (["AAC"], {"both_strands": True}, "🐟é GTT", [(3, 6)]),
        (["A?C"], {"iupac": "strict", "joker": "?"}, "A語C A\ud800C", [(0, 3), (4, 7)]),
        (["AAC"], {"both_strands": True, "whole_words": True}, "«AAC» éAAC", [(1, 4)]),
    ],
)
def test_str_counts_in_characters(patterns, options, text, expected):
    automaton = Automaton(patterns, **options)
    assert spans(automaton.find(text)) == expected
    assert automaton.count(text) == len(expected)
    assert spans(automaton.find_stream(iter(text))) == expected
    assert spans(automaton.find_records([text])) == expected


@pytest.mark.parametrize("metric", ["edit", "hamming"])
def test_wide_characters_match_as_single_bytes_would(metric, random_text):
    def narrow(text):
        return text.translate(str.maketrans("é語🐟\ud800", "cdef")).encode()

    patterns, text = ["aé語🐟b", "🐟🐟?a", "語bab語é"], random_text(20_000)
    options = {"max_errors": [1, 0, 2], "metric": metric, "joker": "?"}
    expected = Automaton(map(narrow, patterns), **options).find(narrow(text))
    assert len(expected) > 100
    assert Automaton(patterns, **options).find(text) == expected


def test_utf8_makes_characters_of_bytes_but_keeps_byte_offsets():
    automaton = Automaton(["É★".encode()], utf8=True, ignore_case=True, joker="★".encode())
    assert spans(automaton.find("éé🐟".encode())) == [(0, 4), (2, 8)]


def test_more_matches_than_any_buffer_holds():
    assert spans(Automaton(["é"]).find("é" * 150_000)) == [(i, i + 1) for i in range(150_000)]


@pytest.mark.parametrize(
    "text",
    [
        bytearray(b"xxabx"),
        memoryview(b"abxxabxab")[2:7],
        array.array("B", b"xxabx"),
    ],
)
def test_any_buffer_is_a_text(text):
    assert spans(Automaton([b"ab"]).find(text)) == [(2, 4)]


def peak_allocation(call):
    tracemalloc.start()
    try:
        return call(), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def test_large_texts_are_not_copied(tmp_path):
    text = "x" * 8_000_000 + "needle"
    (tmp_path / "text").write_text(text)
    with (
        open(tmp_path / "text", "rb") as file,
        mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as mapped,
    ):
        for each in [mapped, text.encode(), memoryview(text.encode()), text]:
            automaton = Automaton(["needle" if each is text else b"needle"])
            found, peak = peak_allocation(lambda a=automaton, t=each: a.find(t))
            assert spans(found) == [(8_000_000, 8_000_006)]
            assert peak < 100_000


def test_a_search_lets_go_of_its_text():
    text = bytearray(b"ab")
    references = sys.getrefcount(text)
    automaton = Automaton([b"ab"])
    found = automaton.find(text)
    assert sys.getrefcount(text) == references
    text += b"ab"
    assert (len(found), automaton.count(text)) == (1, 2)


def test_threads_share_one_automaton():
    text = "".join(random.Random(1).choices("abcé", k=400_000))
    texts = [text[start:] for start in range(8)]
    automaton = Automaton(["abcé"])
    expected = [[match.span() for match in re.finditer("abcé", text)] for text in texts]
    with ThreadPoolExecutor(4) as pool:
        assert list(map(spans, pool.map(automaton.find, texts))) == expected
    for threads in [0, 3]:
        assert spans(automaton.find(text, threads=threads)) == expected[0]


def test_other_threads_run_during_a_search():
    # With thread switching off, this thread runs only when the other releases the lock. The text
    # cannot be resized during the search, so a refused resize shows that the search released it.
    automaton, text = Automaton([b"abcdefgh"], 2, engine="textbook"), bytearray(2_000_000)
    seen = threading.Event()

    def search():
        for _ in range(500):
            if not seen.is_set():
                automaton.find(text)

    interval, searcher = sys.getswitchinterval(), threading.Thread(target=search)
    sys.setswitchinterval(1000)
    try:
        searcher.start()
        while searcher.is_alive():
            try:
                text.append(0)
            except BufferError:
                seen.set()
            searcher.join(0.001)
    finally:
        sys.setswitchinterval(interval)
    assert seen.is_set()


def test_find_takes_its_arguments_like_any_method():
    automaton, text = Automaton(["ab"]), "".join(["b", "aba"])
    references = sys.getrefcount(text)
    assert spans(automaton.find(text)) == spans(Automaton.find(automaton, text=text)) == [(1, 3)]
    assert spans(automaton.find(text, threads=2, circular=True)) == [(1, 3), (3, 5)]
    for arguments, keywords in [
        ((), {}),
        ((text, True), {}),
        ((text,), {"text": text}),
        ((1,), {}),
    ]:
        with pytest.raises(TypeError):
            automaton.find(*arguments, **keywords)
    with pytest.raises(TypeError):
        Automaton.find("not an automaton", text)
    assert sys.getrefcount(text) == references
    assert str(inspect.signature(automaton.find)) == "(text, *, circular=False, threads=1)"
    assert automaton.find.__doc__.startswith("The matches in a text.")
