//! What the engines search for: a needle is one strand of one pattern, with a code for each symbol.

use std::ops::Range;

use super::strings::Strings;
use super::symbols::complement;
use super::{Alphabet, Patterns, Position, Symbol, Translation, translation, utf8, validate};
use crate::error::{OutOfMemory, Result};
use crate::limits::MAX_PATTERNS;
use crate::memory::{self, Allowance};
use crate::options::{Metric, Options};

/// Needles are numbered by pattern and then by strand, which is the order of matches at a start.
pub type NeedleId = u32;

/// Each pattern has at most two strands.
pub const MAX_NEEDLES: usize = 2 * MAX_PATTERNS;

pub struct Needles {
    pub options: Options,
    pub patterns: Patterns,
    pub alphabet: Alphabet,
    pub translation: Option<Translation>,
    /// `None` where each pattern's bytes are its codes.
    recoded: Option<Strings>,
    strand_bits: u32,
}

impl Needles {
    pub fn new(patterns: &Patterns, options: Options, allowance: &mut Allowance) -> Result<Self> {
        validate::check(patterns, &options)?;
        let patterns = patterns.copy(allowance)?;
        let translation = Translation::new(&patterns, options, allowance)?;
        let (recoded, alphabet) = if let Some(translation) = &translation {
            let strings = translate(&patterns, &options, translation, allowance)?;
            let (position, symbol) =
                (|code| translation.position(code), |byte| translation.symbol(byte));
            let alphabet = Alphabet::new(&strings.bytes, &options, position, symbol);
            (Some(strings), alphabet)
        } else if options.both_strands {
            let (strings, positions) = add_reverse_strands(&patterns, &options, allowance)?;
            let position = |code| positions[usize::from(code)];
            let alphabet = Alphabet::new(&strings.bytes, &options, position, Symbol::from);
            (Some(strings), alphabet)
        } else {
            // Untranslated UTF-8 is searched as bytes, and holds no joker.
            let bytewise = if options.utf8 { Options::default() } else { options };
            let position = |code: u8| bytewise.position(code.into(), 0);
            (None, Alphabet::new(&patterns.strings.bytes, &bytewise, position, Symbol::from))
        };
        let strand_bits = options.both_strands.into();
        Ok(Self { options, patterns, alphabet, translation, recoded, strand_bits })
    }

    pub fn ids(&self) -> Range<NeedleId> {
        0..(self.patterns.len() as u32) << self.strand_bits
    }

    pub fn id(&self, pattern: u32, strand: u8) -> Option<NeedleId> {
        let exists =
            (pattern as usize) < self.patterns.len() && u32::from(strand) <= self.strand_bits;
        exists.then(|| pattern << self.strand_bits | u32::from(strand))
    }

    #[inline]
    pub fn pattern(&self, id: NeedleId) -> u32 {
        id >> self.strand_bits
    }

    #[inline]
    pub fn strand(&self, id: NeedleId) -> u8 {
        (id & self.strand_bits) as u8
    }

    #[inline]
    pub fn codes(&self, id: NeedleId) -> &[u8] {
        self.recoded.as_ref().unwrap_or(&self.patterns.strings).get(id as usize)
    }

    /// A needle's codes and all that follow them, for reading whole vectors.
    #[inline]
    pub fn codes_onward(&self, id: NeedleId) -> &[u8] {
        let strings = self.recoded.as_ref().unwrap_or(&self.patterns.strings);
        &strings.bytes[strings.offsets[id as usize] as usize..]
    }

    #[inline]
    pub fn errors(&self, id: NeedleId) -> usize {
        self.patterns.errors(self.pattern(id) as usize) as usize
    }

    /// A pattern's length in symbols.
    pub fn length(&self, pattern: u32) -> usize {
        self.options.symbols(self.patterns.get(pattern as usize)).count()
    }

    /// What measures a needle's matches. With no errors, any metric compares symbol by symbol.
    #[inline]
    pub fn metric(&self, id: NeedleId) -> Metric {
        if self.errors(id) == 0 { Metric::Hamming } else { self.options.metric }
    }

