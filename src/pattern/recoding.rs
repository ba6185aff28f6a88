//! Assigns a one-byte code to each position of each needle, and chooses the view of the text.
//!
//! Engines compare bytes. Without `utf8` that is straightforward: a literal's bytes are its codes,
//! and a motif's jokers and classes get byte values that its symbols do not use. With `utf8` the
//! text either stays UTF-8 or is translated to one byte for each character (see [`View`]),
//! depending on the needles.

use super::alphabet::{CodeKind, Meaning, table_of};
use super::motif_set::MotifSet;
use super::strings::Strings;
use super::{
    Alphabet, ByteSet, Folding, Patterns, Position, SEPARATOR, Symbol, Translation, complement,
    translation, utf8,
};
use crate::error::Result;
use crate::limits::{MAX_PATTERN_BYTES, MAX_TOTAL_BYTES};
use crate::memory::MemoryBudget;
use crate::options::{Engine, Options};

/// How a text is turned into the bytes that the engines read. Under the spacing option, runs of
/// separators are merged afterwards.
#[derive(Debug)]
pub enum View {
    /// The text is read as it is, and each byte is a character.
    Bytes,
    /// The text stays UTF-8, folded if case or accents are ignored, and a symbol takes up to four
    /// codes. This *UTF-8 view* is the fastest, but engines cannot count symbols in it, so it only
    /// suits needles without errors, jokers or classes.
    Utf8(Option<Folding>),
    /// Each character of UTF-8 is translated to one byte.
    Translated(Translation),
}

/// The codes for a set of needles, and what they mean.
#[derive(Debug)]
pub struct Recoding {
    pub view: View,
    /// The codes of each needle. It is `None` if they are the patterns' own bytes.
    pub strings: Option<Strings>,
    pub alphabet: Alphabet,
    /// The text bytes that each entry of `MotifSet::positions` accepts. It is empty for literal
    /// patterns and in the UTF-8 view.
    pub accepted: Vec<ByteSet>,
    /// The code that the rarest positions share, if there are more distinct positions than codes.
    pub shared_code: Option<u8>,
}

impl Recoding {
    pub fn of_literals(
        patterns: &Patterns,
        options: Options,
        budget: &mut MemoryBudget,
    ) -> Result<Self> {
        let symbols_of =
            |number| options.pattern_symbols(patterns.get(number)).map(|(_, symbol)| symbol);
        let spelled = || (0..patterns.len()).map(symbols_of);
        if !options.utf8 {
            return Self::as_bytes(patterns, options, budget);
        }
        let has_jokers = spelled().flatten().any(|symbol| options.is_joker(symbol));
        let lengths = (0..patterns.len()).map(|number| patterns.get(number).len());
        if !has_jokers && suits_utf8(patterns, &options, lengths) {
            if options.ignore_case || options.ignore_accents {
                let identities = || spelled().map(|symbols| symbols.map(|s| options.identity(s)));
                return Self::as_utf8(identities(), options, budget);
            }
            let alphabet = Alphabet::new(&patterns.strings.bytes, ascii_meaning(options), &[]);
            return Ok(Self::new(View::Utf8(None), None, alphabet));
        }
        let named = spelled().flatten().chain(options.joker_except.map(Symbol::from));
        let named = named.map(|symbol| options.identity(symbol)).map(|symbol| (symbol, symbol));
        let translation = Translation::new(named, options, budget)?;
        let mut strings = reserve_strings(patterns.len(), patterns.total_bytes(), budget)?;
        let mut positions = [options.joker_position(0); 256];
        for symbols in spelled() {
            strings.push(symbols.map(|symbol| {
                if options.is_joker(symbol) {
                    return translation::JOKER;
                }
                let code = translation.byte(symbol);
                positions[usize::from(code)] = options.position(symbol, 0);
                code
            }));
        }
        let meaning = |code| translation.meaning(&[], positions[usize::from(code)]);
        let alphabet = Alphabet::new(&strings.bytes, meaning, &[]);
        Ok(Self::new(View::Translated(translation), Some(strings), alphabet))
    }

