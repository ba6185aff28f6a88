//! Needles that are searched together: by a filter while it pays, else by the linear engines.

use super::linear::Linear;
use super::planes::Planes;
use super::seeds::Seeds;
use super::sites::Sites;
use super::verify::Verifier;
use super::{Found, Job, Scratch, Stop};
use crate::error::Result;
use crate::memory::Allowance;
use crate::pattern::{NeedleId, Needles};

/// A filter may spend so many times the linear engines' cost on a block, and so many nanoseconds.
const PATIENCE: f64 = 1.5;
const GRACE: f64 = 2000.0;
/// The most symbols that a filter sits out after a defeat, unless that is under 16 blocks.
const LONGEST_REST: usize = 1 << 21;

pub enum Filter {
    Planes(Planes),
    Seeds(Seeds),
}

impl Filter {
    /// Also returns the nanoseconds that it spent, by estimate. If it stops, it adds no spans.
    fn search(
        &self,
        job: Job,
        scratch: &mut Scratch,
        found: &mut Found,
        budget: i64,
    ) -> (Result<(), Stop>, i64) {
        let (Scratch { bytes, numbers, sites }, before) = (scratch, found.spans.list.len());
        let sites = Sites::new(job, sites, found.ends.room);
        let mut verifier = Verifier::new(job, found, sites, budget);
        let proposed = match self {
            Self::Planes(planes) => planes.search(job.block, bytes, &mut verifier),
            Self::Seeds(seeds) => seeds.search(job.block, bytes, numbers, &mut verifier),
        };
        let spent = budget - verifier.budget;
        let outcome = proposed.and_then(|()| verifier.finish());
        if outcome.is_err() {
            found.spans.list.truncate(before);
        }
        (outcome.and_then(|()| found.spans.sort_from(before)), spent)
    }
}

pub struct Group {
    filter: Option<Filter>,
    linear: Linear,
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
        self.streak = LONGEST_REST.max(16 * symbols).min(2 * self.streak + symbols);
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
        ids: Vec<NeedleId>,
        filter: Option<Filter>,
        reason: String,
        allowance: &mut Allowance,
    ) -> Result<Self> {
        let mut linear = Linear::new(needles, ids, allowance)?;
        if filter.is_none() {
            linear.build_now(needles, allowance)?;
        }
        Ok(Self { filter, linear, reason })
    }

    /// Sets the memory that a DFA built later may take.
    pub fn allow(&mut self, bytes: u64) {
        self.linear.dfa_allowance = Allowance::new(bytes);
    }

    pub fn search(
        &self,
        job: Job,
        standing: &mut Standing,
        scratch: &mut Scratch,
        found: &mut Found,
    ) -> Result<(), Stop> {
        let (linear, symbols) = (&self.linear, job.block.starts.len());
        if let Some(filter) = &self.filter
            && !standing.rests_through(symbols)
        {
            let fair = (PATIENCE * linear.cost * job.block.text.len() as f64 + GRACE) as i64;
            let (outcome, spent) = filter.search(job, scratch, found, fair + linear.credit());
            linear.spend_credit(spent - fair);
            if !matches!(outcome, Err(Stop::Defeated)) {
                *standing = Standing::default();
                return outcome;
            }
            if !linear.get_ready(job.needles) {
                // Nothing can stand in, so the filter must finish however slowly.
                return filter.search(job, scratch, found, i64::MAX).0;
            }
            standing.note_defeat(symbols);
        }
        linear.search(job, scratch, found)
    }

    /// Whether a text has defeated the filter so badly that the DFA was built.
    pub fn has_fallen_back(&self) -> bool {
        self.filter.is_some() && self.linear.dfa().is_some()
    }

    pub fn memory(&self) -> usize {
        let filter = match &self.filter {
            Some(Filter::Planes(planes)) => planes.memory(),
            Some(Filter::Seeds(seeds)) => seeds.memory(),
            None => 0,
        };
        size_of::<Self>() + filter + self.linear.memory()
    }
}
