//! The right values for cases that people bring, in every engine and through every way in.

mod support;

use support::cases::given;
use support::drive;
use support::naive::row;
use trawl::{Automaton, Engine, Metric, Mode, Options, Simd};

/// Each match as `start-end`, with `#pattern`, `~distance` and `r` for strand 1 where not 0.
#[track_caller]
fn check(options: Options, patterns: &[&str], errors: u32, text: &str, expected: &str) {
    let patterns = Vec::from_iter(patterns.iter().map(|pattern| pattern.as_bytes()));
    let text = text.as_bytes();
    for options in [options, options.simd(Simd::Baseline), options.engine(Engine::Textbook)] {
        let case = given(options, &patterns, errors, text);
        let automaton = Automaton::load(&case.build().save().unwrap()).unwrap();
        let rows = Vec::from_iter(automaton.find(text).unwrap().iter().map(row));
        let shown = rows.iter().map(|&(_, start, pattern, strand, end, distance)| {
            let unless_0 = |mark, n: u32| if n > 0 { format!("{mark}{n}") } else { String::new() };
            let (pattern, distance) = (unless_0('#', pattern), unless_0('~', distance.into()));
            format!("{start}-{end}{pattern}{distance}{}", "r".repeat(strand.into()))
        });
        assert_eq!(Vec::from_iter(shown).join(" "), expected, "{case:?}");
        assert_eq!(case.expected(), rows, "the naive matcher: {case:?}");
        let scanner = &mut automaton.scanner();
        assert_eq!(drive::stream(scanner, text, 1, || 1), rows);
        assert_eq!(drive::records(scanner, text, &[0, text.len() as u64], 1), rows);
    }
}

fn replaced(options: Options, patterns: &[&str], errors: u32, text: &str) -> String {
    let automaton = Automaton::with_options(patterns, errors, options).unwrap();
    let (matches, marks) = (automaton.find(text.as_bytes()).unwrap(), vec!["[X]"; patterns.len()]);
    let parts = trawl::replace(text.as_bytes(), &matches, &marks).unwrap();
    String::from_utf8(parts.flatten().copied().collect()).unwrap()
}

fn plain() -> Options {
    Options::default()
}

#[test]
fn both_strands_reads_u_as_t() {
    let options = plain().both_strands(true);
    check(options, &["GGAUGCUAACGU"], 0, "GGACGUUAGCAUCCGG", "2-14r");
    check(options, &["GAAUUC"], 0, "GAAUUC GAATTC gaauuc", "0-6 0-6r 7-13 7-13r");
    check(options.joker('?').joker_except('U'), &["C?C"], 0, "CTC  CAC  GAG  GUG", "5-8 15-18r");
    check(plain(), &["GAAUUC"], 0, "GAATTC", "");
}

#[test]
fn marks_are_part_of_a_word() {
    let options = plain().utf8(true).whole_words(true);
    check(options, &["राम"], 0, "रामायण राम", "19-28");
    check(options, &["cafe"], 0, "cafe\u{301} cafe", "7-11");
    check(options, &["a"], 0, "a‿ a\u{200C} a\u{200D} a\u{FE0F} ❤\u{FE0F}a", "15-16 26-27");
}

#[test]
fn a_whole_word_does_not_swallow_its_delimiter() {
    for metric in [Metric::Edit, Metric::Hamming] {
        check(
            plain().whole_words(true).metric(metric),
            &["cats"],
            1,
            "(cat) (bats)",
            ["1-4~1 7-11~1", "7-11~1"][usize::from(metric == Metric::Hamming)],
        );
    }
    let options = plain().whole_words(true).mode(Mode::LeftmostLongest);
    assert_eq!(
        replaced(options, &["Johnson"], 1, r#"{"n": "Johnso", "m": 1}"#),
        r#"{"n": "[X]", "m": 1}"#
    );
    assert_eq!(replaced(options, &["Dana", "Ana Lopez"], 1, "Thanks, Ana Lopez"), "Thanks, [X]");
    check(options, &["Acme Inc."], 1, r#""Acme Inc", Acme Inc."#, "1-9~1 12-21");
}
