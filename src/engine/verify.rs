//! Checks the places that a filter proposes, and counts the work.

use super::bit_parallel::{self, Masks};
use super::vector::{self, COMPARED};
use super::{Block, Found, Hit, Stop};
use crate::memory;
use crate::pattern::{NeedleId, Needles};

/// Nanoseconds to take up a proposal, most of them for a mispredicted branch.
const PROPOSAL_COST: usize = 15;

/// The expected nanoseconds to refute one proposal of a needle.
pub fn cost(needles: &Needles, id: NeedleId) -> f64 {
    let (len, errors) = (needles.codes(id).len(), needles.errors(id));
    match needles.slack(id) {
        0 => (PROPOSAL_COST + 5 + 4 * errors) as f64,
        slack => {
            (2 * PROPOSAL_COST) as f64 + (len + 2 * slack) as f64 * bit_parallel::cost(needles, id)
        }
    }
}

/// The mismatches between a needle and the start of `text`, if they are at most `limit`.
#[inline(always)]
pub fn mismatches(needles: &Needles, id: NeedleId, text: &[u8], limit: u32) -> Option<u32> {
    let (alphabet, codes, len) =
        (&needles.alphabet, needles.codes_onward(id), needles.codes(id).len());
    let (mut count, mut at) = (0, 0);
    while at < len {
        let within = u32::MAX >> COMPARED.saturating_sub(len - at);
        // Only unequal bytes need a look at their class.
        let mut unequal = (vector::unequal(&codes[at..], &text[at..]) | alphabet.distrust) & within;
        while unequal != 0 {
            let index = at + unequal.trailing_zeros() as usize;
            count += u32::from(!alphabet.accepts(codes[index], text[index]));
            if count > limit {
                return None;
            }
            unequal &= unequal - 1;
        }
        at += COMPARED;
    }
    Some(count)
}

/// A stretch of text to search for a needle with edit distance.
#[derive(Clone, Copy)]
pub struct Site {
    needle: NeedleId,
    from: u32,
    to: u32,
}

impl Site {
    /// Takes in `other` where the two overlap.
    fn absorb(&mut self, other: &Self) -> bool {
        let overlaps =
            self.needle == other.needle && self.from <= other.to && other.from <= self.to;
        if overlaps {
            (self.from, self.to) = (self.from.min(other.from), self.to.max(other.to));
        }
        overlaps
    }
}

pub struct Verifier<'a> {
    needles: &'a Needles,
    masks: &'a Masks,
    block: &'a Block<'a>,
    found: &'a mut Found,
    sites: &'a mut Vec<Site>,
    /// The nanoseconds of work, by estimate, until the filter counts as defeated.
    pub budget: i64,
}

impl<'a> Verifier<'a> {
    pub fn new(
        needles: &'a Needles,
        masks: &'a Masks,
        block: &'a Block<'a>,
        found: &'a mut Found,
        sites: &'a mut Vec<Site>,
        budget: i64,
    ) -> Self {
        sites.clear();
        Self { needles, masks, block, found, sites, budget }
    }

    #[inline]
    pub fn charge(&mut self, nanoseconds: usize) -> Result<(), Stop> {
        self.budget -= nanoseconds as i64;
        if self.budget < 0 { Err(Stop::Defeated) } else { Ok(()) }
    }

    /// Starts to fetch needles that are about to be proposed.
    #[inline]
    pub fn expect(&self, ids: impl Iterator<Item = NeedleId>) {
        for id in ids {
            vector::prefetch(self.needles.codes_onward(id), 0);
            vector::prefetch(self.needles.codes_onward(id), COMPARED - 1);
            std::hint::black_box(self.needles.errors(id));
        }
    }

    /// A piece of the needle was seen where the needle would start at `start`, but for insertions
    /// and deletions. That may lie outside the block.
    #[inline(always)]
    pub fn propose(&mut self, id: NeedleId, start: isize) -> Result<(), Stop> {
        let codes = self.needles.codes(id);
        self.charge(PROPOSAL_COST)?;
        let slack = self.needles.slack(id);
        if slack > 0 {
            return self.note_site(id, start, codes.len(), slack);
        }
        let start = start as usize;
        if self.block.starts.contains(&start) && start + codes.len() <= self.block.text.len() {
            self.charge(codes.len() / 16)?;
            let errors = self.needles.errors(id) as u32;
            if let Some(distance) = mismatches(self.needles, id, &self.block.text[start..], errors)
            {
                self.found.spans.push(Hit::span(id, start, codes.len(), distance))?;
            }
        }
        Ok(())
    }

    /// Sites wait to be merged, so that no symbol is read twice for a needle and each end gets
    /// its least distance.
    fn note_site(
        &mut self,
        needle: NeedleId,
        start: isize,
        len: usize,
        slack: usize,
    ) -> Result<(), Stop> {
        let reach = self.block.reach(len, slack);
        let from = (start - slack as isize).max(reach.start as isize);
        let to = (start + (len + slack) as isize).min(reach.end as isize);
        if to - from < (len - slack) as isize {
            return Ok(());
        }
        let site = Site { needle, from: from as u32, to: to as u32 };
        if self.sites.last_mut().is_some_and(|last| last.absorb(&site)) {
            return Ok(());
        }
        let room = self.found.ends.room;
        if self.sites.len() > room {
            self.merge_sites();
            if self.sites.len() > room / 2 {
                return Err(Stop::Crowded);
            }
        }
        Ok(memory::push(self.sites, site)?)
    }

    fn merge_sites(&mut self) {
        self.sites.sort_unstable_by_key(|site| u64::from(site.needle) << 32 | u64::from(site.from));
        self.sites.dedup_by(|next, kept| kept.absorb(next));
    }

    pub fn finish(mut self) -> Result<(), Stop> {
        self.merge_sites();
        self.sites.iter().try_for_each(|site| {
            let stretch = site.from as usize..site.to as usize;
            self.masks.search(self.needles, site.needle, self.block, stretch, self.found)
        })
    }
}
