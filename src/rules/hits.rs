//! The hits that engines report for a block, and the reasons for which an engine may give up.

use crate::error::OutOfMemory;
use crate::memory::{self, bytes_of};
use crate::pattern::NeedleId;

/// A possible match, with positions that are indices into its block. The order of the fields is
/// fixed, because the DFA writes a hit as one vector.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct Hit {
    pub needle: NeedleId,
    pub start: u32,
    pub end: u32,
    pub distance: u32,
}

impl Hit {
    /// The start of a hit of which only the end is known.
    pub const UNKNOWN: u32 = u32::MAX;

    #[inline]
    pub fn span(needle: NeedleId, start: usize, len: usize, distance: u32) -> Self {
        Self { needle, start: start as u32, end: (start + len) as u32, distance }
    }

    #[inline]
    pub fn ending(needle: NeedleId, end: usize, distance: u32) -> Self {
        Self { needle, start: Self::UNKNOWN, end: end as u32, distance }
    }

    /// The sort key: by start, needle and end, which is the order in which matches are reported.
    #[inline]
    fn order(&self) -> (u64, u32) {
        (u64::from(self.start) << 32 | u64::from(self.needle), self.end)
    }
}

/// Why the search of a block was abandoned.
#[derive(Debug)]
pub enum Stop {
    /// The caller must retry with a smaller block. Usually this one has more hits than the lists
    /// may hold, but an engine may also ask for it to isolate text that it cannot handle.
    NeedsSmallerBlock,
    /// A filter has reached its work limit. The linear-time engines search the block instead (see
    /// `engine::group`).
    Defeated,
    OutOfMemory,
}

impl From<OutOfMemory> for Stop {
    fn from(_: OutOfMemory) -> Self {
        Self::OutOfMemory
    }
}

/// The hits of one block, in a list for each form in which engines report them.
#[derive(Debug, Default)]
pub struct Hits {
    /// Hits without insertions or deletions, whose start and end are both known, in order. The
    /// rules leave the block's matches here.
    pub spans: HitList,
    /// Hits of needles that allow insertions and deletions. Only their ends are known, in any
    /// order.
    pub ends: HitList,
    /// Hits of such needles from the deletion index, which knows each start. It reports every span
    /// that is within the allowance, in order of start.
    pub alignments: HitList,
    /// Whether the caller asks only if each record has a match. `clear` leaves this as it is.
    pub one_is_enough: bool,
}

impl Hits {
    pub fn memory(&self) -> usize {
        [&self.spans, &self.ends, &self.alignments]
            .map(|hits| bytes_of(&hits.list) + bytes_of(&hits.spare))
            .iter()
            .sum()
    }

    /// Empties the lists, and sets the number of hits that each may hold.
    pub fn clear(&mut self, capacity: usize) {
        for hits in [&mut self.spans, &mut self.ends, &mut self.alignments] {
            hits.list.clear();
            hits.capacity = capacity;
        }
    }
}

/// A list of hits that stops the search when it outgrows its capacity, which bounds a scanner's
/// memory however dense the matches are.
#[derive(Debug, Default)]
pub struct HitList {
    pub list: Vec<Hit>,
    /// A soft limit on the length: it is checked before hits are added, so the last addition may
    /// exceed it.
    pub capacity: usize,
    /// Scratch space for sorting and merging.
    spare: Vec<Hit>,
}

impl HitList {
    #[inline(always)]
    pub fn reserve(&mut self, extra: usize) -> Result<(), Stop> {
        if self.list.len() > self.capacity {
            return Err(Stop::NeedsSmallerBlock);
        }
        Ok(memory::reserve(&mut self.list, extra)?)
    }

    #[inline(always)]
    pub fn push(&mut self, hit: Hit) -> Result<(), Stop> {
        self.reserve(1)?;
        self.list.push(hit);
        Ok(())
    }

    #[inline]
    pub fn extend(&mut self, hits: &[Hit]) -> Result<(), Stop> {
        self.reserve(hits.len())?;
        self.list.extend_from_slice(hits);
        Ok(())
    }

