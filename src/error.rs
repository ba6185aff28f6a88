//! What can go wrong, in words that say what to do.

use std::borrow::Cow;
use std::collections::TryReserveError;
use std::fmt;

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// The kind of an [`Error`]; each is a status of the C ABI.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An argument is out of order or range, or a match does not fit its text.
    Argument,
    /// An option has a bad value, or excludes another.
    Option,
    /// A pattern cannot be searched for.
    Pattern,
    /// A stated limit, or the memory limit, would be passed.
    Limit,
    /// The system refused memory.
    Memory,
    /// A scanner was given other input in the middle of a call that had more to return.
    State,
    /// The bytes are no saved automaton that this release can read.
    Format,
}

/// A refusal: its kind, its reason, and the pattern and byte at fault where there are such.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    reason: Cow<'static, str>,
    pattern: Option<usize>,
    offset: Option<usize>,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, reason: impl Into<Cow<'static, str>>) -> Self {
        let reason = reason.into();
        Self { kind, reason, pattern: None, offset: None }
    }

    pub(crate) fn argument(reason: &'static str) -> Self {
        Self::new(ErrorKind::Argument, reason)
    }

    pub(crate) fn out_of_memory() -> Self {
        Self::new(ErrorKind::Memory, "the system refused memory: free some, or use fewer patterns")
    }

    pub(crate) fn in_pattern(self, pattern: usize) -> Self {
        Self { pattern: Some(pattern), ..self }
    }

    pub(crate) fn at_byte(self, offset: usize) -> Self {
        Self { offset: Some(offset), ..self }
    }

    /// The kind of fault.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// What is wrong and what to do, without the place that `Display` puts before it.
    pub fn reason(&self) -> &str {
        &self.reason
    }

    /// The pattern at fault, from 0.
    pub fn pattern(&self) -> Option<usize> {
        self.pattern
    }

    /// The byte at fault in that pattern, from 0.
    pub fn offset(&self) -> Option<usize> {
        self.offset
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.pattern, self.offset) {
            (Some(pattern), Some(offset)) => write!(f, "pattern {pattern}, byte {offset}: ")?,
            (Some(pattern), None) => write!(f, "pattern {pattern}: ")?,
            (None, _) => {}
        }
        f.write_str(&self.reason)
    }
}

impl std::error::Error for Error {}

/// An allocation that the system refused.
#[derive(Debug)]
pub(crate) struct OutOfMemory;

impl From<TryReserveError> for OutOfMemory {
    fn from(_: TryReserveError) -> Self {
        Self
    }
}

impl From<OutOfMemory> for Error {
    fn from(_: OutOfMemory) -> Self {
        Self::out_of_memory()
    }
}
