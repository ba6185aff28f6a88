//! The calls that give one answer for each record: its number of matches, or its best matches.
//!
//! Each match updates the answer as it is found, so matches are never collected. Since each record
//! has a fixed place in the output, threads can take whole records and write their answers
//! directly.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use super::Compiled;
use super::queue::{MatchQueue, Wanted};
use super::run_on_threads;
use crate::buffer::OutBuffer;
use crate::error::{Error, Result};
use crate::pattern::Needles;
use crate::report::Match;
use crate::rules::best_order;

/// A *task* is the group of records that a thread takes at a time. It has about this many blocks.
const BLOCKS_PER_TASK: usize = 2;
/// A record of at least this many blocks is split among all threads, instead of going to one.
const BLOCKS_OF_A_HUGE_RECORD: usize = 32;
const _: () = assert!(BLOCKS_OF_A_HUGE_RECORD >= BLOCKS_PER_TASK);

/// Accumulates the matches of one record after another, and writes each record's answer.
pub trait Answers: Send + Sized {
    /// Takes in the next match of the current record.
    fn add(&mut self, found: &Match);
    /// Whether no further match could change the record's answer.
    fn has_enough(&self) -> bool;
    /// Whether any one match of a record settles its answer.
    fn is_one_enough(&self) -> bool {
        false
    }
    /// Writes the answer of the current record, which is number `record`, and begins the next.
    fn finish(&mut self, record: u64);
    /// Writes the answer of the current record, given that `found` is its only match. It is the
    /// same as `add` and `finish`, but faster.
    fn finish_with_only(&mut self, found: &Match);
    /// Splits off the output for the next `records` records, so that another thread can write it.
    fn split_off(&mut self, records: usize) -> Self;
}

/// The answers of `Scanner::count_records`.
#[derive(Debug)]
pub struct Counts<'a> {
    at_most: u64,
    count: u64,
    out: OutBuffer<'a, u64>,
}

impl<'a> Counts<'a> {
    pub fn new(at_most: u64, out: OutBuffer<'a, u64>) -> Self {
        Self { at_most, count: 0, out }
    }
}

impl Answers for Counts<'_> {
    fn add(&mut self, _: &Match) {
        self.count += 1;
    }

    fn has_enough(&self) -> bool {
        self.count >= self.at_most
    }

    fn is_one_enough(&self) -> bool {
        self.at_most <= 1
    }

    fn finish(&mut self, _: u64) {
        self.out.push(std::mem::take(&mut self.count).min(self.at_most));
    }

    #[inline]
    fn finish_with_only(&mut self, _: &Match) {
        self.out.push(1);
    }

    fn split_off(&mut self, records: usize) -> Self {
        Self::new(self.at_most, self.out.split_off(records))
    }
}

const NONE: Match = Match::new(0, 0..0, Match::NO_PATTERN, 0, 0);

/// The answers of `Scanner::best_records`.
#[derive(Debug)]
pub struct BestTwo<'a> {
    needles: &'a Needles,
    /// The current record's best match so far, or `NONE`.
    best: Match,
    /// The record's best match of a pattern other than that of `best`, or `NONE`.
    second: Match,
    best_out: OutBuffer<'a, Match>,
    second_out: Option<OutBuffer<'a, Match>>,
}

impl<'a> BestTwo<'a> {
    pub fn new(
        needles: &'a Needles,
        best_out: OutBuffer<'a, Match>,
        second_out: Option<OutBuffer<'a, Match>>,
    ) -> Self {
        Self { needles, best: NONE, second: NONE, best_out, second_out }
    }
}

impl Answers for BestTwo<'_> {
    #[inline]
    fn add(&mut self, found: &Match) {
        let beats = |rival: &Match| {
            rival.pattern == Match::NO_PATTERN
                || best_order(self.needles, found) < best_order(self.needles, rival)
        };
        let is_other_pattern = self.second_out.is_some() && self.best.pattern != found.pattern;
        if beats(&self.best) {
            if is_other_pattern {
                self.second = self.best;
            }
            self.best = *found;
        } else if is_other_pattern && beats(&self.second) {
            self.second = *found;
        }
    }

    fn has_enough(&self) -> bool {
        false
    }

    #[inline]
    fn finish(&mut self, record: u64) {
        let take = |leader: &mut Match| {
            let Match { start, end, pattern, strand, distance, .. } =
                std::mem::replace(leader, NONE);
            Match::new(record, start..end, pattern, strand, distance)
        };
        self.best_out.push(take(&mut self.best));
        if let Some(out) = &mut self.second_out {
            out.push(take(&mut self.second));
        }
    }

    #[inline]
    fn finish_with_only(&mut self, found: &Match) {
        self.best_out.push(*found);
        if let Some(out) = &mut self.second_out {
            out.push(Match::none(found.record));
        }
    }

    fn split_off(&mut self, records: usize) -> Self {
        let second_out = self.second_out.as_mut().map(|out| out.split_off(records));
        Self::new(self.needles, self.best_out.split_off(records), second_out)
    }
}

