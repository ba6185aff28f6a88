//! Options by number, as the C ABI sets them and a saved automaton stores them.

use super::{Anchor, EditEnds, Engine, Iupac, Metric, Mode, Options, Simd, Syntax};
use crate::error::{Error, ErrorKind, Result};
use crate::limits::MAX_ANCHOR_SLACK;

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
/// The match of the highest score, which is its pattern's length in symbols (a motif's shortest)
/// less its distance; of those, by distance, start, longer span, pattern and strand.
pub const TRAWL_MODE_BEST: u64 = 4;
/// Option: what counts as one error.
pub const TRAWL_OPT_METRIC: u32 = 2;
/// A substitution, an insertion or a deletion.
pub const TRAWL_METRIC_EDIT: u64 = 0;
/// A substitution.
pub const TRAWL_METRIC_HAMMING: u64 = 1;
/// As TRAWL_METRIC_EDIT, or two neighbours that have changed places; no symbol is touched twice.
pub const TRAWL_METRIC_SWAPS: u64 = 2;
/// Option: with insertions and deletions, which of a site's neighbouring ends are reported.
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
/// A third value, for scripts without spaces and keywords such as `C++`: count a span unless a mark
/// follows one of its edges, or word symbols of scripts with spaces stand on both sides of one.
pub const TRAWL_WORDS_UNSPLIT: u64 = 2;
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
/// Option: how patterns are written.
pub const TRAWL_OPT_SYNTAX: u32 = 14;
/// Every symbol but the joker stands for itself.
pub const TRAWL_SYNTAX_LITERAL: u64 = 0;
/// `.` is any symbol; `[ACG]`, `[a-f]` and `[^P]` are classes; `\xHH`, `\n`, `\r`, `\t`, `\d`, `\s`
/// and `\.` are escapes; `{n}` and `{n,m}` repeat the position before; no error touches a part in
/// `<` and `>`; `^` first and `$` last are anchors. `* + ? | ( )` are refused.
pub const TRAWL_SYNTAX_MOTIF: u64 = 1;
/// Option: near which ends of its text or record every match must lie. On strand 1 the two change
/// places.
pub const TRAWL_OPT_ANCHOR: u32 = 15;
/// Anywhere.
pub const TRAWL_ANCHOR_NONE: u64 = 0;
/// Near the start.
pub const TRAWL_ANCHOR_START: u64 = 1;
/// Near the end.
pub const TRAWL_ANCHOR_END: u64 = 2;
/// Near both.
pub const TRAWL_ANCHOR_BOTH: u64 = 3;
/// Option: the most symbols between an anchored match and that end; 0 by default.
pub const TRAWL_OPT_ANCHOR_SLACK: u32 = 16;
/// Option, 0 or 1: a letter matches with or without the accents U+0300 to U+036F, whether they are
/// composed with it or follow it. Needs UTF8.
pub const TRAWL_OPT_IGNORE_ACCENTS: u32 = 17;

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
    TRAWL_MODE_LEFTMOST_LONGEST => Mode::LeftmostLongest,
    TRAWL_MODE_BEST => Mode::Best
});
numbered!(Metric {
    TRAWL_METRIC_EDIT => Metric::Edit,
    TRAWL_METRIC_HAMMING => Metric::Hamming,
    TRAWL_METRIC_SWAPS => Metric::Swaps
});
numbered!(Syntax { TRAWL_SYNTAX_LITERAL => Syntax::Literal, TRAWL_SYNTAX_MOTIF => Syntax::Motif });
numbered!(Anchor {
    TRAWL_ANCHOR_NONE => Anchor::None,
    TRAWL_ANCHOR_START => Anchor::Start,
    TRAWL_ANCHOR_END => Anchor::End,
    TRAWL_ANCHOR_BOTH => Anchor::Both
});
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

/// The anchor's slack.
impl Numbered for u32 {
    fn number(&self) -> u64 {
        (*self).into()
    }

    fn assign(&mut self, number: u64) -> Option<()> {
        (number <= MAX_ANCHOR_SLACK as u64).then(|| *self = number as u32)
    }
}

/// Whole words and unsplit words, which share a key.
impl Numbered for (&mut bool, &mut bool) {
    fn number(&self) -> u64 {
        if *self.1 { TRAWL_WORDS_UNSPLIT } else { self.0.number() }
    }

    fn assign(&mut self, number: u64) -> Option<()> {
        (number <= TRAWL_WORDS_UNSPLIT)
            .then(|| (*self.0, *self.1) = (number > 0, number == TRAWL_WORDS_UNSPLIT))
    }
}

impl Options {
    fn with_field<T>(
        &mut self,
        key: u32,
        action: impl FnOnce(&mut dyn Numbered) -> Option<T>,
    ) -> Option<T> {
        let mut words = (&mut self.whole_words, &mut self.unsplit_words);
        action(match key {
            TRAWL_OPT_MODE => &mut self.mode,
            TRAWL_OPT_METRIC => &mut self.metric,
            TRAWL_OPT_EDIT_ENDS => &mut self.edit_ends,
            TRAWL_OPT_JOKER => &mut self.joker,
            TRAWL_OPT_JOKER_EXCEPT => &mut self.joker_except,
            TRAWL_OPT_IGNORE_CASE => &mut self.ignore_case,
            TRAWL_OPT_IUPAC => &mut self.iupac,
            TRAWL_OPT_BOTH_STRANDS => &mut self.both_strands,
            TRAWL_OPT_WHOLE_WORDS => &mut words,
            TRAWL_OPT_UTF8 => &mut self.utf8,
            TRAWL_OPT_ENGINE => &mut self.engine,
            TRAWL_OPT_SIMD => &mut self.simd,
            TRAWL_OPT_MEMORY_LIMIT => &mut self.memory_limit,
            TRAWL_OPT_SYNTAX => &mut self.syntax,
            TRAWL_OPT_ANCHOR => &mut self.anchor,
            TRAWL_OPT_ANCHOR_SLACK => &mut self.anchor_slack,
            TRAWL_OPT_IGNORE_ACCENTS => &mut self.ignore_accents,
            _ => return None,
        })
    }

    pub(crate) fn set(&mut self, key: u32, value: u64) -> Result<()> {
        let assigned = self.with_field(key, |field| field.assign(value));
        assigned.ok_or_else(|| {
            Error::new(
                ErrorKind::Option,
                format!("there is no option {key} with the value {value}"),
            )
        })
    }

    pub(crate) fn get(mut self, key: u32) -> Option<u64> {
        self.with_field(key, |field| Some(field.number()))
    }

    /// Every option's key and value.
    pub(crate) fn numbers(self) -> impl Iterator<Item = (u32, u64)> {
        (1..).map_while(move |key| Some((key, self.get(key)?)))
    }
}
