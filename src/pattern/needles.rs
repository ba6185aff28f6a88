//! The compiled patterns, as the planner, the engines and the rules see them.
//!
//! A *needle* is one strand of one pattern, written with one-byte codes whose meaning is in the
//! `Alphabet`. Usually there is one code for each symbol. The exception is the UTF-8 view (see
//! `View`), in which the codes are the bytes of the pattern's UTF-8.

use std::ops::Range;

use super::motif_set::{MotifSet, NeedleTraits};
use super::recoding::Recoding;
use super::strings::Strings;
use super::{Alphabet, ByteSet, Patterns, Position, Slot, Symbol, Varying, View, utf8, validate};
use crate::error::{OutOfMemory, Result};
use crate::limits::MAX_PATTERNS;
use crate::memory::{self, MemoryBudget, bytes_of};
use crate::options::{Anchor, Metric, Options, Syntax};

/// A needle's number. Needles are numbered by pattern and then by strand, which is also the order
/// in which matches with the same start are reported.
pub type NeedleId = u32;

/// The maximum number of needles: two strands for each pattern.
pub const MAX_NEEDLES: usize = 2 * MAX_PATTERNS;

const ANYTHING: Position = Position::Joker { except: None };

/// The class of text bytes at each position of one needle.
#[derive(Clone, Copy, Debug)]
pub enum Classes<'a> {
    /// The usual case: the needle's codes, and the class of each code.
    ByCode(&'a [u8], &'a [ByteSet; 256]),
    /// For sets in which some positions share a code: the needle's slots, and the class of each
    /// entry of `MotifSet::positions`.
    BySlot(&'a [Slot], &'a [ByteSet]),
}

impl<'a> Classes<'a> {
    #[inline(always)]
    pub fn at(self, index: usize) -> &'a ByteSet {
        match self {
            Self::ByCode(codes, classes) => &classes[usize::from(codes[index])],
            Self::BySlot(slots, classes) => &classes[slots[index].number()],
        }
    }
}

/// All the needles of an automaton, with the patterns and options that they were compiled from.
#[derive(Debug)]
pub struct Needles {
    pub options: Options,
    pub patterns: Patterns,
    pub alphabet: Alphabet,
    /// How a text is transcoded before it is compared with the codes.
    pub view: View,
    /// Whether any needle has an anchor.
    pub has_anchors: bool,
    /// The anchors of every needle as seen along the forward text, if they are the same for all.
    pub common_anchor: Option<Anchor>,
    /// Whether any needle that allows errors has an exact part.
    pub has_exact_parts: bool,
    /// The codes of each needle. It is `None` if they are the patterns' own bytes.
    recoded: Option<Strings>,
    /// The compiled motifs. It is `None` under the literal syntax.
    motifs: Option<MotifSet>,
    /// The text bytes that each entry of `MotifSet::positions` accepts.
    accepted: Vec<ByteSet>,
    /// Whether the motifs have more distinct positions than there are codes, so that several share
    /// one. That code's class is the union of theirs.
    pub has_shared_code: bool,
    /// Each pattern's length in symbols, in the UTF-8 view. Otherwise it is empty.
    lengths: Vec<u32>,
    /// The number of low bits of a `NeedleId` that hold the strand: 1 with both strands, else 0.
    strand_bits: u32,
}

impl Needles {
    /// Checks and compiles the patterns. The options must have passed `Options::check`.
    pub fn new(patterns: &Patterns, options: Options, budget: &mut MemoryBudget) -> Result<Self> {
        // Literals are checked before they are copied, so one that is past a limit takes no memory.
        if options.syntax == Syntax::Literal {
            validate::check_literals(patterns, &options)?;
        }
        let patterns = patterns.with_error_rate(&options, budget)?;
        let motifs = match options.syntax {
            Syntax::Literal if options.error_rate == 0 => None,
            Syntax::Literal => validate::check_literals(&patterns, &options).map(|()| None)?,
            Syntax::Motif => Some(MotifSet::new(&patterns, options, budget)?),
        };
        let Recoding { view, strings, alphabet, accepted, shared_code } = match &motifs {
            None => Recoding::of_literals(&patterns, options, budget)?,
            Some(motifs) => Recoding::of_motifs(&patterns, motifs, options, budget)?,
        };
        let traits = || motifs.iter().flat_map(|motifs| &motifs.traits);
        let mut needles = Self {
            has_anchors: options.anchor != Anchor::None
                || traits().any(|needle| needle.anchor != Anchor::None),
            has_exact_parts: traits().any(|needle| needle.has_exact_part),
            common_anchor: None,
            options,
            patterns,
            alphabet,
            view,
            recoded: strings.map(Strings::compact),
            motifs,
            accepted,
            has_shared_code: shared_code.is_some(),
            lengths: Vec::new(),
            strand_bits: options.both_strands.into(),
        };
        let first = needles.ids().next().map(|id| needles.anchor(id));
        needles.common_anchor =
            first.filter(|&first| needles.ids().all(|id| needles.anchor(id) == first));
        if needles.is_utf8_view() {
            let mut lengths = Vec::new();
            budget.reserve(&mut lengths, needles.patterns.len())?;
            lengths.extend(needles.ids().map(|id| utf8::symbols(needles.codes(id)).count() as u32));
            needles.lengths = lengths;
        }
        Ok(needles)
    }

