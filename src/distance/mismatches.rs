//! The Hamming distance at one place.

use crate::pattern::{NeedleId, Needles};
use crate::vector::{self, COMPARED};

/// The mismatches between a needle and the start of `text`, if they are at most `limit`.
/// It adds its nanoseconds to `work`.
#[inline(always)]
pub fn mismatches(
    needles: &Needles,
    id: NeedleId,
    text: &[u8],
    limit: u32,
    work: &mut usize,
) -> Option<u32> {
    let (alphabet, codes, len) =
        (&needles.alphabet, needles.codes_onward(id), needles.codes(id).len());
    if needles.has_shared_code {
        return by_classes(needles, id, &text[..len], limit, work);
    }
    let always_checked = if alphabet.equal_bytes_match { 0 } else { u32::MAX };
    let (mut count, mut at) = (0, 0);
    while at < len {
        let within = u32::MAX >> COMPARED.saturating_sub(len - at);
        // Only unequal bytes need a look at their class.
        let mut unequal = (vector::unequal(&codes[at..], &text[at..]) | always_checked) & within;
        while unequal != 0 {
            let index = at + unequal.trailing_zeros() as usize;
            count += u32::from(!alphabet.accepts(codes[index], text[index]));
            *work += 1;
            if count > limit {
                return None;
            }
            unequal &= unequal - 1;
        }
        (at, *work) = (at + COMPARED, *work + COMPARED / 16);
    }
    Some(count)
}

/// The same where a code does not say which class a position has.
#[inline(never)]
fn by_classes(
    needles: &Needles,
    id: NeedleId,
    text: &[u8],
    limit: u32,
    work: &mut usize,
) -> Option<u32> {
    let classes = needles.classes(id);
    text.iter().enumerate().try_fold(0, |count, (index, &byte)| {
        *work += 2;
        Some(count + u32::from(!classes.at(index).contains(byte))).filter(|&c| c <= limit)
    })
}
