//! Turns ends into spans. With insertions and deletions, the engines report only where a match ends
//! and its distance. This file finds the starts and, unless all ends are wanted, keeps only the
//! best end of each site.
//!
//! An engine's distance is a lower bound. The span behind it may cross a record's border or break a
//! rule, and the best span that is allowed may then be worse. Finding a start gives the exact
//! distance, but takes time quadratic in the errors, and a site with k errors to spare has about 2k
//! ends. So starts are found lazily: only for an end that is reported, or whose exact distance
//! decides whether another one is.

use std::cmp::Reverse;
use std::ops::Range;

use super::accept::SpanChecker;
use super::{Hit, Hits, Stop};
use crate::distance::{Band, EditTable, Wavefront, mismatches, myers};
use crate::error::OutOfMemory;
use crate::memory;
use crate::options::EditEnds;

/// The distance of an end that turns out to have no allowed span.
const TOO_FAR: u32 = u32::MAX;

/// One thread's buffers for finding starts.
#[derive(Debug, Default)]
pub struct EndChooser {
    fronts: [Wavefront; 2],
    band: Band,
}

impl EndChooser {
    pub fn memory(&self) -> usize {
        self.fronts.iter().map(Wavefront::memory).sum::<usize>() + self.band.memory()
    }

    /// Appends a span to `hits.spans` for each of `hits.ends` that is to be reported, in order.
    pub fn turn_into_spans(
        &mut self,
        checker: &mut SpanChecker,
        hits: &mut Hits,
    ) -> Result<(), Stop> {
        let (needles, block) = (checker.needles, checker.block);
        let (spans, ends) = (&mut hits.spans, &mut hits.ends.list);
        if ends.is_empty() {
            return Ok(());
        }
        ends.sort_unstable_by_key(|hit| (u64::from(hit.needle) << 32) | u64::from(hit.end));
        let before = spans.list.len();
        for ends in ends.chunk_by_mut(|a, b| a.needle == b.needle) {
            for index in 0..ends.len() {
                checker.enter_record(ends[index].end as usize - 1);
                if needles.options.edit_ends == EditEnds::All
                    || !self.is_beaten(checker, ends, index)?
                {
                    self.find_start(checker, &mut ends[index])?;
                    let Hit { start, distance, .. } = ends[index];
                    if distance != TOO_FAR && block.starts.contains(&(start as usize)) {
                        memory::push(&mut spans.list, ends[index])?;
                    }
                }
            }
        }
        spans.sort_from(before)
    }

