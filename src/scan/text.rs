//! The caller's bytes that are being searched, and how a block is cut from them.

use std::ops::Range;

use super::offsets::{ByteIndex, StreamOffset};
use crate::options::Options;
use crate::pattern::{accents, utf8};
use crate::report::Place;
use crate::rules::{Margins, Zones};

/// The maximum number of borders between records in a block. The block's length alone does not
/// bound their memory, because records may be empty.
const MAX_RECORDS_PER_BLOCK: usize = 1 << 16;

/// The edge of a block may cut a symbol. Its remains then look like at most this many symbols:
/// three stray bytes of UTF-8, four accents, and the rest of a run of separators.
const CUT_SYMBOLS: usize = (utf8::LONGEST - 1) + accents::MAX_PER_CHARACTER + 1;

/// The middle of a record is skipped only if it has more bytes than this, since skipping ends a
/// block.
const SHORTEST_SKIPPED: usize = 4 << 10;

/// A slice of the caller's input: either part of one text, or some records of a batch.
#[derive(Clone, Copy, Debug)]
pub struct Text<'a> {
    bytes: &'a [u8],
    layout: TextLayout<'a>,
}

#[derive(Clone, Copy, Debug)]
enum TextLayout<'a> {
    /// The bytes are part of one text, and begin at this offset in it.
    Part(StreamOffset),
    /// The bytes are a batch. `offsets` says where each record from number `first` on starts, and
    /// where the last one ends.
    Records { first: usize, offsets: &'a [u64] },
}

/// The bytes of a `Text` that make one block. Short records are searched together, as one block.
#[derive(Debug)]
pub struct Frame<'a> {
    /// The positions at which the block's matches start.
    pub starts: Range<ByteIndex>,
    /// `starts` with its margins, which stop at the outer edges of the first and the last record.
    pub extent: Range<ByteIndex>,
    /// Whether `starts` ends at a record's border, before the end of the starts asked for.
    pub is_cut_short: bool,
    borders: &'a [u64],
}

impl Frame<'_> {
    /// The frame that is all of a text of `len` bytes.
    #[inline]
    pub fn whole(len: usize) -> Self {
        let all = ByteIndex(0)..ByteIndex(len);
        Self { starts: all.clone(), extent: all, is_cut_short: false, borders: &[] }
    }

    /// The indices at which one of the frame's records ends and the next begins.
    pub fn borders(&self) -> impl ExactSizeIterator<Item = ByteIndex> {
        self.borders.iter().map(|&border| ByteIndex(border as usize))
    }

    pub fn border(&self, number: usize) -> ByteIndex {
        ByteIndex(self.borders[number] as usize)
    }
}

impl<'a> Text<'a> {
    pub fn part(bytes: &'a [u8], start: StreamOffset) -> Self {
        Self { bytes, layout: TextLayout::Part(start) }
    }

    /// The offsets must be in order and within the bytes.
    pub fn records(bytes: &'a [u8], first: usize, offsets: &'a [u64]) -> Self {
        Self { bytes, layout: TextLayout::Records { first, offsets } }
    }

