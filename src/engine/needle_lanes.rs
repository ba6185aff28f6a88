//! The bit-parallel engine's kernel for many short needles: each vector lane holds one needle, and
//! all lanes read the same text.
//!
//! A step is that of `distance::myers` for edits and of `distance::shift_add` for mismatches, with
//! a vector in place of a word. The masks of a *batch* of needles are first laid side by side, so
//! that one load fetches the masks of all lanes for a letter. Bit 0 is on the left:
//!
//! ```text
//! lane          0          1
//! needle        . A C A    . . C C        `.` is a padding position, which accepts every letter
//! mask of A     1 1 0 1    1 1 0 0
//! mask of C     1 0 1 0    1 1 1 1
//! ```
//!
//! The padding puts every needle's last position in the top bit of its lane, where the results are
//! read. Unlike the filters, this kernel needs no long text to fill its vectors, so it is also the
//! fastest engine for a single read. The benchmark's `calls` section measures that.

use std::array::from_fn;
use std::ops::Range;

use fearless_simd::{dispatch, prelude::*};

use super::BlockContext;
use crate::distance::{mismatches, myers, shift_add};
use crate::memory;
use crate::options::Metric;
use crate::pattern::{NeedleId, Needles};
use crate::rules::Stop;
use crate::vector::{self, WIDEST};

/// The number of vectors in a batch. Each step waits for the one before, so a second vector takes
/// little extra time.
const VECTORS: usize = 2;
/// The most needles in a batch.
const MOST_LANES: usize = VECTORS * WIDEST / size_of::<u32>();
/// The number of symbols between two tests for a match.
const CHUNK: usize = 32;
/// Fewer needles than this are searched for faster one by one.
pub const FEWEST_LANES: usize = 3;

/// Receives a needle, the end of a span within its errors, and the distance.
pub type Report<'a> = dyn FnMut(NeedleId, usize, u32) -> Result<(), Stop> + 'a;

/// The recurrence that steps a lane.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Recurrence {
    /// Shift-add, with this number of binary digits in each counter: 0, 2 or 6.
    Mismatches(usize),
    Edits,
    EditsAndSwaps,
}

/// The kind of lane that a needle takes. The needles of a batch all take the same kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct LaneKind {
    /// Whether a lane has 64 bits instead of 32.
    is_wide: bool,
    pub recurrence: Recurrence,
}

impl LaneKind {
    /// Returns `None` if the needle has more positions than any lane has bits.
    pub fn of(needles: &Needles, id: NeedleId) -> Option<Self> {
        let recurrence = match (needles.metric(id), shift_add::counter_bits(needles.errors(id))) {
            (Metric::Hamming, 0) => Recurrence::Mismatches(0),
            (Metric::Hamming, 1..=2) => Recurrence::Mismatches(2),
            (Metric::Hamming, _) => Recurrence::Mismatches(6),
            (Metric::Edit, _) => Recurrence::Edits,
            (Metric::Swaps, _) => Recurrence::EditsAndSwaps,
        };
        let len = needles.codes(id).len();
        (len <= 64).then_some(Self { is_wide: len > 32, recurrence })
    }

    /// The number of needles in a full batch, with vectors of `vector_bytes`.
    pub fn batch_len(self, vector_bytes: usize) -> usize {
        VECTORS * vector_bytes / if self.is_wide { size_of::<u64>() } else { size_of::<u32>() }
    }
}

/// Reports every end within `range` of the block's text at which one of the needles `ids` matches.
/// They must be of this `kind`, and at most a batch. `buffer` is scratch space.
pub fn search_batch(
    context: BlockContext,
    kind: LaneKind,
    ids: &[NeedleId],
    range: Range<usize>,
    buffer: &mut Vec<u8>,
    report: &mut Report,
) -> Result<(), Stop> {
    let masks = memory::aligned(buffer, context.needles.alphabet.letters.len() * VECTORS * WIDEST)?;
    let batch = Batch { context, ids, range, masks, report };
    dispatch!(context.level, simd => batch.search(simd, kind))
}

/// The unsigned integer in a lane.
trait Lane: Copy + Into<u64> {
    const BITS: u32;
    /// The low bits of `word`.
    fn truncate(word: u64) -> Self;
}

