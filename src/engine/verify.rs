//! Verifies the candidates of a filter, and counts the work against the filter's work limit.
//!
//! A *candidate* is a needle with a position at which it may start. Under Hamming distance it is
//! compared with the text at once. With insertions and deletions, the text around it is collected
//! as a window (see `windows`) and searched when the filter has finished the block.
//!
//! Cheap tests come first, since each saves a large factor on some ordinary input. A needle with
//! errors gets the first. With insertions and deletions it also gets the second, in a block of
//! records, and the third, if it is long and allows few errors.
//!
//! | test | the input that needs it |
//! | --- | --- |
//! | Has this candidate just been verified? | A match with few errors contains all its pieces. |
//! | Does it fit its record and its anchor? | Probes overlap short reads; barcodes are anchored. |
//! | Can a long needle be aligned there? | Alleles of a gene agree in most of their pieces. |

use std::ops::Range;

use super::BlockContext;
use super::windows::Windows;
use crate::distance::mismatches;
use crate::pattern::{NeedleId, Needles};
use crate::rules::{AnchorBounds, Block, Hit, HitList, Hits, Stop};
use crate::vector::{self, COMPARED};

/// The nanoseconds that each candidate costs before any comparison, mostly for a mispredicted
/// branch.
pub const PROPOSAL_COST: usize = 15;
/// The nanoseconds for a candidate that is dropped without reading the text.
const DISMISSAL_COST: usize = 5;
/// The number of slots in the table of recent candidates.
const RECENT_SLOTS: usize = 32;
/// The most errors for which a long needle's candidate is tested by `may_align`, whose work grows
/// with their square.
const MAX_ALIGNED_ERRORS: usize = 7;

/// Receives the candidates of one filter in one block.
#[derive(Debug)]
pub struct Verifier<'a> {
    needles: &'a Needles,
    block: &'a Block<'a>,
    hits: &'a mut Hits,
    windows: Windows<'a>,
    /// The latest candidate for each needle number modulo `RECENT_SLOTS`: that number in the high
    /// half, and the start in the low half.
    recent: [u64; RECENT_SLOTS],
    /// The number, within the block, of the record in which the previous candidate lay.
    record_number: usize,
    /// The estimated nanoseconds of work that remain before the filter is defeated.
    pub work_left: i64,
}

impl<'a> Verifier<'a> {
    pub(super) fn new(
        BlockContext { needles, block, .. }: BlockContext<'a>,
        hits: &'a mut Hits,
        windows: Windows<'a>,
        work_left: i64,
    ) -> Self {
        let recent = [u64::MAX; RECENT_SLOTS];
        Self { needles, block, hits, windows, recent, record_number: 0, work_left }
    }

    /// Counts work against the limit, and returns `Stop::Defeated` once that is exceeded.
    #[inline]
    pub fn charge(&mut self, nanoseconds: usize) -> Result<(), Stop> {
        self.work_left -= nanoseconds as i64;
        if self.work_left < 0 { Err(Stop::Defeated) } else { Ok(()) }
    }

    /// The block's hits, for a filter that verifies its own candidates.
    #[inline]
    pub fn hits(&mut self) -> &mut Hits {
        self.hits
    }

    /// Starts to load the needles `ids` into the cache, ahead of their verification.
    #[inline]
    pub fn prefetch(&self, ids: impl Iterator<Item = NeedleId>) {
        for id in ids {
            vector::prefetch(self.needles.codes_onward(id), 0);
            vector::prefetch(self.needles.codes_onward(id), COMPARED - 1);
            // Reading the allowance brings it into the cache.
            std::hint::black_box(self.needles.errors(id));
        }
    }

    /// Verifies a candidate. `start` is where the needle starts if the match has no insertions or
    /// deletions, and may lie outside the block.
    #[inline(always)]
    pub fn propose(&mut self, id: NeedleId, start: isize) -> Result<(), Stop> {
        let (codes, errors) = (self.needles.codes(id), self.needles.errors(id));
        if errors > 0 {
            let candidate = u64::from(id) << 32 | u64::from(start as u32);
            let slot = &mut self.recent[id as usize % RECENT_SLOTS];
            if std::mem::replace(slot, candidate) == candidate {
                return self.charge(DISMISSAL_COST);
            }
            if self.needles.options.metric.has_indels() {
                return self.propose_with_edits(id, start, codes.len(), errors);
            }
        }
        self.charge(PROPOSAL_COST)?;
        let start = start as usize;
        if self.block.starts.contains(&start) && start + codes.len() <= self.block.text.len() {
            let (errors, mut work) = (errors as u32, 0);
            let distance =
                mismatches(self.needles, id, &self.block.text[start..], errors, &mut work);
            self.charge(work)?;
            if let Some(distance) = distance {
                self.hits.spans.push(Hit::span(id, start, codes.len(), distance))?;
            }
        }
        Ok(())
    }

