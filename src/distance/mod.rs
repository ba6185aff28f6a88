//! The distance between a needle and text, under each metric. Nothing here knows of blocks, records
//! or whole words.
//!
//! | | at one position | at every position of a text |
//! | --- | --- | --- |
//! | Hamming distance | `mismatches` | `shift_add` |
//! | edit distance, with or without swaps | `wavefront`; with exact parts, `band` | `myers` |
//! | any metric, for short needles with few errors | `diagonals` | |
//! | motifs with repeats that vary | `forms` | `reachable`, without errors |
//!
//! The routines for edit distance all compute parts of the *edit table*. The cell in row i and
//! column j is the distance between the needle's first i positions and the text's first j symbols:
//!
//! ```text
//!           c  u  t       cell(i, j) is the least of
//!        0  1  2  3         cell(i-1, j-1)        if position i accepts symbol j
//!     c  1  0  1  2         cell(i-1, j-1) + 1    a substitution
//!     a  2  1  1  2         cell(i-1, j) + 1      a position is missing from the text
//!     t  3  2  2  1         cell(i, j-1) + 1      the text has an extra symbol
//!                           cell(i-2, j-2) + 1    with swaps, if the last two match crosswise
//! ```
//!
//! *Diagonal* d is the cells with j - i = d. Moving to another diagonal costs an error, so with k
//! errors only the diagonals from -k to k matter. To search a text instead of comparing with it,
//! the top row is set to zeros, which lets a match start anywhere. `testing` fills the table cell
//! by cell, and the unit tests compare the other routines with it.

mod band;
pub mod diagonals;
mod forms;
mod masks;
mod mismatches;
pub mod myers;
mod reachable;
pub mod shift_add;
#[cfg(test)]
pub mod testing;
mod wavefront;

pub use band::Band;
pub use forms::{FormWalk, mismatch_cost};
pub use masks::{MaskedNeedle, Masks};
pub use mismatches::mismatches;
pub use reachable::FormFinder;
pub use wavefront::Wavefront;

/// The dimensions and rules of an edit table. The top row and the left column are not counted.
#[derive(Clone, Copy, Debug)]
pub struct EditTable {
    /// The number of positions in the pattern.
    pub rows: usize,
    /// The number of symbols in the text.
    pub columns: usize,
    /// The greatest distance of interest.
    pub most_errors: usize,
    /// Whether exchanging two adjacent symbols is one error.
    pub has_swaps: bool,
}
