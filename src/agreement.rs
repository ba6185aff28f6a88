//! Property tests that compare the library with the naive matcher in `tests/support/`, under every
//! plan, vector width, block size, chunking, buffer capacity and thread count. They are inside the
//! crate because they force plans and tiny blocks through `test_hooks`.

mod barcodes;
mod dictionary;
mod edges;
mod kmers;
mod large_sets;
mod odd_sets;
mod special_cases;
#[path = "../tests/support/mod.rs"]
mod support;
mod whole_words;

use std::collections::BTreeSet;
use std::sync::Arc;

use fastrand::Rng;

use crate::engine::{Engines, Group};
use crate::memory::MemoryBudget;
use crate::test_hooks::{self, Plan};
use crate::{Automaton, Description, Engine, Iupac, Mode, Options, Simd};
use support::cases::{self, Case, Size, pick};
use support::drive::{self, assert_same};
use support::naive::{self, Row, row};

/// Builds a case's automaton with a forced plan. With `tiny_blocks`, it also forces small blocks of
/// random sizes.
fn build(case: &Case, plan: Plan, simd: Simd, tiny_blocks: Option<&mut Rng>) -> Automaton {
    let engine = if matches!(plan, Plan::Textbook) { Engine::Textbook } else { Engine::Fastest };
    let mut automaton =
        Case { options: Options { engine, simd, ..case.options }, ..case.clone() }.build();
    test_hooks::force_plan(&mut automaton, plan);
    if let Some(rng) = tiny_blocks {
        let first = 1 + rng.usize(..=case.text.len() / 4);
        let (longest, stretch) = (first + rng.usize(..40), rng.usize(1..20));
        let capacity = pick(rng, &[16, 100, 10_000]);
        test_hooks::force_blocks(&mut automaton, first..=longest, stretch, capacity);
    }
    automaton
}

fn find(automaton: &Automaton, text: &[u8]) -> Vec<Row> {
    automaton.find(text).unwrap().iter().map(row).collect()
}

fn groups(automaton: &Automaton) -> &[Group] {
    match &automaton.compiled.engines {
        Engines::Planned { groups, .. } => groups,
        Engines::Textbook(_) => &[],
    }
}

/// Compares random cases with the naive matcher under every plan. It fails unless each engine but
/// those in `unsuited` has finished a block in some case that has matches.
fn check(size: &Size, usual_cases: u64, unsuited: &[&str]) {
    let (mut reached, mut cases_with_matches) = (BTreeSet::new(), 0);
    for seed in cases::seeds(usual_cases) {
        let rng = &mut Rng::with_seed(seed);
        let case = Case::random(rng, size);
        let (expected, offsets) = (case.expected(), case.random_records(rng));
        let ranked =
            naive::best_first_in_records(&case.options, &case.patterns, &case.text, &offsets);
        let mut expected_in_records = ranked.concat();
        expected_in_records.sort_unstable();
        cases_with_matches += u64::from(!expected.is_empty());
        for plan in Plan::all(seed) {
            // The deletions filter takes only whole words, so this would repeat the natural plan.
            if matches!(plan, Plan::Deletions) && !case.options.whole_words {
                continue;
            }
            let simd = pick(rng, &[Simd::Best, Simd::Max256, Simd::Baseline]);
            let automaton = build(&case, plan, simd, rng.bool().then_some(rng));
            let description = automaton.describe(Description::Plan).unwrap();
            let context = |way: &str| {
                format!("seed {seed}, {plan:?}, {simd:?}, {way}\n{description}{case:?}")
            };
            assert_same(&find(&automaton, &case.text), &expected, || context("whole"));

            let mut scanner = automaton.scanner();
            scanner.set_threads(pick(rng, &[1, 1, 1, 1, 2, 3])).unwrap();
            let (capacity, longest) =
                (pick(rng, &[1, 2, 7, 1000]), pick(rng, &[1, 5, 60, 1 + case.text.len()]));
            let streamed =
                drive::stream(&mut scanner, &case.text, capacity, || rng.usize(..=longest));
            assert_same(&streamed, &expected, || context("streamed"));
            let in_records = drive::records(&mut scanner, &case.text, &offsets, capacity);
            assert_same(&in_records, &expected_in_records, || {
                context(&format!("records {offsets:?}"))
            });
            if rng.u8(..3) == 0 {
                let at_most = pick(rng, &[1, 2, 5, u64::MAX]);
                drive::check_answers(&mut scanner, &case.text, &offsets, &ranked, at_most, || {
                    context(&format!("answers for {offsets:?}"))
                });
            } else if rng.u8(..4) == 0 {
                drive::check_flushing(&mut scanner, &case, &expected, rng, 0.5);
            } else if matches!(plan, Plan::Natural) {
                drive::check_hold_back(&mut scanner, &case.text, &expected, automaton.hold_back());
            }
            if !expected.is_empty() {
                reached.extend(test_hooks::engines_reached(&automaton));
            }
        }
    }
    for engine in test_hooks::ENGINES.iter().filter(|engine| !unsuited.contains(engine)) {
        assert!(reached.contains(engine), "no case reaches {engine}, only {reached:?}");
    }
    assert!(2 * cases_with_matches > cases::seeds(usual_cases).end, "too few cases have matches");
}

