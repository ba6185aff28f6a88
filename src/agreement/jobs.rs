//! Random cases in the shape of the jobs that have a filter of their own: many barcodes at an anchor,
//! and many guides beside a PAM.

use fastrand::Rng;

use super::support::cases::{self, Case, pick};
use super::support::drive::{self, assert_same};
use super::support::naive;
use super::{build, find, first_engine, groups};
use crate::test_hooks::Plan;
use crate::{Anchor, Iupac, Metric, Mode, Options, Simd, Syntax};

fn bases(rng: &mut Rng, len: usize) -> Vec<u8> {
    (0..len).map(|_| pick(rng, b"ACGT")).collect()
}

/// A case, and offsets that cut its text into reads with one pattern in each.
fn random_job(rng: &mut Rng, metric: Metric) -> (Case, Vec<u64>) {
    let options = Options::default().syntax(Syntax::Motif).metric(metric).both_strands(rng.bool());
    let mut options = options.mode(pick(rng, &[Mode::All, Mode::All, Mode::Best]));
    options.iupac = pick(rng, &[Iupac::Off, Iupac::Strict]);
    let (front, back) = pick(rng, &[("", "<[AG]GG>"), ("<TTT.>", ""), ("<A>", "<CG>"), ("", "")]);
    if front.len() + back.len() == 0 || rng.u8(..5) == 0 {
        options.anchor = pick(rng, &[Anchor::Start, Anchor::End, Anchor::Both]);
        options.anchor_slack = pick(rng, &[0, 0, 3]);
    }
    let (len, spread, flank) = (rng.usize(8..36), pick(rng, &[0, 0, 3]), pick(rng, &[0, 0, 4]));
    let (errors, flank) = (rng.u32(1..=len as u32 / 4).min(6), bases(rng, flank));
    let (mut patterns, mut text, mut offsets) = (Vec::new(), Vec::new(), vec![0]);
    let mut core = bases(rng, len);
    for _ in 0..rng.usize(1..40) {
        // Patterns that are much alike fill their buckets.
        let (kept, len) = (pick(rng, &[0, len - 2]), len + rng.usize(..=spread));
        core = [&core[..kept], &bases(rng, len - kept)].concat();
        let mut read = [&flank[..], &core, &flank].concat();
        patterns.push(([front.as_bytes(), &read, back.as_bytes()].concat(), errors));
        for _ in 0..rng.u32(..=errors + 1) {
            let at = rng.usize(1..read.len());
            match rng.u8(..if metric == Metric::Hamming { 1 } else { 4 }) {
                0 => read[at] = pick(rng, b"ACGTACGTNag"),
                1 => read.insert(at, b'C'),
                2 => drop(read.remove(at)),
                _ => read.swap(at - 1, at),
            }
        }
        let spelled =
            |part: &str| part.replace("[AG]", "A").replace('.', "C").replace(['<', '>'], "");
        let (before, after) = (pick(rng, &[0, 0, 0, 2, 30]), pick(rng, &[0, 0, 0, 2, 30]));
        let parts = [bases(rng, before), spelled(front).into(), read, spelled(back).into()];
        text.extend([parts.concat(), bases(rng, after)].concat());
        offsets.push(text.len() as u64);
    }
    (Case { options, patterns, text }, offsets)
}

#[test]
fn barcodes_and_guides() {
    let (mut matches, mut reached) = (0, Vec::new());
    for seed in cases::seeds(150) {
        let rng = &mut Rng::with_seed(seed);
        let metric = pick(rng, &[Metric::Hamming, Metric::Hamming, Metric::Edit, Metric::Swaps]);
        let (case, offsets) = random_job(rng, metric);
        let expected = case.expected();
        let in_reads = naive::find_in_records(&case.options, &case.patterns, &case.text, &offsets);
        matches += in_reads.len() as u64;
        for simd in [Simd::Best, Simd::Max256, Simd::Baseline] {
            let automaton = build(&case, Plan::SlicesAndSites, simd, rng.bool().then_some(rng));
            reached.extend(groups(&automaton).iter().map(first_engine));
            let context = || format!("seed {seed}, {simd:?}\n{case:?}");
            assert_same(&find(&automaton, &case.text), &expected, context);
            let found = drive::records(&mut automaton.scanner(), &case.text, &offsets, 100);
            assert_same(&found, &in_reads, context);
        }
    }
    let cases = cases::seeds(150).end;
    for engine in ["sites", "slices"] {
        assert!(reached.iter().filter(|&&name| name == engine).count() as u64 > cases, "{engine}");
    }
    assert!(matches > 5 * cases, "{matches}");
}
