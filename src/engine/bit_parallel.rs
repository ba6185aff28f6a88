//! The linear engine for needles with classes or errors: a bit for each position of the needle.
//!
//! Bitap keeps a row of bits for each error count. These two methods need fewer: Myers' keeps the
//! differences between neighbouring cells of the edit table, and shift-add keeps binary counters.

use std::ops::{BitAnd, BitOr, BitXor, Not, Range};

use super::{Block, Found, Hit, Stop};
use crate::error::Result;
use crate::limits::MAX_ERRORS;
use crate::memory::{self, Allowance, bytes_of};
use crate::pattern::{Alphabet, NeedleId, Needles};

/// The expected nanoseconds a symbol. Words that cannot hold a match are skipped.
pub fn cost(needles: &Needles, id: NeedleId) -> f64 {
    let (words, errors) = (needles.codes(id).len().div_ceil(64), needles.errors(id));
    let live_words = words.min(2 + errors / 32) as f64;
    live_words * if needles.slack(id) > 0 { 3.0 } else { 1.0 + 0.5 * counter_bits(errors) as f64 }
}

const fn counter_bits(errors: usize) -> usize {
    (usize::BITS - errors.leading_zeros()) as usize
}

/// For each needle that is not plain and each letter, the positions that accept the letter.
#[derive(Default)]
pub struct Masks {
    words: Vec<u64>,
    starts: Vec<usize>,
}

impl Masks {
    pub fn new(needles: &Needles, allowance: &mut Allowance) -> Result<Self> {
        let alphabet = &needles.alphabet;
        let ids = || needles.ids().filter(|&id| !needles.is_plain(id));
        let words_of = |id| needles.codes(id).len().div_ceil(64);
        let total: usize = ids().map(|id| words_of(id) * alphabet.letters.len()).sum();
        if total == 0 {
            return Ok(Self::default());
        }
        let mut words = allowance.filled(total + 256, 0)?;
        let mut starts = allowance.filled(needles.ids().len(), 0)?;
        let mut next = 0;
        for id in ids() {
            starts[id as usize] = next;
            for &byte in &alphabet.letters {
                for codes in needles.codes(id).chunks(64) {
                    let with_bit =
                        |word: u64, &code| word << 1 | u64::from(alphabet.accepts(code, byte));
                    words[next] = codes.iter().rev().fold(0, with_bit);
                    next += 1;
                }
            }
        }
        Ok(Self { words, starts })
    }

    /// A one-word needle's masks. What follows them is there so that any letter is in range.
    #[inline]
    pub fn by_letter(&self, id: NeedleId) -> &[u64] {
        &self.words[self.starts[id as usize]..][..256]
    }

    /// Finds the block's matches of one needle that lie within `stretch`.
    pub fn search(
        &self,
        needles: &Needles,
        id: NeedleId,
        block: &Block,
        stretch: Range<usize>,
        found: &mut Found,
    ) -> Result<(), Stop> {
        let (len, errors) = (needles.codes(id).len(), needles.errors(id));
        let masks = &self.words[self.starts[id as usize]..];
        let needle = Needle { masks, alphabet: &needles.alphabet, len, errors };
        let (from, text) = (stretch.start, &block.text[stretch]);
        if needles.slack(id) == 0 {
            let report =
                |end, distance| found.spans.push(Hit::span(id, from + end - len, len, distance));
            return match counter_bits(errors) {
                0 => needle.shift_add::<0>(text, report),
                1..=2 => needle.shift_add::<2>(text, report),
                3..=5 => needle.shift_add::<5>(text, report),
                _ => needle.shift_add::<{ counter_bits(MAX_ERRORS) }>(text, report),
            };
        }
        let wanted = block.ends(len, errors);
        let report = |end, distance| match wanted.contains(&(from + end)) {
            true => found.ends.push(Hit::ending(id, from + end, distance)),
            false => Ok(()),
        };
        if len <= 64 { needle.myers_in_one_word(text, report) } else { needle.myers(text, report) }
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.words) + bytes_of(&self.starts)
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

/// Its methods report each end, counted in `text`, with its distance.
struct Needle<'a> {
    masks: &'a [u64],
    alphabet: &'a Alphabet,
    len: usize,
    errors: usize,
}

trait Report: FnMut(usize, u32) -> Result<(), Stop> {}
impl<F: FnMut(usize, u32) -> Result<(), Stop>> Report for F {}

