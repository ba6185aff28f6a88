//! The vector kernel of the bit-sliced edit table. Every value here is a vector with one bit for
//! each stretch of the text, but the logic reads as if it were a single bit.
//!
//! Neighbouring cells of the edit table differ by -1, 0 or 1, so only those differences are kept. A
//! cell *rises* or *falls* from the cell above it, and has *grown* or *shrunk* from the cell to its
//! left. It equals the cell diagonally before it or is one more. Given how the left cell differs
//! vertically and how the upper cell differs horizontally, one step is:
//!
//! ```text
//! same_as_diagonal = the symbols match  |  left falls  |  upper has shrunk
//! rises  = upper has shrunk  |  !same_as_diagonal & !(upper has grown)
//! falls  = upper has grown   &  same_as_diagonal
//! grown  = left falls        |  !same_as_diagonal & !(left rises)
//! shrunk = left rises        &  same_as_diagonal
//! ```
//!
//! The distance itself is needed only in the last row. A bit-sliced binary counter adds up that
//! row's horizontal differences, and starts so that its sign bit is set exactly at the ends of
//! matches.
//!
//! The order of the work keeps everything in registers or the first-level cache:
//!
//! ```text
//! for each tile of text:              transpose it into planes
//!   for each piece:
//!     for each chunk of columns:
//!       for each strip of rows:       step through the columns, with the strip in registers
//!       update the counter, test the guards, and propose the ends
//! ```

use std::array::from_fn;
use std::ops::Range;

use fearless_simd::prelude::*;

use super::{GUARD_REACH, GUARDS, LONGEST_PIECE, STRIP, SlicedPiece, Slices};
use crate::engine::verify::Verifier;
use crate::memory;
use crate::rules::Stop;
use crate::vector::{self, WIDEST};

/// The number of columns that every strip of a piece crosses before any strip goes on. The chunk's
/// planes and differences then stay in the first-level cache. It affects every benchmark row of
/// this engine.
pub const CHUNK: usize = 32;
/// The spare columns on each side of a plane, which swaps and guards may read.
const SPARE: usize = GUARD_REACH;
/// The bits of the last row's counter, including its sign.
const COUNTER_BITS: usize = 7;
const _: () = assert!(LONGEST_PIECE <= 1 << (COUNTER_BITS - 1));
/// The most symbols that are transposed at a time, so that their planes stay in the second-level
/// cache. A usual block with its margins is one tile. It affects every benchmark row of this
/// engine.
const LONGEST_TILE: usize = 192 << 10;

/// A part of the text, cut into overlapping stretches and transposed.
#[derive(Debug)]
struct SlicedTile<'a> {
    /// For each class and each column: a vector that says in which stretches the symbol is in the
    /// class.
    planes: &'a mut [u8],
    /// The position of the first stretch in the text.
    start: usize,
    /// The number of symbols from the start of one stretch to the start of the next.
    stride: usize,
    /// The number of symbols in a stretch.
    columns: usize,
}

/// Proposes candidates for every occurrence of a piece that begins in `starts`.
#[inline(always)]
pub fn search_tiles<S: Simd>(
    simd: S,
    filter: &Slices,
    text: &[u8],
    starts: Range<usize>,
    buffer: &mut Vec<u8>,
    verifier: &mut Verifier,
) -> Result<(), Stop> {
    let lanes = 8 * S::u8s::LEN;
    let tiles = starts.len().div_ceil(LONGEST_TILE).max(1);
    let columns =
        (starts.len().div_ceil(tiles * lanes).max(1) + filter.overlap).next_multiple_of(CHUNK);
    debug_assert!(columns > filter.overlap && columns <= u16::MAX.into());
    let (stride, classes) = (columns - filter.overlap, 8 * filter.banks.len());
    let planes = memory::aligned(buffer, classes * (columns + 2 * SPARE) * S::u8s::LEN)?;
    let mut tile = SlicedTile { planes, start: 0, stride, columns };
    for start in starts.step_by(stride * lanes) {
        tile.start = start;
        tile.transpose(simd, filter, text);
        for pieces in filter.pieces.chunk_by(|a, b| a.is_backward == b.is_backward) {
            if pieces[0].is_backward {
                tile.reverse::<S>(filter.banks.iter().map(|bank| bank.classes).sum());
            }
            for sought in pieces {
                match sought.has_swaps {
                    false => simd.vectorize(
                        #[inline(always)]
                        || tile.search::<S, false>(simd, sought, verifier),
                    ),
                    true => simd.vectorize(
                        #[inline(always)]
                        || tile.search::<S, true>(simd, sought, verifier),
                    ),
                }?;
            }
        }
    }
    Ok(())
}

