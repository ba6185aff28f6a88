//! The filter for large sets with a few errors: it looks spans up by their deletions.
//!
//! Any error can be undone by deleting a symbol from the needle, from the text, or one from each.
//! So a needle and a span that are within k errors become equal after at most k deletions from
//! each. The strings that result are their *keys*, and the needles are indexed under all of theirs:
//!
//! ```text
//! needle  colour      keys  colour olour clour coour colur color colou
//! span    colomr      keys  colomr olomr clomr coomr colmr color colom
//! ```
//!
//! The shared key `color` makes the needle a candidate, whose distance is then computed. Looking up
//! every span of a text would be far too slow, so the filter has two modes that look up few:
//!
//! - A *whole word* can lie only between two edges of words, and each such span is looked up.
//! - An *open-ended* key is shorter than every match, so it does not depend on where the match
//!   ends, and one look-up serves each start. The starts are those that an anchor or the word rule
//!   allows, or else all. This mode takes barcodes, and identifiers of any length.
//!
//! | file | job |
//! | --- | --- |
//! | `edges` | finds where a whole word may start and end |
//! | `keys` | makes and hashes the keys of a needle or a span |
//! | `index` | maps a key's hash to needles |
//! | `search` | takes a block's spans through those steps, and verifies the candidates |
//!
//! This is the symmetric delete algorithm of Wolf Garbe's SymSpell, including its restriction of
//! the keys to a prefix of the word: <https://github.com/wolfgarbe/SymSpell>.
//!
//! The benchmark rows that run this engine are `typos-5000`, `typos-all` and `whitelist-edit`.

mod edges;
mod index;
mod keys;
mod search;

pub use keys::{WORD_KEY_LEN, count as key_count};
pub use search::{CANDIDATE_COST, ENTRY_COST, KEY_COST};

use std::ops::RangeInclusive;

use super::Placement;
use crate::distance::diagonals::{LONGEST, MOST_ERRORS};
use crate::error::Result;
use crate::memory::{MemoryBudget, bytes_of};
use crate::options::{Anchor, Metric};
use crate::pattern::{NeedleId, Needles};
use crate::rules::{Reach, WordBytes};
use crate::vector;
use index::DeletionIndex;
use keys::{KeyShuffles, Prefix};

/// The letter of every byte that occurs in no needle. In a span, each such byte must be an error.
const FOREIGN: u8 = 0;

/// Which letters of a needle or a span its keys are made from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct KeyShape {
    /// The length of open-ended keys, or `None` for the keys of whole words.
    pub open_len: Option<usize>,
    /// The number of letters at the start that the keys leave out.
    ///
    /// No offset loses a match. Suppose that two strings become equal after k deletions from each,
    /// and that one has d more of its deletions before the offset. The other then keeps d more
    /// letters there, so the first one's remainder has d extra letters at its front. It also has d
    /// unused deletions, which remove them.
    pub offset: usize,
}

impl KeyShape {
    /// The largest offset for whole words, whose letters are stored up to `LONGEST`. A `Prefix`
    /// reads 16 letters from there.
    pub const MAX_WORD_OFFSET: usize = LONGEST - 16;

    /// The number of letters in a key.
    pub fn key_len(self) -> usize {
        self.open_len.unwrap_or(WORD_KEY_LEN)
    }

    /// Whether such keys can be made for this number of errors.
    pub fn allows(self, errors: usize) -> bool {
        (1..=MOST_ERRORS).contains(&errors) && keys::is_possible(self.key_len(), errors)
    }

    /// Whether a needle can be indexed under such keys. The letters that they read must be plain.
    pub fn takes(self, needles: &Needles, id: NeedleId) -> bool {
        let (alphabet, codes, errors) = (&needles.alphabet, needles.codes(id), needles.errors(id));
        let placement = Placement::of(needles, id);
        let keyed = match self.open_len {
            Some(len) => codes.get(self.offset..self.offset + len + errors),
            None => Some(codes).filter(|_| {
                codes.len() <= LONGEST
                    && !needles.has_exact_part(id)
                    && placement.side == Anchor::None
            }),
        };
        self.allows(errors)
            && keyed.is_some_and(|codes| codes.iter().all(|&code| alphabet.plain.contains(code)))
            && !(needles.has_shared_code || placement.is_core)
            && alphabet.letters.len() <= u8::MAX.into()
    }

    /// An estimate of the most bytes that a needle with this number of errors adds to the index.
    pub fn bytes_for(self, errors: usize) -> usize {
        size_of::<IndexedNeedle>() + keys::count(self.key_len(), errors) * index::BYTES_A_KEY
    }
}

/// The deletion index of a group's needles, with what the search needs to know of the text's bytes.
#[derive(Debug)]
pub struct Deletions {
    index: DeletionIndex,
    /// The needles by their numbers in the index, if they are whole words.
    indexed: Vec<IndexedNeedle>,
    /// The same if the keys are open-ended. The verifier then compares the candidates.
    open_ended: Vec<NeedleId>,
    shape: KeyShape,
    /// The shuffles for each number of deletions.
    shuffles: Vec<KeyShuffles>,
    metric: Metric,
    /// The end of a record at which all the needles are anchored, if any.
    side: Anchor,
    /// The shortest and the longest match.
    match_lens: RangeInclusive<usize>,
    /// The letter of each byte: one more than its letter in the alphabet, or `FOREIGN`.
    letters: [u8; 256],
    /// For each byte, whether a span may begin or end with it (see `edges`).
    edge_flags: [u8; 256],
    /// A bit for each length that a match of a whole word can have.
    lengths: u64,
    /// For each length of a span, the most errors that any needle which can match it allows.
    errors: [u8; LONGEST + MOST_ERRORS + 1],
    most_errors: usize,
    /// A needle that allows `most_errors`.
    most_tolerant: NeedleId,
}

