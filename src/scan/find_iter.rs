//! The matches of a text as an iterator.

use std::iter::FusedIterator;

use super::Scanner;
use crate::error::Result;
use crate::report::Match;

const MATCHES_A_SCAN: usize = 32;

/// What [`Automaton::find_iter`](crate::Automaton::find_iter) returns.
#[derive(Debug)]
pub struct FindIter<'t> {
    scanner: Scanner,
    /// `None` once it is searched to its end.
    text: Option<&'t [u8]>,
    matches: [Match; MATCHES_A_SCAN],
    unread: std::ops::Range<usize>,
}

impl<'t> FindIter<'t> {
    pub(crate) fn new(scanner: Scanner, text: &'t [u8]) -> Self {
        Self { scanner, text: Some(text), matches: Default::default(), unread: 0..0 }
    }
}

impl Iterator for FindIter<'_> {
    type Item = Result<Match>;

    fn next(&mut self) -> Option<Result<Match>> {
        while self.unread.is_empty() {
            let text = self.text.take()?;
            match self.scanner.scan(text, true, &mut self.matches) {
                Ok(progress) => {
                    (self.unread, self.text) = (0..progress.count, progress.more.then_some(text))
                }
                Err(error) => return Some(Err(error)),
            }
        }
        self.unread.next().map(|index| Ok(self.matches[index]))
    }
}

impl FusedIterator for FindIter<'_> {}
