//! Searches the *windows* of a block: the stretches of text in which a needle with insertions and
//! deletions may lie. A filter adds one around each candidate. For one or two needles, the
//! bit-parallel engine covers the whole block with them.
//!
//! Most windows hold no match, so the search has two stages:
//!
//! 1. Windows are *screened* 16 at a time, one per vector lane, by Myers' algorithm (see
//!    `distance::myers`). This says only whether a window may hold a match.
//! 2. The windows that pass are merged where they overlap, and searched one by one. So no symbol is
//!    read twice for a needle, and each end is reported once, with its smallest distance.

use std::ops::Range;

use fearless_simd::{dispatch, prelude::*, u64x8};

use super::{BlockContext, bit_parallel};
use crate::distance::myers;
use crate::memory;
use crate::pattern::{NeedleId, Needles};
use crate::rules::{Hits, Reach, Stop};

/// The number of windows that are screened together.
const LANES: usize = 16;
/// The number of symbols per lane whose masks are looked up before the vector loop uses them.
const STEPS: usize = 32;
/// The longest window that is screened. A longer one would keep the other lanes waiting.
const LONGEST_IN_A_LANE: usize = 512;

/// Whether a needle's windows can be screened: it allows edits, and has one bit of a 64-bit lane
/// for each position.
pub fn fits_a_lane(needles: &Needles, id: NeedleId) -> bool {
    needles.metric(id).has_indels() && needles.codes(id).len() <= 64
}

/// The range `from..to` of the block's text, in which `needle` may lie.
#[derive(Clone, Copy, Debug)]
pub struct Window {
    needle: NeedleId,
    from: u32,
    to: u32,
}

impl Window {
    fn range(&self) -> Range<usize> {
        self.from as usize..self.to as usize
    }

    /// Extends this window over `other` if they overlap and have the same needle, and returns
    /// whether it did.
    fn absorb(&mut self, other: &Self) -> bool {
        let overlaps =
            (self.needle == other.needle) & (self.from <= other.to) & (other.from <= self.to);
        if overlaps {
            (self.from, self.to) = (self.from.min(other.from), self.to.max(other.to));
        }
        overlaps
    }
}

/// The windows of one block that are still to be searched.
#[derive(Debug)]
pub struct Windows<'a> {
    context: BlockContext<'a>,
    list: &'a mut Vec<Window>,
    /// The number of windows at the front of `list` that have passed screening. At most `LANES`
    /// unscreened ones follow.
    screened: usize,
    /// When the list grows beyond this length, its overlapping windows are merged. If more than
    /// half this number remain, the search stops with `Stop::NeedsSmallerBlock`, and is repeated
    /// with a smaller block.
    capacity: usize,
}

impl<'a> Windows<'a> {
    pub(super) fn new(
        context: BlockContext<'a>,
        list: &'a mut Vec<Window>,
        capacity: usize,
    ) -> Self {
        list.clear();
        Self { context, list, screened: 0, capacity }
    }

    /// Adds the window for the candidates from `start` to `start + spread`. Returns its length, or
    /// 0 if it is too short for a match or was merged into the previous window.
    #[inline]
    pub fn add_around(
        &mut self,
        needle: NeedleId,
        start: isize,
        spread: usize,
    ) -> Result<usize, Stop> {
        let reach = Reach::of(self.context.needles, needle);
        let Range { start: from, end: to } =
            reach.symbols_around(self.context.block, start, spread);
        let window = Window { needle, from: from as u32, to: to as u32 };
        if to - from < reach.shortest() as isize
            || self.list.last_mut().is_some_and(|last| last.absorb(&window))
        {
            return Ok(0);
        }
        self.push(window).map(|()| window.range().len())
    }

    /// Covers the whole block with windows that overlap by the length of the longest match.
    pub fn add_everywhere(&mut self, needle: NeedleId) -> Result<(), Stop> {
        let reach = Reach::of(self.context.needles, needle);
        debug_assert!(fits_a_lane(self.context.needles, needle));
        let symbols = reach.symbols_in(self.context.block);
        symbols.clone().step_by(LONGEST_IN_A_LANE - reach.longest()).try_for_each(|from| {
            let to = symbols.end.min(from + LONGEST_IN_A_LANE);
            self.push(Window { needle, from: from as u32, to: to as u32 })
        })
    }

    #[inline]
    fn push(&mut self, window: Window) -> Result<(), Stop> {
        if self.list.len() == self.screened + LANES {
            self.screen();
            if self.list.len() > self.capacity {
                self.merge();
                if self.list.len() > self.capacity / 2 {
                    return Err(Stop::NeedsSmallerBlock);
                }
            }
        }
        Ok(memory::push(self.list, window)?)
    }

