//! Finds the parts that many needles share: adapters and flanks around barcodes, a linker between
//! two of them, or the prefix of a list of identifiers.
//!
//! A filter that looked for such a part would make every needle a candidate wherever one of them
//! occurs. So the planner needs to know, for each position of a needle, whether it is shared.
//!
//! The 8-grams of a sample of the needles are counted by their distance from either end, and so are
//! the shorter prefixes and suffixes. A position's *support* is the highest count of a frequent
//! gram that covers it. For 256 barcodes after the flank `GGTGCTGA`:
//!
//! ```text
//! needle     G   G   T   G   C   T   G   A   C   A   T
//! support  256 256 256 256 256 256 256 256  64   0   0
//! ```
//!
//! The first base of a barcode has support because a quarter of the needles agree in it by chance.
//! So a position is shared only if its support is more than half of each neighbour's.
//!
//! A gram is frequent if its count is near the highest of the needle's grams. A much lower count
//! usually comes from a few shared symbols and some chance agreement. But if it holds over a long
//! stretch, then a small family of needles shares that stretch, and its grams are frequent too.

use std::ops::Range;

use super::costs;
use crate::error::Result;
use crate::memory::MemoryBudget;
use crate::pattern::Needles;

/// The length of the counted grams, which fills a `u64`.
const GRAM: usize = 8;
/// The lengths of the counted prefixes and suffixes. Shorter ones are frequent by chance.
const AFFIXES: Range<usize> = 3..GRAM;
/// The length from which a prefix or suffix is too long to be a common ending such as `-ing`.
const LONG_AFFIX: usize = 5;
/// Two grams with similar counts show a family's part if they are this far apart. Nearer ones may
/// both contain one short shared part.
const STRETCH: usize = 6;
/// The number of symbols at each end of a needle that are examined.
const EXAMINED: usize = 256;

/// Counts the most frequent of the grams that hash to one slot. Any other gram cancels one of its
/// occurrences, so a rare gram never gets the count of a frequent one.
#[derive(Clone, Copy, Debug, Default)]
struct Counter {
    /// The highest bits of the counted gram's hash.
    tag: u16,
    count: u16,
}

impl Counter {
    #[inline]
    fn add(&mut self, hash: u64) {
        let tag = (hash >> 48) as u16;
        self.tag = if self.count == 0 { tag } else { self.tag };
        self.count = self.count.saturating_add_signed(if self.tag == tag { 1 } else { -1 });
    }

    #[inline]
    fn count_of(self, hash: u64) -> u16 {
        if self.tag == (hash >> 48) as u16 { self.count } else { 0 }
    }
}

/// The counts from which any needle's shared positions can be read.
#[derive(Debug, Default)]
pub struct SharedParts {
    /// How often the sample holds each gram, prefix and suffix, by the low bits of its hash. It is
    /// empty if the needles share nothing of importance.
    counters: Vec<Counter>,
    /// The number of needles in the sample.
    sampled: usize,
    /// By its length, the least count at which a gram, a prefix or a suffix can be frequent.
    min_counts: [u16; GRAM + 1],
}

/// The positions of one needle that are shared.
#[derive(Clone, Copy, Debug, Default)]
pub struct SharedPositions {
    /// A bit for each examined symbol.
    pub bits: [u64; 2 * EXAMINED / 64],
    /// The number of symbols in the middle of a long needle that were not examined.
    skipped: usize,
    /// The fraction of all needles that have the most widely shared part. It is 0 if there is none.
    pub fraction: f64,
}

