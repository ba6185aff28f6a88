//! Snapshot tests that pin the plans of the benchmark's rows, so that a change to the cost model
//! cannot move a row to another engine unnoticed.
//!
//! The rows' own patterns come from large text corpora. Each test generates a set with the same
//! lengths, errors and options, and the same size unless a comment says otherwise. If a snapshot
//! has to change, time the row with `make bench-plans ROWS=name` first.

use std::ops::RangeInclusive;

use fastrand::Rng;
use trawl::{Anchor, Automaton, Iupac, Metric, Options, Syntax};

use crate::engine::Engines;
use crate::memory::MemoryBudget;

pub const BASES: &[u8] = b"ACGT";
const AMINO_ACIDS: &[u8] = b"ACDEFGHIKLMNPQRSTVWY";
/// Letters in about the proportions of English words.
const LETTERS: &[u8] = b"eeeeeesssssiiiiaaaarrrrnnnntttooolllddccuuggppmmhhbyfvkw";

/// Random strings of `letters`. The same arguments always give the same strings.
pub fn random(letters: &[u8], count: usize, lengths: RangeInclusive<usize>) -> Vec<Vec<u8>> {
    let mut rng = Rng::with_seed(count as u64);
    // A `usize` would be drawn differently on 32-bit targets.
    let mut below = |bound: usize| rng.u32(..bound as u32) as usize;
    let string = |_| {
        let len = lengths.start() + below(lengths.clone().count());
        Vec::from_iter((0..len).map(|_| letters[below(letters.len())]))
    };
    (0..count).map(string).collect()
}

pub fn with_flanks(front: &str, patterns: Vec<Vec<u8>>, back: &str) -> Vec<Vec<u8>> {
    patterns.iter().map(|middle| [front.as_bytes(), middle, back.as_bytes()].concat()).collect()
}

/// Plans for 512-bit vectors, whatever this CPU has, and returns the description of each group.
pub fn descriptions(patterns: &[Vec<u8>], errors: u32, options: Options) -> Vec<String> {
    let automaton = Automaton::with_options(patterns, errors, options).unwrap();
    let budget = &mut MemoryBudget::new(options.memory_limit);
    match super::build_for_width(&automaton.compiled.needles, budget, 64, &|_| 1.0).unwrap() {
        Engines::Planned { groups, .. } => groups.into_iter().map(|group| group.reason).collect(),
        Engines::Textbook(_) => Vec::new(),
    }
}

/// The methods of the plan, joined by " + ".
fn methods(patterns: &[Vec<u8>], errors: u32, options: Options) -> String {
    let groups = descriptions(patterns, errors, options);
    Vec::from_iter(groups.iter().filter_map(|group| group.split(':').next())).join(" + ")
}

fn listed(patterns: &str) -> Vec<Vec<u8>> {
    patterns.split(' ').map(Vec::from).collect()
}

/// Takes each row's name, its plan and its snapshot, and reports all that differ.
fn assert_plans(rows: &[(&str, String, &str)]) {
    let changed = Vec::from_iter(rows.iter().filter(|(_, plan, snapshot)| plan != snapshot));
    assert!(changed.is_empty(), "row, plan and snapshot: {changed:#?}");
}

#[test]
fn exact_dna() {
    let plain = Options::default();
    let exact = |letters, count, lengths| methods(&random(letters, count, lengths), 0, plain);
    let (jokers, iupac) = (plain.joker('?'), plain.iupac(Iupac::Strict));
    let (mut with_jokers, mut rng) = (random(BASES, 1000, 24..=40), Rng::with_seed(1));
    for probe in &mut with_jokers {
        while probe.iter().filter(|&&symbol| symbol == b'?').count() < probe.len() / 4 {
            let at = rng.u8(..probe.len() as u8);
            probe[usize::from(at)] = b'?';
        }
    }
    let primers = listed(
        "AGAGTTTGATCMTGGCTCAG CCTACGGGNGGCWGCAG GTGYCAGCMGCCGCGGTAA GGACTACNVGGGTWTCTAAT \
         GACTACHVGGGTATCTAATCC TACGGYTACCTTGTTACGACTT",
    );
    assert_plans(&[
        ("lab-max", exact(b"ACGTN", 3000, 1..=75), "DFA + seeds (13-grams, stride 8)"),
        ("dna-probes", exact(BASES, 3000, 20..=75), "seeds (14-grams, stride 8)"),
        ("dna-mixed", exact(BASES, 3000, 6..=75), "seeds (10-grams, stride 4)"),
        ("dna-reads", exact(BASES, 384, 12..=24), "seeds (11-grams, stride 8)"),
        ("joker-one", methods(&random(b"ACGT????", 1, 40..=40), 0, jokers), "bit planes"),
        ("joker-1000", methods(&with_jokers, 0, jokers), "seeds (12-grams, stride 4)"),
        ("iupac-primers", methods(&primers, 0, iupac), "seeds (11-grams, stride 16)"),
    ]);
}

