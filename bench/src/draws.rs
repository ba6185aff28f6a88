//! Draws realistic workloads at random, for the `random` section.
//!
//! A draw makes independent choices: the kind of set, its size, the parts that its patterns share,
//! a few odd patterns, the errors, the options, and the layout of the text. Each choice adds a
//! phrase to the draw's description.

use crate::generator::{BASES, Generator, Patterns, distinct};
use crate::settings::*;
use crate::texts::lines;
use crate::workload::{Feed, Workload};
use std::ops::RangeInclusive;

/// The length of a draw's text.
const TEXT_BYTES: usize = 1 << 20;
/// The most patterns in a set.
const MAX_PATTERNS: usize = 100_000;
/// The most symbols in a set, divided by its errors plus one. It keeps each build short.
const MAX_SYMBOLS: usize = 2_000_000;
const DIGITS: &[u8] = b"0123456789";
const CAPITALS: &[u8] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZ";
const LETTERS: &[u8] = b"abcdefghijklmnopqrstuvwxyz";

/// A random workload.
pub struct Draw {
    pub work: Workload,
    /// The choices that were made, in words.
    pub description: String,
}

pub fn draw(generator: Generator) -> Draw {
    let (phrases, settings) = Default::default();
    let mut drawer = Drawer { generator, phrases, settings };
    let work = if drawer.percent(60) { drawer.dna() } else { drawer.text() };
    let work = drawer.settings.into_iter().fold(work, Workload::with);
    Draw { work, description: drawer.phrases.join(", ") }
}

/// The state of one draw.
struct Drawer<'a> {
    generator: Generator<'a>,
    phrases: Vec<String>,
    settings: Vec<Setting>,
}

