//! The costs of the two linear engines, and of verifying a filter's candidate.

use std::collections::BTreeMap;

use super::chooser::{Built, Chooser, Estimate, FilterNeedles, Method, PlanContext, boxed};
use super::costs::{self, NEVER};
use super::tiers::Tier;
use crate::distance::shift_add;
use crate::engine::{self, FEWEST_LANES, LaneKind, LinearCosts, PROPOSAL_COST, Recurrence};
use crate::error::Result;
use crate::memory::MemoryBudget;
use crate::pattern::{NeedleId, Needles};
use crate::rules::Reach;

/// The DFA and the bit-parallel engine, in that order. Between them they take any tier.
pub fn choosers(context: PlanContext<'_>) -> impl Iterator<Item = Box<dyn Chooser + '_>> {
    [true, false].into_iter().map(move |is_dfa| boxed(LinearChooser { context, is_dfa }))
}

#[derive(Debug)]
struct LinearChooser<'a> {
    context: PlanContext<'a>,
    is_dfa: bool,
}

impl Chooser for LinearChooser<'_> {
    fn method(&self) -> Method {
        if self.is_dfa { Method::Dfa } else { Method::BitParallel }
    }

    fn estimate(&self, tiers: &[Tier]) -> Estimate {
        let model = self.context.model;
        let cost = |tier: &Tier| match (self.is_dfa, tier.is_plain) {
            (true, true) => {
                let symbols = tier.symbols as f64;
                let crowding =
                    if model.is_dna { costs::DFA_CROWDING_IN_DNA } else { costs::DFA_CROWDING };
                (symbols * crowding).min(costs::DFA_MAX_CROWDING)
                    + symbols * costs::DFA_BUILD / costs::TYPICAL_TEXT
                    + costs::PLAIN_MATCH * tier.density
            }
            (false, false) => tier.total(|id| cost_among(self.context, id, tier.members.len())),
            _ => NEVER,
        };
        let pass = if self.is_dfa { costs::DFA_STEP } else { 0.0 };
        Estimate { pass, by_tier: tiers.iter().map(cost).collect() }
    }

    /// Builds nothing: every group has linear engines, so `Planner::group` creates them.
    fn build(&self, _: &mut FilterNeedles, _: &mut MemoryBudget) -> Result<Built> {
        Ok(Built::default())
    }
}

/// The bit-parallel engine's cost for one of `count` similar needles, which share vectors if they
/// can.
pub fn cost_among(context: PlanContext, id: NeedleId, count: usize) -> f64 {
    let Some(kind) = LaneKind::of(context.needles, id).filter(|_| count >= FEWEST_LANES) else {
        return bit_parallel_cost(context.needles, id);
    };
    let step = match kind.recurrence {
        Recurrence::Mismatches(digits) => {
            costs::BATCH_MISMATCH_STEP + costs::BATCH_COUNTER_BIT * digits as f64
        }
        Recurrence::Edits => costs::BATCH_EDIT_STEP,
        Recurrence::EditsAndSwaps => costs::BATCH_SWAP_STEP,
    };
    step * count.div_ceil(kind.batch_len(context.vector_bytes)) as f64 / count as f64
}

/// The bit-parallel engine's cost for a needle that shares no vector with others, per symbol of
/// text in which it does not match.
pub fn bit_parallel_cost(needles: &Needles, id: NeedleId) -> f64 {
    if engine::fits_a_lane(needles, id) {
        return costs::MYERS_LANE_STEP;
    }
    let (words, errors) = (needles.codes(id).len().div_ceil(64), needles.errors(id));
    let step = if needles.metric(id).has_indels() {
        costs::MYERS_WORD_STEP
    } else {
        let counter_bits = shift_add::counter_bits(errors) as f64;
        costs::SHIFT_ADD_STEP + costs::SHIFT_ADD_COUNTER_BIT * counter_bits
    };
    step * words.min(costs::LIVE_WORDS + errors / costs::ERRORS_PER_LIVE_WORD) as f64
}

/// The nanoseconds that it takes to reject one false candidate of a needle.
pub fn verify_cost(needles: &Needles, id: NeedleId) -> f64 {
    let comparing = if needles.metric(id).has_indels() {
        let symbols = Reach::of(needles, id).window_len() as f64;
        costs::WINDOW + symbols * bit_parallel_cost(needles, id)
    } else {
        costs::COMPARISON + costs::MISMATCH * needles.errors(id) as f64
    };
    PROPOSAL_COST as f64 + comparing
}

/// The linear engines' costs for the needles `ids`, on a text that has defeated their filter.
pub fn fallback_costs(context: PlanContext, ids: &[NeedleId]) -> LinearCosts {
    let (needles, mut search, mut plain_symbols) = (context.needles, 0.0, 0);
    // For each kind of lane: one needle that takes it, and the number that do.
    let mut kinds = BTreeMap::new();
    for &id in ids {
        if needles.is_plain(id) {
            plain_symbols += needles.codes(id).len();
        } else if let Some(kind) = LaneKind::of(needles, id) {
            kinds.entry(kind).or_insert((id, 0)).1 += 1;
        } else {
            search += bit_parallel_cost(needles, id);
        }
    }
    for (id, count) in kinds.into_values() {
        search += count as f64 * cost_among(context, id, count);
    }
    if plain_symbols > 0 {
        search += costs::DFA_STEP_AFTER_DEFEAT;
    }
    LinearCosts { search, build: plain_symbols as f64 * costs::DFA_BUILD }
}