/// How a cell differs from the one above it. One is kept for each row.
#[derive(Clone, Copy, Debug)]
struct Vertical<V> {
    /// This is stored negated, which makes each operation on it a single instruction.
    not_rising: V,
    falling: V,
    /// Whether the cell equals the one diagonally before it. Only swaps need it stored.
    same_as_diagonal: V,
}

/// How a cell differs from the one to its left. One for each column passes from strip to strip.
#[derive(Clone, Copy, Debug)]
struct Horizontal<V> {
    grown: V,
    shrunk: V,
    /// Whether this row matches this column just where the previous column had an error. It is a
    /// swap if the next row also matches the previous column.
    half_swapped: V,
}

impl SlicedTile<'_> {
    /// The index in `planes` of the vector for one plane and column.
    #[inline(always)]
    fn address<S: Simd>(&self, plane: usize, column: usize) -> usize {
        (plane * (self.columns + 2 * SPARE) + SPARE + column) * S::u8s::LEN
    }

    /// A plane's vectors for the chunk that begins at column `first`, after that of the column
    /// before.
    #[inline(always)]
    fn chunk<S: Simd>(&self, plane: usize, first: usize) -> &[u8] {
        &self.planes[self.address::<S>(plane, first) - S::u8s::LEN..][..(CHUNK + 1) * S::u8s::LEN]
    }

    /// Fills the planes from the text.
    #[inline(always)]
    fn transpose<S: Simd>(&mut self, simd: S, filter: &Slices, text: &[u8]) {
        let (width, mut bytes) = (S::u8s::LEN, [0; WIDEST]);
        for (first_class, bank) in (0..).step_by(8).zip(&filter.banks) {
            for first in (0..self.columns).step_by(width) {
                // Eight stretches at a time make one byte of each vector.
                for byte in 0..width {
                    let at = self.start + 8 * byte * self.stride + first;
                    let rows = vector::load_rows(simd, text, at, self.stride as u16);
                    let classes = bank.planes::<S, 8>(simd, rows);
                    for (class, bits) in (first_class..).zip(&classes[..bank.classes]) {
                        bits.bitcast::<S::u8s>().store_slice(&mut bytes[..width]);
                        let range =
                            self.address::<S>(class, first)..self.address::<S>(class, self.columns);
                        for (column, &bits) in
                            self.planes[range].chunks_exact_mut(width).zip(&bytes[..width])
                        {
                            column[byte] = bits;
                        }
                    }
                }
            }
        }
    }

    /// Reverses every stretch, for the pieces that are read backward.
    #[inline(always)]
    fn reverse<S: Simd>(&mut self, classes: usize) {
        for class in 0..classes {
            let range = self.address::<S>(class, 0)..self.address::<S>(class, self.columns);
            let mut columns = self.planes[range].chunks_exact_mut(S::u8s::LEN);
            while let (Some(early), Some(late)) = (columns.next(), columns.next_back()) {
                early.swap_with_slice(late);
            }
        }
    }

    /// Fills the tables of one piece, and proposes the ends that are within its errors.
    #[inline(always)]
    fn search<S: Simd, const SWAPS: bool>(
        &self,
        simd: S,
        sought: &SlicedPiece,
        verifier: &mut Verifier,
    ) -> Result<(), Stop> {
        let (none, all) = (S::u8s::splat(simd, 0), S::u8s::splat(simd, u8::MAX));
        let (len, rows) = (sought.piece.len as usize, sought.rows.len());
        debug_assert!(rows.is_multiple_of(STRIP) && (len..=LONGEST_PIECE).contains(&rows));
        debug_assert!(self.columns.is_multiple_of(CHUNK) && SWAPS == sought.has_swaps);
        let mut verticals =
            [Vertical { not_rising: none, falling: none, same_as_diagonal: all }; LONGEST_PIECE];
        // In the first column every row is one more than the last, except the padding rows.
        verticals[..rows - len].iter_mut().for_each(|filler| filler.not_rising = all);
        // The counter holds the last row's value, less the allowed errors, less one. So it is
        // negative exactly where a match ends.
        let excess = len - sought.piece.errors as usize - 1;
        let mut counter: [S::u8s; COUNTER_BITS] =
            from_fn(|bit| if excess >> bit & 1 == 1 { all } else { none });
        // A match may start anywhere, so the table's top row is all zeros and never changes.
        let mut horizontals = [Horizontal { grown: none, shrunk: none, half_swapped: none }; CHUNK];
        let (mut ends, mut lanes) = ([[0; WIDEST]; CHUNK], [0; WIDEST]);
        for first in (0..self.columns).step_by(CHUNK) {
            let mut row = 0;
            while row < rows {
                let (planes, verticals) = (&sought.rows[row..], &mut verticals[row..]);
                // AVX-512 has twice as many registers, so it can hold two strips.
                row += match S::u8s::LEN == WIDEST && !SWAPS && rows - row >= 2 * STRIP {
                    true => self.fill_strip::<S, { 2 * STRIP }, SWAPS>(
                        simd,
                        planes,
                        first,
                        verticals,
                        &mut horizontals,
                    ),
                    false => self.fill_strip::<S, STRIP, SWAPS>(
                        simd,
                        planes,
                        first,
                        verticals,
                        &mut horizontals,
                    ),
                };
            }
            let (mut guards, mut any) = ([&[][..]; GUARDS], none);
            for (guard, &(plane, distance)) in guards.iter_mut().zip(&sought.guards) {
                *guard = self.chunk::<S>(plane, first + distance);
            }
            for (column, horizontal) in horizontals.iter_mut().enumerate() {
                // Add 1 where the last row has grown, and subtract 1 where it has shrunk.
                let mut carry = horizontal.grown | horizontal.shrunk;
                for digit in &mut counter {
                    (*digit, carry) = (*digit ^ carry, carry & (*digit ^ horizontal.shrunk));
                }
                // Reset this column to the top row's differences, for the next chunk.
                (horizontal.grown, horizontal.shrunk) = (none, none);
                if SWAPS {
                    horizontal.half_swapped = none;
                }
                let mut is_end = counter[COUNTER_BITS - 1];
                for guard in guards {
                    is_end &= vector_at(simd, guard, column + 1);
                }
                is_end.store_slice(&mut ends[column][..S::u8s::LEN]);
                any |= is_end;
            }
            if any.simd_ne(0).any_true() {
                any.store_slice(&mut lanes[..S::u8s::LEN]);
                self.propose(sought, first, &ends, &lanes, verifier)?;
            }
        }
        Ok(())
    }

    /// Steps the first `ROWS` rows of `planes` and `verticals` through one chunk. Returns `ROWS`.
    #[inline(always)]
    fn fill_strip<S: Simd, const ROWS: usize, const SWAPS: bool>(
        &self,
        simd: S,
        planes: &[usize],
        first: usize,
        verticals: &mut [Vertical<S::u8s>],
        horizontals: &mut [Horizontal<S::u8s>; CHUNK],
    ) -> usize {
        let planes: [&[u8]; ROWS] = from_fn(|row| self.chunk::<S>(planes[row], first));
        let mut strip: [Vertical<S::u8s>; ROWS] = from_fn(|row| verticals[row]);
        // Two columns at a time, so that no value has to move to another register.
        for (pair, horizontals) in horizontals.as_chunks_mut::<2>().0.iter_mut().enumerate() {
            step::<S, ROWS, SWAPS>(simd, &planes, 2 * pair, &mut strip, &mut horizontals[0]);
            step::<S, ROWS, SWAPS>(simd, &planes, 2 * pair + 1, &mut strip, &mut horizontals[1]);
        }
        verticals[..ROWS].copy_from_slice(&strip);
        ROWS
    }

    /// Proposes one run of candidates for each stretch with ends in the chunk, from its first end
    /// to its last. `ends` has a vector for each column, and `lanes` is the OR of them all.
    #[inline(never)]
    fn propose(
        &self,
        sought: &SlicedPiece,
        first: usize,
        ends: &[[u8; WIDEST]; CHUNK],
        lanes: &[u8; WIDEST],
        verifier: &mut Verifier,
    ) -> Result<(), Stop> {
        let piece = sought.piece;
        for (word, &bits) in lanes.as_chunks().0.iter().enumerate() {
            for lane in vector::set_bits(u64::from_le_bytes(bits)).map(|bit| 64 * word + bit) {
                let bit = |ends: &[u8; WIDEST]| u64::from(ends[lane / 8] >> (lane % 8) & 1);
                let columns = ends.iter().rfold(0, |columns, ends| columns << 1 | bit(ends));
                let (early, late) = (columns.trailing_zeros() as usize, columns.ilog2() as usize);
                let piece_start = match sought.is_backward {
                    false => (first + early + 1) as isize - piece.len as isize,
                    true => (self.columns - 1 - first - late) as isize,
                };
                let start = (self.start + lane * self.stride) as isize + piece_start;
                verifier.propose_run(piece.needle, start - piece.offset as isize, late - early)?;
            }
        }
        Ok(())
    }
}

