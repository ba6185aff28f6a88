//! The linear engine for needles with classes or errors: a bit for each position of the needle.
//!
//! Bitap keeps a row of bits for each error count. These two methods need fewer: Myers' keeps the
//! differences between neighbouring cells of the edit table, and shift-add keeps binary counters.

use std::ops::Range;

use super::{Block, Found, Hit, Stop};
use crate::error::Result;
use crate::memory::{self, Allowance, bytes_of};
use crate::pattern::{Alphabet, NeedleId, Needles};

/// The expected nanoseconds a symbol. Words that cannot hold a match are skipped.
pub fn cost(needles: &Needles, id: NeedleId) -> f64 {
    let (words, errors) = (needles.codes(id).len().div_ceil(64), needles.errors(id));
    let live_words = words.min(2 + errors / 32) as f64;
    live_words * if needles.slack(id) > 0 { 2.5 } else { 2.0 + counter_bits(errors) as f64 }
}

fn counter_bits(errors: usize) -> usize {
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
        let mut words = allowance.filled(total, 0)?;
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
            return needle.shift_add(text, |end, distance| {
                found.spans.push(Hit::span(id, from + end - len, len, distance))
            });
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
        let equal = equal | u64::from(change < 0);
        let horizontal = ((equal & self.rising).wrapping_add(self.rising) ^ self.rising) | equal;
        let grown = self.falling | !(horizontal | self.rising);
        let shrunk = self.rising & horizontal;
        let last_change = (grown >> last & 1) as isize - (shrunk >> last & 1) as isize;
        let (grown, shrunk) =
            (grown << 1 | u64::from(change > 0), shrunk << 1 | u64::from(change < 0));
        self.rising = shrunk | !(vertical | grown);
        self.falling = grown & vertical;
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
            if let Some(rows) = column.get(words - 1).filter(|rows| rows.score <= errors) {
                report(end, rows.score as u32)?;
            }
        }
        Ok(())
    }

    /// Counts mismatches for every alignment at once. With no errors this is Shift-Or.
    fn shift_add(&self, text: &[u8], mut report: impl Report) -> Result<(), Stop> {
        let (words, bits) = (self.len.div_ceil(64), counter_bits(self.errors));
        // For each word of positions: the counters' bits from the lowest, then their overflow.
        let mut state = memory::filled(words * (bits + 1), u64::MAX)?;
        let mut live_words = 0;
        for (end, &byte) in (1..).zip(text) {
            let mask = &self.mask(byte)[..words.min(live_words + 1)];
            live_words = 0;
            // From the top down, so that each word still finds the old word below it.
            for (word, &equal) in mask.iter().enumerate().rev() {
                let (below, counters) = state.split_at_mut(word * (bits + 1));
                let below = &below[below.len().saturating_sub(bits + 1)..];
                let shifted =
                    |bit: usize, old: u64| old << 1 | below.get(bit).map_or(0, |word| word >> 63);
                let mut carry = !equal;
                for (bit, counter) in counters[..bits].iter_mut().enumerate() {
                    let old = shifted(bit, *counter);
                    (*counter, carry) = (old ^ carry, old & carry);
                }
                counters[bits] = shifted(bits, counters[bits]) | carry;
                if words > 1 && counters[bits] != u64::MAX {
                    live_words = live_words.max(word + 1);
                }
            }
            let last = |bit: usize| {
                (state[(words - 1) * (bits + 1) + bit] >> ((self.len - 1) % 64) & 1) as u32
            };
            if last(bits) == 0 {
                let distance = (0..bits).map(|bit| last(bit) << bit).sum();
                if distance as usize <= self.errors {
                    report(end, distance)?;
                }
            }
        }
        Ok(())
    }
}
