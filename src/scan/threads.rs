//! Searches a stretch of text on several threads, which live only as long as the call.
//!
//! The work goes in *rounds*. A round cuts the text into parts of about one block each, and the
//! threads take the parts in order from a shared list. It ends early if too many matches have
//! accumulated, so that memory stays bounded until the caller has taken them.

use std::num::NonZero;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use super::Compiled;
use super::block_searcher::BlockSearcher;
use super::offsets::ByteIndex;
use super::run_on_threads::run_on_threads;
use super::text::Text;
use crate::error::{Error, ErrorKind, OutOfMemory};
use crate::limits::MAX_THREADS;
use crate::memory;
use crate::report::Match;

/// The number of blocks for each thread in a round, which makes the cost of starting it negligible.
const BLOCKS_PER_THREAD: usize = 64;
/// The number of matches at which the search of a part stops early. A round stops early at this
/// number times the number of threads.
const MATCHES_PER_THREAD: usize = 1 << 16;

/// One part of the text, with its matches.
#[derive(Debug, Default)]
pub struct Part {
    pub matches: Vec<Match>,
    /// The starts of the part that have not been searched yet.
    pub unsearched: Range<ByteIndex>,
}

impl Part {
    fn begin(&mut self, starts: Range<ByteIndex>) {
        self.matches.clear();
        self.unsearched = starts;
    }

    fn add_block(
        &mut self,
        compiled: &Compiled,
        text: &Text,
        searcher: &mut BlockSearcher,
    ) -> Result<(), OutOfMemory> {
        self.unsearched.start =
            searcher.next_block(compiled, text, self.unsearched.clone(), &mut self.matches)?;
        Ok(())
    }
}

/// The number of threads to use for a caller's request, in which 0 means one for each core.
pub fn thread_count(requested: usize) -> Result<usize, Error> {
    match requested {
        0 => Ok(std::thread::available_parallelism().map_or(1, NonZero::get).min(MAX_THREADS)),
        1..=MAX_THREADS => Ok(requested),
        _ => {
            let reason = format!("a scanner takes at most {MAX_THREADS} threads");
            Err(Error::new(ErrorKind::Limit, reason))
        }
    }
}

/// The maximum number of starts that one call of `search_parts` searches.
pub fn round_len(compiled: &Compiled, searcher: &BlockSearcher, workers: usize) -> usize {
    match searcher.block_len {
        // The first block of a text is searched alone, since its hits decide the length of parts.
        None => compiled.sizes.first_block,
        Some(len) if workers == 0 => len,
        Some(len) => len.saturating_mul(BLOCKS_PER_THREAD * (workers + 1)),
    }
}

/// Receives searched parts in any order, and applies the mode to them in the order of the text. So
/// one thread can select matches while the others are still searching.
#[derive(Debug)]
struct OrderedSelection<'a, F> {
    select: F,
    /// The parts that have been searched but wait for an earlier one, indexed by part number.
    waiting: Vec<Option<&'a mut Part>>,
    /// The number of parts that `select` has been applied to.
    selected: usize,
}

impl<'a, F: FnMut(&mut Part) -> Result<(), OutOfMemory>> OrderedSelection<'a, F> {
    fn submit(&mut self, number: usize, part: &'a mut Part) -> Result<(), OutOfMemory> {
        if let Some(slot) = self.waiting.get_mut(number) {
            *slot = Some(part);
        }
        while let Some(part) = self.waiting.get_mut(self.selected).and_then(Option::take) {
            (self.select)(part)?;
            self.selected += 1;
            if !part.unsearched.is_empty() {
                // The round ends at an unfinished part. The next round searches what follows it.
                self.waiting.clear();
            }
        }
        Ok(())
    }
}

/// Runs one round on the beginning of `starts`. It fills the first few `parts`, calls `select` on
/// each in order, and returns their number. The next round begins at the last one's
/// `unsearched.start`.
pub fn search_parts(
    compiled: &Compiled,
    text: &Text,
    starts: Range<ByteIndex>,
    searcher: &mut BlockSearcher,
    workers: &mut [BlockSearcher],
    parts: &mut Vec<Part>,
    mut select: impl FnMut(&mut Part) -> Result<(), OutOfMemory> + Send,
) -> Result<usize, OutOfMemory> {
    let len = (starts.end - starts.start).min(round_len(compiled, searcher, workers.len()));
    let part_len = searcher.block_len.unwrap_or(len);
    let count = if len <= part_len { 1 } else { len.div_ceil(part_len) };
    if parts.len() < count {
        memory::resize(parts, count)?;
    }
    if count == 1 {
        parts[0].begin(starts);
        parts[0].add_block(compiled, text, searcher)?;
        return select(&mut parts[0]).map(|()| 1);
    }

    let parts = &mut parts[..count];
    for (number, part) in parts.iter_mut().enumerate() {
        // Otherwise every part that once had many matches would keep a large buffer.
        if part.matches.capacity() > MATCHES_PER_THREAD / 4 {
            part.matches = Vec::new();
        }
        let start = starts.start + number * part_len;
        part.begin(start..starts.end.min(start + part_len));
    }
    let most_matches = MATCHES_PER_THREAD * (workers.len() + 1);
    let (untaken, matches) = (Mutex::new(parts.iter_mut().enumerate()), AtomicUsize::new(0));
    let waiting = memory::collect((0..count).map(|_| None))?;
    let selection = Mutex::new(OrderedSelection { select, waiting, selected: 0 });
    let work = |searcher: &mut BlockSearcher| -> Result<(), OutOfMemory> {
        searcher.block_len = Some(part_len);
        while matches.load(Relaxed) < most_matches {
            let Some((number, part)) =
                untaken.lock().unwrap_or_else(PoisonError::into_inner).next()
            else {
                break;
            };
            while !part.unsearched.is_empty() && part.matches.len() < MATCHES_PER_THREAD {
                part.add_block(compiled, text, searcher)?;
            }
            matches.fetch_add(part.matches.len(), Relaxed);
            selection.lock().unwrap_or_else(PoisonError::into_inner).submit(number, part)?;
        }
        Ok(())
    };
    let outcome = run_on_threads(searcher, workers.iter_mut().take(count - 1), &work);
    // Parts that the selector has seen cannot be searched again, so they are returned even if a
    // later one has failed.
    match selection.into_inner().unwrap_or_else(PoisonError::into_inner).selected {
        0 => outcome.map(|()| 0),
        selected => Ok(selected),
    }
}
