//! Plans the `deletions` filter: the length of its keys, and where in the needles they lie.
//!
//! The keys of a whole word are made from 8 of its letters. Open-ended keys come in several
//! lengths, since longer ones are more selective but more numerous, and need a longer needle. In
//! both cases a prefix that the needles share is skipped, because it would give them all the same
//! keys. Needles whose prefixes differ in length may get an index for each.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::chooser::{Built, Chooser, Estimate, FilterNeedles, Method, PlanContext, boxed};
use super::costs::{self, NEVER, cheapest};
use super::linear::verify_cost;
use super::shared::SharedPositions;
use super::tiers::Tier;
use crate::distance::diagonals::MOST_ERRORS;
use crate::engine::deletions::{
    CANDIDATE_COST, Deletions, ENTRY_COST, KEY_COST, KeyShape, key_count,
};
use crate::engine::{Filter, Placement};
use crate::error::Result;
use crate::memory::MemoryBudget;
use crate::options::Anchor;
use crate::pattern::NeedleId;
use crate::rules::{Reach, WordBytes};

/// One method for each length of keys and each error allowance. The cost of the pass depends on the
/// largest allowance among its needles, so a few with more errors than the rest may be cheaper in
/// another engine.
pub fn choosers(context: PlanContext<'_>) -> impl Iterator<Item = Box<dyn Chooser + '_>> {
    let needles = context.needles;
    let (count, word_bytes) = (needles.ids().len(), WordBytes::of(needles).map(Rc::new));
    let open_lens = match context.model.is_dna {
        _ if count < costs::MIN_NEEDLES_FOR_OPEN_KEYS => &[][..],
        true => &costs::OPEN_DNA_KEY_LENS,
        false => &costs::OPEN_TEXT_KEY_LENS,
    };
    let mut is_in_use = [false; MOST_ERRORS + 1];
    for id in needles.ids().step_by((count / costs::SAMPLED_NEEDLES) | 1) {
        is_in_use.get_mut(needles.errors(id)).into_iter().for_each(|is_used| *is_used = true);
    }
    let of_words = word_bytes.is_some().then_some(None);
    let shapes = of_words.into_iter().chain(open_lens.iter().copied().map(Some));
    let shapes = shapes.map(|open_len| KeyShape { open_len, offset: 0 });
    let methods = shapes.flat_map(|shape| (1..=MOST_ERRORS).map(move |errors| (shape, errors)));
    methods
        .filter(move |&(shape, errors)| {
            count <= Deletions::CAPACITY && is_in_use[errors] && shape.allows(errors)
        })
        .map(move |(shape, max_errors)| {
            boxed(DeletionChooser { context, word_bytes: word_bytes.clone(), shape, max_errors })
        })
}

#[derive(Debug)]
struct DeletionChooser<'a> {
    context: PlanContext<'a>,
    word_bytes: Option<Rc<WordBytes>>,
    /// The shape of the keys, whose offset is still to be chosen.
    shape: KeyShape,
    max_errors: usize,
}

impl Chooser for DeletionChooser<'_> {
    fn method(&self) -> Method {
        Method::Deletions { max_errors: self.max_errors, open_len: self.shape.open_len }
    }

    fn max_filters(&self) -> usize {
        costs::MAX_DELETION_INDEXES
    }

    fn estimate(&self, tiers: &[Tier]) -> Estimate {
        let largest = tiers.iter().max_by_key(|tier| tier.members.len());
        let typical = largest.map_or(0, |tier| tier.members[tier.members.len() / 2]);
        let starts = self.starts_per_symbol(typical);
        Estimate::by_needle(self.pass_cost(typical), tiers, |id| {
            self.least_cost(id, &self.context.shared_positions(id), starts)
        })
    }

    fn build(&self, members: &mut FilterNeedles, budget: &mut MemoryBudget) -> Result<Built> {
        let (context, needles) = (self.context, self.context.needles);
        let starts = self.starts_per_symbol(members.ids[members.ids.len() / 2]);
        let (shape, tolerance) = self.common_shape(&members.ids, starts);
        let estimated = members.keep_affordable(budget, |id| {
            let shared = context.shared_positions(id);
            let cost = self.cost(id, &shared, shape, starts);
            let is_misplaced =
                cost > tolerance && cost > self.least_cost(id, &shared, starts) + tolerance;
            if is_misplaced { NEVER } else { cost }
        })?;
        let Some(&first) = members.ids.first() else { return Ok(Built::default()) };
        let word_bytes = self.word_bytes.as_deref();
        let deletions = Deletions::new(needles, &members.ids, word_bytes, shape, budget)?;
        let keys = key_count(shape.key_len(), needles.errors(first)) as f64;
        // At a match, each needle with the same keys is listed under each of them.
        let duplicate =
            keys * ENTRY_COST as f64 + costs::VERIFIED_REPEATS * self.candidate_cost(first);
        let matches = costs::CHANCE_OF_DENSE_MATCHES * context.match_rate(first);
        let measured = matches * deletions.duplicates_per_key() * duplicate;
        let cost = Some(self.pass_cost(first) + estimated.max(measured));
        Ok(Built { filter: Some(Filter::Deletions(Box::new(deletions))), cost })
    }
}

