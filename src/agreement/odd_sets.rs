//! Agreement tests for the sets that the planner treats specially: needles that share flanks or
//! prefixes, and sets with a few needles that are unlike the rest.

use fastrand::Rng;

use super::build;
use super::support::cases::{self, Case, pick};
use super::support::drive::{self, assert_same};
use super::support::naive;
use crate::test_hooks::{Plan, engines_reached};
use crate::{Anchor, Iupac, Metric, Options, Simd};

fn random(rng: &mut Rng, letters: &[u8], len: usize) -> Vec<u8> {
    (0..len).map(|_| pick(rng, letters)).collect()
}

/// Makes a record of each pattern with up to `errors` errors, and compares the matches under each
/// of `plans` with the naive matcher's. Returns the engines that finished a block.
fn check(
    rng: &mut Rng,
    options: Options,
    patterns: &[Vec<u8>],
    errors: u32,
    letters: &[u8],
    plans: &[Plan],
) -> Vec<&'static str> {
    let (mut text, mut offsets) = (Vec::new(), vec![0]);
    for pattern in patterns {
        let mut copy = pattern.clone();
        for _ in 0..errors - u32::from(errors > 0 && rng.bool()) {
            let at = rng.usize(1..copy.len());
            match rng.u8(..if options.metric == Metric::Hamming { 1 } else { 4 }) {
                0 => copy[at] = pick(rng, letters),
                1 => copy.insert(at, pick(rng, letters)),
                2 => drop(copy.remove(at)),
                _ => copy.swap(at - 1, at),
            }
        }
        // Some records have a few more symbols around the copy, or lose its last.
        let [before, after] = [(); 2].map(|()| pick(rng, &[0, 0, 0, 1, 4]));
        copy.truncate(copy.len() - usize::from(rng.u8(..8) == 0));
        text.extend([random(rng, letters, before), copy, random(rng, letters, after)].concat());
        offsets.push(text.len() as u64);
    }
    let patterns = patterns.iter().map(|pattern| (pattern.clone(), errors)).collect();
    let case = Case { options, patterns, text };
    let expected = naive::find_in_records(&options, &case.patterns, &case.text, &offsets);
    assert!(!expected.is_empty(), "{case:?}");
    let mut reached = Vec::new();
    for (&plan, has_tiny_blocks) in plans.iter().flat_map(|plan| [(plan, false), (plan, true)]) {
        let automaton = build(&case, plan, Simd::Best, has_tiny_blocks.then_some(rng));
        let found = drive::records(&mut automaton.scanner(), &case.text, &offsets, 100);
        assert_same(&found, &expected, || format!("{plan:?}\n{case:?}"));
        reached.extend(engines_reached(&automaton));
    }
    reached
}

#[test]
fn barcodes_with_shared_flanks_and_linkers() {
    let mut reached = Vec::new();
    for seed in cases::seeds(12) {
        let rng = &mut Rng::with_seed(seed);
        let metric = [Metric::Edit, Metric::Hamming, Metric::Swaps][seed as usize % 3];
        let options = Options::default().metric(metric).both_strands(seed % 4 == 0);
        let [front, linker, back] = [&[6, 14][..], &[0, 0, 9], &[0, 10]].map(|lengths| {
            let len = pick(rng, lengths);
            random(rng, b"ACGT", len)
        });
        let mut half = || random(rng, b"ACGT", 7);
        let patterns = Vec::from_iter(
            (0..18).map(|_| [&front[..], &half(), &linker, &half(), &back].concat()),
        );
        let plans = [Plan::Natural, Plan::Planes, Plan::Seeds(seed), Plan::SlicesAndSites];
        reached.extend(check(rng, options, &patterns, seed as u32 / 3 % 4, b"ACGT", &plans));
    }
    assert!(["planes", "seeds", "slices"].iter().all(|engine| reached.contains(engine)));
}

