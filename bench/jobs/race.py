"""Races whole runs of `trawl` against the fastest tool for each job on sequencing reads.

A ratio is the peer's CPU time over that of `trawl`, user and system together, because some peers
always start several threads. The jobs that compare two threads with one use the elapsed time. The
two sides take turns, write to memory, and each keeps its best time.

A wrong answer, too large an output or too much memory fails the run. A ratio below its bar is only
marked, since timings vary. `make bench-command` installs the peers, and puts them on the PATH.
"""

import argparse
import os
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple, Optional

import answers
from simulate import ADAPTERS, simulate

GNU_TIME = "/usr/bin/time"
# The size of our compressed output may be at most this multiple of the peer's.
MAX_SIZE_RATIO = 1.1


class Job(NamedTuple):
    """Two shell commands that run in the folder of the simulated run, and write to `$OUT`."""

    ours: str
    peer_name: str
    peer: str
    bar: float
    check: Callable[[Path, Path], None]
    # The command whose output `check` is given, if the peer solves a different problem.
    reference: Optional[str] = None
    limits_memory: bool = False
    uses_elapsed_time: bool = False


def trim(extension: str) -> str:
    return (
        f"trawl trim --back {ADAPTERS[0]} --mate-back {ADAPTERS[1]} "
        f"reads_1.{extension} --mate reads_2.{extension} "
        f"--output $OUT/1.{extension} --mate-output $OUT/2.{extension}"
    )


def chelae(extension: str) -> str:
    return (
        f"chelae trim -t 1 -c 1 --trim-polyg 0 -a {ADAPTERS[0]} {ADAPTERS[1]} "
        f"-i reads_1.{extension} reads_2.{extension} -o $OUT/1.{extension} $OUT/2.{extension}"
    )


def on_two_threads(command: str) -> Job:
    return Job(f"{command} -j 2", "-j 1", command, 1.6, answers.same_bytes, uses_elapsed_time=True)


CUTADAPT = (
    f"cutadapt --quiet -a {ADAPTERS[0]} -A {ADAPTERS[1]} -o $OUT/1.fq -p $OUT/2.fq "
    "reads_1.fq reads_2.fq"
)
# fqtk refuses fewer than five threads.
FQTK = "fqtk demux -t 5 -c 1 -d 1 -o $OUT"
INLINE = "trawl demux -f barcodes.tsv --hamming -k 1 --trim -o $OUT barcoded.fq.gz"
DUAL = (
    "trawl demux -f sheet.csv --hamming -k 1 -o $OUT reads_1.fq.gz --mate reads_2.fq.gz "
    "--index index_1.fq.gz --index index_2.fq.gz"
)
JOBS = {
    "trim-cutadapt": Job(trim("fq"), "cutadapt", CUTADAPT, 5, answers.same_fastq),
    # chelae allows no insertions or deletions, and also uses the overlap of the mates.
    "trim-chelae": Job(trim("fq"), "chelae", chelae("fq"), 1, answers.same_fastq, CUTADAPT),
    "trim-gzip": Job(trim("fq.gz"), "chelae", chelae("fq.gz"), 1, answers.same_fastq, CUTADAPT),
    "demux-inline": Job(
        INLINE,
        "fqtk",
        f"{FQTK} --max-mismatches 1 -s barcodes.tsv -r 12B+T -i barcoded.fq.gz",
        1.3,
        answers.same_inline_samples,
    ),
    "demux-dual": Job(
        DUAL,
        "fqtk",
        f"{FQTK} --max-mismatches 2 -s sheet.tsv -r +T +T 8B 8B "
        "-i reads_1.fq.gz reads_2.fq.gz index_1.fq.gz index_2.fq.gz",
        1.3,
        answers.same_dual_samples,
    ),
    # With a window of 1, Deacon indexes every k-mer, and so answers the same question.
    "screen": Job(
        "trawl grep -v -b --kmers 31 -f contaminant.fa reads_1.fq --output $OUT/clean.fq",
        "Deacon",
        "deacon index build -t 1 -k 31 -w 1 contaminant.fa -o $OUT/index && "
        "deacon filter -t 1 -d -a 1 -r 0 $OUT/index reads_1.fq -o $OUT/clean.fq",
        1.5,
        answers.same_fastq,
        limits_memory=True,
    ),
    "count-guides": Job(
        "trawl find -f guides.tsv --hamming -k 1 --format counts crispr.fq.gz >$OUT/counts",
        "guide-counter",
        "guide-counter count -l guides.tsv -i crispr.fq.gz -o $OUT/guides",
        3,
        answers.right_guide_counts,
    ),
    "trim-threads": on_two_threads(trim("fq.gz")),
    "demux-inline-threads": on_two_threads(INLINE),
    "demux-dual-threads": on_two_threads(DUAL),
}


