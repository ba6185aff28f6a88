//! The lists of plain needles that start at one position, shared by the DFA and the dictionary.
//!
//! The longest needle that starts at a position determines all the others, because they are its
//! prefixes. With the needles `he`, `her` and `hers`, finding `her` means that `he` starts there
//! too. That list is the *output* of `her`. Outputs are prepared at build time, with the mode
//! already applied where `Pruning` allows it, so reporting one is little more than a copy.

use std::hint::black_box;

use fearless_simd::{Level, dispatch, prelude::*, u32x4, u32x8};

use crate::error::Result;
use crate::memory::{MemoryBudget, bytes_of};
use crate::pattern::{NeedleId, Needles};
use crate::rules::{Block, Hit, HitList, Pruning, Stop};
use crate::vector;

/// The number of hits that are copied for every output, whatever its length. Copying too many is
/// cheaper than a branch on the length, which would be mispredicted.
const CHUNK: usize = 4;
/// The number of outputs whose hits are buffered on the stack before they are appended to the list,
/// which saves a capacity check for each. The next outputs are prefetched meanwhile.
const OUTPUTS_AT_ONCE: usize = 64;
/// The most hits in that buffer.
const STAGED: usize = OUTPUTS_AT_ONCE * CHUNK;
/// Up to this number of outputs are copied one by one, which is faster than clearing that buffer.
/// The benchmark's `calls` section depends on it.
const FEW_OUTPUTS: usize = 16;
/// Up to this number of cells, the table stays in the cache and is not prefetched.
const CACHED_CELLS: usize = 1 << 15;
/// An output holds a copy of its prefix's list if that has at most this length, and otherwise links
/// to it. Copying every list would take quadratic memory for nested needles.
const LONGEST_MERGED: u32 = 16;
/// The empty output.
pub const NO_OUTPUT: u32 = 0;

/// Half of a `Header`, or a needle and its length. An output is a header followed by its needles,
/// so that reading it costs one cache miss. It is identified by the index of its first cell.
type OutputCell = [u32; 2];
/// The number of cells in a header.
const HEADER: usize = 2;
/// A flag in the stored count of an output that links to another. It makes the count exceed
/// `CHUNK`, so one comparison sends both long and linked outputs to the slow path.
const LINKED: u32 = 1 << 31;

/// The first two cells of an output, decoded.
#[derive(Clone, Copy, Debug)]
struct Header {
    /// The number of needles that follow the header.
    count: u32,
    /// A linked output whose needles must be reported too, or `NO_OUTPUT`.
    rest: u32,
    /// The length of the longest needle.
    len: u32,
    /// The output of the longest needle that is a proper prefix of this one. With whole words, only
    /// prefixes that end at a word boundary count.
    shorter: u32,
}

/// All the outputs of one engine.
#[derive(Debug)]
pub struct Outputs {
    cells: Vec<OutputCell>,
    pruning: Pruning,
}

impl Outputs {
    /// Creates a table that holds only `NO_OUTPUT`.
    pub fn new(pruning: Pruning) -> Self {
        Self { cells: vec![OutputCell::default(); HEADER], pruning }
    }

    /// Pads the table, because lists are read in whole chunks. It must be called after the last
    /// `add`.
    pub fn finish(&mut self, budget: &mut MemoryBudget) -> Result<()> {
        budget.reserve(&mut self.cells, CHUNK)?;
        self.cells.extend([OutputCell::default(); CHUNK]);
        self.cells.shrink_to_fit();
        Ok(())
    }

    /// The length of an output's longest needle.
    #[inline(always)]
    pub fn longest(&self, output: u32) -> usize {
        self.cells[output as usize][0] as usize
    }

    /// Starts to load an output into the cache.
    #[inline(always)]
    pub fn prefetch(&self, output: u32) {
        vector::prefetch(&self.cells, output as usize + 1);
    }

    #[inline(always)]
    fn header(&self, output: u32) -> Header {
        let ([len, shorter], [count, rest]) =
            (self.cells[output as usize], self.cells[output as usize + 1]);
        Header { count: count & !LINKED, rest, len, shorter }
    }

