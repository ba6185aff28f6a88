//! The matches that each state stands for, prepared so that reporting them is a copy.

use std::hint::black_box;

use fearless_simd::{Level, dispatch, prelude::*, u32x8};

use super::trie::{State, Trie};
use crate::error::Result;
use crate::memory::{Allowance, bytes_of};
use crate::pattern::{NeedleId, Needles};
use crate::rules::{Block, Hit, HitList, Pruning, Stop};
use crate::vector;

/// Hits are copied this many at a time, wanted or not, which spares a mispredicted branch.
const CHUNK: usize = 4;
/// They gather on the stack, which needs no check of capacity, until there are so many.
const STAGED: usize = 128;
/// A list takes in the shorter needles' list up to this length, and else links to it.
const LONGEST_MERGED: u32 = 16;
const NO_OUTPUT: u32 = 0;
/// How many places ahead an output is prefetched.
const LOOKAHEAD: usize = 48;

/// Half a `Head`, or a needle and its length. An output is its head and then its needles, side by
/// side so that it costs one cache miss, and is known by the index of its head.
type Cell = [u32; 2];
const HEAD: usize = 2;

/// Of the needles that start at a symbol, given the longest that does.
#[derive(Clone, Copy)]
struct Head {
    count: u32,
    /// The output whose hits must be reported too.
    rest: u32,
    len: u32,
    /// The output of the next shorter needle; with whole words, of the next that ends a word
    /// inside this one.
    shorter: u32,
}

pub struct Outputs {
    of_state: Vec<u32>,
    cells: Vec<Cell>,
    pruning: Pruning,
}

impl Outputs {
    pub fn new(
        needles: &Needles,
        trie: &Trie,
        pruning: Pruning,
        allowance: &mut Allowance,
    ) -> Result<Self> {
        let mut this = Self {
            of_state: allowance.filled(trie.suffix_links.len(), NO_OUTPUT)?,
            cells: vec![Cell::default(); HEAD],
            pruning,
        };
        let mut finals = trie.finals.chunk_by(|a, b| a.0 == b.0).peekable();
        for (state, &suffix) in trie.suffix_links.iter().enumerate() {
            let inherited = this.of_state[suffix as usize];
            this.of_state[state] = match finals.next_if(|equal| equal[0].0 as usize == state) {
                Some(equal) => this.add(needles, equal, inherited, allowance)?,
                None => inherited,
            };
        }
        allowance.reserve(&mut this.cells, CHUNK)?;
        this.cells.extend([Cell::default(); CHUNK]);
        Ok(this)
    }

    /// Follows the new numbers of the first states.
    pub fn renumber(&mut self, numbers: &[State], allowance: &mut Allowance) -> Result<()> {
        let outputs = allowance.copy(&self.of_state[..numbers.len()])?;
        numbers
            .iter()
            .zip(outputs)
            .for_each(|(&number, output)| self.of_state[number as usize] = output);
        Ok(())
    }

    #[inline(always)]
    fn head(&self, output: u32) -> Head {
        let ([len, shorter], [count, rest]) =
            (self.cells[output as usize], self.cells[output as usize + 1]);
        Head { count, rest, len, shorter }
    }

    /// Adds the output of needles that are equal, whose longest proper prefix has `shorter`.
    fn add(
        &mut self,
        needles: &Needles,
        equal: &[(State, NeedleId)],
        mut shorter: u32,
        allowance: &mut Allowance,
    ) -> Result<u32> {
        let (id, prefix) = (equal[0].1, self.head(shorter));
        if shorter != NO_OUTPUT && !self.pruning.may_end_inside(needles, id, prefix.len as usize) {
            shorter = prefix.shorter;
        }
        let (len, output, inherited) =
            (needles.codes(id).len() as u32, self.cells.len(), self.head(shorter));
        let first = output + HEAD;
        allowance.reserve(&mut self.cells, HEAD + equal.len() + LONGEST_MERGED as usize)?;
        self.cells.resize(first, [len, shorter]);
        self.cells.extend(equal.iter().map(|&(_, id)| [id, len]));
        let mut rest = shorter;
        if inherited.count <= LONGEST_MERGED {
            let merged = shorter as usize + HEAD;
            self.cells.extend_from_within(merged..merged + inherited.count as usize);
            rest = inherited.rest;
        }
        let list = &mut self.cells[first..];
        if self.pruning.needs_only_winners() {
            list.sort_unstable_by_key(|&[id, len]| {
                self.pruning.rank(Hit::span(id, 0, len as usize, 0))
            });
            self.cells.truncate(first + 1);
        } else {
            list.sort_unstable();
        }
        self.cells[output + 1] = [(self.cells.len() - first) as u32, rest];
        Ok(output as u32)
    }

    /// Starts to fetch what `report` will need for a state.
    #[inline(always)]
    pub fn prefetch(&self, state: State) {
        vector::prefetch(&self.of_state, state as usize);
    }

