//! Divides data into *literals*, which are single bytes, and *copies* of earlier bytes (LZ77).
//!
//! A hash table holds the last position of each *key*, which is the few bytes that start there. The
//! parser takes the first copy that the table offers, and tries fewer positions the longer it has
//! gone without one.
//!
//! Each copy found in this way costs a mispredicted branch, and sequencing reads are full of short
//! ones that save nothing: any six bases have occurred recently, and cost no more as literals. So
//! reads have a strategy of their own. Its keys are long. And it finds runs of one byte, which make
//! up most of the quality lines of current Illumina machines, with vectors and without the table.

use std::ops::Range;

use fearless_simd::{prelude::*, u8x64};

/// The shortest and the longest copy that deflate can express, and the greatest distance.
pub const MIN_COPY: usize = 3;
pub const MAX_COPY: usize = 258;
const WINDOW: usize = 1 << 15;

const TABLE_BITS: u32 = 14;
/// The length of a key for `Strategy::Reads`, and for `Strategy::General`.
const LONG_KEY: usize = 12;
const SHORT_KEY: usize = 5;
/// The number of bytes that are compared, or copied, at once.
const CHUNK: usize = 16;
/// The least number of times that a byte must be repeated to count as a run.
const MIN_REPEATS: usize = 4;

/// The greatest distance between two positions that are looked up.
const MAX_STRIDE: usize = 16;
/// The number of bytes that are parsed on trial, to choose a strategy.
const TRIAL_BYTES: usize = 6 << 10;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Strategy {
    /// Runs are found first, keys are long, and few positions are looked up.
    Reads,
    /// Keys are short, and most positions are looked up.
    General,
}

/// Some literals, and the copy that follows them.
#[derive(Clone, Copy, Debug)]
pub struct Step {
    /// The number of literals.
    pub literals: u32,
    pub len: u16,
    pub distance: u16,
}

/// The parse of some data, in buffers that the next parse reuses.
#[derive(Debug, Default)]
pub struct Parse {
    pub steps: Vec<Step>,
    /// The literals of all steps, then those after the last step, and then at least `CHUNK` bytes
    /// that mean nothing, so that a reader may load a whole word at any literal.
    pub padded_literals: Vec<u8>,
    pub literal_count: usize,
    /// A buffer for `find_runs`.
    run_edges: Vec<u32>,
}

impl Parse {
    /// Replaces this parse with that of `data`, which must be shorter than 4 GiB.
    #[inline(always)]
    pub fn parse<S: Simd>(&mut self, simd: S, data: &[u8]) {
        let trial = &data[..data.len().min(TRIAL_BYTES)];
        self.parse_with(simd, trial, Strategy::Reads);
        self.parse_with(simd, data, self.best_strategy(trial.len()));
    }

    /// The literals without their padding.
    pub fn literals(&self) -> &[u8] {
        &self.padded_literals[..self.literal_count]
    }

    /// The strategy for data whose first `len` bytes gave this parse under `Strategy::Reads`.
    ///
    /// That strategy suits FASTA, and FASTQ whose qualities are mostly runs. Among varied qualities
    /// a base gets a longer Huffman code, so that short copies are worth finding after all.
    fn best_strategy(&self, len: usize) -> Strategy {
        let is_base = |byte: &&u8| matches!(byte.to_ascii_uppercase(), b'A' | b'C' | b'G' | b'T');
        let bases = self.literals().iter().filter(is_base).count();
        let runs = self.steps.iter().filter(|step| step.distance == 1);
        let in_runs: usize = runs.map(|run| usize::from(run.len)).sum();
        let base_percent = 100 * bases / (self.literal_count + self.steps.len()).max(1);
        match (base_percent, 100 * in_runs / len.max(1)) {
            (90.., _) | (55.., 20..) => Strategy::Reads,
            _ => Strategy::General,
        }
    }

    #[inline(always)]
    fn parse_with<S: Simd>(&mut self, simd: S, data: &[u8], strategy: Strategy) {
        self.steps.clear();
        self.padded_literals.resize(self.padded_literals.len().max(data.len() + CHUNK), 0);
        let mut parser = Parser {
            data,
            table: &mut [0; _],
            done: 0,
            steps: &mut self.steps,
            literals: &mut self.padded_literals,
            literal_count: 0,
        };
        if strategy == Strategy::Reads {
            for &[start, end] in find_runs(simd, data, &mut self.run_edges) {
                // The table is not worth asking about the few bytes between two runs of qualities.
                if start as usize > parser.done + LONG_KEY {
                    parser.search::<LONG_KEY>(start as usize);
                }
                parser.add_run(start as usize..end as usize + MIN_REPEATS - 1);
            }
            parser.search::<LONG_KEY>(data.len());
        } else {
            parser.search::<SHORT_KEY>(data.len());
        }
        let Parser { done, literal_count, .. } = parser;
        self.literal_count = literal_count + data.len() - done;
        self.padded_literals[literal_count..self.literal_count].copy_from_slice(&data[done..]);
    }
}