impl DeletionChooser<'_> {
    /// The number of spans or starts that are looked up per symbol, for needles like this one. For
    /// anchored needles it counts only the symbols of the zones.
    fn starts_per_symbol(&self, id: NeedleId) -> f64 {
        let needles = self.context.needles;
        let (reach, slack) = (Reach::of(needles, id), needles.options.anchor_slack as usize);
        let in_zone = |starts: usize| starts as f64 / (slack + reach.longest()) as f64;
        match Placement::of(needles, id).side {
            _ if self.shape.open_len.is_none() => costs::WORD_SPANS,
            Anchor::None if self.word_bytes.is_some() => costs::WORD_STARTS,
            Anchor::None => 1.0,
            Anchor::End => in_zone(slack + 1 + reach.longest() - reach.shortest()),
            _ => in_zone(slack + 1),
        }
    }

    /// The cost of finding the starts for needles like this one, and of looking up their keys.
    fn pass_cost(&self, id: NeedleId) -> f64 {
        let keys = key_count(self.shape.key_len(), self.max_errors) as f64;
        let starts = self.starts_per_symbol(id);
        let cost = costs::WORD_EDGES + starts * keys * KEY_COST as f64;
        if self.shape.open_len.is_none() {
            return cost;
        }
        // At an exact match, every key is found in the index.
        let found = costs::CHANCE_OF_DENSE_MATCHES * self.context.match_rate(id) * keys;
        cost + starts * costs::OPEN_KEY_START + found * costs::FOUND_KEY
    }

    /// The cost of verifying a candidate.
    fn candidate_cost(&self, id: NeedleId) -> f64 {
        match self.shape.open_len {
            Some(_) => verify_cost(self.context.needles, id),
            None => CANDIDATE_COST as f64,
        }
    }

    /// The best keys for a needle: those after its shared prefix, as far as a whole key remains.
    fn best_shape(&self, id: NeedleId, shared: &SharedPositions) -> KeyShape {
        let (len, errors) = (self.context.needles.codes(id).len(), self.context.needles.errors(id));
        let most = match self.shape.open_len {
            Some(key_len) => len.saturating_sub(key_len + errors),
            None => len.saturating_sub(self.shape.key_len()).min(KeyShape::MAX_WORD_OFFSET),
        };
        KeyShape { offset: shared.run(0..most), ..self.shape }
    }

    /// The cost of a needle with its best keys.
    fn least_cost(&self, id: NeedleId, shared: &SharedPositions, starts: f64) -> f64 {
        self.cost(id, shared, self.best_shape(id, shared), starts)
    }

    /// The shape for an index of the needles `ids`, and a tolerance: a needle that would save more
    /// than that with its own best offset is left to another index.
    ///
    /// An index has one offset. It is whichever of the needles' own costs least for a sample.
    fn common_shape(&self, ids: &[NeedleId], starts: f64) -> (KeyShape, f64) {
        let sample = ids.iter().step_by(ids.len().div_ceil(costs::SAMPLED_NEEDLES) | 1);
        let sample = Vec::from_iter(sample.map(|&id| {
            let shared = self.context.shared_positions(id);
            (id, self.least_cost(id, &shared, starts), shared)
        }));
        let sample = Vec::from_iter(sample.iter().filter(|(_, least, _)| least.is_finite()));
        // What each sampled needle loses with an offset.
        let losses = |offset: usize| {
            sample.iter().map(move |(id, least, shared)| {
                self.cost(*id, shared, KeyShape { offset, ..self.shape }, starts) - least
            })
        };
        let tolerance = self.pass_cost(ids[0]) / ids.len() as f64;
        let total = |offset| (offset, losses(offset).map(|loss| loss.min(tolerance)).sum());
        let offsets = sample.iter().map(|(id, _, shared)| self.best_shape(*id, shared).offset);
        let (offset, _) = cheapest(BTreeSet::from_iter(offsets.chain([0])).into_iter().map(total));
        let mean_loss =
            losses(offset).filter(|loss| loss.is_finite()).sum::<f64>() / sample.len() as f64;
        let is_split = mean_loss > costs::SPLITTING_LOSS * tolerance;
        (KeyShape { offset, ..self.shape }, if is_split { tolerance } else { NEVER })
    }

    /// The cost of a needle with keys of this shape, at this number of `starts` per symbol.
    fn cost(&self, id: NeedleId, shared: &SharedPositions, shape: KeyShape, starts: f64) -> f64 {
        let PlanContext { needles, model, spare_bytes, .. } = self.context;
        let (len, errors) = (needles.codes(id).len(), needles.errors(id));
        // The index may take half of the memory that is left.
        let bytes_per_needle = spare_bytes / 2 / needles.ids().len() as u64;
        if errors > self.max_errors
            || !shape.takes(needles, id)
            || shape.bytes_for(errors) as u64 > bytes_per_needle
        {
            return NEVER;
        }
        let has_word_edges = !model.is_dna && shape.open_len.is_none();
        let letter = model.symbol * if has_word_edges { costs::KEY_LETTER_FACTOR } else { 1.0 };
        // The chance that two strings share a key with this number of independent letters.
        let sharing = |letters: usize, letter: f64| {
            let keys = key_count(letters, errors) as f64;
            (keys * keys * letter.powi(letters as i32)).min(1.0)
        };
        let read = shape.offset..len.min(shape.offset + shape.key_len() + errors);
        let by_chance = sharing(read.len().saturating_sub(errors), letter);
        let mut candidates = starts * by_chance;
        if !shared.is_empty() {
            let own = read.filter(|&at| !shared.contains(at)).count();
            let by_sharing = shared.fraction * sharing(own.saturating_sub(errors), model.symbol);
            candidates += costs::CHANCE_OF_DENSE_MATCHES * self.context.match_rate(id) * by_sharing;
        }
        key_count(shape.key_len(), errors) as f64 * costs::KEY_UPKEEP
            + candidates * self.candidate_cost(id)
    }
}