impl Lane for u32 {
    const BITS: u32 = Self::BITS;
    #[inline(always)]
    fn truncate(word: u64) -> Self {
        word as Self
    }
}

impl Lane for u64 {
    const BITS: u32 = Self::BITS;
    #[inline(always)]
    fn truncate(word: u64) -> Self {
        word
    }
}

/// A native vector of lanes.
trait Lanes<S: Simd>: SimdInt<S, Element: Lane, ByteVector = S::u8s> {
    /// The index of the bit that holds a needle's last position.
    const TOP: u32 = <Self::Element as Lane>::BITS - 1;

    /// A bit for each lane whose top bit is set.
    #[inline(always)]
    fn top_bits(self) -> u64 {
        let signed: Self::Signed = self.bitcast();
        signed.simd_lt(Self::Signed::splat(self.token(), Default::default())).to_bitmask()
    }
}

impl<S: Simd, V: SimdInt<S, Element: Lane, ByteVector = S::u8s>> Lanes<S> for V {}

/// One batch of needles, and the text that they are searched for in.
struct Batch<'a, 'r> {
    context: BlockContext<'a>,
    ids: &'a [NeedleId],
    range: Range<usize>,
    /// For each letter, the masks of all lanes.
    masks: &'a mut [u8],
    report: &'a mut Report<'r>,
}

impl Batch<'_, '_> {
    #[inline(always)]
    fn search<S: Simd>(self, simd: S, kind: LaneKind) -> Result<(), Stop> {
        debug_assert!((1..=kind.batch_len(S::u8s::LEN)).contains(&self.ids.len()));
        match kind.is_wide {
            false => self.search_in::<S, S::u32s>(simd, kind.recurrence),
            true => self.search_in::<S, S::u64s>(simd, kind.recurrence),
        }
    }

    #[inline(always)]
    fn search_in<S: Simd, V: Lanes<S>>(self, simd: S, recurrence: Recurrence) -> Result<(), Stop> {
        let BlockContext { needles, masks, .. } = self.context;
        // Lanes without a needle repeat the last one, and `read_text` ignores them.
        let (mut lens, mut errors) = ([0; MOST_LANES], [0; MOST_LANES]);
        let (mut own_masks, mut spare) = ([&[][..]; MOST_LANES], Vec::new());
        let masks_of = masks.of_batch(needles, self.ids, &mut spare)?;
        for lane in 0..VECTORS * V::LEN {
            let index = lane.min(self.ids.len() - 1);
            let id = self.ids[index];
            (lens[lane], errors[lane]) = (needles.codes(id).len(), needles.errors(id));
            own_masks[lane] = masks_of(index, id);
        }
        let shifts: [V; VECTORS] = by_lane(simd, |lane| u64::from(V::TOP) + 1 - lens[lane] as u64);
        let padding = shifts.map(|shift| !(!zero::<S, V>(simd) << shift));
        let rows = self.masks.chunks_exact_mut(VECTORS * S::u8s::LEN);
        for (letter, row) in rows.take(needles.alphabet.letters.len()).enumerate() {
            let unpadded: [V; VECTORS] = by_lane(simd, |lane| own_masks[lane][letter]);
            for (vector, bytes) in row.chunks_exact_mut(S::u8s::LEN).enumerate() {
                let padded = unpadded[vector] << shifts[vector] | padding[vector];
                padded.bitcast::<S::u8s>().store_slice(bytes);
            }
        }
        let errors = by_lane(simd, |lane| errors[lane] as u64);
        let lens = by_lane(simd, |lane| lens[lane] as u64);
        match recurrence {
            Recurrence::Mismatches(0) => self.count_mismatches::<S, V, 0>(simd, padding, errors),
            Recurrence::Mismatches(2) => self.count_mismatches::<S, V, 2>(simd, padding, errors),
            Recurrence::Mismatches(_) => self.count_mismatches::<S, V, 6>(simd, padding, errors),
            Recurrence::Edits => self.count_edits::<S, V, false>(simd, padding, errors, lens),
            Recurrence::EditsAndSwaps => {
                self.count_edits::<S, V, true>(simd, padding, errors, lens)
            }
        }
    }

