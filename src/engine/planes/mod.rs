//! The filter for a few needles: a plane of bits for each class, one bit for each text symbol.
//!
//! A piece of a needle is then an AND of planes, each read one symbol further on, and one vector
//! operation tries it at up to 512 places. Jokers cost nothing, and errors a few more operations.

mod kernel;

pub use kernel::{LONGEST_PIECE, MOST_ERRORS};

use fearless_simd::dispatch;

use super::Job;
use super::piece_range::PieceRange;
use super::verify::Verifier;
use crate::error::Result;
use crate::memory::{self, Allowance, bytes_of};
use crate::pattern::{ByteSet, Needles, Piece};
use crate::rules::Stop;
use kernel::{Bank, PLANE, Query};

pub struct Planes {
    banks: Vec<Bank>,
    queries: Vec<Query>,
    longest: usize,
    range: PieceRange,
}

impl Planes {
    /// `is_telling` says which codes are worth comparing. Jokers, for one, are not.
    pub fn new(
        needles: &Needles,
        pieces: impl Iterator<Item = Piece>,
        is_telling: impl Fn(u8) -> bool,
        allowance: &mut Allowance,
    ) -> Result<Self> {
        let mut classes: Vec<ByteSet> = Vec::new();
        let mut queries = Vec::new();
        for piece in pieces {
            debug_assert!(
                piece.len as usize <= LONGEST_PIECE && piece.errors as usize <= MOST_ERRORS
            );
            let metric = piece.metric(needles);
            let mut reads = Vec::new();
            for (offset, &code) in piece.codes(needles).iter().enumerate() {
                if metric.has_indels() || is_telling(code) {
                    let class = needles.alphabet.classes[usize::from(code)];
                    let plane =
                        classes.iter().position(|&known| known == class).unwrap_or(classes.len());
                    if plane == classes.len() {
                        classes.push(class);
                    }
                    allowance.push(&mut reads, (plane * PLANE + offset) as u32)?;
                }
            }
            allowance.push(&mut queries, Query { piece, metric, reads })?;
        }
        Ok(Self {
            banks: classes.chunks(8).map(Bank::new).collect(),
            longest: queries
                .iter()
                .map(|query| (query.piece.len + query.piece.errors) as usize)
                .max()
                .unwrap_or(0),
            range: PieceRange::of(needles, queries.iter().map(|query| query.piece)),
            queries,
        })
    }

    pub(super) fn propose(
        &self,
        Job { block, level, .. }: Job,
        buffer: &mut Vec<u8>,
        verifier: &mut Verifier,
    ) -> Result<(), Stop> {
        let planes = memory::aligned(buffer, (8 * self.banks.len() + 1) * PLANE)?;
        let places = self.range.in_block(block);
        dispatch!(level, simd => {
            kernel::sweep(simd, self, block.text, places, planes, verifier)
        })
    }

    pub fn memory(&self) -> usize {
        let reads: usize = self.queries.iter().map(|query| bytes_of(&query.reads)).sum();
        bytes_of(&self.banks) + bytes_of(&self.queries) + reads
    }
}
