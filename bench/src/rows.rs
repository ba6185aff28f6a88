//! The workloads of the race, each with its peers and its bars: the targets that libtrawl should
//! meet.

use crate::generator::{Generator, distinct};
use crate::peers::Peer::{self, *};
use crate::settings::*;
use crate::texts::lines;
use crate::workload::{Feed, Workload};

pub const READ_LENGTH: usize = 150;
pub const CELL_READ_LENGTH: usize = 28;

const RESTRICTION_SITES: &str = "GAATTC GGATCC AAGCTT CTCGAG GTCGAC TCTAGA CCATGG CATATG \
                                 GCGGCCGC TTAATTAA GTTTAAAC ATTTAAAT";
/// The 16S rRNA primers 27F, 341F, 515F, 806R, 805R and 1492R.
const PRIMERS: &str = "AGAGTTTGATCMTGGCTCAG CCTACGGGNGGCWGCAG GTGYCAGCMGCCGCGGTAA \
                       GGACTACNVGGGTWTCTAAT GACTACHVGGGTATCTAATCC TACGGYTACCTTGTTACGACTT";

const EXACT: &[Peer] = &[Dfa, Nfa, Daachorse, Hyperscan];
const SASSY_ONE: &[Peer] = &[SassyDna, SassyIupac, SassyAscii];

/// The longest time that a row's build may take.
#[derive(Clone, Copy, PartialEq)]
pub enum Build {
    /// About as long as that of the fastest peer.
    LikePeer,
    /// As `LikePeer`, and every timed run includes the build.
    Timed,
    TwoSeconds,
    TenthOfDaachorse,
}

/// The most memory that a row's automaton may take.
#[derive(Clone, Copy, PartialEq)]
pub enum Memory {
    Any,
    Megabytes(usize),
    TimesDaachorse(f64),
}

#[derive(Clone, Copy)]
pub struct Row {
    pub name: &'static str,
    /// The workload in words, for the table and the chart.
    pub work: &'static str,
    /// The ratio to the fastest peer that libtrawl must reach.
    pub bar: f64,
    /// The ratio that it must reach when both are limited to 256-bit vectors.
    pub bar_at_256_bits: f64,
    pub build: Build,
    pub memory: Memory,
    pub peers: &'static [Peer],
    pub make: fn(&mut Generator) -> Workload,
}

/// The default values of a row's fields.
const USUAL: Row = Row {
    name: "",
    work: "",
    bar: 1.0,
    bar_at_256_bits: 1.0,
    build: Build::LikePeer,
    memory: Memory::Any,
    peers: EXACT,
    make: |g| g.words_in_english(1, 1),
};

pub const LAB_MAX: Row = Row {
    name: "lab-max",
    work: "3,000 short patterns in random DNA, build included",
    bar: 2.5,
    build: Build::Timed,
    peers: &[Nfa, Dfa, Daachorse],
    make: |g| {
        let text = g.letters(b"ACGTN", 100_000);
        let patterns = distinct(g.cuts(&text, 3000, 1..=75));
        Workload::new(text, patterns, 0)
    },
    ..USUAL
};

pub const DNA_SITES: Row = Row {
    name: "dna-sites",
    work: "12 restriction sites in a genome",
    bar: 7.0,
    make: |g| g.in_genome(RESTRICTION_SITES.split(' '), 0),
    ..USUAL
};

pub const DNA_PROBES: Row = Row {
    name: "dna-probes",
    work: "3,000 probes of 20 to 75 bases",
    bar: 30.0,
    memory: Memory::Megabytes(2),
    make: |g| g.probes_in_genome(3000, 20..=75, 0),
    ..USUAL
};

pub const DNA_MIXED: Row = Row {
    name: "dna-mixed",
    work: "3,000 probes of 6 to 75 bases",
    bar: 5.0,
    make: |g| g.probes_in_genome(3000, 6..=75, 0),
    ..USUAL
};

