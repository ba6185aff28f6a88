//! The tables of the known-site filter: the needles' packed windows, in one index for each key.
//!
//! All needles of a table have the same layout, measured inward from one *edge* of the needle. For
//! a guide with its PAM at the end and two keys:
//!
//! ```text
//! needle     G A C G T T T G A C A N G G
//!                                       ^ edge
//! window       [-----------------]
//! keys         [--0--] [--1--]
//! gate                             [---]      here `depth` is 3, the length of the gate
//! ```
//!
//! The window is always packed in the order of the text, whichever edge it is measured from.

use super::index::{KeyIndex, mark_isolated};
use crate::engine::two_bit::{digit, has_one_digit};
use crate::error::Result;
use crate::memory::{MemoryBudget, bytes_of};
use crate::pattern::{NeedleId, Needles};

/// The maximum number of bases in a *rest*, which is a window without one of its keys. One bit for
/// each of them fills a `u16`.
pub const REST: usize = 16;
/// The most bases in a key. An index has a bucket for each possible key, which makes 16 MiB at this
/// length. It affects the benchmark row `whitelist`.
pub const LONGEST_KEY: usize = 11;
/// The most positions of a shared exact part that are tested to find the sites. Each takes a pass
/// over the text, and a longer gate leaves too few sites to be worth another.
pub const LONGEST_GATE: usize = 8;

/// Where the needles of a table lie, and which of their positions are packed.
#[derive(Clone, Debug)]
pub struct SiteLayout {
    /// Whether the needles' edge is their end, and not their start.
    pub is_from_end: bool,
    /// The codes that every needle has from its edge inward, and that allow no error.
    pub gate: Vec<u8>,
    /// For anchored needles, the most symbols between their edge and the same edge of a record.
    /// Without it, the gate finds the sites.
    pub slack: Option<usize>,
    /// The number of mismatches that each needle allows.
    pub errors: usize,
    /// The number of symbols between the edge and the window.
    pub depth: usize,
    /// The number of bases in the window.
    pub window: usize,
    /// The number of bases in each key.
    pub key: usize,
}

impl SiteLayout {
    /// The start of the stretch of `len` symbols that lies `depth` symbols inward from `edge`.
    #[inline(always)]
    pub fn start_of(&self, edge: usize, depth: usize, len: usize) -> usize {
        if self.is_from_end { edge.wrapping_sub(depth + len) } else { edge + depth }
    }

    /// Whether most sites are expected to equal a needle, as the first bases of most reads equal a
    /// barcode. Only then are needles marked as `ISOLATED`.
    pub fn expects_equal_sites(&self) -> bool {
        self.slack == Some(0)
    }
}

/// A window's digits as two words: the low bit of each digit, and the high bit of each. Two windows
/// differ wherever either word does, so mismatches are counted with no shifts by digit.
#[derive(Clone, Copy, Debug, Default)]
pub struct PackedWindow(pub u32, pub u32);

impl PackedWindow {
    /// The key with this number, where each key has `len` bases. It serves as a bucket number.
    #[inline(always)]
    pub fn key(self, number: usize, len: usize) -> usize {
        let part = |bits: u32| (bits >> (number * len) & ((1 << len) - 1)) as usize;
        part(self.0) | part(self.1) << len
    }

    /// The window without that key.
    #[inline(always)]
    pub fn rest(self, number: usize, len: usize) -> Rest {
        let before = (1 << (number * len)) - 1;
        let part = |bits: u32| (bits & before | bits >> len & !before) as u16;
        Rest(part(self.0), part(self.1))
    }
}

/// A window without one of its keys, packed in the same way.
#[derive(Clone, Copy, Debug, Default)]
pub struct Rest(pub u16, pub u16);

impl Rest {
    /// The number of bases at which two rests differ.
    #[inline(always)]
    pub fn mismatches(self, other: Self) -> u32 {
        (self.0 ^ other.0 | self.1 ^ other.1).count_ones()
    }
}

/// The text bytes for which comparing digits gives the true answer: every position of a window that
/// has the byte's digit accepts the byte. `N` has the digit of `G`, for example, but is no `G`.
///
/// A byte is in the set if `byte | case_bit == by_nibble[byte & 15]`, which one shuffle tests.
#[derive(Clone, Copy, Debug)]
pub struct TrustedBases {
    pub case_bit: u8,
    pub by_nibble: [u8; 16],
}

