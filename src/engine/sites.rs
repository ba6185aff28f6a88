//! Stretches of text to search with edit distance.
//!
//! Most hold no match, so many at a time first go through Myers' method in vector lanes, which only
//! says yes or no. Those that pass are merged and searched one by one, so that no symbol is read
//! twice for a needle and each end gets its least distance.

use std::ops::Range;

use fearless_simd::{dispatch, prelude::*, u64x8};

use super::bit_parallel::{self, Masks};
use super::{Block, Found, Job, Stop, vector};
use crate::memory;
use crate::pattern::{NeedleId, Needles};

const LANES: usize = 16;
/// The symbols of each lane whose masks are looked up before they are used.
const STEPS: usize = 32;
/// A longer site would keep the other lanes waiting.
const LONGEST_IN_A_LANE: usize = 512;
/// Nanoseconds for a symbol in a lane.
const LANE_COST: f64 = 1.1;

/// The expected nanoseconds a symbol to search for a needle where it does not match.
pub fn cost(needles: &Needles, id: NeedleId) -> f64 {
    if fits_a_lane(needles, id) { LANE_COST } else { bit_parallel::cost(needles, id) }
}

pub fn fits_a_lane(needles: &Needles, id: NeedleId) -> bool {
    needles.slack(id) > 0 && needles.codes(id).len() <= 64
}

#[derive(Clone, Copy)]
pub struct Site {
    needle: NeedleId,
    from: u32,
    to: u32,
}

impl Site {
    fn range(&self) -> Range<usize> {
        self.from as usize..self.to as usize
    }

    /// Takes in `other` where the two overlap.
    fn absorb(&mut self, other: &Self) -> bool {
        let overlaps =
            (self.needle == other.needle) & (self.from <= other.to) & (other.from <= self.to);
        if overlaps {
            (self.from, self.to) = (self.from.min(other.from), self.to.max(other.to));
        }
        overlaps
    }
}

pub struct Sites<'a> {
    needles: &'a Needles,
    masks: &'a Masks,
    block: &'a Block<'a>,
    list: &'a mut Vec<Site>,
    /// The sites of `list` that have passed.
    sifted: usize,
    room: usize,
}

impl<'a> Sites<'a> {
    pub fn new(
        Job { needles, masks, block }: Job<'a>,
        list: &'a mut Vec<Site>,
        room: usize,
    ) -> Self {
        list.clear();
        Self { needles, masks, block, list, sifted: 0, room }
    }

    /// Adds what a match can cover that starts at `start`, but for insertions and deletions.
    /// Returns the symbols of a new site.
    #[inline]
    pub fn add_around(&mut self, needle: NeedleId, start: isize) -> Result<usize, Stop> {
        let (len, slack) = (self.needles.codes(needle).len(), self.needles.errors(needle));
        let reach = self.block.reach(len, slack);
        let from = (start - slack as isize).max(reach.start as isize);
        let to = (start + (len + slack) as isize).min(reach.end as isize);
        let site = Site { needle, from: from as u32, to: to as u32 };
        if to - from < (len - slack) as isize
            || self.list.last_mut().is_some_and(|last| last.absorb(&site))
        {
            return Ok(0);
        }
        self.push(site).map(|()| site.range().len())
    }

    /// Adds the whole block, in parts that overlap by the longest match.
    pub fn add_everywhere(&mut self, needle: NeedleId) -> Result<(), Stop> {
        let (len, slack) = (self.needles.codes(needle).len(), self.needles.errors(needle));
        let reach = self.block.reach(len, slack);
        reach.clone().step_by(LONGEST_IN_A_LANE - len - slack).try_for_each(|from| {
            self.push(Site {
                needle,
                from: from as u32,
                to: reach.end.min(from + LONGEST_IN_A_LANE) as u32,
            })
        })
    }

    #[inline]
    fn push(&mut self, site: Site) -> Result<(), Stop> {
        if self.list.len() == self.sifted + LANES {
            self.sift();
            if self.list.len() > self.room {
                self.merge();
                if self.list.len() > self.room / 2 {
                    return Err(Stop::Crowded);
                }
            }
        }
        Ok(memory::push(self.list, site)?)
    }

