//! When a symbol of the text matches a position of a pattern. Every engine derives from this.

use super::utf8;
use crate::options::{Iupac, Options};

/// A byte, or with UTF8 a code point.
pub type Symbol = u32;

/// What one position of a pattern asks of the text. Its symbols are identities.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Position {
    Symbol(Symbol),
    Joker { except: Option<Symbol> },
}

impl Position {
    /// `None` for a joker.
    pub fn symbol(&self) -> Option<Symbol> {
        match *self {
            Self::Symbol(symbol) => Some(symbol),
            Self::Joker { .. } => None,
        }
    }
}

/// The IUPAC letter of each set of bases, with A, C, G and T as bits 0 to 3.
const LETTERS: &[u8; 16] = b"-ACMGRSVTWYHKDBN";

const BASES: [u8; 256] = {
    let mut table = [0; 256];
    let mut set = 1;
    while set < 16 {
        table[LETTERS[set] as usize] = set as u8;
        table[LETTERS[set].to_ascii_lowercase() as usize] = set as u8;
        set += 1;
    }
    table[b'U' as usize] = table[b'T' as usize];
    table[b'u' as usize] = table[b'T' as usize];
    table
};

/// The set of bases that an IUPAC letter stands for; empty for any other symbol.
#[inline]
pub fn bases(symbol: Symbol) -> u8 {
    BASES.get(symbol as usize).copied().unwrap_or(0)
}

/// The IUPAC complement, in the same case. Any other symbol stays.
pub fn complement(symbol: Symbol) -> Symbol {
    const LOWER_CASE: Symbol = 0x20;
    match bases(symbol) {
        0 => symbol,
        set => Symbol::from(LETTERS[usize::from(set.reverse_bits() >> 4)]) | symbol & LOWER_CASE,
    }
}

impl Options {
    /// The symbols of a string, each with the offset of its first byte.
    pub(crate) fn symbols<'a>(
        &self,
        bytes: &'a [u8],
    ) -> impl Iterator<Item = (usize, Symbol)> + use<'a> {
        let (is_utf8, mut next) = (self.utf8, 0);
        std::iter::from_fn(move || {
            let (offset, &byte) = (next, bytes.get(next)?);
            let (symbol, len) =
                if is_utf8 { utf8::first(&bytes[offset..]) } else { (byte.into(), 1) };
            next += len;
            Some((offset, symbol))
        })
    }

    /// One symbol for all those that count as the same.
    #[inline]
    pub(crate) fn identity(&self, symbol: Symbol) -> Symbol {
        if self.utf8 {
            return if self.ignore_case { utf8::fold(symbol) } else { symbol };
        }
        let byte = match symbol as u8 {
            // The complement of A is written T, and must match RNA too.
            b'U' if self.both_strands => b'T',
            b'u' if self.both_strands => b't',
            byte => byte,
        };
        match (self.iupac, self.ignore_case) {
            (Iupac::Off, false) => byte.into(),
            (Iupac::Off, true) => byte.to_ascii_lowercase().into(),
            _ if bases(symbol) == 0 => byte.to_ascii_uppercase().into(),
            _ => LETTERS[usize::from(bases(symbol))].into(),
        }
    }

    #[inline]
    pub(crate) fn is_joker(&self, symbol: Symbol) -> bool {
        self.joker.map(Symbol::from) == Some(symbol)
    }

    /// What a pattern's symbol asks for on a strand.
    pub(crate) fn position(&self, symbol: Symbol, strand: u8) -> Position {
        let wanted = |symbol| self.identity(if strand == 1 { complement(symbol) } else { symbol });
        if self.is_joker(symbol) {
            Position::Joker { except: self.joker_except.map(|except| wanted(except.into())) }
        } else {
            Position::Symbol(wanted(symbol))
        }
    }

    #[inline]
    pub(crate) fn accepts(&self, position: Position, symbol: Symbol) -> bool {
        let found = bases(symbol);
        match (position, self.iupac) {
            (Position::Joker { except }, _) => except != Some(self.identity(symbol)),
            (Position::Symbol(wanted), Iupac::Off) => wanted == self.identity(symbol),
            (Position::Symbol(wanted), Iupac::Strict) => found != 0 && found & !bases(wanted) == 0,
            (Position::Symbol(wanted), Iupac::Loose) => found & bases(wanted) != 0,
        }
    }

    /// Whether a position accepts just the symbols whose identity it names.
    pub(crate) fn is_literal(&self, position: Position) -> bool {
        match (position, self.iupac) {
            (Position::Joker { .. }, _) | (_, Iupac::Loose) => false,
            (Position::Symbol(_), Iupac::Off) => true,
            (Position::Symbol(wanted), Iupac::Strict) => bases(wanted).count_ones() == 1,
        }
    }
}
