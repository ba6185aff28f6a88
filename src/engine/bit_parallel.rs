//! The linear engine for needles with classes or errors: a bit for each position of the needle.

use std::ops::Range;

use super::Job;
use crate::distance::{myers, shift_add};
use crate::options::Metric;
use crate::pattern::NeedleId;
use crate::rules::{Hit, Hits, Reach, Stop};

/// Finds the block's hits of one needle that lie within `stretch`.
pub fn read_stretch(
    Job { needles, masks, block, .. }: Job,
    id: NeedleId,
    stretch: Range<usize>,
    hits: &mut Hits,
) -> Result<(), Stop> {
    let (needle, from, text) = (masks.of(needles, id), stretch.start, &block.text[stretch]);
    match needles.metric(id) {
        Metric::Hamming => shift_add::find_ends(&needle, text, |end, distance| {
            hits.spans.push(Hit::span(id, from + end - needle.len, needle.len, distance))
        }),
        Metric::Edit | Metric::Swaps => {
            let wanted = Reach::of(needles, id).ends_in(block);
            myers::find_ends(&needle, text, |end, distance| match wanted.contains(&(from + end)) {
                true => hits.ends.push(Hit::ending(id, from + end, distance)),
                false => Ok(()),
            })
        }
    }
}
