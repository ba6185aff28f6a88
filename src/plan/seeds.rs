//! Plans the `seeds` filter: how to cut each needle, and which stretch of each piece to index.
//!
//! A `SeedShape` gives the length of a gram and the stride at which the text is sampled. Longer
//! grams make fewer false candidates and longer strides fewer lookups, but both need a longer seed.
//! A seed with classes or errors, or one that is too short, is indexed under all its spellings,
//! which makes the index larger. Each shape is priced as a method of its own.

use std::collections::BTreeMap;

use super::chooser::{Built, Chooser, Estimate, FilterNeedles, Method, PlanContext, boxed};
use super::costs::{self, BASE_CHANCE, NEVER};
use super::gram_counts::{GramCounts, rarest_window};
use super::linear::verify_cost;
use super::pigeonhole::{self, Cut};
use super::shared::SharedPositions;
use super::text_model::variants;
use super::tiers::Tier;
use crate::engine::Filter;
use crate::engine::seeds::{GramEncoding, GramSpeller, SeedShape, Seeds};
use crate::error::Result;
use crate::memory::MemoryBudget;
use crate::options::Iupac;
use crate::pattern::{NeedleId, Piece};

/// The most needles whose seeds a `SeedPicker` remembers. It bounds the memory for them.
const MAX_REMEMBERED: usize = 64;

/// A speller with the encoding that suits the text. All shapes share it.
pub fn speller(PlanContext { needles, model, .. }: PlanContext<'_>) -> GramSpeller<'_> {
    const CASE_BIT: u8 = 0x20;
    let fold = if needles.options.ignore_case { CASE_BIT } else { 0 };
    let encoding = if model.is_dna { GramEncoding::Bases } else { GramEncoding::Bytes { fold } };
    GramSpeller::new(needles, encoding, needles.options.iupac == Iupac::Loose)
}

pub fn choosers<'a>(
    context: PlanContext<'a>,
    speller: &'a GramSpeller<'a>,
) -> impl Iterator<Item = Box<dyn Chooser + 'a>> {
    speller.shapes().map(move |shape| boxed(SeedChooser { context, speller, shape }))
}

#[derive(Clone, Copy, Debug)]
struct SeedChooser<'a> {
    context: PlanContext<'a>,
    speller: &'a GramSpeller<'a>,
    shape: SeedShape,
}

impl Chooser for SeedChooser<'_> {
    fn method(&self) -> Method {
        Method::Seeds(self.shape)
    }

    fn estimate(&self, tiers: &[Tier]) -> Estimate {
        let (mut picker, mut seeds) = (SeedPicker::new(*self, GramCounts::default()), Vec::new());
        Estimate::by_needle(self.pass_cost(), tiers, |id| picker.pick(id, &mut seeds))
    }

    fn build(&self, members: &mut FilterNeedles, budget: &mut MemoryBudget) -> Result<Built> {
        let mut picker = SeedPicker::new(*self, self.count_grams(&members.ids, budget)?);
        let (mut all_seeds, mut seeds, mut estimated) = (Vec::new(), Vec::new(), 0.0);
        budget.reserve(&mut all_seeds, members.ids.len())?;
        members.keep(budget, |members, id, budget| {
            let cost = picker.pick(id, &mut seeds);
            let is_kept = members.is_worth_keeping(id, cost);
            if is_kept {
                seeds.iter().try_for_each(|&seed| budget.push(&mut all_seeds, seed))?;
                estimated += cost;
            }
            Ok(is_kept)
        })?;
        let collisions = self.collision_cost(&all_seeds, members.ids.len(), budget.clone())?;
        let filter = Seeds::new(self.speller, self.shape, all_seeds, budget)?;
        let cost = Some(self.pass_cost() + collisions.max(estimated));
        Ok(Built { filter: Some(Filter::Seeds(filter)), cost })
    }
}

