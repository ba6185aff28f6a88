//! A group is a set of needles that are searched for in one pass: by a filter while that is cheap,
//! and otherwise by the linear engines.
//!
//! The filter gets a *work limit* for each block, which is `WORK_LIMIT_FACTOR` times what the
//! linear engines would take. If it exceeds the limit it is *defeated*: its hits are discarded, and
//! the linear engines search the block. So no text costs much more than the linear engines alone
//! would. Work is counted in estimated nanoseconds, never by a clock, so a search behaves the same
//! on every run.

use super::deletions::Deletions;
use super::dictionary::Dictionary;
use super::linear::LinearEngines;
use super::planes::Planes;
use super::seeds::Seeds;
use super::sites::Sites;
use super::slices::Slices;
use super::verify::Verifier;
use super::windows::Windows;
use super::{BlockContext, Scope, Scratch};
use crate::rules::{Block, Hits, Stop};

/// A filter's work limit for a block, as a multiple of the linear engines' cost for that block. The
/// benchmark's `worst` section depends on this constant and the next two.
const WORK_LIMIT_FACTOR: f64 = 1.5;
/// Nanoseconds that are added to every work limit, so that a few candidates do not defeat a filter
/// in a very short text.
const WORK_LIMIT_EXTRA: f64 = 2000.0;
/// The most symbols for which a defeated filter is skipped, or 16 blocks if that is more.
const LONGEST_PAUSE: usize = 1 << 21;

/// A built filter of any type.
#[derive(Debug)]
pub enum Filter {
    Slices(Slices),
    Sites(Sites),
    Planes(Planes),
    Seeds(Seeds),
    Deletions(Box<Deletions>),
    Dictionary(Box<Dictionary>),
}

impl Filter {
    /// Adds the block's hits to `hits`, or stops with `Stop::Defeated` once it has done
    /// `work_limit` nanoseconds of work. A filter that stops adds no spans. The second result is
    /// the work done.
    #[inline(always)]
    fn search(
        &self,
        context: BlockContext,
        scratch: &mut Scratch,
        hits: &mut Hits,
        work_limit: i64,
    ) -> (Result<(), Stop>, i64) {
        let (Scratch { bytes, numbers, windows }, before) = (scratch, hits.spans.list.len());
        let windows = Windows::new(context, windows, hits.ends.capacity);
        let mut verifier = Verifier::new(context, hits, windows, work_limit);
        let proposed = match self {
            Self::Slices(slices) => slices.propose(context, bytes, &mut verifier),
            Self::Sites(sites) => sites.propose(context, &mut verifier),
            Self::Planes(planes) => planes.propose(context, bytes, &mut verifier),
            Self::Seeds(seeds) => seeds.propose(context, bytes, numbers, &mut verifier),
            Self::Deletions(deletions) => deletions.propose(context, bytes, numbers, &mut verifier),
            Self::Dictionary(dictionary) => dictionary.look_up(context, numbers, &mut verifier),
        };
        let spent = work_limit - verifier.work_left;
        let outcome = proposed.and_then(|()| verifier.finish());
        if outcome.is_err() {
            hits.spans.list.truncate(before);
        }
        // The dictionary reports its spans in order, so they need only be merged with earlier ones.
        let put_in_order = |()| match self {
            _ if hits.spans.list.len() == before => Ok(()),
            Self::Dictionary(_) => hits.spans.merge_from(before),
            _ => hits.spans.sort_from(before),
        };
        (outcome.and_then(put_in_order), spent)
    }

    /// Whether a block is too short for the filter to be faster than the linear engines.
    #[inline]
    fn is_too_short(&self, block: &Block) -> bool {
        matches!(self, Self::Slices(slices) if block.text.len() < slices.shortest_block)
    }

    fn memory(&self) -> usize {
        match self {
            Self::Slices(slices) => slices.memory(),
            Self::Sites(sites) => sites.memory(),
            Self::Planes(planes) => planes.memory(),
            Self::Seeds(seeds) => seeds.memory(),
            Self::Deletions(deletions) => deletions.memory(),
            Self::Dictionary(dictionary) => dictionary.memory(),
        }
    }
}

/// The engines for one set of needles.
#[derive(Debug)]
pub struct Group {
    /// The filter, or `None` if the linear engines search every block.
    pub filter: Option<Filter>,
    pub linear: LinearEngines,
    pub scope: Scope,
    /// The planner's description of the group and of its estimates, for `Description::Plan`.
    pub reason: String,
    #[cfg(any(test, fuzzing))]
    pub finished: FinishedBlocks,
}

/// Records which of a group's engines have searched a block to its end. Tests read it to make sure
/// that an engine really produced the results which they compared.
#[cfg(any(test, fuzzing))]
#[derive(Debug, Default)]
pub struct FinishedBlocks {
    pub by_filter: std::sync::OnceLock<()>,
    pub by_linear: std::sync::OnceLock<()>,
}

/// Exponential backoff for one group in one thread: after repeated defeats, the filter is skipped
/// for a growing stretch of text.
#[derive(Clone, Copy, Debug, Default)]
pub struct Backoff {
    /// The pause that the next defeat will bring, in symbols.
    next_pause: usize,
    /// The number of symbols for which the filter is still to be skipped.
    pause: usize,
}

