//! The two linear engines together: the DFA for plain needles, and bit-parallel search for the
//! rest.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicI64, AtomicU32, Ordering::Relaxed};

use super::dfa::{self, Dfa};
use super::sites::{self, Sites};
use super::{Found, Hit, Job, Scratch, Stop};
use crate::error::Result;
use crate::memory::{self, Allowance, bytes_of};
use crate::options::Mode;
use crate::pattern::{NeedleId, Needles};

pub struct Linear {
    plain: Vec<NeedleId>,
    others: Vec<NeedleId>,
    /// Nanoseconds a symbol.
    pub cost: f64,
    /// Behind a filter it is built on first need; `None` inside where memory did not allow that.
    dfa: OnceLock<Option<Dfa>>,
    pub dfa_allowance: Allowance,
    /// The process that began to build it, or 0.
    dfa_process: AtomicU32,
    credit: AtomicI64,
}

impl Linear {
    pub fn new(
        needles: &Needles,
        mut plain: Vec<NeedleId>,
        allowance: &mut Allowance,
    ) -> Result<Self> {
        let mut others = Vec::new();
        for id in plain.extract_if(.., |&mut id| !needles.is_plain(id)) {
            allowance.push(&mut others, id)?;
        }
        others.sort_unstable();
        plain.shrink_to_fit();
        let symbols: usize = plain.iter().map(|&id| needles.codes(id).len()).sum();
        let dfa_cost = if plain.is_empty() { 0.0 } else { dfa::FALLBACK_COST };
        Ok(Self {
            cost: dfa_cost + others.iter().map(|&id| sites::cost(needles, id)).sum::<f64>(),
            plain,
            others,
            dfa: OnceLock::new(),
            dfa_allowance: Allowance::new(0),
            dfa_process: AtomicU32::new(0),
            credit: AtomicI64::new((symbols as f64 * dfa::BUILD_COST) as i64),
        })
    }

    pub fn build_now(&mut self, needles: &Needles, allowance: &mut Allowance) -> Result<()> {
        if !self.plain.is_empty() {
            self.dfa = Some(Dfa::new(needles, &self.plain, allowance)?).into();
        }
        Ok(())
    }

    /// Builds the DFA if that is still to do, and returns whether these engines can search.
    pub fn get_ready(&self, needles: &Needles) -> bool {
        if self.plain.is_empty() || self.dfa.get().is_some() {
            return self.dfa.get().is_none_or(Option::is_some);
        }
        if memory::check_headroom().is_err() {
            return false;
        }
        // A child forked in the middle of the build would wait for a thread that it does not have.
        let process = std::process::id();
        let first = self.dfa_process.compare_exchange(0, process, Relaxed, Relaxed);
        let build = || Dfa::new(needles, &self.plain, &mut self.dfa_allowance.clone()).ok();
        (first.is_ok() || first == Err(process)) && self.dfa.get_or_init(build).is_some()
    }

    pub fn dfa(&self) -> Option<&Dfa> {
        self.dfa.get()?.as_ref()
    }

    /// The nanoseconds that a filter may still waste before building the DFA would be cheaper.
    pub fn credit(&self) -> i64 {
        if self.dfa.get().is_none() { self.credit.load(Relaxed).max(0) } else { 0 }
    }

    pub fn spend_credit(&self, nanoseconds: i64) {
        if nanoseconds > 0 {
            self.credit.fetch_sub(nanoseconds, Relaxed);
        }
    }

    pub fn search(&self, job: Job, scratch: &mut Scratch, found: &mut Found) -> Result<(), Stop> {
        let Job { needles, masks, block } = job;
        if let Some(dfa) = self.dfa() {
            let before = found.spans.list.len();
            dfa.search(block, &mut scratch.numbers, &mut found.spans)?;
            found.spans.merge_from(before)?;
        }
        let (options, before) = (&needles.options, found.spans.list.len());
        // Only one span at a start can be chosen, so the others need not be kept and sorted,
        // unless that one may yet prove false.
        let keeps_winners = self.others.len() > 1
            && options.mode != Mode::All
            && !(options.whole_words || needles.is_lossy())
            && block.borders.is_empty();
        let mut winners = memory::filled(usize::from(keeps_winners) * block.starts.len(), None)?;
        let mut sites = Sites::new(job, &mut scratch.sites, found.ends.room);
        for &id in &self.others {
            if sites::fits_a_lane(needles, id) {
                sites.add_everywhere(id)?;
                continue;
            }
            let reach = block.reach(needles.codes(id).len(), needles.slack(id));
            masks.search(needles, id, block, reach, found)?;
            if keeps_winners {
                for hit in found.spans.list.drain(before..) {
                    compete(
                        options.mode,
                        hit,
                        &mut winners[hit.start as usize - block.starts.start],
                    );
                }
            }
        }
        sites.search(found)?;
        winners.into_iter().flatten().try_for_each(|hit| found.spans.push(hit))?;
        found.spans.sort_from(before)
    }

    pub fn memory(&self) -> usize {
        self.dfa().map_or(0, Dfa::memory) + bytes_of(&self.plain) + bytes_of(&self.others)
    }
}

#[inline]
fn compete(mode: Mode, hit: Hit, winner: &mut Option<Hit>) {
    let key = |hit: Hit| mode.key(0, hit.end.into(), hit.distance.into(), hit.needle.into());
    if winner.is_none_or(|winner| key(hit) < key(winner)) {
        *winner = Some(hit);
    }
}
