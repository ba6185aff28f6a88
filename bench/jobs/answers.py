"""Checks the answers of `trawl` in each job of `race.py`.

Each check takes the folder that `trawl` wrote and the folder that a peer wrote, and raises
`CheckFailed` if they disagree. The simulated run is in the current directory.
"""

import gzip
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path

from simulate import GUIDE_LENGTH, mismatches


class CheckFailed(Exception):
    """An answer is wrong, or a run broke one of the limits of its job."""


def require(holds: bool, otherwise: str) -> None:
    if not holds:
        raise CheckFailed(otherwise)


def content(path: Path) -> bytes:
    if path.suffix != ".gz":
        return path.read_bytes()
    # `gzip.decompress` takes quadratic time on a file with many members.
    with gzip.open(path) as file:
        return file.read()


def records(path: Path) -> Iterator[tuple[str, str, str]]:
    """The name, bases and qualities of each read. Some peers rewrite the rest of the header."""
    lines = content(path).decode().splitlines()
    return zip((header.partition(" ")[0] for header in lines[::4]), lines[1::4], lines[3::4])


def rows(path: Path, separator: str = "\t") -> list[list[str]]:
    """The rows of a table, without its heading."""
    return [line.split(separator) for line in path.read_text().splitlines()[1:]]


def same_bytes(ours: Path, theirs: Path) -> None:
    """Both folders have the same files, down to their compressed bytes."""
    first, second = ({p.name: p.read_bytes() for p in side.iterdir()} for side in (ours, theirs))
    require(any(first.values()) and first == second, "the files differ")


def same_fastq(ours: Path, theirs: Path) -> None:
    """Both folders have the same FASTQ files, once they are decompressed."""
    first, second = ([content(p) for p in sorted(side.glob("*.fq*"))] for side in (ours, theirs))
    require(any(first) and first == second, "the reads differ")


def same_inline_samples(ours: Path, theirs: Path) -> None:
    """Each sample has the reads that fqtk gives it, trimmed alike and in the same order."""
    for sample, _ in rows(Path("barcodes.tsv")):
        found = list(records(ours / f"{sample}.fastq.gz"))
        expected = list(records(theirs / f"{sample}.R1.fq.gz"))
        require(bool(found) and found == expected, f"the reads of {sample} differ")


def same_dual_samples(ours: Path, theirs: Path) -> None:
    """Each sample has the pairs that fqtk gives it, except those with two errors in one index.

    fqtk can only limit the errors of both indexes together, and `trawl` limits those of each.
    """
    index_reads = [
        {name: bases for name, bases, _ in records(Path(f"index_{mate}.fq"))} for mate in (1, 2)
    ]
    for sample, *indexes in rows(Path("sheet.csv"), ","):
        for mate in (1, 2):
            found = list(records(ours / f"{sample}.{mate}.fastq.gz"))
            expected = [
                record
                for record in records(theirs / f"{sample}.R{mate}.fq.gz")
                if all(mismatches(i, read[record[0]]) <= 1 for i, read in zip(indexes, index_reads))
            ]
            require(bool(found) and found == expected, f"the reads of {sample} differ")


def right_guide_counts(ours: Path, theirs: Path) -> None:
    """The counts are those of a plain search, and none is below that of guide-counter.

    guide-counter counts fewer: it skips rare offsets, and reads that are close to two guides.
    """
    # A match with one substitution has one half of its guide intact.
    half, by_half = GUIDE_LENGTH // 2, defaultdict(list)
    for name, guide, _ in rows(Path("guides.tsv")):
        by_half[guide[:half]].append((name, guide, 0))
        by_half[guide[half:]].append((name, guide, half))
    expected: Counter[str] = Counter()
    for _, read, _ in records(Path("crispr.fq")):
        matches = {
            (name, at - offset)
            for at in range(len(read) - half + 1)
            for name, guide, offset in by_half.get(read[at : at + half], ())
            if offset <= at <= len(read) - GUIDE_LENGTH + offset
            and mismatches(guide, read[at - offset :]) <= 1
        }
        expected.update(name for name, _ in matches)
    found = Counter({name: int(count) for name, count in rows(ours / "counts")})
    require(bool(expected) and +found == expected, "the counts differ from a plain search")
    peer_counts = rows(theirs / "guides.counts.txt")
    require(all(int(count) <= found[name] for name, _, count in peer_counts), "a count is too low")
