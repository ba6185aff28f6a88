"""Writes the simulated sequencing runs that `race.py` times the jobs on.

The reads are cut from human DNA and E. coli, and have the four quality values and the headers of a
current Illumina machine. The same seed always gives the same files. Each FASTQ file is also
written gzipped.

| files | what they hold |
| --- | --- |
| reads_1, reads_2 | pairs of 150 bases, which run into the adapters where the fragment is short |
| index_1, index_2, sheet.csv, sheet.tsv | their two indexes, and the 96 samples in two layouts |
| barcoded, barcodes.tsv | single reads that begin with one of 96 barcodes |
| crispr, guides.tsv | reads of a CRISPR screen, and its library of 80,000 guides |
| contaminant.fa | the genome of E. coli, which a tenth of the pairs come from |
"""

import gzip
import random
import re
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path

CONTAMINANT = Path("/usr/share/doc/bowtie/examples/genomes/NC_008253.fna.gz")
HOST = [
    Path("/usr/share/doc/augustus/tutorial/data", name)
    for name in ("chr3.42M.fa", "chr4.103M.fa", "chr5.124M.fa")
]
# The TruSeq adapters, as the first and the second read of a pair meet them.
ADAPTERS = ("AGATCGGAAGAGCACACGTCTGAACTCCAGTCA", "AGATCGGAAGAGCGTCGTGTAGGGAAAGAGTGT")
# The end of the U6 promoter and the start of the scaffold, between which a guide is cloned.
PROMOTER, SCAFFOLD = "CTTGTGGAAAGGACGAAACACCG", "GTTTTAGAGCTAGAAATAGCAAGTTAAAATAAGG"
READ_LENGTH, CRISPR_READ_LENGTH, GUIDE_LENGTH, GUIDES = 150, 75, 20, 80_000
# The mean number of bases from one sequencing error to the next.
ERROR_SPACING = 250
COMPLEMENTS = str.maketrans("ACGT", "TGCA")


def mismatches(first: str, second: str) -> int:
    return sum(a != b for a, b in zip(first, second))


def bases_of(fasta: str) -> str:
    return re.sub("[^ACGT]", "", re.sub(">.*", "", fasta).upper())


class Simulator:
    """Draws sequences, and turns them into the FASTQ records that a sequencer would write."""

    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)
        self.qualities = "".join(self.random.choices("F:,#", (902, 58, 38, 2), k=1 << 22))
        # The number of correct bases before the next error, which may be in a later read.
        self.until_error = 0

    def bases(self, length: int) -> str:
        return "".join(self.random.choices("ACGT", k=length))

    def piece(self, text: str, length: int) -> str:
        start = int(self.random.random() * (len(text) - length))
        return text[start : start + length]

    def barcodes(self, count: int, length: int) -> list[str]:
        """Random barcodes that differ from each other in at least four positions."""
        barcodes: dict[str, None] = {}
        while len(barcodes) < count:
            candidate = self.bases(length)
            if min((mismatches(candidate, other) for other in barcodes), default=length) > 3:
                barcodes[candidate] = None
        return list(barcodes)

    def read(self, template: str, length: int) -> str:
        """The first bases of a template, with errors. Past its end, the machine calls G."""
        read = template[:length]
        while self.until_error < len(read):
            at, kind = self.until_error, self.random.random()
            count = 0 if kind < 0.02 else 2 if kind < 0.03 else 1
            wrong = "N" if kind > 0.95 else self.bases(count)
            read = read[:at] + wrong + read[at + 1 :]
            self.until_error += 2 + int(self.random.expovariate(1 / ERROR_SPACING))
        self.until_error -= len(read)
        return read[:length].ljust(length, "G")

    def name(self, number: int) -> str:
        """A cluster's name. Clusters are listed tile by tile, and in order of y within a tile."""
        tile, y = divmod(number, 30_000)
        x = 1000 + self.random.getrandbits(15)
        return f"@A01587:112:H7KWMDSX5:2:{1101 + tile}:{x}:{1000 + y}"

    def record(self, header: str, read: str) -> str:
        return f"{header}\n{read}\n+\n{self.piece(self.qualities, len(read))}\n"