#[test]
fn dna_with_errors() {
    let (edit, hamming) = (Options::default(), Options::default().metric(Metric::Hamming));
    let probes = |count, len, errors| methods(&random(BASES, count, len..=len), errors, edit);
    let guides = |count, pam, errors, options: Options| {
        let patterns = with_flanks("", random(BASES, count, 20..=20), pam);
        methods(&patterns, errors, options.iupac(Iupac::Strict).syntax(Syntax::Motif))
    };
    let (sites, slices) = ("packed windows at known sites", "bit-sliced edit table");
    let flanked = with_flanks("GGTGCTG", random(BASES, 96, 24..=24), "TTAACCT");
    // The row has 737,000 barcodes.
    let whitelist = random(BASES, 20_000, 16..=16);
    assert_plans(&[
        ("edit-23", probes(1, 23, 3), "bit planes"),
        ("edit-150", probes(1, 150, 10), "seeds (16-grams, stride 8)"),
        ("edit-96x24", probes(96, 24, 3), "seeds (12-grams, stride 1)"),
        ("edit-reads", probes(96, 24, 2), "seeds (12-grams, stride 2)"),
        ("barcodes-long", probes(96, 24, 6), slices),
        ("barcodes-long-flanks", methods(&flanked, 9, edit), slices),
        ("hamming-guides", guides(100, "NGG", 3, hamming), "seeds (11-grams, stride 2)"),
        ("guides-bulges", guides(100, "<NGG>", 5, edit), slices),
        ("guides-library", guides(10_000, "<NGG>", 3, hamming), sites),
        ("whitelist", methods(&whitelist, 1, hamming.anchor(Anchor::Start)), sites),
    ]);
}

#[test]
fn words_and_peptides() {
    let plain = Options::default();
    let exact = |letters, count, lengths| methods(&random(letters, count, lengths), 0, plain);
    let peptides = [random(AMINO_ACIDS, 35_000, 7..=12), random(AMINO_ACIDS, 15_000, 13..=30)];
    let typos = plain.whole_words(true).ignore_case(true);
    // The row has 99,000 words.
    let chinese =
        Vec::from_iter(random(&Vec::from_iter(0..=255), 20_000, 1..=4).iter().map(|word| {
            let character =
                |(&byte, at)| char::from_u32(0x4E00 + 80 * u32::from(byte) + at).unwrap();
            String::from_iter(word.iter().zip(0..).map(character)).into_bytes()
        }));
    assert_plans(&[
        ("words-1", exact(LETTERS, 1, 8..=12), "dictionary behind nibble tables"),
        ("words-10", exact(LETTERS, 10, 8..=12), "dictionary behind nibble tables"),
        (
            "words-100",
            exact(LETTERS, 100, 4..=14),
            "dictionary behind shift-or of 3-grams at stride 2",
        ),
        (
            "words-5000",
            exact(LETTERS, 5000, 8..=14),
            "dictionary behind shift-or of 4-grams at stride 2",
        ),
        (
            "words-any",
            methods(
                &[random(LETTERS, 50, 3..=3), random(LETTERS, 4950, 4..=12)].concat(),
                0,
                plain,
            ),
            "dictionary behind shift-or of 4-grams at stride 1",
        ),
        (
            "peptides",
            methods(&peptides.concat(), 0, plain),
            "dictionary behind shift-or of 4-grams at stride 1",
        ),
        (
            "words-chinese",
            methods(&chinese, 0, plain.utf8(true)),
            "dictionary behind nibble tables of first bytes",
        ),
        ("30 words", exact(LETTERS, 30, 6..=12), "dictionary behind nibble tables"),
        ("edit-word", methods(&listed("approximation"), 2, plain), "bit planes"),
        (
            "typos-5000",
            methods(&random(LETTERS, 5000, 5..=14), 1, typos),
            "deletions of whole words",
        ),
    ]);
}

/// The first line of each group's description, up to the errors.
fn groups(patterns: &[Vec<u8>], errors: u32, options: Options) -> Vec<String> {
    let groups = descriptions(patterns, errors, options);
    groups.iter().filter_map(|group| group.split(", errors").next()).map(String::from).collect()
}

