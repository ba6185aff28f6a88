//! The meaning of the needles' codes: which text bytes each one accepts.

use super::{Position, SEPARATOR};

/// A set of byte values, as 256 bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ByteSet([u64; 4]);

impl ByteSet {
    /// The set of the bytes for which `is_member` holds.
    pub fn of(mut is_member: impl FnMut(u8) -> bool) -> Self {
        let mut set = Self::default();
        for byte in 0..256 {
            set.0[byte / 64] |= u64::from(is_member(byte as u8)) << (byte % 64);
        }
        set
    }

    #[inline]
    pub fn contains(&self, byte: u8) -> bool {
        self.0[usize::from(byte >> 6)] >> (byte & 63) & 1 != 0
    }

    pub fn union(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] | other.0[word]))
    }

    /// The set as a table for vector code: byte b is bit b % 8 of entry b / 8.
    #[inline]
    pub fn to_bits(self) -> [u8; 32] {
        std::array::from_fn(|entry| self.0[entry / 8].to_le_bytes()[entry % 8])
    }

    /// The members in ascending order.
    pub fn iter(self) -> impl Iterator<Item = u8> {
        let mut words = self.0;
        std::iter::from_fn(move || {
            let word = words.iter().position(|&bits| bits != 0)?;
            let bit = words[word].trailing_zeros();
            words[word] &= words[word] - 1;
            Some(64 * word as u8 + bit as u8)
        })
    }
}

/// The kind of pattern position that a code stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum CodeKind {
    Symbol,
    Joker,
    Class,
}

/// What a code stands for: a kind of position, and the text bytes that it accepts.
#[derive(Clone, Copy, Debug)]
pub struct Meaning {
    pub kind: CodeKind,
    pub class: ByteSet,
}

impl Meaning {
    /// The meaning of a position that accepts the text bytes for which `accepts` holds.
    pub fn of(position: Position, accepts: impl FnMut(u8) -> bool) -> Self {
        let kind = match position {
            Position::Symbol(_) => CodeKind::Symbol,
            Position::Joker { .. } => CodeKind::Joker,
            Position::Class(_) => CodeKind::Class,
        };
        // A block spells every separator as a space, and a class of one byte is faster to search.
        match position == Position::Symbol(SEPARATOR.into()) {
            true => Self { kind, class: ByteSet::of(|byte| byte == SEPARATOR) },
            false => Self { kind, class: ByteSet::of(accepts) },
        }
    }
}

/// The codes that a set of needles uses, and what they accept.
///
/// A *code* is a byte of a needle, and stands for a *class* of text bytes. Text bytes that belong
/// to exactly the same classes are one *letter*. For example, if case is ignored and the only
/// needle is `ab`, the letters are {a, A}, {b, B} and all other bytes. An engine's table needs only
/// one column for each letter.
#[derive(Debug)]
pub struct Alphabet {
    /// The number of times that each code occurs in the needles.
    pub counts: Box<[u32; 256]>,
    /// The class of each code; it is empty for a code that is not used.
    pub classes: Box<[ByteSet; 256]>,
    /// The codes that stand for a literal symbol of a pattern.
    pub symbols: ByteSet,
    /// The codes that stand for a joker. Codes that are in neither set stand for motif classes.
    pub jokers: ByteSet,
    /// The *plain* codes: those in `symbols` whose class is a single letter.
    pub plain: ByteSet,
    /// Whether every code in use is in `plain`.
    pub is_all_plain: bool,
    /// The number of each text byte's letter.
    pub letter_of: [u8; 256],
    /// The lowest byte of each letter.
    pub letters: Vec<u8>,
    /// The lowest byte of each code's class.
    pub example: [u8; 256],
    /// Whether every code's class contains the code's own byte value. If so, a text byte that
    /// equals a code is known to match it without a look at the class.
    pub equal_bytes_match: bool,
}

