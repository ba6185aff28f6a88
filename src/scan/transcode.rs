//! Turns the caller's bytes into the block that the engines see. There are up to two steps:
//!
//! 1. With `utf8`, characters are folded (`folded`) or translated to one byte each (`translated`),
//!    as the needles' `View` says.
//! 2. Under the spacing option, runs of separators are merged (`runs`).
//!
//! Each step that changes the text also makes a map back to the offsets before it.

use super::offsets::ByteIndex;
use super::runs::MergedRuns;
use super::text::{Frame, Text};
use super::{folded, translated};
use crate::error::OutOfMemory;
use crate::memory::{self, bytes_of};
use crate::pattern::{Needles, View};
use crate::rules::{Block, CharacterOffsets, SourceOffsets};
use crate::vector::WIDEST;

/// One thread's buffers for transcoding.
#[derive(Debug, Default)]
pub struct Transcoder {
    /// The result of the first step: translated or folded characters.
    copy: TranscodedText,
    /// The positions of the characters that the first step's vector code leaves to scalar code.
    pending: Vec<u32>,
    /// The result of the second step.
    merged: MergedRuns,
    /// The borders between the block's records, as indices into the block.
    borders: Vec<u32>,
}

impl Transcoder {
    pub fn memory(&self) -> usize {
        let TranscodedText { bytes, low_bytes, checkpoints, .. } = &self.copy;
        bytes_of(bytes)
            + bytes_of(low_bytes)
            + bytes_of(checkpoints)
            + bytes_of(&self.pending)
            + self.merged.memory()
            + bytes_of(&self.borders)
    }

    /// The block for a frame of `text`. It borrows the caller's bytes if no step changes them.
    #[inline(always)]
    pub fn block<'a>(
        &'a mut self,
        needles: &'a Needles,
        text: &Text<'a>,
        frame: &Frame,
    ) -> Result<Block<'a>, OutOfMemory> {
        let is_read_as_it_is = matches!(needles.view, View::Bytes | View::Utf8(None));
        if !is_read_as_it_is || needles.options.has_separators() || frame.borders().len() > 0 {
            return self.block_with_buffers(needles, text, frame);
        }
        // This case needs no buffer. It is separate so that a search of a short text pays little.
        let (text, first) = (text.slice(&frame.extent), frame.extent.start);
        Ok(Block {
            text,
            starts: frame.starts.start - first..frame.starts.end - first,
            borders: &[],
            source: text,
            offsets: None,
            is_utf8: needles.options.utf8,
            is_utf8_view: needles.is_utf8_view(),
        })
    }

    fn block_with_buffers<'a>(
        &'a mut self,
        needles: &'a Needles,
        text: &Text<'a>,
        frame: &Frame,
    ) -> Result<Block<'a>, OutOfMemory> {
        let (source, options) = (text.slice(&frame.extent), &needles.options);
        let Self { copy, pending, merged, borders } = self;
        let is_copied = match &needles.view {
            View::Translated(translation) if !source.is_ascii() => {
                translated::fill(copy, pending, options, translation, source).map(|()| true)?
            }
            View::Utf8(Some(folding)) => folded::fill(copy, pending, options, folding, source)?,
            _ => false,
        };
        let (mut text, characters) = match is_copied {
            true => (&copy.bytes[..copy.len], Some(copy.offsets())),
            false => (source, None),
        };
        let index = |byte: ByteIndex| {
            let offset = byte - frame.extent.start;
            characters.map_or(offset, |characters| characters.index(offset))
        };
        borders.clear();
        memory::reserve(borders, frame.borders().len())?;
        borders.extend(frame.borders().map(|border| index(border) as u32));
        let mut starts = index(frame.starts.start)..index(frame.starts.end);
        let mut offsets = characters.map(SourceOffsets::Characters);

        if options.has_separators() {
            debug_assert!(!needles.is_utf8_view(), "merging needs one byte for each character");
            merged.fill(options, text, borders)?;
            let runs = merged.offsets();
            (text, starts) = (merged.symbols(), runs.index(starts.start)..runs.index(starts.end));
            offsets = Some(match characters {
                Some(characters) => SourceOffsets::Both(characters, runs),
                None => SourceOffsets::Runs(runs),
            });
        }
        let (is_utf8, is_utf8_view) = (options.utf8, needles.is_utf8_view());
        Ok(Block { text, starts, borders, source, offsets, is_utf8, is_utf8_view })
    }
}

/// A folded or translated text. The buffers are reused, and have room for whole vectors to be
/// written past `len`. [`CharacterOffsets`] describes `low_bytes` and `checkpoints`.
#[derive(Debug, Default)]
pub struct TranscodedText {
    pub len: usize,
    pub bytes: Vec<u8>,
    pub low_bytes: Vec<u8>,
    pub checkpoints: Vec<u32>,
}

impl TranscodedText {
    /// Empties the text, and makes room for `most` bytes.
    pub fn begin(&mut self, most: usize) -> Result<(), OutOfMemory> {
        let room = most + 2 * WIDEST;
        self.len = 0;
        memory::scratch(&mut self.bytes, room)?;
        memory::scratch(&mut self.low_bytes, room)?;
        memory::scratch(&mut self.checkpoints, room / CharacterOffsets::STEP).map(drop)
    }

    /// Appends a byte that comes from `offset` in the source.
    #[inline]
    pub fn push(&mut self, byte: u8, offset: usize) {
        (self.bytes[self.len], self.low_bytes[self.len]) = (byte, offset as u8);
        self.len += 1;
    }

    /// Adds the offset of the end, and computes the checkpoints from the low bytes.
    pub fn finish(&mut self, source_len: usize) {
        self.low_bytes[self.len] = source_len as u8;
        let at_checkpoints = self.low_bytes[..=self.len].iter().step_by(CharacterOffsets::STEP);
        let mut offset = 0u32;
        for (checkpoint, low_byte) in self.checkpoints.iter_mut().zip(at_checkpoints) {
            offset += u32::from(low_byte.wrapping_sub(offset as u8));
            *checkpoint = offset;
        }
    }

    pub fn offsets(&self) -> CharacterOffsets<'_> {
        CharacterOffsets {
            checkpoints: &self.checkpoints[..=self.len / CharacterOffsets::STEP],
            low_bytes: &self.low_bytes[..=self.len],
        }
    }
}
