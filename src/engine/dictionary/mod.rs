//! The filter for plain words. A *prefilter* finds the starts at which some needle may lie, and a
//! walk down the needles' trie from each of those finds the longest needle that does.
//!
//! ```text
//! for each batch of about 1,000 candidate starts from the prefilter:
//!     walk down the trie from all of them together, until each leaves it
//!     report the output of each walk's deepest node: the longest needle and its prefixes
//! ```
//!
//! For `he` and `hers` in `the hat`, a prefilter of first letters passes the starts 1 and 4. The
//! walk from 1 reads `he` and reports it, and the walk from 4 leaves the trie at `a`.
//!
//! A walk tries all needles at once, so it is cheap even if many share a prefix. But the trie has
//! no suffix links, unlike Aho-Corasick, so a text with long partial matches at many starts defeats
//! it.
//!
//! | prefilter | suits | benchmark row |
//! | --- | --- | --- |
//! | `nibbles` | a few needles | `words-10` |
//! | `nibbles` of first bytes | needles that begin with few distinct bytes | `words-chinese` |
//! | `shift_or` | many needles | `words-5000` |
//! | `prefix_table` | large sets of short needles, for which most starts would pass | `words-all` |

mod nibbles;
mod prefix_table;
mod shift_or;
mod trie;
mod walk;

pub use nibbles::{NibbleProbe, Nibbles};
pub use prefix_table::PrefixTable;
pub use shift_or::{GramShape, ShiftOr};
pub use trie::DoubleArrayTrie;

use std::fmt;
use std::ops::Range;

use fearless_simd::dispatch;

use super::BlockContext;
use super::outputs::{NO_OUTPUT, drop_empty};
use super::verify::Verifier;
use crate::memory;
use crate::rules::{Block, Stop};
use crate::vector::WIDEST;
use walk::{WalkArray, Walks};

/// The number of buckets among which a prefilter divides the needles: one for each bit of a byte.
pub const BUCKETS: usize = 8;
/// A prefilter stops once it has found this number of candidates, which are then walked together.
const BATCH: usize = 1024;
/// The most candidates that it can have found by then, since it works in steps of up to `BATCH`.
const LARGEST_BATCH: usize = 2 * BATCH;

/// Up to this number of candidates are walked one by one, which is faster than setting up vectors.
/// The benchmark's `calls` section depends on it.
const FEW_CANDIDATES: usize = 12;

/// The prefilters that the planner chooses from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PrefilterKind {
    Nibbles,
    /// Nibble tables that test both nibbles of the first two bytes.
    FirstBytes,
    ShiftOr(GramShape),
    PrefixTable,
}

impl PrefilterKind {
    pub fn all() -> impl Iterator<Item = Self> {
        [Self::Nibbles, Self::FirstBytes, Self::PrefixTable]
            .into_iter()
            .chain(GramShape::all().map(Self::ShiftOr))
    }
}

impl fmt::Display for PrefilterKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Nibbles => f.write_str("nibble tables"),
            Self::FirstBytes => f.write_str("nibble tables of first bytes"),
            Self::PrefixTable => f.write_str("a table of prefixes"),
            Self::ShiftOr(GramShape { len, stride }) => {
                write!(f, "shift-or of {len}-grams at stride {stride}")
            }
        }
    }
}

/// A built prefilter.
#[derive(Debug)]
pub enum Prefilter {
    Nibbles(Nibbles),
    ShiftOr(ShiftOr),
    PrefixTable(PrefixTable),
}

/// The dictionary of one group. Both parts must have been built for the same needles.
#[derive(Debug)]
pub struct Dictionary {
    pub prefilter: Prefilter,
    pub trie: DoubleArrayTrie,
}

/// The buffers for one batch of candidates.
#[derive(Debug)]
struct CandidateBatch<'a> {
    /// Each candidate's start in the block, in increasing order.
    places: &'a mut WalkArray,
    /// The output that each candidate's walk found.
    outputs: &'a mut WalkArray,
    walks: Walks<'a>,
}