    #[inline]
    pub fn ids(&self) -> Range<NeedleId> {
        0..(self.patterns.len() as u32) << self.strand_bits
    }

    /// The needle for a strand of a pattern, if there is one.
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

    /// A needle's codes followed by those of all later needles, so that whole vectors can be
    /// loaded.
    #[inline]
    pub fn codes_onward(&self, id: NeedleId) -> &[u8] {
        let strings = self.recoded.as_ref().unwrap_or(&self.patterns.strings);
        &strings.bytes[strings.range(id as usize).start..]
    }

    /// The needle's error allowance, including the effect of the error rate.
    #[inline]
    pub fn errors(&self, id: NeedleId) -> usize {
        self.patterns.errors(self.pattern(id) as usize) as usize
    }

    /// Whether the needle stands for its substrings of `kmer_length` symbols. A needle that is no
    /// longer than that is an ordinary one.
    #[inline]
    pub fn has_kmers(&self, id: NeedleId) -> bool {
        self.options.kmer_length > 0 && self.codes(id).len() > self.options.kmer_length as usize
    }

    /// The length in symbols that a pattern's score is based on: its own, that of its shortest form
    /// for a motif, or that of its k-mers.
    #[inline]
    pub fn length(&self, pattern: u32) -> usize {
        let id = pattern << self.strand_bits;
        match (self.lengths.get(pattern as usize), self.varying(id)) {
            (Some(&length), _) => length as usize,
            (None, Some(varying)) => varying.shortest,
            (None, None) if self.has_kmers(id) => self.options.kmer_length as usize,
            (None, None) => self.codes(id).len(),
        }
    }

    /// The needle's anchors, as seen along the forward text.
    #[inline]
    pub fn anchor(&self, id: NeedleId) -> Anchor {
        match &self.motifs {
            Some(motifs) => motifs.traits[id as usize].anchor,
            None => self.options.anchor.on_strand(self.strand(id)),
        }
    }

    /// The whole motif, if its length varies. The needle's codes are then only its core.
    #[inline]
    pub fn varying(&self, id: NeedleId) -> Option<&Varying> {
        self.motifs.as_ref()?.varying_of(id)
    }

    #[inline]
    pub fn has_exact_part(&self, id: NeedleId) -> bool {
        self.motifs.as_ref().is_some_and(|motifs| motifs.traits[id as usize].has_exact_part)
    }

    /// Whether the needle's position `index` lies in an exact part.
    #[inline]
    pub fn is_exact(&self, id: NeedleId, index: usize) -> bool {
        self.motifs.as_ref().is_some_and(|motifs| motifs.slots_of(id)[index].is_exact())
    }

    /// The number of exact positions at the start of a needle, and the number at its end.
    pub fn exact_edges(&self, id: NeedleId) -> (usize, usize) {
        let slots = self.motifs.as_ref().map_or(&[][..], |motifs| motifs.slots_of(id)).iter();
        let is_exact = |slot: &&Slot| slot.is_exact();
        (slots.clone().take_while(is_exact).count(), slots.rev().take_while(is_exact).count())
    }

    /// The indices of the needle's exact positions.
    #[inline]
    pub fn exact_positions(&self, id: NeedleId) -> impl Iterator<Item = usize> {
        self.exact_slots(id).map(|(index, _)| index)
    }

    /// The index and the slot of each of the needle's exact positions.
    #[inline(always)]
    pub fn exact_slots(&self, id: NeedleId) -> impl Iterator<Item = (usize, Slot)> {
        let (start, slots) = self.motifs.as_ref().map_or((0, &[][..]), |motifs| {
            let NeedleTraits { exact_span: (start, end), exact_twin, .. } =
                motifs.traits[id as usize];
            (start as usize, &motifs.slots_of(exact_twin)[start as usize..end as usize])
        });
        (start..).zip(slots.iter().copied()).filter(|(_, slot)| slot.is_exact())
    }

