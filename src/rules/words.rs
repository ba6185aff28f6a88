//! Where a whole word may begin and end.

use std::ops::Range;

use super::Block;
use crate::options::Options;
use crate::pattern::{NeedleId, Needles, Symbol, utf8};

#[derive(Clone, Copy)]
pub struct WordRule {
    options: Options,
}

impl WordRule {
    /// `None` where matches may lie inside words.
    pub fn of(options: &Options) -> Option<Self> {
        options.whole_words.then_some(Self { options: *options })
    }

    #[inline]
    fn is_word(&self, symbol: Symbol) -> bool {
        if symbol < 0x80 {
            (symbol as u8).is_ascii_alphanumeric() || symbol == Symbol::from(b'_')
        } else {
            !self.options.utf8 || utf8::is_letter_or_number(self.options.identity(symbol))
        }
    }

    #[inline]
    pub fn may_start(&self, block: &Block, index: usize, record: &Range<usize>) -> bool {
        index == record.start || !self.is_word(block.symbol_before(index))
    }

    #[inline]
    pub fn may_end(&self, block: &Block, index: usize, record: &Range<usize>) -> bool {
        index == record.end || !self.is_word(block.symbol(index))
    }

    /// Whether a word may end after the first `len` codes of a plain needle's match.
    pub fn may_end_inside(&self, needles: &Needles, id: NeedleId, len: usize) -> bool {
        !self.is_word(needles.symbol_at(id, len))
    }
}
