//! A trace tells the steps that the textbook engines really take.

mod support;

use support::cases::{SMALL, for_cases, given};
use support::naive;
use trawl::{Anchor, EditEnds, ErrorKind, Iupac, Mode, Options};

fn trace(options: Options, pattern: &[u8], errors: u32, text: &[u8]) -> String {
    given(options, &[pattern], errors, text).build().trace(text).unwrap()
}

#[test]
fn each_match_is_found_by_one_step_and_listed_at_the_end() {
    for_cases(600, &SMALL, |_, case| {
        let trace = case.build().trace(&case.text).unwrap();
        assert!(!trace.contains(|c: char| c != '\n' && c.is_control()));
        let (_, listed) = trace.split_once("\nMatches reported").unwrap();
        let offsets = naive::decode(&case.options, &case.text).1;
        let expected = case.expected();
        assert_eq!(listed.lines().count() - 1, expected.len());
        for (line, (_, start, pattern, _, _, distance)) in listed.lines().skip(1).zip(expected) {
            let position = offsets.binary_search(&(start as usize)).unwrap();
            assert!(line.starts_with(&format!("  Position {position}: ")), "{line}");
            assert!(line.contains(&format!("\" for pattern {pattern}")), "{line}");
            assert!(line.ends_with(&format!("distance {distance}.")), "{line}");
        }

        let mut unfiltered = case.literal();
        let options = unfiltered.options.mode(Mode::All).edit_ends(EditEnds::All);
        unfiltered.options = options.whole_words(false).unsplit_words(false).anchor(Anchor::None);
        let steps = unfiltered.build().trace(&case.text).unwrap();
        let count = |words: &str| steps.matches(words).count();
        let whole_patterns = count("\n  Found ") - count("\n    As the piece");
        let told = whole_patterns + count("voted: a match") + count("ends here.\n");
        assert_eq!(told, unfiltered.expected().len());
    });
}

#[test]
fn it_adds_and_links_each_vertex_of_a_plain_set_once() {
    for_cases(600, &SMALL, |_, case| {
        let mut plain = case.clone();
        (plain.options, plain.options.utf8) = (Options::default(), case.options.utf8);
        plain.patterns.iter_mut().for_each(|(_, errors)| *errors = 0);
        let automaton = plain.build();
        let (trace, vertices) =
            (automaton.trace(b"").unwrap(), automaton.figures().unwrap().vertices);
        for step in ["\n  Add vertex ", "\nLink vertex ", "\n  Suffix link: "] {
            assert_eq!(trace.matches(step).count() as u64, vertices - 1);
        }
    });
}

#[test]
fn it_tells_why_a_start_with_every_vote_is_no_match() {
    let mut options = Options::default();
    (options.joker, options.joker_except) = (Some('?'), Some('x'));
    assert!(trace(options, b"a?b", 0, b"-axb").contains("but the joker refuses position 2."));
}

#[test]
fn bitap_shows_masks_and_rows_longer_than_a_word() {
    let pattern = [&[b'A'; 69][..], b"R"].concat();
    let mut options = Options::default();
    options.iupac = Iupac::Strict;
    let trace = trace(options, &pattern, 0, &[&[b'A'; 69][..], b"G"].concat());
    let last_only = format!("{}1", "0".repeat(69));
    assert!(trace.contains(&format!("mask:  {last_only} for \"G\"")));
    assert!(trace.contains(&format!("read \"G\".\n  row 0: {last_only}\n  The last bit")));
}

#[test]
fn symbols_that_do_not_print_are_escaped() {
    let mut options = Options::default();
    options.utf8 = true;
    let trace = trace(options, "ж\"".as_bytes(), 0, b"\xFF\n\xD0\xB6\"");
    for step in [r#"0: read "\xFF""#, r#"1: read "\x0A""#, r#"Found "ж\"" at position 2."#] {
        assert!(trace.contains(step), "{trace}");
    }
}

#[test]
fn a_trace_past_the_limit_is_refused() {
    let case = given(Options::default(), &[b"a"], 0, &vec![b'b'; 9_000_000]);
    assert_eq!(case.build().trace(&case.text).unwrap_err().kind(), ErrorKind::Limit);
}
