//! The planner's model of the text. The text is not known when the plan is made, so the model is a
//! guess from the needles: random DNA if they look like DNA, and otherwise random text whose bytes
//! are as frequent as in English or in the needles. Copies of the needles lie scattered in it,
//! which matters where they share parts (see `shared`).

use std::array::from_fn;

use super::costs::{self, BASE_CHANCE};
use super::shared::{SharedParts, SharedPositions, shared_codes};
use crate::error::Result;
use crate::memory::MemoryBudget;
use crate::options::Iupac;
use crate::pattern::{ByteSet, Needles, bases};

/// The letters of English, from the most frequent down.
const LETTERS_BY_FREQUENCY: &[u8; 26] = b"etaoinsrhldcumfpgwybvkxjqz";

/// How often the text is expected to agree with the needles. A *chance* is a probability.
#[derive(Debug)]
pub struct TextModel {
    pub is_dna: bool,
    /// The chance that two unrelated symbols are equal.
    pub agreement: f64,
    /// The chance that the text agrees with one more symbol of a needle, after agreeing with those
    /// before. In a language this is higher than `agreement`, because letters come in syllables.
    pub symbol: f64,
    /// For each code, the chance that the text agrees with it in the same sense.
    pub chance: [f64; 256],
    /// For each code, the information in such an agreement: `-log2(chance)`.
    pub bits: [f32; 256],
    /// For each byte, the chance that a symbol of the text is that byte.
    pub byte_chance: [f64; 256],
    /// How many times likelier a piece becomes for each position at which it may have an error.
    pub error_factor: f64,
    /// Whether any needle has a motif's class, as opposed to a symbol or a joker.
    pub has_classes: bool,
    pub shared_parts: SharedParts,
    /// Whether all codes in use have the same chance.
    is_uniform: bool,
}

impl TextModel {
    /// Guesses the model. Its temporary tables must fit what is left of `budget`.
    pub fn new(needles: &Needles, budget: &MemoryBudget) -> Result<Self> {
        let (alphabet, options) = (&needles.alphabet, &needles.options);
        let count = |code: u8| f64::from(alphabet.counts[usize::from(code)]);
        let total: f64 = alphabet.symbols.iter().map(count).sum();
        let is_dna = looks_like_dna(needles);
        let (agreement, guess) = if is_dna {
            (BASE_CHANCE, BASE_CHANCE)
        } else {
            let pairs = |count: f64| count * (count - 1.0);
            let equal: f64 = alphabet.symbols.iter().map(|code| pairs(count(code))).sum();
            let agreement = (equal / pairs(total).max(1.0)).max(costs::MIN_AGREEMENT);
            (agreement, agreement.clamp(costs::NEXT_LETTER_CHANCE, costs::MAX_CHANCE))
        };
        let byte_chance = byte_chances(needles, is_dna, total);
        let chance_of = |code: usize, symbol: f64| {
            if alphabet.jokers.contains(code as u8) || alphabet.counts[code] == 0 {
                1.0
            } else if !alphabet.symbols.contains(code as u8) {
                class_chance(&byte_chance, is_dna, &alphabet.classes[code]).min(costs::MAX_CHANCE)
            } else if options.iupac == Iupac::Off {
                symbol
            } else {
                (symbol * f64::from(bases(code as u32).count_ones())).clamp(symbol, 1.0)
            }
        };
        let bits_for = |symbol: f64| from_fn(|code| -chance_of(code, symbol).log2() as f32);
        let mut bits = bits_for(guess);
        let shared_parts = SharedParts::new(needles, &bits, budget.clone())?;
        let mut symbol = guess;
        if !is_dna && let Some(measured) = next_symbol_chance(needles, &shared_parts) {
            // A language's syllables are longer than the pairs that were measured.
            let least =
                if measured < costs::MAX_MEASURED_CHANCE { 0.0 } else { costs::NEXT_LETTER_CHANCE };
            symbol = measured.max(least).clamp(costs::MIN_AGREEMENT, guess);
            bits = bits_for(symbol);
        }
        let chance: [f64; 256] = from_fn(|code| chance_of(code, symbol));
        let errors =
            if options.metric.has_indels() { costs::EDITS_PER_SYMBOL } else { 1.0 - symbol };
        let symbols_and_jokers = alphabet.symbols.union(alphabet.jokers);
        Ok(Self {
            is_dna,
            agreement,
            symbol,
            chance,
            bits,
            byte_chance,
            error_factor: errors / symbol,
            has_classes: alphabet.used_codes().any(|code| !symbols_and_jokers.contains(code)),
            shared_parts,
            is_uniform: alphabet.used_codes().all(|code| chance[usize::from(code)] == symbol),
        })
    }

