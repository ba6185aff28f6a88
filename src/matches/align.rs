//! How a pattern becomes the text of its match.

use std::fmt::Write;

use super::{Match, Wavefront};
use crate::automaton::Automaton;
use crate::error::{Error, OutOfMemory, Result};
use crate::memory;
use crate::pattern::{complement, utf8};

impl Automaton {
    /// A match's pattern as it lies along the forward text: on strand 1, reverse-complemented.
    pub fn aligned_pattern(&self, found: &Match) -> Result<Vec<u8>> {
        let (pattern, options) = (self.pattern(found.pattern as usize)?.0, self.options());
        let turned = |&byte: &u8| {
            if options.is_joker(byte.into()) { byte } else { complement(byte.into()) as u8 }
        };
        Ok(match found.strand {
            0 => memory::collect(pattern.iter().copied())?,
            _ => memory::collect(pattern.iter().rev().map(turned))?,
        })
    }

    /// The alignment of a match in `text` (its record, if it has one) as a CIGAR such as `2=1I5=`.
    ///
    /// As in SAM, the pattern is the query and is read along the forward text, so on strand 1 it
    /// is reverse-complemented. `I` is a symbol of the pattern alone, and `D` of the text alone.
    pub fn align(&self, text: &[u8], found: &Match) -> Result<String> {
        let (needles, options) = (&self.0.needles, self.options());
        let misfit = || Error::argument("the match is not one of this automaton in this text");
        let id = needles.id(found.pattern, found.strand).ok_or_else(misfit)?;
        let (span, distance) = (found.span_in(text.len())?, usize::from(found.distance));
        let positions = needles.positions(id)?;
        let longest = positions.len() + needles.slack(id);
        let symbols = memory::collect(
            options.symbols(&text[span.clone()]).map(|(_, symbol)| symbol).take(longest + 1),
        )?;
        let splits_character = options.utf8
            && !(utf8::is_boundary(text, span.start) && utf8::is_boundary(text, span.end));
        if distance > needles.errors(id)
            || symbols.len().abs_diff(positions.len()) > needles.slack(id)
            || splits_character
        {
            return Err(misfit());
        }
        let accepts = |i: usize, j: usize| options.accepts(positions[i], symbols[j]);
        let operations = match needles.slack(id) {
            0 => Some(memory::collect(
                (0..symbols.len()).map(|i| if accepts(i, i) { b'=' } else { b'X' }),
            )?),
            _ => edits(positions.len(), symbols.len(), distance, accepts)?,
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
