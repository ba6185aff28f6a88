import pytest

from trawl import Automaton, Error

pytestmark = pytest.mark.extras


@pytest.fixture
def find(spark):
    from trawl.spark import find

    return find


@pytest.mark.parametrize(("convert", "column_type"), [(str, "string"), (str.encode, "binary")])
def test_spark_finds_what_one_process_does(spark, find, random_text, convert, column_type):
    texts = [convert(random_text(number % 80).replace("\ud800", " ")) for number in range(600)]
    texts[::7] = [None] * len(texts[::7])
    texts[:60] = [None] * 60
    texts[100] = convert("aé語" * 5000)
    automaton = Automaton(map(convert, ["aé語", "🐟🐟b"]), [0, 1])
    rows = [(number, text, [str(number)]) for number, text in enumerate(texts)]
    schema = f"id long, `the.text` {column_type}, `a.b` array<string>"
    found = find(automaton, spark.createDataFrame(rows, schema), "the.text")
    assert found.rdd.getNumPartitions() == 2
    assert found.columns == ["id", "a.b", "start", "end", "pattern", "distance", "strand"]
    expected = [(m.record, [str(m.record)], *m[:5]) for m in automaton.find_records(texts)]
    assert len(expected) > 5000
    assert sorted(map(tuple, found.collect())) == sorted(expected)


def test_keep_chooses_the_columns(spark, find):
    frame = spark.createDataFrame([(7, "é GTT"), (8, "")], "start int, read string")
    automaton = Automaton(["AAC"], both_strands=True)
    assert find(automaton, frame, "read", keep=["read"]).collect() == [("é GTT", 2, 5, 0, 0, 1)]
    assert find(automaton, frame, "read", keep=[]).collect() == [(2, 5, 0, 0, 1)]


@pytest.mark.parametrize(
    ("pattern", "column", "keep", "error", "message"),
    [
        ("a", "txet", [], Error, "no column 'txet'"),
        ("a", "text", None, Error, "column 'Start' too"),
        ("a", "text", "text", TypeError, "list of column names"),
        ("a", "Start", [], TypeError, "'Start' of int"),
        (b"a", "text", [], TypeError, "patterns are bytes, but got the column 'text' of string"),
    ],
)
def test_mistakes_fail_on_the_driver(spark, find, pattern, column, keep, error, message):
    frame = spark.sql("select 1 as Start, 'a' as text")
    with pytest.raises(error, match=message):
        find(Automaton([pattern]), frame, column, keep=keep)