impl Alphabet {
    /// The alphabet of `codes`, which are all the needles joined. `meaning` is called for each code
    /// in use. `finer_classes` are further classes that the letters must distinguish: those of the
    /// positions that have to share a code.
    pub fn new(codes: &[u8], meaning: impl Fn(u8) -> Meaning, finer_classes: &[ByteSet]) -> Self {
        let counts = count_bytes(codes);
        let used = ByteSet::of(|code| counts[usize::from(code)] > 0);

        let (mut classes, mut example) = (table_of(ByteSet::default()), [0; 256]);
        let (mut letter_of, mut kinds) = ([0; 256], [None; 256]);
        for code in used.iter() {
            let Meaning { kind, class } = meaning(code);
            split_letters(&mut letter_of, class);
            (classes[usize::from(code)], kinds[usize::from(code)]) = (class, Some(kind));
            example[usize::from(code)] = class.iter().next().unwrap_or(code);
        }
        finer_classes.iter().for_each(|&class| split_letters(&mut letter_of, class));
        let of_kind = |kind| ByteSet::of(|code| kinds[usize::from(code)] == Some(kind));
        let (symbols, jokers) = (of_kind(CodeKind::Symbol), of_kind(CodeKind::Joker));
        let mut letters = Vec::new();
        for byte in 0..=u8::MAX {
            if usize::from(letter_of[usize::from(byte)]) == letters.len() {
                letters.push(byte);
            }
        }

        let class = |code: u8| classes[usize::from(code)];
        let letters_in = |code| letters.iter().filter(|&&byte| class(code).contains(byte)).count();
        let plain = ByteSet::of(|code| symbols.contains(code) && letters_in(code) == 1);
        let equal_bytes_match = used.iter().all(|code| class(code).contains(code));
        let is_all_plain = plain == used;
        Self {
            counts,
            classes,
            symbols,
            jokers,
            plain,
            is_all_plain,
            letter_of,
            letters,
            example,
            equal_bytes_match,
        }
    }

    pub fn used_codes(&self) -> impl Iterator<Item = u8> {
        (0..=u8::MAX).filter(|&code| self.counts[usize::from(code)] > 0)
    }

    #[inline]
    pub fn accepts(&self, code: u8, byte: u8) -> bool {
        self.classes[usize::from(code)].contains(byte)
    }

    #[inline]
    pub fn letter(&self, byte: u8) -> usize {
        self.letter_of[usize::from(byte)].into()
    }
}

/// A table with `value` for each byte. It never lies on the stack, of which a build may use little.
pub fn table_of<T: Copy>(value: T) -> Box<[T; 256]> {
    vec![value; 256].try_into().unwrap_or_else(|_| unreachable!("the length is 256"))
}

/// The number of times that each byte value occurs. Neighbouring bytes are counted in different
/// counters. With one counter for each value, equal bytes in a row, which are common in DNA, would
/// each wait for the previous increment.
fn count_bytes(bytes: &[u8]) -> Box<[u32; 256]> {
    let (mut counters, (quads, rest)) = (table_of([0; 4]), bytes.as_chunks::<4>());
    for quad in quads {
        (0..4).for_each(|lane| counters[usize::from(quad[lane])][lane] += 1);
    }
    rest.iter().for_each(|&byte| counters[usize::from(byte)][0] += 1);
    Box::new(std::array::from_fn(|byte| counters[byte].iter().sum()))
}

/// Splits each letter into its bytes inside and outside `class`, and renumbers the letters in the
/// order of their lowest bytes.
fn split_letters(letter_of: &mut [u8; 256], class: ByteSet) {
    let mut renumbered = [[None; 2]; 256];
    let mut fresh = 0..=u8::MAX;
    for (byte, letter) in (0..=u8::MAX).zip(letter_of) {
        let part = &mut renumbered[usize::from(*letter)][usize::from(class.contains(byte))];
        *letter = *part.get_or_insert_with(|| fresh.next().unwrap_or_default());
    }
}
