//! Lets a caller stop a long search, as an interpreter must when its user presses Ctrl-C.
//!
//! [`interruptible`] installs a *watch* on the calling thread, and the scanner consults it before
//! each block. So every job that is built on the scanner can be stopped, and none needs a parameter
//! for it. A stopped search returns by the path of a refused allocation, from which every caller
//! already recovers. `interruptible` discards that error, so the user never sees it.

use std::cell::Cell;
use std::mem::ManuallyDrop;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use crate::error::OutOfMemory;

/// The time between two calls of `should_stop`, which may have to wait for a lock.
const POLL_INTERVAL: Duration = Duration::from_millis(100);
/// The time that one block should take at most. Only very slow searches get shorter blocks for it.
const BLOCK_TIME: Duration = Duration::from_millis(25);
/// The most bytes in the first block, which measures the speed of the search.
pub(crate) const FIRST_BLOCK_LEN: usize = 512;

thread_local! {
    // The watch is always removed before its thread ends. A destructor would be registered with
    // the C library, in an allocation that leak checkers report.
    static WATCH: Cell<ManuallyDrop<Option<Watch>>> = const { Cell::new(ManuallyDrop::new(None)) };
}

/// One thread's view of an interruptible search.
#[derive(Debug)]
struct Watch {
    /// The caller's function. Worker threads have none, and only read `is_stopped`.
    should_stop: Option<fn() -> bool>,
    /// Whether the search must stop. All of its threads share this flag.
    is_stopped: Arc<AtomicBool>,
    last_poll: Instant,
    /// The length of the previous block, and the time at which it began.
    last_block: Option<(usize, Instant)>,
}

impl Watch {
    fn new(should_stop: Option<fn() -> bool>, is_stopped: Arc<AtomicBool>) -> Self {
        Self { should_stop, is_stopped, last_poll: Instant::now(), last_block: None }
    }

    /// Calls `should_stop` if that is due, and fails if the search must stop.
    fn poll(&mut self, now: Instant) -> Result<(), OutOfMemory> {
        if !self.is_stopped.load(Relaxed) && now - self.last_poll >= POLL_INTERVAL {
            self.last_poll = now;
            if self.should_stop.is_some_and(|should_stop| should_stop()) {
                self.is_stopped.store(true, Relaxed);
            }
        }
        if self.is_stopped.load(Relaxed) { Err(OutOfMemory) } else { Ok(()) }
    }
}

/// Runs `work`, and stops the searches in it soon after `should_stop` returns true.
///
/// `should_stop` is called on this thread, about ten times a second while a search runs. If it
/// returns true, the result is `None`. Automata stay usable, and a [`Scanner`](crate::Scanner) that
/// was stopped must be reset. Building an automaton is not stopped.
///
/// ```
/// let words = trawl::Automaton::new(["he", "she"])?;
/// let matches = trawl::interruptible(|| false, || words.find(b"ushers"));
/// assert_eq!(matches.expect("nothing stops it")?.len(), 2);
/// # Ok::<(), trawl::Error>(())
/// ```
pub fn interruptible<T>(should_stop: fn() -> bool, work: impl FnOnce() -> T) -> Option<T> {
    let is_stopped = Arc::new(AtomicBool::new(false));
    let result = run_with(Some(Watch::new(Some(should_stop), is_stopped.clone())), work);
    (!is_stopped.load(Relaxed)).then_some(result)
}

/// Wraps the work of a new thread, so that it stops when the search of this thread does.
pub(crate) fn inherit<T>(work: impl FnOnce() -> T + Send) -> impl FnOnce() -> T + Send {
    let watch = with_watch(|watch| Watch::new(None, watch.is_stopped.clone()));
    move || run_with(watch, work)
}

/// Fails if the search must stop. A long loop that searches no blocks calls this now and then.
#[inline]
pub(crate) fn check() -> Result<(), OutOfMemory> {
    with_watch(|watch| watch.poll(Instant::now())).unwrap_or(Ok(()))
}