    /// Adds the output for `equal`, one or more needles with the same text, and returns it.
    /// `shorter` is the output of the longest needle that is a proper prefix of them, or
    /// `NO_OUTPUT`.
    pub fn add(
        &mut self,
        needles: &Needles,
        equal: &[NeedleId],
        mut shorter: u32,
        budget: &mut MemoryBudget,
    ) -> Result<u32> {
        let (id, prefix) = (equal[0], self.header(shorter));
        if shorter != NO_OUTPUT && !self.pruning.may_end_inside(needles, id, prefix.len as usize) {
            shorter = prefix.shorter;
        }
        let (len, output, inherited) =
            (needles.codes(id).len() as u32, self.cells.len(), self.header(shorter));
        let first = output + HEADER;
        budget.reserve(&mut self.cells, HEADER + equal.len() + LONGEST_MERGED as usize)?;
        self.cells.resize(first, [len, shorter]);
        self.cells.extend(equal.iter().map(|&id| [id, len]));
        let mut rest = shorter;
        if inherited.count <= LONGEST_MERGED {
            let merged = shorter as usize + HEADER;
            self.cells.extend_from_within(merged..merged + inherited.count as usize);
            rest = inherited.rest;
        }
        let list = &mut self.cells[first..];
        if self.pruning.needs_only_winners() {
            list.sort_unstable_by_key(|&[id, len]| {
                self.pruning.rank(Hit::span(id, 0, len as usize, 0))
            });
            self.cells.truncate(first + 1);
        } else {
            list.sort_unstable();
        }
        self.cells[output + 1] =
            [(self.cells.len() - first) as u32 | if rest == NO_OUTPUT { 0 } else { LINKED }, rest];
        Ok(output as u32)
    }

    /// Appends the hits of `outputs[i]` for every i. `places[i]` is their start in the block, and
    /// the places must be in increasing order. Outputs may be `NO_OUTPUT`.
    #[inline(never)]
    pub fn report(
        &self,
        level: Level,
        block: &Block,
        outputs: &mut [u32],
        places: &[u32],
        spans: &mut HitList,
    ) -> Result<(), Stop> {
        debug_assert!(places.iter().take(outputs.len()).is_sorted());
        if self.pruning.has_word_edges() {
            self.keep_whole_words(block, outputs, places);
        }
        if outputs.len() <= FEW_OUTPUTS {
            let mut each = outputs.iter().zip(places);
            return each.try_for_each(|(&output, &start)| self.copy_one(output, start, spans));
        }
        dispatch!(level, simd => self.copy_all(simd, outputs, places, spans))
    }

    /// Replaces each output by the part of it that consists of whole words. Only the end of the
    /// longest needle is checked in the text: the others end inside it, so `add` has checked them.
    fn keep_whole_words(&self, block: &Block, outputs: &mut [u32], places: &[u32]) {
        let mut record = 0..0;
        for (output, start) in outputs.iter_mut().zip(places.iter().map(|&start| start as usize)) {
            if start >= record.end {
                record = block.record(start);
            }
            if *output == NO_OUTPUT || !self.pruning.may_start(block, start, &record) {
                *output = NO_OUTPUT;
            } else if !self.pruning.may_end(
                block,
                start + self.header(*output).len as usize,
                &record,
            ) {
                *output = self.header(*output).shorter;
            }
        }
    }

    /// Appends the hits of all outputs. A cell `[needle, len]` is widened to the four fields
    /// `[needle, 0, len, 0]` of a hit, and the start is then added to the middle two.
    #[inline(always)]
    fn copy_all<S: Simd>(
        &self,
        simd: S,
        outputs: &[u32],
        places: &[u32],
        spans: &mut HitList,
    ) -> Result<(), Stop> {
        let cells = &self.cells[..];
        // The mask is hidden from the compiler, which would otherwise store each field separately.
        let start_and_end = u32x8::simd_from(simd, black_box([0, !0, !0, 0, 0, !0, !0, 0]));
        let mut staged = [Hit::default(); STAGED + CHUNK];
        for (group, (some, starts)) in
            outputs.chunks(OUTPUTS_AT_ONCE).zip(places.chunks(OUTPUTS_AT_ONCE)).enumerate()
        {
            if cells.len() > CACHED_CELLS {
                let coming =
                    outputs.iter().skip((group + 1) * OUTPUTS_AT_ONCE).take(OUTPUTS_AT_ONCE);
                coming.for_each(|&output| vector::prefetch(cells, output as usize + HEADER));
            }
            let mut count = 0;
            for (&output, &start) in some.iter().zip(starts) {
                let list = &cells[output as usize + 1..output as usize + HEADER + CHUNK];
                let [len, _] = list[0];
                if len > CHUNK as u32 {
                    self.copy_long(&staged[..count], output, start, spans)?;
                    count = 0;
                    continue;
                }
                let shift = u32x8::splat(simd, start) & start_and_end;
                let pairs = staged[count % STAGED..][..CHUNK].chunks_exact_mut(2);
                for (hits, needles) in pairs.zip(list[1..].chunks_exact(2)) {
                    let (low, high) = u32x4::from_slice(simd, needles.as_flattened()).widen();
                    let fields = low.combine(high).bitcast::<u32x8<S>>() + shift;
                    for (hit, &[needle, start, end, distance]) in
                        hits.iter_mut().zip(fields.as_chunks().0)
                    {
                        *hit = Hit { needle, start, end, distance };
                    }
                }
                count += len as usize;
            }
            spans.extend(&staged[..count])?;
        }
        Ok(())
    }

