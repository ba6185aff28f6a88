//! The index of a site table's needles by one of their keys, and the comparison of a site with a
//! bucket of it.
//!
//! The look-ups in a large index are limited by cache misses, so what they all read is kept small.
//! The needles' numbers have an array of their own, which is read only for a rest that is near. The
//! rests are stored in 16-bit words, so that a widest vector compares 32. A bucket of n needles is:
//!
//! ```text
//! rests of up to 8 bases      | n words, each with the low bits and then the high bits |
//! longer rests                | n words of low bits | n words of high bits |
//! ```

use fearless_simd::{dispatch, prelude::*, u16x16, u16x32};

use super::table::{PackedWindow, REST, Rest, SiteLayout};
use crate::engine::buckets::{BucketCounter, Buckets};
use crate::error::Result;
use crate::memory::{MemoryBudget, bytes_of};
use crate::pattern::{MAX_NEEDLES, NeedleId, Needles};
use crate::vector::{self, WIDEST};

/// The number of rests that are compared with a site at a time: one widest vector of them.
pub const RESTS_AT_ONCE: usize = WIDEST / size_of::<u16>();

/// A flag in the needle numbers of the first index. It says that no other needle's window is within
/// the allowed errors of this one's. A site that equals such a needle needs no further look-ups.
const ISOLATED: u32 = 1 << 31;
const _: () = assert!(MAX_NEEDLES <= ISOLATED as usize);
/// Finding isolated needles compares all pairs in a bucket. The needles of a bucket larger than
/// this are taken not to be isolated, which bounds the build time and is always safe.
const LARGEST_CHECKED_BUCKET: usize = 1024;

/// The number of rests that [`KeyIndex::find_equal`] tests at a time. It can stop at the first that
/// is equal, so it reads fewer.
pub const EQUAL_AT_ONCE: usize = 16;
/// The most bases in a *narrow* rest, which takes one word.
const NARROW: usize = REST / 2;

/// The needles by one of their keys.
#[derive(Debug)]
pub struct KeyIndex {
    /// There is a bucket for each possible key, and a slot for each needle.
    pub buckets: Buckets,
    /// The rests by bucket. `RESTS_AT_ONCE` unused words follow the last, for whole vector loads.
    words: Vec<u16>,
    is_narrow: bool,
    /// The number of each slot's needle, with its [`ISOLATED`] flag.
    needles: Vec<u32>,
}

/// The slots of a bucket.
#[derive(Clone, Copy, Debug, Default)]
pub struct Bucket {
    pub start: u32,
    pub len: u32,
}

impl KeyIndex {
    /// Indexes the needles `ids`, which have these `windows`, by the key with this `number`.
    pub fn new(
        windows: &[PackedWindow],
        ids: &[NeedleId],
        number: usize,
        &SiteLayout { key, window, .. }: &SiteLayout,
        budget: &mut MemoryBudget,
    ) -> Result<Self> {
        let is_narrow = window - key <= NARROW;
        let mut counter = BucketCounter::new(1 << (2 * key), budget)?;
        windows.iter().for_each(|window| counter.count(window.key(number, key)));
        let (mut filler, mut needles) = (counter.finish(), budget.filled(ids.len(), 0)?);
        // Each slot first gets its needle's index in `ids`. The last needle goes first, so that
        // each bucket lists its needles in order.
        for (index, window) in windows.iter().enumerate().rev() {
            needles[filler.take_slot(window.key(number, key))] = index as u32;
        }
        let len = if is_narrow { ids.len() } else { 2 * ids.len() };
        let (buckets, mut words) = (filler.finish(), budget.filled(len + RESTS_AT_ONCE, 0)?);
        for slots in (0..buckets.count()).map(|bucket| buckets.slots(bucket)) {
            for slot in slots.clone() {
                let index = needles[slot] as usize;
                let Rest(low, high) = windows[index].rest(number, key);
                if is_narrow {
                    words[slot] = low | high << NARROW;
                } else {
                    (words[slots.start + slot], words[slots.end + slot]) = (low, high);
                }
                needles[slot] = ids[index];
            }
        }
        Ok(Self { buckets, words, is_narrow, needles })
    }

    #[inline(always)]
    pub fn bucket(&self, key: usize) -> Bucket {
        let slots = self.buckets.slots(key);
        Bucket { start: slots.start as u32, len: (slots.end - slots.start) as u32 }
    }

    /// Prefetches what [`KeyIndex::differences`] reads for the first `lanes` needles of a bucket.
    #[inline(always)]
    pub fn prefetch_rests(&self, bucket: Bucket, lanes: usize) {
        let (start, len) = (bucket.start as usize, bucket.len as usize);
        let first = if self.is_narrow { start } else { 2 * start };
        vector::prefetch(&self.words, first);
        vector::prefetch(&self.words, first + lanes - 1);
        if !self.is_narrow {
            vector::prefetch(&self.words, first + len + lanes - 1);
        }
    }

