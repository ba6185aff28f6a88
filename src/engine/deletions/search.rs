//! The search of the deletion filter: it takes the spans of a block through three steps.
//!
//! ```text
//! for each possible start and end of a word:    hash the span's keys            hash_spans_from
//! for each hash that passes the Bloom filter:   list the entries with its tag   look_up
//! for each distinct needle and start:           compute the distances           verify
//! ```
//!
//! Each step collects its results in a buffer, and the next step runs when that is full. So each
//! loop is short and has few branches, and the cache misses of many look-ups overlap.
//!
//! Only a span's start is passed along. Verification finds all lengths at that start at once, so
//! this filter reports whole spans, where other engines report only the ends of matches with edits.
//! With open-ended keys, the first step is `hash_open_keys_at`, and the verifier does the last.

use std::ops::Range;

use fearless_simd::{dispatch, prelude::*};

use super::Deletions;
use super::edges::{WordEdges, below};
use super::index::TAGS_AT_ONCE;
use super::keys::{LANES, MAX_HASHES, Prefix, WORD_KEY_LEN};
use crate::distance::diagonals::{self, MOST_ERRORS};
use crate::engine::verify::Verifier;
use crate::engine::{BlockContext, bloom};
use crate::memory;
use crate::options::Anchor;
use crate::rules::{Block, Hit, Reach, Stop};
use crate::vector::{self, set_bits};

/// The estimated nanoseconds to hash a key and test it in the Bloom filter. This and the next two
/// costs count towards the work limit. They bear on the benchmark rows `typos-5000` and
/// `typos-all`.
pub const KEY_COST: usize = 1;
/// The estimated nanoseconds to read an entry of the index.
pub const ENTRY_COST: usize = 3;
/// The estimated nanoseconds to verify a candidate.
pub const CANDIDATE_COST: usize = 15;

/// The number of results after which the next step runs. It affects the benchmark rows `typos-5000`
/// and `typos-all`.
const BATCH_LEN: usize = 512;
/// The length of a buffer. A batch is checked only between spans, so one span's keys may exceed it.
const BUFFER_LEN: usize = (BATCH_LEN + MAX_HASHES + LANES).next_multiple_of(bloom::GROUP);
/// The number of bits that can be read from any position of a `PositionBits` with one load.
const STEP: usize = 56;
/// The size of the table that detects repeated candidates.
const RECENT_SLOTS: usize = 512;

type Buffer = [u32; BUFFER_LEN];

/// The results of one step: numbers, each with the start of the span that it comes from.
#[derive(Debug)]
struct SpanNumbers<'a> {
    numbers: &'a mut Buffer,
    starts: &'a mut Buffer,
    len: usize,
}

/// The state of the search of one block.
#[derive(Debug)]
struct BlockSearch<'a, 'v, S> {
    simd: S,
    filter: &'a Deletions,
    edges: WordEdges<'a>,
    verifier: &'a mut Verifier<'v>,
    /// The hashes of the keys that wait to be looked up.
    hashes: SpanNumbers<'a>,
    /// The slots of the index entries that wait to be verified.
    entries: SpanNumbers<'a>,
    /// This and `passed` are scratch space for the Bloom filter.
    bloom_words: &'a mut Buffer,
    passed: &'a mut Buffer,
    /// The latest candidate for each needle number modulo `RECENT_SLOTS`. A needle and its match
    /// share many keys, so the same candidate usually comes several times in a row.
    recent: [u64; RECENT_SLOTS],
}