impl SeedChooser<'_> {
    /// The cost of packing the text and of testing its samples in the prefilter.
    fn pass_cost(&self) -> f64 {
        let needles = self.context.needles.ids().len() as f64;
        let misses = (needles / costs::NEEDLES_PER_SEED_MISS).min(costs::MAX_SEED_MISSES);
        costs::SEED_PACKING + costs::SEED_SAMPLE * (1.0 + misses) / self.shape.stride as f64
    }

    /// The cost of one entry of the index, for a seed with this number of errors.
    fn entry_cost(&self, errors: u32) -> f64 {
        costs::SEED_CROWDING / self.shape.stride as f64 + costs::SEED_BUILD * f64::from(1 + errors)
    }

    /// A lower bound on the cost of a seed with this number of errors.
    fn least_cost(&self, errors: usize) -> f64 {
        let kinds = self.speller.digit_count(None) as f64 * costs::GRAMS_PER_MISMATCH;
        let entries = variants(self.shape.gram, errors as u32, kinds) * self.shape.stride as f64;
        entries * self.entry_cost(errors as u32)
    }

    /// The cost of the candidates that a match gives because other needles have the same seeds. The
    /// `seeds` belong to this number of `needles`.
    ///
    /// It reveals parts that are too short or too rare to be found as shared, such as the halves of
    /// combinatorial barcodes. Needles without errors are left out: their seeds are already the
    /// rarest that they have, so no other filter would do better.
    fn collision_cost(
        &self,
        seeds: &[Piece],
        needles: usize,
        mut budget: MemoryBudget,
    ) -> Result<f64> {
        let context = self.context;
        let with_errors = || seeds.iter().filter(|seed| context.needles.errors(seed.needle) > 0);
        let Some(first) = with_errors().next() else { return Ok(0.0) };
        let mut hashes = Vec::new();
        budget.reserve(&mut hashes, with_errors().count())?;
        let first_gram =
            |seed: &Piece| self.speller.hashes(self.shape, seed.codes(context.needles)).next();
        hashes.extend(with_errors().filter_map(first_gram));
        hashes.sort_unstable();
        let pairs =
            hashes.chunk_by(u32::eq).map(|equal| equal.len() as f64 * (equal.len() - 1) as f64);
        let matches = costs::CHANCE_OF_DENSE_MATCHES * context.match_rate(first.needle);
        Ok(matches * pairs.sum::<f64>() / needles.max(1) as f64
            * verify_cost(context.needles, first.needle))
    }

    /// Counts the grams of the needles `ids`, or of a sample if they are many.
    fn count_grams(&self, ids: &[NeedleId], budget: &mut MemoryBudget) -> Result<GramCounts> {
        let (needles, range) = (self.context.needles, costs::SEED_SEARCH_RANGE);
        let symbols: usize = ids.iter().map(|&id| needles.codes(id).len().min(2 * range)).sum();
        let slots = (8 * symbols.min(costs::COUNTED_SYMBOLS)).next_power_of_two();
        let mut counts = GramCounts::new(slots, budget)?;
        for &id in ids.iter().step_by(symbols.div_ceil(costs::COUNTED_SYMBOLS).max(1)) {
            let codes = needles.codes(id);
            let (head, rest) = codes.split_at(codes.len().min(range));
            for part in [head, &rest[rest.len().saturating_sub(range)..]] {
                self.speller.hashes(self.shape, part).for_each(|hash| counts.add(hash));
            }
        }
        Ok(counts)
    }

    /// The number of spellings of one position of a gram, and the chance that the text has one of
    /// them. `None` is a position outside the seed.
    fn spellings(&self, code: Option<&u8>) -> (f64, f64) {
        let digits = self.speller.digit_count(code) as f64;
        match (self.speller.encoding, code) {
            (GramEncoding::Bases, _) => (digits, (digits * BASE_CHANCE).min(1.0)),
            (_, Some(&code)) => (digits, self.context.model.chance[usize::from(code)]),
            (_, None) => (digits, 1.0),
        }
    }
}