    pub fn of_motifs(
        patterns: &Patterns,
        motifs: &MotifSet,
        options: Options,
        budget: &mut MemoryBudget,
    ) -> Result<Self> {
        let MotifSet { positions, classes, slots, offsets, .. } = motifs;
        let needles = || (0..offsets.len() as u32 - 1).map(|id| motifs.slots_of(id));
        let is_plain = motifs.varying.is_empty() && positions.iter().all(|p| p.symbol().is_some());
        let most_bytes = needles().map(|slots| utf8::LONGEST * slots.len());
        if options.utf8 && is_plain && suits_utf8(patterns, &options, most_bytes) {
            let identities =
                needles().map(|slots| slots.iter().filter_map(|s| positions[s.number()].symbol()));
            return Self::as_utf8(identities, options, budget);
        }
        let named = positions.iter().filter_map(|position| match *position {
            Position::Symbol(symbol) => Some(symbol),
            Position::Joker { except } => except,
            Position::Class(_) => None,
        });
        let ranges = classes.iter().flat_map(|class| class.ranges.iter().copied());
        let named = named.map(|symbol| (symbol, symbol)).chain(ranges);
        let translation =
            options.utf8.then(|| Translation::new(named, options, budget)).transpose()?;

        let mut meanings = Vec::new();
        budget.reserve(&mut meanings, positions.len())?;
        meanings.extend(positions.iter().map(|&position| match &translation {
            Some(translation) => translation.meaning(classes, position),
            None => Meaning::of(position, |byte| options.accepts(classes, position, byte.into())),
        }));
        let own_byte = |symbol| translation.as_ref().map_or(symbol as u8, |t| t.byte(symbol));
        let (codes, shared_code) = assign_codes(motifs, own_byte, budget)?;
        let mut by_code = table_of::<Option<Meaning>>(None);
        for (&code, &meaning) in codes.iter().zip(&meanings) {
            let joined = by_code[usize::from(code)].get_or_insert(meaning);
            joined.class = joined.class.union(meaning.class);
            if Some(code) == shared_code {
                joined.kind = CodeKind::Class;
            }
        }
        let mut strings = reserve_strings(offsets.len(), slots.len(), budget)?;
        needles().for_each(|slots| strings.push(slots.iter().map(|slot| codes[slot.number()])));
        let mut accepted = Vec::new();
        budget.reserve(&mut accepted, meanings.len())?;
        accepted.extend(meanings.iter().map(|meaning| meaning.class));
        let meaning = |code| by_code[usize::from(code)].unwrap_or(meanings[0]);
        let finer_classes = if shared_code.is_some() { &accepted[..] } else { &[] };
        let alphabet = Alphabet::new(&strings.bytes, meaning, finer_classes);
        let view = translation.map_or(View::Bytes, View::Translated);
        Ok(Self { accepted, shared_code, ..Self::new(view, Some(strings), alphabet) })
    }

    fn new(view: View, strings: Option<Strings>, alphabet: Alphabet) -> Self {
        Self { view, strings, alphabet, accepted: Vec::new(), shared_code: None }
    }

    /// The recoding of literal patterns without `utf8`.
    fn as_bytes(patterns: &Patterns, options: Options, budget: &mut MemoryBudget) -> Result<Self> {
        let mut positions = std::array::from_fn(|code| options.position(code as Symbol, 0));
        let strings = match options.both_strands {
            true => Some(add_reverse_strands(patterns, &options, &mut positions, budget)?),
            false if options.has_separators() => {
                Some(merge_separators(patterns, &options, budget)?)
            }
            false => None,
        };
        let meaning = |code: u8| {
            let position = positions[usize::from(code)];
            Meaning::of(position, |byte| options.accepts(&[], position, byte.into()))
        };
        let codes = &strings.as_ref().unwrap_or(&patterns.strings).bytes;
        let alphabet = Alphabet::new(codes, meaning, &[]);
        Ok(Self::new(View::Bytes, strings, alphabet))
    }

    /// The recoding for the UTF-8 view, of needles that are given as identities.
    fn as_utf8(
        needles: impl Iterator<Item = impl Iterator<Item = Symbol>>,
        options: Options,
        budget: &mut MemoryBudget,
    ) -> Result<Self> {
        let mut strings = Strings::default();
        for identities in needles {
            for (bytes, len) in identities.map(utf8::encode) {
                budget.reserve(&mut strings.bytes, len)?;
                strings.bytes.extend_from_slice(&bytes[..len]);
            }
            budget.push(&mut strings.offsets, strings.bytes.len() as u32)?;
        }
        let named = utf8::symbols(&strings.bytes);
        let view = View::Utf8(Folding::new(named, options, budget)?);
        let alphabet = Alphabet::new(&strings.bytes, ascii_meaning(options), &[]);
        Ok(Self::new(view, Some(strings), alphabet))
    }
}

impl View {
    pub fn memory(&self) -> usize {
        match self {
            Self::Bytes | Self::Utf8(None) => 0,
            Self::Utf8(Some(folding)) => folding.memory(),
            Self::Translated(translation) => translation.memory(),
        }
    }
}