impl Dictionary {
    /// Appends the block's hits to the verifier's spans, in order. `numbers` is scratch space.
    pub(super) fn look_up(
        &self,
        context: BlockContext,
        numbers: &mut Vec<u32>,
        verifier: &mut Verifier,
    ) -> Result<(), Stop> {
        let BlockContext { block, level, .. } = context;
        let (arrays, _) = memory::aligned(numbers, 8 * walk::WALK_ARRAY_LEN)?.as_chunks_mut();
        let [places, outputs, a, b, c, d, e, f] = arrays else {
            unreachable!("there is room for eight")
        };
        let batch = &mut CandidateBatch { places, outputs, walks: Walks::new([a, b, c, d, e, f]) };
        let starts = &mut block.starts.clone();
        while starts.start < starts.end {
            let count = match &self.prefilter {
                Prefilter::Nibbles(prefilter) => {
                    let passed = prefilter.find_candidates(level, block.text, starts, batch.places);
                    self.walk_from_root(context, batch, passed, verifier)?
                }
                Prefilter::ShiftOr(prefilter) => {
                    let passed = prefilter.find_candidates(level, block.text, starts, batch.places);
                    self.walk_from_root(context, batch, passed, verifier)?
                }
                Prefilter::PrefixTable(table) => {
                    self.walk_from_prefixes(context, batch, table, starts, verifier)?
                }
            };
            if count > 0 {
                let (outputs, places) = (&mut batch.outputs[..count], &batch.places[..count]);
                self.keep_within_records(block, outputs, places);
                self.trie.outputs.report(level, block, outputs, places, verifier.spans())?;
            }
        }
        Ok(())
    }

    /// Walks from the first `passed` places of the batch. It moves those that have an output to the
    /// front, and returns their number.
    #[inline(always)]
    fn walk_from_root(
        &self,
        context: BlockContext,
        CandidateBatch { places, outputs, walks }: &mut CandidateBatch,
        passed: usize,
        verifier: &mut Verifier,
    ) -> Result<usize, Stop> {
        debug_assert!(passed <= LARGEST_BATCH);
        // A prefilter works in whole vectors, and so may run past the last start.
        if passed <= FEW_CANDIDATES {
            let mut count = 0;
            for index in 0..passed {
                let start = places[index];
                if start as usize >= context.block.starts.end {
                    break;
                }
                let output = walk::walk_alone(&self.trie, context.block, start, verifier)?;
                self.trie.outputs.prefetch(output);
                (places[count], outputs[count]) = (start, output);
                count += usize::from(output != NO_OUTPUT);
            }
            return Ok(count);
        }
        let count =
            places[..passed].partition_point(|&at| (at as usize) < context.block.starts.end);
        let (places, outputs) = (&mut places[..count], &mut outputs[..count]);
        walks.begin_at_root(&self.trie, places);
        walks.finish(context, &self.trie, outputs, verifier)?;
        Ok(dispatch!(context.level, simd => drop_empty(simd, outputs, places, None)))
    }

    /// Removes a batch from the front of `starts`, looks each start up in the table, and finishes
    /// the walks that continue. It leaves the batch as `walk_from_root` does.
    fn walk_from_prefixes(
        &self,
        context: BlockContext,
        CandidateBatch { places, outputs, walks }: &mut CandidateBatch,
        table: &PrefixTable,
        starts: &mut Range<usize>,
        verifier: &mut Verifier,
    ) -> Result<usize, Stop> {
        let (first, count) = (starts.start, starts.len().min(BATCH));
        starts.start += count;
        let entries = &mut outputs[..count.next_multiple_of(WIDEST)];
        dispatch!(context.level, simd => {
            table.look_up(simd, context.block.text, first, entries);
            entries[count..].fill(NO_OUTPUT);
            walks.begin_after_prefixes(simd, &self.trie, entries, first, table.len);
        });
        let outputs = &mut entries[..count];
        walks.finish(context, &self.trie, outputs, verifier)?;
        let first = Some(first as u32);
        Ok(dispatch!(context.level, simd => drop_empty(simd, outputs, &mut places[..], first)))
    }