#[test]
fn an_odd_pattern_leaves_the_plan_of_the_others_alone() {
    let hamming = Options::default().metric(Metric::Hamming).iupac(Iupac::Strict);
    let (anchored, motifs) = (hamming.anchor(Anchor::Start), hamming.syntax(Syntax::Motif));
    let barcodes = random(BASES, 20_000, 16..=16);
    let guides = with_flanks("", random(BASES, 10_000, 20..=20), "<NGG>");
    let words = random(LETTERS, 5000, 7..=7);
    let gates = "AAA AAC AAT ACA ACC ACT ATA ATC ATT CAA".replace(' ', "> ACGTACGTACGTACGTACGT<");
    for (set, errors, options, odd) in [
        (&barcodes, 1, anchored, "ACGTNACGTACGTACG"),
        (&barcodes, 1, anchored, "ACGTCA"),
        (&barcodes, 1, anchored, "NACGTACGTACGTACGT"),
        (&guides, 3, motifs, "ACGTACGTACGTACNTACGT<NGG>"),
        (&guides, 3, motifs, &format!("ACGTACGTACGTACGTACGT<{gates}>")),
        (&words, 1, Options::default().whole_words(true).joker('?'), "an?body"),
    ] {
        let usual = groups(set, errors, options);
        let with_odd = groups(&[listed(odd), set.clone()].concat(), errors, options);
        assert!(usual.len() == 1 && with_odd.contains(&usual[0]), "{usual:?}, {with_odd:?}");
    }
}

#[test]
fn identifiers_with_a_long_prefix_keep_the_deletion_index() {
    let identifiers = with_flanks("INV2024", random(b"0123456789", 20_000, 7..=7), "");
    let plan = descriptions(&identifiers, 1, Options::default().whole_words(true));
    assert!(plan.len() == 1 && plan[0].starts_with("deletions"), "{plan:?}");
    assert!(!plan[0].contains("as built"), "{plan:?}");
}

#[test]
fn identifiers_with_prefixes_of_different_lengths_get_an_index_each() {
    let numbers = |count| random(b"0123456789", count, 7..=7);
    let set = [numbers(15_000), with_flanks("INVOICE2024", numbers(15_001), "")].concat();
    let mut plan = groups(&set, 1, Options::default().whole_words(true));
    plan.sort_unstable();
    let expected = ["15000, length 7", "15001, length 18"];
    assert_eq!(plan, expected.map(|group| format!("deletions of whole words: patterns {group}")));
}

/// Each half is too short to be found as a shared part, so only the built filter shows that 100
/// barcodes have each seed.
#[test]
fn a_filter_that_turns_out_badly_is_replaced() {
    let halves = random(BASES, 100, 8..=8);
    let with_left = |left: &Vec<u8>| {
        let front = format!("{}GTGGCCGATGTTTCGCATCGGC", String::from_utf8_lossy(left));
        with_flanks(&front, halves.clone(), "")
    };
    let barcodes = Vec::from_iter(halves.iter().flat_map(with_left));
    let options = Options::default().metric(Metric::Hamming).anchor(Anchor::Start).anchor_slack(10);
    let plan = descriptions(&barcodes, 1, options);
    // The estimate that remains for seeds is the corrected one.
    let figure = plan[0].split("by seeds").nth(1).and_then(|rest| rest.split([')', ';']).nth(1));
    assert!(figure.is_some_and(|figure| figure.trim().parse::<f64>().unwrap() > 10.0), "{plan:?}");
}

/// The estimate for the first group, in nanoseconds per symbol.
fn estimate(patterns: &[Vec<u8>], errors: u32, options: Options) -> f64 {
    let plan = descriptions(patterns, errors, options);
    let (_, figures) = plan[0].split_once("a symbol: ").unwrap();
    figures.split(';').next().unwrap().parse().unwrap()
}

#[test]
fn large_sets_of_short_or_similar_patterns_get_open_ended_keys() {
    let (edit, numbers) = (Options::default(), random(b"0123456789", 20_000, 7..=7));
    let (short, long) = ("INV2024", "https://example.org/items/");
    for (set, options) in [
        (random(BASES, 30_000, 16..=16), edit.anchor(Anchor::Start)),
        (with_flanks(short, numbers.clone(), ""), edit),
        (with_flanks(long, numbers, "/view"), edit.whole_words(true)),
    ] {
        let plan = methods(&set, 1, options);
        assert!(plan.starts_with("deletions (") && !plan.contains('+'), "{plan}");
    }
}

/// If the pieces were cut evenly, the first would be a flank that 100 barcodes share, and the
/// estimate would not show it.
#[test]
fn pooled_libraries_are_priced_by_their_own_symbols() {
    let (flanks, barcodes) = (random(BASES, 50, 24..=24), random(BASES, 5000, 12..=12));
    let join = |(flank, barcode): (&Vec<u8>, &Vec<u8>)| [&flank[..], barcode].concat();
    let pooled = Vec::from_iter(flanks.iter().cycle().zip(&barcodes).map(join));
    let unrelated = estimate(&random(BASES, 5000, 36..=36), 1, Options::default());
    assert!(estimate(&pooled, 1, Options::default()) > 1.5 * unrelated);
}

#[test]
fn random_identifiers_are_not_priced_as_english() {
    let identifiers = random(b"ABCDEFGHIJKLMNOPQRSTUVWXYZ", 3000, 9..=9);
    let plan = methods(&identifiers, 2, Options::default());
    assert_eq!(plan, "seeds (3-grams, stride 1)");
}