    /// Sorts the hits from index `from` on, removes duplicates among them, and merges them with the
    /// sorted hits before `from`.
    pub fn sort_from(&mut self, from: usize) -> Result<(), Stop> {
        if self.list[from..].is_sorted_by(|a, b| a.order().0 < b.order().0) {
            return self.merge_from(from);
        }
        if !sort_if_nearly_sorted(&mut self.list[from..]) {
            self.sort_by_counting(from)?;
        }
        let mut kept = from;
        for index in from..self.list.len() {
            if kept == from || self.list[index].order() != self.list[kept - 1].order() {
                self.list[kept] = self.list[index];
                kept += 1;
            }
        }
        self.list.truncate(kept);
        self.merge_from(from)
    }

    /// Sorts the hits from `from` on by a counting sort into ranges of starts, and then within
    /// those. This suits needles that were searched one after another, which leave one sorted run
    /// each.
    fn sort_by_counting(&mut self, from: usize) -> Result<(), OutOfMemory> {
        let hits = &mut self.list[from..];
        let (least, most) = hits
            .iter()
            .fold((u32::MAX, 0), |(least, most), hit| (least.min(hit.start), most.max(hit.start)));
        // About as many groups as hits.
        let shift = ((most - least) as usize / hits.len()).max(1).ilog2();
        let group = |start: u32| ((start - least) >> shift) as usize;
        let mut next = memory::filled(group(most) + 2, 0u32)?;
        hits.iter().for_each(|hit| next[group(hit.start) + 1] += 1);
        (1..next.len()).for_each(|group| next[group] += next[group - 1]);
        self.spare.clear();
        memory::extend(&mut self.spare, hits)?;
        for hit in &self.spare {
            let slot = &mut next[group(hit.start)];
            hits[*slot as usize] = *hit;
            *slot += 1;
        }
        if !sort_if_nearly_sorted(hits) {
            hits.sort_unstable_by_key(Hit::order);
        }
        Ok(())
    }

    /// Merges the sorted hits from `from` on into the sorted hits before them, working from the
    /// back. No needle may have hits in both parts, since ends are not compared.
    pub fn merge_from(&mut self, from: usize) -> Result<(), Stop> {
        if from == 0 {
            return Ok(());
        }
        self.spare.clear();
        memory::extend(&mut self.spare, &self.list[from..])?;
        let (list, mut unmoved) = (&mut self.list[..], from);
        for (index, hit) in self.spare.iter().enumerate().rev() {
            let is_later = |other: &Hit| other.order().0 > hit.order().0;
            // If the new hits are few, move the old ones in bulk instead of one by one.
            if from > 32 * self.spare.len() {
                let earlier = list[..unmoved].partition_point(|other| !is_later(other));
                list.copy_within(earlier..unmoved, earlier + index + 1);
                unmoved = earlier;
            }
            while unmoved > 0 && is_later(&list[unmoved - 1]) {
                unmoved -= 1;
                list[unmoved + index + 1] = list[unmoved];
            }
            list[unmoved + index] = *hit;
        }
        Ok(())
    }
}

/// An insertion sort, which suits filters because they find hits almost in order. It gives up and
/// returns false once it has made more than about four moves for each hit.
fn sort_if_nearly_sorted(hits: &mut [Hit]) -> bool {
    let mut moves_left = 64;
    for next in 1..hits.len() {
        let (hit, mut at) = (hits[next], next);
        while at > 0 && hits[at - 1].order() > hit.order() {
            hits[at] = hits[at - 1];
            at -= 1;
        }
        hits[at] = hit;
        match (moves_left + 4usize).checked_sub(next - at) {
            Some(left) => moves_left = left,
            None => return false,
        }
    }
    true
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn new_hits_are_sorted_deduplicated_and_merged_in_any_proportion() {
        let rng = &mut fastrand::Rng::with_seed(1);
        for (old, new) in [(0, 500), (500, 5), (500, 500), (5, 0)] {
            let mut hits = HitList::default();
            hits.list.extend((0..old).map(|start| Hit::span(2, start, 4, 0)));
            hits.list.extend((0..new).map(|_| Hit::span(rng.u32(..2), rng.usize(..600), 4, 0)));
            let expected = std::collections::BTreeSet::from_iter(hits.list.iter().map(Hit::order));
            hits.sort_from(old).unwrap();
            assert!(hits.list.iter().map(Hit::order).eq(expected), "{old} and {new}");
        }
    }
}
