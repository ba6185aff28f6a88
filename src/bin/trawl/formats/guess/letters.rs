//! Tells bases and other sequence from words.

use crate::formats::{is_number, oligo, words};

/// Few words are so long.
const LONGER_THAN_A_WORD: usize = 12;

pub fn is_sequence_symbol(byte: u8) -> bool {
    byte.is_ascii_alphabetic() || matches!(byte, b'*' | b'-' | b'.')
}

pub fn is_plain_base(byte: u8) -> bool {
    matches!(byte.to_ascii_uppercase(), b'A' | b'C' | b'G' | b'T' | b'U')
}

pub fn is_degenerate_base(byte: u8) -> bool {
    b"RYSWKMBDHVN".contains(&byte.to_ascii_uppercase())
}

fn plain_bases(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| is_plain_base(byte)).count()
}

/// Whether it is an oligo of IUPAC codes and the usual jokers, with perhaps a little inosine.
pub fn looks_like_bases(written: &[u8]) -> bool {
    let bytes = oligo::bare(written);
    let may_have_inosine = 3 * plain_bases(&bytes) >= 2 * bytes.len();
    let is_code = |&byte: &u8| match byte {
        b'?' | b'.' | b'*' => true,
        b'I' | b'i' => may_have_inosine,
        _ => is_plain_base(byte) || is_degenerate_base(byte),
    };
    bytes.iter().all(is_code) && bytes.iter().any(u8::is_ascii_alphabetic)
}

/// Unlike the words that IUPAC codes happen to spell, such as "warm" and "attack".
pub fn is_surely_bases(written: &[u8]) -> bool {
    const FEWEST_BASES: usize = 4;
    let bytes = oligo::bare(written);
    let plain = plain_bases(&bytes);
    let may_be_a_word = plain < bytes.len()
        && bytes.len() < LONGER_THAN_A_WORD
        && bytes.iter().any(u8::is_ascii_lowercase);
    plain >= FEWEST_BASES && !may_be_a_word && looks_like_bases(&bytes)
}

/// Whether a stretch of sequence is DNA or RNA, and not protein.
pub fn is_nucleotides(sequence: &[u8]) -> bool {
    let is_known = |byte: &&u8| byte.is_ascii_alphabetic() && !byte.eq_ignore_ascii_case(&b'N');
    4 * plain_bases(sequence) >= 3 * sequence.iter().filter(is_known).count()
}

/// Whether it is written as "Thanks" is, or ends as a sentence does.
pub fn is_like_a_word(letters: &[u8]) -> bool {
    let is_lower = |rest: &[u8]| !rest.is_empty() && !rest.iter().any(u8::is_ascii_uppercase);
    match letters {
        _ if is_surely_bases(letters) => false,
        [b'A'..=b'Z', rest @ ..] => is_lower(rest) && rest.iter().any(u8::is_ascii_lowercase),
        [.., b'a'..=b'z', b'.'] => true,
        _ => !letters.iter().any(u8::is_ascii_alphabetic),
    }
}

/// A line's symbols, without its spaces and numbers.
pub fn symbols_of(line: &[u8]) -> Vec<u8> {
    words(line).filter(|word| !is_number(word)).flatten().copied().collect()
}

/// Whether it is a run of sequence symbols, or even blocks of them, perhaps between positions.
pub fn is_sequence_line(line: &[u8]) -> bool {
    const USUAL_BLOCK: usize = 10;
    let mut blocks = Vec::from_iter(words(line).skip_while(|word| is_number(word)));
    blocks.pop_if(|word| is_number(word));
    if !blocks.iter().copied().flatten().all(|&byte| is_sequence_symbol(byte)) {
        return false;
    }
    let [first, middle @ .., last] = &blocks[..] else { return true };
    let is_even =
        middle.iter().all(|block| block.len() == first.len()) && last.len() <= first.len();
    let is_upper = !line.iter().any(u8::is_ascii_lowercase);
    let is_wide = first.len() >= if is_upper { 3 } else { USUAL_BLOCK };
    let is_base = |&byte: &u8| is_plain_base(byte) || b"Nn-".contains(&byte);
    blocks.iter().copied().flatten().all(is_base) || (is_even && is_wide && !is_like_a_word(first))
}

/// Whether its numbers are positions even in an alphabet that may have digits.
pub fn is_surely_numbered(line: &[u8]) -> bool {
    words(line).any(is_number) && is_sequence_line(line) && is_surely_sequence(&symbols_of(line))
}

/// Whether these symbols are bases, or too many for a word.
pub fn is_surely_sequence(symbols: &[u8]) -> bool {
    let letters = symbols.iter().filter(|byte| byte.is_ascii_alphabetic()).count();
    let is_upper = !symbols.iter().any(u8::is_ascii_lowercase);
    let fewest = if is_upper { LONGER_THAN_A_WORD } else { 2 * LONGER_THAN_A_WORD };
    is_surely_bases(symbols) || letters >= fewest
}