    /// Drops the unscreened windows that hold no match. If they are too few to be worth a vector,
    /// all pass.
    fn screen(&mut self) {
        let (first, fresh) = (self.screened, &self.list[self.screened..]);
        if fresh.len() >= LANES / 4 {
            let passing = match self.context.needles.metric(fresh[0].needle).has_swaps() {
                true => dispatch!(self.context.level, simd => self.may_match(simd, fresh, true)),
                false => dispatch!(self.context.level, simd => self.may_match(simd, fresh, false)),
            };
            for lane in 0..fresh.len() {
                self.list[self.screened] = self.list[first + lane];
                self.screened += (passing >> lane) & 1;
            }
            self.list.truncate(self.screened);
        }
        self.screened = self.list.len();
    }

    /// Returns a bit for each of `windows` that may hold a match.
    ///
    /// All lanes take as many steps as the longest window has symbols. After the end of a shorter
    /// window, its lane reads stale masks, which can only let that window pass needlessly.
    #[inline(always)]
    fn may_match<S: Simd>(&self, simd: S, windows: &[Window], has_swaps: bool) -> usize {
        debug_assert!(windows.len() <= LANES);
        let BlockContext { needles, masks, block, .. } = self.context;
        let letter_of = &needles.alphabet.letter_of;
        let (mut last_bits, mut spare_errors) = ([0; LANES], [0; LANES]);
        let mut lanes = [None; LANES];
        let (mut passing, mut steps) = (0, 0);
        for (lane, window) in windows.iter().enumerate() {
            let len = needles.codes(window.needle).len();
            if len <= 64 && window.range().len() <= LONGEST_IN_A_LANE {
                (last_bits[lane], spare_errors[lane]) =
                    (len as u64 - 1, (len - needles.errors(window.needle)) as u64);
                lanes[lane] = Some((masks.by_letter(window.needle), &block.text[window.range()]));
                steps = steps.max(window.range().len());
            } else {
                passing |= 1 << lane;
            }
        }
        let halves = |values: &[u64; LANES]| {
            [u64x8::from_slice(simd, &values[..8]), u64x8::from_slice(simd, &values[8..])]
        };
        let (last_bits, zero) = (halves(&last_bits), u64x8::splat(simd, 0));
        // Each lane's distance minus its error allowance minus one, which is negative at a match.
        let mut excess = halves(&spare_errors).map(|spare| spare - 1);
        let (mut rising, mut falling, mut matched) = ([!zero; 2], [zero; 2], [zero; 2]);
        let (mut costly, mut last_equals) = ([zero; 2], [zero; 2]);
        let swaps = if has_swaps { !zero } else { zero };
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
                    let halfway = costly[half] & equal;
                    let last_equal = std::mem::replace(&mut last_equals[half], equal);
                    let equal = equal | (halfway + halfway) & last_equal & swaps;
                    let (grown, shrunk);
                    (grown, shrunk, costly[half]) =
                        myers::horizontal_changes(equal, rising[half], falling[half], |a, b| a + b);
                    excess[half] +=
                        ((grown >> last_bits[half]) & 1) - ((shrunk >> last_bits[half]) & 1);
                    matched[half] |= excess[half];
                    (rising[half], falling[half]) = myers::vertical_changes(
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

    /// Sorts the windows by needle and position, and joins those that overlap.
    fn merge(&mut self) {
        self.list.sort_unstable_by_key(|window| {
            (u64::from(window.needle) << 32) | u64::from(window.from)
        });
        self.list.dedup_by(|next, kept| kept.absorb(next));
        self.screened = self.list.len();
    }

    /// Searches all windows, and adds the ends of their matches to `hits`.
    #[inline]
    pub fn search_all(self, hits: &mut Hits) -> Result<(), Stop> {
        if self.list.is_empty() { Ok(()) } else { self.screen_and_search(hits) }
    }

    fn screen_and_search(mut self, hits: &mut Hits) -> Result<(), Stop> {
        self.screen();
        self.merge();
        self.list.iter().try_for_each(|window| {
            let (context, id) = (self.context, window.needle);
            bit_parallel::search_range(context, id, window.range(), |end, distance| {
                let hit = bit_parallel::hit_at(context, id, end, distance);
                hit.map_or(Ok(()), |hit| hits.ends.push(hit))
            })
        })
    }
}