    fn sift(&mut self) {
        let (first, fresh) = (self.sifted, &self.list[self.sifted..]);
        if fresh.len() >= LANES / 4 {
            let level = vector::level(self.needles.options.simd);
            let passing = dispatch!(level, simd => self.may_match(simd, fresh));
            for lane in 0..fresh.len() {
                self.list[self.sifted] = self.list[first + lane];
                self.sifted += (passing >> lane) & 1;
            }
            self.list.truncate(self.sifted);
        }
        self.sifted = self.list.len();
    }

    /// A bit for each site that may hold a match. A lane reads on past a shorter site's end, in
    /// whatever masks lie there: that can only let more pass.
    #[inline(always)]
    fn may_match<S: Simd>(&self, simd: S, sites: &[Site]) -> usize {
        let (needles, letter_of) = (self.needles, &self.needles.alphabet.letter_of);
        let (mut last_bits, mut spare_errors) = ([0; LANES], [0; LANES]);
        let mut lanes = [None; LANES];
        let (mut passing, mut steps) = (0, 0);
        for (lane, site) in sites.iter().enumerate() {
            let len = needles.codes(site.needle).len();
            if len <= 64 && site.range().len() <= LONGEST_IN_A_LANE {
                (last_bits[lane], spare_errors[lane]) =
                    (len as u64 - 1, (len - needles.errors(site.needle)) as u64);
                lanes[lane] =
                    Some((self.masks.by_letter(site.needle), &self.block.text[site.range()]));
                steps = steps.max(site.range().len());
            } else {
                passing |= 1 << lane;
            }
        }
        let halves = |values: &[u64; LANES]| {
            [u64x8::from_slice(simd, &values[..8]), u64x8::from_slice(simd, &values[8..])]
        };
        let (last_bits, zero) = (halves(&last_bits), u64x8::splat(simd, 0));
        // How far the distance is above the errors allowed, less one: negative at a match.
        let mut excess = halves(&spare_errors).map(|spare| spare - 1);
        let (mut rising, mut falling, mut matched) = ([!zero; 2], [zero; 2], [zero; 2]);
        let mut equals = [[0; LANES]; STEPS];
        for first in (0..steps).step_by(STEPS) {
            for (lane, contents) in lanes.iter().enumerate() {
                if let Some((masks, text)) = contents {
                    let masks = &masks[..256];
                    for (equal, &byte) in
                        equals.iter_mut().zip(text.get(first..).unwrap_or_default())
                    {
                        equal[lane] = masks[usize::from(letter_of[usize::from(byte)])];
                    }
                }
            }
            for equal in equals.iter().take(steps - first) {
                for half in 0..2 {
                    let equal = u64x8::from_slice(simd, &equal[8 * half..][..8]);
                    let (grown, shrunk) = bit_parallel::horizontal_changes(
                        equal,
                        rising[half],
                        falling[half],
                        |a, b| a + b,
                    );
                    excess[half] +=
                        ((grown >> last_bits[half]) & 1) - ((shrunk >> last_bits[half]) & 1);
                    matched[half] |= excess[half];
                    (rising[half], falling[half]) = bit_parallel::vertical_changes(
                        equal | falling[half],
                        grown + grown,
                        shrunk + shrunk,
                    );
                }
            }
        }
        for (half, matched) in matched.into_iter().enumerate() {
            passing |= ((matched >> 63).simd_eq(1).to_bitmask() as usize) << (8 * half);
        }
        passing
    }

    fn merge(&mut self) {
        self.list
            .sort_unstable_by_key(|site| (u64::from(site.needle) << 32) | u64::from(site.from));
        self.list.dedup_by(|next, kept| kept.absorb(next));
        self.sifted = self.list.len();
    }

    /// Adds the ends that the sites hold to `found`.
    pub fn search(mut self, found: &mut Found) -> Result<(), Stop> {
        self.sift();
        self.merge();
        self.list.iter().try_for_each(|site| {
            self.masks.search(self.needles, site.needle, self.block, site.range(), found)
        })
    }
}
