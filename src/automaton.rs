//! The facade: everything that can be done with a compiled set of patterns.

use std::fmt;
use std::sync::{Arc, Mutex, OnceLock};

use crate::error::{Error, ErrorKind, Result};
use crate::explain::{self, Description, Figures};
use crate::memory::{self, Allowance};
use crate::options::Options;
use crate::pattern::{Needles, Patterns};
use crate::report::Match;
use crate::scan::{Compiled, MatchQueue, Scanner};
use crate::{matches, plan, save};

/// Texts up to this long are searched with buffers kept from the last such search, since
/// allocating them would cost more than the search.
const SHORT_TEXT: usize = 4096;

/// A compiled set of patterns. It is immutable, cheap to clone, and safe to share among threads.
#[derive(Clone)]
pub struct Automaton {
    pub(crate) compiled: Arc<Compiled>,
    cache: Arc<Cache>,
}

/// What one call leaves for the next.
#[derive(Default)]
struct Cache {
    figures: OnceLock<Figures>,
    /// The buffers of the last search of a short text.
    spare: Mutex<MatchQueue>,
}

impl Automaton {
    pub(crate) fn compile(patterns: &Patterns, options: Options) -> Result<Self> {
        options.check()?;
        memory::check_headroom()?;
        let mut allowance = Allowance::new(options.memory_limit);
        allowance.take::<(Compiled, Cache)>(1)?;
        let needles = Needles::new(patterns, options, &mut allowance)?;
        let engines = plan::build(&needles, &mut allowance)?;
        Ok(Self { compiled: Arc::new(Compiled::new(needles, engines)), cache: Arc::default() })
    }

    /// Every match in `text`, sorted by start, pattern, strand and end.
    pub fn find(&self, text: &[u8]) -> Result<Vec<Match>> {
        let mut matches = Vec::new();
        self.visit_matches(text, |some| Ok(memory::extend(&mut matches, some)?))?;
        Ok(matches)
    }

    /// Writes the first matches in `text` to `out`, and returns the number of all of them.
    pub fn find_into(&self, text: &[u8], mut out: &mut [Match]) -> Result<u64> {
        let mut total = 0;
        self.visit_matches(text, |some| {
            let fitting = some.len().min(out.len());
            let (written, rest) = std::mem::take(&mut out).split_at_mut(fitting);
            written.copy_from_slice(&some[..fitting]);
            out = rest;
            total += some.len() as u64;
            Ok(())
        })?;
        Ok(total)
    }

    fn visit_matches(&self, text: &[u8], take: impl FnMut(&[Match]) -> Result<()>) -> Result<()> {
        // Never waits: a thread that finds the spare in use, or a forked child, makes its own.
        match (text.len() <= SHORT_TEXT).then(|| self.cache.spare.try_lock()) {
            Some(Ok(mut spare)) => spare.visit_text(&self.compiled, text, take),
            _ => MatchQueue::default().visit_text(&self.compiled, text, take),
        }
    }

    /// A scanner for streams and somees of records. It keeps the automaton alive.
    pub fn scanner(&self) -> Scanner {
        Scanner::new(self.compiled.clone())
    }

    /// The options that it was built with.
    pub fn options(&self) -> Options {
        self.compiled.needles.options
    }

    /// The number of patterns.
    pub fn pattern_count(&self) -> usize {
        self.compiled.needles.patterns.len()
    }

    /// The pattern of this number as it was added, with the errors allowed to it.
    pub fn pattern(&self, number: usize) -> Result<(&[u8], u32)> {
        let patterns = &self.compiled.needles.patterns;
        if number >= patterns.len() {
            return Err(Error::argument("the automaton has no pattern of this number"));
        }
        Ok((patterns.get(number), patterns.errors(number)))
    }

    /// The bytes that its patterns and tables take. This grows once if a text defeats a filter.
    pub fn memory(&self) -> usize {
        size_of::<(Compiled, Cache)>()
            + self.compiled.needles.memory()
            + self.compiled.engines.memory()
    }

    /// The alignment of a match in `text` (its record, if it has one) as a CIGAR such as `2=1I5=`.
    ///
    /// As in SAM, the pattern is the query and is read along the forward text, so on strand 1 it
    /// is reverse-complemented. `I` is a symbol of the pattern alone, and `D` of the text alone.
    pub fn align(&self, text: &[u8], found: &Match) -> Result<String> {
        matches::cigar(&self.compiled.needles, text, found)
    }

    /// A match's pattern as it lies along the forward text: on strand 1, reverse-complemented.
    pub fn aligned_pattern(&self, found: &Match) -> Result<Vec<u8>> {
        let (pattern, _) = self.pattern(found.pattern as usize)?;
        matches::aligned_pattern(&self.options(), pattern, found.strand)
    }

    /// The figures of the textbook automaton, whichever engine searches. The first call builds it,
    /// within the memory limit, and keeps only the figures.
    pub fn figures(&self) -> Result<Figures> {
        if let Some(&figures) = self.cache.figures.get() {
            return Ok(figures);
        }
        let figures = explain::figures(&self.compiled.needles)?;
        Ok(*self.cache.figures.get_or_init(|| figures))
    }

    /// Describes the textbook automaton, whichever engine searches, or the plan.
    pub fn describe(&self, description: Description) -> Result<String> {
        explain::describe(&self.compiled.needles, &self.compiled.engines, description)
    }

    /// Tells each step that the textbook engines take to build and then to search `text`,
    /// whichever engine this automaton searches with. The wording may change.
    pub fn trace(&self, text: &[u8]) -> Result<String> {
        explain::trace(&self.compiled.needles, text, || self.find(text))
    }

    /// The options and patterns, in a form that opens on any CPU and in every later release.
    pub fn save(&self) -> Result<Vec<u8>> {
        save::write(self.options(), &self.compiled.needles.patterns)
    }

    /// Builds an automaton from what [`Automaton::save`] wrote.
    pub fn load(bytes: &[u8]) -> Result<Self> {
        let (options, patterns) = save::read(bytes)?;
        let memory_limit = Options::default().memory_limit;
        let built = Self::compile(&patterns, options).or_else(|error| {
            if error.kind() != ErrorKind::Limit || options.memory_limit >= memory_limit {
                return Err(error);
            }
            // A tight limit that sufficed where it was saved must not lock the file out elsewhere.
            Self::compile(&patterns, Options { memory_limit, ..options })
        });
        built.map_err(|error| match error.kind() {
            ErrorKind::Option | ErrorKind::Pattern => save::damaged(&error.to_string()),
            _ => error,
        })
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