impl Drawer<'_> {
    /// Returns true with this chance, in per cent.
    fn percent(&mut self, chance: u32) -> bool {
        self.generator.random.u32(..100) < chance
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.generator.random.usize(..choices.len())].clone()
    }

    fn say(&mut self, phrase: impl Into<String>) {
        self.phrases.push(phrase.into());
    }

    fn set(&mut self, setting: Setting, phrase: &str) {
        self.settings.push(setting);
        self.say(phrase);
    }

    fn string(&mut self, alphabet: &[u8], lengths: RangeInclusive<usize>) -> Vec<u8> {
        let length = self.generator.random.usize(lengths);
        self.generator.letters(alphabet, length)
    }

    /// A number of patterns, for which each order of magnitude is equally likely.
    fn count(&mut self, length: usize, errors: u32) -> usize {
        let most = MAX_PATTERNS.min(MAX_SYMBOLS / (length * (errors as usize + 1)));
        (most as f64).powf(self.generator.random.f64()).ceil() as usize
    }

    /// An error allowance of up to `most`, with its metric.
    fn errors(&mut self, most: usize) -> u32 {
        if most == 0 || self.percent(25) {
            return 0;
        }
        let errors = self.generator.random.u32(1..=most as u32);
        match self.generator.random.u32(..10) {
            0..4 => self.set(HAMMING, &format!("mismatches {errors}")),
            4..9 => self.say(format!("edits {errors}")),
            _ => self.set(SWAPS, &format!("edits or swaps {errors}")),
        }
        errors
    }

    fn dna(&mut self) -> Workload {
        let texts = self.generator.texts;
        let (name, genome) = self.pick(&[("human", texts.human()), ("bacterial", texts.genome())]);
        let background = self.generator.cuts(genome, 1, TEXT_BYTES..=TEXT_BYTES).remove(0);
        let (mut patterns, errors, can_be_anchored) = match self.generator.random.u32(..10) {
            0..4 => self.barcodes(),
            4..8 => self.probes(genome),
            _ => self.guides(genome),
        };
        self.say(format!("{name} DNA"));
        self.add_odd_dna(&mut patterns, errors);
        if self.percent(30) {
            self.set(BOTH_STRANDS, "both strands");
        }
        let anchor = (can_be_anchored && self.percent(50)).then(|| {
            let (anchor, side) = self.pick(&[(AT_START, "start"), (AT_END, "end")]);
            let slack = self.pick(&[0, 0, 5, 30]);
            self.settings.push((Opt::AnchorSlack, slack));
            self.set(anchor, &format!("within {slack} of the {side}"));
            (anchor, slack as usize)
        });
        self.lay_out(background, patterns, errors, BASES, anchor)
    }

    /// Random barcodes, which may lie between flanks or around a linker. Returns them with their
    /// errors, and whether they may be anchored.
    fn barcodes(&mut self) -> (Patterns, u32, bool) {
        let lengths = self.pick(&[8..=8, 12..=12, 16..=16, 16..=16, 14..=19, 24..=24, 20..=30]);
        let errors = self.errors(lengths.start() / 6);
        // Real barcodes are few enough to differ by more than their errors.
        let room = 1 << (2 * lengths.start() - 5 * errors as usize - 4).min(30);
        let count = self.count(*lengths.end(), errors).min(room);
        self.say(format!("{count} barcodes of {lengths:?}"));
        let mut barcodes =
            Patterns::from_iter((0..count).map(|_| self.string(BASES, lengths.clone())));
        if self.percent(15) {
            self.say("combined from few halves");
            let pool = barcodes[..count.isqrt()].to_vec();
            for barcode in &mut barcodes {
                let (left, right) = (self.pick(&pool), self.pick(&pool));
                *barcode = [&left[..left.len() / 2], &right[right.len() / 2..]].concat();
            }
        }
        let barcodes = distinct(barcodes);
        let is_flanked = self.percent(60);
        (if is_flanked { self.flanked(barcodes, BASES) } else { barcodes }, errors, true)
    }

    /// Gives the patterns shared parts. There may be several sets of those, as in pooled libraries.
    fn flanked(&mut self, patterns: Patterns, alphabet: &[u8]) -> Patterns {
        let shapes = [[1, 0, 0], [0, 0, 1], [1, 0, 1], [1, 0, 1], [0, 1, 0], [1, 1, 1]];
        let lengths = self.pick(&shapes).map(|has| has * self.generator.random.usize(4..=24));
        let kinds = self.pick(&[1, 1, 1, 3, 12, 50]);
        self.say(format!("{kinds} of prefix, linker and suffix {lengths:?}"));
        let is_uneven = kinds > 1 && self.percent(40);
        if is_uneven {
            self.say("or shorter");
        }
        let mut part = |length| self.string(alphabet, if is_uneven { 0 } else { length }..=length);
        let parts = Vec::from_iter((0..kinds).map(|_| lengths.map(&mut part)));
        let join = |pattern: Vec<u8>| {
            let [prefix, linker, suffix] = self.pick(&parts);
            let (left, right) = pattern.split_at(pattern.len() / 2);
            [&prefix, left, &linker, right, &suffix].concat()
        };
        patterns.into_iter().map(join).collect()
    }

    /// Substrings of the genome, with its repeats: unrelated, overlapping, or in families of near
    /// duplicates such as alleles.
    fn probes(&mut self, genome: &[u8]) -> (Patterns, u32, bool) {
        let lengths =
            self.pick(&[12..=40, 18..=25, 24..=24, 31..=31, 30..=75, 100..=150, 300..=1500]);
        let errors = self.errors(lengths.start() / if *lengths.start() < 100 { 7 } else { 15 });
        let count = self.count(*lengths.end(), errors);
        self.say(format!("{count} probes of {lengths:?}"));
        let probes = match self.generator.random.u32(..4) {
            0 => {
                let size = self.pick(&[4, 20, 100]);
                self.say(format!("families of {size}"));
                let founders = self.generator.cuts(genome, count.div_ceil(size), lengths);
                let changes = |founder: &[u8]| 1 + founder.len() / 20 + errors as usize;
                let member = |founder: &Vec<u8>| self.substituted(founder, changes(founder), BASES);
                founders.iter().cycle().take(count).map(member).collect()
            }
            1 => {
                self.say("overlapping");
                let length = (lengths.end() * (2 + count / 4)).min(genome.len() / 2);
                let region = self.generator.cuts(genome, 1, length..=length).remove(0);
                self.generator.cuts(&region, count, lengths)
            }
            _ => self.generator.cuts(genome, count, lengths),
        };
        (distinct(probes), errors, self.percent(30))
    }

    /// CRISPR guides from the genome, with an exact PAM before or after them.
    fn guides(&mut self, genome: &[u8]) -> (Patterns, u32, bool) {
        let errors = self.errors(4);
        let count = self.count(100, errors);
        let (before, after) = self.pick(&[("", "<NGG>"), ("", "<NNGRRT>"), ("<TTTV>", "")]);
        self.say(format!("{count} guides with {before}{after}"));
        self.settings.extend([MOTIFS, IUPAC_STRICT]);
        let with_pam = |guide: Vec<u8>| [before.as_bytes(), &guide, after.as_bytes()].concat();
        let guides = self.generator.cuts(genome, count, 20..=20);
        (distinct(guides.into_iter().map(with_pam).collect()), errors, false)
    }

    /// May add a few patterns that are unlike the others, or put degenerate letters into some.
    fn add_odd_dna(&mut self, patterns: &mut Patterns, errors: u32) {
        let (count, errors) = (self.pick(&[1, 1, 3, 20]), errors as usize);
        let kind = self.generator.random.usize(..10);
        let Some(name) = ["degenerate", "short", "long", "repetitive"].get(kind) else { return };
        self.say(format!("{count} {name}"));
        for _ in 0..count {
            let usual = self.pick(patterns);
            let odd = match kind {
                0 => {
                    self.settings.push(IUPAC_STRICT);
                    let changes = self.generator.random.usize(1..=3);
                    self.substituted(&usual, changes, b"NNRYWSKM")
                }
                1 => self.string(BASES, 6 + 3 * errors..=9 + 3 * errors),
                2 => self.string(BASES, 3 * usual.len()..=5 * usual.len()),
                _ => self.string(BASES, 1..=3).into_iter().cycle().take(usual.len()).collect(),
            };
            patterns.push(odd);
        }
    }

    fn text(&mut self) -> Workload {
        let texts = self.generator.texts;
        let kind = self.generator.random.u32(..10);
        let errors = self.errors(2);
        let (count, shortest) = (self.count(20, errors), 3 + 3 * errors as usize);
        let (name, mut patterns) = match kind {
            0..3 => ("words", self.sample(texts.words(shortest), count)),
            3..5 => {
                let nouns = lines(texts.nouns()).filter(|noun| noun.len() >= shortest);
                ("nouns and phrases", self.sample(nouns.collect(), count))
            }
            5 => {
                let words = self.sample(texts.words(shortest), count);
                ("words", self.flanked(words, LETTERS))
            }
            6..9 => {
                let (alphabet, length) = self.pick(&[(DIGITS, 7), (DIGITS, 10), (CAPITALS, 6)]);
                let length = length + errors as usize;
                let numbers = (0..count).map(|_| self.generator.letters(alphabet, length));
                let numbers = distinct(numbers.collect());
                self.say(format!("{length} of {} symbols", alphabet.len()));
                let is_flanked = self.percent(75);
                ("identifiers", if is_flanked { self.flanked(numbers, CAPITALS) } else { numbers })
            }
            _ => ("peptides", self.generator.cuts(texts.protein(), count, shortest + 4..=30)),
        };
        self.say(format!("{} {name}", patterns.len()));
        if self.percent(25) {
            let (name, lengths) = self.pick(&[("short", shortest - 1), ("long", 60)]);
            self.say(format!("1 {name}"));
            patterns.extend(self.generator.cuts(texts.english(), 1, lengths..=lengths));
        }
        let is_protein = name == "peptides";
        if !is_protein && self.percent(60) {
            self.set(WHOLE_WORDS, "whole words");
        }
        if self.percent(30) {
            self.set(IGNORE_CASE, "any case");
        }
        let source = if is_protein { texts.protein() } else { texts.english() };
        let background = self.generator.cuts(source, 1, TEXT_BYTES..=TEXT_BYTES).remove(0);
        let alphabet = self.pick(&patterns);
        self.lay_out(background, patterns, errors, &alphabet, None)
    }

    fn sample(&mut self, items: Vec<&[u8]>, count: usize) -> Patterns {
        self.generator.sample(items, count).into_iter().map(Vec::from).collect()
    }

    /// Cuts the text into records, and plants copies of the patterns in it: at its start, so that
    /// there is a match to check, and perhaps in most records too, as in amplicon reads.
    /// The copies' errors use the symbols of `alphabet`.
    fn lay_out(
        &mut self,
        mut text: Vec<u8>,
        patterns: Patterns,
        errors: u32,
        alphabet: &[u8],
        anchor: Option<(Setting, usize)>,
    ) -> Workload {
        let longest = patterns.iter().map(Vec::len).max().unwrap_or(0) + errors as usize;
        let least = longest + anchor.map_or(0, |(_, slack)| slack) + 2;
        let length = least.max(self.pick(&[50, 150, 150, 300, 3000]));
        let has_records = anchor.is_some() || self.percent(65);
        let is_dense = self.percent(55);
        self.say(if has_records { format!("records of {length}") } else { "one text".into() });
        if is_dense {
            self.say(format!("planted every {length}"));
        }
        text.truncate(text.len() / length * length);
        for (number, record) in text.chunks_mut(length).enumerate() {
            if number > 0 && !(is_dense && self.percent(90)) {
                continue;
            }
            let mut copy = spelled(&self.pick(&patterns), self.settings.contains(&IUPAC_STRICT));
            if number > 0 {
                copy = self.damaged(copy, errors, alphabet);
            }
            if self.settings.contains(&WHOLE_WORDS) {
                copy = [b" ", &copy[..], b" "].concat();
            }
            let spare = length - copy.len();
            let start = match anchor {
                Some((AT_START, slack)) => self.generator.random.usize(..=slack),
                Some((_, slack)) => spare - self.generator.random.usize(..=slack),
                None if number == 0 => 0,
                None => self.generator.random.usize(..=spare),
            };
            record[start..][..copy.len()].copy_from_slice(&copy);
        }
        let work = Workload::new(text, patterns, errors);
        if has_records { work.fed(Feed::Records(length)) } else { work }
    }

    /// Replaces up to `changes` symbols by those of `alphabet`. It leaves a motif's syntax alone.
    fn substituted(&mut self, pattern: &[u8], changes: usize, alphabet: &[u8]) -> Vec<u8> {
        let mut copy = pattern.to_vec();
        for _ in 0..changes {
            let at = self.generator.random.usize(..copy.len());
            if !b"<>".contains(&copy[at]) {
                copy[at] = self.pick(alphabet);
            }
        }
        copy
    }

    /// Makes up to `errors` errors of the kinds that the metric allows.
    fn damaged(&mut self, mut copy: Vec<u8>, errors: u32, alphabet: &[u8]) -> Vec<u8> {
        let kinds = if self.settings.contains(&HAMMING) { 1 } else { 3 };
        for _ in 0..self.generator.random.u32(..=errors) {
            let at = self.generator.random.usize(..copy.len());
            match self.generator.random.u32(..kinds) {
                0 => copy[at] = self.pick(alphabet),
                1 => copy.insert(at, self.pick(alphabet)),
                _ => _ = copy.remove(at),
            }
        }
        copy
    }
}

/// A text that a pattern matches. Under IUPAC that takes one base for each degenerate letter, and
/// leaves out the brackets of an exact part.
fn spelled(pattern: &[u8], is_iupac: bool) -> Vec<u8> {
    let base = |&letter: &u8| match letter {
        _ if !is_iupac => Some(letter),
        b'<' | b'>' => None,
        b'N' | b'R' | b'W' | b'M' | b'V' => Some(b'A'),
        b'Y' | b'S' => Some(b'C'),
        b'K' => Some(b'G'),
        _ => Some(letter),
    };
    pattern.iter().filter_map(base).collect()
}