/// Steps a strip of rows to the next column, by the recurrence at the top of this file.
/// `horizontal` comes in as the difference above the strip, and leaves as that of its last row.
#[inline(always)]
fn step<S: Simd, const ROWS: usize, const SWAPS: bool>(
    simd: S,
    planes: &[&[u8]; ROWS],
    column: usize,
    strip: &mut [Vertical<S::u8s>; ROWS],
    horizontal: &mut Horizontal<S::u8s>,
) {
    let Horizontal { mut grown, mut shrunk, mut half_swapped } = *horizontal;
    for (cell, plane) in strip.iter_mut().zip(planes) {
        let Vertical { not_rising, falling, .. } = *cell;
        let equal = vector_at(simd, plane, column + 1);
        let mut same_as_diagonal = equal | falling | shrunk;
        if SWAPS {
            same_as_diagonal |= half_swapped & vector_at(simd, plane, column);
            (half_swapped, cell.same_as_diagonal) =
                (equal & !cell.same_as_diagonal, same_as_diagonal);
        }
        (cell.not_rising, cell.falling) =
            ((same_as_diagonal | grown) ^ shrunk, grown & same_as_diagonal);
        (grown, shrunk) =
            (falling | not_rising & !same_as_diagonal, same_as_diagonal & !not_rising);
    }
    (horizontal.grown, horizontal.shrunk) = (grown, shrunk);
    if SWAPS {
        horizontal.half_swapped = half_swapped;
    }
}

#[inline(always)]
fn vector_at<S: Simd>(simd: S, vectors: &[u8], index: usize) -> S::u8s {
    S::u8s::from_slice(simd, &vectors[index * S::u8s::LEN..][..S::u8s::LEN])
}
