//! The matchers that libtrawl races. They only count their matches, and never sort them.

mod hyperscan;
mod plain;
mod sassy;

use crate::library::HAMMING;
use crate::timing::Built;
use crate::workload::Workload;
use aho_corasick::automaton::Automaton;
use aho_corasick::{Input, dfa::DFA, nfa::contiguous::NFA};
use anyhow::{Result, anyhow};
use daachorse::DoubleArrayAhoCorasick;

#[derive(Clone, Copy, PartialEq)]
pub enum Peer {
    Dfa,
    Nfa,
    Daachorse,
    Hyperscan,
    KmerSet,
    SassyDna,
    SassyIupac,
    SassyAscii,
    SassyBatch,
}

impl Peer {
    pub fn name(self) -> &'static str {
        match self {
            Self::Dfa => "aho-corasick DFA",
            Self::Nfa => "aho-corasick NFA",
            Self::Daachorse => "daachorse",
            Self::Hyperscan => "Hyperscan",
            Self::KmerSet => "k-mer hash set",
            Self::SassyDna => "Sassy, DNA",
            Self::SassyIupac => "Sassy, IUPAC",
            Self::SassyAscii => "Sassy, ASCII",
            Self::SassyBatch => "Sassy, batch",
        }
    }

    /// Sassy builds next to nothing, and its timed search has its own idea of a match.
    pub fn is_sassy(self) -> bool {
        use Peer::*;
        matches!(self, SassyDna | SassyIupac | SassyAscii | SassyBatch)
    }

    pub fn build(self, work: &Workload) -> Result<Built<'_>> {
        use ::sassy::profiles::{Ascii, Dna, Iupac};
        Ok(match self {
            Self::Dfa => aho_corasick(DFA::new(work.patterns())?, work),
            Self::Nfa => aho_corasick(NFA::new(work.patterns())?, work),
            Self::Daachorse => {
                let automaton = DoubleArrayAhoCorasick::<u32>::new(work.patterns())
                    .map_err(|error| anyhow!("daachorse: {error}"))?;
                by_record(work, Some(automaton.heap_bytes()), move |record| {
                    Ok(automaton.find_overlapping_iter(record).count())
                })
            }
            Self::Hyperscan => hyperscan::build(work)?,
            Self::KmerSet => plain::kmer_set(work),
            Self::SassyDna => sassy::one_by_one::<Dna>(work),
            Self::SassyIupac => sassy::one_by_one::<Iupac>(work),
            Self::SassyAscii => sassy::one_by_one::<Ascii>(work),
            Self::SassyBatch => sassy::batch(work),
        })
    }
}

/// How many matches a workload with errors has, where every end counts under edit distance.
pub fn approximate_count(work: &Workload) -> u64 {
    if work.has(HAMMING) { plain::hamming_count(work) } else { sassy::every_end_count(work) }
}

fn by_record<'a>(
    work: &'a Workload,
    memory: Option<usize>,
    mut count: impl FnMut(&[u8]) -> Result<usize> + 'a,
) -> Built<'a> {
    let search = Box::new(move || work.records().map(|record| Ok(count(record)? as u64)).sum());
    Built { search, memory }
}

fn aho_corasick<'a>(automaton: impl Automaton + 'a, work: &'a Workload) -> Built<'a> {
    by_record(work, Some(automaton.memory_usage()), move |record| {
        let matches = automaton.try_find_overlapping_iter(Input::new(record))?;
        Ok(matches.count())
    })
}