    #[inline]
    pub fn slice(&self, range: &Range<ByteIndex>) -> &'a [u8] {
        &self.bytes[range.start.0..range.end.0]
    }

    /// The record that contains the byte at `index`, and the byte's offset in it.
    #[inline]
    pub fn place(&self, index: ByteIndex) -> Place {
        match self.layout {
            TextLayout::Part(start) => Place { record: 0, offset: (start + index.0).0 },
            TextLayout::Records { first, offsets } => {
                let offsets_on = from_record_at(offsets, index);
                let record = first + offsets.len() - offsets_on.len();
                Place { record: record as u64, offset: index.0 as u64 - offsets_on[0] }
            }
        }
    }

    /// The bytes from `index` on that are too far from both ends of their record for an anchored
    /// match to start there (see `Zones`). Returns `None` if they are too few to be worth skipping.
    pub fn middle(&self, index: ByteIndex, zones: Zones) -> Option<Range<ByteIndex>> {
        let record_end = match self.layout {
            TextLayout::Part(_) => self.bytes.len(),
            TextLayout::Records { offsets, .. } => from_record_at(offsets, index)[1] as usize,
        };
        let head_left = (zones.head as u64).saturating_sub(self.place(index).offset) as usize;
        let middle = index + head_left..ByteIndex(record_end).back(zones.tail);
        (middle.start + SHORTEST_SKIPPED < middle.end).then_some(middle)
    }

    /// The frame for `starts`. In a batch it may end early, at a record's border.
    pub fn frame(
        &self,
        mut starts: Range<ByteIndex>,
        margins: Margins,
        options: &Options,
    ) -> Frame<'a> {
        debug_assert!(!starts.is_empty() && starts.end.0 <= self.bytes.len());
        let (is_utf8, wanted_end) = (options.utf8, starts.end);
        let (mut bounds, mut borders) = (ByteIndex(0)..ByteIndex(self.bytes.len()), &[][..]);
        if let TextLayout::Records { offsets, .. } = self.layout {
            let offsets = from_record_at(offsets, starts.start);
            let ends = &offsets[1..];
            let mut count = ends[..ends.len().min(MAX_RECORDS_PER_BLOCK)]
                .partition_point(|&end| end < starts.end.0 as u64);
            if is_utf8 {
                // A block is decoded as a whole, so it has to end before a record whose first bytes
                // could join the last character of the record before.
                let splits = |&border: &u64| {
                    let after = &self.bytes[border as usize..];
                    utf8::is_continuation(after[0])
                        || options.ignore_accents && accents::starts_with_accent(after)
                };
                count = ends[..count].iter().position(splits).unwrap_or(count);
            }
            bounds = ByteIndex(offsets[0] as usize)..ByteIndex(ends[count] as usize);
            borders = &ends[..count];
            starts.end = starts.end.min(bounds.end);
        }
        let mut extent = starts.start.back(margins.behind).max(bounds.start)
            ..(starts.end + margins.ahead).min(bounds.end);
        // A character that the edge of a margin cuts would look invalid, and send the block down
        // the slow path of transcoding, so it is left out. A margin that is shorter than requested
        // ends where the record or the available text does, and is kept whole.
        if is_utf8 && extent.start + margins.behind == starts.start {
            let first = self.slice(&extent).iter().take(utf8::LONGEST - 1);
            extent.start =
                extent.start + first.take_while(|&&byte| utf8::is_continuation(byte)).count();
        }
        if is_utf8 && extent.end == starts.end + margins.ahead {
            let mut last = self.slice(&extent).iter().rev().take(utf8::LONGEST - 1);
            extent.end =
                extent.end.back(last.position(|&byte| utf8::is_lead(byte)).map_or(0, |at| at + 1));
        }
        if options.has_separators() {
            // The margins in bytes allow for long runs of separators everywhere. Trim them to the
            // number of symbols that is needed.
            let before = self.slice(&(extent.start..starts.start));
            let after = self.slice(&(starts.end..extent.end));
            let first = options.context_of_last(before, margins.symbols_behind + CUT_SYMBOLS);
            let needed = margins.symbols_ahead + CUT_SYMBOLS;
            let unneeded =
                (after.len() > needed).then(|| options.symbols(after).nth(needed)).flatten();
            extent = extent.start + first..unneeded.map_or(extent.end, |(at, _)| starts.end + at);
        }
        Frame { is_cut_short: starts.end < wanted_end, starts, extent, borders }
    }
}

/// The tail of `offsets` that begins with the start of the record which contains `index`.
fn from_record_at(offsets: &[u64], index: ByteIndex) -> &[u64] {
    &offsets[offsets.partition_point(|&start| start <= index.0 as u64) - 1..]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::options::Spacing;

    #[test]
    fn under_spacing_a_frame_takes_only_the_margins_that_its_text_needs() {
        let options = Options::default().spacing(Spacing::Space);
        let compiled = trawl::Automaton::with_options(["a b c d e"], 0, options).unwrap().compiled;
        let margins_in = |bytes: &[u8]| {
            let starts = ByteIndex(5000)..ByteIndex(5001);
            let frame =
                Text::part(bytes, StreamOffset(0)).frame(starts, compiled.margins, &options);
            frame.extent.end - frame.extent.start
        };
        assert!(margins_in(&b"a ".repeat(5000)) < 40);
        assert!(margins_in(&[&b"a"[..], &[b' '; 64]].concat().repeat(200)) > 4 * 65);
    }
}
