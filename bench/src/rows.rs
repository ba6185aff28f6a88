//! The 18 workloads of the race, with their peers and the ratios to reach.

use crate::generator::{Generator, distinct};
use crate::library::{HAMMING, IUPAC_STRICT, JOKERS};
use crate::peers::Peer::{self, *};
use crate::workload::{Feed, Workload};

pub const READ_LENGTH: usize = 150;

const RESTRICTION_SITES: &str = "GAATTC GGATCC AAGCTT CTCGAG GTCGAC TCTAGA CCATGG CATATG \
                                 GCGGCCGC TTAATTAA GTTTAAAC ATTTAAAT";
/// The 16S rRNA primers 27F, 341F, 515F, 806R, 805R and 1492R.
const PRIMERS: &str = "AGAGTTTGATCMTGGCTCAG CCTACGGGNGGCWGCAG GTGYCAGCMGCCGCGGTAA \
                       GGACTACNVGGGTWTCTAAT GACTACHVGGGTATCTAATCC TACGGYTACCTTGTTACGACTT";

const EXACT: &[Peer] = &[Dfa, Nfa, Daachorse, Hyperscan];
const SASSY_ONE: &[Peer] = &[SassyDna, SassyIupac, SassyAscii];

/// What a row asks beyond its ratio.
#[derive(Clone, Copy, PartialEq)]
pub enum Rule {
    /// The build is held against that of the fastest peer.
    Plain,
    /// Every timed run builds as well as searches.
    TimesBuild,
    /// The automaton takes at most this many bytes.
    MemoryAtMost(usize),
    /// Build time and memory are held against those of daachorse.
    LargeSet,
}

pub struct Row {
    pub name: &'static str,
    /// The ratio to the fastest peer that libtrawl must reach.
    pub bar: f64,
    /// The ratio that it aims for.
    pub goal: f64,
    pub peers: &'static [Peer],
    pub rule: Rule,
    pub make: fn(&mut Generator) -> Workload,
}

const fn row(
    name: &'static str,
    (bar, goal): (f64, f64),
    peers: &'static [Peer],
    make: fn(&mut Generator) -> Workload,
) -> Row {
    Row { name, bar, goal, peers, rule: Rule::Plain, make }
}

impl Row {
    const fn under(self, rule: Rule) -> Self {
        Self { rule, ..self }
    }
}

pub const LAB_MAX: Row = row("lab-max", (2.5, 5.0), &[Nfa, Dfa, Daachorse], |g| {
    let text = g.letters(b"ACGTN", 100_000);
    let patterns = distinct(g.cuts(&text, 3000, 1..=75));
    Workload::new(text, patterns, 0)
})
.under(Rule::TimesBuild);

pub const DNA_SITES: Row =
    row("dna-sites", (4.0, 10.0), EXACT, |g| g.in_genome(RESTRICTION_SITES.split(' '), 0));

pub const DNA_PROBES: Row =
    row("dna-probes", (12.0, 30.0), EXACT, |g| g.probes_in_genome(3000, 20..=75, 0))
        .under(Rule::MemoryAtMost(2_000_000));

pub const DNA_MIXED: Row =
    row("dna-mixed", (4.0, 10.0), EXACT, |g| g.probes_in_genome(3000, 6..=75, 0));

pub const DNA_KMERS: Row = row("dna-kmers", (5.0, 15.0), &[KmerSet], |g| {
    let kmers = distinct(g.cuts(&g.texts.relative, 1_000_000, 31..=31));
    g.in_genome(kmers, 0)
})
.under(Rule::LargeSet);

pub const DNA_READS: Row = row("dna-reads", (3.0, 10.0), EXACT, |g| {
    let barcodes = g.probes_in_genome(384, 12..=24, 0);
    barcodes.fed(Feed::Records(READ_LENGTH))
});

pub const WORDS_10: Row = row("words-10", (1.5, 3.0), EXACT, |g| g.long_words_in_english(10));

pub const WORDS_5000: Row = row("words-5000", (1.1, 2.0), EXACT, |g| g.long_words_in_english(5000));

pub const WORDS_ALL: Row = row("words-all", (1.0, 2.0), EXACT, |g| {
    Workload::new(g.texts.english.clone(), g.texts.words(1), 0)
});

pub const JOKER_ONE: Row = row("joker-one", (4.0, 8.0), &[Hyperscan, SassyIupac], |g| {
    let patterns = g.joker_probes(1, 40..=40, 2);
    g.in_genome(patterns, 0).with(JOKERS)
});

pub const JOKER_1000: Row = row("joker-1000", (8.0, 25.0), &[Hyperscan], |g| {
    let patterns = g.joker_probes(1000, 24..=40, 4);
    g.in_genome(patterns, 0).with(JOKERS)
});

pub const IUPAC_PRIMERS: Row = row("iupac-primers", (2.5, 6.0), &[Hyperscan, SassyIupac], |g| {
    g.in_genome(PRIMERS.split(' '), 0).with(IUPAC_STRICT)
});

pub const EDIT_23: Row =
    row("edit-23", (1.5, 3.0), SASSY_ONE, |g| g.probes_in_genome(1, 23..=23, 3));

pub const EDIT_150: Row =
    row("edit-150", (2.5, 6.0), SASSY_ONE, |g| g.probes_in_genome(1, 150..=150, 10));

pub const EDIT_96X24: Row =
    row("edit-96x24", (8.0, 25.0), &[SassyBatch], |g| g.probes_in_genome(96, 24..=24, 3));

pub const EDIT_READS: Row = row("edit-reads", (10.0, 30.0), &[SassyBatch], |g| {
    let barcodes = g.probes_in_genome(96, 24..=24, 2);
    barcodes.fed(Feed::Records(READ_LENGTH))
});

pub const EDIT_WORD: Row = row("edit-word", (2.0, 5.0), &[SassyAscii], |g| {
    Workload::new(g.texts.english.clone(), ["approximation"], 2)
});

pub const GUIDES: Row = row("hamming-guides", (15.0, 40.0), &[SassyBatch], |g| {
    let guides = g.guides(100);
    g.in_genome(guides, 3).with(IUPAC_STRICT).with(HAMMING)
});

pub const ROWS: [Row; 18] = [
    LAB_MAX,
    DNA_SITES,
    DNA_PROBES,
    DNA_MIXED,
    DNA_KMERS,
    DNA_READS,
    WORDS_10,
    WORDS_5000,
    WORDS_ALL,
    JOKER_ONE,
    JOKER_1000,
    IUPAC_PRIMERS,
    EDIT_23,
    EDIT_150,
    EDIT_96X24,
    EDIT_READS,
    EDIT_WORD,
    GUIDES,
];