    /// Whether `ends[index]` is not to be reported: it has no span, or a better match of the same
    /// record ends at most its distance away. `ends` are one needle's, in order, and `checker` must
    /// have entered this end's record.
    ///
    /// A match is better if its distance is lower, then if its length is nearer to the needle's,
    /// and then if it ends later.
    fn is_beaten(
        &mut self,
        checker: &SpanChecker,
        ends: &mut [Hit],
        index: usize,
    ) -> Result<bool, OutOfMemory> {
        let Hit { needle, end, .. } = ends[index];
        let len = checker.needles.codes(needle).len();
        let can_reject = checker.conditions.can_reject();
        // A distance is exact once the start is known, or if no rule and no border can refuse the
        // span that the engine saw.
        let is_exact = |hit: &Hit| {
            let earliest_start = || (hit.end as usize).saturating_sub(len + hit.distance as usize);
            hit.start != Hit::UNKNOWN || !can_reject && checker.record.start <= earliest_start()
        };
        // Each round returns, or makes one more distance exact.
        let (near, distance) = loop {
            let distance = ends[index].distance;
            if distance == TOO_FAR {
                return Ok(true);
            }
            let is_near = |other: &&Hit| {
                other.end.abs_diff(end) <= distance
                    && checker.record.contains(&(other.end as usize - 1))
            };
            let near = index - ends[..index].iter().rev().take_while(is_near).count()
                ..index + ends[index..].iter().take_while(is_near).count();
            if ends[near.clone()].iter().any(|other| other.distance < distance && is_exact(other)) {
                return Ok(true);
            }
            // The lowest bound is the likeliest to beat this end, and the ends around it too.
            let lower = near.clone().filter(|&rival| ends[rival].distance < distance);
            match lower.min_by_key(|&rival| ends[rival].distance) {
                Some(rival) => self.find_start(checker, &mut ends[rival])?,
                None if is_exact(&ends[index]) => break (near, distance),
                None => self.find_start(checker, &mut ends[index])?,
            }
        };
        if distance == 0 {
            return Ok(false);
        }
        let rank = |hit: Hit| ((hit.end - hit.start).abs_diff(len as u32), Reverse(hit.end));
        self.find_start(checker, &mut ends[index])?;
        for rival in near.rev() {
            if ends[rival].distance == distance {
                self.find_start(checker, &mut ends[rival])?;
                if ends[rival].distance == distance && rank(ends[rival]) < rank(ends[index]) {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// Sets the start and the exact distance of a hit, unless they are known. The hit must end in
    /// the record that `checker` has entered.
    fn find_start(&mut self, checker: &SpanChecker, hit: &mut Hit) -> Result<(), OutOfMemory> {
        if hit.start != Hit::UNKNOWN {
            return Ok(());
        }
        let (needles, block) = (checker.needles, checker.block);
        let (id, end) = (hit.needle, hit.end as usize);
        let (len, text_len) = (needles.codes(id).len(), end - checker.record.start);
        let needle = checker.comparer(hit.needle)?;
        let (head, tail) = needles.exact_edges(id);
        let agrees = |positions: Range<usize>, first: usize| {
            positions.zip(first..).all(|(position, index)| needle.accepts(position, index))
        };
        let may_span = |span_len: usize| {
            (head.max(tail)..=text_len).contains(&span_len)
                && checker.may_start(id, end - span_len)
                && checker.allows_edge_symbol(&needle, 0, end - span_len)
                && agrees(0..head, end - span_len)
        };
        // The edit table is filled backward from the end, so that its last row gives the starts.
        let (most_errors, has_swaps) = (needles.errors(id), needles.metric(id).has_swaps());
        let table = EditTable { rows: len, columns: text_len, most_errors, has_swaps };
        let accepts = |i: usize, j: usize| needle.accepts(len - 1 - i, end - 1 - j);
        let may_end = checker.may_end(id, end)
            && checker.allows_edge_symbol(&needle, len - 1, end - 1)
            && tail.max(len.saturating_sub(most_errors)) <= text_len
            && agrees(len - tail..len, end - tail);
        let span = if !may_end {
            None
        } else if needles.exact_positions(id).count() != head + tail {
            // An exact part inside the needle needs the table that can forbid errors in a row.
            self.band.fill(table, accepts, |i| needles.is_exact(id, len - 1 - i))?;
            let distance = |span_len| Some((span_len, self.band.distance(len, span_len)? as u32));
            let spans = lengths_near(len, most_errors).filter_map(distance);
            spans.filter(|&(span_len, _)| may_span(span_len)).min_by_key(|&(_, distance)| distance)
        } else if !checker.conditions.compares_symbols
            && may_span(len)
            && mismatches(needles, id, &block.text[end - len..], hit.distance, &mut 0).is_some()
        {
            // No span has a lower distance than the engine found, and none is nearer in length.
            Some((len, hit.distance))
        } else if let Some(masks) = checker.masks.filter(|_| len <= 64 && head + tail < len) {
            // One bit-parallel pass gives the distance of every span, and has no branch to
            // mispredict.
            let (between, edges) = (head..len - tail, head + tail);
            let longest = (text_len - tail).min(between.len() + most_errors);
            let text = &block.text[end - tail - longest..end - tail];
            let distances = myers::distances_of_suffixes(&masks.of(needles, id), between, text);
            let (mut best, mut to_beat) = (None, most_errors as u32 + 1);
            for span_len in lengths_near(len, most_errors) {
                let distance = distances[..=longest].get(span_len.wrapping_sub(edges));
                let distance = distance.map_or(TOO_FAR, |&distance| distance.into());
                if distance < to_beat && may_span(span_len) {
                    (best, to_beat) = (Some((span_len, distance)), distance);
                }
            }
            best
        } else {
            // Exact parts at the needle's edges leave a smaller table between them.
            let between = EditTable { rows: len - head - tail, columns: text_len - tail, ..table };
            self.nearest_span(between, head + tail, |i, j| accepts(tail + i, tail + j), may_span)?
        };
        (hit.start, hit.distance) =
            span.map_or((0, TOO_FAR), |(len, distance)| ((end - len) as u32, distance));
        Ok(())
    }

    /// Returns the length and distance of the allowed span with the lowest distance, by trying each
    /// distance in turn. A span has `edges` symbols besides those of the table.
    fn nearest_span(
        &mut self,
        table: EditTable,
        edges: usize,
        accepts: impl Fn(usize, usize) -> bool,
        may_span: impl Fn(usize) -> bool,
    ) -> Result<Option<(usize, u32)>, OutOfMemory> {
        let [previous, front] = &mut self.fronts;
        front.clear();
        for distance in 0..=table.most_errors {
            std::mem::swap(previous, front);
            front.follow(previous, table, &accepts)?;
            let is_reached = |&span_len: &usize| {
                span_len >= edges
                    && front.reaches(table.rows, span_len - edges)
                    && may_span(span_len)
            };
            if let Some(span_len) = lengths_near(table.rows + edges, distance).find(is_reached) {
                return Ok(Some((span_len, distance as u32)));
            }
        }
        Ok(None)
    }
}

/// The lengths of a span in order of preference among equal distances: the nearest to the needle's
/// length `len` first, and the longer of two that are equally near.
fn lengths_near(len: usize, most_stretch: usize) -> impl Iterator<Item = usize> {
    (0..=most_stretch).flat_map(move |stretch| [len + stretch, len - stretch])
}
