//! What can be done with matches, against brute force.

mod support;

use fastrand::Rng;
use support::cases::{Case, LONG_PATTERNS, MEDIUM, SMALL, for_cases, pick};
use support::naive;
use trawl::{Crossing, Error, ErrorKind, Match, Metric, Mode, Unit};

fn found(case: &Case) -> Vec<Match> {
    case.build().find(&case.text).unwrap()
}

fn span(m: &Match) -> std::ops::Range<usize> {
    m.start as usize..m.end as usize
}

#[test]
fn crossings_are_the_pairs_that_share_a_symbol() {
    let mut pairs_seen = 0;
    for_cases(1000, &SMALL, |rng, case| {
        let (offsets, mut matches) = (case.random_records(rng), vec![Match::default(); 200]);
        let progress = case.build().scanner().scan_records(&case.text, &offsets, &mut matches);
        matches.truncate(progress.unwrap().count);
        let cross = |a: usize, b: usize| {
            a != b
                && matches[a].record == matches[b].record
                && span(&matches[a]).any(|byte| span(&matches[b]).contains(&byte))
        };
        let all = 0..matches.len();
        let expected = Vec::from_iter(
            all.clone()
                .flat_map(|a| (a..matches.len()).map(move |b| (a, b)))
                .filter(|&(a, b)| cross(a, b))
                .map(|(a, b)| Crossing { first: a as u64, second: b as u64 }),
        );
        let (mut fetched, mut part) = (Vec::new(), vec![Crossing::default(); rng.usize(1..300)]);
        while fetched.len() <= expected.len() {
            let total = trawl::crossings(&matches, fetched.len() as u64, &mut part).unwrap();
            assert_eq!(total, expected.len() as u64);
            fetched.extend_from_slice(&part);
        }
        assert_eq!(fetched[..expected.len()], expected);
        let flags = Vec::from_iter(all.clone().map(|a| all.clone().any(|b| cross(a, b))));
        assert_eq!(trawl::crossed(&matches).unwrap(), flags);
        pairs_seen += expected.len();
    });
    assert!(pairs_seen > 10_000);
}

#[test]
fn crossings_too_many_to_list_are_counted_and_reached() {
    let (count, mut same) = (300_000, Match::default());
    same.end = 1;
    let (matches, mut last) = (vec![same; count as usize], [Crossing::default()]);
    let total = count * (count - 1) / 2;
    assert_eq!(trawl::crossings(&matches, total - 1, &mut last), Ok(total));
    assert_eq!(last, [Crossing { first: count - 2, second: count - 1 }]);
}

#[test]
fn cut_leaves_the_bytes_of_no_match() {
    for_cases(1000, &SMALL, |_, case| {
        let matches = found(case);
        let is_free = |at: &usize| !matches.iter().any(|m| span(m).contains(at));
        let rest = (0..case.text.len()).filter(is_free).map(|at| &case.text[at]);
        assert!(trawl::cut(&case.text, &matches).unwrap().flatten().eq(rest));
    });
}

#[test]
fn replace_splices_in_each_patterns_replacement() {
    for_cases(1000, &SMALL, |rng, case| {
        let matches = found(case);
        let replacements =
            Vec::from_iter((0..case.patterns.len()).map(|n| n.to_string().repeat(rng.usize(..4))));
        let replaced = trawl::replace(&case.text, &matches, &replacements);
        if trawl::crossed(&matches).unwrap().contains(&true) {
            assert!(case.options.mode == Mode::All && is_refused(replaced));
            return;
        }
        let mut expected = case.text.clone();
        for m in matches.iter().rev() {
            expected.splice(span(m), replacements[m.pattern as usize].bytes());
        }
        assert!(replaced.unwrap().flatten().eq(&expected));
    });
}

/// Walks the pattern and the span as the CIGAR says, and checks that it uses up both at the cost
/// given.
fn check_alignment(case: &Case, m: &Match, cigar: &str) {
    let options = &case.options;
    let mut pattern =
        naive::along(options, &case.patterns[m.pattern as usize].0, m.strand).into_iter();
    let mut text = naive::decode(options, &case.text[span(m)]).0.into_iter();
    let (mut cost, mut previous) = (0, "");
    for run in cigar.split_inclusive(char::is_alphabetic).flat_map(|run| run.split_inclusive('=')) {
        let (count, operation) = run.split_at(run.len() - 1);
        assert_ne!(std::mem::replace(&mut previous, operation), operation, "{cigar}");
        for _ in 0..count.parse::<std::num::NonZeroUsize>().unwrap().get() {
            let wanted = (operation != "D").then(|| pattern.next().unwrap());
            let symbol = (operation != "I").then(|| text.next().unwrap());
            match wanted.zip(symbol).map(|(w, s)| naive::accepts(options, w, m.strand, s)) {
                Some(agree) => assert_eq!(operation, if agree { "=" } else { "X" }, "{cigar}"),
                None => assert_eq!(options.metric, Metric::Edit),
            }
            cost += u16::from(operation != "=");
        }
    }
    assert_eq!((pattern.len(), text.len(), cost), (0, 0, m.distance), "{cigar} for {m:?}");
}

