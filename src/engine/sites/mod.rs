//! The filter for many DNA needles with mismatches whose position is known in advance.
//!
//! A *site* is a position at which such a needle can lie: near the end of a record for an anchored
//! barcode, or next to an exact part that all the needles share, such as the PAM (protospacer
//! adjacent motif) that follows each CRISPR guide. That shared part is the *gate*. Only the sites
//! are looked up.
//!
//! A *window* is a fixed stretch of up to 27 bases of each needle, packed into two bits a base.
//! With k mismatches allowed, k + 1 disjoint *keys* are cut from the window. The mismatches cannot
//! touch all of them, so at least one key of a matching needle equals the text's. Each key has an
//! index, whose buckets hold the *rest* of each needle's window. With k = 1:
//!
//! ```text
//! needle   ACGT TTGA      index 0: ACGT -> rest TTGA      index 1: TTGA -> rest ACGT
//! site     ACGT TAGA      index 0: ACGT is found, and TAGA XOR TTGA shows one mismatch
//!                         index 1: TAGA has an empty bucket
//! ```
//!
//! A base's two bits are its *digit* (see `two_bit`). A byte of the text is *trusted* if an equal
//! digit proves that it matches, so that no verification is needed.
//!
//! A rest is stored in one or two 16-bit words, so a few vector operations compare a site with 32
//! needles of a bucket. `table` packs the needles, `index` stores them, `look_up` searches the
//! indexes, and `report` passes on what was found.
//!
//! This is multi-index hashing, applied to bases instead of bits: Norouzi, Punjani and Fleet, "Fast
//! Search in Hamming Space with Multi-Index Hashing", CVPR 2012.
//!
//! The benchmark rows that run this engine are `whitelist` and `guides-library`.

mod index;
mod look_up;
mod report;
mod table;

pub use super::two_bit::has_one_digit;
pub use table::{LONGEST_GATE, LONGEST_KEY, REST, SiteLayout};

use fearless_simd::dispatch;

use super::BlockContext;
use super::verify::Verifier;
use crate::error::Result;
use crate::memory::{MemoryBudget, bytes_of};
use crate::pattern::{NeedleId, Needles};
use crate::rules::Stop;
use table::SiteTable;

/// The tables of a group's needles. Each has its own layout, and takes its own pass over a block.
#[derive(Debug, Default)]
pub struct Sites {
    tables: Vec<SiteTable>,
}

impl Sites {
    /// Adds a table for these needles. Each must be long enough for the layout's window, and have
    /// only classes of one digit in it (see [`has_one_digit`]). Returns the mean number of other
    /// needles that share a key with a needle, beyond those that do so by chance.
    pub fn add(
        &mut self,
        needles: &Needles,
        layout: SiteLayout,
        ids: &[NeedleId],
        budget: &mut MemoryBudget,
    ) -> Result<f64> {
        let table = SiteTable::new(needles, layout, ids, budget)?;
        let duplicates = table.indexes.iter().map(|index| index.buckets.duplicates_per_entry());
        let mean = duplicates.sum::<f64>() / table.indexes.len() as f64;
        budget.push(&mut self.tables, table)?;
        Ok(mean)
    }

    /// Passes the block's hits and candidates to the verifier.
    pub(super) fn propose(
        &self,
        context: BlockContext,
        verifier: &mut Verifier,
    ) -> Result<(), Stop> {
        self.tables.iter().try_for_each(|table| {
            dispatch!(context.level, simd => look_up::search_block(simd, table, context, verifier))
        })
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.tables) + self.tables.iter().map(SiteTable::memory).sum::<usize>()
    }
}