/// The keys skip the prefix. Errors may lie within it, and some words are shorter than it.
#[test]
fn whole_words_with_a_shared_prefix() {
    let mut finished = Vec::new();
    for seed in cases::seeds(27) {
        let rng = &mut Rng::with_seed(seed);
        let metric = [Metric::Edit, Metric::Hamming, Metric::Swaps][seed as usize % 3];
        let options = Options::default().metric(metric).whole_words(true);
        let prefix = &b"INVOICEofMARCH2024"[..[4, 7, 18][seed as usize / 9 % 3]];
        let mut words =
            Vec::from_iter((0..20).map(|_| [prefix, &random(rng, b"012345", 9)].concat()));
        words.extend([5, 8, 12].map(|len| random(rng, b"012345", len)));
        let errors = 1 + seed as u32 / 3 % 3;
        let reached = check(rng, options, &words, errors, b"012345INzz", &[Plan::Deletions]);
        finished.push(reached.contains(&"deletions"));
    }
    // With three errors, a text of nothing but similar words may defeat the filter.
    assert!(3 * finished.iter().filter(|&&has| has).count() >= 2 * finished.len(), "{finished:?}");
}

#[test]
fn anchored_barcodes_among_short_and_ambiguous_ones() {
    for seed in cases::seeds(8) {
        let rng = &mut Rng::with_seed(seed);
        let options = Options::default().metric(Metric::Hamming).iupac(Iupac::Strict);
        let options = options.anchor(pick(rng, &[Anchor::Start, Anchor::End]));
        let mut barcodes = Vec::from_iter((0..120).map(|_| random(rng, b"ACGT", 16)));
        for odd in &mut barcodes[..6] {
            match rng.bool() {
                true => odd[rng.usize(..16)] = b'N',
                false => odd.truncate(rng.usize(4..12)),
            }
        }
        let plans = [Plan::Natural, Plan::SlicesAndSites];
        let reached = check(rng, options, &barcodes, 1 + seed as u32 % 2, b"ACGT", &plans);
        assert!(reached.contains(&"sites"), "seed {seed}");
    }
}

/// The keys lie after any shared prefix, and are looked up at the starts that each rule allows.
#[test]
fn open_ended_keys_at_anchors_at_word_starts_and_everywhere() {
    let mut finished = 0;
    for seed in cases::seeds(45) {
        let rng = &mut Rng::with_seed(seed);
        let metric = [Metric::Edit, Metric::Hamming, Metric::Swaps][seed as usize % 3];
        let options = Options::default().metric(metric).anchor_slack(pick(rng, &[0, 0, 3]));
        let (options, letters): (_, &[u8]) = match seed / 3 % 5 {
            0 => (options.anchor(Anchor::Start).both_strands(rng.bool()), b"ACGT"),
            1 => (options.anchor(pick(rng, &[Anchor::End, Anchor::Both])), b"ACGT"),
            2 => (options.whole_words(true), b"abc012-"),
            _ => (options, pick(rng, &[&b"ACGT"[..], b"abc012"])),
        };
        // The long prefix is beyond what the keys of whole words can skip.
        let len = if options.whole_words { 24 } else { pick(rng, &[0, 9]) };
        let prefix = random(rng, letters, len);
        let mut pattern = || {
            let len = rng.usize(13..18);
            [prefix.clone(), random(rng, letters, len)].concat()
        };
        let patterns = Vec::from_iter((0..17).map(|_| pattern()));
        let (errors, noise) = (1 + seed as u32 / 15 % 3, [letters, b"N "].concat());
        let reached = check(rng, options, &patterns, errors, &noise, &[Plan::Deletions]);
        finished += u64::from(reached.contains(&"deletions"));
    }
    assert!(finished > cases::seeds(45).end * 3 / 4, "{finished}");
}

/// The verifier aligns each candidate of a long needle before it searches the text around it.
#[test]
fn long_alleles_that_differ_in_few_places() {
    for seed in cases::seeds(9) {
        let rng = &mut Rng::with_seed(seed);
        let metric = [Metric::Edit, Metric::Hamming, Metric::Swaps][seed as usize % 3];
        let options = Options::default().metric(metric).iupac(Iupac::Strict);
        let (founder, errors) = (random(rng, b"ACGT", 70), [1, 3, 7][seed as usize / 3 % 3]);
        let mut alleles = vec![founder; 7];
        for allele in &mut alleles {
            (0..errors).for_each(|_| allele[rng.usize(..70)] = pick(rng, b"ACGTACGTR"));
        }
        let reached =
            check(rng, options, &alleles, errors, b"ACGT", &[Plan::Seeds(seed), Plan::Planes]);
        assert!(reached.contains(&"planes") || reached.contains(&"seeds"), "seed {seed}");
    }
}
