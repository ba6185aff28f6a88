//! The steps of the textbook methods, in words.

use std::fmt::{Display, Write};
use std::ops::{Range, RangeInclusive};

use super::bounded_text::{self, BoundedText, Shown, listed, streamed};
use crate::error::{Error, Result};
use crate::limits::MAX_DESCRIPTION_BYTES;
use crate::memory::{self, Allowance};
use crate::options::{Anchor, Iupac, Syntax};
use crate::pattern::{NeedleId, Needles, Position, Symbol};
use crate::report::Match;
use crate::rules::Stop;
use crate::textbook::{AhoCorasick, Bits, Observer, ROOT, Stage, Textbook, VertexId};

/// Every symbol of the text takes at least so many bytes of a trace.
const BYTES_A_SYMBOL: usize = 32;

/// Tells each step of the textbook engines, and then the matches that `find` gives.
pub fn trace(
    needles: &Needles,
    text: &[u8],
    find: impl FnOnce() -> Result<Vec<Match>>,
) -> Result<String> {
    let most_symbols = MAX_DESCRIPTION_BYTES / BYTES_A_SYMBOL;
    let symbols = || needles.options.symbols(text).map(|(_, symbol)| symbol);
    // Each pattern is spelled out, and with errors so are Bitap's first rows.
    let least_bytes = |id| (needles.errors(id) as u64 + 1) * needles.codes(id).len() as u64;
    memory::check_headroom()?;
    if symbols().nth(most_symbols).is_some()
        || needles.patterns.len() > most_symbols
        || needles.ids().map(least_bytes).sum::<u64>() > MAX_DESCRIPTION_BYTES as u64
    {
        return Err(bounded_text::too_long());
    }
    let symbols = memory::collect(symbols())?;
    let mut tracer = Tracer { needles, out: BoundedText::default(), has_pieces: false };
    let _ = writeln!(tracer.out, "Patterns, positions and offsets count from 0.");
    if needles.options.ignore_case
        || needles.options.ignore_accents
        || needles.options.iupac != Iupac::Off
    {
        let _ =
            writeln!(tracer.out, "In a trie, one symbol stands for all that count as the same.");
    }
    let textbook =
        Textbook::new(needles, &mut Allowance::new(needles.options.memory_limit), &mut tracer)?;
    if let Err(Stop::OutOfMemory) = textbook.search(needles, &symbols, &mut tracer, |_| Ok(())) {
        return Err(Error::out_of_memory());
    }
    // Each match has taken a line already, so there are not too many if the trace still fits.
    if !tracer.out.has_failed() {
        let mut matches = find()?;
        if needles.options.utf8 {
            let starts = memory::collect(needles.options.symbols(text).map(|(at, _)| at as u64))?;
            for offset in matches.iter_mut().flat_map(|m| [&mut m.start, &mut m.end]) {
                *offset = starts.partition_point(|start| start < offset) as u64;
            }
        }
        tracer.conclude(&symbols, &matches);
    }
    tracer.out.finish()
}

struct Tracer<'a> {
    needles: &'a Needles,
    out: BoundedText,
    has_pieces: bool,
}

/// Writes a line; once the trace is too long, its arguments are not even worked out.
macro_rules! say {
    ($tracer:ident, $($line:tt)*) => {
        if !$tracer.out.has_failed() {
            let mut out = std::mem::take(&mut $tracer.out);
            let _ = writeln!(out, $($line)*);
            $tracer.out = out;
        }
    };
}

