//! Makes and hashes the keys of a string.
//!
//! A key is the first few letters that remain after some deletions, padded with zeros.
//! Cutting keys to one length keeps their number small, and loses no match: strings that are equal
//! after the deletions have equal prefixes too. If keys had three letters, one deletion from
//! `stone` would give:
//!
//! ```text
//! deleted position    none      0        1        2
//! positions read      0 1 2     1 2 3    0 2 3    0 1 3
//! key                 sto       ton      son      stn
//! ```
//!
//! A deletion further right changes no key. The positions that are read do not depend on the
//! string, so they are tabulated, and vector shuffles make 16 keys at once.

use fearless_simd::{prelude::*, u8x16, u8x64, u32x16};

use crate::distance::diagonals::MOST_ERRORS;
use crate::vector::set_bits;

/// The number of letters in the key of a whole word, which fills two 32-bit lanes. Longer keys
/// would be more numerous and would reject few more candidates. It affects the benchmark rows
/// `typos-5000` and `typos-all`.
pub const WORD_KEY_LEN: usize = 8;
/// The number of keys that are hashed at a time.
pub const LANES: usize = 16;
/// The most hashes that [`Prefix::hash_keys`] writes.
pub const MAX_HASHES: usize = count(WORD_KEY_LEN, MOST_ERRORS).next_multiple_of(LANES);
/// The most letters of a string that its keys can read. The next position of a `Prefix` holds a
/// zero, with which keys are padded to 8 or 16 letters.
const REACH: usize = 15;

/// The number of keys of a long string: the binomial coefficient of `key_len + deletions` over
/// `deletions`.
pub const fn count(key_len: usize, deletions: usize) -> usize {
    match deletions {
        0 => 1,
        _ => count(key_len, deletions - 1) * (key_len + deletions) / deletions,
    }
}

/// Whether keys of this length can be made with this number of deletions.
pub fn is_possible(key_len: usize, deletions: usize) -> bool {
    key_len + deletions <= REACH && count(key_len, deletions) <= MAX_HASHES
}

/// The positions that each key reads, for one length and one greatest number of deletions.
#[derive(Debug)]
pub struct KeyShuffles {
    /// For each quarter of a key of 16 letters: the four positions of each key.
    positions: [[u8; 4 * MAX_HASHES]; 4],
    /// For each length of a string, the number of keys that delete only positions within it. The
    /// keys are sorted by their last deletion, so those come first.
    needed: [u8; REACH + 1],
    /// Whether the keys have more than two quarters.
    is_long: bool,
}

impl KeyShuffles {
    /// The shuffles for each number of deletions up to `most`.
    pub fn up_to(key_len: usize, most: usize) -> Vec<Self> {
        (0..=most).map(|deletions| Self::new(key_len, deletions)).collect()
    }

    fn new(key_len: usize, deletions: usize) -> Self {
        debug_assert!(is_possible(key_len, deletions));
        let mut positions = [[REACH as u8; 4 * MAX_HASHES]; 4];
        // Each set of deleted positions has a bit for each. A position joins a set only if the key
        // would otherwise read it.
        let (mut sets, mut needed) = (vec![0u32], [1; REACH + 1]);
        for position in 0..REACH {
            for index in 0..sets.len() {
                let made = sets[index].count_ones() as usize;
                if made < deletions && position < key_len + made {
                    sets.push(sets[index] | 1 << position);
                }
            }
            needed[position + 1] = sets.len() as u8;
        }
        for (key, deleted) in sets.into_iter().enumerate() {
            for (letter, position) in set_bits((!deleted).into()).take(key_len).enumerate() {
                positions[letter / 4][4 * key + letter % 4] = position as u8;
            }
        }
        Self { positions, needed, is_long: key_len > 8 }
    }
}

/// The first `REACH` letters of a string, with the first in the lowest byte, and their number.
#[derive(Clone, Copy, Debug)]
pub struct Prefix {
    letters: u128,
    len: usize,
}

