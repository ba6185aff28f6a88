//! Takes one block after another through the engines, and turns their hits into matches.

use std::ops::Range;

use super::locate::Locator;
use super::text::{Frame, Text};
use super::view::View;
use crate::automaton::Compiled;
use crate::engine::{Block, Found, Hit, Stop, Workspace};
use crate::error::OutOfMemory;
use crate::matches::Match;
use crate::memory;
use crate::pattern::Needles;

/// One thread's means of searching.
#[derive(Default)]
pub struct Finder {
    /// The length of the next block, which follows the density of matches; 0 at a text's start.
    pub block_len: usize,
    view: View,
    workspace: Workspace,
    found: Found,
    locator: Locator,
}

impl Finder {
    /// Appends, in order, the matches that start in a first part of `starts`, and returns where
    /// that part ends. The mode is not yet applied.
    pub fn step(
        &mut self,
        compiled: &Compiled,
        text: &Text,
        starts: Range<usize>,
        out: &mut Vec<Match>,
    ) -> Result<usize, OutOfMemory> {
        let geometry = &compiled.geometry;
        if self.block_len == 0 {
            self.block_len = geometry.first_block;
        }
        loop {
            let first_part = starts.start..starts.end.min(starts.start + self.block_len);
            let frame = text.frame(first_part, geometry, compiled.needles.options.utf8);
            let len = frame.starts.len();
            // The matches at a single start are bounded by the patterns, and cannot be split.
            self.found.clear(if len == 1 { usize::MAX } else { geometry.room });
            match self.search(compiled, text, &frame, out) {
                Ok(hits) => {
                    let comfortable = geometry.room / 8;
                    if hits > comfortable {
                        self.block_len =
                            (len as u64 * comfortable as u64).div_ceil(hits as u64) as usize;
                    } else if hits < comfortable / 2 {
                        self.block_len = self.block_len.max(2 * len).min(geometry.longest_block);
                    }
                    return Ok(frame.starts.end);
                }
                Err(Stop::Crowded) => self.block_len = len.div_ceil(8),
                // A defeat gets this far only where there was no memory for the DFA.
                Err(Stop::OutOfMemory | Stop::Defeated) => return Err(OutOfMemory),
            }
        }
    }

    /// Returns the number of hits that it handled.
    fn search(
        &mut self,
        compiled: &Compiled,
        text: &Text,
        frame: &Frame,
        out: &mut Vec<Match>,
    ) -> Result<usize, Stop> {
        let (needles, found) = (&compiled.needles, &mut self.found);
        let block = self.view.block(needles, text.bytes, frame)?;
        if block.starts.is_empty() {
            return Ok(0);
        }
        compiled.engines.search(needles, &block, &mut self.workspace, found)?;
        let hits = found.spans.list.len() + found.ends.list.len();
        if hits > 0 {
            confirm(needles, &block, &mut found.spans.list)?;
            self.locator.turn_ends_into_spans(needles, &block, found)?;
            // One more, for the match that the selector may have held back.
            memory::reserve(out, found.spans.list.len() + 1)?;
            emit(needles, &block, text, frame, &found.spans.list, out);
        }
        Ok(hits)
    }
}

/// Drops the spans that engines cannot know to be false.
fn confirm(needles: &Needles, block: &Block, spans: &mut Vec<Hit>) -> Result<(), OutOfMemory> {
    if needles.options.whole_words || !block.borders.is_empty() {
        let mut record = 0..0;
        spans.retain(|hit| {
            let (start, end) = (hit.start as usize, hit.end as usize);
            if start >= record.end {
                record = block.record(start);
            }
            end <= record.end && block.may_start(start, &record) && block.may_end(end, &record)
        });
    }
    if needles.is_lossy() {
        for hit in spans.iter_mut() {
            let positions = needles.positions(hit.needle)?.into_iter().zip(hit.start as usize..);
            let mismatches = positions.filter(|&(position, index)| {
                !needles.options.accepts(position, block.symbol(index))
            });
            hit.distance = mismatches.count() as u32;
        }
        spans.retain(|hit| hit.distance as usize <= needles.errors(hit.needle));
    }
    Ok(())
}

fn emit(
    needles: &Needles,
    block: &Block,
    text: &Text,
    frame: &Frame,
    mut spans: &[Hit],
    out: &mut Vec<Match>,
) {
    let (first_record, first_offset) = text.place(frame.extent.start);
    while let Some(first) = spans.first() {
        let passed = block.borders.partition_point(|&border| border <= first.start);
        let count = match block.borders.get(passed) {
            Some(&border) => spans.iter().take_while(|hit| hit.start < border).count(),
            None => spans.len(),
        };
        // The offset of the block's first byte in the record, which it may well precede.
        let origin = match passed.checked_sub(1) {
            Some(border) => (frame.extent.start as u64).wrapping_sub(frame.borders[border]),
            None => first_offset,
        };
        let in_record = |hit: &Hit, start: usize, end: usize| {
            let span = origin.wrapping_add(start as u64)..origin.wrapping_add(end as u64);
            let (pattern, strand) = (needles.pattern(hit.needle), needles.strand(hit.needle));
            Match::new(first_record + passed as u64, span, pattern, strand, hit.distance as u16)
        };
        let hits = spans[..count].iter();
        if block.offsets.is_none() {
            out.extend(hits.map(|hit| in_record(hit, hit.start as usize, hit.end as usize)));
        } else {
            out.extend(hits.map(|hit| {
                in_record(hit, block.offset(hit.start as usize), block.offset(hit.end as usize))
            }));
        }
        spans = &spans[count..];
    }
}
