//! Searches a stream or a batch of records into the caller's buffer, and resumes when it is full.

use std::fmt;
use std::num::NonZero;
use std::ops::Range;

use super::search::Search;
use super::stream::Stream;
use super::text::Text;
use crate::automaton::{Automaton, Compiled};
use crate::error::{Error, ErrorKind, Result};
use crate::limits::MAX_THREADS;
use crate::matches::Match;
use crate::pattern::Column;

/// One thread's position in one text or batch of records. Its memory does not grow with the text.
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
    automaton: Automaton,
    search: Search,
    stream: Stream,
    /// The call that must be repeated.
    unfinished: Option<Call>,
    /// The first start in a batch of records that is not yet searched.
    next_in_batch: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Call {
    Chunk { len: usize, is_last: bool },
    Records { len: usize, offsets: usize, ends: [Option<u64>; 2] },
}

/// What a call of a [`Scanner`] did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The matches written.
    pub count: usize,
    /// Use them, then repeat the call with the same input.
    pub more: bool,
}

impl Scanner {
    pub(crate) fn new(automaton: Automaton) -> Self {
        Self {
            automaton,
            search: Search::default(),
            stream: Stream::default(),
            unfinished: None,
            next_in_batch: 0,
        }
    }

    /// Lets so many threads share long chunks and batches; 0 is one for each core. The matches and
    /// their order stay the same, and no thread outlives a call.
    pub fn set_threads(&mut self, threads: usize) -> Result<()> {
        self.search.set_threads(match threads {
            0 => std::thread::available_parallelism().map_or(1, NonZero::get).min(MAX_THREADS),
            1..=MAX_THREADS => threads,
            _ => {
                return Err(Error::new(
                    ErrorKind::Limit,
                    format!("a scanner takes at most {MAX_THREADS} threads"),
                ));
            }
        })
    }

    /// Gives up the current text or batch.
    pub fn reset(&mut self) {
        self.search.restart();
        self.stream.restart();
        self.unfinished = None;
    }

    /// Takes the next chunk of a text; `is_last` ends the text. Offsets count from its start.
    ///
    /// A match may be held back until a bounded stretch of text has followed it.
    pub fn scan(&mut self, chunk: &[u8], is_last: bool, out: &mut [Match]) -> Result<Progress> {
        check_room(out)?;
        let (compiled, stream) = (&*self.automaton.0, &mut self.stream);
        match self.unfinished {
            None => stream.enter(chunk, is_last, &compiled.geometry)?,
            Some(Call::Chunk { len, is_last: was_last })
                if len == chunk.len() && (is_last || !was_last) => {}
            Some(_) => return Err(out_of_turn()),
        }
        self.unfinished = Some(Call::Chunk { len: chunk.len(), is_last });
        let progress =
            fill(&mut self.search, compiled, &mut Chunk { stream, chunk, is_last }, out)?;
        match (progress.more, is_last) {
            (true, _) => {}
            (false, true) => self.reset(),
            (false, false) => {
                stream.leave(chunk, &compiled.geometry);
                self.unfinished = None;
            }
        }
        Ok(progress)
    }

    /// Searches each record `bytes[offsets[i]..offsets[i + 1]]` as a text of its own.
    pub fn scan_records(
        &mut self,
        bytes: &[u8],
        offsets: &[u64],
        out: &mut [Match],
    ) -> Result<Progress> {
        check_room(out)?;
        // Checking every offset at every repeat would take quadratic time.
        let ends = [offsets.first().copied(), offsets.last().copied()];
        let call = Call::Records { len: bytes.len(), offsets: offsets.len(), ends };
        if self.stream.is_in_a_text()
            || self.unfinished.is_some_and(|unfinished| unfinished != call)
        {
            return Err(out_of_turn());
        }
        if self.unfinished.is_none() {
            Column::new(bytes, offsets)?;
            self.next_in_batch = offsets.first().map_or(0, |&start| start as usize);
        }
        self.unfinished = Some(call);
        let mut records = Records { bytes, offsets, next: &mut self.next_in_batch };
        let progress = fill(&mut self.search, &self.automaton.0, &mut records, out)?;
        if !progress.more {
            self.reset();
        }
        Ok(progress)
    }
}

impl fmt::Debug for Scanner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Scanner").field("automaton", &self.automaton).finish_non_exhaustive()
    }
}

fn check_room(out: &[Match]) -> Result<()> {
    if out.is_empty() {
        Err(Error::argument("a scan needs room for at least one match"))
    } else {
        Ok(())
    }
}

fn out_of_turn() -> Error {
    Error::new(
        ErrorKind::State,
        "the scanner is in the middle of other input: finish that, or reset it",
    )
}

/// The input of a call, as stretches to search.
trait Input {
    fn stretch(&self, compiled: &Compiled) -> Option<(Text<'_>, Range<usize>)>;
    fn skip(&mut self, searched: usize);
}

struct Chunk<'a> {
    stream: &'a mut Stream,
    chunk: &'a [u8],
    is_last: bool,
}

impl Input for Chunk<'_> {
    fn stretch(&self, compiled: &Compiled) -> Option<(Text<'_>, Range<usize>)> {
        self.stream.stretch(self.chunk, self.is_last, &compiled.geometry)
    }

    fn skip(&mut self, searched: usize) {
        self.stream.skip(searched);
    }
}

struct Records<'a> {
    bytes: &'a [u8],
    offsets: &'a [u64],
    next: &'a mut usize,
}

impl Input for Records<'_> {
    fn stretch(&self, _: &Compiled) -> Option<(Text<'_>, Range<usize>)> {
        let starts = *self.next..*self.offsets.last()? as usize;
        (!starts.is_empty()).then(|| (Text::batch(self.bytes, self.offsets), starts))
    }

    fn skip(&mut self, searched: usize) {
        *self.next += searched;
    }
}

/// Searches until `out` is full or the input is spent.
fn fill(
    search: &mut Search,
    compiled: &Compiled,
    input: &mut impl Input,
    out: &mut [Match],
) -> Result<Progress> {
    let mut count = 0;
    loop {
        count += search.take(&mut out[count..]);
        let Some((text, starts)) = input.stretch(compiled) else {
            return Ok(Progress { count, more: !search.peek().is_empty() });
        };
        if count == out.len() {
            return Ok(Progress { count, more: true });
        }
        match search.advance(compiled, &text, starts.clone()) {
            Ok(reached) => input.skip(reached - starts.start),
            // The matches so far must not be lost; the repeated call meets the error again.
            Err(_) if count > 0 => return Ok(Progress { count, more: true }),
            Err(error) => return Err(error),
        }
    }
}