    /// Reports the matches of `states`, one for each start of the block. It overwrites both
    /// slices.
    #[inline(never)]
    pub fn report(
        &self,
        level: Level,
        block: &Block,
        states: &mut [State],
        places: &mut [u32],
        spans: &mut HitList,
    ) -> Result<(), Stop> {
        states.iter_mut().for_each(|state| *state = self.of_state[*state as usize]);
        let first = block.starts.start as u32;
        let count = dispatch!(level, simd => drop_empty(simd, states, first, places));
        let (outputs, places) = (&mut states[..count], &places[..count]);
        if self.pruning.has_word_edges() {
            self.keep_whole_words(block, outputs, places);
        }
        dispatch!(level, simd => self.copy_all(simd, outputs, places, spans))
    }

    /// Only the longest needle's end needs a look at the text: the others end inside it.
    fn keep_whole_words(&self, block: &Block, outputs: &mut [u32], places: &[u32]) {
        let mut record = 0..0;
        for (output, start) in outputs.iter_mut().zip(places.iter().map(|&start| start as usize)) {
            if start >= record.end {
                record = block.record(start);
            }
            if !self.pruning.may_start(block, start, &record) {
                *output = NO_OUTPUT;
            } else if !self.pruning.may_end(block, start + self.head(*output).len as usize, &record)
            {
                *output = self.head(*output).shorter;
            }
        }
    }

    #[inline(always)]
    fn copy_all<S: Simd>(
        &self,
        simd: S,
        outputs: &[u32],
        places: &[u32],
        spans: &mut HitList,
    ) -> Result<(), Stop> {
        let (cells, zero) = (&self.cells[..], u32x8::splat(simd, 0));
        // Hidden from the compiler, which would else store each field by itself.
        let start_and_end = u32x8::simd_from(simd, black_box([0, !0, !0, 0, 0, !0, !0, 0]));
        let (mut staged, mut count) = ([Hit::default(); STAGED + CHUNK], 0);
        for (index, (&output, &start)) in outputs.iter().zip(places).enumerate() {
            if let Some(&coming) = outputs.get(index + LOOKAHEAD) {
                vector::prefetch(cells, coming as usize + HEAD + 1);
            }
            let list = &cells[output as usize + 1..][..1 + CHUNK];
            let [len, rest] = list[0];
            let is_short = len as usize <= CHUNK && rest == NO_OUTPUT;
            if count >= STAGED || !is_short {
                spans.extend(&staged[..count])?;
                count = 0;
                if !is_short {
                    self.copy_long(output, start, spans)?;
                    continue;
                }
            }
            let needles = u32x8::from_slice(simd, list[1..].as_flattened());
            let shift = u32x8::splat(simd, start) & start_and_end;
            let halves = [needles.zip_low(zero) + shift, needles.zip_high(zero) + shift];
            for (hits, fields) in staged[count..count + CHUNK].chunks_exact_mut(2).zip(halves) {
                for (hit, &[needle, start, end, distance]) in
                    hits.iter_mut().zip(fields.as_chunks().0)
                {
                    *hit = Hit { needle, start, end, distance };
                }
            }
            count += len as usize;
        }
        spans.extend(&staged[..count])
    }

    #[cold]
    fn copy_long(&self, mut output: u32, start: u32, spans: &mut HitList) -> Result<(), Stop> {
        let (before, is_linked) = (spans.list.len(), self.head(output).rest != NO_OUTPUT);
        while output != NO_OUTPUT {
            let Head { count, rest, .. } = self.head(output);
            let list = &self.cells[output as usize + HEAD..][..count as usize];
            spans.reserve(list.len())?;
            spans.list.extend(
                list.iter().map(|&[id, len]| Hit::span(id, start as usize, len as usize, 0)),
            );
            output = rest;
        }
        if is_linked {
            spans.list[before..].sort_unstable_by_key(|hit| hit.needle);
        }
        Ok(())
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.of_state) + bytes_of(&self.cells)
    }
}

/// Moves the outputs that are not empty to the front, writes their places, and returns their
/// number.
#[inline(always)]
fn drop_empty<S: Simd>(simd: S, outputs: &mut [u32], first: u32, places: &mut [u32]) -> usize {
    let (lanes, mut count) = (S::u32s::LEN, 0);
    let whole = outputs.len() / lanes * lanes;
    let firsts = S::u32s::from_fn(simd, |lane| lane as u32) + first;
    for at in (0..whole).step_by(lanes) {
        let some = S::u32s::from_slice(simd, &outputs[at..at + lanes]);
        let is_kept = some.simd_ne(NO_OUTPUT);
        some.compress(is_kept).store_slice(&mut outputs[count..count + lanes]);
        (firsts + at as u32).compress(is_kept).store_slice(&mut places[count..count + lanes]);
        count += is_kept.to_bitmask().count_ones() as usize;
    }
    for at in whole..outputs.len() {
        (outputs[count], places[count]) = (outputs[at], first + at as u32);
        count += usize::from(outputs[count] != NO_OUTPUT);
    }
    count
}
