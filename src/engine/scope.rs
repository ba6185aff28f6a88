//! Restricts or extends the part of a block that a group's engines search. The engines need not
//! know of this, because they are simply given another block.
//!
//! - An anchored needle can lie only in a *zone* at one end of each record. Those zones are copied
//!   side by side into a short block, and the hits are mapped back afterwards.
//! - A motif of variable length is searched for by its *core*, which may lie well after the motif's
//!   start. So the block gets more starts, and `extend` turns the core's hits into those of the
//!   whole motif.

use std::ops::Range;

use super::BlockContext;
use super::extend::Extender;
use crate::error::OutOfMemory;
use crate::memory::{self, bytes_of};
use crate::options::Anchor;
use crate::pattern::{NeedleId, Needles};
use crate::rules::{Block, Hit, Hits, Reach, Stop};

/// How a needle's position is constrained. Only needles with the same placement can share a group.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Placement {
    /// The end of a record at which the needle lies: `None`, `Start` or `End`. A needle that has
    /// both anchors is searched for at the start.
    pub side: Anchor,
    /// Whether the needle is only the core of a motif of variable length.
    pub is_core: bool,
}

impl Placement {
    /// The placement of a whole pattern that may lie anywhere.
    pub const ORDINARY: Self = Self { side: Anchor::None, is_core: false };

    pub fn all() -> impl Iterator<Item = Self> {
        let with_side = |side| [false, true].map(|is_core| Self { side, is_core });
        [Anchor::None, Anchor::Start, Anchor::End].into_iter().flat_map(with_side)
    }

    pub fn of(needles: &Needles, id: NeedleId) -> Self {
        let anchor = needles.anchor(id);
        let side = if anchor.at_start() { Anchor::Start } else { anchor };
        Self { side, is_core: needles.varying(id).is_some() }
    }
}

/// The part of each block that one group searches.
#[derive(Clone, Copy, Debug)]
pub struct Scope {
    pub placement: Placement,
    /// How far a match of any of the group's needles can extend.
    reach: Reach,
}

/// One thread's buffers for the groups whose placement is not `ORDINARY`.
#[derive(Debug, Default)]
pub struct ScopeBuffers {
    zones: GatheredZones,
    /// The engines' hits, before they are mapped back or extended.
    hits: Hits,
    extender: Extender,
}

impl ScopeBuffers {
    pub fn memory(&self) -> usize {
        let GatheredZones { text, ends, shifts } = &self.zones;
        bytes_of(text)
            + bytes_of(ends)
            + bytes_of(shifts)
            + self.hits.memory()
            + self.extender.memory()
    }
}

impl Scope {
    /// Creates the scope of the needles `ids`. They must all have this placement, unless it is
    /// `ORDINARY`, which searches the whole block.
    pub fn new(needles: &Needles, placement: Placement, ids: &[NeedleId]) -> Self {
        let reaches = ids.iter().map(|&id| Reach::of_longest_form(needles, id));
        Self { placement, reach: reaches.fold(Reach::default(), Reach::join) }
    }

    /// Calls `search` on the text where the needles can lie, and adds the resulting hits to `hits`
    /// in the coordinates of the original block.
    #[inline(always)]
    pub(super) fn search(
        &self,
        context: BlockContext,
        buffers: &mut ScopeBuffers,
        hits: &mut Hits,
        search: impl FnOnce(BlockContext, &mut Hits) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        match self.placement == Placement::ORDINARY {
            true => search(context, hits),
            false => self.search_other_block(context, buffers, hits, search),
        }
    }

