//! The options of a search.

pub(crate) mod numbered;

use crate::error::{Error, ErrorKind, Result};
use crate::limits::MAX_ANCHOR_SLACK;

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
    /// The match of the highest score, which is its pattern's length less its distance; of those,
    /// the one of least distance, then the first, then the longest.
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
    /// As `Edit`, or two neighbours that have changed places. No symbol is touched twice.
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

/// The ends of a text or record near which a match must lie. On strand 1 they change places.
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

    pub(crate) fn with(self, other: Self) -> Self {
        Self::new(self.at_start() || other.at_start(), self.at_end() || other.at_end())
    }

    #[inline]
    pub(crate) fn on_strand(self, strand: u8) -> Self {
        if strand == 1 { Self::new(self.at_end(), self.at_start()) } else { self }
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
    /// Whole words for scripts without spaces and for keywords such as `C++`: counts only spans
    /// whose edges split no word. It implies `whole_words`.
    pub unsplit_words: bool,
    /// Symbols are code points instead of bytes. Offsets are still bytes.
    pub utf8: bool,
    /// A letter matches with or without accents, however they are encoded. It needs `utf8`.
    pub ignore_accents: bool,
    /// How patterns are written; `Literal` by default.
    pub syntax: Syntax,
    /// Where every pattern is anchored; `None` by default.
    pub anchor: Anchor,
    /// The symbols that may lie between an anchored match and its end of the text: up to 100,000.
    pub anchor_slack: u32,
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
            unsplit_words: false,
            utf8: false,
            ignore_accents: false,
            syntax: Syntax::Literal,
            anchor: Anchor::None,
            anchor_slack: 0,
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
        ignore_case: bool, iupac: Iupac, both_strands: bool, whole_words: bool,
        unsplit_words: bool, utf8: bool, ignore_accents: bool, syntax: Syntax, anchor: Anchor,
        anchor_slack: u32, engine: Engine, simd: Simd, memory_limit: u64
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
        } else if self.ignore_accents && !self.utf8 {
            "ignoring accents needs UTF8: turn it on"
        } else if self.anchor_slack as usize > MAX_ANCHOR_SLACK {
            "the anchor's slack is past the limit: allow at most 100000 symbols"
        } else {
            return Ok(());
        };
        Err(Error::new(ErrorKind::Option, reason))
    }
}
