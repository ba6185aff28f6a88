//! The search of the known-site filter: it finds a block's sites, and looks them up in batches.
//!
//! ```text
//! for each site:                                                     search_block
//!     add it to the batch, and pack its window                       SiteBatch::pack
//! if most sites are expected to equal a needle, for each site:       SiteBatch::settle_equal
//!     the site is *settled* if it equals an isolated needle
//! for each site that is not settled, and each index:                 SiteBatch::find_near
//!     compare the site's rest with all rests in its key's bucket
//! accept or verify the needles that were within their errors         Findings::finish
//! ```
//!
//! The indexes of a large set are far larger than the caches. Each step therefore handles many
//! sites before the next begins, and prefetches, so that their cache misses overlap.

use std::hint::select_unpredictable;

use fearless_simd::{prelude::*, u8x16, u8x32, u16x32};

use super::index::{Bucket, EQUAL_AT_ONCE, RESTS_AT_ONCE, within_errors};
use super::report::{Findings, NearNeedle, SITES_AT_ONCE};
use super::table::{PackedWindow, REST, Rest, SiteLayout, SiteTable, TrustedBases};
use crate::engine::verify::Verifier;
use crate::engine::{BlockContext, two_bit};
use crate::rules::Stop;
use crate::vector;

/// The number of bytes by which prefetching runs ahead in the text. It affects `whitelist`.
const PREFETCHED_TEXT: usize = 2048;
/// The number of buckets that are prefetched together and then compared, for the sites that are not
/// settled. It affects the benchmark rows `whitelist` and `guides-library`.
const BUCKETS_AT_ONCE: usize = 128;
const _: () = assert!(REST <= BUCKETS_AT_ONCE && REST <= 16, "a site has up to `REST` keys");
/// The nanoseconds that a look-up counts towards the work limit, for each vector of rests.
const COMPARISON_COST: usize = 4;

/// The sites that wait to be looked up, and what has been found for them.
#[derive(Debug)]
struct SiteBatch<'a, 'b> {
    table: &'a SiteTable,
    /// The two words of each site's `PackedWindow`.
    lows: [u32; SITES_AT_ONCE],
    highs: [u32; SITES_AT_ONCE],
    findings: Findings<'a, 'b>,
}

/// Passes the hits and candidates of one table in the block to the verifier.
#[inline(always)]
pub fn search_block<S: Simd>(
    simd: S,
    table: &SiteTable,
    context: BlockContext,
    verifier: &mut Verifier,
) -> Result<(), Stop> {
    let (layout, block) = (&table.layout, context.block);
    let (text, findings) = (block.text, Findings::new(table, context, verifier));
    let mut batch = SiteBatch { table, lows: [0; _], highs: [0; _], findings };
    // The gate and the window together reach this far inward from the edge.
    let (span, mut count) = (layout.depth + layout.window, 0);
    if layout.slack == Some(0) {
        // Each record that is long enough has one site, at its edge.
        let mut start = 0;
        for ends in block.borders.chunks(SITES_AT_ONCE).chain([&[text.len() as u32][..]]) {
            if count + ends.len() > SITES_AT_ONCE {
                batch.look_up(simd, std::mem::take(&mut count))?;
            }
            for &end in ends {
                batch.findings.edges[count] = if layout.is_from_end { end } else { start };
                count += usize::from((end - start) as usize >= span);
                start = end;
            }
        }
    } else if let Some(slack) = layout.slack {
        // With a slack, the sites are the `slack + 1` outermost edges of each record.
        let mut start = 0;
        for record in 0..block.borders.len() + 1 {
            let end = block.borders.get(record).map_or(text.len(), |&border| border as usize);
            let sites = (end + 1 - start).saturating_sub(span).min(slack + 1);
            let first = if layout.is_from_end { end + 1 - sites } else { start };
            for edge in first..first + sites {
                batch.findings.edges[count] = edge as u32;
                count += 1;
                if count == SITES_AT_ONCE {
                    batch.look_up(simd, std::mem::take(&mut count))?;
                }
            }
            start = end;
        }
    } else {
        // The other sites are where the gate matches, which is tested for 64 edges at a time.
        let edges = match layout.is_from_end {
            false => 0..(text.len() + 1).saturating_sub(span),
            true => span..text.len() + 1,
        };
        for first in edges.clone().step_by(64) {
            let mut is_site = u64::MAX >> (first + 64).saturating_sub(edges.end);
            for (depth, &code) in layout.gate.iter().enumerate() {
                let class = context.needles.alphabet.classes[usize::from(code)].to_bits();
                is_site &= vector::members(simd, class, text, layout.start_of(first, depth, 1));
            }
            if count + is_site.count_ones() as usize + 4 > SITES_AT_ONCE {
                batch.look_up(simd, std::mem::take(&mut count))?;
            }
            count += vector::list_bits(is_site, first, &mut batch.findings.edges[count..]);
        }
    }
    batch.look_up(simd, count)
}