    /// Corrects the outputs that reach past the end of their record or of the text, which the
    /// batched walks do not check. Each such walk is repeated alone, within its record.
    fn keep_within_records(&self, block: &Block, outputs: &mut [u32], places: &[u32]) {
        let first_end = block.borders.first().map_or(block.text.len(), |&border| border as usize);
        let safe = places.partition_point(|&start| start as usize + self.trie.depth <= first_end);
        let (mut record, mut end) = (0, 0);
        for (output, &start) in outputs.iter_mut().zip(places).skip(safe) {
            let start = start as usize;
            if start >= end {
                record = block.record_number(start, record);
                end = block.record_range(record).end;
            }
            if *output != NO_OUTPUT && start + self.trie.outputs.longest(*output) > end {
                *output = self.trie.walk(&block.text[start..end]).0;
            }
        }
    }

    pub fn memory(&self) -> usize {
        let prefilter = match &self.prefilter {
            Prefilter::Nibbles(_) => 0,
            Prefilter::ShiftOr(prefilter) => prefilter.memory(),
            Prefilter::PrefixTable(table) => table.memory(),
        };
        size_of::<Self>() + prefilter + self.trie.memory()
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::Level;
    use trawl::{Automaton, Options};

    use super::prefix_table::CONTINUES;
    use super::*;
    use crate::memory::MemoryBudget;
    use crate::pattern::Needles;
    use crate::rules::Pruning;

    fn with_trie(words: &[&str], check: impl FnOnce(&Needles, &[u32], DoubleArrayTrie)) {
        let options = Options::default().ignore_case(true);
        let automaton = Automaton::with_options(words, 0, options).unwrap();
        let needles = &automaton.compiled.needles;
        let (mut ids, budget) = (Vec::from_iter(needles.ids()), &mut MemoryBudget::new(1 << 20));
        let pruning = Pruning::of(needles, &ids);
        let trie = DoubleArrayTrie::new(needles, &mut ids, pruning, budget).unwrap().unwrap();
        check(needles, &ids, trie);
    }

    #[test]
    fn a_walk_finds_the_longest_needle_on_its_path() {
        with_trie(&["hers", "he", "\0\0"], |_, _, trie| {
            let walk = |text: &str| {
                let (output, steps) = trie.walk(text.as_bytes());
                (trie.outputs.longest(output), steps)
            };
            let texts = ["HERSELF", "herb", "hat", "x", "\0\0\0", "he\0"];
            assert_eq!(texts.map(walk), [(4, 4), (2, 3), (0, 1), (0, 0), (2, 2), (2, 2)]);
        });
    }

    #[test]
    fn the_prefix_table_ends_a_walk_or_says_where_it_continues() {
        with_trie(&["he", "hers"], |needles, _, trie| {
            let budget = &mut MemoryBudget::new(1 << 20);
            let table = PrefixTable::new(&needles.alphabet, 3, &trie, budget).unwrap();
            let mut entries = [0; WIDEST];
            dispatch!(Level::new(), simd => table.look_up(simd, b"he her hat", 0, &mut entries));
            assert_eq!((entries[0], entries[7]), (trie.walk(b"he").0, NO_OUTPUT));
            assert_ne!(entries[3] & CONTINUES, 0);
        });
    }

    #[test]
    fn prefilters_pass_every_match_and_little_else() {
        with_trie(&["elephant", "crocodile"], |needles, ids, _| {
            let filler = "some other text, ".repeat(100);
            let text = [&filler, "Elephant ", &filler, "crocodile"].concat().into_bytes();
            let (expected, level) = ([1700, 3409], Level::new());
            let places = &mut [0; walk::WALK_ARRAY_LEN];
            let probes = [0, 1, 2, 3].map(|offset| NibbleProbe::at(needles, ids, offset));
            let nibbles = Nibbles::new(probes.into());
            let count = nibbles.find_candidates(level, &text, &mut (0..text.len()), places);
            assert_eq!(places[..count], expected);
            for shape in GramShape::all() {
                let prefilter = ShiftOr::new(needles, ids, shape, &mut MemoryBudget::new(1 << 20));
                let starts = &mut (0..text.len());
                let count = prefilter.unwrap().find_candidates(level, &text, starts, places);
                assert_eq!(places[..count], expected, "{shape:?}");
            }
        });
    }
}
