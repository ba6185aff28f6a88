//! The filter for many needles: look up every few grams of the text among the needles' seeds.
//!
//! A seed is a stretch of a needle long enough to hold `stride` grams in a row, so that one of
//! them is sampled wherever it lies. Classes and a single error are handled by indexing every
//! spelling. A gram goes first through a small bit table, and only then to the index.

mod choice;
mod kernel;
mod spelling;

pub use choice::Chooser;
pub use spelling::{Shape, Speller};

use std::ops::Range;

use fearless_simd::{Level, dispatch};

use super::odds::{Extent, Piece};
use super::verify::Verifier;
use super::{Block, Stop, vector};
use crate::error::{Error, ErrorKind, Result};
use crate::memory::{self, Allowance, bytes_of};
use crate::pattern::NeedleId;
use kernel::Sieve;
use spelling::Wild;

/// The most spellings of ambiguous text letters that one gram is looked up under.
const MOST_WILD_SPELLINGS: usize = 256;
/// Around a run of ambiguous letters, blocks shrink to this before the linear engines take them.
const SMALL_BLOCK: usize = 512;

#[derive(Clone, Copy, Default)]
struct Entry {
    needle: NeedleId,
    /// The gram's offset in the needle, above the low byte of its hash.
    offset_and_check: u32,
}

pub struct Seeds {
    level: Level,
    shape: Shape,
    sieve: Sieve,
    /// Where each bucket starts in `entries`. A hash's top bits number its bucket.
    buckets: Vec<u32>,
    bucket_shift: u32,
    entries: Vec<Entry>,
    wild: Option<Wild>,
    extent: Extent,
}

impl Seeds {
    pub fn new(
        speller: &Speller,
        shape: Shape,
        seeds: &[Piece],
        allowance: &mut Allowance,
    ) -> Result<Self> {
        // Spelling is cheap, so it is repeated rather than stored: to count, to size, to fill.
        let needles = speller.needles;
        let mut count = 0;
        if seeds.iter().all(|seed| speller.has_one_spelling(shape, seed)) {
            count = seeds.len() * shape.stride;
        } else {
            let mut allowance = allowance.clone();
            speller.each_gram(shape, seeds, |_, _, _| {
                count += 1;
                allowance.take::<Entry>(1)
            })?;
        }
        if u32::try_from(count).is_err() {
            return Err(Error::new(
                ErrorKind::Limit,
                "these patterns have too many seeds for one index: split the set",
            ));
        }
        let mut entries = allowance.filled(count, Entry::default())?;
        let mut sieve = Sieve::new(count, allowance)?;
        let bucket_bits = (if count < 1 << 18 { 2 * count } else { count / 2 }).max(2).ilog2();
        let bucket_shift = 32 - bucket_bits;
        let mut buckets = allowance.filled((1 << bucket_bits) + 1, 0u32)?;
        speller.each_gram(shape, seeds, |hash, _, _| {
            sieve.insert(hash);
            buckets[(hash >> bucket_shift) as usize] += 1;
            Ok(())
        })?;
        let mut end = 0;
        for bucket in &mut buckets {
            end += *bucket;
            *bucket = end;
        }
        speller.each_gram(shape, seeds, |hash, needle, offset| {
            let next = &mut buckets[(hash >> bucket_shift) as usize];
            *next -= 1;
            entries[*next as usize] = Entry { needle, offset_and_check: offset << 8 | hash & 0xFF };
            Ok(())
        })?;
        let (level, extent) =
            (vector::level(needles.options.simd), Extent::of(needles, seeds.iter().copied()));
        Ok(Self {
            level,
            shape,
            sieve,
            buckets,
            bucket_shift,
            entries,
            wild: speller.wild(),
            extent,
        })
    }

