//! Which pieces the bit planes should look for, and what that will cost in nanoseconds a symbol.

use super::costs::{self, NEVER, cheapest};
use super::pigeonhole;
use super::text_model::{TextModel, variants};
use crate::engine::planes::{LONGEST_PIECE, MOST_ERRORS, Planes};
use crate::error::Result;
use crate::memory::Allowance;
use crate::pattern::{NeedleId, Needles, Piece};

/// A piece may be so many times more common than the model says: a repeat in a genome, or a
/// syllable like "tion".
const COMMON_REPEAT: f64 = 1.5;
const COMMON_SYLLABLE: f64 = 30.0;

pub struct PlaneChooser<'a> {
    needles: &'a Needles,
    model: &'a TextModel,
    narrowness: f64,
}

impl<'a> PlaneChooser<'a> {
    pub fn new(needles: &'a Needles, model: &'a TextModel, vector_bytes: usize) -> Self {
        Self { needles, model, narrowness: costs::narrow_vector_factor(vector_bytes) }
    }

    /// Every needle must have a finite cost.
    pub fn build(&self, ids: &[NeedleId], allowance: &mut Allowance) -> Result<Planes> {
        let Self { needles, model, .. } = *self;
        let pieces =
            ids.iter().flat_map(|&id| pigeonhole::cut(model, needles, id, self.best_cut(id).0));
        let is_telling = |code: u8| model.chance[usize::from(code)] < 1.0;
        Planes::new(needles, pieces.map(|piece| self.shorten(piece).0), is_telling, allowance)
    }

    pub fn fixed_cost(&self) -> f64 {
        let classes = self.needles.alphabet.used_codes().count();
        costs::PLANE_BANK
            * self.narrowness
            * classes.div_ceil(8).min(costs::USUAL_MOST_BANKS) as f64
    }

    pub fn cost(&self, id: NeedleId) -> f64 {
        self.best_cut(id).1
    }

    /// The most errors that a piece should have, and the cost then.
    fn best_cut(&self, id: NeedleId) -> (usize, f64) {
        let cost = |most| {
            pigeonhole::cut(self.model, self.needles, id, most)
                .map(|piece| self.shorten(piece).1)
                .sum()
        };
        let costs = (0..=MOST_ERRORS.min(self.needles.errors(id))).map(|most| (most, cost(most)));
        cheapest(costs)
    }

    /// Keeps as much of a piece as saves more in verifying than it costs in planes.
    fn shorten(&self, piece: Piece) -> (Piece, f64) {
        let (is_edit, errors) = (piece.metric(self.needles).has_indels(), piece.errors as usize);
        let step = self.narrowness
            * if is_edit { costs::PLANE_EDIT_STEP } else { costs::PLANE_HAMMING_STEP }[errors];
        let caution = if self.model.is_dna { COMMON_REPEAT } else { COMMON_SYLLABLE };
        let verifying = caution * costs::verify(self.needles, piece.needle);
        let (mut chance, mut steps) = (1.0, costs::PLANE_PIECE_STEPS);
        let costs = (1..).zip(piece.codes(self.needles)).take(LONGEST_PIECE).map(|(len, &code)| {
            let agreeing = self.model.chance[usize::from(code)];
            chance *= agreeing;
            steps += f64::from(is_edit || agreeing < 1.0);
            let cost = steps * step
                + chance
                    * variants(len as usize, piece.errors, self.model.error_factor)
                    * verifying;
            (len, if len > piece.errors { cost } else { NEVER })
        });
        let (len, cost) = cheapest(costs);
        (Piece { len, ..piece }, cost)
    }
}
