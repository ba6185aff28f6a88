//! The needles of the k-mer index as one string, and which needles contain each k-mer.
//!
//! The forward strands come first, in order, and then the reverse strands in the opposite order. So
//! the string is its own reverse complement, and the reverse complement of the k-mer at a position
//! lies at the *mirror* position, as far from the other end:
//!
//! ```text
//! needle     0       2      3      1
//! letters    GATTA   CCAG   CTGG   TAATC
//!             ^^^                   ^^^        ATT at 1, and AAT at 18 - 3 - 1 = 14
//! ```
//!
//! The table gives one position for each distinct k-mer. The needle in which it lies is the
//! k-mer's *holder*, and [`Sharing`] lists any other needles that contain it.

use std::ops::Range;

use super::hash::KmerHasher;
use super::letters::Letter;
use crate::error::Result;
use crate::limits::MAX_TOTAL_BYTES;
use crate::memory::{MemoryBudget, bytes_of};
use crate::pattern::{NeedleId, Needles};

const _: () = assert!(2 * (MAX_TOTAL_BYTES as u64) < u32::MAX as u64, "a position fits a u32");

/// The letters of all needles that have k-mers, end to end.
#[derive(Debug)]
pub struct Reference<L> {
    pub k: usize,
    pub letters: Vec<L>,
    pub has_both_strands: bool,
    pub hasher: KmerHasher,
    /// The needles in the order in which they lie in `letters`.
    pub ids: Vec<NeedleId>,
    /// Where each of them starts, followed by the end of the last.
    starts: Vec<u32>,
}

impl<L: Letter> Reference<L> {
    /// `append(id, letters)` must add one letter for each code of the needle. `complements` must
    /// be given exactly if both strands are searched.
    pub fn new(
        needles: &Needles,
        complements: Option<[u8; 256]>,
        budget: &mut MemoryBudget,
        append: impl Fn(NeedleId, &mut Vec<L>) -> Result<()>,
    ) -> Result<Self> {
        let (k, has_both_strands) = (needles.options.kmer_length as usize, complements.is_some());
        debug_assert!(has_both_strands == needles.options.both_strands && !needles.is_utf8_view());
        let on_strand = |strand| {
            needles.ids().filter(move |&id| needles.has_kmers(id) && needles.strand(id) == strand)
        };
        let (mut ids, mut letters) = (Vec::new(), Vec::new());
        on_strand(0).chain(on_strand(1).rev()).try_for_each(|id| budget.push(&mut ids, id))?;
        budget.reserve(&mut letters, ids.iter().map(|&id| needles.codes(id).len()).sum())?;
        let mut starts = budget.filled(ids.len() + 1, 0)?;
        for (index, &id) in ids.iter().enumerate() {
            append(id, &mut letters)?;
            debug_assert_eq!(letters.len() - starts[index] as usize, needles.codes(id).len());
            starts[index + 1] = letters.len() as u32;
        }
        let hasher = KmerHasher::new(k, complements);
        Ok(Self { k, letters, has_both_strands, hasher, ids, starts })
    }

    /// The number of k-mers on the forward strands, with all repeats.
    pub fn forward_kmers(&self) -> usize {
        (self.letters.len() - self.ids.len() * (self.k - 1)) >> usize::from(self.has_both_strands)
    }

    #[inline(always)]
    pub fn kmer(&self, position: usize) -> &[L] {
        &self.letters[position..position + self.k]
    }

    /// The position of the reverse complement of the k-mer at `position`.
    #[inline(always)]
    pub fn mirror(&self, position: usize) -> usize {
        debug_assert!(self.has_both_strands);
        self.letters.len() - self.k - position
    }

    fn needle(&self, index: usize) -> (NeedleId, Range<usize>) {
        (self.ids[index], self.starts[index] as usize..self.starts[index + 1] as usize)
    }

    /// The needle in which a position lies, and its range of `letters`.
    pub fn needle_at(&self, position: usize) -> (NeedleId, Range<usize>) {
        self.needle(self.starts.partition_point(|&start| start as usize <= position) - 1)
    }

