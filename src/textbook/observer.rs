//! The steps that the textbook methods tell. A search tells them to `()`, which costs nothing.
#![allow(unused_variables)]

use std::ops::{Range, RangeInclusive};

use super::{AhoCorasick, Bits, VertexId};
use crate::pattern::{NeedleId, Position, Symbol};

pub enum Stage {
    SetSearch,
    VoteSearch,
    Bitap(NeedleId),
}

pub trait Observer {
    /// Lets a search end early, since one that is being told may be far too long to finish.
    fn has_seen_enough(&self) -> bool {
        false
    }

    fn needle(&mut self, id: NeedleId) {}
    fn stage(&mut self, stage: Stage) {}
    fn reading(&mut self, index: usize, symbol: Symbol) {}

    fn vertex_added(&mut self, automaton: &AhoCorasick, id: VertexId) {}
    fn word_added(&mut self, automaton: &AhoCorasick, id: VertexId) {}
    fn linking(&mut self, automaton: &AhoCorasick, id: VertexId) {}
    fn edge_tried(
        &mut self,
        automaton: &AhoCorasick,
        from: VertexId,
        symbol: Symbol,
        to: Option<VertexId>,
    ) {
    }
    fn linked(&mut self, automaton: &AhoCorasick, id: VertexId) {}
    fn found(&mut self, automaton: &AhoCorasick, at: VertexId, ending: VertexId, start: usize) {}

    fn piece(&mut self, piece: &[Position], offset: usize) {}
    fn vote_wasted(&mut self, id: NeedleId, offset: usize) {}
    fn voted(&mut self, id: NeedleId, offset: usize, start: usize, votes: usize, needed: usize) {}
    fn elected(&mut self, start: usize, refused_offset: Option<usize>) {}

    fn mask(&mut self, symbol: Symbol, mask: &Bits, len: usize) {}
    fn first_rows(&mut self, rows: &[Bits], len: usize) {}
    fn rows(&mut self, rows: &[Bits], len: usize) {}
    /// `bits` are those of a row, from bit `first` on, that only a swap has set.
    fn swapped(&mut self, errors: usize, first: usize, bits: u64) {}
    fn ended(&mut self, errors: usize) {}

    fn core(&mut self, len: usize, offsets: RangeInclusive<usize>) {}
    fn rest_checked(&mut self, id: NeedleId, start: usize, spans: usize) {}
    fn form_fitted(&mut self, span: Range<usize>, errors: usize) {}
}

impl Observer for () {}
