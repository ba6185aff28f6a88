//! The interface between the planner and the engines.
//!
//! Each engine has a file in this folder with a function `choosers`, which returns one `Chooser`
//! for each of the engine's methods. To add a filter, add such a file, a `Method` and a `Filter`,
//! and list the function in `Planner::add_groups`.

use std::fmt;
use std::mem::discriminant;

use super::costs;
use super::linear;
use super::shared::SharedPositions;
use super::text_model::{TextModel, variants};
use super::tiers::Tier;
use crate::engine::Filter;
use crate::engine::dictionary::PrefilterKind;
use crate::engine::seeds::SeedShape;
use crate::error::Result;
use crate::memory::MemoryBudget;
use crate::options::Anchor;
use crate::pattern::{NeedleId, Needles};

/// An engine with the parameters that the planner chooses for it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Method {
    Dfa,
    BitParallel,
    Slices,
    Sites,
    Planes,
    Seeds(SeedShape),
    Deletions { max_errors: usize, open_len: Option<usize> },
    Dictionary(PrefilterKind),
}

impl Method {
    /// Whether this is one of the two engines that need no filter.
    pub fn is_linear(self) -> bool {
        matches!(self, Self::Dfa | Self::BitParallel)
    }

    /// Whether both methods use the same engine.
    pub fn is_like(self, other: Self) -> bool {
        discriminant(&self) == discriminant(&other)
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Slices => f.write_str("bit-sliced edit table"),
            Self::Sites => f.write_str("packed windows at known sites"),
            Self::Dfa => f.write_str("DFA"),
            Self::BitParallel => f.write_str("bit-parallel"),
            Self::Deletions { open_len: None, .. } => f.write_str("deletions of whole words"),
            Self::Deletions { open_len: Some(len), .. } => {
                write!(f, "deletions ({len}-letter keys)")
            }
            Self::Planes => f.write_str("bit planes"),
            Self::Seeds(shape) => {
                write!(f, "seeds ({}-grams, stride {})", shape.gram, shape.stride)
            }
            Self::Dictionary(prefilter) => write!(f, "dictionary behind {prefilter}"),
        }
    }
}

/// Prices and builds one method. All costs are in nanoseconds per symbol of text.
pub trait Chooser {
    fn method(&self) -> Method;

    /// The number of filters that may be built by this method. More than one helps only if a filter
    /// refuses needles for not suiting the others.
    fn max_filters(&self) -> usize {
        1
    }

    /// Estimates the cost of searching for the tiers. It is called for every method, so it should
    /// look at only a sample of a large tier.
    fn estimate(&self, tiers: &[Tier]) -> Estimate;

    /// Builds the filter for `members`, after refusing those that it would serve badly.
    fn build(&self, members: &mut FilterNeedles, budget: &mut MemoryBudget) -> Result<Built>;
}

/// Boxes a chooser, for the list of all methods.
pub fn boxed<'a>(chooser: impl Chooser + 'a) -> Box<dyn Chooser + 'a> {
    Box::new(chooser)
}

/// What a method is expected to cost.
#[derive(Debug)]
pub struct Estimate {
    /// The cost of its pass over the text, whichever tiers it takes.
    pub pass: f64,
    /// What each tier adds: `NEVER` for one that the method cannot take.
    pub by_tier: Vec<f64>,
}

impl Estimate {
    /// The estimate for a method in which each needle adds a cost of its own.
    pub fn by_needle(pass: f64, tiers: &[Tier], mut cost: impl FnMut(NeedleId) -> f64) -> Self {
        Self { pass, by_tier: tiers.iter().map(|tier| tier.cost(&mut cost)).collect() }
    }
}

/// The result of `Chooser::build`.
#[derive(Debug, Default)]
pub struct Built {
    /// The filter. It is `None` for a linear engine, and may be so if every member was refused.
    pub filter: Option<Filter>,
    /// The cost, recomputed from all members and from the tables as they were built. It is `None`
    /// if building reveals nothing that the estimate did not know.
    pub cost: Option<f64>,
}

/// The needles that a filter is being built for, and those that it has refused.
#[derive(Debug)]
pub struct FilterNeedles<'a> {
    needles: &'a Needles,
    pub ids: Vec<NeedleId>,
    refused: Vec<NeedleId>,
    /// The factor by which a test has multiplied the method's costs; otherwise 1.
    pub bias: f64,
}

impl<'a> FilterNeedles<'a> {
    pub fn new(needles: &'a Needles, ids: Vec<NeedleId>, bias: f64) -> Self {
        Self { needles, ids, refused: Vec::new(), bias }
    }

    /// Whether the filter should keep a needle that adds `cost` to it.
    pub fn is_worth_keeping(&self, id: NeedleId, cost: f64) -> bool {
        // A plain needle has no linear cost of its own to compare with, as it would share a DFA.
        self.bias * cost < linear::bit_parallel_cost(self.needles, id)
            || cost.is_finite() && self.needles.is_plain(id)
    }

