//! Finds a block's sites and looks them up. Each step goes through many sites before the next
//! begins, so that their cache misses overlap.

use fearless_simd::{prelude::*, u8x16, u8x32};

use super::table::{COMPARED, Layout, Packed, REST, Regular, Table};
use crate::engine::Job;
use crate::engine::verify::Verifier;
use crate::pattern::NeedleId;
use crate::rules::Stop;
use crate::vector;

const SITES_AT_ONCE: usize = 256;
/// So many sites after the one at hand have their buckets on the way.
const FETCHED_AHEAD: usize = 8;
const NEAR_AT_ONCE: usize = 256;

#[derive(Clone, Copy, Default)]
struct Site {
    edge: usize,
    window: Packed,
    /// Whether the packed windows' mismatches are the needle's.
    is_conclusive: bool,
}

/// An entry that is within the errors of a site's window.
#[derive(Clone, Copy, Default)]
struct Near {
    id: NeedleId,
    site: u16,
    distance: u16,
}

struct Batch<'a, 'b> {
    table: &'a Table,
    job: Job<'a>,
    verifier: &'a mut Verifier<'b>,
    sites: [Site; SITES_AT_ONCE],
    site_count: usize,
    near: [Near; NEAR_AT_ONCE + COMPARED],
    near_count: usize,
}

#[inline(always)]
pub fn all_sites<S: Simd>(
    simd: S,
    table: &Table,
    job: Job,
    verifier: &mut Verifier,
) -> Result<(), Stop> {
    let (layout, text) = (&table.layout, job.block.text);
    let (sites, near) = ([Site::default(); SITES_AT_ONCE], [Near::default(); _]);
    let mut batch = Batch { table, job, verifier, sites, site_count: 0, near, near_count: 0 };
    // The edges that leave room for the window within a stretch of text.
    let span = layout.depth + layout.window;
    let edges = |start: usize, end: usize| match layout.is_from_end {
        false => start..(end + 1).saturating_sub(span),
        true => start + span..end + 1,
    };
    if let Some(slack) = layout.slack {
        for zone in job.block.records() {
            let edges = edges(zone.start, zone.end);
            let passed = if layout.is_from_end { edges.len().saturating_sub(slack + 1) } else { 0 };
            for edge in edges.skip(passed).take(slack + 1) {
                batch.add(simd, edge)?;
            }
        }
    } else {
        let edges = edges(0, text.len());
        for first in edges.clone().step_by(64) {
            let mut open = u64::MAX >> (first + 64).saturating_sub(edges.end);
            for (depth, &code) in layout.gate.iter().enumerate() {
                let class = job.needles.alphabet.classes[usize::from(code)].to_bits();
                open &= vector::members(simd, class, text, layout.place(first, depth, 1));
            }
            for bit in vector::set_bits(open) {
                batch.add(simd, first + bit)?;
            }
        }
    }
    batch.look_up(simd)
}

impl Batch<'_, '_> {
    #[inline(always)]
    fn add<S: Simd>(&mut self, simd: S, edge: usize) -> Result<(), Stop> {
        let Table { layout, indexes, .. } = self.table;
        let (text, at) = (self.job.block.text, layout.place(edge, layout.depth, layout.window));
        let (mut spare, within) = ([0; 32], (1 << layout.window) - 1);
        let bytes = u8x32::from_slice(simd, vector::window(text, at, &mut spare));
        let window = Packed(
            (bytes & 2).simd_eq(2).to_bitmask() as u32 & within,
            (bytes & 4).simd_eq(4).to_bitmask() as u32 & within,
        );
        let Regular { case_bit, by_nibble } = self.table.regular;
        let expected = u8x32::block_splat(u8x16::from_slice(simd, &by_nibble));
        let is_regular = expected.swizzle_dyn_within_blocks(bytes & 15).simd_eq(bytes | case_bit);
        let is_conclusive = self.table.is_whole & (!is_regular.to_bitmask() as u32 & within == 0);
        for (number, index) in indexes.iter().enumerate() {
            vector::prefetch(&index.buckets, window.key(number, layout.key));
        }
        self.sites[self.site_count] = Site { edge, window, is_conclusive };
        self.site_count += 1;
        if self.site_count == SITES_AT_ONCE {
            simd.vectorize(
                #[inline(always)]
                || self.look_up(simd),
            )?;
        }
        Ok(())
    }

