//! A circular record is searched as a line that runs on past its origin. One turn of it counts.

use std::ops::Range;

use anyhow::{Result, ensure};
use trawl::{Automaton, Metric, Mode};

use crate::patterns;

/// A rival may end an allowance away from a site, and each may be that much longer or shorter.
const RIVAL_REACH: usize = 4;
/// The bytes of a character with four accents.
const WIDEST_SYMBOL: usize = 12;

/// How far a search must look round a circle, in bytes.
#[derive(Clone, Copy)]
pub struct Overlap {
    /// The longest site.
    site: usize,
    /// What can bear on a site from either side: its rivals, and the edges of a word.
    context: usize,
}

impl Overlap {
    /// For its matches, and for sites of up to `longest` bytes that are made of several.
    pub fn of(automaton: &Automaton, mut longest: usize) -> Result<Self> {
        let options = automaton.options();
        ensure!(
            options.mode == Mode::All,
            "--circular needs --mode all, since no match on a circle comes first"
        );
        ensure!(
            !patterns::is_anchored(automaton),
            "--circular excludes anchors, since a circle has no ends"
        );
        let mut indels = 0;
        for motif in patterns::motifs(automaton) {
            let (motif, errors) = motif?;
            longest = longest.max(motif.longest());
            if options.metric != Metric::Hamming {
                indels = indels.max(errors as usize);
            }
        }
        let symbol_bytes = if options.utf8 { WIDEST_SYMBOL } else { 1 };
        Ok(Self {
            site: symbol_bytes * (longest + indels),
            context: symbol_bytes * (RIVAL_REACH * indels + usize::from(options.whole_words)),
        })
    }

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