/// The ranges of positions at which `MIN_REPEATS` repeats of the previous byte begin. The last
/// `CHUNK` bytes of the data, and up to 67 more, are not examined.
#[inline(always)]
fn find_runs<'a, S: Simd>(simd: S, data: &[u8], edges: &'a mut Vec<u32>) -> &'a [[u32; 2]] {
    const GROUP: usize = 12;
    // Runs begin at least five bytes apart, and each has two edges.
    edges.resize(edges.len().max(data.len() / 2 + 64), 0);
    let (mut count, mut carry) = (0, 0);
    for (number, window) in data.windows(64 + MIN_REPEATS + CHUNK).step_by(64).enumerate() {
        let load = |at: usize| u8x64::from_slice(simd, &window[at..at + 64]);
        let mut repeats = load(0).simd_eq(load(1));
        for at in 2..=MIN_REPEATS {
            repeats &= load(0).simd_eq(load(at));
        }
        let inside = repeats.to_bitmask();
        let mut changes = inside ^ (inside << 1 | carry);
        carry = inside >> 63;
        // Edges are stored in whole groups, since a loop over single bits is hard to predict.
        let end = count + changes.count_ones() as usize;
        while count < end {
            for edge in &mut edges[count..count + GROUP] {
                *edge = 64 * number as u32 + 1 + changes.trailing_zeros();
                changes &= changes.wrapping_sub(1);
            }
            count += GROUP;
        }
        count = end;
    }
    // A run that is still open is left out, and `Parser::search` finds it.
    edges[..count].as_chunks().0
}

/// The state of a parse in progress.
#[derive(Debug)]
struct Parser<'a> {
    data: &'a [u8],
    /// The low bits of the last position of each key, by its hash.
    table: &'a mut [u16; 1 << TABLE_BITS],
    /// The number of bytes that the steps so far cover.
    done: usize,
    steps: &'a mut Vec<Step>,
    literals: &'a mut [u8],
    literal_count: usize,
}

impl Parser<'_> {
    /// Adds the copies that the table offers at positions before `end`. They may reach past it.
    #[inline(always)]
    fn search<const KEY: usize>(&mut self, end: usize) {
        let data = self.data;
        let limit = data.len().saturating_sub(2 * CHUNK);
        let mut at = self.done.max(1);
        while at < end.min(limit) {
            let previous = self.insert::<KEY>(at);
            // A position that is out of reach becomes an arbitrary one within reach.
            let distance = (at - 1).wrapping_sub(previous.into()) % WINDOW + 1;
            if key::<KEY>(data, at) != key::<KEY>(data, at - distance) {
                // The stride grows by one for every `patience` bytes without a copy.
                let patience = if KEY == LONG_KEY { 8 } else { 128 };
                at += (1 + (at - self.done) / patience).min(MAX_STRIDE);
                continue;
            }
            let mut copy = at..at + KEY;
            while copy.start > self.done.max(distance)
                && copy.len() < MAX_COPY
                && data[copy.start - 1] == data[copy.start - 1 - distance]
            {
                copy.start -= 1;
            }
            loop {
                let difference = load(data, copy.end) ^ load(data, copy.end - distance);
                copy.end += difference.trailing_zeros() as usize / 8;
                if difference != 0 || copy.len() >= MAX_COPY || copy.end >= limit {
                    break;
                }
            }
            copy.end = copy.end.min(copy.start + MAX_COPY);
            if KEY == SHORT_KEY && copy.end < limit {
                self.insert::<KEY>(at + 1);
                self.insert::<KEY>(copy.end - 2);
            }
            at = copy.end;
            self.add_copy(copy, distance);
        }
    }

    /// Puts a position into the table, and returns the entry that it replaces.
    #[inline(always)]
    fn insert<const KEY: usize>(&mut self, at: usize) -> u16 {
        let key = key::<KEY>(self.data, at);
        let hash = (key as u64 ^ ((key >> 64) as u64) << 3).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        std::mem::replace(&mut self.table[(hash >> (64 - TABLE_BITS)) as usize], at as u16)
    }

    /// Adds copies for those bytes of a run that are not yet covered. Each equals the byte before.
    #[inline(always)]
    fn add_run(&mut self, run: Range<usize>) {
        let mut start = run.start.max(self.done);
        while start + MIN_COPY <= run.end {
            self.add_copy(start..run.end.min(start + MAX_COPY), 1);
            start = self.done;
        }
    }

    /// Adds a step. At least `CHUNK` bytes of the data must follow the start of the copy.
    #[inline(always)]
    fn add_copy(&mut self, copy: Range<usize>, distance: usize) {
        let (from, to) = (&self.data[self.done..], &mut self.literals[self.literal_count..]);
        let count = copy.start - self.done;
        // A move of fixed size needs no call, and suffices for most steps.
        to[..CHUNK].copy_from_slice(&from[..CHUNK]);
        if count > CHUNK {
            to[..count].copy_from_slice(&from[..count]);
        }
        let (literals, len, distance) = (count as u32, copy.len() as u16, distance as u16);
        self.steps.push(Step { literals, len, distance });
        (self.done, self.literal_count) = (copy.end, self.literal_count + count);
    }
}

#[inline(always)]
fn load(data: &[u8], at: usize) -> u128 {
    let mut bytes = [0; CHUNK];
    bytes.copy_from_slice(&data[at..at + CHUNK]);
    u128::from_le_bytes(bytes)
}

#[inline(always)]
fn key<const KEY: usize>(data: &[u8], at: usize) -> u128 {
    load(data, at) & ((1 << (8 * KEY)) - 1)
}
