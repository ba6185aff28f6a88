//! Needles that are searched together: by a filter while it pays, else by the linear engines.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

use super::bit_parallel::{self, Masks};
use super::dfa::{self, Dfa};
use super::planes::Planes;
use super::seeds::Seeds;
use super::verify::Verifier;
use super::{Block, Found, Scratch, Stop};
use crate::error::Result;
use crate::memory::{Allowance, bytes_of};
use crate::pattern::{NeedleId, Needles};

/// What a filter may spend on any block beyond the linear engines' cost, in nanoseconds.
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
    /// The nanoseconds that the filter may still waste before building the DFA would be cheaper.
    credit: AtomicI64,
    /// Nanoseconds a symbol.
    linear_cost: f64,
    /// The planner's account of its choice.
    pub reason: String,
}

/// How a group's filter has lately fared on one scanner's text.
#[derive(Clone, Copy, Default)]
pub struct Record {
    /// The symbols lost in a row.
    streak: usize,
    rest: usize,
}

impl Record {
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
            linear_cost: dfa_cost
                + others.iter().map(|&id| bit_parallel::cost(needles, id)).sum::<f64>(),
            credit: AtomicI64::new((symbols as f64 * dfa::BUILD_COST) as i64),
            dfa_allowance: Allowance::new(0),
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
            && !scratch.records[index].rests_through(block.starts.len())
        {
            let mut outcome = self.run_filter(filter, needles, masks, block, scratch, found);
            if matches!(outcome, Err(Stop::Defeated)) && !self.linear_engines_exist(needles) {
                found.spans.list.truncate(spans_before);
                outcome = self.run_filter(filter, needles, masks, block, scratch, found);
                return outcome.and_then(|()| found.spans.sort_from(spans_before));
            }
            if !matches!(outcome, Err(Stop::Defeated)) {
                scratch.records[index] = Record::default();
                return outcome.and_then(|()| found.spans.sort_from(spans_before));
            }
            scratch.records[index].note_defeat(block.starts.len());
            found.spans.list.truncate(spans_before);
        }
        if let Some(Some(dfa)) = self.dfa.get() {
            dfa.search(block, &mut scratch.numbers, &mut found.spans)?;
            found.spans.merge_from(spans_before)?;
        }
        let spans_before = found.spans.list.len();
        for &id in &self.others {
            masks.search(
                needles,
                id,
                block,
                block.reach(needles.codes(id).len(), needles.slack(id)),
                found,
            )?;
        }
        found.spans.sort_from(spans_before)
    }

    fn linear_engines_exist(&self, needles: &Needles) -> bool {
        let build = || Dfa::new(needles, &self.plain, &mut self.dfa_allowance.clone()).ok();
        self.plain.is_empty() || self.dfa.get_or_init(build).is_some()
    }

    fn run_filter(
        &self,
        filter: &Filter,
        needles: &Needles,
        masks: &Masks,
        block: &Block,
        scratch: &mut Scratch,
        found: &mut Found,
    ) -> Result<(), Stop> {
        let credit = match self.dfa.get() {
            None => self.credit.load(Relaxed).max(0),
            Some(Some(_)) => 0,
            // Nothing can stand in, so the filter must finish however slowly.
            Some(None) => i64::MAX / 2,
        };
        let budget = (self.linear_cost * block.text.len() as f64 + GRACE) as i64 + credit;
        let mut verifier = Verifier::new(needles, masks, block, found, &mut scratch.sites, budget);
        let outcome = match filter {
            Filter::Planes(planes) => planes.search(block, &mut scratch.bytes, &mut verifier),
            Filter::Seeds(seeds) => {
                seeds.search(block, &mut scratch.bytes, &mut scratch.numbers, &mut verifier)
            }
        };
        if verifier.budget < credit && self.dfa.get().is_none() {
            self.credit.fetch_sub(credit - verifier.budget.max(0), Relaxed);
        }
        outcome.and_then(|()| verifier.finish())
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
