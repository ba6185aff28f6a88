//! Reads the files that people bring. Nothing here opens a file or knows the rest of the command.

mod lines;
pub mod patterns;
mod rows;
pub mod sequences;
pub mod sniff;
mod table;
pub mod utf16;

use std::{fmt, io};

const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";

/// Why a file cannot be read, and the line at fault where there is one.
#[derive(Debug)]
pub struct Fault {
    line: Option<u64>,
    cause: String,
}

impl Fault {
    pub fn new(cause: impl Into<String>) -> Self {
        Self { line: None, cause: cause.into() }
    }

    fn at(line: u64, cause: impl Into<String>) -> Self {
        Self { line: Some(line), cause: cause.into() }
    }
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        Self::new(error.to_string())
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(line) = self.line {
            write!(f, "line {line}: ")?;
        }
        f.write_str(&self.cause)
    }
}

impl std::error::Error for Fault {}

pub fn without_byte_order_mark(bytes: &[u8]) -> &[u8] {
    bytes.strip_prefix(BYTE_ORDER_MARK).unwrap_or(bytes)
}

/// Without the white space around it, which may be a no-break space pasted from a document.
fn trimmed(bytes: &[u8]) -> &[u8] {
    let is_blank = |c: char| c.is_whitespace() || c == '\u{200B}';
    str::from_utf8(bytes).map_or(bytes.trim_ascii(), |text| text.trim_matches(is_blank).as_bytes())
}

/// Whether it is all IUPAC codes and the usual jokers.
fn looks_like_bases(bytes: &[u8]) -> bool {
    let is_code = |byte: &u8| b"ACGTURYSWKMBDHVN?.*".contains(&byte.to_ascii_uppercase());
    bytes.iter().all(is_code) && bytes.iter().any(u8::is_ascii_alphabetic)
}

/// Unlike the words that IUPAC codes happen to spell, such as "warm" and "attack".
fn is_surely_bases(bytes: &[u8]) -> bool {
    const FEWEST_BASES: usize = 4;
    const LONGER_THAN_A_WORD: usize = 12;
    let plain = bytes.iter().filter(|byte| b"ACGTU".contains(&byte.to_ascii_uppercase())).count();
    let may_be_a_word = plain < bytes.len()
        && bytes.len() < LONGER_THAN_A_WORD
        && bytes.iter().any(u8::is_ascii_lowercase);
    plain >= FEWEST_BASES && !may_be_a_word && looks_like_bases(bytes)
}
