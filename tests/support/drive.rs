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
