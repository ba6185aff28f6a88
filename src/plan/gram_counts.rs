//! Counts the grams of a set of needles, so that `seeds` can index the rarest of each needle.

use crate::error::Result;
use crate::memory::MemoryBudget;

/// How often the needles hold each gram, by hash; empty while shapes are only being priced. A gram
/// that is frequent in the needles is likely to be frequent in the text, and makes a poor seed.
#[derive(Debug, Default)]
pub struct GramCounts(Vec<u16>);

impl GramCounts {
    /// Creates a table with this number of slots, in which nothing is counted yet.
    pub fn new(slots: usize, budget: &mut MemoryBudget) -> Result<Self> {
        Ok(Self(budget.filled(slots, 0)?))
    }

    /// Whether there is no table, so that every gram counts as unique.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    #[inline]
    fn slot(&self, hash: u32) -> usize {
        ((u64::from(hash) * self.0.len() as u64) >> 32) as usize
    }

    #[inline]
    pub fn add(&mut self, hash: u32) {
        let slot = self.slot(hash);
        self.0[slot] = self.0[slot].saturating_add(1);
    }

    /// The count of a gram, which is taken to be at least 1.
    #[inline]
    pub fn count(&self, hash: u32) -> u16 {
        self.0.get(self.slot(hash)).map_or(1, |&count| count.max(1))
    }
}

/// The start of the first `len` consecutive counts whose squares have the least sum.
pub fn rarest_window(counts: &[u16], len: usize) -> usize {
    let square = |&count: &u16| u64::from(count).pow(2);
    let mut sum: u64 = counts[..len].iter().map(square).sum();
    let mut best = (sum, 0);
    for (start, (leaving, entering)) in (1..).zip(counts.iter().zip(&counts[len..])) {
        sum = sum + square(entering) - square(leaving);
        best = if sum < best.0 { (sum, start) } else { best };
    }
    best.1
}

#[test]
fn the_rarest_window_avoids_high_counts() {
    assert_eq!(rarest_window(&[1, 4, 2, 2, 1, 3, 1, 2], 2), 3);
    assert_eq!(rarest_window(&[5, 1], 2), 0);
}