#[test]
fn a_cigar_turns_the_pattern_into_the_span_at_the_matchs_distance() {
    let (mut reversed, mut wide) = (0, 0);
    for (usual, size) in [(1500, &SMALL), (200, &MEDIUM), (40, &LONG_PATTERNS)] {
        for_cases(usual, size, |_, case| {
            let automaton = case.build();
            for m in automaton.find(&case.text).unwrap() {
                let cigar = automaton.align(&case.text, &m).unwrap();
                check_alignment(case, &m, &cigar);
                let has_gap = cigar.contains(['I', 'D']);
                reversed += usize::from(has_gap && m.strand == 1);
                wide += usize::from(has_gap && case.options.utf8);
            }
        });
    }
    assert!(reversed > 100 && wide > 100);
}

#[test]
fn converted_offsets_count_the_units_before_them() {
    for_cases(400, &MEDIUM, |rng, case| {
        if !case.options.utf8 {
            return;
        }
        let (symbols, offsets) = naive::decode(&case.options, &case.text);
        let mut matches = found(case);
        rng.shuffle(&mut matches);
        for unit in [Unit::CodePoints, Unit::Utf16] {
            let units_before = |byte: u64| {
                let before = symbols[..offsets.binary_search(&(byte as usize)).unwrap()].iter();
                let units = |c: char| if unit == Unit::Utf16 { c.len_utf16() as u64 } else { 1 };
                before.map(|symbol| symbol.map_or(1, units)).sum()
            };
            let (mut converted, mut expected) = (matches.clone(), matches.clone());
            for m in &mut expected {
                (m.start, m.end) = (units_before(m.start), units_before(m.end));
            }
            trawl::convert_offsets(&case.text, unit, &mut converted).unwrap();
            assert_eq!(converted, expected);
        }
    });
}

fn is_refused<T>(result: Result<T, Error>) -> bool {
    result.err().inspect(|error| assert_eq!(error.kind(), ErrorKind::Argument)).is_some()
}

fn spoil(rng: &mut Rng, m: &mut Match, len: u64) {
    let mut wild = |near: u64| {
        pick(rng, &[0, near.wrapping_sub(1), near + 1, near + 2, len, len + 1, 1 << 63, u64::MAX])
    };
    let (start, end, pattern) = (wild(m.start), wild(m.end), wild(m.pattern.into()));
    let (record, distance, strand) = (wild(0), wild(m.distance.into()), wild(m.strand.into()));
    match rng.u8(..6) {
        0 => m.start = start,
        1 => m.end = end,
        2 => m.pattern = pattern as u32,
        3 => m.record = record,
        4 => m.distance = distance as u16,
        _ => m.strand = strand as u8,
    }
}

#[test]
fn spoiled_matches_are_refused_exactly_where_they_do_not_fit() {
    for_cases(4000, &SMALL, |rng, case| {
        let (automaton, text, len) = (case.build(), &case.text[..], case.text.len() as u64);
        let mut matches = automaton.find(text).unwrap();
        matches.resize(matches.len().max(1), Match::default());
        let at = rng.usize(..matches.len());
        spoil(rng, &mut matches[at], len);
        let m = matches[at];

        match automaton.align(text, &m) {
            Ok(cigar) => check_alignment(case, &m, &cigar),
            refusal => assert!(is_refused(refusal)),
        }
        let is_sorted = m.start < m.end && matches.is_sorted_by_key(|m| (m.record, m.start));
        assert_eq!(is_refused(trawl::crossings(&matches, 0, &mut [])), !is_sorted);
        assert_eq!(is_refused(trawl::crossed(&matches)), !is_sorted);
        let fits = m.start < m.end && m.end <= len && (m.record == 0 || matches.len() == 1);
        assert_eq!(
            is_refused(trawl::cut(text, &matches).map(Iterator::count)),
            !(fits && is_sorted)
        );
        let replacements = vec!["-"; case.patterns.len()];
        let can_replace = fits
            && (m.pattern as usize) < replacements.len()
            && matches.windows(2).all(|pair| pair[0].end <= pair[1].start);
        let replaced = trawl::replace(text, &matches, &replacements).map(Iterator::count);
        assert_eq!(is_refused(replaced), !can_replace);
        if case.options.utf8 {
            let (bounds, before) = (naive::decode(&case.options, text).1, matches.clone());
            let is_whole = [m.start, m.end].iter().all(|&at| bounds.contains(&(at as usize)));
            let refused = is_refused(trawl::convert_offsets(text, Unit::Utf16, &mut matches));
            assert_eq!(refused, !(fits && is_whole));
            assert!(!refused || matches == before);
        }
    });
}
