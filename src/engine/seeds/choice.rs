//! Which stretch of a needle to index, and what that will cost in nanoseconds a symbol.

use super::{Shape, Speller};
use crate::engine::odds::{Piece, cheapest, variants};
use crate::engine::verify;
use crate::error::Result;
use crate::memory::Allowance;
use crate::pattern::NeedleId;

/// Nanoseconds for a sample while the sieve is small.
const SAMPLE_COST: f64 = 0.55;
/// What an entry adds to each sample, by crowding the caches.
const CROWDING_COST: f64 = 6e-6;
/// Building an entry, spread over a text of some hundred megabytes.
const BUILDING_COST: f64 = 1.5e-7;
/// How much less often than a typical gram of a word the one that is chosen occurs.
const RAREST_OF_A_WORD: f64 = 0.4;
const MOST_ERRORS: usize = 2;
const MOST_ENTRIES_OF_A_SEED: f64 = 8192.0;
/// Speed is not worth more entries than this, unless the needles themselves are so many.
const LARGE_INDEX: f64 = 24e6;
/// An entry with its part of the tables and of the build's own lists, and some to spare.
const ENTRY_BYTES: f64 = 64.0;
/// Seeds are looked for in so many symbols at each end of a piece.
const SEARCHED: usize = 1024;
/// About so many symbols of the needles are counted to learn which grams are common.
const COUNTED: usize = 1 << 18;

/// How often the needles hold each gram, by hash. Sets share adapters and prefixes, and what is
/// common in the needles is likely common in the text.
#[derive(Default)]
struct Popularity(Vec<u16>);

impl Popularity {
    fn slot(&self, hash: u32) -> usize {
        ((u64::from(hash) * self.0.len() as u64) >> 32) as usize
    }

    fn add(&mut self, hash: u32) {
        let slot = self.slot(hash);
        self.0[slot] = self.0[slot].saturating_add(1);
    }

    /// At least 1.
    fn count(&self, hash: u32) -> u16 {
        self.0.get(self.slot(hash)).map_or(1, |&count| count.max(1))
    }
}

struct Gram {
    cost: f64,
    /// Its cost if the text is like the needles.
    feared_cost: f64,
    entries: f64,
}

pub struct Chooser<'a> {
    speller: &'a Speller<'a>,
    shape: Shape,
    /// A needle's share of the largest index that there is room for.
    entries_a_needle: f64,
    /// Empty until `learn` is called.
    popularity: Popularity,
    /// Those of the piece at hand.
    grams: Vec<Gram>,
}

impl<'a> Chooser<'a> {
    pub fn new(speller: &'a Speller<'a>, shape: Shape, spare_bytes: u64) -> Self {
        let needles = speller.needles.ids().len() as f64;
        let entries = (spare_bytes as f64 / ENTRY_BYTES).min(LARGE_INDEX.max(4.0 * needles));
        Self {
            speller,
            shape,
            entries_a_needle: entries / needles,
            popularity: Popularity::default(),
            grams: Vec::new(),
        }
    }

    pub fn fixed_cost(&self) -> f64 {
        let cache_misses = (self.speller.needles.ids().len() as f64 / 200_000.0).min(5.0);
        0.05 + SAMPLE_COST * (1.0 + cache_misses) / self.shape.stride as f64
    }

    pub fn learn(&mut self, ids: &[NeedleId], allowance: &mut Allowance) -> Result<()> {
        let needles = self.speller.needles;
        let symbols: usize = ids.iter().map(|&id| needles.codes(id).len().min(2 * SEARCHED)).sum();
        self.popularity.0 = allowance.filled((8 * symbols.min(COUNTED)).next_power_of_two(), 0)?;
        for &id in ids.iter().step_by(symbols.div_ceil(COUNTED).max(1)) {
            let codes = needles.codes(id);
            let (head, rest) = codes.split_at(codes.len().min(SEARCHED));
            for part in [head, &rest[rest.len().saturating_sub(SEARCHED)..]] {
                self.speller.hashes(self.shape, part).for_each(|hash| self.popularity.add(hash));
            }
        }
        Ok(())
    }

    /// Replaces `seeds` with a needle's, and returns their cost: infinite where none will do.
    pub fn choose(&mut self, id: NeedleId, seeds: &mut Vec<Piece>) -> f64 {
        let Speller { needles, odds, .. } = *self.speller;
        let mut cut = |most_errors| {
            seeds.clear();
            let seed_cost = |piece| {
                let (seed, cost) = self.best_seed(piece);
                seeds.push(seed);
                cost
            };
            odds.cut(needles, id, most_errors).map(seed_cost).sum::<f64>()
        };
        if needles.errors(id) == 0 {
            return cut(0);
        }
        let (most_errors, _) =
            cheapest((0..=MOST_ERRORS.min(needles.errors(id))).map(|most| (most, cut(most))));
        cut(most_errors)
    }

