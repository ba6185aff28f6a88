//! The options that say how patterns are read and what counts as a match.
//!
//! This file has the Rust types and the check for options that cannot be combined. `numbered` maps
//! them to the keys and values of the C ABI and the saved format. `docs/matching.md` defines what
//! each one means.

pub(crate) mod numbered;

use crate::error::{Error, ErrorKind, Result};

/// An error rate counts in hundredths of a percent, so this value would be 100%.
pub(crate) const ERROR_RATE_SCALE: u32 = 10_000;
/// The greatest value of [`Options::kmer_length`].
pub(crate) const MAX_KMER_LENGTH: u32 = 100_000;

/// Which matches are reported. Every mode but `All` chooses matches that do not overlap.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mode {
    /// Every match.
    All,
    /// The match that ends first.
    Earliest,
    /// The match that starts first. Ties go to the pattern that was added first.
    LeftmostFirst,
    /// The match that starts first. Ties go to the longest match.
    LeftmostLongest,
    /// The match with the highest score, which is its pattern's length minus its distance. Ties go
    /// to the smaller distance, then the earlier start, then the longer span.
    Best,
}

/// What counts as one error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Metric {
    /// A substitution, an insertion or a deletion.
    Edit,
    /// A substitution.
    Hamming,
    /// As `Edit`, or a swap of two adjacent symbols. No symbol is edited twice (this is the optimal
    /// string alignment distance).
    Swaps,
}

impl Metric {
    /// Whether a match can be longer or shorter than its pattern.
    #[inline]
    pub(crate) fn has_indels(self) -> bool {
        self != Self::Hamming
    }

    #[inline]
    pub(crate) fn has_swaps(self) -> bool {
        self == Self::Swaps
    }
}

/// How patterns are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Syntax {
    /// Every symbol but the joker stands for itself.
    Literal,
    /// With `.`, classes, escapes, repeats, exact parts and anchors: see [`Motif`](crate::Motif).
    Motif,
}

/// The ends of a text or record near which a match must lie. On the reverse strand, start and end
/// are exchanged.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Anchor {
    /// Anywhere.
    None,
    /// With at most `anchor_slack` symbols before it.
    Start,
    /// With at most `anchor_slack` symbols after it.
    End,
    /// Both at once.
    Both,
}

impl Anchor {
    pub(crate) fn new(at_start: bool, at_end: bool) -> Self {
        match (at_start, at_end) {
            (false, false) => Self::None,
            (true, false) => Self::Start,
            (false, true) => Self::End,
            (true, true) => Self::Both,
        }
    }

    #[inline]
    pub(crate) fn at_start(self) -> bool {
        matches!(self, Self::Start | Self::Both)
    }

    #[inline]
    pub(crate) fn at_end(self) -> bool {
        matches!(self, Self::End | Self::Both)
    }

    /// The anchor that requires both this one and `other`.
    pub(crate) fn with(self, other: Self) -> Self {
        Self::new(self.at_start() || other.at_start(), self.at_end() || other.at_end())
    }

    /// The anchor as seen along the forward text, for a pattern on `strand`.
    #[inline]
    pub(crate) fn on_strand(self, strand: u8) -> Self {
        if strand == 1 { Self::new(self.at_end(), self.at_start()) } else { self }
    }
}

/// Which matches of one occurrence are reported. With insertions and deletions, an occurrence
/// usually matches at several adjacent end positions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EditEnds {
    /// Drop a match at distance d if a better one of the same pattern ends within d symbols.
    Best,
    /// Report every end.
    All,
}

/// Whether letters are IUPAC codes for sets of bases.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Iupac {
    /// Letters stand for themselves.
    Off,
    /// A text letter matches if its set of bases is a subset of the pattern letter's.
    Strict,
    /// A text letter matches if the two sets of bases overlap.
    Loose,
}

/// Which symbols are *separators*, so that a phrase matches however it is laid out.
///
/// All separators are equal to each other. In a text, the first 64 separators of a run count as one
/// symbol. In a pattern, adjacent separators are one position, and those at either end are dropped.
///
/// ```
/// use trawl::{Automaton, Options, Spacing};
///
/// let options = Options::default().spacing(Spacing::Space);
/// let names = Automaton::with_options(["Michael Brandt"], 0, options)?;
/// assert_eq!(names.find(b"to Michael\r\n  Brandt")?[0].range(), 3..20);
/// # Ok::<(), trawl::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Spacing {
    /// There are no separators: white space and punctuation match only themselves.
    Exact,
    /// The separators are ASCII white space, or with `utf8` Unicode's White_Space.
    Space,
    /// The separators are all symbols that are not word symbols, except invalid UTF-8.
    Punctuation,
}

/// Which engines search. The choice does not affect the results.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// Those that the planner expects to be fastest.
    Fastest,
    /// Aho-Corasick, voting by joker-free pieces, and Bitap.
    Textbook,
}

/// The widest vector instructions to use. The choice does not affect the results.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Simd {
    /// The best that the CPU has.
    Best,
    /// What every CPU of the target has.
    Baseline,
    /// At most 256 bits.
    Max256,
}

