//! The second half of the seed filter's search: from the hashes of grams to verified candidates.
//!
//! ```text
//! for each gram:       find its bucket, and prefetch the bucket's tags
//! for each gram:       list the slots whose tag fits
//! for each slot:       read its needle and offset; in a large table, prefetch the needle
//! for each slot:       verify the needle
//! ```
//!
//! Each step handles a whole batch with hardly a branch, so that the cache misses overlap.

use super::table::{GramTable, WORD};
use crate::engine::verify::Verifier;
use crate::rules::Stop;

/// The number of grams in a batch. It matters most for the benchmark row `dna-kmers`, whose table
/// is the largest.
pub const GRAMS_AT_ONCE: usize = 256;
/// The most slots that are listed before they are verified.
const SLOTS_AT_ONCE: usize = 2 * GRAMS_AT_ONCE;
/// The number of `u32`s that [`LookUps::new`] needs.
pub const LISTS_LEN: usize = 2 * (GRAMS_AT_ONCE + SLOTS_AT_ONCE);

/// A table with more entries than this has needles that are seldom in the nearest caches, so they
/// are prefetched before verification. It affects the benchmark rows `dna-mixed` and `dna-kmers`.
const UNCACHED_ENTRIES: usize = 100_000;

/// The nanoseconds that one look-up counts towards the work limit.
const LOOK_UP_COST: usize = 3;

/// A table, the verifier of its candidates, and the lists that lead from each step to the next.
#[derive(Debug)]
pub struct LookUps<'a, 'b> {
    table: &'a GramTable,
    /// The first slot and the length of each gram's bucket.
    buckets: &'a mut [[u32; 2]],
    /// The slots whose tag fits, each with the position of its gram.
    found: &'a mut [[u32; 2]],
    pub verifier: &'a mut Verifier<'b>,
}

impl<'a, 'b> LookUps<'a, 'b> {
    /// `lists` is scratch space of `LISTS_LEN` numbers.
    pub fn new(table: &'a GramTable, lists: &'a mut [u32], verifier: &'a mut Verifier<'b>) -> Self {
        let (buckets, found) = lists.as_chunks_mut().0.split_at_mut(GRAMS_AT_ONCE);
        Self { table, buckets, found, verifier }
    }

    /// Verifies the candidates of the grams with these `hashes`, which lie at `start` plus
    /// `positions`.
    pub fn run(&mut self, hashes: &[u32], positions: &[u32], start: usize) -> Result<(), Stop> {
        debug_assert_eq!(hashes.len(), positions.len());
        let (table, verifier) = (self.table, &mut *self.verifier);
        let (buckets, found) = (&mut *self.buckets, &mut self.found[..SLOTS_AT_ONCE]);
        verifier.charge(LOOK_UP_COST * hashes.len())?;
        for (hashes, positions) in hashes.chunks(GRAMS_AT_ONCE).zip(positions.chunks(GRAMS_AT_ONCE))
        {
            for (slot, &hash) in buckets.iter_mut().zip(hashes) {
                let bucket = table.bucket(hash);
                table.prefetch_tag(bucket.start);
                *slot = [bucket.start as u32, (bucket.end - bucket.start) as u32];
            }
            let mut count = 0;
            for ((&hash, &position), &[mut first, mut len]) in
                hashes.iter().zip(positions).zip(&*buckets)
            {
                let mut equal = table.equal_tags(hash, first as usize, len as usize);
                loop {
                    // A slot is always written, but counted only if a tag was equal. So the usual
                    // bucket, with one such tag or none, takes no branch.
                    found[count % SLOTS_AT_ONCE] = [first + equal.trailing_zeros() / 8, position];
                    count += usize::from(equal != 0);
                    equal &= equal.wrapping_sub(1);
                    if equal == 0 && len as usize <= WORD {
                        break;
                    }
                    // Each gram that is still to come must find room for one slot.
                    if count >= SLOTS_AT_ONCE - GRAMS_AT_ONCE {
                        verify(table, &mut found[..std::mem::take(&mut count)], start, verifier)?;
                    }
                    if equal == 0 {
                        verifier.charge(WORD / 2)?;
                        (first, len) = (first + WORD as u32, len - WORD as u32);
                        equal = table.equal_tags(hash, first as usize, len as usize);
                    }
                }
            }
            verify(table, &mut found[..count], start, verifier)?;
        }
        Ok(())
    }
}

/// Verifies the needle of each slot in `found`, whose positions count from `start`.
#[inline(never)]
fn verify(
    table: &GramTable,
    found: &mut [[u32; 2]],
    start: usize,
    verifier: &mut Verifier,
) -> Result<(), Stop> {
    // Each pair becomes a needle and its position, which may be negative.
    for pair in found.iter_mut() {
        let (needle, offset) = table.entry(pair[0] as usize);
        *pair = [needle, pair[1].wrapping_sub(offset as u32)];
    }
    if table.len() > UNCACHED_ENTRIES {
        verifier.prefetch(found.iter().map(|&[needle, _]| needle));
    }
    for &mut [needle, position] in found {
        verifier.propose(needle, start as isize + position as i32 as isize)?;
    }
    Ok(())
}
