//! Checks the places that a filter proposes, and counts the work.

use super::sites::{self, Sites};
use super::vector::{self, COMPARED};
use super::{Block, Found, Hit, Job, Stop};
use crate::pattern::{NeedleId, Needles};

/// Nanoseconds to take up a proposal, most of them for a mispredicted branch.
const PROPOSAL_COST: usize = 15;

/// The expected nanoseconds to refute one proposal of a needle.
pub fn cost(needles: &Needles, id: NeedleId) -> f64 {
    let (len, errors) = (needles.codes(id).len(), needles.errors(id));
    match needles.slack(id) {
        0 => (PROPOSAL_COST + 5 + 4 * errors) as f64,
        slack => (PROPOSAL_COST + 10) as f64 + (len + 2 * slack) as f64 * sites::cost(needles, id),
    }
}

/// The mismatches between a needle and the start of `text`, if they are at most `limit`.
/// It adds its nanoseconds to `work`.
#[inline(always)]
pub fn mismatches(
    needles: &Needles,
    id: NeedleId,
    text: &[u8],
    limit: u32,
    work: &mut usize,
) -> Option<u32> {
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
            *work += 1;
            if count > limit {
                return None;
            }
            unequal &= unequal - 1;
        }
        (at, *work) = (at + COMPARED, *work + COMPARED / 16);
    }
    Some(count)
}

pub struct Verifier<'a> {
    needles: &'a Needles,
    block: &'a Block<'a>,
    found: &'a mut Found,
    sites: Sites<'a>,
    /// The nanoseconds of work, by estimate, until the filter counts as defeated.
    pub budget: i64,
}

impl<'a> Verifier<'a> {
    pub fn new(
        Job { needles, block, .. }: Job<'a>,
        found: &'a mut Found,
        sites: Sites<'a>,
        budget: i64,
    ) -> Self {
        Self { needles, block, found, sites, budget }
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
        if self.needles.slack(id) > 0 {
            let symbols = self.sites.add_around(id, start)?;
            // Longer needles' sites are merged before any work, which bounds it by the block.
            return self.charge(if codes.len() <= 64 { symbols } else { 0 });
        }
        let start = start as usize;
        if self.block.starts.contains(&start) && start + codes.len() <= self.block.text.len() {
            let (errors, mut work) = (self.needles.errors(id) as u32, 0);
            let distance =
                mismatches(self.needles, id, &self.block.text[start..], errors, &mut work);
            self.charge(work)?;
            if let Some(distance) = distance {
                self.found.spans.push(Hit::span(id, start, codes.len(), distance))?;
            }
        }
        Ok(())
    }

    pub fn finish(self) -> Result<(), Stop> {
        self.sites.search(self.found)
    }
}
