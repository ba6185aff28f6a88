//! Shares a stretch of text among threads that live only as long as the call.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};
use std::thread;

use super::finder::Finder;
use super::text::Text;
use crate::automaton::Compiled;
use crate::error::OutOfMemory;
use crate::matches::Match;
use crate::{memory, quiet};

/// The blocks that each thread is started for, enough to make its start cheap.
const BLOCKS_A_THREAD: usize = 64;
/// The matches for each thread at which a round of work ends early.
const MATCHES_A_THREAD: usize = 1 << 16;

/// The matches of one part of the text.
#[derive(Default)]
pub struct Batch {
    pub matches: Vec<Match>,
    /// What is left of the part.
    pub unsearched: Range<usize>,
}

impl Batch {
    fn begin(&mut self, part: Range<usize>) -> Result<(), OutOfMemory> {
        self.matches.clear();
        self.unsearched = part;
        // The selector may add a match that it held back.
        memory::reserve(&mut self.matches, 1)
    }

    fn step(
        &mut self,
        compiled: &Compiled,
        text: &Text,
        finder: &mut Finder,
    ) -> Result<(), OutOfMemory> {
        self.unsearched.start =
            finder.step(compiled, text, self.unsearched.clone(), &mut self.matches)?;
        Ok(())
    }
}

/// Searches a first part of `starts` into the first batches, and returns their number.
pub fn search(
    compiled: &Compiled,
    text: &Text,
    starts: Range<usize>,
    finder: &mut Finder,
    helpers: &mut [Finder],
    batches: &mut Vec<Batch>,
) -> Result<usize, OutOfMemory> {
    // The first block of a text is searched alone: it shows how long the parts should be.
    let part_len = finder.block_len;
    let parts = match helpers.len() {
        helpers if helpers == 0 || part_len == 0 => 1,
        helpers => starts.len().div_ceil(part_len).min(BLOCKS_A_THREAD * (helpers + 1)),
    };
    memory::reserve(batches, parts.saturating_sub(batches.len()))?;
    batches.resize_with(parts.max(batches.len()), Batch::default);
    if parts == 1 {
        batches[0].begin(starts)?;
        return batches[0].step(compiled, text, finder).map(|()| 1);
    }

    let batches = &mut batches[..parts];
    for (batch, start) in batches.iter_mut().zip(starts.clone().step_by(part_len)) {
        // Dense stretches move about, and each would leave a large buffer behind.
        if batch.matches.capacity() > MATCHES_A_THREAD / 4 {
            batch.matches = Vec::new();
        }
        batch.begin(start..starts.end.min(start + part_len))?;
    }
    let most_matches = MATCHES_A_THREAD * (helpers.len() + 1);
    let (queue, matches) = (Mutex::new(batches.iter_mut()), AtomicUsize::new(0));
    let work = |finder: &mut Finder| -> Result<(), OutOfMemory> {
        finder.block_len = part_len;
        while matches.load(Relaxed) < most_matches {
            let Some(batch) = queue.lock().unwrap_or_else(PoisonError::into_inner).next() else {
                break;
            };
            while !batch.unsearched.is_empty() && batch.matches.len() < MATCHES_A_THREAD {
                batch.step(compiled, text, finder)?;
            }
            matches.fetch_add(batch.matches.len(), Relaxed);
        }
        Ok(())
    };
    thread::scope(|scope| {
        // Where the system refuses a thread, the others take its share.
        let spawn = |helper| {
            thread::Builder::new().spawn_scoped(scope, || quiet::catch(|| work(helper))).ok()
        };
        let threads: Vec<_> = helpers.iter_mut().take(parts - 1).map_while(spawn).collect();
        let own = work(finder);
        threads
            .into_iter()
            .map(|thread| {
                thread.join().flatten().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            })
            .fold(own, Result::and)
    })?;
    // Whatever follows an unfinished part is searched again.
    Ok(batches
        .iter()
        .position(|batch| !batch.unsearched.is_empty())
        .map_or(parts, |unfinished| unfinished + 1))
}