/// What it would cost to index one gram of a piece.
#[derive(Debug)]
struct GramCost {
    cost: f64,
    /// The cost if the gram is as frequent in the text as in the needles. Seeds are ranked by it.
    pessimistic: f64,
    /// The number of entries in the index.
    entries: f64,
}

/// A needle's length, its error allowance, and the bits of its shared positions.
type NeedleOutline = (usize, usize, [u64; 8]);

/// Picks the seeds of one needle after another, for one shape.
#[derive(Debug)]
struct SeedPicker<'a> {
    chooser: SeedChooser<'a>,
    /// Each needle's part of the largest index that is allowed.
    entries_per_needle: f64,
    counts: GramCounts,
    /// A buffer for the grams of the current piece.
    grams: Vec<GramCost>,
    /// A buffer for the number of times that each of those grams occurs among the needles.
    occurrences: Vec<u16>,
    /// A buffer for the seeds of the cut that is being tried.
    trial: Vec<Piece>,
    /// The seeds and cost of earlier needles, by their outline. Pricing around shared positions is
    /// slow, and gives the same result for most needles of a set.
    remembered: BTreeMap<NeedleOutline, (Vec<Piece>, f64)>,
}

impl<'a> SeedPicker<'a> {
    fn new(chooser: SeedChooser<'a>, counts: GramCounts) -> Self {
        let needles = chooser.context.needles.ids().len() as f64;
        let entries = (chooser.context.spare_bytes as f64 / costs::SEED_ENTRY_BYTES)
            .min(costs::LARGE_SEED_INDEX.max(costs::MIN_ENTRIES_PER_NEEDLE * needles));
        let (grams, occurrences, trial, remembered) = Default::default();
        Self {
            chooser,
            entries_per_needle: entries / needles,
            counts,
            grams,
            occurrences,
            trial,
            remembered,
        }
    }

    /// Replaces `seeds` with those of a needle. Returns their cost, or `NEVER` if it has none.
    fn pick(&mut self, id: NeedleId, seeds: &mut Vec<Piece>) -> f64 {
        let SeedChooser { context, speller, .. } = self.chooser;
        let (codes, errors) = (context.needles.codes(id), context.needles.errors(id));
        let shared = &context.shared_positions(id);
        if errors == 0 {
            return self.pick_for_cut(id, Cut::default(), shared, seeds);
        }
        let is_typical =
            !shared.is_empty() && shared.is_complete() && speller.is_unambiguous(codes);
        let key = is_typical.then_some((codes.len(), errors, shared.bits));
        if let Some((known, cost)) = key.and_then(|key| self.remembered.get(&key)) {
            seeds.clear();
            seeds.extend(known.iter().map(|&seed| Piece { needle: id, ..seed }));
            return *cost;
        }
        let (mut cost, mut trial) = (NEVER, std::mem::take(&mut self.trial));
        seeds.clear();
        for cut in pigeonhole::cuts(errors, costs::MAX_SEED_ERRORS, !shared.is_empty()) {
            // The entries of one seed with errors may cost more than the best cut so far.
            if cut.max_errors > 0 && cost <= self.chooser.least_cost(cut.max_errors) {
                break;
            }
            let trial_cost = self.pick_for_cut(id, cut, shared, &mut trial);
            if trial_cost < cost {
                cost = trial_cost;
                std::mem::swap(seeds, &mut trial);
            }
        }
        self.trial = trial;
        if let Some(key) = key.filter(|_| self.remembered.len() < MAX_REMEMBERED) {
            self.remembered.insert(key, (seeds.clone(), cost));
        }
        cost
    }

    /// Replaces `seeds` with the best seed of each piece of one cut, and returns their cost.
    fn pick_for_cut(
        &mut self,
        id: NeedleId,
        cut: Cut,
        shared: &SharedPositions,
        seeds: &mut Vec<Piece>,
    ) -> f64 {
        seeds.clear();
        let pieces = cut.pieces(self.chooser.context, id, shared);
        let seed_cost = |piece| {
            let (seed, cost) = self.best_seed(piece, shared);
            seeds.push(seed);
            cost
        };
        pieces.map(seed_cost).sum()
    }

