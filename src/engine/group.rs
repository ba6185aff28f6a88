//! Needles that are searched together: by a filter while it pays, else by the linear engines.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicI64, AtomicU32, Ordering::Relaxed};

use super::bit_parallel::Masks;
use super::dfa::{self, Dfa};
use super::planes::Planes;
use super::seeds::Seeds;
use super::sites::{self, Site, Sites};
use super::verify::Verifier;
use super::{Block, Found, Hit, Scratch, Stop};
use crate::error::Result;
use crate::memory::{self, Allowance, bytes_of};
use crate::options::Mode;
use crate::pattern::{NeedleId, Needles};

/// A filter may spend so many times the linear engines' cost on a block, and so many nanoseconds.
const PATIENCE: f64 = 1.5;
const GRACE: f64 = 2000.0;
/// The most symbols that a filter sits out after a defeat.
const LONGEST_REST: usize = 1 << 21;

pub enum Filter {
    Planes(Planes),
    Seeds(Seeds),
}

pub struct Group {
    filter: Option<Filter>,
    /// The needles of the DFA.
    plain: Vec<NeedleId>,
    /// The needles of the bit-parallel engine.
    others: Vec<NeedleId>,
    /// Behind a filter it is built on first need; `None` inside where memory did not allow that.
    dfa: OnceLock<Option<Dfa>>,
    dfa_allowance: Allowance,
    /// The process that began to build it, or 0.
    dfa_process: AtomicU32,
    /// The nanoseconds that the filter may still waste before building the DFA would be cheaper.
    credit: AtomicI64,
    /// Nanoseconds a symbol.
    linear_cost: f64,
    /// The planner's account of its choice.
    pub reason: String,
}

/// How a group's filter has lately fared on one scanner's text.
#[derive(Clone, Copy, Default)]
pub struct Standing {
    /// The symbols lost in a row.
    streak: usize,
    rest: usize,
}

impl Standing {
    /// A filter rests for as long as it has been losing, so its tries cost a shrinking share.
    fn note_defeat(&mut self, symbols: usize) {
        self.rest = self.streak;
        self.streak = LONGEST_REST.min(2 * self.streak + symbols);
    }

    fn rests_through(&mut self, symbols: usize) -> bool {
        let rests = self.rest >= symbols;
        self.rest = self.rest.saturating_sub(symbols);
        rests
    }
}

impl Group {
    pub fn new(
        needles: &Needles,
        mut ids: Vec<NeedleId>,
        filter: Option<Filter>,
        reason: String,
        allowance: &mut Allowance,
    ) -> Result<Self> {
        let mut others = Vec::new();
        for id in ids.extract_if(.., |&mut id| !needles.is_plain(id)) {
            allowance.push(&mut others, id)?;
        }
        others.sort_unstable();
        let mut plain = ids;
        plain.shrink_to_fit();
        let symbols: usize = plain.iter().map(|&id| needles.codes(id).len()).sum();
        let dfa = OnceLock::new();
        if filter.is_none() && !plain.is_empty() {
            let built = Dfa::new(needles, &plain, allowance)?;
            dfa.get_or_init(|| Some(built));
        }
        let dfa_cost = if plain.is_empty() { 0.0 } else { dfa::FALLBACK_COST };
        Ok(Self {
            linear_cost: dfa_cost + others.iter().map(|&id| sites::cost(needles, id)).sum::<f64>(),
            credit: AtomicI64::new((symbols as f64 * dfa::BUILD_COST) as i64),
            dfa_allowance: Allowance::new(0),
            dfa_process: AtomicU32::new(0),
            filter,
            plain,
            others,
            dfa,
            reason,
        })
    }

    /// Sets the memory that a DFA built later may take.
    pub fn allow(&mut self, bytes: u64) {
        self.dfa_allowance = Allowance::new(bytes);
    }

