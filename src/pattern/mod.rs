//! Compiles patterns and options into *needles*, which are what the engines search for.
//!
//! A needle is one strand of one pattern, written as a string of one-byte *codes*. Each code stands
//! for a class of text bytes. Jokers, case, accents, IUPAC letters, strands and separators all end
//! up in those classes, so an engine can search without interpreting those options. The *joker* is
//! the symbol that the caller has chosen as a wildcard.
//!
//! | step | files |
//! | --- | --- |
//! | store the patterns as the caller gave them | `strings` |
//! | split bytes into symbols | `segmentation`, with `utf8`, `accents` and `word_symbols` |
//! | define which symbols a position accepts | `symbols`, `class` |
//! | parse and check the patterns | `parser`, `motif`, `validate` |
//! | compile motifs into positions | `motif_set` |
//! | assign codes, and choose the view of the text | `recoding`, with `folding` and `translation` |
//! | the result | `needles`, `alphabet`, `piece`, `needle_runs` |

pub mod accents;
mod alphabet;
mod class;
mod folding;
mod kmers;
mod motif;
mod motif_set;
mod needle_runs;
mod needles;
mod parser;
mod piece;
mod recoding;
mod segmentation;
mod strings;
mod symbols;
mod translation;
pub mod utf8;
mod validate;
mod word_symbols;

pub use accents::without_accents;
pub use alphabet::{Alphabet, ByteSet};
pub use folding::Folding;
pub use kmers::distinct_kmers;
pub use motif::{Motif, Written};
pub use motif_set::{Repeat, Slot, Varying};
pub use needle_runs::NeedleRuns;
pub use needles::{Classes, MAX_NEEDLES, NeedleId, Needles};
pub use piece::Piece;
pub use recoding::View;
pub use segmentation::{LONGEST_CHARACTER, LONGEST_RUN};
pub use strings::{Patterns, StringColumn};
pub use symbols::{Position, Symbol, bases, complement, reverse_complement};
pub use translation::Translation;
pub use word_symbols::{SEPARATOR, is_ascii_separator, is_mark, is_word};