    /// The model without a memory limit.
    #[cfg(test)]
    pub fn unlimited(needles: &Needles) -> Self {
        Self::new(needles, &MemoryBudget::new(u64::MAX)).unwrap()
    }

    /// Whether the needles are taken for words of a language, as opposed to unrelated symbols.
    pub fn is_language(&self) -> bool {
        !self.is_dna && self.symbol == costs::NEXT_LETTER_CHANCE
    }

    /// The chance that a symbol of the text is in `class`.
    pub fn class_chance(&self, class: &ByteSet) -> f64 {
        class_chance(&self.byte_chance, self.is_dna, class)
    }

    /// The information in an exact match of `codes`, in bits. There must be at least one code.
    pub fn bits_of(&self, codes: &[u8]) -> f64 {
        if self.is_uniform {
            return codes.len() as f64 * f64::from(self.bits[usize::from(codes[0])]);
        }
        codes.iter().map(|&code| f64::from(self.bits[usize::from(code)])).sum()
    }

    /// The information in a needle without its `shared` positions, which is what distinguishes it
    /// from the other needles.
    #[inline]
    pub fn unshared_bits(&self, codes: &[u8], shared: &SharedPositions) -> f64 {
        if shared.is_empty() {
            return self.bits_of(codes);
        }
        let bits = shared_codes(codes, shared).map(|code| f64::from(self.bits[usize::from(code)]));
        (self.bits_of(codes) - bits.sum::<f64>()).max(0.0)
    }
}

/// The chance that two unrelated stretches of the needles agree in a symbol after agreeing in the
/// one before, leaving out shared parts. It is far lower for identifiers and proteins than for
/// words. Returns `None` if too few needles allow errors, since only their short pieces depend much
/// on it.
fn next_symbol_chance(needles: &Needles, shared_parts: &SharedParts) -> Option<f64> {
    let step = (needles.ids().len() / costs::SAMPLED_NEEDLES) | 1;
    let mut pairs = Vec::new();
    for id in needles.ids().step_by(step).filter(|&id| needles.errors(id) > 0) {
        let (codes, shared) = (needles.codes(id), shared_parts.positions(needles.codes(id)));
        let own = (1..codes.len()).filter(|&at| !shared.contains(at - 1) && !shared.contains(at));
        pairs.extend(own.take(16).map(|at| u16::from_be_bytes([codes[at - 1], codes[at]])));
    }
    pairs.sort_unstable();
    let agreeing = |mask: u16| -> usize {
        pairs.chunk_by(|a, b| a & mask == b & mask).map(|run| run.len() * (run.len() - 1)).sum()
    };
    (pairs.len() >= costs::MIN_MEASURED_PAIRS)
        .then(|| agreeing(0xFFFF) as f64 / agreeing(0xFF00) as f64)
}

/// Whether the options imply DNA, or nearly all the needles' symbols and classes are nucleotides.
/// Jokers and negated classes suit any alphabet, so they do not count.
fn looks_like_dna(needles: &Needles) -> bool {
    let (alphabet, options) = (&needles.alphabet, &needles.options);
    let is_nucleotide = |byte: u8| b"ACGTUNacgtun".contains(&byte);
    let (mut nucleotides, mut total) = (0.0, 0.0);
    for code in alphabet.used_codes().filter(|&code| !alphabet.jokers.contains(code)) {
        let members = || alphabet.classes[usize::from(code)].iter();
        let is_dna = match alphabet.symbols.contains(code) {
            true => is_nucleotide(code),
            false if members().count() > 128 => continue,
            false => members().all(is_nucleotide),
        };
        let count = f64::from(alphabet.counts[usize::from(code)]);
        total += count;
        nucleotides += if is_dna { count } else { 0.0 };
    }
    let is_mostly_nucleotides = total > 0.0 && nucleotides >= costs::DNA_FRACTION * total;
    options.iupac != Iupac::Off || options.both_strands || is_mostly_nucleotides
}

