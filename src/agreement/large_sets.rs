//! Agreement tests for the paths that only large sets and batches take: several batches of sites,
//! buckets of many vectors, and thinned seed indexes.

use fastrand::Rng;

use super::support::cases::{self, Case, pick};
use super::support::drive::{self, assert_same};
use super::support::naive;
use super::{build, find};
use crate::test_hooks::{Plan, engines_reached};
use crate::{Anchor, Automaton, Metric, Options, Simd};

fn bases(rng: &mut Rng, len: usize) -> Vec<u8> {
    (0..len).map(|_| pick(rng, b"ACGT")).collect()
}

/// A copy of `pattern` in which up to `most` letters are replaced by some of `letters`.
fn mutated(rng: &mut Rng, pattern: &[u8], most: usize, letters: &[u8]) -> Vec<u8> {
    let mut copy = pattern.to_vec();
    for _ in 0..rng.usize(..=most) {
        copy[rng.usize(..pattern.len())] = pick(rng, letters);
    }
    copy
}

/// The reads fill several batches. Most barcodes are isolated, and the others form a cluster that
/// in some cases is longer than a batch's list of needles.
#[test]
fn many_reads_of_isolated_and_clustered_barcodes() {
    for seed in cases::seeds(4) {
        let rng = &mut Rng::with_seed(seed);
        let (len, errors, clustered, slack) =
            [(10, 2, 560, 0), (16, 1, 40, 0), (30, 2, 40, 0), (20, 1, 40, 1)][seed as usize % 4];
        let anchor = pick(rng, &[Anchor::Start, Anchor::End]);
        let options = Options::default().metric(Metric::Hamming).anchor(anchor);
        let options = options.anchor_slack(slack);
        let mut barcodes = Vec::from_iter((0..60).map(|_| bases(rng, len)));
        let centre = barcodes[0].clone();
        barcodes.extend((0..clustered).map(|_| mutated(rng, &centre, 1, b"ACGT")));
        let (mut text, mut offsets) = (Vec::new(), vec![0]);
        for _ in 0..300 {
            let barcode = &barcodes[rng.usize(..61)];
            let mut parts = [mutated(rng, barcode, 2, b"ACGTN"), bases(rng, 1)];
            parts.rotate_left(usize::from(anchor == Anchor::End));
            text.extend(parts.concat().iter().take(pick(rng, &[0, 5, 99, 99, 99, 99, 99, 99])));
            offsets.push(text.len() as u64);
        }
        let patterns = barcodes.into_iter().map(|barcode| (barcode, errors)).collect();
        let case = Case { options, patterns, text };
        let ranked = naive::best_first_in_records(&options, &case.patterns, &case.text, &offsets);
        let mut expected = ranked.concat();
        expected.sort_unstable();
        for simd in [Simd::Best, Simd::Baseline] {
            let automaton = build(&case, Plan::SlicesAndSites, simd, None);
            let (scanner, context) = (&mut automaton.scanner(), || format!("seed {seed}"));
            assert_same(&drive::records(scanner, &case.text, &offsets, 1000), &expected, context);
            drive::check_answers(scanner, &case.text, &offsets, &ranked, 2, context);
            assert!(engines_reached(&automaton).contains("sites"), "seed {seed}");
        }
    }
}

/// The probes overlap, so that grams repeat. Some have a joker or an error, and so several
/// spellings.
#[test]
fn overlapping_probes_under_many_seed_shapes() {
    let rng = &mut Rng::with_seed(1);
    let text = bases(rng, 1500);
    let starts = [0, 1500 - 44].into_iter().chain((0..100).map(|_| rng.usize(..1456)));
    let mut patterns = Vec::from_iter(starts.map(|start| (text[start..start + 44].to_vec(), 0)));
    for number in (0..100).step_by(10) {
        patterns[number].0 = mutated(rng, &patterns[number].0, 3, b"?");
        patterns[number + 3] = (mutated(rng, &patterns[number + 3].0, 1, b"ACGT"), 1);
    }
    let case = Case { options: Options { joker: Some('?'), ..Options::default() }, patterns, text };
    let expected = case.expected();
    for seed in cases::seeds(30) {
        let automaton = build(&case, Plan::Seeds(seed), Simd::Best, rng.bool().then_some(rng));
        assert_same(&find(&automaton, &case.text), &expected, || format!("seed {seed}"));
    }
}

#[test]
fn large_sets_of_one_length_take_little_more_than_their_bytes() {
    let rng = &mut Rng::with_seed(1);
    let mut bytes_per_pattern = |len, errors, options| {
        let patterns = (0..40_000).map(|_| bases(rng, len));
        Automaton::with_options(patterns, errors, options).unwrap().memory() / 40_000 - len
    };
    let at_start = Options::default().metric(Metric::Hamming).anchor(Anchor::Start);
    let (barcode, kmer) =
        (bytes_per_pattern(16, 1, at_start), bytes_per_pattern(31, 0, Options::default()));
    assert!(barcode < 36 && kmer < 40, "{barcode} and {kmer}");
}
