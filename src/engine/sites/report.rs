//! Collects the needles that were found for a batch of sites, and passes them to the verifier.
//!
//! The sites are not finished in order, but their hits should be, so that they need no sorting.
//! Most sites have at most one needle, which is kept in the site's own slot. The others have theirs
//! in a list, and the two are interleaved when they are reported.

use std::ops::Range;

use super::index::{Bucket, KeyIndex, RESTS_AT_ONCE};
use super::table::{REST, Rest, SiteTable};
use crate::engine::BlockContext;
use crate::engine::verify::Verifier;
use crate::pattern::{MAX_NEEDLES, NeedleId};
use crate::rules::{Hit, Stop};
use crate::vector;

/// The number of sites in a batch. It affects the benchmark row `whitelist` most.
pub const SITES_AT_ONCE: usize = 256;
const _: () = assert!(SITES_AT_ONCE <= 1 << u8::BITS);
/// The most needles in the list.
const LISTED_AT_ONCE: usize = 512;

/// A needle whose window is within the allowed errors of a site's window, with the number of those
/// mismatches in the low bits. The order is that of the needles' numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct NearNeedle(u32);

const _: () = assert!(MAX_NEEDLES * REST < u32::MAX as usize);

impl NearNeedle {
    const NONE: Self = Self(u32::MAX);

    /// `distance` must be less than `REST`.
    #[inline(always)]
    pub fn new(id: NeedleId, distance: u32) -> Self {
        Self(id.wrapping_mul(REST as u32) | distance)
    }

    fn id(self) -> NeedleId {
        self.0 / REST as u32
    }

    fn distance(self) -> u32 {
        self.0 % REST as u32
    }
}

/// The sites of a batch, and the needles that have been found for them.
#[derive(Debug)]
pub struct Findings<'a, 'b> {
    table: &'a SiteTable,
    pub context: BlockContext<'a>,
    pub verifier: &'a mut Verifier<'b>,
    /// For each site, the position of the needles' edge in the block.
    pub edges: [u32; SITES_AT_ONCE],
    /// For each site, whether its window has only trusted bases.
    pub is_trusted: [bool; SITES_AT_ONCE],
    /// For each site that is trusted and has exactly one needle, that needle; otherwise `NONE`.
    only: [NearNeedle; SITES_AT_ONCE],
    /// The sites whose entry of `only` has not been reported yet.
    unreported: Range<usize>,
    /// The first `listed` of these are the needles of the other sites, in the order of the sites.
    list: [NearNeedle; LISTED_AT_ONCE],
    /// The site of each needle in `list`.
    list_sites: [u8; LISTED_AT_ONCE],
    listed: usize,
    /// Where the needles of the site that is being looked up begin in `list`.
    open: usize,
}

impl<'a, 'b> Findings<'a, 'b> {
    #[inline(always)]
    pub fn new(
        table: &'a SiteTable,
        context: BlockContext<'a>,
        verifier: &'a mut Verifier<'b>,
    ) -> Self {
        Self {
            table,
            context,
            verifier,
            edges: [0; _],
            is_trusted: [false; _],
            only: [NearNeedle(0); _],
            unreported: 0..0,
            list: [NearNeedle(0); _],
            list_sites: [0; _],
            listed: 0,
            open: 0,
        }
    }

    /// Begins a batch of `count` sites.
    #[inline(always)]
    pub fn begin(&mut self, count: usize) {
        self.only[..count].fill(NearNeedle::NONE);
        self.unreported = 0..count;
    }

    /// Makes `needle` the only one of a trusted site, if `is_found`. It does not branch.
    #[inline(always)]
    pub fn set_only(&mut self, site: usize, is_found: bool, needle: NearNeedle) {
        self.only[site] = std::hint::select_unpredictable(is_found, needle, NearNeedle::NONE);
    }

    /// Adds needles of a bucket to the site that is being looked up, whose rest is `rest`. `lanes`
    /// has a bit for each of their slots, counted from `first`. Sites must take turns in order.
    #[inline(always)]
    pub fn add(
        &mut self,
        site: u8,
        index: &KeyIndex,
        bucket: Bucket,
        first: usize,
        lanes: u64,
        rest: Rest,
    ) -> Result<(), Stop> {
        if self.listed + RESTS_AT_ONCE > LISTED_AT_ONCE {
            self.report_list()?;
        }
        let mut listed = self.listed;
        self.list_sites[listed..][..RESTS_AT_ONCE].fill(site);
        for slot in vector::set_bits(lanes).map(|lane| first + lane) {
            let distance = index.rest(bucket, slot).mismatches(rest);
            self.list[listed] =
                NearNeedle::new(index.needle(bucket.start as usize + slot).0, distance);
            listed += 1;
        }
        self.listed = listed;
        Ok(())
    }