pub const DNA_KMERS: Row = Row {
    name: "dna-kmers",
    work: "900,000 k-mers of 31 bases",
    bar: 12.0,
    build: Build::TenthOfDaachorse,
    memory: Memory::Megabytes(40),
    peers: &[KmerSet],
    make: |g| {
        let kmers = distinct(g.cuts(g.texts.relative(), 1_000_000, 31..=31));
        g.in_genome(kmers, 0)
    },
    ..USUAL
};

pub const DNA_READS: Row = Row {
    name: "dna-reads",
    work: "384 probes in short reads",
    bar: 12.0,
    make: |g| g.probes_in_genome(384, 12..=24, 0).fed(Feed::Records(READ_LENGTH)),
    ..USUAL
};

pub const JOKER_ONE: Row = Row {
    name: "joker-one",
    work: "one probe, half of it jokers",
    bar: 7.0,
    peers: &[Hyperscan, SassyIupac],
    make: |g| {
        let patterns = g.joker_probes(1, 40..=40, 2);
        g.in_genome(patterns, 0).with(JOKERS)
    },
    ..USUAL
};

pub const JOKER_1000: Row = Row {
    name: "joker-1000",
    work: "1,000 probes with jokers",
    bar: 45.0,
    peers: &[Hyperscan],
    make: |g| {
        let patterns = g.joker_probes(1000, 24..=40, 4);
        g.in_genome(patterns, 0).with(JOKERS)
    },
    ..USUAL
};

pub const IUPAC_PRIMERS: Row = Row {
    name: "iupac-primers",
    work: "6 degenerate primers",
    bar: 6.0,
    peers: &[Hyperscan, SassyIupac],
    make: |g| g.in_genome(PRIMERS.split(' '), 0).with(IUPAC_STRICT),
    ..USUAL
};

pub const EDIT_23: Row = Row {
    name: "edit-23",
    work: "one probe of 23 bases, 3 edits",
    bar: 3.0,
    peers: SASSY_ONE,
    make: |g| g.probes_in_genome(1, 23..=23, 3),
    ..USUAL
};

pub const EDIT_150: Row = Row {
    name: "edit-150",
    work: "one probe of 150 bases, 10 edits",
    bar: 4.0,
    peers: SASSY_ONE,
    make: |g| g.probes_in_genome(1, 150..=150, 10),
    ..USUAL
};

pub const EDIT_96X24: Row = Row {
    name: "edit-96x24",
    work: "96 probes of 24 bases, 3 edits",
    bar: 12.0,
    peers: &[SassyBatch],
    make: |g| g.probes_in_genome(96, 24..=24, 3),
    ..USUAL
};

pub const EDIT_READS: Row = Row {
    name: "edit-reads",
    work: "96 probes in short reads, 2 edits",
    bar: 20.0,
    peers: &[SassyBatch],
    make: |g| g.probes_in_genome(96, 24..=24, 2).fed(Feed::Records(READ_LENGTH)),
    ..USUAL
};

pub const BARCODES_LONG: Row = Row {
    name: "barcodes-long",
    work: "96 barcodes in nanopore reads, 6 edits",
    bar: 2.5,
    build: Build::TwoSeconds,
    peers: &[SassyBatch],
    make: |g| {
        let reads = Vec::from_iter(lines(g.texts.nanopore_reads())).concat();
        Workload::new(reads, lines(g.texts.barcodes()), 6)
    },
    ..USUAL
};

pub const BARCODES_SHORT: Row = Row {
    name: "barcodes-short",
    work: "96 barcodes in the reads' starts, 6 edits",
    bar: 2.5,
    build: Build::TwoSeconds,
    peers: &[SassyBatch],
    make: |g| {
        let starts = lines(g.texts.nanopore_reads()).filter_map(|read| read.get(..READ_LENGTH));
        let text = Vec::from_iter(starts).concat().repeat(10);
        Workload::new(text, lines(g.texts.barcodes()), 6).fed(Feed::Records(READ_LENGTH))
    },
    ..USUAL
};