impl Backoff {
    /// Records a defeat in a block of `symbols` starts. Each defeat in a row doubles the pause, so
    /// failed attempts take a shrinking share of the time.
    fn note_defeat(&mut self, symbols: usize) {
        self.pause = self.next_pause;
        self.next_pause = LONGEST_PAUSE.max(16 * symbols).min(2 * self.next_pause + symbols);
    }

    /// Returns whether the pause covers the next block of `symbols` starts, and uses up that part.
    fn skips_block(&mut self, symbols: usize) -> bool {
        let pauses = self.pause >= symbols;
        self.pause = self.pause.saturating_sub(symbols);
        pauses
    }
}

impl Group {
    /// Creates a group. Without a filter, `linear` must already have built its DFA.
    pub fn new(
        filter: Option<Filter>,
        linear: LinearEngines,
        scope: Scope,
        reason: String,
    ) -> Self {
        Self {
            filter,
            linear,
            scope,
            reason,
            #[cfg(any(test, fuzzing))]
            finished: FinishedBlocks::default(),
        }
    }

    /// Adds the group's hits in one block to `hits`, by the filter or else by the linear engines.
    #[inline]
    pub(super) fn search(
        &self,
        context: BlockContext,
        backoff: &mut Backoff,
        scratch: &mut Scratch,
        hits: &mut Hits,
    ) -> Result<(), Stop> {
        let (linear, symbols) = (&self.linear, context.block.starts.len());
        if let Some(filter) = &self.filter
            && !filter.is_too_short(context.block)
            && !backoff.skips_block(symbols)
        {
            let linear_cost = linear.cost * context.block.text.len() as f64;
            let limit = (WORK_LIMIT_FACTOR * linear_cost + WORK_LIMIT_EXTRA) as i64;
            let (outcome, spent) = filter.search(context, scratch, hits, limit + linear.credit());
            linear.spend_credit(spent - limit);
            if !matches!(outcome, Err(Stop::Defeated)) {
                *backoff = Backoff::default();
                #[cfg(any(test, fuzzing))]
                let outcome = outcome.inspect(|()| _ = self.finished.by_filter.set(()));
                return outcome;
            }
            backoff.note_defeat(symbols);
        }
        self.search_without_limit(context, scratch, hits)
    }

    /// Searches a block that the filter has not finished within its work limit, or has not tried.
    #[inline(never)]
    fn search_without_limit(
        &self,
        context: BlockContext,
        scratch: &mut Scratch,
        hits: &mut Hits,
    ) -> Result<(), Stop> {
        if let Some(ready) = self.linear.prepare(context.needles) {
            ready.search(context, scratch, hits)?;
            #[cfg(any(test, fuzzing))]
            let _ = self.finished.by_linear.set(());
            return Ok(());
        }
        // There is no memory for the DFA, so the filter must finish however slowly.
        let filter = self.filter.as_ref().ok_or(Stop::OutOfMemory)?;
        filter.search(context, scratch, hits, i64::MAX).0
    }

    /// Whether texts have defeated the filter often enough that the DFA was built as its fallback.
    pub fn has_fallen_back(&self) -> bool {
        self.filter.is_some() && self.linear.has_dfa()
    }

    pub fn memory(&self) -> usize {
        size_of::<Self>() + self.filter.as_ref().map_or(0, Filter::memory) + self.linear.memory()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::Workspace;
    use crate::engine::scope::block_of;
    use trawl::Automaton;
    use trawl::test_hooks::{self, Plan};

    #[test]
    fn each_defeat_in_a_row_doubles_the_pause() {
        let mut backoff = Backoff::default();
        let skipped_blocks = [(); 5].map(|()| {
            backoff.note_defeat(1000);
            (0..).take_while(|_| backoff.skips_block(1000)).count()
        });
        assert_eq!(skipped_blocks, [0, 1, 3, 7, 15]);
        (0..100).for_each(|_| backoff.note_defeat(1000));
        assert_eq!(backoff.pause, LONGEST_PAUSE);
    }

    /// No defeat has built the DFA here, so the fallback must build it or lose the needle.
    #[test]
    fn a_paused_filter_loses_no_plain_needle() {
        let mut automaton = Automaton::with_options(["needle"], 0, Default::default()).unwrap();
        test_hooks::force_plan(&mut automaton, Plan::Planes);
        let backoffs = vec![Backoff { next_pause: 0, pause: 1000 }];
        let mut workspace = Workspace { backoffs, ..Workspace::default() };
        let (compiled, mut hits) = (&automaton.compiled, Hits::default());
        hits.clear(10);
        let block = block_of(b"a needle", &[]);
        compiled.engines.find_hits(&compiled.needles, &block, &mut workspace, &mut hits).unwrap();
        assert_eq!(
            Vec::from_iter(hits.spans.list.iter().map(|hit| (hit.start, hit.end))),
            [(2, 8)]
        );
        assert_eq!(Vec::from_iter(test_hooks::engines_reached(&automaton)), ["DFA"]);
    }
}