/// Each byte's frequency in DNA; or else in English or among the needles' `total` symbols,
/// whichever is higher.
fn byte_chances(needles: &Needles, is_dna: bool, total: f64) -> [f64; 256] {
    let (alphabet, mut chances) = (&needles.alphabet, [0.0; 256]);
    if is_dna {
        b"ACGT".iter().for_each(|&base| chances[usize::from(base)] = BASE_CHANCE);
        b"acgtUu".iter().for_each(|&base| chances[usize::from(base)] = costs::OTHER_BYTE_CHANCE);
        return chances;
    }
    chances[..0x80].fill(costs::OTHER_BYTE_CHANCE);
    chances[usize::from(b' ')] = costs::SPACE_CHANCE;
    for (rank, &letter) in (0..).zip(LETTERS_BY_FREQUENCY) {
        chances[usize::from(letter)] =
            costs::COMMONEST_LETTER_CHANCE * costs::NEXT_LETTER_RATIO.powi(rank);
    }
    for code in alphabet.symbols.iter().map(usize::from) {
        let count = f64::from(alphabet.counts[code]) - costs::COUNT_DISCOUNT;
        let known = &mut chances[usize::from(alphabet.example[code])];
        *known = known.max(count / (total + costs::PRIOR_SYMBOLS));
    }
    chances
}

fn class_chance(byte_chance: &[f64; 256], is_dna: bool, class: &ByteSet) -> f64 {
    // The text's case is not known, so a letter counts once, as the more frequent of its cases.
    let letters = ByteSet::of(|byte| {
        !byte.is_ascii_lowercase()
            && (class.contains(byte) || class.contains(byte.to_ascii_lowercase()))
    });
    let least = if is_dna { 0.0 } else { costs::MIN_CLASS_MEMBER_CHANCE };
    let chance = |byte: u8| byte_chance[usize::from(byte)];
    let of_letter = |byte: u8| chance(byte).max(chance(byte.to_ascii_lowercase())).max(least);
    letters.iter().map(of_letter).sum::<f64>().clamp(costs::MIN_CLASS_MEMBER_CHANCE, 1.0)
}

/// The number of ways to make up to `errors` errors in `len` positions, with `kinds` kinds of error
/// at each: the sum of C(len, e) × kinds^e.
pub fn variants(len: usize, errors: u32, kinds: f64) -> f64 {
    let (mut ways, mut sum) = (1.0, 1.0);
    for made in (0..errors).map(f64::from) {
        ways *= (len as f64 - made).max(0.0) / (made + 1.0) * kinds;
        sum += ways;
    }
    sum
}

#[cfg(test)]
mod tests {
    use trawl::{Automaton, Options, Syntax};

    use super::*;

    fn model_of(motif: &str) -> TextModel {
        let options = Options::default().syntax(Syntax::Motif);
        let automaton = Automaton::with_options([motif], 0, options).unwrap();
        TextModel::unlimited(&automaton.compiled.needles)
    }

    #[test]
    fn classes_count_in_deciding_whether_the_text_is_dna() {
        for motif in ["GAATTC", "[AG][AG]..[CT][CT]", "GA[^C]T[AT]C"] {
            assert!(model_of(motif).is_dna, "{motif}");
        }
        for motif in ["[0-9][0-9][a-f]", "[ST].[RK]", "N[^P][ST][^P]", "[^a][^b]", "word"] {
            assert!(!model_of(motif).is_dna, "{motif}");
        }
    }

    #[test]
    fn a_wide_class_is_not_taken_for_a_rare_one() {
        let model = model_of("[a-z][0-9]");
        let chance = |members: fn(&u8) -> bool| model.class_chance(&ByteSet::of(|b| members(&b)));
        assert!(chance(u8::is_ascii_lowercase) > 0.5 && chance(u8::is_ascii_digit) > 0.05);
    }

    #[test]
    fn variants_count_the_strings_within_a_hamming_distance() {
        assert_eq!([0, 1, 2].map(|errors| variants(4, errors, 3.0)), [1.0, 13.0, 67.0]);
        assert_eq!(variants(2, 5, 3.0), 16.0);
    }
}