impl SharedPositions {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.fraction == 0.0
    }

    /// Whether the needle is short enough that all its symbols were examined.
    pub fn is_complete(&self) -> bool {
        self.skipped == 0
    }

    #[inline]
    pub fn contains(&self, at: usize) -> bool {
        let is_skipped = (EXAMINED..EXAMINED + self.skipped).contains(&at);
        let bit = if at < EXAMINED || is_skipped { at } else { at - self.skipped };
        !is_skipped && self.bits.get(bit / 64).is_some_and(|word| word >> (bit % 64) & 1 != 0)
    }

    /// The shared positions, in a needle of `len` symbols, that are more than `depth` from every
    /// unshared one.
    pub fn interior(&self, len: usize, depth: usize) -> Self {
        let (mut interior, examined) = (*self, len - self.skipped);
        let is_shared = |bit: usize| self.bits[bit / 64] >> (bit % 64) & 1 != 0;
        for edge in (1..examined).filter(|&bit| is_shared(bit) != is_shared(bit - 1)) {
            for bit in edge.saturating_sub(depth)..examined.min(edge + depth) {
                interior.bits[bit / 64] &= !(1 << (bit % 64));
            }
        }
        interior
    }

    /// The number of shared positions with which `positions` begins.
    pub fn run(&self, positions: impl Iterator<Item = usize>) -> usize {
        positions.take_while(|&at| self.contains(at)).count()
    }
}

impl SharedParts {
    /// Counts a sample of the needles. `bits` gives the information in each code.
    pub fn new(needles: &Needles, bits: &[f32; 256], mut budget: MemoryBudget) -> Result<Self> {
        let count = needles.ids().len();
        // An odd step samples both strands.
        let sample = |size: usize| needles.ids().step_by((count / size) | 1);
        let few = || sample(costs::SAMPLED_NEEDLES).map(|id| needles.codes(id));
        if count < costs::MIN_SHARING_NEEDLES {
            return Ok(Self::default());
        }
        let grams_of = |codes: &[u8]| 2 * codes.len().min(2 * EXAMINED);
        let mean_grams = few().map(grams_of).sum::<usize>() / few().len();
        // A needle without errors can take its seed from anywhere, and gets the rarest. One with
        // errors needs a seed in each piece, so small families matter, and take a large sample.
        let has_errors = sample(costs::SAMPLED_NEEDLES).any(|id| needles.errors(id) > 0);
        let max_slots = if has_errors { costs::SHARED_GRAM_SLOTS } else { 1 << 14 };
        let max_slots = max_slots.min(1 << (budget.left() / 16).max(1).ilog2().min(30));
        let size = if has_errors { max_slots / mean_grams.max(32) } else { 0 };
        let sample = sample(size.max(costs::SAMPLED_NEEDLES));
        let sampled = sample.len();
        let min_counts = std::array::from_fn(|len| {
            let fraction = match len {
                ..LONG_AFFIX => costs::SHARED_AFFIX_FRACTION,
                _ if !has_errors => costs::SHARED_EXACT_FRACTION,
                GRAM => 0.0,
                _ => costs::SHARED_LONG_AFFIX_FRACTION,
            };
            costs::MIN_SHARING_NEEDLES.max((fraction * sampled as f64) as usize) as u16
        });
        let slots = (sampled * mean_grams).next_power_of_two().max(1 << 11).min(max_slots);
        let (mut counters, mut highest) = (budget.filled(slots, Counter::default())?, 0);
        for id in sample {
            for_each_gram(needles.codes(id), |hash, _, _| {
                let counter = &mut counters[hash as usize & (slots - 1)];
                counter.add(hash);
                highest = highest.max(counter.count);
            });
        }
        if highest < min_counts[GRAM] {
            return Ok(Self::default());
        }
        let mut parts = Self { counters, sampled, min_counts };
        // The number of needles that a match of this one would make candidates. A part matters only
        // if matches bring it into the text more often than chance does.
        let relatives = |codes: &[u8]| {
            let shared = parts.positions(codes);
            let bits = shared_codes(codes, &shared).map(|code| bits[usize::from(code)]);
            let matters = f64::from(bits.sum::<f32>()) > costs::SYMBOLS_PER_MATCH.log2();
            if matters { shared.fraction * count as f64 } else { 0.0 }
        };
        if few().map(relatives).sum::<f64>() < costs::MIN_MEAN_RELATIVES * few().len() as f64 {
            return Ok(Self::default());
        }
        parts.shrink();
        Ok(parts)
    }

