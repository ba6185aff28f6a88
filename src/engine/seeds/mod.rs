//! The filter for many needles: it looks up samples of the text in an index of the needles' grams.
//!
//! A *gram* (a q-gram) is q symbols in a row. The search reads only one gram in every `stride`, and
//! calls those the *samples*. A *seed* is a piece of a needle that holds `stride` consecutive
//! grams, all of which are indexed. Wherever the seed lies in the text, exactly one of them is a
//! sample, so no occurrence is missed. With q = 4 and a stride of 2:
//!
//! ```text
//! seed      GATTA             indexed as GATT at offset 0, and ATTA at offset 1
//! text      CGATTACAT
//! samples   CGAT              not in the index
//!             ATTA            found with offset 1, so position 2 - 1 = 1 is a candidate
//!               TACA          not in the index
//! ```
//!
//! The verifier then compares the whole needle at each candidate. A needle with errors has several
//! seeds, of which one must occur by the pigeonhole principle (see `Piece`). A seed may itself hold
//! classes and up to two errors: `spelling` then indexes every gram that it can become.
//!
//! The search takes the text a tile at a time:
//!
//! ```text
//! kernel::select_samples    hash all samples with vectors, and keep those that pass a Bloom filter
//! LookUps::run              read their buckets, and propose each entry whose tag fits
//! ```
//!
//! A large index of bases is *thinned*: the Bloom filter has all grams, but the table only the last
//! of every two or four. A sample that passes is then looked up together with the one or three
//! grams after it. Few samples pass, so this takes little time, and saves most of the memory.
//!
//! Sampling the text's q-grams is a standard filter for many patterns: see Susik, Grabowski and
//! Fredriksson, "Revisiting Multiple Pattern Matching", Computing and Informatics 38(4), 2019. They
//! test the samples with a bit-parallel automaton, where this engine uses a hash table.
//!
//! The benchmark rows that run this engine are `lab-max`, `dna-probes`, `dna-mixed`, `dna-kmers`,
//! `dna-reads`, `joker-1000`, `iupac-primers`, `edit-150`, `edit-96x24`, `edit-reads` and
//! `hamming-guides`.

mod kernel;
mod look_up;
mod shape;
mod spelling;
mod table;

pub use shape::{GramEncoding, SeedShape};
pub use spelling::GramSpeller;

use std::ops::Range;

use fearless_simd::dispatch;

use super::bloom::BloomFilter;
use super::piece_range::PieceRange;
use super::verify::Verifier;
use super::{BlockContext, two_bit};
use crate::error::{Error, ErrorKind, Result};
use crate::memory::{self, MemoryBudget};
use crate::pattern::Piece;
use crate::rules::Stop;
use look_up::{GRAMS_AT_ONCE, LISTS_LEN, LookUps};
use spelling::AmbiguousLetters;
use table::{GramCounter, GramTable, WORD, word_at};

/// The most spellings under which a sample with ambiguous letters is looked up: four `N`s have this
/// many. If a sample has more, the linear engines search the block around it.
const MAX_TEXT_SPELLINGS: usize = 256;
const _: () = assert!(MAX_TEXT_SPELLINGS <= GRAMS_AT_ONCE);

/// From this number of grams on, an index may be thinned. Tests thin small ones too.
const THINNED_GRAMS: usize = if cfg!(any(test, fuzzing)) { 64 } else { 1 << 20 };
/// The most grams that share an entry. They must all lie in one word of packed bases.
const MOST_GRAMS_PER_ENTRY: usize = 4;

/// The number of 32-bit words in the Bloom filter for this number of grams. A small index can
/// afford a very sparse filter, which passes almost nothing. A large one needs a dense filter that
/// stays in the caches. The benchmark rows `dna-reads`, `dna-probes` and `dna-kmers` cover small to
/// large.
fn bloom_words(grams: usize) -> usize {
    match grams {
        ..=2048 => 4 * grams.max(16),
        2049..=100_000 => grams.max(8192) * 2 / 3,
        _ => grams / 4,
    }
}

