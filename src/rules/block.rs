//! The unit of text that engines and rules work on.
//!
//! ```text
//! text     | margin | starts                      | margin |
//! borders                   ^            ^
//! ```
//!
//! A block has one byte for each symbol, except in the UTF-8 view. It may hold many short records.
//! `scan::transcode` makes it from the caller's bytes.

use std::ops::Range;

use super::SourceOffsets;
use crate::pattern::{Symbol, utf8};

#[derive(Debug)]
pub struct Block<'a> {
    /// The symbols. The margins around `starts` are wide enough that the edges of this slice can be
    /// treated as the edges of the text.
    pub text: &'a [u8],
    /// The indices at which the wanted matches start. Other starts belong to other blocks.
    pub starts: Range<usize>,
    /// The indices at which one record ends and the next begins, in order. An empty record repeats
    /// one.
    pub borders: &'a [u32],
    /// The caller's bytes that `text` was made from.
    pub source: &'a [u8],
    /// The map from `text` to `source`, or `None` if they are the same bytes.
    pub offsets: Option<SourceOffsets<'a>>,
    /// Whether `source` is read as UTF-8.
    pub is_utf8: bool,
    /// Whether `text` is UTF-8 too.
    pub is_utf8_view: bool,
}

/// Finds the records of positions that never decrease, such as the starts of sorted hits.
#[derive(Clone, Copy, Debug)]
pub struct RecordWalker<'a> {
    borders: &'a [u32],
    text_len: u32,
    /// The number of the current record within the block.
    pub number: usize,
    /// The start and the end of the current record, as far as it lies in the block.
    pub start: u32,
    pub end: u32,
}

impl RecordWalker<'_> {
    /// Moves on to the record that contains the symbol at `index`. Returns whether that is another.
    #[inline(always)]
    pub fn advance_to(&mut self, index: u32) -> bool {
        debug_assert!((self.start..self.text_len).contains(&index));
        if index < self.end {
            return false;
        }
        // Where hits are dense, the record is nearly always one of the next two.
        self.enter(self.number + 1, self.end);
        if index >= self.end {
            self.enter(self.number + 1, self.end);
            if index >= self.end {
                let number = count_up_to(self.borders, index);
                self.enter(number, self.borders[number - 1]);
            }
        }
        true
    }

    #[inline(always)]
    fn enter(&mut self, number: usize, start: u32) {
        (self.number, self.start) = (number, start);
        self.end = self.borders.get(number).copied().unwrap_or(self.text_len);
    }
}

/// The number of borders that are at most `index`.
#[cold]
fn count_up_to(borders: &[u32], index: u32) -> usize {
    borders.partition_point(|&border| border <= index)
}

impl Block<'_> {
    /// A walker that is at the block's first record.
    #[inline(always)]
    pub fn record_walker(&self) -> RecordWalker<'_> {
        let (borders, text_len) = (self.borders, self.text.len() as u32);
        let end = borders.first().copied().unwrap_or(text_len);
        RecordWalker { borders, text_len, number: 0, start: 0, end }
    }

    /// The part of the block that lies in the same record as the symbol at `index`.
    #[inline]
    pub fn record(&self, index: usize) -> Range<usize> {
        self.record_range(self.borders.partition_point(|&border| border as usize <= index))
    }

    /// The number, within the block, of the record that contains the symbol at `index`. It takes
    /// constant time if the answer is `guess` or slightly more, and a binary search otherwise.
    #[inline(always)]
    pub fn record_number(&self, index: usize, guess: usize) -> usize {
        let is_passed = |&border: &u32| border as usize <= index;
        if guess == 0 || is_passed(&self.borders[guess - 1]) {
            for number in guess..guess + 3 {
                if !self.borders.get(number).is_some_and(is_passed) {
                    return number;
                }
            }
        }
        self.borders.partition_point(is_passed)
    }

    /// The part of the block that lies in its record number `after`, counting from 0.
    #[inline]
    pub fn record_range(&self, after: usize) -> Range<usize> {
        let start = after.checked_sub(1).map_or(0, |before| self.borders[before] as usize);
        start..self.borders.get(after).map_or(self.text.len(), |&border| border as usize)
    }

    /// The part of the block that lies in each of its records.
    #[inline]
    pub fn records(&self) -> impl Iterator<Item = Range<usize>> {
        let ends = self.borders.iter().map(|&border| border as usize).chain([self.text.len()]);
        ends.scan(0, |start, end| Some(std::mem::replace(start, end)..end))
    }

    /// Where the symbol at `index` starts in `source`.
    #[inline]
    pub fn source_offset(&self, index: usize) -> usize {
        self.offsets.as_ref().map_or(index, |offsets| offsets.get(index))
    }

    /// The *real symbol* that starts at `index`: the one in the caller's text, before any folding
    /// or translation. For a run of separators it is one of them.
    #[inline]
    pub fn symbol(&self, index: usize) -> Symbol {
        match self.is_utf8 {
            true => utf8::first(&self.source[self.source_offset(index)..]).0,
            false => self.text[index].into(),
        }
    }

    /// The real symbol that ends just before `index`.
    #[inline]
    pub fn symbol_before(&self, index: usize) -> Symbol {
        let is_long = self.is_utf8_view && !self.text[index - 1].is_ascii();
        self.symbol(index - if is_long { utf8::last(&self.text[..index]).1 } else { 1 })
    }
}
