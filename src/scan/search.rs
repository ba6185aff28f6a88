//! Finds the next matches of a text, and keeps them until they are taken.

use std::ops::Range;

use super::finder::Finder;
use super::select::Selector;
use super::text::Text;
use super::threads::{self, Batch};
use crate::automaton::Compiled;
use crate::error::Result;
use crate::matches::Match;
use crate::memory;

#[derive(Default)]
pub struct Search {
    finder: Finder,
    /// The finders of the other threads, if any were asked for.
    helpers: Vec<Finder>,
    selector: Selector,
    batches: Vec<Batch>,
    /// The batches that hold matches not yet taken, and how many of the first one's are.
    waiting: Range<usize>,
    taken: usize,
}

impl Search {
    pub fn set_threads(&mut self, threads: usize) -> Result<()> {
        Ok(memory::resize(&mut self.helpers, threads - 1)?)
    }

    /// Forgets the text so far.
    pub fn restart(&mut self) {
        (self.waiting, self.taken, self.selector) = (0..0, 0, Selector::default());
        self.finder.block_len = 0;
    }

    /// Searches a first part of `starts`, and returns where that ends. No match may be waiting.
    pub fn advance(
        &mut self,
        compiled: &Compiled,
        text: &Text,
        starts: Range<usize>,
    ) -> Result<usize> {
        let count = threads::search(
            compiled,
            text,
            starts,
            &mut self.finder,
            &mut self.helpers,
            &mut self.batches,
        )?;
        for batch in &mut self.batches[..count] {
            self.selector.apply(
                compiled.needles.options.mode,
                &mut batch.matches,
                text.place(batch.unsearched.start),
            );
        }
        (self.waiting, self.taken) = (0..count, 0);
        Ok(self.batches[count - 1].unsearched.start)
    }

    /// The next matches in order; empty once all are taken.
    pub fn peek(&mut self) -> &[Match] {
        while !self.waiting.is_empty() {
            if self.taken < self.batches[self.waiting.start].matches.len() {
                return &self.batches[self.waiting.start].matches[self.taken..];
            }
            (self.waiting.start, self.taken) = (self.waiting.start + 1, 0);
        }
        &[]
    }

    /// Moves waiting matches to `out`, and returns how many.
    pub fn take(&mut self, out: &mut [Match]) -> usize {
        let mut count = 0;
        loop {
            let matches = self.peek();
            let moved = matches.len().min(out.len() - count);
            if moved == 0 {
                return count;
            }
            out[count..count + moved].copy_from_slice(&matches[..moved]);
            (count, self.taken) = (count + moved, self.taken + moved);
        }
    }

    /// Shows `visit` all the matches of a text, a batch at a time.
    pub fn whole_text(
        &mut self,
        compiled: &Compiled,
        bytes: &[u8],
        mut visit: impl FnMut(&[Match]) -> Result<()>,
    ) -> Result<()> {
        self.restart();
        let (text, mut next) = (Text::part(bytes, 0), 0);
        while next < bytes.len() {
            next = self.advance(compiled, &text, next..bytes.len())?;
            self.batches[self.waiting.clone()]
                .iter()
                .try_for_each(|batch| visit(&batch.matches))?;
        }
        Ok(())
    }
}
