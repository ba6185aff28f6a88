//! A circular record is searched as a line that runs on past its origin. One turn of it counts.

use std::ops::Range;

/// How far a search must look round a circle, in bytes.
#[derive(Clone, Copy)]
pub struct Overlap {
    /// The longest site.
    pub site: usize,
    /// What can bear on a site from either side: its rivals, and the edges of a word.
    pub context: usize,
}

impl Overlap {
    /// Continues the sequence from `start` on at both of its ends.
    pub fn surround(self, bytes: &mut Vec<u8>, start: usize) -> Turn {
        let len = bytes.len() - start;
        if len == 0 {
            return Turn::LINE;
        }
        let round =
            |from, count| Vec::from_iter((0..count).map(|i| bytes[start + (from + i) % len]));
        let before = round(len - self.context % len, self.context);
        let after = round(0, self.site.min(len) + self.context);
        bytes.splice(start..start, before);
        bytes.extend(after);
        let origin = self.context as u64;
        Turn { origin, first: origin, len: len as u64 }
    }

    /// In a stream, what precedes the origin comes last. The turn then starts a little past the
    /// origin, and this much of the circle's start is searched again at the end.
    pub fn repeated(self) -> usize {
        self.context + self.site + self.context
    }

    /// The turn of such a stream, while its length is unknown.
    pub fn streamed_turn(self) -> Turn {
        Turn { first: self.context as u64, ..Turn::LINE }
    }
}

/// The part of a scanned text in which the sites that count start.
#[derive(Clone, Copy)]
pub struct Turn {
    /// Where the record's first symbol lies.
    origin: u64,
    first: u64,
    pub len: u64,
}

impl Turn {
    pub const LINE: Self = Self { origin: 0, first: 0, len: u64::MAX };

    /// A span's place in the record, if it starts in the turn and goes round at most once.
    pub fn place(self, span: Range<u64>) -> Option<Range<u64>> {
        let len = span.end - span.start;
        let counts = span.start.checked_sub(self.first)? < self.len && len <= self.len;
        let start = span.start - self.origin;
        let start = start.checked_sub(self.len).unwrap_or(start);
        counts.then_some(start..start + len)
    }
}