    /// The best seed near either end of a piece, and its cost.
    fn best_seed(&mut self, piece: Piece, shared: &SharedPositions) -> (Piece, f64) {
        if piece.len <= piece.errors {
            return (piece, NEVER);
        }
        let len = piece.len.min(costs::SEED_SEARCH_RANGE as u32);
        let head = self.best_seed_within(Piece { len, ..piece }, shared);
        if len == piece.len {
            return head;
        }
        let offset = piece.offset + piece.len - len;
        let tail = self.best_seed_within(Piece { len, offset, ..piece }, shared);
        if tail.1 < head.1 { tail } else { head }
    }

    /// The best seed anywhere in `piece`, and its cost. A seed is `stride` consecutive grams.
    fn best_seed_within(&mut self, piece: Piece, shared: &SharedPositions) -> (Piece, f64) {
        let SeedChooser { context, speller, shape } = self.chooser;
        let (PlanContext { needles, model, .. }, SeedShape { gram, stride, .. }) = (context, shape);
        let (codes, first) = (piece.codes(needles), piece.offset as usize);
        let has_indels = piece.metric(needles).has_indels();
        // After a deletion, the grams reach one symbol further into the needle.
        let span = shape.span() + if has_indels { piece.errors as usize } else { 0 };
        let len = span.min(codes.len()) as u32;
        let seed_at = |at: usize| Piece { offset: piece.offset + at as u32, len, ..piece };

        // The piece's errors multiply a gram's entries by `entry_factor`, and its candidates by
        // `hit_factor`.
        let part = f64::from(piece.errors + 1) / (needles.errors(piece.needle) + 1) as f64;
        let max_entries = (self.entries_per_needle * part).clamp(1.0, costs::MAX_ENTRIES_PER_SEED);
        let spread = if has_indels && codes.len() < span { costs::SHORT_SEED_SPREAD } else { 1.0 };
        let per_error = if has_indels { costs::GRAMS_PER_EDIT } else { costs::GRAMS_PER_MISMATCH };
        let digits = speller.digit_count(None) as f64;
        let entry_factor = variants(gram, piece.errors, spread * digits * per_error);
        if entry_factor * stride as f64 > max_entries {
            return (piece, NEVER);
        }
        let entry_cost = self.chooser.entry_cost(piece.errors);
        let frequency = match model.is_dna {
            true => 1.0,
            false if model.has_classes && !needles.is_plain(piece.needle) => costs::MOTIF_CAUTION,
            false if model.is_language() && needles.errors(piece.needle) > 0 => {
                let further = gram.min(codes.len()).saturating_sub(costs::SYLLABLE_LEN);
                costs::RAREST_GRAM_OF_A_WORD * costs::LONG_GRAM_CAUTION.powi(further as i32)
            }
            false => costs::RAREST_GRAM_OF_A_WORD,
        };
        let hit_factor =
            frequency * variants(gram.min(codes.len()), piece.errors, spread * model.error_factor);
        let hit_cost = hit_factor * verify_cost(needles, piece.needle) / stride as f64;

        // Most of a build's time is spent here (`lab-max`), so there are two shortcuts for seeds
        // with one spelling and no shared position, which all have the same cost.
        let plain_cost = || {
            stride as f64 * (model.symbol.powi(gram as i32) * hit_cost + entry_factor * entry_cost)
        };
        // No seed is better than one whose grams are unique among the needles.
        let start = shared.run(pigeonhole::positions(piece));
        if let Some(seed) = codes.get(start..start + span)
            && (shared.is_empty() || (start..start + span).all(|at| !shared.contains(first + at)))
            && speller.is_unambiguous(seed)
            && (self.counts.is_empty()
                || speller.hashes(shape, seed).all(|hash| self.counts.count(hash) == 1))
        {
            return (seed_at(start), plain_cost());
        }
        // The counts are read in a short loop of their own, so that their cache misses overlap.
        let lead = shape.lead(codes.len());
        self.occurrences.clear();
        self.occurrences.resize(lead, 1);
        self.occurrences.extend(speller.hashes(shape, codes).map(|hash| self.counts.count(hash)));
        // If all seeds are of that kind, the counts alone decide.
        if codes.len() >= span && shared.is_empty() && speller.is_unambiguous(codes) {
            let counts = &self.occurrences[..codes.len() - span + stride];
            return (seed_at(rarest_window(counts, stride)), plain_cost());
        }

        // Otherwise every gram is priced, with products that roll along the piece. In a piece that
        // is shorter than a seed, the first gram starts `lead` positions before it.
        self.grams.clear();
        let spellings = |at: usize| self.chooser.spellings(codes.get(at.wrapping_sub(lead)));
        let (mut entries, mut chance) = (entry_factor, 1.0);
        for at in 0..codes.len().max(shape.span()) {
            let (digits, agreeing) = spellings(at);
            (entries, chance) = (entries * digits, chance * agreeing);
            if let Some(start) = (at + 1).checked_sub(gram) {
                let cost = |times: f64| chance * hit_cost * times + entries * entry_cost;
                let count = f64::from(self.occurrences.get(start).copied().unwrap_or(1));
                self.grams.push(GramCost {
                    cost: cost(1.0),
                    pessimistic: cost(count * count),
                    entries,
                });
                let (digits, agreeing) = spellings(start);
                (entries, chance) = (entries / digits, chance / agreeing);
            }
        }
        if !shared.is_empty() {
            self.add_confusion(piece, shared);
        }
        let (mut best, mut lowest) = ((piece, NEVER), NEVER);
        let starts = 0..=codes.len().saturating_sub(span);
        for (at, grams) in starts.zip(self.grams.windows(stride)) {
            let pessimistic: f64 = grams.iter().map(|gram| gram.pessimistic).sum();
            if pessimistic < lowest
                && grams.iter().map(|gram| gram.entries).sum::<f64>() <= max_entries
            {
                let cost = grams.iter().map(|gram| gram.cost).sum();
                (best, lowest) = ((seed_at(at), cost), pessimistic);
            }
        }
        best
    }

