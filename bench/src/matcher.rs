//! Builds libtrawl's automaton for a workload, and feeds it the text.

use crate::library::*;
use crate::workload::{Feed, Workload};
use anyhow::{Context, Result, bail, ensure};
use rustc_hash::FxHasher;
use std::ffi::CStr;
use std::hash::{Hash, Hasher};
use std::ptr::null_mut;

/// An automaton with a scanner and result buffers, ready to search its workload's text.
pub struct Matcher<'a> {
    library: &'a Library,
    work: &'a Workload,
    automaton: Handle,
    scanner: Handle,
    record_offsets: Vec<u64>,
    matches: Vec<Match>,
    counts: Vec<u64>,
}

/// The results of one call of the library.
#[derive(Hash)]
pub enum Answer<'a> {
    Matches(&'a [Match]),
    /// Each record's best match, and if asked for its second best.
    Best(&'a [Match], &'a [Match]),
    Counts(&'a [u64]),
}

impl Library {
    pub fn automaton(&self, work: &Workload) -> Result<Handle> {
        let mut builder = Handle::empty(self.trawl_builder_free);
        call!(self, trawl_builder_new(&mut builder.raw))?;
        let builder = builder.raw;
        for &(key, value) in &work.settings {
            call!(self, trawl_builder_set(builder, key as u32, value))
                .with_context(|| format!("the library refuses {key:?} = {value}"))?;
        }
        for group in &work.groups {
            let (bytes, len) = (group.bytes.as_ptr(), group.bytes.len());
            let (offsets, patterns) = (group.offsets.as_ptr(), group.offsets.len() - 1);
            call!(
                self,
                trawl_builder_add_many(builder, bytes, len, offsets, patterns, group.errors)
            )?;
        }
        let mut automaton = Handle::empty(self.trawl_automaton_free);
        let mut error = BuildError { pattern: 0, offset: 0, message: [0; 240] };
        let out = &mut automaton.raw;
        if call!(self, trawl_builder_build(builder, out, &mut error)).is_err() {
            let message = CStr::from_bytes_until_nul(&error.message)?;
            bail!("the library refuses the build: {}", message.to_string_lossy());
        }
        Ok(automaton)
    }

    fn scanner(&self, automaton: &Handle, threads: u64) -> Result<Handle> {
        let mut scanner = Handle::empty(self.trawl_scanner_free);
        call!(self, trawl_scanner_new(automaton.raw, &mut scanner.raw))?;
        if threads != 1 {
            call!(self, trawl_scanner_set(scanner.raw, SCAN_THREADS, threads))?;
        }
        Ok(scanner)
    }

    pub fn build<'a>(&'a self, work: &'a Workload) -> Result<Matcher<'a>> {
        let automaton = self.automaton(work)?;
        let scanner = self.scanner(&automaton, work.threads)?;
        let (matches, counts) = match work.feed {
            Feed::Best(_) => (work.records().len(), 0),
            Feed::BestTwo(_) => (2 * work.records().len(), 0),
            Feed::Counts { .. } => (0, work.records().len()),
            _ => (work.capacity, 0),
        };
        Ok(Matcher {
            library: self,
            work,
            automaton,
            scanner,
            record_offsets: work.record_offsets(),
            matches: vec![Match::default(); matches],
            counts: vec![0; counts],
        })
    }
}

impl<'a> Matcher<'a> {
    /// Makes later searches read the text of `work`, which must differ from the matcher's workload
    /// only in having a shorter text.
    pub fn switch_to(&mut self, work: &'a Workload) {
        (self.work, self.record_offsets) = (work, work.record_offsets());
    }

    pub fn memory(&self) -> Result<usize> {
        let (automaton, mut bytes) = (self.automaton.raw, 0);
        call!(self.library, trawl_automaton_info(automaton, INFO_MEMORY, &mut bytes))?;
        Ok(bytes as usize)
    }

    pub fn plan(&self) -> Result<String> {
        let describe = |out: &mut [u8]| {
            let (automaton, start, mut needed) = (self.automaton.raw, out.as_mut_ptr(), 0);
            call!(
                self.library,
                trawl_automaton_describe(automaton, FORMAT_PLAN, start, out.len(), &mut needed)
            )
            .map(|_| needed)
        };
        let mut plan = vec![0; describe(&mut [0])?];
        describe(&mut plan)?;
        Ok(String::from_utf8(plan)?)
    }

    /// Plans again, with the estimates for the planner's method of this number multiplied by
    /// `weight`. Returns whether there is such a method.
    pub fn weigh_method(&mut self, number: usize, weight: f64) -> Result<bool> {
        // An automaton can be changed only while no scanner shares it.
        self.scanner = Handle::empty(None);
        let exists = call!(self.library, trawl_weigh_method(self.automaton.raw, number, weight));
        self.scanner = self.library.scanner(&self.automaton, self.work.threads)?;
        Ok(exists? == 1)
    }

    /// Searches the whole text, and counts the matches that arrive.
    pub fn count(&mut self) -> Result<u64> {
        let mut total = 0;
        self.search(|answer| total += answer.count())?;
        Ok(total)
    }

    /// Searches the whole text, and returns the count and a hash of all that arrives.
    pub fn digest(&mut self) -> Result<[u64; 2]> {
        let (mut total, mut hasher) = (0, FxHasher::default());
        self.search(|answer| {
            total += answer.count();
            match answer {
                // Matches are hashed singly, so that the hash does not depend on how calls divide
                // them.
                Answer::Matches(matches) => matches.iter().for_each(|m| m.hash(&mut hasher)),
                _ => answer.hash(&mut hasher),
            }
        })?;
        Ok([total, hasher.finish()])
    }

    pub fn search(&mut self, mut receive: impl FnMut(Answer)) -> Result<()> {
        let pieces = self.work.pieces();
        let last = pieces.len();
        for (number, piece) in (1..).zip(pieces) {
            let is_flushed = matches!(self.work.feed, Feed::Flushed(_));
            let flags = match (number == last, is_flushed) {
                (true, _) => LAST,
                (false, true) => FLUSH,
                (false, false) => 0,
            };
            let mut has_more = true;
            while has_more {
                let answer;
                (answer, has_more) = self.call(piece, flags)?;
                receive(answer);
            }
        }
        Ok(())
    }

    /// Makes the workload's call once. The flag in the result says whether more matches are
    /// waiting.
    fn call(&mut self, piece: &[u8], flags: u32) -> Result<(Answer<'_>, bool)> {
        let (library, scanner) = (self.library, self.scanner.raw);
        let (text, len) = (piece.as_ptr(), piece.len());
        let (offsets, records) = (self.record_offsets.as_ptr(), self.record_offsets.len() - 1);
        let (out, room, mut count) = (self.matches.as_mut_ptr(), self.matches.len(), 0);
        let status = match self.work.feed {
            Feed::Whole | Feed::Chunks(_) | Feed::Flushed(_) => {
                call!(library, trawl_scan(scanner, text, len, flags, out, room, &mut count))?
            }
            Feed::Records(_) => call!(
                library,
                trawl_scan_records(scanner, text, len, offsets, records, out, room, &mut count)
            )?,
            Feed::Calls(_) => {
                let (automaton, mut total) = (self.automaton.raw, 0);
                let status =
                    call!(library, trawl_find(automaton, text, len, out, room, &mut total))?;
                ensure!(status != MORE, "a read has more matches than the buffer");
                count = total as usize;
                status
            }
            Feed::Best(_) | Feed::BestTwo(_) => {
                let (best, second) = self.matches.split_at_mut(records);
                let out = best.as_mut_ptr();
                let next = if second.is_empty() { null_mut() } else { second.as_mut_ptr() };
                call!(
                    library,
                    trawl_best_records(scanner, text, len, offsets, records, out, next)
                )?;
                return Ok((Answer::Best(best, second), false));
            }
            Feed::Counts { at_most, .. } => {
                let out = self.counts.as_mut_ptr();
                call!(
                    library,
                    trawl_count_records(scanner, text, len, offsets, records, at_most, out)
                )?;
                return Ok((Answer::Counts(&self.counts), false));
            }
        };
        Ok((Answer::Matches(&self.matches[..count]), status == MORE))
    }
}

impl Answer<'_> {
    fn count(&self) -> u64 {
        match self {
            Self::Matches(matches) => matches.len() as u64,
            Self::Best(best, _) => best.iter().filter(|m| m.pattern != NO_PATTERN).count() as u64,
            Self::Counts(counts) => counts.iter().sum(),
        }
    }
}
