//! Best-of-several timing, bounded by the clock.

use crate::library::Library;
use crate::workload::Workload;
use anyhow::{Result, bail, ensure};
use std::fmt;
use std::str::FromStr;
use std::time::Instant;

/// Builds are repeated for this many seconds, so a slow one runs once.
const BUILD_SECONDS: f64 = 0.05;

/// Searches the whole text once, and counts the matches.
pub type Search<'a> = Box<dyn FnMut() -> Result<u64> + 'a>;

pub struct Built<'a> {
    pub search: Search<'a>,
    /// The matcher's size in bytes after its build, if it reports one.
    pub memory: Option<usize>,
}

/// The measurements of one matcher.
#[derive(Clone, Copy, Default)]
pub struct Figures {
    pub seconds: f64,
    pub build_seconds: f64,
    pub matches: u64,
    pub memory: Option<usize>,
}

/// Writes the figures as one line of the cache.
impl fmt::Display for Figures {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let memory = self.memory.map_or("-".into(), |bytes| bytes.to_string());
        write!(f, "{} {} {} {memory}", self.seconds, self.build_seconds, self.matches)
    }
}

impl FromStr for Figures {
    type Err = anyhow::Error;

    fn from_str(line: &str) -> Result<Self> {
        let [seconds, build, matches, memory] = line.split(' ').collect::<Vec<_>>()[..] else {
            bail!("unreadable figures {line:?}");
        };
        let (seconds, build_seconds) = (seconds.parse()?, build.parse()?);
        Ok(Self { seconds, build_seconds, matches: matches.parse()?, memory: memory.parse().ok() })
    }
}

/// A matcher with its best times so far.
pub struct Runner<'a> {
    search: Search<'a>,
    pub best: Figures,
}

pub fn timed<T>(action: impl FnOnce() -> Result<T>) -> Result<(T, f64)> {
    let start = Instant::now();
    let result = action()?;
    Ok((result, start.elapsed().as_secs_f64()))
}

/// As `timed`, but counts only this thread's CPU time. Other processes disturb that less, which
/// matters for a run that is too short to be repeated often.
pub fn cpu_timed<T>(action: impl FnOnce() -> Result<T>) -> Result<(T, f64)> {
    let now = || {
        let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
        // SAFETY: the pointer is to a live `timespec`.
        unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &mut time) };
        time.tv_sec as f64 + time.tv_nsec as f64 / 1e9
    };
    let start = now();
    let result = action()?;
    Ok((result, now() - start))
}

/// Runs `round` once, and again until this many seconds have passed.
pub fn repeat_for(seconds: f64, mut round: impl FnMut() -> Result<()>) -> Result<()> {
    let start = Instant::now();
    loop {
        round()?;
        if start.elapsed().as_secs_f64() >= seconds {
            return Ok(());
        }
    }
}

impl<'a> Runner<'a> {
    /// Builds, and searches once. With `times_build`, every run builds afresh.
    pub fn new(build: impl Fn() -> Result<Built<'a>> + 'a, times_build: bool) -> Result<Self> {
        let (Built { mut search, memory }, mut build_seconds) = timed(&build)?;
        if build_seconds < BUILD_SECONDS {
            repeat_for(BUILD_SECONDS, || {
                build_seconds = build_seconds.min(timed(&build)?.1);
                Ok(())
            })?;
        }
        if times_build {
            search = Box::new(move || (build()?.search)());
        }
        let (matches, seconds) = timed(&mut search)?;
        Ok(Self { search, best: Figures { seconds, build_seconds, matches, memory } })
    }

    pub fn libtrawl(library: &'a Library, work: &'a Workload, times_build: bool) -> Result<Self> {
        let build = move || {
            let mut matcher = library.build(work)?;
            let memory = Some(matcher.memory()?);
            let search = Box::new(move || matcher.count());
            Ok(Built { search, memory })
        };
        Self::new(build, times_build)
    }

    pub fn run(&mut self) -> Result<()> {
        let (matches, seconds) = timed(&mut self.search)?;
        self.best.seconds = self.best.seconds.min(seconds);
        same_count(matches, self.best.matches, "its first run")
    }
}

/// Lets the runners take turns, so that the machine's noise affects all of them alike. A turn
/// lasts long enough for a fast runner to have its tables back in the cache.
pub fn alternate(runners: &mut [&mut Runner], seconds: f64) -> Result<()> {
    repeat_for(seconds, || {
        let mut each = runners.iter_mut();
        each.try_for_each(|runner| repeat_for(seconds / 20.0, || runner.run()))
    })
}

pub fn same_count(found: u64, expected: u64, reference: &str) -> Result<()> {
    ensure!(found == expected, "wrong count: {found} matches, against {expected} by {reference}");
    Ok(())
}
