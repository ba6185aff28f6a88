//! Lists the grams that a seed can become in the text, so that all of them can be indexed.
//!
//! A *spelling* of a gram takes one digit at each position. A plain gram has one spelling, and a
//! class multiplies them: `A[CT]G` is `ACG` or `ATG`.
//!
//! Errors are turned into classes first. `for_each_variant` lists the ways in which the errors can
//! change the seed, with a joker `?` for a symbol that was substituted or inserted:
//!
//! ```text
//! ACG with one mismatch       ?CG  A?G  AC?
//! with one edit, also         CG  AG  AC  A?CG  AC?G
//! with one swap, also         CAG  AGC
//! ```
//!
//! The index then gets every spelling of every gram of every variant. This is known as
//! neighbourhood generation. The count grows quickly with the errors, so the planner allows a seed
//! at most two.

use super::shape::{GramEncoding, SeedShape};
use super::table::Gram;
use crate::error::Result;
use crate::memory::MemoryBudget;
use crate::options::Metric;
use crate::pattern::{ByteSet, NeedleId, Needles, Piece, bases};

/// An extra code for a joker, which accepts every digit.
const ANY: u16 = 256;
/// The number of bits that number the grams of a seed, of which there are at most 16.
const SHIFT_BITS: u32 = 4;

/// Lists the spellings of the needles' grams under one encoding.
#[derive(Debug)]
pub struct GramSpeller<'a> {
    pub needles: &'a Needles,
    /// Whether an ambiguous letter of the text matches each of its bases.
    text_is_ambiguous: bool,
    pub encoding: GramEncoding,
    /// The distinct digits that each code accepts, with those of `ANY` last.
    digits: Vec<Vec<u8>>,
    /// The first of those digits for each code, which is the only one for a plain symbol.
    first_digit: [u8; 256],
    all_have_one_digit: bool,
}

impl<'a> GramSpeller<'a> {
    pub fn new(needles: &'a Needles, encoding: GramEncoding, text_is_ambiguous: bool) -> Self {
        let digits_of = |class: ByteSet| {
            // Every class would accept `N` and so get its digit. The search spells out the text's
            // ambiguous letters instead, which keeps the index small.
            let unambiguous = class
                .iter()
                .filter(|&byte| !text_is_ambiguous || bases(byte.into()).count_ones() < 2);
            let mut digits = Vec::from_iter(unambiguous.map(|byte| encoding.digit(byte)));
            digits.sort_unstable();
            digits.dedup();
            // A class that accepts nothing gets an arbitrary digit; the verifier rejects its hits.
            digits.resize(digits.len().max(1), 0);
            digits
        };
        let mut digits = vec![Vec::new(); 256];
        for code in needles.alphabet.used_codes().map(usize::from) {
            digits[code] = digits_of(needles.alphabet.classes[code]);
        }
        let all_have_one_digit = digits.iter().all(|digits| digits.len() <= 1);
        let first_digit = std::array::from_fn(|code| digits[code].first().copied().unwrap_or(0));
        digits.push(digits_of(ByteSet::of(|_| true)));
        Self { needles, text_is_ambiguous, encoding, digits, first_digit, all_have_one_digit }
    }

    /// The shapes among which the planner chooses.
    pub fn shapes(&self) -> impl Iterator<Item = SeedShape> {
        let (grams, strides): (&[usize], &[usize]) = match self.encoding {
            GramEncoding::Bases => (&[6, 8, 9, 10, 11, 12, 13, 14, 16, 20, 24], &[1, 2, 4, 8, 16]),
            GramEncoding::Bytes { .. } => (&[2, 3, 4, 5, 6, 7, 8], &[1, 2, 4]),
        };
        let encoding = self.encoding;
        grams.iter().flat_map(move |&gram| {
            strides.iter().map(move |&stride| SeedShape { encoding, gram, stride })
        })
    }

    /// The number of digits that a code accepts. `None` stands for a joker that pads a seed.
    pub fn digit_count(&self, code: Option<&u8>) -> usize {
        self.digits[code.map_or(ANY.into(), |&code| usize::from(code))].len()
    }

    /// Whether each of these codes accepts exactly one digit.
    #[inline]
    pub fn is_unambiguous(&self, codes: &[u8]) -> bool {
        self.all_have_one_digit
            || codes.iter().all(|&code| self.digits[usize::from(code)].len() == 1)
    }

    #[inline]
    fn has_one_spelling(&self, shape: SeedShape, seed: &Piece) -> bool {
        seed.errors == 0
            && seed.len as usize == shape.span()
            && self.is_unambiguous(seed.codes(self.needles))
    }