/// The number of consecutive grams of a seed that share one entry of the table, for an index of
/// this number of `grams`. It is 1 unless the index is large and few samples are expected to pass
/// the Bloom filter, since each that passes then takes this number of look-ups. It affects the
/// benchmark row `dna-kmers`.
fn grams_per_entry(shape: SeedShape, grams: usize) -> usize {
    let is_rare = shape.encoding == GramEncoding::Bases && grams as u64 <= shape.full_key() >> 8;
    if grams >= THINNED_GRAMS && is_rare { shape.stride.min(MOST_GRAMS_PER_ENTRY) } else { 1 }
}

/// The index of a group's seeds: a hash table from grams to needles, behind a Bloom filter.
#[derive(Debug)]
pub struct Seeds {
    shape: SeedShape,
    bloom: BloomFilter,
    table: GramTable,
    /// The table has only the last of each run of this many grams of a seed.
    grams_per_entry: usize,
    /// This is present where an ambiguous letter of the text matches each of its bases.
    ambiguous: Option<AmbiguousLetters>,
    range: PieceRange,
}

impl Seeds {
    /// Indexes every gram of every seed.
    pub fn new(
        speller: &GramSpeller,
        shape: SeedShape,
        seeds: Vec<Piece>,
        budget: &mut MemoryBudget,
    ) -> Result<Self> {
        debug_assert!(shape.is_valid());
        let range = PieceRange::of(speller.needles, seeds.iter().copied());
        let grams = speller.grams(shape, seeds, budget)?;
        let count = grams.len();
        if u32::try_from(count + WORD).is_err() {
            return Err(Error::new(
                ErrorKind::Limit,
                "these patterns have too many seeds for one index: split the set",
            ));
        }
        let ambiguous = speller.ambiguous_letters();
        let grams_per_entry = if ambiguous.is_some() { 1 } else { grams_per_entry(shape, count) };
        let has_entry = |shift: usize| (shift + 1) & (grams_per_entry - 1) == 0;
        let mut bloom = BloomFilter::new(bloom_words(count), budget)?;
        let mut counter = GramCounter::new(count / grams_per_entry, budget)?;
        bloom.insert_all(grams.iter().map(
            #[inline(always)]
            |(gram, shift)| {
                if has_entry(shift) {
                    counter.count(gram);
                }
                gram.hash
            },
        ));
        let entered = grams.iter().filter(|&(_, shift)| has_entry(shift));
        let table = counter.fill(entered.map(|(gram, _)| gram), budget)?;
        Ok(Self { shape, bloom, table, grams_per_entry, ambiguous, range })
    }

    /// Passes every candidate in the block to the verifier. `digits` and `numbers` are scratch
    /// space.
    pub(super) fn propose(
        &self,
        context: BlockContext,
        digits: &mut Vec<u8>,
        numbers: &mut Vec<u32>,
        verifier: &mut Verifier,
    ) -> Result<(), Stop> {
        let block = context.block;
        let seeds = self.range.in_block(block);
        // A seed's sampled gram starts up to `stride - 1` symbols after the seed does.
        let samples = seeds.start..seeds.end + self.shape.stride - 1;
        let digits = memory::aligned(digits, kernel::DIGITS_LEN)?;
        let numbers =
            memory::aligned(numbers, kernel::NUMBERS_LEN + 2 * GRAMS_AT_ONCE + LISTS_LEN)?;
        let (numbers, rest) = numbers.split_at_mut(kernel::NUMBERS_LEN);
        let (runs, lists) = rest.as_chunks_mut().0.split_first_chunk_mut().expect("it has room");
        let look_ups = &mut LookUps::new(&self.table, lists.as_flattened_mut(), verifier);
        if let Some(ambiguous) = &self.ambiguous {
            self.look_up_ambiguous(ambiguous, context, samples.clone(), runs, look_ups)?;
        }
        let tile = kernel::tile_len(self.shape);
        for start in samples.clone().step_by(tile) {
            let (text, len) =
                (&block.text[start.min(block.text.len())..], tile.min(samples.end - start));
            let (hashes, positions) = dispatch!(context.level, simd => {
                kernel::select_samples(simd, &self.bloom, self.shape, text, len, digits, numbers)
            });
            match self.grams_per_entry {
                1 => look_ups.run(hashes, positions, start)?,
                _ => self.look_up_runs(digits, positions, start, runs, look_ups)?,
            }
        }
        Ok(())
    }