    /// Halves the table for as long as that loses few frequent grams, so that it fits the caches.
    fn shrink(&mut self) {
        let is_frequent = |counter: &&Counter| counter.count >= self.min_counts[GRAM];
        let frequent = self.counters.iter().filter(is_frequent).count();
        while self.counters.len() > 128 * frequent.max(64) {
            let half = self.counters.len() / 2;
            let (kept, dropped) = self.counters.split_at_mut(half);
            for (kept, &dropped) in kept.iter_mut().zip(&*dropped) {
                *kept = if dropped.count > kept.count { dropped } else { *kept };
            }
            self.counters.truncate(half);
        }
    }

    /// The shared positions of the needle that has these codes.
    #[inline]
    pub fn positions(&self, codes: &[u8]) -> SharedPositions {
        if self.counters.is_empty() { SharedPositions::default() } else { self.look_up(codes) }
    }

    fn look_up(&self, codes: &[u8]) -> SharedPositions {
        let skipped = codes.len().saturating_sub(2 * EXAMINED);
        // The count of the gram that starts at each position, and of the prefix and the suffix of
        // each length. Those that cannot be frequent are 0.
        let (mut grams, mut affixes) = ([0; 2 * EXAMINED + STRETCH], [[0; GRAM]; 2]);
        let mut most = 0;
        for_each_gram(codes, |hash, start, len| {
            let count = self.counters[hash as usize & (self.counters.len() - 1)].count_of(hash);
            let count = if count >= self.min_counts[len] { count } else { 0 };
            let known = match len {
                GRAM => &mut grams[start],
                _ => &mut affixes[usize::from(start > 0)][len],
            };
            (*known, most) = (count.max(*known), count.max(most));
        });
        // There is a zero before the first symbol and after the last.
        let (mut support, examined) = ([0; 2 * EXAMINED + 2], codes.len() - skipped);
        let mut cover = |covered: Range<usize>, count: u16| {
            support[1..][covered].iter_mut().for_each(|known| *known = count.max(*known));
        };
        for (start, &count) in grams[..examined].iter().enumerate().filter(|(_, c)| **c > 0) {
            let is_similar = |at: usize| {
                grams.get(at).is_some_and(|&other| other.min(count) > other.max(count) / 2)
            };
            if count > most / costs::SHARED_COUNT_RANGE
                || is_similar(start + STRETCH)
                || is_similar(start.wrapping_sub(STRETCH))
            {
                cover(start..start + GRAM, count);
            }
        }
        for len in AFFIXES.take_while(|&len| len <= examined) {
            cover(0..len, affixes[0][len]);
            cover(examined - len..examined, affixes[1][len]);
        }
        let (mut shared, mut highest) = (SharedPositions { skipped, ..Default::default() }, 0);
        for (bit, around) in support.windows(3).take(codes.len()).enumerate() {
            if around[1] > around[0].max(around[2]) / 2 {
                shared.bits[bit / 64] |= 1 << (bit % 64);
                highest = highest.max(around[1]);
            }
        }
        shared.fraction = (f64::from(highest) / self.sampled as f64).min(1.0);
        shared
    }
}

/// The codes at a needle's shared positions.
pub fn shared_codes(codes: &[u8], shared: &SharedPositions) -> impl Iterator<Item = u8> {
    let head = codes.len().min(EXAMINED);
    let examined = (0..head).chain(head + shared.skipped..codes.len());
    examined.filter(|&at| shared.contains(at)).map(|at| codes[at])
}

/// Calls `visit` with the hash of each gram, prefix and suffix of a needle, with its start among
/// the examined symbols, and with its length. Each gram is visited twice: hashed with its distance
/// from the needle's start, and with its distance from the end.
#[inline]
fn for_each_gram(codes: &[u8], mut visit: impl FnMut(u64, usize, usize)) {
    let examined = codes.len().min(2 * EXAMINED);
    let (head, tail) = match codes.len() > examined {
        true => (&codes[..EXAMINED], &codes[codes.len() - EXAMINED..]),
        false => (codes, &[][..]),
    };
    for (first, part) in [(0, head), (EXAMINED, tail)] {
        for (at, gram) in (first..).zip(part.windows(GRAM)) {
            let key = u64::from_le_bytes(std::array::from_fn(|index| gram[index]));
            visit(hash(key, at as isize), at, GRAM);
            visit(hash(key, at as isize - examined as isize), at, GRAM);
        }
    }
    // The leading 1 keeps affixes of different lengths apart.
    let key = |codes: &[u8]| codes.iter().fold(1, |key, &code| key << 8 | u64::from(code));
    for len in AFFIXES.take_while(|&len| len <= codes.len()) {
        visit(hash(key(&codes[..len]), 0), 0, len);
        visit(hash(key(&codes[codes.len() - len..]), -1), examined - len, len);
    }
}