def write_table(path: Path, heading: str, rows: Iterable[str]) -> None:
    path.write_text("".join(f"{line}\n" for line in (heading, *rows)))


def write_pairs(folder: Path, simulator: Simulator, count: int, host: str) -> None:
    fasta = gzip.decompress(CONTAMINANT.read_bytes()).decode()
    (folder / "contaminant.fa").write_text(fasta)
    rng, genomes = simulator.random, [bases_of(fasta)] + [host] * 9
    seconds = simulator.barcodes(8, 8)
    plate = [(first, second) for first in simulator.barcodes(12, 8) for second in seconds]
    rows = [(f"well{number}", *indexes) for number, indexes in enumerate(plate)]
    write_table(folder / "sheet.csv", "Sample_ID,index,index2", map(",".join, rows))
    joined = (f"{name}\t{first}{second}" for name, first, second in rows)
    write_table(folder / "sheet.tsv", "sample_id\tbarcode", joined)

    reads = [(folder / f"reads_{mate}.fq").open("w") for mate in (1, 2)]
    index_reads = [(folder / f"index_{mate}.fq").open("w") for mate in (1, 2)]
    tail = simulator.bases(30)
    for number in range(count):
        # About a quarter of the fragments are shorter than a read.
        fragment = simulator.piece(rng.choice(genomes), int(rng.gammavariate(8, 25)))
        strands = [fragment, fragment[::-1].translate(COMPLEMENTS)]
        rng.shuffle(strands)
        is_stray = number % 20 == 0
        well = (simulator.bases(8), simulator.bases(8)) if is_stray else rng.choice(plate)
        name, indexes = simulator.name(number), [simulator.read(index, 8) for index in well]
        for mate in (0, 1):
            header = f"{name} {mate + 1}:N:0:{indexes[0]}+{indexes[1]}"
            read = simulator.read(strands[mate] + ADAPTERS[mate] + tail, READ_LENGTH)
            reads[mate].write(simulator.record(header, read))
            index_reads[mate].write(simulator.record(header, indexes[mate]))
    for file in reads + index_reads:
        file.close()


def write_barcoded(folder: Path, simulator: Simulator, count: int, host: str) -> None:
    barcodes = simulator.barcodes(96, 12)
    rows = (f"sample{number}\t{barcode}" for number, barcode in enumerate(barcodes))
    write_table(folder / "barcodes.tsv", "sample_id\tbarcode", rows)
    with (folder / "barcoded.fq").open("w") as file:
        for number in range(count):
            template = simulator.random.choice(barcodes) + simulator.piece(host, READ_LENGTH)
            read = simulator.read(template, READ_LENGTH)
            file.write(simulator.record(f"{simulator.name(number)} 1:N:0:0", read))


def write_crispr(folder: Path, simulator: Simulator, count: int, host: str) -> None:
    distinct: dict[str, None] = {}
    while len(distinct) < GUIDES:
        distinct[simulator.piece(host, GUIDE_LENGTH)] = None
    guides = list(distinct)
    rows = (f"sg{number}\t{guide}\tgene{number // 5}" for number, guide in enumerate(guides))
    write_table(folder / "guides.tsv", "id\tsequence\tgene", rows)
    # The primers have spacers of several lengths, so the guide's position varies.
    starts = [simulator.bases(length) + PROMOTER for length in range(8)]
    with (folder / "crispr.fq").open("w") as file:
        for number in range(count):
            template = simulator.random.choice(starts) + simulator.random.choice(guides) + SCAFFOLD
            read = simulator.read(template, CRISPR_READ_LENGTH)
            file.write(simulator.record(f"{simulator.name(number)} 1:N:0:0", read))


def simulate(folder: Path, seed: int, count: int) -> None:
    """Writes all the files, with `count` reads in each FASTQ file."""
    if not all(path.exists() for path in (CONTAMINANT, *HOST)):
        sys.exit("The benchmark needs: sudo apt-get install bowtie-examples augustus-doc")
    simulator, host = Simulator(seed), "".join(bases_of(path.read_text()) for path in HOST)
    for write in (write_pairs, write_barcoded, write_crispr):
        write(folder, simulator, count, host)
    subprocess.run(["gzip", "--keep", "--force", "-4", *folder.glob("*.fq")], check=True)
