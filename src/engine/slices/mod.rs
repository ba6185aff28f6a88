//! The filter for short needles with many edits: it fills the whole edit table, bit-sliced.
//!
//! A barcode of 24 bases with 6 edits has pigeonhole pieces of 3 or 4 bases, which occur
//! everywhere, so no index can help. This engine computes the edit distance at every position
//! instead. It cuts the text into as many *stretches* as a vector has bits, and bit l of every
//! vector belongs to stretch l. Each logic operation then works on one cell of all the stretches'
//! tables at once. For the needle `AC`:
//!
//! ```text
//! stretch 0   G A C       last row of its table   2 1 0
//! stretch 1   C C T                               1 1 2
//! ```
//!
//! A cell takes eight operations, whatever the number of errors (see `kernel`). Where the last row
//! is within the allowed errors, the verifier finds the exact hits.
//!
//! A needle may have an exact part next to the piece that is searched, such as a guide's PAM. A few
//! of its positions serve as *guards*: an end counts only if they match too, which costs one AND
//! each. If the exact part comes first in the needle, piece and text are both read backward.
//!
//! The recurrence is that of Myers, "A Fast Bit-Vector Algorithm for Approximate String Matching
//! Based on Dynamic Programming", JACM 46(3), 1999. Myers puts the rows of one table in the bits of
//! a word; here the bits are separate tables, so no carry has to cross them.
//!
//! The benchmark rows that run this engine are `barcodes-long`, `barcodes-short` and
//! `guides-bulges`.

mod kernel;

use fearless_simd::dispatch;

use super::BlockContext;
use super::bank::{Bank, CoarseClass, PlaneList};
use super::piece_range::PieceRange;
use super::verify::Verifier;
use crate::error::Result;
use crate::memory::{MemoryBudget, bytes_of};
use crate::pattern::{Needles, Piece};
use crate::rules::Stop;

/// The most positions in a piece. Of a longer needle, only a piece is searched.
pub const LONGEST_PIECE: usize = 64;
/// The number of rows of the table that are kept in registers together. It is as many as fit in 16
/// vector registers, and affects every benchmark row of this engine.
pub const STRIP: usize = 4;
/// The most guards of a piece. Three cover the PAM `NGG` of the benchmark row `guides-bulges`.
pub const GUARDS: usize = 3;
/// The greatest distance from a piece to one of its guards.
pub const GUARD_REACH: usize = 8;

/// What the planner chooses to search for: a piece that allows all of its needle's errors.
#[derive(Clone, Debug, Default)]
pub struct GuardedPiece {
    pub piece: Piece,
    /// Whether the exact part lies before the piece, so that the piece is read from its end.
    pub is_backward: bool,
    /// The positions of the guards, as distances from the piece, where 1 is the adjacent position.
    pub guards: Vec<usize>,
}

/// A piece, compiled to the numbers of the planes that it reads.
#[derive(Debug)]
struct SlicedPiece {
    piece: Piece,
    is_backward: bool,
    has_swaps: bool,
    /// The plane of each row, in reading order. Rows that accept anything come first, to make whole
    /// strips.
    rows: Vec<usize>,
    /// The plane and the distance of each guard. An unused guard accepts anything.
    guards: [(usize, usize); GUARDS],
}

/// The pieces of a group's needles, and the classes that they need planes for.
#[derive(Debug)]
pub struct Slices {
    banks: Vec<Bank>,
    /// The forward pieces come first, so that the planes are reversed only once.
    pieces: Vec<SlicedPiece>,
    /// The number of symbols that neighbouring stretches share. It is the most that a piece and its
    /// guards can cover, so every occurrence lies wholly in some stretch.
    overlap: usize,
    range: PieceRange,
    /// The linear engines search a block that has fewer symbols than this, because the stretches
    /// of such a block would be mostly overlap.
    pub shortest_block: usize,
}

impl Slices {
    pub fn new(
        needles: &Needles,
        guarded_pieces: impl Iterator<Item = GuardedPiece>,
        budget: &mut MemoryBudget,
    ) -> Result<Self> {
        let (mut planes, mut pieces, mut overlap) = (PlaneList::default(), Vec::new(), 0);
        let anything = planes.number(CoarseClass::ANY);
        for GuardedPiece { piece, is_backward, guards } in guarded_pieces {
            let (codes, len) = (needles.codes(piece.needle), piece.len as usize);
            debug_assert!(
                piece.errors < piece.len && len <= LONGEST_PIECE && guards.len() <= GUARDS
            );
            debug_assert!(guards.iter().all(|distance| (1..=GUARD_REACH).contains(distance)));
            // The plane of the position that is read at this step. The guards follow the piece.
            let mut plane = |step: usize| {
                let first = piece.offset as usize;
                let code = codes[if is_backward { first + len - 1 - step } else { first + step }];
                planes.number(CoarseClass::of(&needles.alphabet.classes[usize::from(code)]))
            };
            let mut rows = budget.filled(len.next_multiple_of(STRIP) - len, anything)?;
            (0..len).try_for_each(|step| budget.push(&mut rows, plane(step)))?;
            let reach = guards.iter().max().unwrap_or(&0);
            overlap = overlap.max(len + piece.errors as usize + reach);
            let guards = std::array::from_fn(|number| {
                guards
                    .get(number)
                    .map_or((anything, 0), |&distance| (plane(len - 1 + distance), distance))
            });
            let has_swaps = piece.metric(needles).has_swaps();
            budget
                .push(&mut pieces, SlicedPiece { piece, is_backward, has_swaps, rows, guards })?;
        }
        pieces.sort_unstable_by_key(|sought| (sought.is_backward, sought.piece.needle));
        let range = PieceRange::of(needles, pieces.iter().map(|sought| sought.piece));
        Ok(Self { banks: planes.banks(), pieces, overlap, range, shortest_block: 0 })
    }

    /// The average number of symbols that the kernel reads in a block besides the block's own, with
    /// vectors of `vector_bytes`. Every stretch has its overlap, and is rounded up to whole chunks.
    pub fn overhead(&self, vector_bytes: usize) -> usize {
        8 * vector_bytes * (self.overlap + kernel::CHUNK / 2)
    }

    /// Passes every candidate in the block to the verifier. `buffer` is scratch space for the
    /// planes.
    pub(super) fn propose(
        &self,
        BlockContext { block, level, .. }: BlockContext,
        buffer: &mut Vec<u8>,
        verifier: &mut Verifier,
    ) -> Result<(), Stop> {
        let starts = self.range.in_block(block);
        // The guards of a backward piece lie before its start.
        let starts = starts.start.saturating_sub(GUARD_REACH)..starts.end;
        dispatch!(level, simd => {
            kernel::search_tiles(simd, self, block.text, starts, buffer, verifier)
        })
    }

    pub fn memory(&self) -> usize {
        let rows: usize = self.pieces.iter().map(|sought| bytes_of(&sought.rows)).sum();
        bytes_of(&self.banks) + bytes_of(&self.pieces) + rows
    }
}
