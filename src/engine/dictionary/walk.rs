//! Runs many walks down the trie together.
//!
//! A single walk must wait for each cell before it knows the next, and ends with a branch that
//! cannot be predicted. So all the walks of a batch take their first step, then all take their
//! second, and so on. Their loads overlap, and the rest is done in vectors without branches.
//!
//! ```text
//! while more than a few walks remain:
//!     read the next 4 bytes of text for every walk
//!     repeat 4 times:                                  # a round
//!         load cells[base + byte] for every walk
//!         if the cell is the child, move to it; otherwise move to a leaf
//!     store every walk's output, and drop the walks that are at a leaf
//! finish the remaining walks one by one
//! ```

use fearless_simd::{dispatch, prelude::*};

use super::LARGEST_BATCH;
use super::prefix_table::CONTINUES;
use super::trie::{BASE_SHIFT, DoubleArrayTrie, LABEL, NO_CHILDREN, NOWHERE};
use crate::engine::BlockContext;
use crate::engine::verify::Verifier;
use crate::rules::{Block, Stop};
use crate::vector::{self, WIDEST};

/// The length of a `WalkArray`, which leaves room to write a whole vector after the last walk.
pub const WALK_ARRAY_LEN: usize = LARGEST_BATCH + WIDEST;
/// One number for each walk of a batch.
pub type WalkArray = [u32; WALK_ARRAY_LEN];

/// The number of steps in a round. A 32-bit lane holds a label for each.
const ROUND: usize = size_of::<u32>();
/// Up to this number of walks are faster one by one. The benchmark's row `words-10` depends on it.
const FEW_WALKS: usize = 3;
/// The nanoseconds that one walk's round counts against the work limit.
const ROUND_COST: usize = 3;
/// The same for one step of a walk that is finished by itself.
const LONE_STEP_COST: usize = 2;

/// The unfinished walks of a batch, as parallel arrays.
#[derive(Debug)]
pub struct Walks<'a> {
    /// The number of walks.
    count: usize,
    /// The number of steps that every walk has taken.
    depth: usize,
    /// Each walk's index in the batch.
    numbers: &'a mut WalkArray,
    /// Where each walk started in the text.
    starts: &'a mut WalkArray,
    /// The labels for the round's remaining steps, with the next in the low byte.
    labels: &'a mut WalkArray,
    /// Within a round, the cell that the next label leads to. Between rounds, the current base.
    nodes: &'a mut WalkArray,
    /// The contents of the cells in `nodes`.
    cells: &'a mut WalkArray,
    /// The deepest node that each walk has reached.
    found: &'a mut WalkArray,
}