/// How patterns are read and matched. Start from `Options::default()`, and change fields or
/// chain the setters of the same names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// Which matches are reported; `All` by default.
    pub mode: Mode,
    /// What counts as an error; `Edit` by default.
    pub metric: Metric,
    /// Which end positions of one occurrence are reported; `Best` by default.
    pub edit_ends: EditEnds,
    /// The symbol that stands for any one symbol. Without `utf8` it is a byte: `char::from(byte)`.
    pub joker: Option<char>,
    /// A symbol that the joker does not match.
    pub joker_except: Option<char>,
    /// Folds ASCII letters; with `utf8`, applies Unicode's simple case folding.
    pub ignore_case: bool,
    /// Whether letters are sets of bases; `Off` by default.
    pub iupac: Iupac,
    /// Also searches each pattern's reverse complement, as strand 1. U is then T.
    pub both_strands: bool,
    /// Accepts a match only if no letter, mark, digit or `_` is directly before or after it.
    pub whole_words: bool,
    /// A variant of `whole_words` for scripts without spaces and for keywords such as `C++`:
    /// accepts a match if neither of its edges splits a word. It implies `whole_words`.
    pub unsplit_words: bool,
    /// Symbols are code points instead of bytes. Offsets are still bytes.
    pub utf8: bool,
    /// A letter matches with or without accents, however they are encoded. It needs `utf8`.
    pub ignore_accents: bool,
    /// How patterns are written; `Literal` by default.
    pub syntax: Syntax,
    /// Where every pattern is anchored; `None` by default.
    pub anchor: Anchor,
    /// The number of symbols that may lie between an anchored match and the end of the text that it
    /// is anchored to. The default is 0 and the maximum 100,000.
    pub anchor_slack: u32,
    /// Allows errors in proportion to a pattern's length, in hundredths of a percent: 0 (the
    /// default) to 9,999. A pattern's error allowance is its own `max_errors`, or this rate times
    /// its [counted positions](crate::Motif::counted_positions) rounded down, whichever is greater.
    pub error_rate: u32,
    /// Which symbols are separators; `Exact` by default. It excludes `iupac` and `both_strands`.
    pub spacing: Spacing,
    /// If it is not 0, each pattern stands for all of its substrings of this many symbols, and a
    /// shorter pattern for itself. The maximum is 100,000. It excludes `iupac`, a joker, motif
    /// syntax and errors.
    pub kmer_length: u32,
    /// Which engines search; `Fastest` by default.
    pub engine: Engine,
    /// The widest vectors to use; `Best` by default.
    pub simd: Simd,
    /// The number of bytes that building an automaton may use; 4 GiB by default.
    pub memory_limit: u64,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            mode: Mode::All,
            metric: Metric::Edit,
            edit_ends: EditEnds::Best,
            joker: None,
            joker_except: None,
            ignore_case: false,
            iupac: Iupac::Off,
            both_strands: false,
            whole_words: false,
            unsplit_words: false,
            utf8: false,
            ignore_accents: false,
            syntax: Syntax::Literal,
            anchor: Anchor::None,
            anchor_slack: 0,
            error_rate: 0,
            spacing: Spacing::Exact,
            kmer_length: 0,
            engine: Engine::Fastest,
            simd: Simd::Best,
            memory_limit: 4 << 30,
        }
    }
}

/// Defines a setter for each field, so that options can be written as one expression.
macro_rules! setters {
    ($($field:ident: $type:ty),+) => {$(
        #[doc = concat!("Sets the field `", stringify!($field), "`.")]
        #[must_use]
        pub fn $field(self, $field: $type) -> Self {
            Self { $field: $field.into(), ..self }
        }
    )+};
}

impl Options {
    setters! {
        mode: Mode, metric: Metric, edit_ends: EditEnds, joker: char, joker_except: char,
        ignore_case: bool, iupac: Iupac, both_strands: bool, whole_words: bool,
        unsplit_words: bool, utf8: bool, ignore_accents: bool, syntax: Syntax, anchor: Anchor,
        anchor_slack: u32, error_rate: u32, spacing: Spacing, kmer_length: u32, engine: Engine,
        simd: Simd, memory_limit: u64
    }

    /// The number of errors that the error rate allows in a pattern with this number of
    /// [counted positions](crate::Motif::counted_positions).
    pub fn errors_by_rate(&self, positions: usize) -> u32 {
        let scaled = (positions as u64).saturating_mul(self.error_rate.into());
        u32::try_from(scaled / u64::from(ERROR_RATE_SCALE)).unwrap_or(u32::MAX)
    }

    /// Whether any symbols are separators.
    #[inline]
    pub(crate) fn has_separators(&self) -> bool {
        self.spacing != Spacing::Exact
    }

    /// Rejects values that are out of range, and options that cannot be combined.
    pub(crate) fn check(&self) -> Result<()> {
        self.check_ranges()?;
        let (has_iupac, has_kmers) = (self.iupac != Iupac::Off, self.kmer_length > 0);
        let conflicts = [
            (self.utf8 && has_iupac, "UTF8 and IUPAC"),
            (self.utf8 && self.both_strands, "UTF8 and both strands"),
            (self.has_separators() && has_iupac, "spacing and IUPAC"),
            (self.has_separators() && self.both_strands, "spacing and both strands"),
            (has_kmers && has_iupac, "k-mers and IUPAC"),
            (has_kmers && self.joker.is_some(), "k-mers and a joker"),
            (has_kmers && self.syntax == Syntax::Motif, "k-mers and motif syntax"),
            (has_kmers && self.error_rate > 0, "k-mers and an error rate"),
        ];
        if let Some((_, pair)) = conflicts.iter().find(|(is_conflict, _)| *is_conflict) {
            let reason = format!("{pair} exclude each other: turn one of them off");
            return Err(Error::new(ErrorKind::Option, reason));
        }
        let is_wide = |symbol: Option<char>| symbol.is_some_and(|c| u8::try_from(c).is_err());
        let reason = if !self.utf8 && (is_wide(self.joker) || is_wide(self.joker_except)) {
            "the joker or its excepted symbol is not a byte: choose one below 256, or turn UTF8 on"
        } else if self.ignore_accents && !self.utf8 {
            "ignoring accents needs UTF8: turn it on"
        } else {
            return Ok(());
        };
        Err(Error::new(ErrorKind::Option, reason))
    }
}