pub const WHITELIST: Row = Row {
    name: "whitelist",
    work: "the best of 737,000 cell barcodes, 1 mismatch",
    bar: 2.0,
    build: Build::TwoSeconds,
    memory: Memory::Megabytes(40),
    peers: &[BarcodeMap],
    make: |g| {
        let barcodes = g.cell_barcodes(737_280);
        let barcodes = Vec::from_iter(barcodes.iter().map(|barcode| &barcode[..]));
        let reads = g.cell_reads(&barcodes, 1_000_000, CELL_READ_LENGTH);
        let work = Workload::new(reads, barcodes, 1).with(HAMMING).with(AT_START);
        work.fed(Feed::Best(CELL_READ_LENGTH))
    },
    ..USUAL
};

pub const GUIDES: Row = Row {
    name: "hamming-guides",
    work: "100 CRISPR guides, 3 mismatches",
    bar: 20.0,
    peers: &[SassyBatch],
    make: |g| {
        let guides = g.guides(100);
        g.in_genome(guides, 3).with(IUPAC_STRICT).with(HAMMING)
    },
    ..USUAL
};

pub const GUIDES_BULGES: Row = Row {
    name: "guides-bulges",
    work: "100 guides with an exact PAM, 5 edits",
    bar: 3.5,
    build: Build::TwoSeconds,
    peers: &[SassyBatch],
    make: |g| {
        let work = Workload::new(g.texts.human().clone(), g.guides_with_pam(100), 5);
        work.with(IUPAC_STRICT).with(MOTIFS)
    },
    ..USUAL
};

pub const GUIDES_LIBRARY: Row = Row {
    name: "guides-library",
    work: "10,000 guides with an exact PAM, 3 mismatches",
    bar: 150.0,
    build: Build::TwoSeconds,
    peers: &[SassyBatch],
    make: |g| {
        let text = g.texts.human()[..1_000_000].to_vec();
        let work = Workload::new(text, g.guides_with_pam(10_000), 3);
        work.with(IUPAC_STRICT).with(MOTIFS).with(HAMMING)
    },
    ..USUAL
};

pub const PEPTIDES: Row = Row {
    name: "peptides",
    work: "50,000 peptides in proteins",
    bar: 2.0,
    build: Build::TwoSeconds,
    make: |g| Workload::new(g.texts.protein().clone(), g.peptides(50_000), 0),
    ..USUAL
};

pub const MOTIFS_IN_PROTEIN: Row = Row {
    name: "motifs",
    work: "1,000 protein motifs with classes and gaps",
    bar: 6.0,
    build: Build::TwoSeconds,
    peers: &[Hyperscan],
    make: |g| {
        let text = g.texts.protein().clone();
        Workload::new(text, (0..1000).map(|_| g.motif()), 0).with(MOTIFS)
    },
    ..USUAL
};

pub const WORDS_1: Row = Row {
    name: "words-1",
    work: "one word in English text",
    bar: 0.9,
    bar_at_256_bits: 0.0,
    build: Build::TwoSeconds,
    make: |g| g.words_in_english(1, 8),
    ..USUAL
};

pub const WORDS_10: Row = Row {
    name: "words-10",
    work: "10 long words",
    bar: 2.5,
    make: |g| g.words_in_english(10, 8),
    ..USUAL
};

pub const WORDS_100: Row = Row {
    name: "words-100",
    work: "100 words",
    bar: 1.1,
    build: Build::TwoSeconds,
    make: |g| g.words_in_english(100, 4),
    ..USUAL
};

pub const WORDS_5000: Row = Row {
    name: "words-5000",
    work: "5,000 long words",
    bar: 1.7,
    make: |g| g.words_in_english(5000, 8),
    ..USUAL
};