    pub fn search(
        &self,
        index: usize,
        needles: &Needles,
        masks: &Masks,
        block: &Block,
        scratch: &mut Scratch,
        found: &mut Found,
    ) -> Result<(), Stop> {
        let spans_before = found.spans.list.len();
        if let Some(filter) = &self.filter
            && !scratch.standings[index].rests_through(block.starts.len())
        {
            let mut run = |budget| {
                found.spans.list.truncate(spans_before);
                let sites = Sites::new(needles, masks, block, &mut scratch.sites, found.ends.room);
                let mut verifier = Verifier::new(needles, block, found, sites, budget);
                let outcome = match filter {
                    Filter::Planes(planes) => {
                        planes.search(block, &mut scratch.bytes, &mut verifier)
                    }
                    Filter::Seeds(seeds) => {
                        seeds.search(block, &mut scratch.bytes, &mut scratch.numbers, &mut verifier)
                    }
                };
                let spent = budget - verifier.budget;
                (outcome.and_then(|()| verifier.finish()), spent)
            };
            let fair = (PATIENCE * self.linear_cost * block.text.len() as f64 + GRACE) as i64;
            let credit =
                if self.dfa.get().is_none() { self.credit.load(Relaxed).max(0) } else { 0 };
            let (mut outcome, spent) = run(fair + credit);
            if credit > 0 && spent > fair {
                self.credit.fetch_sub(spent - fair, Relaxed);
            }
            if matches!(outcome, Err(Stop::Defeated)) && self.linear_engines_exist(needles) {
                scratch.standings[index].note_defeat(block.starts.len());
                found.spans.list.truncate(spans_before);
            } else {
                if matches!(outcome, Err(Stop::Defeated)) {
                    // Nothing can stand in, so the filter must finish however slowly.
                    outcome = run(i64::MAX).0;
                }
                scratch.standings[index] = Standing::default();
                return outcome.and_then(|()| found.spans.sort_from(spans_before));
            }
        }
        if let Some(Some(dfa)) = self.dfa.get() {
            dfa.search(block, &mut scratch.numbers, &mut found.spans)?;
            found.spans.merge_from(spans_before)?;
        }
        self.search_others(needles, masks, block, &mut scratch.sites, found)
    }

    fn search_others(
        &self,
        needles: &Needles,
        masks: &Masks,
        block: &Block,
        sites: &mut Vec<Site>,
        found: &mut Found,
    ) -> Result<(), Stop> {
        let (options, before) = (&needles.options, found.spans.list.len());
        // Only one span at a start can be chosen, so the others need not be kept and sorted,
        // unless that one may yet prove false.
        let keeps_winners = self.others.len() > 1
            && options.mode != Mode::All
            && !(options.whole_words || needles.is_lossy())
            && block.borders.is_empty();
        let mut winners: Vec<Option<Hit>> =
            memory::filled(if keeps_winners { block.starts.len() } else { 0 }, None)?;
        let key =
            |hit: Hit| options.mode.key(0, hit.end.into(), hit.distance.into(), hit.needle.into());
        let mut sites = Sites::new(needles, masks, block, sites, found.ends.room);
        for &id in &self.others {
            if sites::fits_a_lane(needles, id) {
                sites.add_everywhere(id)?;
                continue;
            }
            masks.search(
                needles,
                id,
                block,
                block.reach(needles.codes(id).len(), needles.slack(id)),
                found,
            )?;
            if keeps_winners {
                for hit in found.spans.list.drain(before..) {
                    let winner = &mut winners[hit.start as usize - block.starts.start];
                    if winner.is_none_or(|winner| key(hit) < key(winner)) {
                        *winner = Some(hit);
                    }
                }
            }
        }
        sites.search(found)?;
        winners.into_iter().flatten().try_for_each(|hit| found.spans.push(hit))?;
        found.spans.sort_from(before)
    }

    fn linear_engines_exist(&self, needles: &Needles) -> bool {
        if self.plain.is_empty() || self.dfa.get().is_some() {
            return self.dfa.get().is_none_or(Option::is_some);
        }
        // A child forked in the middle of the build would wait for a thread that it does not have.
        let process = std::process::id();
        let building = self
            .dfa_process
            .compare_exchange(0, process, Relaxed, Relaxed)
            .err()
            .unwrap_or(process);
        let build = || Dfa::new(needles, &self.plain, &mut self.dfa_allowance.clone()).ok();
        building == process && self.dfa.get_or_init(build).is_some()
    }

    /// Whether a text has defeated the filter so badly that the DFA was built.
    pub fn has_fallen_back(&self) -> bool {
        self.filter.is_some() && matches!(self.dfa.get(), Some(Some(_)))
    }

    pub fn memory(&self) -> usize {
        let filter = match &self.filter {
            Some(Filter::Planes(planes)) => planes.memory(),
            Some(Filter::Seeds(seeds)) => seeds.memory(),
            None => 0,
        };
        let dfa = self.dfa.get().and_then(Option::as_ref).map_or(0, Dfa::memory);
        size_of::<Self>() + filter + dfa + bytes_of(&self.plain) + bytes_of(&self.others)
    }
}
