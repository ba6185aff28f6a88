//! Cuts a needle into pieces, of which every match contains at least one.
//!
//! This is the pigeonhole principle. Cut `GATTACAGG` into `GAT`, `TAC` and `AGG`: two errors cannot
//! touch all three, so a match with two errors contains one of them exactly. In general the pieces
//! may allow errors of their own, as long as their allowances plus one add up to the needle's
//! allowance plus one. Fewer, longer pieces with errors are rarer, but cost more to look for.

use super::chooser::PlanContext;
use super::costs;
use super::shared::SharedPositions;
use crate::pattern::{NeedleId, Piece};

/// One way to cut a needle.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cut {
    /// The most errors that one piece allows.
    pub max_errors: usize,
    shared_weight: SharedWeight,
}

/// How much a needle's shared positions count when it is divided evenly. Those that do not count go
/// to whichever piece they adjoin.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum SharedWeight {
    /// They count like any others, which makes the pieces rarest in random text.
    #[default]
    Full,
    /// They do not count, so each piece distinguishes the needle from the others equally well.
    Nothing,
    /// The outermost few of each shared part count. Those make a piece as rare in random text as
    /// the part's own occurrences are at matches, so more of them would gain little.
    Edges,
}

/// The cuts that are worth pricing, for a filter whose pieces allow up to `max_errors` errors.
/// Those that allow fewer come first.
pub fn cuts(errors: usize, max_errors: usize, has_shared: bool) -> impl Iterator<Item = Cut> {
    (0..=max_errors.min(errors)).flat_map(move |max_errors| {
        let weights = match has_shared && max_errors < errors {
            true => &[SharedWeight::Nothing, SharedWeight::Edges, SharedWeight::Full][..],
            false => &[SharedWeight::Full],
        };
        weights.iter().map(move |&shared_weight| Cut { max_errors, shared_weight })
    })
}

impl Cut {
    /// Cuts a needle into the fewest pieces that this cut allows, and makes them about equally
    /// rare. A piece may come out too short to be of use, or even empty.
    pub fn pieces<'a>(
        self,
        PlanContext { needles, model, .. }: PlanContext<'a>,
        needle: NeedleId,
        shared: &'a SharedPositions,
    ) -> impl Iterator<Item = Piece> + 'a {
        let (codes, shares) = (needles.codes(needle), needles.errors(needle) + 1);
        let (count, has_swaps) =
            (shares.div_ceil(self.max_errors + 1), needles.metric(needle).has_swaps());
        let bits = move |at: usize| f64::from(model.bits[usize::from(codes[at])]);
        let ignored = match self.shared_weight {
            SharedWeight::Full => None,
            SharedWeight::Nothing => Some(*shared),
            SharedWeight::Edges => {
                let depth = (shared.fraction / costs::SYMBOLS_PER_MATCH).log(model.symbol);
                Some(shared.interior(codes.len(), depth.round() as usize))
            }
        };
        let weight = move |at| match &ignored {
            Some(ignored) if ignored.contains(at) => 0.0,
            _ => bits(at),
        };
        // `total` is the information to divide, of which a piece gets `penalty` more for each of
        // its errors, and of which each gap between pieces takes `gap`.
        let (mut total, mut penalty, mut gap) = (0.0, 0.0, 0.0);
        if count > 1 {
            let all = model.bits_of(codes);
            total = ignored.map_or(all, |ignored| model.unshared_bits(codes, &ignored));
            penalty = (costs::TYPICAL_PIECE_LEN * model.error_factor)
                .log2()
                .clamp(0.0, total / shares as f64 * costs::MAX_SHARES_PER_ERROR);
            gap = if has_swaps { all / codes.len() as f64 } else { 0.0 };
        }
        total -= gap * (count - 1) as f64;
        let base = (total - penalty * (shares - count) as f64) / count as f64;
        // `owed` is the information that the pieces so far should have had, less what they got.
        let (mut end, mut owed) = (0, 0.0);
        (0..count).map(move |index| {
            let errors = shares / count + usize::from(index < shares % count) - 1;
            // One swap could touch two adjacent pieces, so a symbol is left out between them.
            if index > 0 && has_swaps && end < codes.len() {
                (owed, end) = (owed + gap - weight(end), end + 1);
            }
            let mut start = end;
            owed += base + penalty * errors as f64;
            if index + 1 == count {
                end = codes.len();
            }
            while end < codes.len() && owed > weight(end) / 2.0 {
                owed -= weight(end);
                end += 1;
            }
            // Leading jokers add nothing to a piece.
            while start < end && bits(start) == 0.0 {
                start += 1;
            }
            Piece { needle, offset: start as u32, len: (end - start) as u32, errors: errors as u32 }
        })
    }
}

/// The positions of its needle that a piece covers.
pub fn positions(piece: Piece) -> std::ops::Range<usize> {
    piece.offset as usize..(piece.offset + piece.len) as usize
}

#[cfg(test)]
mod tests {
    use trawl::{Automaton, Metric, Options};

    use super::super::snapshots::{BASES, random, with_flanks};
    use super::super::text_model::TextModel;
    use super::*;

    /// The start, end and errors of each piece of the first pattern.
    fn cut(patterns: &[Vec<u8>], errors: u32, metric: Metric, cut: Cut) -> Vec<(u32, u32, u32)> {
        let options = Options::default().metric(metric);
        let automaton = Automaton::with_options(patterns, errors, options).unwrap();
        let needles = &automaton.compiled.needles;
        let model = &TextModel::unlimited(needles);
        let context = PlanContext { needles, model, vector_bytes: 64, spare_bytes: 0 };
        let shared = context.shared_positions(0);
        let pieces = cut.pieces(context, 0, &shared);
        pieces.map(|piece| (piece.offset, piece.offset + piece.len, piece.errors)).collect()
    }

    #[test]
    fn pieces_are_even_and_leave_a_gap_for_a_swap() {
        let (pattern, exact) = (random(BASES, 1, 11..=11), Cut::default());
        assert_eq!(cut(&pattern, 2, Metric::Edit, exact), [(0, 4, 0), (4, 7, 0), (7, 11, 0)]);
        assert_eq!(cut(&pattern, 2, Metric::Swaps, exact), [(0, 3, 0), (4, 7, 0), (8, 11, 0)]);
        let tolerant = Cut { max_errors: 1, ..exact };
        assert_eq!(cut(&pattern, 2, Metric::Edit, tolerant), [(0, 7, 1), (7, 11, 0)]);
    }

    #[test]
    fn each_piece_gets_an_equal_part_of_a_flanked_barcode() {
        let patterns = with_flanks("CTACACGACGCTCTTCCGAT", random(BASES, 500, 12..=12), "TTTCTTAT");
        let pieces =
            |shared_weight| cut(&patterns, 2, Metric::Edit, Cut { max_errors: 0, shared_weight });
        assert_eq!(pieces(SharedWeight::Nothing), [(0, 24, 0), (24, 28, 0), (28, 40, 0)]);
        assert_eq!(pieces(SharedWeight::Edges), [(0, 23, 0), (23, 29, 0), (29, 40, 0)]);
    }
}