    #[inline(always)]
    fn look_up<S: Simd>(&mut self, simd: S) -> Result<(), Stop> {
        let (Table { layout, indexes, .. }, count) =
            (self.table, std::mem::take(&mut self.site_count));
        self.sites[..count.min(FETCHED_AHEAD)].iter().for_each(|site| self.prefetch(site));
        let mut compared = 0;
        for site in 0..count {
            if site + FETCHED_AHEAD < count {
                self.prefetch(&self.sites[site + FETCHED_AHEAD]);
            }
            let window = self.sites[site].window;
            for (number, index) in indexes.iter().enumerate() {
                let (bucket, rest) =
                    (index.bucket(window.key(number, layout.key)), window.rest(number, layout.key));
                compared += COMPARED + bucket.len();
                let mut first = bucket.start;
                loop {
                    let entries = &index.entries[first..first + COMPARED];
                    let within = !(u64::MAX << (bucket.end - first).min(COMPARED));
                    let near = within_errors(simd, entries, rest, number, layout) & within;
                    for lane in vector::set_bits(near) {
                        let unequal = entries[lane] ^ rest;
                        let distance = ((unequal | unequal >> REST) as u16).count_ones() as u16;
                        let id = index.entries[first + lane + bucket.len()];
                        self.near[self.near_count] = Near { id, site: site as u16, distance };
                        self.near_count += 1;
                    }
                    if self.near_count >= NEAR_AT_ONCE {
                        self.report()?;
                    }
                    first += COMPARED;
                    if first >= bucket.end {
                        break;
                    }
                }
            }
        }
        self.verifier.charge(compared / 4)?;
        self.report()
    }

    #[inline(always)]
    fn prefetch(&self, site: &Site) {
        for (number, index) in self.table.indexes.iter().enumerate() {
            let bucket = index.bucket(site.window.key(number, self.table.layout.key));
            vector::prefetch(&index.entries, bucket.start);
            vector::prefetch(&index.entries, bucket.start + COMPARED - 1);
            // Most needles are found by their first key.
            if number == 0 {
                vector::prefetch(&index.entries, bucket.start + 2 * bucket.len());
            }
        }
    }

    #[inline(never)]
    fn report(&mut self) -> Result<(), Stop> {
        let (layout, needles) = (&self.table.layout, self.job.needles);
        let near = &self.near[..std::mem::take(&mut self.near_count)];
        if !self.table.is_whole {
            self.verifier.prefetch(near.iter().map(|near| near.id));
        }
        for near in near {
            let (id, Site { edge, is_conclusive, .. }) =
                (near.id, self.sites[usize::from(near.site)]);
            if is_conclusive {
                let len = layout.depth + layout.window;
                self.verifier.accept(id, layout.place(edge, 0, len), len, near.distance.into())?;
            } else {
                self.verifier
                    .propose(id, layout.place(edge, 0, needles.codes(id).len()) as isize)?;
            }
        }
        Ok(())
    }
}

/// A bit for each of `COMPARED` entries of a key's bucket that is within the errors of `rest`. Those
/// whose first key is right are left to that key, which spares most repeats.
#[inline(always)]
fn within_errors<S: Simd>(simd: S, entries: &[u32], rest: u32, key: usize, layout: &Layout) -> u64 {
    let (mut near, first_key) = (0, (1 << layout.key) - 1);
    for first in (0..COMPARED).step_by(S::u32s::LEN) {
        let unequal = S::u32s::from_slice(simd, &entries[first..][..S::u32s::LEN]) ^ rest;
        let mut unequal = (unequal | unequal << REST as u32) >> REST as u32;
        let is_new = (unequal & first_key | u32::from(key == 0)).simd_ne(0);
        for _ in 0..layout.errors {
            unequal &= unequal - 1;
        }
        near |= (unequal.simd_eq(0) & is_new).to_bitmask() << first;
    }
    near
}
