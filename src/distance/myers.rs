//! The edit distance at every end in a text, with 64 rows of the edit table in one machine word.
//!
//! Neighbouring cells differ by -1, 0 or 1. So a column is stored as two sets of bits, whatever the
//! number of errors: the cells that are *rising* (one more than the cell above) and those that are
//! *falling* (one less). The last cell's value, the *score*, is kept beside them. Searching for
//! `cat`:
//!
//! ```text
//! text          c  a  r          the column after `ca`
//!            0  0  0  0
//!         c  1  0  1  1          rising
//!         a  2  1  0  1          falling
//!         t  3  2  1  1          rising, and the score is 1
//! ```
//!
//! A step to the next column has two halves. The first finds the cells that have *grown* or
//! *shrunk* from their left neighbours, and the second turns those into the new vertical
//! differences. A cell equals its diagonal predecessor if its symbols match, if its left neighbour
//! is falling, or if the cell above it has shrunk. The last case makes each row depend on the one
//! above, and the key idea is that the carries of a single addition resolve that chain for the
//! whole word.
//!
//! A needle of more than 64 positions takes several words. Only those down to the last cell within
//! the allowed errors are computed, so the usual cost follows the errors and not the needle's
//! length.
//!
//! The method is from Myers, "A Fast Bit-Vector Algorithm for Approximate String Matching Based on
//! Dynamic Programming", JACM 46(3), 1999. Swaps are one more term, from Hyyrö, "A Bit-Vector
//! Algorithm for Computing Levenshtein and Damerau Edit Distances", Nordic Journal of Computing
//! 10(1), 2003: a cell that a swap reaches is treated as if its symbols matched.

use std::ops::{BitAnd, BitOr, BitXor, Not, Range};

use super::masks::MaskedNeedle;
use crate::error::OutOfMemory;
use crate::memory;

/// Calls `report(end, distance)`, in order, for each end in `text` of a span within the needle's
/// errors.
pub fn find_ends<E: From<OutOfMemory>>(
    needle: &MaskedNeedle,
    text: &[u8],
    report: impl FnMut(usize, u32) -> Result<(), E>,
) -> Result<(), E> {
    debug_assert!(needle.errors < needle.len);
    match (needle.len <= 64, needle.has_swaps) {
        (true, false) => in_one_word::<false, E>(needle, text, report),
        (true, true) => in_one_word::<true, E>(needle, text, report),
        (false, false) => in_many_words::<false, E>(needle, text, report),
        (false, true) => in_many_words::<true, E>(needle, text, report),
    }
}

/// The most symbols that `distances_of_suffixes` reads.
pub const LONGEST_SUFFIX: usize = 2 * 64;

/// Compares the `positions` of a needle of at most 64 with each suffix of `text`, which has at most
/// `LONGEST_SUFFIX` symbols. Entry n of the result is the distance from the suffix of n symbols.
///
/// Needle and text are both read backward, and the table's top row counts 0, 1, 2 and so on, so
/// that every alignment begins at the end of the text.
pub fn distances_of_suffixes(
    needle: &MaskedNeedle,
    positions: Range<usize>,
    text: &[u8],
) -> [u8; LONGEST_SUFFIX + 1] {
    debug_assert!(!positions.is_empty() && text.len() <= LONGEST_SUFFIX);
    let mut rows = ColumnWord::all_rising(positions.len() as isize);
    let mut distances = [positions.len() as u8; LONGEST_SUFFIX + 1];
    for (distance, &byte) in distances[1..].iter_mut().zip(text.iter().rev()) {
        let equal = needle.only_word(byte).reverse_bits() >> (64 - positions.end);
        let equal = if needle.has_swaps { rows.with_swaps(equal, &mut 0) } else { equal };
        rows.advance(equal, 1, positions.len() - 1);
        *distance = rows.score as u8;
    }
    distances
}

/// A word of bits, or a vector of such words, so that the same step also serves many tables at
/// once.
pub trait BitVector:
    Copy + BitAnd<Output = Self> + BitOr<Output = Self> + BitXor<Output = Self> + Not<Output = Self>
{
}
impl<W> BitVector for W where
    W: Copy + BitAnd<Output = W> + BitOr<Output = W> + BitXor<Output = W> + Not<Output = W>
{
}

