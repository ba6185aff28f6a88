//! The planner: it decides which engine searches for which needles, and builds the engines.
//!
//! Every *method*, which is an engine with its parameters, is priced in estimated nanoseconds per
//! symbol of text: a fixed cost for its pass, plus a cost for each needle that it takes. The
//! estimates affect only speed, never the matches. Planning takes these steps:
//!
//! 1. `text_model` guesses from the needles what the text will be like.
//! 2. `tiers` sorts the needles into tiers of similar ones, so that few have to be priced.
//! 3. Each method's `Chooser` prices the tiers, with the constants in `costs`.
//! 4. `choice` finds a cheap set of methods, and gives each tier to one of them.
//! 5. The choosers build their filters. Needles that a filter would serve badly are planned again
//!    without it. So is a whole group, if its filter turns out much worse than estimated and
//!    another engine promises better.

mod choice;
mod chooser;
mod costs;
mod deletions;
mod dictionary;
mod gram_counts;
mod linear;
mod pigeonhole;
mod planes;
mod seeds;
mod shared;
mod sites;
mod slices;
#[cfg(test)]
mod snapshots;
mod text_model;
mod tiers;

use crate::distance::Masks;
use crate::engine::{self, Engines, Filter, Group, LinearEngines, Placement, Scope};
use crate::error::Result;
use crate::memory::MemoryBudget;
use crate::options::{Anchor, Engine};
use crate::pattern::{NeedleId, Needles};
use crate::rules::Pruning;
use crate::textbook::Textbook;
use crate::vector;
use choice::Offer;
pub use chooser::Method;
use chooser::{Built, Chooser, FilterNeedles, PlanContext};
use text_model::TextModel;
use tiers::Tier;

/// Plans and builds the engines for `needles`.
pub fn build(needles: &Needles, budget: &mut MemoryBudget) -> Result<Engines> {
    build_with(needles, budget, |_| 1.0)
}

/// Like `build`, but multiplies each method's costs by `bias`. Tests force plans with it.
pub fn build_with(
    needles: &Needles,
    budget: &mut MemoryBudget,
    bias: impl Fn(Method) -> f64,
) -> Result<Engines> {
    let vector_bytes = vector::width(vector::level(needles.options.simd));
    build_for_width(needles, budget, vector_bytes, &bias)
}

/// Like `build_with`, but prices the methods for vectors of `vector_bytes`.
fn build_for_width(
    needles: &Needles,
    budget: &mut MemoryBudget,
    vector_bytes: usize,
    bias: &dyn Fn(Method) -> f64,
) -> Result<Engines> {
    if needles.options.engine == Engine::Textbook {
        return Ok(Engines::Textbook(Box::new(Textbook::new(needles, budget, &mut ())?)));
    }
    let masks = Masks::new(needles, budget)?;
    // Needles that stand for their k-mers have an engine of their own, so there is nothing to plan.
    let kmers = engine::Kmers::new(needles, budget)?.map(Box::new);
    let planned = || needles.ids().filter(|&id| !needles.has_kmers(id));
    let model = &TextModel::new(needles, budget)?;
    let context = PlanContext { needles, model, vector_bytes, spare_bytes: budget.left() };
    let mut groups = Vec::new();
    for placement in Placement::all() {
        let placed = || planned().filter(|&id| Placement::of(needles, id) == placement);
        let mut ids = Vec::new();
        budget.reserve(&mut ids, placed().count())?;
        ids.extend(placed());
        if !ids.is_empty() {
            Planner { context, placement, bias }.add_groups(ids, &mut groups, budget)?;
        }
    }
    let extended = needles.ids().filter_map(|id| needles.varying(id));
    budget.take::<u64>(extended.map(engine::words_to_extend).max().unwrap_or(0))?;
    // The memory that is left is divided among the DFAs that may be built during a search.
    let spare = budget.left() / groups.len().max(1) as u64;
    groups.iter_mut().for_each(|group| group.linear.dfa_budget = MemoryBudget::new(spare));
    Ok(Engines::Planned { groups, kmers, masks, level: vector::level(needles.options.simd) })
}

/// Plans the needles of one placement.
struct Planner<'a> {
    context: PlanContext<'a>,
    placement: Placement,
    bias: &'a dyn Fn(Method) -> f64,
}

/// A method that the planner may still use.
struct OpenMethod<'a> {
    chooser: Box<dyn Chooser + 'a>,
    /// If a filter of this engine was built and discarded, its cost as built over its estimate.
    correction: Option<f64>,
    /// The number of filters that have been built by this method and kept.
    filters: usize,
}

impl OpenMethod<'_> {
    /// Whether this is `method`. If the comparison were inlined into a loop, the optimiser could
    /// test a parameter that the method lacks, which is harmless but which valgrind reports.
    #[inline(never)]
    fn is_for(&self, method: Method) -> bool {
        self.chooser.method() == method
    }
}

