//! Plans the `sites` filter, for DNA needles with mismatches whose position is known: at an anchor,
//! or beside a *gate*, an exact part such as a PAM.
//!
//! Needles with the same edge, gate and errors form a *family*. A needle's *room* is the number of
//! positions after the gate that can be packed into two bits, so it ends at the needle's other edge
//! or at an ambiguous letter such as N. A table's keys must fit the least room of its needles, and
//! short keys make full buckets. So a family is split into several tables by room where that is
//! cheaper, and a table that does not pay for its pass is left to another engine.

use std::collections::BTreeMap;

use super::chooser::{Built, Chooser, Estimate, FilterNeedles, Method, PlanContext, boxed};
use super::costs::{self, BASE_CHANCE, NEVER, cheapest};
use super::linear::bit_parallel_cost;
use super::text_model::variants;
use super::tiers::Tier;
use crate::engine::sites::{LONGEST_GATE, LONGEST_KEY, REST, SiteLayout, Sites, has_one_digit};
use crate::engine::{Filter, Placement};
use crate::error::Result;
use crate::memory::MemoryBudget;
use crate::options::Anchor;
use crate::pattern::{ByteSet, NeedleId};

/// The most room that is counted, and so the range within which the packed window is chosen.
const MAX_ROOM: usize = 96;

pub fn choosers(context: PlanContext<'_>) -> impl Iterator<Item = Box<dyn Chooser + '_>> {
    let needles = context.needles;
    let chooser = (context.model.is_dna && !needles.is_utf8_view()).then(|| {
        let alphabet = &needles.alphabet;
        let packable = ByteSet::of(|code| has_one_digit(alphabet.classes[usize::from(code)]));
        let is_all_packable = alphabet.used_codes().all(|code| packable.contains(code));
        boxed(SiteChooser { context, packable, is_all_packable })
    });
    chooser.into_iter()
}

/// What the needles of one table must have in common.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Family {
    /// Whether the known edge is the needles' end.
    is_from_end: bool,
    is_anchored: bool,
    /// The gate's codes from the edge inward, padded with zeros.
    gate: [u8; LONGEST_GATE],
    gate_len: usize,
    errors: usize,
}

#[derive(Debug)]
struct SiteChooser<'a> {
    context: PlanContext<'a>,
    /// The codes that stand for one base.
    packable: ByteSet,
    is_all_packable: bool,
}

impl Chooser for SiteChooser<'_> {
    fn method(&self) -> Method {
        Method::Sites
    }

    fn estimate(&self, tiers: &[Tier]) -> Estimate {
        let families = self.main_families(&Vec::from_iter(tiers.iter().map(|t| &t.members[..])));
        let pass = families.iter().map(|(family, &room)| self.pass_cost(family, room)).sum();
        let count = self.context.needles.ids().len();
        Estimate::by_needle(pass, tiers, |id| match self.family(id) {
            Some((family, room)) if families.contains_key(&family) => {
                let key = key_len(room, family.errors, count);
                self.entry_cost(&family, room, BASE_CHANCE.powi(key as i32))
                    + self.candidate_cost(&family, room, room)
            }
            _ => NEVER,
        })
    }

    fn build(&self, members: &mut FilterNeedles, budget: &mut MemoryBudget) -> Result<Built> {
        let needles = self.context.needles;
        let families = self.main_families(&[&members.ids]);
        // For each family, its needles by their room.
        let mut by_room =
            BTreeMap::from_iter(families.keys().map(|&f| (f, vec![Vec::new(); MAX_ROOM + 1])));
        for &id in &members.ids {
            if let Some((family, room)) = self.family(id)
                && let Some(lists) = by_room.get_mut(&family)
            {
                budget.push(&mut lists[room], id)?;
            }
        }
        let (mut sites, mut cost) = (Sites::default(), 0.0);
        let mut is_taken = budget.filled(needles.ids().len(), false)?;
        for (family, mut lists) in by_room {
            let usual_room = families[&family];
            let counts = Vec::from_iter(lists.iter().map(Vec::len));
            let table_cost = |room, count| self.table_cost(&family, usual_room, room, count);
            for room in split_by_room(&counts, table_cost) {
                let mut ids = std::mem::take(&mut lists[room]);
                for more in lists.drain(room + 1..) {
                    budget.reserve(&mut ids, more.len())?;
                    ids.extend(more);
                }
                let count = ids.len() as f64;
                let is_minor = count < costs::MINOR_SITE_TABLE * members.ids.len() as f64;
                let handicap = if is_minor { costs::MINOR_SITE_TABLE_GAIN } else { 1.0 };
                if !members.is_worth_keeping(ids[0], handicap * table_cost(room, ids.len()) / count)
                {
                    continue;
                }
                ids.iter().for_each(|&id| is_taken[id as usize] = true);
                let layout = self.layout(&family, &ids, room);
                let by_chance = BASE_CHANCE.powi(layout.key as i32) * ids.len() as f64;
                let verifying = count * self.candidate_cost(&family, usual_room, layout.window);
                let duplicates = sites.add(needles, layout, &ids, budget)?;
                let at_matches = self.context.match_rate(ids[0]) * duplicates;
                cost += self.pass_cost(&family, usual_room)
                    + self.entry_cost(&family, usual_room, by_chance)
                    + verifying
                    + at_matches * (family.errors + 1) as f64 * costs::SITE_ENTRY;
            }
        }
        members.keep(budget, |_, id, _| Ok(is_taken[id as usize]))?;
        Ok(Built { filter: Some(Filter::Sites(sites)), cost: Some(cost) })
    }
}