    /// The hash of each gram of `codes`, taking the first digit of every code.
    #[inline]
    pub fn hashes<'b>(
        &'b self,
        shape: SeedShape,
        codes: &'b [u8],
    ) -> impl Iterator<Item = u32> + 'b {
        let bits = shape.encoding.bits();
        let top = bits * (shape.gram - 1);
        let rolled = move |key: u64, &code: &u8| {
            key >> bits | u64::from(self.first_digit[usize::from(code)]) << top
        };
        let (head, rest) = codes.split_at(codes.len().min(shape.gram - 1));
        let mut key = head.iter().fold(0, rolled);
        rest.iter().map(move |code| {
            key = rolled(key, code);
            shape.hash(key)
        })
    }

    /// Lists the grams to index for these seeds.
    pub fn grams(
        &self,
        shape: SeedShape,
        mut seeds: Vec<Piece>,
        budget: &mut MemoryBudget,
    ) -> Result<SeedGrams<'_>> {
        let (mut spelled, mut seed_grams, mut keys) = (Vec::new(), Vec::new(), Vec::new());
        for seed in seeds.extract_if(.., |seed| !self.has_one_spelling(shape, seed)) {
            let lead = shape.lead(seed.len as usize);
            let mut variant =
                Vec::from_iter(seed.codes(self.needles).iter().map(|&code| u16::from(code)));
            for_each_variant(
                &mut variant,
                0,
                seed.errors,
                seed.metric(self.needles),
                &mut |variant| {
                    for shift in 0..shape.stride {
                        let positions = (shift..shift + shape.gram)
                            .map(|at| variant.get(at.wrapping_sub(lead)).copied().unwrap_or(ANY));
                        spell(
                            positions.map(|code| &self.digits[usize::from(code)][..]),
                            shape.encoding,
                            &mut keys,
                        );
                        seed_grams.extend(
                            keys.iter()
                                .map(|&key| (u64::from(shape.hash(key)) << 32) | shift as u64),
                        );
                    }
                },
            );
            // Variants overlap, so equal pairs of a hash and a shift are indexed only once.
            seed_grams.sort_unstable();
            seed_grams.dedup();
            budget.reserve(&mut spelled, seed_grams.len())?;
            let first = seed.offset as i32 - lead as i32;
            spelled.extend(seed_grams.drain(..).map(|gram| {
                let (hash, shift) = ((gram >> 32) as u32, gram as i32);
                (hash, seed.needle, (first + shift) << SHIFT_BITS | shift)
            }));
        }
        Ok(SeedGrams { speller: self, shape, plain_seeds: seeds, spelled })
    }

    /// The table for spelling out the text, or `None` unless its ambiguous letters match bases.
    pub fn ambiguous_letters(&self) -> Option<AmbiguousLetters> {
        let digits_of = |byte: u8| match bases(byte.into()) {
            0 => vec![GramEncoding::Bases.digit(byte)],
            set => b"ACGT"
                .iter()
                .filter(|&&base| bases(base.into()) & set != 0)
                .map(|&base| GramEncoding::Bases.digit(base))
                .collect(),
        };
        self.text_is_ambiguous.then(|| AmbiguousLetters((0..=u8::MAX).map(digits_of).collect()))
    }
}

/// Visits each variant of `seed` that has up to `errors` more errors, at or after the position
/// `from`. It changes `seed` in place, and restores it before it returns.
fn for_each_variant(
    seed: &mut Vec<u16>,
    from: usize,
    errors: u32,
    metric: Metric,
    visit: &mut impl FnMut(&[u16]),
) {
    // A variant with errors to spare needs no visit of its own: one with a further `ANY` covers it.
    if errors == 0 || from == seed.len() {
        return visit(seed);
    }
    for at in from..seed.len() {
        if metric.has_swaps() && at + 1 < seed.len() {
            seed.swap(at, at + 1);
            for_each_variant(seed, at + 2, errors - 1, metric, visit);
            seed.swap(at, at + 1);
        }
        let code = std::mem::replace(&mut seed[at], ANY);
        for_each_variant(seed, at + 1, errors - 1, metric, visit);
        if metric.has_indels() {
            seed.remove(at);
            for_each_variant(seed, at, errors - 1, metric, visit);
            seed.insert(at, ANY);
            // An insertion before the first position leaves the seed intact, so it is not needed.
            if at > 0 {
                seed.insert(at + 1, code);
                for_each_variant(seed, at + 1, errors - 1, metric, visit);
                seed.remove(at);
            }
        }
        seed[at] = code;
    }
}