    fn best_seed(&mut self, piece: Piece) -> (Piece, f64) {
        if piece.len <= piece.errors {
            return (piece, f64::INFINITY);
        }
        let len = piece.len.min(SEARCHED as u32);
        let head = self.best_seed_within(Piece { len, ..piece });
        if len == piece.len {
            return head;
        }
        let tail =
            self.best_seed_within(Piece { len, offset: piece.offset + piece.len - len, ..piece });
        if tail.1 < head.1 { tail } else { head }
    }

    fn best_seed_within(&mut self, piece: Piece) -> (Piece, f64) {
        let (speller, shape) = (self.speller, self.shape);
        let Shape { gram, stride, .. } = shape;
        let codes = piece.codes(speller.needles);
        let has_indels = piece.errors > 0 && speller.needles.slack(piece.needle) > 0;
        // After a deletion the grams reach one symbol further.
        let span = shape.span() + if has_indels { piece.errors as usize } else { 0 };
        let seed_at = |at: usize| Piece {
            offset: piece.offset + at as u32,
            len: span.min(codes.len()) as u32,
            ..piece
        };

        let share = f64::from(piece.errors + 1) / (speller.needles.errors(piece.needle) + 1) as f64;
        let most_entries = (self.entries_a_needle * share).clamp(1.0, MOST_ENTRIES_OF_A_SEED);
        // Deletions in a short seed let in whatever follows it.
        let spread = if has_indels && codes.len() < span { 1.5 } else { 1.0 };
        let digits = speller.breadth(None).0;
        let entry_factor =
            variants(gram, piece.errors, spread * digits * if has_indels { 1.8 } else { 0.75 });
        let hit_factor =
            variants(gram.min(codes.len()), piece.errors, spread * speller.odds.error_factor);
        let entry_cost =
            CROWDING_COST / stride as f64 + BUILDING_COST * f64::from(1 + piece.errors);
        let hit_factor = hit_factor * if speller.odds.is_dna { 1.0 } else { RAREST_OF_A_WORD };
        let hit_cost = hit_factor * verify::cost(speller.needles, piece.needle) / stride as f64;

        // No later seed beats a first one that has one spelling and is rare.
        if let Some(first) = codes.get(..span)
            && entry_factor * stride as f64 <= most_entries
            && speller.is_unambiguous(first)
            && (self.popularity.0.is_empty()
                || speller.hashes(shape, first).all(|hash| self.popularity.count(hash) == 1))
        {
            let chance = speller.odds.symbol.powi(gram as i32);
            return (seed_at(0), stride as f64 * (chance * hit_cost + entry_factor * entry_cost));
        }

        self.grams.clear();
        let lead = shape.lead(codes.len());
        let place = |at: usize| speller.breadth(codes.get(at.wrapping_sub(lead)));
        let mut counts = std::iter::repeat_n(1, lead)
            .chain(speller.hashes(shape, codes).map(|hash| self.popularity.count(hash)));
        let (mut entries, mut chance) = (entry_factor, 1.0);
        for at in 0..codes.len().max(shape.span()) {
            let (digits, agreeing) = place(at);
            (entries, chance) = (entries * digits, chance * agreeing);
            if let Some(first) = (at + 1).checked_sub(gram) {
                let count = f64::from(counts.next().unwrap_or(1));
                let cost = |times: f64| chance * hit_cost * times + entries * entry_cost;
                self.grams.push(Gram {
                    cost: cost(1.0),
                    feared_cost: cost(count * count),
                    entries,
                });
                let (digits, agreeing) = place(first);
                (entries, chance) = (entries / digits, chance / agreeing);
            }
        }
        let sum = |at: usize, of: fn(&Gram) -> f64| {
            self.grams[at..at + stride].iter().map(of).sum::<f64>()
        };
        let fitting = (0..=codes.len().saturating_sub(span))
            .filter(|&at| sum(at, |gram| gram.entries) <= most_entries);
        match cheapest(fitting.map(|at| (Some(at), sum(at, |gram| gram.feared_cost)))).0 {
            Some(at) => (seed_at(at), sum(at, |gram| gram.cost)),
            None => (piece, f64::INFINITY),
        }
    }
}
