//! The needles' trie as a double array, in which a step is one addition and one load. The structure
//! is that of Aoe, "An Efficient Digital Search Algorithm by Using a Double-Array Structure", IEEE
//! Transactions on Software Engineering 15(9), 1989, with both arrays packed into one.
//!
//! Every node is a cell of the array. It has a *base*, and its child for the byte b is the cell at
//! base + b. The children of different nodes are interleaved, so each cell also holds its *label*,
//! the byte that leads to it. No two nodes have the same base, so the label shows whether a cell is
//! really the child that was sought:
//!
//! ```text
//! step(base, byte):
//!     cell = cells[base + byte]
//!     if cell.label == byte: continue from cell.base
//!     else: the walk has left the trie
//! ```

use std::array::from_fn;
use std::ops::Range;

use crate::engine::outputs::{NO_OUTPUT, Outputs};
use crate::error::Result;
use crate::memory::{MemoryBudget, bytes_of};
use crate::pattern::{NeedleId, Needles};
use crate::rules::Pruning;

/// The index of a cell.
pub type Node = u32;
/// The node of a walk that has taken no step. Its output is empty. The first 256 cells hold no
/// nodes, and the root needs no cell.
pub const NOWHERE: Node = 0;

/// The bits of a cell that hold its label.
pub const LABEL: u32 = 0xFF;
/// The position of the base in a cell, above the label.
pub const BASE_SHIFT: u32 = 8;
/// The base of every leaf, from which every step leads to one of the first 256 cells.
///
/// An empty cell's label is the low byte of its index, so it looks like a child only from a base
/// that is a multiple of 256. No node with children gets such a base.
pub const NO_CHILDREN: u32 = 0;

/// How far before the last used cell the search for a free base begins. A longer distance packs the
/// array more tightly. The benchmark's row `words-phrases` depends on this constant and the next.
const LOOK_BACK: usize = 512;
/// The value of `LOOK_BACK` for a *tail*, the nodes that belong to one needle only. A short
/// distance keeps them in few cache lines.
const LOOK_BACK_IN_A_TAIL: usize = 32;

/// The trie of a group's plain needles.
#[derive(Debug)]
pub struct DoubleArrayTrie {
    /// Each cell's base and label. There are at least 256 cells after any base.
    pub cells: Vec<u32>,
    pub root_base: u32,
    /// The label for each byte of the text, which folds case for example. It is `None` if every
    /// byte is its own label.
    pub label_of: Option<[u8; 256]>,
    /// The length of the longest needle.
    pub depth: usize,
    pub outputs: Outputs,
    /// For each node, the output of the longest needle that ends at the node or above it.
    pub output_of_node: Vec<u32>,
}

/// A node whose children are yet to be placed.
#[derive(Clone, Debug)]
struct PendingNode {
    node: Node,
    depth: u32,
    /// The range of the sorted needles that pass through the node.
    needles: Range<u32>,
    /// The output of the longest needle that ends above it.
    inherited: u32,
}

/// An edge to a child, with the range of the sorted needles that follow it.
#[derive(Debug)]
struct PendingEdge {
    label: u8,
    needles: Range<u32>,
}

impl DoubleArrayTrie {
    /// The number of cells that a base can address.
    pub const MAX_CELLS: usize = 1 << (u32::BITS - BASE_SHIFT);

