//! The steps of the textbook methods, in words.

use super::bounded_text::{self, BoundedText};
use super::narrator::narrate;
use super::transcript::Transcript;
use super::wording::Text;
use crate::error::Result;
use crate::limits::MAX_DESCRIPTION_BYTES;
use crate::memory;
use crate::pattern::Needles;
use crate::report::Match;

/// Every symbol of the text takes at least so many bytes of a trace.
const BYTES_A_SYMBOL: usize = 32;

/// Tells each step of the textbook engines, and then the matches that `find` gives.
pub fn trace(
    needles: &Needles,
    text: &[u8],
    find: impl FnOnce() -> Result<Vec<Match>>,
) -> Result<String> {
    let most_symbols = MAX_DESCRIPTION_BYTES / BYTES_A_SYMBOL;
    // Each pattern is spelled out, and with errors so are Bitap's first rows.
    let least_bytes = |id| (needles.errors(id) as u64 + 1) * needles.codes(id).len() as u64;
    memory::check_headroom()?;
    if needles.options.symbols(text).nth(most_symbols).is_some()
        || needles.patterns.len() > most_symbols
        || needles.ids().map(least_bytes).sum::<u64>() > MAX_DESCRIPTION_BYTES as u64
    {
        return Err(bounded_text::too_long());
    }
    let mut out = BoundedText::default();
    narrate(needles, &Text::new(needles, text)?, Transcript::sentences(&mut out), find)?;
    out.finish()
}
