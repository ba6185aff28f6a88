//! Whether a span counts. Engines know nothing of records, words or shared codes, so they find too
//! much, and may report a distance that is too low.

use std::ops::Range;

use super::words::WordRule;
use super::{Block, Hit};
use crate::error::OutOfMemory;
use crate::pattern::Needles;

/// What, apart from a record's border, can make an engine's hit false.
#[derive(Clone, Copy)]
pub struct Conditions {
    pub words: Option<WordRule>,
    /// Engines cannot tell some symbols apart, so the real ones must be compared.
    pub compares_symbols: bool,
}

impl Conditions {
    pub fn of(needles: &Needles) -> Self {
        // Naming every field makes a new option fail to compile until it is considered here.
        let crate::options::Options {
            whole_words: _,
            // These are compiled into the needles.
            metric: _,
            joker: _,
            joker_except: _,
            ignore_case: _,
            iupac: _,
            both_strands: _,
            utf8: _,
            // These choose among the spans that count.
            mode: _,
            edit_ends: _,
            // These change no result.
            engine: _,
            simd: _,
            memory_limit: _,
        } = needles.options;
        Self { words: WordRule::of(&needles.options), compares_symbols: needles.is_lossy() }
    }

    /// Whether more than borders and word edges can refuse a hit.
    pub fn go_beyond_words(&self) -> bool {
        self.compares_symbols
    }

    pub fn can_refuse(&self) -> bool {
        self.words.is_some() || self.go_beyond_words()
    }
}

/// Judges the spans of one block.
pub struct Judge<'a> {
    pub needles: &'a Needles,
    pub block: &'a Block<'a>,
    pub conditions: Conditions,
    /// The record that is being judged. It is kept, since hits come in clusters.
    pub record: Range<usize>,
}

impl<'a> Judge<'a> {
    pub fn new(needles: &'a Needles, block: &'a Block<'a>) -> Self {
        Self { needles, block, conditions: Conditions::of(needles), record: 0..0 }
    }

    /// Turns to the record that holds the symbol at `index`.
    #[inline]
    pub fn enter_record(&mut self, index: usize) {
        if !self.record.contains(&index) {
            self.record = self.block.record(index);
        }
    }

    #[inline]
    pub fn may_start(&self, start: usize) -> bool {
        start >= self.record.start
            && self
                .conditions
                .words
                .is_none_or(|words| words.may_start(self.block, start, &self.record))
    }

    #[inline]
    pub fn may_end(&self, end: usize) -> bool {
        end <= self.record.end
            && self
                .conditions
                .words
                .is_none_or(|words| words.may_end(self.block, end, &self.record))
    }

    /// Drops the spans that do not count, and corrects the distances of the others.
    pub fn keep_valid_spans(&mut self, spans: &mut Vec<Hit>) -> Result<(), OutOfMemory> {
        if self.conditions.can_refuse() || !self.block.borders.is_empty() {
            spans.retain(|hit| {
                self.enter_record(hit.start as usize);
                self.may_end(hit.end as usize) && self.may_start(hit.start as usize)
            });
        }
        if self.conditions.compares_symbols {
            for hit in spans.iter_mut() {
                hit.distance = self.count_mismatches(hit)?;
            }
            spans.retain(|hit| hit.distance as usize <= self.needles.errors(hit.needle));
        }
        Ok(())
    }

    fn count_mismatches(&self, hit: &Hit) -> Result<u32, OutOfMemory> {
        let positions = self.needles.positions(hit.needle)?.into_iter().zip(hit.start as usize..);
        let mismatches = positions.filter(|&(position, index)| {
            !self.needles.options.accepts(position, self.block.symbol(index))
        });
        Ok(mismatches.count() as u32)
    }
}