impl Deletions {
    /// Adds a hit for each span that is within a needle's errors and may be a whole word, or with
    /// open-ended keys proposes the candidates. `bytes` and `numbers` are scratch space.
    pub(in crate::engine) fn propose(
        &self,
        BlockContext { needles, block, level, .. }: BlockContext,
        bytes: &mut Vec<u8>,
        numbers: &mut Vec<u32>,
        verifier: &mut Verifier,
    ) -> Result<(), Stop> {
        let starts = Reach::of(needles, self.most_tolerant).starts_in(block);
        let [hashes, hash_starts, entries, entry_starts, bloom_words, passed] =
            memory::aligned(numbers, 6 * BUFFER_LEN)?.as_chunks_mut().0
        else {
            unreachable!("the slice was sized for six buffers")
        };
        let before = verifier.hits().alignments.list.len();
        let outcome = dispatch!(level, simd => {
            let mut search = BlockSearch {
                simd,
                filter: self,
                edges: WordEdges::new(simd, self, block, bytes)?,
                verifier: &mut *verifier,
                hashes: SpanNumbers { numbers: hashes, starts: hash_starts, len: 0 },
                entries: SpanNumbers { numbers: entries, starts: entry_starts, len: 0 },
                bloom_words,
                passed,
                recent: [u64::MAX; RECENT_SLOTS],
            };
            match self.shape.open_len {
                None => search.hash_words(starts)?,
                Some(len) => {
                    let slack = needles.options.anchor_slack as usize;
                    search.hash_open_keys(block, starts, slack, len)?
                }
            }
            search.look_up()?;
            search.verify()
        });
        let alignments = &mut verifier.hits().alignments;
        if outcome.is_err() {
            alignments.list.truncate(before);
        }
        outcome.and_then(|()| alignments.sort_from(before))
    }
}

impl<S: Simd> BlockSearch<'_, '_, S> {
    /// Hashes the keys of the spans that begin within `starts` and may be whole words.
    #[inline(always)]
    fn hash_words(&mut self, starts: Range<usize>) -> Result<(), Stop> {
        for first in starts.clone().step_by(STEP) {
            for bit in
                set_bits(self.edges.starts.starting_at(first) & below(STEP.min(starts.end - first)))
            {
                self.hash_spans_from(first + bit)?;
            }
        }
        Ok(())
    }

    /// Hashes the open-ended keys, of `len` letters, at those of `starts` where a match may begin.
    #[inline(always)]
    fn hash_open_keys(
        &mut self,
        block: &Block,
        starts: Range<usize>,
        slack: usize,
        len: usize,
    ) -> Result<(), Stop> {
        let (shortest, longest) = self.filter.match_lens.clone().into_inner();
        for record in block.records() {
            let fitting = (record.end + 1).saturating_sub(shortest);
            let allowed = match self.filter.side {
                Anchor::None => record.start..fitting,
                Anchor::End => {
                    record.end.saturating_sub(slack + longest).max(record.start)..fitting
                }
                _ => record.start..fitting.min(record.start + slack + 1),
            };
            let end = allowed.end.min(starts.end);
            for first in (allowed.start.max(starts.start)..end).step_by(STEP) {
                for bit in
                    set_bits(self.edges.starts.starting_at(first) & below(STEP.min(end - first)))
                {
                    self.hash_open_keys_at(first + bit, len)?;
                }
            }
        }
        Ok(())
    }

    /// Adds the open-ended keys at `start` to the batch. The shortest match must fit there.
    #[inline(always)]
    fn hash_open_keys_at(&mut self, start: usize, len: usize) -> Result<(), Stop> {
        let (errors, first) = (self.filter.most_errors, start + self.filter.shape.offset);
        // Only the first `len` letters are certain to lie within a match.
        let foreign = self.edges.foreign.starting_at(first) & below(len);
        match errors.checked_sub(foreign.count_ones() as usize) {
            Some(deletions) => self.add_keys(start, len + errors, foreign, deletions),
            None => Ok(()),
        }
    }

    /// Adds keys to the batch for the span at `start`, which has `len` letters after the keys'
    /// offset. They delete the `foreign` ones among those, which no key of a needle holds, and up
    /// to this number of further `deletions`.
    #[inline(always)]
    fn add_keys(
        &mut self,
        start: usize,
        len: usize,
        foreign: u64,
        deletions: usize,
    ) -> Result<(), Stop> {
        let mut prefix =
            Prefix::new(self.edges.letters_from(start + self.filter.shape.offset), len);
        for (deleted, position) in set_bits(foreign).enumerate() {
            prefix = prefix.without(position - deleted);
        }
        let SpanNumbers { numbers, starts, len: filled } = &mut self.hashes;
        let shuffles = &self.filter.shuffles[deletions];
        let keys = prefix.hash_keys(self.simd, shuffles, &mut numbers[*filled..]);
        for key in (0..keys).step_by(LANES) {
            starts[*filled + key..][..LANES].fill(start as u32);
        }
        *filled += keys;
        if *filled >= BATCH_LEN { self.look_up() } else { Ok(()) }
    }

