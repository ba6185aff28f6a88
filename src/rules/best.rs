//! The best order of matches, and the mode that chooses by it.
//!
//! A match is chosen unless a better one that overlaps it is. That one may start later, and depend
//! on a later one in turn, so matches wait here until nothing that is still to come can bear on them.

use crate::error::OutOfMemory;
use crate::memory::{self, bytes_of};
use crate::pattern::Needles;
use crate::report::{Match, Place};

/// A match's place in the best order, where the least comes first. That is the highest score,
/// which is the pattern's length less the distance; then the least distance, the first start, the
/// longest span, and the first pattern and strand.
#[inline]
pub fn best_order(needles: &Needles, m: &Match) -> (u128, u64) {
    let score = (needles.length(m.pattern) - usize::from(m.distance)) as u32;
    // Packed, since sorting compares them often. A match is shorter than 2^32 bytes.
    let (quality, len) =
        (u64::from(!score) << 16 | u64::from(m.distance), (m.end - m.start) as u32);
    let needle = m.pattern << 1 | u32::from(m.strand);
    (u128::from(quality) << 64 | u128::from(m.start), u64::from(!len) << 32 | u64::from(needle))
}

/// A match's place in the best order, and its index in its cluster.
type Ranked = (u128, u64, usize);

#[derive(Clone, Copy, Default, PartialEq)]
enum Fate {
    #[default]
    Open,
    Chosen,
    Dropped,
}

#[derive(Default)]
pub struct BestChooser {
    /// In order of start.
    waiting: Vec<Match>,
    /// How many were left at the last choice, and how far the text had then been searched.
    last_choice: (usize, Place),
    furthest_end: Place,
    fates: Vec<Fate>,
    order: Vec<Ranked>,
}

impl BestChooser {
    pub fn restart(&mut self) {
        self.waiting.clear();
        (self.last_choice, self.furthest_end) = Default::default();
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.waiting) + bytes_of(&self.fates) + bytes_of(&self.order)
    }

    /// Takes in `matches` and leaves there those now chosen, given that all that start before
    /// `reached` have been seen. It changes nothing if it fails.
    pub fn apply(
        &mut self,
        needles: &Needles,
        lookahead: usize,
        matches: &mut Vec<Match>,
        reached: Place,
    ) -> Result<(), OutOfMemory> {
        let count = self.waiting.len() + matches.len();
        memory::reserve(&mut self.waiting, matches.len())?;
        memory::reserve(matches, self.waiting.len())?;
        memory::resize(&mut self.fates, count)?;
        memory::resize(&mut self.order, count)?;
        self.furthest_end = matches.iter().map(Match::end_place).fold(self.furthest_end, Ord::max);
        self.waiting.append(matches);

        // Looking at the same matches after every short block would take quadratic time.
        let (left, then) = self.last_choice;
        let is_near =
            reached.record == then.record && reached.offset - then.offset < lookahead as u64;
        if self.furthest_end > reached && count < 2 * left && is_near {
            return Ok(());
        }
        let mut first = 0;
        while first < count {
            let cluster = first..first + cluster_len(&self.waiting[first..]);
            let (fates, order) =
                (&mut self.fates[cluster.clone()], &mut self.order[cluster.clone()]);
            decide(needles, &self.waiting[cluster.clone()], reached, fates, order);
            first = cluster.end;
        }
        let (mut fates, mut is_in_turn) = (self.fates.iter(), true);
        self.waiting.retain(|&found| {
            let fate = fates.next().copied().unwrap_or_default();
            is_in_turn &= fate != Fate::Open;
            if is_in_turn && fate == Fate::Chosen {
                matches.push(found);
            }
            !is_in_turn && fate != Fate::Dropped
        });
        self.last_choice = (self.waiting.len(), reached);
        Ok(())
    }
}

/// The number of first matches that are joined by overlaps.
fn cluster_len(matches: &[Match]) -> usize {
    let mut end = matches[0].end_place();
    let is_joined = |next: &&Match| {
        let is_joined = next.start_place() < end;
        end = end.max(next.end_place());
        is_joined
    };
    matches.iter().take_while(is_joined).count()
}

/// Goes through a cluster in the best order.
fn decide(
    needles: &Needles,
    cluster: &[Match],
    reached: Place,
    fates: &mut [Fate],
    order: &mut [Ranked],
) {
    fates.fill(Fate::Open);
    if let [only] = cluster {
        fates[0] = if only.end_place() > reached { Fate::Open } else { Fate::Chosen };
        return;
    }
    for (index, (slot, found)) in order.iter_mut().zip(cluster).enumerate() {
        let (first, then) = best_order(needles, found);
        *slot = (first, then, index);
    }
    order.sort_unstable();
    let longest = cluster.iter().map(|found| found.end - found.start).max().unwrap_or(0);
    // What lies from here on may yet go to a match that is to come, or to a better open one.
    let mut in_doubt = reached;
    for &(_, _, index) in &*order {
        let found = cluster[index];
        if fates[index] == Fate::Dropped {
            continue;
        }
        if found.end_place() > in_doubt {
            in_doubt = in_doubt.min(found.start_place());
            continue;
        }
        fates[index] = Fate::Chosen;
        let later = cluster[index + 1..].iter().take_while(|other| other.start < found.end).count();
        fates[index + 1..][..later].fill(Fate::Dropped);
        // Whatever reaches this match from before a chosen one has been dropped by that.
        for (other, fate) in cluster[..index].iter().zip(&mut *fates).rev() {
            if *fate == Fate::Chosen || other.start + longest <= found.start {
                break;
            }
            if other.end > found.start {
                *fate = Fate::Dropped;
            }
        }
    }
}
