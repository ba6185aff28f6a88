//! The filter for a few needles: a plane of bits for each class, one bit for each text symbol.
//!
//! A piece of a needle is then an AND of planes, each read one symbol further on, and one vector
//! operation tries it at up to 512 places. Jokers cost nothing, and errors a few more operations.

mod kernel;

use fearless_simd::{Level, dispatch};

use super::odds::{Extent, Odds, Piece, cheapest, variants};
use super::verify::{self, Verifier};
use super::{Block, Stop, vector};
use crate::error::Result;
use crate::memory::{self, Allowance, bytes_of};
use crate::pattern::{ByteSet, NeedleId, Needles};
use kernel::{Bank, LONGEST_PIECE, MOST_ERRORS, PLANE, Query};

/// Nanoseconds a symbol to fill one bank of planes, with 512-bit vectors.
const BANK_COST: f64 = 0.04;
/// Nanoseconds a symbol for one position of a piece, by the piece's errors.
const HAMMING_STEP_COST: [f64; MOST_ERRORS + 1] = [0.0008, 0.0012, 0.0016, 0.002];
const EDIT_STEP_COST: [f64; MOST_ERRORS + 1] = [0.0008, 0.0025, 0.005, 0.01];

/// A piece of a word may be so many times more common than the odds say, like "tion".
const COMMON_SYLLABLE: f64 = 30.0;

pub struct Planes {
    level: Level,
    banks: Vec<Bank>,
    queries: Vec<Query>,
    longest: usize,
    extent: Extent,
}

/// Chooses the pieces to look for, and knows their cost in nanoseconds a symbol.
pub struct Chooser<'a> {
    needles: &'a Needles,
    odds: &'a Odds,
    narrowness: f64,
}

impl<'a> Chooser<'a> {
    pub fn new(needles: &'a Needles, odds: &'a Odds) -> Self {
        let narrowness = match vector::width(vector::level(needles.options.simd)) {
            64 => 1.0,
            32 => 1.3,
            _ => 3.0,
        };
        Self { needles, odds, narrowness }
    }

    pub fn fixed_cost(&self) -> f64 {
        let classes = self.needles.alphabet.used_codes().count();
        BANK_COST * self.narrowness * classes.div_ceil(8).min(3) as f64
    }

    pub fn cost(&self, id: NeedleId) -> f64 {
        self.best_cut(id).1
    }

    /// The most errors that a piece should have, and the cost then.
    fn best_cut(&self, id: NeedleId) -> (usize, f64) {
        let cost =
            |most| self.odds.cut(self.needles, id, most).map(|piece| self.shorten(piece).1).sum();
        let costs = (0..=MOST_ERRORS.min(self.needles.errors(id))).map(|most| (most, cost(most)));
        cheapest(costs)
    }

    /// Keeps as much of a piece as saves more in verifying than it costs in planes.
    fn shorten(&self, piece: Piece) -> (Piece, f64) {
        let (is_edit, errors) = (self.needles.slack(piece.needle) > 0, piece.errors as usize);
        let step =
            self.narrowness * if is_edit { EDIT_STEP_COST } else { HAMMING_STEP_COST }[errors];
        let caution = if self.odds.is_dna { 1.5 } else { COMMON_SYLLABLE };
        let verifying = caution * verify::cost(self.needles, piece.needle);
        let (mut chance, mut steps) = (1.0, 2.0);
        let costs = (1..).zip(piece.codes(self.needles)).take(LONGEST_PIECE).map(|(len, &code)| {
            let agreeing = self.odds.chance[usize::from(code)];
            chance *= agreeing;
            steps += f64::from(is_edit && errors > 0 || agreeing < 1.0);
            let cost = steps * step
                + chance * variants(len as usize, piece.errors, self.odds.error_factor) * verifying;
            (len, if len > piece.errors { cost } else { f64::INFINITY })
        });
        let (len, cost) = cheapest(costs);
        (Piece { len, ..piece }, cost)
    }
}

impl Planes {
    /// Every needle must have a finite cost.
    pub fn new(chooser: &Chooser, ids: &[NeedleId], allowance: &mut Allowance) -> Result<Self> {
        let Chooser { needles, odds, .. } = *chooser;
        let mut classes: Vec<ByteSet> = Vec::new();
        let mut queries = Vec::new();
        for piece in ids.iter().flat_map(|&id| odds.cut(needles, id, chooser.best_cut(id).0)) {
            let piece = chooser.shorten(piece).0;
            let has_indels = piece.errors > 0 && needles.slack(piece.needle) > 0;
            let mut reads = Vec::new();
            for (offset, &code) in piece.codes(needles).iter().enumerate() {
                if has_indels || odds.chance[usize::from(code)] < 1.0 {
                    let class = needles.alphabet.classes[usize::from(code)];
                    let plane =
                        classes.iter().position(|&known| known == class).unwrap_or(classes.len());
                    if plane == classes.len() {
                        classes.push(class);
                    }
                    allowance.push(&mut reads, (plane * PLANE + offset) as u32)?;
                }
            }
            allowance.push(&mut queries, Query { piece, has_indels, reads })?;
        }
        Ok(Self {
            level: vector::level(needles.options.simd),
            banks: classes.chunks(8).map(Bank::new).collect(),
            longest: queries
                .iter()
                .map(|query| (query.piece.len + query.piece.errors) as usize)
                .max()
                .unwrap_or(0),
            extent: Extent::of(needles, queries.iter().map(|query| query.piece)),
            queries,
        })
    }

    pub fn search(
        &self,
        block: &Block,
        buffer: &mut Vec<u8>,
        verifier: &mut Verifier,
    ) -> Result<(), Stop> {
        let planes = memory::aligned(buffer, (8 * self.banks.len() + 1) * PLANE)?;
        let places = self.extent.in_block(block);
        dispatch!(self.level, simd => {
            kernel::search(simd, self, block.text, places, planes, verifier)
        })
    }

    pub fn memory(&self) -> usize {
        let reads: usize = self.queries.iter().map(|query| bytes_of(&query.reads)).sum();
        bytes_of(&self.banks) + bytes_of(&self.queries) + reads
    }
}
