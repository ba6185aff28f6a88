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
/// A thread that gets its stack, but no memory beyond that, aborts as it starts.
const ROOM_FOR_A_THREAD: usize = 4 << 20;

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
    memory::resize(batches, parts.max(batches.len()))?;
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
    let helpers = helpers.iter_mut().take(parts - 1);
    side_by_side(finder, helpers, work)?;
    // Whatever follows an unfinished part is searched again.
    Ok(batches
        .iter()
        .position(|batch| !batch.unsearched.is_empty())
        .map_or(parts, |unfinished| unfinished + 1))
}

/// Runs `work` on `own` here, and on each helper in a thread. `thread::scope` would leave an
/// allocation behind in the caller's thread, which leak checkers report.
fn side_by_side<'a>(
    own: &mut Finder,
    helpers: impl ExactSizeIterator<Item = &'a mut Finder>,
    work: impl Fn(&mut Finder) -> Result<(), OutOfMemory> + Sync,
) -> Result<(), OutOfMemory> {
    let (mut threads, work) = (Vec::new(), &work);
    memory::reserve(&mut threads, helpers.len())?;
    let own = quiet::catch(|| {
        // Where the system refuses a thread, the others take its share.
        threads.extend(helpers.map_while(|helper| {
            memory::check_room(ROOM_FOR_A_THREAD).ok()?;
            #[allow(unsafe_code)]
            // SAFETY: what it borrows outlives it, since it is joined below even after a panic.
            unsafe {
                thread::Builder::new().spawn_unchecked(|| quiet::catch(|| work(helper))).ok()
            }
        }));
        work(own)
    });
    let joined = threads.into_iter().map(|thread| thread.join().flatten());
    let outcome = joined.fold(own, |so_far, next| Ok(so_far?.and(next?)));
    outcome.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}
