//! Cuts a needle into pieces, of which every match holds at least one.

use super::text_model::TextModel;
use crate::pattern::{NeedleId, Needles, Piece};

/// The places in a typical piece at which an error can lie.
const PLACES_IN_A_PIECE: f64 = 10.0;
/// An error earns a piece at most so many times an even share of the needle.
const MOST_SHARES_FOR_AN_ERROR: f64 = 1.5;

/// Cuts a needle into the fewest pieces of at most `most_errors` errors, about equally rare.
pub fn cut<'a>(
    model: &'a TextModel,
    needles: &'a Needles,
    needle: NeedleId,
    most_errors: usize,
) -> impl Iterator<Item = Piece> + 'a {
    let part = model.telling_part(needles, needle);
    let (codes, shares) = (&needles.codes(needle)[..part.end], needles.errors(needle) + 1);
    let count = shares.div_ceil(most_errors + 1);
    // A piece must be longer by so many bits to make up for an error.
    let (mut total, mut penalty) = (0.0, 0.0);
    if count > 1 {
        total = model.bits_of(needles, &codes[part.start..]);
        penalty = (PLACES_IN_A_PIECE * model.error_factor)
            .log2()
            .clamp(0.0, total / shares as f64 * MOST_SHARES_FOR_AN_ERROR);
    }
    let gap_bits = if needles.metric(needle).has_swaps() { total / part.len() as f64 } else { 0.0 };
    total -= gap_bits * (count - 1) as f64;
    let base = (total - penalty * (shares - count) as f64) / count as f64;
    let bits = move |at: usize| f64::from(model.bits[usize::from(codes[at])]);
    let (mut end, mut owed) = (part.start, 0.0);
    (0..count).map(move |index| {
        let errors = shares / count + usize::from(index < shares % count) - 1;
        // A swap across two pieces would spoil both, so a symbol is left out between them.
        if index > 0 && needles.metric(needle).has_swaps() && end < codes.len() {
            (owed, end) = (owed + gap_bits - bits(end), end + 1);
        }
        let mut start = end;
        owed += base + penalty * errors as f64;
        if index + 1 == count {
            end = codes.len();
        }
        while end < codes.len() && owed > bits(end) / 2.0 {
            owed -= bits(end);
            end += 1;
        }
        while start < end && bits(start) == 0.0 {
            start += 1;
        }
        Piece { needle, offset: start as u32, len: (end - start) as u32, errors: errors as u32 }
    })
}
