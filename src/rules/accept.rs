//! Decides whether a span is acceptable as a match.
//!
//! An engine is free to ignore record borders, word edges, anchors and exact parts, and it cannot
//! distinguish symbols that share a byte. So it may report spans that are not matches, and
//! distances that are too low. This file removes the former and corrects the latter.

use std::ops::Range;

use super::words::{WordRule, may_mismatch_at_edge};
use super::{AnchorBounds, Block, Hit};
use crate::distance::{FormWalk, Masks, mismatch_cost};
use crate::error::OutOfMemory;
use crate::options::Anchor;
use crate::pattern::{Classes, NeedleId, Needles, Position, Slot, Varying};

/// The rules in force that can invalidate an engine's hit, apart from record borders.
#[derive(Clone, Copy, Debug)]
pub struct Conditions {
    pub words: Option<WordRule>,
    pub has_anchors: bool,
    pub has_exact_parts: bool,
    /// Whether some symbols share a byte in blocks, so that the real symbols (see `Block::symbol`)
    /// must be compared.
    pub compares_symbols: bool,
}

impl Conditions {
    pub fn of(needles: &Needles) -> Self {
        // Naming every field makes a new option fail to compile until it is considered here.
        let crate::options::Options {
            whole_words: _,
            unsplit_words: _,
            anchor: _,
            anchor_slack: _,
            // These are compiled into the needles.
            metric: _,
            joker: _,
            joker_except: _,
            ignore_case: _,
            iupac: _,
            both_strands: _,
            utf8: _,
            ignore_accents: _,
            syntax: _,
            error_rate: _,
            spacing: _,
            kmer_length: _,
            // These choose among the acceptable spans.
            mode: _,
            edit_ends: _,
            // These change no result.
            engine: _,
            simd: _,
            memory_limit: _,
        } = needles.options;
        Self {
            words: WordRule::of(&needles.options),
            has_anchors: needles.has_anchors,
            has_exact_parts: needles.has_exact_parts,
            compares_symbols: needles.is_lossy(),
        }
    }

    /// Whether a rule other than record borders and word edges can reject or change a hit of this
    /// needle.
    pub fn needs_full_check(&self, needles: &Needles, id: NeedleId) -> bool {
        self.compares_symbols
            || needles.anchor(id) != Anchor::None
            || needles.has_exact_part(id)
            || needles.varying(id).is_some()
    }

    /// Whether any rule other than record borders can reject a hit of any needle.
    pub fn can_reject(&self) -> bool {
        self.has_anchors || self.can_change_distances()
    }

    /// Whether a span with an allowed start and end may still have to be compared with its needle
    /// again.
    #[inline]
    fn can_change_distances(&self) -> bool {
        self.words.is_some() || self.has_exact_parts || self.compares_symbols
    }
}

/// Checks the spans of one block.
#[derive(Debug)]
pub struct SpanChecker<'a> {
    pub needles: &'a Needles,
    pub block: &'a Block<'a>,
    pub conditions: Conditions,
    /// The needles' bit masks, if the engines have them and the block's bytes distinguish all
    /// symbols. They only make the rules faster.
    pub masks: Option<&'a Masks>,
    /// The current record, as far as it lies in the block. It is cached because consecutive hits
    /// are usually in the same one.
    pub record: Range<usize>,
    record_number: usize,
    /// The anchor bounds of the current record.
    bounds: AnchorBounds,
}

impl<'a> SpanChecker<'a> {
    pub fn new(needles: &'a Needles, masks: Option<&'a Masks>, block: &'a Block<'a>) -> Self {
        let (conditions, bounds) = (Conditions::of(needles), AnchorBounds::default());
        let masks = masks.filter(|_| !conditions.compares_symbols);
        Self { needles, block, conditions, masks, record: 0..0, record_number: 0, bounds }
    }

    /// Makes the record that contains the symbol at `index` the current one.
    #[inline(always)]
    pub fn enter_record(&mut self, index: usize) {
        if !self.record.contains(&index) {
            self.record_number = self.block.record_number(index, self.record_number);
            self.record = self.block.record_range(self.record_number);
            if self.conditions.has_anchors {
                self.bounds = AnchorBounds::of(self.needles, self.block, &self.record);
            }
        }
    }