/// A batch of records whose offsets have been checked to be in order and in range.
#[derive(Clone, Copy, Debug)]
pub struct Batch<'a> {
    pub compiled: &'a Compiled,
    pub bytes: &'a [u8],
    pub offsets: &'a [u64],
}

impl Batch<'_> {
    /// Writes the answers for all records. `shared` is the queue that splits one text among the
    /// threads, and `separate` has a single-threaded queue for each thread, or none.
    pub fn answer(
        &self,
        shared: &mut MatchQueue,
        separate: &mut [MatchQueue],
        mut answers: impl Answers,
    ) -> Result<()> {
        let count = self.offsets.len().saturating_sub(1);
        let Some((own, others @ [_, ..])) = separate.split_first_mut() else {
            return self.fold(shared, 0..count, answers);
        };
        let mut first = 0;
        while first < count {
            let end = self.first_huge_record(first..count).unwrap_or(count).max(first + 1);
            let some = answers.split_off(end - first);
            match self.task_end(first..end) < end {
                true => self.share_records(own, others, first..end, some)?,
                false => self.fold(shared, first..end, some)?,
            }
            first = end;
        }
        Ok(())
    }

    /// The first of `records` that has at least `BLOCKS_OF_A_HUGE_RECORD` blocks. Such a record is
    /// always the last of its task, so only the last record of each task is examined.
    fn first_huge_record(&self, mut records: Range<usize>) -> Option<usize> {
        let huge = (BLOCKS_OF_A_HUGE_RECORD * self.compiled.sizes.longest_block) as u64;
        while !records.is_empty() {
            records.start = self.task_end(records.clone());
            if self.offsets[records.start] - self.offsets[records.start - 1] >= huge {
                return Some(records.start - 1);
            }
        }
        None
    }

    /// The number of the record after the first task of `records`.
    fn task_end(&self, records: Range<usize>) -> usize {
        let task_bytes = (BLOCKS_PER_TASK * self.compiled.sizes.longest_block) as u64;
        let starts = &self.offsets[records.clone()];
        records.start + starts.partition_point(|&start| start < starts[0] + task_bytes)
    }

    /// Writes the answers for `records` task by task, on a thread for each of the queues.
    fn share_records(
        &self,
        own: &mut MatchQueue,
        others: &mut [MatchQueue],
        records: Range<usize>,
        answers: impl Answers,
    ) -> Result<()> {
        let untaken = Mutex::new((records, answers));
        let next_task = || {
            let (records, answers) = &mut *untaken.lock().unwrap_or_else(PoisonError::into_inner);
            let task = records.start..self.task_end(records.clone());
            records.start = task.end;
            (!task.is_empty()).then(|| (answers.split_off(task.len()), task))
        };
        let work = |queue: &mut MatchQueue| -> Result<(), Error> {
            std::iter::from_fn(next_task).try_for_each(|(some, task)| self.fold(queue, task, some))
        };
        run_on_threads(own, others.iter_mut(), &work)
    }

    /// Searches `records` with one queue, and writes their answers.
    fn fold(
        &self,
        queue: &mut MatchQueue,
        records: Range<usize>,
        mut answers: impl Answers,
    ) -> Result<()> {
        let mut open = records.start as u64;
        queue.with_one_is_enough(answers.is_one_enough(), |queue| {
            queue.visit_records(self.compiled, self.bytes, self.offsets, records.clone(), |some| {
                open = add_matches(&mut answers, open, some);
                if answers.has_enough() { Wanted::After(open as usize) } else { Wanted::All }
            })
        })?;
        (open..records.end as u64).for_each(|record| answers.finish(record));
        Ok(())
    }
}

/// Passes matches to `answers`, whose current record is `open`, and finishes each record before
/// that of the last match. Returns the number of the record that is then current.
#[inline(never)]
fn add_matches(answers: &mut impl Answers, mut open: u64, matches: &[Match]) -> u64 {
    // The current record may have matches from an earlier call.
    let mut is_empty = false;
    for (index, found) in matches.iter().enumerate() {
        if found.record != open {
            (open..found.record).for_each(|record| answers.finish(record));
            (open, is_empty) = (found.record, true);
        }
        if is_empty && matches.get(index + 1).is_some_and(|next| next.record != open) {
            answers.finish_with_only(found);
            open += 1;
        } else {
            answers.add(found);
            is_empty = false;
        }
    }
    open
}
