//! Finds the positions of a block at which a whole word may start or end, as bit sets.
//!
//! ```text
//! text      t h e   c a t ,
//! starts    1 0 0 0 1 0 0 0 0
//! ends      0 0 0 1 0 0 0 1 0
//! ```
//!
//! It looks at single bytes only. Where a byte does not settle the question, as beyond ASCII, the
//! bit is set. That only adds spans, which the rules reject later. The same pass translates the
//! block to the filter's letters.

use fearless_simd::{prelude::*, u8x64};

use super::{Deletions, FOREIGN, IndexedNeedle};
use crate::distance::diagonals;
use crate::error::OutOfMemory;
use crate::memory;
use crate::rules::{Block, WordBytes};

/// A flag for the bytes that are certainly part of a word. No edge lies between two of them.
const JOINS: u8 = 1;
/// A flag for the bytes with which a span may begin.
const MAY_BE_FIRST: u8 = 2;
/// A flag for the bytes with which a span may end.
const MAY_BE_LAST: u8 = 4;

/// The number of foreign letters before the text, so that reads around a span stay in bounds.
const PADDING: usize = 64;

/// The flags of each byte. The first and the last symbol of a match must not be a delimiter that
/// counts as an error, so a span can begin or end with a delimiter only if some needle does.
/// `words` is empty if the keys are open-ended, and any needle may then do so.
pub fn edge_flags(
    word_bytes: Option<&WordBytes>,
    letters: &[u8; 256],
    words: &[IndexedNeedle],
) -> [u8; 256] {
    let Some(word_bytes) = word_bytes else { return [MAY_BE_FIRST | MAY_BE_LAST; 256] };
    let mut of_letter = [if words.is_empty() { MAY_BE_FIRST | MAY_BE_LAST } else { 0 }; 256];
    for needle in words {
        of_letter[usize::from(needle.letters[0])] |= MAY_BE_FIRST;
        of_letter[usize::from(needle.letters[usize::from(needle.len) - 1])] |= MAY_BE_LAST;
    }
    std::array::from_fn(|byte| match byte as u8 {
        byte if word_bytes.joining.contains(byte) => JOINS | MAY_BE_FIRST | MAY_BE_LAST,
        byte if word_bytes.delimiters.contains(byte) => {
            of_letter[usize::from(letters[usize::from(byte)])]
        }
        _ => MAY_BE_FIRST | MAY_BE_LAST,
    })
}

/// A bit for each position of a text. The bits are stored as bytes, so that one unaligned load
/// reads them from any position on.
#[derive(Clone, Copy, Debug)]
pub struct PositionBits<'a>(&'a [u8]);

impl PositionBits<'_> {
    /// The bit of `position` in bit 0, followed by those of at least 56 further positions.
    #[inline(always)]
    pub fn starting_at(self, position: usize) -> u64 {
        let bytes = self.0[position / 8..].first_chunk().copied().unwrap_or_default();
        u64::from_le_bytes(bytes) >> (position % 8)
    }
}

/// One block, prepared for the search.
#[derive(Debug)]
pub struct WordEdges<'a> {
    padded_letters: &'a [u8],
    pub starts: PositionBits<'a>,
    pub ends: PositionBits<'a>,
    /// The positions of the bytes that occur in no needle.
    pub foreign: PositionBits<'a>,
}

impl<'a> WordEdges<'a> {
    #[inline(always)]
    pub fn new<S: Simd>(
        simd: S,
        filter: &Deletions,
        block: &Block,
        buffer: &'a mut Vec<u8>,
    ) -> Result<Self, OutOfMemory> {
        // The end of the text is a position too, and `starting_at` reads on past it.
        let chunks = block.text.len() / 64 + 2;
        let buffer = memory::scratch(buffer, PADDING + (64 + 3 * 8) * chunks)?;
        let (padded_letters, bits) = buffer.split_at_mut(PADDING + 64 * chunks);
        let (starts, bits) = bits.split_at_mut(8 * chunks);
        let (ends, foreign) = bits.split_at_mut(8 * chunks);
        padded_letters[..PADDING].fill(FOREIGN);
        padded_letters[PADDING + block.text.len()..].fill(FOREIGN);

        // The flags of the byte before the current chunk, in bit 0.
        let (mut joined, mut was_last) = (0, 0);
        for chunk in 0..chunks {
            let text = block.text.get(64 * chunk..).unwrap_or_default();
            let (letters, mut edge_flags) =
                (&mut padded_letters[PADDING + 64 * chunk..][..64], [0; 64]);
            for ((letter, edge_flags), &byte) in letters.iter_mut().zip(&mut edge_flags).zip(text) {
                (*letter, *edge_flags) =
                    (filter.letters[usize::from(byte)], filter.edge_flags[usize::from(byte)]);
            }
            let edge_flags = u8x64::from_slice(simd, &edge_flags);
            let joins = (edge_flags & JOINS).simd_eq(JOINS).to_bitmask();
            let firsts = (edge_flags & MAY_BE_FIRST).simd_eq(MAY_BE_FIRST).to_bitmask();
            let lasts = (edge_flags & MAY_BE_LAST).simd_eq(MAY_BE_LAST).to_bitmask();
            let is_foreign = u8x64::from_slice(simd, letters).simd_eq(FOREIGN).to_bitmask();
            let edges = !(joins & (joins << 1 | joined));
            let store = |positions: &mut [u8], bits: u64| {
                positions[8 * chunk..][..8].copy_from_slice(&bits.to_le_bytes());
            };
            store(starts, edges & firsts);
            store(ends, edges & (lasts << 1 | was_last));
            store(foreign, is_foreign);
            (joined, was_last) = (joins >> 63, lasts >> 63);
        }
        // A record's border is an edge whatever bytes surround it.
        for border in block.borders.iter().map(|&border| border as usize) {
            starts[border / 8] |= u8::from(border < block.text.len()) << (border % 8);
            ends[border / 8] |= 1 << (border % 8);
        }
        Ok(Self {
            padded_letters,
            starts: PositionBits(starts),
            ends: PositionBits(ends),
            foreign: PositionBits(foreign),
        })
    }

    /// The letters from `position` on, followed by at least 64 foreign ones.
    #[inline(always)]
    pub fn letters_from(&self, position: usize) -> &'a [u8] {
        &self.padded_letters[PADDING + position..]
    }

    /// The letters that `diagonals::lengths` reads for a span that starts at `position`.
    #[inline(always)]
    pub fn letters_around(&self, position: usize) -> &'a [u8] {
        &self.padded_letters[PADDING + position - diagonals::MOST_ERRORS..][..diagonals::READ]
    }
}

/// A mask of the bits below `bit`, which must be less than 64.
#[inline(always)]
pub fn below(bit: usize) -> u64 {
    (1 << bit) - 1
}
