//! The best order of matches.

use std::cmp::Reverse;

use crate::pattern::Needles;
use crate::report::Match;

/// A match's place in the best order, where the least comes first. Its score is its pattern's
/// length less its distance.
#[inline]
pub fn best_order(needles: &Needles, m: &Match) -> impl Ord + use<> {
    let score = needles.length(m.pattern) - usize::from(m.distance);
    (Reverse(score), m.distance, m.start, Reverse(m.end), m.pattern, m.strand)
}