    /// Ends the turn of the site that is being looked up.
    #[inline(always)]
    pub fn close_site(&mut self, site: u8) {
        let (site, found) = (usize::from(site), self.listed - self.open);
        if found > 1 {
            self.list[self.open..self.listed].sort_unstable();
        } else {
            let is_only = (found == 1) & self.is_trusted[site];
            self.set_only(site, is_only, self.list[self.open % LISTED_AT_ONCE]);
            self.listed -= usize::from(is_only);
        }
        self.open = self.listed;
    }

    /// Reports all that is left of the batch.
    #[inline(always)]
    pub fn finish(&mut self) -> Result<(), Stop> {
        self.report_list()?;
        self.report_only(self.unreported.end)
    }

    /// Reports the needles in the list, each after those of earlier sites in `only`.
    #[inline(never)]
    fn report_list(&mut self) -> Result<(), Stop> {
        // The needles of the open site stay if there is room, so that they are sorted together.
        let stays = self.listed - self.open + RESTS_AT_ONCE <= LISTED_AT_ONCE;
        let listed = if stays { self.open } else { self.listed };
        if !self.table.covers_needles {
            self.verifier.prefetch(self.list[..listed].iter().map(|needle| needle.id()));
        }
        let layout = &self.table.layout;
        let len = layout.depth + layout.window;
        for index in 0..listed {
            let (needle, site) = (self.list[index], usize::from(self.list_sites[index]));
            if self.unreported.start < site {
                self.report_only(site)?;
            }
            if self.table.covers_needles && self.is_trusted[site] {
                let start = layout.start_of(self.edges[site] as usize, 0, len);
                self.verifier.accept(needle.id(), start, len, needle.distance())?;
            } else {
                self.propose(site, needle)?;
            }
        }
        self.list.copy_within(listed..self.listed, 0);
        self.list_sites.copy_within(listed..self.listed, 0);
        (self.listed, self.open) = (self.listed - listed, 0);
        Ok(())
    }

    /// Reports the needles in `only` of the unreported sites before `end`.
    #[inline(never)]
    fn report_only(&mut self, end: usize) -> Result<(), Stop> {
        let sites = std::mem::replace(&mut self.unreported.start, end)..end;
        let only = &self.only[sites.clone()];
        if !self.table.covers_needles {
            let found = only.iter().filter(|&&needle| needle != NearNeedle::NONE);
            self.verifier.prefetch(found.map(|needle| needle.id()));
            return sites.into_iter().try_for_each(|site| match self.only[site] {
                NearNeedle::NONE => Ok(()),
                needle => self.propose(site, needle),
            });
        }
        let (layout, starts) = (&self.table.layout, self.context.block.starts.clone());
        let len = layout.depth + layout.window;
        let (offset, spans) = (layout.start_of(0, 0, len), self.verifier.spans());
        // A hit is written for every site and counted only if it is real, which needs no branch.
        spans.reserve(only.len())?;
        let mut count = spans.list.len();
        spans.list.resize(count + only.len(), Hit::default());
        let list = &mut spans.list[..];
        for (&needle, &edge) in only.iter().zip(&self.edges[sites]) {
            let start = (edge as usize).wrapping_add(offset);
            list[count] = Hit::span(needle.id(), start, len, needle.distance());
            let is_in_block = start.wrapping_sub(starts.start) < starts.len();
            count += usize::from((needle != NearNeedle::NONE) & is_in_block);
        }
        spans.list.truncate(count);
        Ok(())
    }

    /// Has the verifier compare the whole needle with the text at a site.
    #[inline(always)]
    fn propose(&mut self, site: usize, needle: NearNeedle) -> Result<(), Stop> {
        let len = self.context.needles.codes(needle.id()).len();
        let start = self.table.layout.start_of(self.edges[site] as usize, 0, len);
        self.verifier.propose(needle.id(), start as isize)
    }
}