impl Needle<'_> {
    #[inline]
    fn mask(&self, byte: u8) -> &[u64] {
        let words = self.len.div_ceil(64);
        &self.masks[self.alphabet.letter(byte) * words..][..words]
    }

    fn myers_in_one_word(&self, text: &[u8], mut report: impl Report) -> Result<(), Stop> {
        let mut rows = Rows::all_rising(self.len as isize);
        for (end, &byte) in (1..).zip(text) {
            rows.advance(self.masks[self.alphabet.letter(byte)], 0, self.len - 1);
            if rows.score <= self.errors as isize {
                report(end, rows.score as u32)?;
            }
        }
        Ok(())
    }

    fn myers(&self, text: &[u8], mut report: impl Report) -> Result<(), Stop> {
        let (words, errors) = (self.len.div_ceil(64), self.errors as isize);
        let height = |word: usize| (self.len - 64 * word).min(64);
        // The column holds only the words down to the last cell within `errors`.
        let mut column = Vec::new();
        memory::reserve(&mut column, words)?;
        column.extend(
            (0..=self.errors / 64)
                .map(|word| Rows::all_rising((64 * word + height(word)) as isize)),
        );
        for (end, &byte) in (1..).zip(text) {
            let (mask, mut change) = (self.mask(byte), 0);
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
            if 64 * column.len() + (text.len() - end) + self.errors < self.len {
                break;
            }
            if let Some(rows) = column.get(words - 1).filter(|rows| rows.score <= errors) {
                report(end, rows.score as u32)?;
            }
        }
        Ok(())
    }

    /// Counts mismatches for every alignment at once. With no errors this is Shift-Or.
    fn shift_add<const BITS: usize>(
        &self,
        text: &[u8],
        mut report: impl Report,
    ) -> Result<(), Stop> {
        let (words, last) = (self.len.div_ceil(64), (self.len - 1) % 64);
        let fresh = Counters::<BITS>::fresh(self.errors);
        let mut check = |end, counters: &Counters<BITS>| match counters.overflow >> last & 1 {
            0 => report(end, counters.get(last) - fresh.get(63)),
            _ => Ok(()),
        };
        if words == 1 {
            let mut counters = Counters::OVERFLOWED;
            for (end, &byte) in (1..).zip(text) {
                counters.advance(&fresh, self.masks[self.alphabet.letter(byte)]);
                check(end, &counters)?;
            }
            return Ok(());
        }
        let mut column = memory::filled(words, Counters::OVERFLOWED)?;
        // The words after these have overflowed throughout.
        let mut live = 0;
        for (end, &byte) in (1..).zip(text) {
            live = words.min(live + 1);
            let mut below = fresh;
            for (counters, &equal) in column[..live].iter_mut().zip(self.mask(byte)) {
                let old = *counters;
                counters.advance(&below, equal);
                below = old;
            }
            while live > 0 && column[live - 1].overflow == u64::MAX {
                live -= 1;
            }
            check(end, &column[words - 1])?;
        }
        Ok(())
    }
}

/// A binary counter of mismatches for each of 64 positions, one word for each digit.
#[derive(Clone, Copy)]
struct Counters<const BITS: usize> {
    digits: [u64; BITS],
    overflow: u64,
}

impl<const BITS: usize> Counters<BITS> {
    const OVERFLOWED: Self = Self { digits: [0; BITS], overflow: u64::MAX };

    /// Counters that start so high that they overflow at one mismatch more than `errors`.
    fn fresh(errors: usize) -> Self {
        Self {
            digits: std::array::from_fn(|bit| if (errors >> bit) & 1 == 0 { u64::MAX } else { 0 }),
            overflow: 0,
        }
    }

    fn get(&self, position: usize) -> u32 {
        (0..BITS).map(|bit| (((self.digits[bit] >> position) & 1) as u32) << bit).sum()
    }

    /// Moves each counter up a position, taking the top one of `below`, and adds the mismatches.
    #[inline(always)]
    fn advance(&mut self, below: &Self, equal: u64) {
        let mut carry = !equal;
        for (digit, below) in self.digits.iter_mut().zip(below.digits) {
            let moved = (*digit << 1) | (below >> 63);
            (*digit, carry) = (moved ^ carry, moved & carry);
        }
        self.overflow = (self.overflow << 1) | (below.overflow >> 63) | carry;
    }
}