impl SiteChooser<'_> {
    /// A needle's code at `depth` positions in from its start, or from its end.
    fn code(&self, id: NeedleId, is_from_end: bool, depth: usize) -> u8 {
        let codes = self.context.needles.codes(id);
        codes[if is_from_end { codes.len() - 1 - depth } else { depth }]
    }

    /// A needle's family and room, or `None` if the filter cannot take it.
    fn family(&self, id: NeedleId) -> Option<(Family, usize)> {
        let needles = self.context.needles;
        let Placement { side, is_core } = Placement::of(needles, id);
        if is_core || needles.metric(id).has_indels() {
            return None;
        }
        let (is_anchored, errors) = (side != Anchor::None, needles.errors(id));
        let (head, tail) = if is_anchored { (0, 0) } else { needles.exact_edges(id) };
        let (is_from_end, gate_len) =
            (side == Anchor::End || tail > head, head.max(tail).min(LONGEST_GATE));
        let code = |depth| self.code(id, is_from_end, depth);
        let gate = std::array::from_fn(|depth| if depth < gate_len { code(depth) } else { 0 });
        let inward = (gate_len..needles.codes(id).len()).take(MAX_ROOM);
        let room = match self.is_all_packable {
            true => inward.len(),
            false => inward.take_while(|&depth| self.packable.contains(code(depth))).count(),
        };
        let is_possible = (is_anchored || gate_len > 0) && errors < room.min(REST);
        is_possible.then_some((Family { is_from_end, is_anchored, gate, gate_len, errors }, room))
    }

    /// The largest families among the needles of `lists`, each with its most common room. They are
    /// found from a sample. A family that is too small to pay for its pass is left out, unless
    /// there is no larger one.
    fn main_families(&self, lists: &[&[NeedleId]]) -> BTreeMap<Family, usize> {
        // An odd step samples both strands.
        let step = (lists.iter().map(|ids| ids.len()).sum::<usize>() / costs::SAMPLED_NEEDLES) | 1;
        // For each family and room, what its needles would cost without a filter.
        let mut savings = BTreeMap::<Family, BTreeMap<usize, f64>>::new();
        for ids in lists {
            let weight = ids.len() as f64 / ids.len().div_ceil(step) as f64;
            for &id in ids.iter().step_by(step) {
                if let Some((family, room)) = self.family(id) {
                    *savings.entry(family).or_default().entry(room).or_default() +=
                        weight * bit_parallel_cost(self.context.needles, id);
                }
            }
        }
        let mut families = Vec::from_iter(savings.into_iter().map(|(family, by_room)| {
            let (room, _) = cheapest(by_room.iter().map(|(&room, &saving)| (room, -saving)));
            (family, room, by_room.values().sum::<f64>() - self.pass_cost(&family, room))
        }));
        families.sort_by(|a, b| b.2.total_cmp(&a.2));
        let paying = families.iter().take_while(|(.., gain)| *gain > 0.0).count();
        families.truncate(paying.clamp(1, costs::MAX_SITE_FAMILIES));
        families.into_iter().map(|(family, room, _)| (family, room)).collect()
    }

    /// The number of sites per symbol. For anchored needles it counts only the symbols of the
    /// zones, as the other engines' costs do, and `usual_room` stands for the needles' length.
    fn sites_per_symbol(&self, family: &Family, usual_room: usize) -> f64 {
        let PlanContext { needles, model, .. } = self.context;
        let (slack, gate) =
            (f64::from(needles.options.anchor_slack), &family.gate[..family.gate_len]);
        match family.is_anchored {
            true => (slack + 1.0) / (slack + usual_room as f64),
            false => gate.iter().map(|&code| model.chance[usize::from(code)]).product(),
        }
    }

    /// The cost of finding one table's sites and looking up their keys.
    fn pass_cost(&self, family: &Family, usual_room: usize) -> f64 {
        let site = costs::SITE + costs::SITE_KEY * (family.errors + 1) as f64;
        costs::SITE_GATE * family.gate_len as f64 + self.sites_per_symbol(family, usual_room) * site
    }

    /// The cost of comparing each site with this number of `entries` for each of its keys.
    fn entry_cost(&self, family: &Family, usual_room: usize, entries: f64) -> f64 {
        let keys = (family.errors + 1) as f64;
        self.sites_per_symbol(family, usual_room) * entries * keys * costs::SITE_ENTRY
    }

    /// The whole cost of a table of `count` needles, whose smallest room is `room`.
    fn table_cost(&self, family: &Family, usual_room: usize, room: usize, count: usize) -> f64 {
        let entries = count as f64 * BASE_CHANCE.powi(key_len(room, family.errors, count) as i32);
        self.pass_cost(family, usual_room)
            + self.entry_cost(family, usual_room, entries)
            + count as f64 * self.candidate_cost(family, usual_room, room)
    }

    /// The cost of verifying one needle wherever its `window` is within the errors by chance. It is
    /// negligible unless the window is short, as it is when an N follows soon after the gate.
    fn candidate_cost(&self, family: &Family, usual_room: usize, window: usize) -> f64 {
        let near = variants(window, family.errors as u32, self.context.model.error_factor);
        let chance = (near * BASE_CHANCE.powi(window as i32)).min(1.0);
        self.sites_per_symbol(family, usual_room) * chance * costs::SITE_CANDIDATE
    }

    /// Places the packed window within `room`. It leaves out flanks in which many of the needles
    /// agree, because those would put them in one bucket.
    fn layout(&self, family: &Family, ids: &[NeedleId], room: usize) -> SiteLayout {
        let Family { is_from_end, is_anchored, gate, gate_len, errors } = *family;
        let sample = ids.iter().step_by(ids.len().div_ceil(costs::SAMPLED_NEEDLES));
        let sampled = sample.len() as f64;
        let by_chance = sampled / 4.0 + costs::SITE_AGREEMENT_MARGIN * sampled.sqrt();
        let is_shared = |&depth: &usize| {
            let mut counts = [0u16; 256];
            sample
                .clone()
                .for_each(|&id| counts[usize::from(self.code(id, is_from_end, depth))] += 1);
            counts.iter().any(|&count| f64::from(count) >= by_chance.min(sampled))
        };
        let all = gate_len..gate_len + room;
        let start = all.start + all.clone().take_while(is_shared).count();
        let end = all.end - (start..all.end).rev().take_while(is_shared).count();
        let used = if end - start > 2 * (errors + 1) { start..end } else { all };
        let key = key_len(used.len(), errors, ids.len());
        let (depth, window) = (used.start, used.len().min(key + REST));
        let slack = is_anchored.then_some(self.context.needles.options.anchor_slack as usize);
        SiteLayout {
            is_from_end,
            gate: gate[..gate_len].to_vec(),
            slack,
            errors,
            depth,
            window,
            key,
        }
    }
}