/// The first half of a step. `equal` has the rows that accept the new symbol, and `add` is wrapping
/// addition. Returns the cells that have grown, those that have shrunk, and those that are one more
/// than their diagonal predecessor.
#[inline(always)]
pub fn horizontal_changes<W: BitVector>(
    equal: W,
    rising: W,
    falling: W,
    add: impl Fn(W, W) -> W,
) -> (W, W, W) {
    // `free` has the cells that match or lie below a cell that shrinks. The carry of the sum starts
    // at a match and runs down through the rising cells.
    let free = (add(equal & rising, rising) ^ rising) | equal;
    (falling | !(free | rising), rising & free, !(free | falling))
}

/// The second half of a step: returns the new rising and falling cells. `free` has the cells that
/// match or were falling. The other two are the first half's results, moved down by one row.
#[inline(always)]
pub fn vertical_changes<W: BitVector>(free: W, grown_above: W, shrunk_above: W) -> (W, W) {
    (shrunk_above | !(free | grown_above), grown_above & free)
}

/// Up to 64 consecutive rows of one column of the edit table.
#[derive(Clone, Copy, Debug)]
struct ColumnWord {
    /// The cells that are one more than the cell above.
    rising: u64,
    /// The cells that are one less than the cell above.
    falling: u64,
    /// The value of the last cell.
    score: isize,
    /// The cells that are one more than their diagonal predecessor. Only swaps need this.
    above_diagonal: u64,
    /// The rows that accept this column's symbol. Only swaps need this too.
    equal: u64,
}

impl ColumnWord {
    /// Rows as they are before any text, where each cell is one more than the one above.
    fn all_rising(score: isize) -> Self {
        Self { rising: u64::MAX, falling: 0, score, above_diagonal: 0, equal: 0 }
    }

    /// Adds the cells that a swap reaches to `equal`, the next column's mask. `carry` comes in as
    /// the bit that is shifted out of the word above, and leaves as the one shifted out of this
    /// word.
    #[inline(always)]
    fn with_swaps(&mut self, equal: u64, carry: &mut u64) -> u64 {
        let half_swapped = self.above_diagonal & equal;
        let below = half_swapped << 1 | std::mem::replace(carry, half_swapped >> 63);
        equal | below & std::mem::replace(&mut self.equal, equal)
    }

    /// Steps to the next column. `change` is the horizontal difference of the cell just above these
    /// rows. Returns that of the row `last`, which is the word's last row in use.
    #[inline(always)]
    fn advance(&mut self, equal: u64, change: isize, last: usize) -> isize {
        debug_assert!(change.abs() <= 1 && last < 64);
        let vertical = equal | self.falling;
        let (grown, shrunk, above_diagonal) = horizontal_changes(
            equal | u64::from(change < 0),
            self.rising,
            self.falling,
            u64::wrapping_add,
        );
        let last_change = (grown >> last & 1) as isize - (shrunk >> last & 1) as isize;
        let (grown, shrunk) =
            (grown << 1 | u64::from(change > 0), shrunk << 1 | u64::from(change < 0));
        (self.rising, self.falling) = vertical_changes(vertical, grown, shrunk);
        (self.score, self.above_diagonal) = (self.score + last_change, above_diagonal);
        last_change
    }
}

fn in_one_word<const SWAPS: bool, E>(
    needle: &MaskedNeedle,
    text: &[u8],
    mut report: impl FnMut(usize, u32) -> Result<(), E>,
) -> Result<(), E> {
    let mut rows = ColumnWord::all_rising(needle.len as isize);
    for (end, &byte) in (1..).zip(text) {
        let equal = needle.only_word(byte);
        let equal = if SWAPS { rows.with_swaps(equal, &mut 0) } else { equal };
        rows.advance(equal, 0, needle.len - 1);
        if rows.score <= needle.errors as isize {
            report(end, rows.score as u32)?;
        }
    }
    Ok(())
}

