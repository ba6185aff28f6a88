//! The textbook automaton of the patterns as written, and its figures.

use crate::error::Result;
use crate::memory::{self, Allowance};
use crate::pattern::Needles;
use crate::textbook::AhoCorasick;

/// Figures of the textbook automaton: the trie of the patterns as written, or of their joker-free
/// pieces, with suffix links and output links.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Figures {
    /// The vertices, with the root.
    pub vertices: u64,
    /// The most trie edges that leave one vertex.
    pub max_out_degree: u64,
    /// The most suffix links from a vertex down to the root.
    pub suffix_chain: u64,
    /// The most output links in a row.
    pub output_chain: u64,
}

/// Where a word of the automaton comes from.
#[derive(Clone, Copy)]
pub struct Word {
    pub pattern: usize,
    /// In symbols; `None` for a whole pattern.
    pub piece_offset: Option<usize>,
}

pub struct PatternTrie {
    pub automaton: AhoCorasick,
    pub words: Vec<Word>,
}

impl PatternTrie {
    pub fn new(needles: &Needles, allowance: &mut Allowance) -> Result<Self> {
        memory::check_headroom()?;
        let (mut automaton, mut words, options) =
            (AhoCorasick::new(), Vec::new(), &needles.options);
        for pattern in 0..needles.patterns.len() {
            let symbols = memory::collect(
                options.symbols(needles.patterns.get(pattern)).map(|(_, symbol)| symbol),
            )?;
            let mut offset = 0;
            for piece in symbols.split(|&symbol| options.is_joker(symbol)) {
                if !piece.is_empty() {
                    automaton.add(piece.iter().copied(), allowance, &mut ())?;
                    let piece_offset = (piece.len() < symbols.len()).then_some(offset);
                    allowance.push(&mut words, Word { pattern, piece_offset })?;
                }
                offset += piece.len() + 1;
            }
        }
        automaton.link(allowance, &mut ())?;
        Ok(Self { automaton, words })
    }
}

#[derive(Clone, Copy, Default)]
struct Counts {
    edges: u32,
    suffix_chain: u32,
    output_chain: u32,
}

/// Builds the textbook automaton within the memory limit, and keeps only its figures.
pub fn figures(needles: &Needles) -> Result<Figures> {
    let mut allowance = Allowance::new(needles.options.memory_limit);
    let automaton = PatternTrie::new(needles, &mut allowance)?.automaton;
    let mut counts = allowance.filled(automaton.ids().len(), Counts::default())?;
    for id in automaton.by_depth(&mut allowance)?.into_iter().skip(1) {
        let vertex = automaton.vertex(id);
        counts[vertex.parent as usize].edges += 1;
        counts[id as usize].suffix_chain = counts[vertex.suffix_link as usize].suffix_chain + 1;
        counts[id as usize].output_chain =
            vertex.output_link.map_or(0, |link| counts[link as usize].output_chain + 1);
    }
    let most = |of: fn(&Counts) -> u32| counts.iter().map(of).max().map_or(0, u64::from);
    Ok(Figures {
        vertices: counts.len() as u64,
        max_out_degree: most(|counts| counts.edges),
        suffix_chain: most(|counts| counts.suffix_chain),
        output_chain: most(|counts| counts.output_chain),
    })
}