    /// Does the work of `search` where the engines must be given another block.
    #[inline(never)]
    fn search_other_block(
        &self,
        context: BlockContext,
        ScopeBuffers { zones, hits: own, extender }: &mut ScopeBuffers,
        hits: &mut Hits,
        search: impl FnOnce(BlockContext, &mut Hits) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let (BlockContext { needles, block, .. }, before) = (context, hits.spans.list.len());
        own.clear(hits.spans.capacity);
        if self.placement.side == Anchor::None {
            let starts = block.starts.start..self.reach.symbols_in(block).end;
            search(BlockContext { block: &Block { starts, ..*block }, ..context }, own)?;
        } else {
            zones.gather(
                block,
                self.placement.side,
                self.reach.zone(needles),
                self.reach.symbols_in(block),
            )?;
            if zones.text.is_empty() {
                return Ok(());
            }
            search(BlockContext { block: &zones.block(), ..context }, own)?;
            zones.move_back(&mut own.spans.list);
            zones.move_back(&mut own.ends.list);
        }
        if self.placement.is_core {
            extender.extend(context, &mut own.spans.list, &mut hits.spans)?;
            return hits.spans.sort_from(before);
        }
        // The zones include the block's margins, whose hits belong to the neighbouring blocks.
        own.spans.list.retain(|hit| block.starts.contains(&(hit.start as usize)));
        own.ends.list.retain(|hit| {
            Reach::of(needles, hit.needle).ends_in(block).contains(&(hit.end as usize))
        });
        hits.ends.extend(&own.ends.list)?;
        hits.spans.extend(&own.spans.list)?;
        hits.spans.merge_from(before)
    }
}

/// One zone of each record of a block, copied side by side.
#[derive(Debug, Default)]
struct GatheredZones {
    text: Vec<u8>,
    /// Where each zone ends in `text`.
    ends: Vec<u32>,
    /// For each zone, its position in the original block minus its position in `text`.
    shifts: Vec<u32>,
}

impl GatheredZones {
    /// Replaces the contents with the `len` symbols at one `side` of each record, as far as they
    /// lie within the range `wanted` of the block.
    fn gather(
        &mut self,
        block: &Block,
        side: Anchor,
        len: usize,
        wanted: Range<usize>,
    ) -> Result<(), OutOfMemory> {
        let Self { text, ends, shifts } = self;
        let records = block.borders.len() + 1;
        text.clear();
        ends.clear();
        shifts.clear();
        memory::reserve(text, wanted.len().min(len.saturating_mul(records)))?;
        memory::reserve(ends, records)?;
        memory::reserve(shifts, records)?;
        for record in block.records() {
            let zone = match side {
                Anchor::End => record.end.saturating_sub(len).max(record.start)..record.end,
                _ => record.start..record.end.min(record.start + len),
            };
            let zone = zone.start.max(wanted.start)..zone.end.min(wanted.end);
            if !zone.is_empty() {
                shifts.push((zone.start - text.len()) as u32);
                text.extend_from_slice(&block.text[zone]);
                ends.push(text.len() as u32);
            }
        }
        Ok(())
    }

    /// The zones as a block, in which each is a record. There must be at least one zone.
    fn block(&self) -> Block<'_> {
        block_of(&self.text, &self.ends[..self.ends.len() - 1])
    }

    /// Converts hits in the zones to positions in the original block, and drops the spans that
    /// cross from one zone into the next.
    fn move_back(&self, hits: &mut Vec<Hit>) {
        let (block, mut zone) = (self.block(), 0);
        hits.retain_mut(|hit| {
            zone = block.record_number(hit.end as usize - 1, zone);
            hit.end += self.shifts[zone];
            if hit.start == Hit::UNKNOWN {
                return true;
            }
            let is_within = zone == 0 || hit.start >= self.ends[zone - 1];
            hit.start += self.shifts[zone];
            is_within
        });
    }
}

/// A block without margins that holds the bytes `text`, cut into records at `borders`.
pub(super) fn block_of<'a>(text: &'a [u8], borders: &'a [u32]) -> Block<'a> {
    Block {
        text,
        starts: 0..text.len(),
        borders,
        source: text,
        offsets: None,
        is_utf8: false,
        is_utf8_view: false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn zones_are_gathered_and_their_hits_mapped_back() {
        let (block, mut zones) = (block_of(b"abcdefGHijklm", &[6, 8]), GatheredZones::default());
        zones.gather(&block, Anchor::Start, 3, 0..13).unwrap();
        assert_eq!(zones.text, b"abcGHijk");
        zones.gather(&block, Anchor::End, 3, 4..13).unwrap();
        assert_eq!(zones.text, b"efGHklm");
        // These spell "ef", "fG" and "lm". The second crosses a border.
        let mut hits = [0, 1, 5].map(|start| Hit::span(0, start, 2, 0)).to_vec();
        zones.move_back(&mut hits);
        assert_eq!(Vec::from_iter(hits.iter().map(|hit| (hit.start, hit.end))), [(4, 6), (11, 13)]);
    }
}