impl SiteBatch<'_, '_> {
    /// Looks up and reports the sites at the first `count` edges.
    #[inline(always)]
    fn look_up<S: Simd>(&mut self, simd: S, count: usize) -> Result<(), Stop> {
        // Each step is compiled as a function of its own, so that its loop has all the registers.
        simd.vectorize(
            #[inline(always)]
            || self.pack(simd, count),
        );
        let mut unsettled: [u8; SITES_AT_ONCE] = std::array::from_fn(|site| site as u8);
        let mut left = count;
        self.findings.begin(count);
        if self.table.layout.expects_equal_sites() {
            left = simd.vectorize(
                #[inline(always)]
                || self.settle_equal(simd, count, &mut unsettled),
            )?;
        }
        simd.vectorize(
            #[inline(always)]
            || self.find_near(simd, &unsettled[..left]),
        )?;
        self.findings.finish()
    }

    /// Packs the windows of the first `count` sites.
    #[inline(always)]
    fn pack<S: Simd>(&mut self, simd: S, count: usize) {
        let (layout, findings) = (&self.table.layout, &mut self.findings);
        let (text, offset) =
            (findings.context.block.text, layout.start_of(0, layout.depth, layout.window));
        let TrustedBases { case_bit, by_nibble } = self.table.trusted_bases;
        let expected = u8x32::block_splat(u8x16::from_slice(simd, &by_nibble));
        let (mut spare, within) = ([0; 32], (1 << layout.window) - 1);
        for site in 0..count.min(SITES_AT_ONCE) {
            let at = (findings.edges[site] as usize).wrapping_add(offset);
            vector::prefetch(text, at.wrapping_add(PREFETCHED_TEXT));
            let bytes = u8x32::from_slice(simd, vector::window(text, at, &mut spare));
            let (low, high) = two_bit::low_and_high_bits(bytes);
            (self.lows[site], self.highs[site]) = (low & within, high & within);
            let trusted = expected.swizzle_dyn_within_blocks(bytes & 15).simd_eq(bytes | case_bit);
            findings.is_trusted[site] = !trusted.to_bitmask() as u32 & within == 0;
        }
    }

    #[inline(always)]
    fn window(&self, site: usize) -> PackedWindow {
        PackedWindow(self.lows[site], self.highs[site])
    }

    /// Settles each of the first `count` sites that equals an isolated needle. Lists the other
    /// sites in `unsettled`, and returns their number.
    #[inline(always)]
    fn settle_equal<S: Simd>(
        &mut self,
        simd: S,
        count: usize,
        unsettled: &mut [u8; SITES_AT_ONCE],
    ) -> Result<usize, Stop> {
        let (index, key) = (&self.table.indexes[0], self.table.layout.key);
        let count = count.min(SITES_AT_ONCE);
        let (mut keys, mut rests) = ([0; SITES_AT_ONCE], [Rest::default(); SITES_AT_ONCE]);
        for site in 0..count {
            let window = self.window(site);
            (keys[site], rests[site]) = (window.key(0, key) as u32, window.rest(0, key));
        }
        let (mut buckets, mut compared) = ([Bucket::default(); SITES_AT_ONCE], 0);
        for site in 0..count {
            buckets[site] = index.bucket(keys[site] as usize);
            index.prefetch_rests(buckets[site], EQUAL_AT_ONCE);
            compared += RESTS_AT_ONCE + buckets[site].len as usize;
        }
        // A site that equals no needle is given slot 0, which is always in the cache.
        let (slots, mut is_equal) = (&mut keys, [false; SITES_AT_ONCE]);
        for site in 0..count {
            let (bucket, found) =
                (buckets[site], index.find_equal(simd, buckets[site], rests[site]));
            is_equal[site] = found < bucket.len;
            slots[site] = select_unpredictable(is_equal[site], bucket.start + found, 0);
            index.prefetch_needle(slots[site] as usize);
        }
        let mut left = 0;
        for site in 0..count {
            let (id, is_isolated) = index.needle(slots[site] as usize);
            let is_settled = is_equal[site] & is_isolated & self.findings.is_trusted[site];
            self.findings.set_only(site, is_settled, NearNeedle::new(id, 0));
            unsettled[left % SITES_AT_ONCE] = site as u8;
            left += usize::from(!is_settled);
        }
        self.findings.verifier.charge(COMPARISON_COST * compared / RESTS_AT_ONCE)?;
        Ok(left)
    }