    /// Adds the keys of each span that begins at `start` to the batch.
    #[inline(always)]
    fn hash_spans_from(&mut self, start: usize) -> Result<(), Stop> {
        let (filter, foreign) = (self.filter, self.edges.foreign.starting_at(start));
        // A span cannot hold more foreign letters than the most errors. Clear that many bits, and
        // keep the lengths up to the next foreign letter.
        let one_too_many =
            (0..filter.most_errors).fold(foreign, |bits, _| bits & bits.wrapping_sub(1));
        let within_reach = one_too_many ^ one_too_many.wrapping_sub(1);
        for len in set_bits(self.edges.ends.starting_at(start) & filter.lengths & within_reach) {
            // Keys read no further than this, so a longer span's keys are among this one's.
            let covers_longer_spans =
                len >= filter.shape.offset + WORD_KEY_LEN + filter.most_errors;
            let errors =
                if covers_longer_spans { filter.most_errors } else { filter.errors[len].into() };
            let foreign = (foreign & below(len)) >> filter.shape.offset;
            let Some(deletions) = errors.checked_sub(foreign.count_ones() as usize) else {
                continue;
            };
            self.add_keys(start, len.saturating_sub(filter.shape.offset), foreign, deletions)?;
            if covers_longer_spans {
                break;
            }
        }
        Ok(())
    }

    /// Looks up the batch of hashes. This runs once a batch and is not inlined, so it has to enable
    /// the vector instructions again.
    #[inline(never)]
    fn look_up(&mut self) -> Result<(), Stop> {
        self.simd.vectorize(
            #[inline(always)]
            || self.list_entries(),
        )
    }

    /// The body of `look_up`: it empties `hashes`, and adds the entries with their tags to
    /// `entries`.
    #[inline(always)]
    fn list_entries(&mut self) -> Result<(), Stop> {
        let (simd, index) = (self.simd, &self.filter.index);
        let count = std::mem::take(&mut self.hashes.len);
        self.verifier.charge(KEY_COST * count)?;
        let passing = index.bloom.select(
            simd,
            self.hashes.numbers,
            count,
            self.bloom_words,
            self.passed,
            || (),
        );
        let SpanNumbers { numbers: hashes, starts, .. } = &mut self.hashes;
        for (kept, &key) in self.passed[..passing].iter().enumerate() {
            (hashes[kept], starts[kept]) = (hashes[key as usize], starts[key as usize]);
            index.prefetch_bucket(hashes[kept]);
        }
        hashes[..passing].iter().for_each(|&hash| index.prefetch_entries(hash));
        for key in 0..passing {
            let (hash, start) = (self.hashes.numbers[key], self.hashes.starts[key]);
            let mut slots = index.bucket(hash);
            loop {
                let SpanNumbers { numbers, starts, len } = &mut self.entries;
                let tagged = index.tagged(simd, slots.clone(), hash);
                starts[*len..][..TAGS_AT_ONCE].fill(start);
                *len += vector::list_bits(tagged, slots.start, &mut numbers[*len..]);
                if *len >= BATCH_LEN {
                    self.verify()?;
                }
                slots.start += TAGS_AT_ONCE;
                if slots.is_empty() {
                    break;
                }
                self.verifier.charge(ENTRY_COST)?;
            }
        }
        Ok(())
    }

    /// Verifies the batch of entries, which leaves it empty.
    #[inline(never)]
    fn verify(&mut self) -> Result<(), Stop> {
        let entries = self.entries.len;
        self.keep_new_candidates();
        if self.filter.shape.open_len.is_some() {
            self.verifier.charge(ENTRY_COST * entries)?;
            return self.propose_candidates();
        }
        self.verifier.charge(ENTRY_COST * entries + CANDIDATE_COST * self.entries.len)?;
        self.simd.vectorize(
            #[inline(always)]
            || match self.filter.most_errors {
                1 => self.verify_within::<1>(),
                2 => self.verify_within::<2>(),
                _ => self.verify_within::<MOST_ERRORS>(),
            },
        )
    }