    /// Myers' algorithm. The padding rows of the edit table stay 0, like its top row.
    #[inline(always)]
    fn count_edits<S: Simd, V: Lanes<S>, const SWAPS: bool>(
        self,
        simd: S,
        padding: [V; VECTORS],
        errors: [V; VECTORS],
        lens: [V; VECTORS],
    ) -> Result<(), Stop> {
        let zero = zero::<S, V>(simd);
        let (mut rising, mut falling) = (padding.map(|padding| !padding), [zero; VECTORS]);
        let (mut above_diagonal, mut last_equal) = ([zero; VECTORS], [zero; VECTORS]);
        // Each lane's distance minus its errors minus one, which is negative at a match.
        let mut excess: [V; VECTORS] = from_fn(|vector| lens[vector] + !errors[vector]);
        self.read_text(
            simd,
            #[inline(always)]
            |vector, mut equal: V| {
                if SWAPS {
                    let half_swapped = above_diagonal[vector] & equal;
                    let last = std::mem::replace(&mut last_equal[vector], equal);
                    equal |= (half_swapped + half_swapped) & last;
                }
                let (grown, shrunk);
                (grown, shrunk, above_diagonal[vector]) =
                    myers::horizontal_changes(equal, rising[vector], falling[vector], |a, b| a + b);
                (rising[vector], falling[vector]) = myers::vertical_changes(
                    equal | falling[vector],
                    grown + grown,
                    shrunk + shrunk,
                );
                excess[vector] += (grown >> V::TOP) - (shrunk >> V::TOP);
                excess[vector]
            },
        )
    }

    /// Shift-add, with bit-sliced counters of `DIGITS` binary digits. The counters of the padding
    /// positions stay at their starting value.
    #[inline(always)]
    fn count_mismatches<S: Simd, V: Lanes<S>, const DIGITS: usize>(
        self,
        simd: S,
        padding: [V; VECTORS],
        errors: [V; VECTORS],
    ) -> Result<(), Stop> {
        let (zero, one) = (zero::<S, V>(simd), V::splat(simd, Lane::truncate(1)));
        // A counter starts at its greatest value less the errors, so one mismatch more overflows.
        let fresh = errors.map(|errors| from_fn::<V, DIGITS, _>(|bit| !errors >> bit as u32 & one));
        let mut digits = fresh.map(|digits| digits.map(|digit| zero - digit));
        let mut overflow = padding.map(|padding| !padding);
        self.read_text(
            simd,
            #[inline(always)]
            |vector, equal: V| {
                let mut carry = !equal;
                for (digit, fresh) in digits[vector].iter_mut().zip(fresh[vector]) {
                    let moved = (*digit + *digit) | fresh;
                    (*digit, carry) = (moved ^ carry, moved & carry);
                }
                overflow[vector] = (overflow[vector] + overflow[vector]) | carry;
                !overflow[vector]
            },
        )
    }