pub const WORDS_ANY: Row = Row {
    name: "words-any",
    work: "5,000 words, long and short",
    bar: 2.5,
    build: Build::TwoSeconds,
    make: |g| g.words_in_english(5000, 3),
    ..USUAL
};

pub const WORDS_ALL: Row = Row {
    name: "words-all",
    work: "64,000 words",
    bar: 1.2,
    memory: Memory::TimesDaachorse(4.0),
    make: |g| Workload::new(g.texts.english().clone(), g.texts.words(1), 0),
    ..USUAL
};

pub const WORDS_PHRASES: Row = Row {
    name: "words-phrases",
    work: "99,000 nouns and phrases",
    bar: 3.0,
    build: Build::TwoSeconds,
    make: |g| {
        let nouns = g.sample(lines(g.texts.nouns()), 99_000);
        Workload::new(g.texts.english().clone(), nouns, 0)
    },
    ..USUAL
};

pub const WORDS_CHINESE: Row = Row {
    name: "words-chinese",
    work: "99,000 words in Chinese text",
    bar: 1.5,
    build: Build::TwoSeconds,
    memory: Memory::TimesDaachorse(4.0),
    peers: &[Dfa, Nfa, Daachorse, DaachorseChars],
    make: |g| {
        let words = g.sample(lines(g.texts.chinese_words()), 99_000);
        Workload::new(g.texts.chinese().clone(), words, 0).with(UTF8)
    },
    ..USUAL
};

pub const EDIT_WORD: Row = Row {
    name: "edit-word",
    work: "one long word, 2 edits",
    bar: 2.5,
    peers: &[SassyAscii],
    make: |g| Workload::new(g.texts.english().clone(), ["approximation"], 2),
    ..USUAL
};

pub const TYPOS_5000: Row = Row {
    name: "typos-5000",
    work: "5,000 whole words, 1 or 2 typos",
    bar: 8.0,
    build: Build::TwoSeconds,
    memory: Memory::Megabytes(64),
    peers: &[SymSpell],
    make: |g| {
        let words = g.sample(g.texts.words(5), 5000);
        with_typos(g, words).with_errors(|length| if length >= 9 { 2 } else { 1 })
    },
    ..USUAL
};

pub const TYPOS_ALL: Row = Row {
    name: "typos-all",
    work: "61,000 whole words, 1 typo",
    bar: 4.0,
    build: Build::TwoSeconds,
    memory: Memory::Megabytes(64),
    peers: &[SymSpell],
    make: |g| with_typos(g, g.texts.words(5)),
    ..USUAL
};

pub const ROWS: [Row; 32] = [
    LAB_MAX,
    DNA_SITES,
    DNA_PROBES,
    DNA_MIXED,
    DNA_KMERS,
    DNA_READS,
    JOKER_ONE,
    JOKER_1000,
    IUPAC_PRIMERS,
    EDIT_23,
    EDIT_150,
    EDIT_96X24,
    EDIT_READS,
    BARCODES_LONG,
    BARCODES_SHORT,
    WHITELIST,
    GUIDES,
    GUIDES_BULGES,
    GUIDES_LIBRARY,
    PEPTIDES,
    MOTIFS_IN_PROTEIN,
    WORDS_1,
    WORDS_10,
    WORDS_100,
    WORDS_5000,
    WORDS_ANY,
    WORDS_ALL,
    WORDS_PHRASES,
    WORDS_CHINESE,
    EDIT_WORD,
    TYPOS_5000,
    TYPOS_ALL,
];

/// Searches the first 2 MB of the English text for whole words, in any case and with one typo.
fn with_typos(generator: &Generator, words: Vec<&[u8]>) -> Workload {
    let text = generator.texts.english()[..2_000_000].to_vec();
    Workload::new(text, words, 1).with(IGNORE_CASE).with(WHOLE_WORDS)
}
