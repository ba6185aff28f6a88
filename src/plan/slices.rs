//! Plans the `slices` filter: which stretch of each needle gets rows in the bit-sliced edit table.
//!
//! The stretch allows all of the needle's errors. Each of its symbols costs a row for every symbol
//! of the text and makes false candidates rarer, so it is only as long as pays.

use super::chooser::{Built, Chooser, Estimate, FilterNeedles, Method, PlanContext, boxed};
use super::costs::{self, NEVER, cheapest};
use super::linear::{fallback_costs, verify_cost};
use super::pigeonhole;
use super::shared::SharedPositions;
use super::text_model::variants;
use super::tiers::Tier;
use crate::engine::Filter;
use crate::engine::slices::{GUARD_REACH, GUARDS, GuardedPiece, LONGEST_PIECE, STRIP, Slices};
use crate::error::Result;
use crate::memory::MemoryBudget;
use crate::pattern::{NeedleId, Piece};
use crate::vector::WIDEST;

pub fn choosers(context: PlanContext<'_>) -> impl Iterator<Item = Box<dyn Chooser + '_>> {
    std::iter::once(boxed(SliceChooser { context }))
}

#[derive(Debug)]
struct SliceChooser<'a> {
    context: PlanContext<'a>,
}

impl Chooser for SliceChooser<'_> {
    fn method(&self) -> Method {
        Method::Slices
    }

    fn estimate(&self, tiers: &[Tier]) -> Estimate {
        Estimate::by_needle(self.pass_cost(), tiers, |id| self.best_piece(id).1)
    }

    fn build(&self, members: &mut FilterNeedles, budget: &mut MemoryBudget) -> Result<Built> {
        let cost =
            self.pass_cost() + members.keep_affordable(budget, |id| self.best_piece(id).1)?;
        let pieces = members.ids.iter().map(|&id| self.best_piece(id).0);
        let mut slices = Slices::new(self.context.needles, pieces, budget)?;
        // A block must be long enough for the gain over the linear engines to repay the overhead.
        let own_cost = members.bias * cost;
        let gain =
            (fallback_costs(self.context, &members.ids).search - own_cost).max(own_cost / 8.0);
        let overhead = own_cost * slices.overhead(self.context.vector_bytes) as f64;
        slices.shortest_block = (overhead / gain) as usize;
        Ok(Built { filter: Some(Filter::Slices(slices)), cost: Some(cost) })
    }
}

impl SliceChooser<'_> {
    /// The cost of turning the text into planes.
    fn pass_cost(&self) -> f64 {
        costs::SLICE_PLANE * (1 + self.context.needles.alphabet.used_codes().count()) as f64
    }

    /// The cheapest piece of a needle, and its cost.
    ///
    /// If the needle begins or ends with an exact part, such as a PAM, the piece lies next to it,
    /// and the part's rarest positions are tested as *guards*. Otherwise the piece lies at the
    /// needle's end, or before the shared positions there.
    fn best_piece(&self, needle: NeedleId) -> (GuardedPiece, f64) {
        let needles = self.context.needles;
        if !needles.metric(needle).has_indels() {
            return (GuardedPiece::default(), NEVER);
        }
        let (head, tail) = needles.exact_edges(needle);
        let (is_backward, exact) = (head > tail, head.max(tail));
        let mut guards = Vec::from_iter(1..=exact.min(GUARD_REACH));
        let guard_chance = |distance: usize| self.chance(needle, is_backward, exact - distance);
        guards.sort_by(|&a, &b| guard_chance(a).total_cmp(&guard_chance(b)));
        guards.truncate(GUARDS);
        let guards_chance = guards.iter().map(|&distance| guard_chance(distance)).product();

        let shared = &self.context.shared_positions(needle);
        let flank = if exact == 0 { shared.run((0..needles.codes(needle).len()).rev()) } else { 0 };
        let depths = std::iter::once(exact).chain((flank > 0).then_some(flank));
        let at_depth = |depth| self.best_length(needle, is_backward, depth, guards_chance, shared);
        let (piece, cost) = cheapest(depths.map(at_depth));
        (GuardedPiece { piece, is_backward, guards }, cost)
    }

    /// The cheapest piece that begins `depth` positions in from an edge of the needle, and its
    /// cost. `chance` is the chance that the guards pass.
    fn best_length(
        &self,
        needle: NeedleId,
        is_backward: bool,
        depth: usize,
        mut chance: f64,
        shared: &SharedPositions,
    ) -> (Piece, f64) {
        let PlanContext { needles, model, vector_bytes, .. } = self.context;
        let (room, errors) = (needles.codes(needle).len() - depth, needles.errors(needle) as u32);
        let swaps = if needles.metric(needle).has_swaps() { costs::SLICE_SWAP_FACTOR } else { 1.0 };
        let row_cost = costs::SLICE_ROW * swaps * (WIDEST / vector_bytes) as f64;
        cheapest((1..=LONGEST_PIECE.min(room)).map(|len| {
            let offset = if is_backward { depth } else { room - len };
            let piece = Piece { needle, offset: offset as u32, len: len as u32, errors };
            chance *= self.chance(needle, is_backward, depth + len - 1);
            let passing = (chance * variants(len, errors, model.error_factor)).min(1.0);
            let cost = (len.next_multiple_of(STRIP) as f64 + costs::SLICE_PIECE_ROWS) * row_cost
                + passing * verify_cost(needles, needle)
                + self.context.shared_part_cost(
                    needle,
                    shared,
                    pigeonhole::positions(piece),
                    errors,
                );
            (piece, if len > errors as usize { cost } else { NEVER })
        }))
    }

    /// The chance that the text agrees with the position `depth` in from the needle's end, or from
    /// its start if the piece is read backward.
    fn chance(&self, needle: NeedleId, is_backward: bool, depth: usize) -> f64 {
        let codes = self.context.needles.codes(needle);
        let code = codes[if is_backward { depth } else { codes.len() - 1 - depth }];
        self.context.model.chance[usize::from(code)]
    }
}
