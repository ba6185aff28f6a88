//! Finds many patterns in a text at once: exactly, with jokers (wildcards that match any one
//! symbol), or with up to k errors.
//!
//! ```
//! let words = trawl::Automaton::new(["he", "she", "hers"])?;
//! assert!(words.is_match("ushers")?);
//! let first = words.find_iter("ushers").next().unwrap()?;
//! assert_eq!(&"ushers"[first.range()], "she");
//! # Ok::<(), trawl::Error>(())
//! ```
//!
//! With options, and errors for each pattern:
//!
//! ```
//! use trawl::{Builder, Options};
//!
//! let mut builder = Builder::new(Options::default().joker('?'));
//! builder.add(b"GA?TTC", 0)?;
//! builder.add(b"GGATCCA", 1)?;
//! let matches = builder.build()?.find(b"TTGAATTCGGTTCCA")?;
//!
//! let spans: Vec<_> = matches.iter().map(|m| (m.start, m.end, m.distance)).collect();
//! assert_eq!(spans, [(2, 8, 0), (8, 15, 1)]);
//! # Ok::<(), trawl::Error>(())
//! ```
//!
//! A [`Builder`] makes an [`Automaton`], which searches whole texts; a [`Scanner`] searches streams
//! and batches of records. The C ABI in `trawl.h` wraps these and adds nothing.
//!
//! To read the source, start with `textbook`, which has the plain algorithms. In a build, `pattern`
//! turns patterns and options into *needles*, which are strings of byte classes, and `plan` chooses
//! an `engine` for each needle. In a search, `scan` cuts the text into blocks, the engines find
//! hits in each block, and the `rules` decide which hits are matches. The `jobs` build whole tasks,
//! such as PCR or trimming, on those matches. `docs/design.md` is the guide.

mod automaton;
mod buffer;
mod builder;
mod distance;
mod engine;
mod error;
mod explain;
mod ffi;
mod interrupt;
mod jobs;
mod limits;
mod matches;
mod memory;
mod options;
mod panics;
mod pattern;
mod plan;
mod report;
mod rules;
mod save;
mod scan;
mod textbook;
mod vector;

#[cfg(test)]
mod agreement;
#[cfg(any(test, fuzzing))]
pub mod test_hooks;
#[cfg(test)]
extern crate self as trawl;

pub use automaton::Automaton;
pub use builder::Builder;
pub use error::{Error, ErrorKind};
pub use explain::{Description, Figures, StepFormat, StepOptions};
pub use interrupt::interruptible;
pub use jobs::{
    Assignment, CircularScanner, ClosePair, DualIndex, Product, Products, Replacer, Segment,
    TrimSide, Trimmer, pair_primers,
};
pub use limits::MAX_PATTERN_BYTES;
pub use matches::{
    AlignedColumn, Crossing, Unit, convert_offsets, crossed, crossings, cut, merge_overlaps,
    replace,
};
pub use options::{Anchor, EditEnds, Engine, Iupac, Metric, Mode, Options, Simd, Spacing, Syntax};
pub use pattern::{Motif, reverse_complement, without_accents};
pub use report::Match;
pub use scan::{ChunkEnd, FindIter, Progress, Scanner};
pub use textbook::TextbookMethod;
