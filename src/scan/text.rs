//! The bytes at hand: part of one text, or a batch of records.

use std::ops::Range;

use super::Geometry;
use crate::pattern::utf8;

/// Bounds a block's list of borders where records are empty.
const MOST_RECORDS_IN_A_BLOCK: usize = 1 << 16;

#[derive(Clone, Copy)]
pub struct Text<'a> {
    pub bytes: &'a [u8],
    /// The offset of `bytes` in its text.
    base: u64,
    /// Where each record starts in `bytes`, and the last ends; empty for a single text.
    records: &'a [u64],
}

/// A block's place in the bytes. Short records are searched together, as one block.
pub struct Frame<'a> {
    pub starts: Range<usize>,
    /// The block with its margins, which stop at the edges of its first and last record.
    pub extent: Range<usize>,
    pub borders: &'a [u64],
}

/// A record, and an offset in it.
pub type Place = (u64, u64);

impl<'a> Text<'a> {
    pub fn part(bytes: &'a [u8], base: u64) -> Self {
        Self { bytes, base, records: &[] }
    }

    pub fn batch(bytes: &'a [u8], records: &'a [u64]) -> Self {
        Self { bytes, base: 0, records }
    }

    /// The place of `bytes[index]`.
    pub fn place(&self, index: usize) -> Place {
        match self.records.partition_point(|&start| start <= index as u64).checked_sub(1) {
            Some(record) => (record as u64, index as u64 - self.records[record]),
            None => (0, self.base + index as u64),
        }
    }

    /// A frame for `starts`, or for a first part of them.
    pub fn frame(&self, mut starts: Range<usize>, geometry: &Geometry, is_utf8: bool) -> Frame<'a> {
        let (mut bounds, mut borders) = (0..self.bytes.len(), &[][..]);
        if !self.records.is_empty() {
            let record = self.place(starts.start).0 as usize;
            let ends = &self.records[record + 1..];
            let mut count = ends[..ends.len().min(MOST_RECORDS_IN_A_BLOCK)]
                .partition_point(|&end| end < starts.end as u64);
            if is_utf8 {
                // The bytes of two records must not be read as one character.
                let splits = |&border: &u64| utf8::is_continuation(self.bytes[border as usize]);
                count = ends[..count].iter().position(splits).unwrap_or(count);
            }
            (bounds, borders) =
                (self.records[record] as usize..ends[count] as usize, &ends[..count]);
            starts.end = starts.end.min(bounds.end);
            // Else a caller who spoils the offsets between repeats could make a scan go round.
            assert!(!starts.is_empty());
        }
        let mut extent = starts.start.saturating_sub(geometry.behind).max(bounds.start)
            ..(starts.end + geometry.ahead).min(bounds.end);
        // A full margin can spare a character that its edge cuts, which would look invalid.
        if is_utf8 && extent.start + geometry.behind == starts.start {
            extent.start += self.bytes[extent.start..][..3]
                .iter()
                .take_while(|&&byte| utf8::is_continuation(byte))
                .count();
        }
        if is_utf8 && extent.end == starts.end + geometry.ahead {
            extent.end = (extent.end - 3..extent.end)
                .rfind(|&at| self.bytes[at] >= 0xC0)
                .unwrap_or(extent.end);
        }
        Frame { starts, extent, borders }
    }
}
