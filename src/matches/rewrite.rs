//! The text without its matches, or with something in their place.

use super::{check_fit, check_order};
use crate::error::{Error, Result};
use crate::report::Match;

/// The parts that, joined, are `text` without every matched symbol. Matches may overlap.
///
/// # Errors
/// `ErrorKind::Argument` for matches that are out of order or do not lie in this text.
pub fn cut<'a>(text: &'a [u8], matches: &'a [Match]) -> Result<impl Iterator<Item = &'a [u8]>> {
    check_order(matches)?;
    check_fit(matches, text.len())?;
    Ok(gaps(text, matches))
}

/// The parts that, joined, are `text` with each match replaced by its pattern's replacement. The
/// matches must not overlap, as in every mode but [`Mode::All`](crate::Mode::All).
///
/// # Errors
/// As [`cut`], and also where matches overlap or a pattern has no replacement.
pub fn replace<'a, T: AsRef<[u8]>>(
    text: &'a [u8],
    matches: &'a [Match],
    replacements: &'a [T],
) -> Result<impl Iterator<Item = &'a [u8]>> {
    replace_by(text, matches, replacements.len(), |pattern| replacements[pattern].as_ref())
}

pub fn replace_by<'a>(
    text: &'a [u8],
    matches: &'a [Match],
    patterns: usize,
    replacement: impl Fn(usize) -> &'a [u8],
) -> Result<impl Iterator<Item = &'a [u8]>> {
    check_fit(matches, text.len())?;
    if !matches.is_sorted_by(|a, b| a.end <= b.start) {
        return Err(Error::argument(
            "matches to replace must be in order and not overlap: search in another mode",
        ));
    }
    if matches.iter().any(|m| m.pattern as usize >= patterns) {
        return Err(Error::argument("a match's pattern has no replacement"));
    }
    let replacements =
        matches.iter().map(move |m| replacement(m.pattern as usize)).chain([&[][..]]);
    Ok(gaps(text, matches).zip(replacements).flat_map(<[&[u8]; 2]>::from))
}

/// The unmatched text before each match, and after the last.
fn gaps<'a>(text: &'a [u8], matches: &'a [Match]) -> impl Iterator<Item = &'a [u8]> {
    let spans = matches.iter().map(|m| (m.start as usize, m.end as usize));
    spans.chain([(text.len(), text.len())]).scan(0, |covered, (start, end)| {
        let gap = &text[start.min(*covered)..start];
        *covered = end.max(*covered);
        Some(gap)
    })
}
