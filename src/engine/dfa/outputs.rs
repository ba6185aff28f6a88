//! The matches that each state stands for, prepared so that reporting them is a copy.

use super::states::{State, States};
use crate::engine::{Block, Hit, Hits, Stop};
use crate::error::Result;
use crate::memory::{Allowance, bytes_of};
use crate::options::Mode;
use crate::pattern::{NeedleId, Needles};

/// Hits are copied this many at a time, wanted or not, which spares a mispredicted branch.
const CHUNK: usize = 4;
/// A list takes in the shorter needles' list up to this length, and else links to it.
const LONGEST_MERGED: u32 = 16;
const NO_OUTPUT: u32 = 0;

/// The needles that start at a symbol, given the longest that does.
#[derive(Clone, Copy, Default)]
struct Output {
    /// Where its hits lie in `hits`.
    first: u32,
    count: u32,
    /// The output whose hits must be reported too.
    rest: u32,
}

#[derive(Clone, Copy, Default)]
struct Lineage {
    len: u32,
    /// The output of the next shorter needle; with whole words, of the next that ends a word
    /// inside this one.
    shorter: u32,
}

pub struct Outputs {
    of_state: Vec<u32>,
    outputs: Vec<Output>,
    lineages: Vec<Lineage>,
    /// As if they started at 0.
    hits: Vec<Hit>,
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
            outputs: vec![Output::default()],
            lineages: vec![Lineage::default()],
            hits: Vec::new(),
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
        allowance.reserve(&mut this.hits, CHUNK)?;
        this.hits.extend([Hit::default(); CHUNK]);
        Ok(this)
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
        let (id, prefix) = (equal[0].1, self.lineages[shorter as usize]);
        if self.minds_words && needles.is_word_at(id, prefix.len as usize) {
            shorter = prefix.shorter;
        }
        let (len, first, inherited) =
            (needles.codes(id).len(), self.hits.len(), self.outputs[shorter as usize]);
        let is_merged = inherited.count <= LONGEST_MERGED;
        allowance.reserve(&mut self.hits, equal.len() + LONGEST_MERGED as usize)?;
        self.hits.extend(equal.iter().map(|&(_, id)| Hit::span(id, 0, len, 0)));
        if is_merged {
            self.hits.extend_from_within(
                inherited.first as usize..(inherited.first + inherited.count) as usize,
            );
        }
        let list = &mut self.hits[first..];
        match mode {
            Mode::All | Mode::LeftmostFirst => list.sort_unstable_by_key(|hit| hit.needle),
            Mode::Earliest => list.sort_unstable_by_key(|hit| (hit.end, hit.needle)),
            Mode::LeftmostLongest => list.sort_unstable_by_key(|hit| (!hit.end, hit.needle)),
        }
        if mode != Mode::All {
            self.hits.truncate(first + 1);
        }
        let (first, count) = (first as u32, (self.hits.len() - first) as u32);
        allowance.push(
            &mut self.outputs,
            Output { first, count, rest: if is_merged { inherited.rest } else { shorter } },
        )?;
        allowance.push(&mut self.lineages, Lineage { len: len as u32, shorter })?;
        Ok(self.outputs.len() as u32 - 1)
    }

    /// Reports the matches of `states`, one for each start of the block. Both slices are spent.
    pub fn report(
        &self,
        block: &Block,
        states: &mut [State],
        places: &mut [u32],
        spans: &mut Hits,
    ) -> Result<(), Stop> {
        let mut count = 0;
        for index in 0..states.len() {
            let output = self.of_state[states[index] as usize];
            (states[count], places[count]) = (output, (block.starts.start + index) as u32);
            count += usize::from(output != NO_OUTPUT);
        }
        let (outputs, places) = (&mut states[..count], &places[..count]);
        if self.minds_words {
            self.keep_whole_words(block, outputs, places);
        }
        for (&output, &start) in outputs.iter().zip(places) {
            let (mut output, before) = (self.outputs[output as usize], spans.list.len());
            self.copy(output, start, spans)?;
            if output.rest != NO_OUTPUT {
                while output.rest != NO_OUTPUT {
                    output = self.outputs[output.rest as usize];
                    self.copy(output, start, spans)?;
                }
                spans.list[before..].sort_unstable_by_key(|hit| hit.needle);
            }
        }
        Ok(())
    }

    /// Only the longest needle's end needs a look at the text: the others end inside it.
    fn keep_whole_words(&self, block: &Block, outputs: &mut [u32], places: &[u32]) {
        let mut record = 0..0;
        for (output, start) in outputs.iter_mut().zip(places.iter().map(|&start| start as usize)) {
            if start >= record.end {
                record = block.record(start);
            }
            let lineage = self.lineages[*output as usize];
            if !block.may_start(start, &record) {
                *output = NO_OUTPUT;
            } else if !block.may_end(start + lineage.len as usize, &record) {
                *output = lineage.shorter;
            }
        }
    }

    #[inline(always)]
    fn copy(&self, output: Output, start: u32, spans: &mut Hits) -> Result<(), Stop> {
        let (first, count, before) =
            (output.first as usize, output.count as usize, spans.list.len());
        let moved = |hit: &Hit| Hit { start: hit.start + start, end: hit.end + start, ..*hit };
        spans.reserve(count.max(CHUNK))?;
        if count <= CHUNK {
            spans.list.extend(self.hits[first..first + CHUNK].iter().map(moved));
            spans.list.truncate(before + count);
        } else {
            spans.list.extend(self.hits[first..first + count].iter().map(moved));
        }
        Ok(())
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.of_state)
            + bytes_of(&self.outputs)
            + bytes_of(&self.lineages)
            + bytes_of(&self.hits)
    }
}