/// Hashes a gram with its position, which is negative if it counts from the needle's end.
#[inline]
fn hash(key: u64, position: isize) -> u64 {
    const MULTIPLIER: u64 = 0x9E37_79B9_7F4A_7C15;
    let mixed = key.wrapping_mul(MULTIPLIER).rotate_left(32).wrapping_add(position as u64);
    // The slot comes from bits 28 to 47 of the product, and the tag from the 16 above them.
    let product = mixed.wrapping_mul(MULTIPLIER);
    product & 0xFFFF << 48 | product >> 28 & 0xF_FFFF
}

#[cfg(test)]
mod tests {
    use super::super::snapshots::{BASES, random, with_flanks};
    use super::super::text_model::TextModel;

    /// The first pattern, with `#` at its shared positions and `.` at the others.
    fn marked(patterns: &[Vec<u8>]) -> String {
        let automaton = trawl::Automaton::with_options(patterns, 1, Default::default()).unwrap();
        let needles = &automaton.compiled.needles;
        let shared = TextModel::unlimited(needles).shared_parts.positions(needles.codes(0));
        (0..patterns[0].len()).map(|at| if shared.contains(at) { '#' } else { '.' }).collect()
    }

    #[test]
    fn flanks_linkers_and_prefixes_are_shared() {
        let barcodes = random(BASES, 1000, 12..=12);
        assert_eq!(marked(&barcodes), "............");
        let flanked = with_flanks("GGTGCTGACT", barcodes.clone(), "TTAACC");
        assert_eq!(marked(&flanked), "##########............######");
        let link = |barcode: &Vec<u8>| [&barcode[..6], b"GAGTGATTGC", &barcode[6..]].concat();
        assert_eq!(marked(&Vec::from_iter(barcodes.iter().map(link))), "......##########......");
        let numbers = random(b"0123456789", 1000, 7..=7);
        assert_eq!(marked(&with_flanks("INV2024", numbers, "")), "#######.......");
    }

    #[test]
    fn flanks_are_shared_around_barcodes_of_different_lengths() {
        let flanked = with_flanks("GGTGCTGACT", random(BASES, 1000, 10..=30), "TTAACCTGACGT");
        let barcode = ".".repeat(flanked[0].len() - 22);
        assert_eq!(marked(&flanked), ["#".repeat(10), barcode, "#".repeat(12)].concat());
    }

    #[test]
    fn the_flank_of_a_small_family_is_shared() {
        let (flanks, barcodes) = (random(BASES, 100, 15..=15), random(BASES, 5000, 12..=12));
        let join = |(flank, barcode): (&Vec<u8>, &Vec<u8>)| [&flank[..], barcode].concat();
        let pooled = Vec::from_iter(flanks.iter().cycle().zip(&barcodes).map(join));
        let is_near = |marks: String, expected: &str| {
            marks.chars().zip(expected.chars()).filter(|(a, b)| a != b).count() <= 1
        };
        assert!(is_near(marked(&pooled), "###############............"));
        let with_adapter = with_flanks("", pooled, "TTAACCTGAC");
        assert!(is_near(marked(&with_adapter), "###############............##########"));
    }

    #[test]
    fn chance_agreement_beside_a_short_prefix_is_not_shared() {
        let barcodes = with_flanks("GGTGCT", random(BASES, 8000, 12..=12), "");
        assert_eq!(marked(&barcodes), "######............");
    }

    #[test]
    fn both_ends_of_a_long_needle_are_examined() {
        let long = with_flanks("GGTGCTGACT", random(BASES, 300, 700..=700), "TTAACCTGAC");
        assert_eq!(marked(&long), ["#".repeat(10), ".".repeat(700), "#".repeat(10)].concat());
    }
}