    pub fn search(
        &self,
        block: &Block,
        digits: &mut Vec<u8>,
        numbers: &mut Vec<u32>,
        verifier: &mut Verifier,
    ) -> Result<(), Stop> {
        let seeds = self.extent.in_block(block);
        let samples = seeds.start..seeds.end + self.shape.stride - 1;
        if let Some(wild) = &self.wild {
            self.look_up_wild(wild, block, samples.clone(), verifier)?;
        }
        let (digits, numbers) =
            (memory::aligned(digits, kernel::DIGITS)?, memory::aligned(numbers, kernel::NUMBERS)?);
        let tile = kernel::tile(self.shape);
        for start in samples.clone().step_by(tile) {
            let (text, len) =
                (&block.text[start.min(block.text.len())..], tile.min(samples.end - start));
            let (hashes, places) = dispatch!(self.level, simd => self.sieve.sift(simd, self.shape, text, len, digits, numbers));
            verifier.charge(2 * hashes.len())?;
            let survivors = self.keep_indexed(hashes, places, len);
            for (&hash, &place) in hashes[..survivors].iter().zip(&*places) {
                self.look_up(hash, start + place as usize, verifier)?;
            }
        }
        Ok(())
    }

    #[inline]
    fn bucket(&self, hash: u32) -> Range<usize> {
        let bucket = (hash >> self.bucket_shift) as usize;
        self.buckets[bucket] as usize..self.buckets[bucket + 1] as usize
    }

    /// Drops most of the sieve's false survivors without a branch, so that cache misses overlap.
    fn keep_indexed(&self, hashes: &mut [u32], places: &mut [u32], len: usize) -> usize {
        let mut kept = 0;
        for index in 0..hashes.len() {
            let (hash, place) = (hashes[index], places[index]);
            let bucket = self.bucket(hash);
            let first = self.entries[bucket.start.min(self.entries.len() - 1)];
            let may_hold = (bucket.len() > 1)
                | (bucket.len() == 1) & (first.offset_and_check as u8 == hash as u8);
            (hashes[kept], places[kept]) = (hash, place);
            kept += usize::from(may_hold & ((place as usize) < len));
        }
        kept
    }

    #[inline(always)]
    fn look_up(&self, hash: u32, place: usize, verifier: &mut Verifier) -> Result<(), Stop> {
        let entries = &self.entries[self.bucket(hash)];
        verifier.charge(entries.len())?;
        for entry in entries.iter().filter(|entry| entry.offset_and_check as u8 == hash as u8) {
            verifier
                .propose(entry.needle, place as isize - (entry.offset_and_check >> 8) as isize)?;
        }
        Ok(())
    }

    /// Under loose IUPAC an ambiguous letter of the text is several bases, so a gram that holds
    /// one is looked up under each spelling.
    fn look_up_wild(
        &self,
        wild: &Wild,
        block: &Block,
        samples: Range<usize>,
        verifier: &mut Verifier,
    ) -> Result<(), Stop> {
        let Shape { gram, stride, .. } = self.shape;
        let text = &block.text[..block.text.len().min(samples.end + gram)];
        let (mut sample, mut keys) = (samples.start, Vec::new());
        while let Some(at) = dispatch!(self.level, simd => kernel::next_unusual(simd, text, sample))
        {
            sample += (at + 1).saturating_sub(gram + sample).next_multiple_of(stride);
            while sample <= at {
                let window = &text[sample..text.len().min(sample + gram)];
                if !wild.spell(window, MOST_WILD_SPELLINGS, &mut keys) {
                    let is_small = block.starts.len() <= SMALL_BLOCK.max(block.text.len() / 2);
                    return Err(if is_small { Stop::Defeated } else { Stop::Crowded });
                }
                verifier.charge(gram + 3 * keys.len())?;
                keys.iter()
                    .try_for_each(|&key| self.look_up(self.shape.hash(key), sample, verifier))?;
                sample += stride;
            }
        }
        Ok(())
    }

    pub fn memory(&self) -> usize {
        self.sieve.memory() + bytes_of(&self.buckets) + bytes_of(&self.entries)
    }
}
