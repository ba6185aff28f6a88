//! The engines. Each does one thing: given a block, it finds the matches that start in it.
//!
//! Two *filters* propose places to a `verify` step: `planes` for a few needles, `seeds` for many.
//! Two *linear* engines cannot be defeated by any text: `dfa` and `bit_parallel`. A `group` joins
//! a filter to the linear engines that stand in for it.

mod adapters;
pub mod bit_parallel;
mod block;
pub mod dfa;
mod found;
mod group;
mod linear;
pub mod odds;
pub mod planes;
pub mod seeds;
pub mod sites;
pub mod vector;
mod verify;

pub use block::{Block, Offsets};
pub use found::{Found, Hit, Hits, Stop};
pub use group::{Filter, Group};
pub use verify::mismatches;

use crate::memory;
use crate::pattern::Needles;
use crate::textbook::Textbook;
use bit_parallel::Masks;

/// Everything that searches for an automaton's needles.
pub enum Engines {
    Textbook(Box<Textbook>),
    Planned { groups: Vec<Group>, masks: Masks },
}

/// A block to search, and what for.
#[derive(Clone, Copy)]
pub struct Job<'a> {
    needles: &'a Needles,
    masks: &'a Masks,
    block: &'a Block<'a>,
}

/// What one thread keeps from block to block.
#[derive(Default)]
pub struct Workspace {
    scratch: Scratch,
    standings: Vec<group::Standing>,
}

#[derive(Default)]
pub struct Scratch {
    bytes: Vec<u8>,
    numbers: Vec<u32>,
    sites: Vec<sites::Site>,
}

impl Engines {
    /// Fills `found`: its spans in order, its ends in any.
    pub fn search(
        &self,
        needles: &Needles,
        block: &Block,
        Workspace { scratch, standings }: &mut Workspace,
        found: &mut Found,
    ) -> Result<(), Stop> {
        match self {
            Self::Textbook(textbook) => {
                textbook.search_block(needles, block, found)?;
                found.spans.sort_from(0)
            }
            Self::Planned { groups, masks } => {
                let job = Job { needles, masks, block };
                for (group, standing) in
                    groups.iter().zip(memory::scratch(standings, groups.len())?)
                {
                    group.search(job, standing, scratch, found)?;
                }
                Ok(())
            }
        }
    }

    pub fn memory(&self) -> usize {
        match self {
            Self::Textbook(textbook) => textbook.memory(),
            Self::Planned { groups, masks } => {
                masks.memory() + groups.iter().map(Group::memory).sum::<usize>()
            }
        }
    }
}
