//! Options by number, as the C ABI sets them and a saved automaton stores them.

use super::{EditEnds, Engine, Iupac, Metric, Mode, Options, Simd};
use crate::error::{Error, ErrorKind, Result};

/// No symbol, no pattern, or no offset.
pub const TRAWL_NONE: u64 = u64::MAX;

/// Option: which matches are reported. Of each option's values, the default comes first.
pub const TRAWL_OPT_MODE: u32 = 1;
/// Every match. The other modes choose matches that do not overlap.
pub const TRAWL_MODE_ALL: u64 = 0;
/// The match that ends first.
pub const TRAWL_MODE_EARLIEST: u64 = 1;
/// The match that starts first; of those, the pattern added first.
pub const TRAWL_MODE_LEFTMOST_FIRST: u64 = 2;
/// The match that starts first; of those, the longest.
pub const TRAWL_MODE_LEFTMOST_LONGEST: u64 = 3;
/// Option: what counts as one error.
pub const TRAWL_OPT_METRIC: u32 = 2;
/// A substitution, an insertion or a deletion.
pub const TRAWL_METRIC_EDIT: u64 = 0;
/// A substitution.
pub const TRAWL_METRIC_HAMMING: u64 = 1;
/// Option: under edit distance, which of a site's neighbouring ends are reported.
pub const TRAWL_OPT_EDIT_ENDS: u32 = 3;
/// A match at distance d is dropped where a better one ends within d symbols.
pub const TRAWL_EDIT_ENDS_BEST: u64 = 0;
/// Every end.
pub const TRAWL_EDIT_ENDS_ALL: u64 = 1;
/// Option: TRAWL_NONE, or the byte (with UTF8, the code point) that stands for any one symbol.
pub const TRAWL_OPT_JOKER: u32 = 4;
/// Option: TRAWL_NONE, or a symbol that the joker does not match.
pub const TRAWL_OPT_JOKER_EXCEPT: u32 = 5;
/// Option, 0 or 1: fold ASCII letters; with UTF8, apply Unicode's simple case folding.
pub const TRAWL_OPT_IGNORE_CASE: u32 = 6;
/// Option: whether letters, in either case, are IUPAC codes for sets of bases.
pub const TRAWL_OPT_IUPAC: u32 = 7;
/// Letters stand for themselves.
pub const TRAWL_IUPAC_OFF: u64 = 0;
/// A text letter matches where its set lies within the pattern letter's.
pub const TRAWL_IUPAC_STRICT: u64 = 1;
/// A text letter matches where the two sets share a base.
pub const TRAWL_IUPAC_LOOSE: u64 = 2;
/// Option, 0 or 1: also search each pattern's reverse complement, as strand 1. U is then T.
pub const TRAWL_OPT_BOTH_STRANDS: u32 = 8;
/// Option, 0 or 1: count only spans with no word symbol just before or after them. Word symbols
/// are ASCII letters, digits, `_` and bytes from 0x80; with UTF8, Unicode's letters, marks, numbers
/// and connectors. An error never takes in the delimiter next to a word.
pub const TRAWL_OPT_WHOLE_WORDS: u32 = 9;
/// Option, 0 or 1: symbols are code points; offsets are still bytes. An invalid byte of the text
/// is one symbol that only a joker matches. Excludes IUPAC and both strands.
pub const TRAWL_OPT_UTF8: u32 = 10;
/// Option: which engines search. The results are the same.
pub const TRAWL_OPT_ENGINE: u32 = 11;
/// Those that the planner expects to be fastest.
pub const TRAWL_ENGINE_FASTEST: u64 = 0;
/// Aho-Corasick, votes of joker-free pieces, and Bitap.
pub const TRAWL_ENGINE_TEXTBOOK: u64 = 1;
/// Option: the widest vectors to use. The results are the same.
pub const TRAWL_OPT_SIMD: u32 = 12;
/// The best that the CPU has.
pub const TRAWL_SIMD_BEST: u64 = 0;
/// What every CPU of the target has.
pub const TRAWL_SIMD_BASELINE: u64 = 1;
/// At most 256 bits.
pub const TRAWL_SIMD_256: u64 = 2;
/// Option: the bytes that a build may use; 4 GiB by default.
pub const TRAWL_OPT_MEMORY_LIMIT: u32 = 13;