/// A mask of the lowest `letters` bytes. A load from a table is faster than a 128-bit shift.
#[inline(always)]
fn first_bytes(letters: usize) -> u128 {
    const ONES_THEN_ZEROS: [[u8; 16]; 2] = [[0xFF; 16], [0; 16]];
    let bytes = &ONES_THEN_ZEROS.as_flattened()[16 - letters.min(16)..];
    u128::from_le_bytes(bytes.first_chunk().copied().unwrap_or_default())
}

impl Prefix {
    /// The prefix of the string that is the first `len` of `letters`, which must have at least
    /// 16 bytes.
    #[inline(always)]
    pub fn new(letters: &[u8], len: usize) -> Self {
        debug_assert!(letters.len() >= 16);
        let letters = u128::from_le_bytes(letters.first_chunk().copied().unwrap_or_default());
        let len = len.min(REACH);
        Self { letters: letters & first_bytes(len), len }
    }

    /// The same string with one letter deleted, if the prefix holds it.
    #[inline(always)]
    pub fn without(self, position: usize) -> Self {
        if position >= self.len {
            return self;
        }
        let letters =
            self.letters & first_bytes(position) | self.letters >> 8 & !first_bytes(position);
        Self { letters, len: self.len - 1 }
    }

    /// Writes the hashes of the keys that `shuffles` make, and returns their number.
    /// `hashes` must have room for that number rounded up to a multiple of `LANES`.
    #[inline(always)]
    pub fn hash_keys<S: Simd>(self, simd: S, shuffles: &KeyShuffles, hashes: &mut [u32]) -> usize {
        let count = shuffles.needed[self.len.min(REACH)].into();
        let letters = u8x64::block_splat(u8x16::from_slice(simd, &self.letters.to_le_bytes()));
        let mut key = 0;
        while key < count {
            let [first, second, third, fourth] = &shuffles.positions;
            let mut mixed = quarter(letters, first, key) * 0x9E37_79B1;
            mixed = (mixed ^ mixed >> 15 ^ quarter(letters, second, key)) * 0x85EB_CA6B;
            if shuffles.is_long {
                mixed = (mixed ^ mixed >> 15 ^ quarter(letters, third, key)) * 0x9E37_79B1;
                mixed = (mixed ^ mixed >> 15 ^ quarter(letters, fourth, key)) * 0x85EB_CA6B;
            }
            (mixed ^ mixed >> 16).store_slice(&mut hashes[key..][..LANES]);
            key += LANES;
        }
        count
    }
}

/// Four letters of each of `LANES` keys, from the number `key` on.
#[inline(always)]
fn quarter<S: Simd>(letters: u8x64<S>, positions: &[u8], key: usize) -> u32x16<S> {
    let positions = u8x64::from_slice(letters.simd, &positions[4 * key..][..4 * LANES]);
    letters.swizzle_dyn_within_blocks(positions).bitcast()
}

#[test]
fn strings_share_a_key_only_within_the_deletions() {
    for level in crate::vector::every_level() {
        let keys_of_len = |key_len, string: &str, deletions| {
            let prefix = Prefix::new(format!("{string:#<16}").as_bytes(), string.len());
            let mut hashes = [0; MAX_HASHES];
            let count = fearless_simd::dispatch!(level, simd => {
                prefix.hash_keys(simd, &KeyShuffles::new(key_len, deletions), &mut hashes)
            });
            hashes[..count].to_vec()
        };
        let keys = |string, deletions| keys_of_len(WORD_KEY_LEN, string, deletions);
        let share = |a, b, most| keys(a, most).iter().any(|key| keys(b, most).contains(key));
        assert!(share("colour", "colomr", 1) && share("colour", "color", 1));
        assert!(!share("colour", "dolomr", 1) && share("colour", "dolomr", 2));
        assert!(share("approximation", "aproximations", 1), "only a prefix counts");
        assert_eq!(keys("colour", 1).len(), 7);
        assert_eq!([0, 1, 2, 3].map(|most| keys("approximation", most).len()), [1, 9, 45, 165]);
        for (key_len, expected) in [(5, true), (10, true), (11, false), (13, false)] {
            let [a, b] =
                ["abcdefghijklmnop", "abdefghijkXYmnop"].map(|s| keys_of_len(key_len, s, 1));
            assert_eq!((a.len(), a.iter().any(|key| b.contains(key))), (key_len + 1, expected));
        }
    }
}