/// Whether the options allow the UTF-8 view for needles without jokers, classes or varying repeats.
/// `lengths` are upper bounds on their lengths in bytes, which must still be within the limits
/// after folding.
fn suits_utf8(
    patterns: &Patterns,
    options: &Options,
    lengths: impl Iterator<Item = usize>,
) -> bool {
    // An identity can take more bytes than its symbol, but not twice as many.
    let growth = if options.ignore_case || options.ignore_accents { 2 } else { 1 };
    let (longest, total) =
        lengths.fold((0, 0), |(longest, total), len| (len.max(longest), total + len as u64));
    options.engine != Engine::Textbook
        && options.kmer_length == 0
        && !options.has_separators()
        && (0..patterns.len()).all(|number| patterns.errors(number) == 0)
        && longest <= MAX_PATTERN_BYTES / growth
        && total <= (MAX_TOTAL_BYTES / growth) as u64
}

/// The meaning of codes in the UTF-8 view: a byte accepts itself, and if case is ignored an ASCII
/// letter accepts both cases.
fn ascii_meaning(options: Options) -> impl Fn(u8) -> Meaning {
    move |code| {
        let accepts =
            |byte: u8| byte == code || options.ignore_case && byte.eq_ignore_ascii_case(&code);
        Meaning { kind: CodeKind::Symbol, class: ByteSet::of(accepts) }
    }
}

fn reserve_strings(count: usize, bytes: usize, budget: &mut MemoryBudget) -> Result<Strings> {
    let mut strings = Strings::default();
    budget.reserve(&mut strings.bytes, bytes)?;
    budget.reserve(&mut strings.offsets, count)?;
    Ok(strings)
}

/// Returns the code of each entry of `MotifSet::positions`, and the shared code if one is needed.
///
/// A symbol's code is its `own_byte`. Jokers and classes get the unused byte values, the most
/// frequent first. If those run out, the remaining positions share the last free value or, if there
/// is none at all, the code of the rarest symbol.
fn assign_codes(
    motifs: &MotifSet,
    own_byte: impl Fn(Symbol) -> u8,
    budget: &mut MemoryBudget,
) -> Result<(Vec<u8>, Option<u8>)> {
    let mut uses = budget.filled(motifs.positions.len(), 0u32)?;
    motifs.slots.iter().for_each(|slot| uses[slot.number()] += 1);
    let mut codes = budget.filled(motifs.positions.len(), 0)?;
    let (mut others, mut symbol_uses) = (Vec::new(), [None; 256]);
    for (number, position) in motifs.positions.iter().enumerate() {
        match position.symbol().map(&own_byte) {
            Some(byte) => {
                (codes[number], symbol_uses[usize::from(byte)]) = (byte, Some(uses[number]))
            }
            None => budget.push(&mut others, number)?,
        }
    }
    others.sort_unstable_by_key(|&number| (std::cmp::Reverse(uses[number]), number));
    let free =
        Vec::from_iter((0..=u8::MAX).rev().filter(|&c| symbol_uses[usize::from(c)].is_none()));
    let rarest_symbol = (0..=u8::MAX).min_by_key(|&code| symbol_uses[usize::from(code)]);
    let shared = free.last().copied().or(rarest_symbol).filter(|_| others.len() > free.len());
    for (rank, number) in others.into_iter().enumerate() {
        codes[number] = free.get(rank).copied().or(shared).unwrap_or_default();
    }
    Ok((codes, shared))
}

/// The codes of literal patterns under spacing, without `utf8`. Separators at either end are
/// dropped, and each other run of them becomes one code.
fn merge_separators(
    patterns: &Patterns,
    options: &Options,
    budget: &mut MemoryBudget,
) -> Result<Strings> {
    // A tab is a separator too, so it can stand in if the space is taken as the joker.
    let separator = if options.is_joker(SEPARATOR.into()) { b'\t' } else { SEPARATOR };
    let code = |(_, symbol)| match options.is_separator(symbol) && !options.is_joker(symbol) {
        true => separator,
        false => symbol as u8,
    };
    let mut strings = reserve_strings(patterns.len(), patterns.total_bytes(), budget)?;
    for number in 0..patterns.len() {
        strings.push(options.pattern_symbols(patterns.get(number)).map(code));
    }
    Ok(strings)
}

/// The codes of each pattern, followed by those of its reverse complement. `positions` holds the
/// position that each code stands for, and is updated for any new codes.
fn add_reverse_strands(
    patterns: &Patterns,
    options: &Options,
    positions: &mut [Position; 256],
    budget: &mut MemoryBudget,
) -> Result<Strings> {
    // On the reverse strand a position normally has the code of its complement. That fails if the
    // complement is the joker's byte, or for a joker with an excepted symbol. Those get a code from
    // 0x80 up, which are spare because the patterns consist of IUPAC letters and the joker.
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
    let mut strings = reserve_strings(2 * patterns.len(), 2 * patterns.total_bytes(), budget)?;
    for pattern in (0..patterns.len()).map(|number| patterns.get(number)) {
        strings.push(pattern.iter().copied());
        strings.push(pattern.iter().rev().map(|&byte| reverse_codes[usize::from(byte)]));
    }
    Ok(strings)
}
