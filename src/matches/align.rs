//! How a pattern becomes the text of its match.

use std::fmt::Write;

use super::span_in;
use crate::distance::Wavefront;
use crate::error::{Error, OutOfMemory, Result};
use crate::memory;
use crate::options::{Metric, Options};
use crate::pattern::{Needles, complement, utf8};
use crate::report::Match;
use crate::rules::Reach;

/// A pattern as it lies along the forward text.
pub fn aligned_pattern(options: &Options, pattern: &[u8], strand: u8) -> Result<Vec<u8>> {
    let turned = |&byte: &u8| {
        if options.is_joker(byte.into()) { byte } else { complement(byte.into()) as u8 }
    };
    Ok(match strand {
        0 => memory::collect(pattern.iter().copied())?,
        _ => memory::collect(pattern.iter().rev().map(turned))?,
    })
}

pub fn cigar(needles: &Needles, text: &[u8], found: &Match) -> Result<String> {
    let options = needles.options;
    let misfit = || Error::argument("the match is not one of this automaton in this text");
    let id = needles.id(found.pattern, found.strand).ok_or_else(misfit)?;
    let (span, distance) = (span_in(found, text.len())?, usize::from(found.distance));
    let positions = needles.positions(id)?;
    // An exact needle may be searched as bytes, so its symbols are counted here.
    let reach = Reach::of(needles, id).with_len(positions.len());
    let symbols = memory::collect(
        options.symbols(&text[span.clone()]).map(|(_, symbol)| symbol).take(reach.longest() + 1),
    )?;
    let splits_character =
        options.utf8 && !(utf8::is_boundary(text, span.start) && utf8::is_boundary(text, span.end));
    if distance > needles.errors(id)
        || !(reach.shortest()..=reach.longest()).contains(&symbols.len())
        || splits_character
    {
        return Err(misfit());
    }
    let accepts = |i: usize, j: usize| options.accepts(positions[i], symbols[j]);
    let operations = match needles.metric(id) {
        Metric::Hamming => Some(memory::collect(
            (0..symbols.len()).map(|i| if accepts(i, i) { b'=' } else { b'X' }),
        )?),
        Metric::Edit => edits(positions.len(), symbols.len(), distance, accepts)?,
    };
    let has_distance =
        |operations: &Vec<u8>| operations.iter().filter(|&&op| op != b'=').count() == distance;
    let operations = operations.filter(has_distance).ok_or_else(misfit)?;
    memory::check_headroom()?;
    let mut cigar = String::new();
    for run in operations.chunk_by(u8::eq) {
        let _ = write!(cigar, "{}{}", run.len(), char::from(run[0]));
    }
    Ok(cigar)
}

/// A cheapest alignment, if one costs at most `most`. Gaps go as far left as they can.
fn edits(
    mut rows: usize,
    mut columns: usize,
    most: usize,
    accepts: impl Fn(usize, usize) -> bool,
) -> Result<Option<Vec<u8>>, OutOfMemory> {
    let (mut fewer_errors, mut front) = (Vec::new(), Wavefront::default());
    while !front.reaches(rows, columns) {
        if fewer_errors.len() > most {
            return Ok(None);
        }
        let mut next = Wavefront::default();
        next.follow(&front, rows, columns, &accepts)?;
        memory::push(&mut fewer_errors, std::mem::replace(&mut front, next))?;
    }
    let mut operations = Vec::new();
    while rows + columns > 0 {
        let operation = if rows > 0 && columns > 0 && accepts(rows - 1, columns - 1) {
            b'='
        } else {
            match fewer_errors.pop() {
                Some(front) if rows > 0 && columns > 0 && front.reaches(rows - 1, columns - 1) => {
                    b'X'
                }
                Some(front) if rows > 0 && front.reaches(rows - 1, columns) => b'I',
                _ => b'D',
            }
        };
        rows -= usize::from(operation != b'D');
        columns -= usize::from(operation != b'I');
        memory::push(&mut operations, operation)?;
    }
    operations.reverse();
    Ok(Some(operations))
}
