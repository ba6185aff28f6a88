//! Applies the modes that choose matches which do not overlap.
//!
//! Each mode is defined by an order: take the first match in that order, drop those that overlap
//! it, and repeat. For the earliest and leftmost modes one pass over the matches in order of start
//! does this, keeping a single candidate. The best mode needs more, and is in `best`.

use std::ops::Range;

use super::best::BestChooser;
use crate::error::OutOfMemory;
use crate::memory;
use crate::options::Mode;
use crate::pattern::Needles;
use crate::report::{Match, Place};

/// A match's sort key in a `ModeOrder`.
pub type Rank = (u64, u64, u64, u64);

/// The order of a mode that one pass can apply. In these orders, a match that starts at or after
/// the end of another always comes later.
#[derive(Clone, Copy, Debug)]
pub enum ModeOrder {
    Earliest,
    LeftmostFirst,
    LeftmostLongest,
}

impl ModeOrder {
    pub fn of(mode: Mode) -> Option<Self> {
        match mode {
            Mode::All | Mode::Best => None,
            Mode::Earliest => Some(Self::Earliest),
            Mode::LeftmostFirst => Some(Self::LeftmostFirst),
            Mode::LeftmostLongest => Some(Self::LeftmostLongest),
        }
    }

    /// The sort key of a match. `needle` is any number that sorts by pattern and then by strand.
    #[inline(always)]
    pub fn rank(self, Range { start, end }: Range<u64>, distance: u64, needle: u64) -> Rank {
        match self {
            Self::Earliest => (end, start, distance, needle),
            Self::LeftmostFirst => (start, needle, distance, !end),
            Self::LeftmostLongest => (start, !end, distance, needle),
        }
    }
}

/// Applies the mode to a text's matches, which it receives in order of start, a block at a time.
#[derive(Debug, Default)]
pub struct Selector {
    /// The candidate: the match that is first in the mode's order among those since the last chosen
    /// one. It is kept from one block to the next only in the earliest mode, where a later start
    /// can still displace it.
    leader: Option<Match>,
    /// The end of the last match chosen in an earlier block. Matches that start before this end are
    /// dropped.
    chosen_end: Place,
    best: BestChooser,
}

impl Selector {
    /// Forgets the matches so far.
    pub fn restart(&mut self) {
        (self.leader, self.chosen_end) = Default::default();
        self.best.restart();
    }

    pub fn memory(&self) -> usize {
        self.best.memory()
    }

    /// Whether the last `apply` postponed a choice, so that calling it again with a
    /// `max_delay_bytes` of 0 may choose more matches.
    pub fn has_postponed_a_choice(&self) -> bool {
        self.best.is_postponed
    }

    /// The least start that a match chosen from now on can have, in a text that is a single record
    /// and has been searched up to `searched`.
    pub fn next_possible_start(&self, searched: u64) -> u64 {
        let held_back = self.leader.as_ref().or(self.best.first_waiting());
        held_back.map_or(searched.max(self.chosen_end.offset), |found| found.start)
    }

    /// Replaces `matches` with the matches that can now be chosen, given that all that start before
    /// `reached` have been seen. They may include some that an earlier call held back. To save
    /// work, the best mode may postpone a choice for up to `max_delay_bytes` bytes. Nothing changes
    /// if the call fails.
    #[inline]
    pub fn apply(
        &mut self,
        needles: &Needles,
        max_delay_bytes: usize,
        matches: &mut Vec<Match>,
        reached: Place,
    ) -> Result<(), OutOfMemory> {
        if let Some(order) = ModeOrder::of(needles.options.mode) {
            if !matches.is_empty() || self.leader.is_some() {
                memory::reserve(matches, 1)?;
                self.select_in_one_pass(order, matches, reached);
            }
        } else if needles.options.mode == Mode::Best {
            self.best.apply(needles, max_delay_bytes, matches, reached)?;
        }
        Ok(())
    }

    /// As `apply`, for a mode with a `ModeOrder`. The leader is chosen once a match starts at or
    /// after its end.
    fn select_in_one_pass(&mut self, order: ModeOrder, matches: &mut Vec<Match>, reached: Place) {
        let rank = |m: &Match| {
            let needle = u64::from(m.pattern) << 8 | u64::from(m.strand);
            order.rank(m.start..m.end, m.distance.into(), needle)
        };
        debug_assert!(matches.is_sorted_by_key(Match::start_place));
        let overlapping = matches.iter().take_while(|m| m.start_place() < self.chosen_end).count();
        // The first matches are chosen where they are, as long as each ends before the next starts.
        let is_apart = |pair: &&[Match]| pair[0].end_place() <= pair[1].start_place();
        let mut chosen = match self.leader.is_none() && overlapping == 0 {
            true => matches.windows(2).take_while(is_apart).count(),
            false => 0,
        };
        for index in overlapping.max(chosen)..matches.len() {
            let next = matches[index];
            match self.leader {
                Some(leader) if leader.end_place() <= next.start_place() => {
                    matches[chosen] = leader;
                    chosen += 1;
                }
                Some(leader) if rank(&leader) < rank(&next) => continue,
                _ => {}
            }
            self.leader = Some(next);
        }
        matches.truncate(chosen);
        // In the leftmost modes, a match that starts in a later block cannot displace the leader.
        let is_final = |leader: &mut Match| {
            !matches!(order, ModeOrder::Earliest) || leader.end_place() <= reached
        };
        if let Some(leader) = self.leader.take_if(is_final) {
            self.chosen_end = leader.end_place();
            matches.push(leader);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Gives the selector blocks of spans, each with how far it has searched. Returns the starts
    /// chosen after each block, and the next possible start.
    fn run(order: ModeOrder, blocks: &[(&[(u64, u64)], u64)]) -> Vec<(Vec<u64>, u64)> {
        let (mut selector, mut results) = (Selector::default(), Vec::new());
        for &(spans, offset) in blocks {
            let mut matches =
                Vec::from_iter(spans.iter().map(|s| Match::new(0, s.0..s.1, 0, 0, 0)));
            selector.select_in_one_pass(order, &mut matches, Place { record: 0, offset });
            let starts = matches.iter().map(|found| found.start).collect();
            results.push((starts, selector.next_possible_start(offset)));
        }
        results
    }

    #[test]
    fn only_the_earliest_mode_waits_for_a_later_block() {
        let blocks = [(&[(0, 6)][..], 2), (&[(3, 5), (6, 7)], 8)];
        assert_eq!(run(ModeOrder::LeftmostLongest, &blocks), [(vec![0], 6), (vec![6], 8)]);
        assert_eq!(run(ModeOrder::Earliest, &blocks), [(vec![], 0), (vec![3, 6], 8)]);
    }
}