/// The longest key that fits, but no longer than it takes to give each needle its own bucket.
fn key_len(room: usize, errors: usize, needles: usize) -> usize {
    let enough = needles.ilog(4) as usize + 1;
    (room / (errors + 1)).min(REST / errors.max(1)).min(LONGEST_KEY).min(enough)
}

/// Splits a family into the tables that cost least in all. `counts` has the number of needles with
/// each room, and `table_cost` takes a table's least room and its number of needles. Returns each
/// table's least room, from the largest down.
fn split_by_room(counts: &[usize], table_cost: impl Fn(usize, usize) -> f64) -> Vec<usize> {
    let rooms = Vec::from_iter((0..counts.len()).filter(|&room| counts[room] > 0));
    // `best[end]` is the cheapest split of `rooms[..end]`, as the start of its last table and its
    // cost.
    let mut best = vec![(0, 0.0)];
    for end in 1..=rooms.len() {
        let mut count = 0;
        best.push(cheapest((0..end).rev().map(|start| {
            count += counts[rooms[start]];
            (start, best[start].1 + table_cost(rooms[start], count))
        })));
    }
    let ends = std::iter::successors(Some(rooms.len()), |&end| (end > 0).then(|| best[end].0));
    ends.skip(1).map(|start| rooms[start]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_family_is_split_only_where_the_shorter_keys_would_cost_more_than_a_pass() {
        let table_cost = |room: usize, count: usize| 10.0 + count as f64 / (1 << room) as f64;
        let split = |rooms: &[(usize, usize)]| {
            let mut counts = [0; 20];
            rooms.iter().for_each(|&(room, count)| counts[room] = count);
            split_by_room(&counts, table_cost)
        };
        assert_eq!(split(&[(4, 1), (15, 5000), (16, 100_000)]), [15, 4]);
        assert_eq!(split(&[(4, 1), (16, 100)]), [4]);
        assert_eq!(split(&[]), []);
    }

    #[test]
    fn guides_whose_window_would_be_short_are_left_to_another_engine() {
        use trawl::{Automaton, Description, Iupac, Metric, Options, Syntax};

        let rng = &mut fastrand::Rng::with_seed(1);
        let guides = (0..2040).map(|number| {
            let mut guide = Vec::from_iter((0..20).map(|_| b"ACGT"[rng.usize(..4)]));
            if number >= 2000 {
                guide[12 + number % 4] = b'N';
            }
            [&guide[..], b"<NGG>"].concat()
        });
        let options = Options::default().syntax(Syntax::Motif).iupac(Iupac::Strict);
        let automaton = Automaton::with_options(guides, 3, options.metric(Metric::Hamming));
        let plan = automaton.unwrap().describe(Description::Plan).unwrap();
        assert!(plan.contains("known sites: patterns 2000,"), "{plan}");
    }
}