    /// Each needle with its range of `letters`, from the highest number to the lowest.
    pub fn needles_from_last(&self) -> impl Iterator<Item = (NeedleId, Range<usize>)> {
        let forward = self.ids.len() >> usize::from(self.has_both_strands);
        let strands = |index| {
            let reverse = self.has_both_strands.then_some(self.ids.len() - 1 - index);
            reverse.into_iter().chain([index])
        };
        (0..forward).rev().flat_map(strands).map(|index| self.needle(index))
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.letters) + bytes_of(&self.ids) + bytes_of(&self.starts)
    }
}

/// The number of consecutive positions whose lists are allocated together.
const PAGE: usize = 64;
/// The empty list, and the page in which all lists are empty.
const EMPTY: u32 = 0;

/// One needle of a linked list.
#[derive(Clone, Copy, Debug, Default)]
struct ListNode {
    needle: NeedleId,
    rest: u32,
    /// The list that was last made by putting a needle in front of this one.
    extended: u32,
}

/// For each position in the table, the needles other than its holder that contain its k-mer.
///
/// Two things keep this small. Pages of positions with no such needles take no room, which is
/// nearly all of a single genome. And equal lists are stored once. A set of similar genomes
/// therefore needs one list for each combination of genomes that shares a k-mer, however many
/// k-mers it shares.
#[derive(Debug)]
pub struct Sharing {
    /// For each page of positions, where its lists start in `lists`.
    pages: Vec<u32>,
    /// The first node of each position's list.
    lists: Vec<u32>,
    nodes: Vec<ListNode>,
}

impl Sharing {
    pub fn new(positions: usize, budget: &mut MemoryBudget) -> Result<Self> {
        Ok(Self {
            pages: budget.filled(positions.div_ceil(PAGE), EMPTY)?,
            lists: budget.filled(PAGE, EMPTY)?,
            nodes: budget.filled(1, ListNode::default())?,
        })
    }

    /// Adds a needle to a position's list, unless it is there. Needles must be added from the
    /// highest number to the lowest.
    pub fn add(&mut self, position: usize, id: NeedleId, budget: &mut MemoryBudget) -> Result<()> {
        let Self { pages, lists, nodes } = self;
        if pages[position / PAGE] == EMPTY {
            budget.reserve(lists, PAGE)?;
            pages[position / PAGE] = lists.len() as u32;
            lists.extend([EMPTY; PAGE]);
        }
        let list = &mut lists[pages[position / PAGE] as usize + position % PAGE];
        let first = nodes[*list as usize];
        debug_assert!(*list == EMPTY || id <= first.needle);
        if *list != EMPTY && first.needle == id {
            return Ok(());
        }
        if first.extended == EMPTY || nodes[first.extended as usize].needle != id {
            nodes[*list as usize].extended = nodes.len() as u32;
            budget.push(nodes, ListNode { needle: id, rest: *list, extended: EMPTY })?;
        }
        *list = nodes[*list as usize].extended;
        Ok(())
    }

    /// The needles of a position's list, from the lowest number to the highest.
    #[inline(always)]
    pub fn needles(&self, position: usize) -> impl Iterator<Item = NeedleId> {
        let mut list = self.lists[self.pages[position / PAGE] as usize + position % PAGE];
        std::iter::from_fn(move || {
            let node = (list != EMPTY).then(|| self.nodes[list as usize])?;
            list = node.rest;
            Some(node.needle)
        })
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.pages) + bytes_of(&self.lists) + bytes_of(&self.nodes)
    }
}

#[test]
fn equal_lists_are_stored_once() {
    let budget = &mut MemoryBudget::new(u64::MAX);
    let mut sharing = Sharing::new(1000, budget).unwrap();
    for (id, step) in [(7, 1), (7, 5), (3, 2), (0, 1)] {
        (0..500).step_by(step).for_each(|position| sharing.add(position, id, budget).unwrap());
    }
    let needles = |position| Vec::from_iter(sharing.needles(position));
    assert_eq!([10, 11, 500, 999].map(needles), [&[0, 3, 7][..], &[0, 7], &[], &[]]);
    // The empty list, and the lists 7, 3 7, 0 3 7 and 0 7.
    assert_eq!(sharing.nodes.len(), 5);
}