/// A whole word with everything that its verification reads, side by side to save cache misses.
#[derive(Debug)]
struct IndexedNeedle {
    /// The needle's letters, padded with `FOREIGN`.
    letters: [u8; LONGEST],
    id: NeedleId,
    len: u8,
    errors: u8,
}

impl Deletions {
    /// The most needles in one index.
    pub const CAPACITY: usize = index::MAX_NEEDLES;

    /// Indexes the needles `ids`, which `shape` must take. There must be at least one, and all must
    /// have the same placement. The keys of whole words need `word_bytes`.
    pub fn new(
        needles: &Needles,
        ids: &[NeedleId],
        word_bytes: Option<&WordBytes>,
        shape: KeyShape,
        budget: &mut MemoryBudget,
    ) -> Result<Self> {
        debug_assert!(
            ids.len() <= Self::CAPACITY && ids.iter().all(|&id| shape.takes(needles, id))
        );
        debug_assert!(shape.open_len.is_some() || shape.offset <= KeyShape::MAX_WORD_OFFSET);
        let alphabet = &needles.alphabet;
        let letter_of_byte = |byte: u8| alphabet.letter(byte) as u8 + 1;
        // The letters of a needle from the position `from` on, padded with `FOREIGN`.
        let letters_of = |id: NeedleId, from: usize, count: usize| {
            let mut letters = [FOREIGN; LONGEST];
            for (letter, &code) in letters[..count].iter_mut().zip(&needles.codes(id)[from..]) {
                *letter = letter_of_byte(alphabet.example[usize::from(code)]);
            }
            letters
        };
        // The letters that a needle's open-ended keys read, or else all those of the word.
        let letters_read = |id: NeedleId| match shape.open_len {
            Some(len) => letters_of(id, shape.offset, len + needles.errors(id)),
            None => letters_of(id, 0, LONGEST),
        };
        let (mut indexed, mut open_ended, mut is_used) = (Vec::new(), Vec::new(), [false; 256]);
        match shape.open_len {
            Some(_) => open_ended = budget.copy(ids)?,
            None => budget.reserve(&mut indexed, ids.len())?,
        }
        let (mut lengths, mut errors) = (0, [0; LONGEST + MOST_ERRORS + 1]);
        let (mut shortest, mut longest, mut most_tolerant, mut keys) = (usize::MAX, 0, ids[0], 0);
        for &id in ids {
            let (letters, reach) = (letters_read(id), Reach::of(needles, id));
            let used = letters.iter().take_while(|&&letter| letter != FOREIGN);
            used.for_each(|&letter| is_used[usize::from(letter)] = true);
            (shortest, longest) = (shortest.min(reach.shortest()), longest.max(reach.longest()));
            keys += keys::count(shape.key_len(), needles.errors(id));
            if needles.errors(id) > needles.errors(most_tolerant) {
                most_tolerant = id;
            }
            if shape.open_len.is_none() {
                let (len, allowed) = (needles.codes(id).len() as u8, needles.errors(id) as u8);
                lengths |= (2 << reach.longest()) - (1 << reach.shortest());
                for most in &mut errors[reach.shortest()..=reach.longest()] {
                    *most = allowed.max(*most);
                }
                indexed.push(IndexedNeedle { letters, id, len, errors: allowed });
            }
        }
        let letters = std::array::from_fn(|byte| match letter_of_byte(byte as u8) {
            letter if is_used[usize::from(letter)] => letter,
            _ => FOREIGN,
        });
        let most_errors = needles.errors(most_tolerant);
        let shuffles = KeyShuffles::up_to(shape.key_len(), most_errors);
        let keyed = |number: usize| {
            let id = ids[number];
            let len = needles.codes(id).len().saturating_sub(shape.offset);
            let prefix = match indexed.get(number) {
                Some(word) => Prefix::new(&word.letters[shape.offset..], len),
                None => Prefix::new(&letters_read(id), len),
            };
            (prefix, &shuffles[needles.errors(id)])
        };
        Ok(Self {
            index: DeletionIndex::new(
                vector::level(needles.options.simd),
                ids.len(),
                keys,
                keyed,
                budget,
            )?,
            edge_flags: edges::edge_flags(word_bytes, &letters, &indexed),
            metric: needles.options.metric,
            side: Placement::of(needles, ids[0]).side,
            match_lens: shortest..=longest,
            indexed,
            open_ended,
            shape,
            shuffles,
            letters,
            lengths,
            errors,
            most_errors,
            most_tolerant,
        })
    }

    /// The mean number of other needles that are indexed under one of a needle's keys.
    pub fn duplicates_per_key(&self) -> f64 {
        self.index.buckets.duplicates_per_entry()
    }

    pub fn memory(&self) -> usize {
        size_of::<Self>()
            + self.index.memory()
            + bytes_of(&self.indexed)
            + bytes_of(&self.open_ended)
            + bytes_of(&self.shuffles)
    }
}
