//! The library's options, numbered as in its header.

/// Keys of `trawl_builder_set`.
#[derive(Clone, Copy, Debug, Hash, PartialEq)]
pub enum Opt {
    Mode = 1,
    Metric = 2,
    EditEnds = 3,
    Joker = 4,
    IgnoreCase = 6,
    Iupac = 7,
    BothStrands = 8,
    WholeWords = 9,
    Utf8 = 10,
    Engine = 11,
    Simd = 12,
    Syntax = 14,
    Anchor = 15,
    AnchorSlack = 16,
    IgnoreAccents = 17,
    Spacing = 19,
}

pub type Setting = (Opt, u64);

pub const EARLIEST: Setting = (Opt::Mode, 1);
pub const LEFTMOST_FIRST: Setting = (Opt::Mode, 2);
pub const LEFTMOST_LONGEST: Setting = (Opt::Mode, 3);
pub const BEST: Setting = (Opt::Mode, 4);
pub const HAMMING: Setting = (Opt::Metric, 1);
pub const SWAPS: Setting = (Opt::Metric, 2);
pub const ALL_ENDS: Setting = (Opt::EditEnds, 1);
pub const JOKERS: Setting = (Opt::Joker, b'?' as u64);
pub const IGNORE_CASE: Setting = (Opt::IgnoreCase, 1);
pub const IUPAC_STRICT: Setting = (Opt::Iupac, 1);
pub const IUPAC_LOOSE: Setting = (Opt::Iupac, 2);
pub const BOTH_STRANDS: Setting = (Opt::BothStrands, 1);
pub const WHOLE_WORDS: Setting = (Opt::WholeWords, 1);
pub const UNSPLIT_WORDS: Setting = (Opt::WholeWords, 2);
pub const UTF8: Setting = (Opt::Utf8, 1);
pub const TEXTBOOK: Setting = (Opt::Engine, 1);
pub const AT_MOST_256_BITS: Setting = (Opt::Simd, 2);
pub const MOTIFS: Setting = (Opt::Syntax, 1);
pub const AT_START: Setting = (Opt::Anchor, 1);
pub const AT_END: Setting = (Opt::Anchor, 2);
pub const IGNORE_ACCENTS: Setting = (Opt::IgnoreAccents, 1);
pub const ANY_SPACE: Setting = (Opt::Spacing, 1);
pub const ANY_PUNCTUATION: Setting = (Opt::Spacing, 2);
