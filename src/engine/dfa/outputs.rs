//! The matches that each state stands for, prepared so that reporting them is a copy.

use fearless_simd::{Level, dispatch, prelude::*, u32x4};

use super::states::{State, States};
use crate::engine::{Block, Hit, Hits, Stop, vector};
use crate::error::Result;
use crate::memory::{Allowance, bytes_of};
use crate::options::Mode;
use crate::pattern::{NeedleId, Needles};

/// Hits are copied this many at a time, wanted or not, which spares a mispredicted branch.
const CHUNK: usize = 4;
/// A list takes in the shorter needles' list up to this length, and else links to it.
const LONGEST_MERGED: u32 = 16;
const NO_OUTPUT: u32 = 0;
/// How many places ahead an output is prefetched.
const LOOKAHEAD: usize = 24;

/// A `Head`, or a hit that starts at 0. An output is its head and then its hits, side by side so
/// that it costs one cache miss, and is known by the index of its head.
type Cell = [u32; 4];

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
    /// With shared codes a hit may be false, so no hit may be dropped for another's sake.
    minds_words: bool,
}

impl Outputs {
    pub fn new(
        needles: &Needles,
        states: &States,
        finals: &[(State, NeedleId)],
        allowance: &mut Allowance,
    ) -> Result<Self> {
        let mode = if needles.is_lossy() { Mode::All } else { needles.options.mode };
        let mut this = Self {
            of_state: allowance.filled(states.suffix_links.len(), NO_OUTPUT)?,
            cells: vec![Cell::default()],
            minds_words: needles.options.whole_words && !needles.is_lossy(),
        };
        let mut finals = finals.chunk_by(|a, b| a.0 == b.0).peekable();
        for (state, &suffix) in states.suffix_links.iter().enumerate() {
            let inherited = this.of_state[suffix as usize];
            this.of_state[state] = match finals.next_if(|equal| equal[0].0 as usize == state) {
                Some(equal) => this.add(needles, mode, equal, inherited, allowance)?,
                None => inherited,
            };
        }
        allowance.reserve(&mut this.cells, CHUNK)?;
        this.cells.extend([Cell::default(); CHUNK]);
        Ok(this)
    }

    #[inline(always)]
    fn head(&self, output: u32) -> Head {
        let [count, rest, len, shorter] = self.cells[output as usize];
        Head { count, rest, len, shorter }
    }

    /// Adds the output of needles that are equal, whose longest proper prefix has `shorter`.
    fn add(
        &mut self,
        needles: &Needles,
        mode: Mode,
        equal: &[(State, NeedleId)],
        mut shorter: u32,
        allowance: &mut Allowance,
    ) -> Result<u32> {
        let (id, prefix) = (equal[0].1, self.head(shorter));
        if self.minds_words && needles.is_word_at(id, prefix.len as usize) {
            shorter = prefix.shorter;
        }
        let (len, output, inherited) =
            (needles.codes(id).len() as u32, self.cells.len(), self.head(shorter));
        allowance.reserve(&mut self.cells, 1 + equal.len() + LONGEST_MERGED as usize)?;
        self.cells.push(Cell::default());
        self.cells.extend(equal.iter().map(|&(_, id)| [id, 0, len, 0]));
        let mut rest = shorter;
        if inherited.count <= LONGEST_MERGED {
            self.cells
                .extend_from_within(shorter as usize + 1..=(shorter + inherited.count) as usize);
            rest = inherited.rest;
        }
        self.cells[output + 1..].sort_unstable_by_key(|&[id, _, len, _]| match mode {
            Mode::All | Mode::LeftmostFirst => (0, id),
            Mode::Earliest => (len, id),
            Mode::LeftmostLongest => (!len, id),
        });
        if mode != Mode::All {
            self.cells.truncate(output + 2);
        }
        self.cells[output] = [(self.cells.len() - output - 1) as u32, rest, len, shorter];
        Ok(output as u32)
    }

    /// Reports the matches of `states`, one for each start of the block. Both slices are spent.
    pub fn report(
        &self,
        block: &Block,
        states: &mut [State],
        places: &mut [u32],
        spans: &mut Hits,
    ) -> Result<(), Stop> {
        states.iter_mut().for_each(|state| *state = self.of_state[*state as usize]);
        let (places, mut count) = (&mut places[..states.len()], 0);
        for (index, place) in (0..states.len()).zip(block.starts.start as u32..) {
            let output = states[index];
            (states[count], places[count]) = (output, place);
            count += usize::from(output != NO_OUTPUT);
        }
        let (outputs, places) = (&mut states[..count], &places[..count]);
        if self.minds_words {
            self.keep_whole_words(block, outputs, places);
        }
        // A local list stays in registers.
        let mut local = std::mem::take(spans);
        let outcome =
            dispatch!(Level::baseline(), simd => self.copy_all(simd, outputs, places, &mut local));
        *spans = local;
        outcome
    }

    /// Only the longest needle's end needs a look at the text: the others end inside it.
    fn keep_whole_words(&self, block: &Block, outputs: &mut [u32], places: &[u32]) {
        let mut record = 0..0;
        for (output, start) in outputs.iter_mut().zip(places.iter().map(|&start| start as usize)) {
            if start >= record.end {
                record = block.record(start);
            }
            if !block.may_start(start, &record) {
                *output = NO_OUTPUT;
            } else if !block.may_end(start + self.head(*output).len as usize, &record) {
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
        spans: &mut Hits,
    ) -> Result<(), Stop> {
        for (index, (&output, &start)) in outputs.iter().zip(places).enumerate() {
            if let Some(&coming) = outputs.get(index + LOOKAHEAD) {
                vector::prefetch(&self.cells, coming as usize);
                vector::prefetch(&self.cells, coming as usize + CHUNK);
            }
            let shift = u32x4::simd_from(simd, [0, start, start, 0]);
            let moved = |&cell: &Cell| {
                let [needle, start, end, distance] = (u32x4::simd_from(simd, cell) + shift).into();
                Hit { needle, start, end, distance }
            };
            let (head, before) = (self.head(output), spans.list.len());
            if head.count as usize <= CHUNK && head.rest == NO_OUTPUT {
                spans.reserve(CHUNK)?;
                spans.list.extend(self.cells[output as usize + 1..][..CHUNK].iter().map(moved));
                spans.list.truncate(before + head.count as usize);
                continue;
            }
            let mut output = output;
            while output != NO_OUTPUT {
                let Head { count, rest, .. } = self.head(output);
                spans.reserve(count as usize)?;
                spans
                    .list
                    .extend(self.cells[output as usize + 1..][..count as usize].iter().map(moved));
                output = rest;
            }
            if head.rest != NO_OUTPUT {
                spans.list[before..].sort_unstable_by_key(|hit| hit.needle);
            }
        }
        Ok(())
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.of_state) + bytes_of(&self.cells)
    }
}