    /// Appends the buffered hits `staged`, and then those of an output that is long or linked.
    #[cold]
    fn copy_long(
        &self,
        staged: &[Hit],
        output: u32,
        start: u32,
        spans: &mut HitList,
    ) -> Result<(), Stop> {
        spans.extend(staged)?;
        self.copy_one(output, start, spans)
    }

    /// Appends the hits of one output of any length.
    #[inline(always)]
    fn copy_one(&self, mut output: u32, start: u32, spans: &mut HitList) -> Result<(), Stop> {
        let (before, is_linked) = (spans.list.len(), self.header(output).rest != NO_OUTPUT);
        while output != NO_OUTPUT {
            let Header { count, rest, .. } = self.header(output);
            let list = &self.cells[output as usize + HEADER..][..count as usize];
            spans.reserve(list.len())?;
            spans.list.extend(
                list.iter().map(|&[id, len]| Hit::span(id, start as usize, len as usize, 0)),
            );
            output = rest;
        }
        if is_linked {
            spans.list[before..].sort_unstable_by_key(|hit| hit.needle);
        }
        Ok(())
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.cells)
    }
}

/// Moves the non-empty outputs and their places to the front, and returns their number. With
/// `first`, the places are taken to be `first`, `first + 1` and so on, and `places` is only
/// written.
#[inline(always)]
pub fn drop_empty<S: Simd>(
    simd: S,
    outputs: &mut [u32],
    places: &mut [u32],
    first: Option<u32>,
) -> usize {
    let (lanes, mut count) = (S::u32s::LEN, 0);
    let whole = outputs.len() / lanes * lanes;
    let counting = S::u32s::from_fn(simd, |lane| lane as u32);
    for at in (0..whole).step_by(lanes) {
        let some = S::u32s::from_slice(simd, &outputs[at..at + lanes]);
        let their_places = match first {
            Some(first) => counting + (first + at as u32),
            None => S::u32s::from_slice(simd, &places[at..at + lanes]),
        };
        let is_kept = some.simd_ne(NO_OUTPUT);
        some.compress(is_kept).store_slice(&mut outputs[count..count + lanes]);
        their_places.compress(is_kept).store_slice(&mut places[count..count + lanes]);
        count += is_kept.to_bitmask().count_ones() as usize;
    }
    for at in whole..outputs.len() {
        outputs[count] = outputs[at];
        places[count] = first.map_or(places[at], |first| first + at as u32);
        count += usize::from(outputs[count] != NO_OUTPUT);
    }
    count
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn empty_outputs_are_dropped_with_their_places() {
        // 37 outputs fill whole vectors and leave a remainder at every width.
        let all = Vec::from_iter((0..37).map(|at| if at % 3 == 0 { at + 1 } else { NO_OUTPUT }));
        for first in [None, Some(100)] {
            let mut outputs = all.clone();
            let mut places = if first.is_some() { vec![0; 37] } else { Vec::from_iter(100..137) };
            let count =
                dispatch!(Level::new(), simd => drop_empty(simd, &mut outputs, &mut places, first));
            assert_eq!(outputs[..count], Vec::from_iter((1..38).step_by(3)));
            assert_eq!(places[..count], Vec::from_iter((100..137).step_by(3)));
        }
    }
}
