//! A guess at the text, made from the needles, and the pieces into which it cuts them.

use std::ops::Range;

use super::Block;
use super::adapters::Adapters;
use crate::options::{Iupac, Metric};
use crate::pattern::{NeedleId, Needles, bases};

/// Real genomes repeat themselves, so a base agrees a little more often than one time in four.
pub const BASE_CHANCE: f64 = 0.27;
/// About how often a further letter of a word agrees with running English.
const LETTER_CHANCE: f64 = 0.125;

/// Part of a needle. Where the pieces' `errors + 1` add up to k + 1, a match with k errors holds at
/// least one piece with no more errors than it allows.
#[derive(Clone, Copy)]
pub struct Piece {
    pub needle: NeedleId,
    pub offset: u32,
    pub len: u32,
    pub errors: u32,
}

impl Piece {
    pub fn codes<'a>(&self, needles: &'a Needles) -> &'a [u8] {
        &needles.codes(self.needle)[self.offset as usize..][..self.len as usize]
    }
}

pub struct Odds {
    pub is_dna: bool,
    /// The chance that a symbol of the text is a given one.
    pub symbol: f64,
    /// The chance that a symbol of the text is in each code's class.
    pub chance: [f64; 256],
    bits: [f32; 256],
    /// How many times likelier a piece becomes for each place where it may have an error.
    pub error_factor: f64,
    adapters: Adapters,
}

impl Odds {
    pub fn new(needles: &Needles) -> Self {
        let alphabet = &needles.alphabet;
        let literals = || alphabet.used_codes().filter(|&code| !alphabet.jokers.contains(code));
        let count = |code: u8| f64::from(alphabet.counts[usize::from(code)]);
        let total: f64 = literals().map(count).sum();
        let nucleotides: f64 =
            literals().filter(|code| b"ACGTUNacgtun".contains(code)).map(count).sum();
        let options = &needles.options;
        let is_dna =
            options.iupac != Iupac::Off || options.both_strands || nucleotides >= 0.9 * total;
        let equal_pairs: f64 = literals().map(|code| count(code) * (count(code) - 1.0)).sum();
        let symbol = if is_dna {
            BASE_CHANCE
        } else {
            (equal_pairs / (total * total)).clamp(LETTER_CHANCE, 0.9)
        };
        let chance: [f64; 256] = std::array::from_fn(|code| {
            if alphabet.jokers.contains(code as u8) {
                1.0
            } else if options.iupac == Iupac::Off {
                symbol
            } else {
                (symbol * f64::from(bases(code as u32).count_ones())).clamp(symbol, 1.0)
            }
        });
        let error_factor = if options.metric == Metric::Edit { 2.0 } else { 1.0 - symbol } / symbol;
        Self {
            is_dna,
            symbol,
            bits: chance.map(|chance| -chance.log2() as f32),
            chance,
            error_factor,
            adapters: Adapters::new(needles),
        }
    }

    /// The part of a needle to cut pieces from: without its adapters, if enough is left to tell it
    /// from the others that share them.
    fn telling_part(&self, needles: &Needles, id: NeedleId) -> Range<usize> {
        let (codes, errors) = (needles.codes(id), needles.errors(id));
        let (rest, sharers) = self.adapters.trim(codes);
        // Pieces that may hold errors make more of a needle than whole ones would.
        let share = if errors == 0 { 1.0 } else { 1.6 / (errors + 1) as f64 };
        let is_enough = || {
            !rest.is_empty()
                && share * self.bits_of(needles, &codes[rest.clone()])
                    >= (sharers as f64).log2() + 7.0
        };
        if sharers > 0 && is_enough() { rest } else { 0..codes.len() }
    }

    /// How much seeing that part tells, in bits.
    pub fn information(&self, needles: &Needles, id: NeedleId) -> f64 {
        self.bits_of(needles, &needles.codes(id)[self.telling_part(needles, id)])
    }

    fn bits_of(&self, needles: &Needles, codes: &[u8]) -> f64 {
        if needles.alphabet.is_all_plain && needles.options.iupac == Iupac::Off {
            return codes.len() as f64 * f64::from(self.bits[usize::from(codes[0])]);
        }
        codes.iter().map(|&code| f64::from(self.bits[usize::from(code)])).sum()
    }

    /// Cuts a needle into the fewest pieces of at most `most_errors` errors, about equally rare.
    pub fn cut<'a>(
        &'a self,
        needles: &'a Needles,
        needle: NeedleId,
        most_errors: usize,
    ) -> impl Iterator<Item = Piece> + 'a {
        let part = self.telling_part(needles, needle);
        let (codes, shares) = (&needles.codes(needle)[..part.end], needles.errors(needle) + 1);
        let count = shares.div_ceil(most_errors + 1);
        // A piece must be longer by so many bits to make up for an error.
        let (mut total, mut penalty) = (0.0, 0.0);
        if count > 1 {
            total = self.bits_of(needles, &codes[part.start..]);
            penalty = (10.0 * self.error_factor).log2().clamp(0.0, total / shares as f64 * 1.5);
        }
        let base = (total - penalty * (shares - count) as f64) / count as f64;
        let bits = move |at: usize| f64::from(self.bits[usize::from(codes[at])]);
        let (mut end, mut owed) = (part.start, 0.0);
        (0..count).map(move |index| {
            let errors = shares / count + usize::from(index < shares % count) - 1;
            let mut start = end;
            owed += base + penalty * errors as f64;
            if index + 1 == count {
                end = codes.len();
            }
            while end < codes.len() && owed > bits(end) / 2.0 {
                owed -= bits(end);
                end += 1;
            }
            while start < end && bits(start) == 0.0 {
                start += 1;
            }
            Piece { needle, offset: start as u32, len: (end - start) as u32, errors: errors as u32 }
        })
    }
}

/// Where in a block the pieces of a filter can start.
#[derive(Clone, Copy)]
pub struct Extent {
    behind: isize,
    ahead: isize,
}

impl Extent {
    pub fn of(needles: &Needles, pieces: impl Iterator<Item = Piece>) -> Self {
        pieces.fold(Self { behind: isize::MAX, ahead: 0 }, |extent, piece| {
            let (offset, drift) = (piece.offset as isize, 3 * needles.slack(piece.needle) as isize);
            Self {
                behind: extent.behind.min(offset - drift),
                ahead: extent.ahead.max(offset + drift),
            }
        })
    }

    pub fn in_block(&self, block: &Block) -> Range<usize> {
        let within = |index: usize, shift| index.saturating_add_signed(shift).min(block.text.len());
        within(block.starts.start, self.behind)..within(block.starts.end, self.ahead)
    }
}

/// The ways to make up to `errors` errors in `len` places, with `kinds` of error in each.
pub fn variants(len: usize, errors: u32, kinds: f64) -> f64 {
    let (mut ways, mut sum) = (1.0, 1.0);
    for made in (0..errors).map(f64::from) {
        ways *= (len as f64 - made).max(0.0) / (made + 1.0) * kinds;
        sum += ways;
    }
    sum
}

/// The first choice of least cost; where there is none, a default at infinite cost.
pub fn cheapest<T: Default>(choices: impl Iterator<Item = (T, f64)>) -> (T, f64) {
    choices.fold(
        (T::default(), f64::INFINITY),
        |best, choice| if choice.1 < best.1 { choice } else { best },
    )
}
