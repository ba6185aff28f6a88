//! Connects the search, which produces a block's matches at once, to the caller's buffer, which may
//! hold fewer. Matches wait here until they are taken, and the search goes on only when none are
//! left.

use std::ops::{ControlFlow, Range};

use super::Compiled;
use super::block_searcher::BlockSearcher;
use super::offsets::{ByteIndex, StreamOffset};
use super::text::Text;
use super::threads::{self, Part};
use crate::buffer::OutBuffer;
use crate::error::Result;
use crate::memory::{self, bytes_of};
use crate::report::{Match, Place};
use crate::rules::Selector;

/// How much output a call of a [`Scanner`](crate::Scanner) wrote, and whether there is more.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The number of items written: matches, or for a replacer bytes.
    pub count: usize,
    /// Whether the call is unfinished. If so, use the matches and repeat it with the same input.
    pub more: bool,
}

/// The input of a call, a chunk or a batch of records, together with how far it has been searched.
pub trait Input {
    /// The next *stretch*: the bytes to search, and the range of starts that have enough text
    /// around them to be searched now. The range need not be longer than `wanted`. Returns `None`
    /// if the call has nothing more to search.
    fn stretch(
        &self,
        compiled: &Compiled,
        wanted: usize,
    ) -> Result<Option<(Text<'_>, Range<ByteIndex>)>>;
    /// Records that the first `searched` starts of the last stretch have been searched.
    fn skip(&mut self, searched: usize);
    /// How far the input has been searched, if the caller has asked for a flush.
    fn flushed_to(&self) -> Option<StreamOffset> {
        None
    }
}

/// Which records' matches a visitor still needs.
#[derive(Debug)]
pub enum Wanted {
    All,
    /// Only the matches of later records. The rest of the record with this number can be skipped.
    After(usize),
}

/// The searchers of one text or batch, and the matches that they have found but not yet delivered.
#[derive(Debug, Default)]
pub struct MatchQueue {
    /// The searcher of the calling thread.
    searcher: BlockSearcher,
    /// The searchers of the other threads, if any were asked for.
    workers: Vec<BlockSearcher>,
    selector: Selector,
    /// The results of the last refill, in the order of the text.
    parts: Vec<Part>,
    /// The indices of the parts that still have matches to deliver.
    waiting: Range<usize>,
    /// The number of matches already delivered from the first waiting part.
    taken: usize,
}

impl MatchQueue {
    pub fn set_threads(&mut self, threads: usize) -> Result<()> {
        Ok(memory::resize(&mut self.workers, threads - 1)?)
    }

    /// Prepares for a new text.
    pub fn restart(&mut self) {
        self.forget_matches();
        self.searcher.block_len = None;
    }

    /// Runs `search`. If `one_is_enough` is set, the caller asks only whether each record has a
    /// match, and the engines may omit a record's further hits.
    pub fn with_one_is_enough<T>(
        &mut self,
        one_is_enough: bool,
        search: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let set = |queue: &mut Self, value| {
            queue.searcher.set_one_is_enough(value);
            queue.workers.iter_mut().for_each(|worker| worker.set_one_is_enough(value));
        };
        set(self, one_is_enough);
        let outcome = search(self);
        set(self, false);
        outcome
    }

    fn forget_matches(&mut self) {
        (self.waiting, self.taken) = (0..0, 0);
        self.selector.restart();
    }

    /// Searches and writes matches until `out` is full or the input has nothing more to search.
    pub fn fill(
        &mut self,
        compiled: &Compiled,
        input: &mut impl Input,
        mut out: OutBuffer<Match>,
    ) -> Result<Progress> {
        let mut count = 0;
        loop {
            count += self.take(&mut out);
            if !self.peek().is_empty() {
                return Ok(Progress { count, more: true });
            }
            let searched = match input.stretch(compiled, self.round_len(compiled)) {
                Ok(None) => match input.flushed_to() {
                    Some(reached) if self.selector.has_postponed_a_choice() => {
                        self.choose_now(compiled, reached).map(|()| 0)
                    }
                    _ => return Ok(Progress { count, more: false }),
                },
                Ok(Some(_)) if out.free() == 0 => return Ok(Progress { count, more: true }),
                Ok(Some((text, starts))) => self.refill(compiled, &text, starts),
                Err(error) => Err(error),
            };
            match searched {
                Ok(searched) => input.skip(searched),
                // Deliver the matches already written. The repeated call retries what failed.
                Err(_) if count > 0 => return Ok(Progress { count, more: true }),
                Err(error) => return Err(error),
            }
        }
    }

