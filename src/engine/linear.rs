//! The two linear engines of a group: the DFA for plain needles, and bit-parallel search for
//! needles with classes or errors.
//!
//! They either search every block, or are the fallback of a filter. A DFA for many needles is large
//! and slow to build, and most texts never defeat a filter. So a fallback's DFA is built only when
//! the filter has wasted as much work as the build will take.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicI64, AtomicU32, Ordering::Relaxed};

use super::bit_parallel::BitParallel;
use super::dfa::Dfa;
use super::{BlockContext, Scratch};
use crate::error::Result;
use crate::memory::{self, MemoryBudget};
use crate::pattern::{NeedleId, NeedleRuns, Needles};
use crate::rules::{Hits, Pruning, Stop};

/// The planner's estimates for a group's linear engines. They set the filter's work limit.
#[derive(Debug)]
pub struct LinearCosts {
    /// The time to search, in nanoseconds per symbol.
    pub search: f64,
    /// The time to build the DFA, in nanoseconds.
    pub build: f64,
}

/// The linear engines for the needles of one group.
#[derive(Debug)]
pub struct LinearEngines {
    /// The needles without classes or errors, which the DFA searches for.
    plain: NeedleRuns,
    /// The remaining needles.
    others: BitParallel,
    pruning: Pruning,
    /// The estimated time to search, in nanoseconds per symbol.
    pub cost: f64,
    /// The DFA, once a build has been tried. It holds `None` if that build ran out of memory.
    dfa: OnceLock<Option<Dfa>>,
    /// The memory that a DFA built on demand may take.
    pub dfa_budget: MemoryBudget,
    /// The ID of the process that began to build the DFA on demand, or 0.
    dfa_process: AtomicU32,
    /// See `credit`. All threads draw on the same amount.
    credit: AtomicI64,
}

impl LinearEngines {
    /// Divides the needles `ids` between the two engines. The DFA is not built yet.
    pub fn new(
        needles: &Needles,
        ids: Vec<NeedleId>,
        pruning: Pruning,
        costs: LinearCosts,
        budget: &mut MemoryBudget,
    ) -> Result<Self> {
        let (mut plain, mut others) = (ids, Vec::new());
        for id in plain.extract_if(.., |&mut id| !needles.is_plain(id)) {
            budget.push(&mut others, id)?;
        }
        let others = BitParallel::new(needles, others, budget)?;
        let plain = NeedleRuns::new(plain, budget)?;
        Ok(Self {
            pruning,
            cost: costs.search,
            plain,
            others,
            dfa: OnceLock::new(),
            dfa_budget: MemoryBudget::new(0),
            dfa_process: AtomicU32::new(0),
            credit: AtomicI64::new(costs.build as i64),
        })
    }

    /// Builds the DFA at once, for a group that has no filter.
    pub fn build_dfa(&mut self, needles: &Needles, budget: &mut MemoryBudget) -> Result<()> {
        if !self.plain.is_empty() {
            self.dfa = Some(self.new_dfa(needles, budget)?).into();
        }
        Ok(())
    }

    fn new_dfa(&self, needles: &Needles, budget: &mut MemoryBudget) -> Result<Dfa> {
        Dfa::new(needles, &self.plain.to_vec(budget)?, self.pruning, budget)
    }

    /// Returns the engines ready to search, after building the DFA if that is still to do. Returns
    /// `None` if there are plain needles and their DFA cannot be built.
    #[inline]
    pub(super) fn prepare(&self, needles: &Needles) -> Option<ReadyEngines<'_>> {
        let dfa = match self.dfa.get() {
            _ if self.plain.is_empty() => None,
            Some(built) => Some(built.as_ref()?),
            None => Some(self.build_dfa_on_demand(needles)?),
        };
        Some(ReadyEngines { dfa, others: &self.others, pruning: &self.pruning })
    }

    #[cold]
    fn build_dfa_on_demand(&self, needles: &Needles) -> Option<&Dfa> {
        memory::check_headroom().ok()?;
        // A child process that was forked in the middle of the build would wait for ever for a
        // thread that it does not have. So only the process that began the build may wait for it.
        // WebAssembly has no processes, and panics when asked for an id.
        let process = if cfg!(target_family = "wasm") { 1 } else { std::process::id() };
        let first = self.dfa_process.compare_exchange(0, process, Relaxed, Relaxed);
        if first.is_err_and(|builder| builder != process) {
            return None;
        }
        let build = || self.new_dfa(needles, &mut self.dfa_budget.clone()).ok();
        self.dfa.get_or_init(build).as_ref()
    }

    /// Whether any needle is left to the bit-parallel engine.
    #[cfg(any(test, fuzzing))]
    pub fn has_bit_parallel_needles(&self) -> bool {
        !self.others.is_empty()
    }

    /// Whether the DFA has been built.
    pub fn has_dfa(&self) -> bool {
        self.dfa().is_some()
    }

    fn dfa(&self) -> Option<&Dfa> {
        self.dfa.get()?.as_ref()
    }

    /// The nanoseconds that the filter may still spend beyond its work limits, over all blocks,
    /// before building the DFA becomes the cheaper choice.
    pub fn credit(&self) -> i64 {
        if self.dfa.get().is_none() { self.credit.load(Relaxed).max(0) } else { 0 }
    }

    /// Takes the work that a filter did beyond its limit, if any, from the credit.
    pub fn spend_credit(&self, nanoseconds: i64) {
        if nanoseconds > 0 {
            self.credit.fetch_sub(nanoseconds, Relaxed);
        }
    }

    pub fn memory(&self) -> usize {
        self.dfa().map_or(0, Dfa::memory) + self.plain.memory() + self.others.memory()
    }
}

/// The linear engines of a group, ready to search. Only `LinearEngines::prepare` makes one, so no
/// search can run without the DFA that its plain needles need.
#[derive(Debug)]
pub(super) struct ReadyEngines<'a> {
    /// The DFA, or `None` if the group has no plain needle.
    dfa: Option<&'a Dfa>,
    others: &'a BitParallel,
    pruning: &'a Pruning,
}

impl ReadyEngines<'_> {
    /// Adds the hits of all the group's needles in one block to `hits`.
    pub(super) fn search(
        &self,
        context: BlockContext,
        scratch: &mut Scratch,
        hits: &mut Hits,
    ) -> Result<(), Stop> {
        if let Some(dfa) = self.dfa {
            let before = hits.spans.list.len();
            dfa.read_backward(context, &mut scratch.numbers, &mut hits.spans)?;
            hits.spans.merge_from(before)?;
        }
        match self.others.is_empty() {
            true => Ok(()),
            false => self.others.search(context, self.pruning, scratch, hits),
        }
    }
}
