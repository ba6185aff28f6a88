//! Whether a span counts. Engines know nothing of records, words or shared codes, so they find too
//! much, and may report a distance that is too low.

use std::ops::Range;

use super::words::WordRule;
use super::{Block, Hit};
use crate::error::OutOfMemory;
use crate::pattern::{NeedleId, Needles, Position};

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

    /// Whether a span may begin or end with the symbol at `index`, where `position` is the needle's
    /// first or last. An error must not take in the delimiter next to a whole word.
    #[inline]
    pub fn may_bound(&self, needle: &Comparer, position: usize, index: usize) -> bool {
        self.conditions.words.is_none_or(|words| {
            words.is_word(self.block.symbol(index)) || needle.accepts(position, index)
        })
    }

    pub fn comparer(&self, id: NeedleId) -> Result<Comparer<'a>, OutOfMemory> {
        let positions = self.conditions.compares_symbols.then(|| self.needles.positions(id));
        let (needles, block) = (self.needles, self.block);
        Ok(Comparer { needles, block, codes: needles.codes(id), positions: positions.transpose()? })
    }

    /// Drops the spans that do not count, and corrects the distances of the others.
    pub fn keep_valid_spans(&mut self, spans: &mut Vec<Hit>) -> Result<(), OutOfMemory> {
        if !self.conditions.can_refuse() && self.block.borders.is_empty() {
            return Ok(());
        }
        let mut kept = 0;
        for index in 0..spans.len() {
            let hit = spans[index];
            self.enter_record(hit.start as usize);
            if let Some(distance) = self.true_distance(hit)? {
                spans[kept] = Hit { distance, ..hit };
                kept += 1;
            }
        }
        spans.truncate(kept);
        Ok(())
    }

    /// `None` where the span does not count.
    #[inline]
    fn true_distance(&self, hit: Hit) -> Result<Option<u32>, OutOfMemory> {
        let (start, end) = (hit.start as usize, hit.end as usize);
        if !(self.may_end(end) && self.may_start(start)) {
            return Ok(None);
        }
        if hit.distance == 0 && !self.conditions.compares_symbols {
            return Ok(Some(0));
        }
        let (needle, len) = (self.comparer(hit.needle)?, end - start);
        let distance = match self.conditions.compares_symbols {
            true => (0..len).filter(|&at| !needle.accepts(at, start + at)).count() as u32,
            false => hit.distance,
        };
        let counts = distance as usize <= self.needles.errors(hit.needle)
            && self.may_bound(&needle, 0, start)
            && self.may_bound(&needle, len - 1, end - 1);
        Ok(counts.then_some(distance))
    }
}

/// Compares one needle with a block's symbols.
pub struct Comparer<'a> {
    needles: &'a Needles,
    block: &'a Block<'a>,
    codes: &'a [u8],
    /// The real symbols, where codes are shared.
    positions: Option<Vec<Position>>,
}

impl Comparer<'_> {
    #[inline]
    pub fn accepts(&self, position: usize, index: usize) -> bool {
        match &self.positions {
            Some(positions) => {
                self.needles.options.accepts(positions[position], self.block.symbol(index))
            }
            None => self.needles.alphabet.accepts(self.codes[position], self.block.text[index]),
        }
    }
}