    /// Finds all needles that are within their errors of each of `sites`.
    #[inline(always)]
    fn find_near<S: Simd>(&mut self, simd: S, sites: &[u8]) -> Result<(), Stop> {
        let (indexes, &SiteLayout { key, errors, .. }) = (&self.table.indexes, &self.table.layout);
        let mut look_ups = [(Bucket::default(), Rest::default()); BUCKETS_AT_ONCE];
        for sites in sites.chunks(BUCKETS_AT_ONCE / indexes.len()) {
            let mut compared = 0;
            for ((number, index), look_ups) in
                indexes.iter().enumerate().zip(look_ups.chunks_exact_mut(sites.len()))
            {
                for (look_up, &site) in look_ups.iter_mut().zip(sites) {
                    let window = self.window(site.into());
                    let bucket = index.bucket(window.key(number, key));
                    index.prefetch_rests(bucket, RESTS_AT_ONCE);
                    *look_up = (bucket, window.rest(number, key));
                    compared += 1 + bucket.len as usize / RESTS_AT_ONCE;
                }
            }
            self.findings.verifier.charge(COMPARISON_COST * compared)?;
            // A pass without branches compares the first vector of each bucket. It gives each site
            // a bit for each index that needs a closer look, and prefetches the first near needle.
            let mut is_promising = [0u16; BUCKETS_AT_ONCE];
            for ((number, index), look_ups) in
                indexes.iter().enumerate().zip(look_ups.chunks_exact(sites.len()))
            {
                for (bits, &(bucket, rest)) in is_promising.iter_mut().zip(look_ups) {
                    let (differences, len) = (index.differences(simd, bucket, 0, rest), bucket.len);
                    let near = within_errors(differences, errors, len as usize);
                    let slot = bucket.start + near.trailing_zeros();
                    index.prefetch_needle(select_unpredictable(near != 0, slot, 0) as usize);
                    *bits |= u16::from((near != 0) | (len as usize > RESTS_AT_ONCE)) << number;
                }
            }
            for (turn, &site) in
                sites.iter().enumerate().filter(|&(turn, _)| is_promising[turn] != 0)
            {
                for number in vector::set_bits(is_promising[turn].into()) {
                    let (index, (bucket, rest)) =
                        (&indexes[number], look_ups[number * sites.len() + turn]);
                    let len = bucket.len as usize;
                    for first in (0..len).step_by(RESTS_AT_ONCE) {
                        let differences = index.differences(simd, bucket, first, rest);
                        let near = within_errors(differences, errors, len - first);
                        if near != 0 {
                            let lanes = near & !has_earlier_key(differences, number, key);
                            self.findings.add(site, index, bucket, first, lanes, rest)?;
                        }
                    }
                }
                self.findings.close_site(site);
            }
        }
        Ok(())
    }
}

/// A bit for each lane of `differences`, from the index with this `number`, in which an earlier key
/// of `key` bases has no mismatch. The earlier index has found that needle already.
#[inline(always)]
fn has_earlier_key<S: Simd>(differences: u16x32<S>, number: usize, key: usize) -> u64 {
    let mut least = differences | 1;
    for earlier in 0..number {
        least = least.min(differences & (((1u32 << key) - 1) << (earlier * key)) as u16);
    }
    least.simd_eq(0).to_bitmask()
}
