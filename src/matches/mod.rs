//! Matches, and what can be done with them once found.

mod align;
mod crossings;
mod offsets;
mod rewrite;

pub use align::AlignedColumn;
pub(crate) use align::{aligned_pattern, cigar, columns};
pub use crossings::{crossed, crossings};
pub(crate) use crossings::{mark_crossed, write_crossings};
pub use offsets::{Unit, convert_offsets};
pub(crate) use rewrite::replace_by;
pub use rewrite::{cut, replace};

use std::ops::Range;

use crate::error::{Error, Result};
use crate::report::Match;

/// Two matches that share a symbol, as indices into an array of matches.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Crossing {
    /// The lower index.
    pub first: u64,
    /// The higher index.
    pub second: u64,
}

/// A match's bytes in a text of `len` bytes, if it fits.
fn span_in(found: &Match, len: usize) -> Result<Range<usize>> {
    if found.start >= found.end || found.end > len as u64 {
        return Err(Error::argument("a match is empty, or does not lie within the text"));
    }
    Ok(found.range())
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
    matches.iter().try_for_each(|m| span_in(m, len).map(drop))
}
