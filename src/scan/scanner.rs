//! The public `Scanner`, which searches streams and batches of records into the caller's buffer.
//!
//! If the buffer fills up, a call returns early and the caller repeats it with the same input. The
//! scanner keeps no pointer to that input between calls, only its position in it.

use std::fmt;
use std::sync::Arc;

use super::answers::{Answers, Batch, BestTwo, Counts};
use super::queue::{MatchQueue, Progress};
use super::records::{RecordCursor, Records};
use super::stream::{Chunk, ChunkEnd, Stream};
use super::{Compiled, thread_count};
use crate::buffer::OutBuffer;
use crate::error::{Error, ErrorKind, Result};
use crate::memory;
use crate::pattern::StringColumn;
use crate::report::Match;

/// The state of a search through one stream or batch of records. Its memory does not grow with the
/// text, and it can be reused for further input.
///
/// ```
/// # let mut builder = trawl::Builder::default();
/// # builder.add(b"GAATTC", 0)?;
/// let mut scanner = builder.build()?.scanner();
/// let mut out = [trawl::Match::default(); 64];
/// let mut starts = Vec::new();
/// for (chunk, is_last) in [(&b"TTGAA"[..], false), (b"TTCAA", true)] {
///     loop {
///         let progress = scanner.scan(chunk, is_last, &mut out)?;
///         starts.extend(out[..progress.count].iter().map(|m| m.start));
///         if !progress.more {
///             break;
///         }
///     }
/// }
/// assert_eq!(starts, [2]);
/// # Ok::<(), trawl::Error>(())
/// ```
pub struct Scanner {
    pub(crate) compiled: Arc<Compiled>,
    queue: MatchQueue,
    /// A queue for each thread, for the calls in which threads take whole records. It is empty if
    /// there is only one thread.
    record_queues: Vec<MatchQueue>,
    stream: Stream,
    /// The call that has more to return, and must be repeated next.
    unfinished: Option<Call>,
    cursor: RecordCursor,
    /// The value of [`Scanner::settled`], which is updated at the end of each call.
    settled: u64,
}

/// The arguments by which a repeated call is recognised.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Call {
    Chunk { len: usize, end: ChunkEnd },
    Records { len: usize, offsets: usize, ends: [Option<u64>; 2] },
}

impl Scanner {
    pub(crate) fn new(compiled: Arc<Compiled>) -> Self {
        Self {
            compiled,
            queue: MatchQueue::default(),
            record_queues: Vec::new(),
            stream: Stream::default(),
            unfinished: None,
            cursor: RecordCursor::default(),
            settled: 0,
        }
    }

    /// Sets the number of threads that share long chunks and batches; 0 means one for each core.
    /// The matches and their order stay the same, and no thread outlives a call.
    ///
    /// # Errors
    /// `ErrorKind::Limit` for more than 1,024 threads, and `ErrorKind::Memory`.
    pub fn set_threads(&mut self, threads: usize) -> Result<()> {
        let threads = thread_count(threads)?;
        memory::resize(&mut self.record_queues, if threads > 1 { threads } else { 0 })?;
        self.queue.set_threads(threads)
    }

    /// Whether the scanner is between inputs: not inside a text, and with no call to repeat.
    pub(crate) fn is_idle(&self) -> bool {
        !self.stream.is_in_a_text() && self.unfinished.is_none()
    }

    /// Abandons the current text or batch, so that the scanner is ready for new input.
    pub fn reset(&mut self) {
        self.queue.restart();
        self.stream.restart();
        (self.unfinished, self.settled) = (None, 0);
    }

    /// Searches the next chunk of a text, and writes matches to `out`. Their offsets count from the
    /// start of the text. `is_last` ends the text.
    ///
    /// A match may be held back until [`hold_back`](crate::Automaton::hold_back) bytes have
    /// followed it. Use [`Scanner::feed`] to get it sooner.
    ///
    /// # Errors
    /// `ErrorKind::Argument` for an empty `out`; `ErrorKind::State` if a call that had more to
    /// return is not repeated; and `ErrorKind::Memory`, after which the call can be repeated.
    pub fn scan(&mut self, chunk: &[u8], is_last: bool, out: &mut [Match]) -> Result<Progress> {
        self.feed(chunk, if is_last { ChunkEnd::Last } else { ChunkEnd::Open }, out)
    }

