//! The pieces of needles that filters look for.

use super::{NeedleId, Needles};
use crate::options::Metric;

/// A part of a needle, with an error allowance of its own.
///
/// By the pigeonhole principle, if the values `errors + 1` of a needle's disjoint pieces add up to
/// more than k, then every match with at most k errors contains some piece within that piece's
/// allowance. A filter therefore only has to look for the pieces.
#[derive(Clone, Copy, Debug, Default)]
pub struct Piece {
    pub needle: NeedleId,
    /// The index of the piece's first code in the needle.
    pub offset: u32,
    pub len: u32,
    pub errors: u32,
}

impl Piece {
    #[inline]
    pub fn codes<'a>(&self, needles: &'a Needles) -> &'a [u8] {
        &needles.codes(self.needle)[self.offset as usize..][..self.len as usize]
    }

    /// The metric for the piece's occurrences. Without errors all metrics agree, and it is Hamming.
    pub fn metric(&self, needles: &Needles) -> Metric {
        if self.errors == 0 { Metric::Hamming } else { needles.metric(self.needle) }
    }
}
