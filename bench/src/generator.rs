//! Seeded random patterns, cut from the real texts.

use crate::texts::Texts;
use crate::workload::Workload;
use fastrand::Rng;
use std::ops::RangeInclusive;

pub type Patterns = Vec<Vec<u8>>;

pub struct Generator<'a> {
    pub texts: &'a Texts,
    pub random: Rng,
}

impl<'a> Generator<'a> {
    /// Each row draws from a stream of its own, so it is the same whichever other rows run.
    pub fn new(texts: &'a Texts, seed: u64, row: &str) -> Self {
        let mix = |state, byte| Rng::with_seed(state ^ u64::from(byte)).u64(..);
        let random = Rng::with_seed(row.bytes().fold(Rng::with_seed(seed).u64(..), mix));
        Self { texts, random }
    }

    pub fn letters(&mut self, alphabet: &[u8], length: usize) -> Vec<u8> {
        let letter = |_| alphabet[self.random.usize(..alphabet.len())];
        (0..length).map(letter).collect()
    }

    pub fn cuts(&mut self, text: &[u8], count: usize, lengths: RangeInclusive<usize>) -> Patterns {
        let cut = |_| {
            let length = self.random.usize(lengths.clone());
            text[self.random.usize(..text.len() - length)..][..length].to_vec()
        };
        (0..count).map(cut).collect()
    }

    /// Cuts of the genome that avoid its one N, which each peer would read in its own way.
    fn genome_cuts(&mut self, count: usize, lengths: RangeInclusive<usize>) -> Patterns {
        let mut cuts = Vec::new();
        while cuts.len() < count {
            let more = self.cuts(&self.texts.genome, count - cuts.len(), lengths.clone());
            cuts.extend(more.into_iter().filter(|cut| !cut.contains(&b'N')));
        }
        cuts
    }

    /// Half are cut from the genome itself, and half from the related species.
    pub fn probes(&mut self, count: usize, lengths: RangeInclusive<usize>) -> Patterns {
        let mut probes = self.genome_cuts(count.div_ceil(2), lengths.clone());
        probes.extend(self.cuts(&self.texts.relative, count / 2, lengths));
        self.random.shuffle(&mut probes);
        probes
    }

    /// Probes in which one place in `one_in` holds the joker `?`.
    pub fn joker_probes(
        &mut self,
        count: usize,
        lengths: RangeInclusive<usize>,
        one_in: usize,
    ) -> Patterns {
        let mut probes = self.probes(count, lengths);
        for probe in &mut probes {
            let length = probe.len();
            for place in self.random.choose_multiple(0..length, length / one_in) {
                probe[place] = b'?';
            }
        }
        probes
    }

    /// CRISPR guides: 20 bases that stand before an NGG in the genome, and that NGG.
    pub fn guides(&mut self, count: usize) -> Patterns {
        let mut guides = Vec::new();
        while guides.len() < count {
            let site = self.genome_cuts(1, 23..=23).remove(0);
            if site.ends_with(b"GG") {
                guides.push([&site[..20], b"NGG"].concat());
            }
        }
        guides
    }

    pub fn in_genome(&self, patterns: impl IntoIterator<Item: AsRef<[u8]>>, k: u32) -> Workload {
        Workload::new(self.texts.genome.clone(), patterns, k)
    }

    pub fn probes_in_genome(
        &mut self,
        count: usize,
        lengths: RangeInclusive<usize>,
        errors: u32,
    ) -> Workload {
        let probes = self.probes(count, lengths);
        self.in_genome(probes, errors)
    }

    pub fn long_words_in_english(&mut self, count: usize) -> Workload {
        let words = self.random.choose_multiple(self.texts.words(8), count);
        Workload::new(self.texts.english.clone(), words, 0)
    }
}

pub fn distinct(mut patterns: Patterns) -> Patterns {
    patterns.sort_unstable();
    patterns.dedup();
    patterns
}