impl<'a> Walks<'a> {
    pub fn new([numbers, starts, labels, nodes, cells, found]: [&'a mut WalkArray; 6]) -> Self {
        Self { count: 0, depth: 0, numbers, starts, labels, nodes, cells, found }
    }

    /// Begins a walk at the root for each of `places`.
    #[inline(always)]
    pub fn begin_at_root(&mut self, trie: &DoubleArrayTrie, places: &[u32]) {
        let count = places.len();
        (self.count, self.depth) = (count, 0);
        self.numbers[..count].iter_mut().zip(0..).for_each(|(number, index)| *number = index);
        self.starts[..count].copy_from_slice(places);
        self.nodes[..count].fill(trie.root_base);
        self.found[..count].fill(NOWHERE);
    }

    /// Begins a walk for each of `entries` that has the flag `CONTINUES`. They are the prefix
    /// table's entries for consecutive starts from `first`, padded to whole vectors. `depth` is the
    /// length of a prefix.
    #[inline(always)]
    pub fn begin_after_prefixes<S: Simd>(
        &mut self,
        simd: S,
        trie: &DoubleArrayTrie,
        entries: &[u32],
        first: usize,
        depth: usize,
    ) {
        let (mut numbers, mut count) = (S::u32s::from_fn(simd, |lane| lane as u32), 0);
        for some in entries.chunks_exact(S::u32s::LEN) {
            let some = S::u32s::from_slice(simd, some);
            let continues = (some & CONTINUES).simd_eq(CONTINUES);
            append::<S>(self.numbers, count, numbers.compress(continues));
            append::<S>(self.found, count, (some ^ CONTINUES).compress(continues));
            count += continues.to_bitmask().count_ones() as usize;
            numbers += S::u32s::LEN as u32;
        }
        (self.count, self.depth) = (count, depth);
        vector::gather(&trie.cells, &self.found[..count], &mut self.nodes[..count]);
        self.nodes[..count].iter_mut().for_each(|cell| *cell >>= BASE_SHIFT);
        let starts = self.starts[..count].iter_mut().zip(&*self.numbers);
        starts.for_each(|(start, number)| *start = first as u32 + number);
    }

    /// Runs every walk to its end, and stores what it found in `outputs`, at its index in the
    /// batch. A walk may read zeros after the end of the text, so the caller must check the
    /// outputs' lengths.
    pub(in crate::engine) fn finish(
        &mut self,
        BlockContext { block, level, .. }: BlockContext,
        trie: &DoubleArrayTrie,
        outputs: &mut [u32],
        verifier: &mut Verifier,
    ) -> Result<(), Stop> {
        while self.count > FEW_WALKS {
            verifier.charge(ROUND_COST * self.count)?;
            dispatch!(level, simd => self.run_round(simd, trie, block.text, outputs));
        }
        for (&number, &start) in self.numbers[..self.count].iter().zip(&*self.starts) {
            outputs[number as usize] = walk_alone(trie, block, start, verifier)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn run_round<S: Simd>(
        &mut self,
        simd: S,
        trie: &DoubleArrayTrie,
        text: &[u8],
        outputs: &mut [u32],
    ) {
        let count = self.count;
        self.read_labels(trie, text);
        for _ in 0..ROUND {
            vector::gather(&trie.cells, &self.nodes[..count], &mut self.cells[..count]);
            self.step(simd);
        }
        self.depth += ROUND;
        if count == outputs.len() {
            vector::gather(&trie.output_of_node, &self.found[..count], outputs);
        } else {
            let found = &mut self.cells[..count];
            vector::gather(&trie.output_of_node, &self.found[..count], found);
            for (&number, &output) in self.numbers.iter().zip(&*found) {
                outputs[number as usize] = output;
            }
        }
        self.drop_finished(simd);
    }

    /// Reads the labels for a round, and turns each base in `nodes` into the first cell to load.
    #[inline(always)]
    fn read_labels(&mut self, trie: &DoubleArrayTrie, text: &[u8]) {
        let (labels, starts) = (&mut self.labels[..self.count], &self.starts[..self.count]);
        vector::gather_bytes(text.get(self.depth..).unwrap_or_default(), starts, labels);
        if let Some(label_of) = &trie.label_of {
            for labels in &mut *labels {
                *labels = u32::from_le_bytes(
                    labels.to_le_bytes().map(|byte| label_of[usize::from(byte)]),
                );
            }
        }
        self.nodes.iter_mut().zip(labels).for_each(|(node, labels)| *node += *labels & LABEL);
    }

    /// Takes one step of every walk. A walk whose cell is not the child that it sought continues as
    /// if it were at a leaf, so it finds nothing more.
    #[inline(always)]
    fn step<S: Simd>(&mut self, simd: S) {
        let leaf = S::u32s::splat(simd, NO_CHILDREN << BASE_SHIFT);
        for at in (0..self.count.min(LARGEST_BATCH)).step_by(S::u32s::LEN) {
            let (labels, cells) = (load(simd, self.labels, at), load(simd, self.cells, at));
            let (nodes, found) = (load(simd, self.nodes, at), load(simd, self.found, at));
            // The first 256 cells, to which a leaf leads, have matching labels but are not
            // children.
            let is_child = ((cells ^ labels) & LABEL).simd_eq(0)
                & nodes.bitcast::<S::i32s>().simd_gt(LABEL as i32);
            let cells = is_child.select(cells, leaf);
            store::<S>(self.found, at, is_child.select(nodes, found));
            store::<S>(self.labels, at, labels >> 8);
            store::<S>(self.nodes, at, (cells >> BASE_SHIFT) + (labels >> 8 & LABEL));
        }
    }

    /// Removes the walks that are at a leaf, and keeps the order of the rest.
    #[inline(always)]
    fn drop_finished<S: Simd>(&mut self, simd: S) {
        let (count, mut kept) = (self.count, 0);
        self.nodes[count..count + S::u32s::LEN].fill(NO_CHILDREN);
        for at in (0..count.min(LARGEST_BATCH)).step_by(S::u32s::LEN) {
            let continues = load(simd, self.nodes, at).simd_ne(NO_CHILDREN);
            for array in [&mut *self.numbers, self.starts, self.nodes, self.found] {
                let kept_lanes = load(simd, array, at).compress(continues);
                append::<S>(array, kept, kept_lanes);
            }
            kept += continues.to_bitmask().count_ones() as usize;
        }
        self.count = kept;
    }
}

/// Runs the single walk from `start` to its end, and returns its output.
#[inline(always)]
pub fn walk_alone(
    trie: &DoubleArrayTrie,
    block: &Block,
    start: u32,
    verifier: &mut Verifier,
) -> Result<u32, Stop> {
    let (output, steps) = trie.walk(&block.text[start as usize..]);
    verifier.charge(LONE_STEP_COST * steps).map(|()| output)
}

#[inline(always)]
fn load<S: Simd>(simd: S, array: &WalkArray, at: usize) -> S::u32s {
    S::u32s::from_slice(simd, &array[at..at + S::u32s::LEN])
}

#[inline(always)]
fn store<S: Simd>(array: &mut WalkArray, at: usize, lanes: S::u32s) {
    lanes.store_slice(&mut array[at..at + S::u32s::LEN]);
}

/// Stores a vector after the first `len` elements. The remainder does not change `len`, but lets
/// the compiler drop the bounds check.
#[inline(always)]
fn append<S: Simd>(array: &mut WalkArray, len: usize, lanes: S::u32s) {
    debug_assert!(len < LARGEST_BATCH);
    store::<S>(array, len % LARGEST_BATCH, lanes);
}