/// An option's type, with its values as numbers.
trait Numbered {
    fn number(&self) -> u64;
    /// Changes nothing where the number is no value of this type.
    fn assign(&mut self, number: u64) -> Option<()>;
}

macro_rules! numbered {
    ($type:ty { $($number:tt => $value:tt $(:: $variant:ident)?),+ }) => {
        impl Numbered for $type {
            fn number(&self) -> u64 {
                match self { $($value $(:: $variant)? => $number),+ }
            }

            fn assign(&mut self, number: u64) -> Option<()> {
                *self = match number { $($number => $value $(:: $variant)?,)+ _ => return None };
                Some(())
            }
        }
    };
}

numbered!(bool { 0 => false, 1 => true });
numbered!(Mode {
    TRAWL_MODE_ALL => Mode::All,
    TRAWL_MODE_EARLIEST => Mode::Earliest,
    TRAWL_MODE_LEFTMOST_FIRST => Mode::LeftmostFirst,
    TRAWL_MODE_LEFTMOST_LONGEST => Mode::LeftmostLongest
});
numbered!(Metric { TRAWL_METRIC_EDIT => Metric::Edit, TRAWL_METRIC_HAMMING => Metric::Hamming });
numbered!(EditEnds {
    TRAWL_EDIT_ENDS_BEST => EditEnds::Best,
    TRAWL_EDIT_ENDS_ALL => EditEnds::All
});
numbered!(Iupac {
    TRAWL_IUPAC_OFF => Iupac::Off,
    TRAWL_IUPAC_STRICT => Iupac::Strict,
    TRAWL_IUPAC_LOOSE => Iupac::Loose
});
numbered!(Engine {
    TRAWL_ENGINE_FASTEST => Engine::Fastest,
    TRAWL_ENGINE_TEXTBOOK => Engine::Textbook
});
numbered!(Simd {
    TRAWL_SIMD_BEST => Simd::Best,
    TRAWL_SIMD_BASELINE => Simd::Baseline,
    TRAWL_SIMD_256 => Simd::Max256
});

impl Numbered for Option<char> {
    fn number(&self) -> u64 {
        self.map_or(TRAWL_NONE, u64::from)
    }

    fn assign(&mut self, number: u64) -> Option<()> {
        *self = match number {
            TRAWL_NONE => None,
            _ => Some(char::from_u32(number.try_into().ok()?)?),
        };
        Some(())
    }
}

impl Numbered for u64 {
    fn number(&self) -> u64 {
        *self
    }

    fn assign(&mut self, number: u64) -> Option<()> {
        *self = number;
        Some(())
    }
}

impl Options {
    fn field(&mut self, key: u32) -> Option<&mut dyn Numbered> {
        Some(match key {
            TRAWL_OPT_MODE => &mut self.mode,
            TRAWL_OPT_METRIC => &mut self.metric,
            TRAWL_OPT_EDIT_ENDS => &mut self.edit_ends,
            TRAWL_OPT_JOKER => &mut self.joker,
            TRAWL_OPT_JOKER_EXCEPT => &mut self.joker_except,
            TRAWL_OPT_IGNORE_CASE => &mut self.ignore_case,
            TRAWL_OPT_IUPAC => &mut self.iupac,
            TRAWL_OPT_BOTH_STRANDS => &mut self.both_strands,
            TRAWL_OPT_WHOLE_WORDS => &mut self.whole_words,
            TRAWL_OPT_UTF8 => &mut self.utf8,
            TRAWL_OPT_ENGINE => &mut self.engine,
            TRAWL_OPT_SIMD => &mut self.simd,
            TRAWL_OPT_MEMORY_LIMIT => &mut self.memory_limit,
            _ => return None,
        })
    }

    pub(crate) fn set(&mut self, key: u32, value: u64) -> Result<()> {
        let assigned = self.field(key).and_then(|field| field.assign(value));
        assigned.ok_or_else(|| {
            Error::new(
                ErrorKind::Option,
                format!("there is no option {key} with the value {value}"),
            )
        })
    }

    pub(crate) fn get(mut self, key: u32) -> Option<u64> {
        Some(self.field(key)?.number())
    }

    /// Every option's key and value.
    pub(crate) fn numbers(self) -> impl Iterator<Item = (u32, u64)> {
        (1..).map_while(move |key| Some((key, self.get(key)?)))
    }
}
