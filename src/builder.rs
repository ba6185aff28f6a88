//! Collects options and patterns.

use crate::automaton::Automaton;
use crate::error::Result;
use crate::options::Options;
use crate::pattern::{Column, Patterns};

/// Collects the patterns of an [`Automaton`]. They are numbered from 0 in the order added.
#[derive(Debug, Default)]
pub struct Builder {
    pub(crate) options: Options,
    patterns: Patterns,
}

impl Builder {
    /// A builder with no patterns yet.
    pub fn new(options: Options) -> Self {
        Self { options, patterns: Patterns::default() }
    }

    /// Adds a pattern that may match with up to `max_errors` errors. [`Builder::build`] judges it.
    pub fn add(&mut self, pattern: &[u8], max_errors: u32) -> Result<()> {
        self.patterns.push(pattern, max_errors)
    }

    /// Adds the patterns `bytes[offsets[i]..offsets[i + 1]]`: all of them, or on an error none.
    pub fn add_many(&mut self, bytes: &[u8], offsets: &[u64], max_errors: u32) -> Result<()> {
        self.patterns.extend(Column::new(bytes, offsets)?, max_errors)
    }

    /// Judges the options and patterns, and compiles them. The builder stays as it is.
    pub fn build(&self) -> Result<Automaton> {
        Automaton::compile(&self.patterns, self.options)
    }
}