    /// The metric for a needle's matches. Without errors all metrics agree, and it is Hamming.
    #[inline]
    pub fn metric(&self, id: NeedleId) -> Metric {
        if self.errors(id) == 0 { Metric::Hamming } else { self.options.metric }
    }

    /// Whether the needle is *plain*: it allows no errors and each of its codes accepts a single
    /// letter (see `Alphabet`), so that a trie can hold it.
    #[inline]
    pub fn is_plain(&self, id: NeedleId) -> bool {
        let alphabet = &self.alphabet;
        self.errors(id) == 0
            && (alphabet.is_all_plain
                || self.codes(id).iter().all(|&code| alphabet.plain.contains(code)))
    }

    /// Whether codes and blocks are UTF-8, in which a symbol may take several bytes.
    #[inline]
    pub fn is_utf8_view(&self) -> bool {
        matches!(self.view, View::Utf8(_))
    }

    /// Whether different symbols are translated to the same byte, so that the rules must confirm
    /// each hit against the real symbols.
    #[inline]
    pub fn is_lossy(&self) -> bool {
        matches!(&self.view, View::Translated(translation) if translation.shares_bytes())
    }

    /// The text bytes that each position of the needle accepts. A filter may use the alphabet's
    /// class for a code instead, which is the same or, for the shared code, larger.
    #[inline(always)]
    pub fn classes(&self, id: NeedleId) -> Classes<'_> {
        match &self.motifs {
            Some(motifs) if self.has_shared_code => {
                Classes::BySlot(motifs.slots_of(id), &self.accepted)
            }
            _ => Classes::ByCode(self.codes(id), &self.alphabet.classes),
        }
    }

    /// The text bytes that a motif's slot accepts.
    #[inline]
    pub fn slot_class(&self, slot: Slot) -> &ByteSet {
        &self.accepted[slot.number()]
    }

    /// What a motif's slot accepts, in real symbols.
    pub fn slot_position(&self, slot: Slot) -> Position {
        self.motifs.as_ref().map_or(ANYTHING, |motifs| motifs.positions[slot.number()])
    }

    /// Whether a position accepts a real symbol of the text, as opposed to a byte of a block.
    #[inline]
    pub fn accepts(&self, position: Position, symbol: Symbol) -> bool {
        let classes = self.motifs.as_ref().map_or(&[][..], |motifs| &motifs.classes);
        self.options.accepts(classes, position, symbol)
    }

    /// The needle's positions in real symbols, in the order of the forward text.
    pub fn positions(&self, id: NeedleId) -> Result<Vec<Position>, OutOfMemory> {
        if let Some(motifs) = &self.motifs {
            return memory::collect(motifs.slots_of(id).iter().map(|&s| self.slot_position(s)));
        }
        let symbols = self.options.pattern_symbols(self.patterns.get(self.pattern(id) as usize));
        let strand = self.strand(id);
        let mut positions =
            memory::collect(symbols.map(|(_, symbol)| self.options.position(symbol, strand)))?;
        if strand == 1 {
            positions.reverse();
        }
        Ok(positions)
    }

    /// For a plain needle: one of the symbols that it matches, starting at its code `index`.
    pub fn symbol_at(&self, id: NeedleId, index: usize) -> Symbol {
        let rest = &self.codes(id)[index..];
        let byte = self.alphabet.example[usize::from(rest[0])];
        match &self.view {
            View::Bytes => byte.into(),
            View::Utf8(_) => utf8::first(rest).0,
            View::Translated(translation) => translation.symbol(byte),
        }
    }

    /// As `symbol_at`, for the symbol that ends just before code `index`.
    pub fn symbol_before(&self, id: NeedleId, index: usize) -> Symbol {
        match self.view {
            View::Utf8(_) => utf8::last(&self.codes(id)[..index]).0,
            _ => self.symbol_at(id, index - 1),
        }
    }

    pub fn memory(&self) -> usize {
        self.patterns.memory()
            + self.recoded.as_ref().map_or(0, Strings::memory)
            + self.motifs.as_ref().map_or(0, MotifSet::memory)
            + self.view.memory()
            + bytes_of(&self.accepted)
            + bytes_of(&self.lengths)
    }
}
