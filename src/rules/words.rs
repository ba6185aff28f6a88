//! Where a whole word may begin and end.

use std::ops::Range;

use unicode_general_category::GeneralCategory::{self, *};
use unicode_general_category::get_general_category;

use super::Block;
use crate::options::Options;
use crate::pattern::{NeedleId, Needles, Symbol};

#[derive(Clone, Copy)]
pub struct WordRule {
    is_utf8: bool,
}

impl WordRule {
    /// `None` where matches may lie inside words.
    pub fn of(options: &Options) -> Option<Self> {
        options.whole_words.then_some(Self { is_utf8: options.utf8 })
    }

    #[inline]
    pub fn is_word(&self, symbol: Symbol) -> bool {
        if symbol < 0x80 {
            (symbol as u8).is_ascii_alphanumeric() || symbol == Symbol::from(b'_')
        } else {
            !self.is_utf8 || is_word_beyond_ascii(symbol)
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

fn category(symbol: Symbol) -> GeneralCategory {
    char::from_u32(symbol).map_or(Unassigned, get_general_category)
}

fn is_word_beyond_ascii(symbol: Symbol) -> bool {
    match category(symbol) {
        UppercaseLetter | LowercaseLetter | TitlecaseLetter | ModifierLetter | OtherLetter => true,
        DecimalNumber | LetterNumber | OtherNumber | ConnectorPunctuation => true,
        _ => is_mark(symbol),
    }
}

/// Whether a symbol belongs to the letter before it.
fn is_mark(symbol: Symbol) -> bool {
    match symbol {
        // The zero-width non-joiner and joiner stand inside Persian and Indic words.
        0x200C | 0x200D => true,
        // Variation selectors mostly follow an emoji, which is no word.
        0xFE00..=0xFE0F | 0xE0100..=0xE01EF => false,
        _ => matches!(category(symbol), NonspacingMark | SpacingMark | EnclosingMark),
    }
}
