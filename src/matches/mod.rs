//! Matches, and what can be done with them once found.

mod align;
mod crossings;
mod offsets;
mod rewrite;
mod wavefront;

pub(crate) use crossings::mark_crossed;
pub use crossings::{crossed, crossings};
pub use offsets::{Unit, convert_offsets};
pub(crate) use rewrite::replace_by;
pub use rewrite::{cut, replace};
pub(crate) use wavefront::Wavefront;

use std::ops::Range;

use crate::error::{Error, Result};

/// One occurrence of a pattern. Matches come sorted by record, start, pattern, strand and end.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Match {
    /// In bytes from 0, on the forward strand.
    pub start: u64,
    /// Exclusive.
    pub end: u64,
    /// The record's number in a batch; else 0.
    pub record: u64,
    /// From 0, in the order added.
    pub pattern: u32,
    /// The number of errors.
    pub distance: u16,
    /// 0 forward, 1 reverse.
    pub strand: u8,
    /// Always 0.
    reserved: u8,
}

/// Two matches that share a symbol, as indices into an array of matches.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Crossing {
    /// The lower index.
    pub first: u64,
    /// The higher index.
    pub second: u64,
}

impl Match {
    #[inline]
    pub(crate) fn new(
        record: u64,
        span: Range<u64>,
        pattern: u32,
        strand: u8,
        distance: u16,
    ) -> Self {
        Self { start: span.start, end: span.end, record, pattern, distance, strand, reserved: 0 }
    }

    /// Its bytes in a text of `len` bytes, if it fits.
    fn span_in(&self, len: usize) -> Result<Range<usize>> {
        if self.start >= self.end || self.end > len as u64 {
            return Err(Error::argument("a match is empty, or does not lie within the text"));
        }
        Ok(self.start as usize..self.end as usize)
    }
}

fn check_order(matches: &[Match]) -> Result<()> {
    if !matches.is_sorted_by_key(|m| (m.record, m.start)) {
        return Err(Error::argument(
            "matches must be sorted by record and start, as they are found",
        ));
    }
    Ok(())
}

/// Checks that the matches can all have come from one text of `len` bytes.
fn check_fit(matches: &[Match], len: usize) -> Result<()> {
    if matches.iter().any(|m| m.record != matches[0].record) {
        return Err(Error::argument(
            "the matches are of several records: pass one record with its own",
        ));
    }
    matches.iter().try_for_each(|m| m.span_in(len).map(drop))
}
