//! A compiled set of patterns.

use std::fmt;
use std::sync::{Arc, Mutex, OnceLock};

use crate::engine::Engines;
use crate::error::{Error, Result};
use crate::explain::Figures;
use crate::matches::Match;
use crate::memory::{self, Allowance};
use crate::options::Options;
use crate::pattern::{Needles, Patterns};
use crate::plan;
use crate::scan::{Geometry, Scanner, Search};

/// Texts up to this long are searched with buffers kept from the last such search, since
/// allocating them would cost more than the search.
const SHORT_TEXT: usize = 4096;

/// A compiled set of patterns. It is immutable, cheap to clone, and safe to share among threads.
#[derive(Clone)]
pub struct Automaton(pub(crate) Arc<Compiled>);

pub(crate) struct Compiled {
    pub needles: Needles,
    pub engines: Engines,
    pub geometry: Geometry,
    pub figures: OnceLock<Figures>,
    spare: Mutex<Search>,
}

impl Automaton {
    pub(crate) fn new(patterns: &Patterns, options: Options) -> Result<Self> {
        options.check()?;
        memory::check_headroom()?;
        let mut allowance = Allowance::new(options.memory_limit);
        allowance.take::<Compiled>(1)?;
        let needles = Needles::new(patterns, options, &mut allowance)?;
        Ok(Self(Arc::new(Compiled {
            engines: plan::build(&needles, &mut allowance)?,
            geometry: Geometry::new(&needles),
            needles,
            figures: OnceLock::new(),
            spare: Mutex::default(),
        })))
    }

    /// Every match in `text`, sorted by start, pattern, strand and end.
    pub fn find(&self, text: &[u8]) -> Result<Vec<Match>> {
        let mut matches = Vec::new();
        self.search(text, |batch| Ok(memory::extend(&mut matches, batch)?))?;
        Ok(matches)
    }

    /// Writes the first matches in `text` to `out`, and returns the number of all of them.
    pub fn find_into(&self, text: &[u8], mut out: &mut [Match]) -> Result<u64> {
        let mut total = 0;
        self.search(text, |batch| {
            let fitting = batch.len().min(out.len());
            let (written, rest) = std::mem::take(&mut out).split_at_mut(fitting);
            written.copy_from_slice(&batch[..fitting]);
            out = rest;
            total += batch.len() as u64;
            Ok(())
        })?;
        Ok(total)
    }

    fn search(&self, text: &[u8], take: impl FnMut(&[Match]) -> Result<()>) -> Result<()> {
        // Never waits: a thread that finds the spare in use, or a forked child, makes its own.
        match (text.len() <= SHORT_TEXT).then(|| self.0.spare.try_lock()) {
            Some(Ok(mut spare)) => spare.whole_text(&self.0, text, take),
            _ => Search::default().whole_text(&self.0, text, take),
        }
    }

    /// A scanner for streams and batches of records. It keeps the automaton alive.
    pub fn scanner(&self) -> Scanner {
        Scanner::new(self.clone())
    }

    /// The options that it was built with.
    pub fn options(&self) -> Options {
        self.0.needles.options
    }

    /// The number of patterns.
    pub fn pattern_count(&self) -> usize {
        self.0.needles.patterns.len()
    }

    /// The pattern of this number as it was added, with the errors allowed to it.
    pub fn pattern(&self, number: usize) -> Result<(&[u8], u32)> {
        let patterns = &self.0.needles.patterns;
        if number >= patterns.len() {
            return Err(Error::argument("the automaton has no pattern of this number"));
        }
        Ok((patterns.get(number), patterns.errors(number)))
    }

    /// The bytes that its patterns and tables take. This grows once if a text defeats a filter.
    pub fn memory(&self) -> usize {
        size_of::<Compiled>() + self.0.needles.memory() + self.0.engines.memory()
    }
}

impl fmt::Debug for Automaton {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Automaton")
            .field("patterns", &self.pattern_count())
            .field("options", &self.options())
            .finish_non_exhaustive()
    }
}