    /// Adds to each of a piece's `grams` that has shared positions the cost of its candidates at
    /// the matches of other needles.
    fn add_confusion(&mut self, piece: Piece, shared: &SharedPositions) {
        let SeedChooser { context, shape, .. } = self.chooser;
        let (codes, confusion) =
            (piece.codes(context.needles), context.confusion(piece.needle, shared));
        // Over the current gram: the chance of its unshared positions, their number, and the number
        // of its shared positions.
        let (mut chance, mut own, mut others) = (1.0, 0, 0);
        let lead = shape.lead(codes.len());
        let terms = |at: usize| match codes.get(at.wrapping_sub(lead)) {
            None => (1.0, 0, 0),
            Some(_) if shared.contains(piece.offset as usize + at - lead) => (1.0, 0, 1),
            Some(&code) => (context.model.chance[usize::from(code)], 1, 0),
        };
        for at in 0..self.grams.len() + shape.gram - 1 {
            let entering = terms(at);
            (chance, own, others) = (chance * entering.0, own + entering.1, others + entering.2);
            let Some(start) = (at + 1).checked_sub(shape.gram) else { continue };
            if others > 0 {
                let cost = confusion.cost(chance, own, piece.errors) / shape.stride as f64;
                self.grams[start].cost += cost;
                self.grams[start].pessimistic += cost;
            }
            let leaving = terms(start);
            (chance, own, others) = (chance / leaving.0, own - leaving.1, others - leaving.2);
        }
    }
}