/// Fails if the search must stop, and otherwise returns the length of its next block.
///
/// The length is `wanted`, unless the speed of the previous block shows that this would take too
/// long. It is not reduced below `least`, where reading the margins would be most of the work.
#[inline]
pub(crate) fn next_block_len(wanted: usize, least: usize) -> Result<usize, OutOfMemory> {
    let limited = with_watch(|watch| {
        let now = Instant::now();
        watch.poll(now)?;
        let limit = watch.last_block.map_or(FIRST_BLOCK_LEN, |(len, began)| {
            (len as f64 * BLOCK_TIME.div_duration_f64(now - began)) as usize
        });
        let len = wanted.min(limit.max(least).max(1));
        watch.last_block = Some((len, now));
        Ok(len)
    });
    limited.unwrap_or(Ok(wanted))
}

/// Applies `action` to this thread's watch, if there is one. The watch is taken out meanwhile,
/// since `should_stop` may run a search of its own.
#[inline]
fn with_watch<T>(action: impl FnOnce(&mut Watch) -> T) -> Option<T> {
    let mut watch = replace_watch(None)?;
    let result = action(&mut watch);
    replace_watch(Some(watch));
    Some(result)
}

/// Runs `work` under `watch`, and then restores the previous watch, even after a panic.
fn run_with<T>(watch: Option<Watch>, work: impl FnOnce() -> T) -> T {
    #[derive(Debug)]
    struct Restore(Option<Watch>);
    impl Drop for Restore {
        fn drop(&mut self) {
            replace_watch(self.0.take());
        }
    }
    let _restore = Restore(replace_watch(watch));
    work()
}

#[inline]
fn replace_watch(watch: Option<Watch>) -> Option<Watch> {
    ManuallyDrop::into_inner(WATCH.replace(ManuallyDrop::new(watch)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use trawl::{Automaton, Match};

    /// Makes the next poll due, so that the tests need not wait for it.
    fn make_poll_due() {
        with_watch(|watch| watch.last_poll -= POLL_INTERVAL);
    }

    #[test]
    fn a_watch_does_not_change_the_matches() {
        let (automaton, text) = (Automaton::new(["aba"]).unwrap(), b"ab".repeat(40_000));
        let watched = interruptible(
            || false,
            || {
                make_poll_due();
                automaton.find(&text)
            },
        );
        assert_eq!(watched, Some(automaton.find(&text)));
    }

    #[test]
    fn a_stopped_search_fails_and_the_next_one_works() {
        let automaton = Automaton::new(["ab"]).unwrap();
        let (mut scanner, mut out) = (automaton.scanner(), [Match::default(); 4]);
        let mut has_failed = false;
        let stopped = interruptible(
            || true,
            || {
                make_poll_due();
                has_failed = scanner.scan(b"abab", true, &mut out).is_err();
            },
        );
        assert_eq!((stopped, has_failed), (None, true));
        scanner.reset();
        assert_eq!(scanner.scan(b"abab", true, &mut out).unwrap().count, 2);
    }

    #[test]
    fn a_worker_stops_with_its_caller() {
        let mut stops = Vec::new();
        interruptible(
            || true,
            || {
                for _ in 0..2 {
                    stops.push(std::thread::spawn(inherit(check)).join().unwrap().is_err());
                    make_poll_due();
                    assert!(check().is_err());
                }
            },
        );
        assert_eq!(stops, [false, true]);
    }

    #[test]
    fn a_slow_block_shortens_the_next_one() {
        interruptible(
            || false,
            || {
                assert_eq!(next_block_len(1 << 20, 8).unwrap(), FIRST_BLOCK_LEN);
                for (len, least, expected) in [(1000, 8, 8..=250), (10, 8, 8..=8)] {
                    let began = Instant::now() - 4 * BLOCK_TIME;
                    with_watch(|watch| watch.last_block = Some((len, began)));
                    assert!(expected.contains(&next_block_len(1 << 20, least).unwrap()));
                }
            },
        );
        assert_eq!(next_block_len(1 << 20, 8).unwrap(), 1 << 20);
    }
}
