//! Gives each code point one byte, so that engines made for bytes can count in code points.
//!
//! ASCII stays itself, so ASCII text needs no work. The patterns' other symbols get the bytes from
//! 0x80. Where there are too many they share bytes; the engines then find too much, and each
//! match is confirmed against the real symbols.

use std::collections::BTreeSet;

use super::{Patterns, Position, Symbol, utf8};
use crate::error::Result;
use crate::memory::{Allowance, bytes_of};
use crate::options::{Engine, Options};

const FIRST_OWN: u8 = 0x80;
/// No text is translated to this.
pub const JOKER: u8 = 0xFE;
const MOST_PAGES: usize = 4;
const IN_NO_PATTERN: u8 = 0xFF;
const OWN_BYTES: usize = (JOKER - FIRST_OWN) as usize;

pub struct Translation {
    options: Options,
    /// The identities that have a byte of their own, in order; `None` where bytes are shared.
    own: Option<Vec<Symbol>>,
    /// The byte of each code point of the Basic Multilingual Plane.
    common: Vec<u8>,
    /// The first bytes of the two-byte characters that the patterns use; a few at most.
    leads: Vec<u8>,
}

impl Translation {
    /// `None` where searching the UTF-8 bytes themselves gives the same matches.
    pub fn new(
        patterns: &Patterns,
        options: Options,
        allowance: &mut Allowance,
    ) -> Result<Option<Self>> {
        let symbols = || options.symbols(&patterns.strings.bytes).map(|(_, symbol)| symbol);
        let is_needed = options.utf8
            && (options.ignore_case && symbols().any(utf8::has_case)
                || options.engine == Engine::Textbook
                || (0..patterns.len()).any(|number| patterns.errors(number) > 0)
                || symbols().any(|symbol| options.is_joker(symbol)));
        if !is_needed {
            return Ok(None);
        }
        let mut own = BTreeSet::new();
        let fits = symbols()
            .chain(options.joker_except.map(Symbol::from))
            .map(|symbol| options.identity(symbol))
            .filter(|&identity| identity >= 0x80)
            .all(|identity| !own.insert(identity) || own.len() <= OWN_BYTES);
        let mut translation = Self {
            options,
            own: fits.then(|| Vec::from_iter(own)),
            common: Vec::new(),
            leads: Vec::new(),
        };
        let mut common = allowance.filled(1 << 16, 0)?;
        for (symbol, byte) in (0..).zip(&mut common) {
            *byte = translation.byte(symbol);
        }
        translation.common = common;
        let is_used = |&lead: &u8| translation.page(lead).iter().any(|&byte| byte != IN_NO_PATTERN);
        translation.leads = (0xC2..0xE0).filter(is_used).take(MOST_PAGES).collect();
        Ok(Some(translation))
    }

    /// The bytes of the 64 two-byte characters that begin with `lead`.
    fn page(&self, lead: u8) -> &[u8; 64] {
        &self.common.as_chunks().0[usize::from(lead & 0x1F)]
    }

    /// The pages that a text in the patterns' language mostly needs, each with its first byte.
    pub fn pages(&self) -> impl Iterator<Item = (u8, &[u8; 64])> {
        self.leads.iter().map(|&lead| (lead, self.page(lead)))
    }

    pub fn shares_bytes(&self) -> bool {
        self.own.is_none()
    }

    #[inline]
    pub fn byte(&self, symbol: Symbol) -> u8 {
        if let Some(&byte) = self.common.get(symbol as usize) {
            return byte;
        }
        match (self.options.identity(symbol), &self.own) {
            (ascii @ 0..0x80, _) => ascii as u8,
            (identity, Some(own)) => {
                own.binary_search(&identity).map_or(IN_NO_PATTERN, |i| FIRST_OWN + i as u8)
            }
            (identity, None) => FIRST_OWN + (identity as usize % OWN_BYTES) as u8,
        }
    }

    /// A symbol that behaves as all those that are translated to `byte`.
    pub fn symbol(&self, byte: u8) -> Symbol {
        let Some(index) = byte.checked_sub(FIRST_OWN) else {
            return byte.into();
        };
        let own = self.own.as_ref().and_then(|own| own.get(usize::from(index)));
        own.copied().unwrap_or(utf8::INVALID + Symbol::from(byte))
    }

    /// What a byte of a translated pattern asks for.
    pub fn position(&self, code: u8) -> Position {
        match self.options.joker {
            Some(joker) if code == JOKER => self.options.position(joker.into(), 0),
            _ => Position::Symbol(self.options.identity(self.symbol(code))),
        }
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.common)
    }
}