impl Planner<'_> {
    /// Adds groups that between them search for all the needles `pending`.
    ///
    /// The loop ends because every round uses up one of a method's filters, or corrects an engine
    /// that had no correction, or gives all that is left to the linear engines, which refuse
    /// nothing.
    fn add_groups(
        &self,
        mut pending: Vec<NeedleId>,
        groups: &mut Vec<Group>,
        budget: &mut MemoryBudget,
    ) -> Result<()> {
        let context = self.context;
        let speller = seeds::speller(context);
        let choosers = (linear::choosers(context).chain(planes::choosers(context)))
            .chain(deletions::choosers(context))
            .chain(seeds::choosers(context, &speller))
            .chain(slices::choosers(context))
            .chain(sites::choosers(context))
            .chain(dictionary::choosers(context));
        let mut open = Vec::from_iter(choosers.map(|chooser| OpenMethod {
            chooser,
            correction: None,
            filters: 0,
        }));
        while !pending.is_empty() {
            let tiers = tiers::sort(context, &std::mem::take(&mut pending), budget)?;
            let offers = Vec::from_iter(open.iter().map(|open| self.offer(open, &tiers)));
            for assignment in choice::choose(&offers, tiers.len()) {
                let method = assignment.method;
                let index = open.iter().position(|open| open.is_for(method));
                let index = index.expect("every offer comes from an open method");
                let (mut ids, bias) = (Vec::new(), (self.bias)(method));
                let taken = || assignment.tiers.iter().map(|&tier| &tiers[tier].members);
                budget.reserve(&mut ids, taken().map(Vec::len).sum())?;
                taken().for_each(|members| ids.extend(members));

                let budget_before = budget.clone();
                let mut members = FilterNeedles::new(context.needles, ids, bias);
                let Built { filter, cost } = open[index].chooser.build(&mut members, budget)?;
                let (ids, refused) = members.finish();
                let surprise = cost
                    .map(|cost| bias * cost)
                    .filter(|&cost| cost > costs::TOLERATED_MISESTIMATE * assignment.cost);
                if let Some(cost) = surprise
                    && assignment.other_engine_cost < cost
                    && open[index].correction.is_none()
                {
                    drop(filter);
                    *budget = budget_before;
                    budget.reserve(&mut pending, ids.len() + refused.len())?;
                    pending.extend(ids.iter().chain(&refused));
                    let of_engine = |open: &&mut OpenMethod| open.chooser.method().is_like(method);
                    for open in open.iter_mut().filter(of_engine) {
                        open.correction = Some(cost / assignment.cost);
                    }
                    continue;
                }
                budget.reserve(&mut pending, refused.len())?;
                pending.extend(refused);
                open[index].filters += 1;
                let is_used_up =
                    ids.is_empty() || open[index].filters == open[index].chooser.max_filters();
                if is_used_up && !method.is_linear() {
                    open.remove(index);
                }
                if !ids.is_empty() {
                    let (summary, estimates) = (self.summary(&ids), &assignment.comparison);
                    let mut reason = format!("{method}: {summary}\n  {estimates}");
                    reason.extend(surprise.map(|cost| format!("; as built {cost:.2}")));
                    groups.push(self.group(filter, ids, reason, budget)?);
                }
            }
        }
        Ok(())
    }

    /// Prices a method for the tiers, with its bias and correction.
    fn offer(&self, open: &OpenMethod, tiers: &[Tier]) -> Offer {
        let (method, mut estimate) = (open.chooser.method(), open.chooser.estimate(tiers));
        let factor = (self.bias)(method) * open.correction.unwrap_or(1.0);
        let merging = costs::MERGE * tiers.iter().map(|tier| tier.density).sum::<f64>();
        estimate.by_tier.iter_mut().for_each(|cost| *cost *= factor);
        Offer { method, pass: factor * (estimate.pass + merging), by_tier: estimate.by_tier }
    }

    /// Puts the linear engines behind `filter`, or builds them at once if there is no filter.
    fn group(
        &self,
        filter: Option<Filter>,
        ids: Vec<NeedleId>,
        reason: String,
        budget: &mut MemoryBudget,
    ) -> Result<Group> {
        let needles = self.context.needles;
        // The sites filter finds the records' edges itself, so its zones need not be gathered.
        let is_sites = matches!(filter, Some(Filter::Sites(_)));
        let placement = if is_sites { Placement::ORDINARY } else { self.placement };
        let (scope, pruning) = (Scope::new(needles, placement, &ids), Pruning::of(needles, &ids));
        let costs = linear::fallback_costs(self.context, &ids);
        let mut linear = LinearEngines::new(needles, ids, pruning, costs, budget)?;
        if filter.is_none() {
            linear.build_dfa(needles, budget)?;
        }
        Ok(Group::new(filter, linear, scope, reason))
    }

    /// Describes a group's needles for the user.
    fn summary(&self, ids: &[NeedleId]) -> String {
        let needles = self.context.needles;
        let range = |of: &dyn Fn(NeedleId) -> usize| {
            let values = || ids.iter().map(|&id| of(id));
            let (least, most) = (values().min().unwrap_or(0), values().max().unwrap_or(0));
            if least == most { least.to_string() } else { format!("{least} to {most}") }
        };
        let counted = if needles.options.both_strands { "strands" } else { "patterns" };
        let (lengths, errors) =
            (range(&|id| needles.codes(id).len()), range(&|id| needles.errors(id)));
        let length = if self.placement.is_core { "cores of length" } else { "length" };
        let place = match self.placement.side {
            Anchor::None => "",
            Anchor::End => ", at the end of each record",
            _ => ", at the start of each record",
        };
        format!("{counted} {}, {length} {lengths}, errors {errors}{place}", ids.len())
    }
}