    /// Looks up the `grams_per_entry` grams from each of `samples` on. If the sample is a gram of a
    /// seed, one of them has that seed's entry. `digits` are the packed bases from `start` on.
    fn look_up_runs(
        &self,
        digits: &[u8],
        samples: &[u32],
        start: usize,
        [hashes, positions]: &mut [[u32; GRAMS_AT_ONCE]; 2],
        look_ups: &mut LookUps,
    ) -> Result<(), Stop> {
        let shape = SeedShape { encoding: GramEncoding::Bases, ..self.shape };
        let full_key = shape.full_key();
        for samples in samples.chunks(GRAMS_AT_ONCE / MOST_GRAMS_PER_ENTRY) {
            let mut count = 0;
            // Each run is written at the greatest length, and the next overwrites any excess.
            for &sample in samples {
                let bases = word_at(digits, sample as usize / 4) >> (2 * (sample % 4));
                for shift in 0..MOST_GRAMS_PER_ENTRY {
                    hashes[count + shift] = shape.hash(bases >> (2 * shift) & full_key);
                    positions[count + shift] = sample + shift as u32;
                }
                count += self.grams_per_entry;
            }
            look_ups.run(&hashes[..count], &positions[..count], start)?;
        }
        Ok(())
    }

    /// Looks up the samples that hold an ambiguous letter. Under loose IUPAC such a letter matches
    /// several bases, but the kernel hashes only one digit for it, so each spelling is tried here.
    fn look_up_ambiguous(
        &self,
        ambiguous: &AmbiguousLetters,
        context: BlockContext,
        samples: Range<usize>,
        [hashes, _]: &mut [[u32; GRAMS_AT_ONCE]; 2],
        look_ups: &mut LookUps,
    ) -> Result<(), Stop> {
        let SeedShape { gram, stride, .. } = self.shape;
        let block = context.block;
        let text = &block.text[..block.text.len().min(samples.end + gram)];
        let (mut sample, mut keys) = (samples.start, Vec::new());
        while let Some(at) =
            dispatch!(context.level, simd => two_bit::next_non_base(simd, text, sample))
        {
            keys.clear();
            memory::reserve(&mut keys, MAX_TEXT_SPELLINGS)?;
            // Skip to the first sample whose gram reaches the letter.
            sample += (at + 1).saturating_sub(gram + sample).next_multiple_of(stride);
            while sample <= at {
                let window = &text[sample..text.len().min(sample + gram)];
                if !ambiguous.spell(window, MAX_TEXT_SPELLINGS, &mut keys) {
                    // A smaller block confines the linear engines to the text around these letters.
                    return Err(if context.can_shrink {
                        Stop::NeedsSmallerBlock
                    } else {
                        Stop::Defeated
                    });
                }
                look_ups.verifier.charge(gram)?;
                for (hash, &key) in hashes.iter_mut().zip(&keys) {
                    *hash = self.shape.hash(key);
                }
                look_ups.run(
                    &hashes[..keys.len()],
                    &[0; MAX_TEXT_SPELLINGS][..keys.len()],
                    sample,
                )?;
                sample += stride;
            }
        }
        Ok(())
    }

    pub fn memory(&self) -> usize {
        self.bloom.memory() + self.table.memory()
    }
}
