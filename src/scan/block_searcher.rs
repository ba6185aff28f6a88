//! Searches one block: cuts it from the text, runs the engines and the rules, and emits the
//! matches.
//!
//! The length of blocks adapts to the density of hits, so that the hits stay in the cache and the
//! memory for them is bounded.

use std::ops::Range;

use super::Compiled;
use super::offsets::{ByteIndex, StreamOffset};
use super::text::{Frame, Text};
use super::transcode::Transcoder;
use crate::engine::Workspace;
use crate::error::OutOfMemory;
use crate::pattern::Needles;
use crate::report::Match;
use crate::rules::{Block, Hit, Hits, RuleChecker, Stop};
use crate::{interrupt, memory};

/// A block that overflows the capacity for hits is retried at its length divided by this. Blocks
/// are also sized to use at most this fraction of the capacity, so that overflows are rare.
const SHRINK_FACTOR: usize = 8;

/// The least length in bytes that the next block is reduced to after a block has ended early at a
/// record's border (see `Frame::is_cut_short`).
const CUT_SHORT_BLOCK: usize = 512;

/// One thread's buffers and state for searching blocks.
#[derive(Debug, Default)]
pub struct BlockSearcher {
    /// The length of the next block in bytes. It is `None` at the start of a text.
    pub block_len: Option<usize>,
    transcoder: Transcoder,
    workspace: Workspace,
    hits: Hits,
    rule_checker: RuleChecker,
}

impl BlockSearcher {
    /// Sets whether the caller asks only if each record has a match. The engines may then omit a
    /// record's further hits.
    pub fn set_one_is_enough(&mut self, one_is_enough: bool) {
        self.hits.one_is_enough = one_is_enough;
    }

    /// Searches one block at the beginning of `starts`, appends its matches to `out` in order, and
    /// returns the first start that it has not covered. The mode is not yet applied.
    pub fn next_block(
        &mut self,
        compiled: &Compiled,
        text: &Text,
        mut starts: Range<ByteIndex>,
        out: &mut Vec<Match>,
    ) -> Result<ByteIndex, OutOfMemory> {
        if let Some(middle) = compiled.zones.and_then(|zones| text.middle(starts.start, zones)) {
            if middle.contains(&starts.start) {
                return Ok(starts.end.min(middle.end));
            }
            starts.end = starts.end.min(middle.start);
        }
        let sizes = &compiled.sizes;
        let mut block_len = self.block_len.unwrap_or(sizes.first_block);
        loop {
            let wanted = block_len.min(starts.end - starts.start);
            let allowed = interrupt::next_block_len(wanted, compiled.margins.total())?;
            let first_part = starts.start..starts.start + allowed;
            let frame = text.frame(first_part, compiled.margins, &compiled.needles.options);
            let len = frame.starts.end - frame.starts.start;
            if frame.is_cut_short {
                // A batch checks the offsets of a whole block's records before each block. If
                // blocks keep ending early, most of that work is repeated, so ask for less.
                block_len = block_len.min(CUT_SHORT_BLOCK.max(len));
            }
            // A block with one start cannot shrink, and the patterns bound its number of hits.
            self.hits.clear(if len == 1 { usize::MAX } else { sizes.hit_capacity });
            match self.try_frame(compiled, text, &frame, out) {
                Ok(hits) => {
                    let target_hits = sizes.target_hits.min(sizes.hit_capacity / SHRINK_FACTOR);
                    if hits > target_hits {
                        block_len =
                            (len as u64 * target_hits as u64).div_ceil(hits as u64) as usize;
                    } else if hits < target_hits / 2 {
                        block_len = block_len.max(2 * len).min(sizes.longest_block);
                    }
                    self.block_len = Some(block_len);
                    return Ok(frame.starts.end);
                }
                Err(Stop::NeedsSmallerBlock) => block_len = len.div_ceil(SHRINK_FACTOR),
                // A defeated filter is reported here only if there was no memory for its fallback.
                Err(Stop::OutOfMemory | Stop::Defeated) => return Err(OutOfMemory),
            }
        }
    }