    /// The part of `propose` for a needle of `len` symbols that allows insertions and deletions.
    #[inline(always)]
    fn propose_with_edits(
        &mut self,
        id: NeedleId,
        start: isize,
        len: usize,
        errors: usize,
    ) -> Result<(), Stop> {
        if !self.block.borders.is_empty() && !self.fits_a_record(id, start, len, errors) {
            return self.charge(DISMISSAL_COST);
        }
        if len <= 64 {
            // Screening costs about a nanosecond for each symbol.
            let symbols = self.windows.add_around(id, start, 0)?;
            return self.charge(PROPOSAL_COST + symbols);
        }
        // The windows of longer needles are not screened, only merged and then searched. That work
        // is at most the linear engine's, so it is not charged.
        let mut work = PROPOSAL_COST;
        if errors > MAX_ALIGNED_ERRORS
            || may_align(self.needles, id, self.block.text, start, &mut work)
        {
            self.windows.add_around(id, start, 0)?;
        }
        self.charge(work)
    }

    /// Whether a match at this candidate can lie within one record, where its anchor allows. Each
    /// edge of the match is at most `errors` symbols from where the candidate puts it.
    #[inline]
    fn fits_a_record(&mut self, id: NeedleId, start: isize, len: usize, errors: usize) -> bool {
        if len <= 2 * errors {
            return true;
        }
        // Every such match covers the symbols `from..to`.
        let Ok(from) = usize::try_from(start + errors as isize) else { return false };
        let to = from + len - 2 * errors;
        self.record_number = self.block.record_number(from, self.record_number);
        let record = self.block.record_range(self.record_number);
        to <= record.end && self.fits_anchor(id, &record, from..to, 2 * errors)
    }

    /// Whether a needle's anchor allows a match that extends `covered` by up to `spare` symbols at
    /// either end.
    #[inline]
    fn fits_anchor(
        &self,
        id: NeedleId,
        record: &Range<usize>,
        covered: Range<usize>,
        spare: usize,
    ) -> bool {
        if !self.needles.has_anchors {
            return true;
        }
        debug_assert!(self.needles.varying(id).is_none());
        let bounds = AnchorBounds::of(self.needles, self.block, record);
        let anchor = self.needles.anchor(id);
        covered.start.saturating_sub(spare) <= bounds.last_start(anchor)
            && covered.end + spare >= bounds.first_end(anchor)
    }

    /// Verifies a run of candidates, from `start` to `start + spread`. The needle must allow
    /// insertions and deletions.
    pub fn propose_run(&mut self, id: NeedleId, start: isize, spread: usize) -> Result<(), Stop> {
        debug_assert!(self.needles.metric(id).has_indels());
        let symbols = self.windows.add_around(id, start, spread)?;
        self.charge(PROPOSAL_COST + symbols)
    }

    /// Adds a span whose distance the filter has already computed, if it starts in the block.
    #[inline(always)]
    pub fn accept(
        &mut self,
        id: NeedleId,
        start: usize,
        len: usize,
        distance: u32,
    ) -> Result<(), Stop> {
        match self.block.starts.contains(&start) {
            true => self.hits.spans.push(Hit::span(id, start, len, distance)),
            false => Ok(()),
        }
    }

    /// The block's spans, for a filter whose results need no verification.
    pub fn spans(&mut self) -> &mut HitList {
        &mut self.hits.spans
    }

    /// Searches the collected windows. It must be called after the block's last candidate.
    pub fn finish(self) -> Result<(), Stop> {
        self.windows.search_all(self.hits)
    }
}

/// Returns false if a needle with edits certainly has no match at the candidate `start`. The
/// estimated nanoseconds are added to `work`.
///
/// This is the diagonal method of `distance::wavefront`, with a free start. Such a match stays on
/// the diagonals within the needle's errors of the candidate's. For each number of errors in turn,
/// each of those diagonals keeps the furthest position of the needle that it can reach.
#[inline(never)]
fn may_align(needles: &Needles, id: NeedleId, text: &[u8], start: isize, work: &mut usize) -> bool {
    let (len, errors) = (needles.codes(id).len(), needles.errors(id));
    let codes = needles.codes_onward(id);
    // Passes the matching symbols from `position` on, if the needle begins at `origin` in the text.
    let mut slide = |mut position: usize, origin: isize| {
        while position < len
            && let Some(text @ [_, ..]) = text.get(position.wrapping_add_signed(origin)..)
        {
            let count = COMPARED.min(len - position).min(text.len());
            let mut unequal = vector::unequal(&codes[position..], text);
            *work += 3;
            while let at = unequal.trailing_zeros() as usize
                && at < count
            {
                if !needles.alphabet.accepts(codes[position + at], text[at]) {
                    return position + at;
                }
                (unequal, *work) = (unequal & (unequal - 1), *work + 1);
            }
            position += count;
        }
        position
    };
    // A swap passes two symbols. It is not checked, which can only let more candidates through.
    let step = if needles.options.metric.has_swaps() { 2 } else { 1 };
    // The entries beside the diagonals in use stay 0, so that every diagonal has two neighbours.
    let mut furthest = [0; 2 * MAX_ALIGNED_ERRORS + 3];
    for made in 0..=errors {
        let before = furthest;
        for diagonal in 1..=2 * errors + 1 {
            let [lower, same, higher] = [0, 1, 2].map(|offset| before[diagonal - 1 + offset]);
            let position = if made == 0 { 0 } else { lower.max(same + step).max(higher + 1) };
            furthest[diagonal] = slide(position, start + diagonal as isize - 1 - errors as isize);
            if furthest[diagonal] >= len {
                return true;
            }
        }
    }
    false
}
