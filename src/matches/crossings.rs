//! Which matches share a symbol.

use super::{Crossing, check_order};
use crate::error::{Error, Result};
use crate::memory;
use crate::report::Match;

fn check(matches: &[Match]) -> Result<()> {
    if matches.iter().any(|m| m.start >= m.end) {
        return Err(Error::argument("a match must end after it starts"));
    }
    check_order(matches)
}

/// Writes the pairs of matches that share a symbol to `out`, in order and without the first
/// `skip`, and returns the number of all pairs. That can be quadratic; counting them is not.
pub fn crossings(matches: &[Match], mut skip: u64, out: &mut [Crossing]) -> Result<u64> {
    check(matches)?;
    let (mut total, mut slots) = (0u64, out.iter_mut());
    for (first, found) in matches.iter().enumerate() {
        let crosses = |later: &Match| later.record == found.record && later.start < found.end;
        // Most matches cross few others, so the search widens from nearby.
        let later = &matches[first + 1..];
        let mut nearby = 1;
        while later.get(nearby - 1).is_some_and(crosses) {
            nearby *= 2;
        }
        let count = later[..later.len().min(nearby)].partition_point(crosses) as u64;
        let skipped = skip.min(count);
        for (second, slot) in (skipped..count).zip(&mut slots) {
            *slot = Crossing { first: first as u64, second: first as u64 + 1 + second };
        }
        (skip, total) = (skip - skipped, total.saturating_add(count));
    }
    Ok(total)
}

/// For each match, whether it shares a symbol with any other. This takes linear time.
pub fn crossed(matches: &[Match]) -> Result<Vec<bool>> {
    let mut flags = memory::filled(matches.len(), false)?;
    mark_crossed(matches, &mut flags)?;
    Ok(flags)
}

pub fn mark_crossed<Flag: From<bool>>(matches: &[Match], flags: &mut [Flag]) -> Result<()> {
    check(matches)?;
    let mut furthest = (0, 0);
    for (index, (found, flag)) in matches.iter().zip(flags).enumerate() {
        let end = (found.record, found.end);
        let crosses_later =
            matches.get(index + 1).is_some_and(|next| (next.record, next.start) < end);
        *flag = ((found.record, found.start) < furthest || crosses_later).into();
        furthest = furthest.max(end);
    }
    Ok(())
}
