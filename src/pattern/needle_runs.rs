//! A compact set of needles, for a list that is kept but seldom read. Most groups have nearly all
//! needles of an automaton, so their numbers form a few long runs.

use std::ops::Range;

use super::NeedleId;
use crate::error::Result;
use crate::memory::{MemoryBudget, bytes_of};

/// A set of needles, as its runs of consecutive numbers in increasing order.
#[derive(Debug)]
pub struct NeedleRuns(Vec<Range<NeedleId>>);

impl NeedleRuns {
    /// `ids` must be distinct, and may be in any order.
    pub fn new(mut ids: Vec<NeedleId>, budget: &mut MemoryBudget) -> Result<Self> {
        ids.sort_unstable();
        let (runs, mut ranges) = (ids.chunk_by(|&a, &b| a + 1 == b), Vec::new());
        budget.reserve(&mut ranges, runs.clone().count())?;
        ranges.extend(runs.map(|run| run[0]..run[run.len() - 1] + 1));
        Ok(Self(ranges))
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The needles in increasing order.
    pub fn to_vec(&self, budget: &mut MemoryBudget) -> Result<Vec<NeedleId>> {
        let mut ids = Vec::new();
        budget.reserve(&mut ids, self.0.iter().map(Range::len).sum())?;
        self.0.iter().for_each(|run| ids.extend(run.clone()));
        Ok(ids)
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.0)
    }
}

#[test]
fn consecutive_numbers_are_joined() {
    let budget = &mut MemoryBudget::new(u64::MAX);
    let runs = NeedleRuns::new(vec![7, 2, 0, 1, 8, 5], budget).unwrap();
    assert_eq!(runs.0, [0..3, 5..6, 7..9]);
    assert_eq!(runs.to_vec(budget).unwrap(), [0, 1, 2, 5, 7, 8]);
}
