//! How a gram becomes a hash, which the index of the needles and the search must do alike.
//!
//! Each symbol of a gram is a *digit* of two or eight bits. The digits side by side, the first in
//! the lowest bits, are the gram's *key*, and the key is hashed to 32 bits.

use crate::engine::two_bit;

/// The odd constants by which the two halves of a key are multiplied to hash it.
pub const MULTIPLIERS: [u32; 2] = [0x9E37_79B1, 0x85EB_CA77];

/// How a byte becomes a digit. Different bytes may share a digit, which only adds candidates.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum GramEncoding {
    /// The digit is two bits, which differ between A, C, G and T (or U) in either case.
    #[default]
    Bases,
    /// The digit is the byte with the bits of `fold` set, which makes both cases of a letter equal.
    Bytes { fold: u8 },
}

impl GramEncoding {
    pub fn digit(self, byte: u8) -> u8 {
        match self {
            Self::Bases => two_bit::digit(byte),
            Self::Bytes { fold } => byte | fold,
        }
    }

    /// The number of bits in a digit.
    pub fn bits(self) -> usize {
        if self == Self::Bases { 2 } else { 8 }
    }

    /// The number of bytes in the low half of a key. A half must fit in a 32-bit lane together with
    /// the bits before it in its first byte, so packed bases use only three.
    pub fn bytes_in_half(self) -> usize {
        if self == Self::Bases { 3 } else { 4 }
    }
}

/// The parameters of a seed index, which the planner chooses.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct SeedShape {
    pub encoding: GramEncoding,
    /// The number of symbols in a gram.
    pub gram: usize,
    /// The number of symbols from one sample to the next.
    pub stride: usize,
}

impl SeedShape {
    /// Whether a gram fits in two halves, and consecutive samples start at most 32 bits apart.
    pub fn is_valid(&self) -> bool {
        let bits = self.encoding.bits();
        (1..=16 * self.encoding.bytes_in_half() / bits).contains(&self.gram)
            && self.stride.is_power_of_two()
            && self.stride * bits <= 32
    }

    /// The length of a full seed: the number of symbols that `stride` consecutive grams cover.
    pub fn span(&self) -> usize {
        self.gram + self.stride - 1
    }

    /// How far before a seed of `len` symbols its first gram starts. A seed that is shorter than
    /// the span is padded with jokers on both sides, so that each gram holds as much of it as
    /// possible.
    pub fn lead(&self, len: usize) -> usize {
        (self.span().saturating_sub(len) / 2).min(self.stride - 1)
    }

    /// The low and the high half of a key.
    #[inline]
    pub fn halves(&self, key: u64) -> [u32; 2] {
        let bits = 8 * self.encoding.bytes_in_half();
        [(key & ((1 << bits) - 1)) as u32, (key >> bits) as u32]
    }

    /// The key with every bit of a gram set.
    pub fn full_key(&self) -> u64 {
        u64::MAX >> (64 - self.gram * self.encoding.bits())
    }

    /// The hash of a key. The kernel computes the same function in vector lanes.
    #[inline]
    pub fn hash(&self, key: u64) -> u32 {
        let [low, high] = self.halves(key);
        let mixed =
            low.wrapping_mul(MULTIPLIERS[0]).wrapping_add(high.wrapping_mul(MULTIPLIERS[1]));
        mixed ^ mixed >> 15
    }
}
