//! Whole words with errors, by their deletions. Few of the other random cases are of this kind.

use fastrand::Rng;

use super::support::cases::{self, Case, pick};
use super::support::drive::{self, assert_same};
use super::support::naive;
use super::{build, find, first_engine, groups};
use crate::engine::deletions::Deletions;
use crate::test_hooks::{self, Plan};
use crate::{EditEnds, Metric, Options, Simd};

fn is_by_deletions(automaton: &crate::Automaton) -> bool {
    groups(automaton).iter().any(|group| first_engine(group) == "deletions")
}

/// Returns whether the engine took part and there were matches to find.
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
    is_by_deletions(&automaton) && !expected.is_empty()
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
        if needles.ids().any(|id| Deletions::takes(needles, id)) {
            reached += u64::from(check(rng, &case));
        }
    }
    assert!(reached > cases::seeds(40).end, "only {reached} cases reach the engine");
}

/// Similar words of every length that the engine takes, in a text of their misspellings.
fn dictionary(rng: &mut Rng) -> Case {
    let mut options = Options::default().whole_words(true).ignore_case(rng.bool());
    options.metric = pick(rng, &[Metric::Edit, Metric::Swaps, Metric::Hamming]);
    options.edit_ends = pick(rng, &[EditEnds::Best, EditEnds::All]);
    (options.utf8, options.unsplit_words) = (rng.bool(), rng.u8(..3) == 0);
    options.ignore_accents = options.utf8 && rng.bool();
    let in_words =
        pick(rng, &["ab", "aaab ", "abcdefgh ", "abcdAB+-", "aбвГ é", "ab中文 ", "aรั ι"]);
    let in_words = Vec::from_iter(in_words.chars());
    let in_text = [&in_words[..], &[' ', ' ', '.', 'z', 'ж', '—', '\u{301}', '\u{345}']].concat();
    let (longest, most_errors) = (pick(rng, &[5, 12, 34]), rng.usize(1..=3));
    let mut words: Vec<Vec<char>> = Vec::new();
    for _ in 0..rng.usize(1..30) {
        let mut word = words.last().filter(|_| rng.bool()).cloned().unwrap_or_default();
        word.resize_with(rng.usize(2..=longest), || pick(rng, &in_words));
        words.push(word);
    }
    let mut text = String::new();
    while text.len() < 250 {
        let mut word = words[rng.usize(..words.len())].clone();
        for _ in 0..rng.usize(..=most_errors + 1) {
            let at = rng.usize(..word.len());
            match rng.u8(..4) {
                0 => word.insert(at, pick(rng, &in_text)),
                1 if word.len() > 1 => drop(word.remove(at)),
                2 if at > 0 => word.swap(at - 1, at),
                _ => word[at] = pick(rng, &in_text),
            }
        }
        text.extend(word);
        text += pick(rng, &[" ", " ", ", ", " a ", "—", ""]);
    }
    let with_errors = |word: &Vec<char>| {
        let errors = rng.usize(1..=most_errors.min(word.len() - 1));
        (String::from_iter(word).into_bytes(), errors as u32)
    };
    Case { options, patterns: words.iter().map(with_errors).collect(), text: text.into() }
}

#[test]
fn dictionaries_of_similar_words() {
    let mut reached = 0;
    for seed in cases::seeds(200) {
        let rng = &mut Rng::with_seed(seed);
        let case = dictionary(rng);
        reached += u64::from(check(rng, &case));
    }
    assert!(2 * reached > cases::seeds(200).end, "only {reached} cases reach the engine");
}

#[test]
fn the_planner_chooses_it_for_a_dictionary() {
    let rng = &mut Rng::with_seed(1);
    let mut word = |_| (Vec::from_iter((0..rng.usize(5..10)).map(|_| rng.lowercase() as u8)), 1);
    let patterns = Vec::from_iter((0..2000).map(&mut word));
    let case = Case { options: Options::default().whole_words(true), patterns, text: Vec::new() };
    assert!(is_by_deletions(&case.build()));
}