    /// Whether the current record, the needle's anchor and the word rule let a match start at
    /// `start`.
    #[inline(always)]
    pub fn may_start(&self, id: NeedleId, start: usize) -> bool {
        let Conditions { words, has_anchors, .. } = self.conditions;
        start >= self.record.start
            && (!has_anchors || start <= self.bounds.last_start(self.needles.anchor(id)))
            && words.is_none_or(|words| words.may_start(self.block, start, &self.record))
    }

    /// As `may_start`, for the exclusive end of a match.
    #[inline(always)]
    pub fn may_end(&self, id: NeedleId, end: usize) -> bool {
        let Conditions { words, has_anchors, .. } = self.conditions;
        end <= self.record.end
            && (!has_anchors || end >= self.bounds.first_end(self.needles.anchor(id)))
            && words.is_none_or(|words| words.may_end(self.block, end, &self.record))
    }

    /// Whether the symbol at `index` is a *delimiter*: a word rule is in force, and it is not a
    /// word symbol.
    #[inline]
    pub fn is_delimiter(&self, index: usize) -> bool {
        self.conditions.words.is_some()
            && !may_mismatch_at_edge(&self.needles.options, self.block.symbol(index))
    }

    /// Whether a span may begin or end with the symbol at `index`. A delimiter may do so only if
    /// the needle's first or last position, which is `position`, accepts it.
    #[inline]
    pub fn allows_edge_symbol(&self, needle: &Comparer, position: usize, index: usize) -> bool {
        !self.is_delimiter(index) || needle.accepts(position, index)
    }