class Usage(NamedTuple):
    """What one run of a command took and wrote."""

    cpu_seconds: float
    elapsed_seconds: float
    peak_mb: float
    gzipped_bytes: float


def run(command: str, out: Path) -> Usage:
    """Runs a command with `out` as an empty folder for its results."""

    def cpu_seconds() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    shutil.rmtree(out, ignore_errors=True)
    out.mkdir()
    # The peak memory that Linux reports for a direct child includes that of this script.
    timed = [GNU_TIME, "--format=\n%M", "sh", "-c", command]
    cpu_start, start = cpu_seconds(), time.perf_counter()
    done = subprocess.run(timed, env={**os.environ, "OUT": str(out)}, capture_output=True)
    cpu, elapsed = cpu_seconds() - cpu_start, time.perf_counter() - start
    if done.returncode != 0:
        sys.exit(f"{command} failed:\n{done.stderr.decode(errors='replace')}")
    peak_mb = int(done.stderr.split()[-1]) * 1024 / 1e6
    return Usage(cpu, elapsed, peak_mb, sum(path.stat().st_size for path in out.glob("*.gz")))


def race(name: str, rounds: int, scratch: Path) -> None:
    """Prints the row of one job, and then checks it."""
    job, our_out, peer_out = JOBS[name], scratch / "ours", scratch / "peer"
    turns = [(run(job.ours, our_out), run(job.peer, peer_out)) for _ in range(rounds)]
    ours, peer = (Usage(*map(min, zip(*side))) for side in zip(*turns))
    our_time, peer_time = (
        side.elapsed_seconds if job.uses_elapsed_time else side.cpu_seconds for side in (ours, peer)
    )
    ratio = peer_time / our_time
    size_ratio = ours.gzipped_bytes / peer.gzipped_bytes if peer.gzipped_bytes else None
    print(
        f"| {name} | {job.peer_name} | {our_time:.2f} | {peer_time:.2f} | {ratio:.2f} | {job.bar} "
        f"| {'yes' if ratio >= job.bar else 'no'} | {ours.peak_mb:.0f} | {peer.peak_mb:.0f} "
        f"| {'' if size_ratio is None else f'{size_ratio:.3f}'} |",
        flush=True,
    )
    answers.require((size_ratio or 0) <= MAX_SIZE_RATIO, "the compressed output is too large")
    answers.require(not job.limits_memory or ours.peak_mb <= peer.peak_mb, "too much memory")
    if job.reference:
        run(job.reference, peer_out)
    job.check(our_out, peer_out)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("trawl", type=Path, help="the command to measure")
    parser.add_argument("jobs", nargs="*", help=f"any of {', '.join(JOBS)} (default: all)")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--reads", type=int, default=500_000, help="the reads in each file")
    parser.add_argument("--rounds", type=int, default=3)
    args = parser.parse_args()
    if unknown := set(args.jobs) - set(JOBS):
        parser.error(f"there is no job {min(unknown)}")
    if not Path(GNU_TIME).exists():
        sys.exit("The benchmark needs: sudo apt-get install time")

    trawl = args.trawl.resolve()
    in_memory = tempfile.TemporaryDirectory(dir="/dev/shm")
    with tempfile.TemporaryDirectory() as data, in_memory as scratch:
        os.chdir(data)
        Path("trawl").symlink_to(trawl)
        os.environ["PATH"] = data + os.pathsep + os.environ["PATH"]
        simulate(Path(data), args.seed, args.reads)
        print("| job | peer | trawl s | peer s | ratio | bar | met | trawl MB | peer MB | size |")
        print("| --- | --- |" + " ---: |" * 8)
        for name in args.jobs or JOBS:
            try:
                race(name, args.rounds, Path(scratch))
            except answers.CheckFailed as error:
                sys.exit(f"{name}: {error}")


if __name__ == "__main__":
    main()
