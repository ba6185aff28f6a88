//! Refuses the patterns that cannot be searched for.

use super::{Patterns, bases, utf8};
use crate::error::{Error, ErrorKind, Result};
use crate::limits::{MAX_ERRORS, MAX_PATTERN_BYTES};
use crate::options::{Iupac, Options};

pub fn check(patterns: &Patterns, options: &Options) -> Result<()> {
    (0..patterns.len()).try_for_each(|number| {
        check_one(patterns.get(number), patterns.errors(number) as usize, options)
            .map_err(|error| error.in_pattern(number))
    })
}

fn check_one(pattern: &[u8], errors: usize, options: &Options) -> Result<()> {
    let refused = |reason: String| Error::new(ErrorKind::Pattern, reason);
    if pattern.is_empty() {
        return Err(refused("the pattern is empty: give it a symbol, or leave it out".into()));
    }
    if pattern.len() > MAX_PATTERN_BYTES {
        let reason = format!("the pattern is longer than {MAX_PATTERN_BYTES} bytes: shorten it");
        return Err(Error::new(ErrorKind::Limit, reason));
    }
    if let Some((offset, reason)) = unreadable(pattern, options) {
        return Err(refused(reason).at_byte(offset));
    }
    if options.symbols(pattern).all(|(_, symbol)| options.is_joker(symbol)) {
        return Err(refused("the pattern is jokers alone: give it another symbol".into()));
    }
    let len = options.symbols(pattern).take(errors.saturating_add(1)).count();
    if errors >= len {
        return Err(refused(format!(
            "a pattern of length {len} would match anywhere with {errors} errors: allow at most {}",
            len - 1
        )));
    }
    if errors > MAX_ERRORS {
        let reason = format!("{errors} errors are past the limit: allow at most {MAX_ERRORS}");
        return Err(Error::new(ErrorKind::Limit, reason));
    }
    Ok(())
}

/// The first byte that the options cannot read, and why.
fn unreadable(pattern: &[u8], options: &Options) -> Option<(usize, String)> {
    if options.utf8 {
        let (offset, _) = options.symbols(pattern).find(|&(_, symbol)| symbol >= utf8::INVALID)?;
        let byte = pattern[offset];
        return Some((
            offset,
            format!("0x{byte:02X} is not valid UTF-8 here: convert the pattern, or turn UTF8 off"),
        ));
    }
    let option = match (options.iupac, options.both_strands) {
        (Iupac::Off, false) => return None,
        (Iupac::Off, true) => "both strands",
        _ => "IUPAC",
    };
    let is_unknown = |&byte: &u8| bases(byte.into()) == 0 && !options.is_joker(byte.into());
    let offset = pattern.iter().position(is_unknown)?;
    let shown = pattern[offset].escape_ascii();
    let reason = format!(
        "'{shown}' is not a nucleotide letter: use one of ACGTURYSWKMBDHVN, or turn {option} off"
    );
    Some((offset, reason))
}