    pub fn comparer(&self, id: NeedleId) -> Result<Comparer<'a>, OutOfMemory> {
        let positions = self.conditions.compares_symbols.then(|| self.needles.positions(id));
        let (needles, block) = (self.needles, self.block);
        Ok(Comparer {
            needles,
            block,
            classes: needles.classes(id),
            positions: positions.transpose()?,
        })
    }

    /// Removes the spans that are not acceptable, and corrects the distances of the others.
    pub fn keep_valid_spans(
        &mut self,
        spans: &mut Vec<Hit>,
        walk: &mut FormWalk,
    ) -> Result<(), OutOfMemory> {
        // The usual cases need no real symbols, and get loops of their own.
        if let Some(anchor) = self.needles.common_anchor
            && self.conditions.words.is_none()
            && !self.conditions.compares_symbols
            && (anchor == Anchor::None || !self.needles.is_utf8_view())
        {
            self.keep_well_placed(spans, anchor);
            if self.conditions.has_exact_parts {
                keep_if(spans, |hit| hit.distance == 0 || self.has_exact_parts_intact(hit));
            }
            return Ok(());
        }
        let mut kept = 0;
        for index in 0..spans.len() {
            let hit = spans[index];
            self.enter_record(hit.start as usize);
            if let Some(distance) = self.true_distance(hit, walk)? {
                spans[kept] = Hit { distance, ..hit };
                kept += 1;
            }
        }
        spans.truncate(kept);
        Ok(())
    }

    /// Whether the bytes of a span match all exact positions of its needle. For a motif of varying
    /// length, the engine has made sure of that.
    #[inline(always)]
    fn has_exact_parts_intact(&self, hit: &Hit) -> bool {
        let (needles, text) = (self.needles, &self.block.text[hit.start as usize..]);
        needles.varying(hit.needle).is_some()
            || needles
                .exact_slots(hit.needle)
                .all(|(at, s)| needles.slot_class(s).contains(text[at]))
    }

    /// Removes the spans that leave their record or break `anchor`, which all needles must share.
    /// The slack must take one byte for each symbol.
    fn keep_well_placed(&self, spans: &mut Vec<Hit>, anchor: Anchor) {
        if anchor == Anchor::None && self.block.borders.is_empty() {
            return;
        }
        let slack = self.needles.options.anchor_slack;
        let most_before = if anchor.at_start() { slack } else { u32::MAX };
        let most_after = if anchor.at_end() { slack } else { u32::MAX };
        let mut record = self.block.record_walker();
        keep_if(
            spans,
            #[inline(always)]
            move |hit| {
                record.advance_to(hit.start);
                hit.start - record.start <= most_before
                    && record.end.checked_sub(hit.end).is_some_and(|after| after <= most_after)
            },
        );
    }

    /// The distance of a hit in the current record under all the rules, or `None` if it is
    /// rejected.
    #[inline]
    fn true_distance(&self, hit: Hit, walk: &mut FormWalk) -> Result<Option<u32>, OutOfMemory> {
        let (id, start, end) = (hit.needle, hit.start as usize, hit.end as usize);
        if !(self.may_end(id, end) && self.may_start(id, start)) {
            return Ok(None);
        }
        if !self.conditions.can_change_distances()
            || hit.distance == 0 && !self.conditions.compares_symbols
        {
            return Ok(Some(hit.distance));
        }
        self.distance_by_symbols(hit, walk)
    }

    /// As `true_distance`, by comparing the span with the needle position by position. Hits that
    /// come as spans have no insertions or deletions.
    fn distance_by_symbols(
        &self,
        hit: Hit,
        walk: &mut FormWalk,
    ) -> Result<Option<u32>, OutOfMemory> {
        let (id, start, end) = (hit.needle, hit.start as usize, hit.end as usize);
        // A hit does not say which k-mer it is, so the engine compares the real symbols itself.
        if self.needles.has_kmers(id) {
            return Ok(Some(0));
        }
        if let Some(varying) = self.needles.varying(id) {
            return self.distance_of_best_form(hit, varying, walk);
        }
        let (needle, len) = (self.comparer(id)?, end - start);
        debug_assert_eq!(len, self.needles.codes(id).len());
        let is_wrong = |&at: &usize| !needle.accepts(at, start + at);
        let distance = match self.conditions.compares_symbols {
            true => (0..len).filter(is_wrong).count() as u32,
            false => hit.distance,
        };
        let touches_exact_part = self.needles.exact_positions(id).any(|at| is_wrong(&at));
        let is_acceptable = distance as usize <= self.needles.errors(id)
            && !touches_exact_part
            && self.allows_edge_symbol(&needle, 0, start)
            && self.allows_edge_symbol(&needle, len - 1, end - 1);
        Ok(is_acceptable.then_some(distance))
    }

    /// As `distance_by_symbols`, for a motif of varying length. The engine's distance already
    /// respects exact parts. But the form that it chose may fail on the real symbols, or have a
    /// mismatch at a delimiter, and then another form may still match.
    fn distance_of_best_form(
        &self,
        hit: Hit,
        varying: &Varying,
        walk: &mut FormWalk,
    ) -> Result<Option<u32>, OutOfMemory> {
        let (start, len) = (hit.start as usize, (hit.end - hit.start) as usize);
        let must_match = |at: usize| (at == 0 || at == len - 1) && self.is_delimiter(start + at);
        if !(self.conditions.compares_symbols || must_match(0) || must_match(len - 1)) {
            return Ok(Some(hit.distance));
        }
        let cost = |slot: Slot, at: usize| {
            let (position, symbol) =
                (self.needles.slot_position(slot), self.block.symbol(start + at));
            mismatch_cost(slot, self.needles.accepts(position, symbol), !must_match(at))
        };
        walk.walk(&varying.repeats, len, self.needles.errors(hit.needle), cost)?;
        Ok(walk.ends().last().filter(|&(end, _)| end == len).map(|(_, distance)| distance))
    }
}

/// As `Vec::retain`, but it is compiled to one tight loop, in which `is_kept` keeps its state in
/// registers.
#[inline(always)]
fn keep_if(spans: &mut Vec<Hit>, mut is_kept: impl FnMut(&Hit) -> bool) {
    let (list, mut kept) = (&mut spans[..], 0);
    for index in 0..list.len() {
        let hit = list[index];
        if is_kept(&hit) {
            list[kept] = hit;
            kept += 1;
        }
    }
    spans.truncate(kept);
}

/// Compares the positions of one needle with the symbols of a block.
#[derive(Debug)]
pub struct Comparer<'a> {
    needles: &'a Needles,
    block: &'a Block<'a>,
    classes: Classes<'a>,
    /// The needle in real symbols, if comparing bytes is not enough.
    positions: Option<Vec<Position>>,
}

impl Comparer<'_> {
    /// Whether the needle's `position` accepts the block's symbol at `index`.
    #[inline(always)]
    pub fn accepts(&self, position: usize, index: usize) -> bool {
        match &self.positions {
            Some(positions) => self.accepts_symbol(positions[position], index),
            None => self.classes.at(position).contains(self.block.text[index]),
        }
    }

    #[inline(never)]
    fn accepts_symbol(&self, position: Position, index: usize) -> bool {
        self.needles.accepts(position, self.block.symbol(index))
    }
}