    /// Whether the needle is just a string of letters, which a trie can hold.
    pub fn is_plain(&self, id: NeedleId) -> bool {
        let alphabet = &self.alphabet;
        self.errors(id) == 0
            && (alphabet.is_all_plain
                || self.codes(id).iter().all(|&code| alphabet.plain.contains(code)))
    }

    /// Whether different symbols share a code, so that what engines find must be confirmed.
    #[inline]
    pub fn is_lossy(&self) -> bool {
        self.translation.as_ref().is_some_and(Translation::shares_bytes)
    }

    /// The needle in real symbols, in the order of the text.
    pub fn positions(&self, id: NeedleId) -> Result<Vec<Position>, OutOfMemory> {
        let symbols = self.options.symbols(self.patterns.get(self.pattern(id) as usize));
        let strand = self.strand(id);
        let mut positions =
            memory::collect(symbols.map(|(_, symbol)| self.options.position(symbol, strand)))?;
        if strand == 1 {
            positions.reverse();
        }
        Ok(positions)
    }

    /// A symbol that a plain needle matches where its code `index` begins.
    pub fn symbol_at(&self, id: NeedleId, index: usize) -> Symbol {
        let rest = &self.codes(id)[index..];
        let byte = self.alphabet.example[usize::from(rest[0])];
        match &self.translation {
            Some(translation) => translation.symbol(byte),
            None if self.options.utf8 => utf8::first(rest).0,
            None => byte.into(),
        }
    }

    pub fn memory(&self) -> usize {
        self.patterns.memory()
            + self.recoded.as_ref().map_or(0, Strings::memory)
            + self.translation.as_ref().map_or(0, Translation::memory)
    }
}

fn reserve_strings(
    patterns: &Patterns,
    strands: usize,
    allowance: &mut Allowance,
) -> Result<Strings> {
    let mut strings = Strings::default();
    allowance.reserve(&mut strings.bytes, strands * patterns.total_bytes())?;
    allowance.reserve(&mut strings.offsets, strands * patterns.len())?;
    Ok(strings)
}

fn translate(
    patterns: &Patterns,
    options: &Options,
    translation: &Translation,
    allowance: &mut Allowance,
) -> Result<Strings> {
    let code = |(_, symbol)| {
        if options.is_joker(symbol) { translation::JOKER } else { translation.byte(symbol) }
    };
    let mut strings = reserve_strings(patterns, 1, allowance)?;
    for number in 0..patterns.len() {
        strings.bytes.extend(options.symbols(patterns.get(number)).map(code));
        strings.offsets.push(strings.bytes.len() as u32);
    }
    Ok(strings)
}

/// Each pattern followed by its reverse complement, and what each code then asks for.
fn add_reverse_strands(
    patterns: &Patterns,
    options: &Options,
    allowance: &mut Allowance,
) -> Result<(Strings, [Position; 256])> {
    let mut positions = std::array::from_fn(|code| options.position(code as Symbol, 0));
    // The complement's own code serves, unless the joker is a letter or has an excepted symbol.
    // Only the joker can take a byte from 0x80, so those are spare.
    let mut spare = (0x80..=u8::MAX).filter(|&code| !options.is_joker(code.into()));
    let reverse_codes: [u8; 256] = std::array::from_fn(|byte| {
        let (symbol, wanted) = (byte as Symbol, options.position(byte as Symbol, 1));
        let natural = if options.is_joker(symbol) { symbol } else { complement(symbol) };
        if options.position(natural, 0) == wanted {
            return natural as u8;
        }
        let code = spare.next().unwrap_or_default();
        positions[usize::from(code)] = wanted;
        code
    });
    let mut strings = reserve_strings(patterns, 2, allowance)?;
    for pattern in (0..patterns.len()).map(|number| patterns.get(number)) {
        strings.bytes.extend_from_slice(pattern);
        strings.offsets.push(strings.bytes.len() as u32);
        strings.bytes.extend(pattern.iter().rev().map(|&byte| reverse_codes[usize::from(byte)]));
        strings.offsets.push(strings.bytes.len() as u32);
    }
    Ok((strings, positions))
}