fn in_many_words<const SWAPS: bool, E: From<OutOfMemory>>(
    needle: &MaskedNeedle,
    text: &[u8],
    mut report: impl FnMut(usize, u32) -> Result<(), E>,
) -> Result<(), E> {
    let (words, errors) = (needle.len.div_ceil(64), needle.errors as isize);
    let height = |word: usize| (needle.len - 64 * word).min(64);
    // `column` holds only the words down to the last cell within `errors`.
    let mut column = Vec::new();
    memory::reserve(&mut column, words)?;
    column.extend(
        (0..=needle.errors / 64)
            .map(|word| ColumnWord::all_rising((64 * word + height(word)) as isize)),
    );
    for (end, &byte) in (1..).zip(text) {
        let (mask, mut change, mut carry) = (needle.mask(byte), 0, 0);
        let mut equal = |rows: &mut ColumnWord, word: usize| {
            if SWAPS { rows.with_swaps(mask[word], &mut carry) } else { mask[word] }
        };
        for (word, rows) in column.iter_mut().enumerate() {
            let equal = equal(rows, word);
            change = rows.advance(equal, change, height(word) - 1);
        }
        // The last such cell moves down by at most one row in a step, so one more word may be
        // needed.
        let next = column.len();
        let score_before = column[next - 1].score - change;
        if next < words && score_before <= errors {
            let mut rows = ColumnWord::all_rising(score_before + height(next) as isize);
            if SWAPS && end > 1 {
                rows.equal = needle.mask(text[end - 2])[next];
            }
            let equal = equal(&mut rows, next);
            rows.advance(equal, change, height(next) - 1);
            column.push(rows);
        }
        // A word whose last cell is this large has no cell within `errors`.
        while column.len() > 1 && column[column.len() - 1].score >= errors + 64 {
            column.pop();
        }
        // Stop if the rest of the needle cannot fit in the rest of the text.
        if 64 * column.len() + (text.len() - end) + needle.errors < needle.len {
            break;
        }
        if let Some(rows) = column.get(words - 1).filter(|rows| rows.score <= errors) {
            report(end, rows.score as u32)?;
        }
    }
    Ok(())
}

#[test]
fn the_ends_are_those_of_the_edit_table() {
    use super::Masks;
    use super::testing::{edit_table, edited, needles, random};
    use crate::options::{Metric, Options};

    let (rng, mut ends) = (&mut fastrand::Rng::with_seed(1), 0);
    for len in [2, 3, 20, 63, 64, 65, 66, 127, 128, 129, 200].repeat(6) {
        let (pattern, metric) = (random(rng, len), [Metric::Edit, Metric::Swaps][rng.usize(..2)]);
        let errors = rng.usize(1..len.min(if len == 200 { 90 } else { 12 }));
        let text = [random(rng, 70), edited(rng, &pattern, errors), random(rng, 5)].concat();
        let needles = needles(&[&pattern], errors, Options { metric, ..Options::default() });
        let masks = Masks::new(&needles, &mut memory::MemoryBudget::new(u64::MAX)).unwrap();
        let mut found = Vec::new();
        let report = |end, distance| memory::push(&mut found, (end, distance as usize));
        find_ends(&masks.of(&needles, 0), &text, report).unwrap();
        let last_row = edit_table(&pattern, &text, metric, true).remove(len).into_iter();
        assert_eq!(found, Vec::from_iter(last_row.enumerate().filter(|&(_, d)| d <= errors)));
        ends += found.len();
    }
    assert!(ends > 100);
}

#[test]
fn the_distances_of_suffixes_are_those_of_the_edit_table() {
    use super::Masks;
    use super::testing::{edit_table, edited, needles, random};
    use crate::options::{Metric, Options};

    let rng = &mut fastrand::Rng::with_seed(1);
    for (len, positions) in [(2, 0..2), (24, 0..24), (23, 0..20), (24, 4..23), (64, 0..64)] {
        for metric in [Metric::Edit, Metric::Swaps] {
            let pattern = random(rng, len);
            let part = &pattern[positions.clone()];
            let text = [random(rng, 9), edited(rng, part, len / 4)].concat();
            let needles = needles(&[&pattern], 1, Options { metric, ..Options::default() });
            let masks = Masks::new(&needles, &mut memory::MemoryBudget::new(u64::MAX)).unwrap();
            let found = distances_of_suffixes(&masks.of(&needles, 0), positions.clone(), &text);
            for span in 0..=text.len() {
                let table = edit_table(part, &text[text.len() - span..], metric, false);
                assert_eq!(usize::from(found[span]), table[part.len()][span], "{len}, {span}");
            }
        }
    }
}
