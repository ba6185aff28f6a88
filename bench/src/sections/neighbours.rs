//! Workloads that differ from a row of the race in one respect, and must not be much slower than
//! it.

use super::{Section, Workloads, compare_speeds};
use crate::generator::Generator;
use crate::rows::*;
use crate::settings::*;
use crate::table::{Line, Table};
use crate::texts::lines;
use crate::timing::Runner;
use crate::variations::*;
use crate::workload::{Feed, Workload};
use crate::{Bench, checks};
use anyhow::Result;

const SLOWDOWN_BAR: f64 = 3.0;

/// The whole Chinese dictionary, which is a base here but no row of the race.
const CHINESE_ALL: Row = Row {
    name: "chinese-all",
    make: |g| {
        Workload::new(g.texts.chinese().clone(), lines(g.texts.chinese_words()), 0).with(UTF8)
    },
    ..WORDS_CHINESE
};

/// A name, the base row, and what is changed in the base's workload.
type Neighbour = (&'static str, Row, fn(Workload, &mut Generator) -> Workload);

#[rustfmt::skip]
const NEIGHBOURS: &[Neighbour] = &[
    ("masked", DNA_PROBES, soft_masked),
    ("masked-ignore-case", DNA_PROBES, |w, g| soft_masked(w, g).with(IGNORE_CASE)),
    ("masked-edit", EDIT_96X24, |w, g| soft_masked(w, g).with(IGNORE_CASE)),
    ("masked-guides", GUIDES, soft_masked),
    ("ignore-case-dna", DNA_PROBES, |w, _| w.with(IGNORE_CASE)),
    ("ignore-case-words", WORDS_5000, |w, _| w.with(IGNORE_CASE)),
    ("both-strands", DNA_PROBES, |w, _| w.with(BOTH_STRANDS)),
    ("both-strands-edit", EDIT_96X24, |w, _| w.with(BOTH_STRANDS)),
    ("iupac-strict", DNA_PROBES, |w, _| w.with(IUPAC_STRICT)),
    ("iupac-loose", DNA_PROBES, |w, _| w.with(IUPAC_LOOSE)),
    ("leftmost-first-dna", DNA_MIXED, |w, _| w.with(LEFTMOST_FIRST)),
    ("leftmost-longest-dna", DNA_PROBES, |w, _| w.with(LEFTMOST_LONGEST)),
    ("leftmost-first-words", WORDS_5000, |w, _| w.with(LEFTMOST_FIRST)),
    ("leftmost-longest-words", WORDS_ALL, |w, _| w.with(LEFTMOST_LONGEST)),
    ("earliest-words", WORDS_ALL, |w, _| w.with(EARLIEST)),
    ("whole-words", WORDS_5000, |w, _| w.with(WHOLE_WORDS)),
    ("whole-words-all", WORDS_ALL, |w, _| w.with(WHOLE_WORDS)),
    ("utf8", WORDS_5000, |w, _| accented(w)),
    ("utf8-ignore-case", WORDS_5000, |w, _| accented(w).with(IGNORE_CASE)),
    ("utf8-errors", EDIT_WORD, |w, _| accented(w)),
    ("odd-short", DNA_PROBES, |w, _| w.and(["GAATTC"], 0)),
    ("odd-long", DNA_PROBES, |w, g| w.and(g.probes(1, 5000..=5000), 0)),
    ("odd-joker", DNA_PROBES, |w, _| w.and(["GCC?????GGC"], 0).with(JOKERS)),
    ("odd-errors", DNA_PROBES, |w, g| w.and(g.probes(1, 23..=23), 3)),
    ("odd-word", WORDS_5000, |w, _| w.and(["of"], 0)),
    ("shared-adapter", DNA_PROBES, behind_adapter),
    ("uneven", EDIT_96X24, |_, g| uneven(g)),
    ("protein-probes", DNA_PROBES, |w, g| protein(&w, g, 20, 75)),
    ("protein-peptides", WORDS_5000, |w, g| protein(&w, g, 8, 20)),
    ("protein-edit", EDIT_96X24, |w, g| protein(&w, g, 24, 24)),
    ("chunks-dna", DNA_PROBES, |w, _| w.fed(Feed::Chunks(4096))),
    ("chunks-words", WORDS_10, |w, _| w.fed(Feed::Chunks(4096))),
    ("chunks-edit", EDIT_23, |w, _| w.fed(Feed::Chunks(4096))),
    ("best-dna", DNA_MIXED, |w, _| w.with(BEST)),
    ("best-words", WORDS_ALL, |w, _| w.with(BEST)),
    ("swaps-edit", EDIT_96X24, |w, _| w.with(SWAPS)),
    ("swaps-word", EDIT_WORD, |w, _| w.with(SWAPS)),
    ("accents-words", WORDS_5000, |w, _| ignoring_accents(w)),
    ("space-words", WORDS_5000, |w, _| w.with(ANY_SPACE)),
    ("space-phrases", WORDS_PHRASES, |w, _| w.with(ANY_SPACE)),
    ("space-typos", TYPOS_5000, |w, _| w.with(ANY_SPACE)),
    ("punctuation-words", WORDS_5000, |w, _| w.with(ANY_PUNCTUATION)),
    ("punctuation-phrases", WORDS_PHRASES, |w, _| w.with(ANY_PUNCTUATION)),
    ("punctuation-typos", TYPOS_5000, |w, _| w.with(ANY_PUNCTUATION)),
    ("punctuation-chunks", WORDS_PHRASES, |w, _| w.with(ANY_PUNCTUATION).fed(Feed::Chunks(4096))),
    ("barcodes-long-both-strands", BARCODES_LONG, |w, _| w.with(BOTH_STRANDS)),
    ("barcodes-long-uneven", BARCODES_LONG, uneven_barcodes),
    ("barcodes-long-flanks", BARCODES_LONG, |w, _| with_flanks(w)),
    ("barcodes-long-swaps", BARCODES_LONG, |w, _| w.with(SWAPS)),
    ("barcodes-long-best", BARCODES_LONG, |w, _| w.with(BEST)),
    ("barcodes-short-both-strands", BARCODES_SHORT, |w, _| w.with(BOTH_STRANDS)),
    ("barcodes-short-uneven", BARCODES_SHORT, uneven_barcodes),
    ("barcodes-short-flanks", BARCODES_SHORT, |w, _| with_flanks(w)),
    ("barcodes-short-anchored", BARCODES_SHORT, |w, _| w.with(AT_START).with((Opt::AnchorSlack, 80))),
    ("barcodes-short-best-records", BARCODES_SHORT, |w, _| w.fed(Feed::BestTwo(READ_LENGTH))),
    ("whitelist-both-strands", WHITELIST, |w, _| w.with(BOTH_STRANDS)),
    ("whitelist-uneven", WHITELIST, uneven_cells),
    ("whitelist-flanks", WHITELIST, flanked_cells),
    ("whitelist-edit", WHITELIST, |w, _| w.with((Opt::Metric, 0))),
    ("whitelist-second", WHITELIST, |w, _| w.fed(Feed::BestTwo(CELL_READ_LENGTH))),
    ("whitelist-best", WHITELIST, |w, _| w.with(BEST).fed(Feed::Records(CELL_READ_LENGTH))),
    ("guides-bulges-both-strands", GUIDES_BULGES, |w, _| w.with(BOTH_STRANDS)),
    ("guides-bulges-pam-in-front", GUIDES_BULGES, pam_in_front),
    ("guides-bulges-swaps", GUIDES_BULGES, |w, _| w.with(SWAPS)),
    ("guides-bulges-best", GUIDES_BULGES, |w, _| w.with(BEST)),
    ("guides-library-both-strands", GUIDES_LIBRARY, |w, _| w.with(BOTH_STRANDS)),
    ("guides-library-pam-in-front", GUIDES_LIBRARY, pam_in_front),
    ("guides-library-best", GUIDES_LIBRARY, |w, _| w.with(BEST)),
    ("peptides-best", PEPTIDES, |w, _| w.with(BEST)),
    ("motifs-ignore-case", MOTIFS_IN_PROTEIN, |w, _| w.with(IGNORE_CASE)),
    ("motifs-best", MOTIFS_IN_PROTEIN, |w, _| w.with(BEST)),
    ("words-30", WORDS_100, |w, g| fewer_patterns(w, g, 30)),
    ("words-100-ignore-case", WORDS_100, |w, _| w.with(IGNORE_CASE)),
    ("words-any-accents", WORDS_ANY, |w, _| ignoring_accents(w)),
    ("words-any-unsplit", WORDS_ANY, |w, _| w.with(UTF8).with(UNSPLIT_WORDS)),
    ("words-any-best", WORDS_ANY, |w, _| w.with(BEST)),
    ("words-phrases-accents", WORDS_PHRASES, |w, _| ignoring_accents(w)),
    ("words-phrases-best", WORDS_PHRASES, |w, _| w.with(BEST)),
    ("words-chinese-ignore-case", WORDS_CHINESE, |w, _| w.with(IGNORE_CASE)),
    ("words-chinese-accents", WORDS_CHINESE, |w, _| w.with(IGNORE_ACCENTS)),
    ("words-chinese-unsplit", WORDS_CHINESE, |w, _| w.with(UNSPLIT_WORDS)),
    ("words-chinese-best", WORDS_CHINESE, |w, _| w.with(BEST)),
    ("chinese-all-ignore-case", CHINESE_ALL, |w, _| w.with(IGNORE_CASE)),
    ("chinese-all-accents", CHINESE_ALL, |w, _| w.with(IGNORE_ACCENTS)),
    ("typos-20", TYPOS_5000, |w, g| fewer_patterns(w, g, 20)),
    ("typos-100", TYPOS_5000, |w, g| fewer_patterns(w, g, 100)),
    ("typos-500", TYPOS_5000, |w, g| fewer_patterns(w, g, 500)),
    ("typos-5000-hamming", TYPOS_5000, |w, _| w.with(HAMMING)),
    ("typos-5000-swaps", TYPOS_5000, |w, _| w.with(SWAPS)),
    ("typos-5000-keep-case", TYPOS_5000, |w, _| w.with((Opt::IgnoreCase, 0))),
    ("typos-5000-utf8", TYPOS_5000, |w, _| accented(w)),
    ("typos-5000-accents", TYPOS_5000, |w, _| ignoring_accents(w)),
    ("typos-5000-best", TYPOS_5000, |w, _| w.with(BEST)),
    ("typos-5000-unsplit", TYPOS_5000, |w, _| w.with(UTF8).with(UNSPLIT_WORDS)),
    ("typos-5000-names", TYPOS_5000, names_of_two_words),
    ("typos-all-swaps", TYPOS_ALL, |w, _| w.with(SWAPS)),
    ("typos-all-keep-case", TYPOS_ALL, |w, _| w.with((Opt::IgnoreCase, 0))),
    ("typos-all-utf8", TYPOS_ALL, |w, _| accented(w)),
    ("typos-all-accents", TYPOS_ALL, |w, _| ignoring_accents(w)),
    ("typos-all-best", TYPOS_ALL, |w, _| w.with(BEST)),
    ("typos-all-unsplit", TYPOS_ALL, |w, _| w.with(UTF8).with(UNSPLIT_WORDS)),
    ("typos-all-names", TYPOS_ALL, names_of_two_words),
];

pub const SECTION: Section = Section {
    name: "neighbours",
    rows: || NEIGHBOURS.iter().map(|(name, ..)| name.to_string()).collect(),
    run: |bench| {
        let columns = "base | MB/s | base MB/s | ratio | bar | matches";
        let mut table = Table::new(SECTION.name, "Neighbours of the race's rows", columns);
        for neighbour in NEIGHBOURS.iter().filter(|(name, ..)| bench.wants(name)) {
            table.measure(neighbour.0, || measure(bench, neighbour));
        }
        Ok(vec![table])
    },
    workloads: Workloads::Named(|bench, name| {
        let neighbour = NEIGHBOURS.iter().find(|neighbour| neighbour.0 == name)?;
        Some((workload(bench, neighbour), false))
    }),
};

fn workload(bench: &Bench, (name, base, change): &Neighbour) -> Workload {
    change(bench.workload(base), &mut bench.generator(name))
}

fn measure(bench: &Bench, neighbour: &Neighbour) -> Result<Line> {
    let (work, base) = (workload(bench, neighbour), bench.workload(&neighbour.1));
    checks::agree_with_textbook(bench, &work)?;
    let runner = |work| Runner::libtrawl(&bench.library, work, false);
    let pair = [(runner(&work)?, &work), (runner(&base)?, &base)];
    let mut line = compare_speeds(pair, 1.0 / SLOWDOWN_BAR, bench.seconds_or(0.3))?;
    line.cells.insert(0, neighbour.1.name.into());
    Ok(line)
}