    /// Tries to search the whole of a short text as one block, which saves the work of cutting it.
    /// Returns whether that has succeeded; if not, nothing has been appended to `out`.
    #[inline]
    pub fn try_whole_text(
        &mut self,
        compiled: &Compiled,
        bytes: &[u8],
        out: &mut Vec<Match>,
    ) -> Result<bool, OutOfMemory> {
        if !(1..=interrupt::FIRST_BLOCK_LEN.min(compiled.sizes.first_block)).contains(&bytes.len())
        {
            return Ok(false);
        }
        interrupt::check()?;
        self.hits.clear(compiled.sizes.hit_capacity);
        let (text, frame) = (Text::part(bytes, StreamOffset(0)), Frame::whole(bytes.len()));
        Ok(self.try_frame(compiled, &text, &frame, out).is_ok())
    }

    #[inline]
    pub fn memory(&self) -> usize {
        self.transcoder.memory()
            + self.workspace.memory()
            + self.hits.memory()
            + self.rule_checker.memory()
    }

    /// Searches a frame and appends its matches to `out`. Returns the number of hits that the
    /// engines reported, from which the next block's length is chosen.
    #[inline(always)]
    fn try_frame(
        &mut self,
        compiled: &Compiled,
        text: &Text,
        frame: &Frame,
        out: &mut Vec<Match>,
    ) -> Result<usize, Stop> {
        let (needles, hits) = (&compiled.needles, &mut self.hits);
        let block = self.transcoder.block(needles, text, frame)?;
        if block.starts.is_empty() {
            return Ok(0);
        }
        compiled.engines.find_hits(needles, &block, &mut self.workspace, hits)?;
        let count = hits.spans.list.len() + hits.ends.list.len() + hits.alignments.list.len();
        if count > 0 {
            self.rule_checker.decide(needles, compiled.engines.masks(), &block, hits)?;
            memory::reserve(out, hits.spans.list.len())?;
            emit_matches(needles, &block, text, frame, &hits.spans.list, out);
        }
        Ok(count)
    }
}

/// Converts spans, which are indices into the block, to matches, which count bytes from the start
/// of their record. `out` must have room for them.
fn emit_matches(
    needles: &Needles,
    block: &Block,
    text: &Text,
    frame: &Frame,
    spans: &[Hit],
    out: &mut Vec<Match>,
) {
    let first = text.place(frame.extent.start);
    let (mut walker, hits) = (block.record_walker(), spans.iter());
    // Adding `shift` to an offset in the block's source gives the offset in the current record. It
    // is negative, in wrapping arithmetic, for a record that starts inside the block.
    let mut shift = first.offset;
    let fields = |hit: &Hit| [hit.needle, hit.start, hit.end, hit.distance];
    if block.offsets.is_some() || needles.options.both_strands {
        out.extend(hits.map(move |hit| {
            if walker.advance_to(hit.start) {
                shift =
                    ((frame.border(walker.number - 1) - frame.extent.start) as u64).wrapping_neg();
            }
            let offset =
                |index: u32| shift.wrapping_add(block.source_offset(index as usize) as u64);
            let (pattern, strand) = (needles.pattern(hit.needle), needles.strand(hit.needle));
            let span = offset(hit.start)..offset(hit.end);
            Match::new(
                first.record + walker.number as u64,
                span,
                pattern,
                strand,
                hit.distance as u16,
            )
        }));
    } else if block.borders.is_empty() {
        out.extend(hits.map(move |hit| Match::forward(first.record, shift, fields(hit))));
    } else {
        for hit in hits {
            if walker.advance_to(hit.start) {
                shift = u64::from(walker.start).wrapping_neg();
            }
            out.push(Match::forward(first.record + walker.number as u64, shift, fields(hit)));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::options::Options;

    #[test]
    fn blocks_shrink_while_records_cut_them_short() {
        let options = Options::default().utf8(true);
        let compiled = trawl::Automaton::with_options(["ж"], 0, options).unwrap().compiled;
        // Each record holds one whole letter, between two halves of letters.
        let bytes = "ж".repeat(20_000).into_bytes();
        let offsets = Vec::from_iter((1..40_000).step_by(4));
        let (text, end) = (Text::records(&bytes, 0, &offsets), ByteIndex(39_997));
        let (mut searcher, mut next, mut out) =
            (BlockSearcher::default(), ByteIndex(1), Vec::new());
        while next < end {
            next = searcher.next_block(&compiled, &text, next..end, &mut out).unwrap();
            assert_eq!(searcher.block_len, Some(CUT_SHORT_BLOCK));
        }
        assert!(out.iter().map(|m| (m.record, m.start)).eq((0..9_999).map(|record| (record, 1))));
    }
}
