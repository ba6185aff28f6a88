//! The linear engine for needles with classes or errors. It reads the whole text for every needle,
//! with one bit for each position of the needle: by `distance::shift_add` for mismatches, and by
//! `distance::myers` for edits. Those two files describe the algorithms.
//!
//! | needles | what the vector lanes hold |
//! | --- | --- |
//! | several of up to 64 positions | different needles (see `needle_lanes`) |
//! | one or two of those, with edits | different parts of the text (see `windows`) |
//! | any other | nothing: the search is scalar |

use std::ops::Range;

use super::needle_lanes::{self, FEWEST_LANES, LaneKind};
use super::windows::{self, Windows};
use super::{BlockContext, Scratch};
use crate::distance::{MaskedNeedle, myers, shift_add};
use crate::error::Result;
use crate::memory::{self, MemoryBudget, bytes_of};
use crate::options::Metric;
use crate::pattern::{NeedleId, Needles};
use crate::rules::{Hit, Hits, Pruning, Reach, Stop};
use crate::vector;

/// The needles of one group that are not plain.
#[derive(Debug)]
pub struct BitParallel {
    /// The needles, sorted by the kind of lane that they take.
    ids: Vec<NeedleId>,
    /// The parts of `ids`, in order.
    runs: Vec<Run>,
}

/// Consecutive needles that take the same kind of lane, or that take none.
#[derive(Debug)]
struct Run {
    len: usize,
    kind: Option<LaneKind>,
    /// How far a match of any of them can extend.
    reach: Reach,
}

impl BitParallel {
    pub fn new(
        needles: &Needles,
        mut ids: Vec<NeedleId>,
        budget: &mut MemoryBudget,
    ) -> Result<Self> {
        let (kind, mut runs) = (|id| LaneKind::of(needles, id), Vec::new());
        ids.sort_unstable_by_key(|&id| (kind(id), id));
        ids.shrink_to_fit();
        for run in ids.chunk_by(|&a, &b| kind(a) == kind(b)) {
            let reaches = run.iter().map(|&id| Reach::of(needles, id));
            let reach = reaches.fold(Reach::default(), Reach::join);
            budget.push(&mut runs, Run { len: run.len(), kind: kind(run[0]), reach })?;
        }
        Ok(Self { ids, runs })
    }

    pub fn is_empty(&self) -> bool {
        self.ids.is_empty()
    }

    /// Adds the hits of all its needles in one block to `hits`.
    pub(super) fn search(
        &self,
        context: BlockContext,
        pruning: &Pruning,
        Scratch { bytes, windows, .. }: &mut Scratch,
        hits: &mut Hits,
    ) -> Result<(), Stop> {
        let (BlockContext { needles, block, level, .. }, before) = (context, hits.spans.list.len());
        let mut windows = Windows::new(context, windows, hits.ends.capacity);
        // Where the mode reports one match per start, only the best span at each start is kept.
        // Nested needles would otherwise fill the list with hits that must be sorted and then
        // dropped.
        let keeps_winners = self.ids.len() > 1 && pruning.needs_only_winners_in(block);
        let mut winners: Vec<Option<Hit>> =
            memory::filled(usize::from(keeps_winners) * block.starts.len(), None)?;
        let report = &mut |id, end, distance| match hit_at(context, id, end, distance) {
            None => Ok(()),
            Some(hit) if hit.start == Hit::UNKNOWN => hits.ends.push(hit),
            Some(hit) if keeps_winners => {
                let winner = &mut winners[hit.start as usize - block.starts.start];
                if winner.is_none_or(|winner| pruning.rank(hit) < pruning.rank(winner)) {
                    *winner = Some(hit);
                }
                Ok(())
            }
            Some(hit) => hits.spans.push(hit),
        };
        let mut later = &self.ids[..];
        for &Run { len, kind, reach } in &self.runs {
            let mut ids;
            (ids, later) = later.split_at(len);
            while let Some(kind) = kind.filter(|_| ids.len() >= FEWEST_LANES) {
                let batch;
                (batch, ids) = ids.split_at(ids.len().min(kind.batch_len(vector::width(level))));
                let range = reach.symbols_in(block);
                needle_lanes::search_batch(context, kind, batch, range, bytes, report)?;
            }
            for &id in ids {
                if windows::fits_a_lane(needles, id) {
                    windows.add_everywhere(id)?;
                } else {
                    let range = Reach::of(needles, id).symbols_in(block);
                    search_range(context, id, range, |end, distance| report(id, end, distance))?;
                }
            }
        }
        windows.search_all(hits)?;
        winners.into_iter().flatten().try_for_each(|hit| hits.spans.push(hit))?;
        hits.spans.sort_from(before)
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.ids) + bytes_of(&self.runs)
    }
}

/// Calls `report(end, distance)` for each end of a match of one needle that lies within `range` of
/// the block's text.
pub fn search_range(
    BlockContext { needles, masks, block, .. }: BlockContext,
    id: NeedleId,
    range: Range<usize>,
    mut report: impl FnMut(usize, u32) -> Result<(), Stop>,
) -> Result<(), Stop> {
    let (mut spare, from, text) = (Vec::new(), range.start, &block.text[range]);
    let needle = MaskedNeedle::new(needles, id, masks.of_batch(needles, &[id], &mut spare)?(0, id));
    let report = |end, distance| report(from + end, distance);
    match needles.metric(id) {
        Metric::Hamming => shift_add::find_ends(&needle, text, report),
        Metric::Edit | Metric::Swaps => myers::find_ends(&needle, text, report),
    }
}

/// The hit for a match that ends at `end`, or `None` if the block does not need it. Under Hamming
/// distance it is a span. With insertions and deletions it is only an end, and the rules find the
/// start.
#[inline]
pub fn hit_at(
    BlockContext { needles, block, .. }: BlockContext,
    id: NeedleId,
    end: usize,
    distance: u32,
) -> Option<Hit> {
    if needles.metric(id).has_indels() {
        let is_wanted = Reach::of(needles, id).ends_in(block).contains(&end);
        return is_wanted.then(|| Hit::ending(id, end, distance));
    }
    let len = needles.codes(id).len();
    block.starts.contains(&(end - len)).then(|| Hit::span(id, end - len, len, distance))
}