impl Tracer<'_> {
    fn quoted<I>(&self, symbols: impl Fn() -> I) -> impl Display
    where
        I: Iterator<Item = Symbol>,
    {
        let is_utf8 = self.needles.options.utf8;
        streamed(move |f| {
            f.write_char('"')?;
            symbols().try_for_each(|symbol| Shown { symbols: &[symbol], is_utf8 }.fmt(f))?;
            f.write_char('"')
        })
    }

    fn symbol(&self, symbol: Symbol) -> impl Display {
        self.quoted(move || std::iter::once(symbol))
    }

    fn string(&self, automaton: &AhoCorasick, id: VertexId) -> impl Display {
        self.quoted(move || automaton.string(id).into_iter())
    }

    fn vertex(&self, automaton: &AhoCorasick, id: VertexId) -> impl Display {
        streamed(move |f| match id {
            ROOT => f.write_str("the root"),
            _ => write!(f, "vertex {id} {}", self.string(automaton, id)),
        })
    }

    fn name(&self, id: NeedleId) -> impl Display {
        let strand = if self.needles.strand(id) == 1 { "the reverse complement of " } else { "" };
        streamed(move |f| write!(f, "{strand}pattern {}", self.needles.pattern(id)))
    }

    fn spelled(&self, id: NeedleId) -> impl Display {
        let pattern = self.needles.patterns.get(self.needles.pattern(id) as usize);
        let symbols = move || self.needles.options.symbols(pattern).map(|(_, symbol)| symbol);
        streamed(move |f| write!(f, "{} {}", self.name(id), self.quoted(symbols)))
    }

    /// The engines know no mode, words, anchors or exact parts, and Bitap finds only ends.
    fn conclude(&mut self, text: &[Symbol], matches: &[Match]) {
        say!(self, "\nMatches reported under the options: {}.", matches.len());
        for &Match { start, end, pattern, strand, distance, .. } in matches {
            say!(
                self,
                "  Position {start}: {} for pattern {pattern}{}, at distance {distance}.",
                self.quoted(|| text[start as usize..end as usize].iter().copied()),
                if strand == 1 { " on the reverse strand" } else { "" }
            );
        }
    }
}

fn digits(bits: &Bits, len: usize) -> impl Display {
    streamed(move |f| (1..=len).try_for_each(|i| f.write_char(if bits.has(i) { '1' } else { '0' })))
}

