//! Refuses a pattern that cannot occur in a sequence, and would silently match nothing.

use std::path::Path;

use trawl::{Options, Syntax};

use crate::formats::guess::letters::is_sequence_symbol;
use crate::formats::sequences::Symbols;

const FILE_ENDINGS: [&str; 11] =
    ["fa", "fasta", "fna", "faa", "fq", "fastq", "txt", "csv", "tsv", "list", "gz"];

/// The offset of a byte that keeps the pattern from occurring, and the reason.
pub fn find(
    pattern: &[u8],
    errors: u32,
    symbols: Symbols,
    options: &Options,
) -> Option<(usize, String)> {
    let mut strays = letters(pattern, options.syntax)
        .filter(|&(_, byte)| !is_sequence_symbol(byte) && !is_joker(byte, options));
    // These come of a misread file, whatever the alphabet and the errors.
    let is_misread = |&(_, byte): &(usize, u8)| match byte.is_ascii() {
        true => !byte.is_ascii_graphic() || b",;'\"".contains(&byte),
        false => !options.utf8,
    };
    let is_continuation = |byte: u8| options.utf8 && byte & 0xC0 == 0x80;
    let count = strays.clone().filter(|&(_, byte)| !is_continuation(byte)).count();
    let stray = match symbols == Symbols::Letters && count > errors as usize {
        true => strays.next(),
        false => strays.find(is_misread),
    };
    let (offset, _) = stray?;
    let shown = String::from_utf8_lossy(&pattern[offset..]).chars().next()?;
    Some((offset, format!("'{shown}' is not a sequence letter: {}", cure(pattern, offset))))
}

/// The bytes that stand for themselves, with their offsets. Classes and escapes are written on
/// purpose, and are left out with the signs of a motif.
fn letters(pattern: &[u8], syntax: Syntax) -> impl Iterator<Item = (usize, u8)> + Clone {
    let bytes = pattern.iter().copied().enumerate();
    let marked = bytes.scan((0, false), move |(escape_end, is_enclosed), (offset, byte)| {
        let is_escaped = offset < *escape_end;
        let is_sign = *is_enclosed || is_escaped || b"\\[{<>^$".contains(&byte);
        match byte {
            _ if is_escaped => {}
            b'\\' if pattern.get(offset + 1) == Some(&b'x') => {
                *escape_end = offset + br"\xHH".len()
            }
            b'\\' => *escape_end = offset + br"\d".len(),
            b'[' | b'{' => *is_enclosed = true,
            b']' | b'}' => *is_enclosed = false,
            _ => {}
        }
        Some((syntax == Syntax::Literal || !is_sign).then_some((offset, byte)))
    });
    marked.flatten()
}

fn is_joker(byte: u8, options: &Options) -> bool {
    match options.joker {
        Some(joker) if options.utf8 => joker.encode_utf8(&mut [0; 4]).as_bytes().contains(&byte),
        joker => joker == Some(byte.into()),
    }
}

pub fn is_file_name(pattern: &[u8]) -> bool {
    let Ok(path) = str::from_utf8(pattern).map(Path::new) else { return false };
    let is_usual = path.extension().is_some_and(|ending| FILE_ENDINGS.iter().any(|e| ending == *e));
    is_usual || (!pattern.iter().all(u8::is_ascii_alphabetic) && path.is_file())
}

fn cure(pattern: &[u8], offset: usize) -> &'static str {
    match pattern[offset] {
        b'0'..=b'9'
            if pattern[..offset].ends_with(b"-")
                && pattern[offset..].iter().all(u8::is_ascii_digit) =>
        {
            "remove the suffix, as with sed 's/-[0-9]*$//'"
        }
        b'3' if offset == 0 => "write the oligo from 5' to 3'",
        b'^' if offset > 0 => "remove the mark of the cut; with --motif, a first '^' is an anchor",
        b'^' | b'$' => "for an anchor, add --motif",
        b'[' | b']' | b'{' | b'}' | b'<' | b'>' | b'\\' => "for classes and repeats, add --motif",
        b'(' | b')' | b'|' => "write a choice as [AG] and a repeat as {2,4}, and add --motif",
        b'?' => "to let it stand for any letter, add --joker '?'",
        b'/' | b'+' => "remove modifications, and give each oligo a pattern of its own",
        b' ' | b'\t' | b',' | b';' => {
            "remove it or its title line, or if it follows a name, make the file a table with tabs"
        }
        _ => "remove it, or if the sequences hold it too, say with --input what they are",
    }
}
