//! Agreement tests for the `deletions` filter, which finds whole words with errors.

use fastrand::Rng;

use super::special_cases::misspelled_words;
use super::support::cases::{self, Case, pick};
use super::support::drive::{self, assert_same};
use super::support::naive;
use super::{build, find};
use crate::Simd;
use crate::engine::deletions::KeyShape;
use crate::test_hooks::{self, Plan};

/// Compares one case with the naive matcher. Returns whether there were matches and the filter
/// finished a block.
fn check(rng: &mut Rng, case: &Case) -> bool {
    let (expected, offsets) = (case.expected(), case.random_records(rng));
    let simd = pick(rng, &[Simd::Best, Simd::Max256, Simd::Baseline]);
    let mut automaton = build(case, Plan::Deletions, simd, None);
    let context = |way: &str| format!("{simd:?}, {way}\n{case:?}");
    assert_same(&find(&automaton, &case.text), &expected, || context("whole"));
    assert_same(
        &drive::records(&mut automaton.scanner(), &case.text, &offsets, 100),
        &naive::find_in_records(&case.options, &case.patterns, &case.text, &offsets),
        || context(&format!("records {offsets:?}")),
    );
    let block = pick(rng, &[1, 2, 7, 70]);
    test_hooks::force_blocks(&mut automaton, block..=block, 1, pick(rng, &[16, 1000]));
    let streamed = drive::stream(&mut automaton.scanner(), &case.text, 100, || rng.usize(..30));
    assert_same(&streamed, &expected, || context(&format!("in blocks of {block}")));
    test_hooks::engines_reached(&automaton).contains("deletions") && !expected.is_empty()
}

#[test]
fn with_every_other_option() {
    let mut reached = 0;
    for seed in cases::seeds(1500) {
        let rng = &mut Rng::with_seed(seed);
        let size = if seed % 3 == 0 { &cases::MEDIUM } else { &cases::SMALL };
        let mut case = Case::random(rng, size);
        case.options.whole_words = true;
        // Most cases have no needle for this engine, and the other tests cover those.
        let automaton = case.build();
        let needles = &automaton.compiled.needles;
        if needles.ids().any(|id| KeyShape { open_len: None, offset: 0 }.takes(needles, id)) {
            reached += u64::from(check(rng, &case));
        }
    }
    assert!(reached > cases::seeds(40).end, "only {reached} cases reach the engine");
}

#[test]
fn dictionaries_of_similar_words() {
    let mut reached = 0;
    for seed in cases::seeds(200) {
        let rng = &mut Rng::with_seed(seed);
        let case = misspelled_words(rng);
        reached += u64::from(check(rng, &case));
    }
    assert!(2 * reached > cases::seeds(200).end, "only {reached} cases reach the engine");
}