    /// Passes the batch of candidates to the verifier, which leaves it empty.
    fn propose_candidates(&mut self) -> Result<(), Stop> {
        let SpanNumbers { numbers, starts, len } = &mut self.entries;
        let ids = &mut numbers[..std::mem::take(len)];
        ids.iter_mut().for_each(|number| *number = self.filter.open_ended[*number as usize]);
        self.verifier.prefetch(ids.iter().copied());
        let mut candidates = ids.iter().zip(starts.iter());
        candidates.try_for_each(|(&id, &start)| self.verifier.propose(id, start as isize))
    }

    /// Replaces each slot by its needle's number, and drops most repeated candidates.
    /// A repeat that remains only gives the same hits again, which sorting removes.
    #[inline(always)]
    fn keep_new_candidates(&mut self) {
        let (SpanNumbers { numbers, starts, len }, mut kept) = (&mut self.entries, 0);
        numbers[..*len]
            .iter_mut()
            .for_each(|number| *number = self.filter.index.needle_at(*number));
        for first in (0..*len).step_by(64) {
            let mut is_new = 0;
            for bit in 0..64.min(*len - first) {
                let (needle, start) = (numbers[first + bit], starts[first + bit]);
                let candidate = u64::from(start) << 32 | u64::from(needle);
                let recent = &mut self.recent[needle as usize % RECENT_SLOTS];
                is_new |= u64::from(std::mem::replace(recent, candidate) != candidate) << bit;
            }
            for bit in set_bits(is_new) {
                (numbers[kept], starts[kept]) = (numbers[first + bit], starts[first + bit]);
                // An indexed needle may extend into the cache line in which the next one starts.
                vector::prefetch(&self.filter.indexed, numbers[kept] as usize);
                vector::prefetch(&self.filter.indexed, numbers[kept] as usize + 1);
                kept += 1;
            }
        }
        *len = kept;
    }

    /// Reports the hits of the candidates, whose needles allow at most `ERRORS` errors. It computes
    /// the distances of 64 candidates without a branch, and then visits those that matched.
    #[inline(always)]
    fn verify_within<const ERRORS: usize>(&mut self) -> Result<(), Stop> {
        let (metric, hits) = (self.filter.metric, self.verifier.hits());
        let found = if metric.has_indels() { &mut hits.alignments } else { &mut hits.spans };
        let SpanNumbers { numbers, starts, len } = &mut self.entries;
        for (numbers, starts) in numbers[..std::mem::take(len)].chunks(64).zip(starts.chunks(64)) {
            let (mut within, mut matching) = ([[0; MOST_ERRORS + 1]; 64], 0);
            for (bit, (&needle, &start)) in numbers.iter().zip(starts).enumerate() {
                let (needle, start) = (&self.filter.indexed[needle as usize], start as usize);
                let (letters, text) = (&needle.letters, self.edges.letters_around(start));
                let lengths = diagonals::lengths::<S, ERRORS>(
                    self.simd,
                    metric,
                    letters,
                    needle.len.into(),
                    text,
                );
                within[bit] = lengths.map(|lengths| lengths & self.edges.ends.starting_at(start));
                matching |= u64::from(within[bit][usize::from(needle.errors)] != 0) << bit;
            }
            for bit in set_bits(matching) {
                let (needle, within) = (&self.filter.indexed[numbers[bit] as usize], &within[bit]);
                for len in set_bits(within[usize::from(needle.errors)]) {
                    // The distance is the number of error counts that do not reach this length.
                    let is_too_few = |lengths: &&u64| *lengths >> len & 1 == 0;
                    let distance = within[..ERRORS].iter().filter(is_too_few).count() as u32;
                    found.push(Hit::span(needle.id, starts[bit] as usize, len, distance))?;
                }
            }
        }
        Ok(())
    }
}
