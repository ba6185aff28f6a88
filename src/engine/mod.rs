//! The search engines. Each one takes a block of text and reports the hits that start in it. `plan`
//! decides which engine searches for which needles, and `rules` turns the hits into matches.
//!
//! *Filters* skip most of an ordinary text, but some text can defeat each of them:
//!
//! | filter | suits |
//! | --- | --- |
//! | `planes` | a few needles, and motifs |
//! | `seeds` | many long needles |
//! | `dictionary` | plain words |
//! | `deletions` | whole words, anchored barcodes and identifiers, with errors |
//! | `slices` | short needles with many edits |
//! | `sites` | DNA needles that lie at an anchor, or beside a shared exact part |
//!
//! Most filters pass *candidates* to `verify`, which checks them and counts the work. The two
//! *linear* engines, `dfa` and `bit_parallel`, take time in proportion to the text whatever it
//! holds. A `group` pairs a filter with the linear engines that are its fallback, and the group's
//! `scope` says which parts of a block they search. Needles that stand for their k-mers belong to
//! no group, and go to the `kmers` index. docs/design.md has an example of each engine.

mod bank;
mod bit_parallel;
mod bloom;
mod buckets;
pub mod deletions;
mod dfa;
pub mod dictionary;
mod extend;
mod group;
mod kmers;
mod linear;
mod needle_lanes;
mod outputs;
mod piece_range;
pub mod planes;
mod scope;
pub mod seeds;
pub mod sites;
pub mod slices;
mod two_bit;
mod verify;
mod windows;

pub use bank::CoarseClass;
pub use extend::words_to_extend;
pub use group::{Filter, Group};
pub use kmers::Kmers;
pub use linear::{LinearCosts, LinearEngines};
pub use needle_lanes::{FEWEST_LANES, LaneKind, Recurrence};
pub use scope::{Placement, Scope};
pub use verify::PROPOSAL_COST;
pub use windows::fits_a_lane;

use fearless_simd::Level;

use crate::distance::Masks;
use crate::memory::{self, bytes_of};
use crate::pattern::Needles;
use crate::rules::{Block, Hits, Stop};
use crate::textbook::Textbook;

/// When a small part of a block defeats a filter, the block may be split down to this number of
/// starts, so that the linear engines search only that part.
const SMALL_BLOCK: usize = 512;

/// All the engines of one automaton.
#[derive(Debug)]
pub enum Engines {
    /// The textbook algorithms, which an option asks for.
    Textbook(Box<Textbook>),
    /// The groups that the planner chose, and the index of the needles that stand for their k-mers.
    /// Each makes one pass over the text.
    Planned { groups: Vec<Group>, kmers: Option<Box<Kmers>>, masks: Masks, level: Level },
}

/// A block of text, with everything that an engine needs in order to search it.
#[derive(Clone, Copy, Debug)]
struct BlockContext<'a> {
    needles: &'a Needles,
    /// The needles' bit masks for the bit-parallel algorithms.
    masks: &'a Masks,
    /// The widest vector instructions that may be used.
    level: Level,
    block: &'a Block<'a>,
    /// Whether the block is large enough that splitting it would save much work. If so, a filter
    /// that cannot handle one part of the block may return `Stop::NeedsSmallerBlock`, which asks
    /// for a smaller block.
    can_shrink: bool,
}

/// The buffers and state that one thread keeps from block to block.
#[derive(Debug, Default)]
pub struct Workspace {
    scratch: Scratch,
    scope: scope::ScopeBuffers,
    /// One entry for each group.
    backoffs: Vec<group::Backoff>,
}

impl Workspace {
    /// The number of bytes that the buffers hold on the heap.
    pub fn memory(&self) -> usize {
        let Scratch { bytes, numbers, windows } = &self.scratch;
        bytes_of(bytes)
            + bytes_of(numbers)
            + bytes_of(windows)
            + bytes_of(&self.backoffs)
            + self.scope.memory()
    }
}

/// Temporary buffers that the engines use in turn. Their contents mean nothing between calls.
#[derive(Debug, Default)]
struct Scratch {
    bytes: Vec<u8>,
    numbers: Vec<u32>,
    windows: Vec<windows::Window>,
}

impl Engines {
    /// Runs every engine on `block` and adds their hits to `hits`. The spans come out sorted; the
    /// hits that give only an end are in no particular order.
    pub fn find_hits(
        &self,
        needles: &Needles,
        block: &Block,
        Workspace { scratch, scope, backoffs }: &mut Workspace,
        hits: &mut Hits,
    ) -> Result<(), Stop> {
        match self {
            Self::Textbook(textbook) => {
                textbook.search_block(needles, block, hits)?;
                hits.spans.sort_from(0)
            }
            Self::Planned { groups, kmers, masks, level } => {
                let can_shrink = block.starts.len() > SMALL_BLOCK.max(block.text.len() / 2);
                let context = BlockContext { needles, masks, level: *level, block, can_shrink };
                let backoffs = memory::scratch(backoffs, groups.len())?;
                for (group, backoff) in groups.iter().zip(backoffs) {
                    group.scope.search(context, scope, hits, |context, hits| {
                        group.search(context, backoff, scratch, hits)
                    })?;
                }
                kmers.iter().try_for_each(|kmers| kmers.find_hits(context, scratch, hits))
            }
        }
    }

    /// The needles' masks for the bit-parallel algorithms, if these engines use any.
    pub fn masks(&self) -> Option<&Masks> {
        match self {
            Self::Textbook(_) => None,
            Self::Planned { masks, .. } => Some(masks),
        }
    }

    /// The k-mer index, if there is one.
    pub fn kmers(&self) -> Option<&Kmers> {
        match self {
            Self::Textbook(_) => None,
            Self::Planned { kmers, .. } => kmers.as_deref(),
        }
    }

    /// The number of bytes that the engines' tables hold.
    pub fn memory(&self) -> usize {
        match self {
            Self::Textbook(textbook) => textbook.memory(),
            Self::Planned { groups, kmers, masks, .. } => {
                masks.memory()
                    + kmers.as_deref().map_or(0, Kmers::memory)
                    + groups.iter().map(Group::memory).sum::<usize>()
            }
        }
    }
}
