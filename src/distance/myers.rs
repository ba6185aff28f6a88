//! Myers' method: the edit distance at every end of a text, 64 rows of the table in a word.
//!
//! Neighbouring cells of the edit table differ by -1, 0 or 1. So a column is two sets of bits, the
//! cells that rise and those that fall, whatever the number of errors.

use std::ops::{BitAnd, BitOr, BitXor, Not};

use super::masks::MaskedNeedle;
use crate::error::OutOfMemory;
use crate::memory;

/// Reports each end in `text` that is within the needle's errors, with its distance.
pub fn find_ends<E: From<OutOfMemory>>(
    needle: &MaskedNeedle,
    text: &[u8],
    report: impl FnMut(usize, u32) -> Result<(), E>,
) -> Result<(), E> {
    if needle.len <= 64 {
        in_one_word(needle, text, report)
    } else {
        in_many_words(needle, text, report)
    }
}

/// A word of bits, or a vector of them.
pub trait Word:
    Copy + BitAnd<Output = Self> + BitOr<Output = Self> + BitXor<Output = Self> + Not<Output = Self>
{
}
impl<W> Word for W where
    W: Copy + BitAnd<Output = W> + BitOr<Output = W> + BitXor<Output = W> + Not<Output = W>
{
}

/// The first half of Myers' step: the cells that grow and that shrink from the last column.
#[inline(always)]
pub fn horizontal_changes<W: Word>(
    equal: W,
    rising: W,
    falling: W,
    add: impl Fn(W, W) -> W,
) -> (W, W) {
    // The sum carries a match down through a run of rising cells.
    let free = (add(equal & rising, rising) ^ rising) | equal;
    (falling | !(free | rising), rising & free)
}

/// The second half: the new rising and falling cells, from the changes of the cells above.
#[inline(always)]
pub fn vertical_changes<W: Word>(free: W, grown_above: W, shrunk_above: W) -> (W, W) {
    (shrunk_above | !(free | grown_above), grown_above & free)
}

/// Up to 64 rows of a column of the edit table.
#[derive(Clone, Copy)]
struct Rows {
    /// The cells that are one more than the cell above.
    rising: u64,
    /// The cells that are one less.
    falling: u64,
    /// The value of the last cell.
    score: isize,
}

impl Rows {
    fn all_rising(score: isize) -> Self {
        Self { rising: u64::MAX, falling: 0, score }
    }

    /// Steps to the next column. `change` is that of the cell above these rows, from the column
    /// before; the result is that of the row `last`.
    #[inline(always)]
    fn advance(&mut self, equal: u64, change: isize, last: usize) -> isize {
        let vertical = equal | self.falling;
        let (grown, shrunk) = horizontal_changes(
            equal | u64::from(change < 0),
            self.rising,
            self.falling,
            u64::wrapping_add,
        );
        let last_change = (grown >> last & 1) as isize - (shrunk >> last & 1) as isize;
        let (grown, shrunk) =
            (grown << 1 | u64::from(change > 0), shrunk << 1 | u64::from(change < 0));
        (self.rising, self.falling) = vertical_changes(vertical, grown, shrunk);
        self.score += last_change;
        last_change
    }
}

fn in_one_word<E>(
    needle: &MaskedNeedle,
    text: &[u8],
    mut report: impl FnMut(usize, u32) -> Result<(), E>,
) -> Result<(), E> {
    let mut rows = Rows::all_rising(needle.len as isize);
    for (end, &byte) in (1..).zip(text) {
        rows.advance(needle.only_word(byte), 0, needle.len - 1);
        if rows.score <= needle.errors as isize {
            report(end, rows.score as u32)?;
        }
    }
    Ok(())
}

fn in_many_words<E: From<OutOfMemory>>(
    needle: &MaskedNeedle,
    text: &[u8],
    mut report: impl FnMut(usize, u32) -> Result<(), E>,
) -> Result<(), E> {
    let (words, errors) = (needle.len.div_ceil(64), needle.errors as isize);
    let height = |word: usize| (needle.len - 64 * word).min(64);
    // The column holds only the words down to the last cell within `errors`.
    let mut column = Vec::new();
    memory::reserve(&mut column, words)?;
    column.extend(
        (0..=needle.errors / 64).map(|word| Rows::all_rising((64 * word + height(word)) as isize)),
    );
    for (end, &byte) in (1..).zip(text) {
        let (mask, mut change) = (needle.mask(byte), 0);
        for (word, rows) in column.iter_mut().enumerate() {
            change = rows.advance(mask[word], change, height(word) - 1);
        }
        let next = column.len();
        let score_before = column[next - 1].score - change;
        if next < words && score_before <= errors {
            let mut rows = Rows::all_rising(score_before + height(next) as isize);
            rows.advance(mask[next], change, height(next) - 1);
            column.push(rows);
        }
        while column.len() > 1 && column[column.len() - 1].score >= errors + 64 {
            column.pop();
        }
        // The rest of the needle no longer fits in the rest of the text.
        if 64 * column.len() + (text.len() - end) + needle.errors < needle.len {
            break;
        }
        if let Some(rows) = column.get(words - 1).filter(|rows| rows.score <= errors) {
            report(end, rows.score as u32)?;
        }
    }
    Ok(())
}