    /// Calls `step(vector, masks)` for each symbol and each vector of the batch, and reports the
    /// lanes in whose result the top bit is set. The results of a chunk of symbols are stored
    /// first, because a call within the loop would keep the state out of the registers.
    #[inline(always)]
    fn read_text<S: Simd, V: Lanes<S>>(
        mut self,
        simd: S,
        mut step: impl FnMut(usize, V) -> V,
    ) -> Result<(), Stop> {
        let (BlockContext { needles, block, .. }, masks) =
            (self.context, &*std::mem::take(&mut self.masks));
        let (letter_of, width) = (&needles.alphabet.letter_of, S::u8s::LEN);
        let mut results = [[zero::<S, V>(simd); VECTORS]; CHUNK];
        let chunks = block.text[self.range.clone()].chunks(CHUNK);
        for (first, chunk) in self.range.clone().step_by(CHUNK).zip(chunks) {
            let mut any = zero::<S, V>(simd);
            for (results, &byte) in results.iter_mut().zip(chunk) {
                let letter = usize::from(letter_of[usize::from(byte)]);
                let row = &masks[letter * VECTORS * width..][..VECTORS * width];
                for (vector, result) in results.iter_mut().enumerate() {
                    let equal = S::u8s::from_slice(simd, &row[vector * width..][..width]);
                    *result = step(vector, equal.bitcast());
                    any |= *result;
                }
            }
            if any.top_bits() != 0 {
                for (end, results) in (first + 1..).zip(&results[..chunk.len()]) {
                    let lanes = results[0].top_bits() | results[1].top_bits() << V::LEN;
                    for lane in vector::set_bits(lanes & !(u64::MAX << self.ids.len())) {
                        let result: u64 = results[lane / V::LEN][lane % V::LEN].into();
                        self.report_match(self.ids[lane], end, result as u32)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// Reports a match with its distance. `result` is the low 32 bits of its lane's result.
    #[inline(never)]
    fn report_match(&mut self, id: NeedleId, end: usize, result: u32) -> Result<(), Stop> {
        let BlockContext { needles, block, .. } = self.context;
        let errors = needles.errors(id) as u32;
        let distance = if needles.metric(id).has_indels() {
            result.wrapping_add(errors + 1)
        } else {
            let span = &block.text[end - needles.codes(id).len()..];
            mismatches(needles, id, span, errors, &mut 0).expect("the counters are exact")
        };
        (self.report)(id, end, distance)
    }
}

#[inline(always)]
fn zero<S: Simd, V: Lanes<S>>(simd: S) -> V {
    V::splat(simd, Lane::truncate(0))
}

/// The vectors of a batch, with `value(lane)` in each lane.
#[inline(always)]
fn by_lane<S: Simd, V: Lanes<S>>(simd: S, value: impl Fn(usize) -> u64) -> [V; VECTORS] {
    from_fn(|vector| V::from_fn(simd, |lane| Lane::truncate(value(vector * V::LEN + lane))))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::distance::Masks;
    use crate::distance::testing::{edit_table, edited, hamming, needles, random};
    use crate::engine::scope::block_of;
    use crate::memory::MemoryBudget;
    use crate::options::Options;

    /// The ends and distances of one pattern, from the definitions.
    fn expected_ends(pattern: &[u8], text: &[u8], metric: Metric) -> Vec<(usize, usize)> {
        let len = pattern.len();
        match metric {
            Metric::Hamming => {
                (len..).zip(text.windows(len).map(|s| hamming(pattern, s))).collect()
            }
            _ => edit_table(pattern, text, metric, true)
                .remove(len)
                .into_iter()
                .enumerate()
                .collect(),
        }
    }

    #[test]
    fn every_lane_gives_the_ends_of_its_own_needle() {
        let rng = &mut fastrand::Rng::with_seed(1);
        let shapes = [(2..=32, 1), (8..=32, 3), (31..=32, 9), (33..=64, 2), (63..=64, 33)];
        for (level, (lens, errors)) in
            vector::every_level().flat_map(|level| shapes.clone().map(|shape| (level, shape)))
        {
            for metric in [Metric::Hamming, Metric::Edit, Metric::Swaps] {
                let lens = Vec::from_iter((0..MOST_LANES).map(|_| rng.usize(lens.clone())));
                let patterns = Vec::from_iter(lens.iter().map(|&len| random(rng, len)));
                let patterns = Vec::from_iter(patterns.iter().map(Vec::as_slice));
                let needles = &needles(&patterns, errors, Options { metric, ..Options::default() });
                let masks = &Masks::new(needles, &mut MemoryBudget::new(u64::MAX)).unwrap();
                let kind = LaneKind::of(needles, 0).unwrap();
                let count = kind.batch_len(vector::width(level)) - rng.usize(..2);
                let text = [patterns[count - 1], &edited(rng, patterns[0], errors)].concat();
                let block = &block_of(&text, &[]);
                let context = BlockContext { needles, masks, level, block, can_shrink: false };

                let (ids, mut found) = (Vec::from_iter(0..count as NeedleId), Vec::new());
                let report = &mut |id, end, distance| {
                    Ok(memory::push(&mut found, (id as usize, end, distance as usize))?)
                };
                search_batch(context, kind, &ids, 0..text.len(), &mut Vec::new(), report).unwrap();
                found.sort_unstable();
                let expected = (0..count).flat_map(|id| {
                    let ends = expected_ends(patterns[id], &text, metric).into_iter();
                    ends.filter(|&(_, d)| d <= errors).map(move |(end, d)| (id, end, d))
                });
                assert_eq!(found, Vec::from_iter(expected), "{level:?}, {kind:?}");
                assert!(!found.is_empty());
            }
        }
    }
}