#[test]
fn short_patterns() {
    check(&cases::SMALL, 1200, &[]);
}

#[test]
fn medium_patterns() {
    check(&cases::MEDIUM, 300, &[]);
}

#[test]
fn patterns_longer_than_a_word() {
    check(&cases::LONG_PATTERNS, 30, &["deletions", "sites"]);
}

#[test]
fn many_patterns() {
    check(&cases::MANY_PATTERNS, 8, &["deletions", "sites", "slices"]);
}

#[test]
fn hundreds_of_patterns_with_errors() {
    check(&cases::HUNDREDS_WITH_ERRORS, 10, &["deletions", "sites"]);
}

#[test]
fn texts_of_several_blocks() {
    check(&cases::LONG_TEXT, 14, &["deletions", "sites"]);
}

/// Many patterns that share every seed, in a text that begins with a long run of that seed.
fn defeating_case(options: Options) -> Case {
    let rng = &mut Rng::with_seed(1);
    let patterns =
        Vec::from_iter((30..70).map(|len| ([b"A".repeat(len), b"C".into()].concat(), 0)));
    let mut text = b"A".repeat(3000);
    text.extend((0..3000).map(|_| pick(rng, b"ACGT")));
    text.extend([&b"A".repeat(200)[..], b"C"].concat());
    Case { options, patterns, text }
}

#[test]
fn a_defeated_filter_falls_back_to_the_dfa() {
    for mode in [Mode::All, Mode::LeftmostLongest] {
        let case = defeating_case(Options { mode, ..Options::default() });
        let expected = case.expected();
        for plan in
            [Plan::Planes, Plan::Seeds(1), Plan::Dictionary(0), Plan::Dictionary(1), Plan::Natural]
        {
            let automaton = build(&case, plan, Simd::Best, Some(&mut Rng::with_seed(2)));
            let memory = automaton.memory();
            assert_same(&find(&automaton, &case.text), &expected, || format!("{plan:?}"));
            assert!(groups(&automaton).iter().any(Group::has_fallen_back), "{plan:?}");
            assert!(automaton.memory() > memory);
        }
    }
}

#[test]
fn a_defeated_filter_finishes_alone_where_the_dfa_does_not_fit() {
    let case = defeating_case(Options::default());
    let mut automaton = build(&case, Plan::Planes, Simd::Best, None);
    let Engines::Planned { groups: planned, .. } =
        &mut Arc::get_mut(&mut automaton.compiled).unwrap().engines
    else {
        panic!("the engines are planned");
    };
    planned.iter_mut().for_each(|group| group.linear.dfa_budget = MemoryBudget::new(100));
    assert_same(&find(&automaton, &case.text), &case.expected(), String::new);
    assert!(!groups(&automaton).iter().any(Group::has_fallen_back));
}

#[test]
fn runs_of_ambiguous_letters_go_to_the_linear_engine() {
    let rng = &mut Rng::with_seed(3);
    let mut random = |len| Vec::from_iter((0..len).map(|_| pick(rng, b"ACGT")));
    let patterns = Vec::from_iter((0..12).map(|number| (random(30), number % 3)));
    let text = [
        random(9000),
        b"N".repeat(70),
        random(500),
        patterns[2].0.clone(),
        b"NNRY".into(),
        random(3000),
    ]
    .concat();
    let case =
        Case { options: Options { iupac: Iupac::Loose, ..Options::default() }, patterns, text };
    let expected = case.expected();
    for seed in 0..6 {
        let automaton = build(&case, Plan::Seeds(seed), Simd::Best, None);
        assert_same(&find(&automaton, &case.text), &expected, || format!("seed {seed}"));
    }
}