impl TrustedBases {
    fn of(is_trusted: impl Fn(u8) -> bool) -> Self {
        let case_bit = if b"acgt".iter().all(|&letter| is_trusted(letter)) { 0x20 } else { 0 };
        // An entry whose low four bits differ from its index equals no byte.
        let mut by_nibble = std::array::from_fn(|nibble| !(nibble as u8));
        for letter in *b"ACGTU" {
            if is_trusted(letter) && is_trusted(letter | case_bit) {
                by_nibble[usize::from(letter & 15)] = letter | case_bit;
            }
        }
        Self { case_bit, by_nibble }
    }
}

/// The needles that share one layout.
#[derive(Debug)]
pub struct SiteTable {
    pub layout: SiteLayout,
    /// There is one index for each key.
    pub indexes: Vec<KeyIndex>,
    pub trusted_bases: TrustedBases,
    /// Whether the gate and the window together are the whole of every needle. A site whose window
    /// has only trusted bases then needs no verification.
    pub covers_needles: bool,
}

impl SiteTable {
    pub fn new(
        needles: &Needles,
        layout: SiteLayout,
        ids: &[NeedleId],
        budget: &mut MemoryBudget,
    ) -> Result<Self> {
        let SiteLayout { errors, depth, window, key, .. } = layout;
        debug_assert!((errors + 1) * key <= window && window <= key + REST && key <= LONGEST_KEY);
        debug_assert!(layout.gate.len() <= depth.min(LONGEST_GATE));
        let (alphabet, mut is_used) = (&needles.alphabet, [false; 256]);
        // Each digit has its low bit in the low half of a word, and its high bit in the high half.
        let digits =
            alphabet.example.map(digit).map(|d| u64::from(d & 1) | u64::from(d >> 1) << 32);
        let mut windows = Vec::new();
        budget.reserve(&mut windows, ids.len())?;
        windows.extend(ids.iter().map(|&id| {
            let codes = needles.codes(id);
            let edge = if layout.is_from_end { codes.len() } else { 0 };
            let codes = &codes[layout.start_of(edge, depth, window)..][..window];
            let bits = codes.iter().rfold(0, |bits, &code| {
                is_used[usize::from(code)] = true;
                2 * bits + digits[usize::from(code)]
            });
            PackedWindow(bits as u32, (bits >> 32) as u32)
        }));
        let indexes =
            (0..=errors).map(|number| KeyIndex::new(&windows, ids, number, &layout, budget));
        let mut indexes: Vec<KeyIndex> = indexes.collect::<Result<_>>()?;
        drop(windows);
        if layout.expects_equal_sites() {
            mark_isolated(needles, errors, &mut indexes, budget)?;
        }
        let used = Vec::from_iter(alphabet.used_codes().filter(|&code| is_used[usize::from(code)]));
        debug_assert!(used.iter().all(|&code| has_one_digit(alphabet.classes[usize::from(code)])));
        let trusted_bases = TrustedBases::of(|byte| {
            let has_digit =
                |&&code: &&u8| digit(alphabet.example[usize::from(code)]) == digit(byte);
            used.iter().filter(has_digit).all(|&code| alphabet.accepts(code, byte))
        });
        let covers_needles = depth == layout.gate.len()
            && !needles.has_shared_code
            && ids.iter().all(|&id| needles.codes(id).len() == depth + window);
        Ok(Self { layout, indexes, trusted_bases, covers_needles })
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.indexes) + self.indexes.iter().map(KeyIndex::memory).sum::<usize>()
    }
}

#[test]
fn a_window_splits_into_a_key_and_a_rest() {
    let pack = |bases: &[u8]| {
        let bits = |bit: u8| {
            bases.iter().rfold(0, |bits, &base| bits << 1 | u32::from(digit(base) >> bit & 1))
        };
        PackedWindow(bits(0), bits(1))
    };
    let (needle, site) = (pack(b"ACGTTTGA"), pack(b"ACGTTAGA"));
    assert_eq!(needle.key(0, 4), site.key(0, 4));
    assert_eq!(needle.key(1, 4), pack(b"TTGA").key(0, 4));
    assert_eq!(needle.rest(0, 4).mismatches(site.rest(0, 4)), 1);
    assert_eq!(needle.rest(1, 4).mismatches(site.rest(1, 4)), 0);
    assert_eq!(needle.rest(1, 4).mismatches(pack(b"TGCATTGA").rest(1, 4)), 4);
}
