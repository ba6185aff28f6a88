//! Runs a scanner to the end of its input.

use trawl::{Error, Match, Progress, Scanner};

use super::naive::{Row, row};

fn repeat(
    capacity: usize,
    rows: &mut Vec<Row>,
    mut call: impl FnMut(&mut [Match]) -> Result<Progress, Error>,
) {
    let mut out = vec![Match::default(); capacity];
    loop {
        let progress = call(&mut out).unwrap();
        rows.extend(out[..progress.count].iter().map(row));
        if !progress.more {
            return;
        }
        assert_eq!(progress.count, capacity, "more to come, though the buffer is not full");
    }
}

/// Feeds `text` in chunks of the lengths that `chunk_len` gives.
pub fn stream(
    scanner: &mut Scanner,
    mut text: &[u8],
    capacity: usize,
    mut chunk_len: impl FnMut() -> usize,
) -> Vec<Row> {
    let mut rows = Vec::new();
    loop {
        let len = chunk_len();
        let is_last = len > text.len();
        let chunk = text.split_off(..len.min(text.len())).unwrap();
        repeat(capacity, &mut rows, |out| scanner.scan(chunk, is_last, out));
        if is_last {
            return rows;
        }
    }
}

pub fn records(scanner: &mut Scanner, bytes: &[u8], offsets: &[u64], capacity: usize) -> Vec<Row> {
    let mut rows = Vec::new();
    repeat(capacity, &mut rows, |out| scanner.scan_records(bytes, offsets, out));
    rows
}

/// Panics at the first difference, without printing every row.
#[track_caller]
pub fn assert_same(found: &[Row], expected: &[Row], context: impl Fn() -> String) {
    if let Some(at) =
        (0..found.len().max(expected.len())).find(|&at| found.get(at) != expected.get(at))
    {
        panic!("match {at} is {:?}, not {:?}\n{}", found.get(at), expected.get(at), context());
    }
}

/// Holds `best_records` and `count_records` against each record's matches in the best order.
pub fn check_answers(
    scanner: &mut Scanner,
    bytes: &[u8],
    offsets: &[u64],
    ranked: &[Vec<Row>],
    at_most: u64,
    context: impl Fn() -> String,
) {
    let [mut best, mut second] = [(); 2].map(|()| vec![Match::default(); ranked.len()]);
    scanner.best_records(bytes, offsets, &mut best, Some(&mut second)).unwrap();
    for (found, is_second) in [(best, false), (second, true)] {
        let expected = (0..).zip(ranked).map(|(record, rows)| {
            let first = rows.iter().find(|row| !is_second || row.2 != rows[0].2);
            first.copied().unwrap_or((record, 0, Match::NO_PATTERN, 0, 0, 0))
        });
        assert_same(&Vec::from_iter(found.iter().map(row)), &Vec::from_iter(expected), &context);
    }
    let mut counts = vec![u64::MAX; ranked.len()];
    scanner.count_records(bytes, offsets, at_most, &mut counts).unwrap();
    let expected = ranked.iter().map(|rows| at_most.min(rows.len() as u64));
    assert!(counts.iter().copied().eq(expected), "{counts:?} at most {at_most}\n{}", context());
}

/// Checks that a stream reports no match later than `hold_back` allows.
pub fn check_hold_back(scanner: &mut Scanner, text: &[u8], expected: &[Row], hold_back: usize) {
    let mut rows = Vec::new();
    for (read, byte) in (1..).zip(text.chunks(1)) {
        repeat(100, &mut rows, |out| scanner.scan(byte, false, out));
        if let Some(next) = expected.get(rows.len()) {
            assert!(read <= next.4 + hold_back as u64, "{next:?} is late after {read} bytes");
            assert!(next.4 - next.1 <= hold_back as u64);
        }
    }
    scanner.reset();
}