    /// Searches a whole text, and calls `visit` with its matches, several at a time, until `visit`
    /// returns `Break`.
    #[inline]
    pub fn visit_text(
        &mut self,
        compiled: &Compiled,
        bytes: &[u8],
        mut visit: impl FnMut(&[Match]) -> Result<ControlFlow<()>>,
    ) -> Result<()> {
        self.restart();
        if self.parts.is_empty() {
            memory::resize(&mut self.parts, 1)?;
        }
        let matches = &mut self.parts[0].matches;
        matches.clear();
        if self.searcher.try_whole_text(compiled, bytes, matches)? {
            if matches.is_empty() {
                return Ok(());
            }
            let end = Place { record: 0, offset: bytes.len() as u64 };
            self.selector.apply(&compiled.needles, 0, matches, end)?;
            return visit(matches).map(drop);
        }
        let (text, mut next) = (Text::part(bytes, StreamOffset(0)), 0);
        while next < bytes.len() {
            next += self.refill(compiled, &text, ByteIndex(next)..ByteIndex(bytes.len()))?;
            for part in &self.parts[self.waiting.clone()] {
                if visit(&part.matches)?.is_break() {
                    return Ok(());
                }
            }
        }
        Ok(())
    }

    /// Searches `records`, and calls `visit` with their matches, several at a time. The offsets
    /// must have been checked to be in order and in range.
    pub fn visit_records(
        &mut self,
        compiled: &Compiled,
        bytes: &[u8],
        offsets: &[u64],
        records: Range<usize>,
        mut visit: impl FnMut(&[Match]) -> Wanted,
    ) -> Result<()> {
        if records.is_empty() {
            return Ok(());
        }
        self.forget_matches();
        let text = Text::records(bytes, records.start, &offsets[records.start..=records.end]);
        let start_of = |record: usize| ByteIndex(offsets[record] as usize);
        let (mut next, end) = (start_of(records.start), start_of(records.end));
        while next < end {
            next = next + self.refill(compiled, &text, next..end)?;
            let parts = self.parts[self.waiting.clone()].iter();
            if let Wanted::After(record) = parts.fold(Wanted::All, |_, part| visit(&part.matches))
                && next < start_of(record + 1)
            {
                next = start_of(record + 1);
                self.restart();
            }
        }
        Ok(())
    }

    /// The maximum number of starts that one refill searches.
    fn round_len(&self, compiled: &Compiled) -> usize {
        threads::round_len(compiled, &self.searcher, self.workers.len())
    }

    /// Searches a prefix of `starts`, and returns its length. Its matches, with the mode applied,
    /// replace the waiting ones.
    fn refill(
        &mut self,
        compiled: &Compiled,
        text: &Text,
        starts: Range<ByteIndex>,
    ) -> Result<usize> {
        let Self { searcher, workers, parts, selector, .. } = self;
        let select = |part: &mut Part| {
            let reached = text.place(part.unsearched.start);
            selector.apply(
                &compiled.needles,
                compiled.margins.lookahead,
                &mut part.matches,
                reached,
            )
        };
        let count = threads::search_parts(
            compiled,
            text,
            starts.clone(),
            searcher,
            workers,
            parts,
            select,
        )?;
        (self.waiting, self.taken) = (0..count, 0);
        Ok(self.parts[count - 1].unsearched.start - starts.start)
    }

    /// Has the selector make the choice that it has postponed, and queues the matches chosen.
    fn choose_now(&mut self, compiled: &Compiled, reached: StreamOffset) -> Result<()> {
        // A choice is only postponed in a refill, which leaves at least one part.
        let matches = &mut self.parts[0].matches;
        matches.clear();
        (self.waiting, self.taken) = (0..1, 0);
        let reached = Place { record: 0, offset: reached.0 };
        Ok(self.selector.apply(&compiled.needles, 0, matches, reached)?)
    }

    /// The offset before which no further match of a stream will start, given that all starts
    /// before `searched` have been searched.
    pub fn settled(&mut self, searched: StreamOffset) -> u64 {
        match self.peek().first() {
            Some(next) => next.start,
            None => self.selector.next_possible_start(searched.0),
        }
    }

    /// The next waiting matches. The slice is empty only if all have been taken.
    fn peek(&mut self) -> &[Match] {
        while !self.waiting.is_empty() {
            if self.taken < self.parts[self.waiting.start].matches.len() {
                return &self.parts[self.waiting.start].matches[self.taken..];
            }
            (self.waiting.start, self.taken) = (self.waiting.start + 1, 0);
        }
        &[]
    }

    /// Moves waiting matches to `out`, and returns how many.
    fn take(&mut self, out: &mut OutBuffer<Match>) -> usize {
        let mut count = 0;
        loop {
            let moved = out.write(self.peek());
            if moved == 0 {
                return count;
            }
            (count, self.taken) = (count + moved, self.taken + moved);
        }
    }

    /// The size of its buffers in bytes, without those of further threads.
    pub fn memory(&self) -> usize {
        let matches: usize = self.parts.iter().map(|part| bytes_of(&part.matches)).sum();
        self.searcher.memory() + self.selector.memory() + bytes_of(&self.parts) + matches
    }
}