    /// As [`Scanner::scan`], but the chunk can also be flushed.
    ///
    /// [`ChunkEnd::Flush`] searches everything that has arrived. Once the call has no more to
    /// return, at most m + 3k + 2 symbols follow the [settled offset](Scanner::settled), where m is
    /// the length of the longest pattern and k the greatest error allowance. An end anchor adds its
    /// slack, and the earliest and best modes may wait at a match that a later one could displace.
    ///
    /// ```
    /// use trawl::{Automaton, ChunkEnd, Match};
    ///
    /// let mut scanner = Automaton::new(["STOP"])?.scanner();
    /// let mut out = [Match::default(); 8];
    /// assert_eq!(scanner.feed(b"go on ST", ChunkEnd::Flush, &mut out)?.count, 0);
    /// assert_eq!(scanner.settled(), 5);
    /// assert_eq!(scanner.feed(b"OP", ChunkEnd::Flush, &mut out)?.count, 1);
    /// assert_eq!(out[0].range(), 6..10);
    /// # Ok::<(), trawl::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`Scanner::scan`]. A repeated call may change `end` to a later variant, but not to an
    /// earlier one.
    pub fn feed(&mut self, chunk: &[u8], end: ChunkEnd, out: &mut [Match]) -> Result<Progress> {
        self.feed_into(chunk, end, out.into())
    }

    pub(crate) fn feed_into(
        &mut self,
        chunk: &[u8],
        end: ChunkEnd,
        out: OutBuffer<Match>,
    ) -> Result<Progress> {
        check_capacity(&out)?;
        let (compiled, stream) = (&*self.compiled, &mut self.stream);
        match self.unfinished {
            None => stream.enter(compiled, chunk, end)?,
            Some(Call::Chunk { len, end: earlier }) if len == chunk.len() && earlier <= end => {}
            Some(_) => return Err(busy_with_other_input()),
        }
        self.unfinished = Some(Call::Chunk { len: chunk.len(), end });
        let mut input = Chunk { stream, bytes: chunk, end };
        let progress = self.queue.fill(compiled, &mut input, out)?;
        if end == ChunkEnd::Last && !progress.more {
            self.reset();
            return Ok(progress);
        }
        self.settled = self.queue.settled(input.searched(compiled)).max(self.settled);
        if !progress.more {
            stream.leave(compiled, chunk);
            self.unfinished = None;
        }
        Ok(progress)
    }

    /// The *settled offset* of the current text: no match that is yet to be reported starts before
    /// it. It never decreases within a text, and with `utf8` it never lies inside a character. It
    /// returns to 0 once the last chunk has been searched, and is 0 in a batch of records.
    pub fn settled(&self) -> u64 {
        self.settled
    }

    /// Searches each record `bytes[offsets[i]..offsets[i + 1]]` as a text of its own.
    ///
    /// # Errors
    /// `ErrorKind::Argument` for offsets that decrease or are past the end; `ErrorKind::State` in
    /// the middle of a text; otherwise as [`Scanner::scan`].
    pub fn scan_records(
        &mut self,
        bytes: &[u8],
        offsets: &[u64],
        out: &mut [Match],
    ) -> Result<Progress> {
        self.scan_records_into(bytes, offsets, out.into())
    }