    /// Builds the trie of the plain needles `ids`, and sorts them by their labels. Returns `None`
    /// if they need more than `MAX_CELLS` cells.
    pub fn new(
        needles: &Needles,
        ids: &mut [NeedleId],
        pruning: Pruning,
        budget: &mut MemoryBudget,
    ) -> Result<Option<Self>> {
        debug_assert!(ids.iter().all(|&id| needles.is_plain(id)));
        let mut trie = Self {
            cells: Vec::new(),
            root_base: NO_CHILDREN,
            label_of: labels(needles),
            depth: 0,
            outputs: Outputs::new(pruning),
            output_of_node: Vec::new(),
        };
        let mut occupancy = Occupancy::default();
        trie.grow_to(1, budget)?;
        occupancy.grow_to(1, budget)?;
        // Nodes that branch are placed breadth first, so that the shallow ones, which most walks
        // visit, lie together. The tails of single needles follow, each in one piece.
        let (mut branching, mut tails, mut next) = (Vec::new(), Vec::new(), 0);
        let root = PendingNode {
            node: NOWHERE,
            depth: 0,
            needles: 0..ids.len() as u32,
            inherited: NO_OUTPUT,
        };
        budget.push(&mut branching, root)?;
        let mut edges = Vec::new();
        while let Some(parent) =
            branching.get(next).cloned().inspect(|_| next += 1).or_else(|| tails.pop())
        {
            let output = trie.partition_needles(needles, ids, &parent, &mut edges, budget)?;
            if edges.is_empty() {
                continue;
            }
            let look_back = if parent.needles.len() == 1 { LOOK_BACK_IN_A_TAIL } else { LOOK_BACK };
            let base = occupancy.claim(&edges, look_back, budget)?;
            if base >= Self::MAX_CELLS {
                return Ok(None);
            }
            trie.grow_to(base + 256, budget)?;
            trie.cells[parent.node as usize] |= (base as u32) << BASE_SHIFT;
            for PendingEdge { label, needles } in edges.drain(..) {
                let node = base as Node + Node::from(label);
                trie.cells[node as usize] = label.into();
                let list = if needles.len() == 1 { &mut tails } else { &mut branching };
                budget.push(
                    list,
                    PendingNode { node, depth: parent.depth + 1, needles, inherited: output },
                )?;
            }
        }
        trie.root_base = std::mem::take(&mut trie.cells[NOWHERE as usize]) >> BASE_SHIFT;
        trie.outputs.finish(budget)?;
        trie.cells.shrink_to_fit();
        trie.output_of_node.shrink_to_fit();
        Ok(Some(trie))
    }

    /// Sorts a node's needles by their next label, and adds an edge to `edges` for each label.
    /// Returns the node's output, which is new if needles end at the node.
    fn partition_needles(
        &mut self,
        needles: &Needles,
        ids: &mut [NeedleId],
        parent: &PendingNode,
        edges: &mut Vec<PendingEdge>,
        budget: &mut MemoryBudget,
    ) -> Result<u32> {
        let (depth, example) = (parent.depth as usize, &needles.alphabet.example);
        let label = |id| needles.codes(id).get(depth).map(|&code| example[usize::from(code)]);
        let ids = &mut ids[parent.needles.start as usize..parent.needles.end as usize];
        ids.sort_unstable_by_key(|&id| label(id));
        let (mut first, mut output) = (parent.needles.start, parent.inherited);
        for group in ids.chunk_by(|&a, &b| label(a) == label(b)) {
            let end = first + group.len() as u32;
            match label(group[0]) {
                Some(label) => edges.push(PendingEdge { label, needles: first..end }),
                None => output = self.outputs.add(needles, group, output, budget)?,
            }
            first = end;
        }
        self.output_of_node[parent.node as usize] = output;
        self.depth = self.depth.max(depth);
        Ok(output)
    }

    /// Adds empty cells until there are at least `len`.
    #[inline]
    fn grow_to(&mut self, len: usize, budget: &mut MemoryBudget) -> Result<()> {
        if self.cells.len() < len {
            let added = self.cells.len() as u32..len.next_multiple_of(256) as u32;
            budget.reserve(&mut self.cells, added.len())?;
            budget.reserve(&mut self.output_of_node, added.len())?;
            self.output_of_node.resize(added.end as usize, NO_OUTPUT);
            self.cells.extend(added.map(|cell| cell & LABEL));
        }
        Ok(())
    }

    /// The child for a byte of the text, of the node that has this base.
    #[inline]
    pub fn child(&self, base: u32, byte: u8) -> Option<Node> {
        let label = u32::from(self.label_of.as_ref().map_or(byte, |of| of[usize::from(byte)]));
        let node = base + label;
        (base != NO_CHILDREN && self.cells[node as usize] & LABEL == label).then_some(node)
    }

