//! The options of a search.

pub(crate) mod numbered;

use crate::error::{Error, ErrorKind, Result};

/// Which matches are reported. Every mode but `All` chooses matches that do not overlap.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mode {
    /// Every match.
    All,
    /// The match that ends first.
    Earliest,
    /// The match that starts first; of those, the pattern added first.
    LeftmostFirst,
    /// The match that starts first; of those, the longest.
    LeftmostLongest,
}

/// What counts as one error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Metric {
    /// A substitution, an insertion or a deletion.
    Edit,
    /// A substitution.
    Hamming,
}

impl Metric {
    /// Whether a match can be longer or shorter than its pattern.
    #[inline]
    pub(crate) fn has_indels(self) -> bool {
        self != Self::Hamming
    }
}

/// Under edit distance, one site matches at several neighbouring ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EditEnds {
    /// Drop a match at distance d where a better one ends within d symbols.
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
    /// A text letter matches where its set lies within the pattern letter's.
    Strict,
    /// A text letter matches where the two sets share a base.
    Loose,
}

/// Which engines search. The results are the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// Those that the planner expects to be fastest.
    Fastest,
    /// Aho-Corasick, votes of joker-free pieces, and Bitap.
    Textbook,
}

/// The widest vectors to use. The results are the same.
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
    /// Which ends of a site are reported; `Best` by default.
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
    /// Counts only spans with no letter, mark, digit or `_` just before or after them.
    pub whole_words: bool,
    /// Symbols are code points instead of bytes. Offsets are still bytes.
    pub utf8: bool,
    /// Which engines search; `Fastest` by default.
    pub engine: Engine,
    /// The widest vectors to use; `Best` by default.
    pub simd: Simd,
    /// The bytes that a build may use; 4 GiB by default.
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
            utf8: false,
            engine: Engine::Fastest,
            simd: Simd::Best,
            memory_limit: 4 << 30,
        }
    }
}

/// A method for each field that sets it, so that options can be written as one expression.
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
        ignore_case: bool, iupac: Iupac, both_strands: bool, whole_words: bool, utf8: bool,
        engine: Engine, simd: Simd, memory_limit: u64
    }

    /// Refuses options that exclude each other.
    pub(crate) fn check(&self) -> Result<()> {
        let is_wide = |symbol: Option<char>| symbol.is_some_and(|c| u8::try_from(c).is_err());
        let reason = if self.utf8 && self.iupac != Iupac::Off {
            "UTF8 and IUPAC exclude each other: turn one of them off"
        } else if self.utf8 && self.both_strands {
            "UTF8 and both strands exclude each other: turn one of them off"
        } else if !self.utf8 && (is_wide(self.joker) || is_wide(self.joker_except)) {
            "the joker or its excepted symbol is not a byte: choose one below 256, or turn UTF8 on"
        } else {
            return Ok(());
        };
        Err(Error::new(ErrorKind::Option, reason))
    }
}
