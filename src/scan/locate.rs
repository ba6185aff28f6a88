//! Under edit distance: finds the start of each end, and keeps the best ends.

use std::cmp::Reverse;
use std::ops::Range;

use crate::engine::{Block, Found, Hit, Stop, mismatches};
use crate::error::OutOfMemory;
use crate::matches::Wavefront;
use crate::memory;
use crate::options::EditEnds;
use crate::pattern::Needles;

/// The distance of an end that has no span after all.
const TOO_FAR: u32 = u32::MAX;

#[derive(Default)]
pub struct Locator {
    fronts: [Wavefront; 2],
    /// The record last asked for, since ends come in clusters.
    record: Range<usize>,
}

impl Locator {
    pub fn turn_ends_into_spans(
        &mut self,
        needles: &Needles,
        block: &Block,
        found: &mut Found,
    ) -> Result<(), Stop> {
        let Found { spans, ends } = found;
        let ends = &mut ends.list;
        if ends.is_empty() {
            return Ok(());
        }
        ends.sort_unstable_by_key(|hit| (u64::from(hit.needle) << 32) | u64::from(hit.end));
        self.record = 0..0;
        // Engines know nothing of words, borders or shared codes, so their distance can be too
        // low. Elsewhere it stands, and the start is found only if it comes to matter.
        for hit in ends.iter_mut() {
            let (end, longest) =
                (hit.end as usize, needles.codes(hit.needle).len() + hit.distance as usize);
            let border = self.record_ending(block, end).start;
            if needles.options.whole_words
                || needles.is_lossy()
                || border > end.saturating_sub(longest)
            {
                self.locate(needles, block, hit)?;
            }
        }
        ends.retain(|hit| hit.distance != TOO_FAR);

        let before = spans.list.len();
        for ends in ends.chunk_by_mut(|a, b| a.needle == b.needle) {
            for index in 0..ends.len() {
                if needles.options.edit_ends == EditEnds::All
                    || !self.is_beaten(needles, block, ends, index)?
                {
                    self.locate(needles, block, &mut ends[index])?;
                    if block.starts.contains(&(ends[index].start as usize)) {
                        memory::push(&mut spans.list, ends[index])?;
                    }
                }
            }
        }
        spans.sort_from(before)
    }

    #[inline]
    fn record_ending(&mut self, block: &Block, end: usize) -> Range<usize> {
        if !self.record.contains(&(end - 1)) {
            self.record = block.record(end - 1);
        }
        self.record.clone()
    }

    /// Whether a better match ends at most this one's distance away.
    fn is_beaten(
        &mut self,
        needles: &Needles,
        block: &Block,
        ends: &mut [Hit],
        index: usize,
    ) -> Result<bool, OutOfMemory> {
        let Hit { needle, end, distance, .. } = ends[index];
        if distance == 0 {
            return Ok(false);
        }
        let record = self.record_ending(block, end as usize);
        let is_near = |other: &&Hit| {
            other.end.abs_diff(end) <= distance && record.contains(&(other.end as usize - 1))
        };
        let near = index - ends[..index].iter().rev().take_while(is_near).count()
            ..index + ends[index..].iter().take_while(is_near).count();
        if ends[near.clone()].iter().any(|other| other.distance < distance) {
            return Ok(true);
        }
        let len = needles.codes(needle).len() as u32;
        let rank = |hit: Hit| ((hit.end - hit.start).abs_diff(len), Reverse(hit.end));
        self.locate(needles, block, &mut ends[index])?;
        for rival in near.rev() {
            if ends[rival].distance == distance {
                self.locate(needles, block, &mut ends[rival])?;
                if rank(ends[rival]) < rank(ends[index]) {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// Sets a hit's start and true distance, unless that is done.
    fn locate(
        &mut self,
        needles: &Needles,
        block: &Block,
        hit: &mut Hit,
    ) -> Result<(), OutOfMemory> {
        if hit.start != Hit::UNKNOWN {
            return Ok(());
        }
        let (codes, end) = (needles.codes(hit.needle), hit.end as usize);
        let (len, record) = (codes.len(), self.record_ending(block, end));
        let may_span = |span_len: usize| {
            span_len <= end - record.start && block.may_start(end - span_len, &record)
        };
        let limits =
            Limits { len, text_len: end - record.start, errors: needles.errors(hit.needle) };
        let span = if !block.may_end(end, &record) {
            None
        } else if needles.is_lossy() {
            let positions = needles.positions(hit.needle)?;
            let accepts = |i: usize, j: usize| {
                needles.options.accepts(positions[len - 1 - i], block.symbol(end - 1 - j))
            };
            self.nearest_span(limits, accepts, may_span)?
        } else if may_span(len)
            && mismatches(needles, hit.needle, &block.text[end - len..], hit.distance, &mut 0)
                .is_some()
        {
            // No span is closer than the engine said, nor nearer in length than this one.
            Some((len, hit.distance))
        } else {
            let accepts = |i: usize, j: usize| {
                needles.alphabet.accepts(codes[len - 1 - i], block.text[end - 1 - j])
            };
            self.nearest_span(limits, accepts, may_span)?
        };
        (hit.start, hit.distance) =
            span.map_or((0, TOO_FAR), |(len, distance)| ((end - len) as u32, distance));
        Ok(())
    }

    /// The length and distance of the closest span, comparing backward from the end. Of equally
    /// close ones it takes the nearest in length to the needle, and of two such the longer.
    fn nearest_span(
        &mut self,
        Limits { len, text_len, errors }: Limits,
        accepts: impl Fn(usize, usize) -> bool,
        may_span: impl Fn(usize) -> bool,
    ) -> Result<Option<(usize, u32)>, OutOfMemory> {
        let [previous, front] = &mut self.fronts;
        front.clear();
        for distance in 0..=errors {
            std::mem::swap(previous, front);
            front.follow(previous, len, text_len, &accepts)?;
            let mut lengths = (0..=distance).flat_map(|stretch| [len + stretch, len - stretch]);
            if let Some(span_len) =
                lengths.find(|&span_len| front.reaches(len, span_len) && may_span(span_len))
            {
                return Ok(Some((span_len, distance as u32)));
            }
        }
        Ok(None)
    }
}

#[derive(Clone, Copy)]
struct Limits {
    len: usize,
    text_len: usize,
    errors: usize,
}
