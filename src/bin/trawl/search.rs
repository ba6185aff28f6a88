//! Takes one file through a scanner: plain text as a stream, and records in batches.

use std::io::Read;

use anyhow::Result;
use trawl::{Automaton, Match, Scanner};

use crate::batch::Batch;
use crate::formats::sequences::Records;
use crate::formats::{Fault, without_byte_order_mark};
use crate::output::{Output, Site};
use crate::pattern_set::PatternSet;
use crate::progress::Progress;
use crate::source::Source;

/// One thread is fastest on what stays in its cache; several need enough to share.
const CHUNK_BYTES: usize = 256 << 10;
const SHARED_CHUNK_BYTES: usize = 8 << 20;
const MATCHES_A_CALL: usize = 4096;

pub struct Search<'a, 'b> {
    patterns: &'a PatternSet<'a>,
    automaton: &'a Automaton,
    scanner: Scanner,
    matches: Vec<Match>,
    chunk_bytes: usize,
    progress: &'a Progress,
    pub output: &'a mut Output<'b>,
}

impl<'a, 'b> Search<'a, 'b> {
    pub fn new(
        patterns: &'a PatternSet,
        automaton: &'a Automaton,
        threads: usize,
        progress: &'a Progress,
        output: &'a mut Output<'b>,
    ) -> Result<Self> {
        let mut scanner = automaton.scanner();
        scanner.set_threads(threads)?;
        let chunk_bytes = if threads == 1 { CHUNK_BYTES } else { SHARED_CHUNK_BYTES };
        let matches = vec![Match::default(); MATCHES_A_CALL];
        Ok(Self { patterns, automaton, scanner, matches, chunk_bytes, progress, output })
    }

    pub fn text(&mut self, mut source: Source, name: &[u8]) -> Result<()> {
        // The scanner may hold a match back this long (see trawl_scan), and its text must be at
        // hand.
        let (longest, errors) = (self.patterns.longest, self.patterns.most_errors);
        let kept = char::MAX.len_utf8() * (4200 + 3 * longest + 8 * errors);
        let wanted = self.chunk_bytes.max(kept);
        // A byte-order mark would join the first word. It still counts in the positions.
        let mark = source.head().len() - without_byte_order_mark(source.head()).len();
        let (mut window, mut window_start, mut scanned) = (Vec::new(), 0, mark);
        loop {
            let read = source.by_ref().take(wanted as u64).read_to_end(&mut window);
            let is_last = !matches!(read, Ok(len) if len == wanted);
            let chunk = &window[scanned..];
            self.drain(
                |scanner, out| scanner.scan(chunk, is_last, out),
                |mut found| {
                    found.start += mark as u64;
                    found.end += mark as u64;
                    let span =
                        (found.start - window_start) as usize..(found.end - window_start) as usize;
                    Some(Site { record: name, found, text: &window[span] })
                },
            )?;
            self.progress.searched(1, 1);
            if is_last {
                let len = window_start + window.len() as u64;
                read.map_err(|error| Fault::new(format!("after {len} bytes: {error}")))?;
                return Ok(());
            }
            window_start += window.drain(..window.len() - kept).len() as u64;
            scanned = kept;
        }
    }

    pub fn records(&mut self, mut records: Records<Source>, is_circular: bool) -> Result<()> {
        let mut batch = Batch::default();
        loop {
            let read =
                batch.read(&mut records, |len| if is_circular { self.margin(len) } else { 0 });
            if !matches!(read, Ok(true)) {
                // The records before a damaged one are sound.
                self.batch(&batch)?;
                return Ok(read.map(drop)?);
            }
            if batch.size() >= self.chunk_bytes {
                self.batch(&batch)?;
                batch.clear();
            }
        }
    }

    /// How much of a circle to repeat at each end: a whole site, and the rivals that may beat it.
    fn margin(&self, len: usize) -> usize {
        let errors = self.patterns.most_errors;
        if len == 0 { 0 } else { self.patterns.longest.min(len + errors) + 4 * errors + 1 }
    }

    fn batch(&mut self, batch: &Batch) -> Result<()> {
        let (bytes, offsets) = batch.column();
        // Only the last record can be long. It goes in chunks, so that the progress bar moves.
        let long = batch.last().filter(|(_, sequence)| sequence.len() > self.chunk_bytes);
        let short = &offsets[..offsets.len() - usize::from(long.is_some())];
        self.drain(
            |scanner, out| scanner.scan_records(bytes, short, out),
            |found| batch.site(found.record as usize, found),
        )?;
        let ((last, long), mut done) = (long.unwrap_or_default(), 0);
        for chunk in long.chunks(self.chunk_bytes) {
            self.progress.searched(done, long.len());
            done += chunk.len();
            self.drain(
                |scanner, out| scanner.scan(chunk, done == long.len(), out),
                |found| batch.site(last, found),
            )?;
        }
        self.progress.searched(1, 1);
        Ok(())
    }

    /// Repeats a call of the scanner until it has given all its matches, and reports them.
    fn drain<'t>(
        &mut self,
        scan: impl Fn(&mut Scanner, &mut [Match]) -> Result<trawl::Progress, trawl::Error>,
        locate: impl Fn(Match) -> Option<Site<'t>>,
    ) -> Result<()> {
        loop {
            let step = scan(&mut self.scanner, &mut self.matches)?;
            for site in self.matches[..step.count].iter().copied().filter_map(&locate) {
                self.output.write(self.automaton, &site)?;
            }
            if !step.more {
                return self.output.show();
            }
        }
    }
}
