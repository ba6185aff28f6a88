//! Ordinary work that differs from a row of the race in one respect, and must run near it.

use super::{Section, Workloads, duel};
use crate::Bench;
use crate::generator::Generator;
use crate::library::*;
use crate::rows::*;
use crate::table::{Line, Table};
use crate::timing::{Runner, same_count};
use crate::workload::{Feed, Workload};
use anyhow::{Result, ensure};

const SLOWDOWN_BAR: f64 = 3.0;
const CHECKED_BYTES: usize = 64 << 10;
const CHECKED_PATTERNS: usize = 50;
/// The start of Illumina's TruSeq adapter.
const ADAPTER: &[u8] = b"AGATCGGAAGAGCACACGTCTGAACTCCAGTCA";
/// The standard genetic code, with the bases of a codon in the order A, C, G, T.
const AMINO_ACIDS: &[u8; 64] = b"KNKNTTTTRSRSIIMIQHQHPPPPRRRRLLLLEDEDAAAAGGGGVVVV*Y*YSSSS*CWCLFLF";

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
];

pub const SECTION: Section = Section {
    name: "neighbours",
    rows: || NEIGHBOURS.iter().map(|(name, ..)| name.to_string()).collect(),
    run: |bench| {
        let columns = "base | MB/s | base MB/s | ratio | bar | matches";
        let mut table = Table::new("Neighbours of the race's rows", columns);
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
    agree_with_textbook(&bench.library, &work)?;
    let runner = |work| Runner::libtrawl(&bench.library, work, false);
    let pair = [(runner(&work)?, &work), (runner(&base)?, &base)];
    let mut line = duel(pair, 1.0 / SLOWDOWN_BAR, bench.seconds_or(0.3))?;
    line.cells.insert(0, neighbour.1.name.into());
    Ok(line)
}

/// Compares every match on a prefix of the text. Some patterns follow the prefix, so that
/// even a sparse set has matches to lose.
fn agree_with_textbook(library: &Library, work: &Workload) -> Result<()> {
    let mut sample = work.text[..CHECKED_BYTES].to_vec();
    let patterns: Vec<_> = work.patterns().collect();
    for pattern in patterns.iter().rev().take(CHECKED_PATTERNS) {
        sample.push(b' ');
        sample.extend_from_slice(pattern);
    }
    let matches = |work: &Workload| -> Result<Vec<Match>> {
        let mut all = Vec::new();
        let mut matcher = library.build(work)?;
        matcher.search(|some| all.extend_from_slice(some))?;
        Ok(all)
    };
    let sampled = work.clone().over(sample);
    let (found, expected) = (matches(&sampled)?, matches(&sampled.with(TEXTBOOK))?);
    let witness = "the textbook engine";
    same_count(found.len() as u64, expected.len() as u64, witness)?;
    ensure!(found == expected, "the matches differ from {witness}'s");
    ensure!(!found.is_empty(), "patterns put into the text were missed");
    Ok(())
}

/// As in a mammal's assembly: half in lower case, and about a twentieth in runs of N.
fn soft_masked(work: Workload, generator: &mut Generator) -> Workload {
    let mut text = work.text.to_vec();
    // One run lies within the stretch that is checked.
    text[CHECKED_BYTES / 2..][..1000].fill(b'N');
    let mut rest = &mut text[..];
    while !rest.is_empty() {
        let kind = generator.random.u32(..200);
        let longest = if kind == 0 { 20_000 } else { 2_000 };
        let length = generator.random.usize(1..longest).min(rest.len());
        let stretch;
        (stretch, rest) = rest.split_at_mut(length);
        match kind {
            0 => stretch.fill(b'N'),
            1..100 => stretch.make_ascii_lowercase(),
            _ => {}
        }
    }
    work.over(text)
}

/// Spells two letters with two bytes each, in text and patterns: about as many as French has.
fn accented(work: Workload) -> Workload {
    let respell = |bytes: &[u8]| {
        let letter = |byte: &u8| match byte {
            b'u' => 'ü',
            b'U' => 'Ü',
            b'p' => 'þ',
            b'P' => 'Þ',
            _ => char::from(*byte),
        };
        String::from_iter(bytes.iter().map(letter)).into_bytes()
    };
    let patterns = work.patterns().map(respell);
    Workload::new(respell(&work.text), patterns, work.errors()).with(UTF8)
}

/// Every pattern starts with the adapter. The text has it every 1,000 bases, and one in ten
/// of those goes on as a pattern does.
fn behind_adapter(work: Workload, generator: &mut Generator) -> Workload {
    let patterns: Vec<_> = work.patterns().map(|p| [ADAPTER, p].concat()).collect();
    let mut text = work.text.to_vec();
    for (index, stretch) in text.chunks_exact_mut(1000).enumerate() {
        let insert = match index % 10 {
            0 => &patterns[generator.random.usize(..patterns.len())],
            _ => ADAPTER,
        };
        stretch[..insert.len()].copy_from_slice(insert);
    }
    Workload::new(text, patterns, 0)
}

/// 96 patterns of 16 to 60 bases, with 0 to 5 errors.
fn uneven(generator: &mut Generator) -> Workload {
    let mut work = generator.probes_in_genome(16, 16..=40, 0);
    for (errors, shortest) in (1..).zip([16, 20, 24, 32, 40]) {
        work = work.and(generator.probes(16, shortest..=shortest + 20), errors);
    }
    work
}

/// The genome in its three forward reading frames, with as many patterns and errors as the base.
fn protein(
    base: &Workload,
    generator: &mut Generator,
    shortest: usize,
    longest: usize,
) -> Workload {
    let translate = |bases: &[u8]| -> Vec<u8> {
        let rank = |base: &u8| b"ACGT".iter().position(|b| b == base).unwrap_or(0);
        let acid = |codon: &[u8]| AMINO_ACIDS[codon.iter().fold(0, |n, b| 4 * n + rank(b))];
        let codons = (0..3).flat_map(|frame| bases[frame..].chunks_exact(3));
        codons.map(acid).collect()
    };
    let texts = generator.texts;
    let [text, relative] = [&texts.genome, &texts.relative].map(|bases| translate(bases));
    let half = base.patterns().count() / 2;
    let patterns = [&text, &relative].map(|from| generator.cuts(from, half, shortest..=longest));
    Workload::new(text, patterns.concat(), base.errors())
}