    pub(crate) fn scan_records_into(
        &mut self,
        bytes: &[u8],
        offsets: &[u64],
        out: OutBuffer<Match>,
    ) -> Result<Progress> {
        check_capacity(&out)?;
        // Comparing every offset at every repeat would take quadratic time. `Records` checks each
        // again just before it is used.
        let ends = [offsets.first().copied(), offsets.last().copied()];
        let call = Call::Records { len: bytes.len(), offsets: offsets.len(), ends };
        if self.stream.is_in_a_text()
            || self.unfinished.is_some_and(|unfinished| unfinished != call)
        {
            return Err(busy_with_other_input());
        }
        if self.unfinished.is_none() {
            StringColumn::new(bytes, offsets)?;
            self.cursor = RecordCursor::at_start(offsets);
        }
        self.unfinished = Some(call);
        let mut records = Records { bytes, offsets, cursor: &mut self.cursor };
        let progress = self.queue.fill(&self.compiled, &mut records, out)?;
        if !progress.more {
            self.reset();
        }
        Ok(progress)
    }

    /// Writes each record's first match in the order of [`Mode::Best`](crate::Mode::Best) to
    /// `best`, and the first of any other pattern to `second`. If there is none, the entry has its
    /// `record`, the pattern [`Match::NO_PATTERN`] and zeros.
    ///
    /// # Errors
    /// `ErrorKind::Argument` for offsets that decrease or are past the end, or an output that does
    /// not have one entry for each record; `ErrorKind::State` in the middle of other input; and
    /// `ErrorKind::Memory`.
    pub fn best_records(
        &mut self,
        bytes: &[u8],
        offsets: &[u64],
        best: &mut [Match],
        second: Option<&mut [Match]>,
    ) -> Result<()> {
        self.best_records_into(bytes, offsets, best.into(), second.map(OutBuffer::from))
    }

    pub(crate) fn best_records_into(
        &mut self,
        bytes: &[u8],
        offsets: &[u64],
        best: OutBuffer<Match>,
        second: Option<OutBuffer<Match>>,
    ) -> Result<()> {
        [&best].into_iter().chain(&second).try_for_each(|out| check_entries(out, offsets))?;
        let compiled = self.compiled.clone();
        self.answer(bytes, offsets, BestTwo::new(&compiled.needles, best, second))
    }

    /// Writes the number of matches in each record, capped at `at_most`. The search of a long
    /// record stops once it has that many.
    ///
    /// # Errors
    /// As [`Scanner::best_records`], and `ErrorKind::Argument` if `at_most` is 0.
    pub fn count_records(
        &mut self,
        bytes: &[u8],
        offsets: &[u64],
        at_most: u64,
        counts: &mut [u64],
    ) -> Result<()> {
        self.count_records_into(bytes, offsets, at_most, counts.into())
    }

    pub(crate) fn count_records_into(
        &mut self,
        bytes: &[u8],
        offsets: &[u64],
        at_most: u64,
        counts: OutBuffer<u64>,
    ) -> Result<()> {
        if at_most == 0 {
            return Err(Error::argument("at_most is 0: use 1 to ask for any match, or more"));
        }
        check_entries(&counts, offsets)?;
        self.answer(bytes, offsets, Counts::new(at_most, counts))
    }

    /// Runs a call that gives one answer for each record.
    fn answer(&mut self, bytes: &[u8], offsets: &[u64], answers: impl Answers) -> Result<()> {
        if !self.is_idle() {
            return Err(busy_with_other_input());
        }
        StringColumn::new(bytes, offsets)?;
        let batch = Batch { compiled: &self.compiled, bytes, offsets };
        let outcome = batch.answer(&mut self.queue, &mut self.record_queues, answers);
        self.reset();
        outcome
    }
}

impl fmt::Debug for Scanner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Scanner")
            .field("patterns", &self.compiled.needles.patterns.len())
            .finish_non_exhaustive()
    }
}

fn check_capacity(out: &OutBuffer<Match>) -> Result<()> {
    if out.free() == 0 {
        Err(Error::argument("a scan needs room for at least one match"))
    } else {
        Ok(())
    }
}

fn check_entries<T: Copy>(out: &OutBuffer<T>, offsets: &[u64]) -> Result<()> {
    match out.free() == offsets.len().saturating_sub(1) {
        true => Ok(()),
        false => Err(Error::argument("an output must have one entry for each record")),
    }
}

fn busy_with_other_input() -> Error {
    Error::new(
        ErrorKind::State,
        "the scanner is in the middle of other input: finish that, or reset it",
    )
}
