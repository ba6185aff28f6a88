//! How far a match or a rule can reach. Every margin is derived here.

use std::ops::{Range, RangeInclusive};

use super::Block;
use crate::pattern::{NeedleId, Needles, utf8};

/// The reach of one needle's matches, in a block's symbols.
#[derive(Clone, Copy)]
pub struct Reach {
    /// The length of the needle's codes.
    len: usize,
    /// The most insertions, or deletions, in a match.
    indels: usize,
}

impl Reach {
    #[inline]
    pub fn of(needles: &Needles, id: NeedleId) -> Self {
        let indels = if needles.metric(id).has_indels() { needles.errors(id) } else { 0 };
        Self { len: needles.codes(id).len(), indels }
    }

    pub fn with_len(self, len: usize) -> Self {
        Self { len, ..self }
    }

    #[inline]
    pub fn shortest(&self) -> usize {
        self.len - self.indels
    }

    #[inline]
    pub fn longest(&self) -> usize {
        self.len + self.indels
    }

    /// How far from a match's end a better match may end, and so displace it.
    #[inline]
    fn rivals(&self) -> usize {
        self.indels
    }

    /// How far before a match a rival may start: the match is as short as can be, and the rival
    /// is as long and ends as early.
    #[inline]
    fn behind(&self) -> usize {
        self.indels + self.rivals() + self.indels
    }

    /// How far after a match's start a rival may end.
    #[inline]
    fn ahead(&self) -> usize {
        self.longest() + self.rivals()
    }

    /// The ends of the matches that start in the block, and of their rivals.
    pub fn ends_in(&self, block: &Block) -> Range<usize> {
        (block.starts.start + self.shortest()).saturating_sub(self.rivals())
            ..block.starts.end + self.ahead()
    }

    /// The symbols that those matches can cover.
    #[inline]
    pub fn symbols_in(&self, block: &Block) -> Range<usize> {
        block.starts.start.saturating_sub(self.behind())
            ..block.text.len().min(block.starts.end - 1 + self.ahead())
    }

    /// The symbols of the block that a match can cover, given a piece that lies where it would if
    /// the needle's codes began at `start`.
    #[inline]
    pub fn symbols_around(&self, block: &Block, start: isize) -> Range<isize> {
        let Range { start: first, end: last } = self.symbols_in(block);
        (start - self.indels as isize).max(first as isize)
            ..(start + self.longest() as isize).min(last as isize)
    }

    /// How many those are, away from the block's edges.
    pub fn window_len(&self) -> usize {
        self.indels + self.longest()
    }

    /// How far a piece of a match or of its rival can lie from the match's start, apart from its
    /// offset in the needle's codes.
    pub fn drift(&self) -> RangeInclusive<isize> {
        -(self.behind() as isize)..=self.behind() as isize
    }
}

/// The bytes before and after a block that can bear on the matches that start in it. With so much
/// around it, the edges of a block can be taken for those of the text.
#[derive(Clone, Copy)]
pub struct Margins {
    pub behind: usize,
    pub ahead: usize,
}

impl Margins {
    pub fn of(needles: &Needles) -> Self {
        let (behind, ahead) = needles.ids().fold((0, 0), |(behind, ahead), id| {
            let reach = Reach::of(needles, id);
            (reach.behind().max(behind), reach.ahead().max(ahead))
        });
        let symbol_bytes = if needles.options.utf8 { utf8::LONGEST } else { 1 };
        let code_bytes = if needles.translation.is_some() { symbol_bytes } else { 1 };
        // One more symbol shows where a word ends, and another may be cut by the margin's edge.
        let context = 2 * symbol_bytes;
        Self { behind: behind * code_bytes + context, ahead: ahead * code_bytes + context }
    }

    /// The most bytes that follow a match's end before it is reported, by a stream that gathers so
    /// many starts before it searches.
    pub fn hold_back(&self, gathered: usize) -> usize {
        gathered + self.ahead
    }

    pub fn total(&self) -> usize {
        self.behind + self.ahead
    }
}