    /// Refuses the needles that are not worth their `cost`, and returns the total cost of the rest.
    pub fn keep_affordable(
        &mut self,
        budget: &mut MemoryBudget,
        mut cost: impl FnMut(NeedleId) -> f64,
    ) -> Result<f64> {
        let mut total = 0.0;
        self.keep(budget, |members, id, _| {
            let cost = cost(id);
            let is_kept = members.is_worth_keeping(id, cost);
            total += if is_kept { cost } else { 0.0 };
            Ok(is_kept)
        })?;
        Ok(total)
    }

    /// Refuses the needles for which `is_kept` returns false. The rest keep their order.
    pub fn keep(
        &mut self,
        budget: &mut MemoryBudget,
        mut is_kept: impl FnMut(&Self, NeedleId, &mut MemoryBudget) -> Result<bool>,
    ) -> Result<()> {
        let mut kept = 0;
        for index in 0..self.ids.len() {
            let id = self.ids[index];
            if is_kept(self, id, budget)? {
                self.ids[kept] = id;
                kept += 1;
            } else {
                budget.push(&mut self.refused, id)?;
            }
        }
        self.ids.truncate(kept);
        Ok(())
    }

    /// Returns the needles that were kept, and those that were refused.
    pub fn finish(self) -> (Vec<NeedleId>, Vec<NeedleId>) {
        (self.ids, self.refused)
    }
}

/// What every chooser knows.
#[derive(Clone, Copy, Debug)]
pub struct PlanContext<'a> {
    pub needles: &'a Needles,
    pub model: &'a TextModel,
    /// The width of the vectors that the search will use.
    pub vector_bytes: usize,
    /// What was left of the memory budget when planning began.
    pub spare_bytes: u64,
}

impl PlanContext<'_> {
    /// The positions of a needle that many other needles have too.
    pub fn shared_positions(&self, id: NeedleId) -> SharedPositions {
        self.model.shared_parts.positions(self.needles.codes(id))
    }

    /// The cost of verifying this needle at the matches of *other* needles, if a filter looks for
    /// these `positions` of a needle with up to `errors` errors.
    ///
    /// In random text a shared flank is as rare as any other stretch. But the text is expected to
    /// hold the needles, and at each of those only the unshared positions rule this needle out.
    #[inline]
    pub fn shared_part_cost(
        &self,
        id: NeedleId,
        shared: &SharedPositions,
        positions: impl Iterator<Item = usize> + Clone,
        errors: u32,
    ) -> f64 {
        if shared.is_empty() || !positions.clone().any(|at| shared.contains(at)) {
            return 0.0;
        }
        let (codes, own) = (self.needles.codes(id), positions.filter(|&at| !shared.contains(at)));
        let chance: f64 = own.clone().map(|at| self.model.chance[usize::from(codes[at])]).product();
        self.confusion(id, shared).cost(chance, own.count(), errors)
    }

    /// The terms of `shared_part_cost` that are the same for all pieces of a needle.
    pub fn confusion(&self, id: NeedleId, shared: &SharedPositions) -> Confusion {
        let needles = self.needles;
        let fallback = match needles.is_plain(id) {
            true => costs::DFA_STEP / needles.ids().len() as f64,
            false => linear::cost_among(*self, id, needles.ids().len()),
        };
        Confusion {
            if_certain: shared.fraction * self.match_rate(id) * linear::verify_cost(needles, id),
            limit: costs::CHANCE_OF_DENSE_MATCHES * fallback,
            error_factor: self.model.error_factor,
        }
    }

    /// The assumed number of matches of all needles per symbol, in the text that is searched for
    /// this one. For an anchored needle that text is the zones, with a match in each.
    pub fn match_rate(&self, id: NeedleId) -> f64 {
        let needles = self.needles;
        match needles.anchor(id) {
            Anchor::None => 1.0 / costs::SYMBOLS_PER_MATCH,
            _ => 1.0 / (needles.options.anchor_slack as usize + needles.codes(id).len()) as f64,
        }
    }
}

/// Prices the candidates that one needle gets at the matches of those that share a part with it.
#[derive(Clone, Copy, Debug)]
pub struct Confusion {
    /// The cost if it becomes a candidate at every such match.
    if_certain: f64,
    /// The highest cost. Whatever the text, the work limit keeps a filter near its fallback.
    limit: f64,
    error_factor: f64,
}

impl Confusion {
    /// The cost for a piece with `errors` errors and `unshared` unshared positions, which all agree
    /// with another needle by this `chance`.
    #[inline]
    pub fn cost(&self, chance: f64, unshared: usize, errors: u32) -> f64 {
        let chance = chance * variants(unshared, errors, self.error_factor);
        (self.if_certain * chance.min(1.0)).min(self.limit)
    }
}
