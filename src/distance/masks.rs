//! The match masks from which the bit-parallel methods, `shift_add` and `myers`, start.
//!
//! A needle has a mask for each letter, with a bit for each position that accepts the letter.
//! Classes and jokers are thus handled once, here, and cost nothing in a search. For `A?[AC]`:
//!
//! ```text
//! position      0 1 2
//! mask of A     1 1 1
//! mask of C     0 1 1
//! any other     0 1 0
//! ```

use crate::error::{OutOfMemory, Result};
use crate::memory::{self, MemoryBudget, bytes_of};
use crate::pattern::{Alphabet, NeedleId, Needles};

/// In a set of more needles than this, those that only the bit-parallel engine needs masks for have
/// none stored. Their masks would be several times the size of the patterns, and so large a set
/// reaches that engine only if a text defeats its filter. Tests use both ways on small sets.
const MOST_STORED: usize = if cfg!(any(test, fuzzing)) { 20 } else { 1 << 15 };

/// The masks of all needles that are not plain. Plain needles have none, since the DFA takes them.
#[derive(Debug, Default)]
pub struct Masks {
    /// The stored masks by needle and then by letter, each in as many words as the needle has 64
    /// positions. 256 unused words follow.
    words: Vec<u64>,
    /// Where each needle's masks start in `words`.
    starts: Vec<usize>,
}

/// Whether the masks of a needle that is not plain are stored. They always are if it allows
/// insertions and deletions, or has more than 64 positions.
#[inline]
fn is_stored(needles: &Needles, id: NeedleId) -> bool {
    needles.ids().len() <= MOST_STORED
        || needles.metric(id).has_indels()
        || needles.codes(id).len() > 64
}

/// Computes the word of a needle's mask for `byte` that begins at the position `first`.
#[inline]
fn compute_word(needles: &Needles, id: NeedleId, byte: u8, first: usize) -> u64 {
    let (classes, len) = (needles.classes(id), needles.codes(id).len());
    let with_bit = |word: u64, index| word << 1 | u64::from(classes.at(index).contains(byte));
    (first..len.min(first + 64)).rev().fold(0, with_bit)
}

impl Masks {
    pub fn new(needles: &Needles, budget: &mut MemoryBudget) -> Result<Self> {
        let alphabet = &needles.alphabet;
        let ids = || needles.ids().filter(|&id| !needles.is_plain(id) && is_stored(needles, id));
        let words_of = |id| needles.codes(id).len().div_ceil(64);
        let total: usize = ids().map(|id| words_of(id) * alphabet.letters.len()).sum();
        if total == 0 {
            return Ok(Self::default());
        }
        let mut words = budget.filled(total + 256, 0)?;
        let mut starts = budget.filled(needles.ids().len(), 0)?;
        let mut next = 0;
        for id in ids() {
            starts[id as usize] = next;
            for &byte in &alphabet.letters {
                for first in (0..needles.codes(id).len()).step_by(64) {
                    words[next] = compute_word(needles, id, byte, first);
                    next += 1;
                }
            }
        }
        Ok(Self { words, starts })
    }

    /// The masks of a needle of at most 64 positions that allows insertions and deletions. The
    /// slice always has 256 words, so that indexing it by a letter needs no bounds check; those
    /// past the last letter have no meaning.
    #[inline]
    pub fn by_letter(&self, id: NeedleId) -> &[u64] {
        &self.words[self.starts[id as usize]..][..256]
    }

    /// Gives access to the masks of any needles that are not plain: either one, or several of at
    /// most 64 positions. If they are not stored, they are computed into `spare`. The result takes
    /// an index in `ids` and that needle, and returns its masks, which other words may follow.
    #[inline(always)]
    pub fn of_batch<'a>(
        &'a self,
        needles: &Needles,
        ids: &[NeedleId],
        spare: &'a mut Vec<u64>,
    ) -> Result<impl Fn(usize, NeedleId) -> &'a [u64] + use<'a>, OutOfMemory> {
        let letters = &needles.alphabet.letters;
        spare.clear();
        if !ids.iter().all(|&id| is_stored(needles, id)) {
            memory::reserve(spare, ids.len() * letters.len())?;
            for &id in ids {
                spare.extend(letters.iter().map(|&byte| compute_word(needles, id, byte, 0)));
            }
        }
        let (computed, letters): (&'a [u64], _) = (spare, letters.len());
        Ok(move |index: usize, id: NeedleId| match computed.is_empty() {
            true => &self.words[self.starts[id as usize]..],
            false => &computed[index * letters..],
        })
    }

    /// A needle with its masks, which must be stored.
    pub fn of<'a>(&'a self, needles: &'a Needles, id: NeedleId) -> MaskedNeedle<'a> {
        debug_assert!(!needles.is_plain(id) && is_stored(needles, id));
        MaskedNeedle::new(needles, id, &self.words[self.starts[id as usize]..])
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.words) + bytes_of(&self.starts)
    }
}

/// What a bit-parallel method needs to know of one needle.
#[derive(Debug)]
pub struct MaskedNeedle<'a> {
    masks: &'a [u64],
    alphabet: &'a Alphabet,
    pub len: usize,
    pub errors: usize,
    pub has_swaps: bool,
}

impl<'a> MaskedNeedle<'a> {
    /// `masks` must come from [`Masks::of_batch`] for this needle.
    pub fn new(needles: &'a Needles, id: NeedleId, masks: &'a [u64]) -> Self {
        Self {
            masks,
            alphabet: &needles.alphabet,
            len: needles.codes(id).len(),
            errors: needles.errors(id),
            has_swaps: needles.metric(id).has_swaps(),
        }
    }

    /// A bit for each position that accepts `byte`.
    #[inline]
    pub fn mask(&self, byte: u8) -> &[u64] {
        let words = self.len.div_ceil(64);
        &self.masks[self.alphabet.letter(byte) * words..][..words]
    }

    /// The mask of `byte` for a needle of at most 64 positions.
    #[inline(always)]
    pub fn only_word(&self, byte: u8) -> u64 {
        debug_assert!(self.len <= 64);
        self.masks[self.alphabet.letter(byte)]
    }
}