/// The grams to index. The build visits them twice, to count and then to fill the buckets.
#[derive(Debug)]
pub struct SeedGrams<'a> {
    speller: &'a GramSpeller<'a>,
    shape: SeedShape,
    /// The seeds with a single spelling, whose grams are cheaper to hash again than to store.
    plain_seeds: Vec<Piece>,
    /// The grams of all other seeds, each as its hash, its needle and its place. The place is its
    /// offset in the needle, above `SHIFT_BITS` bits that say which gram of its seed it is.
    spelled: Vec<(u32, NeedleId, i32)>,
}

impl SeedGrams<'_> {
    pub fn len(&self) -> usize {
        self.plain_seeds.len() * self.shape.stride + self.spelled.len()
    }

    /// Each gram, and which of its seed's `stride` grams it is.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = (Gram, usize)> {
        let plain = self.plain_seeds.iter().flat_map(|seed| {
            let hashes = self.speller.hashes(self.shape, seed.codes(self.speller.needles));
            hashes.enumerate().map(|(shift, hash)| {
                (
                    Gram { hash, needle: seed.needle, offset: seed.offset as i32 + shift as i32 },
                    shift,
                )
            })
        });
        plain.chain(self.spelled.iter().map(|&(hash, needle, place)| {
            let (offset, shift) = (place >> SHIFT_BITS, place & ((1 << SHIFT_BITS) - 1));
            (Gram { hash, needle, offset }, shift as usize)
        }))
    }
}

/// For each byte of the text, the digits of the bases that it stands for under loose IUPAC.
#[derive(Debug)]
pub struct AmbiguousLetters(Vec<Vec<u8>>);

impl AmbiguousLetters {
    /// Sets `keys` to every spelling of a gram of the text. Returns false if they are more than
    /// `most`.
    pub fn spell(&self, gram: &[u8], most: usize, keys: &mut Vec<u64>) -> bool {
        let positions = || gram.iter().map(|&byte| &self.0[usize::from(byte)][..]);
        let is_few =
            positions().fold(1, |count: usize, digits| count.saturating_mul(digits.len())) <= most;
        if is_few {
            spell(positions(), GramEncoding::Bases, keys);
        }
        is_few
    }
}

/// Sets `keys` to every key that takes one of the listed digits at each position.
fn spell<'a>(
    positions: impl Iterator<Item = &'a [u8]>,
    encoding: GramEncoding,
    keys: &mut Vec<u64>,
) {
    keys.clear();
    keys.push(0);
    // The keys are held as their XOR with `common`, the spelling of all first digits. A position
    // with one digit then changes no key, and costs the same however many keys there are.
    let mut common = 0;
    for (index, digits) in positions.enumerate() {
        debug_assert!(!digits.is_empty());
        let shift = index * encoding.bits();
        let first = u64::from(digits[0]) << shift;
        common |= first;
        let known = keys.len();
        for &digit in &digits[1..] {
            for index in 0..known {
                keys.push(keys[index] | u64::from(digit) << shift ^ first);
            }
        }
    }
    keys.iter_mut().for_each(|key| *key ^= common);
}

#[cfg(test)]
mod tests {
    use super::*;

    fn variants(metric: Metric) -> String {
        let mut found = Vec::new();
        for_each_variant(&mut b"ACG".map(u16::from).to_vec(), 0, 1, metric, &mut |variant| {
            let shown = |&code: &u16| u8::try_from(code).map_or('?', char::from);
            found.push(String::from_iter(variant.iter().map(shown)));
        });
        found.sort_unstable();
        found.join(" ")
    }

    #[test]
    fn one_error_gives_the_variants_of_the_example() {
        assert_eq!(variants(Metric::Hamming), "?CG A?G AC?");
        assert_eq!(variants(Metric::Edit), "?CG A?CG A?G AC AC? AC?G AG CG");
        assert_eq!(variants(Metric::Swaps), "?CG A?CG A?G AC AC? AC?G AG AGC CAG CG");
    }

    #[test]
    fn each_choice_of_digits_is_spelled_once() {
        let mut keys = Vec::new();
        spell([&[1, 2][..], &[3], &[3, 0]].into_iter(), GramEncoding::Bases, &mut keys);
        keys.sort_unstable();
        assert_eq!(keys, [0b00_11_01, 0b00_11_10, 0b11_11_01, 0b11_11_10]);
    }
}