    #[inline(always)]
    pub fn prefetch_needle(&self, slot: usize) {
        vector::prefetch(&self.needles, slot);
    }

    /// The rest of a bucket's needle, which is counted from the bucket's first.
    #[inline(always)]
    pub fn rest(&self, Bucket { start, len }: Bucket, index: usize) -> Rest {
        if self.is_narrow {
            let word = self.words[start as usize + index];
            return Rest(word & 0xFF, word >> NARROW);
        }
        let low = 2 * start as usize + index;
        Rest(self.words[low], self.words[low + len as usize])
    }

    /// The number of a slot's needle, and whether it is isolated.
    #[inline(always)]
    pub fn needle(&self, slot: usize) -> (NeedleId, bool) {
        (self.needles[slot] & !ISOLATED, self.needles[slot] & ISOLATED != 0)
    }

    /// Compares `rest` with a vector of a bucket's needles from number `first` on. Each lane of the
    /// result has a bit for each base that differs. The lanes past the bucket's end mean nothing.
    #[inline(always)]
    pub fn differences<S: Simd, V: SimdInt<S, Element = u16>>(
        &self,
        simd: S,
        bucket: Bucket,
        first: usize,
        rest: Rest,
    ) -> V {
        let (start, len) = (bucket.start as usize, bucket.len as usize);
        if self.is_narrow {
            let words = V::from_slice(simd, &self.words[start + first..start + first + V::LEN]);
            let unequal = words ^ (rest.0 | rest.1 << NARROW);
            return (unequal | unequal << NARROW as u32) >> NARROW as u32;
        }
        let words = &self.words[2 * start + first..2 * start + first + len + V::LEN];
        V::from_slice(simd, &words[..V::LEN]) ^ rest.0 | V::from_slice(simd, &words[len..]) ^ rest.1
    }

    /// The index of a bucket's first needle that has this `rest`. If there is none, it is at least
    /// the bucket's length. In a usual bucket no branch depends on the outcome.
    #[inline(always)]
    pub fn find_equal<S: Simd>(&self, simd: S, bucket: Bucket, rest: Rest) -> u32 {
        let mut first = 0;
        loop {
            let differences: u16x16<S> = self.differences(simd, bucket, first as usize, rest);
            // If no lane is equal, this lies well past the lanes.
            let index = first + (differences.simd_eq(0).to_bitmask() as u32).trailing_zeros();
            first += EQUAL_AT_ONCE as u32;
            if index.min(bucket.len) <= first {
                return index;
            }
        }
    }

    pub fn memory(&self) -> usize {
        self.buckets.memory() + bytes_of(&self.words) + bytes_of(&self.needles)
    }
}

/// A bit for each lane of `differences` that has at most `errors` bits, among the first `lanes`.
#[inline(always)]
pub fn within_errors<S: Simd>(mut differences: u16x32<S>, errors: usize, lanes: usize) -> u64 {
    // Each round clears one mismatch, which is cheaper than counting the bits of every lane. The
    // first rounds need no loop: those that are not wanted subtract 0, and so clear nothing.
    const UNROLLED: usize = 3;
    for round in 0..UNROLLED {
        differences &= differences - u16::from(round < errors);
    }
    for _ in UNROLLED..errors {
        differences &= differences - 1;
    }
    differences.simd_eq(0).to_bitmask() & !(u64::MAX << lanes.min(RESTS_AT_ONCE))
}

/// Sets [`ISOLATED`] on each needle that has no other within `errors` in any of its buckets.
pub fn mark_isolated(
    needles: &Needles,
    errors: usize,
    indexes: &mut [KeyIndex],
    budget: &mut MemoryBudget,
) -> Result<()> {
    let mut has_neighbour = budget.filled(needles.ids().len(), false)?;
    let level = vector::level(needles.options.simd);
    for index in indexes.iter() {
        dispatch!(level, simd => find_neighbours(simd, index, errors, &mut has_neighbour));
    }
    for needle in &mut indexes[0].needles {
        *needle |= if has_neighbour[*needle as usize] { 0 } else { ISOLATED };
    }
    Ok(())
}

/// Sets `has_neighbour` for each needle that has another within `errors` in its bucket.
#[inline(always)]
fn find_neighbours<S: Simd>(simd: S, index: &KeyIndex, errors: usize, has_neighbour: &mut [bool]) {
    for key in 0..index.buckets.count() {
        let bucket = index.bucket(key);
        let len = bucket.len as usize;
        for slot in 0..len {
            let (rest, mut near) = (index.rest(bucket, slot), 0);
            if len <= LARGEST_CHECKED_BUCKET {
                for first in (0..len).step_by(RESTS_AT_ONCE) {
                    let differences = index.differences(simd, bucket, first, rest);
                    near += within_errors(differences, errors, len - first).count_ones();
                }
            }
            // An isolated needle is near only to itself.
            if near != 1 {
                has_neighbour[index.needle(bucket.start as usize + slot).0 as usize] = true;
            }
        }
    }
}