    /// Follows `text` from the root as far as the trie goes. Returns the output there, and the
    /// number of steps.
    #[inline(always)]
    pub fn walk(&self, text: &[u8]) -> (u32, usize) {
        match &self.label_of {
            Some(label_of) => {
                self.walk_labels(text.iter().map(|&byte| label_of[usize::from(byte)]))
            }
            None => self.walk_labels(text.iter().copied()),
        }
    }

    #[inline(always)]
    fn walk_labels(&self, labels: impl Iterator<Item = u8>) -> (u32, usize) {
        let (mut node, mut base, mut steps) = (NOWHERE, self.root_base, 0);
        for label in labels.map(u32::from) {
            let cell = self.cells[(base + label) as usize];
            if (cell & LABEL != label) | (base == NO_CHILDREN) {
                break;
            }
            (node, base, steps) = (base + label, cell >> BASE_SHIFT, steps + 1);
        }
        (self.output_of_node[node as usize], steps)
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.cells) + bytes_of(&self.output_of_node) + self.outputs.memory()
    }
}

/// The label of each byte, or `None` if every byte is its own. All bytes of a plain code's class
/// get the class's first byte as their label.
fn labels(needles: &Needles) -> Option<[u8; 256]> {
    let (alphabet, bytes) = (&needles.alphabet, from_fn(|byte| byte as u8));
    let mut labels: [u8; 256] = bytes;
    for code in alphabet.plain.iter().map(usize::from) {
        for byte in alphabet.classes[code].iter() {
            labels[usize::from(byte)] = alphabet.example[code];
        }
    }
    (labels != bytes).then_some(labels)
}

/// The cells and bases that are taken during the build, with a bit for each.
#[derive(Debug, Default)]
struct Occupancy {
    cells: Vec<u64>,
    bases: Vec<u64>,
    /// The highest cell that is taken.
    last_cell: usize,
}

impl Occupancy {
    /// Extends the bit sets far enough for any search that begins below `len`. Bases that are
    /// multiples of 256 and the first 256 cells are marked as taken (see `NO_CHILDREN`).
    fn grow_to(&mut self, len: usize, budget: &mut MemoryBudget) -> Result<()> {
        while 64 * self.cells.len() < len + 4 * 256 {
            let starts_at_a_multiple_of_256 = self.bases.len().is_multiple_of(4);
            budget.push(&mut self.bases, starts_at_a_multiple_of_256.into())?;
            let stay_empty = self.cells.len() < 4;
            budget.push(&mut self.cells, if stay_empty { u64::MAX } else { 0 })?;
        }
        Ok(())
    }

    /// Finds the first free base at which the cells of all `edges` are free, marks them as taken,
    /// and returns the base. It tests 64 bases at a time.
    fn claim(
        &mut self,
        edges: &[PendingEdge],
        look_back: usize,
        budget: &mut MemoryBudget,
    ) -> Result<usize> {
        let from = |bits: &[u64], at: usize| {
            ((u128::from(bits[at / 64 + 1]) << 64 | u128::from(bits[at / 64])) >> (at % 64)) as u64
        };
        let mut base = self.last_cell.saturating_sub(look_back + usize::from(edges[0].label));
        loop {
            let cells = edges.iter().map(|edge| from(&self.cells, base + usize::from(edge.label)));
            let taken = cells.fold(from(&self.bases, base), |taken, more| taken | more);
            base += taken.trailing_ones() as usize;
            if taken != u64::MAX {
                break;
            }
        }
        self.bases[base / 64] |= 1 << (base % 64);
        for cell in edges.iter().map(|edge| base + usize::from(edge.label)) {
            self.cells[cell / 64] |= 1 << (cell % 64);
            self.last_cell = self.last_cell.max(cell);
        }
        self.grow_to(self.last_cell, budget)?;
        Ok(base)
    }
}