impl Observer for Tracer<'_> {
    fn has_seen_enough(&self) -> bool {
        self.out.has_failed()
    }

    fn needle(&mut self, id: NeedleId) {
        say!(self, "\nTake {}.", self.spelled(id));
        if self.needles.has_exact_part(id) || self.needles.anchor(id) != Anchor::None {
            say!(self, "Anchors and exact parts are judged at the end, among the places found.");
        }
    }

    fn core(&mut self, len: usize, offsets: RangeInclusive<usize>) {
        let (least, most) = offsets.into_inner();
        say!(
            self,
            "Its length varies, so only its core is searched for: the {len} positions that begin \
             {least} to {most} symbols into a match."
        );
    }

    fn rest_checked(&mut self, id: NeedleId, start: usize, spans: usize) {
        let outcome = if spans == 0 { ": no form fits" } else { "" };
        say!(
            self,
            "    That is the core. Try all of {} from position {start}{outcome}.",
            self.name(id)
        );
    }

    fn form_fitted(&mut self, Range { start, end }: Range<usize>, errors: usize) {
        say!(self, "      A form of {} symbols fits, at distance {errors}.", end - start);
    }

    fn swapped(&mut self, errors: usize, first: usize, bits: u64) {
        for bit in (0..64).filter(|bit| bits >> bit & 1 == 1).map(|bit| first + bit) {
            say!(
                self,
                "  The last two symbols are the pattern's positions {} and {}, swapped: that sets \
                 a bit in row {errors}.",
                bit - 2,
                bit - 1
            );
        }
    }

    fn stage(&mut self, stage: Stage) {
        match stage {
            Stage::SetSearch => say!(self, "\nSearch for the patterns, starting at the root."),
            Stage::VoteSearch => say!(
                self,
                "\nSearch for the pieces, starting at the root. Each piece found votes for a start."
            ),
            Stage::Bitap(id) => say!(
                self,
                "\nBitap for {}. Bits are shown in the pattern's order.\n\
                 A mask marks where the pattern accepts a symbol. Row e marks each beginning of the\n\
                 pattern that matches the end of the text so far with at most e errors.",
                self.spelled(id)
            ),
        }
    }

    fn reading(&mut self, index: usize, symbol: Symbol) {
        say!(self, "Position {index}: read {}.", self.symbol(symbol));
    }

    fn vertex_added(&mut self, automaton: &AhoCorasick, id: VertexId) {
        let vertex = automaton.vertex(id);
        let (parent, symbol) = (vertex.parent, vertex.symbol);
        say!(
            self,
            "  Add {}, by the edge {} from {}.",
            self.vertex(automaton, id),
            self.symbol(symbol),
            self.vertex(automaton, parent)
        );
    }

    fn word_added(&mut self, automaton: &AhoCorasick, id: VertexId) {
        say!(self, "  It ends at {}, which is final.", self.vertex(automaton, id));
    }

    fn linking(&mut self, automaton: &AhoCorasick, id: VertexId) {
        if id == ROOT + 1 {
            say!(self, "\nSet the links, shorter strings first.");
        }
        match automaton.vertex(id).parent {
            ROOT => say!(
                self,
                "Link {}: one symbol has only the empty suffix.",
                self.vertex(automaton, id)
            ),
            parent => say!(
                self,
                "Link {}: start from its parent's suffix link, {}.",
                self.vertex(automaton, id),
                self.vertex(automaton, automaton.vertex(parent).suffix_link)
            ),
        }
    }

    fn edge_tried(
        &mut self,
        automaton: &AhoCorasick,
        from: VertexId,
        symbol: Symbol,
        to: Option<VertexId>,
    ) {
        let suffix = automaton.vertex(from).suffix_link;
        match to {
            Some(to) => say!(
                self,
                "  The edge {} leads from {} to {}.",
                self.symbol(symbol),
                self.vertex(automaton, from),
                self.vertex(automaton, to)
            ),
            None if from == ROOT => {
                say!(self, "  No edge {} leaves the root: stay there.", self.symbol(symbol))
            }
            None => say!(
                self,
                "  No edge {} leaves {}: follow its suffix link to {}.",
                self.symbol(symbol),
                self.vertex(automaton, from),
                self.vertex(automaton, suffix)
            ),
        }
    }

    fn linked(&mut self, automaton: &AhoCorasick, id: VertexId) {
        let vertex = automaton.vertex(id);
        say!(
            self,
            "  Suffix link: {}. Output link: {}.",
            self.vertex(automaton, vertex.suffix_link),
            listed(vertex.output_link.iter().map(|&link| self.vertex(automaton, link)), "", "none")
        );
    }

    fn found(&mut self, automaton: &AhoCorasick, at: VertexId, ending: VertexId, start: usize) {
        let how = if at == ending { "" } else { ", by an output link" };
        say!(self, "  Found {} at position {start}{how}.", self.string(automaton, ending));
    }

    fn piece(&mut self, piece: &[Position], offset: usize) {
        if !std::mem::replace(&mut self.has_pieces, true) {
            say!(self, "The pieces between jokers go into a trie of their own.");
        }
        say!(
            self,
            "It has the piece {} at offset {offset}.",
            self.quoted(|| piece.iter().filter_map(Position::symbol))
        );
    }

    fn vote_wasted(&mut self, id: NeedleId, offset: usize) {
        say!(
            self,
            "    As the piece at offset {offset} it has no vote: {} would not fit in the text.",
            self.name(id)
        );
    }

    fn voted(&mut self, id: NeedleId, offset: usize, start: usize, votes: usize, needed: usize) {
        say!(
            self,
            "    As the piece at offset {offset} it votes for {} at {start}: {votes} of {needed} votes.",
            self.name(id)
        );
    }

    fn elected(&mut self, start: usize, refused_offset: Option<usize>) {
        match refused_offset {
            None => say!(self, "    Every piece has voted: a match at position {start}."),
            Some(offset) => say!(
                self,
                "    Every piece has voted, but the {} refuses position {}.",
                if self.needles.options.syntax == Syntax::Motif {
                    "class or joker"
                } else {
                    "joker"
                },
                start + offset
            ),
        }
    }

    fn mask(&mut self, symbol: Symbol, mask: &Bits, len: usize) {
        say!(self, "  mask:  {} for {}", digits(mask, len), self.symbol(symbol));
    }

    fn first_rows(&mut self, rows: &[Bits], len: usize) {
        say!(self, "Before the text:");
        self.rows(rows, len);
    }

    fn rows(&mut self, rows: &[Bits], len: usize) {
        for (errors, row) in rows.iter().enumerate() {
            say!(self, "  row {errors}: {}", digits(row, len));
        }
    }

    fn ended(&mut self, errors: usize) {
        say!(
            self,
            "  The last bit of row {errors} is set: a match at distance {errors} ends here."
        );
    }
}
